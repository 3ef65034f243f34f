//! Adds draws to the batch, doing again only the work that a state change calls for.

use std::ops::Range;

use foldhash::HashMap;

use super::batch::{Indices, Input, Run, Vertices, push_run};
use super::flow::{Current, Frame, Known, Rooms};
use crate::d3d9::{Fvf, IndexFormat};
use crate::device::error::Error;
use crate::device::setup::{DrawKind, Purpose, is_affine};
use crate::device::vertex::*;
use crate::pipeline::Variation;
use crate::state::Changes;

/// A larger draw is added in pieces of this many primitives, which bounds the batch.
const PIECE: u32 = 1 << 17;
/// This many native primitives are submitted before a draw that needs layers, so that the GPU
/// draws them while the CPU sorts.
const HEAD_START: u64 = 1 << 15;
/// A software rasteriser bins a whole pass before it draws. Past this many primitives, a new pass
/// costs it less than the memory for the bins.
const SOFTWARE_PASS: u64 = 52_000;

/// A draw whose arguments have been checked.
enum Checked<'a> {
    Memory(Primitives<'a>),
    /// With the base vertex and the first index.
    Buffers((i64, Option<u32>), Survey),
}

fn pieces(count: u32) -> impl Iterator<Item = Range<u32>> {
    (0..count.div_ceil(PIECE)).map(move |piece| piece * PIECE..count.min((piece + 1) * PIECE))
}

/// The stride of the bound vertex buffer, if wgpu can draw `geometry` from it as it is.
fn direct_stride(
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
    pub fn draw(
        &mut self,
        rooms: &mut Rooms<'_>,
        geometry: &Geometry<'_>,
        variation: Variation,
    ) -> Result<(), Error> {
        if geometry.primitives == 0 {
            return Ok(());
        }
        let (mut current, checked) = self.check(rooms, geometry, variation)?;
        if !current.setup.area.is_empty() {
            self.take_snapshots(rooms, &current)?;
            let known = match checked {
                Checked::Memory(primitives) => {
                    self.add_from_memory(rooms, &mut current, &primitives)?
                }
                Checked::Buffers(start, survey) => {
                    self.add_from_buffers(rooms, &mut current, (geometry, start), &survey)?
                }
            };
            rooms.commands.stats.draws += 1;
            rooms.commands.stats.programmable_draws += u64::from(known.is_programmable);
            self.native_primitives += if known.reads_copy { 0 } else { geometry.primitives.into() };
        }
        self.current = Some(current);
        Ok(())
    }

    /// Fails as [`Frame::draw`] would, and draws nothing.
    pub(super) fn try_out(
        &mut self,
        rooms: &mut Rooms<'_>,
        geometry: &Geometry<'_>,
        variation: Variation,
    ) -> Result<(), Error> {
        let (current, checked) = self.check(rooms, geometry, variation)?;
        let stride = match &checked {
            Checked::Memory(_) => None,
            Checked::Buffers(_, survey) => direct_stride(rooms, &current, geometry, survey),
        };
        let output = rooms.builder.plan_output(&current.setup, &rooms.bound.states)?;
        let purpose = Purpose::Draw(current.kind, stride);
        rooms.builder.draw_state(rooms.gpu, rooms.bound, &current.setup, output, purpose).map(drop)
    }

    /// Checks the draw, and brings what is worked out for it up to date.
    #[inline]
    fn check<'a>(
        &mut self,
        rooms: &mut Rooms<'_>,
        geometry: &Geometry<'a>,
        variation: Variation,
    ) -> Result<(Box<Current>, Checked<'a>), Error> {
        let (changes, bound) = (rooms.bound.take_changes(), &*rooms.bound);
        let raw_fvf = geometry.fvf.unwrap_or(bound.states.fvf());
        // Whether a target of another size may be left out depends on its write mask.
        let is_valid = |known: &Current| {
            let masks_matter = || known.setup.attachments.targets != bound.targets;
            !(changes.contains(Changes::REST)
                || changes.contains(Changes::OUTPUT) && masks_matter())
        };
        let known = self.current.take().filter(|it| it.kind.fvf == raw_fvf && is_valid(it));
        let fvf = match &known {
            Some(known) => known.fvf,
            None if bound.targets[0].is_none() => return Err(Error::NoRenderTarget),
            None => Fvf::new(raw_fvf).map_err(|problem| Error::BadFvf(raw_fvf, problem))?,
        };
        let checked = match geometry.source {
            Source::Memory(vertices) => {
                Checked::Memory(Primitives::in_memory(geometry, vertices, &fvf)?)
            }
            Source::Buffers { base_vertex, start_index } => {
                let draw = Buffered::new(bound, geometry, (base_vertex, start_index), &fvf)?;
                Checked::Buffers((base_vertex, start_index), rooms.surveys.survey(&draw, raw_fvf))
            }
        };
        let affine = rooms.gpu.pays_for_perspective
            && match &checked {
                _ if !fvf.pretransformed => is_affine(&bound.states),
                Checked::Memory(primitives) => primitives.has_unit_rhw(),
                Checked::Buffers(_, survey) => survey.has_unit_rhw,
            };
        let kind = DrawKind { fvf: raw_fvf, affine, corners: geometry.kind.corners(), variation };
        let current = match known.filter(|known| known.kind == kind) {
            Some(mut known) => {
                if changes.intersects(Changes::VERTICES | Changes::LIGHTS) {
                    known.setup.follow(&bound.states, changes);
                    (known.uniforms, known.input) = (None, None);
                }
                known
            }
            None => Box::new(Current {
                kind,
                fvf,
                setup: rooms.builder.set_up(rooms.gpu, bound, kind, &fvf)?,
                uniforms: None,
                serial: self.batch.serial,
                states: HashMap::default(),
                input: None,
            }),
        };
        Ok((current, checked))
    }

    fn take_snapshots(&mut self, rooms: &mut Rooms<'_>, current: &Current) -> Result<(), Error> {
        for (target, snapshot) in &current.setup.snapshots {
            self.close(rooms)?;
            let copier = rooms.commands.blitter.copier(
                target.0.views.own(),
                snapshot.own(),
                target.raw().format(),
            )?;
            copier.record(rooms.commands.encoder(rooms.gpu)?, None);
        }
        Ok(())
    }

    #[inline]
    fn add_from_memory(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        primitives: &Primitives<'_>,
    ) -> Result<Known, Error> {
        let mut known = self.join(rooms, current, None)?;
        for piece in pieces(primitives.count) {
            if piece.start > 0 {
                known = self.join(rooms, current, None)?;
            }
            let input = self.stream_input(rooms, current)?;
            self.pack(current, [known.state, input], (primitives, piece), false);
        }
        Ok(known)
    }

    #[inline]
    fn pack(
        &mut self,
        current: &Current,
        [state, input]: [u32; 2],
        (primitives, piece): (&Primitives<'_>, Range<u32>),
        may_stray: bool,
    ) {
        let (batch, packer) = (&mut self.batch, &current.setup.packer);
        let (start, vertices) = (batch.indices.len(), &mut batch.streams[packer.words()]);
        Assembly { packer, vertices, indices: &mut batch.indices, picked: &mut batch.picked }
            .append(primitives, piece, may_stray);
        batch.add_listed(state, input, start);
    }

    /// A list is read where it is. Anything else is made into one: once, if wgpu blends it, and at
    /// each draw if it has to be layered.
    fn add_from_buffers(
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
        if rooms.gpu.is_software && self.batch.buffered >= SOFTWARE_PASS {
            self.close(rooms)?;
        }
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
        self.batch.buffered += u64::from(geometry.primitives);
        let pixels = match survey.is_clean {
            true => current.setup.locator.pixels_within(survey.bounds),
            false => current.setup.area,
        };
        let add = |frame: &mut Self,
                   rooms: &mut Rooms<'_>,
                   current: &mut Current,
                   (vertices, indices),
                   elements| {
            let input = frame.input(rooms, current, vertices, indices)?;
            push_run(&mut frame.batch.runs, 0, Run { state: known.state, input, elements, pixels });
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

    /// Makes the batch one that the draw can join, and gives the draw's state in it.
    #[inline]
    fn join(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        stride: Option<u32>,
    ) -> Result<Known, Error> {
        if self.batch.is_full(current.setup.packer.words()) {
            self.close(rooms)?;
        }
        let key = (rooms.bound.states.output_word(), stride);
        if let Some(known) =
            current.states.get(&key).filter(|_| current.serial == self.batch.serial)
        {
            rooms.builder.pipelines.count_hit();
            return Ok(*known);
        }
        let output = rooms.builder.plan_output(&current.setup, &rooms.bound.states)?;
        if output.reads_copy() && self.native_primitives >= HEAD_START {
            self.submit(rooms)?;
        }
        let purpose = Purpose::Draw(current.kind, stride);
        let state =
            rooms.builder.draw_state(rooms.gpu, rooms.bound, &current.setup, output, purpose)?;
        self.open(rooms, &current.setup.attachments, output.srgb_views())?;
        if std::mem::replace(&mut current.serial, self.batch.serial) != self.batch.serial {
            current.states.clear();
            current.input = None;
        }
        let state = self.batch.state(state);
        let known = Known {
            state,
            is_programmable: output.is_programmable(),
            reads_copy: output.reads_copy(),
        };
        current.states.insert(key, known);
        Ok(known)
    }

    #[inline]
    fn stream_input(&mut self, rooms: &mut Rooms<'_>, current: &mut Current) -> Result<u32, Error> {
        if let Some(input) = current.input {
            return Ok(input);
        }
        let input = self.input(
            rooms,
            current,
            Vertices::Stream(current.setup.packer.words()),
            Indices::Listed,
        )?;
        Ok(*current.input.insert(input))
    }

    fn input(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        vertices: Vertices,
        indices: Indices,
    ) -> Result<u32, Error> {
        let Current { setup, uniforms, .. } = current;
        let uniforms = match uniforms {
            Some(uniforms) => uniforms.clone(),
            None => uniforms
                .insert(rooms.builder.uniforms.place(rooms.gpu, rooms.commands, &setup.blocks)?)
                .clone(),
        };
        Ok(self.batch.input(
            Input { uniforms, vertices, indices, form: setup.locator.form() },
            &setup.locator,
        ))
    }
}
