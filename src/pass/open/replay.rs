//! Makes the calls of a log on one real render pass, setting only what differs.

use super::log::{Action, Entry, Job, Kind, Log};
use super::settings::*;
use crate::pipeline::version::IMMEDIATES_FOLLOW_THE_LAYOUT;

/// A host's way of setting its bindings, with the number of the multipass pass.
pub(super) type Bind<'a> = &'a mut dyn FnMut(&mut wgpu::RenderPass<'_>, usize);

pub(super) struct Replay<'a, 'e> {
    log: &'a Log,
    pass: wgpu::RenderPass<'e>,
    current: Slots,
    /// The snapshot and the job that are in force.
    last: (u32, u32),
    is_bound: bool,
}

impl<'a, 'e> Replay<'a, 'e> {
    pub fn new(log: &'a Log, pass: wgpu::RenderPass<'e>) -> Self {
        Self { log, pass, current: [UNSET; 32], last: (UNSET, UNSET), is_bound: false }
    }

    /// Makes the calls of `items`, and says how many draw calls that took.
    pub fn run(mut self, items: &[u32], bind: Bind<'_>) -> u64 {
        let log = self.log;
        let (mut entries, mut calls) =
            (items.iter().map(|it| &log.entries[*it as usize]).peekable(), 0);
        while let Some(entry) = entries.next() {
            let job = log.jobs.get(entry.job as usize);
            self.set(entry, job, bind);
            match &entry.action {
                Action::Draw(part) => {
                    let mut run = part.clone();
                    if job.is_some_and(|job| job.ours.as_ref().is_some_and(|ours| ours.merges)) {
                        let mut absorb = |next: &&Entry| match &next.action {
                            Action::Draw(part) => {
                                (next.settings, next.job) == self.last && run.absorb(part)
                            }
                            Action::Other(..) => false,
                        };
                        while entries.next_if(&mut absorb).is_some() {}
                    }
                    calls += self.draw(job, |pass| run.issue(pass));
                }
                Action::Other(Kind::Draw, command) => calls += self.draw(job, command),
                Action::Other(kind, command) => {
                    command(&mut self.pass);
                    if *kind == Kind::Bundles {
                        self.current[IMMEDIATES..].fill(UNSET);
                        self.last = (UNSET, UNSET);
                    }
                }
            }
        }
        log.settings.apply(&mut self.pass, DEBUG_GROUP, [self.current[DEBUG_GROUP], UNSET]);
        calls
    }

    #[inline]
    fn draw(&mut self, job: Option<&Job>, issue: impl Fn(&mut wgpu::RenderPass<'_>)) -> u64 {
        match job.and_then(|job| job.ours.as_ref()?.groups.as_ref()) {
            Some((index, groups)) => {
                for group in groups.iter() {
                    self.pass.set_bind_group(*index, group, &[]);
                    issue(&mut self.pass);
                }
                groups.len() as u64
            }
            None => {
                issue(&mut self.pass);
                1
            }
        }
    }

    #[inline]
    fn set(&mut self, entry: &Entry, job: Option<&Job>, bind: Bind<'_>) {
        if self.last == (entry.settings, entry.job) {
            return;
        }
        let (settings, wanted) = (&self.log.settings, &self.log.snapshots[entry.settings as usize]);
        let is_new_job =
            std::mem::replace(&mut self.last, (entry.settings, entry.job)).1 != entry.job;
        let ours = job.and_then(|job| job.ours.as_ref());
        // What a state sets hides the host's own, which comes back with the next pipeline.
        let hidden = ours.map_or(0, |ours| {
            let group =
                ours.groups.as_ref().map(|(index, _)| 1 << (BIND_GROUPS.start as u32 + index));
            group.unwrap_or(0) | u32::from(ours.constants.has_blend_constant()) << BLEND_CONSTANT
        });
        if let Some(job) = job.filter(|_| is_new_job) {
            self.pass.set_pipeline(&job.pipeline);
            if let Some(binding) = ours.and_then(|ours| ours.binding).filter(|_| !self.is_bound) {
                bind(&mut self.pass, binding);
                self.pass.set_pipeline(&job.pipeline);
                self.is_bound = true;
            }
            ours.inspect(|ours| ours.constants.set_blend_constant(&mut self.pass));
            bits(hidden).for_each(|slot| self.current[slot] = UNSET);
        }
        if wanted[IMMEDIATES] != UNSET
            && (is_new_job || wanted[IMMEDIATES] != self.current[IMMEDIATES])
        {
            job.inspect(|job| self.set_immediates(job, wanted[IMMEDIATES]));
        }
        let differs =
            (0..32).fold(0, |all, it| all | u32::from(wanted[it] != self.current[it]) << it);
        for slot in bits(differs & !hidden) {
            let before = std::mem::replace(&mut self.current[slot], wanted[slot]);
            settings.apply(&mut self.pass, slot, [before, wanted[slot]]);
        }
    }

    fn set_immediates(&mut self, job: &Job, id: u32) {
        let settings = &self.log.settings;
        for write in &settings.writes[settings.writes_of(id)] {
            let bytes = &settings.bytes[write.bytes.clone()];
            match (&job.ours, write.owner) {
                _ if !IMMEDIATES_FOLLOW_THE_LAYOUT => self.pass.set_immediates(write.offset, bytes),
                (Some(ours), _) => {
                    let room = ours.immediate_size.saturating_sub(write.offset) as usize;
                    if room > 0 {
                        self.pass.set_immediates(write.offset, &bytes[..room.min(bytes.len())]);
                    }
                }
                // The size of the host's layout is not known, but the write fitted its own.
                (None, Some(owner)) => {
                    self.pass.set_pipeline(&self.log.jobs[owner as usize].pipeline);
                    self.pass.set_immediates(write.offset, bytes);
                    self.pass.set_pipeline(&job.pipeline);
                }
                (None, None) => {}
            }
        }
    }
}

fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
