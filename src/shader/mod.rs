//! The WGSL, as text that a host can add to its own shaders.
//!
//! Every name in it starts with `d3d9_`, `D3d9` or `d3dtop_`. The texts are independent of one another.
//!
//! The crate's own shaders are written here too. A device's draw gets a `vertex_stage`, and from
//! `fixed_function` a fragment stage that runs its texture `stages`. A host's draw has its own shader
//! wrapped by `host`. Both end in the `epilogue`: the alpha test and the blend.

mod epilogue;
mod fixed_function;
#[cfg(feature = "_gpu")]
mod host;
mod stages;
mod varyings;
mod vertex_stage;

pub use epilogue::blend_function;
pub(crate) use epilogue::{
    CONSTANTS_BINDING, COPY_BINDING, Epilogue, GAPS_BINDING, SAMPLER_BINDING,
};
pub(crate) use fixed_function::*;
#[cfg(feature = "_gpu")]
pub(crate) use host::{ENTRY_POINT, HostShader, with_invariant_position};
pub use stages::TextureStages;

/// The blend equation, with the sRGB and rounding functions that go with it.
///
/// `d3d9_blend(color, alpha, D3d9BlendInputs(source, second, destination, constant))` takes each
/// equation as a `vec3<u32>` of the raw source factor, destination factor and operation. Take
/// those from a [`Key`](crate::plan::Key), which resolves `BOTH*`, `MIN` and `MAX`, or let
/// [`blend_function`] write the call.
pub const BLEND: &str =
    concat!(include_str!("../../shaders/blend.wgsl"), include_str!("../../shaders/color.wgsl"));

/// The alpha test: `d3d9_alpha_test(compare, alpha, reference, steps)` says whether to draw.
///
/// `compare` is a raw `D3DCMP`, `reference` is in 0..=1, and `steps` is 255 for an 8-bit target.
/// `d3d9_alpha_test_half` and `d3d9_alpha_test_float`, for float targets, take no `steps`.
pub const ALPHA_TEST: &str = include_str!("../../shaders/alpha_test.wgsl");

/// Fog: `d3d9_table_fog(mode, depth, range)` or `d3d9_vertex_fog` gives the factor for
/// `d3d9_fog(color, fog_color, factor)`.
///
/// `mode` is a raw `D3DFOG`, and `range` is a `vec3` of start, end and density.
pub const FOG: &str = include_str!("../../shaders/fog.wgsl");

/// The texture stage operations, each named after its constant: `d3dtop_modulate2x(a, b)`.
/// [`TextureStages`] writes the calls for a whole cascade.
pub const STAGES: &str = include_str!("../../shaders/stages.wgsl");
const SAMPLING: &str = include_str!("../../shaders/sampling.wgsl");
const SAMPLING_VOLUME: &str = include_str!("../../shaders/sampling_volume.wgsl");
const VERTEX: &str = include_str!("../../shaders/vertex.wgsl");
const LIGHTING: &str = include_str!("../../shaders/lighting.wgsl");
const UNIFORMS: &str = include_str!("../../shaders/uniforms.wgsl");

/// Resolves and presents by drawing.
pub(crate) const PRESENT: &str = concat!(
    include_str!("../../shaders/color.wgsl"),
    include_str!("../../shaders/sampling.wgsl"),
    include_str!("../../shaders/full_screen.wgsl"),
    include_str!("../../shaders/present.wgsl"),
);

/// Copies by drawing. It has to be joined to the declarations that `copy.wgsl` lists.
pub(crate) const COPY: &str = concat!(
    include_str!("../../shaders/color.wgsl"),
    include_str!("../../shaders/full_screen.wgsl"),
    include_str!("../../shaders/copy.wgsl"),
);
