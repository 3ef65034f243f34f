//! The choices that a pipeline cache is made with.

use crate::d3d9::SrgbWrite;
use crate::plan::{Native, Planner, Policy, Support};

/// How [`Pipelines`](super::Pipelines) and a [`Device`](crate::Device) plan and cache.
///
/// A [`Policy`] converts into the default options with that policy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// When to blend in the shader. The default is [`Policy::Standard`].
    pub policy: Policy,
    /// The manner of sRGB write. The default is [`SrgbWrite::Linear`].
    pub srgb_write: SrgbWrite,
    /// Past this many pipelines, one that was not used lately is dropped. The default is 4096,
    /// and 0 counts as 1.
    pub max_pipelines: usize,
    /// The host's driver cache, with which every pipeline is built. The default is none.
    pub cache: Option<wgpu::PipelineCache>,
    /// Whether [`Pipelines`](super::Pipelines) compiles `D3DRS_ALPHAREF` into the shader. The alpha
    /// test then needs no bind group and works in a render bundle, and each reference is a pipeline
    /// of its own. The default is to do so only if the host's layout has no room for our group.
    pub constant_alpha_reference: bool,
}

impl Default for Options {
    fn default() -> Self {
        Policy::default().into()
    }
}

impl From<Policy> for Options {
    fn from(policy: Policy) -> Self {
        Self {
            policy,
            srgb_write: SrgbWrite::default(),
            max_pipelines: 4096,
            cache: None,
            constant_alpha_reference: false,
        }
    }
}

impl Options {
    pub(crate) fn planner(&self, support: Support) -> Planner {
        Planner::new(self.policy).with_support(support).with_srgb_write(self.srgb_write)
    }
}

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
