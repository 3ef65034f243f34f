//! The floor: a hand-written wgpu renderer of the benchmark frames, with no tracker.
//!
//! Its buffers are ideal. They are filled once, hold each distinct vertex once and only what the
//! shader reads, and neighbouring draws of one state are already merged.

use std::collections::HashMap;
use std::ops::Range;

use wgpu::util::DeviceExt;

use crate::floor_input::{Factors, Frame, Vertex};

const SHADER: &str = "
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var nearest: sampler;
struct Varyings { @builtin(position) position: vec4f, @location(0) tint: vec4f, @location(1) uv: vec2f }

@vertex fn vertex(@location(0) position: vec2f, @location(1) tint: vec4f, @location(2) uv: vec2f) -> Varyings {
    return Varyings(vec4(position, 0.5, 1.0), tint.bgra, uv);
}

@fragment fn fragment(in: Varyings) -> @location(0) vec4f {
    return textureSample(image, nearest, in.uv) * vec4(in.tint.rgb, 1.0);
}";
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Bgra8Unorm;

pub struct Floor {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub target: wgpu::Texture,
    view: wgpu::TextureView,
    clear: wgpu::Color,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    probe: wgpu::Buffer,
    draws: Vec<(wgpu::RenderPipeline, wgpu::BindGroup, Range<u32>)>,
}

impl Floor {
    pub fn new(device: &wgpu::Device, frame: &Frame) -> Self {
        let queue = device.queue();
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let target = device.create_texture(&descriptor(frame.size, usage));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(SHADER.into()),
        });
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            ..Default::default()
        });
        let (mut pipelines, mut groups) = (HashMap::new(), HashMap::new());
        let draws = frame.draws.iter().map(|(factors, texture, indices)| {
            let pipeline =
                pipelines.entry(*factors).or_insert_with(|| pipeline(device, &module, *factors));
            let group = groups.entry((*factors, *texture)).or_insert_with(|| {
                let descriptor = descriptor([16, 16], wgpu::TextureUsages::TEXTURE_BINDING);
                let texels = bytemuck::cast_slice(&frame.textures[*texture]);
                let image = device.create_texture_with_data(
                    &queue,
                    &descriptor,
                    Default::default(),
                    texels,
                );
                let view = image.create_view(&Default::default());
                device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout: &pipeline.get_bind_group_layout(0),
                    entries: &[
                        wgpu::BindGroupEntry {
                            binding: 0,
                            resource: wgpu::BindingResource::TextureView(&view),
                        },
                        wgpu::BindGroupEntry {
                            binding: 1,
                            resource: wgpu::BindingResource::Sampler(&sampler),
                        },
                    ],
                })
            });
            (pipeline.clone(), group.clone(), indices.clone())
        });
        let [a, r, g, b] = frame.clear.to_be_bytes().map(|byte| f64::from(byte) / 255.0);
        Self {
            draws: draws.collect(),
            device: device.clone(),
            view: target.create_view(&Default::default()),
            clear: wgpu::Color { r, g, b, a },
            vertices: buffer(bytemuck::cast_slice(&frame.vertices), wgpu::BufferUsages::VERTEX),
            indices: buffer(bytemuck::cast_slice(&frame.indices), wgpu::BufferUsages::INDEX),
            probe: buffer(&[0; 4], wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST),
            target,
            queue,
        }
    }

    /// Draws the frame and, like its scene, waits for one pixel.
    pub fn draw(&self) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(self.clear),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (pipeline, group, indices) in &self.draws {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, &[]);
            pass.draw_indexed(indices.clone(), 0, 0..1);
        }
        drop(pass);
        let probe = wgpu::TexelCopyBufferInfo { buffer: &self.probe, layout: Default::default() };
        encoder.copy_texture_to_buffer(
            self.target.as_image_copy(),
            probe,
            wgpu::Extent3d::default(),
        );
        self.queue.submit([encoder.finish()]);
        self.probe.map_async(wgpu::MapMode::Read, .., |mapped| mapped.expect("the probe maps"));
        self.device.poll(wgpu::PollType::wait_indefinitely()).expect("the frame finishes");
        self.probe.unmap();
    }
}

fn descriptor(
    [width, height]: [u32; 2],
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

fn pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    [src_factor, dst_factor]: Factors,
) -> wgpu::RenderPipeline {
    let component =
        wgpu::BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add };
    let blend = Some(wgpu::BlendState { color: component, alpha: component })
        .filter(|it| *it != wgpu::BlendState::REPLACE);
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(wgpu::VertexBufferLayout {
                array_stride: size_of::<Vertex>() as u64,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Unorm8x4, 2 => Float32x2],
            })],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::ColorTargetState { blend, ..FORMAT.into() })],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}
