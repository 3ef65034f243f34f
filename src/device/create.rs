//! Creates textures and surfaces.

use wgpu::{TextureFormat, TextureFormatFeatureFlags as FormatFlags, TextureUsages as Usages};

use super::gpu::Gpu;
use super::resource::{self, Charge};
use super::*;
use crate::d3d9::{DepthFormat, Format, mip_count};
use crate::pipeline::objects::*;
use crate::pipeline::wgpu_31::texture_format;
use crate::plan::{Target, TextureTraits, Views};

impl Device {
    /// Whether a target can have `format` on this adapter. If it can, it blends too, natively or
    /// in the shader: this answers `D3DUSAGE_QUERY_POSTPIXELSHADER_BLENDING`.
    pub fn can_blend(&self, format: Format) -> bool {
        self.gpu.target_storage(format, 1).is_ok()
    }

    /// `CreateRenderTarget`. With one sample (or 0, as `D3DMULTISAMPLE_NONE`), it is a texture too.
    ///
    /// # Errors
    /// If the size, format or sample count is not possible, or memory is short.
    pub fn create_render_target(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        samples: u32,
    ) -> Result<Texture, Error> {
        let (gpu, samples) = (&self.gpu, samples.max(1));
        gpu.check_shape(width, height, samples)?;
        let storage = gpu.target_storage(format, samples)?;
        let usage = Usages::RENDER_ATTACHMENT
            | match samples {
                1 => Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST,
                _ if gpu.support.multisampled_reads => Usages::TEXTURE_BINDING,
                _ => Usages::empty(),
            };
        let descriptor = texture_descriptor([width, height], texture_format(storage, false), usage);
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
        let (charge, views, kinds) = self.allocate(descriptor)?;
        let target = Target { storage: Some(storage), ..format.into() };
        let target = target.with_views(kinds).with_samples(samples);
        let traits = self.gpu.traits(views.texture(), format, kinds);
        Ok(Texture::new(charge, views, traits, Some(storage), Some(target)))
    }

    /// `CreateDepthStencilSurface`. It may be larger than the targets that it is used with.
    ///
    /// # Errors
    /// If the size or sample count is not possible, or memory is short.
    pub fn create_depth_surface(
        &mut self,
        width: u32,
        height: u32,
        format: DepthFormat,
        samples: u32,
    ) -> Result<DepthSurface, Error> {
        let samples = samples.max(1);
        let raw = match format {
            DepthFormat::D16 | DepthFormat::D16Lockable => TextureFormat::Depth16Unorm,
            DepthFormat::D24X8 => TextureFormat::Depth24Plus,
            DepthFormat::D24S8 | DepthFormat::D24FS8 => TextureFormat::Depth24PlusStencil8,
            DepthFormat::D32 | DepthFormat::D32FLockable => TextureFormat::Depth32Float,
        };
        self.gpu.check_shape(width, height, samples)?;
        self.gpu.check_target(format, raw, samples)?;
        let descriptor = texture_descriptor([width, height], raw, Usages::RENDER_ATTACHMENT);
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
        let (charge, views, _) = self.allocate(descriptor)?;
        Ok(DepthSurface { charge: charge.into(), view: views.own().clone(), format })
    }

    /// `CreateTexture`, with the texels of each mip level from the largest on.
    ///
    /// A level is its rows, top first and without padding, in the format's own little-endian
    /// packing. For DXT formats it is rows of 4x4 blocks.
    ///
    /// # Errors
    /// If the size is not possible, a level has the wrong length, or memory is short.
    pub fn create_texture(
        &mut self,
        width: u32,
        height: u32,
        format: Format,
        levels: &[&[u8]],
    ) -> Result<Texture, Error> {
        self.gpu.check_shape(width, height, 1)?;
        let (most, count) =
            (mip_count([width, height]), levels.len().try_into().unwrap_or(u32::MAX));
        if count > most {
            return Err(Error::NoSuchLevel { level: count - 1, last: most - 1 });
        }
        for level in 0..count.max(1) {
            let texels = levels.get(level as usize).copied().unwrap_or_default();
            upload::check_length(format, [width, height], level, texels)?;
        }
        let in_blocks =
            self.gpu.takes_blocks && width.is_multiple_of(4) && height.is_multiple_of(4);
        let storage = self.gpu.support.storage(format);
        let (raw, storage) = match format {
            Format::Dxt1 if in_blocks => (TextureFormat::Bc1RgbaUnorm, format),
            Format::Dxt3 if in_blocks => (TextureFormat::Bc2RgbaUnorm, format),
            Format::Dxt5 if in_blocks => (TextureFormat::Bc3RgbaUnorm, format),
            _ => (texture_format(storage, false), storage),
        };
        let descriptor =
            texture_descriptor([width, height], raw, Usages::TEXTURE_BINDING | Usages::COPY_DST);
        let (charge, views, kinds) =
            self.allocate(wgpu::TextureDescriptor { mip_level_count: count, ..descriptor })?;
        let traits = self.gpu.traits(views.texture(), format, kinds);
        let texture = Texture::new(charge, views, traits, Some(storage), None);
        (0..).zip(levels).try_for_each(|(level, texels)| self.upload(&texture, level, texels))?;
        Ok(texture)
    }

    /// An `A8B8G8R8` texture of one level, from an image.
    ///
    /// # Errors
    /// If the size is not possible, or memory is short.
    pub fn create_texture_from_image(
        &mut self,
        image: &image::RgbaImage,
    ) -> Result<Texture, Error> {
        let texels = &image.as_raw()[..4 * image.width() as usize * image.height() as usize];
        self.create_texture(image.width(), image.height(), Format::A8B8G8R8, &[texels])
    }

    /// A host's texture, standing for one of `format`. Nothing is copied.
    ///
    /// With `TEXTURE_BINDING` it can be sampled, and with `RENDER_ATTACHMENT` drawn to. To blend
    /// into it in the shader, it needs `COPY_SRC` or `TEXTURE_BINDING` too.
    ///
    /// # Errors
    /// If it is not one two-dimensional colour image with one of those usages, or it belongs to
    /// another wgpu device.
    pub fn import_texture(
        &mut self,
        texture: &wgpu::Texture,
        format: Format,
    ) -> Result<Texture, Error> {
        let (gpu, raw, usage) = (&self.gpu, texture.format(), texture.usage());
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
        let views = gpu.checked(|| resource::Views::of(texture, None))?;
        gpu.check_is_ours(views.own())?;
        let traits = gpu.traits(
            texture,
            format,
            if raw.has_srgb_suffix() { Views::Srgb } else { Views::Plain },
        );
        let target = target.map(|target| target.with_samples(texture.sample_count()));
        Ok(Texture::new(gpu.ledger.charge(0)?, views, traits, None, target))
    }

    fn allocate(
        &mut self,
        descriptor: wgpu::TextureDescriptor<'_>,
    ) -> Result<(Charge, resource::Views, Views), Error> {
        let level = |level| descriptor.size.mip_level_size(level, descriptor.dimension);
        let level_bytes = |index| descriptor.format.theoretical_memory_footprint(level(index));
        let bytes = (0..descriptor.mip_level_count).map(level_bytes).sum::<u64>()
            * u64::from(descriptor.sample_count);
        let charge = self.gpu.ledger.charge(bytes)?;
        self.relieve()?;
        let views = self.gpu.create(descriptor.clone())?;
        // Until a submit, recorded commands keep even dropped textures alive.
        self.commands.hold(bytes);
        let kinds = if self.gpu.srgb_twin(descriptor.format).is_some() {
            Views::Both
        } else {
            Views::Plain
        };
        Ok((charge, views, kinds))
    }
}

impl Gpu {
    /// A texture with every view that it can have.
    pub fn create(
        &self,
        descriptor: wgpu::TextureDescriptor<'_>,
    ) -> Result<resource::Views, Error> {
        let twin = self.srgb_twin(descriptor.format);
        let descriptor = wgpu::TextureDescriptor { view_formats: twin.as_slice(), ..descriptor };
        self.checked(|| resource::Views::create(&self.device, &descriptor))
    }

    fn srgb_twin(&self, format: TextureFormat) -> Option<TextureFormat> {
        Some(format.add_srgb_suffix()).filter(|twin| *twin != format && self.has_srgb_views)
    }

    fn target_storage(&self, format: Format, samples: u32) -> Result<Format, Error> {
        if !format.is_renderable() {
            return Err(Error::NotRenderable(format));
        }
        let storage = self.support.storage(format);
        self.check_target(format, texture_format(storage, false), samples)?;
        Ok(storage)
    }

    fn check_shape(&self, width: u32, height: u32, count: u32) -> Result<(), Error> {
        let limit = self.limits.max_texture_dimension_2d.min(MAX_SURFACE_SIZE);
        if width.min(height) == 0 || width.max(height) > limit {
            return Err(Error::BadSize { width, height, limit });
        }
        let flags = self.features(TextureFormat::Rgba8Unorm).flags;
        if !flags.sample_count_supported(count) {
            return Err(Error::BadSampleCount {
                count,
                supported: flags.supported_sample_counts(),
            });
        }
        Ok(())
    }

    fn traits(&self, texture: &wgpu::Texture, format: Format, views: Views) -> TextureTraits {
        TextureTraits {
            format,
            stored_channels: texture.format().components(),
            views,
            filterable: self.features(texture.format()).flags.contains(FormatFlags::FILTERABLE),
            levels: texture.mip_level_count(),
        }
    }

    /// wgpu tells only when a view is used, and by then it would spoil all that is recorded.
    fn check_is_ours(&self, view: &wgpu::TextureView) -> Result<(), Error> {
        let device = &self.device;
        self.checked(|| {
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
}
