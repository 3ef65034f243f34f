//! Gives each draw of an open pass its route and its place, and at the end encodes them all.

use std::sync::Arc;

use super::budget::Budget;
use super::copies::Copies;
use super::described::Described;
use super::log::{Action, Command, Job, Kind, Log, Ours};
use super::replay::{Bind, Replay};
use super::settings::{SCISSOR, UNSET};
use crate::d3d9::Rect;
use crate::order::{Footprint, Rank};
use crate::pass::draw::Overlap;
use crate::pass::error::{DrawError, MAX_LAYERS};
use crate::pass::stats::Stats;
use crate::pipeline::{Constants, Variant, late_error};
use crate::plan::Reason;

/// What lasts from one pass to the next.
#[derive(Debug)]
pub(in crate::pass) struct Resources {
    device: wgpu::Device,
    copies: Copies,
    budget: Budget,
    pub(super) log: Log,
    pub stats: Stats,
}

impl Resources {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            copies: Copies::new(device),
            budget: Budget::new(device.adapter_info().backend),
            log: Log::default(),
            stats: Stats::default(),
        }
    }
}

/// A variant with its dynamic states, and the jobs that have been made of it.
#[derive(Debug)]
struct State {
    variant: Arc<Variant>,
    constants: Constants,
    binding: Option<usize>,
    /// For parts that start at an even triangle, and at an odd one.
    jobs: [Option<u32>; 2],
}

#[derive(Debug)]
enum Current {
    Nothing,
    /// The job of a pipeline of the host's own.
    Own(u32),
    /// With the native state that may stand in for it.
    State(State, Option<State>),
}

#[derive(Debug)]
pub(super) struct Router<'a> {
    pub resources: &'a mut Resources,
    pass: Described,
    current: Current,
    /// Why the pass is split, if a state asks for that.
    reason: Option<Reason>,
    /// How many steps came before the last split that was asked for.
    settled_steps: usize,
    stats: Stats,
    error: Option<DrawError>,
}

impl<'a> Router<'a> {
    pub fn new(resources: &'a mut Resources, descriptor: &wgpu::RenderPassDescriptor<'_>) -> Self {
        let pass = Described::new(descriptor);
        let (target, samples) = pass.shape();
        resources.log.clear();
        resources.log.schedule.start(target, samples);
        resources.copies.copiers = Default::default();
        let stats = resources.stats;
        Self {
            resources,
            pass,
            current: Current::Nothing,
            reason: None,
            settled_steps: 0,
            stats,
            error: None,
        }
    }

    /// The first error is the one that `end` gives.
    pub fn note(&mut self, result: Result<(), DrawError>) {
        if let Err(error) = result {
            self.error.get_or_insert(error);
        }
    }

    pub fn set_own(&mut self, pipeline: &wgpu::RenderPipeline) {
        let log = &mut self.resources.log;
        if !matches!(self.current, Current::Own(job) if log.jobs[job as usize].pipeline == *pipeline)
        {
            self.current =
                Current::Own(log.add_job(Job { pipeline: pipeline.clone(), ours: None }));
        }
    }

    pub const fn own(&self) -> Option<u32> {
        if let Current::Own(job) = self.current { Some(job) } else { None }
    }

    pub fn unset(&mut self) {
        self.current = Current::Nothing;
    }

    /// With a `binding`, the state keeps to the route of its policy.
    #[inline]
    pub fn set_state(
        &mut self,
        variant: &Arc<Variant>,
        constants: impl Fn(&Variant) -> Constants,
        binding: Option<usize>,
    ) -> Result<(), DrawError> {
        if let Current::State(state, _) = &self.current
            && Arc::ptr_eq(&state.variant, variant)
            && (state.constants, state.binding) == (constants(variant), binding)
        {
            return Ok(());
        }
        let state = |variant: &Arc<Variant>| State {
            constants: constants(variant),
            variant: variant.clone(),
            binding,
            jobs: [None; 2],
        };
        let native = variant.native.as_ref().filter(|_| binding.is_none()).map(state);
        let mut state = state(variant);
        // With two routes, only a draw tells which of them has to work.
        if native.is_none() {
            state.job(self.resources, &self.pass, false, 0)?;
        }
        self.current = Current::State(state, native);
        Ok(())
    }

    /// Draws with what is set.
    #[inline]
    pub fn draw(&mut self, action: Action, overlap: Overlap<'_>) -> Result<(), DrawError> {
        let is_direct = matches!(action, Action::Draw(_));
        self.stats.draws += 1;
        let state = match &mut self.current {
            Current::Nothing => {
                return Err(DrawError::Misuse("a draw came before set_states or set_pipeline"));
            }
            &mut Current::Own(job) => {
                place(&mut self.resources.log, job, action, overlap);
                return Ok(());
            }
            Current::State(_, Some(native))
                if !is_direct || matches!(overlap, Overlap::Unknown) =>
            {
                self.stats.rerouted_draws += 1;
                native
            }
            Current::State(state, _) => state,
        };
        self.stats.programmable_draws += u64::from(state.variant.reason.is_some());
        let job = state.job(self.resources, &self.pass, false, 0)?;
        let Some(reason) = state.variant.reads_copy() else {
            let overlap = match &action {
                Action::Draw(part) if part.check(overlap, state.variant.topology()).is_err() => {
                    Overlap::Unknown
                }
                _ => overlap,
            };
            place(&mut self.resources.log, job, action, overlap);
            return Ok(());
        };
        self.reason = Some(reason);
        let log = &mut self.resources.log;
        let read =
            log.settings.scissor(log.bound[SCISSOR]).unwrap_or(Footprint::EVERYTHING.pixels());
        let copies = state.variant.output.copies();
        match (action, overlap) {
            (action, Overlap::Disjoint) => {
                log.add(job, action);
                log.schedule.push_in_order(copies, read);
                Ok(())
            }
            (Action::Draw(whole), _) => {
                whole.cut(overlap, state.variant.topology(), |part, start, footprint| {
                    let job =
                        state.job(self.resources, &self.pass, start.is_odd, start.primitive)?;
                    let log = &mut self.resources.log;
                    log.add(job, Action::Draw(part));
                    match footprint {
                        Some(it) => log
                            .schedule
                            .push(log.schedule.visible(*it, read), Rank { group: 0, copies }),
                        None => log.schedule.push_in_order(copies, read),
                    }
                    Ok(())
                })
            }
            _ => Err(DrawError::CannotSplit {
                obstacle: "the draw is indirect, and not said to be Overlap::Disjoint",
                reason: Some(reason),
            }),
        }
    }

    /// A call that draws with no pipeline of ours, and keeps its place.
    pub fn command(&mut self, kind: Kind, command: impl Command + 'static) {
        let log = &mut self.resources.log;
        log.add(UNSET, Action::Other(kind, Box::new(command)));
        log.schedule.push_in_order(0, Rect::default());
    }

    /// What follows is in render passes of its own.
    pub fn split(&mut self) -> Result<(), DrawError> {
        let schedule = &mut self.resources.log.schedule;
        schedule.fence();
        let layers = (schedule.steps.len() - self.settled_steps) as u64;
        schedule.split();
        self.settled_steps = schedule.steps.len() - 1;
        if layers > MAX_LAYERS { Err(DrawError::TooManyLayers(layers)) } else { Ok(()) }
    }

    /// Records everything, or on an error nothing.
    pub fn end(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        bind: Bind<'_>,
    ) -> Result<(), DrawError> {
        let encoded = self.check(encoder).map(|()| self.encode(encoder, bind));
        // The host's objects are not kept alive.
        self.resources.log.clear();
        self.resources.copies.copiers = Default::default();
        encoded
    }

    fn check(&mut self, encoder: &wgpu::CommandEncoder) -> Result<(), DrawError> {
        self.error.take().map_or(Ok(()), Err)?;
        late_error(&self.resources.device)?;
        self.split()?;
        let Resources { log, copies, budget, .. } = &mut *self.resources;
        if !log.finish(self.pass.clears()) {
            let obstacle = "a query is open, and cannot span render passes";
            return Err(DrawError::CannotSplit { obstacle, reason: self.reason });
        }
        let steps = &log.schedule.steps;
        if steps.len() > 1 && self.pass.has_transient() {
            return Err(DrawError::transient(self.reason));
        }
        let drawn = copies.copiers.iter().flatten().filter(|copier| copier.is_a_pass()).count();
        let refreshes = steps.iter().filter(|step| step.copies != 0).count();
        budget.take(encoder, (steps.len() + drawn * refreshes) as u64, refreshes as u64)
    }

    fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, bind: Bind<'_>) {
        let Resources { log, copies, .. } = &*self.resources;
        let steps = &log.schedule.steps;
        for (index, step) in steps.iter().enumerate() {
            let read =
                copies.copiers.iter().enumerate().filter(|(it, _)| step.copies >> it & 1 == 1);
            for copier in read.filter_map(|(_, copier)| copier.as_ref()) {
                copier.refresh(encoder, &step.regions, &mut self.stats);
            }
            let pass = self.pass.begin(encoder, [index == 0, index + 1 == steps.len()]);
            let items = &log.schedule.order[step.items.clone()];
            self.stats.draw_calls += Replay::new(log, pass).run(items, bind);
        }
        self.stats.render_passes += steps.len() as u64;
        self.resources.stats = self.stats;
    }
}

/// Adds a draw that reads no copy, whole.
#[inline]
fn place(log: &mut Log, job: u32, action: Action, overlap: Overlap<'_>) {
    log.add(job, action);
    match overlap {
        Overlap::Primitives(all @ [_, ..]) | Overlap::Instances(all @ [_, ..]) => {
            log.schedule.push(Footprint::union(all), Rank { group: 0, copies: 0 });
        }
        _ => log.schedule.push_in_order(0, Rect::default()),
    }
}

impl State {
    /// The job of a part that starts at this primitive.
    #[inline]
    fn job(
        &mut self,
        resources: &mut Resources,
        pass: &Described,
        is_odd: bool,
        primitive: u32,
    ) -> Result<u32, DrawError> {
        let is_shared = primitive == 0 || !self.variant.reads_primitive_index();
        if let Some(job) = self.jobs[usize::from(is_odd)].filter(|_| is_shared) {
            return Ok(job);
        }
        let (variant, mut constants) = (&self.variant, self.constants);
        constants.first_primitive = if is_shared { 0 } else { primitive };
        let pipeline = variant.pipeline(is_odd)?.clone();
        resources.copies.prepare(pass, variant)?;
        let ours = Ours {
            constants,
            groups: resources.copies.groups(variant, constants)?.map(|it| (variant.group, it)),
            merges: variant.output.reads_copy() && !variant.reads_primitive_index(),
            immediate_size: variant.immediate_size(),
            binding: self.binding,
        };
        let job = resources.log.add_job(Job { pipeline, ours: Some(ours) });
        if is_shared {
            self.jobs[usize::from(is_odd)] = Some(job);
        }
        Ok(job)
    }
}
