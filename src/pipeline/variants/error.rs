//! What can go wrong in making a pipeline.

use crate::plan::{Reason, UnsupportedTarget};
use crate::wgpu_util::describe;

/// A pipeline could not be registered or built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PipelineError {
    /// The descriptor has no fragment stage.
    #[error("the pipeline has no fragment stage, so it has nothing to blend")]
    NoFragmentStage,
    /// A target's format cannot be blended as D3D9 would.
    #[error(transparent)]
    Target(#[from] UnsupportedTarget),
    /// The pipeline has no such colour target.
    #[error("the pipeline has no colour target {0} that D3D9 states apply to")]
    NoSuchTarget(u32),
    /// The state needs the shader to be wrapped, and it cannot be.
    #[error("cannot wrap the fragment shader of pipeline {label:?}: {problem}")]
    #[non_exhaustive]
    CannotWrap {
        /// The label of the host's descriptor.
        label: String,
        /// What is wrong with the WGSL, and where.
        problem: String,
    },
    /// The state needs a bind group, and the host's layout has them all.
    #[error(
        "the layout of pipeline {label:?} fills bind groups 0 to {}, and blending in the \
         shader needs one; free one, or raise max_bind_groups above {limit}",
        limit.saturating_sub(1)
    )]
    #[non_exhaustive]
    NoFreeBindGroup {
        /// The label of the host's descriptor.
        label: String,
        /// The device's `max_bind_groups`.
        limit: u32,
    },
    /// The state reads the target, which cannot be done inside a host's render pass.
    #[error("the state reads the target, because {0}; draw it with a Recorder, or {remedy}", remedy = .0.remedy())]
    NeedsRecorder(Reason),
    /// The state reads a multisampled target, which this backend cannot.
    #[error("the backend cannot read a multisampled target, which is needed because {0}")]
    Unreadable(Reason),
    /// The shader has to blend, and the pipeline has something that does not go with that.
    #[error("{what} does not work where the shader blends, which it has to because {reason}; {}", reason.remedy())]
    #[non_exhaustive]
    NeedsBlender {
        /// What the pipeline has.
        what: &'static str,
        /// Why wgpu's blender is not used.
        reason: Reason,
    },
    /// wgpu refused what was asked of it.
    #[error("wgpu refused the pipeline: {0}")]
    Refused(String),
}

impl From<wgpu::Error> for PipelineError {
    fn from(error: wgpu::Error) -> Self {
        Self::Refused(describe(&error))
    }
}
