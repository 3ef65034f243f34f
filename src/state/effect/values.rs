//! The names that an effect may give as the value of each state.

use crate::d3d9::{RenderState, SamplerState, StageState, UnknownValue, constants_starting, names};

#[derive(Clone, Copy)]
pub(super) enum ValueType {
    Float,
    /// The constants that start with `prefix`, and numbers.
    Named {
        noun: &'static str,
        prefix: &'static str,
    },
}

const fn named(noun: &'static str, prefix: &'static str) -> ValueType {
    ValueType::Named { noun, prefix }
}

/// The members of `D3DZB_` are TRUE and FALSE, as every other flag has them.
const NUMBER: ValueType = named("32-bit number, TRUE or FALSE", "D3DZB_");

impl ValueType {
    pub const fn of_render(state: RenderState) -> Self {
        use RenderState::*;
        match state {
            SrcBlend | DestBlend | SrcBlendAlpha | DestBlendAlpha => {
                named("blend factor", "D3DBLEND_")
            }
            BlendOp | BlendOpAlpha => named("blend operation", "D3DBLENDOP_"),
            AlphaFunc | ZFunc | StencilFunc | CcwStencilFunc => named("comparison", "D3DCMP_"),
            StencilFail | StencilZFail | StencilPass | CcwStencilFail | CcwStencilZFail
            | CcwStencilPass => named("stencil operation", "D3DSTENCILOP_"),
            ColorWriteEnable | ColorWriteEnable1 | ColorWriteEnable2 | ColorWriteEnable3 => {
                named("channel", "D3DCOLORWRITEENABLE_")
            }
            DiffuseMaterialSource
            | SpecularMaterialSource
            | AmbientMaterialSource
            | EmissiveMaterialSource => named("material source", "D3DMCS_"),
            CullMode => named("cull mode", "D3DCULL_"),
            FillMode => named("fill mode", "D3DFILL_"),
            ShadeMode => named("shade mode", "D3DSHADE_"),
            FogTableMode | FogVertexMode => named("fog mode", "D3DFOG_"),
            VertexBlend => named("vertex blend mode", "D3DVBF_"),
            Wrap0 | Wrap1 | Wrap2 | Wrap3 | Wrap4 | Wrap5 | Wrap6 | Wrap7 => {
                named("coordinate", "D3DWRAP")
            }
            ClipPlaneEnable => named("clip plane", "D3DCLIP"),
            FogStart | FogEnd | FogDensity | DepthBias | SlopeScaleDepthBias | PointSize
            | PointSizeMin | PointSizeMax | PointScaleA | PointScaleB | PointScaleC
            | TweenFactor => Self::Float,
            _ => NUMBER,
        }
    }

    pub const fn of_stage(state: StageState) -> Self {
        use StageState::*;
        match state {
            ColorOp | AlphaOp => named("texture operation", "D3DTOP_"),
            ColorArg0 | ColorArg1 | ColorArg2 | AlphaArg0 | AlphaArg1 | AlphaArg2 | ResultArg => {
                named("texture argument", "D3DTA_")
            }
            TexCoordIndex => named("source of coordinates", "D3DTSS_TCI_"),
            TextureTransformFlags => named("texture transform flag", "D3DTTFF_"),
            BumpEnvMat00 | BumpEnvMat01 | BumpEnvMat10 | BumpEnvMat11 | BumpEnvLScale
            | BumpEnvLOffset => Self::Float,
            Constant => NUMBER,
        }
    }

    pub const fn of_sampler(state: SamplerState) -> Self {
        use SamplerState::*;
        match state {
            AddressU | AddressV | AddressW => named("texture address mode", "D3DTADDRESS_"),
            MagFilter | MinFilter | MipFilter => named("texture filter", "D3DTEXF_"),
            MipmapLodBias => Self::Float,
            _ => NUMBER,
        }
    }

    pub fn parse(self, text: &str) -> Result<u32, UnknownValue> {
        match self {
            Self::Named { noun, prefix } => {
                names::parse(text, noun, prefix, &constants_starting(prefix))
            }
            Self::Float => {
                let float = text.trim_end_matches(['f', 'F']).parse::<f32>();
                float.map(f32::to_bits).or_else(|_| names::parse(text, "number", "", &[]))
            }
        }
    }
}
