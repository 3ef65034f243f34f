//! Renderers of the benchmark frames that are written by hand for wgpu, with no tracker.

pub mod canvas;
pub mod flat;
pub mod input;
pub mod layered;
pub mod level;
pub mod points;
