//! The cache over a host's pipeline, used on the host's own render pass.

use d3d9_blend::pipeline::PipelineError;
use d3d9_blend::{Policy, d3d9::*};

use super::mesh::{Knowledge, OVERLAPPING};
use super::renderer::{PLAIN, Setup};
use crate::common::blending;
use crate::fixture::FULL;

const NATIVE: Setup = Setup { policy: Policy::Native, ..PLAIN };

#[test]
fn each_state_in_one_pass_gets_its_own_constant_and_alpha_reference() {
    let passes = [
        "SrcBlend = 14; DestBlend = 15; BlendFactor = 0x4080c020",
        "SrcBlend = 14; DestBlend = 15; BlendFactor = 0xa0204080",
        "SrcBlend = BothSrcAlpha; AlphaTestEnable = 1; AlphaFunc = Less; AlphaRef = 0x70",
        "SrcBlend = BothSrcAlpha; AlphaTestEnable = 1; AlphaFunc = Less; AlphaRef = 0x40",
    ]
    .map(blending);
    let mut renderer = NATIVE.renderer();
    let targets = renderer.frame(&OVERLAPPING, Knowledge::Nothing, |_, pipelines, it| {
        let mut pass = it.encoder.begin_render_pass(it.pass);
        (it.bind)(&mut pass);
        for states in &passes {
            pipelines.get(states)?.set(&mut pass);
            pass.draw(4..4 + 6 * OVERLAPPING.len() as u32, 0..1);
        }
        Ok::<_, PipelineError>(())
    });
    renderer.assert_drew(&targets.unwrap(), Format::A8B8G8R8, &passes, &OVERLAPPING);
    assert_eq!(renderer.pipelines.stats().created, 2);
}

#[test]
fn a_state_change_and_a_cached_look_up_do_not_allocate() {
    let mut pipelines = NATIVE.renderer().pipelines;
    let mut states = blending("SrcBlend = BlendFactor; AlphaFunc = Greater");
    let mut look_up_all = || {
        for step in 0..34 {
            states.set_render_state(D3DRS_DESTBLEND, step / 2 % 15 + 1);
            states.set_render_state(D3DRS_ALPHATESTENABLE, step % 2);
            pipelines.get(&states).unwrap();
        }
    };
    look_up_all();
    assert_eq!(allocation_counter::measure(look_up_all).count_total, 0);
}

#[test]
fn wgpu_accepts_every_native_equation() {
    let mut pipelines = NATIVE.pipelines(&FULL, None, None).unwrap();
    for index in 0..15 * 15 * 5 {
        let (source, destination, op) = (index % 15 + 1, index / 15 % 15 + 1, index / 225 + 1);
        let states =
            blending(&format!("SrcBlend = {source}; DestBlend = {destination}; BlendOp = {op}"));
        pipelines.get(&states).unwrap();
    }
    assert!((400..600).contains(&pipelines.stats().created), "{:?}", pipelines.stats());
}
