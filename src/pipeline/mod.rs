//! Turns plans into wgpu's types, and caches the pipelines of a host's own shader.

#[macro_use]
mod convert;

conversions! {
    /// The conversions for wgpu 29, through `wgpu-types`.
    #[cfg(feature = "wgpu-29")]
    pub mod wgpu_29 for wgpu_types_29
}

conversions! {
    /// The conversions for wgpu 30, through `wgpu-types`.
    #[cfg(feature = "wgpu-30")]
    pub mod wgpu_30 for wgpu_types_30
}

conversions! {
    /// The conversions for wgpu 31.
    #[cfg(feature = "wgpu-31")]
    pub mod wgpu_31 for wgpu
}

#[cfg(feature = "wgpu-31")]
mod bindings;
#[cfg(feature = "wgpu-31")]
mod cache;
#[cfg(feature = "wgpu-31")]
mod error;
#[cfg(feature = "wgpu-31")]
mod host;
#[cfg(feature = "wgpu-31")]
mod list;
#[cfg(feature = "wgpu-31")]
pub(crate) mod objects;
#[cfg(feature = "wgpu-31")]
mod options;
#[cfg(feature = "wgpu-31")]
mod recipe;
#[cfg(feature = "wgpu-31")]
mod template;
#[cfg(feature = "wgpu-31")]
mod variation;

#[cfg(feature = "wgpu-31")]
pub(crate) use self::{
    bindings::{Constants, OutputBindings},
    cache::Cache,
    error::{capture, describe},
    host::Variant,
    recipe::{Recipe, TextureShape},
    variation::Variation,
};
#[cfg(feature = "wgpu-31")]
pub use self::{
    cache::CacheStats,
    error::PipelineError,
    host::{Pipeline, Pipelines},
    list::{ListError, PipelineList},
    options::Options,
};
