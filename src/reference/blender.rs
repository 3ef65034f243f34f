//! The blend equation, write mask and store.

use super::storage::{srgb_decode, srgb_encode, store, writes_srgb};
use super::{Rgba, each, saturate};
use crate::d3d9::*;
use crate::state::States;

/// What target 0, of `format`, holds after `source` is drawn over `destination`.
///
/// [`Blender`] does the same for other targets, a second source, and the older sRGB write.
pub fn blend(states: &States, format: Format, source: [f32; 4], destination: [f32; 4]) -> [f32; 4] {
    Blender::new(format).blend(states, source, destination)
}

/// D3D9's blender for one target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Blender {
    /// The target's format.
    pub format: Format,
    /// The target's index, which chooses its write mask. The default is 0; above 3, nothing is
    /// written.
    pub target: u32,
    /// The shader's output 1, which `D3DBLEND_SRCCOLOR2` reads. The default is 0.
    pub second_source: [f32; 4],
    /// The manner of sRGB write. The default is [`SrgbWrite::Linear`].
    pub srgb_write: SrgbWrite,
}

impl Blender {
    /// The blender of target 0.
    pub const fn new(format: Format) -> Self {
        Self { format, target: 0, second_source: [0.0; 4], srgb_write: SrgbWrite::Linear }
    }

    /// What the target holds after `source` is drawn over `destination`, as [`store`] reads it.
    pub fn blend(&self, states: &States, source: [f32; 4], destination: [f32; 4]) -> [f32; 4] {
        let before = store(self.format, destination);
        let clamp = |color| if self.format.is_float() { color } else { saturate(color) };
        let srgb = writes_srgb(states, self.format).then_some(self.srgb_write);
        let (linear, gamma) = (srgb == Some(SrgbWrite::Linear), srgb == Some(SrgbWrite::Gamma));
        let inputs = Inputs {
            source: if gamma { srgb_encode(source) } else { clamp(source) },
            second: clamp(self.second_source),
            destination: if linear { srgb_decode(before) } else { before },
            constant: states.color(RenderState::BlendFactor),
            opaque: self.format.channels()[3].is_none(),
        };
        let equations = equations(states);
        let (color, alpha) = (inputs.evaluate(equations[0]), inputs.evaluate(equations[1]));
        let result = [color[0], color[1], color[2], alpha[3]];
        let after = store(self.format, if linear { srgb_encode(result) } else { result });
        let mask = self.write_mask(states, equations);
        each(|index| if mask >> index & 1 == 1 { after[index] } else { before[index] })
    }

    fn write_mask(&self, states: &States, equations: [[u32; 3]; 2]) -> u32 {
        let dual_source = equations.iter().any(|&[source, destination, op]| {
            let overridden = matches!(source, D3DBLEND_BOTHSRCALPHA | D3DBLEND_BOTHINVSRCALPHA);
            let second = |factor| matches!(factor, D3DBLEND_SRCCOLOR2 | D3DBLEND_INVSRCCOLOR2);
            !matches!(op, D3DBLENDOP_MIN | D3DBLENDOP_MAX)
                && (second(source) || second(destination) && !overridden)
        });
        match self.target {
            0 => states.render_state(D3DRS_COLORWRITEENABLE),
            1..=3 if !dual_source => states.render_state(D3DRS_COLORWRITEENABLE1 + self.target - 1),
            _ => 0,
        }
    }
}

/// The raw source factor, destination factor and operation, for colour and for alpha.
fn equations(states: &States) -> [[u32; 3]; 2] {
    let read = |slots: [u32; 3]| slots.map(|state| states.render_state(state));
    let color = read([D3DRS_SRCBLEND, D3DRS_DESTBLEND, D3DRS_BLENDOP]);
    let alpha = read([D3DRS_SRCBLENDALPHA, D3DRS_DESTBLENDALPHA, D3DRS_BLENDOPALPHA]);
    match [D3DRS_ALPHABLENDENABLE, D3DRS_SEPARATEALPHABLENDENABLE].map(|s| states.render_state(s)) {
        [0, _] => [[D3DBLEND_ONE, D3DBLEND_ZERO, D3DBLENDOP_ADD]; 2],
        [_, 0] => [color, color],
        _ => [color, alpha],
    }
}

struct Inputs {
    source: Rgba,
    second: Rgba,
    destination: Rgba,
    constant: Rgba,
    opaque: bool,
}

impl Inputs {
    fn evaluate(&self, [source, destination, op]: [u32; 3]) -> Rgba {
        let [s, d] = match source {
            D3DBLEND_BOTHSRCALPHA => [D3DBLEND_SRCALPHA, D3DBLEND_INVSRCALPHA],
            D3DBLEND_BOTHINVSRCALPHA => [D3DBLEND_INVSRCALPHA, D3DBLEND_SRCALPHA],
            _ => [source, destination],
        }
        .map(|factor| self.factor(factor));
        each(|index| {
            let (source, destination) = (self.source[index], self.destination[index]);
            match op {
                D3DBLENDOP_SUBTRACT => source * s[index] - destination * d[index],
                D3DBLENDOP_REVSUBTRACT => destination * d[index] - source * s[index],
                D3DBLENDOP_MIN => source.min(destination),
                D3DBLENDOP_MAX => source.max(destination),
                _ => source * s[index] + destination * d[index],
            }
        })
    }

    fn factor(&self, factor: u32) -> Rgba {
        let inverse = |color: Rgba| color.map(|channel| 1.0 - channel);
        let (source_alpha, destination_alpha) = (self.source[3], self.destination[3]);
        match factor {
            D3DBLEND_ONE => [1.0; 4],
            D3DBLEND_SRCCOLOR => self.source,
            D3DBLEND_INVSRCCOLOR => inverse(self.source),
            D3DBLEND_SRCALPHA => [source_alpha; 4],
            D3DBLEND_INVSRCALPHA => [1.0 - source_alpha; 4],
            D3DBLEND_DESTALPHA => [destination_alpha; 4],
            D3DBLEND_INVDESTALPHA => [1.0 - destination_alpha; 4],
            D3DBLEND_DESTCOLOR => self.destination,
            D3DBLEND_INVDESTCOLOR => inverse(self.destination),
            D3DBLEND_SRCALPHASAT => {
                let f = if self.opaque { 0.0 } else { source_alpha.min(1.0 - destination_alpha) };
                [f, f, f, 1.0]
            }
            D3DBLEND_BLENDFACTOR => self.constant,
            D3DBLEND_INVBLENDFACTOR => inverse(self.constant),
            D3DBLEND_SRCCOLOR2 => self.second,
            D3DBLEND_INVSRCCOLOR2 => inverse(self.second),
            _ => [0.0; 4],
        }
    }
}
