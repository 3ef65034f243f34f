//! Packs a draw's vertices into the batch's own.

use std::ops::Range;

use crate::device::error::Error;
use crate::device::frame::lifecycle::{CachedDrawState, CachedSetup, Frame, FrameContext};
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
        context: &mut FrameContext<'_>,
        current: &mut CachedSetup,
        primitives: &Primitives<'_>,
    ) -> Result<CachedDrawState, Error> {
        let mut cached = self.join(context, current, None)?;
        for piece in pieces(primitives.count) {
            if piece.start > 0 {
                cached = self.join(context, current, None)?;
            }
            let input = self.stream_input(context, current)?;
            self.pack(current, [cached.state, input], (primitives, piece), false);
        }
        Ok(cached)
    }

    #[inline]
    pub(super) fn pack(
        &mut self,
        current: &CachedSetup,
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
