//! The open pass on sRGB and float targets, against the same draws on a plain one.

use d3d9_blend::pass::Stats;
use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::plan::ColorSpace;
use d3d9_blend::{Device, Pipelines, Policy, Recorder, States, d3d9::*};
use wgpu::TextureFormat::{Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float};
use wgpu::TextureUsages as Usages;

use crate::frames::Frames;
use crate::hand::canvas;
use crate::table::{head, in_turns};

const SPRITES: u32 = 600;
/// Instance 0 is the background, and each other a sprite of 96x96 pixels.
const WGSL: &str = "
struct Varyings { @builtin(position) position: vec4f, @location(0) color: vec4f }
@vertex fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) sprite: u32) -> Varyings {
    let corner = vec2(f32(index & 1), f32(index >> 1));
    let random = fract(f32(sprite) * vec3(0.7548777, 0.5698403, 0.4142136));
    let pixel = floor(random.xy * vec2(1184, 624)) + 96 * corner;
    let share = select(pixel / vec2(1280, 720), corner, sprite == 0);
    return Varyings(vec4(2 * share - 1, 0, 1), vec4(random, 0.2 + 0.6 * corner.x));
}
@fragment fn fragment(in: Varyings) -> @location(0) vec4f { return in.color; }";

#[derive(Clone, Copy)]
struct Case {
    format: wgpu::TextureFormat,
    floats: Option<ColorSpace>,
    samples: u32,
    /// The host draws before each run of this many sprites.
    run: u32,
}

struct Sprites {
    device: wgpu::Device,
    recorder: Recorder,
    pipelines: Pipelines,
    own: wgpu::RenderPipeline,
    view: wgpu::TextureView,
    resolved: Option<wgpu::TextureView>,
    run: u32,
}

impl Sprites {
    fn new(device: &wgpu::Device, Case { format, floats, samples, run }: Case) -> Self {
        let view = |sample_count| {
            let usage = Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING;
            let descriptor = wgpu::TextureDescriptor {
                sample_count,
                ..canvas::descriptor([1280, 720], format, usage)
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        let targets = [Some(format.into())];
        let topology = wgpu::PrimitiveTopology::TriangleStrip;
        let descriptor = Descriptor::new(&targets)
            .with_primitive(wgpu::PrimitiveState { topology, ..Default::default() })
            .with_multisample(wgpu::MultisampleState { count: samples, ..Default::default() });
        let mut pipelines =
            Pipelines::from_wgsl(device, WGSL, &descriptor, Policy::Standard).unwrap();
        let mut as_wgpu = States::default();
        as_wgpu.set_render_state(D3DRS_SRGBWRITEENABLE, format == Rgba8UnormSrgb);
        let own = pipelines.get(&as_wgpu).unwrap().raw().clone();
        pipelines.set_target_format(0, Format::A8R8G8B8).unwrap();
        floats.inspect(|floats| pipelines.set_target_color_space(0, *floats).unwrap());
        let (recorder, resolved) = (Recorder::new(device), (samples > 1).then(|| view(1)));
        Self {
            device: device.clone(),
            recorder,
            pipelines,
            own,
            view: view(samples),
            resolved,
            run,
        }
    }

    fn draw(&mut self, states: &States) -> Stats {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
            view: &self.view,
            depth_slice: None,
            resolve_target: self.resolved.as_ref(),
            ops: Default::default(),
        })];
        let descriptor = wgpu::RenderPassDescriptor { color_attachments, ..Default::default() };
        let mut pass = self.recorder.begin(&mut encoder, &descriptor);
        for sprite in 0..SPRITES {
            if sprite % self.run == 0 {
                pass.set_pipeline(&self.own);
                pass.draw(0..4, sprite..sprite + 1);
            }
            pass.set_states(&mut self.pipelines, states).unwrap();
            pass.draw(0..4, sprite + 1..sprite + 2);
        }
        pass.end().unwrap();
        self.device.queue().submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        self.recorder.stats()
    }
}

pub fn color_targets(_: &Frames) {
    head(
        "600 sprites, against a plain target",
        &["Passes", "Copies", "This, ms", "Plain, ms", "Ratio"],
    );
    let device = Device::headless(Policy::Standard).unwrap();
    let over =
        "AlphaBlendEnable = true; SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha".parse().unwrap();
    let srgb = Case { format: Rgba8UnormSrgb, floats: None, samples: 1, run: SPRITES };
    for (name, case) in [
        ("sRGB", srgb),
        ("sRGB, four samples", Case { samples: 4, ..srgb }),
        ("sRGB, ten draws of the host's", Case { run: SPRITES / 10, ..srgb }),
        (
            "Floats of gamma values",
            Case { format: Rgba16Float, floats: Some(ColorSpace::Gamma), ..srgb },
        ),
        (
            "Floats of linear light",
            Case { format: Rgba16Float, floats: Some(ColorSpace::Linear), ..srgb },
        ),
    ] {
        let [mut this, mut plain] = [case, Case { format: Rgba8Unorm, floats: None, ..case }]
            .map(|case| Sprites::new(device.raw(), case));
        let Stats { render_passes, stand_in_copies, .. } = this.draw(&over);
        let [this, plain] = in_turns(41, || _ = this.draw(&over), || _ = plain.draw(&over));
        println!(
            "| {name} | {render_passes} | {stand_in_copies} | {this:.1} | {plain:.1} | {:.2} |",
            this / plain
        );
    }
}
