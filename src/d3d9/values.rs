//! The enumerations that states take as values.

enumeration! {
    /// A blend factor: `D3DBLEND`.
    Blend, "blend factor", "D3DBLEND_" {
        Zero = D3DBLEND_ZERO = 1,
        One = D3DBLEND_ONE = 2,
        SrcColor = D3DBLEND_SRCCOLOR = 3,
        InvSrcColor = D3DBLEND_INVSRCCOLOR = 4,
        SrcAlpha = D3DBLEND_SRCALPHA = 5,
        InvSrcAlpha = D3DBLEND_INVSRCALPHA = 6,
        DestAlpha = D3DBLEND_DESTALPHA = 7,
        InvDestAlpha = D3DBLEND_INVDESTALPHA = 8,
        DestColor = D3DBLEND_DESTCOLOR = 9,
        InvDestColor = D3DBLEND_INVDESTCOLOR = 10,
        SrcAlphaSat = D3DBLEND_SRCALPHASAT = 11,
        BothSrcAlpha = D3DBLEND_BOTHSRCALPHA = 12,
        BothInvSrcAlpha = D3DBLEND_BOTHINVSRCALPHA = 13,
        BlendFactor = D3DBLEND_BLENDFACTOR = 14,
        InvBlendFactor = D3DBLEND_INVBLENDFACTOR = 15,
        SrcColor2 = D3DBLEND_SRCCOLOR2 = 16,
        InvSrcColor2 = D3DBLEND_INVSRCCOLOR2 = 17,
    }
}

enumeration! {
    /// How the source and destination terms are joined: `D3DBLENDOP`.
    BlendOp, "blend operation", "D3DBLENDOP_" {
        Add = D3DBLENDOP_ADD = 1,
        Subtract = D3DBLENDOP_SUBTRACT = 2,
        RevSubtract = D3DBLENDOP_REVSUBTRACT = 3,
        Min = D3DBLENDOP_MIN = 4,
        Max = D3DBLENDOP_MAX = 5,
    }
}

enumeration! {
    /// A comparison for the alpha, depth and stencil tests: `D3DCMPFUNC`.
    Compare, "comparison", "D3DCMP_" {
        Never = D3DCMP_NEVER = 1,
        Less = D3DCMP_LESS = 2,
        Equal = D3DCMP_EQUAL = 3,
        LessEqual = D3DCMP_LESSEQUAL = 4,
        Greater = D3DCMP_GREATER = 5,
        NotEqual = D3DCMP_NOTEQUAL = 6,
        GreaterEqual = D3DCMP_GREATEREQUAL = 7,
        Always = D3DCMP_ALWAYS = 8,
    }
}

enumeration! {
    /// What a test result does to the stencil value: `D3DSTENCILOP`.
    StencilOp, "stencil operation", "D3DSTENCILOP_" {
        Keep = D3DSTENCILOP_KEEP = 1,
        Zero = D3DSTENCILOP_ZERO = 2,
        Replace = D3DSTENCILOP_REPLACE = 3,
        IncrSat = D3DSTENCILOP_INCRSAT = 4,
        DecrSat = D3DSTENCILOP_DECRSAT = 5,
        Invert = D3DSTENCILOP_INVERT = 6,
        Incr = D3DSTENCILOP_INCR = 7,
        Decr = D3DSTENCILOP_DECR = 8,
    }
}

enumeration! {
    /// The winding that is not drawn: `D3DCULL`.
    Cull, "cull mode", "D3DCULL_" {
        None = D3DCULL_NONE = 1,
        Cw = D3DCULL_CW = 2,
        Ccw = D3DCULL_CCW = 3,
    }
}

enumeration! {
    /// How colours vary across a primitive: `D3DSHADEMODE`.
    ShadeMode, "shade mode", "D3DSHADE_" {
        Flat = D3DSHADE_FLAT = 1,
        Gouraud = D3DSHADE_GOURAUD = 2,
        Phong = D3DSHADE_PHONG = 3,
    }
}

enumeration! {
    /// What is drawn of a triangle: `D3DFILLMODE`.
    FillMode, "fill mode", "D3DFILL_" {
        Point = D3DFILL_POINT = 1,
        Wireframe = D3DFILL_WIREFRAME = 2,
        Solid = D3DFILL_SOLID = 3,
    }
}

enumeration! {
    /// How many world matrices move a vertex: `D3DVERTEXBLENDFLAGS`.
    VertexBlend, "vertex blend mode", "D3DVBF_" {
        Disable = D3DVBF_DISABLE = 0,
        OneWeight = D3DVBF_1WEIGHTS = 1,
        TwoWeights = D3DVBF_2WEIGHTS = 2,
        ThreeWeights = D3DVBF_3WEIGHTS = 3,
        Tweening = D3DVBF_TWEENING = 255,
        NoWeights = D3DVBF_0WEIGHTS = 256,
    }
}

enumeration! {
    /// A face of a cube texture: `D3DCUBEMAP_FACES`.
    CubeFace, "cube face", "D3DCUBEMAP_FACE_" {
        PositiveX = D3DCUBEMAP_FACE_POSITIVE_X = 0,
        NegativeX = D3DCUBEMAP_FACE_NEGATIVE_X = 1,
        PositiveY = D3DCUBEMAP_FACE_POSITIVE_Y = 2,
        NegativeY = D3DCUBEMAP_FACE_NEGATIVE_Y = 3,
        PositiveZ = D3DCUBEMAP_FACE_POSITIVE_Z = 4,
        NegativeZ = D3DCUBEMAP_FACE_NEGATIVE_Z = 5,
    }
}

enumeration! {
    /// A fog formula: `D3DFOGMODE`.
    FogMode, "fog mode", "D3DFOG_" {
        None = D3DFOG_NONE = 0,
        Exp = D3DFOG_EXP = 1,
        Exp2 = D3DFOG_EXP2 = 2,
        Linear = D3DFOG_LINEAR = 3,
    }
}

enumeration! {
    /// Where lighting finds a colour: `D3DMATERIALCOLORSOURCE`.
    MaterialSource, "material source", "D3DMCS_" {
        Material = D3DMCS_MATERIAL = 0,
        Color1 = D3DMCS_COLOR1 = 1,
        Color2 = D3DMCS_COLOR2 = 2,
    }
}

enumeration! {
    /// A texture stage operation: `D3DTEXTUREOP`.
    TextureOp, "texture operation", "D3DTOP_" {
        Disable = D3DTOP_DISABLE = 1,
        SelectArg1 = D3DTOP_SELECTARG1 = 2,
        SelectArg2 = D3DTOP_SELECTARG2 = 3,
        Modulate = D3DTOP_MODULATE = 4,
        Modulate2x = D3DTOP_MODULATE2X = 5,
        Modulate4x = D3DTOP_MODULATE4X = 6,
        Add = D3DTOP_ADD = 7,
        AddSigned = D3DTOP_ADDSIGNED = 8,
        AddSigned2x = D3DTOP_ADDSIGNED2X = 9,
        Subtract = D3DTOP_SUBTRACT = 10,
        AddSmooth = D3DTOP_ADDSMOOTH = 11,
        BlendDiffuseAlpha = D3DTOP_BLENDDIFFUSEALPHA = 12,
        BlendTextureAlpha = D3DTOP_BLENDTEXTUREALPHA = 13,
        BlendFactorAlpha = D3DTOP_BLENDFACTORALPHA = 14,
        BlendTextureAlphaPm = D3DTOP_BLENDTEXTUREALPHAPM = 15,
        BlendCurrentAlpha = D3DTOP_BLENDCURRENTALPHA = 16,
        Premodulate = D3DTOP_PREMODULATE = 17,
        ModulateAlphaAddColor = D3DTOP_MODULATEALPHA_ADDCOLOR = 18,
        ModulateColorAddAlpha = D3DTOP_MODULATECOLOR_ADDALPHA = 19,
        ModulateInvAlphaAddColor = D3DTOP_MODULATEINVALPHA_ADDCOLOR = 20,
        ModulateInvColorAddAlpha = D3DTOP_MODULATEINVCOLOR_ADDALPHA = 21,
        BumpEnvMap = D3DTOP_BUMPENVMAP = 22,
        BumpEnvMapLuminance = D3DTOP_BUMPENVMAPLUMINANCE = 23,
        DotProduct3 = D3DTOP_DOTPRODUCT3 = 24,
        MultiplyAdd = D3DTOP_MULTIPLYADD = 25,
        Lerp = D3DTOP_LERP = 26,
    }
}

enumeration! {
    /// What a texture stage argument reads, before its modifiers: `D3DTA`.
    TextureArg, "texture argument", "D3DTA_" {
        Diffuse = D3DTA_DIFFUSE = 0,
        Current = D3DTA_CURRENT = 1,
        Texture = D3DTA_TEXTURE = 2,
        TFactor = D3DTA_TFACTOR = 3,
        Specular = D3DTA_SPECULAR = 4,
        Temp = D3DTA_TEMP = 5,
        Constant = D3DTA_CONSTANT = 6,
    }
}

enumeration! {
    /// What lies outside a texture: `D3DTEXTUREADDRESS`.
    Address, "texture address mode", "D3DTADDRESS_" {
        Wrap = D3DTADDRESS_WRAP = 1,
        Mirror = D3DTADDRESS_MIRROR = 2,
        Clamp = D3DTADDRESS_CLAMP = 3,
        Border = D3DTADDRESS_BORDER = 4,
        MirrorOnce = D3DTADDRESS_MIRRORONCE = 5,
    }
}

enumeration! {
    /// A texture filter: `D3DTEXTUREFILTERTYPE`.
    Filter, "texture filter", "D3DTEXF_" {
        None = D3DTEXF_NONE = 0,
        Point = D3DTEXF_POINT = 1,
        Linear = D3DTEXF_LINEAR = 2,
        Anisotropic = D3DTEXF_ANISOTROPIC = 3,
        PyramidalQuad = D3DTEXF_PYRAMIDALQUAD = 6,
        GaussianQuad = D3DTEXF_GAUSSIANQUAD = 7,
        ConvolutionMono = D3DTEXF_CONVOLUTIONMONO = 8,
    }
}

enumeration! {
    /// How vertices are joined: `D3DPRIMITIVETYPE`.
    PrimitiveType, "primitive type", "D3DPT_" {
        PointList = D3DPT_POINTLIST = 1,
        LineList = D3DPT_LINELIST = 2,
        LineStrip = D3DPT_LINESTRIP = 3,
        TriangleList = D3DPT_TRIANGLELIST = 4,
        TriangleStrip = D3DPT_TRIANGLESTRIP = 5,
        TriangleFan = D3DPT_TRIANGLEFAN = 6,
    }
}

enumeration! {
    /// The states that a new state block captures: `D3DSTATEBLOCKTYPE`.
    StateBlockType, "state block type", "D3DSBT_" {
        All = D3DSBT_ALL = 1,
        PixelState = D3DSBT_PIXELSTATE = 2,
        VertexState = D3DSBT_VERTEXSTATE = 3,
    }
}

impl PrimitiveType {
    /// How many corners each primitive has.
    pub(crate) const fn corners(self) -> u8 {
        match self {
            Self::PointList => 1,
            Self::LineList | Self::LineStrip => 2,
            _ => 3,
        }
    }

    pub(crate) const fn is_list(self) -> bool {
        matches!(self, Self::PointList | Self::LineList | Self::TriangleList)
    }

    /// How many vertices, or indices, `primitives` primitives take.
    pub(crate) const fn vertices_for(self, primitives: u32) -> u64 {
        let primitives = primitives as u64;
        match self {
            _ if primitives == 0 => 0,
            Self::PointList => primitives,
            Self::LineList => 2 * primitives,
            Self::LineStrip => primitives + 1,
            Self::TriangleList => 3 * primitives,
            Self::TriangleStrip | Self::TriangleFan => primitives + 2,
        }
    }
}

/// The two ways in which hardware carried out `D3DRS_SRGBWRITEENABLE`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum SrgbWrite {
    /// Decode the destination, blend in linear light, and encode the result.
    #[default]
    Linear,
    /// Encode the source and blend in gamma space, as hardware before Direct3D 10 did.
    Gamma,
}

enumeration! {
    /// A kind of light: `D3DLIGHTTYPE`.
    LightType, "light type", "D3DLIGHT_" {
        Point = D3DLIGHT_POINT = 1,
        Spot = D3DLIGHT_SPOT = 2,
        Directional = D3DLIGHT_DIRECTIONAL = 3,
    }
}
