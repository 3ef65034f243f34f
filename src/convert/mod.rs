//! Turns plans into the types of each version of wgpu.
//!
//! A draw's `Native` plan holds a `Key`. The macro in `functions` declares, for any version of
//! wgpu, the functions that make a `BlendState` or a `ColorTargetState` of that key. `traits` wraps
//! them in `From` for the versions that this crate can name, and `current` adds what needs a
//! `wgpu::Device`. `pipeline` re-exports the modules below.

#[cfg(feature = "_gpu")]
mod current;
mod functions;
#[macro_use]
#[allow(unused_macros, reason = "with no feature, no version of wgpu is named")]
mod traits;

#[cfg(feature = "wgpu-29")]
conversions_and_traits! {
    /// The conversions for wgpu 29, through `wgpu-types`.
    pub mod wgpu_29 for wgpu_types_29
}

#[cfg(feature = "wgpu-30")]
conversions_and_traits! {
    /// The conversions for wgpu 30, through `wgpu-types`.
    pub mod wgpu_30 for wgpu_types_30
}

#[cfg(feature = "wgpu-31")]
conversions_and_traits! {
    /// The conversions for wgpu 31.
    pub mod wgpu_31 for wgpu
}
