//! Draws the preview and the grid: sprites over a background, in a given state.

use d3d9_blend::device::{Error, Geometry, ScreenVertex, Texture};
use d3d9_blend::image::{Rgba, RgbaImage};
use d3d9_blend::{Device, d3d9::*};

const PREVIEW: [u32; 2] = [480, 270];
const CELL: u32 = 48;

/// The render states that differ from D3D9's defaults with blending on.
pub type Changed = [(RenderState, u32)];

struct Painter<'a> {
    device: &'a mut Device,
    target: Texture,
    background: Texture,
    sprite: Texture,
}

impl<'a> Painter<'a> {
    fn new(
        device: &'a mut Device,
        [width, height]: [u32; 2],
        format: Format,
    ) -> Result<Self, Error> {
        // Dark to light from left to right, and clear to opaque from top to bottom.
        let background = RgbaImage::from_fn(96, 54, |x, y| {
            let light = x * 2 + (x / 6 + y / 6) % 2 * 36;
            Rgba(
                [light, 20 + light * 7 / 8, 60 + light * 3 / 4, 40 + y * 4]
                    .map(|channel| channel as u8),
            )
        });
        let sprite = RgbaImage::from_fn(128, 128, |x, y| {
            let distance = (x as f32 - 63.5).hypot(y as f32 - 63.5) / 64.0;
            let density = ((1.0 - distance) * 4.0).clamp(0.0, 1.0);
            let light = if density > 0.0 { 255 } else { 0 };
            Rgba([light, light, light, (density * 255.0) as u8])
        });
        device.reset()?;
        let target = device.create_render_target(width, height, format, 1)?;
        device.set_render_target(0, Some(&target))?;
        device.set_texture_stage_state(0, D3DTSS_ALPHAOP, D3DTOP_MODULATE)?;
        let [background, sprite] =
            [background, sprite].map(|image| device.create_texture_from_image(&image));
        Ok(Self { background: background?, sprite: sprite?, target, device })
    }

    fn rectangle(&mut self, [x, y, width, height]: [f32; 4], color: u32) -> Result<(), Error> {
        let corners =
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|uv @ [u, v]| ScreenVertex {
                uv,
                ..ScreenVertex::new([x + u * width - 0.5, y + v * height - 0.5], color)
            });
        self.device.draw(Geometry::of(PrimitiveType::TriangleStrip, &corners))
    }

    fn backgrounds(&mut self, places: impl IntoIterator<Item = [f32; 4]>) -> Result<(), Error> {
        self.device.set_texture(0, Some(&self.background))?;
        places.into_iter().try_for_each(|place| self.rectangle(place, u32::MAX))
    }

    fn begin_sprites(&mut self, states: &Changed) -> Result<(), Error> {
        self.device.set_render_state(D3DRS_ALPHABLENDENABLE, true);
        states.iter().for_each(|&(state, value)| self.device.set_render_state(state, value));
        // The sprites have to be seen, whichever way the game's own triangles wind.
        self.device.set_render_state(D3DRS_CULLMODE, D3DCULL_NONE);
        self.device.set_texture(0, Some(&self.sprite))
    }

    fn sprites(&mut self, [x, y, width, height]: [f32; 4]) -> Result<(), Error> {
        let side = 0.62 * height;
        let all =
            [([0.38, 0.36], 0xd0ff_3020), ([0.62, 0.36], 0x9030_e040), ([0.5, 0.64], 0x6040_70ff)];
        all.into_iter().try_for_each(|([across, down], color)| {
            self.rectangle(
                [x + across * width - side / 2.0, y + down * height - side / 2.0, side, side],
                color,
            )
        })
    }
}

pub fn preview(device: &mut Device, states: &Changed, format: Format) -> Result<Texture, Error> {
    let (mut painter, whole) = (
        Painter::new(device, PREVIEW, format)?,
        [0, 0, PREVIEW[0], PREVIEW[1]].map(|side| side as f32),
    );
    painter.backgrounds([whole])?;
    painter.begin_sprites(states)?;
    painter.sprites(whole)?;
    Ok(painter.target)
}

/// One row of the grid: a source factor against each destination factor.
pub fn grid_row(
    device: &mut Device,
    states: &Changed,
    format: Format,
    source: Blend,
) -> Result<Texture, Error> {
    let mut painter = Painter::new(device, [CELL * Blend::ALL.len() as u32, CELL], format)?;
    let cells = || {
        (0..).zip(Blend::ALL).map(|(column, factor)| {
            (*factor, [column * CELL, 0, CELL, CELL].map(|side| side as f32))
        })
    };
    painter.backgrounds(cells().map(|(_, place)| place))?;
    painter.begin_sprites(states)?;
    painter.device.set_render_state(D3DRS_SRCBLEND, source);
    for (destination, place) in cells() {
        painter.device.set_render_state(D3DRS_DESTBLEND, destination);
        painter.sprites(place)?;
    }
    Ok(painter.target)
}
