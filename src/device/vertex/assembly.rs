//! Turns every primitive type into an indexed list, so that draws can be merged and reordered.

use std::ops::Range;

use super::geometry::IndexSlice;
use super::packing::VertexPacker;
use super::primitives::Primitives;
use crate::d3d9::PrimitiveType;

/// The corners of a point's square, as four bytes each, and its two clockwise triangles.
const CORNERS: [[u8; 4]; 4] = [[0, 0, 0, 0], [255, 0, 0, 0], [0, 255, 0, 0], [255, 255, 0, 0]];
const SQUARE: [u32; 6] = [0, 1, 2, 2, 1, 3];

/// Where packed vertices, and the indices into them, are appended.
pub(crate) struct Assembly<'a> {
    pub packer: &'a VertexPacker,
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
            retain(self.indices, start, corners, |index| index < from.available);
        }
        if packer.squares {
            return self.make_squares(from, start);
        }
        if packer.turns {
            self.indices[start..].chunks_exact_mut(corners).for_each(|it| it.rotate_left(1));
        }
        let (listed, first) = (&mut self.indices[start..], (filled / words) as u32);
        self.picked.clear();
        if matches!((from.kind, from.indices), (PrimitiveType::TriangleList, IndexSlice::None)) {
            pick_without_repeats(from, packer, listed, first, self.picked);
        } else if !listed.is_empty() {
            pick_span(listed, first, self.picked);
        }
        self.vertices.resize(filled + words * self.picked.len(), 0);
        let out = &mut self.vertices[filled..];
        packer.pack(from, self.picked, out);
        if !out.chunks_exact(words).all(|vertex| is_finite(packer, vertex)) {
            retain(self.indices, start, corners, |index| {
                is_finite(packer, &self.vertices[index as usize * words..])
            });
        }
    }

    /// Replaces the points that are listed from `start` on with squares.
    fn make_squares(&mut self, from: &Primitives<'_>, start: usize) {
        let (packer, words, count) = (self.packer, self.packer.words(), self.indices.len() - start);
        self.picked.clear();
        self.picked.resize(words * count, 0);
        packer.pack(from, &self.indices[start..], self.picked);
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
    let position = &vertex[..3 + usize::from(packer.pretransformed)];
    position.iter().fold(true, |all, it| all & f32::from_bits(*it).is_finite())
}

/// Of the primitives from `start` on, keeps those whose corners are all good.
#[cold]
fn retain(indices: &mut Vec<u32>, start: usize, corners: usize, is_good: impl Fn(u32) -> bool) {
    let listed = indices.split_off(start);
    indices.extend(
        listed.chunks_exact(corners).filter(|it| it.iter().all(|index| is_good(*index))).flatten(),
    );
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
            out.extend(indices[range].iter().map(|it| u32::from(*it)))
        }
        (_, IndexSlice::Long(indices)) => out.extend_from_slice(&indices[range]),
    }
    let listed = out[start..].iter_mut();
    match from.indices {
        _ if from.kind.is_list() => {}
        IndexSlice::None => {}
        IndexSlice::Short(indices) => listed.for_each(|it| *it = indices[*it as usize].into()),
        IndexSlice::Long(indices) => listed.for_each(|it| *it = indices[*it as usize]),
    }
    if from.base != 0 {
        out[start..]
            .iter_mut()
            .for_each(|it| *it = (from.base + i64::from(*it)).try_into().unwrap_or(u32::MAX));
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
        listed.iter().fold((u32::MAX, 0), |(low, high), it| (low.min(*it), high.max(*it)));
    if (high - low) as usize >= listed.len() {
        return pick_each_corner(listed, first, picked);
    }
    picked.extend(low..=high);
    listed.iter_mut().for_each(|index| *index = *index - low + first);
}

/// A quad in a triangle list repeats two vertices of its first triangle in its second.
fn pick_without_repeats(
    from: &Primitives<'_>,
    packer: &VertexPacker,
    listed: &mut [u32],
    first: u32,
    picked: &mut Vec<u32>,
) {
    // The x and y, and the place, of each corner of the triangle before.
    let mut previous = [(u64::MAX, first); 3];
    for triangle in listed.as_chunks_mut::<3>().0 {
        let mut seen = previous;
        for (index, seen) in triangle.iter_mut().zip(&mut seen) {
            let vertex = from.vertex(*index);
            let xy = u64::from(vertex.word(0)) | u64::from(vertex.word(1)) << 32;
            let is_repeat = |place: &u32| {
                let earlier = picked.get((place - first) as usize).map(|index| from.vertex(*index));
                earlier.is_some_and(|earlier| {
                    (0..packer.own_words).all(|word| earlier.word(word) == vertex.word(word))
                })
            };
            let repeated = previous.iter().find(|it| it.0 == xy).map(|it| it.1).filter(is_repeat);
            *index = repeated.unwrap_or_else(|| {
                picked.push(*index);
                first + picked.len() as u32 - 1
            });
            *seen = (xy, *index);
        }
        previous = seen;
    }
}
