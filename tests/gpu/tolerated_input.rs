//! What D3D9 tolerates is drawn, and leaves its neighbours in order.

use d3d9_blend::device::Geometry;
use d3d9_blend::{Policy, d3d9::*};

use crate::common::blending;
use crate::fixture::*;

/// Draws `wild` between two quads, by each route.
#[track_caller]
fn assert_routes_agree(fvf: u32, wild: [[f32; 4]; 3]) {
    let [native, programmable] = [Policy::Native, Policy::Standard].map(|policy| {
        let (mut device, target) =
            blending_device(policy, "SrcBlend = 12; CullMode = None; Lighting = 0");
        // The projection takes w from z.
        let mut projection = [0.0; 16];
        [projection[0], projection[5], projection[10], projection[11]] = [1.0, 1.0, 0.5, 1.0];
        device.set_transform(Transform::Projection, projection);
        let position = if fvf == D3DFVF_XYZ { 3 } else { 4 };
        let words = wild
            .iter()
            .flat_map(|at| at[..position].iter().map(|it| it.to_bits()).chain([0x8000_ff00]));
        let words = Vec::from_iter(words);
        fill(&mut device, WHOLE, 0x80ff_0000);
        let geometry = Geometry::new(PrimitiveType::TriangleList, 1, &words);
        device.draw(geometry.with_fvf(fvf | D3DFVF_DIFFUSE).with_stride(4 * position + 4)).unwrap();
        fill(&mut device, WHOLE, 0x8000_00ff);
        pixels(&mut device, &target)
    });
    native.into_iter().zip(programmable).for_each(|(a, b)| assert_near(a, b, 2, wild));
}

#[test]
fn wild_coordinates_do_not_break_the_order() {
    for wild in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 1e9, -3e4, 0.0, -1.0] {
        for component in 0..4 {
            let mut corners = [[0.0, 0.0, 0.5, 1.0], [14.0, 1.0, 0.5, 1.0], [2.0, 14.0, 0.5, 1.0]];
            corners[1][component] = wild;
            assert_routes_agree(D3DFVF_XYZRHW, corners);
            let mut corners = [[-0.9, 0.0, 1.0, 0.0], [0.3, 0.2, 1.0, 0.0], [0.0, -0.8, 1.0, 0.0]];
            corners[1][component] = wild;
            assert_routes_agree(D3DFVF_XYZ, corners);
        }
    }
}

#[test]
fn a_sized_point_that_is_not_finite_is_left_out_and_its_neighbours_are_not() {
    let squares = [Rect::at(1, 1, 4, 4), Rect::at(9, 9, 4, 4)];
    for &policy in Policy::ALL {
        for wild in [f32::NAN, f32::INFINITY] {
            let (mut device, target) = blending_device(policy, "DestBlend = One; PointSize = 4.0");
            let points = [[2.5, 2.5, 0.5], [wild, 6.5, 0.5], [6.5, 6.5, wild], [10.5, 10.5, 0.5]]
                .map(|at| vertex(at, 0x0101_0101, 0));
            device.draw(Geometry::new(PrimitiveType::PointList, 4, &points).with_fvf(FVF)).unwrap();
            for (index, seen) in pixels(&mut device, &target).into_iter().enumerate() {
                let is_lit = squares.iter().any(|square| covers(*square, index));
                let wanted = BACKGROUND + u32::from(is_lit) * 0x0101_0101;
                assert_eq!(seen, rgba(wanted), "pixel {index}, with {wild} under {policy}");
            }
        }
    }
}

#[test]
fn zero_primitives_draw_nothing() {
    let (mut device, target) = device_with_target(Policy::Standard);
    device.draw(triangles(&[])).unwrap();
    assert_eq!(color_at(&mut device, &target, 0, 0), BACKGROUND);
}

#[test]
fn a_viewport_or_scissor_rectangle_may_reach_past_the_edge() {
    for policy in [Policy::Native, Policy::Shader] {
        let (mut device, target) =
            blending_device(policy, "DestBlend = One; ScissorTestEnable = 1");
        device.set_viewport(Viewport {
            x: 4,
            y: 0,
            width: 5000,
            height: u32::MAX,
            min_z: 0.0,
            max_z: 1.0,
        });
        device.set_scissor_rect(Rect { left: -9, top: 4, right: i32::MAX, bottom: 99 });
        fill(&mut device, WHOLE, 0x0101_0101);
        let seen =
            [(3, 9), (9, 3), (4, 4), (15, 15)].map(|(x, y)| color_at(&mut device, &target, x, y));
        assert_eq!(
            seen,
            [BACKGROUND, BACKGROUND, BACKGROUND + 0x0101_0101, BACKGROUND + 0x0101_0101]
        );
    }
}

#[test]
fn a_target_that_is_also_a_texture_samples_what_it_held_before_the_draw() {
    for policy in [Policy::Native, Policy::Shader] {
        let (mut device, target) = device_with_target(policy);
        device.clear(D3DCLEAR_TARGET, 0x0102_0304, 1.0, 0).unwrap();
        set_render_states(&mut device, &blending("DestBlend = One"));
        device.set_texture(0, Some(&target)).unwrap();
        device.draw(triangles(&[quad(WHOLE, 0.5, u32::MAX, 0); 2].concat())).unwrap();
        fill(&mut device, WHOLE, u32::MAX);
        assert_eq!(color_at(&mut device, &target, 5, 5), 6 * 0x0102_0304);
    }
}
