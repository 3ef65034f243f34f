//! A wrapped shader does what the plain one does.

use d3d9_blend::pipeline::Descriptor;
use d3d9_blend::wgpu::{self, Features, TextureFormat, TextureUsages};
use d3d9_blend::{Options, Overlap, Pipelines, Policy, States, naga};
use proptest::prelude::*;
use proptest::sample::select;

use super::mesh::{OVERLAPPING, Sprite};
use super::stage::*;
use crate::common::{assert_says, blending, seeded};
use crate::fixture::*;

pub static EXTENDED: std::sync::LazyLock<Gpu> = std::sync::LazyLock::new(|| {
    let wanted =
        Features::SHADER_F16 | Features::PRIMITIVE_INDEX | Features::SHADER_EARLY_DEPTH_TEST;
    Gpu::open(&wgpu::DeviceDescriptor { required_features: wanted, ..Default::default() })
});
const COVER: Sprite = ([0, 0, 32, 32], 0xc040_80ff);
const PASSING: &str =
    "AlphaBlendEnable = 0; AlphaTestEnable = 1; AlphaFunc = GreaterEqual; AlphaRef = 1";

/// With the depth test, if the stage has a depth attachment.
fn from_module(
    stage: &Stage,
    module: &naga::Module,
    layout: &wgpu::PipelineLayoutDescriptor<'_>,
    policy: Policy,
) -> Pipelines {
    let device = &stage.gpu.device;
    let sources = [
        wgpu::ShaderSource::Wgsl(VERTEX.into()),
        wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(module.clone())),
    ];
    let [vertex, fragment] = &sources.map(|source| {
        device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
    });
    let descriptor = wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: vertex,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[buffer_slot(SPRITES[0].clone())],
        },
        fragment: Some(wgpu::FragmentState {
            module: fragment,
            entry_point: None,
            compilation_options: Default::default(),
            targets: TARGETS,
        }),
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: stage.depth.as_ref().map(|_| depth_test(wgpu::CompareFunction::Less)),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    };
    Pipelines::from_naga(device, &descriptor, layout, module, policy).unwrap()
}

/// Draws plain, with an alpha test that passes, and if a group is free, blending in the shader.
/// It does so from the text and from a module. A second draw shows where depth was written.
#[track_caller]
fn assert_wrapping_changes_nothing(fragment: &str, groups: usize) {
    let mut stage = Stage::new(&EXTENDED, 32);
    let depth = EXTENDED.sized_texture(
        32,
        TextureFormat::Depth32Float,
        1,
        TextureUsages::RENDER_ATTACHMENT,
    );
    stage.depth = Some(depth.create_view(&Default::default()));
    // No two of the floats are alike.
    let (layout, group) =
        EXTENDED.uniform(&Vec::from_iter((0..512).map(|it| 0.1 + (it * 37 % 512) as f32 / 640.0)));
    let tested = descriptor().with_depth_stencil(depth_test(wgpu::CompareFunction::Less));
    let layout = wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &vec![Some(&layout); groups],
        ..Default::default()
    };
    let mut under = stage.pipelines_of(FRAGMENT, &tested, Policy::Native);
    let tested = tested.with_layout(&layout);
    let module = naga::front::wgsl::parse_str(&[fragment, VERTEX].concat()).unwrap();
    let mut draw = |is_text, policy, states: &States| {
        let mut pipelines = match is_text {
            true => stage.pipelines_of(fragment, &tested, policy),
            false => from_module(&stage, &module, &layout, policy),
        };
        let drawn = stage.pass(&[COVER], |pass| {
            pass.set_states(&mut pipelines, states)?;
            (0..groups as u32).for_each(|index| pass.set_bind_group(index, &group, &[]));
            pass.draw(0..4, 0..1);
            pass.set_states(&mut under, &States::default())?;
            pass.draw(0..4, 0..1);
            Ok(())
        });
        drawn.map(|_| stage.pixels()).unwrap_or_else(|error| panic!("{error}\n{fragment}"))
    };
    let (plain, adding) =
        (draw(true, Policy::Native, &States::default()), blending("DestBlend = SrcAlpha"));
    for is_text in [true, false] {
        assert!(
            draw(is_text, Policy::Native, &blending(PASSING)) == plain,
            "{is_text}: {fragment}"
        );
        if groups < 4 {
            let [native, shaded] =
                [Policy::Native, Policy::Shader].map(|policy| draw(is_text, policy, &adding));
            native
                .into_iter()
                .zip(shaded)
                .for_each(|(native, shaded)| assert_near(shaded, native, 1, fragment));
        }
    }
}

#[test]
fn attributes_and_extensions_survive() {
    for (fragment, groups) in [
        (include_str!("wgsl/align_nested.wgsl"), 1),
        (include_str!("wgsl/size_only.wgsl"), 1),
        (include_str!("wgsl/early_depth.wgsl"), 0),
        (include_str!("wgsl/four_groups.wgsl"), 4),
        (include_str!("wgsl/primitive_index_param.wgsl"), 0),
        (
            "enable primitive_index; @fragment fn fs(@builtin(primitive_index) i: u32) -> @location(0) vec4f { return vec4f(0.2 + 0.5 * f32(i)); }",
            0,
        ),
        (
            "enable f16; @fragment fn fs() -> @location(0) vec4f { const third = 0.3h; return vec4f(f32(third)); }",
            0,
        ),
    ] {
        assert_wrapping_changes_nothing(fragment, groups);
    }
}

/// A member's declaration, and how to read a float from it.
fn member() -> impl Strategy<Value = (String, &'static str)> {
    let types = [
        ("f32", ""),
        ("vec2f", ".y"),
        ("vec3f", ".z"),
        ("mat2x4f", "[1].w"),
        ("array<vec4f, 2>", "[1].x"),
    ];
    let attributes = ["", "@align(16)", "@align(64)", "@size(48)", "@size(2 * PAD) @align(PAD)"];
    (select(attributes.to_vec()), select(types.to_vec()))
        .prop_map(|(attributes, (ty, read))| (format!("{attributes} NAME: {ty},"), read))
}

fn shader() -> impl Strategy<Value = String> {
    let inputs = [
        ("", "0.5"),
        ("in: Varyings", "in.color.g * fract(in.position.x / 7.0)"),
        ("@builtin(position) at: vec4f, @location(0) tint: vec4f,", "tint.r * fract(at.y / 5.0)"),
        ("@builtin(front_facing) front: bool /* ) { */", "f32(front)"),
        ("@builtin(primitive_index) nth: u32", "f32(nth)"),
    ];
    let outputs = [
        ("@location(0) vec4f", "color"),
        ("@location(0) Color", "color.bgra"),
        ("Out", "Out(0.25, color)"),
        ("Masked", "Masked(color, u32(color.b < 0.6))"),
    ];
    let statements = [
        "",
        "if varied < 0.2 { discard; }",
        "color.r = f32(f16(color.r) * 0.5h);",
        "for (var i = 0; i < 2; i++) { color.g *= GAIN; }",
        "color = d3d9_blend(color);",
    ];
    let parts = (
        select(inputs.to_vec()),
        select(outputs.to_vec()),
        prop::array::uniform2(select(statements.to_vec())),
        select(&["main", "d3d9_main", "fs_1"][..]),
    );
    (prop::array::uniform4(member()), parts).prop_map(
        |(members, ((parameters, varied), (result, value), [first, second], name))| {
            let declared = String::from_iter(
                (0..).zip(&members).map(|(at, it)| it.0.replace("NAME", &format!("m{at}"))),
            );
            let [a, b, c, d] = members.map(|it| it.1);
            format!(
                "enable f16; enable primitive_index; // @fragment fn decoy() {{
            const PAD = 32; override GAIN = 0.75; alias Color = vec4f;
            struct Block {{ {declared} }} @group(0) @binding(0) var<uniform> block: Block;
            struct Out {{ @builtin(frag_depth) depth: f32, @location(0) color: vec4f }}
            struct Masked {{ @location(0) color: vec4f, @builtin(sample_mask) mask: u32 }}
            fn d3d9_blend(it: vec4f) -> vec4f {{ return it.gbra; }}
            @fragment fn {name}({parameters}) -> {result} {{
                let varied = {varied};
                var color = vec4(block.m0{a}, block.m1{b}, block.m2{c} * varied, block.m3{d});
                {first} {second} return {value};
            }}"
            )
        },
    )
}

#[test]
fn random_shaders_draw_the_same_wrapped_and_plain() {
    proptest!(seeded(32), |(fragment in shader())| assert_wrapping_changes_nothing(&fragment, 1));
}

#[test]
fn wgsl_that_is_wrong_is_refused_with_nagas_diagnostic() {
    let made = Pipelines::from_wgsl(
        &BASELINE.device,
        "\n@fragment fn main( {",
        &Descriptor::new(TARGETS),
        Policy::Standard,
    );
    assert_says(made.unwrap_err(), &["expected", ":2:"]);
}

#[test]
fn a_module_from_glsl_is_wrapped() {
    let glsl = "#version 450\nlayout(location = 0) in vec4 color; layout(location = 0) out vec4 result; void main() { result = color; }";
    let parsed = naga::front::glsl::Frontend::default()
        .parse(&naga::ShaderStage::Fragment.into(), glsl)
        .unwrap();
    let mut stage = Stage::new(&BASELINE, SIZE);
    let mut pipelines = from_module(&stage, &parsed, &Default::default(), Policy::Standard);
    let states = blending(
        "SrcBlend = BothSrcAlpha; AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 0x55",
    );
    let stats = stage.pass(&OVERLAPPING, |pass| {
        pass.set_states(&mut pipelines, &states)?;
        pass.set_overlap(Overlap::Instances(OVERLAPPING.each_ref().map(footprint).as_flattened()));
        pass.draw(0..4, 0..5);
        Ok(())
    });
    assert_eq!(stats.unwrap().programmable_draws, 1);
    stage.assert_drew(std::iter::repeat(&states).zip(&OVERLAPPING));
}

#[test]
fn a_constant_reference_brings_the_alpha_test_into_a_bundle() {
    let (mut stage, mut options) = (Stage::new(&BASELINE, SIZE), Options::default());
    options.constant_alpha_reference = true;
    let (mut pipelines, instances) = (stage.pipelines(options), stage.instances(&OVERLAPPING));
    let states = [0x40, 0x70].map(|it| {
        blending(&format!(
            "DestBlend = 6; AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = {it}"
        ))
    });
    let bundles = states.each_ref().map(|states| {
        let pipeline = pipelines.get(states).unwrap();
        let descriptor = wgpu::RenderBundleEncoderDescriptor {
            color_formats: &[Some(FORMAT)],
            sample_count: 1,
            ..Default::default()
        };
        let mut bundle = BASELINE.device.create_render_bundle_encoder(&descriptor);
        bundle.set_pipeline(pipeline.raw());
        bundle.set_vertex_buffer(0, instances.slice(..));
        bundle.draw(0..4, 0..5);
        bundle.finish(&Default::default())
    });
    let calls = stage.pass(&OVERLAPPING, |pass| {
        pass.execute_bundles(&bundles);
        Ok(())
    });
    assert_eq!(calls.unwrap().render_passes, 1);
    stage.assert_drew(states.iter().flat_map(|states| std::iter::repeat(states).zip(&OVERLAPPING)));
}
