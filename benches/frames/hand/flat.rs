//! The flat frames. The buffers are ideal: they are filled once, hold each distinct vertex once and
//! only what the shader reads, and neighbouring draws of one state are already merged.

use std::collections::HashMap;
use std::ops::Range;

use super::canvas::{self, Canvas};
use super::input::{Frame, Vertex};

/// All but the fragment entry point.
pub const SHADING: &str = "
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var nearest: sampler;
struct Varyings { @builtin(position) position: vec4f, @location(0) tint: vec4f, @location(1) uv: vec2f }

@vertex fn vertex(@location(0) position: vec2f, @location(1) tint: vec4f, @location(2) uv: vec2f) -> Varyings {
    return Varyings(vec4(position, 0.5, 1.0), tint.bgra, uv);
}

fn shade(in: Varyings) -> vec4f {
    return textureSample(image, nearest, in.uv) * vec4(in.tint.rgb, 1.0);
}";
pub const FRAGMENT: &str =
    "@fragment fn fragment(in: Varyings) -> @location(0) vec4f { return shade(in); }";
pub const VERTICES: wgpu::VertexBufferLayout<'_> = wgpu::VertexBufferLayout {
    array_stride: size_of::<Vertex>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Unorm8x4, 2 => Float32x2],
};

pub struct Flat {
    pub canvas: Canvas,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    draws: Vec<(wgpu::RenderPipeline, wgpu::BindGroup, Range<u32>)>,
}

impl Flat {
    pub fn new(device: &wgpu::Device, frame: &Frame) -> Self {
        let wgsl = [SHADING, FRAGMENT].concat();
        let (mut pipelines, mut groups) = (HashMap::new(), HashMap::new());
        let draws = frame.draws.iter().map(|(factors, texture, indices)| {
            let pipeline = pipelines.entry(*factors).or_insert_with(|| {
                canvas::pipeline(device, &wgsl, &[Some(VERTICES)], canvas::blend(*factors), None)
            });
            let group = groups.entry((*factors, *texture)).or_insert_with(|| {
                let layout = pipeline.get_bind_group_layout(0);
                canvas::image(device, &layout, &frame.textures[*texture], wgpu::FilterMode::Nearest)
            });
            (pipeline.clone(), group.clone(), indices.clone())
        });
        Self {
            draws: draws.collect(),
            canvas: Canvas::new(device, frame),
            vertices: canvas::buffer(device, &frame.vertices, wgpu::BufferUsages::VERTEX),
            indices: canvas::buffer(device, &frame.indices, wgpu::BufferUsages::INDEX),
        }
    }

    pub fn draw(&self, longest: u32) {
        self.canvas.frame(|encoder| {
            let color_attachments = &self.canvas.colors(self.canvas.clear);
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments,
                ..Default::default()
            });
            pass.set_vertex_buffer(0, self.vertices.slice(..));
            pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
            for (pipeline, group, indices) in &self.draws {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, group, &[]);
                canvas::draw_indexed(&mut pass, indices, longest);
            }
        });
    }
}
