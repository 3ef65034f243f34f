//! The commands that wait to be submitted.

use super::handle::Gpu;
use crate::device::error::Error;
use crate::output_merger::Stats;
use crate::wgpu_util::objects::LABEL;
use crate::wgpu_util::version;
use crate::wgpu_util::{Blitter, CommandBudget};

/// Past this, all is submitted unasked.
const MAX_HELD_BYTES: u64 = 512 << 20;
/// Metal loses the device past 4,096 command buffers that are not submitted. A pass takes two of
/// them, and the transfers between two passes take one. Half are left to the host.
const MAX_HELD_COMMANDS: u32 = 1024;
const BUFFERS_PER_COMMAND: u64 = 2;

pub(crate) struct Commands {
    encoder: Option<wgpu::CommandEncoder>,
    pub blitter: Blitter,
    budget: CommandBudget,
    pub stats: Stats,
    /// Changes when all that was drawn has been submitted, and its buffers can be filled again.
    pub round: u64,
    held_bytes: u64,
    held_commands: u32,
    /// The last two, oldest first.
    submissions: [Option<wgpu::SubmissionIndex>; 2],
}

impl Commands {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            encoder: None,
            blitter: Blitter::new(device),
            budget: CommandBudget::new(device),
            stats: Stats::default(),
            round: 0,
            held_bytes: 0,
            held_commands: 0,
            submissions: [None, None],
        }
    }

    /// The encoder, for one pass or for one run of transfers. If too many wait, they go first.
    pub fn encoder(&mut self, gpu: &Gpu) -> Result<&mut wgpu::CommandEncoder, Error> {
        Ok(self.encoder_and_stats(gpu)?.0)
    }

    pub fn encoder_and_stats(
        &mut self,
        gpu: &Gpu,
    ) -> Result<(&mut wgpu::CommandEncoder, &mut Stats), Error> {
        let is_queue_full = self.held_commands > 0 && self.budget.left() < BUFFERS_PER_COMMAND;
        if self.held_commands == MAX_HELD_COMMANDS || is_queue_full {
            self.submit_recorded(gpu)?;
            self.wait_for_all_but_last(gpu)?;
        }
        self.held_commands += 1;
        let create =
            || gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: LABEL });
        let encoder = self.encoder.get_or_insert_with(create);
        self.budget.reserve(encoder, BUFFERS_PER_COMMAND);
        Ok((encoder, &mut self.stats))
    }

    /// Writes to a part of `buffer` that no waiting command reads.
    pub fn write(
        &mut self,
        gpu: &Gpu,
        buffer: &wgpu::Buffer,
        offset: u64,
        bytes: &[u8],
    ) -> Result<(), Error> {
        self.count_upload(bytes.len() as u64);
        gpu.checked(|| gpu.queue.write_buffer(buffer, offset, bytes))
    }

    pub fn count_upload(&mut self, bytes: u64) {
        self.stats.uploaded_bytes += bytes;
        self.hold(bytes);
    }

    /// Notes memory that cannot be freed before the next submit.
    pub fn hold(&mut self, bytes: u64) {
        self.held_bytes += bytes;
    }

    pub fn is_overfull(&self) -> bool {
        self.held_bytes > MAX_HELD_BYTES
    }

    /// Nothing that is yet to be encoded may rest on this round's buffers.
    pub fn submit(&mut self, gpu: &Gpu) -> Result<(), Error> {
        // Writes wait in the queue for a submit, too.
        if std::mem::take(&mut self.held_bytes) > 0 {
            self.encoder(gpu)?;
        }
        self.round += 1;
        self.submit_recorded(gpu)
    }

    fn submit_recorded(&mut self, gpu: &Gpu) -> Result<(), Error> {
        self.held_commands = 0;
        let Some(encoder) = self.encoder.take() else { return gpu.check_alive() };
        let commands = gpu.checked(|| encoder.finish())?;
        let submission = gpu.checked(|| version::submit(&gpu.queue, commands))?;
        self.submissions = [self.submissions[1].take(), submission];
        self.stats.submits += 1;
        Ok(())
    }

    pub fn wait_for_all_but_last(&mut self, gpu: &Gpu) -> Result<(), Error> {
        self.submissions[0].take().map_or(Ok(()), |submission| gpu.wait(Some(submission)))
    }
}
