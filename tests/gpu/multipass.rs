//! Multipass texture blending on the device.

use d3d9_blend::device::Texture;
use d3d9_blend::{Device, Pass, Policy, d3d9::*, reference};

use crate::common::blending;
use crate::fixture::*;

const DIFFUSE: u32 = 0xffe0_c0ff;
const BASE: u32 = 0xff90_b050;
const LAYER: u32 = 0x60a0_4878;

type Preset = fn(Texture) -> Pass<Texture>;

/// Each with its blend factors, and the stage operation that does the same in one pass.
const PRESETS: [(Preset, Blend, Blend, TextureOp); 5] = [
    (Pass::light_map, Blend::DestColor, Blend::Zero, TextureOp::Modulate),
    (Pass::light_map_2x, Blend::DestColor, Blend::SrcColor, TextureOp::Modulate2x),
    (Pass::detail, Blend::DestColor, Blend::SrcColor, TextureOp::Modulate2x),
    (Pass::glow, Blend::One, Blend::One, TextureOp::Add),
    (Pass::decal, Blend::SrcAlpha, Blend::InvSrcAlpha, TextureOp::BlendTextureAlpha),
];

fn wall() -> [Vertex; 6] {
    quad(WHOLE, 0.5, DIFFUSE, 0)
}

fn bind_depth(device: &mut Device) {
    let depth = device.create_depth_surface(SIZE, SIZE, DepthFormat::D24S8, 1).unwrap();
    device.set_depth_surface(Some(&depth)).unwrap();
    device.clear(D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, 0, 1.0, 0).unwrap();
    device.set_render_state(D3DRS_ZENABLE, true);
    device.set_render_state(D3DRS_ZFUNC, Compare::Less);
}

#[test]
fn n_passes_record_n_render_passes_when_native_and_at_least_n_otherwise() {
    for (&policy, count) in Policy::ALL.iter().flat_map(|it| [1, 2, 5].map(|count| (it, count))) {
        let (mut device, _target) = device_with_target(policy);
        let passes = vec![Pass::glow(solid(&mut device, LAYER)); count];
        device.wait().unwrap();
        let before = device.stats().render_passes;
        device.draw_multipass(triangles(&wall()), &passes).unwrap();
        device.wait().unwrap();
        let recorded = (device.stats().render_passes - before) as usize;
        assert!(recorded == count || policy == Policy::Shader && recorded > count, "{recorded}");
    }
}

#[test]
fn each_preset_equals_the_reference_and_its_single_pass_stages() {
    for (&policy, (preset, source, destination, op)) in
        Policy::ALL.iter().flat_map(|it| PRESETS.map(|preset| (it, preset)))
    {
        let (mut device, target) = device_with_target(policy);
        let [base, layer] = [BASE, LAYER].map(|texel| solid(&mut device, texel));
        let passes = [Pass::base(base.clone()), preset(layer.clone())];
        device.draw_multipass(triangles(&wall()), &passes).unwrap();
        let in_passes = pixel(&mut device, &target, 5, 5);

        let under =
            reference::cascade(device.states(), rgba(DIFFUSE), [0.0; 4], |_, _| Some(rgba(BASE)));
        let states = blending(&format!(
            "SrcBlend = {source}; DestBlend = {destination}; ColorWriteEnable = 7"
        ));
        assert_near(
            in_passes,
            reference::blend(&states, Format::A8R8G8B8, rgba(LAYER), under),
            2,
            op,
        );

        device.set_texture(0, Some(&base)).unwrap();
        device.set_texture(1, Some(&layer)).unwrap();
        device.set_texture_stage_state(1, D3DTSS_COLOROP, op).unwrap();
        device.draw(triangles(&wall())).unwrap();
        assert_near(in_passes, pixel(&mut device, &target, 5, 5), 2, op);
    }
}

#[test]
fn plain_calls_give_the_same_pixels() {
    let (mut device, in_passes) = device_with_target(Policy::Standard);
    let [base, layer] = [BASE, LAYER].map(|texel| solid(&mut device, texel));
    let passes =
        [Pass::base(base.clone()), Pass::new(layer.clone(), Blend::BothSrcAlpha, Blend::Zero)];
    device.draw_multipass(triangles(&wall()), &passes).unwrap();

    let by_hand = bind_target(&mut device, Format::A8R8G8B8);
    device.set_texture(0, Some(&base)).unwrap();
    device.draw(triangles(&wall())).unwrap();
    device.set_texture(0, Some(&layer)).unwrap();
    device.set_texture_stage_state(0, D3DTSS_COLOROP, TextureOp::SelectArg1).unwrap();
    set_render_states(&mut device, &blending("SrcBlend = BothSrcAlpha"));
    device.draw(triangles(&wall())).unwrap();
    assert_eq!(pixels(&mut device, &in_passes), pixels(&mut device, &by_hand));
}

#[test]
fn later_passes_get_through_the_depth_test_only_where_the_first_is_seen() {
    for &policy in Policy::ALL {
        let (mut device, target) = device_with_target(policy);
        bind_depth(&mut device);
        device.draw(triangles(&quad(Rect::at(0, 0, 4, 4), 0.1, 0xff11_2233, 0))).unwrap();
        let walls = [quad(WHOLE, 0.8, u32::MAX, 0), quad(WHOLE, 0.5, u32::MAX, 0)].concat();
        let [base, glow] = [0xff40_4040, 0xff10_2030].map(|texel| solid(&mut device, texel));
        device.draw_multipass(triangles(&walls), &[Pass::base(base), Pass::glow(glow)]).unwrap();
        assert_eq!(color_at(&mut device, &target, 1, 1), 0xff11_2233);
        assert_eq!(color_at(&mut device, &target, 9, 9), 0xff50_6070);
    }
}

#[test]
fn the_callers_state_is_left_as_it_was() {
    let (mut device, _target) = device_with_target(Policy::Standard);
    bind_depth(&mut device);
    let [own, layer] = [BASE, LAYER].map(|texel| solid(&mut device, texel));
    device.set_texture(0, Some(&own)).unwrap();
    let before = device.states().clone();
    device
        .draw_multipass(triangles(&wall()), &[Pass::base(layer.clone()), Pass::decal(layer)])
        .unwrap();
    assert_eq!(*device.states(), before);
    assert_eq!(device.texture(0).unwrap().raw(), own.raw());
}

#[test]
fn later_passes_test_for_equal_depth_if_the_first_wrote_it() {
    for &policy in Policy::ALL {
        let (mut device, target) = device_with_target(policy);
        bind_depth(&mut device);
        device.set_render_state(D3DRS_ZWRITEENABLE, false);
        let [base, glow] = [0xff40_4040, 0xff10_2030].map(|texel| solid(&mut device, texel));
        let passes =
            [Pass::base(base).with_render_state(D3DRS_ZWRITEENABLE, true), Pass::glow(glow)];
        device.draw_multipass(triangles(&quad(WHOLE, 0.5, u32::MAX, 0)), &passes).unwrap();
        assert_eq!(color_at(&mut device, &target, 9, 9), 0xff50_6070);
    }
}
