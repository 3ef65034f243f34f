//! Opens and closes batches, and submits.

use foldhash::HashMap;

use super::batch::Batch;
use super::encode::Encoder;
use crate::d3d9::{Fvf, MAX_TARGETS};
use crate::device::bound::Bound;
use crate::device::error::Error;
use crate::device::gpu::{Arena, Commands, Gpu};
use crate::device::resource::Buffer;
use crate::device::setup::{Attachments, Builder, DrawKind, Setup, UniformBinding};
use crate::device::vertex::Surveys;

/// The rooms that a frame works with.
pub(crate) struct Rooms<'a> {
    pub gpu: &'a Gpu,
    pub commands: &'a mut Commands,
    pub bound: &'a mut Bound,
    pub surveys: &'a mut Surveys,
    pub builder: &'a mut Builder,
}

/// A state of the batch, and how it blends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    pub state: u32,
    pub is_programmable: bool,
    pub reads_copy: bool,
}

/// What the bound state works out to, until it changes.
pub(super) struct Current {
    pub kind: DrawKind,
    pub fvf: Fvf,
    pub setup: Setup,
    pub uniforms: Option<UniformBinding>,
    /// The batch that the next two are of.
    pub serial: u64,
    /// By the output word, and the stride of a buffer that is read as it is.
    pub states: HashMap<(u64, Option<u32>), Known>,
    /// The input of vertices from memory.
    pub input: Option<u32>,
}

pub(crate) struct Frame {
    pub(super) batch: Batch,
    pub(super) current: Option<Box<Current>>,
    /// The primitives that wgpu blends, since the last submit.
    pub(super) native_primitives: u64,
    encoder: Encoder,
    staging: Arena,
}

impl Default for Frame {
    fn default() -> Self {
        let staging = Arena::new(wgpu::BufferUsages::COPY_SRC);
        Self {
            batch: Batch::default(),
            current: None,
            native_primitives: 0,
            encoder: Encoder::default(),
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
        rooms: &mut Rooms<'_>,
        attachments: &Attachments,
        srgb: [bool; MAX_TARGETS],
    ) -> Result<(), Error> {
        if !self
            .batch
            .destination
            .as_ref()
            .is_some_and(|open| open.0 == *attachments && open.1 == srgb)
        {
            self.close(rooms)?;
            self.relieve(rooms)?;
            self.batch.destination = Some((attachments.clone(), srgb));
        }
        Ok(())
    }

    /// Encodes all that has been drawn.
    pub fn close(&mut self, rooms: &mut Rooms<'_>) -> Result<(), Error> {
        if self.batch.destination.is_none() {
            return Ok(());
        }
        let Rooms { gpu, commands, surveys, builder, .. } = rooms;
        let flushed =
            builder.uniforms.flush(gpu, commands).and_then(|()| surveys.flush(gpu, commands));
        let encoded = flushed.and_then(|()| self.encoder.encode(gpu, commands, &self.batch));
        self.batch.clear();
        encoded
    }

    pub fn submit(&mut self, rooms: &mut Rooms<'_>) -> Result<(), Error> {
        self.close(rooms)?;
        self.native_primitives = 0;
        rooms.commands.submit(rooms.gpu)?;
        if rooms.gpu.ledger.take_any_freed() {
            rooms.builder.forget_dropped();
            rooms.surveys.forget_dropped();
        }
        Ok(())
    }

    /// Submits if so much is waiting that it has to be done to bound memory.
    pub fn relieve(&mut self, rooms: &mut Rooms<'_>) -> Result<(), Error> {
        if rooms.commands.is_overfull() {
            self.submit(rooms)?;
            rooms.commands.wait_for_all_but_last(rooms.gpu)?;
        }
        Ok(())
    }

    /// Replaces bytes of `buffer` for the draws that follow.
    pub fn update(
        &mut self,
        rooms: &mut Rooms<'_>,
        buffer: &Buffer,
        offset: u32,
        bytes: &[u8],
    ) -> Result<(), Error> {
        let range = offset.into()..u64::from(offset) + bytes.len() as u64;
        rooms.gpu.ledger.check_owns(&buffer.charge)?;
        buffer.check_end("update", range.end)?;
        if bytes.is_empty() {
            return Ok(());
        }
        // The copy runs before the batch's pass, which is in time for what no draw has read yet.
        if self.batch.reads(buffer, &range) {
            self.close(rooms)?;
        }
        self.relieve(rooms)?;
        buffer.update(rooms.gpu, rooms.commands, &mut self.staging, range, bytes)
    }
}
