//! What a host is told when it cannot be served.

use d3d9_blend::pass::DrawError;
use d3d9_blend::pipeline::PipelineError;
use d3d9_blend::wgpu::{LoadOp, TextureFormat, TextureUsages};
use d3d9_blend::{Draw, Overlap, Policy};

use super::canvas::{Shape, WHOLE_TEXTURE, open_pass, pipelines};
use super::mesh::{APART, Knowledge};
use super::renderer::{PLAIN, Setup};
use super::shaders::{BARE, Shader, TWO_TARGETS};
use crate::common::{assert_says, blending};
use crate::fixture::BASELINE;

const PAIRED: &str = "SrcBlend = BothSrcAlpha";
const TESTED: &str = "AlphaTestEnable = true; AlphaFunc = Greater";

fn refusal(setup: Setup) -> DrawError {
    setup.renderer().draw(&blending(PAIRED), &APART, Knowledge::Bounds).unwrap_err()
}

#[test]
fn a_target_that_cannot_be_read_is_told_the_usage_that_it_lacks() {
    let canvas = Shape { usage: TextureUsages::empty(), ..WHOLE_TEXTURE }.canvas();
    let mut pipelines = pipelines(&[&canvas], Policy::Standard, None);
    let loading = open_pass(&[&canvas], None, LoadOp::Load, &APART, |pass| {
        pass.set_states(&mut pipelines, &blending(PAIRED))?;
        pass.set_overlap(Overlap::Disjoint);
        pass.draw(0..4, 0..2);
        Ok(())
    });
    let error = loading.unwrap_err();
    assert!(matches!(error, DrawError::MissingUsage { index: 0, .. }));
    assert_says(error, &["COPY_SRC", "BOTHSRCALPHA", "Policy::Native"]);
}

#[test]
fn a_layout_with_no_free_bind_group_is_told_so() {
    let error = refusal(Setup { shader: Shader { groups: 4, ..BARE }, ..PLAIN });
    assert!(matches!(error, DrawError::Pipeline(PipelineError::NoFreeBindGroup { .. })));
    assert_says(error, &["sprites", "max_bind_groups"]);
}

#[test]
fn text_that_cannot_be_wrapped_is_told_why_and_where_and_still_serves_native_states() {
    let mut pipelines = PLAIN.pipelines(&BASELINE, None, Some("\n\n@fragment fn main( {")).unwrap();
    assert_says(pipelines.get(&blending(TESTED)).unwrap_err(), &["sprites", "expected", ":3:"]);
    pipelines.get(&blending("DestBlend = One")).unwrap();
}

#[test]
fn a_state_that_reads_the_target_is_sent_to_the_recorder() {
    let mut pipelines = PLAIN.renderer().pipelines;
    assert!(pipelines.needs_recorder(&blending(PAIRED)));
    assert!(!pipelines.needs_recorder(&blending(TESTED)));
    assert_says(pipelines.get(&blending(PAIRED)).unwrap_err(), &["Recorder", "Policy::Native"]);
}

#[test]
fn a_format_that_d3d9_lacks_is_named() {
    let setup = Setup { format: TextureFormat::Rg8Unorm, ..PLAIN };
    assert_says(setup.pipelines(&BASELINE, None, None).unwrap_err(), &["Rg8Unorm"]);
}

#[test]
fn draws_that_do_not_fit_are_refused() {
    let refusal = |setup: Setup, draw: Draw<'_>| {
        let mut pipelines = setup.renderer().pipelines;
        let drawn = PLAIN.renderer().frame(&APART, Knowledge::Nothing, |recorder, _, it| {
            recorder.draw(it.encoder, it.pass, &mut pipelines, &blending(PAIRED), &draw, it.bind)
        });
        drawn.unwrap_err()
    };
    let unbounded = Draw::vertices(0..6).with_overlap(Overlap::Primitives(&[]));
    assert!(matches!(
        refusal(PLAIN, unbounded),
        DrawError::FootprintCount { needed: 2, given: 0, .. }
    ));
    assert_eq!(refusal(PLAIN, Draw::vertices(0..300_000)), DrawError::TooManyLayers(100_000));
    let two_targets = Setup { shader: TWO_TARGETS, ..PLAIN };
    assert_eq!(refusal(two_targets, Draw::vertices(0..3)), DrawError::WrongAttachment(1));
}

#[test]
fn a_ray_query_is_an_error_and_no_panic() {
    let wgsl = "enable wgpu_ray_query;
        @fragment fn main() -> @location(0) vec4f {
            var query: ray_query;
            return vec4f(f32(rayQueryProceed(&query)));
        }";
    let mut pipelines = PLAIN.pipelines(&BASELINE, None, Some(wgsl)).unwrap();
    assert_says(pipelines.get(&blending(TESTED)).unwrap_err(), &["sprites", "ray_query"]);
}

#[test]
fn an_srgb_view_is_told_both_cures() {
    let mut pipelines =
        Setup { format: TextureFormat::Rgba8UnormSrgb, ..PLAIN }.renderer().pipelines;
    let error = pipelines.get(&blending("DestBlend = One")).unwrap_err();
    assert_says(error, &["plain view", "D3DRS_SRGBWRITEENABLE"]);
}
