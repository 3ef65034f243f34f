//! Creates textures and surfaces.

use wgpu::{TextureFormat, TextureFormatFeatureFlags as FormatFlags, TextureUsages as Usages};

use super::texture::{DepthSurface, Texture};
use super::upload::{check_length, upload};
use crate::d3d9::{DepthFormat, Format, mip_count};
use crate::device::error::Error;
use crate::device::gpu::{Allocation, Commands, Gpu};
use crate::device::limits::MAX_SURFACE_SIZE;
use crate::plan::{Target, TextureTraits, Views};
use crate::wgpu_util::Image;
use crate::wgpu_util::objects::*;
use crate::wgpu_util::version::conversions::texture_format;
use crate::wgpu_util::version::{TRANSIENT, is_srgb};

pub(crate) struct ResourceFactory<'a> {
    pub gpu: &'a Gpu,
    pub commands: &'a mut Commands,
}

impl ResourceFactory<'_> {
    pub fn render_target(
        &mut self,
        [width, height]: [u32; 2],
        format: Format,
        samples: u32,
    ) -> Result<Texture, Error> {
        let gpu = self.gpu;
        check_shape(gpu, width, height, samples)?;
        let storage = target_storage(gpu, format, samples)?;
        let usage = Usages::RENDER_ATTACHMENT
            | match samples {
                1 => Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST,
                _ if gpu.support.multisampled_reads => Usages::TEXTURE_BINDING,
                _ => Usages::empty(),
            };
        let descriptor = texture_descriptor([width, height], texture_format(storage, false), usage);
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
        let (allocation, views, kinds) = self.allocate(descriptor)?;
        let target = Target { storage: Some(storage), ..format.into() };
        let target = target.with_views(kinds).with_samples(samples);
        let traits = traits(self.gpu, views.texture(), format, kinds);
        Ok(Texture::new(allocation, views, traits, Some(storage), Some(target)))
    }

    pub fn depth_surface(
        &mut self,
        [width, height]: [u32; 2],
        format: DepthFormat,
        samples: u32,
    ) -> Result<DepthSurface, Error> {
        let raw = match format {
            DepthFormat::D16 | DepthFormat::D16Lockable => TextureFormat::Depth16Unorm,
            DepthFormat::D24X8 => TextureFormat::Depth24Plus,
            DepthFormat::D24S8 | DepthFormat::D24FS8 => TextureFormat::Depth24PlusStencil8,
            DepthFormat::D32 | DepthFormat::D32FLockable => TextureFormat::Depth32Float,
        };
        check_shape(self.gpu, width, height, samples)?;
        self.gpu.check_target(format, raw, samples)?;
        let descriptor = texture_descriptor([width, height], raw, Usages::RENDER_ATTACHMENT);
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
        let (allocation, views, _) = self.allocate(descriptor)?;
        Ok(DepthSurface { allocation: allocation.into(), view: views.view().clone(), format })
    }

    pub fn texture(
        &mut self,
        [width, height]: [u32; 2],
        format: Format,
        levels: &[&[u8]],
    ) -> Result<Texture, Error> {
        check_shape(self.gpu, width, height, 1)?;
        let (most, count) =
            (mip_count([width, height]), levels.len().try_into().unwrap_or(u32::MAX));
        if count > most {
            return Err(Error::NoSuchLevel { level: count - 1, last: most - 1 });
        }
        for level in 0..count.max(1) {
            let texels = levels.get(level as usize).copied().unwrap_or_default();
            check_length(format, [width, height], level, texels)?;
        }
        let in_blocks =
            self.gpu.takes_blocks && width.is_multiple_of(4) && height.is_multiple_of(4);
        let storage = self.gpu.support.storage(format);
        let (raw, storage) = match format {
            Format::Dxt1 if in_blocks => (TextureFormat::Bc1RgbaUnorm, format),
            Format::Dxt2 | Format::Dxt3 if in_blocks => (TextureFormat::Bc2RgbaUnorm, format),
            Format::Dxt4 | Format::Dxt5 if in_blocks => (TextureFormat::Bc3RgbaUnorm, format),
            _ => (texture_format(storage, false), storage),
        };
        let descriptor =
            texture_descriptor([width, height], raw, Usages::TEXTURE_BINDING | Usages::COPY_DST);
        let (allocation, views, kinds) =
            self.allocate(wgpu::TextureDescriptor { mip_level_count: count, ..descriptor })?;
        let traits = traits(self.gpu, views.texture(), format, kinds);
        let texture = Texture::new(allocation, views, traits, Some(storage), None);
        (0..).zip(levels).try_for_each(|(level, texels)| {
            upload(self.gpu, self.commands, &texture, level, texels)
        })?;
        Ok(texture)
    }

    pub fn import(&self, texture: &wgpu::Texture, format: Format) -> Result<Texture, Error> {
        let (gpu, raw, usage) = (self.gpu, texture.format(), texture.usage());
        let is_color =
            matches!(raw.sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
        if !is_color
            || texture.dimension() != wgpu::TextureDimension::D2
            || texture.depth_or_array_layers() != 1
        {
            return Err(Error::WrongUse(
                "only a 2D texture of one layer, in a float or normalised format, can be imported",
            ));
        }
        if usage.contains(TRANSIENT) {
            return Err(Error::WrongUse(
                "a transient texture keeps nothing between passes, and cannot be imported",
            ));
        }
        let target = Target::try_from(raw).and_then(|target| target.with_format(format)).ok();
        let target = target.filter(|_| usage.contains(Usages::RENDER_ATTACHMENT));
        if !usage.intersects(Usages::TEXTURE_BINDING | Usages::RENDER_ATTACHMENT) {
            return Err(Error::MissingUsage("TEXTURE_BINDING or RENDER_ATTACHMENT"));
        }
        if target.is_none() && !usage.contains(Usages::TEXTURE_BINDING) {
            return Err(Error::WrongUse(
                "the texture cannot be a target of that format, and lacks TEXTURE_BINDING",
            ));
        }
        let views = gpu.checked(|| Image::of(texture, 0, 0, None))?;
        check_is_ours(gpu, views.view())?;
        let traits =
            traits(gpu, texture, format, if is_srgb(raw) { Views::Srgb } else { Views::Plain });
        let mut target = target.map(|target| target.with_samples(texture.sample_count()));
        // wgpu blends in gamma space only on a plain view, which a stand-in has.
        let can_copy = self.commands.blitter.missing_usage(&views).is_none()
            && (texture.sample_count() == 1 || gpu.support.multisampled_reads);
        if is_srgb(raw) && can_copy {
            let views = if gpu.has_srgb_views { Views::Both } else { Views::Plain };
            target = target.and_then(|target| target.stand_in(views));
        }
        Ok(Texture::new(gpu.memory.allocate(0)?, views, traits, None, target))
    }

    fn allocate(
        &mut self,
        descriptor: wgpu::TextureDescriptor<'_>,
    ) -> Result<(Allocation, Image, Views), Error> {
        let level = |level| descriptor.size.mip_level_size(level, descriptor.dimension);
        let level_bytes = |index| descriptor.format.theoretical_memory_footprint(level(index));
        let bytes = (0..descriptor.mip_level_count).map(level_bytes).sum::<u64>()
            * u64::from(descriptor.sample_count);
        let allocation = self.gpu.memory.allocate(bytes)?;
        let views = create_views(self.gpu, descriptor.clone())?;
        // Until a submit, recorded commands keep even dropped textures alive.
        self.commands.hold(bytes);
        let kinds = if srgb_twin(self.gpu, descriptor.format).is_some() {
            Views::Both
        } else {
            Views::Plain
        };
        Ok((allocation, views, kinds))
    }
}

/// A texture with every view that it can have.
pub(crate) fn create_views(
    gpu: &Gpu,
    descriptor: wgpu::TextureDescriptor<'_>,
) -> Result<Image, Error> {
    let twin = srgb_twin(gpu, descriptor.format);
    let descriptor = wgpu::TextureDescriptor { view_formats: twin.as_slice(), ..descriptor };
    gpu.checked(|| Image::create(&gpu.device, &descriptor))
}

fn srgb_twin(gpu: &Gpu, format: TextureFormat) -> Option<TextureFormat> {
    Some(format.add_srgb_suffix()).filter(|twin| *twin != format && gpu.has_srgb_views)
}

pub(crate) fn target_storage(gpu: &Gpu, format: Format, samples: u32) -> Result<Format, Error> {
    if !format.is_renderable() {
        return Err(Error::NotRenderable(format));
    }
    let storage = gpu.support.storage(format);
    gpu.check_target(format, texture_format(storage, false), samples)?;
    Ok(storage)
}

fn check_shape(gpu: &Gpu, width: u32, height: u32, count: u32) -> Result<(), Error> {
    let limit = gpu.limits.max_texture_dimension_2d.min(MAX_SURFACE_SIZE);
    if width.min(height) == 0 || width.max(height) > limit {
        return Err(Error::BadSize { width, height, limit });
    }
    let flags = gpu.features(TextureFormat::Rgba8Unorm).flags;
    if !flags.sample_count_supported(count) {
        return Err(Error::BadSampleCount { count, supported: flags.supported_sample_counts() });
    }
    Ok(())
}

fn traits(gpu: &Gpu, texture: &wgpu::Texture, format: Format, views: Views) -> TextureTraits {
    TextureTraits {
        format,
        stored_channels: texture.format().components(),
        views,
        filterable: gpu.features(texture.format()).flags.contains(FormatFlags::FILTERABLE),
        levels: texture.mip_level_count(),
        has_one_view: false,
    }
}

/// wgpu tells only when a view is used, and by then it would spoil all that is recorded.
fn check_is_ours(gpu: &Gpu, view: &wgpu::TextureView) -> Result<(), Error> {
    let device = &gpu.device;
    gpu.checked(|| {
        if view.texture().usage().contains(Usages::TEXTURE_BINDING) {
            let binding = texture_binding(false, view.texture().sample_count() > 1);
            let resource = wgpu::BindingResource::TextureView(view);
            bind_group(device, &fragment_layout(device, [(0, binding)]), [(0, resource)]);
        } else {
            let mut encoder = device.create_command_encoder(&Default::default());
            begin_pass(&mut encoder, attachment(view, wgpu::LoadOp::Load));
            encoder.finish();
        }
    })
}
