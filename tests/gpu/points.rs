//! Sized points from a buffer are instances, and some adapters get only those in view. Points from
//! memory are all made into squares, so each way checks the other.

use d3d9_blend::device::Geometry;
use d3d9_blend::{Device, Policy, d3d9::*, wgpu};
use glam::{Mat4, Vec3};

use crate::fixture::*;

const COUNT: u32 = 3000;
const FLAKE_FVF: u32 = D3DFVF_XYZ | D3DFVF_PSIZE | D3DFVF_DIFFUSE;
const PROJECTION: Matrix = [1.5, 0., 0., 0., 0., 2., 0., 0., 0., 0., 1.01, 1., 0., 0., -0.1, 0.];

/// Points all round `eye`, with sides of up to 12.
fn snow(eye: Vec3, reach: f32) -> Vec<[u32; 5]> {
    let flake = |index: u32| {
        let [x, y, z, side] =
            [0.856_675, 0.733_892, 0.628_707, 0.538_597].map(|step| (index as f32 * step).fract());
        let position = eye + reach * (2.0 * Vec3::new(x, y, z) - 1.0);
        let [x, y, z, side] = position.extend(12.0 * side).to_array().map(f32::to_bits);
        [x, y, z, side, index.wrapping_mul(0x9e37_79b9)]
    };
    (0..COUNT).map(flake).collect()
}

/// The pictures of `points` from memory and from a buffer, and the draw calls of the second.
fn pictures(
    points: &[[u32; 5]],
    fvf: u32,
    samples: u32,
    effect: &str,
    set_up: impl Fn(&mut Device),
) -> ([Vec<[f32; 4]>; 2], u64) {
    let effect = format!("SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha; Lighting = 0; {effect}");
    let (mut device, _) = blending_device(Policy::Standard, &effect);
    let target = device.create_render_target(96, 64, Format::A8R8G8B8, samples).unwrap();
    let buffer = device.create_vertex_buffer(points).unwrap();
    device.set_render_target(0, Some(&target)).unwrap();
    device.set_stream_source(0, Some(&buffer), 0, 20).unwrap();
    device.set_transform(Transform::Projection, PROJECTION);
    set_up(&mut device);
    let (kind, count, mut calls) = (PrimitiveType::PointList, points.len() as u32 - 1, 0);
    let pictures = [Geometry::new(kind, count, &points[1..]), Geometry::buffered(kind, 1, count)]
        .map(|geometry| {
            let before = device.stats().draw_calls;
            device.color_fill(&target, Rect::at(0, 0, 96, 64), BACKGROUND).unwrap();
            device.draw(geometry.with_fvf(fvf)).unwrap();
            let picture = pixels(&mut device, &target);
            calls = device.stats().draw_calls - before;
            picture
        });
    (pictures, calls)
}

#[track_caller]
fn assert_alike(([from_memory, from_buffer], _): ([Vec<[f32; 4]>; 2], u64), case: &str) {
    let drawn = from_memory.iter().filter(|pixel| **pixel != rgba(BACKGROUND)).count();
    assert!(drawn > 100, "{case}: only {drawn} pixels are drawn");
    assert!(from_memory == from_buffer, "{case}");
}

#[test]
fn sized_points_are_drawn_from_their_buffer_as_they_are_from_memory() {
    let points =
        [[3.5, 3.5], [6.5, 5.5], [11.5, 11.5]].map(|[x, y]| vertex([x, y, 0.5], 0x80ff_c040, 0));
    let [from_memory, from_buffer] = [false, true].map(|is_buffered| {
        let (mut device, target) = blending_device(
            Policy::Standard,
            "DestBlend = SrcAlpha; PointSize = 6.0; PointSpriteEnable = true",
        );
        let texture = device.create_texture(2, 2, Format::L8, &[&[40, 90, 160, 250]]).unwrap();
        let buffer = device.create_vertex_buffer(&points).unwrap();
        device.set_texture(0, Some(&texture)).unwrap();
        device.set_stream_source(0, Some(&buffer), 0, 32).unwrap();
        let uploads = [0..1, 1..3].map(|drawn| {
            let (kind, start, count) =
                (PrimitiveType::PointList, drawn.start as u32, drawn.len() as u32);
            let geometry = if is_buffered {
                Geometry::buffered(kind, start, count)
            } else {
                Geometry::new(kind, count, &points[drawn])
            };
            device.draw(geometry.with_fvf(FVF)).and_then(|()| device.submit()).unwrap();
            device.stats().uploaded_bytes
        });
        assert_eq!(uploads[0] == uploads[1], is_buffered);
        pixels(&mut device, &target)
    });
    assert_ne!(from_buffer[17], rgba(BACKGROUND));
    assert_eq!(from_memory, from_buffer);
}

#[test]
fn points_that_reach_into_the_view_are_drawn() {
    let scaled = "PointScaleEnable = true; PointScale_A = 0.0; PointScale_C = 900.0";
    let cases =
        ["", "PointSize_Max = 5.0", "PointSize_Min = 20.0", scaled, "ScissorTestEnable = 1"];
    for (effect, offset, samples) in cases.map(|effect| (effect, 0.0, 1)).into_iter().chain([
        ("", 0.0, 4),
        ("", 1e5, 1),
        (scaled, 1e5, 1),
    ]) {
        let eye = Vec3::new(offset, 2.0, -offset);
        let view = (Mat4::from_translation(eye) * Mat4::from_rotation_y(0.6)).inverse();
        for viewport @ [x, y, width, height] in [[0, 0, 96, 64], [20, 10, 50, 40]] {
            let set_up = |device: &mut Device| {
                device.set_viewport(Viewport { x, y, width, height, min_z: 0.0, max_z: 1.0 });
                device.set_scissor_rect(Rect::at(30, 20, 30, 20));
                device.set_transform(Transform::View, view.to_cols_array());
            };
            let case = format!("{effect:?} at {offset}, {samples} samples, in {viewport:?}");
            assert_alike(pictures(&snow(eye, 10.0), FLAKE_FVF, samples, effect, set_up), &case);
        }
    }
}

#[test]
fn pretransformed_and_skinned_points_that_reach_into_the_view_are_drawn() {
    // The fourth float is the rhw, and then the weight.
    let (effect, flakes) = ("PointSize = 9.0; VertexBlend = 1", snow(Vec3::ZERO, 200.0));
    assert_alike(pictures(&flakes, D3DFVF_XYZRHW | D3DFVF_DIFFUSE, 1, effect, |_| {}), "on screen");
    let set_up = |device: &mut Device| {
        device.set_transform(Transform::World, Mat4::from_scale(Vec3::splat(0.9)).to_cols_array());
        device.set_transform(Transform::View, Mat4::from_rotation_x(2.0).to_cols_array());
    };
    let flakes = snow(Vec3::ZERO, 10.0);
    assert_alike(pictures(&flakes, D3DFVF_XYZB1 | D3DFVF_DIFFUSE, 1, effect, set_up), "skinned");
}

#[test]
fn only_a_software_rasteriser_is_spared_long_stretches_of_hidden_points() {
    let [seen, hidden] = [5.0, -5.0].map(|z| snow(Vec3::new(0.0, 0.0, z), 1.0));
    let calls = [0, 2, 100].map(|gap| {
        let points = [&seen[..50], &hidden[..gap], &seen[50..100]].concat();
        pictures(&points, FLAKE_FVF, 1, "", |_| {}).1
    });
    let is_software = ADAPTER.get_info().device_type == wgpu::DeviceType::Cpu;
    assert_eq!(calls, [1, 1, 1 + u64::from(is_software)]);
}
