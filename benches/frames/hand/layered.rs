//! Quads that a shader blends. Their layers are worked out once, and the whole target is copied
//! before each.

use std::ops::Range;

use wgpu::TextureUsages;

use super::canvas::{self, Canvas};
use super::flat::{SHADING, VERTICES};
use super::input::Frame;

const FRAGMENT: &str = "
@group(1) @binding(0) var copy: texture_2d<f32>;
@fragment fn fragment(in: Varyings) -> @location(0) vec4f {
    let color = shade(in);
    return mix(textureLoad(copy, vec2i(in.position.xy), 0), color, color.a);
}";

pub struct Layered {
    pub canvas: Canvas,
    copy: wgpu::Texture,
    pipeline: wgpu::RenderPipeline,
    groups: [wgpu::BindGroup; 2],
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    layers: Vec<Range<u32>>,
}

impl Layered {
    pub fn new(device: &wgpu::Device, frame: &Frame) -> Self {
        let layers = d3d9_blend::order::layers(frame.size[0], frame.size[1], &frame.quads());
        let mut quads = Vec::from_iter(
            layers.into_iter().zip(frame.indices.as_chunks::<6>().0.iter().copied()),
        );
        quads.sort_by_key(|(layer, _)| *layer);
        let layers = quads.chunk_by(|a, b| a.0 == b.0).scan(0, |end, layer| {
            let start = std::mem::replace(end, *end + 6 * layer.len() as u32);
            Some(start..*end)
        });
        let usage = TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
        let copy = device.create_texture(&canvas::descriptor(frame.size, canvas::FORMAT, usage));
        let pipeline =
            canvas::pipeline(device, &[SHADING, FRAGMENT].concat(), &[Some(VERTICES)], None, None);
        let [first, second] = [0, 1].map(|index| pipeline.get_bind_group_layout(index));
        let view = copy.create_view(&Default::default());
        Self {
            canvas: Canvas::new(device, frame),
            groups: [
                canvas::image(device, &first, &frame.textures[0], wgpu::FilterMode::Nearest),
                canvas::group(device, &second, &[wgpu::BindingResource::TextureView(&view)]),
            ],
            copy,
            pipeline,
            vertices: canvas::buffer(device, &frame.vertices, wgpu::BufferUsages::VERTEX),
            indices: canvas::buffer(
                device,
                &Vec::from_iter(quads.iter().map(|it| it.1)),
                wgpu::BufferUsages::INDEX,
            ),
            layers: layers.collect(),
        }
    }

    pub fn draw(&self, longest: u32) {
        let Canvas { target, clear, .. } = &self.canvas;
        let [first, later] = [*clear, wgpu::LoadOp::Load].map(|load| self.canvas.colors(load));
        let pass = |color_attachments| wgpu::RenderPassDescriptor {
            color_attachments,
            ..Default::default()
        };
        self.canvas.frame(|encoder| {
            encoder.begin_render_pass(&pass(&first));
            for layer in &self.layers {
                encoder.copy_texture_to_texture(
                    target.as_image_copy(),
                    self.copy.as_image_copy(),
                    target.size(),
                );
                let mut pass = encoder.begin_render_pass(&pass(&later));
                pass.set_pipeline(&self.pipeline);
                pass.set_bind_group(0, &self.groups[0], &[]);
                pass.set_bind_group(1, &self.groups[1], &[]);
                pass.set_vertex_buffer(0, self.vertices.slice(..));
                pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                canvas::draw_indexed(&mut pass, layer, longest);
            }
        });
    }
}
