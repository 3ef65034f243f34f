//! A colour attachment of any format, usage and place in its texture, and sprites to draw on it.

use d3d9_blend::pass::Stats;
use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::wgpu::{self, LoadOp, StoreOp, TextureFormat, TextureUsages as Usages};
use d3d9_blend::{DrawError, Pipelines, Policy, Recorder, RenderPass, States, d3d9::*};

use super::mesh::Sprite;
use super::stage::{FRAGMENT, SPRITES, VERTEX, sprite_instances};
use crate::fixture::*;

pub fn is_gl() -> bool {
    ADAPTER.get_info().backend == wgpu::Backend::Gl
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub format: TextureFormat,
    /// Beside `RENDER_ATTACHMENT`.
    pub usage: Usages,
    pub samples: u32,
    pub level: u32,
    pub layer: u32,
    pub layers: u32,
    pub view: wgpu::TextureViewDimension,
}

pub const WHOLE_TEXTURE: Shape = Shape {
    format: TextureFormat::Rgba8Unorm,
    usage: Usages::COPY_SRC,
    samples: 1,
    level: 0,
    layer: 0,
    layers: 1,
    view: wgpu::TextureViewDimension::D2,
};

/// Its image is [`SIZE`] pixels square.
pub struct Canvas {
    pub shape: Shape,
    pub view: wgpu::TextureView,
    /// What a multisampled one is resolved to.
    pub resolved: Option<wgpu::TextureView>,
    pub store: StoreOp,
}

impl Shape {
    pub fn canvas(self) -> Canvas {
        let (side, is_volume) = (SIZE << self.level, self.view == wgpu::TextureViewDimension::D3);
        let texture = BASELINE.device.create_texture(&wgpu::TextureDescriptor {
            size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: self.layers },
            mip_level_count: if self.level > 0 { self.level + 2 } else { 1 },
            dimension: if is_volume {
                wgpu::TextureDimension::D3
            } else {
                wgpu::TextureDimension::D2
            },
            ..texture_descriptor(
                side,
                self.format,
                self.samples,
                self.usage | Usages::RENDER_ATTACHMENT,
            )
        });
        let view = texture.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(self.view),
            base_mip_level: self.level,
            mip_level_count: Some(1),
            base_array_layer: if is_volume { 0 } else { self.layer },
            array_layer_count: Some(1),
            ..Default::default()
        });
        let resolved = (self.samples > 1)
            .then(|| Shape { format: self.format, ..WHOLE_TEXTURE }.canvas().view);
        Canvas { shape: self, view, resolved, store: StoreOp::Store }
    }
}

/// Sprites in their own colour, to each of `canvases`.
pub fn pipelines(
    canvases: &[&Canvas],
    policy: Policy,
    depth: Option<wgpu::DepthStencilState>,
) -> Pipelines {
    let targets = Vec::from_iter(canvases.iter().map(|canvas| Some(canvas.shape.format.into())));
    let fragment = match canvases.len() {
        1 => FRAGMENT,
        _ => {
            "struct Two { @location(0) a: vec4f, @location(1) b: vec4f }
            @fragment fn main(in: Varyings) -> Two { return Two(in.color, in.color); }"
        }
    };
    let strip = wgpu::PrimitiveState {
        topology: wgpu::PrimitiveTopology::TriangleStrip,
        ..Default::default()
    };
    let multisample =
        wgpu::MultisampleState { count: canvases[0].shape.samples, ..Default::default() };
    let mut descriptor = Descriptor::new(&targets)
        .with_buffers(SPRITES)
        .with_primitive(strip)
        .with_multisample(multisample);
    if let Some(depth) = depth {
        descriptor = descriptor.with_depth_stencil(depth);
    }
    Pipelines::from_wgsl(&BASELINE.device, &[fragment, VERTEX].concat(), &descriptor, policy)
        .unwrap()
}

/// A pipeline that writes its colour as plain wgpu does, on any format.
pub fn host_pipeline(
    canvases: &[&Canvas],
    depth: Option<wgpu::DepthStencilState>,
) -> wgpu::RenderPipeline {
    let (format, mut states) = (canvases[0].shape.format, States::default());
    states.set_render_state(D3DRS_SRGBWRITEENABLE, format != format.remove_srgb_suffix());
    pipelines(canvases, Policy::Native, depth).get(&states).unwrap().raw().clone()
}

pub fn clear(color: [f32; 4]) -> LoadOp<wgpu::Color> {
    let [r, g, b, a] = color.map(f64::from);
    LoadOp::Clear(wgpu::Color { r, g, b, a })
}

/// One open pass with `sprites` bound. The encoder is submitted whether or not the pass fails.
pub fn open_pass(
    canvases: &[&Canvas],
    depth: Option<&wgpu::TextureView>,
    load: LoadOp<wgpu::Color>,
    sprites: &[Sprite],
    calls: impl FnOnce(&mut RenderPass<'_>) -> Result<(), DrawError>,
) -> Result<Stats, DrawError> {
    let color_attachments =
        &Vec::from_iter(canvases.iter().map(|canvas| Some(canvas.attachment(load))));
    let depth_ops = Some(wgpu::Operations { load: LoadOp::Clear(1.0), store: StoreOp::Discard });
    let depth_stencil_attachment = depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
        view,
        depth_ops,
        stencil_ops: None,
    });
    let descriptor = wgpu::RenderPassDescriptor {
        color_attachments,
        depth_stencil_attachment,
        ..Default::default()
    };
    let mut encoder = BASELINE.device.create_command_encoder(&Default::default());
    let (mut recorder, instances) =
        (Recorder::new(&BASELINE.device), sprite_instances(&BASELINE, SIZE, sprites));
    let mut pass = recorder.begin(&mut encoder, &descriptor);
    pass.set_vertex_buffer(0, instances.slice(..));
    let ended = calls(&mut pass).and(pass.end());
    BASELINE.queue.submit([encoder.finish()]);
    ended.map(|()| recorder.stats())
}

impl Canvas {
    fn attachment(&self, load: LoadOp<wgpu::Color>) -> wgpu::RenderPassColorAttachment<'_> {
        wgpu::RenderPassColorAttachment {
            view: &self.view,
            depth_slice: (self.shape.view == wgpu::TextureViewDimension::D3)
                .then_some(self.shape.layer),
            resolve_target: self.resolved.as_ref(),
            ops: wgpu::Operations { load, store: self.store },
        }
    }

    /// A pass of plain wgpu that draws nothing. It resolves what the samples hold.
    pub fn plain_pass(&self, load: LoadOp<wgpu::Color>) {
        let mut encoder = BASELINE.device.create_command_encoder(&Default::default());
        let color_attachments = &[Some(self.attachment(load))];
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        });
        BASELINE.queue.submit([encoder.finish()]);
    }

    /// The stored values, of the resolve target if there is one.
    pub fn pixels(&self) -> Vec<[f32; 4]> {
        let Shape { format, level, layer, .. } = self.shape;
        let texture = self.resolved.as_ref().unwrap_or(&self.view).texture();
        let copy = BASELINE.texture(
            format,
            1,
            Usages::COPY_SRC | Usages::COPY_DST | Usages::RENDER_ATTACHMENT,
        );
        let mut encoder = BASELINE.device.create_command_encoder(&Default::default());
        if texture.usage().contains(Usages::COPY_SRC) {
            let origin = wgpu::Origin3d { z: layer, ..wgpu::Origin3d::ZERO };
            let from =
                wgpu::TexelCopyTextureInfo { mip_level: level, origin, ..texture.as_image_copy() };
            encoder.copy_texture_to_texture(from, copy.as_image_copy(), copy.size());
        } else {
            self.draw_into(&mut encoder, &copy);
        }
        BASELINE.queue.submit([encoder.finish()]);
        let is_float = format == TextureFormat::Rgba16Float;
        BASELINE.read(&copy, if is_float { Format::A16B16G16R16F } else { Format::A8B8G8R8 })
    }

    fn draw_into(&self, encoder: &mut wgpu::CommandEncoder, copy: &wgpu::Texture) {
        let Shape { format, level, layer, layers, view, .. } = self.shape;
        let (kind, at) = match (view, layers) {
            (wgpu::TextureViewDimension::D3, _) => ("3d", format!("vec3(vec2i(at.xy), {layer})")),
            (_, 1) => ("2d", "vec2i(at.xy)".into()),
            _ => ("2d_array", format!("vec2i(at.xy), {layer}")),
        };
        let wgsl = format!(
            "@group(0) @binding(0) var image: texture_{kind}<f32>;
            @vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
                return vec4(vec2(f32(i & 1), f32(i >> 1)) * 4 - 1, 0, 1);
            }}
            @fragment fn main(@builtin(position) at: vec4f) -> @location(0) vec4f {{ return textureLoad(image, {at}, {level}); }}"
        );
        let device = &BASELINE.device;
        let pipeline = plain_pipeline(device, &wgsl, None, format, None);
        let whole = self.view.texture().create_view(&Default::default());
        let entries = &[wgpu::BindGroupEntry {
            binding: 0,
            resource: wgpu::BindingResource::TextureView(&whole),
        }];
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        });
        let copy = Canvas {
            shape: WHOLE_TEXTURE,
            view: copy.create_view(&Default::default()),
            resolved: None,
            store: StoreOp::Store,
        };
        let color_attachments = &[Some(copy.attachment(LoadOp::Load))];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.draw(0..3, 0..1);
    }
}

/// A pipeline of plain wgpu, with no vertex buffers.
pub fn plain_pipeline(
    device: &wgpu::Device,
    wgsl: &str,
    layout: Option<&wgpu::PipelineLayout>,
    target: impl Into<wgpu::ColorTargetState>,
    depth_stencil: Option<wgpu::DepthStencilState>,
) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let compilation_options = wgpu::PipelineCompilationOptions::default;
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: compilation_options(),
            targets: &[Some(target.into())],
        }),
        primitive: Default::default(),
        depth_stencil,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

#[track_caller]
pub fn assert_same(seen: &[[f32; 4]], wanted: &[[f32; 4]], steps: u8, what: impl std::fmt::Debug) {
    assert_eq!(seen.len(), wanted.len());
    for (index, (seen, wanted)) in seen.iter().zip(wanted).enumerate() {
        assert_near(*seen, *wanted, steps, (index, &what));
    }
}

pub fn linear([r, g, b, a]: [f32; 4]) -> [f32; 4] {
    let decode = |gamma: f32| {
        if gamma <= 0.04045 { gamma / 12.92 } else { ((gamma + 0.055) / 1.055).powf(2.4) }
    };
    [decode(r), decode(g), decode(b), a]
}

pub fn gamma([r, g, b, a]: [f32; 4]) -> [f32; 4] {
    let encode = |light: f32| {
        if light <= 0.0031308 { light * 12.92 } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
    };
    [encode(r), encode(g), encode(b), a]
}
