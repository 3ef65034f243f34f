//! Each bit that the caps claim is tied to a draw that works.

use d3d9_blend::plan::Caps;
use d3d9_blend::reference::{self, Blender};
use d3d9_blend::{Device, Planner, Policy, States, d3d9::*};

use crate::common::blending;
use crate::fixture::*;

const SOURCE: u32 = 0x50e0_8030;
const SECOND: u32 = 0xb040_a0f0;
const TEXEL: u32 = 0xa070_30d0;

fn caps() -> Caps {
    Planner::default().caps()
}

fn bits(caps: u32) -> impl Iterator<Item = u32> {
    (0..32).filter(move |bit| caps >> bit & 1 == 1)
}

/// Bit n stands for factor n + 1, except that one bit covers `BLENDFACTOR` and its inverse.
fn factors(caps: u32) -> impl Iterator<Item = u32> {
    bits(caps).flat_map(|bit| bit + 1 + u32::from(bit > 13)..=bit + 1 + u32::from(bit >= 13))
}

#[track_caller]
fn assert_blends(device: &mut Device, formats: &[Format], effect: &str) {
    let targets = Vec::from_iter(formats.iter().map(|&format| bind_target(device, format)));
    (0..).zip(&targets).for_each(|(index, it)| device.set_render_target(index, Some(it)).unwrap());
    let states = blending(&format!("BlendFactor = 0x3070b0e0; {effect}"));
    set_render_states(device, &states);
    let outputs = [SOURCE, SECOND, TEXEL, SOURCE].map(rgba);
    device.set_constant_shader(&outputs).unwrap();
    fill(device, WHOLE, 0);
    for (index, target) in targets.iter().enumerate() {
        let mut blender = Blender::new(target.format());
        (blender.target, blender.second_source) = (index as u32, rgba(SECOND));
        let wanted = blender.blend(&states, outputs[index], rgba(BACKGROUND));
        assert_near(pixel(device, target, 3, 3), wanted, 2, (effect, target.format()));
    }
    device.reset().unwrap();
}

/// Draws through the stages that are set, with a texture on each.
#[track_caller]
fn assert_shades(device: &mut Device, what: impl std::fmt::Debug) {
    let (target, texture) = (bind_target(device, Format::A8R8G8B8), solid(device, TEXEL));
    (0..caps().max_simultaneous_textures)
        .for_each(|stage| device.set_texture(stage, Some(&texture)).unwrap());
    device.draw(triangles(&quad(WHOLE, 0.5, SOURCE, SECOND))).unwrap();
    let color =
        reference::cascade(device.states(), rgba(SOURCE), rgba(SECOND), |_, _| Some(rgba(TEXEL)));
    let wanted = reference::fog(device.states(), color, rgba(SECOND)[3]);
    assert_near(pixel(device, &target, 3, 3), wanted, 1, what);
    device.reset().unwrap();
}

#[test]
fn each_claimed_factor_blends() {
    let sources =
        factors(caps().src_blend_caps).map(|it| format!("SrcBlend = {it}; DestBlend = 6"));
    let destinations =
        factors(caps().dest_blend_caps).map(|it| format!("SrcBlend = 5; DestBlend = {it}"));
    let effects = Vec::from_iter(sources.chain(destinations));
    assert_eq!(effects.len(), 17 + 15);
    for mut device in [FULL.d3d9(Policy::Standard), BASELINE.d3d9(Policy::Standard)] {
        effects.iter().for_each(|effect| assert_blends(&mut device, &[Format::A8R8G8B8], effect));
    }
}

#[test]
fn each_format_that_is_said_to_blend_does() {
    let mut device = FULL.d3d9(Policy::Standard);
    let formats = Vec::from_iter(Format::ALL.iter().filter(|format| device.can_blend(**format)));
    assert_eq!(formats.len(), 21);
    // That one keeps nothing to look at.
    for &format in formats.into_iter().filter(|format| **format != Format::Null) {
        assert_blends(&mut device, &[format], "SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha");
    }
}

#[test]
fn each_claimed_comparison_tests_alpha() {
    assert_eq!(bits(caps().alpha_cmp_caps).count(), 8);
    for compare in bits(caps().alpha_cmp_caps).map(|bit| bit + 1) {
        let (mut device, target) = device_with_target(Policy::Standard);
        let states: States =
            format!("AlphaTestEnable = 1; AlphaRef = 128; AlphaFunc = {compare}").parse().unwrap();
        set_render_states(&mut device, &states);
        for (x, color) in (0..).zip([0x7fff_0000, 0x80ff_0000, 0x81ff_0000]) {
            fill(&mut device, Rect::at(x, 0, 1, 1), color);
            let drawn = reference::alpha_test(&states, Format::A8R8G8B8, rgba(color)[3]);
            assert_eq!(
                color_at(&mut device, &target, x, 0),
                if drawn { color } else { BACKGROUND }
            );
        }
    }
}

#[test]
fn each_claimed_texture_operation_shades() {
    assert_eq!(bits(caps().texture_op_caps).count(), 26);
    let mut device = FULL.d3d9(Policy::Standard);
    for op in bits(caps().texture_op_caps).map(|bit| bit + 1) {
        device.set_texture_stage_state(0, D3DTSS_COLOROP, op).unwrap();
        device.set_texture_stage_state(0, D3DTSS_BUMPENVLSCALE, 0.75).unwrap();
        device.set_texture_stage_state(1, D3DTSS_COLOROP, TextureOp::Modulate).unwrap();
        assert_shades(&mut device, op);
    }
}

#[test]
fn each_claimed_stage_and_target_is_used() {
    let mut device = FULL.d3d9(Policy::Standard);
    for stage in 0..caps().max_texture_blend_stages {
        let op = [TextureOp::AddSmooth, TextureOp::Modulate][stage as usize % 2];
        device.set_texture_stage_state(stage, D3DTSS_COLOROP, op).unwrap();
    }
    assert_shades(&mut device, "every stage");
    let formats = vec![Format::A8R8G8B8; caps().num_simultaneous_rts as usize];
    assert_blends(&mut device, &formats, "DestBlend = SrcColor");
}

/// Whether a clockwise and a counter-clockwise triangle are drawn.
fn windings_drawn(cull: Cull) -> [bool; 2] {
    [false, true].map(|reversed| {
        let (mut device, target) = device_with_target(Policy::Standard);
        device.set_render_state(D3DRS_CULLMODE, cull);
        let mut vertices = quad(WHOLE, 0.5, SOURCE, 0);
        if reversed {
            vertices.reverse();
        }
        device.draw(triangles(&vertices)).unwrap();
        color_at(&mut device, &target, 3, 3) == SOURCE
    })
}

fn assert_masks_depth() {
    let (mut device, target) = device_with_target(Policy::Standard);
    let depth = device.create_depth_surface(SIZE, SIZE, DepthFormat::D16, 1).unwrap();
    device.set_depth_surface(Some(&depth)).unwrap();
    device.clear(D3DCLEAR_ZBUFFER, 0, 1.0, 0).unwrap();
    device.set_render_state(D3DRS_ZENABLE, true);
    for (write, z, color) in [(false, 0.1, SOURCE), (true, 0.5, SECOND), (true, 0.9, TEXEL)] {
        device.set_render_state(D3DRS_ZWRITEENABLE, write);
        device.draw(triangles(&quad(WHOLE, z, color, 0))).unwrap();
    }
    assert_eq!(color_at(&mut device, &target, 3, 3), SECOND);
}

#[test]
fn each_claimed_primitive_ability_works() {
    use Format::{A8R8G8B8, A16B16G16R16F};
    let blends = |formats: &[Format], effect: &str| {
        assert_blends(&mut FULL.d3d9(Policy::Standard), formats, effect)
    };
    let shades = |fog: bool, states: &[(u32, u32, u32)]| {
        let mut device = FULL.d3d9(Policy::Standard);
        device.set_render_state(D3DRS_FOGENABLE, fog);
        for &(stage, state, value) in states {
            device.set_texture_stage_state(stage, state, value).unwrap();
        }
        assert_shades(&mut device, states);
    };
    assert_ne!(caps().primitive_misc_caps & D3DPMISCCAPS_SEPARATEALPHABLEND, 0);
    for bit in bits(caps().primitive_misc_caps) {
        match 1 << bit {
            D3DPMISCCAPS_MASKZ => assert_masks_depth(),
            D3DPMISCCAPS_CULLNONE => assert_eq!(windings_drawn(Cull::None), [true, true]),
            D3DPMISCCAPS_CULLCW => assert_eq!(windings_drawn(Cull::Cw), [false, true]),
            D3DPMISCCAPS_CULLCCW => assert_eq!(windings_drawn(Cull::Ccw), [true, false]),
            D3DPMISCCAPS_COLORWRITEENABLE => blends(&[A8R8G8B8], "ColorWriteEnable = GREEN"),
            D3DPMISCCAPS_BLENDOP => (1..=5)
                .for_each(|op| blends(&[A8R8G8B8], &format!("DestBlend = 2; BlendOp = {op}"))),
            D3DPMISCCAPS_INDEPENDENTWRITEMASKS => blends(&[A8R8G8B8; 2], "ColorWriteEnable1 = RED"),
            D3DPMISCCAPS_SEPARATEALPHABLEND => {
                blends(&[A8R8G8B8], "SeparateAlphaBlendEnable = 1; DestBlendAlpha = One")
            }
            D3DPMISCCAPS_MRTINDEPENDENTBITDEPTHS => blends(&[A8R8G8B8, A16B16G16R16F], ""),
            D3DPMISCCAPS_MRTPOSTPIXELSHADERBLENDING => blends(&[A8R8G8B8; 2], "DestBlend = 6"),
            D3DPMISCCAPS_POSTBLENDSRGBCONVERT => {
                blends(&[A8R8G8B8], "SrgbWriteEnable = 1; SrcBlend = 5; DestBlend = 6")
            }
            D3DPMISCCAPS_TSSARGTEMP => shades(
                false,
                &[
                    (0, D3DTSS_RESULTARG, D3DTA_TEMP),
                    (1, D3DTSS_COLOROP, D3DTOP_ADD),
                    (1, D3DTSS_COLORARG1, D3DTA_TEMP),
                ],
            ),
            D3DPMISCCAPS_PERSTAGECONSTANT => shades(
                false,
                &[(0, D3DTSS_CONSTANT, SECOND), (0, D3DTSS_COLORARG1, D3DTA_CONSTANT)],
            ),
            D3DPMISCCAPS_FOGANDSPECULARALPHA => {
                shades(true, &[(0, D3DTSS_ALPHAARG1, D3DTA_SPECULAR)])
            }
            claimed => panic!("no draw shows that {claimed:#x} works"),
        }
    }
}
