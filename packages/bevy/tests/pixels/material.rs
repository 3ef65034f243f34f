//! `D3d9Material` by itself.

use bevy::camera::Viewport;
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat;
use bevy_d3d9_blend::D3d9Material;
use bevy_d3d9_blend::d3d9_blend::{States, d3d9, d3d9::Format, reference};

use crate::headless::*;
use crate::{over, with_each_camera};

const SOURCE: u32 = 0x60c0_8030;

fn cell(index: usize) -> [f32; 4] {
    [(index % 32 * 2) as f32, (index / 32 * 2) as f32, 2.0, 2.0]
}

fn assert_cell(picture: &Picture, index: usize, wanted: [f32; 4], what: impl std::fmt::Debug) {
    picture.assert(index % 32 * 2, index / 32 * 2, wanted, what);
}

fn blended(effect: &str) -> States {
    states(&format!("AlphaBlendEnable = true; BlendFactor = 0x4080c020; {effect}"))
}

#[test]
fn every_pair_of_factors_blends_as_d3d9_does() {
    let mut headless = Headless::new(UVec2::new(64, 20), |_| ());
    let pairs = (1..=17).flat_map(|source| (1..=17).map(move |destination| (source, destination)));
    let all = Vec::from_iter(pairs.map(|(source, destination)| {
        blended(&format!("SrcBlend = {source}; DestBlend = {destination}"))
    }));
    for (index, states) in all.iter().enumerate() {
        headless.quad(cell(index), 0.0, SOURCE, D3d9Material::new(states.clone()));
    }
    headless.camera(());
    let picture = headless.picture();
    for (index, states) in all.iter().enumerate() {
        assert_cell(&picture, index, over(states, SOURCE, rgba(BACKGROUND)), states);
    }
}

#[test]
fn the_other_output_states_hold_with_each_camera() {
    let mut all = [
        "SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha",
        "DestBlend = One; BlendOp = Subtract",
        "DestBlend = One; BlendOp = RevSubtract",
        "SrcBlend = Zero; BlendOp = Min",
        "SrcBlend = Zero; BlendOp = Max",
        "SrcBlend = SrcAlphaSat; DestBlend = One; SeparateAlphaBlendEnable = 1; SrcBlendAlpha = DestAlpha; DestBlendAlpha = BlendFactor",
        "SrcBlend = BlendFactor; DestBlend = InvBlendFactor; BlendFactor = 0xc02040e0",
        "SrcBlend = BlendFactor; DestBlend = InvBlendFactor; SrgbWriteEnable = 1",
        "DestBlend = One; ColorWriteEnable = Red | Alpha",
        "DestBlend = One; AlphaTestEnable = 1; AlphaFunc = Greater; AlphaRef = 0x60",
        "DestBlend = One; AlphaTestEnable = 1; AlphaFunc = GreaterEqual; AlphaRef = 0x60",
    ]
    .map(blended)
    .to_vec();
    let opaque = [
        "",
        "ZFunc = Less",
        "SrgbWriteEnable = 1",
        "ColorWriteEnable = Green",
        "AlphaTestEnable = 1; AlphaFunc = Less; AlphaRef = 0x60",
        "AlphaTestEnable = 1; AlphaFunc = Equal; AlphaRef = 0x60",
    ];
    all.extend(opaque.map(states));
    let mut headless = Headless::new(UVec2::new(64, 4), |_| ());
    for (index, states) in all.iter().enumerate() {
        headless.quad(cell(index), 0.0, SOURCE, D3d9Material::new(states.clone()));
    }
    let without_alpha = blended("SrcBlend = InvDestAlpha; DestBlend = DestAlpha");
    headless.quad(
        cell(32),
        0.0,
        SOURCE,
        D3d9Material::new(without_alpha).with_format(Format::X8R8G8B8),
    );
    headless.quad(cell(33), 0.0, SOURCE, D3d9Material::new(states("CullMode = CW")));
    with_each_camera(&mut headless, |headless, camera| {
        let picture = headless.picture();
        for (index, states) in all.iter().enumerate() {
            assert_cell(&picture, index, over(states, SOURCE, rgba(BACKGROUND)), (camera, states));
        }
        assert_cell(&picture, 32, rgba(BACKGROUND), (camera, "no destination alpha"));
        assert_cell(&picture, 33, rgba(BACKGROUND), (camera, "culled"));
    });
}

#[test]
fn four_textures_go_through_the_stages_however_they_were_loaded() {
    use d3d9::*;
    let texels = [
        [0x8040_20c0, 0xc0e0_a010],
        [0xff10_2030, 0x4060_7080],
        [0x2090_3050; 2],
        [0x7000_40f0; 2],
    ];
    let mut states = states("TextureFactor = 0x40a0c0e0");
    let stages = [
        D3DTOP_MODULATE,
        D3DTOP_MODULATE2X,
        D3DTOP_ADDSIGNED,
        D3DTOP_BLENDFACTORALPHA,
        D3DTOP_BLENDTEXTUREALPHA,
    ];
    for (stage, op) in (0..).zip(stages) {
        states.set_texture_stage_state(stage, D3DTSS_COLOROP, op).unwrap();
    }
    states.set_texture_stage_state(3, D3DTSS_COLORARG1, D3DTA_TFACTOR | D3DTA_COMPLEMENT).unwrap();
    states.set_sampler_state(0, D3DSAMP_MAGFILTER, D3DTEXF_LINEAR).unwrap();
    let mut headless = Headless::new(UVec2::new(8, 2), |_| ());
    for (x, format) in [(0.0, TextureFormat::Rgba8Unorm), (4.0, TextureFormat::Rgba8UnormSrgb)] {
        let images = texels.map(|texels| headless.image(&texels, format));
        let material = [0, 1, 2, 4]
            .into_iter()
            .zip(images)
            .fold(D3d9Material::new(states.clone()), |material, (stage, image)| {
                material.with_texture(stage, image)
            });
        headless.quad([x, 0.0, 3.0, 2.0], 0.0, 0xe0f0_d0b0, material);
    }
    headless.camera(());
    // The middle pixel lies between stage 0's two texels, and the second UV set on stage 1's second.
    let between = std::array::from_fn(|channel| {
        (rgba(texels[0][0])[channel] + rgba(texels[0][1])[channel]) / 2.0
    });
    let sampled = [
        Some(between),
        Some(rgba(texels[1][1])),
        Some(rgba(texels[2][0])),
        None,
        Some(rgba(texels[3][0])),
    ];
    let wanted = reference::cascade(&states, rgba(0xe0f0_d0b0), [0.0; 4], |stage, _| {
        *sampled.get(stage as usize)?
    });
    let picture = headless.picture();
    picture.assert(1, 0, wanted, "plain");
    picture.assert(5, 0, wanted, "sRGB");
}

#[test]
fn edits_to_a_material_and_its_image_show_on_both_halves_of_a_split_screen() {
    let mut headless = Headless::new(UVec2::new(8, 4), |_| ());
    for half in 0..2 {
        let viewport = Viewport {
            physical_position: UVec2::new(4 * half, 0),
            physical_size: UVec2::splat(4),
            ..default()
        };
        headless.camera(Camera { order: half as isize, viewport: Some(viewport), ..default() });
    }
    let image = headless.image(&[SOURCE], TextureFormat::Rgba8UnormSrgb);
    let quad = headless.quad(
        [0.0, 0.0, 2.0, 4.0],
        0.0,
        u32::MAX,
        D3d9Material::new(states("")).with_texture(0, image.clone()),
    );
    let handle = headless.world().get::<MeshMaterial3d<D3d9Material>>(quad).unwrap().0.clone();
    let edits = [
        (blended("DestBlend = One"), SOURCE),
        (blended("SrcBlend = BlendFactor"), SOURCE),
        (blended("SrcBlend = BlendFactor; BlendFactor = 0xffff2080"), 0x8010_f070),
        (states(""), 0x8010_f070),
    ];
    for (states, texel) in edits {
        let world = headless.world();
        world.resource_mut::<Assets<D3d9Material>>().get_mut(&handle).unwrap().states =
            states.clone();
        world.resource_mut::<Assets<Image>>().get_mut(&image).unwrap().data =
            Some(texel.rotate_left(8).to_be_bytes().into());
        let picture = headless.picture();
        for left in [0, 4] {
            picture.assert(left, 1, over(&states, texel, rgba(BACKGROUND)), &states);
            picture.assert(left + 3, 1, rgba(BACKGROUND), "beside it");
        }
    }
}
