//! Draws any state with a host's pipeline, into the host's encoder and target.

use wgpu::{CommandEncoder, RenderPassDescriptor};

use super::draw::Draw;
use super::error::DrawError;
use super::multipass::Pass;
use super::record::Overlap;
use super::render_pass::RenderPass;
use super::resources::RecorderResources;
use crate::output_merger::{PipelineOverrides, Stats};
use crate::pipeline::{PipelineList, Pipelines};
use crate::state::States;

/// Records draws that may need render passes of their own, and keeps the copies that they read.
///
/// Each call stands for one render pass of the host's, described as usual: its load operations
/// happen first, and its store operations and resolves last. [`Recorder::begin`] opens one for any
/// number of draws. The other calls make one draw; their `bind` sets the host's bind groups,
/// buffers, viewport and so on, and is called once for each real pass.
///
/// ```
/// use d3d9_blend::{DrawError, Pipelines, Recorder, States, wgpu};
///
/// struct Sprites {
///     recorder: Recorder,
///     pipelines: Pipelines,
///     vertices: wgpu::Buffer,
///     /// The states of each quad, as the game has them.
///     materials: Vec<States>,
/// }
///
/// impl Sprites {
///     fn draw(
///         &mut self,
///         encoder: &mut wgpu::CommandEncoder,
///         descriptor: &wgpu::RenderPassDescriptor,
///     ) -> Result<(), DrawError> {
///         let mut pass = self.recorder.begin(encoder, descriptor);
///         pass.set_vertex_buffer(0, self.vertices.slice(..));
///         for (quad, states) in (0..).zip(&self.materials) {
///             pass.set_states(&mut self.pipelines, states)?;
///             pass.draw(6 * quad..6 * quad + 6, 0..1);
///         }
///         pass.end()
///     }
/// }
/// ```
#[derive(Debug)]
pub struct Recorder(RecorderResources);

impl Recorder {
    /// A recorder for the host's device. It allocates nothing until a draw reads a target.
    pub fn new(device: &wgpu::Device) -> Self {
        Self(RecorderResources::new(device))
    }

    /// Takes the place of `encoder.begin_render_pass(descriptor)`.
    pub fn begin<'a>(
        &'a mut self,
        encoder: &'a mut CommandEncoder,
        descriptor: &RenderPassDescriptor<'_>,
    ) -> RenderPass<'a> {
        RenderPass::new(&mut self.0, encoder, descriptor)
    }

    /// Records `draw` with the pipeline for `states`. Its primitives blend in order, by the route
    /// that the policy gives, whatever is known of their overlap.
    ///
    /// # Errors
    /// If the pipeline cannot be built, or the state reads a target that has neither `COPY_SRC`
    /// nor `TEXTURE_BINDING` or a pass that cannot be split; see [`DrawError`].
    pub fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        let mut pass = self.begin(encoder, pass);
        pass.draw_apart(pipelines, states, PipelineOverrides::empty(), draw, 0);
        pass.finish(&mut |pass, _| bind(pass))
    }

    /// Records `draw` once for each of `passes`, each in render passes of its own. `bind` gets the
    /// texture of the pass that is being drawn.
    ///
    /// If the pipeline writes depth, later passes test for equal depth, which needs an
    /// `@invariant` position. That is added if both stages are one module of WGSL. With a vertex
    /// module of its own, the host has to declare it.
    ///
    /// # Errors
    /// As for [`Recorder::draw`].
    #[expect(clippy::too_many_arguments, reason = "it mirrors `draw`")]
    pub fn draw_multipass<T>(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        passes: &[Pass<T>],
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>, &T),
    ) -> Result<(), DrawError> {
        let mut pass = self.begin(encoder, pass);
        for (index, texture_pass) in passes.iter().enumerate() {
            let overrides = PipelineOverrides::of_pass(index, passes.len());
            pass.draw_apart(pipelines, &texture_pass.states(index, states), overrides, draw, index);
        }
        pass.finish(&mut |pass, index| bind(pass, passes[index].texture()))
    }

    /// Builds each pipeline of `list` and records `draw` with it, under an empty scissor
    /// rectangle, because some drivers compile at the first draw. One primitive is enough.
    ///
    /// # Errors
    /// As for [`Recorder::draw`].
    pub fn prepare(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        list: &PipelineList,
        draw: &Draw<'_>,
        mut bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        let draw = draw.clone().with_overlap(Overlap::Disjoint);
        let mut pass = self.begin(encoder, pass);
        for saved in list.entries() {
            pass.draw_every_way(pipelines, saved, &draw);
        }
        pass.finish(&mut |pass, _| {
            bind(pass);
            pass.set_scissor_rect(0, 0, 0, 0);
        })
    }

    /// What has been recorded so far.
    pub fn stats(&self) -> Stats {
        self.0.stats
    }
}
