//! What the hand-written renderers share: a target, a way to wait for it, and short constructors.

use std::ops::Range;

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::input::Frame;

pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Bgra8Unorm;

pub struct Canvas {
    pub device: wgpu::Device,
    pub target: wgpu::Texture,
    view: wgpu::TextureView,
    pub clear: wgpu::LoadOp<wgpu::Color>,
    probe: wgpu::Buffer,
}

impl Canvas {
    pub fn new(device: &wgpu::Device, frame: &Frame) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let target = device.create_texture(&descriptor(frame.size, FORMAT, usage));
        let [a, r, g, b] = frame.clear.to_be_bytes().map(|byte| f64::from(byte) / 255.0);
        Self {
            device: device.clone(),
            view: target.create_view(&Default::default()),
            target,
            clear: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            probe: buffer(device, &[0u32], BufferUsages::MAP_READ | BufferUsages::COPY_DST),
        }
    }

    pub fn colors(
        &self,
        load: wgpu::LoadOp<wgpu::Color>,
    ) -> [Option<wgpu::RenderPassColorAttachment<'_>>; 1] {
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        [Some(wgpu::RenderPassColorAttachment {
            view: &self.view,
            depth_slice: None,
            resolve_target: None,
            ops,
        })]
    }

    /// Submits what `record` encodes and, like a scene, waits for one pixel.
    pub fn frame(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        let probe = wgpu::TexelCopyBufferInfo { buffer: &self.probe, layout: Default::default() };
        encoder.copy_texture_to_buffer(
            self.target.as_image_copy(),
            probe,
            wgpu::Extent3d::default(),
        );
        self.device.queue().submit([encoder.finish()]);
        self.probe.map_async(wgpu::MapMode::Read, .., |mapped| mapped.expect("the probe maps"));
        self.device.poll(wgpu::PollType::wait_indefinitely()).expect("the frame finishes");
        self.probe.unmap();
    }
}

/// Draws at most `longest` indices with each call.
pub fn draw_indexed(pass: &mut wgpu::RenderPass<'_>, indices: &Range<u32>, longest: u32) {
    for start in indices.clone().step_by(longest as usize) {
        pass.draw_indexed(start..indices.end.min(start.saturating_add(longest)), 0, 0..1);
    }
}

pub fn descriptor(
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

pub fn buffer(
    device: &wgpu::Device,
    items: &[impl bytemuck::Pod],
    usage: BufferUsages,
) -> wgpu::Buffer {
    let contents = bytemuck::cast_slice(items);
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

pub fn group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    resources: &[BindingResource<'_>],
) -> wgpu::BindGroup {
    let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
    let entries = &Vec::from_iter((0..).zip(resources.iter().cloned()).map(entry));
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
}

/// A group of a frame's texture, and a sampler that wraps.
pub fn image(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    texels: &[u32],
    filter: wgpu::FilterMode,
) -> wgpu::BindGroup {
    let descriptor = descriptor([16, 16], FORMAT, TextureUsages::TEXTURE_BINDING);
    let texels = bytemuck::cast_slice(texels);
    let image =
        device.create_texture_with_data(&device.queue(), &descriptor, Default::default(), texels);
    let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u: wgpu::AddressMode::Repeat,
        address_mode_v: wgpu::AddressMode::Repeat,
        mag_filter: filter,
        min_filter: filter,
        ..Default::default()
    });
    let view = image.create_view(&Default::default());
    group(
        device,
        layout,
        &[BindingResource::TextureView(&view), BindingResource::Sampler(&sampler)],
    )
}

pub fn blend([src_factor, dst_factor]: [wgpu::BlendFactor; 2]) -> Option<wgpu::BlendState> {
    let component =
        wgpu::BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add };
    Some(wgpu::BlendState { color: component, alpha: component })
        .filter(|it| *it != wgpu::BlendState::REPLACE)
}

/// With a `depth` test, it culls as D3D9 does at first.
pub fn pipeline(
    device: &wgpu::Device,
    wgsl: &str,
    buffers: &[Option<wgpu::VertexBufferLayout<'_>>],
    blend: Option<wgpu::BlendState>,
    depth: Option<wgpu::CompareFunction>,
) -> wgpu::RenderPipeline {
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { blend, ..FORMAT.into() })],
        }),
        primitive: wgpu::PrimitiveState {
            front_face: wgpu::FrontFace::Cw,
            cull_mode: depth.map(|_| wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: depth.map(|compare| wgpu::DepthStencilState {
            format: wgpu::TextureFormat::Depth24PlusStencil8,
            depth_write_enabled: Some(true),
            depth_compare: Some(compare),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

/// Has `record` make a pass that clears `view`, and waits for the GPU.
pub fn cleared_frame(
    device: &wgpu::Device,
    view: &wgpu::TextureView,
    record: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::RenderPassDescriptor<'_>),
) {
    let mut encoder = device.create_command_encoder(&Default::default());
    let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    })];
    record(&mut encoder, &wgpu::RenderPassDescriptor { color_attachments, ..Default::default() });
    device.queue().submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
}
