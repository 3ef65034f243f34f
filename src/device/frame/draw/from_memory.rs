//! Packs a draw's vertices into the batch's own.

use std::ops::Range;

use crate::device::error::Error;
use crate::device::frame::flow::{Current, Frame, Known, Rooms};
use crate::device::vertex::{Assembly, Primitives};

/// A larger draw is added in pieces of this many primitives, which bounds the batch.
const PIECE: u32 = 1 << 17;

pub(super) fn pieces(count: u32) -> impl Iterator<Item = Range<u32>> {
    (0..count.div_ceil(PIECE)).map(move |piece| piece * PIECE..count.min((piece + 1) * PIECE))
}

impl Frame {
    #[inline]
    pub(super) fn add_from_memory(
        &mut self,
        rooms: &mut Rooms<'_>,
        current: &mut Current,
        primitives: &Primitives<'_>,
    ) -> Result<Known, Error> {
        let mut known = self.join(rooms, current, None)?;
        for piece in pieces(primitives.count) {
            if piece.start > 0 {
                known = self.join(rooms, current, None)?;
            }
            let input = self.stream_input(rooms, current)?;
            self.pack(current, [known.state, input], (primitives, piece), false);
        }
        Ok(known)
    }

    #[inline]
    pub(super) fn pack(
        &mut self,
        current: &Current,
        [state, input]: [u32; 2],
        (primitives, piece): (&Primitives<'_>, Range<u32>),
        may_stray: bool,
    ) {
        let (batch, packer) = (&mut self.batch, &current.setup.packer);
        let (start, vertices) = (batch.indices.len(), &mut batch.streams[packer.words()]);
        Assembly { packer, vertices, indices: &mut batch.indices, picked: &mut batch.picked }
            .append(primitives, piece, may_stray);
        batch.add_listed(state, input, start);
    }
}
