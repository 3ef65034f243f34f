//! What drivers differ in. `.ci/run` runs these on SwiftShader too.

use std::cell::RefCell;

use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Policy, d3d9::*};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{blending, in_repository, seeded};
use crate::fixture::*;

/// Two triangles on the two sides of an edge, of which the second's ends are moved by a hair.
fn pair() -> impl Strategy<Value = Vec<[f32; 2]>> {
    // Sixteenths put corners on samples and on the steps of a coarse rasteriser.
    let coordinate = || prop_oneof![0.0f32..15.0, (0..480).prop_map(|it| it as f32 / 32.0)];
    let hair = prop_oneof![Just(0.0), -0.07f32..0.07, -0.004f32..0.004];
    let points = prop::array::uniform3(prop::array::uniform2(coordinate()));
    (points, prop::array::uniform4(hair)).prop_map(|([a, b, c], hairs)| {
        let opposite = [0, 1].map(|axis| a[axis] + b[axis] - c[axis]);
        vec![
            a,
            b,
            c,
            [b[0] + hairs[0], b[1] + hairs[1]],
            [a[0] + hairs[2], a[1] + hairs[3]],
            opposite,
        ]
    })
}

#[test]
fn the_two_routes_give_one_picture_for_triangles_a_hair_apart() {
    let devices = RefCell::new([Policy::Native, Policy::Shader].map(|policy| FULL.d3d9(policy)));
    proptest!(seeded(600), |(pairs in prop::collection::vec(pair(), 1..3), samples in select(&[1, 4][..]))| {
        let vertices = Vec::from_iter(pairs.concat().into_iter().map(|[x, y]| vertex([x, y, 0.5], 0x3030_3030, 0)));
        let [native, shader] = devices.borrow_mut().each_mut().map(|device| {
            let target = device.create_render_target(SIZE, SIZE, Format::A8R8G8B8, samples).unwrap();
            device.set_render_target(0, Some(&target)).unwrap();
            set_render_states(device, &blending("DestBlend = One; CullMode = None"));
            device.draw(triangles(&vertices)).unwrap();
            pixels(device, &target)
        });
        prop_assert!(native == shader);
    });
}

#[test]
fn no_submit_holds_as_many_command_buffers_as_metal_allows() {
    let (mut device, file) = (
        FULL.d3d9(Policy::Standard),
        SceneFile::read(in_repository("tests/reports/deep_pile.d3d9")).unwrap(),
    );
    assert_eq!(Player::default().play(&mut device, &file, |_| ()).unwrap().failed, 0);
    // A pass takes two, and a copy one.
    let stats = device.stats();
    let buffers = 2 * stats.render_passes + stats.destination_copies;
    assert!(buffers > 4096 && buffers / stats.submits < 2048, "{stats:?}");
}

#[test]
fn a_misfit_depth_surface_is_left_out() {
    for (size, samples) in [(SIZE / 2, 1), (SIZE, 4)] {
        let (mut device, target) = device_with_target(Policy::Standard);
        let depth = device.create_depth_surface(size, size, DepthFormat::D24S8, samples).unwrap();
        device.set_depth_surface(Some(&depth)).unwrap();
        device.clear(D3DCLEAR_ZBUFFER, 0, 0.0, 0).unwrap();
        device.set_render_state(D3DRS_ZENABLE, true);
        fill(&mut device, WHOLE, 0x1234_5678);
        assert_eq!([1, 14].map(|at| color_at(&mut device, &target, at, at)), [0x1234_5678; 2]);
    }
}
