//! Steps 2 and 3: a plain wgpu renderer, whose particles blend by raw D3D9 numbers.

#[path = "../window/mod.rs"]
mod window;

use d3d9_blend::{Draw, Overlap, Pipelines, Policy, Recorder, States, d3d9::*, order::Footprint};
use wgpu::util::{DeviceExt, TextureBlitter};
use window::Result;

const WGSL: &str = include_str!("particles.wgsl");
/// As a game's file has them: additive, BOTHSRCALPHA with a stale destination factor, and darkening.
const MATERIALS: [(u32, u32); 3] = [(5, 2), (12, 2), (1, 6)];
const PARTICLES: u32 = 120;

struct Embed {
    device: wgpu::Device,
    pipelines: Pipelines,
    recorder: Recorder,
    blitter: TextureBlitter,
    target: Option<wgpu::Texture>,
    materials: [(u32, u32); 3],
}

impl window::Example for Embed {
    const TITLE: &str = "d3d9-blend: embed";
    const KEYS: &str = "  M    pass the blend factors on to the next fountain";

    fn new(_: &wgpu::Adapter, device: &wgpu::Device, format: wgpu::TextureFormat) -> Result<Self> {
        let module = &device.create_shader_module(wgpu::include_wgsl!("particles.wgsl"));
        let layout = wgpu::PipelineLayoutDescriptor::default();
        let instances = wgpu::VertexBufferLayout {
            array_stride: size_of::<[f32; 8]>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4],
        };
        let compilation_options = wgpu::PipelineCompilationOptions::default;
        let descriptor = wgpu::RenderPipelineDescriptor {
            label: Some("particles"),
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                buffers: &[Some(instances)],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: compilation_options(),
                targets: &[Some(format.into())],
            }),
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        };
        // This takes the place of `create_render_pipeline`.
        let mut pipelines = Pipelines::new(device, &descriptor, &layout, WGSL, Policy::Standard)?;
        pipelines.set_target_format(0, Format::X8R8G8B8)?;
        let (recorder, blitter) = (Recorder::new(device), TextureBlitter::new(device, format));
        Ok(Self {
            device: device.clone(),
            pipelines,
            recorder,
            blitter,
            target: None,
            materials: MATERIALS,
        })
    }

    fn press(&mut self, key: char) {
        self.materials.rotate_right(usize::from(key == 'm'));
    }

    fn draw(&mut self, frame: wgpu::SurfaceTexture, seconds: f32) -> Result<wgpu::Texture> {
        let target = self.target_like(&frame.texture);
        let (view, size) = (
            target.create_view(&Default::default()),
            [target.width(), target.height()].map(|it| it as f32),
        );
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut load = wgpu::LoadOp::Clear(wgpu::Color { r: 0.04, g: 0.07, b: 0.16, a: 1.0 });
        for (fountain, (source, destination)) in (0..).zip(self.materials) {
            let particles =
                Vec::from_iter((0..PARTICLES).map(|index| particle(fountain, index, seconds)));
            let buffer = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(&particles),
                usage: wgpu::BufferUsages::VERTEX,
            });
            let ops = wgpu::Operations {
                load: std::mem::replace(&mut load, wgpu::LoadOp::Load),
                store: wgpu::StoreOp::Store,
            };
            let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
                view: &view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })];
            let pass = wgpu::RenderPassDescriptor { color_attachments, ..Default::default() };

            let mut states = States::default();
            states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
            states.set_render_state(D3DRS_SRCBLEND, source);
            states.set_render_state(D3DRS_DESTBLEND, destination);
            let bounds = |it: &[f32; 8]| {
                Footprint::bounds(
                    [it[0] * size[0], it[1] * size[1]],
                    [it[2] * size[0], it[3] * size[1]],
                )
            };
            let footprints = Vec::from_iter(particles.iter().map(bounds));
            let draw = Draw::vertices(0..4)
                .with_instances(0..PARTICLES)
                .with_overlap(Overlap::Instances(&footprints));
            // This takes the place of `begin_render_pass`, `set_pipeline` and `draw`.
            self.recorder.draw(
                &mut encoder,
                &pass,
                &mut self.pipelines,
                &states,
                &draw,
                |pass| {
                    pass.set_vertex_buffer(0, buffer.slice(..));
                },
            )?;
        }
        self.blitter.copy(
            &self.device,
            &mut encoder,
            &view,
            &frame.texture.create_view(&Default::default()),
        );
        self.device.queue().submit([encoder.finish()]);
        self.device.queue().present(frame);
        Ok(target)
    }
}

impl Embed {
    /// A surface cannot be read on every backend, so the picture is drawn off screen.
    fn target_like(&mut self, frame: &wgpu::Texture) -> wgpu::Texture {
        use wgpu::TextureUsages as Usages;
        self.target.take_if(|target| target.size() != frame.size());
        let create = || {
            self.device.create_texture(&wgpu::TextureDescriptor {
                label: None,
                size: frame.size(),
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: frame.format(),
                usage: Usages::RENDER_ATTACHMENT | Usages::COPY_SRC | Usages::TEXTURE_BINDING,
                view_formats: &[],
                texture_binding_view_dimension: None,
            })
        };
        self.target.get_or_insert_with(create).clone()
    }
}

/// Its left, top, right and bottom as fractions of the window, and its colour.
fn particle(fountain: u32, index: u32, seconds: f32) -> [f32; 8] {
    let age = (index as f32 / PARTICLES as f32 + 0.2 * seconds).fract();
    let x = 0.2 + 0.3 * fountain as f32 + 0.2 * age * (index as f32 * 2.4).sin();
    let (y, radius) = (0.92 - 0.8 * age, 0.025 + 0.06 * age);
    let hue = |shift: f32| 0.6 + 0.4 * (index as f32 * 0.9 + shift).sin();
    let [r, g, b] = if fountain == 0 { [1.0, 0.4, 0.12] } else { [0.0, 2.1, 4.2].map(hue) };
    [x - 0.75 * radius, y - radius, x + 0.75 * radius, y + radius, r, g, b, 0.7 * (1.0 - age)]
}

fn main() -> std::process::ExitCode {
    window::run::<Embed>()
}
