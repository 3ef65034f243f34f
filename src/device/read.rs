//! Reads render targets back.

use std::sync::mpsc;

use wgpu::TextureUsages as Usages;

use super::{Device, Error, Texture, texels};
use crate::d3d9::{Format, Rect};
use crate::pass::Blit;
use crate::pipeline::objects::*;

/// A larger read goes through the staging buffer in bands.
const MAX_STAGING_BYTES: usize = 32 << 20;

impl Device {
    /// The stored red, green, blue and alpha of `rect`, row by row. This submits and waits.
    ///
    /// Samples are averaged, and sRGB is not decoded. A channel that the format lacks reads as 1,
    /// except that the colour of `A8` reads as 0.
    ///
    /// # Errors
    /// If `rect` is not inside `target`, that is not a render target, or the device is lost.
    #[doc(alias = "GetRenderTargetData")]
    pub fn read_pixels(&mut self, target: &Texture, rect: Rect) -> Result<Vec<[f32; 4]>, Error> {
        let mut pixels = Vec::new();
        self.read_rows(target, rect, |row| pixels.extend(decode_row(target, row)))?;
        Ok(pixels)
    }

    /// The whole of `target` as [`Device::read_pixels`] reads it, clamped and rounded to 8 bits.
    ///
    /// # Errors
    /// If `target` is not a render target, or the device is lost.
    pub fn read_image(&mut self, target: &Texture) -> Result<image::RgbaImage, Error> {
        let mut bytes = Vec::new();
        let has_alpha = target.format().channels()[3].is_some();
        self.read_rows(target, target.rect(), |row| match target.0.storage {
            storage if target.format().is_rgb8() && storage.is_rgb8() => {
                bytes.extend(row.as_chunks().0.iter().flat_map(|&[first, g, third, a]| {
                    let [r, b] =
                        if storage == Format::A8R8G8B8 { [third, first] } else { [first, third] };
                    [r, g, b, if has_alpha { a } else { 255 }]
                }));
            }
            _ => {
                bytes.extend(decode_row(target, row).flatten().map(|it| (it * 255.0).round() as u8))
            }
        })?;
        Ok(image::RgbaImage::from_raw(target.width(), target.height(), bytes).unwrap_or_default())
    }

    fn read_rows(
        &mut self,
        target: &Texture,
        rect: Rect,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), Error> {
        self.gpu.ledger.check_owns(&target.0.charge)?;
        target.0.target.ok_or(Error::WrongUse("only a render target can be read back"))?;
        if rect.intersection(target.rect()) != rect || rect.is_empty() {
            return Err(Error::OutsideTarget {
                rect,
                width: target.width(),
                height: target.height(),
            });
        }
        let source = self.single_sampled(target)?.texture().clone();
        if !source.usage().contains(Usages::COPY_SRC) {
            return Err(Error::MissingUsage("COPY_SRC"));
        }
        let row_bytes = rect.width() as usize * target.0.storage.block_bytes();
        let pitch = row_pitch(row_bytes);
        let rows = (MAX_STAGING_BYTES / pitch).min(rect.height() as usize);
        let buffer = self.gpu.checked(|| {
            let (size, usage) = (
                (rows * pitch) as u64,
                wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            );
            self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: LABEL,
                size,
                usage,
                mapped_at_creation: false,
            })
        })?;
        for top in (rect.top..rect.bottom).step_by(rows) {
            let band = Rect { top, bottom: rect.bottom.min(top + rows as i32), ..rect };
            let (from, to) = (texel_copy(&source, band), buffer_rows(&buffer, pitch));
            self.commands.encoder().copy_texture_to_buffer(from, to, extent(band));
            self.submit()?;
            let mapped = self.map(&buffer)?;
            mapped
                .chunks_exact(pitch)
                .take(band.height() as usize)
                .for_each(|row| take(&row[..row_bytes]));
            drop(mapped);
            self.gpu.checked(|| buffer.unmap())?;
        }
        Ok(())
    }

    fn map(&self, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView, Error> {
        let (sender, outcome) = mpsc::channel();
        self.gpu.checked(|| {
            buffer.map_async(wgpu::MapMode::Read, .., move |it| sender.send(it).unwrap_or(()))
        })?;
        // On a lost device the mapping fails at once. Another thread's poll may also deliver it.
        let outcome = match outcome.try_recv() {
            Ok(outcome) => outcome,
            Err(_) => self
                .gpu
                .wait(None)
                .map(|()| outcome.recv().unwrap_or(Err(wgpu::BufferAsyncError)))?,
        };
        self.gpu.check_alive()?;
        let mapped = outcome.ok().and_then(|()| buffer.get_mapped_range(..).ok());
        mapped.ok_or_else(|| Error::Lost("a target could not be read back".into()))
    }

    /// A view of `texture` as all that was drawn leaves it, with its samples averaged.
    pub(super) fn single_sampled(&mut self, texture: &Texture) -> Result<wgpu::TextureView, Error> {
        self.close_batch()?;
        let (raw, view) = (texture.raw(), texture.0.views.own());
        if raw.sample_count() == 1 {
            return Ok(view.clone());
        }
        let usage = Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC;
        let descriptor = texture_descriptor([raw.width(), raw.height()], raw.format(), usage);
        let resolved = texture.0.resolved.get(raw.size(), || self.gpu.create(descriptor))?;
        if self
            .gpu
            .features(raw.format())
            .flags
            .contains(wgpu::TextureFormatFeatureFlags::MULTISAMPLE_RESOLVE)
        {
            let mut attachment = attachment(view, wgpu::LoadOp::Load);
            attachment.resolve_target = Some(resolved.own());
            begin_pass(self.commands.encoder(), attachment);
        } else if raw.usage().contains(Usages::TEXTURE_BINDING) {
            let copier =
                self.commands.blitter.drawing(Blit::Resolve, view, resolved.own(), raw.format())?;
            copier.record(self.commands.encoder(), None);
        } else {
            return Err(Error::Unsupported(format!(
                "the backend cannot resolve multisampled {:?}",
                raw.format()
            )));
        }
        Ok(resolved.own().clone())
    }
}

fn decode_row(target: &Texture, row: &[u8]) -> impl Iterator<Item = [f32; 4]> {
    let (format, channels) = (target.format(), target.0.storage.channels());
    let texels = row.chunks_exact(target.0.storage.block_bytes());
    texels.map(move |texel| crate::reference::store(format, texels::decode(&channels, texel)))
}
