//! The part of a target that a primitive may touch.

use super::Point;
use super::separation::{Side, are_separate, side};
use crate::d3d9::Rect;

/// No sample lies this near to the edge of its pixel, and no rasteriser moves a vertex this far.
const SAMPLE_MARGIN: f32 = 1.0 / 32.0;
/// Beyond this, the rounding of a clipped edge exceeds what the edge tests allow for.
const PRECISE: f32 = 16_384.0;
/// Beyond this, clipping may put a pixel anywhere.
const BOUNDED: f32 = 1_048_576.0;

/// A shape that holds every sample that a primitive, or an instance, may touch.
///
/// Coordinates are wgpu's: pixels from the top left corner of the target, whose first pixel has
/// its centre at (0.5, 0.5). A shape with a coordinate that is huge or not a number stands for
/// [`Footprint::EVERYTHING`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    pub(super) pixels: Rect,
    /// A triangle repeats its last corner.
    pub(super) corners: [Point; 4],
    /// How many edges, from the first, have the whole shape clearly on their inner side. A box
    /// needs none.
    pub(super) edges: u8,
    /// Whether the corners can be trusted to a fraction of a pixel.
    pub(super) precise: bool,
}

impl Footprint {
    /// For a primitive that may be anywhere, such as one that reaches behind the eye.
    pub const EVERYTHING: Self =
        Self::loose(Rect { left: 0, top: 0, right: i32::MAX, bottom: i32::MAX });

    /// For a primitive that draws nothing.
    pub const NOTHING: Self = Self::loose(Rect { left: 0, top: 0, right: 0, bottom: 0 });

    const fn loose(pixels: Rect) -> Self {
        Self { pixels, corners: [[0.0; 2]; 4], edges: 0, precise: false }
    }

    /// The rectangle with these opposite corners.
    pub fn bounds([left, top]: [f32; 2], [right, bottom]: [f32; 2]) -> Self {
        Self::around([[left, top], [right, top], [right, bottom], [left, bottom]], 0)
    }

    /// A triangle of either winding. Triangles that only share an edge or a corner, with the very
    /// same coordinates, do not overlap.
    pub fn triangle([a, b, c]: [[f32; 2]; 3]) -> Self {
        match side(a, b, c) {
            Side::Inner => Self::around([a, b, c, c], 3),
            Side::Outer => Self::around([a, c, b, b], 3),
            Side::Unsure => Self::around([a, b, c, c], 0),
        }
    }

    /// Four corners, in order around the shape, if that is convex.
    #[inline]
    pub(crate) fn quad([a, b, c, d]: [Point; 4]) -> Option<Self> {
        if [[a[0], c[1]], [c[0], a[1]]] == [b, d] || [[a[0], c[1]], [c[0], a[1]]] == [d, b] {
            return Some(Self::around([a, b, c, d], 0));
        }
        match [side(a, b, c), side(b, c, d), side(c, d, a), side(d, a, b)] {
            [Side::Inner, Side::Inner, Side::Inner, Side::Inner] => {
                Some(Self::around([a, b, c, d], 4))
            }
            [Side::Outer, Side::Outer, Side::Outer, Side::Outer] => {
                Some(Self::around([a, d, c, b], 4))
            }
            _ => None,
        }
    }

    /// A line or a point, which is up to a pixel wider than its ends.
    pub(crate) fn line(from: Point, to: Point) -> Self {
        Self::around([from, to, to, to], 0).widened()
    }

    #[inline]
    fn around(corners: [Point; 4], edges: u8) -> Self {
        let within = |limit: f32| {
            corners.as_flattened().iter().fold(true, |all, it| all & (it.abs() <= limit))
        };
        let precise = within(PRECISE);
        if !precise && !within(BOUNDED) {
            return Self::EVERYTHING;
        }
        let [min, max] = extent(&corners);
        // A cast truncates, and is far cheaper than `floor`; the offset keeps the value positive.
        let floor = |value: f32| (f64::from(value) + 2e6) as i32 - 2_000_000;
        let [left, top] = min.map(|value| floor(value + SAMPLE_MARGIN));
        let [right, bottom] = max.map(|value| -floor(SAMPLE_MARGIN - value));
        let shape = Self { pixels: Rect { left, top, right, bottom }, corners, edges, precise };
        if precise { shape } else { shape.widened() }
    }

    fn widened(self) -> Self {
        let Rect { left, top, right, bottom } = self.pixels;
        let [right, bottom] = [right, bottom].map(|edge| edge.saturating_add(1));
        Self::loose(Rect { left: left - 1, top: top - 1, right, bottom })
    }

    /// The same shape, where `scissor` lets it be drawn.
    pub(crate) fn clipped(self, scissor: Rect) -> Self {
        Self { pixels: self.pixels.intersection(scissor), ..self }
    }

    /// The pixels of which it may touch a sample.
    pub(crate) const fn pixels(&self) -> Rect {
        self.pixels
    }

    /// Whether the two may touch one sample.
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.pixels.intersection(other.pixels).is_empty() && !are_separate(self, other)
    }
}

/// Whole pixels.
impl From<Rect> for Footprint {
    fn from(pixels: Rect) -> Self {
        Self::loose(pixels)
    }
}

/// The least and the greatest coordinates of `corners`, none of which is NaN.
pub(super) fn extent([a, b, c, d]: &[Point; 4]) -> [Point; 2] {
    let min = |a: f32, b: f32| if a < b { a } else { b };
    let max = |a: f32, b: f32| if a > b { a } else { b };
    [
        [0, 1].map(|axis| min(min(a[axis], b[axis]), min(c[axis], d[axis]))),
        [0, 1].map(|axis| max(max(a[axis], b[axis]), max(c[axis], d[axis]))),
    ]
}
