//! Why a host's draw was refused.

use crate::pipeline::PipelineError;
use crate::plan::Reason;

/// The most render passes that one draw may add to a host's encoder.
pub(super) const MAX_LAYERS: u64 = 1 << 16;

/// A draw that was refused. Nothing of it was recorded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The pipeline could not be built.
    #[error(transparent)]
    Pipeline(#[from] PipelineError),
    /// The shader has to read a target that lacks the usage for it.
    #[error(
        "target {index} lacks {usage}, which is needed because {reason}; add that usage, or {}",
        reason.remedy()
    )]
    #[non_exhaustive]
    MissingUsage {
        /// Which colour attachment it is.
        index: u32,
        /// The usages that would serve.
        usage: &'static str,
        /// Why the target is read.
        reason: Reason,
    },
    /// The pass's attachment is missing, or is not what the pipeline was described with.
    #[error(
        "colour attachment {0} is missing, or differs from the pipeline's in format or samples"
    )]
    WrongAttachment(u32),
    /// The number of footprints is not the number of primitives or instances.
    #[error("the draw needs {needed} footprints, one for each {unit}, and has {given}")]
    #[non_exhaustive]
    FootprintCount {
        /// What each footprint stands for.
        unit: &'static str,
        /// How many the draw has of those.
        needed: u64,
        /// How many footprints there are.
        given: u64,
    },
    /// The draw would take more than 65,536 render passes.
    #[error(
        "the draw needs {0} render passes to blend in order, and the limit is {MAX_LAYERS}; \
         give footprints, split the draw, or use Policy::Native"
    )]
    TooManyLayers(u64),
}

impl From<wgpu::Error> for DrawError {
    fn from(error: wgpu::Error) -> Self {
        Self::Pipeline(error.into())
    }
}
