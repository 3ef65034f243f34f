//! Reads render states as effect files write them: `SrcBlend = SrcAlpha; DestBlend = One;`.

use std::str::FromStr;

use super::States;
use crate::d3d9::names::{self, excerpt};
use crate::d3d9::{RenderState, UnknownValue, constants_starting};

/// Text that is not a list of `State = Value`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseStatesError {
    /// A state or a value has no such name.
    #[error(transparent)]
    Unknown(#[from] UnknownValue),
    /// What follows this word is not `=` and a value.
    #[error("expected STATE=VALUE at `{0}`")]
    NoValue(String),
}

/// D3D9's defaults, with the render states that the text sets.
///
/// ```
/// use d3d9_blend::{States, d3d9::*};
///
/// let states: States = "SrcBlend = SrcAlpha; ColorWriteEnable = RED | ALPHA;".parse()?;
/// assert_eq!(states.render_state(D3DRS_SRCBLEND), D3DBLEND_SRCALPHA);
/// assert_eq!(states.render_state(D3DRS_COLORWRITEENABLE), 9);
/// # Ok::<(), d3d9_blend::state::ParseStatesError>(())
/// ```
impl FromStr for States {
    type Err = ParseStatesError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let lines = text.split(['\n', '\r']).filter_map(|line| line.split("//").next());
        let text = Vec::from_iter(lines)
            .join(" ")
            .replace('=', " = ")
            .replace('|', " | ")
            .replace([';', ','], " ; ");
        let (mut words, mut states) = (text.split_whitespace().peekable(), Self::default());
        while let Some(name) = words.find(|word| *word != ";") {
            let no_value = || ParseStatesError::NoValue(excerpt(name).into());
            words.next().filter(|sign| *sign == "=").ok_or_else(no_value)?;
            let (state, mut value) = (name.parse()?, 0);
            loop {
                value |= parse_value(
                    state,
                    words.next().filter(|word| *word != ";").ok_or_else(no_value)?,
                )?;
                if words.next_if_eq(&"|").is_none() {
                    break;
                }
            }
            states.set_render_state(state, value);
        }
        Ok(states)
    }
}

fn parse_value(state: RenderState, text: &str) -> Result<u32, UnknownValue> {
    use RenderState::*;
    let (noun, prefix) = match state {
        SrcBlend | DestBlend | SrcBlendAlpha | DestBlendAlpha => ("blend factor", "D3DBLEND_"),
        BlendOp | BlendOpAlpha => ("blend operation", "D3DBLENDOP_"),
        AlphaFunc | ZFunc | StencilFunc | CcwStencilFunc => ("comparison", "D3DCMP_"),
        StencilFail | StencilZFail | StencilPass | CcwStencilFail | CcwStencilZFail
        | CcwStencilPass => ("stencil operation", "D3DSTENCILOP_"),
        ColorWriteEnable | ColorWriteEnable1 | ColorWriteEnable2 | ColorWriteEnable3 => {
            ("channel", "D3DCOLORWRITEENABLE_")
        }
        DiffuseMaterialSource
        | SpecularMaterialSource
        | AmbientMaterialSource
        | EmissiveMaterialSource => ("material source", "D3DMCS_"),
        CullMode => ("cull mode", "D3DCULL_"),
        FillMode => ("fill mode", "D3DFILL_"),
        ShadeMode => ("shade mode", "D3DSHADE_"),
        FogTableMode | FogVertexMode => ("fog mode", "D3DFOG_"),
        FogStart | FogEnd | FogDensity | DepthBias | SlopeScaleDepthBias | PointSize
        | PointSizeMin | PointSizeMax | PointScaleA | PointScaleB | PointScaleC | TweenFactor => {
            let float = text.trim_end_matches(['f', 'F']).parse::<f32>();
            return float.map(f32::to_bits).or_else(|_| names::parse(text, "number", "", &[]));
        }
        // Its members are TRUE and FALSE, as every other flag has them.
        _ => ("32-bit number, TRUE or FALSE", "D3DZB_"),
    };
    names::parse(text, noun, prefix, &constants_starting(prefix))
}
