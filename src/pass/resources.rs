//! What a recorder keeps from one pass to the next.

use super::record::CommandList;
use crate::output_merger::{OutputBindings, Stats};
use crate::wgpu_util::{Blitter, CommandBudget};

#[derive(Debug)]
pub(super) struct RecorderResources {
    pub device: wgpu::Device,
    /// It holds the pool of stand-ins and destination copies.
    pub blitter: Blitter,
    pub bindings: OutputBindings,
    pub budget: CommandBudget,
    pub list: CommandList,
    pub stats: Stats,
}

impl RecorderResources {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            blitter: Blitter::new(device),
            bindings: OutputBindings::new(device),
            budget: CommandBudget::new(device),
            list: CommandList::default(),
            stats: Stats::default(),
        }
    }

    /// Lets go of the host's objects, and of the textures that are over budget.
    pub fn end_pass(&mut self) {
        self.list.clear();
        if self.blitter.pool.end_pass() {
            self.bindings.forget_copies();
        }
    }
}
