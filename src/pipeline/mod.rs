//! Caches a pipeline for each D3D9 state, built from a host's own shader.
//!
//! A draw asks `Pipelines` for its states. In `variants`, the states are planned, the host's
//! fragment shader is wrapped if the plan needs that, and the pipeline is built and cached.
//! `warmup` lists the states that were used, so that the next run can build their pipelines early.

pub use crate::convert::*;

#[cfg(feature = "_gpu")]
pub(crate) mod variants;
#[cfg(feature = "_gpu")]
pub(crate) mod warmup;

#[cfg(feature = "_gpu")]
pub use {
    crate::{output_merger::Options, wgpu_util::CacheStats},
    variants::{Descriptor, Pipeline, PipelineError, Pipelines},
    warmup::{ListError, PipelineList},
};
