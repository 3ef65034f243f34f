//! Finds a draw's state and input in the batch, or starts a batch that can hold them.

use crate::device::error::Error;
use crate::device::frame::batch::{Indices, Input, Vertices};
use crate::device::frame::flow::{Current, Frame, Known, Rooms};
use crate::device::setup::Purpose;

/// This many native primitives are submitted before a draw that needs layers, so that the GPU
/// draws them while the CPU sorts.
const HEAD_START: u64 = 1 << 15;

impl Frame {
    /// Makes the batch one that the draw can join, and gives the draw's state in it.
    #[inline]
    pub(super) fn join(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        stride: Option<u32>,
    ) -> Result<Known, Error> {
        if self.batch.is_full(current.setup.packer.words()) {
            self.close(rooms)?;
        }
        let key = (rooms.bound.states.output_word(), stride);
        if let Some(known) =
            current.states.get(&key).filter(|_| current.serial == self.batch.serial)
        {
            rooms.builder.pipelines.count_hit();
            return Ok(*known);
        }
        let output = rooms.builder.plan_output(&current.setup, &rooms.bound.states)?;
        if output.reads_copy() && self.native_primitives >= HEAD_START {
            self.submit(rooms)?;
        }
        let purpose = Purpose::Draw(current.kind, stride);
        let state =
            rooms.builder.draw_state(rooms.gpu, rooms.bound, &current.setup, output, purpose)?;
        self.open(rooms, &current.setup.attachments, output.srgb_views())?;
        if std::mem::replace(&mut current.serial, self.batch.serial) != self.batch.serial {
            current.states.clear();
            current.input = None;
        }
        let state = self.batch.state(state);
        let known = Known {
            state,
            is_programmable: output.is_programmable(),
            reads_copy: output.reads_copy(),
        };
        current.states.insert(key, known);
        Ok(known)
    }

    #[inline]
    pub(super) fn stream_input(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
    ) -> Result<u32, Error> {
        if let Some(input) = current.input {
            return Ok(input);
        }
        let input = self.input(
            rooms,
            current,
            Vertices::Stream(current.setup.packer.words()),
            Indices::Listed,
        )?;
        Ok(*current.input.insert(input))
    }

    pub(super) fn input(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        vertices: Vertices,
        indices: Indices,
    ) -> Result<u32, Error> {
        let Current { setup, uniforms, .. } = current;
        let uniforms = match uniforms {
            Some(uniforms) => uniforms.clone(),
            None => uniforms
                .insert(rooms.builder.uniforms.place(rooms.gpu, rooms.commands, &setup.blocks)?)
                .clone(),
        };
        Ok(self.batch.input(
            Input { uniforms, vertices, indices, form: setup.locator.form() },
            &setup.locator,
        ))
    }
}
