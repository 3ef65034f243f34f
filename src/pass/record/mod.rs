//! What an open pass keeps until it ends.
//!
//! A draw becomes a `Command` in the `CommandList`: a `DrawRange`, the `PipelineBinding` that draws
//! it, and a snapshot of the `pass_state` that was set at the time. Because each command has its own
//! snapshot, it can be encoded in any real render pass. `descriptor` keeps the attachments.

mod command_list;
mod descriptor;
mod draw_range;
mod overlap;
pub(super) mod pass_state;
mod stencil_history;

pub(super) use command_list::*;
pub(super) use descriptor::{OwnedColorAttachment, OwnedPassDescriptor, PassPosition, Redirect};
pub(super) use draw_range::DrawRange;
pub use overlap::Overlap;
pub(super) use overlap::PendingOverlap;
pub(super) use stencil_history::{StencilHistory, StencilPipeline};
