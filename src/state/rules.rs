//! What D3D9 fixes about each state: its default, its values, and the state blocks that hold it.

use crate::d3d9::*;

const ONE: u32 = 1f32.to_bits();

/// The values of a state that this crate acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ValueRange {
    Any,
    Flag,
    /// An enumeration, from its first value to its last.
    Between(u8, u8),
    /// Two numbers of 16 bits, the low one first, each up to this.
    Halves(u8, u8),
    /// Values with no bits but these.
    Bits(u32),
    /// Only this value, and 0 to undo it.
    Code(u32),
    /// The state is stored and changes nothing.
    NoEffect,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct StateRule {
    pub default: u32,
    pub values: ValueRange,
    /// Whether `D3DSBT_PIXELSTATE` captures it.
    pub pixel: bool,
    /// Whether `D3DSBT_VERTEXSTATE` captures it.
    pub vertex: bool,
}

const fn pixel(default: u32, values: ValueRange) -> StateRule {
    StateRule { default, values, pixel: true, vertex: false }
}

const fn vertex(default: u32, values: ValueRange) -> StateRule {
    StateRule { default, values, pixel: false, vertex: true }
}

const fn both(default: u32, values: ValueRange) -> StateRule {
    StateRule { default, values, pixel: true, vertex: true }
}

const UNKNOWN: StateRule =
    StateRule { default: 0, values: ValueRange::NoEffect, pixel: false, vertex: false };

/// Render states are stored under their raw numbers, of which D3D9 accepts this many.
pub(super) const RENDER_SLOTS: usize = 256;
pub(super) const STAGE_SLOTS: usize = D3DTSS_CONSTANT as usize + 1;
pub(super) const SAMPLER_SLOTS: usize = D3DSAMP_DMAPOFFSET as usize + 1;

pub(super) static RENDER: [StateRule; RENDER_SLOTS] = {
    let mut rules = [UNKNOWN; RENDER_SLOTS];
    let mut index = 0;
    while index < RenderState::ALL.len() {
        let state = RenderState::ALL[index];
        rules[state.raw() as usize] = render(state);
        index += 1;
    }
    rules
};

const fn render(state: RenderState) -> StateRule {
    use RenderState::*;
    use ValueRange::*;
    match state {
        AlphaBlendEnable | SeparateAlphaBlendEnable | AlphaTestEnable | SrgbWriteEnable => {
            pixel(0, Flag)
        }
        ZEnable | StencilEnable | TwoSidedStencilMode | ScissorTestEnable => pixel(0, Flag),
        ZWriteEnable => pixel(1, Flag),
        SrcBlend | SrcBlendAlpha => pixel(D3DBLEND_ONE, Between(1, 17)),
        DestBlend | DestBlendAlpha => pixel(D3DBLEND_ZERO, Between(1, 17)),
        BlendOp | BlendOpAlpha => pixel(D3DBLENDOP_ADD, Between(1, 5)),
        ColorWriteEnable | ColorWriteEnable1 | ColorWriteEnable2 | ColorWriteEnable3 => {
            pixel(0xf, Any)
        }
        BlendFactor | TextureFactor | StencilMask | StencilWriteMask => pixel(u32::MAX, Any),
        AlphaRef | StencilRef => pixel(0, Any),
        AlphaFunc | StencilFunc | CcwStencilFunc => pixel(D3DCMP_ALWAYS, Between(1, 8)),
        ZFunc => pixel(D3DCMP_LESSEQUAL, Between(1, 8)),
        StencilFail | StencilZFail | StencilPass | CcwStencilFail | CcwStencilZFail
        | CcwStencilPass => pixel(D3DSTENCILOP_KEEP, Between(1, 8)),
        ShadeMode => both(D3DSHADE_GOURAUD, Between(1, 3)),
        FogStart => both(0, Any),
        FogEnd | FogDensity => both(ONE, Any),
        CullMode => vertex(D3DCULL_CCW, Between(1, 3)),
        FogEnable | RangeFogEnable | SpecularEnable => vertex(0, Flag),
        Lighting | ColorVertex => vertex(1, Flag),
        FogColor | Ambient => vertex(0, Any),
        FogTableMode | FogVertexMode => vertex(D3DFOG_NONE, Between(0, 3)),
        DiffuseMaterialSource => vertex(D3DMCS_COLOR1, Between(0, 2)),
        SpecularMaterialSource => vertex(D3DMCS_COLOR2, Between(0, 2)),
        AmbientMaterialSource | EmissiveMaterialSource => vertex(D3DMCS_MATERIAL, Between(0, 2)),
        MultisampleMask => vertex(u32::MAX, Any),
        DepthBias | SlopeScaleDepthBias => pixel(0, Any),
        Clipping | LocalViewer => vertex(1, Flag),
        NormalizeNormals | PointSpriteEnable | PointScaleEnable => vertex(0, Flag),
        ClipPlaneEnable | PointScaleB | PointScaleC => vertex(0, Any),
        PointSize | PointSizeMin | PointScaleA => vertex(ONE, Any),
        PointSizeMax => vertex(64f32.to_bits(), Any),
        AdaptiveTessY => vertex(0, Code(ATOC)),
        FillMode => pixel(D3DFILL_SOLID, Between(1, 3)),
        Wrap0 | Wrap1 | Wrap2 | Wrap3 | Wrap4 | Wrap5 | Wrap6 | Wrap7 => pixel(0, Any),
        MultisampleAntialias => vertex(1, Flag),
        // This lets 0 to 3 and `D3DVBF_0WEIGHTS` through, and reports `D3DVBF_TWEENING`.
        VertexBlend => vertex(D3DVBF_DISABLE, Bits(D3DVBF_0WEIGHTS | 3)),
        IndexedVertexBlendEnable => vertex(0, Flag),

        LastPixel => pixel(1, NoEffect),
        DitherEnable | AntialiasedLineEnable => pixel(0, NoEffect),
        Wrap8 | Wrap9 | Wrap10 | Wrap11 | Wrap12 | Wrap13 | Wrap14 | Wrap15 => pixel(0, NoEffect),
        NormalDegree => vertex(1, NoEffect),
        MinTessellationLevel | MaxTessellationLevel | AdaptiveTessZ => vertex(ONE, NoEffect),
        PositionDegree => vertex(3, NoEffect),
        PatchEdgeStyle | TweenFactor => vertex(0, NoEffect),
        AdaptiveTessX | AdaptiveTessW | EnableAdaptiveTessellation => vertex(0, NoEffect),
        DebugMonitorToken => UNKNOWN,
    }
}

pub(super) fn stage(stage: usize, state: u32) -> StateRule {
    use StageState::*;
    use ValueRange::*;
    let operation = |first| pixel(if stage == 0 { first } else { D3DTOP_DISABLE }, Between(1, 26));
    StageState::from_raw(state).map_or(UNKNOWN, |state| match state {
        ColorOp => operation(D3DTOP_MODULATE),
        AlphaOp => operation(D3DTOP_SELECTARG1),
        ColorArg1 | AlphaArg1 => pixel(D3DTA_TEXTURE, Any),
        ColorArg0 | AlphaArg0 | ColorArg2 | AlphaArg2 | ResultArg => pixel(D3DTA_CURRENT, Any),
        BumpEnvMat00 | BumpEnvMat01 | BumpEnvMat10 | BumpEnvMat11 => pixel(0, Any),
        BumpEnvLScale | BumpEnvLOffset => pixel(0, Any),
        Constant => StateRule { values: Any, ..UNKNOWN },
        TexCoordIndex => both(stage as u32, Halves(7, 4)),
        TextureTransformFlags => both(0, Any),
    })
}

pub(super) fn sampler(state: u32) -> StateRule {
    use SamplerState::*;
    use ValueRange::*;
    SamplerState::from_raw(state).map_or(UNKNOWN, |state| match state {
        AddressU | AddressV | AddressW => pixel(D3DTADDRESS_WRAP, Between(1, 5)),
        MagFilter | MinFilter => pixel(D3DTEXF_POINT, Between(0, 3)),
        MipFilter => pixel(D3DTEXF_NONE, Between(0, 3)),
        BorderColor | MipmapLodBias | MaxMipLevel | SrgbTexture => pixel(0, Any),
        MaxAnisotropy => pixel(1, Any),
        ElementIndex => pixel(0, NoEffect),
        DmapOffset => vertex(0, NoEffect),
    })
}
