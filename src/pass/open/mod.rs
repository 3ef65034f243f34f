//! A render pass that notes its calls, and is cut into real ones when it ends.

mod budget;
mod copies;
mod described;
mod log;
mod render_pass;
mod replay;
mod routing;
mod settings;

pub use render_pass::RenderPass;
pub(super) use routing::Resources;
