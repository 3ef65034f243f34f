//! Reads render targets back.

use wgpu::TextureUsages as Usages;

use super::copies::{sampleable, single_sampled};
use super::texels;
use super::texture::Texture;
use crate::d3d9::{Format, Rect};
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu};
use crate::wgpu_util::objects::*;
use crate::wgpu_util::version;

/// A larger read goes through the staging buffer in bands.
const MAX_STAGING_BYTES: usize = 32 << 20;

// In each of these, all that was drawn has been encoded.

pub(crate) async fn read_pixels(
    gpu: &Gpu,
    commands: &mut Commands,
    target: &Texture,
    rect: Rect,
) -> Result<Vec<[f32; 4]>, Error> {
    let mut pixels = Vec::new();
    read_rows(gpu, commands, target, rect, |row| pixels.extend(decode_row(target, row))).await?;
    Ok(pixels)
}

pub(crate) async fn read_image(
    gpu: &Gpu,
    commands: &mut Commands,
    target: &Texture,
) -> Result<image::RgbaImage, Error> {
    let mut bytes = Vec::new();
    let has_alpha = target.format().channels()[3].is_some();
    read_rows(gpu, commands, target, target.rect(), |row| match target.0.storage {
        storage if target.format().is_rgb8() && storage.is_rgb8() => {
            bytes.extend(row.as_chunks().0.iter().flat_map(|&[first, g, third, a]| {
                let [r, b] =
                    if storage == Format::A8R8G8B8 { [third, first] } else { [first, third] };
                [r, g, b, if has_alpha { a } else { 255 }]
            }));
        }
        _ => bytes.extend(
            decode_row(target, row).flatten().map(|channel| (channel * 255.0).round() as u8),
        ),
    })
    .await?;
    Ok(image::RgbaImage::from_raw(target.width(), target.height(), bytes).unwrap_or_default())
}

async fn read_rows(
    gpu: &Gpu,
    commands: &mut Commands,
    target: &Texture,
    rect: Rect,
    mut take: impl FnMut(&[u8]),
) -> Result<(), Error> {
    target.check_surface(&gpu.memory)?;
    target.0.target.ok_or(Error::WrongUse("only a render target can be read back"))?;
    if rect.intersection(target.rect()) != rect || rect.is_empty() {
        return Err(Error::OutsideTarget { rect, width: target.width(), height: target.height() });
    }
    // OpenGL cannot copy a cube's face to a buffer, and llvmpipe reads a level before it is drawn.
    let source = if gpu.is_gl && target.is_part() {
        sampleable(gpu, commands, target, None)?
    } else {
        single_sampled(gpu, commands, target)?
    };
    if !source.has_usage(Usages::COPY_SRC) {
        return Err(Error::MissingUsage("COPY_SRC"));
    }
    let row_bytes = rect.width() as usize * target.0.storage.block_bytes();
    let pitch = row_pitch(row_bytes);
    let rows = (MAX_STAGING_BYTES / pitch).min(rect.height() as usize);
    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let buffer = gpu.checked(|| empty_buffer(&gpu.device, usage, (rows * pitch) as u64))?;
    for top in (rect.top..rect.bottom).step_by(rows) {
        let band = Rect { top, bottom: rect.bottom.min(top + rows as i32), ..rect };
        let (from, to) = (source.texel_copy(band), buffer_rows(&buffer, pitch));
        commands.encoder(gpu)?.copy_texture_to_buffer(from, to, extent(band));
        commands.submit(gpu)?;
        let mapped = map(gpu, &buffer).await?;
        mapped
            .chunks_exact(pitch)
            .take(band.height() as usize)
            .for_each(|row| take(&row[..row_bytes]));
        drop(mapped);
        gpu.checked(|| buffer.unmap())?;
    }
    Ok(())
}

async fn map(gpu: &Gpu, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView, Error> {
    let outcome = gpu.answer(|sender| {
        buffer.map_async(wgpu::MapMode::Read, .., move |mapped| sender.send(mapped).unwrap_or(()));
    });
    let mapped = outcome.await?.and_then(Result::ok).and_then(|()| version::mapped(buffer));
    mapped.ok_or_else(|| Error::Lost("a target could not be read back".into()))
}

fn decode_row(target: &Texture, row: &[u8]) -> impl Iterator<Item = [f32; 4]> {
    let (format, channels) = (target.format(), target.0.storage.channels());
    let texels = row.chunks_exact(target.0.storage.block_bytes());
    texels.map(move |texel| crate::reference::store(format, texels::decode(&channels, texel)))
}
