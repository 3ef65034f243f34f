//! A GPU buffer that is filled from the front and used again after each submit.

use super::commands::Commands;
use super::handle::Gpu;
use crate::device::error::Error;
use crate::wgpu_util::objects::empty_buffer;

const MIN_SIZE: u64 = 64 << 10;
/// A buffer grows to no more than this, unless one piece needs it to.
const MAX_SIZE: u64 = 128 << 20;

/// A place in a buffer.
pub(crate) type BufferOffset = (wgpu::Buffer, u64);

pub(crate) struct UploadBuffer {
    usage: wgpu::BufferUsages,
    buffer: Option<wgpu::Buffer>,
    used: u64,
    /// Of the commands that read what it holds.
    round: u64,
}

impl UploadBuffer {
    pub fn new(usage: wgpu::BufferUsages) -> Self {
        Self { usage: usage | wgpu::BufferUsages::COPY_DST, buffer: None, used: 0, round: 0 }
    }

    /// Uploads `bytes`, and says where they are. A buffer that is outgrown lives on in the
    /// commands that use it.
    pub fn write(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        bytes: &[u8],
    ) -> Result<BufferOffset, Error> {
        // The queue runs in order, so what is written now comes after what was submitted.
        if std::mem::replace(&mut self.round, commands.round) != commands.round {
            self.used = 0;
        }
        let (length, mut offset) = (bytes.len() as u64, self.used.next_multiple_of(16));
        let buffer = match self.buffer.take() {
            Some(buffer) if offset + length <= buffer.size() => buffer,
            outgrown => {
                let wanted = outgrown.map_or(MIN_SIZE, |buffer| 2 * buffer.size());
                let size = wanted.max(length.next_power_of_two()).min(MAX_SIZE).max(length);
                offset = 0;
                gpu.checked(|| empty_buffer(&gpu.device, self.usage, size))?
            }
        };
        commands.write(gpu, &buffer, offset, bytes)?;
        self.used = offset + length;
        Ok((self.buffer.insert(buffer).clone(), offset))
    }
}
