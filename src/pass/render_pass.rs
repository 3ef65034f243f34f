//! The calls that a host makes on an open pass.

use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferAddress, BufferSlice, QuerySet};

use super::draw::Draw;
use super::encode::{BindCallback, encode};
use super::error::DrawError;
use super::record::pass_state::*;
use super::record::{
    Action, Callback, CommandKind, CommandList, DrawRange, Overlap, PendingOverlap,
};
use super::resources::RecorderResources;
use super::schedule::{Router, TexturePreference};
use crate::order::{Footprint, SortKey};
use crate::output_merger::PipelineOverrides;
use crate::pipeline::Pipelines;
use crate::pipeline::warmup::SavedPipeline;
use crate::state::States;

/// A render pass in which any D3D9 state can be drawn. [`Recorder::begin`](crate::Recorder::begin)
/// opens one.
///
/// It has the methods of [`wgpu::RenderPass`], which mean the same. The calls are noted, and
/// encoded at [`end`](Self::end) as one real pass, or as several where a state reads the target.
/// Dropping it ends it too, and logs any error.
#[derive(Debug)]
pub struct RenderPass<'a> {
    /// `None` once it has ended.
    encoder: Option<&'a mut wgpu::CommandEncoder>,
    router: Router<'a>,
    overlap: PendingOverlap,
}

/// Methods that are passed on as they are, with clones of the objects that they take.
macro_rules! passed_on {
    ($($how:ident $(($kind:expr))?: $name:ident($($argument:ident: $(&$object:ident)? $([$number:ty])?),*);)*) => {$(
        #[doc = concat!("As [`wgpu::RenderPass::", stringify!($name), "`].")]
        pub fn $name(&mut self, $($argument: $(&$object)? $($number)?),*) {
            $($(let $argument: $object = $argument.clone();)?)*
            self.$how($($kind,)? move |pass: &mut wgpu::RenderPass<'_>| {
                pass.$name($($(&$argument as &$object)? $($argument as $number)?),*)
            });
        }
    )*};
}

impl<'a> RenderPass<'a> {
    pub(in crate::pass) fn new(
        resources: &'a mut RecorderResources,
        encoder: &'a mut wgpu::CommandEncoder,
        descriptor: &wgpu::RenderPassDescriptor<'_>,
    ) -> Self {
        Self {
            encoder: Some(encoder),
            router: Router::new(resources, descriptor),
            overlap: PendingOverlap::default(),
        }
    }

    /// Takes the place of `set_pipeline`: the draws that follow use the pipeline for `states`.
    ///
    /// # Errors
    /// If the state cannot be drawn to this pass by any route. The pass stays as it was.
    #[inline]
    pub fn set_states(
        &mut self,
        pipelines: &mut Pipelines,
        states: &States,
    ) -> Result<(), DrawError> {
        self.router.set_state(pipelines.variant(states, PipelineOverrides::empty())?, states, None)
    }

    /// Says where the primitives of the next draw fall, and of that draw alone.
    ///
    /// Draws with footprints share layers, and change places where they do not overlap. Without
    /// this call, a state that has an exact native equation uses that, except under
    /// [`Policy::Shader`](crate::Policy::Shader); any other takes a pass for each primitive.
    #[inline]
    pub fn set_overlap(&mut self, overlap: Overlap<'_>) {
        self.overlap.set(overlap);
    }

    /// Encodes the pass.
    ///
    /// # Errors
    /// If a draw could not be made, or the pass would have to be split and cannot be. Nothing of
    /// the pass is then recorded, and the encoder stays valid.
    pub fn end(mut self) -> Result<(), DrawError> {
        self.finish(&mut |_, _| {})
    }

    /// As [`wgpu::RenderPass::set_pipeline`], for a pipeline of the host's own.
    #[inline]
    pub fn set_pipeline(&mut self, pipeline: &wgpu::RenderPipeline) {
        self.router.set_host_pipeline(pipeline);
    }

    /// As [`wgpu::RenderPass::set_bind_group`].
    #[inline]
    pub fn set_bind_group<'g, G>(
        &mut self,
        index: u32,
        bind_group: G,
        offsets: &[wgpu::DynamicOffset],
    ) where
        Option<&'g BindGroup>: From<G>,
    {
        let all = &mut self.list().states.offsets;
        all.extend(offsets);
        let setting = StateValue::BindGroup(
            Option::from(bind_group).cloned(),
            all.len() - offsets.len()..all.len(),
        );
        self.set_one_of(BIND_GROUPS, index, setting);
    }

    /// As [`wgpu::RenderPass::set_vertex_buffer`].
    #[inline]
    pub fn set_vertex_buffer<'b, B>(&mut self, slot: u32, buffer_slice: B)
    where
        Option<BufferSlice<'b>>: From<B>,
    {
        let setting =
            StateValue::VertexBuffer(Option::from(buffer_slice).map(OwnedBufferSlice::new));
        self.set_one_of(VERTEX_BUFFERS, slot, setting);
    }

    /// As [`wgpu::RenderPass::set_index_buffer`].
    pub fn set_index_buffer(
        &mut self,
        buffer_slice: BufferSlice<'_>,
        index_format: wgpu::IndexFormat,
    ) {
        self.list().set(
            INDEX_BUFFER,
            StateValue::IndexBuffer(OwnedBufferSlice::new(buffer_slice), index_format),
        );
    }

    /// As [`wgpu::RenderPass::set_viewport`].
    pub fn set_viewport(&mut self, x: f32, y: f32, w: f32, h: f32, min_depth: f32, max_depth: f32) {
        self.list().set(VIEWPORT, StateValue::Viewport([x, y, w, h, min_depth, max_depth]));
    }

    /// As [`wgpu::RenderPass::set_scissor_rect`].
    pub fn set_scissor_rect(&mut self, x: u32, y: u32, width: u32, height: u32) {
        self.list().set(SCISSOR, StateValue::Scissor([x, y, width, height]));
    }

    /// As [`wgpu::RenderPass::set_stencil_reference`].
    pub fn set_stencil_reference(&mut self, reference: u32) {
        self.router.stencil.iter_mut().for_each(|stencil| stencil.set_reference(reference));
        self.list().set(STENCIL_REFERENCE, StateValue::StencilReference(reference));
    }

    /// As [`wgpu::RenderPass::set_blend_constant`]. States have `D3DRS_BLENDFACTOR` in its place.
    pub fn set_blend_constant(&mut self, color: wgpu::Color) {
        self.list().set(BLEND_CONSTANT, StateValue::BlendConstant(color));
    }

    /// As [`wgpu::RenderPass::set_immediates`].
    pub fn set_immediates(&mut self, offset: u32, data: &[u8]) {
        let (owner, list) = (self.router.host_binding(), self.list());
        let setting = list.states.immediates(list.bound[IMMEDIATES], owner, offset, data);
        list.set(IMMEDIATES, setting);
    }

    /// As [`wgpu::RenderPass::draw`].
    #[inline]
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        self.act(Action::Draw(DrawRange::new(vertices, None, instances)));
    }

    /// As [`wgpu::RenderPass::draw_indexed`].
    #[inline]
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) {
        self.act(Action::Draw(DrawRange::new(indices, Some(base_vertex), instances)));
    }

    /// As [`wgpu::RenderPass::execute_bundles`].
    pub fn execute_bundles<'b>(
        &mut self,
        render_bundles: impl IntoIterator<Item = &'b wgpu::RenderBundle>,
    ) {
        let bundles = Vec::from_iter(render_bundles.into_iter().cloned());
        let stencil_calls =
            self.router.stencil.as_mut().map(|stencil| stencil.replay()).unwrap_or_default();
        self.list().forget_what_bundles_reset();
        self.command(CommandKind::Bundles, move |pass: &mut wgpu::RenderPass<'_>| {
            for (pipeline, reference) in &stencil_calls {
                pass.set_pipeline(pipeline);
                pass.set_stencil_reference(*reference);
            }
            pass.execute_bundles(&bundles);
        });
    }

    /// As [`wgpu::RenderPass::push_debug_group`]. After a split, the group is pushed again.
    pub fn push_debug_group(&mut self, label: &str) {
        let list = self.list();
        let group = DebugGroup { label: label.into(), parent: list.bound[DEBUG_GROUP] };
        list.set(DEBUG_GROUP, StateValue::DebugGroup(group));
    }

    /// As [`wgpu::RenderPass::pop_debug_group`].
    pub fn pop_debug_group(&mut self) {
        let list = self.list();
        let parent =
            list.states.debug_groups(list.bound[DEBUG_GROUP]).next().map(|(_, group)| group.parent);
        let popped = parent.map(|parent| list.rebind(DEBUG_GROUP, parent));
        self.router.keep_error(
            popped.ok_or(DrawError::Misuse("a debug group was popped that was never pushed")),
        );
    }

    /// As [`wgpu::RenderPass::insert_debug_marker`].
    pub fn insert_debug_marker(&mut self, label: &str) {
        let (label, list) = (label.to_owned(), self.list());
        let insert = move |pass: &mut wgpu::RenderPass<'_>| pass.insert_debug_marker(&label);
        list.add(UNSET, Action::Other(CommandKind::Marker, Box::new(insert)));
        // It must not keep the draws around it from sharing a layer.
        list.schedule.push(Footprint::NOTHING, SortKey { group: 0, copies: 0 });
    }

    passed_on! {
        opaque_draw: draw_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress]);
        opaque_draw: draw_indexed_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress]);
        opaque_draw: multi_draw_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress], count: [u32]);
        opaque_draw: multi_draw_indexed_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress], count: [u32]);
        opaque_draw: multi_draw_indirect_count(
            indirect_buffer: &Buffer, indirect_offset: [BufferAddress],
            count_buffer: &Buffer, count_offset: [BufferAddress], max_count: [u32]
        );
        opaque_draw: multi_draw_indexed_indirect_count(
            indirect_buffer: &Buffer, indirect_offset: [BufferAddress],
            count_buffer: &Buffer, count_offset: [BufferAddress], max_count: [u32]
        );
        opaque_draw: draw_mesh_tasks(group_count_x: [u32], group_count_y: [u32], group_count_z: [u32]);
        opaque_draw: draw_mesh_tasks_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress]);
        opaque_draw: multi_draw_mesh_tasks_indirect(indirect_buffer: &Buffer, indirect_offset: [BufferAddress], count: [u32]);
        opaque_draw: multi_draw_mesh_tasks_indirect_count(
            indirect_buffer: &Buffer, indirect_offset: [BufferAddress],
            count_buffer: &Buffer, count_offset: [BufferAddress], max_count: [u32]
        );
        command(CommandKind::Marker): write_timestamp(query_set: &QuerySet, query_index: [u32]);
        command(CommandKind::BeginQuery): begin_occlusion_query(query_index: [u32]);
        command(CommandKind::EndQuery): end_occlusion_query();
        command(CommandKind::BeginQuery): begin_pipeline_statistics_query(query_set: &QuerySet, query_index: [u32]);
        command(CommandKind::EndQuery): end_pipeline_statistics_query();
    }

    /// Adds `draw` in render passes of its own, by the route of its policy. `finish` will hand
    /// `pass_index` to its callback.
    pub(super) fn draw_apart(
        &mut self,
        pipelines: &mut Pipelines,
        states: &States,
        overrides: PipelineOverrides,
        draw: &Draw<'_>,
        pass_index: usize,
    ) {
        let drawn =
            pipelines.variant(states, overrides).map_err(DrawError::from).and_then(|variant| {
                self.router.set_state(variant, states, Some(pass_index))?;
                self.draw_and_split(draw)
            });
        self.router.keep_error(drawn);
    }

    /// Adds `draw` on the host's targets, and on stand-ins too if the state may go to either.
    pub(super) fn draw_every_way(
        &mut self,
        pipelines: &mut Pipelines,
        saved: &SavedPipeline,
        draw: &Draw<'_>,
    ) {
        self.router.preference = TexturePreference::Host;
        self.draw_apart(pipelines, &saved.states(), saved.overrides, draw, 0);
        if self.router.has_optional_stand_in() {
            self.router.preference = TexturePreference::StandIn;
            let drawn = self.draw_and_split(draw);
            self.router.keep_error(drawn);
        }
    }

    fn draw_and_split(&mut self, draw: &Draw<'_>) -> Result<(), DrawError> {
        self.router.draw(Action::Draw(draw.whole.clone()), draw.overlap)?;
        self.router.split()
    }

    pub(super) fn finish(&mut self, bind: BindCallback<'_>) -> Result<(), DrawError> {
        let Some(encoder) = self.encoder.take() else { return Ok(()) };
        let encoded = encode(&mut self.router, encoder, bind);
        self.router.resources.end_pass();
        encoded
    }

    #[inline]
    fn list(&mut self) -> &mut CommandList {
        &mut self.router.resources.list
    }

    #[inline]
    fn set_one_of(&mut self, mut slots: Range<usize>, index: u32, setting: StateValue) {
        match slots.nth(index as usize) {
            Some(slot) => self.list().set(slot, setting),
            None => self.router.keep_error(Err(DrawError::Misuse(
                "no device has a bind group or a vertex buffer of so high a number",
            ))),
        }
    }

    #[inline]
    fn act(&mut self, action: Action) {
        let drawn = self.router.draw(action, self.overlap.take());
        self.router.keep_error(drawn);
    }

    fn opaque_draw(&mut self, command: impl Callback + 'static) {
        self.act(Action::Other(CommandKind::Draw, Box::new(command)));
    }

    fn command(&mut self, kind: CommandKind, command: impl Callback + 'static) {
        self.router.command(kind, command);
    }
}

impl Drop for RenderPass<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking()
            && let Err(error) = self.finish(&mut |_, _| {})
        {
            log::error!("a render pass was dropped, and none of it is recorded: {error}");
        }
    }
}
