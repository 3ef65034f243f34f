//! Draws any state with a host's pipeline, into the host's encoder and target.

use wgpu::{CommandEncoder, RenderPassDescriptor};

use super::draw::Draw;
use super::error::DrawError;
use super::multipass::Pass;

use super::render_pass::RenderPass;
use super::resources::RecorderResources;
use super::single_draw::SingleDraw;
use crate::output_merger::Stats;
use crate::pipeline::{PipelineList, Pipelines};
use crate::state::States;

/// Records draws that may need render passes of their own, and keeps the copies that they read.
///
/// Each call stands for one render pass of the host's, described as usual: its load operations
/// happen first, and its store operations and resolves last. [`Recorder::begin`] opens one for any
/// number of draws. [`Recorder::single`] makes one of a single draw, which may be multipass.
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

    /// A pass of one draw. A method of the result records it.
    pub fn single<'a>(
        &'a mut self,
        encoder: &'a mut CommandEncoder,
        descriptor: &RenderPassDescriptor<'_>,
        draw: &Draw<'a>,
    ) -> SingleDraw<'a> {
        SingleDraw { pass: self.begin(encoder, descriptor), draw: draw.clone() }
    }

    /// [`Recorder::single`] and [`SingleDraw::draw`] in one call.
    ///
    /// # Errors
    /// As for [`SingleDraw::draw`].
    pub fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        self.single(encoder, pass, draw).draw(pipelines, states, bind)
    }

    /// [`Recorder::single`] and [`SingleDraw::draw_multipass`] in one call.
    ///
    /// # Errors
    /// As for [`SingleDraw::draw`].
    #[expect(clippy::too_many_arguments, reason = "it mirrors `draw`")]
    pub fn draw_multipass<T>(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        states: &States,
        draw: &Draw<'_>,
        passes: &[Pass<T>],
        bind: impl FnMut(&mut wgpu::RenderPass<'_>, &T),
    ) -> Result<(), DrawError> {
        self.single(encoder, pass, draw).draw_multipass(pipelines, states, passes, bind)
    }

    /// [`Recorder::single`] and [`SingleDraw::prepare`] in one call.
    ///
    /// # Errors
    /// As for [`SingleDraw::draw`].
    pub fn prepare(
        &mut self,
        encoder: &mut CommandEncoder,
        pass: &RenderPassDescriptor<'_>,
        pipelines: &mut Pipelines,
        list: &PipelineList,
        draw: &Draw<'_>,
        bind: impl FnMut(&mut wgpu::RenderPass<'_>),
    ) -> Result<(), DrawError> {
        self.single(encoder, pass, draw).prepare(pipelines, list, bind)
    }

    /// What has been recorded so far.
    pub fn stats(&self) -> Stats {
        self.0.stats
    }
}
