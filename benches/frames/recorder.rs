//! Uses of the open pass that could cost more than they should.

use d3d9_blend::order::Footprint;
use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::{Device, Overlap, Pipelines, Policy, Recorder, States};

use crate::contender::noop;
use crate::frames::Frames;
use crate::hand::canvas;
use crate::table::{head, in_turns, row};

/// Triangle n is a few pixels large, in cell n of a 100x100 grid.
const VERTEX: &str = "
@vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    let cell = vec2(f32(index / 3 % 100), f32(index / 300 % 100));
    return vec4((cell + 0.5 * vec2(f32(index % 3 & 1), f32(index % 3 >> 1))) / 50 - 1, 0, 1);
}";
const PLAIN: &str = "@fragment fn fragment() -> @location(0) vec4f { return vec4(0.5); }";
const NUMBERED: &str = "@fragment fn fragment(@builtin(primitive_index) n: u32) -> @location(0) vec4f { return vec4(f32(n) / 1e4); }";

fn pipelines(device: &wgpu::Device, wgsl: &[&str]) -> Pipelines {
    Pipelines::from_wgsl(
        device,
        &wgsl.concat(),
        &Descriptor::new(&[Some(canvas::FORMAT.into())]),
        Policy::Standard,
    )
    .unwrap()
}

fn target(device: &wgpu::Device, size: [u32; 2]) -> wgpu::TextureView {
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    device
        .create_texture(&canvas::descriptor(size, canvas::FORMAT, usage))
        .create_view(&Default::default())
}

fn blending(source: &str) -> States {
    format!("AlphaBlendEnable = true; SrcBlend = {source}; DestBlend = InvSrcAlpha")
        .parse()
        .unwrap()
}

/// One pass, of a draw of `triangles` for each of `draws`.
fn frame<'a>(
    device: &wgpu::Device,
    recorder: &mut Recorder,
    pipelines: &mut Pipelines,
    view: &wgpu::TextureView,
    triangles: u32,
    draws: impl IntoIterator<Item = (&'a States, Overlap<'a>)>,
) {
    canvas::cleared_frame(device, view, |encoder, descriptor| {
        let mut pass = recorder.begin(encoder, descriptor);
        for (states, overlap) in draws {
            pass.set_states(pipelines, states).unwrap();
            pass.set_overlap(overlap);
            pass.draw(0..3 * triangles, 0..1);
        }
        pass.end().unwrap();
    });
}

/// A small footprint, or for every eleventh draw a quarter of the screen.
fn footprint(draw: u32) -> Footprint {
    let [width, height] = if draw.is_multiple_of(11) { [640.0, 360.0] } else { [16.0; 2] };
    let [x, y] = [(0.754_877_7, 1280.0 - width), (0.569_840_3, 720.0 - height)]
        .map(|(step, room)| (draw as f32 * step).fract() * room);
    Footprint::bounds([x, y], [x + width, y + height])
}

pub fn hard_cases(_: &Frames) {
    head("The open pass", &["This, ms", "Other, ms", "Ratio"]);
    let (native, shader) = (&blending("SrcAlpha"), &blending("BothSrcAlpha"));
    let device = Device::headless(Policy::Standard).unwrap();
    let device = device.raw();
    let views = &[[3840, 2160], [1280, 720]].map(|size| target(device, size));
    let [one, two] = [1, 2].map(|count| {
        let (mut recorders, mut pipelines) = (
            Vec::from_iter((0..count).map(|_| Recorder::new(device))),
            pipelines(device, &[VERTEX, PLAIN]),
        );
        move || {
            for (index, view) in views.iter().enumerate() {
                frame(
                    device,
                    &mut recorders[index % count],
                    &mut pipelines,
                    view,
                    1,
                    [(shader, Overlap::Instances(&[footprint(1)]))],
                );
            }
        }
    });
    row("one recorder for two sizes, against two", in_turns(41, one, two));

    let nothing = noop();
    let (nothing, view) = (nothing.raw(), &target(nothing.raw(), [1280, 720]));
    let [many, few] = [22_000, 2200].map(|count| {
        let (mut recorder, mut pipelines) =
            (Recorder::new(nothing), pipelines(nothing, &[VERTEX, PLAIN]));
        let footprints = Vec::from_iter((0..count).map(footprint));
        move || {
            let states =
                (0..).map(|draw: u32| if draw.is_multiple_of(11) { native } else { shader });
            frame(
                nothing,
                &mut recorder,
                &mut pipelines,
                view,
                1,
                states.zip(footprints.chunks(1).map(Overlap::Instances)),
            );
        }
    });
    row("ten times the draws, large among small, on noop", in_turns(15, many, few));

    let required_features = wgpu::Features::PRIMITIVE_INDEX;
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(
        &wgpu::Instance::default(),
        None,
    ))
    .unwrap();
    let (device, _queue) = &pollster::block_on(
        adapter.request_device(&wgpu::DeviceDescriptor { required_features, ..Default::default() }),
    )
    .unwrap();
    let view = &target(device, [1280, 720]);
    // The triangles of a pile are said to lie on one another, so each is in a layer of its own.
    for pile in [1, 2, 10] {
        let footprints = &Vec::from_iter((0..10_000).map(|triangle: u32| {
            let cell = triangle / pile;
            let [x, y] = [12.0 * (cell % 100) as f32, 7.0 * (cell / 100) as f32];
            Footprint::bounds([x, y], [x + 6.0, y + 4.0])
        }));
        let shaders = [&["enable primitive_index;", VERTEX, NUMBERED][..], &[VERTEX, PLAIN]];
        let [numbered, plain] = shaders.map(|wgsl| {
            let (mut recorder, mut pipelines) = (Recorder::new(device), pipelines(device, wgsl));
            move || {
                let draws = [(shader, Overlap::Primitives(footprints))];
                frame(device, &mut recorder, &mut pipelines, view, 10_000, draws)
            }
        });
        let name = format!("primitive_index, against a shader without, in piles of {pile}");
        row(&name, in_turns(15, numbered, plain));
    }
}
