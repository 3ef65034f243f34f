//! wgpu's blender as the WebGPU specification describes it, and the rules that wgpu checks.

use d3d9_blend::plan::Support;
use d3d9_blend::wgpu::{self, BlendFactor::*, BlendOperation, ColorTargetState};

pub struct Inputs {
    pub source: [f32; 4],
    pub second: [f32; 4],
    pub destination: [f32; 4],
    pub constant: [f32; 4],
}

impl Inputs {
    /// The result before it is clamped and rounded.
    pub fn blend(&self, blend: Option<wgpu::BlendState>, mask: u32) -> [f32; 4] {
        let blend = blend.unwrap_or(wgpu::BlendState::REPLACE);
        std::array::from_fn(|channel| {
            let component = if channel < 3 { blend.color } else { blend.alpha };
            let (source, destination) = (self.source[channel], self.destination[channel]);
            let first = source * self.factor(component.src_factor, channel);
            let second = destination * self.factor(component.dst_factor, channel);
            match component.operation {
                _ if mask >> channel & 1 == 0 => destination,
                BlendOperation::Add => first + second,
                BlendOperation::Subtract => first - second,
                BlendOperation::ReverseSubtract => second - first,
                BlendOperation::Min => source.min(destination),
                BlendOperation::Max => source.max(destination),
            }
        })
    }

    fn factor(&self, factor: wgpu::BlendFactor, channel: usize) -> f32 {
        match factor {
            Zero => 0.0,
            One => 1.0,
            Src => self.source[channel],
            OneMinusSrc => 1.0 - self.source[channel],
            SrcAlpha => self.source[3],
            OneMinusSrcAlpha => 1.0 - self.source[3],
            Dst => self.destination[channel],
            OneMinusDst => 1.0 - self.destination[channel],
            DstAlpha => self.destination[3],
            OneMinusDstAlpha => 1.0 - self.destination[3],
            SrcAlphaSaturated if channel == 3 => 1.0,
            SrcAlphaSaturated => self.source[3].min(1.0 - self.destination[3]),
            Constant => self.constant[channel],
            OneMinusConstant => 1.0 - self.constant[channel],
            Src1 => self.second[channel],
            OneMinusSrc1 => 1.0 - self.second[channel],
            Src1Alpha => self.second[3],
            OneMinusSrc1Alpha => 1.0 - self.second[3],
        }
    }
}

/// The GPU tests put the same states to wgpu itself.
pub fn is_valid(target: &ColorTargetState, support: Support) -> bool {
    let Some(blend) = target.blend else { return true };
    let is_float32 = target.format.target_component_alignment() == Some(4)
        && target.format != wgpu::TextureFormat::Rgb10a2Unorm;
    let is_valid = |component: wgpu::BlendComponent| {
        let factors = [component.src_factor, component.dst_factor];
        let compares = matches!(component.operation, BlendOperation::Min | BlendOperation::Max);
        let dual_source = factors.iter().any(|factor| factor.uses_second_blend_source());
        (!compares || factors == [One; 2]) && (!dual_source || support.dual_source)
    };
    (!is_float32 || support.float32_blending) && is_valid(blend.color) && is_valid(blend.alpha)
}
