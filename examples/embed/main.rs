//! Steps 2 and 3: a plain wgpu renderer, whose particles blend by raw D3D9 numbers.

#[path = "../window/mod.rs"]
mod window;

use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::{Overlap, Pipelines, Policy, Recorder, States, d3d9::*, order::Footprint};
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
        let targets = [Some(format.into())];
        let instances = [wgpu::VertexBufferLayout {
            array_stride: size_of::<[f32; 8]>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4],
        }];
        let strip = wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        };
        let descriptor = Descriptor::new(&targets).with_buffers(&instances).with_primitive(strip);
        // This takes the place of `create_shader_module` and `create_render_pipeline`.
        let mut pipelines = Pipelines::from_wgsl(device, WGSL, &descriptor, Policy::Standard)?;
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
        let load = wgpu::LoadOp::Clear(wgpu::Color { r: 0.04, g: 0.07, b: 0.16, a: 1.0 });
        let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
            view: &view,
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
        })];
        let descriptor = wgpu::RenderPassDescriptor { color_attachments, ..Default::default() };
        // This takes the place of `begin_render_pass`.
        let mut pass = self.recorder.begin(&mut encoder, &descriptor);
        for (fountain, (source, destination)) in (0..).zip(self.materials) {
            let particles =
                Vec::from_iter((0..PARTICLES).map(|index| particle(fountain, index, seconds)));
            let buffer = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(&particles),
                usage: wgpu::BufferUsages::VERTEX,
            });
            let mut states = States::default();
            states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
            states.set_render_state(D3DRS_SRCBLEND, source);
            states.set_render_state(D3DRS_DESTBLEND, destination);
            // This takes the place of `set_pipeline`.
            pass.set_states(&mut self.pipelines, &states)?;
            // With this, a state that reads the target takes a pass for each layer of particles.
            let pixel = |x: f32, y: f32| [x * size[0], y * size[1]];
            let bounds =
                |it: &[f32; 8]| Footprint::bounds(pixel(it[0], it[1]), pixel(it[2], it[3]));
            pass.set_overlap(Overlap::Instances(&Vec::from_iter(particles.iter().map(bounds))));
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..4, 0..PARTICLES);
        }
        pass.end()?;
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
