//! The commands that wait to be submitted, and the buffers that they read.

use wgpu::BufferUsages;

use super::Error;
use super::arena::Arena;
use super::batch::Batch;
use super::gpu::Gpu;
use super::schedule::Schedule;
use super::uniforms::{self, Uniforms};
use crate::pass::{Blitter, Stats};
use crate::pipeline::objects::{LABEL, bind_group};

/// Past either of these, commands are submitted unasked.
const MAX_HELD_BYTES: u64 = 512 << 20;
const MAX_HELD_PASSES: u64 = 2048;

/// A place in a buffer.
pub(super) type Slice = (wgpu::Buffer, u64);

/// Where a batch's data is.
#[derive(Default)]
pub(super) struct Uploads {
    pub streams: Vec<Option<Slice>>,
    pub indices: Option<Slice>,
    /// With the offset of the first values, and the distance to the next.
    pub uniforms: Option<(wgpu::BindGroup, u32, u32)>,
}

pub(super) struct Commands {
    device: wgpu::Device,
    pub queue: wgpu::Queue,
    encoder: Option<wgpu::CommandEncoder>,
    pub blitter: Blitter,
    pub schedule: Schedule,
    pub stats: Stats,
    vertices: Arena,
    indices: Arena,
    uniforms: Arena,
    uniform_group: Option<(wgpu::Buffer, wgpu::BindGroup)>,
    uniform_stride: usize,
    held_bytes: u64,
    passes_at_submit: u64,
    /// The last two, oldest first.
    submissions: [Option<wgpu::SubmissionIndex>; 2],
}

impl Commands {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        let alignment = device.limits().min_uniform_buffer_offset_alignment;
        Self {
            device: device.clone(),
            queue: queue.clone(),
            encoder: None,
            blitter: Blitter::new(device),
            schedule: Schedule::default(),
            stats: Stats::default(),
            vertices: Arena::new(BufferUsages::VERTEX, 16),
            indices: Arena::new(BufferUsages::INDEX, 16),
            uniforms: Arena::new(BufferUsages::UNIFORM, alignment.into()),
            uniform_group: None,
            uniform_stride: size_of::<Uniforms>().next_multiple_of(alignment as usize),
            held_bytes: 0,
            passes_at_submit: 0,
            submissions: [None, None],
        }
    }

    pub fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.encoder_and_stats().0
    }

    pub fn encoder_and_stats(&mut self) -> (&mut wgpu::CommandEncoder, &mut Stats) {
        let descriptor = wgpu::CommandEncoderDescriptor { label: LABEL };
        (
            self.encoder.get_or_insert_with(|| self.device.create_command_encoder(&descriptor)),
            &mut self.stats,
        )
    }

    /// Notes memory that cannot be freed before the next submit.
    pub fn hold(&mut self, bytes: u64) {
        self.held_bytes += bytes;
    }

    pub fn is_overfull(&self) -> bool {
        self.held_bytes > MAX_HELD_BYTES || self.has_many_passes()
    }

    pub fn has_many_passes(&self) -> bool {
        self.stats.render_passes.saturating_sub(self.passes_at_submit) >= MAX_HELD_PASSES
    }

    pub fn submit(&mut self, gpu: &Gpu) -> Result<(), Error> {
        (self.held_bytes, self.passes_at_submit) = (0, self.stats.render_passes);
        let Some(encoder) = self.encoder.take() else { return gpu.check_alive() };
        let commands = gpu.checked(|| encoder.finish())?;
        let submission = gpu.checked(|| self.queue.submit([commands]))?;
        self.submissions = [self.submissions[1].take(), submission];
        Ok(())
    }

    pub fn wait_for_all_but_last(&mut self, gpu: &Gpu) -> Result<(), Error> {
        self.submissions[0].take().map_or(Ok(()), |submission| gpu.wait(Some(submission)))
    }

    /// Lets the buffers be filled again. All that reads them has been submitted.
    pub fn recycle(&mut self) {
        self.arenas().into_iter().for_each(Arena::recycle);
    }

    pub fn upload(&mut self, gpu: &Gpu, batch: &Batch, indices: &[u32]) -> Result<Uploads, Error> {
        if indices.is_empty() {
            return Ok(Uploads::default());
        }
        let uploads = gpu.checked(|| {
            let mut write = |arena: &mut Arena, words: &[u32]| {
                self.held_bytes += size_of_val(words) as u64;
                (!words.is_empty())
                    .then(|| arena.write(&self.device, &self.queue, bytemuck::cast_slice(words)))
            };
            let streams =
                batch.streams.iter().map(|stream| write(&mut self.vertices, stream)).collect();
            let indices = write(&mut self.indices, indices);
            Uploads { streams, indices, uniforms: self.upload_uniforms(&batch.uniforms) }
        });
        uploads.inspect_err(|_| self.arenas().into_iter().for_each(Arena::discard))
    }

    fn upload_uniforms(&mut self, all: &[Uniforms]) -> Option<(wgpu::BindGroup, u32, u32)> {
        all.first()?;
        let mut bytes = vec![0; all.len() * self.uniform_stride];
        for (slot, values) in bytes.chunks_exact_mut(self.uniform_stride).zip(all) {
            slot[..size_of::<Uniforms>()].copy_from_slice(bytemuck::bytes_of(values));
        }
        self.held_bytes += bytes.len() as u64;
        let (buffer, offset) = self.uniforms.write(&self.device, &self.queue, &bytes);
        self.uniform_group.take_if(|(bound, _)| *bound != buffer);
        let (_, group) = self.uniform_group.get_or_insert_with(|| {
            let size = wgpu::BufferSize::new(size_of::<Uniforms>() as u64);
            let binding = wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: &buffer,
                offset: 0,
                size,
            });
            let group = bind_group(&self.device, &uniforms::layout(&self.device), [(0, binding)]);
            (buffer, group)
        });
        Some((group.clone(), offset as u32, self.uniform_stride as u32))
    }

    fn arenas(&mut self) -> [&mut Arena; 3] {
        [&mut self.vertices, &mut self.indices, &mut self.uniforms]
    }
}
