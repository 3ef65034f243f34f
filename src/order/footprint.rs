//! The part of a target that a primitive may touch.

use super::outline::{DRIFT, Outline, Point, ShapeKind, Side, side, turns};
use crate::d3d9::{Cull, Rect};

/// The 16x pattern has samples on a pixel's edge, so only what no rasteriser can tell from that
/// edge is taken to end there.
const EDGE_MARGIN: f32 = 1.0 / 1024.0;
/// Beyond this, the rounding of a clipped edge exceeds what the edge tests allow for.
pub(super) const PRECISE: f32 = 16_384.0;
/// Beyond this, clipping may put a pixel anywhere.
const BOUNDED: f32 = 1_048_576.0;
/// More pixel centres than this are not tried one by one.
const MAX_CENTRES: u32 = 64;
/// Trying this many is quicker than looking for a line between two shapes.
const FEW_CENTRES: u32 = 4;

/// A shape that holds every sample that a primitive, or an instance, may touch.
///
/// Coordinates are wgpu's: pixels from the top left corner of the target, whose first pixel has
/// its centre at (0.5, 0.5). A shape with a coordinate that is huge or not a number stands for
/// [`Footprint::EVERYTHING`]. A [`Screen`](super::Screen) makes them from positions and a matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    pixels: Rect,
    outline: Outline,
}

/// Far cheaper than `f32::floor` and a cast: the sum has the nearest whole number in its low bits.
#[inline]
fn floor(value: f32) -> i32 {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (f64::from(value) - (0.5 - 1e-9) + ROUNDER).to_bits() as i32
}

impl Footprint {
    /// For a primitive that may be anywhere, such as one that reaches behind the eye.
    pub const EVERYTHING: Self =
        Self::loose(Rect { left: 0, top: 0, right: i32::MAX, bottom: i32::MAX });

    /// For a primitive that draws nothing.
    pub const NOTHING: Self = Self::loose(Rect { left: 0, top: 0, right: 0, bottom: 0 });

    const fn loose(pixels: Rect) -> Self {
        Self { pixels, outline: Outline { corners: [[0.0; 2]; 4], kind: ShapeKind::Loose } }
    }

    /// The rectangle with these opposite corners.
    pub fn bounds([left, top]: [f32; 2], [right, bottom]: [f32; 2]) -> Self {
        Self::around([[left, top], [right, top], [right, bottom], [left, bottom]], ShapeKind::Box)
    }

    /// A triangle of either winding. Triangles that only share an edge or a corner, with the very
    /// same coordinates, do not overlap, unless one is so thin that rounding may turn it over.
    pub fn triangle([a, b, c]: [[f32; 2]; 3]) -> Self {
        match side(a, b, c) {
            Side::Inner => Self::around([a, b, c, c], ShapeKind::Triangle),
            Side::Outer => Self::around([a, c, b, b], ShapeKind::Triangle),
            Side::Unsure => Self::around([a, b, c, c], ShapeKind::Sliver),
        }
    }

    /// A triangle that is drawn only if it is clockwise.
    #[inline]
    pub(super) fn clockwise([a, b, c]: [Point; 3]) -> Self {
        match side(a, b, c) {
            Side::Outer => Self::NOTHING,
            _ => Self::around([a, b, c, c], ShapeKind::Triangle),
        }
    }

    /// Two triangles that share the edge from the second corner to the fourth, if both are culled or
    /// they make a convex shape.
    #[inline]
    pub(super) fn quad([a, b, c, d]: [Point; 4], cull: Cull) -> Option<Self> {
        // The triangles have the windings of the first corner and the third.
        const FIRST: u8 = 0b0001;
        const THIRD: u8 = 0b0100;
        let [clockwise, counter_clockwise] = turns([a, b, c, d]);
        let culled = match cull {
            Cull::None => 0,
            Cull::Cw => clockwise,
            Cull::Ccw => counter_clockwise,
        };
        if culled & FIRST != 0 {
            return (culled & THIRD != 0).then_some(Self::NOTHING);
        }
        let is_box =
            [[a[0], c[1]], [c[0], a[1]]] == [b, d] || [[a[0], c[1]], [c[0], a[1]]] == [d, b];
        let (corners, kind) = match (clockwise, counter_clockwise) {
            _ if is_box => ([a, b, c, d], ShapeKind::Box),
            (0b1111, _) => ([a, b, c, d], ShapeKind::Quad),
            (_, 0b1111) => ([a, d, c, b], ShapeKind::Quad),
            _ => return None,
        };
        Some(Self::around(corners, kind))
    }

    /// A line or a point, which is up to a pixel wider than its ends.
    pub(crate) fn line(from: Point, to: Point) -> Self {
        Self::around([from, to, to, to], ShapeKind::Box).widened()
    }

    /// A box around all of `footprints`.
    pub(crate) fn union(footprints: &[Self]) -> Self {
        if let [only] = footprints {
            return *only;
        }
        let touched = footprints.iter().map(Self::pixels).filter(|pixels| !pixels.is_empty());
        touched.reduce(Rect::union).map_or(Self::NOTHING, Self::loose)
    }

    #[inline(always)]
    fn around(corners: [Point; 4], kind: ShapeKind) -> Self {
        let within = |limit: f32| {
            corners
                .as_flattened()
                .iter()
                .fold(true, |all, coordinate| all & (coordinate.abs() <= limit))
        };
        let precise = within(PRECISE);
        if !precise && !within(BOUNDED) {
            return Self::EVERYTHING;
        }
        let outline = Outline { corners, kind };
        let [min, max] = outline.extent();
        let [left, top] = min.map(|value| floor(value + EDGE_MARGIN));
        let [right, bottom] = max.map(|value| -floor(EDGE_MARGIN - value));
        let shape = Self { pixels: Rect { left, top, right, bottom }, outline };
        if precise { shape } else { shape.widened() }
    }

    fn widened(self) -> Self {
        let Rect { left, top, right, bottom } = self.pixels;
        let [right, bottom] = [right, bottom].map(|edge| edge.saturating_add(1));
        Self::loose(Rect { left: left - 1, top: top - 1, right, bottom })
    }

    /// The same shape, where `scissor` lets it be drawn.
    #[inline]
    pub(crate) fn clipped(self, scissor: Rect) -> Self {
        Self { pixels: self.pixels.intersection(scissor), ..self }
    }

    /// The same shape on a target whose only samples are the pixels' centres.
    #[inline]
    pub(super) fn at_centres(self) -> Self {
        if self.outline.kind == ShapeKind::Loose {
            return self;
        }
        let [min, max] = self.outline.extent();
        let [left, top] = min.map(|value| -floor(0.5 + DRIFT - value));
        let [right, bottom] = max.map(|value| floor(value + 0.5 + DRIFT));
        let shape = self.clipped(Rect { left, top, right, bottom });
        let is_tiny = shape.pixels.width() * shape.pixels.height() <= 4;
        if is_tiny && !any_centre(shape.pixels, |centre| self.outline.may_hold(centre)) {
            return Self::NOTHING;
        }
        shape
    }

    /// A shape that holds every sample of each pixel that this one touches.
    pub(crate) const fn whole_pixels(self) -> Self {
        Self::loose(self.pixels)
    }

    /// The pixels of which it may touch a sample.
    pub(crate) const fn pixels(&self) -> Rect {
        self.pixels
    }

    pub(super) const fn outline(&self) -> &Outline {
        &self.outline
    }

    /// Whether the two may touch one sample.
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.pixels.intersection(other.pixels).is_empty()
            && !self.outline.is_apart_from(&other.outline)
    }

    /// Whether the two may touch the centre of one pixel.
    pub(super) fn overlaps_at_a_centre(&self, other: &Self) -> bool {
        let shared = self.pixels.intersection(other.pixels);
        let is_in_both = |centre| self.outline.may_hold(centre) && other.outline.may_hold(centre);
        let centres = shared.width().saturating_mul(shared.height());
        if centres <= FEW_CENTRES {
            return any_centre(shared, is_in_both) && self.overlaps(other);
        }
        self.overlaps(other) && (centres > MAX_CENTRES || any_centre(shared, is_in_both))
    }
}

#[inline]
fn any_centre(pixels: Rect, test: impl Fn(Point) -> bool) -> bool {
    (pixels.top..pixels.bottom)
        .any(|y| (pixels.left..pixels.right).any(|x| test([x as f32 + 0.5, y as f32 + 0.5])))
}

/// Whole pixels.
impl From<Rect> for Footprint {
    fn from(pixels: Rect) -> Self {
        Self::loose(pixels)
    }
}
