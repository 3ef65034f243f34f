//! The state tracker and its state blocks.

use d3d9_blend::state::StateError;
use d3d9_blend::{States, d3d9::*};

use crate::common::blending;

#[test]
fn defaults_are_those_of_d3d9() {
    let states = States::default();
    for (state, value) in [
        (D3DRS_ALPHABLENDENABLE, 0),
        (D3DRS_SRCBLEND, D3DBLEND_ONE),
        (D3DRS_DESTBLEND, D3DBLEND_ZERO),
        (D3DRS_BLENDOP, D3DBLENDOP_ADD),
        (D3DRS_SRCBLENDALPHA, D3DBLEND_ONE),
        (D3DRS_DESTBLENDALPHA, D3DBLEND_ZERO),
        (D3DRS_COLORWRITEENABLE3, 0xf),
        (D3DRS_BLENDFACTOR, u32::MAX),
        (D3DRS_TEXTUREFACTOR, u32::MAX),
        (D3DRS_MULTISAMPLEMASK, u32::MAX),
        (D3DRS_ALPHAFUNC, D3DCMP_ALWAYS),
        (D3DRS_FOGEND, 1f32.to_bits()),
        (D3DRS_FOGDENSITY, 1f32.to_bits()),
        (D3DRS_LIGHTING, 1),
        (D3DRS_SPECULARMATERIALSOURCE, D3DMCS_COLOR2),
        (D3DRS_CULLMODE, D3DCULL_CCW),
        (D3DRS_ZFUNC, D3DCMP_LESSEQUAL),
        (D3DRS_ZWRITEENABLE, 1),
    ] {
        assert_eq!(states.render_state(state), value, "{:?}", RenderState::from_raw(state));
    }
    assert_eq!(states.texture_stage_state(0, D3DTSS_COLOROP), Ok(D3DTOP_MODULATE));
    assert_eq!(states.texture_stage_state(1, D3DTSS_COLOROP), Ok(D3DTOP_DISABLE));
    assert_eq!(states.texture_stage_state(5, D3DTSS_TEXCOORDINDEX), Ok(5));
    assert_eq!(states.sampler_state(7, D3DSAMP_MINFILTER), Ok(D3DTEXF_POINT));
}

#[test]
fn a_value_outside_its_enumeration_is_stored_and_returned() {
    let mut states = States::default();
    states.set_render_state(D3DRS_SRCBLEND, 0xdead_beef);
    assert_eq!(states.render_state(RenderState::SrcBlend), 0xdead_beef);
}

#[test]
fn a_number_that_is_no_state_changes_nothing() {
    let mut states = States::default();
    states.set_render_state(u32::MAX, 1);
    states.set_texture_stage_state(0, u32::MAX, 1).unwrap();
    states.set_sampler_state(0, u32::MAX, 1).unwrap();
    assert_eq!(states, States::default());
}

#[test]
fn a_stage_out_of_range_is_an_error() {
    let mut states = States::default();
    let error = Err(StateError::NoSuchStage(8));
    assert_eq!(states.set_texture_stage_state(8, D3DTSS_COLOROP, 1), error);
    assert_eq!(states.set_sampler_state(8, D3DSAMP_ADDRESSU, 1), error);
}

#[test]
fn a_recorded_block_sets_only_its_states_and_only_when_applied() {
    let mut states = States::default();
    states.begin_state_block().unwrap();
    states.set_render_state(D3DRS_SRCBLEND, Blend::SrcAlpha);
    states.set_render_state(D3DRS_DESTBLEND, Blend::Zero);
    let block = states.end_state_block().unwrap();
    assert_eq!(states, States::default());

    let mut states = blending("DestBlend = One; AlphaRef = 7");
    states.apply_state_block(&block).unwrap();
    assert_eq!(states, blending("SrcBlend = SrcAlpha; AlphaRef = 7"));
}

#[test]
fn capture_refreshes_a_block() {
    let mut block = States::default().create_state_block(StateBlockType::PixelState).unwrap();
    blending("SrcBlend = 5; Lighting = false").capture_state_block(&mut block).unwrap();
    let mut states = States::default();
    states.apply_state_block(&block).unwrap();
    assert_eq!(states, blending("SrcBlend = 5"));
}

#[test]
fn state_block_calls_out_of_turn_are_errors() {
    let mut states = States::default();
    assert_eq!(states.end_state_block().err(), Some(StateError::NotRecording));
    let block = states.create_state_block(StateBlockType::All).unwrap();
    states.begin_state_block().unwrap();
    assert_eq!(states.begin_state_block(), Err(StateError::Recording));
    assert_eq!(states.apply_state_block(&block), Err(StateError::Recording));
}
