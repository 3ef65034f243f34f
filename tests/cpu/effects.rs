//! Effect text, as people write it.

use d3d9_blend::States;
use d3d9_blend::d3d9::*;
use d3d9_blend::state::{ParseStatesError, StateError};

const EFFECT: &str = r#"
texture decal < string name = "http://a/b.dds"; >;
int source;
sampler smooth = sampler_state { Texture = <decal>; MinFilter = Point; };
float4 Skin(uniform int bones) : POSITION { return bones < 2 ? 0 : 1; }
technique Glow /* { pass Old { } } */
{
    pass P0 < string Script = "Draw = Geometry;"; >
    {
        VertexShader = compile vs_1_1 Skin(2); PixelShader = NULL;
        Texture[0] = <decal>;
        Sampler[0] = sampler_state { MinFilter = Point; };
        WorldTransform[0] = (world * bones[1]);
        Lighting = false;
        SrcBlend = (SrcAlpha); /* additive,
            over two lines */ DestBlend = /* in between */ One // to the end
        ColorOp[1] = Modulate2X;
        ColorArg1[1] = (Texture | Complement);
        TexCoordIndex [ 1 ] = CameraSpaceNormal | 1;
        MinFilter[2] = Linear;
        MipMapLodBias[2] = -0.5f;
        Wrap0 = COORD_0 | V; VertexBlend = 2Weights;
    }
}"#;

#[test]
fn a_whole_effect_sets_its_states_and_nothing_else() {
    let mut wanted = States::default();
    for (state, value) in [
        (D3DRS_LIGHTING, 0),
        (D3DRS_SRCBLEND, D3DBLEND_SRCALPHA),
        (D3DRS_DESTBLEND, D3DBLEND_ONE),
        (D3DRS_WRAP0, 3),
        (D3DRS_VERTEXBLEND, 2),
    ] {
        wanted.set_render_state(state, value);
    }
    for (state, value) in [
        (D3DTSS_COLOROP, D3DTOP_MODULATE2X),
        (D3DTSS_COLORARG1, 0x12),
        (D3DTSS_TEXCOORDINDEX, 0x10001),
    ] {
        wanted.set_texture_stage_state(1, state, value).unwrap();
    }
    wanted.set_sampler_state(2, D3DSAMP_MINFILTER, D3DTEXF_LINEAR).unwrap();
    wanted.set_sampler_state(2, D3DSAMP_MIPMAPLODBIAS, -0.5).unwrap();
    assert_eq!(EFFECT.parse(), Ok(wanted.clone()));
    wanted.set_render_state(D3DRS_ALPHABLENDENABLE, true);
    assert_eq!(d3d9_blend::explain::read_states(EFFECT), Ok(wanted));
}

#[test]
fn variables_and_several_passes_are_named_as_the_cause() {
    let error = |text: &str| text.parse::<States>().unwrap_err();
    for value in ["<source>", "(source)", "source", "(source + 1)", "(source[1])"] {
        let text = error(&EFFECT.replace("(SrcAlpha)", value)).to_string();
        assert!(text.contains("`SrcBlend` is given by the variable `source`"), "{text}");
    }
    assert_eq!(error("technique T { pass A { } pass { } }"), ParseStatesError::SeveralPasses(2));
    assert_eq!(error("ColorOp[8] = Add"), StateError::NoSuchStage(8).into());
    assert!(error("ColorOpp[1] = Add").to_string().contains("D3DTSS_COLOROP"));
}

#[test]
fn no_part_of_an_effect_panics() {
    let parsed = (0..EFFECT.len())
        .flat_map(|cut| [&EFFECT[..cut], &EFFECT[cut..]])
        .filter(|text| text.parse::<States>().is_ok());
    assert!(parsed.count() > 10);
}
