//! Copies between images, by a transfer where wgpu allows one and by drawing otherwise.

use wgpu::{ColorWrites, TextureUsages as Usages, TextureViewDimension};

use super::blit_pipelines::{Blit, BlitKey, BlitPipelines};
use super::error_scope::with_error_scope;
use super::image::Image;
use super::objects::{begin_pass, bind_group, extent, set_scissor};
use super::texture_pool::{PoolKey, PoolRole, TexturePool};
use super::version::is_srgb;
use crate::d3d9::Rect;
use crate::plan::ColorSpace;

/// How a copy between floats and 8 bits converts, and what it leaves alone.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CopyOptions<'a> {
    /// What the floats hold.
    pub floats: ColorSpace,
    /// What the source held earlier. Pixels that are still the same are not copied.
    pub before: Option<&'a Image>,
    pub write_mask: ColorWrites,
}

#[derive(Debug)]
pub(crate) struct Blitter {
    device: wgpu::Device,
    pub is_gl: bool,
    pipelines: BlitPipelines,
    pub pool: TexturePool,
}

impl Blitter {
    pub fn new(device: &wgpu::Device) -> Self {
        let is_gl = device.adapter_info().backend == wgpu::Backend::Gl;
        Self {
            device: device.clone(),
            is_gl,
            pipelines: BlitPipelines::new(),
            pool: TexturePool::new(device, is_gl),
        }
    }

    /// The usage that `image` needs to be copied from, if it lacks that.
    pub fn missing_usage(&self, image: &Image) -> Option<&'static str> {
        if can_transfer_from(image) || self.can_sample(image) {
            None
        } else if self.is_gl_cube(image) {
            Some("COPY_SRC")
        } else if image.is_located() {
            Some("COPY_SRC (or TEXTURE_BINDING)")
        } else {
            Some("TEXTURE_BINDING")
        }
    }

    /// OpenGL makes a cube map of any texture that could be one, and cannot load a texel of it.
    fn is_gl_cube(&self, image: &Image) -> bool {
        let size = image.texture().size();
        let is_cube = size.width == size.height && size.depth_or_array_layers.is_multiple_of(6);
        self.is_gl && is_cube && image.depth_slice().is_none()
    }

    fn can_sample(&self, image: &Image) -> bool {
        image.has_usage(Usages::TEXTURE_BINDING) && !self.is_gl_cube(image)
    }

    /// Prepares a copy between two images of the same size and samples. `from` has the usage for it.
    pub fn copier(&mut self, from: &Image, to: &Image) -> Result<Copier, wgpu::Error> {
        let [from_format, to_format] = [from, to].map(|image| image.texture().format());
        let is_same_format = match self.is_gl {
            true => from_format == to_format,
            false => from_format.remove_srgb_suffix() == to_format.remove_srgb_suffix(),
        };
        let can_transfer = is_same_format
            && can_transfer_from(from)
            && to.is_located()
            && to.has_usage(Usages::COPY_DST);
        // A multisampled texture can be transferred only whole, and only to one of its own size.
        if can_transfer && !(from.samples() > 1 && self.can_sample(from)) {
            return Ok(Copier(vec![CopyCommand::Transfer { from: from.clone(), to: to.clone() }]));
        }
        self.converter(from, to, CopyOptions::default())
    }

    /// Prepares a copy by drawing, which can go between floats and 8 bits.
    pub fn converter(
        &mut self,
        from: &Image,
        to: &Image,
        options: CopyOptions<'_>,
    ) -> Result<Copier, wgpu::Error> {
        let (mut commands, mut source) = (Vec::new(), from.clone());
        if !self.can_sample(from) {
            let key = PoolKey {
                format: from.texture().format(),
                ..PoolKey::like(from, PoolRole::Staging, 0)
            };
            source = self.pool.get(key)?;
            commands.push(CopyCommand::Transfer { from: from.clone(), to: source.clone() });
        }
        // The sampler decodes sooner than the shader does.
        if let Some(decoded) = source.decoded().filter(|_| is_srgb(to.format)) {
            source = decoded;
        }
        let is_linear = |format: wgpu::TextureFormat| {
            let is_float = format.block_copy_size(None) > Some(format.components().into());
            is_srgb(format) || is_float && options.floats == ColorSpace::Linear
        };
        let sampled_format =
            if source.is_located() { source.texture().format() } else { source.format };
        let blit = Blit::Copy {
            source_is_linear: is_linear(sampled_format),
            target_is_linear: is_linear(to.format),
            only_changes: options.before.is_some(),
        };
        commands.push(self.draw_command(blit, &source, to, options)?);
        Ok(Copier(commands))
    }

    /// Prepares to draw the whole of `from` over the whole of `to`.
    pub fn drawing(&mut self, blit: Blit, from: &Image, to: &Image) -> Result<Copier, wgpu::Error> {
        Ok(Copier(vec![self.draw_command(blit, from, to, CopyOptions::default())?]))
    }

    fn draw_command(
        &mut self,
        blit: Blit,
        from: &Image,
        to: &Image,
        options: CopyOptions<'_>,
    ) -> Result<CopyCommand, wgpu::Error> {
        // OpenGL cannot view one layer of an array as a 2D texture.
        let source_dimension = match from.texture().depth_or_array_layers() {
            _ if from.depth_slice().is_some() => TextureViewDimension::D3,
            2.. if self.is_gl && from.is_located() => TextureViewDimension::D2Array,
            _ => TextureViewDimension::D2,
        };
        let key = BlitKey {
            blit,
            source_dimension,
            source_is_multisampled: from.samples() > 1,
            format: to.format,
            samples: to.samples(),
            write_mask: options.write_mask,
        };
        let pipeline = self.pipelines.get(&self.device, key)?;
        let group = with_error_scope(&self.device, || {
            let source = sampled_view(from, source_dimension);
            let views = [&source, options.before.map_or(&source, Image::view)];
            let resources =
                key.bindings().iter().copied().zip(views.map(wgpu::BindingResource::TextureView));
            bind_group(&self.device, &pipeline.get_bind_group_layout(0), resources)
        })?;
        let layer =
            from.layer.filter(|_| source_dimension != TextureViewDimension::D2).unwrap_or(0);
        Ok(CopyCommand::Draw { pipeline, group, layer, to: to.clone() })
    }
}

fn can_transfer_from(image: &Image) -> bool {
    image.is_located() && image.has_usage(Usages::COPY_SRC)
}

/// A view to sample `image` through. A host's own may have another dimension or usage.
fn sampled_view(image: &Image, dimension: TextureViewDimension) -> wgpu::TextureView {
    let (Some(level), Some(layer)) = (image.level, image.layer) else {
        return image.view().clone();
    };
    let is_one_layer = dimension == TextureViewDimension::D2;
    image.texture().create_view(&wgpu::TextureViewDescriptor {
        dimension: Some(dimension),
        usage: Some(Usages::TEXTURE_BINDING),
        base_mip_level: level,
        mip_level_count: Some(1),
        base_array_layer: if is_one_layer { layer } else { 0 },
        array_layer_count: is_one_layer.then_some(1),
        ..Default::default()
    })
}

#[derive(Debug)]
enum CopyCommand {
    Transfer { from: Image, to: Image },
    Draw { pipeline: wgpu::RenderPipeline, group: wgpu::BindGroup, layer: u32, to: Image },
}

/// One copy, ready to be recorded as often as needed.
#[derive(Debug)]
pub(crate) struct Copier(Vec<CopyCommand>);

impl Copier {
    /// How many command buffers wgpu takes for it: two for a pass, and one for transfers.
    pub fn command_buffers(&self) -> u64 {
        self.0
            .iter()
            .map(|command| 1 + u64::from(matches!(command, CopyCommand::Draw { .. })))
            .sum()
    }

    /// Copies `regions`, or with `None` everything.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, regions: Option<&[Rect]>) {
        for command in &self.0 {
            match command {
                CopyCommand::Transfer { from, to } => {
                    let whole = [from.rect()];
                    let regions = regions.filter(|_| from.samples() == 1).unwrap_or(&whole);
                    for region in within(regions, from) {
                        encoder.copy_texture_to_texture(
                            from.texel_copy(region),
                            to.texel_copy(region),
                            extent(region),
                        );
                    }
                }
                CopyCommand::Draw { pipeline, group, layer, to } => {
                    let mut pass = begin_pass(encoder, to.attachment(wgpu::LoadOp::Load));
                    pass.set_pipeline(pipeline);
                    pass.set_bind_group(0, group, &[]);
                    let vertices = 3 * layer..3 * layer + 3;
                    let Some(regions) = regions else {
                        pass.draw(vertices, 0..1);
                        continue;
                    };
                    for region in within(regions, to) {
                        set_scissor(&mut pass, region);
                        pass.draw(vertices.clone(), 0..1);
                    }
                }
            }
        }
    }
}

/// The parts of `regions` that lie inside `image`.
fn within(regions: &[Rect], image: &Image) -> impl Iterator<Item = Rect> {
    let whole = image.rect();
    regions.iter().map(move |region| region.intersection(whole)).filter(|region| !region.is_empty())
}
