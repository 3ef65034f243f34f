//! Makes one surface from another on the GPU: resolved, copied to be sampled, or a mip level smaller.

use wgpu::TextureUsages as Usages;

use super::texture::{Contents, Texture};
use crate::device::error::Error;
use crate::device::gpu::{Commands, Gpu};
use crate::plan::TextureShape;
use crate::wgpu_util::objects::{attachment, begin_pass, texture_descriptor};
use crate::wgpu_util::{Blit, Image};

/// A texture like the one that `target` is drawn to, which it can be copied to.
pub(crate) fn copy_descriptor(target: &Texture) -> Result<wgpu::TextureDescriptor<'static>, Error> {
    let raw = target.raw();
    if !raw.usage().intersects(Usages::COPY_SRC | Usages::TEXTURE_BINDING) {
        return Err(Error::MissingUsage("COPY_SRC (or TEXTURE_BINDING)"));
    }
    let format =
        if target.0.needs_stand_in { raw.format().remove_srgb_suffix() } else { raw.format() };
    let usage =
        Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST | Usages::RENDER_ATTACHMENT;
    Ok(wgpu::TextureDescriptor {
        sample_count: raw.sample_count(),
        ..texture_descriptor(target.size(), format, usage)
    })
}

/// The copy of a texture that is sampled while the texture is drawn to.
pub(crate) struct Snapshot {
    source: Texture,
    pub copy: wgpu::Texture,
}

impl Snapshot {
    pub fn new(gpu: &Gpu, source: &Texture) -> Result<Self, Error> {
        let raw = source.raw();
        let create = || {
            let (size, format, mip_level_count) = (raw.size(), raw.format(), raw.mip_level_count());
            gpu.create_image(wgpu::TextureDescriptor {
                size,
                format,
                mip_level_count,
                ..copy_descriptor(source)?
            })
        };
        Ok(Self {
            source: source.clone(),
            copy: source.0.snapshot.get(raw.size(), create)?.texture().clone(),
        })
    }

    pub fn take(&self, gpu: &Gpu, commands: &mut Commands) -> Result<(), Error> {
        for face in 0..self.copy.depth_or_array_layers() {
            for level in 0..self.copy.mip_level_count() {
                let to = gpu.checked(|| Image::of(&self.copy, level, face, None))?;
                commands
                    .blitter
                    .copier(self.source.part(face, level).image(), &to)?
                    .record(commands.encoder(gpu)?, None);
            }
        }
        Ok(())
    }
}

/// An image of `surface` that a shader can sample while `target` is drawn to.
pub(crate) fn sampleable(
    gpu: &Gpu,
    commands: &mut Commands,
    surface: &Texture,
    target: Option<&Texture>,
) -> Result<Image, Error> {
    let (raw, image) = (surface.raw(), single_sampled(gpu, commands, surface)?);
    // OpenGL cannot view a face as a flat texture, and all its views of a texture share their levels.
    let is_hidden =
        gpu.is_gl && (surface.0.traits.shape == TextureShape::Cube || raw.mip_level_count() > 1);
    let is_drawn_to = target.is_some_and(|target| target.image() == &image);
    if image.has_usage(Usages::TEXTURE_BINDING) && !is_hidden && !is_drawn_to {
        return Ok(image);
    }
    let create = || {
        gpu.create_image(wgpu::TextureDescriptor {
            format: raw.format(),
            ..copy_descriptor(surface)?
        })
    };
    let copy = surface.surface().sampled_copy.get(surface.extent(), create)?;
    commands.blitter.copier(&image, &copy)?.record(commands.encoder(gpu)?, None);
    Ok(copy)
}

/// Makes the levels below `surface` anew, if they are generated.
pub(crate) fn generate_mips(
    gpu: &Gpu,
    commands: &mut Commands,
    surface: &Texture,
) -> Result<(), Error> {
    for level in (1..surface.0.traits.levels).filter(|_| surface.0.contents == Contents::AutoMips) {
        let [from, to] = [level - 1, level].map(|level| surface.part(surface.face(), level));
        let from = sampleable(gpu, commands, &from, None)?;
        // Bilinear filtering, halfway between four texels, gives their mean.
        let halve = Blit::Present { channels: [0, 1, 2, 3], source_is_srgb: false };
        commands.blitter.drawing(halve, &from, to.image())?.record(commands.encoder(gpu)?, None);
    }
    Ok(())
}

/// An image of `surface`, with its samples averaged.
pub(crate) fn single_sampled(
    gpu: &Gpu,
    commands: &mut Commands,
    surface: &Texture,
) -> Result<Image, Error> {
    let (raw, image) = (surface.raw(), surface.image());
    if raw.sample_count() == 1 {
        return Ok(image.clone());
    }
    let usage = Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING | Usages::COPY_SRC;
    let create = || gpu.create_image(texture_descriptor(surface.size(), raw.format(), usage));
    let resolved = surface.surface().resolved.get(raw.size(), create)?;
    if gpu
        .features(raw.format())
        .flags
        .contains(wgpu::TextureFormatFeatureFlags::MULTISAMPLE_RESOLVE)
    {
        let mut attachment = attachment(image.view(), wgpu::LoadOp::Load);
        attachment.resolve_target = Some(resolved.view());
        begin_pass(commands.encoder(gpu)?, attachment);
    } else if raw.usage().contains(Usages::TEXTURE_BINDING) {
        commands
            .blitter
            .drawing(Blit::Resolve, image, &resolved)?
            .record(commands.encoder(gpu)?, None);
    } else {
        return Err(Error::Unsupported(format!(
            "the backend cannot resolve multisampled {:?}",
            raw.format()
        )));
    }
    Ok(resolved)
}
