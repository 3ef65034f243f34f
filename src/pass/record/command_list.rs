//! The calls of an open pass, each with all that was set when it was made.

use super::draw_range::DrawRange;
use super::pass_state::{DEBUG_GROUP, IMMEDIATES, StateSnapshot, StateTable, StateValue, UNSET};
use crate::order::{Schedule, ScheduledPass};
use crate::output_merger::{OutputBindGroups, OutputConstants};
use crate::pipeline::variants::StandInViews;
use crate::plan::FirstPrimitive;

/// A call that is too rare to have a variant of its own.
pub(in crate::pass) trait Callback:
    Fn(&mut wgpu::RenderPass<'_>) + wgpu::WasmNotSendSync
{
}

impl<F: Fn(&mut wgpu::RenderPass<'_>) + wgpu::WasmNotSendSync> Callback for F {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pass) enum CommandKind {
    /// A draw whose primitives are not known.
    Draw,
    Bundles,
    BeginQuery,
    EndQuery,
    /// A timestamp or a debug marker.
    Marker,
}

pub(in crate::pass) enum Action {
    Draw(DrawRange),
    Other(CommandKind, Box<dyn Callback>),
}

pub(in crate::pass) struct Command {
    /// An index into the list's snapshots.
    pub snapshot: u32,
    /// An index into the list's bindings, or `UNSET` if the action draws with no pipeline.
    pub binding: u32,
    pub action: Action,
}

impl Command {
    pub fn kind(&self) -> CommandKind {
        match self.action {
            Action::Draw(_) => CommandKind::Draw,
            Action::Other(kind, _) => kind,
        }
    }
}

/// A pipeline, and what goes with it.
#[derive(Debug)]
pub(in crate::pass) struct PipelineBinding {
    pub pipeline: wgpu::RenderPipeline,
    /// How many bytes of immediates it takes. For a host's own, it is found out only if needed.
    pub immediate_size: Option<u32>,
    /// `None` for a pipeline of the host's own.
    pub variant: Option<VariantBindings>,
}

/// What is set beside the pipeline of a D3D9 state.
#[derive(Debug)]
pub(in crate::pass) struct VariantBindings {
    pub constants: OutputConstants,
    pub group_index: u32,
    pub groups: Option<OutputBindGroups>,
    pub views: StandInViews,
    /// Whether neighbouring ranges are drawn with one call.
    pub merges: bool,
    /// With a table, the groups take the offsets of a range's first primitive and of its gaps.
    pub first_primitive: Option<FirstPrimitive>,
    /// The pass of a multipass draw, for the host's `bind` callback. `None` in an open pass.
    pub pass_index: Option<usize>,
}

/// The recorded calls of one open pass. It keeps its memory from one pass to the next.
#[derive(Default)]
pub(in crate::pass) struct CommandList {
    pub states: StateTable,
    pub bound: StateSnapshot,
    pub snapshots: Vec<StateSnapshot>,
    is_changed: bool,
    pub bindings: Vec<PipelineBinding>,
    /// One for each item of the schedule.
    pub commands: Vec<Command>,
    pub schedule: Schedule,
}

impl CommandList {
    pub fn clear(&mut self) {
        self.states.clear();
        self.snapshots.clear();
        self.bindings.clear();
        self.commands.clear();
        (self.bound, self.is_changed) = ([UNSET; 32], true);
    }

    #[inline]
    pub fn set(&mut self, slot: usize, setting: StateValue) {
        // There is no way back to these defaults, so no draw that has them may come later.
        if slot < DEBUG_GROUP && self.bound[slot] == UNSET {
            self.schedule.fence();
        }
        self.rebind(slot, self.states.all.len() as u32);
        self.states.all.push(setting);
    }

    #[inline]
    pub fn rebind(&mut self, slot: usize, id: u32) {
        (self.bound[slot], self.is_changed) = (id, true);
    }

    pub fn forget_what_bundles_reset(&mut self) {
        (IMMEDIATES..self.bound.len()).for_each(|slot| self.rebind(slot, UNSET));
    }

    pub fn add_binding(&mut self, binding: PipelineBinding) -> u32 {
        self.bindings.push(binding);
        self.bindings.len() as u32 - 1
    }

    /// The caller gives the schedule its item.
    #[inline]
    pub fn add(&mut self, binding: u32, action: Action) {
        if std::mem::take(&mut self.is_changed) {
            self.snapshots.push(self.bound);
        }
        self.commands.push(Command { snapshot: self.snapshots.len() as u32 - 1, binding, action });
    }

    /// The views that the draws of `pass` go through, or `None` if it has no draw.
    pub fn views_of(&self, pass: &ScheduledPass) -> Option<StandInViews> {
        let mut commands = self.schedule.order[pass.items.clone()]
            .iter()
            .map(|item| &self.commands[*item as usize]);
        let draw = commands
            .find(|command| matches!(command.kind(), CommandKind::Draw | CommandKind::Bundles))?;
        let variant =
            self.bindings.get(draw.binding as usize).and_then(|binding| binding.variant.as_ref());
        Some(variant.map(|variant| variant.views).unwrap_or_default())
    }

    /// Ends the schedule, and says whether each query lies within one render pass.
    pub fn finish(&mut self, clears: bool) -> bool {
        self.schedule.fence();
        let Schedule { order, steps, .. } = &mut self.schedule;
        let kind = |at: usize| self.commands[order[at] as usize].kind();
        let (mut open, mut all_whole) = (0, true);
        for next in 1..steps.len() {
            // A query that has seen nothing yet can begin after the copy.
            while steps[next - 1].items.clone().next_back().map(kind)
                == Some(CommandKind::BeginQuery)
            {
                steps[next - 1].items.end -= 1;
                steps[next].items.start -= 1;
            }
            for kind in steps[next - 1].items.clone().map(kind) {
                open += i32::from(kind == CommandKind::BeginQuery)
                    - i32::from(kind == CommandKind::EndQuery);
            }
            all_whole &= open == 0;
        }
        self.schedule.finish(clears);
        all_whole
    }
}

impl std::fmt::Debug for CommandList {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "CommandList({} calls)", self.commands.len())
    }
}
