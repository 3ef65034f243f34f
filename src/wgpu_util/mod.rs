//! Helpers over wgpu that know nothing of blend states.
//!
//! A draw's objects are made with the shorthand in `objects`, inside an `error_scope` so that a
//! failure is returned and not raised, and are kept in a `Cache`. Its target is an `Image`: one
//! level and layer of a texture. The `Blitter` copies images, through textures that the
//! `TexturePool` keeps between frames. `command_budget` counts the passes against Metal's limit.
//! `version` hides all that differs between wgpu 29, 30 and 31.

mod blit;
mod blit_pipelines;
mod cache;
mod command_budget;
mod error_scope;
mod image;
pub(crate) mod objects;
mod texture_pool;
pub(crate) mod version;

pub(crate) use blit::{Blitter, Copier, CopyOptions};
pub(crate) use blit_pipelines::Blit;
pub(crate) use cache::Cache;
pub use cache::CacheStats;
pub(crate) use command_budget::CommandBudget;
pub(crate) use error_scope::*;
pub(crate) use image::Image;
pub(crate) use texture_pool::{PoolKey, PoolRole};
