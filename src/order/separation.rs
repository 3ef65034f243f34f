//! Proves that two convex shapes share no sample, however the rasteriser rounds their corners.
//!
//! The fill rule gives a sample on a shared edge or corner to one primitive alone, and equal
//! corners round alike. Every other corner has to be clear of the dividing line by a margin.

use super::footprint::extent;
use super::{Footprint, Point};

/// How far rounding may move two corners apart, at eight bits of sub-pixel precision.
const SNAP: f32 = 1.0 / 128.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Inner,
    Outer,
    Unsure,
}

fn difference(to: Point, from: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

/// Where `point` lies next to the line from `from` to `to`.
#[inline]
pub(super) fn side(from: Point, to: Point, point: Point) -> Side {
    let ([ex, ey], [px, py]) = (difference(to, from), difference(point, from));
    let area = ex * py - ey * px;
    let doubt = SNAP * (ex.abs() + ey.abs() + px.abs() + py.abs() + 2.0 * SNAP);
    if area > doubt {
        Side::Inner
    } else if area < -doubt {
        Side::Outer
    } else {
        Side::Unsure
    }
}

pub(super) fn are_separate(a: &Footprint, b: &Footprint) -> bool {
    let has_edges = a.edges + b.edges > 0;
    let by_line = || by_edge(a, b) || by_edge(b, a) || by_shared_corner(a, b);
    a.precise && b.precise && (by_axis(a, b) || has_edges && by_line())
}

/// Rounding keeps the order of two coordinates, so this needs no margin.
fn by_axis(a: &Footprint, b: &Footprint) -> bool {
    let ([a_min, a_max], [b_min, b_max]) = (extent(&a.corners), extent(&b.corners));
    (0..2).any(|axis| a_max[axis] <= b_min[axis] || b_max[axis] <= a_min[axis])
}

fn by_edge(shape: &Footprint, other: &Footprint) -> bool {
    let edges = usize::from(shape.edges);
    (0..edges).any(|index| {
        let next = if index + 1 == edges { 0 } else { index + 1 };
        let (from, to) = (shape.corners[index], shape.corners[next]);
        let is_outside = |&it: &Point| it == from || it == to || side(from, to, it) == Side::Outer;
        other.corners.iter().all(is_outside)
    })
}

/// Opposite cells of a regular grid have edges in line, so no edge divides them clearly.
fn by_shared_corner(a: &Footprint, b: &Footprint) -> bool {
    let Some(&apex) = a.corners.iter().find(|corner| b.corners.contains(corner)) else {
        return false;
    };
    let others = |shape: &Footprint| shape.corners.into_iter().filter(move |it| *it != apex);
    let heading = |shape: &Footprint| {
        others(shape).map(|corner| difference(corner, apex)).fold([0.0; 2], |sum, [x, y]| {
            let length = (x * x + y * y).sqrt();
            [sum[0] + x / length, sum[1] + y / length]
        })
    };
    let [x, y] = difference(heading(a), heading(b));
    let along = [apex[0] + 64.0 * y, apex[1] - 64.0 * x];
    others(a).all(|corner| side(apex, along, corner) == Side::Inner)
        && others(b).all(|corner| side(apex, along, corner) == Side::Outer)
}
