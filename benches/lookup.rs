//! One state change and a cached pipeline look-up, against one look-up in a `std` `HashMap`.

use std::collections::HashMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;
use d3d9_blend::{Device, Pipelines, Policy, States, d3d9::*, wgpu};

const WGSL: &str = "
    @vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }
    @fragment fn fragment() -> @location(0) vec4f { return vec4f(); }";
/// Each step changes the state to the next of these.
const FACTORS: [u32; 8] = [3, 4, 5, 6, 7, 8, 9, 10];

fn pipelines(device: &wgpu::Device) -> Pipelines {
    let source = wgpu::ShaderSource::Wgsl(WGSL.into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let descriptor = wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(wgpu::TextureFormat::Bgra8Unorm.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    };
    Pipelines::new(device, &descriptor, &Default::default(), WGSL, Policy::Standard).unwrap()
}

/// Hands `step` to criterion, and returns the nanoseconds that it took on average.
fn measure(criterion: &mut Criterion, name: &str, mut step: impl FnMut(u32)) -> f64 {
    FACTORS.into_iter().for_each(&mut step);
    let (mut total, mut steps) = (Duration::ZERO, 0);
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|count| {
            let start = Instant::now();
            (0..count as usize).for_each(|index| step(black_box(FACTORS[index % FACTORS.len()])));
            let elapsed = start.elapsed();
            (total, steps) = (total + elapsed, steps + count);
            elapsed
        });
    });
    total.as_secs_f64() * 1e9 / steps as f64
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let device = Device::headless(Policy::Standard).unwrap();
    let (mut pipelines, mut states) = (pipelines(device.raw()), States::default());
    states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    let ours = measure(&mut criterion, "state change and pipeline", |factor| {
        states.set_render_state(black_box(D3DRS_DESTBLEND), factor);
        black_box(pipelines.get(&states).unwrap().raw());
    });

    let map = HashMap::<u64, u32>::from(FACTORS.map(|factor| (factor.into(), factor)));
    let hash_map = measure(&mut criterion, "std HashMap", |factor| {
        black_box(map.get(&factor.into()));
    });
    println!(
        "| look-up | `std` `HashMap` | {ours:.1} ns | {hash_map:.1} ns | {:.2} |",
        ours / hash_map
    );
}
