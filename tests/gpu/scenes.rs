//! Plays every scene file under each policy, with and without the adapter's optional features.

use d3d9_blend::Policy;
use d3d9_blend::scene::{Outcome, Player, SceneFile};

use crate::common::in_repository;
use crate::fixture::{BASELINE, FULL, Gpu};

fn play_everything(gpu: &Gpu, policy: Policy) {
    let (mut device, mut not_passed, mut passed) = (gpu.d3d9(policy), Vec::new(), 0);
    for entry in ["tests/scenes", "tests/reports"]
        .map(in_repository)
        .map(std::fs::read_dir)
        .into_iter()
        .flat_map(Result::unwrap)
    {
        let file = SceneFile::read(entry.unwrap().path()).unwrap();
        let tally = Player::default().play(&mut device, &file, |probe| {
            if probe.outcome() != Outcome::Passed {
                not_passed.push(probe.to_string());
            }
        });
        passed += tally.unwrap().passed;
    }
    assert!(not_passed.is_empty(), "{}", not_passed.join("\n"));
    assert!(passed > 5000, "only {passed} probes were played");
}

#[test]
fn pass_under_the_standard_policy() {
    play_everything(&FULL, Policy::Standard);
}

#[test]
fn pass_under_the_native_policy() {
    play_everything(&FULL, Policy::Native);
}

#[test]
fn pass_under_the_shader_policy() {
    play_everything(&FULL, Policy::Shader);
}

#[test]
fn pass_with_no_optional_feature_under_the_standard_policy() {
    play_everything(&BASELINE, Policy::Standard);
}

#[test]
fn pass_with_no_optional_feature_under_the_native_policy() {
    play_everything(&BASELINE, Policy::Native);
}

#[test]
fn pass_with_no_optional_feature_under_the_shader_policy() {
    play_everything(&BASELINE, Policy::Shader);
}
