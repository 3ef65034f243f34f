//! Converts texels between D3D9's packings.

use std::borrow::Cow;

use half::f16;

use crate::d3d9::{Channel, Format, Number};

/// The red, green, blue and alpha of a texel. Channels that the format lacks are 0.
pub(crate) fn decode(channels: &[Option<Channel>; 4], texel: &[u8]) -> [f32; 4] {
    let word = texel.iter().rev().fold(0, |word, byte| word << 8 | u128::from(*byte));
    channels.map(|channel| {
        let Some(Channel { shift, bits, number }) = channel else { return 0.0 };
        let (spare, raw) = (32 - bits, (word >> shift) as u32);
        match number {
            Number::Unsigned => (raw << spare >> spare) as f32 / (u32::MAX >> spare) as f32,
            Number::Signed => {
                let value = (raw << spare).cast_signed() >> spare;
                (value as f32 / (i32::MAX >> spare) as f32).max(-1.0)
            }
            Number::Float if bits == 16 => f16::from_bits(raw as u16).to_f32(),
            Number::Float => f32::from_bits(raw),
        }
    })
}

/// No storage format is signed.
fn encode(channels: &[Option<Channel>; 4], color: [f32; 4]) -> [u8; 16] {
    let fields = channels.iter().zip(color).filter_map(|(channel, value)| {
        let Channel { shift, bits, number } = (*channel)?;
        let raw = match number {
            Number::Float if bits == 16 => f16::from_f32(value).to_bits().into(),
            Number::Float => value.to_bits(),
            _ => (value * (u32::MAX >> (32 - bits)) as f32 + 0.5) as u32,
        };
        Some(u128::from(raw) << shift)
    });
    fields.fold(0, |word, field| word | field).to_le_bytes()
}

/// Whole rows of `format`, `width` texels long, as `storage` holds them.
pub(crate) fn convert(format: Format, storage: Format, width: u32, texels: &[u8]) -> Cow<'_, [u8]> {
    if format.is_compressed() && format != storage {
        return decompress(format, width as usize, texels).into();
    }
    let (from, to) = (format.channels(), storage.channels());
    let is_alike = from.iter().zip(&to).all(|(from, to)| from.is_none() || from == to);
    if is_alike && format.block_bytes() == storage.block_bytes() {
        return texels.into();
    }
    let mut converted =
        Vec::with_capacity(texels.len() / format.block_bytes() * storage.block_bytes());
    for texel in texels.chunks_exact(format.block_bytes()) {
        converted.extend(&encode(&to, decode(&from, texel))[..storage.block_bytes()]);
    }
    converted.into()
}

/// Rows of blocks as rows of `A8B8G8R8`, four for each.
fn decompress(format: Format, width: usize, blocks: &[u8]) -> Vec<u8> {
    let decompress_block = match format {
        Format::Dxt1 => bcdec_rs::bc1,
        Format::Dxt2 | Format::Dxt3 => bcdec_rs::bc2,
        _ => bcdec_rs::bc3,
    };
    let pitch = width.div_ceil(4) * 16;
    let (mut rows, mut texels) = (vec![0; 4 * pitch], Vec::new());
    for row in blocks.chunks_exact(width.div_ceil(4) * format.block_bytes()) {
        for (column, block) in row.chunks_exact(format.block_bytes()).enumerate() {
            decompress_block(block, &mut rows[16 * column..], pitch);
        }
        rows.chunks_exact(pitch).for_each(|row| texels.extend(&row[..4 * width]));
    }
    texels
}
