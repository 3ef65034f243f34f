//! Sorts primitives into layers that are free of overlap.
//!
//! A shader blends against a copy of the target, which is stale once two primitives touch one
//! pixel. Drawn layer by layer, with a fresh copy for each, they blend as if drawn one at a time.
//!
//! `screen` puts a primitive's positions on the target, which gives its `footprint`. `layering` finds
//! its neighbours in a `grid`, and asks `coverage` and `outline` whether they overlap. `schedule` then
//! cuts the layers into render passes, and `regions` says what to copy before each.
//!
//! ```
//! use d3d9_blend::order::{Footprint, layers};
//!
//! let sprite = |x: f32| Footprint::bounds([x, 0.0], [x + 16.0, 16.0]);
//! assert_eq!(layers(640, 480, &[sprite(0.0), sprite(8.0), sprite(100.0)]), [0, 1, 0]);
//! ```

mod coverage;
mod footprint;
mod grid;
mod layering;
mod outline;
mod regions;
mod schedule;
mod screen;

pub use footprint::Footprint;
pub(crate) use layering::SortKey;
pub use layering::layers;
pub(crate) use schedule::{Schedule, ScheduledPass};
pub(crate) use screen::ProjectedVertex;
pub use screen::Screen;
