//! A frame whose draws are merged and reordered equals the same draws issued one at a time.

use std::cell::RefCell;

use d3d9_blend::{Device, Policy, d3d9::*};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{blending, seeded};
use crate::fixture::*;

/// Few, so that draws share pipelines and there is something to merge.
const STATES: [&str; 10] = [
    "AlphaBlendEnable = false; ZEnable = 1",
    "SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha",
    "SrcBlend = BlendFactor; DestBlend = SrcColor",
    "SrcBlend = BothSrcAlpha",
    "SrcBlend = BothInvSrcAlpha; ZEnable = 1; AlphaTestEnable = 1; AlphaFunc = Greater",
    "SrcBlend = BothSrcAlpha; StencilEnable = 1; StencilPass = Incr",
    "SrcBlend = InvDestColor; StencilEnable = 1; StencilFunc = Equal",
    "SrcBlend = InvDestColor; ScissorTestEnable = 1",
    // These bind the uniforms of the fragment stage too.
    "SrcBlend = SrcAlpha; FogEnable = 1; FogTableMode = Linear",
    "SrcBlend = BothSrcAlpha; FogEnable = 1; FogTableMode = Linear",
];

#[derive(Clone, Debug)]
enum Call {
    Draw(&'static str, Vec<Vertex>),
    /// Two textures, then the two targets, then none.
    Texture(usize),
    Update(usize, u32),
    Target(usize),
    /// Two surfaces, then none.
    Depth(usize),
    Dynamic(u32),
    Scissor(Rect),
    Clear(u32, u32),
}

fn triangle() -> impl Strategy<Value = [Vertex; 3]> {
    let corner = (-9.0f32..9.0, -9.0f32..9.0, 0.0f32..1.0, any::<u32>());
    (0.0f32..32.0, 0.0f32..32.0, prop::array::uniform3(corner)).prop_map(|(x, y, corners)| {
        corners.map(|(dx, dy, z, color)| vertex([x + dx, y + dy, z], color, 0))
    })
}

fn call() -> impl Strategy<Value = Call> {
    let draw = (select(&STATES[..]), prop::collection::vec(triangle(), 1..4));
    prop_oneof![
        24 => draw.prop_map(|(effect, triangles)| Call::Draw(effect, triangles.concat())),
        3 => (0..5usize).prop_map(Call::Texture),
        1 => (0..2usize, any::<u32>()).prop_map(|(texture, texel)| Call::Update(texture, texel)),
        1 => (0..2usize).prop_map(Call::Target),
        1 => (0..3usize).prop_map(Call::Depth),
        2 => any::<u32>().prop_map(Call::Dynamic),
        1 => (0..16u32, 0..16u32).prop_map(|(x, y)| Call::Scissor(Rect::at(x, y, 20, 20))),
        1 => (1..8u32, any::<u32>()).prop_map(|(flags, color)| Call::Clear(flags, color)),
    ]
}

fn play(device: &mut Device, calls: &[Call], one_at_a_time: bool) -> [Vec<[f32; 4]>; 2] {
    device.reset().unwrap();
    let targets = [0, 1].map(|_| device.create_render_target(32, 32, Format::A8R8G8B8, 1).unwrap());
    let depths =
        [0, 1].map(|_| device.create_depth_surface(32, 32, DepthFormat::D24S8, 1).unwrap());
    let textures = [0xc0ff_8040, 0x8040_ffc0].map(|texel| solid(device, texel));
    for (target, depth) in targets.iter().zip(&depths) {
        device.set_render_target(0, Some(target)).unwrap();
        device.set_depth_surface(Some(depth)).unwrap();
        device
            .clear(D3DCLEAR_TARGET | D3DCLEAR_ZBUFFER | D3DCLEAR_STENCIL, BACKGROUND, 1.0, 0)
            .unwrap();
    }
    let mut dynamic = 0x8080_8080_u32;
    for call in calls {
        match *call {
            Call::Draw(effect, ref vertices) => {
                set_render_states(device, &blending(&format!("CullMode = None; {effect}")));
                device.set_render_state(D3DRS_BLENDFACTOR, dynamic);
                device.set_render_state(D3DRS_ALPHAREF, dynamic >> 8 & 0x7f);
                device.set_render_state(D3DRS_STENCILREF, dynamic & 1);
                device.draw(triangles(vertices)).unwrap();
            }
            Call::Texture(index) => {
                device.set_texture(0, textures.iter().chain(&targets).nth(index)).unwrap()
            }
            Call::Update(index, texel) => {
                device.update_texture(&textures[index], 0, &texel.to_le_bytes()).unwrap()
            }
            Call::Target(index) => device.set_render_target(0, Some(&targets[index])).unwrap(),
            Call::Depth(index) => device.set_depth_surface(depths.get(index)).unwrap(),
            Call::Dynamic(value) => dynamic = value,
            Call::Scissor(rect) => device.set_scissor_rect(rect),
            Call::Clear(flags, color) => {
                let flags = if device.depth_surface().is_some() { flags } else { D3DCLEAR_TARGET };
                device.clear(flags, color, 0.7, color & 1).unwrap();
            }
        }
        if one_at_a_time {
            device.wait().unwrap();
        }
    }
    targets.map(|target| pixels(device, &target))
}

#[test]
fn merged_and_reordered_frames_equal_draws_issued_one_at_a_time() {
    let devices = RefCell::new([Policy::Standard; 2].map(|policy| FULL.d3d9(policy)));
    proptest!(seeded(120), |(calls in prop::collection::vec(call(), 10..90))| {
        let [merged, single] = &mut *devices.borrow_mut();
        prop_assert!(play(merged, &calls, false) == play(single, &calls, true));
    });
    let [merged, single] = devices.into_inner().map(|device| device.stats());
    assert!(merged.render_passes < single.render_passes * 2 / 3, "{merged:?} {single:?}");
}

/// llvmpipe is given a long draw in pieces, whose rectangles it fills in another way; but not
/// beside a depth surface. A gradient may round either way, which blending would add up.
#[test]
fn a_long_list_of_rectangles_is_drawn_alike_with_and_without_a_depth_surface() {
    let device = RefCell::new(FULL.d3d9(Policy::Standard));
    let edges =
        || (0..120u8, 1..24u8).prop_map(|(at, side)| [at, at + side].map(|it| f32::from(it) / 2.0));
    let rectangles = prop::collection::vec((edges(), edges(), any::<[u32; 4]>()), 169..520);
    proptest!(seeded(40), |(rectangles in rectangles, is_shaded: bool)| {
        let (effect, steps) = if is_shaded { ("AlphaBlendEnable = 0", 1) } else { (STATES[1], 0) };
        let vertices = Vec::from_iter(rectangles.iter().flat_map(|(xs, ys, colors)| {
            let color = |at| colors[if is_shaded { at } else { 0 }];
            [0, 1, 2, 2, 1, 3].map(|at| vertex([xs[at & 1], ys[at >> 1], 0.5], color(at), 0))
        }));
        let device = &mut *device.borrow_mut();
        let [flat, deep] = [false, true].map(|has_depth| {
            let target = device.create_render_target(64, 64, Format::A8R8G8B8, 1).unwrap();
            let depth = device.create_depth_surface(64, 64, DepthFormat::D16, 1).unwrap();
            device.set_render_target(0, Some(&target)).unwrap();
            device.set_depth_surface(has_depth.then_some(&depth)).unwrap();
            set_render_states(device, &blending(effect));
            device.draw(triangles(&vertices)).unwrap();
            pixels(device, &target)
        });
        for (index, (flat, deep)) in flat.into_iter().zip(deep).enumerate() {
            assert_near(flat, deep, steps, index);
        }
    });
}
