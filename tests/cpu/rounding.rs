//! Footprints that are called apart share no sample, on the coarsest rasteriser that Vulkan allows.

use d3d9_blend::d3d9::Cull;
use d3d9_blend::order::{Footprint, Screen, layers};
use proptest::prelude::*;

use crate::common::seeded;

type Triangle = [[f32; 2]; 3];

/// Whether the fill rule gives it `sample`, in sixteenths of a pixel, to which its corners round.
fn holds(triangle: Triangle, [x, y]: [i64; 2]) -> bool {
    let [a, b, c] = triangle.map(|corner| corner.map(|it| (it * 16.0).round() as i64));
    let side = |from: [i64; 2], to: [i64; 2], [x, y]: [i64; 2]| {
        (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0])
    };
    let [b, c] = if side(a, b, c) < 0 { [c, b] } else { [b, c] };
    [(a, b), (b, c), (c, a)].into_iter().all(|(from, to)| {
        let is_top_left = to[1] < from[1] || to[1] == from[1] && to[0] > from[0];
        side(from, to, [x, y]) + i64::from(is_top_left) > 0
    })
}

#[test]
fn triangles_a_hair_apart_overlap_if_rounding_can_make_them() {
    let coordinate = || {
        prop_oneof![
            0.0f32..4.0,
            (0..128).prop_map(|it| it as f32 / 32.0),
            (0..4).prop_map(|it| it as f32 + 0.01)
        ]
    };
    let hair = prop_oneof![Just(0.0), -0.1f32..0.1];
    proptest!(seeded(1500), |([a, b, c, d] in prop::array::uniform4(prop::array::uniform2(coordinate())), hairs in prop::array::uniform4(hair))| {
        let pair = [[a, b, c], [[b[0] + hairs[0], b[1] + hairs[1]], [a[0] + hairs[2], a[1] + hairs[3]], d]];
        if !Footprint::triangle(pair[0]).overlaps(&Footprint::triangle(pair[1])) {
            // Every standard pattern, the one of 16 included, has its samples on this lattice.
            let mut samples = (0..64 * 64).map(|it| [it % 64, it / 64]);
            prop_assert_eq!(samples.find(|it| holds(pair[0], *it) && holds(pair[1], *it)), None);
        }
    });
}

#[test]
fn a_screen_leaves_out_what_is_culled_or_behind_the_eye() {
    let perspective = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 1., 0., 0., -0.1, 0.];
    let square = |z: f32| [[-1., 1., z], [1., 1., z], [-1., -1., z], [1., -1., z]];
    let positions = [square(2.0), square(-2.0)].concat();
    let indices: [u16; 15] = [0, 1, 2, 2, 1, 3, 0, 2, 1, 4, 5, 6, 0, 1, 3];
    let screen = Screen::new(perspective, [0.0, 0.0, 64.0, 64.0]);
    let layered = |screen: Screen| layers(64, 64, &screen.triangles(&positions, &indices));
    assert_eq!(layered(screen), [0, 0, 1, 0, 2]);
    assert_eq!(layered(screen.with_cull(Cull::Ccw)), [0, 0, 0, 0, 1]);
    let probe = |x: f32| Footprint::bounds([x, 30.0], [x + 1.0, 31.0]);
    assert_eq!(
        [12.0, 17.0, 46.0, 51.0].map(|x| screen.bounds(&square(2.0)).overlaps(&probe(x))),
        [false, true, true, false]
    );
    assert_eq!(screen.triangles(&positions, &[0u32, 1, 99]), [Footprint::EVERYTHING]);
}
