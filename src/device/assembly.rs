//! Turns every primitive type into an indexed list, so that draws can be merged and reordered.

use std::ops::Range;

use super::geometry::{Geometry, Indices, corners};
use super::vertices::VertexProcessor;
use crate::d3d9::PrimitiveType;

/// Where processed vertices, and the indices into them, are appended.
pub(super) struct Assembly<'a> {
    pub processor: &'a VertexProcessor,
    pub vertices: &'a mut Vec<u32>,
    pub indices: &'a mut Vec<u32>,
}

impl Assembly<'_> {
    /// Appends some primitives of `geometry`, which has been checked.
    pub fn append(&mut self, geometry: &Geometry<'_>, primitives: Range<u32>) {
        let (start, corners) = (self.indices.len(), usize::from(corners(geometry.kind)));
        list_corners(geometry, primitives, self.indices);
        let listed = &self.indices[start..];
        let span =
            listed.iter().fold((u32::MAX, 0), |(low, high), it| (low.min(*it), high.max(*it)));
        let is_sparse = (span.1 - span.0) as usize >= listed.len();
        let is_plain_list = matches!(geometry.indices, Indices::None)
            && geometry.kind == PrimitiveType::TriangleList;
        let all_finite = if self.processor.flat || is_sparse {
            self.process_each_corner(geometry, start, corners)
        } else if is_plain_list {
            self.process_without_repeats(geometry, start)
        } else {
            self.process_span(geometry, start, span.0..span.1 + 1)
        };
        if !all_finite {
            self.drop_non_finite(start, corners);
        }
    }

    /// Makes room for `count` vertices, and gives the index of the first.
    fn grow(&mut self, count: usize) -> usize {
        let first = self.vertices.len() / self.processor.words;
        self.vertices.resize((first + count) * self.processor.words, 0);
        first
    }

    fn process_span(&mut self, geometry: &Geometry<'_>, start: usize, span: Range<u32>) -> bool {
        let (first, words) = (self.grow(span.len()), self.processor.words);
        let shift = (first as u32).wrapping_sub(span.start);
        self.indices[start..].iter_mut().for_each(|index| *index = index.wrapping_add(shift));
        let mut all_finite = true;
        for (index, out) in span.zip(self.vertices[first * words..].chunks_exact_mut(words)) {
            let vertex = geometry.vertex(index);
            all_finite &= self.processor.process(vertex, vertex, out);
        }
        all_finite
    }

    /// Under flat shading a primitive has the colours of its first corner.
    fn process_each_corner(
        &mut self,
        geometry: &Geometry<'_>,
        start: usize,
        corners: usize,
    ) -> bool {
        let (mut next, words) = (self.grow(self.indices.len() - start), self.processor.words);
        let mut all_finite = true;
        for primitive in self.indices[start..].chunks_exact_mut(corners) {
            let first = geometry.vertex(primitive[0]);
            for index in primitive {
                let vertex = geometry.vertex(std::mem::replace(index, next as u32));
                let colored = if self.processor.flat { first } else { vertex };
                all_finite &=
                    self.processor.process(vertex, colored, &mut self.vertices[next * words..]);
                next += 1;
            }
        }
        all_finite
    }

    /// A quad in a triangle list repeats two vertices of its first triangle in its second.
    fn process_without_repeats(&mut self, geometry: &Geometry<'_>, start: usize) -> bool {
        let (mut next, words) = (self.grow(self.indices.len() - start), self.processor.words);
        let size = 4 * usize::from(self.processor.layout.words);
        let (mut previous, mut all_finite) = ([(0, &[][..], 0); 3], true);
        for triangle in self.indices[start..].as_chunks_mut::<3>().0 {
            previous = triangle.each_mut().map(|index| {
                let vertex = &geometry.vertex(*index)[..size];
                let place = u64::from_ne_bytes(vertex.first_chunk().copied().unwrap_or_default());
                *index = match previous.iter().find(|it| it.0 == place && it.1 == vertex) {
                    Some(repeated) => repeated.2,
                    None => {
                        all_finite &= self.processor.process(
                            vertex,
                            vertex,
                            &mut self.vertices[next * words..],
                        );
                        next += 1;
                        next as u32 - 1
                    }
                };
                (place, vertex, *index)
            });
        }
        self.vertices.truncate(next * words);
        all_finite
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
