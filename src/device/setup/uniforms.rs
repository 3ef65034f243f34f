//! The values of `uniforms.wgsl`.

use bytemuck::{Pod, Zeroable};

use crate::d3d9::*;
use crate::plan::{self, FixedFunctionKey, SampleMethod, TextureTraits};
use crate::state::States;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct StageUniforms {
    constant: [f32; 4],
    bump_matrix: [f32; 4],
    border: [f32; 4],
    luminance: [f32; 2],
    lod_bias: f32,
    first_level: f32,
    last_level: f32,
    padding: [f32; 3],
}

/// What the shaders do not read is 0, so that it does not keep equal draws apart.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Uniforms {
    texture_factor: [f32; 4],
    fog_color: [f32; 4],
    fog_range: [f32; 3],
    depth_bias: f32,
    outputs: [[f32; 4]; MAX_TARGETS],
    stages: [StageUniforms; MAX_STAGES],
}

impl Uniforms {
    pub fn of_outputs(outputs: &[[f32; 4]]) -> Self {
        let mut uniforms = Self::zeroed();
        uniforms.outputs[..outputs.len()].copy_from_slice(outputs);
        uniforms
    }

    pub fn new(
        states: &States,
        shading: &FixedFunctionKey,
        textures: &[Option<TextureTraits>; MAX_STAGES],
        outputs: &[[f32; 4]],
    ) -> Self {
        use {RenderState::*, StageState::*};
        let mut uniforms = Self::of_outputs(outputs);
        if shading.cascade.reads(TextureArg::TFactor) {
            uniforms.texture_factor = states.color(TextureFactor);
        }
        if shading.fog.is_some() {
            uniforms.fog_color = states.color(FogColor);
            uniforms.fog_range =
                [states.float(FogStart), states.float(FogEnd), states.float(FogDensity)];
        }
        if shading.depth_bias == Some(plan::DepthBias::PerPixel) {
            uniforms.depth_bias = plan::depth_bias(states, DepthBias);
        }
        for (index, stage) in shading.cascade.stages() {
            let values = &mut uniforms.stages[index];
            let float = |state: StageState| f32::from_bits(states.stage(index, state));
            if stage.reads(TextureArg::Constant) {
                values.constant = Color(states.stage(index, Constant)).to_rgba();
            }
            if stage.color.is_bump() {
                values.bump_matrix =
                    [BumpEnvMat00, BumpEnvMat01, BumpEnvMat10, BumpEnvMat11].map(float);
                values.luminance = [BumpEnvLScale, BumpEnvLOffset].map(float);
            }
            let Some(((_, lookup), texture)) = shading.texture_reads[index].zip(textures[index])
            else {
                continue;
            };
            let bias = f32::from_bits(states.sampler(index, SamplerState::MipmapLodBias));
            // WGSL takes no more than this.
            values.lod_bias = if bias.is_nan() { 0.0 } else { bias.clamp(-16.0, 15.99) };
            if let SampleMethod::ByHand(..) = lookup.method {
                let border = Color(states.sampler(index, SamplerState::BorderColor));
                let (first, levels) = texture.sampled_levels(states, index);
                values.border = texture.format.sampled(border.to_rgba());
                (values.first_level, values.last_level) =
                    (first as f32, (first + levels - 1) as f32);
            }
        }
        uniforms
    }

    /// As far as a shader that reads this many `stages` needs them.
    pub fn bytes(&self, stages: usize) -> &[u8] {
        &bytemuck::bytes_of(self)
            [..std::mem::offset_of!(Self, stages) + stages * size_of::<StageUniforms>()]
    }
}
