//! A draw's vertices and indices once they are checked, wherever they are.

use std::ops::Range;

use glam::Vec4;

use super::column::VertexData;
use super::geometry::{Geometry, IndexSlice};
use crate::d3d9::{PrimitiveType, VertexLayout};
use crate::device::error::Error;

#[derive(Clone, Copy)]
pub(crate) struct Primitives<'a> {
    pub kind: PrimitiveType,
    pub count: u32,
    pub vertices: VertexData<'a>,
    /// How many vertices there are.
    pub available: u32,
    /// Just those that are drawn.
    pub(super) indices: IndexSlice<'a>,
    /// What is added to each index, or with none, the first vertex.
    pub base: i64,
}

/// How many bytes of a stream's last vertex have to be there. It needs no padding, and under a
/// stride that is shorter than the vertex, it needs no more than the others have to themselves.
pub(super) fn last_vertex_bytes(layout: &VertexLayout, slot: usize, stride: u64) -> u64 {
    let least = if usize::from(layout.position.slot) == slot { layout.position.end() } else { 4 };
    u64::from(layout.streams[slot].vertex_size).min(stride.max(least.into()))
}

/// How many vertices `bytes` hold. With a stride of 0, one serves for all.
pub(super) fn vertex_count(bytes: u64, stride: u64, last_vertex_bytes: u64) -> u32 {
    let count =
        |rest: u64| rest.checked_div(stride).map_or(u64::MAX, |before_last| before_last + 1);
    bytes.checked_sub(last_vertex_bytes).map_or(0, count).try_into().unwrap_or(u32::MAX)
}

impl<'a> Primitives<'a> {
    /// Checks that every primitive has its vertices.
    #[inline]
    pub fn in_memory(
        geometry: &Geometry<'a>,
        bytes: &'a [u8],
        layout: &VertexLayout,
    ) -> Result<Self, Error> {
        let Geometry { kind, primitives: count, stride, .. } = *geometry;
        if layout.streams.iter().any(|stream| stream.number != 0) {
            return Err(Error::WrongUse(
                "vertices in memory are stream 0, and the declaration reads another",
            ));
        }
        if stride == 0 {
            return Err(Error::BadStride {
                stride,
                needed: layout.streams[0].vertex_size as usize,
            });
        }
        let available = vertex_count(
            bytes.len() as u64,
            stride as u64,
            last_vertex_bytes(layout, 0, stride as u64),
        );
        let needed = kind.vertices_for(count);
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
        let primitives = Self {
            kind,
            count,
            vertices: VertexData::Memory { bytes, stride },
            available,
            indices,
            base: 0,
        };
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
            let (low, high) =
                indices.iter().fold((indices[0], indices[0]), |(low, high), index| {
                    (low.min(*index), high.max(*index))
                });
            (low.into(), high.into())
        }
        let (low, high) = match self.indices {
            IndexSlice::None => (0, self.kind.vertices_for(self.count) as i64 - 1),
            IndexSlice::Short(indices) => extremes(indices),
            IndexSlice::Long(indices) => extremes(indices),
        };
        self.base + low..self.base + high + 1
    }

    /// Calls `visit` with the position of each vertex that is there and is drawn, and perhaps of
    /// some between. The rhw is 1 unless they are pretransformed.
    #[inline]
    pub(super) fn for_each_position(
        &self,
        layout: &VertexLayout,
        span: Range<i64>,
        mut visit: impl FnMut(Vec4),
    ) {
        let (there, positions) = (
            span.start.max(0)..span.end.min(self.available.into()),
            self.vertices.column(layout.position),
        );
        let is_sparse = there.end - there.start > self.kind.vertices_for(self.count) as i64;
        let mut visit = |vertex: u32| {
            visit(match layout.pretransformed {
                true => positions.read(vertex),
                false => positions.read_point(vertex),
            });
        };
        let mut visit_index = |index: u32| {
            let vertex = self.base + i64::from(index);
            if there.contains(&vertex) {
                visit(vertex as u32);
            }
        };
        match self.indices {
            IndexSlice::Short(all) if is_sparse => {
                all.iter().for_each(|index| visit_index((*index).into()))
            }
            IndexSlice::Long(all) if is_sparse => all.iter().copied().for_each(visit_index),
            _ => there.for_each(|vertex| visit(vertex as u32)),
        }
    }

    /// Whether every pretransformed vertex has an rhw of 1.
    #[inline]
    pub fn has_unit_rhw(&self, layout: &VertexLayout) -> bool {
        let mut all = true;
        self.for_each_position(layout, self.span(), |position| all &= position.w == 1.0);
        all
    }
}
