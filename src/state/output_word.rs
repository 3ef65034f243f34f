//! Packs the states that choose a blend pipeline into one word, kept up as they are set.
//!
//! Equal words always mean equal plans, so a cache can skip the planner. The reverse does not
//! hold: making equal plans equal is the planner's job.

use super::rules::{RENDER_SLOTS, ValueRange};
use crate::d3d9::*;

const WIDTHS: [(u32, u8); 15] = [
    (D3DRS_ALPHABLENDENABLE, 1),
    (D3DRS_SRCBLEND, 5),
    (D3DRS_DESTBLEND, 5),
    (D3DRS_BLENDOP, 3),
    (D3DRS_SEPARATEALPHABLENDENABLE, 1),
    (D3DRS_SRCBLENDALPHA, 5),
    (D3DRS_DESTBLENDALPHA, 5),
    (D3DRS_BLENDOPALPHA, 3),
    (D3DRS_COLORWRITEENABLE, 4),
    (D3DRS_COLORWRITEENABLE1, 4),
    (D3DRS_COLORWRITEENABLE2, 4),
    (D3DRS_COLORWRITEENABLE3, 4),
    (D3DRS_SRGBWRITEENABLE, 1),
    (D3DRS_ALPHATESTENABLE, 1),
    (D3DRS_ALPHAFUNC, 4),
];

/// The bits of the word that each render state owns: none, for most.
pub(super) static FIELDS: [u64; RENDER_SLOTS] = {
    let mut fields = [0; RENDER_SLOTS];
    let (mut index, mut shift) = (0, 0);
    while index < WIDTHS.len() {
        let (state, width) = WIDTHS[index];
        fields[state as usize] = ((1 << width) - 1) << shift;
        shift += width;
        index += 1;
    }
    fields
};

/// `word` with `field`, which is not empty, set to `value`.
#[inline]
pub(super) fn with(word: u64, field: u64, values: ValueRange, value: u32) -> u64 {
    let value = match values {
        ValueRange::Flag => u32::from(value != 0),
        // None of these enumerations uses 0, and values outside one all draw alike.
        ValueRange::Between(_, last) if value > u32::from(last) => 0,
        _ => value,
    };
    word & !field | u64::from(value) << field.trailing_zeros() & field
}
