//! Packs a draw's vertices into the batch's own.

use std::ops::Range;

use crate::device::error::Error;
use crate::device::frame::lifecycle::{CachedDrawState, CachedSetup, Frame, FrameContext};
use crate::device::vertex::Primitives;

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
            let (input, start) = (self.packed_input(context, current)?, self.batch.indices.len());
            self.batch.assembly(&current.setup).append(primitives, piece, false);
            self.batch.add_listed(cached.state, input, start);
        }
        Ok(cached)
    }
}
