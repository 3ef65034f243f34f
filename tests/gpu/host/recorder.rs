//! Programmable states are drawn into a host's encoder, in order.

use d3d9_blend::wgpu::{TextureFormat, TextureUsages};
use d3d9_blend::{Pass, Policy, States, d3d9::*};

use super::mesh::{APART, Knowledge, OVERLAPPING, Submission};
use super::renderer::{PLAIN, Setup};
use super::shaders;
use crate::common::blending;

const RGBA: Format = Format::A8B8G8R8;

#[track_caller]
fn assert_draws(setup: Setup, format: Format, effect: &str) {
    let (mut renderer, states) = (setup.renderer(), blending(effect));
    renderer.pipelines.set_target_format(0, format).unwrap();
    for (knowledge, sprites) in [
        (Knowledge::Nothing, &OVERLAPPING[..]),
        (Knowledge::Bounds, &OVERLAPPING[..]),
        (Knowledge::Disjoint, &APART[..]),
    ] {
        let targets = renderer.draw(&states, sprites, knowledge).unwrap();
        renderer.assert_drew(&targets, format, std::slice::from_ref(&states), sprites);
    }
}

#[test]
fn shaders_of_every_shape_blend_in_order_whatever_the_host_knows() {
    for shader in shaders::ALL {
        for submission in [Submission::List, Submission::Indexed, Submission::Instanced] {
            assert_draws(Setup { shader, submission, ..PLAIN }, RGBA, "SrcBlend = BothSrcAlpha");
        }
    }
}

#[test]
fn shaders_of_every_shape_gain_the_alpha_test_and_the_constant_by_either_route() {
    let effect = "SrcBlend = BlendFactor; DestBlend = InvSrcAlpha; BlendFactor = 0x4080c020;
        AlphaTestEnable = true; AlphaFunc = Greater; AlphaRef = 0x50";
    for shader in shaders::ALL {
        for policy in [Policy::Native, Policy::Shader] {
            assert_draws(Setup { shader, policy, ..PLAIN }, RGBA, effect);
        }
    }
}

#[test]
fn an_srgb_target_blends_in_gamma_space_unless_srgb_write_is_on() {
    for format in [TextureFormat::Bgra8UnormSrgb, TextureFormat::Bgra8Unorm] {
        for srgb_write in [false, true] {
            let effect = format!("SrcBlend = 5; DestBlend = 6; SrgbWriteEnable = {srgb_write}");
            assert_draws(Setup { format, ..PLAIN }, RGBA, &effect);
        }
    }
}

#[test]
fn a_target_stands_for_the_games_format() {
    assert_draws(PLAIN, Format::X8R8G8B8, "SrcBlend = InvDestAlpha; DestBlend = SrcAlpha");
    assert_draws(PLAIN, Format::R5G6B5, "SrcBlend = SrcAlpha; DestBlend = Zero");
}

#[test]
fn a_multisampled_target_is_read_by_sample_and_resolved() {
    for usage in [TextureUsages::COPY_SRC, TextureUsages::TEXTURE_BINDING] {
        assert_draws(Setup { samples: 4, usage, ..PLAIN }, RGBA, "SrcBlend = BothInvSrcAlpha");
    }
}

#[test]
fn knowing_more_takes_fewer_copies() {
    let copies = [Knowledge::Nothing, Knowledge::Bounds, Knowledge::Disjoint].map(|knowledge| {
        let mut renderer = PLAIN.renderer();
        renderer.draw(&blending("SrcBlend = BothSrcAlpha"), &APART, knowledge).unwrap();
        renderer.recorder.stats().destination_copies
    });
    assert_eq!(copies, [4, 1, 1]);
}

#[test]
fn multipass_runs_with_the_hosts_pipeline() {
    let effects = ["SrcBlend = 5; DestBlend = 6", "SrcBlend = 9; DestBlend = 3", "SrcBlend = 12"];
    let passes = [Pass::new('a', 5, 6), Pass::new('b', 9, 3), Pass::new('c', 12, 1)];
    for policy in [Policy::Native, Policy::Standard] {
        let (mut renderer, mut bound) = (Setup { policy, ..PLAIN }.renderer(), Vec::new());
        let targets = renderer.frame(&OVERLAPPING, Knowledge::Bounds, |recorder, pipelines, it| {
            let states = States::default();
            recorder.draw_multipass(
                it.encoder,
                it.pass,
                pipelines,
                &states,
                &it.draw,
                &passes,
                |pass, texture| {
                    (it.bind)(pass);
                    bound.push(*texture);
                },
            )
        });
        renderer.assert_drew(&targets.unwrap(), RGBA, &effects.map(blending), &OVERLAPPING);
        assert_eq!(renderer.recorder.stats().render_passes == 3, policy == Policy::Native);
        bound.dedup();
        assert_eq!(bound, ['a', 'b', 'c']);
    }
}

#[test]
fn a_prepared_host_creates_no_pipeline_while_drawing() {
    let states =
        ["SrcBlend = 12", "DestBlend = 2", "AlphaTestEnable = 1; AlphaFunc = 5"].map(blending);
    let [mut first, mut next] = [PLAIN; 2].map(Setup::renderer);
    for states in &states {
        first.draw(states, &APART, Knowledge::Disjoint).unwrap();
    }
    let list = first.pipelines.list().to_string().parse().unwrap();
    let targets = next.frame(&APART, Knowledge::Nothing, |recorder, pipelines, it| {
        recorder.prepare(it.encoder, it.pass, pipelines, &list, &it.draw, it.bind)
    });
    next.assert_drew(&targets.unwrap(), RGBA, &[], &[]);
    assert_eq!(next.pipelines.stats().created, 3);
    for states in &states {
        next.draw(states, &APART, Knowledge::Disjoint).unwrap();
    }
    assert_eq!(next.pipelines.stats().created, 3);
}
