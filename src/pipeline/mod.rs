//! Turns plans into wgpu's types, and caches the pipelines of a host's own shader.

#[macro_use]
mod convert;

conversions_and_traits! {
    /// The conversions for wgpu 29, through `wgpu-types`.
    #[cfg(feature = "wgpu-29")]
    pub mod wgpu_29 for wgpu_types_29
}

conversions_and_traits! {
    /// The conversions for wgpu 30, through `wgpu-types`.
    #[cfg(feature = "wgpu-30")]
    pub mod wgpu_30 for wgpu_types_30
}

conversions_and_traits! {
    /// The conversions for wgpu 31.
    #[cfg(feature = "wgpu-31")]
    pub mod wgpu_31 for wgpu
}

#[cfg(feature = "_gpu")]
mod bindings;
#[cfg(feature = "_gpu")]
mod cache;
#[cfg(feature = "_gpu")]
mod capture;
#[cfg(feature = "_gpu")]
mod descriptor;
#[cfg(feature = "_gpu")]
mod error;
#[cfg(feature = "_gpu")]
mod host;
#[cfg(feature = "_gpu")]
mod list;
#[cfg(feature = "_gpu")]
pub(crate) mod objects;
#[cfg(feature = "_gpu")]
mod options;
#[cfg(feature = "_gpu")]
mod recipe;
#[cfg(feature = "_gpu")]
mod template;
#[cfg(feature = "_gpu")]
mod variant;
#[cfg(feature = "_gpu")]
mod variation;
#[cfg(feature = "_gpu")]
pub(crate) mod version;

#[cfg(feature = "_gpu")]
pub(crate) use self::{
    bindings::{Constants, Groups, OutputBindings},
    cache::Cache,
    capture::{capture, describe, late_error, settle},
    recipe::{Recipe, TextureShape},
    variant::Variant,
    variation::{Variation, keep_stencil_test},
};
#[cfg(feature = "_gpu")]
pub use self::{
    cache::CacheStats,
    descriptor::Descriptor,
    error::PipelineError,
    host::{Pipeline, Pipelines},
    list::{ListError, PipelineList},
    options::Options,
};
