//! Adds draws to the batch, doing again only the work that a state change calls for.

mod from_buffers;
mod from_memory;
mod join;

use foldhash::HashMap;

use super::flow::{Current, Frame, Rooms};
use crate::d3d9::Fvf;
use crate::device::error::Error;
use crate::device::setup::{DrawKind, Purpose, is_affine};
use crate::device::vertex::*;
use crate::pipeline::Variation;
use crate::state::Changes;
use from_buffers::direct_stride;

/// A draw whose arguments have been checked.
enum Checked<'a> {
    Memory(Primitives<'a>),
    /// With the base vertex and the first index.
    Buffers((i64, Option<u32>), Survey),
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
}
