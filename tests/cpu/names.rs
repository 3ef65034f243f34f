//! Values and states as people type them.

use d3d9_blend::{Policy, States, d3d9::*};

use crate::common::assert_says;

#[test]
fn every_spelling_of_a_factor_is_one_value() {
    for text in
        ["D3DBLEND_SRCALPHA", "d3dblend_srcalpha", "SrcAlpha", "src_alpha", "5", "0x5", " 5 "]
    {
        assert_eq!(text.parse(), Ok(Blend::SrcAlpha), "{text}");
    }
}

#[test]
fn every_value_reads_back_from_its_name_and_its_number() {
    macro_rules! round_trip {
        ($($enumeration:ty),*) => {$(
            for &value in <$enumeration>::ALL {
                for text in [value.to_string(), format!("{value:?}"), value.raw().to_string()] {
                    assert_eq!(text.parse(), Ok(value), "{text}");
                }
                assert_eq!(<$enumeration>::from_raw(value.raw()), Some(value));
            }
        )*};
    }
    round_trip!(Blend, BlendOp, Compare, StencilOp, Cull, FogMode, TextureOp, Address, Filter);
    round_trip!(Format, DepthFormat, PrimitiveType, RenderState);
}

#[test]
fn a_misspelt_name_is_given_the_nearest_right_one() {
    assert_says("SrcAlpah".parse::<Blend>().unwrap_err(), &["SrcAlpah", "D3DBLEND_SRCALPHA"]);
    assert_says("nativ".parse::<Policy>().unwrap_err(), &["nativ`", "native"]);
    assert_says("SrcBlnd = One".parse::<States>().unwrap_err(), &["SrcBlnd", "D3DRS_SRCBLEND"]);
}

#[test]
fn effect_text_sets_states() {
    let text = "SrcBlend = SrcAlpha; // why\r\n destblend=ONE;\tD3DRENDERSTATE_ALPHAREF = 0X80; FogEnd = 2";
    let states: States = text.parse().unwrap();
    let values = [D3DRS_SRCBLEND, D3DRS_DESTBLEND, D3DRS_ALPHAREF, D3DRS_FOGEND];
    assert_eq!(values.map(|state| states.render_state(state)), [5, 2, 0x80, 2f32.to_bits()]);
}

#[test]
fn wrong_effect_text_is_an_error() {
    for text in ["SrcBlend", "SrcBlend =", "SrcBlend = Add", "= One", "BlendFactor = 0x1ff00ff00"] {
        assert!(text.parse::<States>().is_err(), "{text}");
    }
}
