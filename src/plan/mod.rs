//! Decides how a state is drawn: a canonical key, and a route that is native or programmable.
//!
//! Planning is pure and needs no GPU. Every blend rule of D3D9 lives here. The `planner` reads a
//! draw's states, and `equation` applies the blend rules to them. With the draw's `target` that gives a
//! `key`. What the adapter can do (`support`) and the policy then pick the `route`. For the device,
//! `fixed_function` makes a key of all that comes before the blend.
//!
//! ```
//! use d3d9_blend::{Plan, Planner, Policy, States, d3d9::*};
//!
//! let mut states = States::default();
//! states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
//! states.set_render_state(D3DRS_SRCBLEND, D3DBLEND_BOTHSRCALPHA);
//!
//! let plan = Planner::new(Policy::Native).plan(&states, Format::X8R8G8B8);
//! assert!(matches!(plan, Plan::Native(_)));
//! assert_eq!(plan.key().color().destination(), Blend::InvSrcAlpha);
//! ```

mod alpha_test;
mod caps;
mod cascade;
mod equation;
mod fixed_function;
mod fog;
mod key;
mod output_merger;
mod planner;
mod route;
mod support;
mod target;
mod texture_read;
mod vertex;

pub(crate) use alpha_test::{AlphaTest, Precision};
pub use caps::Caps;
pub(crate) use cascade::{Cascade, StageArgument, StageOperation, TextureStage};
#[doc(hidden)]
pub mod for_macro;
pub use equation::Equation;
pub(crate) use fixed_function::{
    ColorSource, DepthBias, DrawInputs, FixedFunctionBindings, FixedFunctionKey, Provoking,
    VertexInput, VertexUniform,
};
pub(crate) use fog::Fog;
pub use key::Key;
pub(crate) use key::SrgbConversion;
pub(crate) use output_merger::{FirstPrimitive, OutputMergerKey};
pub use planner::Planner;
pub use route::{Native, Plan, Policy, Programmable, Reason};
pub use support::Support;
pub use target::{ColorSpace, Target, UnsupportedTarget, Views};
pub(crate) use texture_read::{
    SampleMethod, SamplerKey, Sampling, TextureBinding, TextureRead, TextureShape, TextureTraits,
};
pub(crate) use vertex::{
    CoordinateSource, Coordinates, LIGHT_TYPES, Lighting, Points, Skinning, clip_planes, depth_bias,
};
