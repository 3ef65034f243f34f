//! A plain wgpu renderer of three fountains, whose particles blend by raw D3D9 numbers.

use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::{Overlap, Pipelines, Policy, Recorder, States, d3d9::*, order::Footprint};
use wgpu::util::DeviceExt;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const WGSL: &str = include_str!("particles.wgsl");
/// As a game's file has them: additive, BOTHSRCALPHA with a stale destination factor, and darkening.
const FACTORS: [(i32, i32); 3] = [(5, 2), (12, 2), (1, 6)];
const PARTICLES: u32 = 120;

pub struct Fountains {
    device: wgpu::Device,
    pipelines: Pipelines,
    recorder: Recorder,
    pub materials: [States; 3],
    /// The clear value, which is linear light on an sRGB target.
    pub sky: wgpu::Color,
}

impl Fountains {
    /// `format` may be an sRGB one.
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat) -> Result<Self> {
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
        let materials = FACTORS.map(|(source, destination)| {
            let mut states = States::default();
            states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
            states.set_render_state(D3DRS_SRCBLEND, source);
            states.set_render_state(D3DRS_DESTBLEND, destination);
            states
        });
        let is_srgb = format != format.remove_srgb_suffix();
        let [r, g, b] = if is_srgb { [0.0031, 0.006, 0.022] } else { [0.04, 0.07, 0.16] };
        let (recorder, sky) = (Recorder::new(device), wgpu::Color { r, g, b, a: 1.0 });
        Ok(Self { device: device.clone(), pipelines, recorder, materials, sky })
    }

    /// Draws a frame and submits it. As the pass starts with a clear, `target` needs no other
    /// usage than `RENDER_ATTACHMENT`.
    pub fn draw(&mut self, target: &wgpu::Texture, seconds: f32) -> Result<()> {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(self.sky),
                store: wgpu::StoreOp::Store,
            },
        })];
        let descriptor = wgpu::RenderPassDescriptor { color_attachments, ..Default::default() };
        // This takes the place of `begin_render_pass`.
        let mut pass = self.recorder.begin(&mut encoder, &descriptor);
        for (fountain, states) in (0..).zip(&self.materials) {
            let particles =
                Vec::from_iter((0..PARTICLES).map(|index| particle(fountain, index, seconds)));
            let buffer = self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents: bytemuck::cast_slice(&particles),
                usage: wgpu::BufferUsages::VERTEX,
            });
            // This takes the place of `set_pipeline`.
            pass.set_states(&mut self.pipelines, states)?;
            // With this, a state that reads the target takes a pass for each layer of particles.
            let pixel = |x: f32, y: f32| [x * target.width() as f32, y * target.height() as f32];
            let bounds = |&[left, top, right, bottom, ..]: &[f32; 8]| {
                Footprint::bounds(pixel(left, top), pixel(right, bottom))
            };
            pass.set_overlap(Overlap::Instances(&Vec::from_iter(particles.iter().map(bounds))));
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..4, 0..PARTICLES);
        }
        pass.end()?;
        self.device.queue().submit([encoder.finish()]);
        Ok(())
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
