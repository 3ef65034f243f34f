//! A GPU buffer that is filled from the front and used again after each submit.

use crate::pipeline::objects::LABEL;

const MIN_SIZE: u64 = 64 << 10;
/// A buffer grows to no more than this, unless one piece needs it to.
const MAX_SIZE: u64 = 128 << 20;

pub(super) struct Arena {
    usage: wgpu::BufferUsages,
    alignment: u64,
    buffer: Option<wgpu::Buffer>,
    used: u64,
}

impl Arena {
    pub fn new(usage: wgpu::BufferUsages, alignment: u64) -> Self {
        Self { usage: usage | wgpu::BufferUsages::COPY_DST, alignment, buffer: None, used: 0 }
    }

    /// Uploads `bytes`, and says where they are. A buffer that is outgrown lives on in the
    /// commands that use it.
    pub fn write(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        bytes: &[u8],
    ) -> (wgpu::Buffer, u64) {
        let (length, mut offset) = (bytes.len() as u64, self.used.next_multiple_of(self.alignment));
        let buffer = match self.buffer.take() {
            Some(buffer) if offset + length <= buffer.size() => buffer,
            outgrown => {
                let wanted = outgrown
                    .map_or(MIN_SIZE, |buffer| 2 * buffer.size())
                    .max(length.next_power_of_two());
                let (size, usage) = (wanted.min(MAX_SIZE).max(length), self.usage);
                offset = 0;
                device.create_buffer(&wgpu::BufferDescriptor {
                    label: LABEL,
                    size,
                    usage,
                    mapped_at_creation: false,
                })
            }
        };
        queue.write_buffer(&buffer, offset, bytes);
        self.used = offset + length;
        (self.buffer.insert(buffer).clone(), offset)
    }

    /// The queue runs in order, so what is written from now on comes after what was submitted.
    pub fn recycle(&mut self) {
        self.used = 0;
    }

    /// After an error, the buffer may not be a real one.
    pub fn discard(&mut self) {
        self.buffer = None;
    }
}
