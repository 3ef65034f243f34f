//! The choices that a pipeline cache is made with.

use crate::d3d9::SrgbWrite;
use crate::plan::{Planner, Policy, Support};

/// How [`Pipelines`](crate::Pipelines) and a [`Device`](crate::Device) plan and cache.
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
    /// Whether [`Pipelines`](crate::Pipelines) compiles `D3DRS_ALPHAREF` into the shader. The alpha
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
