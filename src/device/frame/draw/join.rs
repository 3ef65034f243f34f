//! Finds a draw's state and input in the batch, or starts a batch that can hold them.

use crate::device::error::Error;
use crate::device::frame::batch::{DrawResources, IndexSource, VertexBinding};
use crate::device::frame::lifecycle::{CachedDrawState, CachedSetup, Frame, FrameContext};
use crate::device::setup::PipelineUse;
use crate::device::vertex::Strides;

/// This many native primitives are submitted before a draw that needs layers, so that the GPU
/// draws them while the CPU sorts.
const HEAD_START: u64 = 1 << 15;

impl Frame {
    /// Makes the batch one that the draw can join, and gives the draw's state in it.
    #[inline]
    pub(super) fn join(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        strides: Option<Strides>,
    ) -> Result<CachedDrawState, Error> {
        if self.batch.is_full(current.setup.packer.words()) {
            self.close(context)?;
        }
        let key = (context.bound.states.output_word(), bytemuck::cast(strides.unwrap_or_default()));
        if let Some(cached) =
            current.states.get(&key).filter(|_| current.serial == self.batch.serial)
        {
            context.builder.pipelines.count_hit();
            return Ok(*cached);
        }
        let output = context.builder.plan_output(&current.setup, &context.bound.states)?;
        if output.reads_copy() && self.native_primitives >= HEAD_START {
            self.submit(context)?;
        }
        let pipeline_use =
            PipelineUse::Draw { kind: current.kind, format: &current.format, strides };
        let state = context.builder.draw_state(
            context.gpu,
            context.bound,
            &current.setup,
            output,
            pipeline_use,
        )?;
        self.open(context, &current.setup.attachments, output.srgb_views())?;
        if std::mem::replace(&mut current.serial, self.batch.serial) != self.batch.serial {
            current.states.clear();
            current.input = None;
        }
        let state = self.batch.state(state);
        let cached = CachedDrawState {
            state,
            is_programmable: output.is_programmable(),
            reads_copy: output.reads_copy(),
        };
        current.states.insert(key, cached);
        Ok(cached)
    }

    #[inline]
    pub(super) fn packed_input(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
    ) -> Result<u32, Error> {
        if let Some(input) = current.input {
            return Ok(input);
        }
        let input = self.input(
            context,
            current,
            VertexBinding::Packed(current.setup.packer.words()),
            IndexSource::Listed,
        )?;
        Ok(*current.input.insert(input))
    }

    pub(super) fn input(
        &mut self,
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        vertices: VertexBinding,
        indices: IndexSource,
    ) -> Result<u32, Error> {
        let CachedSetup { setup, uniforms, .. } = current;
        let uniforms = match uniforms {
            Some(uniforms) => uniforms.clone(),
            None => uniforms
                .insert(context.builder.uniforms.place(
                    context.gpu,
                    context.commands,
                    &setup.blocks,
                )?)
                .clone(),
        };
        Ok(self
            .batch
            .input(DrawResources::new(setup, uniforms, vertices, indices), &setup.projector))
    }
}
