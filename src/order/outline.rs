//! Convex shapes, and what holds for them however a rasteriser rounds their corners.
//!
//! The fill rule gives a sample on a shared edge or corner to one primitive alone, and equal
//! corners round alike. Every other corner has to be clear of the dividing line by a margin.

pub(super) type Point = [f32; 2];

/// How far a corner may move along an axis: half a step at four sub-pixel bits, which is all that
/// Vulkan promises, and a little for the arithmetic before that.
pub(super) const DRIFT: f32 = 1.0 / 32.0 + 1.0 / 256.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Inner,
    Outer,
    Unsure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Outline {
    /// A triangle repeats its last corner.
    pub corners: [Point; 4],
    pub kind: ShapeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ShapeKind {
    /// The corners mean nothing.
    Loose,
    Box,
    /// A triangle so thin that rounding may turn it over.
    Sliver,
    /// These two are clockwise wherever they are drawn.
    Triangle,
    Quad,
}

fn difference(to: Point, from: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

fn length([x, y]: Point) -> f32 {
    x.abs() + y.abs()
}

/// How much rounding may change twice the area of a triangle whose sides are as long as `reach`.
fn doubt(reach: f32) -> f32 {
    DRIFT * (reach + 8.0 * DRIFT)
}

fn judged(area: f32, reach: f32) -> Side {
    let doubt = doubt(reach);
    if area > doubt {
        Side::Inner
    } else if area < -doubt {
        Side::Outer
    } else {
        Side::Unsure
    }
}

/// Where the corner `point` lies next to the line from `from` to `to`.
#[inline]
pub(super) fn side(from: Point, to: Point, point: Point) -> Side {
    let (edge, near, far) = (difference(to, from), difference(point, from), difference(point, to));
    judged(edge[0] * near[1] - edge[1] * near[0], length(edge) + length(near) + length(far))
}

/// [`side`] at each corner of a quad: a bit for each that turns clockwise, and for each that turns
/// counter-clockwise. It has no branch, so that it is vectorised.
#[inline]
pub(super) fn turns([a, b, c, d]: [Point; 4]) -> [u8; 2] {
    let (xs, ys) = ([d[0], a[0], b[0], c[0], d[0], a[0]], [d[1], a[1], b[1], c[1], d[1], a[1]]);
    let (mut areas, mut doubts) = ([0.0; 4], [0.0; 4]);
    for corner in 0..4 {
        let arriving = [xs[corner + 1] - xs[corner], ys[corner + 1] - ys[corner]];
        let leaving = [xs[corner + 2] - xs[corner + 1], ys[corner + 2] - ys[corner + 1]];
        let across = [arriving[0] + leaving[0], arriving[1] + leaving[1]];
        areas[corner] = arriving[0] * leaving[1] - arriving[1] * leaving[0];
        doubts[corner] = doubt(length(arriving) + length(leaving) + length(across));
    }
    let bits = |sign: f32| {
        (0..4).fold(0, |bits, corner| {
            bits | u8::from(sign * areas[corner] > doubts[corner]) << corner
        })
    };
    [bits(1.0), bits(-1.0)]
}

/// The same for a sample, which does not move.
#[inline]
fn side_of_sample(from: Point, to: Point, sample: Point) -> Side {
    let (near, far) = (difference(sample, from), difference(sample, to));
    judged(near[0] * far[1] - near[1] * far[0], length(near) + length(far))
}

impl Outline {
    /// Whether it is taken to fill its pixels.
    pub const fn is_box(&self) -> bool {
        matches!(self.kind, ShapeKind::Loose | ShapeKind::Box)
    }

    /// The least and the greatest coordinates, none of which is NaN.
    #[inline]
    pub fn extent(&self) -> [Point; 2] {
        let [a, b, c, d] = self.corners;
        let min = |a: f32, b: f32| if a < b { a } else { b };
        let max = |a: f32, b: f32| if a > b { a } else { b };
        [
            [0, 1].map(|axis| min(min(a[axis], b[axis]), min(c[axis], d[axis]))),
            [0, 1].map(|axis| max(max(a[axis], b[axis]), max(c[axis], d[axis]))),
        ]
    }

    /// Those that have the whole shape on their inner side.
    #[inline]
    fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        let [a, b, c, d] = self.corners;
        let count = match self.kind {
            ShapeKind::Triangle => 3,
            ShapeKind::Quad => 4,
            _ => 0,
        };
        [(a, b), (b, c), (d, a), (c, d)].into_iter().take(count)
    }

    /// Whether a sample within its extent may be inside it.
    #[inline]
    pub fn may_hold(&self, sample: Point) -> bool {
        if self.kind != ShapeKind::Sliver {
            return !self.has_edge_before(sample);
        }
        let [a, b, c, _] = self.corners;
        let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| side_of_sample(from, to, sample));
        !(sides.contains(&Side::Inner) && sides.contains(&Side::Outer))
    }

    /// This is [`side_of_sample`] for all edges at once, with no branch, so that it is vectorised.
    /// The edge between a triangle's repeated corners has no outer side.
    #[inline]
    fn has_edge_before(&self, sample: Point) -> bool {
        let ways = self.corners.map(|corner| difference(sample, corner));
        let mut is_outside = false;
        for edge in 0..4 {
            let (near, far) = (ways[edge], ways[(edge + 1) % 4]);
            is_outside |= near[0] * far[1] - near[1] * far[0] < -doubt(length(near) + length(far));
        }
        is_outside & matches!(self.kind, ShapeKind::Triangle | ShapeKind::Quad)
    }

    /// Whether the two are proved to share no sample.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        self.kind != ShapeKind::Loose
            && other.kind != ShapeKind::Loose
            && (by_shared_edge(self, other)
                || by_axis(self, other)
                || by_edge(self, other)
                || by_edge(other, self)
                || by_shared_corner(self, other))
    }
}

/// Each keeps to its own side of the edge, so this needs no margin.
fn by_shared_edge(a: &Outline, b: &Outline) -> bool {
    a.edges().any(|(from, to)| b.edges().any(|edge| edge == (to, from)))
}

/// Rounding keeps the order of two coordinates, so this needs no margin.
fn by_axis(a: &Outline, b: &Outline) -> bool {
    let ([a_min, a_max], [b_min, b_max]) = (a.extent(), b.extent());
    (0..2).any(|axis| a_max[axis] <= b_min[axis] || b_max[axis] <= a_min[axis])
}

/// This is [`side`] for four corners at once, with no branch, so that it is vectorised.
fn by_edge(shape: &Outline, other: &Outline) -> bool {
    let [xs, ys] = [0, 1].map(|axis| other.corners.map(|corner| corner[axis]));
    shape.edges().any(|(from, to)| {
        let edge = difference(to, from);
        let mut all_outside = true;
        for corner in 0..4 {
            let point = [xs[corner], ys[corner]];
            let (near, far) = (length(difference(point, from)), length(difference(point, to)));
            let area = edge[0] * (point[1] - from[1]) - edge[1] * (point[0] - from[0]);
            all_outside &=
                (near == 0.0) | (far == 0.0) | (area < -doubt(length(edge) + near + far));
        }
        all_outside
    })
}

/// Opposite cells of a regular grid have edges in line, so no edge divides them clearly.
fn by_shared_corner(a: &Outline, b: &Outline) -> bool {
    let Some(&apex) = a.corners.iter().find(|corner| b.corners.contains(corner)) else {
        return false;
    };
    let others = |shape: &Outline| shape.corners.into_iter().filter(move |corner| *corner != apex);
    let heading = |shape: &Outline| {
        others(shape).map(|corner| difference(corner, apex)).fold([0.0; 2], |sum, [x, y]| {
            let length = (x * x + y * y).sqrt();
            [sum[0] + x / length, sum[1] + y / length]
        })
    };
    // The dividing line keeps its direction, and moves with the apex.
    let normal = difference(heading(a), heading(b));
    let doubt = 2.0 * DRIFT * length(normal);
    let height = |corner| {
        let [x, y] = difference(corner, apex);
        x * normal[0] + y * normal[1]
    };
    others(a).all(|corner| height(corner) > doubt)
        && others(b).all(|corner| height(corner) < -doubt)
}
