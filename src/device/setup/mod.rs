//! From the bound state to a pipeline and its bindings.

mod attachments;
mod builder;
mod outcome;
mod pipelines;
mod raster;
mod recipe;
mod textures;
mod transforms;
mod uniform_store;
mod uniforms;

pub(super) use attachments::{Attachments, destination};
pub(super) use builder::Builder;
pub(super) use outcome::{Clears, DrawState, Setup};
pub(super) use raster::{area, clamp_depth};
pub(super) use recipe::{DrawKind, Purpose};
pub(super) use transforms::is_affine;
pub(super) use uniform_store::UniformBinding;
