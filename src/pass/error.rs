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
        "target {index} lacks {usage}, which is needed because {reason}; add that usage, start the pass with a clear, or {}",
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
    /// The draws need more than one render pass, and something stands in the way.
    #[error("the render pass cannot be split, because {obstacle}; {}", need_to_split(*.reason))]
    #[non_exhaustive]
    CannotSplit {
        /// What stands in the way.
        obstacle: &'static str,
        /// Why a state reads the target. `None` if it is a multipass draw that needs the passes.
        reason: Option<Reason>,
    },
    /// On Metal, the draws would take the device past its limit of command buffers.
    #[error(
        "the draws need {needed} command buffers, and Metal has room for {left} more before it \
         loses the device; submit the encoder and wait for it, give footprints, draw less in one \
         pass, or use Policy::Native"
    )]
    #[non_exhaustive]
    TooManyCommandBuffers {
        /// How many the draws take.
        needed: u64,
        /// How many the recorder has left.
        left: u64,
    },
    /// An open pass got a call that wgpu's would refuse too.
    #[error("{0}")]
    Misuse(&'static str),
}

fn need_to_split(reason: Option<Reason>) -> String {
    match reason {
        Some(reason) => {
            format!("it has to be, because {reason}; change that, or {}", reason.remedy())
        }
        None => "each pass of a multipass draw is a render pass of its own".into(),
    }
}

impl DrawError {
    pub(super) const fn transient(reason: Option<Reason>) -> Self {
        let obstacle =
            "an attachment is transient (TRANSIENT_ATTACHMENT), and keeps nothing between passes";
        Self::CannotSplit { obstacle, reason }
    }
}

impl From<wgpu::Error> for DrawError {
    fn from(error: wgpu::Error) -> Self {
        Self::Pipeline(error.into())
    }
}
