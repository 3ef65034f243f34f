//! Opens and closes batches, and submits.

use foldhash::HashMap;

use super::batch::Batch;
use super::encode::BatchEncoder;
use crate::d3d9::{MAX_TARGETS, VertexLayout};
use crate::device::bound::BoundState;
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu, UploadBuffer};
use crate::device::resource::{Buffer, VertexFormat};
use crate::device::setup::{Attachments, DrawKind, DrawSetup, DrawSetupBuilder, UniformBinding};
use crate::device::vertex::VertexRangeCache;

/// The other parts of the device, which a frame borrows for one call.
pub(crate) struct FrameContext<'a> {
    pub gpu: &'a Gpu,
    pub commands: &'a mut Commands,
    pub bound: &'a mut BoundState,
    pub vertex_ranges: &'a mut VertexRangeCache,
    pub builder: &'a mut DrawSetupBuilder,
}

/// A state of the batch, and how it blends.
#[derive(Clone, Copy, Debug)]
pub(super) struct CachedDrawState {
    pub state: u32,
    pub is_programmable: bool,
    pub reads_copy: bool,
}

/// What the bound state works out to, until it changes.
pub(super) struct CachedSetup {
    pub kind: DrawKind,
    pub format: VertexFormat,
    pub layout: VertexLayout,
    pub setup: DrawSetup,
    pub uniforms: Option<UniformBinding>,
    /// The batch that the next two are of.
    pub serial: u64,
    /// By the output word, and the strides of buffers that are read as they are.
    pub states: HashMap<(u64, u128), CachedDrawState>,
    /// The input of vertices from memory.
    pub input: Option<u32>,
}

pub(crate) struct Frame {
    pub(super) batch: Batch,
    pub(super) current: Option<Box<CachedSetup>>,
    /// The primitives that wgpu blends, since the last submit.
    pub(super) native_primitives: u64,
    encoder: BatchEncoder,
    staging: UploadBuffer,
}

impl Default for Frame {
    fn default() -> Self {
        let staging = UploadBuffer::new(wgpu::BufferUsages::COPY_SRC);
        Self {
            batch: Batch::default(),
            current: None,
            native_primitives: 0,
            encoder: BatchEncoder::default(),
            staging,
        }
    }
}

impl Frame {
    /// Lets go of what was worked out for the bound state.
    pub fn forget(&mut self) {
        self.current = None;
    }

    /// Makes the batch one for these surfaces and views.
    pub(super) fn open(
        &mut self,
        context: &mut FrameContext<'_>,
        attachments: &Attachments,
        srgb: [bool; MAX_TARGETS],
    ) -> Result<(), Error> {
        if !self
            .batch
            .destination
            .as_ref()
            .is_some_and(|open| open.0 == *attachments && open.1 == srgb)
        {
            self.close(context)?;
            self.flush_if_over_budget(context)?;
            self.batch.destination = Some((attachments.clone(), srgb));
        }
        Ok(())
    }

    /// Encodes all that has been drawn.
    pub fn close(&mut self, context: &mut FrameContext<'_>) -> Result<(), Error> {
        if self.batch.destination.is_none() {
            return Ok(());
        }
        let FrameContext { gpu, commands, vertex_ranges, builder, .. } = context;
        let flushed =
            builder.uniforms.flush(gpu, commands).and_then(|()| vertex_ranges.flush(gpu, commands));
        let encoded = flushed.and_then(|()| self.encoder.encode(gpu, commands, &self.batch));
        self.batch.clear();
        encoded
    }

    pub fn submit(&mut self, context: &mut FrameContext<'_>) -> Result<(), Error> {
        self.close(context)?;
        self.native_primitives = 0;
        context.commands.submit(context.gpu)?;
        context.vertex_ranges.trim();
        if context.gpu.memory.take_any_freed() {
            context.builder.forget_dropped();
            context.vertex_ranges.forget_dropped();
        }
        Ok(())
    }

    /// Submits if so much is waiting that it has to be done to bound memory.
    pub fn flush_if_over_budget(&mut self, context: &mut FrameContext<'_>) -> Result<(), Error> {
        if context.commands.is_overfull() {
            self.submit(context)?;
            context.commands.wait_for_all_but_last(context.gpu)?;
        }
        Ok(())
    }

    /// Replaces bytes of `buffer` for the draws that follow.
    pub fn update(
        &mut self,
        context: &mut FrameContext<'_>,
        buffer: &Buffer,
        offset: u32,
        bytes: &[u8],
    ) -> Result<(), Error> {
        let range = offset.into()..u64::from(offset) + bytes.len() as u64;
        context.gpu.memory.check_owns(&buffer.allocation)?;
        buffer.check_end("update", range.end)?;
        if bytes.is_empty() {
            return Ok(());
        }
        // The copy runs before the batch's pass, which is in time for what no draw has read yet.
        // A game that wraps round a small buffer many times a frame still gets one pass.
        if self.batch.reads(buffer, &range) {
            if self.batch.has_room_for_snapshot(buffer) {
                self.batch.replace_buffer(buffer, &buffer.snapshot(context.gpu, context.commands)?);
            } else {
                self.close(context)?;
            }
        }
        self.flush_if_over_budget(context)?;
        buffer.update(context.gpu, context.commands, &mut self.staging, range, bytes)
    }
}
