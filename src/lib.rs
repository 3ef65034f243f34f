//! Direct3D 9 blending for wgpu renderers, exactly.
//!
//! [`States`] takes D3D9's raw render states, and a [`Planner`] says how to draw them:
//!
//! ```
//! use d3d9_blend::{Plan, Planner, Policy, States, d3d9::*};
//!
//! let mut states = States::default();
//! states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
//! states.set_render_state(D3DRS_SRCBLEND, 12); // BOTHSRCALPHA, as a game's file has it
//!
//! match Planner::new(Policy::Native).plan(&states, Format::X8R8G8B8) {
//!     Plan::Native(native) => assert_eq!(native.key().color().destination(), Blend::InvSrcAlpha),
//!     Plan::Programmable(plan) => println!("needs the shader: {}", plan.reason()),
//! }
//! ```
//!
#![cfg_attr(
    feature = "_gpu",
    doc = "There are four steps of adoption, and each is useful without the next:

| Step | You give | You get | Start at |
| --- | --- | --- | --- |
| Translate | raw numbers | a `wgpu::BlendState` and a key | [`blend_state`], [`Planner`] |
| Cache | your descriptor and WGSL | the pipeline of each state | [`Pipelines`] |
| Emulate | your encoder and draws | any state, blended in order | [`Recorder`] |
| Drive | D3D9's calls | the whole draw | [`Device`] |
"
)]
//!
//! # Features
//!
//! - `wgpu-31` (default): everything that uses wgpu. Without it, neither wgpu nor naga is built.
//! - `cli` (default): the `d3d9-blend` program.
//! - `wgpu-29`, `wgpu-30`: the conversions for those versions, through `wgpu-types`.
//!   All four steps for them are in the packages `d3d9-blend-wgpu29` and `d3d9-blend-wgpu30`, and
//!   [`conversions!`] serves any older version.
//! - `serde`: `Serialize` and `Deserialize` for the enumerations and [`States`].
#![forbid(unsafe_code)]
#![deny(missing_docs)]
// Much of the GPU-free layers is there for the layers above them.
#![cfg_attr(not(feature = "_gpu"), allow(dead_code, unused_imports))]

mod convert;
pub mod d3d9;
#[cfg(feature = "_gpu")]
pub mod device;
#[cfg(feature = "_gpu")]
pub mod explain;
pub mod order;
#[cfg(feature = "_gpu")]
mod output_merger;
#[cfg(feature = "_gpu")]
pub mod pass;
#[cfg(any(feature = "wgpu-29", feature = "wgpu-30", feature = "_gpu"))]
pub mod pipeline;
pub mod plan;
pub mod reference;
#[cfg(feature = "_gpu")]
pub mod scene;
pub mod shader;
pub mod state;
#[cfg(all(test, feature = "wgpu-31"))]
mod translation_tests;
#[cfg(feature = "_gpu")]
mod wgpu_util;

#[cfg(feature = "_gpu")]
pub use {
    device::Device,
    image, naga,
    pass::{Draw, DrawError, Overlap, Pass, Recorder, RenderPass},
    pipeline::{Options, Pipelines},
    wgpu,
    wgpu_util::version::conversions::blend_state,
};
pub use {
    plan::{Plan, Planner, Policy, Target},
    state::States,
};

#[cfg(all(doctest, feature = "_gpu"))]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/embedding.md"))]
struct ExamplesInTheManual;
