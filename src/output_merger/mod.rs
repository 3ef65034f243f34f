//! What a host's pipelines and the device's share at the end of a draw: the alpha test and blend.
//!
//! `Options` choose the planner, which gives a draw its `OutputMergerKey`. `bindings` makes the bind
//! group through which the shader then reads the alpha reference, the blend factor and the copies of
//! the targets. `overrides` adjusts depth, stencil and winding if the draw is split or repeated,
//! and `stats` counts the passes and copies that it took.

mod bindings;
mod options;
mod overrides;
mod stats;

pub(crate) use bindings::{OutputBindGroups, OutputBindings, OutputConstants, PrimitiveTable};
pub use options::Options;
pub(crate) use overrides::{PipelineOverrides, keep_stencil_test};
pub use stats::Stats;
