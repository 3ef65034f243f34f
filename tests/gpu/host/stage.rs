//! A host's target and pass, for tests that make the pass's calls themselves.

use d3d9_blend::pass::{DrawError, RenderPass, Stats};
use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::wgpu::{self, TextureFormat, TextureUsages};
use d3d9_blend::{Options, Pipelines, Recorder, States, d3d9::*, order::Footprint, reference};

use super::mesh::Sprite;
use crate::fixture::*;

pub const FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub const TARGETS: &[Option<wgpu::ColorTargetState>] = &[Some(wgpu::ColorTargetState {
    format: FORMAT,
    blend: None,
    write_mask: wgpu::ColorWrites::ALL,
})];
/// A sprite is an instance of four vertices: its edges in clip space, and its colour.
pub const SPRITES: &[wgpu::VertexBufferLayout<'_>] = &[wgpu::VertexBufferLayout {
    array_stride: 32,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4],
}];
pub const VERTEX: &str = "
struct Varyings { @builtin(position) position: vec4f, @location(0) color: vec4f }
@vertex fn vertex(@builtin(vertex_index) index: u32, @location(0) edges: vec4f, @location(1) color: vec4f) -> Varyings {
    return Varyings(vec4(mix(edges.xy, edges.zw, vec2(f32(index & 1u), f32(index >> 1u))), 0.5, 1.0), color);
}";
pub const FRAGMENT: &str =
    "@fragment fn main(in: Varyings) -> @location(0) vec4f { return in.color; }";

pub fn descriptor() -> Descriptor<'static> {
    let strip = wgpu::PrimitiveState {
        topology: wgpu::PrimitiveTopology::TriangleStrip,
        ..Default::default()
    };
    Descriptor::new(TARGETS).with_buffers(SPRITES).with_primitive(strip)
}

pub fn footprint(([x, y, width, height], _): &Sprite) -> [Footprint; 1] {
    [Rect::at(*x, *y, *width, *height).into()]
}

/// A vertex buffer of `sprites`, on a target of this side.
pub fn sprite_instances(gpu: &Gpu, side: u32, sprites: &[Sprite]) -> wgpu::Buffer {
    let clip = |pixel: u32| 2.0 * pixel as f32 / side as f32 - 1.0;
    let instance = |&([x, y, width, height], color): &Sprite| {
        [[clip(x), -clip(y), clip(x + width), -clip(y + height)], rgba(color)]
    };
    gpu.buffer(&Vec::from_iter(sprites.iter().map(instance)), wgpu::BufferUsages::VERTEX)
}

pub struct Stage {
    pub gpu: &'static Gpu,
    pub recorder: Recorder,
    pub target: wgpu::Texture,
    pub depth: Option<wgpu::TextureView>,
    pub queries: Option<wgpu::QuerySet>,
}

impl Stage {
    pub fn new(gpu: &'static Gpu, side: u32) -> Self {
        let target = gpu.sized_texture(
            side,
            FORMAT,
            1,
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        );
        Self { gpu, recorder: Recorder::new(&gpu.device), target, depth: None, queries: None }
    }

    pub fn pipelines(&self, options: impl Into<Options>) -> Pipelines {
        self.pipelines_of(FRAGMENT, &descriptor(), options)
    }

    pub fn pipelines_of(
        &self,
        fragment: &str,
        descriptor: &Descriptor<'_>,
        options: impl Into<Options>,
    ) -> Pipelines {
        Pipelines::from_wgsl(&self.gpu.device, &[fragment, VERTEX].concat(), descriptor, options)
            .unwrap()
    }

    pub fn instances(&self, sprites: &[Sprite]) -> wgpu::Buffer {
        sprite_instances(self.gpu, self.target.width(), sprites)
    }

    /// Clears to the background, and submits whether or not `record` fails.
    pub fn encode<T>(
        &mut self,
        record: impl FnOnce(
            &mut Recorder,
            &mut wgpu::CommandEncoder,
            &wgpu::RenderPassDescriptor<'_>,
        ) -> T,
    ) -> T {
        let [r, g, b, a] = rgba(BACKGROUND).map(f64::from);
        let view = &self.target.create_view(&Default::default());
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
            store: wgpu::StoreOp::Store,
        };
        let depth_ops = Some(wgpu::Operations {
            load: wgpu::LoadOp::Clear(1.0),
            store: wgpu::StoreOp::Discard,
        });
        let pass = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: self.depth.as_ref().map(|view| {
                wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
            }),
            occlusion_query_set: self.queries.as_ref(),
            ..Default::default()
        };
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let recorded = record(&mut self.recorder, &mut encoder, &pass);
        self.gpu.queue.submit([encoder.finish()]);
        recorded
    }

    /// One open pass, in which `sprites` are bound.
    pub fn pass(
        &mut self,
        sprites: &[Sprite],
        calls: impl FnOnce(&mut RenderPass<'_>) -> Result<(), DrawError>,
    ) -> Result<Stats, DrawError> {
        let instances = self.instances(sprites);
        self.encode(|recorder, encoder, descriptor| {
            let mut pass = recorder.begin(encoder, descriptor);
            pass.set_vertex_buffer(0, instances.slice(..));
            calls(&mut pass)?;
            pass.end()
        })?;
        Ok(self.recorder.stats())
    }

    pub fn pixels(&self) -> Vec<[f32; 4]> {
        self.gpu.read(&self.target, Format::A8B8G8R8)
    }

    /// Holds the target to the reference's drawing of each sprite with its states.
    #[track_caller]
    pub fn assert_drew<'a>(&self, draws: impl IntoIterator<Item = (&'a States, &'a Sprite)>) {
        let mut wanted = vec![rgba(BACKGROUND); self.target.width().pow(2) as usize];
        blend_into(&mut wanted, self.target.width(), draws);
        for (index, (seen, wanted)) in self.pixels().into_iter().zip(wanted).enumerate() {
            assert_near(seen, wanted, 2, index);
        }
    }
}

pub fn blend_into<'a>(
    pixels: &mut [[f32; 4]],
    side: u32,
    draws: impl IntoIterator<Item = (&'a States, &'a Sprite)>,
) {
    for (states, &([x, y, width, height], color)) in draws {
        if reference::alpha_test(states, Format::A8B8G8R8, rgba(color)[3]) {
            for index in (y..y + height).flat_map(|y| y * side + x..y * side + x + width) {
                let pixel = &mut pixels[index as usize];
                *pixel = reference::blend(states, Format::A8B8G8R8, rgba(color), *pixel);
            }
        }
    }
}
