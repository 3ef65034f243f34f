//! Adds draws to the batch, doing again only the work that a state change calls for.

mod from_buffers;
mod from_memory;
mod join;

use foldhash::HashMap;

use super::lifecycle::{CachedSetup, Frame, FrameContext};
use crate::d3d9::Fvf;
use crate::device::error::Error;
use crate::device::setup::{DrawKind, PipelineUse, is_affine};
use crate::device::vertex::*;
use crate::output_merger::PipelineOverrides;
use crate::state::Changes;
use from_buffers::direct_stride;

/// A draw whose arguments have been checked.
enum CheckedDraw<'a> {
    Memory(Primitives<'a>),
    /// With the base vertex and the first index.
    Buffers((i64, Option<u32>), VertexRangeInfo),
}

impl Frame {
    pub fn draw(
        &mut self,
        context: &mut FrameContext<'_>,
        geometry: &Geometry<'_>,
        overrides: PipelineOverrides,
    ) -> Result<(), Error> {
        if geometry.primitives == 0 {
            return Ok(());
        }
        let (mut current, checked) = self.check(context, geometry, overrides)?;
        if !current.setup.area.is_empty() {
            self.take_snapshots(context, &current)?;
            let cached = match checked {
                CheckedDraw::Memory(primitives) => {
                    self.add_from_memory(context, &mut current, &primitives)?
                }
                CheckedDraw::Buffers(start, range_info) => {
                    self.add_from_buffers(context, &mut current, (geometry, start), &range_info)?
                }
            };
            context.commands.stats.draws += 1;
            context.commands.stats.programmable_draws += u64::from(cached.is_programmable);
            self.native_primitives +=
                if cached.reads_copy { 0 } else { geometry.primitives.into() };
        }
        self.current = Some(current);
        Ok(())
    }

    /// Fails as [`Frame::draw`] would, and draws nothing.
    pub(super) fn validate_draw(
        &mut self,
        context: &mut FrameContext<'_>,
        geometry: &Geometry<'_>,
        overrides: PipelineOverrides,
    ) -> Result<(), Error> {
        let (current, checked) = self.check(context, geometry, overrides)?;
        let stride = match &checked {
            CheckedDraw::Memory(_) => None,
            CheckedDraw::Buffers(_, range_info) => {
                direct_stride(context, &current, geometry, range_info)
            }
        };
        let output = context.builder.plan_output(&current.setup, &context.bound.states)?;
        let pipeline_use = PipelineUse::Draw(current.kind, stride);
        context
            .builder
            .draw_state(context.gpu, context.bound, &current.setup, output, pipeline_use)
            .map(drop)
    }

    /// Checks the draw, and brings what is worked out for it up to date.
    #[inline]
    fn check<'a>(
        &mut self,
        context: &mut FrameContext<'_>,
        geometry: &Geometry<'a>,
        overrides: PipelineOverrides,
    ) -> Result<(Box<CachedSetup>, CheckedDraw<'a>), Error> {
        let (changes, bound) = (context.bound.take_changes(), &*context.bound);
        let raw_fvf = geometry.fvf.unwrap_or(bound.states.fvf());
        // Whether a target of another size may be left out depends on its write mask.
        let is_valid = |cached: &CachedSetup| {
            let masks_matter = || cached.setup.attachments.targets != bound.targets;
            !(changes.contains(Changes::REST)
                || changes.contains(Changes::OUTPUT) && masks_matter())
        };
        let cached = self.current.take().filter(|it| it.kind.fvf == raw_fvf && is_valid(it));
        let fvf = match &cached {
            Some(cached) => cached.fvf,
            None if bound.targets[0].is_none() => return Err(Error::NoRenderTarget),
            None => Fvf::new(raw_fvf).map_err(|problem| Error::BadFvf(raw_fvf, problem))?,
        };
        let checked = match geometry.source {
            VertexSource::Memory(vertices) => {
                CheckedDraw::Memory(Primitives::in_memory(geometry, vertices, &fvf)?)
            }
            VertexSource::Buffers { base_vertex, start_index } => {
                let draw = BufferDraw::new(bound, geometry, (base_vertex, start_index), &fvf)?;
                CheckedDraw::Buffers(
                    (base_vertex, start_index),
                    context.vertex_ranges.range_info(&draw, raw_fvf),
                )
            }
        };
        let affine = context.gpu.pays_for_perspective
            && match &checked {
                _ if !fvf.pretransformed => is_affine(&bound.states),
                CheckedDraw::Memory(primitives) => primitives.has_unit_rhw(),
                CheckedDraw::Buffers(_, range_info) => range_info.has_unit_rhw,
            };
        let kind = DrawKind { fvf: raw_fvf, affine, corners: geometry.kind.corners(), overrides };
        let current = match cached.filter(|cached| cached.kind == kind) {
            Some(mut cached) => {
                if changes.intersects(Changes::VERTICES | Changes::LIGHTS) {
                    cached.setup.follow(&bound.states, changes);
                    (cached.uniforms, cached.input) = (None, None);
                }
                cached
            }
            None => Box::new(CachedSetup {
                kind,
                fvf,
                setup: context.builder.set_up(context.gpu, bound, kind, &fvf)?,
                uniforms: None,
                serial: self.batch.serial,
                states: HashMap::default(),
                input: None,
            }),
        };
        Ok((current, checked))
    }

    fn take_snapshots(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &CachedSetup,
    ) -> Result<(), Error> {
        for (target, snapshot) in &current.setup.snapshots {
            self.close(context)?;
            let copier = context.commands.blitter.copier(&target.0.views, snapshot)?;
            copier.record(context.commands.encoder(context.gpu)?, None);
        }
        Ok(())
    }
}
