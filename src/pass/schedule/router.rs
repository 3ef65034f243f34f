//! Gives each draw of an open pass its variant and its place in the schedule.

use std::sync::Arc;

use super::active_state::{ActiveState, ActiveVariant};
use super::targets::HostTargets;
use crate::d3d9::Rect;
use crate::order::{Footprint, SortKey};
use crate::output_merger::Stats;
use crate::pass::error::{DrawError, MAX_LAYERS};
use crate::pass::record::pass_state::{IMMEDIATES, SCISSOR, UNSET};
use crate::pass::record::*;
use crate::pass::resources::RecorderResources;
use crate::pipeline::PipelineError;
use crate::pipeline::variants::{StandInViews, Variant, Winding};
use crate::plan::Reason;
use crate::state::States;
use crate::wgpu_util::is_refused;
use crate::wgpu_util::version::{IMMEDIATES_FOLLOW_THE_LAYOUT, is_srgb};

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate at each change of state")]
enum CurrentPipeline {
    None,
    /// The index of the binding of a pipeline of the host's own.
    Host(u32),
    State(ActiveState),
}

/// Where a draw goes that works on the host's target and on its stand-in alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pass) enum TexturePreference {
    /// Where the draws around it go, which saves render passes.
    Neighbours,
    Host,
    StandIn,
}

#[derive(Debug)]
pub(in crate::pass) struct Router<'a> {
    pub resources: &'a mut RecorderResources,
    pub targets: HostTargets,
    pub stats: Stats,
    /// Why the pass is split, if a state asks for that.
    pub reason: Option<Reason>,
    /// Whether a pipeline or a bundle of the host's own has drawn.
    pub has_host_draws: bool,
    /// `None` if the pass has no stencil.
    pub stencil: Option<StencilHistory>,
    pub preference: TexturePreference,
    current: CurrentPipeline,
    /// The views of the latest draw.
    views: Option<StandInViews>,
    /// While every draw so far could have gone to a stand-in just as well: the index of each one's
    /// binding, and the variant that would take its place.
    movable_draws: Option<Vec<(u32, ActiveVariant)>>,
    open_queries: i32,
    /// How many passes came before the last split that was asked for.
    settled_passes: usize,
    error: Option<DrawError>,
}

impl<'a> Router<'a> {
    pub fn new(
        resources: &'a mut RecorderResources,
        descriptor: &wgpu::RenderPassDescriptor<'_>,
    ) -> Self {
        let targets = HostTargets::new(descriptor);
        resources.list.clear();
        resources.list.schedule.start(targets.descriptor.bounds(), targets.descriptor.samples());
        Self {
            stats: resources.stats,
            stencil: targets.descriptor.has_stencil().then(StencilHistory::default),
            resources,
            targets,
            reason: None,
            has_host_draws: false,
            preference: TexturePreference::Neighbours,
            current: CurrentPipeline::None,
            views: None,
            movable_draws: Some(Vec::new()),
            open_queries: 0,
            settled_passes: 0,
            error: None,
        }
    }

    /// Keeps the first error, which is the one that `end` gives.
    pub fn keep_error(&mut self, result: Result<(), DrawError>) {
        if let Err(error) = result {
            self.error.get_or_insert(error);
        }
    }

    pub fn set_host_pipeline(&mut self, pipeline: &wgpu::RenderPipeline) {
        let is_set =
            |index: u32| self.resources.list.bindings[index as usize].pipeline == *pipeline;
        if self.host_binding().is_some_and(is_set) {
            return;
        }
        if let Some(stencil) = &mut self.stencil {
            stencil.set_pipeline(Some(StencilPipeline::Host(pipeline.clone())));
        }
        let binding =
            PipelineBinding { pipeline: pipeline.clone(), immediate_size: None, variant: None };
        self.current = CurrentPipeline::Host(self.resources.list.add_binding(binding));
    }

    /// The binding of the pipeline that is set, if that is the host's own.
    pub const fn host_binding(&self) -> Option<u32> {
        if let CurrentPipeline::Host(index) = self.current { Some(index) } else { None }
    }

    #[inline]
    pub fn set_state(
        &mut self,
        variant: &Arc<Variant>,
        states: &States,
        pass_index: Option<usize>,
    ) -> Result<(), DrawError> {
        if matches!(&self.current, CurrentPipeline::State(state) if state.is(variant, states, pass_index))
        {
            return Ok(());
        }
        let state =
            ActiveState::new(self.resources, &mut self.targets, variant, states, pass_index)?;
        self.current = CurrentPipeline::State(state);
        if let Some(stencil) = &mut self.stencil {
            let simplest = variant.native.as_ref().unwrap_or(variant);
            stencil.set_pipeline(
                variant
                    .uses_stencil_reference()
                    .then(|| StencilPipeline::Variant(simplest.clone())),
            );
        }
        Ok(())
    }

    /// Whether the state that is set can go to a stand-in, and only does so to save a pass.
    pub fn has_optional_stand_in(&self) -> bool {
        let can_copy = !self.resources.blitter.is_gl || self.targets.descriptor.samples() == 1;
        let CurrentPipeline::State(state) = &self.current else { return false };
        let is_optional =
            state.on_stand_in.is_some() && !state.on_host.planned.variant.output.reads_copy();
        is_optional && can_copy && !self.targets.descriptor.has_transient_depth()
    }

    /// Draws with what is set.
    #[inline]
    pub fn draw(&mut self, action: Action, overlap: Overlap<'_>) -> Result<(), DrawError> {
        self.stats.draws += 1;
        match std::mem::replace(&mut self.current, CurrentPipeline::None) {
            CurrentPipeline::None => {
                Err(DrawError::Misuse("a draw came before set_states or set_pipeline"))
            }
            CurrentPipeline::Host(binding) => {
                self.current = CurrentPipeline::Host(binding);
                self.start_host_draw();
                self.find_immediate_size(binding);
                place_whole(&mut self.resources.list, binding, action, overlap);
                Ok(())
            }
            CurrentPipeline::State(mut state) => {
                let drawn = self.draw_state(&mut state, action, overlap);
                self.current = CurrentPipeline::State(state);
                drawn
            }
        }
    }

    #[inline]
    fn draw_state(
        &mut self,
        state: &mut ActiveState,
        action: Action,
        overlap: Overlap<'_>,
    ) -> Result<(), DrawError> {
        // A footprint bounds a filled primitive, and not its edges, corners or conservative cover.
        let primitive = *state.on_host.planned.variant.primitive();
        let is_filled = primitive.polygon_mode == wgpu::PolygonMode::Fill;
        let overlap = match overlap {
            Overlap::Primitives(_) | Overlap::Instances(_)
                if !is_filled || primitive.conservative =>
            {
                Overlap::Unknown
            }
            known => known,
        };
        let is_unknown = matches!(overlap, Overlap::Unknown);

        let host_reason = state.on_host.planned.variant.reads_copy();
        let takes_stand_in = state.on_stand_in.as_ref().is_some_and(|routes| match host_reason {
            // Where the pass cannot be split, the shader may still fit into it.
            Some(_) => {
                is_unknown || self.views == Some(routes.planned.variant.views) || self.can_split()
            }
            None if self.preference == TexturePreference::Neighbours => {
                self.views == Some(routes.planned.variant.views)
            }
            None => self.preference == TexturePreference::StandIn,
        });
        let (routes, alternative) = match &mut state.on_stand_in {
            Some(routes) if takes_stand_in => (routes, None),
            other => (&mut state.on_host, other.as_ref().filter(|_| host_reason.is_none())),
        };
        let active = match &mut routes.native {
            Some(native) if is_unknown || !matches!(action, Action::Draw(_)) => {
                self.stats.rerouted_draws += 1;
                native
            }
            _ => &mut routes.planned,
        };
        self.stats.programmable_draws += u64::from(active.variant.reason.is_some());
        let binding = active.binding(self.resources, &mut self.targets, Winding::AsDescribed, 0)?;
        if takes_stand_in {
            self.reason = host_reason.or(self.reason);
            self.move_draws_to_stand_ins(active.variant.views)?;
        }
        self.note_movable(binding, alternative.map(|routes| &routes.planned));
        self.use_views(active.variant.views);

        let Some(reason) = active.variant.reads_copy() else {
            let is_miscounted = matches!(&action, Action::Draw(range) if range.check(overlap, primitive.topology).is_err());
            let overlap = if is_miscounted { Overlap::Unknown } else { overlap };
            place_whole(&mut self.resources.list, binding, action, overlap);
            return Ok(());
        };
        if !is_filled && is_unknown {
            let what = "without Overlap::Disjoint, a polygon mode other than Fill (a triangle's own edges overlap)";
            return Err(PipelineError::NeedsBlender { what, reason }.into());
        }
        self.reason = Some(reason);
        self.place_in_layers(active, binding, action, overlap)
    }

    /// Adds a draw that reads a copy of the target, cut up as far as `overlap` requires.
    #[inline]
    fn place_in_layers(
        &mut self,
        active: &mut ActiveVariant,
        binding: u32,
        action: Action,
        overlap: Overlap<'_>,
    ) -> Result<(), DrawError> {
        let list = &mut self.resources.list;
        let read =
            list.states.scissor(list.bound[SCISSOR]).unwrap_or(Footprint::EVERYTHING.pixels());
        let (copies, topology) =
            (active.variant.output.copies(), active.variant.primitive().topology);
        match (action, overlap) {
            (action, Overlap::Disjoint) => {
                list.add(binding, action);
                list.schedule.push_in_order(copies, read);
                Ok(())
            }
            (Action::Draw(whole), _) => whole.cut(overlap, topology, |range, footprint| {
                let binding = active.binding(
                    self.resources,
                    &mut self.targets,
                    range.winding,
                    range.primitives.start,
                )?;
                self.resources.list.add(binding, Action::Draw(range));
                let schedule = &mut self.resources.list.schedule;
                match footprint {
                    Some(footprint) => schedule
                        .push(schedule.visible(*footprint, read), SortKey { group: 0, copies }),
                    None => schedule.push_in_order(copies, read),
                }
                Ok(())
            }),
            _ => Err(DrawError::CannotSplit {
                obstacle: "the draw is indirect, and not said to be Overlap::Disjoint",
                reason: self.reason,
            }),
        }
    }

    /// False where one render pass is the limit. After a clear the shader route would need two.
    fn can_split(&self) -> bool {
        let descriptor = &self.targets.descriptor;
        self.open_queries == 0 && (descriptor.clears() || !descriptor.has_transient_depth())
    }

    /// A change of views starts a render pass.
    #[inline]
    fn use_views(&mut self, views: StandInViews) {
        if self.views.replace(views).is_some_and(|before| before != views) {
            self.resources.list.schedule.split();
        }
    }

    fn start_host_draw(&mut self) {
        (self.has_host_draws, self.movable_draws) = (true, None);
        self.use_views(StandInViews::default());
    }

    #[inline]
    fn note_movable(&mut self, binding: u32, alternative: Option<&ActiveVariant>) {
        match (&mut self.movable_draws, alternative) {
            (Some(draws), Some(_)) if draws.last().is_some_and(|(last, _)| *last == binding) => {}
            (Some(draws), Some(alternative)) => draws.push((binding, alternative.clone())),
            (None, _) => {}
            (Some(_), None) => self.movable_draws = None,
        }
    }

    /// Moves all draws so far to the sRGB targets' stand-ins, if each can go through `views`.
    /// That saves a render pass, and on OpenGL a copy.
    #[inline]
    fn move_draws_to_stand_ins(&mut self, views: StandInViews) -> Result<(), DrawError> {
        let Some(draws) = self.movable_draws.take() else { return Ok(()) };
        let can_move = |(_, active): &(u32, ActiveVariant)| {
            let is_srgb_target = |index| active.variant.host_format(index).is_some_and(is_srgb);
            let mut replaced = (0..views.len()).filter(|index| views[*index].is_some());
            active.variant.views == views
                && !active.variant.output.reads_copy()
                && replaced.all(is_srgb_target)
        };
        if draws.is_empty()
            || self.preference != TexturePreference::Neighbours
            || !draws.iter().all(can_move)
        {
            return Ok(());
        }
        for (index, active) in draws {
            let binding =
                active.make_binding(self.resources, &mut self.targets, Winding::AsDescribed, 0)?;
            self.resources.list.bindings[index as usize] = binding;
        }
        self.views = Some(views);
        Ok(())
    }

    /// Before wgpu 31, immediates must fit the pipeline that is set, and a host's own does not tell
    /// its size. So wgpu is asked, if any were written under another layout.
    fn find_immediate_size(&mut self, binding: u32) {
        let RecorderResources { device, list, .. } = &mut *self.resources;
        let writes = &list.states.writes[list.states.writes_of(list.bound[IMMEDIATES])];
        let PipelineBinding { pipeline, immediate_size, .. } = &list.bindings[binding as usize];
        if !IMMEDIATES_FOLLOW_THE_LAYOUT
            || immediate_size.is_some()
            || writes.iter().all(|write| write.owner.is_some())
        {
            return;
        }
        let fits = |size: &u32| {
            !is_refused(device, |encoder| {
                let mut pass = self.targets.descriptor.begin(encoder, PassPosition::ONLY, &[]);
                pass.set_pipeline(pipeline);
                pass.set_immediates(size - 4, &[0; 4]);
            })
        };
        let mut earlier = list.bindings.iter().filter(|other| other.pipeline == *pipeline);
        let size = earlier.find_map(|other| other.immediate_size).unwrap_or_else(|| {
            let sizes = Vec::from_iter((4..=device.limits().max_immediate_size).step_by(4));
            4 * sizes.partition_point(fits) as u32
        });
        list.bindings[binding as usize].immediate_size = Some(size);
    }

    /// Adds a call that draws with no pipeline of ours, and keeps its place.
    pub fn command(&mut self, kind: CommandKind, callback: impl Callback + 'static) {
        match kind {
            CommandKind::Bundles => {
                self.current = CurrentPipeline::None;
                self.start_host_draw();
            }
            CommandKind::BeginQuery => self.open_queries += 1,
            CommandKind::EndQuery => self.open_queries -= 1,
            CommandKind::Draw | CommandKind::Marker => {}
        }
        let list = &mut self.resources.list;
        list.add(UNSET, Action::Other(kind, Box::new(callback)));
        list.schedule.push_in_order(0, Rect::default());
    }

    /// What follows is in render passes of its own.
    pub fn split(&mut self) -> Result<(), DrawError> {
        let schedule = &mut self.resources.list.schedule;
        schedule.fence();
        let layers = (schedule.steps.len() - self.settled_passes) as u64;
        schedule.split();
        self.settled_passes = schedule.steps.len() - 1;
        if layers > MAX_LAYERS { Err(DrawError::TooManyLayers(layers)) } else { Ok(()) }
    }

    /// Settles the schedule, or gives the first error of the pass.
    pub fn finish(&mut self) -> Result<(), DrawError> {
        self.error.take().map_or(Ok(()), Err)?;
        // Only on a stand-in can the samples of an sRGB target be averaged as D3D9 does.
        let descriptor = &self.targets.descriptor;
        let resolves = descriptor.colors.iter().flatten().any(|color| {
            let can_store =
                !self.resources.blitter.is_gl || color.ops.store == wgpu::StoreOp::Discard;
            color.resolve_target.is_some() && color.clears() && can_store
        });
        let first =
            self.movable_draws.as_ref().and_then(|draws| draws.first()).filter(|_| resolves);
        if let Some(views) = first.map(|(_, active)| active.variant.views) {
            self.move_draws_to_stand_ins(views)?;
        }
        self.split()?;
        if !self.resources.list.finish(self.targets.descriptor.clears()) {
            let obstacle = "a query is open, and cannot span render passes";
            return Err(DrawError::CannotSplit { obstacle, reason: self.reason });
        }
        Ok(())
    }
}

/// Adds a draw that reads no copy, whole.
#[inline]
fn place_whole(list: &mut CommandList, binding: u32, action: Action, overlap: Overlap<'_>) {
    list.add(binding, action);
    match overlap {
        Overlap::Primitives(all @ [_, ..]) | Overlap::Instances(all @ [_, ..]) => {
            list.schedule.push(Footprint::union(all), SortKey { group: 0, copies: 0 });
        }
        _ => list.schedule.push_in_order(0, Rect::default()),
    }
}
