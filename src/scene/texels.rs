//! Reads the texels of a texture: one integer for each, or for each 4x4 block.

use super::arguments::Arguments;
use super::error::Parsed;
use crate::d3d9::{Format, mip_count, mip_size};
use crate::device::{Error, MAX_SURFACE_SIZE};

/// All the arguments that are left.
pub(super) fn rest(a: &mut Arguments<'_, '_>, format: Format) -> Parsed<Vec<u8>> {
    let (size, mut bytes) = (format.block_bytes(), Vec::new());
    while a.has_more()? {
        bytes.extend(&a.bits(8 * size as u32)?.to_le_bytes()[..size]);
    }
    Ok(bytes)
}

pub(super) fn levels(
    a: &mut Arguments<'_, '_>,
    size: [u32; 2],
    format: Format,
    levels: u32,
) -> Parsed<Vec<Vec<u8>>> {
    let [width, height] = size;
    if !size.iter().all(|side| (1..=MAX_SURFACE_SIZE).contains(side)) {
        return a.wrong(Error::BadSize { width, height, limit: MAX_SURFACE_SIZE });
    }
    let most = mip_count(size);
    if !(1..=most).contains(&levels) {
        return a.wrong(format_args!(
            "a {width}x{height} texture has 1 to {most} levels, not {levels}"
        ));
    }
    let counts = (0..levels)
        .map(|level| mip_size(size, level))
        .map(|[width, height]| format.blocks_in(width, height));
    let (bytes, needed) = (rest(a, format)?, counts.clone().sum::<u64>());
    let given = (bytes.len() / format.block_bytes()) as u64;
    if given != needed {
        let unit = if format.is_compressed() { "4x4 blocks" } else { "texels" };
        return a.wrong(format_args!(
            "the {width}x{height} texture takes {needed} {unit}, and {given} are given"
        ));
    }
    let mut bytes = bytes.into_iter();
    Ok(counts
        .map(|count| bytes.by_ref().take(count as usize * format.block_bytes()).collect())
        .collect())
}
