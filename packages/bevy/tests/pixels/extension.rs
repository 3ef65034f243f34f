//! `D3d9Extension` on a lit `StandardMaterial`, and on a material with a shader of its own.

use bevy::asset::uuid_handle;
use bevy::pbr::ExtendedMaterial;
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::shader::ShaderRef;
use bevy_d3d9_blend::d3d9_blend::{d3d9::Format, reference};
use bevy_d3d9_blend::{D3d9Extension, D3d9ExtensionPlugin};

use crate::headless::*;
use crate::over;

const SHADER: Handle<Shader> = uuid_handle!("0c7a7f0e-52a1-4a53-9d0e-000000000001");
const WGSL: &str = "#import bevy_d3d9_blend::output::d3d9_output
@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> color: vec4<f32>;
@fragment fn fragment() -> @location(0) vec4<f32> { return d3d9_output(color); }";

#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct Flat {
    #[uniform(0)]
    color: Vec4,
}

impl Material for Flat {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }
}

#[test]
fn a_material_of_the_users_own_gets_the_blend_and_the_alpha_test() {
    let mut headless = Headless::new(UVec2::new(4, 2), |app| {
        _ = app.add_plugins(D3d9ExtensionPlugin::<Flat>::default())
    });
    headless
        .world()
        .resource_mut::<Assets<Shader>>()
        .insert(&SHADER, Shader::from_wgsl(WGSL, "flat.wgsl"))
        .unwrap();
    headless.camera(());
    let states = states("AlphaBlendEnable = 1; SrcBlend = BlendFactor; DestBlend = SrcColor; BlendFactor = 0x80ff4020;
        AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 0x50");
    let colors = [0x60c0_8030, 0x40c0_8030];
    for (x, color) in [0.0, 2.0].into_iter().zip(colors) {
        let base = Flat { color: rgba(color).into() };
        headless.quad(
            [x, 0.0, 2.0, 2.0],
            0.0,
            0,
            ExtendedMaterial { base, extension: D3d9Extension::new(states.clone()) },
        );
    }
    let picture = headless.picture();
    for (x, color) in [0, 2].into_iter().zip(colors) {
        picture.assert(x, 0, over(&states, color, rgba(BACKGROUND)), color);
    }
}

#[test]
fn a_standard_material_is_lit_by_bevy_and_blended_by_d3d9() {
    let mut headless = Headless::new(UVec2::new(4, 2), |_| ());
    headless.camera(bevy::core_pipeline::tonemapping::DebandDither::Disabled);
    headless.world().spawn(DirectionalLight { illuminance: 2000.0, ..default() });
    let base = StandardMaterial { base_color: srgba(0xffc0_8030), ..default() };
    let states = states("AlphaBlendEnable = 1; SrcBlend = DestColor; DestBlend = SrcColor");
    headless.quad([0.0, 0.0, 2.0, 2.0], 0.0, u32::MAX, base.clone());
    headless.quad(
        [2.0, 0.0, 2.0, 2.0],
        0.0,
        u32::MAX,
        ExtendedMaterial { base, extension: D3d9Extension::new(states.clone()) },
    );
    let picture = headless.picture();
    let lit = picture.at(1, 0);
    assert!(lit[0] > 0.3 && lit[0] > lit[2], "{lit:?}");
    picture.assert(
        2,
        0,
        reference::blend(&states, Format::A8R8G8B8, lit, rgba(BACKGROUND)),
        "2x modulate",
    );
}
