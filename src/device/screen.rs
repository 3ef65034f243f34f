//! Finds where on the target uploaded primitives lie.

use crate::d3d9::Rect;
use crate::order::Footprint;

/// A stream of vertices, seen on a target.
pub(super) struct Screen<'a> {
    vertices: &'a [u32],
    words: usize,
    half_size: [f32; 2],
}

impl<'a> Screen<'a> {
    pub fn new(vertices: &'a [u32], words: usize, target: Rect) -> Self {
        Self {
            vertices,
            words,
            half_size: [target.width(), target.height()].map(|it| it as f32 / 2.0),
        }
    }

    /// `None` for a vertex that is not in front of the eye.
    #[inline]
    fn point(&self, index: u32) -> Option<[f32; 2]> {
        let [x, y, _, w] = self.vertices[index as usize * self.words..].first_chunk::<4>()?;
        let (x, y, w) = (f32::from_bits(*x), f32::from_bits(*y), f32::from_bits(*w));
        (w > 0.0).then_some([(x / w + 1.0) * self.half_size[0], (1.0 - y / w) * self.half_size[1]])
    }

    /// How many of `indices` make the next shape, and that shape.
    #[inline]
    pub fn triangle_or_quad(&self, indices: &[u32]) -> (usize, Footprint) {
        let quad = |[a, b, c, d]: [u32; 4]| {
            Footprint::quad([self.point(a)?, self.point(b)?, self.point(c)?, self.point(d)?])
        };
        if let Some(quad) = indices.first_chunk().and_then(quad_corners).and_then(quad) {
            return (6, quad);
        }
        let corner = |nth: usize| self.point(indices[nth]);
        match (corner(0), corner(1), corner(2)) {
            (Some(a), Some(b), Some(c)) => (3, Footprint::triangle([a, b, c])),
            _ => (3, self.extent(&indices[..3])),
        }
    }

    /// A box around any primitives.
    pub fn extent(&self, indices: &[u32]) -> Footprint {
        let (mut min, mut max, mut behind) = ([f32::INFINITY; 2], [f32::NEG_INFINITY; 2], 0);
        for index in indices {
            match self.point(*index) {
                Some([x, y]) => {
                    (min, max) = ([min[0].min(x), min[1].min(y)], [max[0].max(x), max[1].max(y)])
                }
                None => behind += 1,
            }
        }
        match behind {
            0 => Footprint::line(min, max),
            _ if behind == indices.len() => Footprint::NOTHING,
            _ => Footprint::EVERYTHING,
        }
    }
}

/// The corners, in order, of two triangles that share an edge.
#[inline]
fn quad_corners(&[a, b, c, d, e, f]: &[u32; 6]) -> Option<[u32; 4]> {
    let in_second = |index: u32| (index == d) | (index == e) | (index == f);
    let [own, from, to] = match (in_second(a), in_second(b), in_second(c)) {
        (false, true, true) => [a, b, c],
        (true, false, true) => [b, c, a],
        (true, true, false) => [c, a, b],
        _ => return None,
    };
    // The shared two cancel, and leave the third.
    (from != to).then_some([own, from, d ^ e ^ f ^ from ^ to, to])
}
