//! Copies between textures, by a transfer where wgpu allows one and by drawing otherwise.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use wgpu::TextureUsages as Usages;

use super::stats::Stats;
use crate::d3d9::Rect;
use crate::pipeline::capture;
use crate::pipeline::objects::*;
use crate::pipeline::version::is_srgb;

/// An entry point of `blit.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blit {
    Copy,
    CopySamples,
    Resolve,
    Present { channels: [u8; 4], source_is_srgb: bool },
}

#[derive(Debug)]
pub(crate) struct Blitter {
    device: wgpu::Device,
    module: Option<wgpu::ShaderModule>,
    pipelines: HashMap<(Blit, wgpu::TextureFormat, u32), wgpu::RenderPipeline>,
}

impl Blitter {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { device: device.clone(), module: None, pipelines: HashMap::new() }
    }

    /// The usages of which a target needs one to be copied, if it has none of them.
    pub fn missing_usage(target: &wgpu::Texture) -> Option<&'static str> {
        let is_simple = is_one_image(target);
        let transfers = is_simple && target.usage().contains(Usages::COPY_SRC);
        let needed = if is_simple { "COPY_SRC (or TEXTURE_BINDING)" } else { "TEXTURE_BINDING" };
        (!transfers && !target.usage().contains(Usages::TEXTURE_BINDING)).then_some(needed)
    }

    /// A texture that a target of this shape can be copied to, for a shader to read.
    pub fn copy_descriptor(
        target: &wgpu::Texture,
        format: wgpu::TextureFormat,
    ) -> wgpu::TextureDescriptor<'static> {
        let usage = Usages::TEXTURE_BINDING | Usages::COPY_DST | Usages::RENDER_ATTACHMENT;
        let descriptor = texture_descriptor([target.width(), target.height()], format, usage);
        wgpu::TextureDescriptor { sample_count: target.sample_count(), ..descriptor }
    }

    /// Gets ready to copy between two views of `format`.
    pub fn copier(
        &mut self,
        from: &wgpu::TextureView,
        to: &wgpu::TextureView,
        format: wgpu::TextureFormat,
    ) -> Result<Copier, wgpu::Error> {
        let (source, multisampled) = (from.texture(), from.texture().sample_count() > 1);
        let can_draw = source.usage().contains(Usages::TEXTURE_BINDING);
        let can_transfer = is_one_image(source)
            && source.usage().contains(Usages::COPY_SRC)
            && to.texture().usage().contains(Usages::COPY_DST);
        // A multisampled texture can be transferred only whole.
        if can_transfer && !(multisampled && can_draw) {
            return Ok(Copier::Transfer { from: source.clone(), to: to.texture().clone() });
        }
        self.drawing(if multisampled { Blit::CopySamples } else { Blit::Copy }, from, to, format)
    }

    /// Gets ready to draw `from` into `to`, a view of `format`.
    pub fn drawing(
        &mut self,
        blit: Blit,
        from: &wgpu::TextureView,
        to: &wgpu::TextureView,
        format: wgpu::TextureFormat,
    ) -> Result<Copier, wgpu::Error> {
        let device = &self.device;
        let (multisampled, samples) =
            (from.texture().sample_count() > 1, to.texture().sample_count());
        let binding = u32::from(multisampled);
        let pipeline = match self.pipelines.entry((blit, format, samples)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(capture(device, || {
                let module =
                    self.module.get_or_insert_with(|| shader_module(device, crate::shader::BLIT));
                let group =
                    fragment_layout(device, [(binding, texture_binding(false, multisampled))]);
                create_pipeline(device, module, group, blit, format, samples)
            })?),
        };
        let source = [(binding, wgpu::BindingResource::TextureView(from))];
        let group =
            capture(device, || bind_group(device, &pipeline.get_bind_group_layout(0), source))?;
        Ok(Copier::Draw { pipeline: pipeline.clone(), group, to: to.clone() })
    }
}

/// A view does not tell which level or layer it shows, so only then can we name it in a transfer.
fn is_one_image(texture: &wgpu::Texture) -> bool {
    texture.mip_level_count() == 1 && texture.depth_or_array_layers() == 1
}

fn create_pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    group: wgpu::BindGroupLayout,
    blit: Blit,
    format: wgpu::TextureFormat,
    samples: u32,
) -> wgpu::RenderPipeline {
    let (entry_point, constants) = match blit {
        Blit::Copy => ("copy", Vec::new()),
        Blit::CopySamples => ("copy_samples", Vec::new()),
        Blit::Resolve => ("resolve", Vec::new()),
        Blit::Present { channels, source_is_srgb } => {
            let packed = channels.iter().rev().fold(0, |packed, it| packed << 3 | u32::from(*it));
            let constants = vec![
                ("channels", packed.into()),
                ("source_is_srgb", source_is_srgb.into()),
                ("view_is_srgb", is_srgb(format).into()),
            ];
            ("present", constants)
        }
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: LABEL,
        layout: Some(&pipeline_layout(device, &[Some(group)], 0)),
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(entry_point),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &constants,
                ..Default::default()
            },
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

/// One copy, ready to be recorded as often as needed.
#[derive(Debug)]
pub(crate) enum Copier {
    Transfer { from: wgpu::Texture, to: wgpu::Texture },
    Draw { pipeline: wgpu::RenderPipeline, group: wgpu::BindGroup, to: wgpu::TextureView },
}

impl Copier {
    pub const fn is_a_pass(&self) -> bool {
        matches!(self, Self::Draw { .. })
    }

    /// Brings `regions` of a destination copy up to date, and counts that.
    pub fn refresh(&self, encoder: &mut wgpu::CommandEncoder, regions: &[Rect], stats: &mut Stats) {
        if !regions.is_empty() {
            self.record(encoder, Some(regions));
            let pixels = regions.iter().map(|it| u64::from(it.width()) * u64::from(it.height()));
            stats.copied_pixels += pixels.sum::<u64>();
            stats.destination_copies += 1;
        }
    }

    /// Copies `regions`, or with `None` everything.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, regions: Option<&[Rect]>) {
        match self {
            Self::Transfer { from, to } => {
                let whole = [Rect::at(0, 0, from.width(), from.height())];
                for region in regions.filter(|_| from.sample_count() == 1).unwrap_or(&whole) {
                    let (from, to) = (texel_copy(from, *region), texel_copy(to, *region));
                    encoder.copy_texture_to_texture(from, to, extent(*region));
                }
            }
            Self::Draw { pipeline, group, to } => {
                let mut pass = begin_pass(encoder, attachment(to, wgpu::LoadOp::Load));
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, group, &[]);
                let Some(regions) = regions else { return pass.draw(0..3, 0..1) };
                for region in regions {
                    set_scissor(&mut pass, *region);
                    pass.draw(0..3, 0..1);
                }
            }
        }
    }
}
