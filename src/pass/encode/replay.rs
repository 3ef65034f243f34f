//! Makes recorded calls on one real render pass, setting only what differs from call to call.

use crate::output_merger::PrimitiveTable;
use crate::pass::record::pass_state::*;
use crate::pass::record::{Action, Command, CommandKind, CommandList, PipelineBinding};
use crate::plan::FirstPrimitive;
use crate::wgpu_util::version::IMMEDIATES_FOLLOW_THE_LAYOUT;

/// A host's way of setting its bindings. It gets the index of the multipass draw's pass.
pub(in crate::pass) type BindCallback<'a> = &'a mut dyn FnMut(&mut wgpu::RenderPass<'_>, usize);

pub(super) struct Replay<'a, 'e> {
    list: &'a CommandList,
    pass: wgpu::RenderPass<'e>,
    /// What is set on `pass`.
    current: StateSnapshot,
    /// The snapshot and the binding of the latest command.
    snapshot: u32,
    binding: u32,
    has_called_bind: bool,
}

impl<'a, 'e> Replay<'a, 'e> {
    pub fn new(list: &'a CommandList, pass: wgpu::RenderPass<'e>) -> Self {
        Self {
            list,
            pass,
            current: [UNSET; 32],
            snapshot: UNSET,
            binding: UNSET,
            has_called_bind: false,
        }
    }

    /// Makes the calls of `items`, and says how many draw calls that took.
    pub fn run(mut self, items: &[u32], bind: BindCallback<'_>) -> u64 {
        let list = self.list;
        let mut commands = items.iter().map(|item| &list.commands[*item as usize]).peekable();
        let mut calls = 0;
        while let Some(command) = commands.next() {
            let binding = list.bindings.get(command.binding as usize);
            self.set_state(command, binding, bind);
            match &command.action {
                Action::Draw(range) => {
                    let mut run = range.clone();
                    let variant = binding.and_then(|binding| binding.variant.as_ref());
                    if let Some(variant) = variant.filter(|variant| variant.merges) {
                        let mut absorb = |next: &&Command| match &next.action {
                            Action::Draw(range) => {
                                self.is_set_for(next) && run.absorb(range, variant.first_primitive)
                            }
                            Action::Other(..) => false,
                        };
                        while commands.next_if(&mut absorb).is_some() {}
                    }
                    let offsets = PrimitiveTable::offsets(run.primitives.start, run.gaps);
                    calls += self.draw(binding, offsets, |pass| run.issue(pass));
                }
                Action::Other(CommandKind::Draw, callback) => {
                    calls += self.draw(binding, [0; 2], callback)
                }
                Action::Other(kind, callback) => {
                    callback(&mut self.pass);
                    if *kind == CommandKind::Bundles {
                        self.current[IMMEDIATES..].fill(UNSET);
                        self.current[STENCIL_REFERENCE] = UNSET;
                        (self.snapshot, self.binding) = (UNSET, UNSET);
                    }
                }
            }
        }
        list.states.apply(&mut self.pass, DEBUG_GROUP, [self.current[DEBUG_GROUP], UNSET]);
        calls
    }

    /// Calls `issue` once with each of the binding's groups, and says how often that was.
    #[inline]
    fn draw(
        &mut self,
        binding: Option<&PipelineBinding>,
        table_offsets: [u32; 2],
        issue: impl Fn(&mut wgpu::RenderPass<'_>),
    ) -> u64 {
        let variant = binding.and_then(|binding| binding.variant.as_ref());
        let Some((variant, groups)) =
            variant.and_then(|variant| Some((variant, variant.groups.as_ref()?)))
        else {
            issue(&mut self.pass);
            return 1;
        };
        let has_table = variant.first_primitive.is_some_and(FirstPrimitive::is_in_table);
        let offsets = if has_table { &table_offsets[..] } else { &[] };
        for group in groups.iter() {
            self.pass.set_bind_group(variant.group_index, group, offsets);
            issue(&mut self.pass);
        }
        groups.len() as u64
    }

    #[inline]
    fn is_set_for(&self, command: &Command) -> bool {
        (self.snapshot, self.binding) == (command.snapshot, command.binding)
    }

    #[inline]
    fn set_state(
        &mut self,
        command: &Command,
        binding: Option<&PipelineBinding>,
        bind: BindCallback<'_>,
    ) {
        if self.is_set_for(command) {
            return;
        }
        let wanted = &self.list.snapshots[command.snapshot as usize];
        let is_new_binding = self.binding != command.binding;
        (self.snapshot, self.binding) = (command.snapshot, command.binding);
        let variant = binding.and_then(|binding| binding.variant.as_ref());
        // What a state sets hides the host's own, which comes back with the next pipeline.
        let hidden_slots = variant.map_or(0, |variant| {
            u32::from(variant.groups.is_some()) << (BIND_GROUPS.start as u32 + variant.group_index)
                | u32::from(variant.constants.has_blend_constant()) << BLEND_CONSTANT
        });
        if let Some(binding) = binding.filter(|_| is_new_binding) {
            self.pass.set_pipeline(&binding.pipeline);
            if let Some(index) =
                variant.and_then(|variant| variant.pass_index).filter(|_| !self.has_called_bind)
            {
                bind(&mut self.pass, index);
                self.pass.set_pipeline(&binding.pipeline);
                self.has_called_bind = true;
            }
            variant.inspect(|variant| variant.constants.set_blend_constant(&mut self.pass));
            bits(hidden_slots).for_each(|slot| self.current[slot] = UNSET);
        }
        if wanted[IMMEDIATES] != UNSET
            && (is_new_binding || wanted[IMMEDIATES] != self.current[IMMEDIATES])
        {
            binding.inspect(|binding| self.set_immediates(binding, wanted[IMMEDIATES]));
        }
        let changed_slots = (0..32)
            .fold(0, |all, slot| all | u32::from(wanted[slot] != self.current[slot]) << slot);
        for slot in bits(changed_slots & !hidden_slots) {
            let before = std::mem::replace(&mut self.current[slot], wanted[slot]);
            self.list.states.apply(&mut self.pass, slot, [before, wanted[slot]]);
        }
    }

    fn set_immediates(&mut self, binding: &PipelineBinding, id: u32) {
        let states = &self.list.states;
        for write in &states.writes[states.writes_of(id)] {
            let bytes = &states.bytes[write.bytes.clone()];
            match write.owner.filter(|_| binding.variant.is_none()) {
                _ if !IMMEDIATES_FOLLOW_THE_LAYOUT => self.pass.set_immediates(write.offset, bytes),
                // Between two of the host's own pipelines, wgpu decides whether the write is kept.
                Some(owner) => {
                    self.pass.set_pipeline(&self.list.bindings[owner as usize].pipeline);
                    self.pass.set_immediates(write.offset, bytes);
                    self.pass.set_pipeline(&binding.pipeline);
                }
                None => {
                    let room =
                        binding.immediate_size.unwrap_or(0).saturating_sub(write.offset) as usize;
                    if room > 0 {
                        self.pass.set_immediates(write.offset, &bytes[..room.min(bytes.len())]);
                    }
                }
            }
        }
    }
}

/// The positions of the bits that are set.
fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
