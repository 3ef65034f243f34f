//! The pixel centres that a shape may hold, as a bit mask for each tile of 8x8 pixels.
//!
//! Small triangles mostly have neighbours whose boxes they meet and whose centres they do not. One
//! `&` of two masks tells those apart, where a search for a separating edge takes far longer.

use super::outline::{DRIFT, Outline, ShapeKind};
use crate::d3d9::Rect;

/// A tile is 2 to this power of pixels along each side.
pub(super) const TILE_SHIFT: u32 = 3;
/// Bit `8 * y + x` is a pixel of a tile. These are the pixels with an x of 0.
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

/// Whether `mask` has a block of 2x2 pixels. Shapes that only touch cannot share one.
pub(super) const fn has_block(mask: u64) -> bool {
    let pairs = mask & mask >> 1 & !(FIRST_COLUMN << 7);
    pairs & pairs >> 8 != 0
}

/// Adding this leaves the nearest whole number in a float's low bits. Unlike a cast, it is vectorised.
const ROUNDER: f32 = (1 << 23) as f32;

/// 2 to the power of the whole number that is nearest to `exponent`, which is from 0 to 8.
#[inline]
fn power_of_two(exponent: f32) -> f32 {
    f32::from_bits(((exponent + ROUNDER).to_bits() << 23).wrapping_add(1f32.to_bits()))
}

/// A shape's edges, moved outwards by as much as rounding can move them.
pub(super) struct Coverage<'a> {
    /// A triangle so thin that its edges prove nothing together. Its centres are tried one by one.
    sliver: Option<&'a Outline>,
    pixels: Rect,
    /// For each edge, the x at which it crosses the top of `pixels`, counted from their left. It is
    /// in the one of these that names its side of the shape, and the other has an infinity.
    lefts: [f32; 4],
    rights: [f32; 4],
    slopes: [f32; 4],
}

impl<'a> Coverage<'a> {
    /// Only the centres of `pixels` count.
    #[inline]
    pub fn new(outline: &'a Outline, pixels: Rect) -> Self {
        let [a, b, c, d] = outline.corners;
        let is_clockwise = (b[0] - a[0]) * (d[1] - a[1]) > (b[1] - a[1]) * (d[0] - a[0]);
        let has_edges =
            matches!(outline.kind, ShapeKind::Triangle | ShapeKind::Quad) & is_clockwise;
        let (from, to) = ([a, b, c, d], [b, c, d, a]);
        let sliver = (!has_edges && !outline.is_box()).then_some(outline);
        let mut coverage =
            Self { sliver, pixels, lefts: [0.0; 4], rights: [0.0; 4], slopes: [0.0; 4] };
        for edge in 0..4 {
            let [dx, dy] = [to[edge][0] - from[edge][0], to[edge][1] - from[edge][1]];
            // An edge that is nearly level is left to `pixels`. That also bounds the slope's rounding.
            let counts = has_edges & (dy.abs() * 64.0 > dx.abs());
            let slope = if counts { dx / dy } else { 0.0 };
            let margin = (DRIFT + 1.0 / 1024.0) * (1.0 + slope.abs());
            let crossing =
                from[edge][0] - pixels.left as f32 + slope * (pixels.top as f32 - from[edge][1]);
            coverage.lefts[edge] =
                if counts & (dy < 0.0) { crossing - margin } else { f32::NEG_INFINITY };
            coverage.rights[edge] =
                if counts & (dy > 0.0) { crossing + margin } else { f32::INFINITY };
            coverage.slopes[edge] = slope;
        }
        coverage
    }

    /// For the tile in this column and row, which `pixels` reach.
    #[inline]
    pub fn mask(&self, column: usize, row: usize) -> u64 {
        let [left, top] = [column, row].map(|tile| (tile << TILE_SHIFT) as i32);
        let (pixels, mut mask) = (self.pixels, 0);
        if let Some(outline) = self.sliver {
            for y in pixels.top.max(top)..pixels.bottom.min(top + 8) {
                for x in pixels.left.max(left)..pixels.right.min(left + 8) {
                    mask |= u64::from(outline.may_hold([x as f32 + 0.5, y as f32 + 0.5]))
                        << (8 * (y - top) + x - left);
                }
            }
            return mask;
        }
        // All eight rows are worked out at once, with no branch.
        let [x, y] = [pixels.left - left, pixels.top - top];
        let (mut starts, mut ends) =
            ([x.max(0) as f32; 8], [(pixels.right - left).min(8) as f32; 8]);
        let heights = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5].map(|centre| centre - y as f32);
        let (max, min) = (
            |a: f32, b: f32| if a > b { a } else { b },
            |a: f32, b: f32| if a < b { a } else { b },
        );
        for edge in 0..4 {
            let (start, end) = (self.lefts[edge] + x as f32, self.rights[edge] + x as f32);
            for row in 0..8 {
                let run = self.slopes[edge] * heights[row];
                (starts[row], ends[row]) =
                    (max(start + run, starts[row]), min(end + run, ends[row]));
            }
        }
        let mut rows = [0; 8];
        for row in 0..8 {
            let bits = power_of_two(max(ends[row], 0.0)) - power_of_two(min(starts[row], 8.0));
            rows[row] = (max(bits, 0.0) + ROUNDER).to_bits() as u8;
        }
        u64::from_le_bytes(rows)
            & u64::MAX << (8 * y.max(0))
            & u64::MAX >> (8 * (top + 8 - pixels.bottom).max(0))
    }
}
