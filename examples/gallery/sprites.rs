//! The gallery's textures, quads and text.

use d3d9_blend::d3d9::*;
use d3d9_blend::device::{Device, Error, Geometry, Texture};
use image::{Rgba, RgbaImage};

/// Blue and green checks, with an alpha that differs too.
pub fn background() -> RgbaImage {
    let colors = [Rgba([40, 90, 170, 220]), Rgba([90, 190, 150, 90])];
    RgbaImage::from_fn(32, 32, |x, y| colors[((x / 16 + y / 16) % 2) as usize])
}

/// Orange to pink from left to right, and opaque only in the middle.
pub fn disc() -> RgbaImage {
    RgbaImage::from_fn(32, 32, |x, y| {
        let distance = (x as f32 - 15.5).hypot(y as f32 - 15.5) / 16.0;
        Rgba([240, 170 - 4 * x as u8, 30 + 4 * x as u8, (400.0 * (1.0 - distance)) as u8])
    })
}

pub fn draw_quad(
    device: &mut Device,
    [x, y, w, h]: [f32; 4],
    uv: [f32; 4],
    color: u32,
) -> Result<(), Error> {
    draw_corners(device, [[x, y], [x + w, y], [x, y + h], [x + w, y + h]], uv, color)
}

fn draw_corners(
    device: &mut Device,
    corners: [[f32; 2]; 4],
    uv: [f32; 4],
    color: u32,
) -> Result<(), Error> {
    let vertices: [_; 4] = std::array::from_fn(|n| {
        let ([x, y], [u, v]) = (corners[n], [uv[n % 2 * 2], uv[1 + n / 2 * 2]]);
        let mut vertex = [x - 0.5, y - 0.5, 0.0, 1.0, 0.0, u, v].map(f32::to_bits);
        vertex[4] = color;
        vertex
    });
    device.set_fvf(D3DFVF_XYZRHW | D3DFVF_DIFFUSE | D3DFVF_TEX1);
    device.draw(Geometry::new(PrimitiveType::TriangleStrip, 2, &vertices))
}

/// The 128 ASCII glyphs of the `font8x8` crate, one above the other.
pub struct Font(Texture);

impl Font {
    pub fn new(device: &mut Device) -> Result<Self, Error> {
        let rows = font8x8::legacy::BASIC_LEGACY.as_flattened().iter();
        let texels =
            Vec::from_iter(rows.flat_map(|row| (0..8).map(move |bit| 220 * (row >> bit & 1))));
        device.create_texture(8, 8 * 128, Format::L8, &[&texels]).map(Self)
    }

    pub fn select(&self, device: &mut Device) -> Result<(), Error> {
        device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
        device.set_render_state(D3DRS_DESTBLEND, D3DBLEND_INVSRCCOLOR);
        device.set_texture(0, Some(&self.0))
    }

    /// Each letter is `step` on from the last, and turned that way.
    pub fn write(
        device: &mut Device,
        [mut x, mut y]: [f32; 2],
        [dx, dy]: [f32; 2],
        text: &str,
    ) -> Result<(), Error> {
        text.bytes().map(f32::from).try_for_each(|code| {
            let corners = [[x, y], [x + dx, y + dy], [x - dy, y + dx], [x + dx - dy, y + dy + dx]];
            (x, y) = (x + dx, y + dy);
            draw_corners(device, corners, [0.0, code / 128.0, 1.0, (code + 1.0) / 128.0], u32::MAX)
        })
    }
}
