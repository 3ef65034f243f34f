//! Creates textures and surfaces.

use wgpu::{TextureFormat, TextureFormatFeatureFlags as FormatFlags, TextureUsages as Usages};

use super::copies::generate_mips;
use super::texture::{Contents, DepthSurface, Texture};
use super::upload::{Region, upload};
use crate::d3d9::{DepthFormat, Format, mip_count};
use crate::device::error::Error;
use crate::device::gpu::{Allocation, Commands, Gpu};
use crate::device::limits::MAX_SURFACE_SIZE;
use crate::plan::{Target, TextureShape, TextureTraits, Views};
use crate::wgpu_util::objects::*;
use crate::wgpu_util::version::conversions::texture_format;
use crate::wgpu_util::version::{TRANSIENT, is_srgb};

/// The arguments of D3D9's `Create*Texture` calls and of `CreateRenderTarget`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TextureRequest {
    pub shape: TextureShape,
    /// The width, the height, and the depth of a volume or else 1.
    pub size: [u32; 3],
    pub format: Format,
    /// `None` asks for all of them, generated from level 0.
    pub levels: Option<u32>,
    pub samples: u32,
    pub is_target: bool,
}

impl TextureRequest {
    /// A flat texture of one level, unless the fields are changed.
    pub const fn new(width: u32, height: u32, format: Format) -> Self {
        Self {
            shape: TextureShape::Flat,
            size: [width, height, 1],
            format,
            levels: Some(1),
            samples: 1,
            is_target: false,
        }
    }

    /// Its number of levels, if it can be made at all.
    pub fn checked_levels(&self, limit: u32) -> Result<u32, Error> {
        let [width, height, depth] = self.size;
        if self.size.iter().any(|side| !(1..=limit).contains(side)) {
            return Err(match self.shape {
                TextureShape::Volume => Error::BadVolumeSize { width, height, depth, limit },
                _ => Error::BadSize { width, height, limit },
            });
        }
        let most = mip_count([width, height.max(depth)]);
        match self.levels.unwrap_or(most) {
            count if count > most => Err(Error::NoSuchLevel { level: count - 1, last: most - 1 }),
            count => Ok(count.max(1)),
        }
    }

    /// Each level that the caller fills, face by face.
    pub fn regions(&self) -> impl Iterator<Item = Region> + Clone {
        let (faces, size) = (if self.shape == TextureShape::Cube { 6 } else { 1 }, self.size);
        let levels = self.levels.unwrap_or(1).max(1);
        (0..faces)
            .flat_map(move |face| (0..levels).map(move |level| Region::whole(size, face, level)))
    }
}

pub(crate) struct ResourceFactory<'a> {
    pub gpu: &'a Gpu,
    pub commands: &'a mut Commands,
}

impl ResourceFactory<'_> {
    /// `texels` has those of each of the request's regions. A target has none.
    pub fn texture(&mut self, request: TextureRequest, texels: &[&[u8]]) -> Result<Texture, Error> {
        let (
            gpu,
            TextureRequest {
                shape, size: [width, height, depth], format, samples, is_target, ..
            },
        ) = (self.gpu, request);
        let (dimension, depth_or_array_layers, limit) = match shape {
            TextureShape::Flat => {
                (wgpu::TextureDimension::D2, 1, gpu.limits.max_texture_dimension_2d)
            }
            TextureShape::Cube => {
                (wgpu::TextureDimension::D2, 6, gpu.limits.max_texture_dimension_2d)
            }
            TextureShape::Volume => {
                (wgpu::TextureDimension::D3, depth, gpu.limits.max_texture_dimension_3d)
            }
        };
        let levels = request.checked_levels(limit.min(MAX_SURFACE_SIZE))?;
        check_samples(gpu, samples)?;
        for (index, region) in request.regions().enumerate().filter(|_| !is_target) {
            region.check_length(format, texels.get(index).copied().unwrap_or_default())?;
        }
        let (raw_format, storage) = storage(gpu, &request)?;
        let drawn = if is_target || request.levels.is_none() {
            Usages::RENDER_ATTACHMENT
        } else {
            Usages::empty()
        };
        let usage = drawn
            | match samples {
                1 => Usages::TEXTURE_BINDING | Usages::COPY_SRC | Usages::COPY_DST,
                _ if gpu.support.multisampled_reads => Usages::TEXTURE_BINDING,
                _ => Usages::empty(),
            };
        let (allocation, raw) = self.allocate(wgpu::TextureDescriptor {
            size: wgpu::Extent3d { width, height, depth_or_array_layers },
            dimension,
            mip_level_count: levels,
            sample_count: samples,
            ..texture_descriptor([width, height], raw_format, usage)
        })?;
        let views = gpu.srgb_twin(raw_format).map_or(Views::Plain, |_| Views::Both);
        let target = is_target.then(|| {
            Target { storage: Some(storage), ..format.into() }
                .with_views(views)
                .with_samples(samples)
        });
        let traits = TextureTraits { shape, ..traits(gpu, &raw, format, views) };
        let contents = request.levels.map_or(Contents::AutoMips, |_| Contents::Given);
        let texture = Texture::new(allocation, raw, traits, storage, contents, target);
        for (region, texels) in request.regions().zip(texels) {
            upload(gpu, self.commands, &texture, region, texels)?;
        }
        if !is_target {
            generate_mips(gpu, self.commands, &texture)?;
        }
        Ok(texture)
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
        let limit = self.gpu.limits.max_texture_dimension_2d.min(MAX_SURFACE_SIZE);
        TextureRequest::new(width, height, Format::Null).checked_levels(limit)?;
        check_samples(self.gpu, samples)?;
        self.gpu.check_target(format, raw, samples)?;
        let descriptor = texture_descriptor([width, height], raw, Usages::RENDER_ATTACHMENT);
        let descriptor = wgpu::TextureDescriptor { sample_count: samples, ..descriptor };
        let (allocation, raw) = self.allocate(descriptor)?;
        let view = self.gpu.checked(|| raw.create_view(&Default::default()))?;
        Ok(DepthSurface { allocation: allocation.into(), view, format })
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
        let views = gpu.checked(|| crate::wgpu_util::Image::of(texture, 0, 0, None))?;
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
        let storage = target.and_then(|target| target.storage).unwrap_or(format);
        Ok(Texture::new(
            gpu.memory.allocate(0)?,
            texture.clone(),
            traits,
            storage,
            Contents::Imported,
            target,
        ))
    }

    fn allocate(
        &mut self,
        descriptor: wgpu::TextureDescriptor<'_>,
    ) -> Result<(Allocation, wgpu::Texture), Error> {
        let level = |level| descriptor.size.mip_level_size(level, descriptor.dimension);
        let level_bytes = |index| descriptor.format.theoretical_memory_footprint(level(index));
        let bytes = (0..descriptor.mip_level_count).map(level_bytes).sum::<u64>()
            * u64::from(descriptor.sample_count);
        let allocation = self.gpu.memory.allocate(bytes)?;
        let raw = self.gpu.create_image(descriptor.clone())?.texture().clone();
        // Until a submit, recorded commands keep even dropped textures alive.
        self.commands.hold(bytes);
        Ok((allocation, raw))
    }
}

/// The wgpu format that a texture is kept in, and the D3D9 format whose layout that has.
fn storage(gpu: &Gpu, request: &TextureRequest) -> Result<(TextureFormat, Format), Error> {
    let TextureRequest { size: [width, height, _], format, samples, .. } = *request;
    let storage = if request.is_target {
        target_storage(gpu, format, samples)?
    } else {
        gpu.support.storage(format)
    };
    if request.levels.is_none() {
        gpu.check_target("generating mip levels", texture_format(storage, false), 1)?;
    }
    // wgpu has no compressed volumes everywhere, and cannot draw mip levels into blocks.
    let in_blocks = gpu.takes_blocks
        && width.is_multiple_of(4)
        && height.is_multiple_of(4)
        && request.shape != TextureShape::Volume
        && request.levels.is_some();
    Ok(match format {
        Format::Dxt1 if in_blocks => (TextureFormat::Bc1RgbaUnorm, format),
        Format::Dxt2 | Format::Dxt3 if in_blocks => (TextureFormat::Bc2RgbaUnorm, format),
        Format::Dxt4 | Format::Dxt5 if in_blocks => (TextureFormat::Bc3RgbaUnorm, format),
        _ => (texture_format(storage, false), storage),
    })
}

pub(crate) fn target_storage(gpu: &Gpu, format: Format, samples: u32) -> Result<Format, Error> {
    if !format.is_renderable() {
        return Err(Error::NotRenderable(format));
    }
    let storage = gpu.support.storage(format);
    gpu.check_target(format, texture_format(storage, false), samples)?;
    Ok(storage)
}

fn check_samples(gpu: &Gpu, count: u32) -> Result<(), Error> {
    let flags = gpu.features(TextureFormat::Rgba8Unorm).flags;
    if !flags.sample_count_supported(count) {
        return Err(Error::BadSampleCount { count, supported: flags.supported_sample_counts() });
    }
    Ok(())
}

fn traits(gpu: &Gpu, texture: &wgpu::Texture, format: Format, views: Views) -> TextureTraits {
    TextureTraits {
        format,
        shape: TextureShape::Flat,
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
