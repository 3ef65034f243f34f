//! From the bound state to a pipeline and its bindings.
//!
//! `builder` turns the bound state into a `draw_setup`, which serves until a state changes. It takes
//! the `attachments`, the `raster` state, the bind group of the `textures`, and the `transforms` and
//! `uniforms` that `uniform_store` uploads. The blend states then pick one of the `pipelines`.

mod attachments;
mod builder;
mod draw_setup;
mod pipelines;
mod raster;
mod saved_pipeline;
mod textures;
mod transforms;
mod uniform_store;
mod uniforms;

pub(super) use attachments::{Attachments, destination};
pub(super) use builder::DrawSetupBuilder;
pub(super) use draw_setup::{Clears, DrawSetup, DrawState};
pub(super) use raster::{area, clamp_depth};
pub(super) use saved_pipeline::{DrawKind, PipelineUse};
pub(super) use transforms::is_affine;
pub(super) use uniform_store::UniformBinding;
