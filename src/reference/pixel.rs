//! What happens between the texture stages and the blender.

use super::each;
use crate::d3d9::*;
use crate::state::States;

/// `color` with `specular` added, if `D3DRS_SPECULARENABLE` is on. The sum is not clamped.
pub fn add_specular(states: &States, color: [f32; 4], specular: [f32; 4]) -> [f32; 4] {
    let enabled = states.is_on(RenderState::SpecularEnable);
    each(|index| color[index] + if enabled && index < 3 { specular[index] } else { 0.0 })
}

/// How much of a colour shows through fog of `mode` at `distance`: 1 is clear, 0 is all fog.
///
/// An empty linear range is a step, as it is in table fog.
pub fn fog_factor(states: &States, mode: FogMode, distance: f32) -> f32 {
    let (start, end) = (states.float(RenderState::FogStart), states.float(RenderState::FogEnd));
    let thickness = distance * states.float(RenderState::FogDensity);
    let factor = match mode {
        FogMode::None => 1.0,
        FogMode::Exp => (-thickness).exp(),
        FogMode::Exp2 => (-thickness * thickness).exp(),
        FogMode::Linear if start == end => f32::from(distance < end),
        FogMode::Linear => (end - distance) / (end - start),
    };
    factor.clamp(0.0, 1.0)
}

/// `color` seen through fog of `factor`, if `D3DRS_FOGENABLE` is on.
pub fn fog(states: &States, color: [f32; 4], factor: f32) -> [f32; 4] {
    let fog = states.color(RenderState::FogColor);
    each(|index| match index {
        0..3 if states.is_on(RenderState::FogEnable) => {
            factor * color[index] + (1.0 - factor) * fog[index]
        }
        _ => color[index],
    })
}

/// Whether a pixel of this `alpha` is drawn, when target 0 is of `format`.
pub fn alpha_test(states: &States, format: Format, alpha: f32) -> bool {
    let round = |value: f32| match format.channels()[0].map(|red| (red.number, red.bits)) {
        Some((Number::Float, _) | (_, 9..)) => super::store(format, [value; 4])[0],
        _ => super::store(Format::A8, [value; 4])[3],
    };
    let reference = (states.render_state(D3DRS_ALPHAREF) & 0xff) as f32 / 255.0;
    let (alpha, reference) = (round(alpha), round(reference));
    match states.render_state(D3DRS_ALPHAFUNC) {
        _ if !states.is_on(RenderState::AlphaTestEnable) => true,
        D3DCMP_NEVER => false,
        D3DCMP_LESS => alpha < reference,
        D3DCMP_EQUAL => alpha == reference,
        D3DCMP_LESSEQUAL => alpha <= reference,
        D3DCMP_GREATER => alpha > reference,
        D3DCMP_NOTEQUAL => alpha != reference,
        D3DCMP_GREATEREQUAL => alpha >= reference,
        _ => true,
    }
}
