//! Turns every primitive type into an indexed list, so that draws can be merged and reordered.

use std::iter::repeat_n;
use std::ops::Range;

use super::geometry::{Geometry, Indices, corners};
use super::vertices::VertexProcessor;
use crate::d3d9::PrimitiveType;

/// Which of a caller's vertices are uploaded. Keeps its memory from one draw to the next.
#[derive(Default)]
pub(super) struct Picks {
    vertices: Vec<u32>,
    /// Under flat shading, the vertex whose colours each one has.
    colors: Vec<u32>,
}

/// Where processed vertices, and the indices into them, are appended.
pub(super) struct Assembly<'a> {
    pub processor: &'a VertexProcessor,
    pub vertices: &'a mut Vec<u32>,
    pub indices: &'a mut Vec<u32>,
}

impl Assembly<'_> {
    /// Appends some primitives of `geometry`, which has been checked.
    pub fn append(&mut self, geometry: &Geometry<'_>, primitives: Range<u32>, picks: &mut Picks) {
        let (start, corners) = (self.indices.len(), usize::from(corners(geometry.kind)));
        let (words, filled) = (self.processor.words, self.vertices.len());
        list_corners(geometry, primitives, self.indices);
        let (listed, first) = (&mut self.indices[start..], (filled / words) as u32);
        picks.vertices.clear();
        picks.colors.clear();
        if self.processor.flat {
            picks
                .colors
                .extend(listed.chunks_exact(corners).flat_map(|it| repeat_n(it[0], corners)));
            pick_each_corner(listed, first, &mut picks.vertices);
        } else if matches!(
            (geometry.kind, geometry.indices),
            (PrimitiveType::TriangleList, Indices::None)
        ) {
            pick_without_repeats(
                geometry,
                self.processor.layout.words,
                listed,
                first,
                &mut picks.vertices,
            );
        } else {
            pick_span(listed, first, &mut picks.vertices);
        }
        self.vertices.resize(filled + words * picks.vertices.len(), 0);
        let colors = if self.processor.flat { &picks.colors } else { &picks.vertices };
        if !self.processor.process(geometry, &picks.vertices, colors, &mut self.vertices[filled..])
        {
            self.drop_non_finite(start, corners);
        }
    }

    /// GPUs disagree on what such a primitive covers, and layering has to know.
    #[cold]
    fn drop_non_finite(&mut self, start: usize, corners: usize) {
        let is_finite = |index: &u32| {
            let position = &self.vertices[*index as usize * self.processor.words..][..4];
            position.iter().all(|word| f32::from_bits(*word).is_finite())
        };
        let listed = self.indices.split_off(start);
        self.indices
            .extend(listed.chunks_exact(corners).filter(|it| it.iter().all(is_finite)).flatten());
    }
}

/// Appends each primitive's vertex numbers, wound as D3D9 winds it, from the one that colours it.
fn list_corners(geometry: &Geometry<'_>, primitives: Range<u32>, out: &mut Vec<u32>) {
    let (start, corners) = (out.len(), u32::from(corners(geometry.kind)));
    match geometry.kind {
        PrimitiveType::LineStrip => primitives.for_each(|n| out.extend([n, n + 1])),
        PrimitiveType::TriangleStrip => {
            primitives.for_each(|n| out.extend([n, n + 1 + n % 2, n + 2 - n % 2]))
        }
        PrimitiveType::TriangleFan => primitives.for_each(|n| out.extend([n + 1, n + 2, 0])),
        _ => out.extend(primitives.start * corners..primitives.end * corners),
    }
    let listed = out[start..].iter_mut();
    match geometry.indices {
        Indices::None => {}
        Indices::Short(indices) => listed.for_each(|it| *it = indices[*it as usize].into()),
        Indices::Long(indices) => listed.for_each(|it| *it = indices[*it as usize]),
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
    geometry: &Geometry<'_>,
    words: u8,
    listed: &mut [u32],
    first: u32,
    picked: &mut Vec<u32>,
) {
    // The x and y, and the place, of each corner of the triangle before.
    let mut previous = [(u64::MAX, first); 3];
    for triangle in listed.as_chunks_mut::<3>().0 {
        let mut seen = previous;
        for (index, seen) in triangle.iter_mut().zip(&mut seen) {
            let vertex = geometry.vertex(*index);
            let xy = u64::from(vertex.word(0)) | u64::from(vertex.word(1)) << 32;
            let is_repeat = |place: &u32| {
                let earlier =
                    picked.get((place - first) as usize).map(|index| geometry.vertex(*index));
                earlier.is_some_and(|earlier| {
                    (0..words).all(|word| earlier.word(word) == vertex.word(word))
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
