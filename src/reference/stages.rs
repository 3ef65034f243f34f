//! The texture stage cascade.

use super::{Rgba, each, saturate};
use crate::d3d9::*;
use crate::state::States;

/// The colour that the texture stages give a pixel with these vertex colours.
///
/// `sample(stage, offset)` gives the stage's filtered texel, or `None` if it has no texture.
/// `offset` is what a bump stage adds to its coordinates.
pub fn cascade(
    states: &States,
    diffuse: [f32; 4],
    specular: [f32; 4],
    mut sample: impl FnMut(u32, [f32; 2]) -> Option<[f32; 4]>,
) -> [f32; 4] {
    let (mut current, mut temp) = (diffuse, [0.0; 4]);
    let (mut offset, mut luminance, mut premodulated) = ([0.0; 2], 1.0, [false; 4]);
    for stage in 0..MAX_STAGES {
        let state = |state: u32| states.stage(stage, state);
        let float = |name: u32| f32::from_bits(state(name));
        let texel = sample(stage as u32, offset).map(|texel| texel.map(|c| c * luminance));
        let by_texel = each(|i| texel.filter(|_| premodulated[i]).map_or(1.0, |texel| texel[i]));
        let registers = Registers {
            diffuse,
            specular,
            temp,
            texel,
            current: each(|index| current[index] * by_texel[index]),
            factor: states.color(RenderState::TextureFactor),
            constant: Color(state(D3DTSS_CONSTANT)).to_rgba(),
        };
        let (color_op, alpha_op) = (state(D3DTSS_COLOROP), state(D3DTSS_ALPHAOP));
        (offset, luminance, premodulated) = ([0.0; 2], 1.0, [false; 4]);

        if matches!(color_op, D3DTOP_BUMPENVMAP | D3DTOP_BUMPENVMAPLUMINANCE) {
            let Some([du, dv, l, _]) = texel else { continue };
            offset = [
                du * float(D3DTSS_BUMPENVMAT00) + dv * float(D3DTSS_BUMPENVMAT10),
                du * float(D3DTSS_BUMPENVMAT01) + dv * float(D3DTSS_BUMPENVMAT11),
            ];
            if color_op == D3DTOP_BUMPENVMAPLUMINANCE {
                let scaled = l * float(D3DTSS_BUMPENVLSCALE) + float(D3DTSS_BUMPENVLOFFSET);
                luminance = scaled.clamp(0.0, 1.0);
            }
            continue;
        }

        let color_arguments = [D3DTSS_COLORARG0, D3DTSS_COLORARG1, D3DTSS_COLORARG2].map(state);
        let alpha_arguments = [D3DTSS_ALPHAARG0, D3DTSS_ALPHAARG1, D3DTSS_ALPHAARG2].map(state);
        let Ok(color) = registers.operate(color_op, color_arguments) else { break };
        let result = if state(D3DTSS_RESULTARG) == D3DTA_TEMP { &mut temp } else { &mut current };
        let alpha = registers.operate(alpha_op, alpha_arguments);
        let alpha_runs = alpha.is_ok() && color_op != D3DTOP_DOTPRODUCT3;
        let alpha = match alpha {
            _ if color_op == D3DTOP_DOTPRODUCT3 => color[3],
            Ok(alpha) => alpha[3],
            Err(Idle::MissingTexture) => registers.current[3],
            Err(Idle::Disabled) => result[3],
        };
        *result = saturate([color[0], color[1], color[2], alpha]);
        premodulated = [color_op == D3DTOP_PREMODULATE; 4];
        premodulated[3] = alpha_runs && alpha_op == D3DTOP_PREMODULATE;
    }
    current
}

/// Why an operation has no result.
enum Idle {
    Disabled,
    MissingTexture,
}

struct Registers {
    diffuse: Rgba,
    specular: Rgba,
    current: Rgba,
    temp: Rgba,
    texel: Option<Rgba>,
    factor: Rgba,
    constant: Rgba,
}

impl Registers {
    fn argument(&self, raw: u32) -> Result<Rgba, Idle> {
        let value = match raw & 0xf {
            D3DTA_DIFFUSE => self.diffuse,
            D3DTA_TEXTURE => self.texel.ok_or(Idle::MissingTexture)?,
            D3DTA_TFACTOR => self.factor,
            D3DTA_SPECULAR => self.specular,
            D3DTA_TEMP => self.temp,
            D3DTA_CONSTANT => self.constant,
            _ => self.current,
        };
        let value = if raw & D3DTA_ALPHAREPLICATE != 0 { [value[3]; 4] } else { value };
        Ok(if raw & D3DTA_COMPLEMENT != 0 { value.map(|channel| 1.0 - channel) } else { value })
    }

    fn operate(&self, op: u32, arguments: [u32; 3]) -> Result<Rgba, Idle> {
        use TextureOp::*;
        let op = TextureOp::from_raw(op).unwrap_or(Disable);
        let read = |index: usize| self.argument(arguments[index]);
        let (c, a, b) = match op {
            Disable | BumpEnvMap | BumpEnvMapLuminance => return Err(Idle::Disabled),
            SelectArg1 | Premodulate => return read(1),
            SelectArg2 => return read(2),
            MultiplyAdd | Lerp => (read(0)?, read(1)?, read(2)?),
            _ => ([0.0; 4], read(1)?, read(2)?),
        };
        let texture_alpha = self.texel.map_or(0.0, |texel| texel[3]);
        Ok(each(|i| {
            let mix = |weight: f32| a[i] * weight + b[i] * (1.0 - weight);
            match op {
                Modulate => a[i] * b[i],
                Modulate2x => a[i] * b[i] * 2.0,
                Modulate4x => a[i] * b[i] * 4.0,
                Add => a[i] + b[i],
                AddSigned => a[i] + b[i] - 0.5,
                AddSigned2x => (a[i] + b[i] - 0.5) * 2.0,
                Subtract => a[i] - b[i],
                AddSmooth => a[i] + b[i] - a[i] * b[i],
                BlendDiffuseAlpha => mix(self.diffuse[3]),
                BlendTextureAlpha => mix(texture_alpha),
                BlendFactorAlpha => mix(self.factor[3]),
                BlendCurrentAlpha => mix(self.current[3]),
                BlendTextureAlphaPm => a[i] + b[i] * (1.0 - texture_alpha),
                ModulateAlphaAddColor => a[i] + a[3] * b[i],
                ModulateColorAddAlpha => a[i] * b[i] + a[3],
                ModulateInvAlphaAddColor => (1.0 - a[3]) * b[i] + a[i],
                ModulateInvColorAddAlpha => (1.0 - a[i]) * b[i] + a[3],
                DotProduct3 => (0..3).map(|k| (2.0 * a[k] - 1.0) * (2.0 * b[k] - 1.0)).sum(),
                MultiplyAdd => c[i] + a[i] * b[i],
                _ => mix(c[i]),
            }
        }))
    }
}
