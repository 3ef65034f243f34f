//! The variants of a host's pipeline, one for each blend state.
//!
//! `Pipelines` keeps the host's descriptor as a `Template`. It looks a draw's states up, and on a
//! miss plans a `Variant` for them. The variant's pipeline is made when it is first needed: `build`
//! wraps the fragment shader and fills in the colour targets. A `Pipeline` is what the host then
//! sets on its own render pass.

mod build;
mod descriptor;
mod error;
mod pipeline;
mod pipelines;
mod template;
mod variant;

pub use descriptor::Descriptor;
pub use error::PipelineError;
pub use pipeline::Pipeline;
pub use pipelines::Pipelines;
pub(crate) use variant::{StandInView, StandInViews, Variant, Winding};
