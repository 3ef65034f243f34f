//! D3D9's pixel arithmetic on the CPU, to check a renderer against.
//!
//! It is written straight from the formulas and shares no rewrite with [`plan`](crate::plan).
//! Colours are red, green, blue and alpha. A pixel goes through [`cascade`], [`add_specular`],
//! [`fog`], [`alpha_test`] and [`blend`], in that order.
//!
//! ```
//! use d3d9_blend::{States, d3d9::*, reference};
//!
//! let mut states = States::default();
//! states.set_render_state(D3DRS_ALPHABLENDENABLE, true);
//! states.set_render_state(D3DRS_SRCBLEND, D3DBLEND_SRCCOLOR);
//! states.set_render_state(D3DRS_DESTBLEND, D3DBLEND_INVSRCCOLOR);
//!
//! let (glass, wall) = (Color(0xff80ff00).to_rgba(), Color(0xff2040c0).to_rgba());
//! let pixel = reference::blend(&states, Format::A8R8G8B8, glass, wall);
//! assert_eq!(Color::from_rgba(pixel), Color(0xff50ffc0));
//! ```

mod blender;
mod pixel;
mod stages;
mod storage;

pub use blender::{Blender, blend};
pub use pixel::{add_specular, alpha_test, fog, fog_factor};
pub use stages::cascade;
pub use storage::{clear, store};
pub(crate) use storage::{srgb_decode, srgb_encode};

type Rgba = [f32; 4];

fn saturate(color: Rgba) -> Rgba {
    color.map(|channel| channel.clamp(0.0, 1.0))
}

fn each(channel: impl FnMut(usize) -> f32) -> Rgba {
    std::array::from_fn(channel)
}
