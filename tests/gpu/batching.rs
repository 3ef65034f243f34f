//! How many pipelines, passes and copies the device's draws take.

use d3d9_blend::{Policy, d3d9::*, reference};

use crate::common::blending;
use crate::fixture::*;

#[test]
fn a_thousand_draws_that_alternate_between_two_states_take_two_pipelines_and_one_pass() {
    let (mut device, _target) = blending_device(Policy::Standard, "SrcBlend = SrcAlpha");
    for draw in 0..1000 {
        device.set_render_state(D3DRS_DESTBLEND, [Blend::One, Blend::InvSrcAlpha][draw % 2]);
        fill(&mut device, WHOLE, 0x1080_4020);
    }
    device.wait().unwrap();
    assert_eq!((device.cache_stats().created, device.stats().render_passes), (2, 1));
}

#[test]
fn dynamic_states_make_no_pipeline() {
    let effect = "SrcBlend = BlendFactor; AlphaTestEnable = 1; AlphaFunc = Greater; FogEnable = 1";
    let (mut device, _target) = blending_device(Policy::Standard, effect);
    for value in 1..20 {
        for state in [D3DRS_BLENDFACTOR, D3DRS_ALPHAREF, D3DRS_TEXTUREFACTOR, D3DRS_FOGCOLOR] {
            device.set_render_state(state, value);
        }
        fill(&mut device, WHOLE, 0x8080_4020);
    }
    device.wait().unwrap();
    assert_eq!(device.cache_stats().created, 1);
}

#[test]
fn what_has_no_wgpu_factor_takes_the_shader_under_standard_and_not_under_native() {
    let saturate = "SrcBlend = SrcAlphaSat; SeparateAlphaBlendEnable = true";
    for effect in ["SrcBlend = BothSrcAlpha", "SrcBlend = BothInvSrcAlpha", saturate] {
        for (policy, programmable) in [(Policy::Standard, 1), (Policy::Native, 0)] {
            let (mut device, _target) = blending_device(policy, effect);
            fill(&mut device, WHOLE, 0x8080_4020);
            device.wait().unwrap();
            let stats = device.stats();
            assert_eq!([stats.programmable_draws, stats.destination_copies], [programmable; 2]);
        }
    }
}

#[test]
fn programmable_draws_that_do_not_overlap_share_one_copy_of_only_their_part() {
    let mut device = FULL.d3d9(Policy::Standard);
    let target = device.create_render_target(1024, 1024, Format::A8R8G8B8, 1).unwrap();
    device.set_render_target(0, Some(&target)).unwrap();
    set_render_states(&mut device, &blending("SrcBlend = BothSrcAlpha"));
    for x in 0..8 {
        fill(&mut device, Rect::at(x * 8, 0, 8, 8), 0x8080_4020);
    }
    device.wait().unwrap();
    let stats = device.stats();
    assert_eq!([stats.programmable_draws, stats.destination_copies, stats.draw_calls], [8, 1, 1]);
    assert!(stats.copied_pixels < 1024 * 1024 / 50, "{stats:?}");
}

#[test]
fn twenty_thousand_primitives_on_one_pixel_blend_in_order() {
    let (mut device, target) = blending_device(Policy::Standard, "SrcBlend = BothSrcAlpha");
    let colors =
        Vec::from_iter((0..20_000u32).map(|it| 0x8000_0000 | it.wrapping_mul(0x9e37_79b9) >> 8));
    let corners = [[2.5, 2.5, 0.5], [4.0, 2.5, 0.5], [2.5, 4.0, 0.5]];
    let stack = colors.iter().flat_map(|&color| corners.map(|at| vertex(at, color, 0)));
    device.draw(triangles(&Vec::from_iter(stack))).unwrap();
    let blend =
        |under, &color| reference::blend(device.states(), Format::A8R8G8B8, rgba(color), under);
    let wanted = colors.iter().fold(rgba(BACKGROUND), blend);
    assert_near(pixel(&mut device, &target, 3, 3), wanted, 1, "the stack");
}
