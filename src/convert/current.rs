//! Conversions that only the package's own version of wgpu has.

use crate::plan::{Native, Support};

impl From<&wgpu::Device> for Support {
    fn from(device: &wgpu::Device) -> Self {
        use wgpu::Features as F;
        let has = |features| device.features().contains(features);
        Self {
            dual_source: has(F::DUAL_SOURCE_BLENDING),
            float32_blending: has(F::FLOAT32_BLENDABLE),
            unorm16: has(F::TEXTURE_FORMAT_16BIT_NORM | F::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES),
            multisampled_reads: device.adapter_info().backend != wgpu::Backend::Gl,
        }
    }
}

impl Native {
    /// The plan's equations. They do not hold the write mask.
    pub fn blend_state(self) -> wgpu::BlendState {
        self.into()
    }

    /// The plan's view format, equations and write mask.
    pub fn color_target(self) -> wgpu::ColorTargetState {
        self.into()
    }
}
