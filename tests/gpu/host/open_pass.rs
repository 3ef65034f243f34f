//! Many draws in one open pass.

use std::iter::repeat;

use d3d9_blend::order::Footprint;
use d3d9_blend::pass::{DrawError, RenderPass};
use d3d9_blend::wgpu::{self, BufferUsages, TextureFormat, TextureUsages};
use d3d9_blend::{Draw, Overlap, Pass, Pipelines, Policy, States};
use proptest::prelude::*;

use super::mesh::{APART, OVERLAPPING, Sprite};
use super::stage::*;
use crate::common::{assert_says, blending, seeded};
use crate::fixture::*;

const OVER: &str = "SrcBlend = SrcAlpha; DestBlend = InvSrcAlpha";
const PAIRED: &str = "SrcBlend = BothSrcAlpha";
/// With no dual-source blending, this has no native equation.
const READING: &str = "SrcBlend = SrcAlpha; DestBlend = InvSrcColor2";

fn scattered(count: u32) -> Vec<Sprite> {
    let hash = |it: u32| {
        (it.wrapping_mul(0x9e37_79b9) ^ it.wrapping_mul(0x9e37_79b9) >> 15)
            .wrapping_mul(0x85eb_ca6b)
    };
    let place = |it| (hash(it) >> 8) % (512 - 24);
    (1..=count).map(|it| ([place(3 * it), place(3 * it + 1), 24, 24], hash(3 * it + 2))).collect()
}

fn draw_each<'a>(
    pass: &mut RenderPass<'_>,
    pipelines: &mut Pipelines,
    draws: impl IntoIterator<Item = (&'a States, &'a Sprite)>,
    with_footprints: bool,
) -> Result<(), DrawError> {
    for (index, (states, sprite)) in (0..).zip(draws) {
        pass.set_states(pipelines, states)?;
        if with_footprints {
            pass.set_overlap(Overlap::Instances(&footprint(sprite)));
        }
        pass.draw(0..4, index..index + 1);
    }
    Ok(())
}

#[test]
fn any_number_of_native_draws_is_one_pass() {
    let (mut stage, sprites) = (Stage::new(&BASELINE, 512), scattered(600));
    let tested = "SrcBlend = BlendFactor; BlendFactor = 0x80c04020; AlphaTestEnable = 1; AlphaFunc = Less; AlphaRef = 99";
    let (states, mut pipelines) =
        ([OVER, "DestBlend = One", tested].map(blending), stage.pipelines(Policy::Standard));
    let draws = || states.iter().cycle().zip(&sprites);
    let stats =
        stage.pass(&sprites, |pass| draw_each(pass, &mut pipelines, draws(), false)).unwrap();
    assert_eq!((stats.render_passes, stats.destination_copies, stats.draws), (1, 0, 600));
    stage.assert_drew(draws());
}

#[test]
fn programmable_draws_with_footprints_share_layers() {
    let (mut stage, sprites, states) =
        (Stage::new(&BASELINE, 512), scattered(600), blending(PAIRED));
    let (mut pipelines, draws) = (stage.pipelines(Policy::Standard), repeat(&states).zip(&sprites));
    let stats =
        stage.pass(&sprites, |pass| draw_each(pass, &mut pipelines, draws.clone(), true)).unwrap();
    assert_eq!((stats.programmable_draws, stats.rerouted_draws), (600, 0));
    assert!((3..=20).contains(&stats.render_passes), "{stats:?}");
    stage.assert_drew(draws);
}

#[test]
fn neighbouring_draws_of_a_list_share_a_call_unless_one_has_an_index_to_spare() {
    let (sprite, states) = (([0, 0, 8, 8], 0x80ff_2010), blending(PAIRED));
    let halves = [[[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]], [[0.0, 8.0], [8.0, 0.0], [8.0, 8.0]]];
    for (indices, calls) in [(&[0u32, 1, 2, 2, 1, 3][..], 1), (&[0, 1, 2, 0, 2, 1, 3], 2)] {
        let (mut stage, list) = (Stage::new(&BASELINE, SIZE), Default::default());
        let mut pipelines =
            stage.pipelines_of(FRAGMENT, &descriptor().with_primitive(list), Policy::Standard);
        let (buffer, end) = (BASELINE.buffer(indices, BufferUsages::INDEX), indices.len() as u32);
        let stats = stage.pass(&[sprite], |pass| {
            pass.set_index_buffer(buffer.slice(..), wgpu::IndexFormat::Uint32);
            pass.set_states(&mut pipelines, &states)?;
            for (range, half) in [0..end - 3, end - 3..end].into_iter().zip(halves) {
                pass.set_overlap(Overlap::Instances(&[Footprint::triangle(half)]));
                pass.draw_indexed(range, 0, 0..1);
            }
            Ok(())
        });
        assert_eq!(stats.unwrap().draw_calls, calls);
        stage.assert_drew([(&states, &sprite)]);
    }
}

#[test]
fn unknown_overlap_takes_the_native_equation_unless_the_policy_is_the_shader() {
    for (policy, effect, wanted) in [
        (Policy::Standard, PAIRED, (1, 5)),
        (Policy::Shader, PAIRED, (11, 0)),
        (Policy::Standard, READING, (11, 0)),
    ] {
        let (mut stage, states) = (Stage::new(&BASELINE, SIZE), blending(effect));
        let (mut pipelines, draws) = (stage.pipelines(policy), repeat(&states).zip(&OVERLAPPING));
        let stats = stage
            .pass(&OVERLAPPING, |pass| draw_each(pass, &mut pipelines, draws.clone(), false))
            .unwrap();
        assert_eq!((stats.render_passes, stats.rerouted_draws), wanted, "{policy} {effect}");
        stage.assert_drew(draws);
    }
}

#[test]
fn an_indirect_draw_is_rerouted_or_has_to_be_disjoint() {
    let draw = |policy, overlap| {
        let (mut stage, states) = (Stage::new(&BASELINE, SIZE), blending(PAIRED));
        let (mut pipelines, arguments) =
            (stage.pipelines(policy), BASELINE.buffer(&[4u32, 2, 0, 0], BufferUsages::INDIRECT));
        let stats = stage.pass(&APART, |pass| {
            pass.set_states(&mut pipelines, &states)?;
            pass.set_overlap(overlap);
            pass.draw_indirect(&arguments, 0);
            Ok(())
        })?;
        stage.assert_drew(repeat(&states).zip(&APART));
        Ok::<_, DrawError>((stats.rerouted_draws, stats.destination_copies))
    };
    assert_eq!(draw(Policy::Standard, Overlap::Unknown), Ok((1, 0)));
    assert_eq!(draw(Policy::Shader, Overlap::Disjoint), Ok((0, 1)));
    assert_says(draw(Policy::Shader, Overlap::Unknown).unwrap_err(), &["indirect", "Disjoint"]);
}

#[test]
fn any_mix_of_calls_draws_as_if_in_order() {
    let effects = [
        OVER,
        PAIRED,
        READING,
        "SrcBlend = InvBlendFactor; BlendFactor = 0x20406080",
        "AlphaBlendEnable = 0",
    ];
    let states = effects.map(blending);
    let sprite = ((0..10u32, 0..10u32, 1..7u32, 1..7u32).prop_map(<[u32; 4]>::from), any::<u32>());
    let call = (sprite, 0..effects.len(), 0..8u8, 1..=SIZE);
    let pipelines =
        std::cell::RefCell::new(Stage::new(&BASELINE, SIZE).pipelines(Policy::Standard));
    proptest!(seeded(60), |(calls in prop::collection::vec(call, 1..24))| {
        let (mut stage, pipelines) = (Stage::new(&BASELINE, SIZE), &mut *pipelines.borrow_mut());
        let own = pipelines.get(&states[4]).unwrap().raw().clone();
        let sprites = Vec::from_iter(calls.iter().map(|call| call.0));
        let (buffers, mut drawn, mut right) = (Vec::from_iter(sprites.chunks(1).map(|it| stage.instances(it))), Vec::new(), SIZE);
        stage.pass(&sprites, |pass| {
            pass.push_debug_group("all");
            for ((sprite @ ([x, y, width, height], color), effect, how, edge), buffer) in calls.iter().zip(&buffers) {
                if how % 4 == 1 {
                    right = *edge;
                    pass.insert_debug_marker("scissor");
                    pass.set_scissor_rect(0, 0, right, SIZE);
                }
                match effect {
                    4 => pass.set_pipeline(&own),
                    _ => pass.set_states(pipelines, &states[*effect])?,
                }
                if *how < 6 {
                    pass.set_overlap(Overlap::Instances(&footprint(sprite)));
                }
                pass.set_vertex_buffer(0, buffer.slice(..));
                pass.draw(0..4, 0..1);
                drawn.push((&states[*effect], ([*x, *y, right.saturating_sub(*x).min(*width), *height], *color)));
            }
            pass.pop_debug_group();
            Ok(())
        }).unwrap();
        stage.assert_drew(drawn.iter().map(|(states, sprite)| (*states, sprite)));
    });
}

#[test]
fn immediates_come_back_after_each_split() {
    static GPU: std::sync::LazyLock<Gpu> = std::sync::LazyLock::new(|| {
        let required_limits = wgpu::Limits { max_immediate_size: 16, ..Default::default() };
        Gpu::open(&wgpu::DeviceDescriptor {
            required_features: wgpu::Features::IMMEDIATES,
            required_limits,
            ..Default::default()
        })
    });
    let (mut stage, states) = (Stage::new(&GPU, SIZE), blending(PAIRED));
    let fragment =
        "var<immediate> tint: vec4f; @fragment fn main() -> @location(0) vec4f { return tint; }";
    let layout = wgpu::PipelineLayoutDescriptor { immediate_size: 16, ..Default::default() };
    let mut pipelines =
        stage.pipelines_of(fragment, &descriptor().with_layout(&layout), Policy::Standard);
    let calls = |pass: &mut RenderPass<'_>| {
        pass.set_states(&mut pipelines, &states)?;
        for (index, sprite) in (0..).zip(&OVERLAPPING) {
            pass.set_immediates(0, bytemuck::bytes_of(&rgba(sprite.1)));
            pass.set_overlap(Overlap::Instances(&footprint(sprite)));
            pass.draw(0..4, index..index + 1);
        }
        Ok(())
    };
    assert!(stage.pass(&OVERLAPPING, calls).unwrap().render_passes > 3);
    stage.assert_drew(repeat(&states).zip(&OVERLAPPING));
}

#[test]
fn a_query_counts_within_one_pass_and_cannot_span_two() {
    let (mut stage, states) = (Stage::new(&BASELINE, SIZE), blending(PAIRED));
    let ty = wgpu::QueryType::Occlusion;
    stage.queries = Some(BASELINE.device.create_query_set(&wgpu::QuerySetDescriptor {
        label: None,
        ty,
        count: 1,
    }));
    let mut pipelines = stage.pipelines(Policy::Standard);
    let mut query = |stage: &mut Stage, sprites: &[Sprite]| {
        stage.pass(sprites, |pass| {
            pass.begin_occlusion_query(0);
            draw_each(pass, &mut pipelines, repeat(&states).zip(sprites), true)?;
            pass.end_occlusion_query();
            Ok(())
        })
    };
    query(&mut stage, &APART).unwrap();
    assert_says(query(&mut stage, &OVERLAPPING).unwrap_err(), &["query", "BOTHSRCALPHA"]);
    stage.assert_drew(repeat(&states).zip(&APART));
}

#[test]
fn a_transient_attachment_is_refused_only_where_the_pass_is_split() {
    let (mut stage, format) = (Stage::new(&BASELINE, SIZE), TextureFormat::Depth32Float);
    let usage = TextureUsages::RENDER_ATTACHMENT
        | TextureUsages::from_name("TRANSIENT_ATTACHMENT")
            .or(TextureUsages::from_name("TRANSIENT"))
            .unwrap();
    stage.depth = Some(BASELINE.texture(format, 1, usage).create_view(&Default::default()));
    let mut pipelines = stage.pipelines_of(
        FRAGMENT,
        &descriptor().with_depth_stencil(depth_test(wgpu::CompareFunction::Always)),
        Policy::Standard,
    );
    let [over, paired] = [OVER, PAIRED].map(blending);
    let mut open = |states| {
        stage.pass(&APART, |pass| draw_each(pass, &mut pipelines, repeat(states).zip(&APART), true))
    };
    open(&over).unwrap();
    let refused = open(&paired).unwrap_err();
    let (draw, passes) = (Draw::vertices(0..4), [Pass::base(()), Pass::glow(())]);
    let others = stage.encode(|recorder, encoder, pass| {
        [
            recorder.draw(encoder, pass, &mut pipelines, &paired, &draw, |_| ()),
            recorder.draw_multipass(
                encoder,
                pass,
                &mut pipelines,
                &over,
                &draw,
                &passes,
                |_, ()| (),
            ),
        ]
    });
    for error in others.map(Result::unwrap_err).into_iter().chain([refused]) {
        assert_says(error, &["cannot be split", "transient"]);
    }
    stage.assert_drew(repeat(&over).zip(&APART));
}

#[test]
fn misuse_is_an_error_at_the_end_and_leaves_the_encoder_valid() {
    let mut stage = Stage::new(&BASELINE, SIZE);
    let misuses: [fn(&mut RenderPass<'_>); 2] =
        [|pass| pass.draw(0..4, 0..1), |pass| pass.pop_debug_group()];
    for misuse in misuses {
        let ended = stage.pass(&APART, |pass| {
            misuse(pass);
            Ok(())
        });
        assert!(matches!(ended, Err(DrawError::Misuse(_))), "{ended:?}");
    }
}

#[test]
fn alpha_to_coverage_is_refused_on_the_shader_route() {
    let mut stage = Stage::new(&BASELINE, SIZE);
    stage.target = BASELINE.texture(
        FORMAT,
        4,
        TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
    );
    let multisample =
        wgpu::MultisampleState { count: 4, alpha_to_coverage_enabled: true, mask: !0 };
    let (mut pipelines, states) = (
        stage.pipelines_of(FRAGMENT, &descriptor().with_multisample(multisample), Policy::Standard),
        blending(PAIRED),
    );
    let mut draw = |known| {
        stage.pass(&APART, |pass| {
            draw_each(pass, &mut pipelines, repeat(&states).zip(&APART), known)
        })
    };
    assert_says(draw(true).unwrap_err(), &["coverage", "Policy::Native"]);
    assert_eq!(draw(false).unwrap().rerouted_draws, 2);
}

#[test]
fn a_multisampled_pixel_is_shaded_at_its_centre() {
    let fragment = "@fragment fn main(in: Varyings) -> @location(0) vec4f {
        return in.color * f32(all(fract(in.position.xy) == vec2(0.5)));
    }";
    let (mut stage, states) = (Stage::new(&BASELINE, SIZE), blending(PAIRED));
    stage.target = BASELINE.texture(
        FORMAT,
        4,
        TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
    );
    let multisampled =
        descriptor().with_multisample(wgpu::MultisampleState { count: 4, ..Default::default() });
    let (mut pipelines, draws) = (
        stage.pipelines_of(fragment, &multisampled, Policy::Standard),
        repeat(&states).zip(&OVERLAPPING),
    );
    let stats =
        stage.pass(&OVERLAPPING, |pass| draw_each(pass, &mut pipelines, draws.clone(), true));
    assert_eq!(stats.unwrap().programmable_draws, 5);
    stage.assert_drew(draws);
}

#[test]
fn a_group_after_a_gap_stays_bound_while_ours_comes_and_goes() {
    let (mut stage, (layout, group)) = (Stage::new(&BASELINE, SIZE), BASELINE.uniform(&[1.0; 4]));
    let fragment = "@group(1) @binding(0) var<uniform> ones: vec4f;
        @fragment fn main(in: Varyings) -> @location(0) vec4f { return in.color * ones; }";
    let layout = wgpu::PipelineLayoutDescriptor {
        bind_group_layouts: &[None, Some(&layout)],
        ..Default::default()
    };
    let mut pipelines =
        stage.pipelines_of(fragment, &descriptor().with_layout(&layout), Policy::Standard);
    let states = ["AlphaTestEnable = 1; AlphaFunc = Greater", OVER].map(blending);
    let draws = states.iter().cycle().zip(&OVERLAPPING);
    let calls = |pass: &mut RenderPass<'_>| {
        pass.set_bind_group(1, &group, &[]);
        draw_each(pass, &mut pipelines, draws.clone(), false)
    };
    stage.pass(&OVERLAPPING, calls).unwrap();
    stage.assert_drew(draws);
}
