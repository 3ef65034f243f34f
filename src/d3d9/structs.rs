//! D3D9's small structures. Their fields are fixed by D3D9, so they are public.

use super::Dword;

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
    /// Gives a lit vertex its alpha.
    pub diffuse: [f32; 4],
    /// Multiplies `D3DRS_AMBIENT`.
    pub ambient: [f32; 4],
    /// Stored only, since there are no lights.
    pub specular: [f32; 4],
    /// Is added to the ambient term.
    pub emissive: [f32; 4],
    /// Stored only, since there are no lights.
    pub power: f32,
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
