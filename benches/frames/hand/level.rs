//! The `level` frame, from buffers that are filled once, with a draw for each object. Its shader
//! knows the lights, the material and the projection as constants.

use wgpu::{BlendFactor, BufferUsages, CompareFunction};

use super::canvas::{self, Canvas};
use super::input::Frame;

const WGSL: &str = "
@group(0) @binding(0) var image: texture_2d<f32>;
@group(0) @binding(1) var bilinear: sampler;
struct Varyings { @builtin(position) @invariant position: vec4f, @location(0) light: vec3f, @location(1) uv: vec2f }

@vertex fn vertex(@location(0) local: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f, @location(3) place: vec3f) -> Varyings {
    let at = local + place;
    let to_lamp = vec3(10.0, -5.0, 5.0) - at;
    let sun = vec3(0.8, 0.7, 0.6) * max(dot(normal, normalize(vec3(-1.0, 1.0, -1.0))), 0.0);
    let lamp = vec3(0.3, 0.4, 0.9) * max(dot(normal, normalize(to_lamp)), 0.0) / (1.0 + 0.02 * length(to_lamp));
    let half_pixel = vec2(1.0 / 1280.0, -1.0 / 720.0);
    let position = vec4(at.xy * vec2(1.0, 1.78) + half_pixel * at.z, 1.01 * at.z - 1.01, at.z);
    return Varyings(position, saturate(0.2 + sun + lamp), COORDINATES);
}

@fragment fn fragment(in: Varyings) -> @location(0) vec4f {
    return textureSample(image, bilinear, in.uv) * vec4(in.light, 1.0);
}";

pub struct Level {
    pub canvas: Canvas,
    depth: wgpu::TextureView,
    passes: [(wgpu::RenderPipeline, wgpu::BindGroup); 2],
    /// The ball's vertices, the places, and the ball's indices.
    buffers: [wgpu::Buffer; 3],
    objects: u32,
}

impl Level {
    pub fn new(device: &wgpu::Device, frame: &Frame) -> Self {
        let layouts = [
            Some(wgpu::VertexBufferLayout {
                array_stride: 32,
                step_mode: wgpu::VertexStepMode::Vertex,
                attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2],
            }),
            Some(wgpu::VertexBufferLayout {
                array_stride: 12,
                step_mode: wgpu::VertexStepMode::Instance,
                attributes: &wgpu::vertex_attr_array![3 => Float32x3],
            }),
        ];
        let pass = |texture: usize, coordinates, blend, compare| {
            let wgsl = WGSL.replace("COORDINATES", coordinates);
            let pipeline = canvas::pipeline(device, &wgsl, &layouts, blend, Some(compare));
            let layout = pipeline.get_bind_group_layout(0);
            (
                pipeline,
                canvas::image(device, &layout, &frame.textures[texture], wgpu::FilterMode::Linear),
            )
        };
        let over = canvas::blend([BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha]);
        let (format, usage) =
            (wgpu::TextureFormat::Depth24PlusStencil8, wgpu::TextureUsages::RENDER_ATTACHMENT);
        Self {
            canvas: Canvas::new(device, frame),
            depth: device
                .create_texture(&canvas::descriptor(frame.size, format, usage))
                .create_view(&Default::default()),
            passes: [
                pass(0, "uv", None, CompareFunction::LessEqual),
                pass(1, "normal.xy", over, CompareFunction::Equal),
            ],
            buffers: [
                canvas::buffer(device, &frame.ball_vertices, BufferUsages::VERTEX),
                canvas::buffer(device, &frame.places, BufferUsages::VERTEX),
                canvas::buffer(device, &frame.ball_indices, BufferUsages::INDEX),
            ],
            // The frame gives each place once for each pass.
            objects: frame.places.len() as u32 / 2,
        }
    }

    pub fn draw(&self) {
        let [vertices, places, indices] = &self.buffers;
        self.canvas.frame(|encoder| {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &self.canvas.colors(self.canvas.clear),
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &self.depth,
                    depth_ops: Some(wgpu::Operations {
                        load: wgpu::LoadOp::Clear(1.0),
                        store: wgpu::StoreOp::Store,
                    }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.set_vertex_buffer(1, places.slice(..));
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint16);
            for (pipeline, group) in &self.passes {
                pass.set_pipeline(pipeline);
                pass.set_bind_group(0, group, &[]);
                for object in 0..self.objects {
                    pass.draw_indexed(0..indices.size() as u32 / 2, 0, object..object + 1);
                }
            }
        });
    }
}
