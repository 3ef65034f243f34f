//! Wraps a host's fragment shader, so that its result meets the alpha test and the blend.
//!
//! naga's WGSL writer loses attributes, so the host's own text is edited and not written anew.
//! `module` checks the shader, `function` makes a plain function of its entry point, and `wrap` adds
//! the entry point that calls it. `text` and `names` do the editing.

mod function;
mod module;
mod names;
mod text;
mod wrap;

pub(crate) use function::HostShader;
pub(crate) use text::with_invariant_position;
pub(crate) use wrap::ENTRY_POINT;
