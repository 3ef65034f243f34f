//! Saved pipeline lists.
//!
//! When a draw makes a new pipeline, the D3D9 calls that led to it are kept as a `SavedPipeline`,
//! which is one line of text. A `PipelineList` is the file of those lines.

mod list;
mod saved_pipeline;

pub use list::{ListError, PipelineList};
pub(crate) use saved_pipeline::{BuiltPipeline, SavedPipeline, SavedTexture};
