//! What a surface holds after a colour is written to it.

use super::{Rgba, each, saturate};
use crate::d3d9::{Color, Format, Number, RenderState};
use crate::state::States;

/// `color` as it reads back from a target of `format`: clamped and rounded as the format is.
///
/// A channel that the format lacks reads as 1, except that the colour of `A8` reads as 0.
pub fn store(format: Format, color: [f32; 4]) -> [f32; 4] {
    let (channels, steps) = (format.channels(), format.steps());
    each(|index| match channels[index].map(|channel| (channel.number, channel.bits)) {
        None => format.missing_channel(),
        Some((Number::Float, 16)) => half::f16::from_f32(color[index]).to_f32(),
        Some((Number::Float, _)) => color[index],
        Some(_) => (color[index].clamp(0.0, 1.0) * steps[index]).round() / steps[index],
    })
}

/// What `Clear` with `color` leaves in a target of `format`.
pub fn clear(states: &States, format: Format, color: Color) -> [f32; 4] {
    let color = color.to_rgba();
    store(format, if writes_srgb(states, format) { srgb_encode(color) } else { color })
}

pub(super) fn writes_srgb(states: &States, format: Format) -> bool {
    states.is_on(RenderState::SrgbWriteEnable) && format.is_rgb8()
}

pub(crate) fn srgb_encode(color: Rgba) -> Rgba {
    let curve =
        |c: f32| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
    let [r, g, b, a] = saturate(color);
    [curve(r), curve(g), curve(b), a]
}

pub(crate) fn srgb_decode([r, g, b, a]: Rgba) -> Rgba {
    let curve = |c: f32| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) };
    [curve(r), curve(g), curve(b), a]
}
