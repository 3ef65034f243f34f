//! Adds a draw from the bound buffers.

use super::from_memory::pieces;
use crate::d3d9::IndexFormat;
use crate::device::error::Error;
use crate::device::frame::batch::{Indices, Run, Vertices, push_run};
use crate::device::frame::flow::{Current, Frame, Known, Rooms};
use crate::device::vertex::{Baked, Buffered, Geometry, Survey, list_corners};

/// The stride of the bound vertex buffer, if wgpu can draw `geometry` from it as it is.
pub(super) fn direct_stride(
    rooms: &Rooms<'_>,
    current: &Current,
    geometry: &Geometry<'_>,
    survey: &Survey,
) -> Option<u32> {
    let (stream, packer) = (rooms.bound.inputs.stream.as_ref()?, &current.setup.packer);
    let is_plain = survey.is_clean && geometry.kind.is_list() && !packer.squares && !packer.turns;
    let limit = rooms.gpu.limits.max_vertex_buffer_array_stride.min(2048);
    (is_plain && stream.offset.is_multiple_of(4) && stream.stride <= limit).then_some(stream.stride)
}

impl Frame {
    /// A list is read where it is. Anything else is made into one: once, if wgpu blends it, and at
    /// each draw if it has to be layered. What lies wholly outside the view is not drawn.
    pub(super) fn add_from_buffers(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        (geometry, start): (&Geometry<'_>, (i64, Option<u32>)),
        survey: &Survey,
    ) -> Result<Known, Error> {
        let stream = rooms.bound.inputs.stream.clone().ok_or(Error::NoVertexBuffer)?;
        let (offset, stride) = (stream.offset, stream.stride);
        let direct = direct_stride(rooms, current, geometry, survey);
        let is_direct = direct.is_some();
        let vertices = Vertices::Buffer(stream.buffer.0.clone(), offset, stride);
        let note_vertices = |frame: &mut Self| {
            let byte = |vertex: i64| u64::from(offset) + vertex as u64 * u64::from(stride);
            frame.batch.note_read(&stream.buffer.0, byte(survey.span.start)..byte(survey.span.end));
        };
        let mut known = self.join(rooms, current, direct)?;
        if known.reads_copy {
            for piece in pieces(geometry.primitives) {
                if piece.start > 0 {
                    known = self.join(rooms, current, direct)?;
                }
                let input = match is_direct {
                    true => self.input(rooms, current, vertices.clone(), Indices::Listed)?,
                    false => self.stream_input(rooms, current)?,
                };
                let draw = Buffered::new(rooms.bound, geometry, start, &current.fvf)?;
                if is_direct {
                    let listed = self.batch.indices.len();
                    list_corners(&draw.primitives(), piece, &mut self.batch.indices);
                    self.batch.add_listed(known.state, input, listed);
                    note_vertices(self);
                } else {
                    self.pack(
                        current,
                        [known.state, input],
                        (&draw.primitives(), piece),
                        !survey.is_clean,
                    );
                }
            }
            return Ok(known);
        }
        let pixels = match survey.is_clean {
            true => current.setup.locator.pixels_within(survey.bounds),
            false => current.setup.area,
        };
        let is_seen = !pixels.intersection(current.setup.area).is_empty();
        let add = |frame: &mut Self,
                   rooms: &mut Rooms<'_>,
                   current: &mut Current,
                   (vertices, indices),
                   elements| {
            if is_seen {
                let input = frame.input(rooms, current, vertices, indices)?;
                let run = Run { state: known.state, input, elements, pixels };
                push_run(&mut frame.batch.runs, 0, run);
            }
            Ok::<_, Error>(())
        };
        let needed = geometry.kind.vertices_for(geometry.primitives) as u32;
        match (start, rooms.bound.inputs.indices.clone()) {
            _ if !is_direct => {
                let draw = Buffered::new(rooms.bound, geometry, start, &current.fvf)?;
                let pieces = rooms.surveys.bake(
                    rooms.gpu,
                    rooms.commands,
                    (&draw, current.kind.fvf),
                    &current.setup.packer,
                )?;
                drop(draw);
                for Baked { vertices, indices, elements } in pieces.iter().cloned() {
                    let sources = (
                        Vertices::Baked(vertices),
                        Indices::Buffer(indices, IndexFormat::Index32, 0),
                    );
                    add(self, rooms, current, sources, elements)?;
                }
                return Ok(known);
            }
            ((base, Some(first)), Some(buffer)) => {
                let byte = |index: u32| u64::from(index) * buffer.format().bytes() as u64;
                self.batch.note_read(&buffer.0, byte(first)..byte(first + needed));
                let indices = Indices::Buffer(buffer.0.raw.clone(), buffer.format(), base as i32);
                add(self, rooms, current, (vertices, indices), first..first + needed)?;
            }
            ((first, _), _) => add(
                self,
                rooms,
                current,
                (vertices, Indices::None),
                first as u32..first as u32 + needed,
            )?,
        }
        note_vertices(self);
        Ok(known)
    }
}
