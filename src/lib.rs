//! Placeholder front page.
#![forbid(unsafe_code)]
#![deny(missing_docs)]
// Much of the GPU-free layers is there for the layers above them.
#![cfg_attr(not(feature = "wgpu-31"), allow(dead_code, unused_imports))]

pub mod d3d9;
#[cfg(feature = "wgpu-31")]
pub mod device;
pub mod order;
#[cfg(feature = "wgpu-31")]
pub mod pass;
#[cfg(any(feature = "wgpu-29", feature = "wgpu-30", feature = "wgpu-31"))]
pub mod pipeline;
pub mod plan;
pub mod reference;
#[cfg(feature = "wgpu-31")]
pub mod scene;
pub mod shader;
pub mod state;

#[cfg(feature = "wgpu-31")]
pub use {
    device::Device,
    image,
    pass::{Draw, Overlap, Pass, Recorder},
    pipeline::{Options, Pipelines, wgpu_31::blend_state},
    wgpu,
};
pub use {
    plan::{Plan, Planner, Policy, Target},
    state::States,
};
