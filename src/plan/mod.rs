//! Decides how a state is drawn: a canonical key, and a route that is native or programmable.
//!
//! Planning is pure and needs no GPU. Every blend rule of D3D9 lives here.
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
mod conversions;
mod equation;
mod fog;
mod key;
mod lookup;
mod output;
mod planner;
mod route;
mod shading;
mod support;
mod target;
mod vertex;

pub(crate) use alpha_test::{AlphaTest, Precision};
pub use caps::Caps;
pub(crate) use cascade::{Argument, Operation, Stage};
#[doc(hidden)]
pub use conversions::for_macro;
pub use equation::Equation;
pub(crate) use fog::Fog;
pub use key::Key;
pub(crate) use key::Transfer;
pub(crate) use lookup::{Lookup, Method, Sampling, TextureBinding, TextureTraits};
pub(crate) use output::Output;
pub use planner::Planner;
pub use route::{Native, Plan, Policy, Programmable, Reason};
pub(crate) use shading::{Circumstances, Input, Provoking, Shading, ShadingInputs, Value};
pub use support::Support;
pub use target::{Target, UnsupportedTarget, Views};
pub(crate) use vertex::{
    Coordinates, LIGHT_TYPES, Lighting, Origin, Points, clip_planes, depth_bias,
};
