//! Whatever a host sets in an open pass holds as it does in plain wgpu, however the pass is split.

use std::cell::RefCell;
use std::sync::LazyLock;

use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::wgpu::{self, LoadOp, StoreOp, TextureUsages as Usages};
use d3d9_blend::{Overlap, Pipelines, Policy, Recorder, States, d3d9::Format};
use proptest::prelude::*;

use super::canvas::{assert_same, plain_pipeline};
use super::stage::{FORMAT, Stage, TARGETS, descriptor, footprint};
use crate::common::{assert_says, blending, seeded};
use crate::fixture::*;

static GPU: LazyLock<Gpu> = LazyLock::new(|| {
    let wanted = wgpu::Features::IMMEDIATES | wgpu::Features::POLYGON_MODE_LINE;
    Gpu::open(&wgpu::DeviceDescriptor {
        required_features: wanted,
        required_limits: wgpu::Limits { max_immediate_size: 64, ..Default::default() },
        ..Default::default()
    })
});
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth24PlusStencil8;
const WGSL: &str = "
var<immediate> tint: vec4f;
@group(0) @binding(0) var<uniform> color: vec4f;
@vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
    return vec4(vec2(f32(i & 1), f32(i >> 1)) * 4 - 1, 0.5, 1);
}
@fragment fn main() -> @location(0) vec4f { return color * tint; }";

#[derive(Clone, Debug)]
enum Call {
    /// 0 leaves the stencil alone, 1 writes it and 2 tests it.
    Own(usize),
    States(usize),
    Immediates(u32),
    Group(usize),
    StencilReference(u32),
    BlendConstant(u8),
    Scissor([u32; 4]),
    Viewport([u32; 4]),
    Bundle(usize),
    Draw,
}

fn call() -> impl Strategy<Value = Call> {
    let rect = || (0..8u32, 0..8u32, 4..9u32, 4..9u32).prop_map(<[u32; 4]>::from);
    prop_oneof![
        2 => (0..3usize).prop_map(Call::Own),
        2 => (0..3usize).prop_map(Call::States),
        1 => any::<u32>().prop_map(Call::Immediates),
        1 => (0..2usize).prop_map(Call::Group),
        2 => (0..3u32).prop_map(Call::StencilReference),
        1 => any::<u8>().prop_map(Call::BlendConstant),
        1 => rect().prop_map(Call::Scissor),
        1 => rect().prop_map(Call::Viewport),
        2 => (0..3usize).prop_map(Call::Bundle),
        6 => Just(Call::Draw),
    ]
}

fn stencil(kind: usize) -> wgpu::DepthStencilState {
    let face = match kind {
        0 => wgpu::StencilFaceState::IGNORE,
        1 => wgpu::StencilFaceState {
            pass_op: wgpu::StencilOperation::Replace,
            ..Default::default()
        },
        _ => wgpu::StencilFaceState { compare: wgpu::CompareFunction::Equal, ..Default::default() },
    };
    let stencil = wgpu::StencilState { front: face, back: face, read_mask: 0xff, write_mask: 0xff };
    wgpu::DepthStencilState { format: DEPTH, stencil, ..depth_test(wgpu::CompareFunction::Always) }
}

struct Objects {
    own: [wgpu::RenderPipeline; 3],
    groups: [wgpu::BindGroup; 2],
    bundles: [wgpu::RenderBundle; 3],
    states: [States; 3],
    /// One splits the pass at each blend, and the other gives plain wgpu its pipelines.
    splitting: Pipelines,
    native: Pipelines,
}

impl Objects {
    fn new() -> Self {
        let (device, (layout, first), (_, second)) =
            (&GPU.device, GPU.uniform(&[0.9, 0.3, 0.6, 0.5]), GPU.uniform(&[0.2, 0.8, 0.4, 0.7]));
        let layout = wgpu::PipelineLayoutDescriptor {
            label: None,
            bind_group_layouts: &[Some(&layout)],
            immediate_size: 16,
        };
        let (shared, factor) =
            (device.create_pipeline_layout(&layout), wgpu::BlendFactor::Constant);
        let own = [0, 1, 2].map(|kind| {
            let tinted =
                wgpu::BlendComponent { src_factor: factor, ..wgpu::BlendComponent::REPLACE };
            let blend = (kind == 0).then_some(wgpu::BlendState { color: tinted, alpha: tinted });
            plain_pipeline(
                device,
                WGSL,
                Some(&shared),
                wgpu::ColorTargetState { blend, ..FORMAT.into() },
                Some(stencil(kind)),
            )
        });
        let bundles = own.each_ref().map(|pipeline| {
            let depth_stencil = wgpu::RenderBundleDepthStencil {
                format: DEPTH,
                depth_read_only: false,
                stencil_read_only: false,
            };
            let mut bundle =
                device.create_render_bundle_encoder(&wgpu::RenderBundleEncoderDescriptor {
                    color_formats: &[Some(FORMAT)],
                    depth_stencil: Some(depth_stencil),
                    sample_count: 1,
                    ..Default::default()
                });
            bundle.set_pipeline(pipeline);
            bundle.set_bind_group(0, &second, &[]);
            bundle.set_immediates(0, bytemuck::bytes_of(&[0.5f32; 4]));
            bundle.draw(0..3, 0..1);
            bundle.finish(&Default::default())
        });
        let descriptor =
            Descriptor::new(TARGETS).with_layout(&layout).with_depth_stencil(stencil(2));
        let [splitting, native] = [Policy::Shader, Policy::Native]
            .map(|policy| Pipelines::from_wgsl(device, WGSL, &descriptor, policy).unwrap());
        let tested = "SrcBlend = DestColor; AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 9";
        let states =
            ["SrcBlend = 5; DestBlend = 6", "DestBlend = InvSrcColor", tested].map(blending);
        Self { own, groups: [first, second], bundles, states, splitting, native }
    }
}

/// Makes `calls` on either kind of pass. `again` sets what wgpu before 31 forgets with a layout.
macro_rules! make_calls {
    ($pass:ident, $objects:ident, $calls:ident, |$states:ident| $set_states:expr, $again:expr) => {
        let mut tint = [1.0f32; 4];
        // Each pass starts with all set that a draw needs, and a bundle unsets it.
        let start = [Call::Own(1), Call::Group(0), Call::Immediates(u32::MAX)];
        let restored = $calls.iter().flat_map(|call| {
            [call].into_iter().chain(start.iter().filter(move |_| matches!(call, Call::Bundle(_))))
        });
        for call in [Call::BlendConstant(200)].iter().chain(&start).chain(restored) {
            match *call {
                Call::Own(kind) => $pass.set_pipeline(&$objects.own[kind]),
                Call::States(index) => {
                    let $states = &$objects.states[index];
                    $set_states;
                }
                Call::Immediates(color) => {
                    tint = rgba(color | 0x8000_0000);
                    $pass.set_immediates(0, bytemuck::bytes_of(&tint));
                }
                Call::Group(index) => $pass.set_bind_group(0, &$objects.groups[index], &[]),
                Call::StencilReference(reference) => $pass.set_stencil_reference(reference),
                Call::BlendConstant(byte) => $pass.set_blend_constant(wgpu::Color {
                    r: f64::from(byte) / 255.0,
                    ..wgpu::Color::WHITE
                }),
                Call::Scissor([x, y, width, height]) => $pass.set_scissor_rect(x, y, width, height),
                Call::Viewport(rect) => {
                    let [x, y, width, height] = rect.map(|side| side as f32);
                    $pass.set_viewport(x, y, width, height, 0.0, 1.0);
                }
                Call::Bundle(kind) => $pass.execute_bundles([&$objects.bundles[kind]]),
                Call::Draw => {
                    if $again {
                        $pass.set_immediates(0, bytemuck::bytes_of(&tint));
                    }
                    $pass.draw(0..3, 0..1);
                }
            }
        }
    };
}

fn picture(
    record: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::RenderPassDescriptor<'_>),
) -> Vec<[f32; 4]> {
    let target = GPU.texture(FORMAT, 1, Usages::RENDER_ATTACHMENT | Usages::COPY_SRC);
    let [view, depth] = [&target, &GPU.texture(DEPTH, 1, Usages::RENDER_ATTACHMENT)]
        .map(|texture| texture.create_view(&Default::default()));
    let ops = wgpu::Operations { load: LoadOp::Clear(wgpu::Color::WHITE), store: StoreOp::Store };
    let mut encoder = GPU.device.create_command_encoder(&Default::default());
    record(
        &mut encoder,
        &wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &view,
                depth_slice: None,
                resolve_target: None,
                ops,
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth,
                depth_ops: Some(Default::default()),
                stencil_ops: Some(Default::default()),
            }),
            ..Default::default()
        },
    );
    GPU.queue.submit([encoder.finish()]);
    GPU.read(&target, Format::A8B8G8R8)
}

#[test]
fn random_passes_draw_what_plain_wgpu_draws() {
    let shared = RefCell::new((Objects::new(), Recorder::new(&GPU.device)));
    proptest!(seeded(300), |(calls in prop::collection::vec(call(), 1..24))| {
        let (objects, recorder) = &mut *shared.borrow_mut();
        let plain = picture(|encoder, descriptor| {
            let mut pass = encoder.begin_render_pass(descriptor);
            make_calls!(pass, objects, calls, |states| objects.native.get(states).unwrap().set(&mut pass), true);
        });
        let open = picture(|encoder, descriptor| {
            let mut pass = recorder.begin(encoder, descriptor);
            make_calls!(pass, objects, calls, |states| pass.set_states(&mut objects.splitting, states).unwrap(), false);
            pass.end().unwrap();
        });
        assert_same(&open, &plain, 3, &calls);
    });
}

#[test]
fn immediates_outlast_the_alpha_test_coming_on_in_a_hosts_own_pass() {
    let mut objects = Objects::new();
    let seen = picture(|encoder, descriptor| {
        let mut pass = encoder.begin_render_pass(descriptor);
        objects.native.get(&objects.states[0]).unwrap().set(&mut pass);
        pass.set_bind_group(0, &objects.groups[0], &[]);
        pass.set_immediates(0, bytemuck::bytes_of(&[1.0f32; 4]));
        objects.native.get(&objects.states[2]).unwrap().set(&mut pass);
        pass.draw(0..3, 0..1);
    });
    assert_near(seen[0], [0.9, 0.3, 0.6, 0.5], 1, "white times the uniform");
}

#[test]
fn a_wireframe_is_rerouted_or_refused_whatever_its_footprints() {
    let wires = wgpu::PrimitiveState {
        topology: wgpu::PrimitiveTopology::TriangleStrip,
        polygon_mode: wgpu::PolygonMode::Line,
        ..Default::default()
    };
    let draw = |policy| {
        let (mut stage, sprite) = (Stage::new(&GPU, SIZE), ([2, 2, 9, 9], 0x80ff_ffff));
        let mut pipelines =
            stage.pipelines_of(super::stage::FRAGMENT, &descriptor().with_primitive(wires), policy);
        let drawn = stage.pass(&[sprite], |pass| {
            pass.set_states(&mut pipelines, &blending("SrcBlend = BothSrcAlpha"))?;
            pass.set_overlap(Overlap::Instances(&footprint(&sprite)));
            pass.draw(0..4, 0..1);
            Ok(())
        });
        drawn.map(|_| stage.pixels())
    };
    assert_eq!(draw(Policy::Standard), draw(Policy::Native));
    assert_says(draw(Policy::Shader).unwrap_err(), &["polygon mode", "Policy::Native"]);
}

#[test]
fn a_shader_with_side_effects_is_not_run_for_each_sample() {
    let fragment = "@group(0) @binding(0) var<storage, read_write> count: atomic<u32>;
        @fragment fn main(in: Varyings) -> @location(0) vec4f { atomicAdd(&count, 1u); return in.color; }";
    let mut stage = Stage::new(&GPU, SIZE);
    stage.target = GPU.texture(FORMAT, 4, Usages::RENDER_ATTACHMENT | Usages::TEXTURE_BINDING);
    let multisampled =
        descriptor().with_multisample(wgpu::MultisampleState { count: 4, ..Default::default() });
    let mut pipelines = stage.pipelines_of(fragment, &multisampled, Policy::Shader);
    let refused = stage.pass(&[([0, 0, 4, 4], 0)], |pass| {
        pass.set_states(&mut pipelines, &blending("DestBlend = One"))
    });
    assert_says(refused.unwrap_err(), &["writes to storage", "each sample", "Policy::Native"]);
}
