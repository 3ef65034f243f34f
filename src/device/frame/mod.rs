//! From draws to render passes and submits.
//!
//! `draw` adds a draw to the `batch` of the bound targets. When the targets change or the frame is
//! submitted, `lifecycle` closes the batch: `sort` puts it into layers, `encode` makes a render pass
//! of each, and `draw_encoder` issues its calls. `clear` and `stretch` add a `quad` of their own.

mod batch;
mod clear;
mod draw;
mod draw_encoder;
mod encode;
mod lifecycle;
mod multipass;
mod quad;
mod sort;
mod stretch;

pub(super) use clear::ClearRequest;
pub(super) use lifecycle::{Frame, FrameContext};
