//! The calls that a host makes on an open pass.

use std::ops::Range;

use wgpu::{BindGroup, Buffer, BufferAddress, BufferSlice, QuerySet};

use super::log::{Action, Command, Kind, Log};
use super::routing::{Resources, Router};
use super::settings::*;
use crate::order::{Footprint, Rank};
use crate::pass::draw::{Draw, Known, Overlap, Part};
use crate::pass::error::DrawError;
use crate::pipeline::{Constants, Pipelines, Variant, Variation};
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
    overlap: Known,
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
        resources: &'a mut Resources,
        encoder: &'a mut wgpu::CommandEncoder,
        descriptor: &wgpu::RenderPassDescriptor<'_>,
    ) -> Self {
        Self {
            encoder: Some(encoder),
            router: Router::new(resources, descriptor),
            overlap: Known::default(),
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
        self.set_varied(pipelines, states, Variation::empty(), None)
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
        self.router.set_own(pipeline);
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
        let all = &mut self.log().settings.offsets;
        all.extend(offsets);
        let setting = Setting::BindGroup(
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
        let setting = Setting::VertexBuffer(Option::from(buffer_slice).map(Slice::new));
        self.set_one_of(VERTEX_BUFFERS, slot, setting);
    }

    /// As [`wgpu::RenderPass::set_index_buffer`].
    pub fn set_index_buffer(
        &mut self,
        buffer_slice: BufferSlice<'_>,
        index_format: wgpu::IndexFormat,
    ) {
        self.log().set(INDEX_BUFFER, Setting::IndexBuffer(Slice::new(buffer_slice), index_format));
    }

    /// As [`wgpu::RenderPass::set_viewport`].
    pub fn set_viewport(&mut self, x: f32, y: f32, w: f32, h: f32, min_depth: f32, max_depth: f32) {
        self.log().set(VIEWPORT, Setting::Viewport([x, y, w, h, min_depth, max_depth]));
    }

    /// As [`wgpu::RenderPass::set_scissor_rect`].
    pub fn set_scissor_rect(&mut self, x: u32, y: u32, width: u32, height: u32) {
        self.log().set(SCISSOR, Setting::Scissor([x, y, width, height]));
    }

    /// As [`wgpu::RenderPass::set_stencil_reference`].
    pub fn set_stencil_reference(&mut self, reference: u32) {
        self.log().set(STENCIL_REFERENCE, Setting::StencilReference(reference));
    }

    /// As [`wgpu::RenderPass::set_blend_constant`]. States have `D3DRS_BLENDFACTOR` in its place.
    pub fn set_blend_constant(&mut self, color: wgpu::Color) {
        self.log().set(BLEND_CONSTANT, Setting::BlendConstant(color));
    }

    /// As [`wgpu::RenderPass::set_immediates`].
    pub fn set_immediates(&mut self, offset: u32, data: &[u8]) {
        let (owner, log) = (self.router.own(), self.log());
        let setting = log.settings.immediates(log.bound[IMMEDIATES], owner, offset, data);
        log.set(IMMEDIATES, setting);
    }

    /// As [`wgpu::RenderPass::draw`].
    #[inline]
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) {
        self.act(Action::Draw(Part::new(vertices, None, instances)));
    }

    /// As [`wgpu::RenderPass::draw_indexed`].
    #[inline]
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) {
        self.act(Action::Draw(Part::new(indices, Some(base_vertex), instances)));
    }

    /// As [`wgpu::RenderPass::execute_bundles`].
    pub fn execute_bundles<'b>(
        &mut self,
        render_bundles: impl IntoIterator<Item = &'b wgpu::RenderBundle>,
    ) {
        let bundles = Vec::from_iter(render_bundles.into_iter().cloned());
        self.router.unset();
        self.log().forget_what_bundles_reset();
        self.command(Kind::Bundles, move |pass: &mut wgpu::RenderPass<'_>| {
            pass.execute_bundles(&bundles)
        });
    }

    /// As [`wgpu::RenderPass::push_debug_group`]. After a split, the group is pushed again.
    pub fn push_debug_group(&mut self, label: &str) {
        let log = self.log();
        log.set(DEBUG_GROUP, Setting::DebugGroup(label.into(), log.bound[DEBUG_GROUP]));
    }

    /// As [`wgpu::RenderPass::pop_debug_group`].
    pub fn pop_debug_group(&mut self) {
        let log = self.log();
        let parent = log.settings.debug_groups(log.bound[DEBUG_GROUP]).next().map(|it| it.2);
        let popped = parent.map(|parent| log.rebind(DEBUG_GROUP, parent));
        self.router.note(
            popped.ok_or(DrawError::Misuse("a debug group was popped that was never pushed")),
        );
    }

    /// As [`wgpu::RenderPass::insert_debug_marker`].
    pub fn insert_debug_marker(&mut self, label: &str) {
        let (label, log) = (label.to_owned(), self.log());
        let insert = move |pass: &mut wgpu::RenderPass<'_>| pass.insert_debug_marker(&label);
        log.add(UNSET, Action::Other(Kind::Note, Box::new(insert)));
        // It must not keep the draws around it from sharing a layer.
        log.schedule.push(Footprint::NOTHING, Rank { group: 0, copies: 0 });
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
        command(Kind::Note): write_timestamp(query_set: &QuerySet, query_index: [u32]);
        command(Kind::BeginQuery): begin_occlusion_query(query_index: [u32]);
        command(Kind::EndQuery): end_occlusion_query();
        command(Kind::BeginQuery): begin_pipeline_statistics_query(query_set: &QuerySet, query_index: [u32]);
        command(Kind::EndQuery): end_pipeline_statistics_query();
    }

    /// Adds `draw` in render passes of its own, by the route of its policy. `finish` will tell
    /// `bind` of `binding`.
    pub(in crate::pass) fn draw_apart(
        &mut self,
        pipelines: &mut Pipelines,
        (states, variation): (&States, Variation),
        draw: &Draw<'_>,
        binding: usize,
    ) {
        let drawn = self.set_varied(pipelines, states, variation, Some(binding)).and_then(|()| {
            self.router.draw(Action::Draw(draw.whole.clone()), draw.overlap)?;
            self.router.split()
        });
        self.router.note(drawn);
    }

    pub(in crate::pass) fn finish(
        &mut self,
        bind: &mut dyn FnMut(&mut wgpu::RenderPass<'_>, usize),
    ) -> Result<(), DrawError> {
        self.encoder.take().map_or(Ok(()), |encoder| self.router.end(encoder, bind))
    }

    #[inline]
    fn set_varied(
        &mut self,
        pipelines: &mut Pipelines,
        states: &States,
        variation: Variation,
        binding: Option<usize>,
    ) -> Result<(), DrawError> {
        let constants = |variant: &Variant| match variant.is_static {
            true => Constants::default(),
            false => Constants::new(&variant.output, states),
        };
        self.router.set_state(pipelines.variant(states, variation)?, constants, binding)
    }

    #[inline]
    fn log(&mut self) -> &mut Log {
        &mut self.router.resources.log
    }

    #[inline]
    fn set_one_of(&mut self, mut slots: Range<usize>, index: u32, setting: Setting) {
        match slots.nth(index as usize) {
            Some(slot) => self.log().set(slot, setting),
            None => self.router.note(Err(DrawError::Misuse(
                "no device has a bind group or a vertex buffer of so high a number",
            ))),
        }
    }

    #[inline]
    fn act(&mut self, action: Action) {
        let drawn = self.router.draw(action, self.overlap.take());
        self.router.note(drawn);
    }

    fn opaque_draw(&mut self, command: impl Command + 'static) {
        self.act(Action::Other(Kind::Draw, Box::new(command)));
    }

    fn command(&mut self, kind: Kind, command: impl Command + 'static) {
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
