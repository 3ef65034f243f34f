//! A draw from the bound buffers, once its ranges are checked.

use std::ops::Range;

use super::column::{VertexData, lock};
use super::geometry::{Geometry, IndexSlice};
use super::primitives::{Primitives, last_vertex_bytes, vertex_count};
use crate::d3d9::{IndexFormat, PrimitiveType, VertexLayout};
use crate::device::bound::{BoundState, Stream};
use crate::device::error::Error;
use crate::device::resource::IndexBuffer;

pub(crate) struct BufferDraw {
    /// By slot.
    pub streams: Vec<Stream>,
    pub base_vertex: i64,
    /// With the indices that are drawn.
    pub indices: Option<(IndexBuffer, Range<u32>)>,
    pub kind: PrimitiveType,
    pub count: u32,
    /// How many vertices all the streams have.
    pub(super) available: u32,
}

impl BufferDraw {
    #[inline]
    pub fn new(
        bound: &BoundState,
        geometry: &Geometry<'_>,
        base_vertex: i64,
        start_index: Option<u32>,
        layout: &VertexLayout,
    ) -> Result<Self, Error> {
        if geometry.stride != 0 || !matches!(geometry.indices, IndexSlice::None) {
            return Err(Error::WrongUse(
                "a draw from buffers has the stride of its stream, and the bound indices",
            ));
        }
        let needed = geometry.kind.vertices_for(geometry.primitives);
        let last = if start_index.is_some() { 0 } else { base_vertex as u64 + needed - 1 };
        let (mut streams, mut available) = (Vec::with_capacity(layout.streams.len()), u32::MAX);
        for (slot, read) in layout.streams.iter().enumerate() {
            let stream = match (&bound.inputs.streams[usize::from(read.number)], read.number) {
                (Some(stream), _) => stream,
                (None, 0) => return Err(Error::NoVertexBuffer),
                (None, number) => return Err(Error::UnboundStream(number.into())),
            };
            let (offset, stride) = (u64::from(stream.offset), u64::from(stream.stride));
            let last_bytes = last_vertex_bytes(layout, slot, stride);
            stream.buffer.0.check_end(
                "draw",
                last.saturating_mul(stride).saturating_add(offset + last_bytes),
            )?;
            available =
                available.min(vertex_count(stream.buffer.size() - offset, stride, last_bytes));
            streams.push(stream.clone());
        }
        let indices = start_index.map(|start| {
            let buffer = bound.inputs.indices.as_ref().ok_or(Error::NoIndexBuffer)?;
            buffer
                .0
                .check_end("draw", (u64::from(start) + needed) * buffer.format().bytes() as u64)?;
            Ok::<_, Error>((buffer.clone(), start..start + needed as u32))
        });
        Ok(Self {
            streams,
            base_vertex,
            indices: indices.transpose()?,
            kind: geometry.kind,
            count: geometry.primitives,
            available,
        })
    }

    /// Lets `read` see the CPU's copy of the vertices and indices.
    pub fn with_primitives<T>(&self, read: impl FnOnce(&Primitives<'_>) -> T) -> T {
        let (streams, contents) =
            (lock(&self.streams), self.indices.as_ref().map(|(buffer, _)| buffer.0.contents()));
        let indices = self.indices.as_ref().zip(contents.as_ref());
        let indices = indices.map_or(IndexSlice::None, |((buffer, drawn), contents)| {
            let drawn = drawn.start as usize..drawn.end as usize;
            match buffer.format() {
                IndexFormat::Index16 => {
                    IndexSlice::Short(&bytemuck::cast_slice(contents.words())[drawn])
                }
                IndexFormat::Index32 => IndexSlice::Long(&contents.words()[drawn]),
            }
        });
        let Self { kind, count, available, base_vertex: base, .. } = *self;
        read(&Primitives {
            kind,
            count,
            vertices: VertexData::Streams(&streams),
            available,
            indices,
            base,
        })
    }
}
