//! The CPU reference against values worked out by hand.

use d3d9_blend::{States, d3d9::*, reference};

use crate::common::{blending, is_near};

const SOURCE: [f32; 4] = [1.0, 0.5, 0.0, 0.25];
const DESTINATION: [f32; 4] = [0.5, 0.5, 1.0, 0.875];

#[test]
fn the_equation_gives_the_documented_values() {
    for (effect, wanted) in [
        ("SrcBlend = BothSrcAlpha; DestBlend = One", [0.625, 0.5, 0.75, 0.71875]),
        ("SrcBlend = BothInvSrcAlpha", [0.875, 0.5, 0.25, 0.40625]),
        ("SrcBlend = SrcAlphaSat", [0.125, 0.0625, 0.0, 0.25]),
        ("DestBlend = One; BlendOp = RevSubtract", [-0.5, 0.0, 1.0, 0.625]),
        ("SrcBlend = Zero; BlendOp = Max", [1.0, 0.5, 1.0, 0.875]),
        ("DestBlend = BothSrcAlpha; ColorWriteEnable = RED", [1.0, 0.5, 1.0, 0.875]),
    ] {
        let format = Format::A32B32G32R32F;
        assert_eq!(reference::blend(&blending(effect), format, SOURCE, DESTINATION), wanted);
    }
}

#[test]
fn a_store_rounds_to_the_format_and_fills_what_it_lacks() {
    assert_eq!(reference::store(Format::R5G6B5, SOURCE), [1.0, 32.0 / 63.0, 0.0, 1.0]);
    assert_eq!(reference::store(Format::A8, SOURCE), [0.0, 0.0, 0.0, 64.0 / 255.0]);
}

#[test]
fn the_cascade_ends_at_a_stage_that_reads_a_missing_texture() {
    let mut states = States::default();
    states.set_texture_stage_state(1, D3DTSS_COLOROP, D3DTOP_ADD).unwrap();
    let cascade = |textures| {
        reference::cascade(&states, SOURCE, [0.0; 4], |stage, _| {
            (stage < textures).then_some(DESTINATION)
        })
    };
    assert_eq!(cascade(0), SOURCE);
    assert_eq!(cascade(1), [0.5, 0.25, 0.0, 0.875]);
    assert_eq!(cascade(2), [1.0, 0.75, 1.0, 0.875]);
}

#[test]
fn the_alpha_test_compares_eight_bit_values() {
    let states = blending("AlphaTestEnable = true; AlphaFunc = Equal; AlphaRef = 0x180");
    assert!(reference::alpha_test(&states, Format::R5G6B5, 128.4 / 255.0));
    assert!(!reference::alpha_test(&states, Format::R5G6B5, 128.6 / 255.0));
}

#[test]
fn fog_leaves_alpha() {
    let states = blending("FogEnable = true; FogColor = 0xff0000ff; FogEnd = 4");
    let factor = reference::fog_factor(&states, FogMode::Linear, 1.0);
    assert!(is_near(reference::fog(&states, SOURCE, factor), [0.75, 0.375, 0.25, 0.25], 1e-6));
}
