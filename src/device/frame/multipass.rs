//! Draws the same geometry in several passes.

use super::lifecycle::{Frame, FrameContext};
use crate::device::bound::check_sampled;
use crate::device::error::Error;
use crate::device::resource::Texture;
use crate::device::vertex::Geometry;
use crate::output_merger::PipelineOverrides;
use crate::pass::Pass;
use crate::state::States;

impl Frame {
    pub fn draw_multipass(
        &mut self,
        context: &mut FrameContext<'_>,
        geometry: &Geometry<'_>,
        passes: &[Pass<Texture>],
    ) -> Result<(), Error> {
        passes.iter().try_for_each(|pass| check_sampled(&context.gpu.memory, pass.texture()))?;
        if geometry.draws_nothing() {
            return Ok(());
        }
        let mut states = Pass::all_states(passes, &context.bound.states);
        // Nothing is drawn unless every pass can be.
        let tried = for_each_pass(context, passes, &mut states, |context, overrides| {
            self.validate_draw(context, geometry, overrides)
        });
        let drawn = tried.and_then(|()| {
            for_each_pass(context, passes, &mut states, |context, overrides| {
                if !self.batch.runs.is_empty() {
                    self.close(context)?;
                }
                self.draw(context, geometry, overrides)
            })
        });
        self.forget();
        drawn
    }
}

/// Runs `work` with each pass's `states` and texture in the place of the caller's.
fn for_each_pass(
    context: &mut FrameContext<'_>,
    passes: &[Pass<Texture>],
    states: &mut [States],
    mut work: impl FnMut(&mut FrameContext<'_>, PipelineOverrides) -> Result<(), Error>,
) -> Result<(), Error> {
    passes.iter().zip(states).enumerate().try_for_each(|(index, (pass, states))| {
        std::mem::swap(&mut context.bound.states, states);
        let texture = context.bound.inputs.textures[0].replace(pass.texture().clone());
        context.bound.touch();
        // The states have seen to the depth test.
        let result = work(
            context,
            PipelineOverrides::of_pass(index, passes.len()) - PipelineOverrides::AFTER_A_PASS,
        );
        std::mem::swap(&mut context.bound.states, states);
        context.bound.inputs.textures[0] = texture;
        result
    })
}
