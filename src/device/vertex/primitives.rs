//! A draw's vertices and indices once they are checked, wherever they are.

use std::ops::Range;
use std::sync::MutexGuard;

use super::geometry::{Geometry, IndexSlice};
use crate::d3d9::{Fvf, IndexFormat, PrimitiveType};
use crate::device::bound::{BoundState, Stream};
use crate::device::error::Error;
use crate::device::limits::MAX_PRIMITIVES;
use crate::device::resource::{IndexBuffer, ShadowCopy};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitives<'a> {
    pub kind: PrimitiveType,
    pub count: u32,
    vertices: &'a [u8],
    stride: usize,
    /// How many vertices there are.
    pub available: u32,
    /// Just those that are drawn.
    pub(super) indices: IndexSlice<'a>,
    /// What is added to each index, or with none, the first vertex.
    pub base: i64,
}

/// How many vertices `bytes` hold. The last needs no padding after it.
fn check_layout(
    geometry: &Geometry<'_>,
    fvf: &Fvf,
    stride: usize,
    bytes: usize,
) -> Result<u32, Error> {
    let size = 4 * usize::from(fvf.words);
    if geometry.primitives > MAX_PRIMITIVES {
        return Err(Error::TooManyPrimitives(geometry.primitives));
    }
    if stride < size || !stride.is_multiple_of(4) {
        return Err(Error::BadStride { stride, needed: size });
    }
    Ok(bytes.checked_sub(size).map_or(0, |rest| rest / stride + 1).try_into().unwrap_or(u32::MAX))
}

impl<'a> Primitives<'a> {
    /// Checks that every primitive has its vertices.
    #[inline]
    pub fn in_memory(
        geometry: &Geometry<'a>,
        vertices: &'a [u8],
        fvf: &Fvf,
    ) -> Result<Self, Error> {
        let Geometry { kind, primitives: count, stride, .. } = *geometry;
        let (available, needed) =
            (check_layout(geometry, fvf, stride, vertices.len())?, kind.vertices_for(count));
        let (what, given) = match geometry.indices {
            IndexSlice::None => ("vertices", available.into()),
            IndexSlice::Short(indices) => ("indices", indices.len() as u64),
            IndexSlice::Long(indices) => ("indices", indices.len() as u64),
        };
        if given < needed {
            return Err(Error::TooFewVertices { what, needed, given });
        }
        let indices = match geometry.indices {
            IndexSlice::None => IndexSlice::None,
            IndexSlice::Short(indices) => IndexSlice::Short(&indices[..needed as usize]),
            IndexSlice::Long(indices) => IndexSlice::Long(&indices[..needed as usize]),
        };
        let primitives = Self { kind, count, vertices, stride, available, indices, base: 0 };
        match primitives.span().end - 1 {
            index if index < available.into() => Ok(primitives),
            index => {
                Err(Error::IndexOutOfRange { index: index as u32, vertices: available.into() })
            }
        }
    }

    /// From the lowest vertex that is named to the highest, whether they are there or not.
    #[inline]
    pub fn span(&self) -> Range<i64> {
        fn extremes<I: Copy + Ord + Into<i64>>(indices: &[I]) -> (i64, i64) {
            let (low, high) = indices
                .iter()
                .fold((indices[0], indices[0]), |(low, high), it| (low.min(*it), high.max(*it)));
            (low.into(), high.into())
        }
        let (low, high) = match self.indices {
            IndexSlice::None => (0, self.kind.vertices_for(self.count) as i64 - 1),
            IndexSlice::Short(indices) => extremes(indices),
            IndexSlice::Long(indices) => extremes(indices),
        };
        self.base + low..self.base + high + 1
    }

    /// Calls `visit` with each vertex that is there and is drawn, and perhaps with some between.
    #[inline]
    pub(super) fn for_each_vertex(&self, span: Range<i64>, mut visit: impl FnMut(VertexWords<'a>)) {
        let there = span.start.max(0)..span.end.min(self.available.into());
        let is_sparse = there.end - there.start > self.kind.vertices_for(self.count) as i64;
        let mut visit = |index: i64| {
            if there.contains(&index) {
                visit(self.vertex(index as u32));
            }
        };
        match self.indices {
            IndexSlice::Short(all) if is_sparse => {
                all.iter().for_each(|it| visit(self.base + i64::from(*it)))
            }
            IndexSlice::Long(all) if is_sparse => {
                all.iter().for_each(|it| visit(self.base + i64::from(*it)))
            }
            _ => there.clone().for_each(visit),
        }
    }

    /// Whether every pretransformed vertex has an rhw of 1.
    #[inline]
    pub fn has_unit_rhw(&self) -> bool {
        let mut all = true;
        self.for_each_vertex(self.span(), |vertex| all &= vertex.float(3) == 1.0);
        all
    }

    #[inline]
    pub(super) fn vertex(&self, index: u32) -> VertexWords<'a> {
        VertexWords(self.vertices[index as usize * self.stride..].as_chunks().0)
    }
}

/// A draw from the bound buffers, whose ranges are checked.
pub(crate) struct BufferDraw<'a> {
    pub stream: &'a Stream,
    pub base_vertex: i64,
    /// With the indices that are drawn.
    pub indices: Option<(&'a IndexBuffer, Range<u32>)>,
    pub(super) kind: PrimitiveType,
    pub(super) count: u32,
    pub(super) pretransformed: bool,
    available: u32,
    pub(super) contents: (MutexGuard<'a, ShadowCopy>, Option<MutexGuard<'a, ShadowCopy>>),
}

impl<'a> BufferDraw<'a> {
    #[inline]
    pub fn new(
        bound: &'a BoundState,
        geometry: &Geometry<'_>,
        (base_vertex, start_index): (i64, Option<u32>),
        fvf: &Fvf,
    ) -> Result<Self, Error> {
        if geometry.stride != 0 || !matches!(geometry.indices, IndexSlice::None) {
            return Err(Error::WrongUse(
                "a draw from buffers has the stride of its stream, and the bound indices",
            ));
        }
        let stream = bound.inputs.stream.as_ref().ok_or(Error::NoVertexBuffer)?;
        let (buffer, offset, stride) =
            (&stream.buffer, u64::from(stream.offset), u64::from(stream.stride));
        let available = check_layout(
            geometry,
            fvf,
            stride as usize,
            buffer.size().saturating_sub(offset) as usize,
        )?;
        let needed = geometry.kind.vertices_for(geometry.primitives);
        let last = if start_index.is_some() { 0 } else { base_vertex as u64 + needed - 1 };
        buffer.0.check_end(
            "draw",
            last.saturating_mul(stride).saturating_add(offset + 4 * u64::from(fvf.words)),
        )?;
        let indices = start_index.map(|start| {
            let buffer = bound.inputs.indices.as_ref().ok_or(Error::NoIndexBuffer)?;
            buffer
                .0
                .check_end("draw", (u64::from(start) + needed) * buffer.format().bytes() as u64)?;
            Ok::<_, Error>((buffer, start..start + needed as u32))
        });
        let indices = indices.transpose()?;
        let contents =
            (buffer.0.contents(), indices.as_ref().map(|(buffer, _)| buffer.0.contents()));
        Ok(Self {
            stream,
            base_vertex,
            indices,
            kind: geometry.kind,
            count: geometry.primitives,
            pretransformed: fvf.pretransformed,
            available,
            contents,
        })
    }

    pub fn primitives(&self) -> Primitives<'_> {
        let indices = self.indices.as_ref().zip(self.contents.1.as_ref());
        let indices = indices.map_or(IndexSlice::None, |((buffer, drawn), contents)| {
            let drawn = drawn.start as usize..drawn.end as usize;
            match buffer.format() {
                IndexFormat::Index16 => {
                    IndexSlice::Short(&bytemuck::cast_slice(contents.words())[drawn])
                }
                IndexFormat::Index32 => IndexSlice::Long(&contents.words()[drawn]),
            }
        });
        Primitives {
            kind: self.kind,
            count: self.count,
            vertices: &self.contents.0.bytes()[self.stream.offset as usize..],
            stride: self.stream.stride as usize,
            available: self.available,
            indices,
            base: self.base_vertex,
        }
    }
}

/// Bytes from the start of a vertex on. They need not be aligned.
#[derive(Clone, Copy)]
pub(super) struct VertexWords<'a>(pub &'a [[u8; 4]]);

impl VertexWords<'_> {
    #[inline]
    pub fn word(self, index: u8) -> u32 {
        u32::from_ne_bytes(self.0[usize::from(index)])
    }

    #[inline]
    pub fn float(self, index: u8) -> f32 {
        f32::from_bits(self.word(index))
    }

    /// With an rhw of 1, unless it is pretransformed.
    #[inline]
    pub fn position(self, pretransformed: bool) -> glam::Vec4 {
        let [x, y, z] = [0, 1, 2].map(|index| self.float(index));
        glam::Vec4::new(x, y, z, if pretransformed { self.float(3) } else { 1.0 })
    }
}
