//! Turns every primitive type into an indexed list, so that draws can be merged and reordered.

use std::ops::Range;

use super::geometry::IndexSlice;
use super::packing::{Expansion, VertexPacker};
use super::primitives::Primitives;
use super::projector::Projector;
use crate::d3d9::{Attribute, Cull, DeclType, PrimitiveType};

/// The corners of a point's square, as four bytes each, and its two clockwise triangles.
const CORNERS: [[u8; 4]; 4] = [[0, 0, 0, 0], [255, 0, 0, 0], [0, 255, 0, 0], [255, 255, 0, 0]];
const SQUARE: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// Where packed vertices, and the indices into them, are appended.
pub(crate) struct Assembly<'a> {
    pub packer: &'a VertexPacker,
    /// For triangles that are drawn as lines or points, which wgpu does not cull.
    pub culling: Option<(&'a Projector, Cull)>,
    pub vertices: &'a mut Vec<u32>,
    pub indices: &'a mut Vec<u32>,
    /// Room for the numbers of the vertices that are copied, or for packed points.
    pub picked: &'a mut Vec<u32>,
}

impl Assembly<'_> {
    /// Appends some of the primitives. Those that lack a vertex, if they `may_stray`, are left out.
    #[inline]
    pub fn append(&mut self, from: &Primitives<'_>, primitives: Range<u32>, may_stray: bool) {
        let (start, corners) = (self.indices.len(), usize::from(from.kind.corners()));
        let (packer, words, filled) = (self.packer, self.packer.words(), self.vertices.len());
        list_corners(from, primitives, self.indices);
        if may_stray {
            retain(self.indices, start, corners, |primitive| {
                primitive.iter().all(|index| *index < from.available)
            });
        }
        if let Some((projector, cull)) = self.culling {
            let positions = packer.own_positions.columns(from.vertices);
            retain(self.indices, start, corners, |triangle| {
                !projector.culls(&positions, triangle, cull)
            });
        }
        if packer.expansion == Expansion::Square {
            return self.make_squares(from, start);
        }
        if packer.turns {
            self.indices[start..]
                .chunks_exact_mut(corners)
                .for_each(|primitive| primitive.rotate_left(1));
        }
        let (listed, first) = (&mut self.indices[start..], (filled / words) as u32);
        self.picked.clear();
        if packer.separates_corners() {
            pick_each_corner(listed, first, self.picked);
        } else if let (PrimitiveType::TriangleList, IndexSlice::None, Some(own_words)) =
            (from.kind, from.indices, packer.own_words)
        {
            pick_without_repeats(from, own_words, listed, first, self.picked);
        } else if !listed.is_empty() {
            pick_span(listed, first, self.picked);
        }
        self.vertices.resize(filled + words * self.picked.len(), 0);
        let out = &mut self.vertices[filled..];
        packer.pack(from.vertices, self.picked, out);
        if packer.separates_corners() {
            out.chunks_exact_mut(corners * words)
                .for_each(|primitive| packer.follow_first_corner(primitive));
        }
        if !out.chunks_exact(words).all(|vertex| is_finite(packer, vertex)) {
            let is_finite =
                |index: &u32| is_finite(packer, &self.vertices[*index as usize * words..]);
            retain(self.indices, start, corners, |primitive| primitive.iter().all(is_finite));
        }
        if packer.expansion == Expansion::Edges {
            let triangles = self.indices.split_off(start);
            self.indices
                .extend(triangles.as_chunks().0.iter().flat_map(|&[a, b, c]| [a, b, b, c, c, a]));
        }
    }

    /// Replaces the points that are listed from `start` on with squares.
    fn make_squares(&mut self, from: &Primitives<'_>, start: usize) {
        let (packer, words, count) = (self.packer, self.packer.words(), self.indices.len() - start);
        self.picked.clear();
        self.picked.resize(words * count, 0);
        packer.pack(from.vertices, &self.indices[start..], self.picked);
        self.indices.truncate(start);
        self.indices.reserve(SQUARE.len() * count);
        self.vertices.reserve(CORNERS.len() * words * count);
        for point in self.picked.chunks_exact(words).filter(|point| is_finite(packer, point)) {
            let first = (self.vertices.len() / words) as u32;
            self.indices.extend_from_slice(&SQUARE.map(|corner| first + corner));
            for corner in CORNERS {
                self.vertices.extend_from_slice(&point[..words - 1]);
                self.vertices.push(u32::from_ne_bytes(corner));
            }
        }
    }
}

/// GPUs disagree on what a primitive covers whose position is not finite.
#[inline]
fn is_finite(packer: &VertexPacker, vertex: &[u32]) -> bool {
    let position =
        &vertex[..3 + usize::from(packer.packed_positions.position.kind == DeclType::Float4)];
    position.iter().fold(true, |all, word| all & f32::from_bits(*word).is_finite())
}

/// Of the primitives from `start` on, keeps those that pass `keep`.
#[cold]
fn retain(indices: &mut Vec<u32>, start: usize, corners: usize, keep: impl Fn(&[u32]) -> bool) {
    let listed = indices.split_off(start);
    indices.extend(listed.chunks_exact(corners).filter(|primitive| keep(primitive)).flatten());
}

/// Appends each primitive's vertex numbers, wound as D3D9 winds it, from the one that colours it.
/// One that is negative or too large for a `u32` is `u32::MAX`.
#[inline]
pub(crate) fn list_corners(from: &Primitives<'_>, primitives: Range<u32>, out: &mut Vec<u32>) {
    let (start, corners) = (out.len(), u32::from(from.kind.corners()));
    let range = (primitives.start * corners) as usize..(primitives.end * corners) as usize;
    match (from.kind, from.indices) {
        (PrimitiveType::LineStrip, _) => primitives.for_each(|n| out.extend([n, n + 1])),
        (PrimitiveType::TriangleStrip, _) => {
            primitives.for_each(|n| out.extend([n, n + 1 + n % 2, n + 2 - n % 2]))
        }
        (PrimitiveType::TriangleFan, _) => primitives.for_each(|n| out.extend([n + 1, n + 2, 0])),
        (_, IndexSlice::None) => out.extend(range.start as u32..range.end as u32),
        (_, IndexSlice::Short(indices)) => {
            out.extend(indices[range].iter().map(|index| u32::from(*index)))
        }
        (_, IndexSlice::Long(indices)) => out.extend_from_slice(&indices[range]),
    }
    let listed = out[start..].iter_mut();
    match from.indices {
        _ if from.kind.is_list() => {}
        IndexSlice::None => {}
        IndexSlice::Short(indices) => {
            listed.for_each(|index| *index = indices[*index as usize].into())
        }
        IndexSlice::Long(indices) => listed.for_each(|index| *index = indices[*index as usize]),
    }
    if from.base != 0 {
        out[start..].iter_mut().for_each(|index| {
            *index = (from.base + i64::from(*index)).try_into().unwrap_or(u32::MAX)
        });
    }
}

// Each of the following picks vertices, and makes `listed` point to them, counting from `first`.

fn pick_each_corner(listed: &mut [u32], first: u32, picked: &mut Vec<u32>) {
    picked.extend(
        listed.iter_mut().zip(first..).map(|(index, place)| std::mem::replace(index, place)),
    );
}

/// All from the lowest to the highest, unless few of those are used.
fn pick_span(listed: &mut [u32], first: u32, picked: &mut Vec<u32>) {
    let (low, high) =
        listed.iter().fold((u32::MAX, 0), |(low, high), index| (low.min(*index), high.max(*index)));
    if (high - low) as usize >= listed.len() {
        return pick_each_corner(listed, first, picked);
    }
    picked.extend(low..=high);
    listed.iter_mut().for_each(|index| *index = *index - low + first);
}

/// A quad in a triangle list repeats two vertices of its first triangle in its second.
fn pick_without_repeats(
    from: &Primitives<'_>,
    own_words: u32,
    listed: &mut [u32],
    first: u32,
    picked: &mut Vec<u32>,
) {
    let starts = from.vertices.column(Attribute { slot: 0, offset: 0, kind: DeclType::Float2 });
    // The first two words, and the place, of each corner of the triangle before.
    let mut previous = [(u64::MAX, first); 3];
    for triangle in listed.as_chunks_mut::<3>().0 {
        let mut seen = previous;
        for (index, seen) in triangle.iter_mut().zip(&mut seen) {
            let xy: u64 = bytemuck::cast(starts.words::<2>(*index));
            let is_repeat = |place: &u32| {
                picked.get((place - first) as usize).is_some_and(|earlier| {
                    starts.bytes(*earlier, own_words) == starts.bytes(*index, own_words)
                })
            };
            let repeated = previous
                .iter()
                .find(|corner| corner.0 == xy)
                .map(|corner| corner.1)
                .filter(is_repeat);
            *index = repeated.unwrap_or_else(|| {
                picked.push(*index);
                first + picked.len() as u32 - 1
            });
            *seen = (xy, *index);
        }
        previous = seen;
    }
}
