//! sRGB and float targets, which wgpu's blender serves through a stand-in. `.ci/run` runs these on
//! OpenGL too.

use d3d9_blend::pass::Stats;
use d3d9_blend::plan::ColorSpace;
use d3d9_blend::wgpu::{self, LoadOp, StoreOp, TextureFormat::*, TextureUsages as Usages};
use d3d9_blend::{DrawError, Overlap, Pipelines, Policy, RenderPass, States, d3d9::*};

use super::canvas::*;
use super::mesh::{OVERLAPPING, Sprite};
use super::stage::{blend_into, footprint};
use crate::common::{assert_says, blending};
use crate::fixture::*;

const OVER: &str = "SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha";
const SRGB: Shape = Shape { format: Rgba8UnormSrgb, ..WHOLE_TEXTURE };
const FLOAT: Shape = Shape { format: Rgba16Float, ..WHOLE_TEXTURE };

fn effects() -> [States; 5] {
    [
        "AlphaBlendEnable = 0",
        OVER,
        "DestBlend = One",
        "BlendOp = RevSubtract; DestBlend = One",
        "SrcBlend = DestColor; DestBlend = SrcColor",
    ]
    .map(blending)
}

fn draw_each(
    pass: &mut RenderPass<'_>,
    pipelines: &mut Pipelines,
    states: &[States],
) -> Result<(), DrawError> {
    for (index, states) in (0..OVERLAPPING.len() as u32).zip(states.iter().cycle()) {
        pass.set_states(pipelines, states)?;
        pass.draw(0..4, index..index + 1);
    }
    Ok(())
}

/// What D3D9 would have stored, once `states` have drawn over the background.
fn picture(
    shape: Shape,
    floats: ColorSpace,
    loads: bool,
    states: &[States],
) -> (Vec<[f32; 4]>, Stats) {
    let mut canvas = shape.canvas();
    let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
    pipelines.set_target_format(0, Format::A8B8G8R8).unwrap();
    let holds_light = shape.format == Rgba16Float && floats == ColorSpace::Linear;
    if holds_light {
        pipelines.set_target_color_space(0, floats).unwrap();
    }
    let is_linear = holds_light || shape.format != shape.format.remove_srgb_suffix();
    let mut load = clear(if is_linear { linear(rgba(BACKGROUND)) } else { rgba(BACKGROUND) });
    if loads {
        canvas.plain_pass(std::mem::replace(&mut load, LoadOp::Load));
    } else if shape.samples > 1 && is_gl() {
        canvas.store = StoreOp::Discard;
    }
    let stats = open_pass(&[&canvas], None, load, &OVERLAPPING, |pass| {
        draw_each(pass, &mut pipelines, states)
    })
    .unwrap();
    let stored = canvas.pixels();
    if shape.samples > 1 && canvas.store == StoreOp::Store {
        canvas.plain_pass(LoadOp::Load);
        assert_same(&canvas.pixels(), &stored, 1, ("the samples", shape));
    }
    (
        stored.into_iter().map(|pixel| if holds_light { gamma(pixel) } else { pixel }).collect(),
        stats,
    )
}

#[test]
fn srgb_and_float_targets_give_the_plain_targets_picture_by_wgpus_blender() {
    let (plain, _) = picture(WHOLE_TEXTURE, ColorSpace::Gamma, false, &effects());
    let targets = [
        (Rgba8UnormSrgb, ColorSpace::Gamma),
        (Bgra8UnormSrgb, ColorSpace::Gamma),
        (Rgba16Float, ColorSpace::Gamma),
        (Rgba16Float, ColorSpace::Linear),
    ];
    for (format, floats) in targets {
        for usage in [Usages::COPY_SRC, Usages::TEXTURE_BINDING] {
            for (samples, loads) in [(1, false), (1, true), (4, false), (4, true)] {
                if is_gl() && samples > 1 {
                    continue;
                }
                let shape = Shape { format, usage, samples, ..WHOLE_TEXTURE };
                let (seen, stats) = picture(shape, floats, loads, &effects());
                assert_same(&seen, &plain, 1, (shape, floats, loads));
                assert!(stats.render_passes <= 2 && stats.destination_copies == 0, "{stats:?}");
            }
        }
    }
}

#[test]
fn a_pass_that_clears_needs_no_usage_and_one_that_loads_is_told_the_cure() {
    let reading = [blending("SrcBlend = SrcAlpha; DestBlend = InvSrcColor2")];
    let formats =
        if is_gl() { &[Rgba8UnormSrgb][..] } else { &[Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float] };
    for &format in formats {
        let shape = Shape { format, usage: Usages::empty(), samples: 4, ..WHOLE_TEXTURE };
        for states in [&effects()[..], &reading].into_iter().take(if is_gl() { 1 } else { 2 }) {
            let (plain, _) = picture(WHOLE_TEXTURE, ColorSpace::Gamma, false, states);
            assert_same(&picture(shape, ColorSpace::Gamma, false, states).0, &plain, 1, shape);
        }
    }
    let canvas = Shape { usage: Usages::empty(), ..SRGB }.canvas();
    let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
    let mut draw = |load| {
        open_pass(&[&canvas], None, load, &OVERLAPPING, |pass| {
            draw_each(pass, &mut pipelines, &effects())
        })
    };
    assert_eq!(draw(clear([0.0; 4])).unwrap().render_passes, 1);
    assert_says(draw(LoadOp::Load).unwrap_err(), &["COPY_SRC", "gamma space", "clear"]);
}

#[test]
fn samples_are_averaged_as_gamma_values_where_d3d9_drew_everything() {
    let [plain, srgb] = [Rgba8Unorm, Rgba8UnormSrgb].map(|format| {
        let mut canvas =
            Shape { format, samples: 4, usage: Usages::empty(), ..WHOLE_TEXTURE }.canvas();
        canvas.store = StoreOp::Discard;
        let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
        let half_a_sprite = |pass: &mut RenderPass<'_>| {
            pass.set_states(&mut pipelines, &States::default())?;
            pass.draw(0..3, 0..1);
            Ok(())
        };
        open_pass(&[&canvas], None, clear([0.0; 4]), &[([0, 0, 16, 11], u32::MAX)], half_a_sprite)
            .unwrap();
        canvas.pixels()
    });
    assert!(plain.iter().any(|pixel| (0.2..0.8).contains(&pixel[0])));
    assert_same(&srgb, &plain, 1, "edges");
}

#[test]
fn the_hosts_draws_keep_their_order_and_depth_and_cost_a_pass_for_each_change() {
    let sprites: Vec<Sprite> =
        (0..12).map(|n| ([n, n % 5, 5, 11], 0x8040_c020 + 0x0013_0517 * n)).collect();
    let depth = BASELINE
        .texture(Depth32Float, 1, Usages::RENDER_ATTACHMENT)
        .create_view(&Default::default());
    // Every sprite has one depth, so under `Less` only the first to reach a pixel is drawn.
    for compare in [wgpu::CompareFunction::Always, wgpu::CompareFunction::Less] {
        let (canvas, test, over) = (SRGB.canvas(), Some(depth_test(compare)), blending(OVER));
        let (own, mut pipelines) = (
            host_pipeline(&[&canvas], test.clone()),
            pipelines(&[&canvas], Policy::Standard, test),
        );
        let stats = open_pass(
            &[&canvas],
            Some(&depth),
            clear(linear(rgba(BACKGROUND))),
            &sprites,
            |pass| {
                for index in 0..12 {
                    match index % 2 {
                        0 => pass.set_pipeline(&own),
                        _ => pass.set_states(&mut pipelines, &over)?,
                    }
                    pass.draw(0..4, index..index + 1);
                }
                Ok(())
            },
        )
        .unwrap();
        let in_linear = blending("AlphaBlendEnable = 0; SrgbWriteEnable = 1");
        let wanted = Vec::from_iter((0..(SIZE * SIZE) as usize).map(|pixel| {
            let draws = [&in_linear, &over].into_iter().cycle().zip(&sprites);
            let covering = draws.filter(|(_, ([x, y, width, height], _))| {
                covers(Rect::at(*x, *y, *width, *height), pixel)
            });
            let count = if compare == wgpu::CompareFunction::Less { 1 } else { 12 };
            covering.take(count).fold(rgba(BACKGROUND), |below, (states, (_, color))| {
                d3d9_blend::reference::blend(states, Format::A8B8G8R8, rgba(*color), below)
            })
        }));
        assert_same(&canvas.pixels(), &wanted, 2, compare);
        assert_eq!(
            (stats.render_passes, stats.stand_in_copies),
            (12, if is_gl() { 12 } else { 1 })
        );
    }
}

#[test]
fn the_policy_still_sends_its_states_to_the_shader() {
    for (policy, effect) in [(Policy::Standard, "SrcBlend = BothSrcAlpha"), (Policy::Shader, OVER)]
    {
        let (canvas, states) = (SRGB.canvas(), blending(effect));
        let mut pipelines = pipelines(&[&canvas], policy, None);
        let stats =
            open_pass(&[&canvas], None, clear(linear(rgba(BACKGROUND))), &OVERLAPPING, |pass| {
                pass.set_states(&mut pipelines, &states)?;
                pass.set_overlap(Overlap::Instances(
                    &OVERLAPPING.map(|sprite| footprint(&sprite)[0]),
                ));
                pass.draw(0..4, 0..5);
                Ok(())
            });
        assert_eq!(stats.unwrap().programmable_draws, 1);
        let mut wanted = vec![rgba(BACKGROUND); 256];
        blend_into(&mut wanted, SIZE, std::iter::repeat(&states).zip(&OVERLAPPING));
        assert_same(&canvas.pixels(), &wanted, 1, policy);
    }
}

#[test]
fn floats_saturate_where_d3d9_changes_them_and_keep_their_bits_elsewhere() {
    for floats in [ColorSpace::Gamma, ColorSpace::Linear] {
        let (canvas, bright) = (FLOAT.canvas(), [2.5, 0.1234, -0.25, 7.0]);
        canvas.plain_pass(clear(bright));
        let before = canvas.pixels();
        let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
        pipelines.set_target_color_space(0, floats).unwrap();
        pipelines.set_target_format(0, Format::X8R8G8B8).unwrap();
        let sprites = [([0, 0, 4, 16], 0x00ff_ff40), ([0, 0, 4, 16], 0x0040_4000)];
        open_pass(&[&canvas], None, LoadOp::Load, &sprites, |pass| {
            for (index, effect) in
                (0..).zip(["DestBlend = One", "DestBlend = One; BlendOp = RevSubtract"])
            {
                pass.set_states(&mut pipelines, &blending(effect))?;
                pass.draw(0..4, index..index + 1);
            }
            Ok(())
        })
        .unwrap();
        for (index, seen) in canvas.pixels().into_iter().enumerate() {
            if index % 16 >= 4 {
                assert_eq!(seen, before[index]);
                continue;
            }
            let [r, g, b, a] = if floats == ColorSpace::Linear { gamma(seen) } else { seen };
            assert_near([r, g, b, 1.0], rgba(0xffbf_bf40), 1, floats);
            assert_eq!(a, 7.0);
        }
    }
    let mut on_bytes = pipelines(&[&SRGB.canvas()], Policy::Standard, None);
    assert_says(on_bytes.set_target_color_space(0, ColorSpace::Linear).unwrap_err(), &["float"]);
}

#[test]
fn every_byte_comes_back_from_a_stand_in() {
    let ramp: Vec<Sprite> =
        (0..256).map(|byte| ([byte % 16, byte / 16, 1, 1], byte * 0x0101_0101)).collect();
    for usage in [Usages::COPY_SRC, Usages::TEXTURE_BINDING] {
        let canvas = Shape { usage, ..SRGB }.canvas();
        let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
        for (load, count) in [(clear([0.0; 4]), 256), (LoadOp::Load, 1), (LoadOp::Load, 1)] {
            let add = |pass: &mut RenderPass<'_>| {
                pass.set_states(&mut pipelines, &blending("DestBlend = One"))?;
                pass.draw(0..4, 0..count);
                Ok(())
            };
            open_pass(&[&canvas], None, load, &ramp, add).unwrap();
        }
        assert_same(
            &canvas.pixels(),
            &Vec::from_iter(ramp.iter().map(|sprite| rgba(sprite.1))),
            0,
            usage,
        );
    }
}

#[test]
fn a_16_bit_format_is_rounded_as_it_is_stored() {
    let (canvas, states) =
        (Shape { format: Rgba8UnormSrgb, ..WHOLE_TEXTURE }.canvas(), States::default());
    let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
    pipelines.set_target_format(0, Format::R5G6B5).unwrap();
    let fill = |pass: &mut RenderPass<'_>| {
        pass.set_states(&mut pipelines, &states)?;
        pass.draw(0..4, 0..1);
        Ok(())
    };
    open_pass(&[&canvas], None, clear([1.0; 4]), &[([0, 0, 16, 16], 0xff10_2030)], fill).unwrap();
    assert_near(canvas.pixels()[0], rgba(0xff10_2031), 0, "2/31, 8/63, 6/31");
}

#[test]
fn an_imported_srgb_texture_is_blended_in_one_pass() {
    let pictures = [Rgba8Unorm, Rgba8UnormSrgb].map(|format| {
        let mut device = BASELINE.d3d9(Policy::Standard);
        let texture = BASELINE.texture(format, 1, Usages::RENDER_ATTACHMENT | Usages::COPY_SRC);
        let target = device.import_texture(&texture, Format::A8B8G8R8).unwrap();
        device.set_render_target(0, Some(&target)).unwrap();
        device.clear(D3DCLEAR_TARGET, BACKGROUND, 1.0, 0).unwrap();
        device.submit().unwrap();
        set_render_states(&mut device, &blending(OVER));
        for ([x, y, width, height], color) in OVERLAPPING {
            fill(&mut device, Rect::at(x, y, width, height), color);
        }
        let picture = pixels(&mut device, &target);
        assert_eq!((device.stats().render_passes, device.stats().programmable_draws), (2, 0));
        picture
    });
    assert_same(&pictures[1], &pictures[0], 1, "imported");
}
