//! Direct3D 9's vocabulary: enumerations, flags, formats and colours.
//!
//! Each enumeration stands beside its raw constants, so [`Blend::SrcAlpha`] and
//! [`D3DBLEND_SRCALPHA`] are interchangeable wherever a [`Dword`] is taken. Each parses from its
//! name in any of the usual spellings:
//!
//! ```
//! use d3d9_blend::d3d9::Blend;
//!
//! for text in ["D3DBLEND_SRCALPHA", "SrcAlpha", "src_alpha", "5"] {
//!     assert_eq!(text.parse(), Ok(Blend::SrcAlpha));
//! }
//! ```

#[macro_use]
mod macros;

mod caps;
mod constants;
mod declaration;
mod dword;
mod flags;
mod format;
mod fvf;
pub(crate) mod names;
mod state_types;
mod structs;
mod values;
mod vertex_layout;

pub use caps::*;
pub(crate) use constants::{constant, constant_names, constants_starting};
pub use declaration::*;
pub use dword::Dword;
pub use flags::*;
pub use format::*;
pub(crate) use fvf::fvf_elements;
pub use names::UnknownValue;
pub use state_types::*;
pub use structs::*;
pub use values::*;
pub(crate) use vertex_layout::{Attribute, VertexLayout};

/// How many texture stages, and samplers, there are.
pub const MAX_STAGES: usize = 8;

/// How many render targets can be bound at once.
pub const MAX_TARGETS: usize = 4;

/// How many vertex streams there are.
pub const MAX_STREAMS: usize = 16;

/// How many lights can be on at once.
pub const MAX_LIGHTS: usize = 8;

/// How many user clip planes there are.
pub const MAX_CLIP_PLANES: usize = 6;

/// The stages' samplers, and then the four that vertex shaders have.
pub(crate) const SAMPLERS: [u32; 12] = [0, 1, 2, 3, 4, 5, 6, 7, 257, 258, 259, 260];
