//! GPU buffers that are only added to, so that what they hold can serve frame after frame.

use super::commands::Commands;
use super::handle::Gpu;
use super::upload_buffer::BufferOffset;
use crate::device::error::Error;
use crate::wgpu_util::objects::empty_buffer;

/// A buffer that is full is left to those who use it, and freed with the last of them.
pub(crate) struct AppendBuffer {
    usage: wgpu::BufferUsages,
    size: u64,
    buffer: Option<wgpu::Buffer>,
    uploaded: u64,
    /// What follows the uploaded part.
    waiting: Vec<u8>,
}

impl AppendBuffer {
    /// Each buffer has `size` bytes, unless one piece needs more.
    pub fn new(usage: wgpu::BufferUsages, size: u64) -> Self {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        Self { usage, size, buffer: None, uploaded: 0, waiting: Vec::new() }
    }

    /// The buffer that has room for `bytes` more, and where its contents end.
    pub fn reserve(
        &mut self,
        gpu: &Gpu,
        commands: &mut Commands,
        bytes: u64,
    ) -> Result<BufferOffset, Error> {
        let end = self.uploaded + self.waiting.len() as u64;
        if let Some(buffer) = self.buffer.as_ref().filter(|buffer| end + bytes <= buffer.size()) {
            return Ok((buffer.clone(), end));
        }
        self.flush(gpu, commands)?;
        let buffer = gpu.checked(|| empty_buffer(&gpu.device, self.usage, self.size.max(bytes)))?;
        self.uploaded = 0;
        Ok((self.buffer.insert(buffer).clone(), 0))
    }

    /// Adds `bytes` at a multiple of `alignment`, and says where. Room was reserved for both.
    pub fn push(&mut self, bytes: &[u8], alignment: u64) -> u64 {
        let offset = (self.uploaded + self.waiting.len() as u64).next_multiple_of(alignment);
        self.waiting.resize((offset - self.uploaded) as usize, 0);
        self.waiting.extend_from_slice(bytes);
        offset
    }

    /// Uploads all that was pushed.
    pub fn flush(&mut self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        if let Some(buffer) = self.buffer.as_ref().filter(|_| !self.waiting.is_empty()) {
            commands.write(gpu, buffer, self.uploaded, &self.waiting)?;
            self.uploaded += self.waiting.len() as u64;
            self.waiting.clear();
            self.waiting.shrink_to(self.size as usize);
        }
        Ok(())
    }
}
