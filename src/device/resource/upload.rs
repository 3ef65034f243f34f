//! Fills a mip level, in order with the draws around it.

use super::texels;
use super::texture::Texture;
use crate::d3d9::{Format, mip_size};
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu};
use crate::wgpu_util::objects::{buffer_rows, filled_buffer, row_pitch};

/// Rows of texels, or of blocks, in one staging buffer. The widest then take 64 MiB.
const BAND: u32 = 256;

pub(crate) fn check_length(
    format: Format,
    size: [u32; 2],
    level: u32,
    texels: &[u8],
) -> Result<(), Error> {
    let [width, height] = mip_size(size, level);
    let (needed, given) =
        (format.blocks_in(width, height) * format.block_bytes() as u64, texels.len() as u64);
    if needed == given { Ok(()) } else { Err(Error::WrongTexelCount { level, needed, given }) }
}

pub(crate) fn check_update(
    gpu: &Gpu,
    texture: &Texture,
    level: u32,
    texels: &[u8],
) -> Result<(), Error> {
    gpu.memory.check_owns(&texture.0.allocation)?;
    if texture.0.imported || texture.samples() > 1 {
        return Err(Error::WrongUse("an imported or multisampled texture cannot be updated"));
    }
    if level >= texture.levels() {
        return Err(Error::NoSuchLevel { level, last: texture.levels() - 1 });
    }
    check_length(texture.format(), [texture.width(), texture.height()], level, texels)
}

pub(crate) fn upload(
    gpu: &Gpu,
    commands: &mut Commands,
    texture: &Texture,
    mip_level: u32,
    texels: &[u8],
) -> Result<(), Error> {
    let (format, raw) = (texture.format(), texture.raw());
    let [width, height] = mip_size([raw.width(), raw.height()], mip_level);
    let size =
        wgpu::Extent3d { width, height, depth_or_array_layers: 1 }.physical_size(raw.format());
    let band_height = if format.is_compressed() { 4 * BAND } else { BAND };
    let row_bytes = |format: Format| format.blocks_in(width, 1) as usize * format.block_bytes();
    let stored_row = row_bytes(texture.0.storage);
    let pitch = row_pitch(stored_row);

    for (index, band) in (0..).zip(texels.chunks(BAND as usize * row_bytes(format))) {
        let band = texels::convert(format, texture.0.storage, width, band);
        let mut padded = vec![0; band.len() / stored_row * pitch];
        for (to, from) in padded.chunks_exact_mut(pitch).zip(band.chunks_exact(stored_row)) {
            to[..stored_row].copy_from_slice(from);
        }
        let device = &gpu.device;
        let buffer =
            gpu.checked(|| filled_buffer(device, wgpu::BufferUsages::COPY_SRC, &padded))?;
        let origin = wgpu::Origin3d { y: index * band_height, ..wgpu::Origin3d::ZERO };
        commands.encoder(gpu)?.copy_buffer_to_texture(
            buffer_rows(&buffer, pitch),
            wgpu::TexelCopyTextureInfo { mip_level, origin, ..raw.as_image_copy() },
            wgpu::Extent3d { height: band_height.min(size.height - origin.y), ..size },
        );
        commands.count_upload(buffer.size());
    }
    Ok(())
}
