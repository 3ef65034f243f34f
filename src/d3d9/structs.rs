//! D3D9's small structures. Their fields are fixed by D3D9, so they are public.

use super::{Dword, LightType};

/// A colour packed as `0xAARRGGBB`: `D3DCOLOR`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Color(pub u32);

impl Color {
    /// The nearest colour to red, green, blue and alpha in 0..=1.
    pub fn from_rgba(rgba: [f32; 4]) -> Self {
        let [r, g, b, a] = rgba.map(|channel| (channel * 255.0).round() as u8);
        Self(u32::from_be_bytes([a, r, g, b]))
    }

    /// Red, green, blue and alpha in 0..=1.
    pub fn to_rgba(self) -> [f32; 4] {
        let [a, r, g, b] = self.0.to_be_bytes();
        [r, g, b, a].map(|channel| f32::from(channel) / 255.0)
    }
}

impl Dword for Color {
    #[inline]
    fn to_dword(self) -> u32 {
        self.0
    }
}

/// A row-major matrix that multiplies row vectors: `D3DMATRIX`.
///
/// These are the same 16 floats as a column-major matrix that multiplies column vectors, such as
/// glam's `Mat4::to_cols_array`.
pub type Matrix = [f32; 16];

/// The colours of a lit surface, each as red, green, blue and alpha: `D3DMATERIAL9`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Material {
    /// Multiplies the lights' diffuse colours, and gives a lit vertex its alpha.
    pub diffuse: [f32; 4],
    /// Multiplies `D3DRS_AMBIENT` and the lights' ambient colours.
    pub ambient: [f32; 4],
    /// Multiplies the lights' specular colours.
    pub specular: [f32; 4],
    /// Is added to the ambient term.
    pub emissive: [f32; 4],
    /// The higher it is, the smaller the highlights.
    pub power: f32,
}

/// A light, in world space: `D3DLIGHT9`. The default is D3D9's: white, and along +z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Light {
    /// `Type`.
    pub kind: LightType,
    /// Red, green, blue and alpha, as the next two.
    pub diffuse: [f32; 4],
    /// The colour of its highlights.
    pub specular: [f32; 4],
    /// What it adds whichever way a surface faces.
    pub ambient: [f32; 4],
    /// Of a point light or a spot.
    pub position: [f32; 3],
    /// Where a directional light or a spot shines to. It need not be of unit length.
    pub direction: [f32; 3],
    /// Beyond this distance, a point light or a spot gives nothing.
    pub range: f32,
    /// The exponent by which a spot fades between its cones.
    pub falloff: f32,
    /// At the distance d, the light is divided by `[0] + [1] * d + [2] * d * d`.
    pub attenuation: [f32; 3],
    /// The whole angle of a spot's inner cone, in radians.
    pub theta: f32,
    /// The whole angle of its outer cone.
    pub phi: f32,
}

impl Default for Light {
    fn default() -> Self {
        Self {
            kind: LightType::Directional,
            diffuse: [1.0, 1.0, 1.0, 0.0],
            specular: [0.0; 4],
            ambient: [0.0; 4],
            position: [0.0; 3],
            direction: [0.0, 0.0, 1.0],
            range: 0.0,
            falloff: 0.0,
            attenuation: [0.0; 3],
            theta: 0.0,
            phi: 0.0,
        }
    }
}

/// The part of the target that is drawn to: `D3DVIEWPORT9`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Viewport {
    /// The left edge, in pixels.
    pub x: u32,
    /// The top edge, in pixels.
    pub y: u32,
    /// The width, in pixels.
    pub width: u32,
    /// The height, in pixels.
    pub height: u32,
    /// The depth of the near plane.
    pub min_z: f32,
    /// The depth of the far plane.
    pub max_z: f32,
}

/// A rectangle of pixels that leaves out its right and bottom edges: `RECT`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rect {
    /// The first column.
    pub left: i32,
    /// The first row.
    pub top: i32,
    /// One past the last column.
    pub right: i32,
    /// One past the last row.
    pub bottom: i32,
}

impl Rect {
    /// The rectangle with this top left pixel and this size.
    pub fn at(x: u32, y: u32, width: u32, height: u32) -> Self {
        let edges = [x, y, x.saturating_add(width), y.saturating_add(height)];
        let [left, top, right, bottom] = edges.map(|edge| edge.try_into().unwrap_or(i32::MAX));
        Self { left, top, right, bottom }
    }

    pub(crate) fn width(self) -> u32 {
        self.right.saturating_sub(self.left).max(0) as u32
    }

    pub(crate) fn height(self) -> u32 {
        self.bottom.saturating_sub(self.top).max(0) as u32
    }

    pub(crate) fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            top: self.top.min(other.top),
            right: self.right.max(other.right),
            bottom: self.bottom.max(other.bottom),
        }
    }
}
