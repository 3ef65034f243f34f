//! Records draws into a host's encoder: in layers where the shader blends, and in several passes.
//!
//! A host draws on a [`RenderPass`]. `schedule` picks the draw's pipeline variant and its place in
//! the order, and `record` keeps the draw with all that was set for it. At `end`, `encode` turns the
//! recorded draws into real render passes, with the copies between them. Nothing here submits,
//! polls or blocks.

// Each module uses only those listed before it.
mod error;

mod record;

mod resources;

mod schedule;

mod encode;

mod draw;
mod multipass;
mod render_pass;

mod single_draw;

mod recorder;

pub use draw::Draw;
pub use error::DrawError;
pub use multipass::Pass;
pub use record::Overlap;
pub use recorder::Recorder;
pub use render_pass::RenderPass;
pub use single_draw::SingleDraw;

pub use crate::output_merger::Stats;
