//! What a scene file says, once it is read.

use crate::d3d9::*;
use crate::device::TextureRequest;

/// A resource's place among those of its scene.
pub(super) type Id = usize;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Statement {
    pub line: u32,
    pub name: &'static str,
    pub call: Call,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Call {
    Scene(String),
    CreateDepthSurface {
        id: Id,
        size: [u32; 2],
        format: DepthFormat,
        samples: u32,
    },
    /// With the texels of each level.
    CreateTexture(Id, TextureRequest, Vec<Vec<u8>>),
    GetSurface {
        id: Id,
        texture: Id,
        face: Option<CubeFace>,
        level: u32,
    },
    UpdateTexture {
        id: Id,
        level: u32,
        texels: Vec<u8>,
    },
    UpdateRect(Id, Rect, Vec<u8>),
    StretchRect {
        source: (Id, Rect),
        destination: (Id, Rect),
        filter: Filter,
    },
    ColorFill(Id, Rect, u32),
    CreateVertexDeclaration(Id, Vec<VertexElement>),
    SetVertexDeclaration(Id),
    CreateVertexBuffer(Id, Vec<u8>),
    CreateIndexBuffer(Id, IndexFormat, Vec<u8>),
    /// With the offset in bytes.
    UpdateVertexBuffer(Id, u32, Vec<u8>),
    UpdateIndexBuffer(Id, u32, Vec<u8>),
    SetStreamSource {
        stream: u32,
        id: Option<Id>,
        offset: u32,
        stride: u32,
    },
    SetIndices(Option<Id>),
    SetLight(u32, Box<Light>),
    LightEnable(u32, bool),
    SetClipPlane(u32, [f32; 4]),
    DrawPrimitive {
        kind: PrimitiveType,
        start: u32,
        count: u32,
    },
    DrawIndexedPrimitive {
        kind: PrimitiveType,
        base: i32,
        start: u32,
        count: u32,
    },
    CreateStateBlock(Id, StateBlockType),
    BeginStateBlock,
    EndStateBlock(Id),
    CaptureStateBlock(Id),
    ApplyStateBlock(Id),
    SetRenderTarget(u32, Option<Id>),
    SetDepthSurface(Option<Id>),
    SetTexture(u32, Option<Id>),
    SetRenderState(u32, u32),
    SetStageState(u32, u32, u32),
    SetSamplerState(u32, u32, u32),
    SetTransform(u32, Box<Matrix>),
    SetMaterial(Box<Material>),
    SetViewport(Viewport),
    SetScissorRect(Rect),
    SetFvf(u32),
    SetConstantShader(Vec<[f32; 4]>),
    Clear {
        flags: u32,
        color: u32,
        z: f32,
        stencil: u32,
        rects: Vec<Rect>,
    },
    Draw(Box<InlineDraw>),
    DrawRect {
        place: [f32; 4],
        diffuse: u32,
        specular: u32,
        z: f32,
    },
    Expect(Id, [u32; 2], Expectation),
}

impl Call {
    /// A frame is all that follows the last of these.
    pub const fn ends_set_up(&self) -> bool {
        matches!(
            self,
            Self::Scene(_)
                | Self::CreateVertexDeclaration(..)
                | Self::CreateDepthSurface { .. }
                | Self::CreateTexture(..)
                | Self::CreateVertexBuffer(..)
                | Self::CreateIndexBuffer(..)
                | Self::CreateStateBlock(..)
        )
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct InlineDraw {
    pub kind: PrimitiveType,
    pub count: u32,
    pub fvf: u32,
    pub stride: usize,
    pub vertices: Vec<u32>,
    pub indices: Option<Vec<u32>>,
}

/// Each with its tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Expectation {
    Bytes(Color, f32),
    Floats([f32; 4], f32),
}
