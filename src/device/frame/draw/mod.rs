//! Adds draws to the batch, doing again only the work that a state change calls for.
//!
//! A draw is checked here, and its setup is brought up to date. `join` finds its place in the batch,
//! and `from_memory` or `from_buffers` adds its primitives.

mod from_buffers;
mod from_memory;
mod join;

use foldhash::HashMap;

use super::lifecycle::{CachedSetup, Frame, FrameContext};
use crate::device::error::Error;
use crate::device::limits::MAX_PRIMITIVES;
use crate::device::resource::VertexFormat;
use crate::device::setup::{DrawKind, PipelineUse, is_affine};
use crate::device::vertex::*;
use crate::output_merger::PipelineOverrides;
use crate::plan::Skinning;
use crate::state::Changes;
use from_buffers::direct_strides;

/// A draw whose arguments have been checked.
enum CheckedDraw<'a> {
    Memory(Primitives<'a>),
    Buffers(BufferDraw, VertexRangeInfo),
}

impl Frame {
    pub fn draw(
        &mut self,
        context: &mut FrameContext<'_>,
        geometry: &Geometry<'_>,
        overrides: PipelineOverrides,
    ) -> Result<(), Error> {
        if geometry.draws_nothing() {
            return Ok(());
        }
        let (mut current, checked) = self.check(context, geometry, overrides)?;
        if !current.setup.area.is_empty() {
            self.take_snapshots(context, &current)?;
            let cached = match checked {
                CheckedDraw::Memory(primitives) => {
                    self.add_from_memory(context, &mut current, &primitives)?
                }
                CheckedDraw::Buffers(draw, info) => {
                    self.add_from_buffers(context, &mut current, draw, &info)?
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
        let strides = match &checked {
            CheckedDraw::Memory(_) => None,
            CheckedDraw::Buffers(draw, info) => direct_strides(context, &current.setup, draw, info),
        };
        let output = context.builder.plan_output(&current.setup, &context.bound.states)?;
        let pipeline_use =
            PipelineUse::Draw { kind: current.kind, format: &current.format, strides };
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
        let own_format = geometry.fvf.map(VertexFormat::Fvf);
        let format = own_format.as_ref().unwrap_or(&bound.inputs.vertex_format);
        // Whether a target of another size may be left out depends on its write mask.
        let is_valid = |cached: &CachedSetup| {
            let masks_matter = || cached.setup.attachments.targets != bound.targets;
            !(changes.contains(Changes::REST)
                || changes.contains(Changes::OUTPUT) && masks_matter())
        };
        let cached = self.current.take().filter(|cached| cached.format.id() == format.id());
        let mut new_layout = None;
        let layout = match &cached {
            Some(cached) => &cached.layout,
            None if bound.targets[0].is_none() => return Err(Error::NoRenderTarget),
            None => new_layout.insert(format.layout()?),
        };
        if geometry.primitives > MAX_PRIMITIVES {
            return Err(Error::TooManyPrimitives(geometry.primitives));
        }
        let checked = match geometry.source {
            VertexSource::Memory(vertices) => {
                CheckedDraw::Memory(Primitives::in_memory(geometry, vertices, layout)?)
            }
            VertexSource::Buffers { base_vertex, start_index } => {
                let draw = BufferDraw::new(bound, geometry, base_vertex, start_index, layout)?;
                let info = context.vertex_ranges.range_info(&draw, layout);
                CheckedDraw::Buffers(draw, info)
            }
        };
        let affine = context.gpu.pays_for_perspective
            && match &checked {
                _ if !layout.pretransformed => {
                    is_affine(&bound.states) && Skinning::new(&bound.states, layout).is_none()
                }
                CheckedDraw::Memory(primitives) => primitives.has_unit_rhw(layout),
                CheckedDraw::Buffers(_, info) => info.has_unit_rhw,
            };
        let kind = DrawKind { affine, corners: geometry.kind.corners(), overrides };
        let layout = match cached {
            Some(mut cached) if cached.kind == kind && is_valid(&cached) => {
                if changes.intersects(Changes::VERTICES | Changes::LIGHTS) {
                    cached.setup.follow(&bound.states, changes);
                    (cached.uniforms, cached.input) = (None, None);
                }
                return Ok((cached, checked));
            }
            Some(stale) => stale.layout,
            None => new_layout.map_or_else(|| format.layout(), Ok)?,
        };
        let current = CachedSetup {
            kind,
            format: format.clone(),
            setup: context.builder.set_up(context.gpu, bound, kind, &layout)?,
            layout,
            uniforms: None,
            serial: self.batch.serial,
            states: HashMap::default(),
            input: None,
        };
        Ok((Box::new(current), checked))
    }

    fn take_snapshots(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &CachedSetup,
    ) -> Result<(), Error> {
        for snapshot in &current.setup.snapshots {
            self.close(context)?;
            snapshot.take(context.gpu, context.commands)?;
        }
        Ok(())
    }
}
