//! A render pass that holds one draw: plain, multipass, or to prepare pipelines.

use super::draw::Draw;
use super::error::DrawError;
use super::multipass::Pass;
use super::record::Overlap;
use super::render_pass::RenderPass;
use crate::output_merger::PipelineOverrides;
use crate::pipeline::{PipelineList, Pipelines};
use crate::state::States;

/// One draw and the pass that it goes into, from [`Recorder::single`](crate::Recorder::single).
///
/// Each method records it. Their `bind` sets the host's bind groups, buffers, viewport and so on,
/// and is called once for each real render pass.
#[derive(Debug)]
#[must_use = "nothing is drawn until a method is called"]
pub struct SingleDraw<'a> {
    pub(super) pass: RenderPass<'a>,
    pub(super) draw: Draw<'a>,
}

impl SingleDraw<'_> {
    /// Draws with the pipeline for `states`. The primitives blend in order, by the route that the
    /// policy gives, whatever is known of their overlap.
    ///
    /// # Errors
    /// If the pipeline cannot be built, or the state reads a target that has neither `COPY_SRC`
    /// nor `TEXTURE_BINDING` or a pass that cannot be split; see [`DrawError`].
    pub fn draw(
        mut self,
        pipelines: &mut Pipelines,
        states: &States,
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        self.pass.draw_apart(pipelines, states, PipelineOverrides::empty(), &self.draw, 0);
        self.pass.finish(&mut |pass, _| bind(pass))
    }

    /// Draws once for each of `passes`, each in render passes of its own. `bind` gets the texture of
    /// the pass that is being drawn.
    ///
    /// If the pipeline writes depth, later passes test for equal depth, which needs an
    /// `@invariant` position. That is added if both stages are one module of WGSL. With a vertex
    /// module of its own, the host has to declare it.
    ///
    /// # Errors
    /// As for [`SingleDraw::draw`].
    pub fn draw_multipass<T>(
        mut self,
        pipelines: &mut Pipelines,
        states: &States,
        passes: &[Pass<T>],
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>, &T),
    ) -> Result<(), DrawError> {
        for (index, texture_pass) in passes.iter().enumerate() {
            let overrides = PipelineOverrides::of_pass(index, passes.len());
            self.pass.draw_apart(
                pipelines,
                &texture_pass.states(index, states),
                overrides,
                &self.draw,
                index,
            );
        }
        self.pass.finish(&mut |pass, index| bind(pass, passes[index].texture()))
    }

    /// Builds each pipeline of `list` and draws with it, under an empty scissor rectangle, because
    /// some drivers compile at the first draw. One primitive is enough.
    ///
    /// # Errors
    /// As for [`SingleDraw::draw`].
    pub fn prepare(
        mut self,
        pipelines: &mut Pipelines,
        list: &PipelineList,
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        let draw = self.draw.with_overlap(Overlap::Disjoint);
        for saved in list.entries() {
            self.pass.draw_every_way(pipelines, saved, &draw);
        }
        self.pass.finish(&mut |pass, _| {
            bind(pass);
            pass.set_scissor_rect(0, 0, 0, 0);
        })
    }
}
