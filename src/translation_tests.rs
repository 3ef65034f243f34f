//! We cannot run Metal or Direct3D 12, so every shader that the scenes and a host lead to is at
//! least translated for them.

use naga::back::{hlsl, msl, pipeline_constants::process_overrides};

use crate::pipeline::{Descriptor, variants::Winding};
use crate::scene::{Player, SceneFile};
use crate::wgpu_util::objects::MADE;
use crate::{Device, Options, Pipelines, Policy, States};

const HOST: &str = "
@vertex fn vertex() -> @builtin(position) vec4f { return vec4f(); }
@fragment fn fragment() -> @location(0) vec4f { return vec4f(0.5); }";

pub(crate) fn open(policy: Policy, required_features: wgpu::Features) -> Device {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    (descriptor.backends, descriptor.backend_options.noop.enable) = (wgpu::Backends::NOOP, true);
    let adapter =
        pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()))
            .unwrap();
    let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Device::new(&adapter, &device, &queue, policy)
}

fn wrap_a_host(device: &wgpu::Device) {
    let effects = [
        "SrcBlend = BothSrcAlpha; SrgbWriteEnable = 1",
        "SrcBlend = BlendFactor; DestBlend = SrcColor2; AlphaTestEnable = 1; AlphaFunc = Less",
    ];
    let targets = [Some(wgpu::TextureFormat::Rgba8Unorm.into())];
    for (policy, count) in [(Policy::Native, 1), (Policy::Shader, 1), (Policy::Shader, 4)] {
        let descriptor = Descriptor::new(&targets)
            .with_multisample(wgpu::MultisampleState { count, ..Default::default() });
        let options = Options { constant_alpha_reference: count == 4, ..policy.into() };
        let mut pipelines = Pipelines::from_wgsl(device, HOST, &descriptor, options).unwrap();
        for effect in effects {
            let states: States = format!("AlphaBlendEnable = 1; {effect}").parse().unwrap();
            pipelines
                .variant(&states, Default::default())
                .unwrap()
                .pipeline(Winding::AsDescribed)
                .unwrap();
        }
    }
}

fn translate(wgsl: &str) {
    let module = naga::front::wgsl::parse_str(wgsl).unwrap();
    let allowed = msl::supported_capabilities() & hlsl::supported_capabilities();
    let info =
        naga::valid::Validator::new(Default::default(), allowed).validate(&module).expect(wgsl);
    let (module, info) = process_overrides(&module, &info, None, &Default::default()).unwrap();
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, translated) =
        msl::write_string(&module, &info, &options, &Default::default()).expect(wgsl);
    assert!(translated.entry_point_names.iter().all(Result::is_ok), "{wgsl}");
    let translated = hlsl::Writer::new(String::new(), &Default::default(), &Default::default())
        .write(&module, &info, None);
    assert!(translated.expect(wgsl).entry_point_names.iter().all(Result::is_ok), "{wgsl}");
}

#[test]
fn every_kind_of_shader_translates_to_msl_and_hlsl() {
    let mut devices = [
        open(Policy::Native, wgpu::Features::DUAL_SOURCE_BLENDING),
        open(Policy::Shader, Default::default()),
    ];
    for entry in ["tests/scenes", "tests/reports"]
        .map(std::fs::read_dir)
        .into_iter()
        .flat_map(Result::unwrap)
    {
        let file = SceneFile::read(entry.unwrap().path()).unwrap();
        for device in &mut devices {
            assert_eq!(Player::default().play(device, &file, |_| ()).unwrap().skipped, 0);
        }
    }
    devices.iter().for_each(|device| wrap_a_host(device.raw()));
    let made = MADE.take();
    for kind in [
        "sums = d3dlight_spot(",
        "clip = d3d9_point_corner(",
        "= d3d9_sample(",
        "d3d9_coverage(d3d9_color_0",
        "any(clearances_",
        "= d3d9_square_corner(",
        "= d3d9_sample_volume(",
        "texture_cube<f32>;",
        "= palette[u32(",
        "@builtin(frag_depth)",
        "dpdx(in.",
        "fog.x / fog.y",
        "@blend_src(1)",
        "1u << d3d9_constants.sample",
        "override channels",
        crate::shader::ENTRY_POINT,
    ] {
        assert!(made.iter().any(|wgsl| wgsl.contains(kind)), "no shader has {kind}");
    }
    // With naga 29 and 30, a fragment's `position.w` is w on Direct3D 12 and 1 / w elsewhere.
    assert!(
        !made.iter().any(|wgsl| wgsl.contains("d3d9_position.w") || wgsl.contains("in.position.w"))
    );
    made.iter().for_each(|wgsl| translate(wgsl));
}
