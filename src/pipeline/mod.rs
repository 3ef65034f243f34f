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

cfg_select! {
    feature = "wgpu-31" => {
        mod bindings;
        mod cache;
        mod error;
        mod host;
        mod list;
        pub(crate) mod objects;
        mod options;
        mod recipe;
        mod template;
        mod variation;

        pub(crate) use bindings::{Constants, OutputBindings};
        pub(crate) use cache::Cache;
        pub use cache::CacheStats;
        pub use error::PipelineError;
        pub(crate) use error::{capture, describe};
        pub(crate) use host::Variant;
        pub use host::{Pipeline, Pipelines};
        pub use list::{ListError, PipelineList};
        pub use options::Options;
        pub(crate) use recipe::{Recipe, TextureShape};
        pub(crate) use variation::Variation;
    }
    _ => {}
}
