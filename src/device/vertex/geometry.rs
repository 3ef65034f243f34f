//! The arguments of a draw.

use super::types::FvfVertex;
use crate::d3d9::PrimitiveType;

#[derive(Clone, Copy, Debug)]
pub(crate) enum IndexSlice<'a> {
    None,
    Short(&'a [u16]),
    Long(&'a [u32]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum VertexSource<'a> {
    Memory(&'a [u8]),
    /// The bound vertex buffer from this vertex on, or through the bound indices from this one on.
    Buffers {
        base_vertex: i64,
        start_index: Option<u32>,
    },
}

/// The arguments of one of D3D9's four draw calls.
#[derive(Clone, Copy, Debug)]
pub struct Geometry<'a> {
    pub(crate) kind: PrimitiveType,
    pub(crate) primitives: u32,
    pub(crate) source: VertexSource<'a>,
    /// These two are for vertices in memory.
    pub(crate) stride: usize,
    pub(crate) indices: IndexSlice<'a>,
    pub(crate) fvf: Option<u32>,
}

impl<'a> Geometry<'a> {
    /// This many `primitives` from `vertices`, each of which is a `V` laid out as the FVF or the
    /// declaration says.
    #[doc(alias = "DrawPrimitiveUP")]
    pub fn new<V: bytemuck::NoUninit>(
        kind: PrimitiveType,
        primitives: u32,
        vertices: &'a [V],
    ) -> Self {
        let source = VertexSource::Memory(bytemuck::try_cast_slice(vertices).unwrap_or_default());
        // Anything smaller than a position is a piece of a vertex, and needs `with_stride`.
        Self {
            stride: if size_of::<V>() < 12 { 0 } else { size_of::<V>() },
            ..Self::from_source(kind, primitives, source)
        }
    }

    /// As many primitives as `vertices` make in the order given, with the FVF of their type.
    pub fn of<V: FvfVertex>(kind: PrimitiveType, vertices: &'a [V]) -> Self {
        let (count, corners) =
            (u32::try_from(vertices.len()).unwrap_or(u32::MAX), u32::from(kind.corners()));
        let primitives =
            if kind.is_list() { count / corners } else { count.saturating_sub(corners - 1) };
        Self::new(kind, primitives, vertices).with_fvf(V::FVF)
    }

    /// This many `primitives` from the bound vertex buffer.
    #[doc(alias = "DrawPrimitive")]
    pub const fn buffered(kind: PrimitiveType, start_vertex: u32, primitives: u32) -> Self {
        Self::from_source(
            kind,
            primitives,
            VertexSource::Buffers { base_vertex: start_vertex as i64, start_index: None },
        )
    }

    /// This many `primitives` from the bound index buffer, with `base_vertex` added to each index.
    /// D3D9's `MinIndex` and `NumVertices` are hints, and are not needed.
    #[doc(alias = "DrawIndexedPrimitive")]
    pub const fn buffered_indexed(
        kind: PrimitiveType,
        base_vertex: i32,
        start_index: u32,
        primitives: u32,
    ) -> Self {
        let source = VertexSource::Buffers {
            base_vertex: base_vertex as i64,
            start_index: Some(start_index),
        };
        Self::from_source(kind, primitives, source)
    }

    /// As in D3D9, indices into no vertices at all draw nothing.
    pub(crate) const fn draws_nothing(&self) -> bool {
        let has_no_vertices = matches!(self.source, VertexSource::Memory([]))
            && !matches!(self.indices, IndexSlice::None);
        self.primitives == 0 || has_no_vertices
    }

    const fn from_source(kind: PrimitiveType, primitives: u32, source: VertexSource<'a>) -> Self {
        Self { kind, primitives, source, stride: 0, indices: IndexSlice::None, fvf: None }
    }

    /// The same with this many bytes from one vertex to the next, for vertices given as bytes.
    #[must_use]
    pub const fn with_stride(self, stride: usize) -> Self {
        Self { stride, ..self }
    }

    /// The same with `D3DFMT_INDEX16` indices, for vertices in memory.
    #[must_use]
    pub const fn with_indices(self, indices: &'a [u16]) -> Self {
        Self { indices: IndexSlice::Short(indices), ..self }
    }

    /// The same with `D3DFMT_INDEX32` indices, for vertices in memory.
    #[must_use]
    pub const fn with_indices32(self, indices: &'a [u32]) -> Self {
        Self { indices: IndexSlice::Long(indices), ..self }
    }

    /// The same with its own FVF, in place of the device's FVF or declaration, which stays as it is.
    #[must_use]
    pub const fn with_fvf(self, fvf: u32) -> Self {
        Self { fvf: Some(fvf), ..self }
    }
}
