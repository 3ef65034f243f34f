//! Records draws into a host's encoder: in layers where the shader blends, and in several passes.
//!
//! Nothing here submits, polls or blocks.

mod blit;
mod draw;
mod error;
mod multipass;
mod open;
mod recorder;
mod stats;

pub(crate) use blit::{Blit, Blitter, Copier};
pub use draw::{Draw, Overlap};
pub use error::DrawError;
pub use multipass::Pass;
pub use open::RenderPass;
pub use recorder::Recorder;
pub use stats::Stats;
