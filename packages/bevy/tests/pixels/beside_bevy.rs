//! `D3d9Material` among Bevy's own meshes.

use bevy::pbr::ExtendedMaterial;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy_d3d9_blend::{D3d9Extension, D3d9Material};

use crate::headless::*;
use crate::{over, with_each_camera};

const ADD: &str = "AlphaBlendEnable = 1; DestBlend = One; ZWriteEnable = 0";
const GLOW: u32 = 0x0060_3010;

fn unlit(color: u32, alpha_mode: AlphaMode) -> StandardMaterial {
    StandardMaterial { base_color: srgba(color), alpha_mode, unlit: true, ..default() }
}

#[test]
fn it_is_sorted_and_depth_tested_with_bevys_meshes_which_look_as_they_did() {
    let mut headless = Headless::new(UVec2::new(16, 8), |_| ());
    // Columns of an opaque mesh in front, an opaque one behind, and a translucent one on each side.
    // Each ends in the middle of a pixel.
    let columns = [
        (9.0, AlphaMode::Opaque),
        (-9.0, AlphaMode::Opaque),
        (-5.0, AlphaMode::Blend),
        (5.0, AlphaMode::Blend),
    ];
    for (column, (z, mode)) in columns.into_iter().enumerate() {
        let color = if z > 0.0 && mode == AlphaMode::Blend { 0xff20_e040 } else { 0x8020_e040 };
        headless.quad([4.0 * column as f32, 0.0, 2.5, 8.0], z, u32::MAX, unlit(color, mode));
    }
    let glow = headless.quad([0.0, 0.0, 16.0, 4.0], 0.0, GLOW, D3d9Material::new(states(ADD)));
    with_each_camera(&mut headless, |headless, camera| {
        let [without, with] = [Visibility::Hidden, Visibility::Visible].map(|visibility| {
            headless.world().entity_mut(glow).insert(visibility);
            headless.picture()
        });
        for x in 0..16 {
            with.assert(x, 6, without.at(x, 6), (camera, "untouched"));
        }
        for (x, is_hidden) in [(0, true), (4, false), (8, false), (12, true), (15, false)] {
            let below = without.at(x, 1);
            with.assert(
                x,
                1,
                if is_hidden { below } else { over(&states(ADD), GLOW, below) },
                camera,
            );
        }
        if !camera.contains("no MSAA") {
            let (front, beside) = (with.at(1, 1), with.at(3, 1));
            with.assert(
                2,
                1,
                std::array::from_fn(|channel| (front[channel] + beside[channel]) / 2.0),
                (camera, "edge"),
            );
        }
    });
}

#[test]
fn a_transmissive_material_keeps_its_background() {
    let mut headless = Headless::new(UVec2::new(8, 8), |_| ());
    headless.camera(());
    headless.quad([0.0, 0.0, 8.0, 8.0], -9.0, u32::MAX, unlit(0xffff_2010, AlphaMode::Opaque));
    let glass =
        StandardMaterial { specular_transmission: 1.0, perceptual_roughness: 0.0, ..default() };
    headless.quad([0.0, 0.0, 8.0, 8.0], -5.0, u32::MAX, glass);
    let before = headless.picture().at(5, 5);
    assert!(before[0] > 2.0 * before[2], "{before:?}");
    headless.quad([0.0, 0.0, 2.0, 2.0], 0.0, GLOW, D3d9Material::new(states(ADD)));
    headless.picture().assert(5, 5, before, "through the glass");
}

#[test]
fn a_cut_out_casts_the_shadow_of_what_passes_the_alpha_test() {
    let mut headless = Headless::new(UVec2::new(64, 32), |_| ());
    headless.camera(());
    // The light comes at 45 degrees, so a caster's shadow falls 16 pixels below it.
    let light = DirectionalLight { shadow_maps_enabled: true, ..default() };
    headless
        .world()
        .spawn((light, Transform::default().looking_to(Vec3::new(0.0, -1.0, -1.0), Vec3::Y)));
    headless.quad([0.0, 0.0, 64.0, 32.0], 0.0, u32::MAX, StandardMaterial::default());
    let image = headless.image(&[0x00ff_ffff, 0xffff_ffff], TextureFormat::Rgba8UnormSrgb);
    let test = "AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 0x80";
    for (x, effect) in [(0.0, test.into()), (16.0, format!("{test}; {ADD}")), (32.0, ADD.into())] {
        headless.quad(
            [x, 0.0, 16.0, 8.0],
            16.0,
            u32::MAX,
            D3d9Material::new(states(&effect)).with_texture(0, image.clone()),
        );
    }
    let base = StandardMaterial { base_color_texture: Some(image), ..default() };
    headless.quad(
        [48.0, 0.0, 16.0, 8.0],
        16.0,
        u32::MAX,
        ExtendedMaterial { base, extension: D3d9Extension::new(states(test)) },
    );
    let picture = headless.picture();
    let is_shaded = |x| picture.at(x, 20)[0] < 0.7 * picture.at(x, 29)[0];
    let halves = [4, 12, 20, 28, 36, 44, 52, 60].map(is_shaded);
    assert_eq!(halves, [false, true, false, true, false, false, false, true]);
}
