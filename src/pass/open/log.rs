//! The calls of an open pass, each with all that was set when it was made.

use super::settings::{DEBUG_GROUP, IMMEDIATES, Setting, Settings, Slots, UNSET};
use crate::order::Schedule;
use crate::pass::draw::Part;
use crate::pipeline::{Constants, Groups};

/// A call that is too rare to have a variant of its own.
pub(super) trait Command: Fn(&mut wgpu::RenderPass<'_>) + wgpu::WasmNotSendSync {}

impl<F: Fn(&mut wgpu::RenderPass<'_>) + wgpu::WasmNotSendSync> Command for F {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A draw whose primitives are not known.
    Draw,
    Bundles,
    BeginQuery,
    EndQuery,
    Note,
}

pub(super) enum Action {
    Draw(Part),
    Other(Kind, Box<dyn Command>),
}

pub(super) struct Entry {
    /// Into the snapshots.
    pub settings: u32,
    /// Into the jobs, if the action draws with one.
    pub job: u32,
    pub action: Action,
}

impl Entry {
    pub fn kind(&self) -> Kind {
        match self.action {
            Action::Draw(_) => Kind::Draw,
            Action::Other(kind, _) => kind,
        }
    }
}

/// A pipeline, and what goes with it.
#[derive(Debug)]
pub(super) struct Job {
    pub pipeline: wgpu::RenderPipeline,
    /// `None` for a pipeline of the host's own.
    pub ours: Option<Ours>,
}

#[derive(Debug)]
pub(super) struct Ours {
    pub constants: Constants,
    /// With their index.
    pub groups: Option<(u32, Groups)>,
    /// Whether neighbouring parts are drawn with one call.
    pub merges: bool,
    pub immediate_size: u32,
    /// What to tell the host's `bind`, if it binds that way.
    pub binding: Option<usize>,
}

/// Keeps its memory from one pass to the next.
#[derive(Default)]
pub(super) struct Log {
    pub settings: Settings,
    pub bound: Slots,
    pub snapshots: Vec<Slots>,
    is_changed: bool,
    pub jobs: Vec<Job>,
    /// One for each item of the schedule.
    pub entries: Vec<Entry>,
    pub schedule: Schedule,
}

impl Log {
    pub fn clear(&mut self) {
        self.settings.clear();
        self.snapshots.clear();
        self.jobs.clear();
        self.entries.clear();
        (self.bound, self.is_changed) = ([UNSET; 32], true);
    }

    #[inline]
    pub fn set(&mut self, slot: usize, setting: Setting) {
        // There is no way back to these defaults, so no draw that has them may come later.
        if slot < DEBUG_GROUP && self.bound[slot] == UNSET {
            self.schedule.fence();
        }
        self.rebind(slot, self.settings.all.len() as u32);
        self.settings.all.push(setting);
    }

    #[inline]
    pub fn rebind(&mut self, slot: usize, id: u32) {
        (self.bound[slot], self.is_changed) = (id, true);
    }

    pub fn forget_what_bundles_reset(&mut self) {
        (IMMEDIATES..self.bound.len()).for_each(|slot| self.rebind(slot, UNSET));
    }

    pub fn add_job(&mut self, job: Job) -> u32 {
        self.jobs.push(job);
        self.jobs.len() as u32 - 1
    }

    /// The caller gives the schedule its item.
    #[inline]
    pub fn add(&mut self, job: u32, action: Action) {
        if std::mem::take(&mut self.is_changed) {
            self.snapshots.push(self.bound);
        }
        self.entries.push(Entry { settings: self.snapshots.len() as u32 - 1, job, action });
    }

    /// Ends the schedule, and says whether each query lies within one render pass.
    pub fn finish(&mut self, clears: bool) -> bool {
        self.schedule.fence();
        let Schedule { order, steps, .. } = &mut self.schedule;
        let kind = |at: usize| self.entries[order[at] as usize].kind();
        let (mut open, mut all_whole) = (0, true);
        for next in 1..steps.len() {
            // A query that has seen nothing yet can begin after the copy.
            while steps[next - 1].items.clone().next_back().map(kind) == Some(Kind::BeginQuery) {
                steps[next - 1].items.end -= 1;
                steps[next].items.start -= 1;
            }
            for kind in steps[next - 1].items.clone().map(kind) {
                open += i32::from(kind == Kind::BeginQuery) - i32::from(kind == Kind::EndQuery);
            }
            all_whole &= open == 0;
        }
        self.schedule.finish(clears);
        all_whole
    }
}

impl std::fmt::Debug for Log {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Log({} calls)", self.entries.len())
    }
}
