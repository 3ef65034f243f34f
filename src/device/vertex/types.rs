//! The common vertex layouts, ready made.

use bytemuck::{NoUninit, Pod, Zeroable};

use crate::d3d9::*;

/// A vertex type that knows its layout. Implement it for your own, to use [`Geometry::of`](super::Geometry::of).
pub trait FvfVertex: NoUninit {
    /// The `D3DFVF_*` flags that describe it.
    const FVF: u32;
}

/// A pretransformed vertex, as sprites and interfaces have: `XYZRHW | DIFFUSE | TEX1`.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct ScreenVertex {
    /// x and y in pixels, whose centres are at whole numbers, and the depth.
    pub position: [f32; 3],
    /// One over w.
    pub rhw: f32,
    /// `0xAARRGGBB`.
    pub diffuse: u32,
    /// Its texture coordinates.
    pub uv: [f32; 2],
}

impl ScreenVertex {
    /// At depth 0, without perspective, and at the texture's corner.
    pub const fn new([x, y]: [f32; 2], diffuse: u32) -> Self {
        Self { position: [x, y, 0.0], rhw: 1.0, diffuse, uv: [0.0; 2] }
    }
}

impl FvfVertex for ScreenVertex {
    const FVF: u32 = D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_TEX1;
}

/// A vertex with a colour of its own, for `D3DRS_LIGHTING` off: `XYZ | DIFFUSE | TEX1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct ColoredVertex {
    /// In the object's space.
    pub position: [f32; 3],
    /// `0xAARRGGBB`.
    pub diffuse: u32,
    /// Its texture coordinates.
    pub uv: [f32; 2],
}

impl FvfVertex for ColoredVertex {
    const FVF: u32 = D3DFVF_XYZ | D3DFVF_DIFFUSE | D3DFVF_TEX1;
}

/// A vertex that lights shine on, as meshes have: `XYZ | NORMAL | TEX1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct NormalVertex {
    /// In the object's space, as the normal is.
    pub position: [f32; 3],
    /// Of unit length, unless `D3DRS_NORMALIZENORMALS` is on.
    pub normal: [f32; 3],
    /// Its texture coordinates.
    pub uv: [f32; 2],
}

impl FvfVertex for NormalVertex {
    const FVF: u32 = D3DFVF_XYZ | D3DFVF_NORMAL | D3DFVF_TEX1;
}
