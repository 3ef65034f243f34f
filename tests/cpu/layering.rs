//! Layers keep every overlapping pair in order, and are few.

use d3d9_blend::order::{Footprint, layers};
use proptest::prelude::*;

use crate::common::seeded;

const SIZE: u32 = 24;

type Point = [f32; 2];

#[derive(Clone, Copy, Debug)]
enum Shape {
    Bounds(Point, Point),
    Triangle([Point; 3]),
}

impl Shape {
    fn footprint(self) -> Footprint {
        match self {
            Self::Bounds(a, b) => Footprint::bounds(a, b),
            Self::Triangle(corners) => Footprint::triangle(corners),
        }
    }

    /// Whether `point` is strictly inside. On an edge, the fill rule gives it to one side only.
    fn covers(self, [x, y]: [f64; 2]) -> bool {
        let between = |a: f32, b: f32, it: f64| f64::from(a.min(b)) < it && it < a.max(b).into();
        match self {
            Self::Bounds(a, b) => between(a[0], b[0], x) && between(a[1], b[1], y),
            Self::Triangle(corners) => {
                let sides = [0, 1, 2].map(|at| {
                    let [a, b] = [corners[at], corners[(at + 1) % 3]].map(|it| it.map(f64::from));
                    (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0])
                });
                sides.iter().all(|side| *side > 0.0) || sides.iter().all(|side| *side < 0.0)
            }
        }
    }
}

/// The pixel centres, and the standard positions of four samples.
fn samples() -> impl Iterator<Item = [f64; 2]> {
    let offsets = [[0.5, 0.5], [0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];
    let pixels = (0..SIZE * SIZE).map(|pixel| [pixel % SIZE, pixel / SIZE].map(f64::from));
    pixels.flat_map(move |[x, y]| offsets.map(|[dx, dy]| [x + dx, y + dy]))
}

/// Points on a lattice make triangles share edges and corners.
fn point() -> impl Strategy<Value = Point> {
    let lattice = (0..7u8).prop_map(|step| f32::from(step) * 4.0 + 0.5);
    prop_oneof![
        6 => prop::array::uniform2(lattice),
        4 => prop::array::uniform2(-6.0f32..30.0),
        1 => prop::array::uniform2(-3e4f32..3e4),
    ]
}

fn shape() -> impl Strategy<Value = Shape> {
    let small = (point(), prop::array::uniform3(prop::array::uniform2(-4.0f32..4.0)));
    prop_oneof![
        (point(), point()).prop_map(|(a, b)| Shape::Bounds(a, b)),
        prop::array::uniform3(point()).prop_map(Shape::Triangle),
        small.prop_map(|([x, y], by)| Shape::Triangle(by.map(|[dx, dy]| [x + dx, y + dy]))),
    ]
}

/// Each triangle shares an edge with the one before it, and may fold back over it.
fn strip() -> impl Strategy<Value = Vec<Shape>> {
    let triangles = |points: Vec<Point>| {
        points.windows(3).map(|it| Shape::Triangle([it[0], it[1], it[2]])).collect()
    };
    prop::collection::vec(point(), 3..24).prop_map(triangles)
}

fn depth(footprints: &[Footprint]) -> u32 {
    layers(1280, 720, footprints).into_iter().max().map_or(0, |last| last + 1)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn primitives_that_share_a_sample_keep_their_order(
        shapes in prop_oneof![prop::collection::vec(shape(), 0..40), strip()],
    ) {
        let footprints: Vec<_> = shapes.iter().map(|shape| shape.footprint()).collect();
        let layers = layers(SIZE, SIZE, &footprints);
        for sample in samples() {
            let covering = shapes.iter().zip(&layers).filter(|(shape, _)| shape.covers(sample));
            prop_assert!(covering.is_sorted_by(|a, b| a.1 < b.1), "at {sample:?}: {layers:?}");
        }
    }

    #[test]
    fn any_floats_and_any_target_size_give_a_layer_to_each_primitive(
        corners in prop::collection::vec(prop::array::uniform3(prop::array::uniform2(prop::num::f32::ANY)), 0..12),
        size in prop::array::uniform2(prop::sample::select(&[0, 1, 7, 640, u32::MAX][..])),
    ) {
        let both = |it: &[Point; 3]| [Footprint::triangle(*it), Footprint::bounds(it[0], it[1])];
        let footprints: Vec<_> = corners.iter().flat_map(both).collect();
        prop_assert_eq!(layers(size[0], size[1], &footprints).len(), footprints.len());
    }
}

#[test]
fn a_mesh_of_triangles_that_share_edges_is_one_layer() {
    let corner = |x: u16, y: u16| {
        let jitter = f32::from((x * 7 + y * 13) % 5) * 0.37;
        [f32::from(x) * 9.3 + jitter, f32::from(y) * 8.1 - jitter]
    };
    let cells = (0..40).flat_map(|y| (0..60).map(move |x| (x, y)));
    let triangles = cells.flat_map(|(x, y)| {
        let [a, b, c, d] = [corner(x, y), corner(x + 1, y), corner(x, y + 1), corner(x + 1, y + 1)];
        [[a, b, c], [c, b, d]].map(Footprint::triangle)
    });
    assert_eq!(depth(&Vec::from_iter(triangles)), 1);
}

#[test]
fn a_stack_takes_a_layer_for_each_primitive() {
    assert_eq!(depth(&[Footprint::bounds([5.0; 2], [6.0; 2]); 1000]), 1000);
}

#[test]
fn a_primitive_that_is_not_a_number_is_ordered_against_all_others() {
    let [left, right] = [0.0, 600.0].map(|x| Footprint::bounds([x, 0.0], [x + 8.0, 8.0]));
    for wild in [f32::NAN, f32::INFINITY, -1e30] {
        let wild = Footprint::triangle([[wild, 0.0], [1.0, 1.0], [2.0, 0.0]]);
        assert_eq!(layers(640, 480, &[left, wild, right]), [0, 1, 2]);
    }
}
