//! Fills a mip level or a part of one, in order with the draws around it.

use super::texels;
use super::texture::{Contents, Texture};
use crate::d3d9::{Format, Rect, mip_size};
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu};
use crate::plan::TextureShape;
use crate::wgpu_util::objects::{buffer_rows, extent, filled_buffer, row_pitch};

/// Rows of texels, or of blocks, in one staging buffer. The widest then take 64 MiB.
const BAND: u32 = 256;

/// The texels that one upload replaces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    face: u32,
    level: u32,
    rect: Rect,
    /// More than one only in a volume.
    slices: u32,
}

impl Region {
    /// A level of a texture whose level 0 has this width, height and depth.
    pub fn whole([width, height, depth]: [u32; 3], face: u32, level: u32) -> Self {
        let [width, height] = mip_size([width, height], level);
        Self { face, level, rect: Rect::at(0, 0, width, height), slices: (depth >> level).max(1) }
    }

    /// A level of `texture`, once that is checked.
    pub fn of_level(gpu: &Gpu, texture: &Texture, level: u32) -> Result<Self, Error> {
        let raw = texture.raw();
        let is_volume = texture.0.traits.shape == TextureShape::Volume;
        if is_volume {
            gpu.memory.check_owns(&texture.0.allocation)
        } else {
            texture.check_surface(&gpu.memory)
        }?;
        if texture.0.contents == Contents::Imported || texture.samples() > 1 {
            return Err(Error::WrongUse("an imported or multisampled texture cannot be updated"));
        }
        texture.check_level(level)?;
        let depth = if is_volume { raw.depth_or_array_layers() } else { 1 };
        Ok(Self::whole([raw.width(), raw.height(), depth], texture.face(), texture.level() + level))
    }

    /// A rectangle of `surface`, once that is checked.
    pub fn of_rect(gpu: &Gpu, surface: &Texture, rect: Rect) -> Result<Self, Error> {
        surface.check_surface(&gpu.memory)?;
        let whole = Self::of_level(gpu, surface, 0)?;
        surface.check_rect(rect)?;
        let ends = [(rect.right, whole.rect.right), (rect.bottom, whole.rect.bottom)];
        let is_whole_blocks = (rect.left | rect.top) % 4 == 0
            && ends.iter().all(|(end, edge)| end % 4 == 0 || end == edge);
        if surface.format().is_compressed() && !is_whole_blocks {
            return Err(Error::WrongUse("a rectangle of a DXT surface must be whole 4x4 blocks"));
        }
        Ok(Self { rect, ..whole })
    }

    /// How many texels, or 4x4 blocks, it holds.
    pub fn blocks(&self, format: Format) -> u64 {
        format.blocks_in(self.rect.width(), self.rect.height()) * u64::from(self.slices)
    }

    pub fn check_length(&self, format: Format, texels: &[u8]) -> Result<(), Error> {
        let (needed, given) =
            (self.blocks(format) * format.block_bytes() as u64, texels.len() as u64);
        if needed == given {
            Ok(())
        } else {
            Err(Error::WrongTexelCount { level: self.level, needed, given })
        }
    }
}

/// `texels` fill `region` exactly.
pub(crate) fn upload(
    gpu: &Gpu,
    commands: &mut Commands,
    texture: &Texture,
    region: Region,
    texels: &[u8],
) -> Result<(), Error> {
    let (format, raw, rect) = (texture.format(), texture.raw(), region.rect);
    let size = extent(rect).physical_size(raw.format());
    let band_height = if format.is_compressed() { 4 * BAND } else { BAND };
    let row_bytes =
        |format: Format| format.blocks_in(rect.width(), 1) as usize * format.block_bytes();
    let stored_row = row_bytes(texture.0.storage);
    let pitch = row_pitch(stored_row);

    for (z, slice) in (region.face..).zip(texels.chunks(texels.len() / region.slices as usize)) {
        for (top, band) in
            (0..).step_by(band_height as usize).zip(slice.chunks(BAND as usize * row_bytes(format)))
        {
            let band = texels::convert(format, texture.0.storage, rect.width(), band);
            let mut padded = vec![0; band.len() / stored_row * pitch];
            for (to, from) in padded.chunks_exact_mut(pitch).zip(band.chunks_exact(stored_row)) {
                to[..stored_row].copy_from_slice(from);
            }
            let buffer =
                gpu.checked(|| filled_buffer(&gpu.device, wgpu::BufferUsages::COPY_SRC, &padded))?;
            let origin = wgpu::Origin3d { x: rect.left as u32, y: rect.top as u32 + top, z };
            commands.encoder(gpu)?.copy_buffer_to_texture(
                buffer_rows(&buffer, pitch),
                wgpu::TexelCopyTextureInfo {
                    mip_level: region.level,
                    origin,
                    ..raw.as_image_copy()
                },
                wgpu::Extent3d { height: band_height.min(size.height - top), ..size },
            );
            commands.count_upload(buffer.size());
        }
    }
    Ok(())
}
