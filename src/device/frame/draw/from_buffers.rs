//! Adds a draw from the bound buffers.

use super::from_memory::pieces;
use crate::d3d9::IndexFormat;
use crate::device::error::Error;
use crate::device::frame::batch::{DrawRun, IndexSource, VertexBinding, push_run};
use crate::device::frame::lifecycle::{CachedDrawState, CachedSetup, Frame, FrameContext};
use crate::device::vertex::{BufferDraw, ConvertedList, Geometry, VertexRangeInfo, list_corners};

/// The stride of the bound vertex buffer, if wgpu can draw `geometry` from it as it is.
pub(super) fn direct_stride(
    context: &FrameContext<'_>,
    current: &CachedSetup,
    geometry: &Geometry<'_>,
    range_info: &VertexRangeInfo,
) -> Option<u32> {
    let (stream, packer) = (context.bound.inputs.stream.as_ref()?, &current.setup.packer);
    let is_plain =
        range_info.is_clean && geometry.kind.is_list() && !packer.squares && !packer.turns;
    let limit = context.gpu.limits.max_vertex_buffer_array_stride.min(2048);
    (is_plain && stream.offset.is_multiple_of(4) && stream.stride <= limit).then_some(stream.stride)
}

impl Frame {
    /// A list is read where it is. Anything else is made into one: once, if wgpu blends it, and at
    /// each draw if it has to be layered. What lies wholly outside the view is not drawn.
    pub(super) fn add_from_buffers(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        (geometry, start): (&Geometry<'_>, (i64, Option<u32>)),
        range_info: &VertexRangeInfo,
    ) -> Result<CachedDrawState, Error> {
        let stream = context.bound.inputs.stream.clone().ok_or(Error::NoVertexBuffer)?;
        let (offset, stride) = (stream.offset, stream.stride);
        let direct = direct_stride(context, current, geometry, range_info);
        let is_direct = direct.is_some();
        let vertices = VertexBinding::Buffer(stream.buffer.0.clone(), offset, stride);
        let note_vertices = |frame: &mut Self| {
            let byte = |vertex: i64| u64::from(offset) + vertex as u64 * u64::from(stride);
            frame.batch.note_read(
                &stream.buffer.0,
                byte(range_info.span.start)..byte(range_info.span.end),
            );
        };
        let mut cached = self.join(context, current, direct)?;
        if cached.reads_copy {
            for piece in pieces(geometry.primitives) {
                if piece.start > 0 {
                    cached = self.join(context, current, direct)?;
                }
                let input = match is_direct {
                    true => self.input(context, current, vertices.clone(), IndexSource::Listed)?,
                    false => self.stream_input(context, current)?,
                };
                let draw = BufferDraw::new(context.bound, geometry, start, &current.fvf)?;
                if is_direct {
                    let listed = self.batch.indices.len();
                    list_corners(&draw.primitives(), piece, &mut self.batch.indices);
                    self.batch.add_listed(cached.state, input, listed);
                    note_vertices(self);
                } else {
                    self.pack(
                        current,
                        [cached.state, input],
                        (&draw.primitives(), piece),
                        !range_info.is_clean,
                    );
                }
            }
            return Ok(cached);
        }
        let pixels = match range_info.is_clean {
            true => current.setup.projector.pixels_within(range_info.bounds),
            false => current.setup.area,
        };
        let is_seen = !pixels.intersection(current.setup.area).is_empty();
        let add = |frame: &mut Self,
                   context: &mut FrameContext<'_>,
                   current: &mut CachedSetup,
                   (vertices, indices),
                   elements| {
            if is_seen {
                let input = frame.input(context, current, vertices, indices)?;
                let run = DrawRun { state: cached.state, input, elements, pixels };
                push_run(&mut frame.batch.runs, 0, run);
            }
            Ok::<_, Error>(())
        };
        let needed = geometry.kind.vertices_for(geometry.primitives) as u32;
        match (start, context.bound.inputs.indices.clone()) {
            _ if !is_direct => {
                let draw = BufferDraw::new(context.bound, geometry, start, &current.fvf)?;
                let pieces = context.vertex_ranges.converted_lists(
                    context.gpu,
                    context.commands,
                    (&draw, current.kind.fvf),
                    &current.setup.packer,
                )?;
                drop(draw);
                for ConvertedList { vertices, indices, elements } in pieces.iter().cloned() {
                    let sources = (
                        VertexBinding::ConvertedList(vertices),
                        IndexSource::Buffer(indices, IndexFormat::Index32, 0),
                    );
                    add(self, context, current, sources, elements)?;
                }
                return Ok(cached);
            }
            ((base, Some(first)), Some(buffer)) => {
                let byte = |index: u32| u64::from(index) * buffer.format().bytes() as u64;
                self.batch.note_read(&buffer.0, byte(first)..byte(first + needed));
                let indices =
                    IndexSource::Buffer(buffer.0.raw.clone(), buffer.format(), base as i32);
                add(self, context, current, (vertices, indices), first..first + needed)?;
            }
            ((first, _), _) => add(
                self,
                context,
                current,
                (vertices, IndexSource::None),
                first as u32..first as u32 + needed,
            )?,
        }
        note_vertices(self);
        Ok(cached)
    }
}
