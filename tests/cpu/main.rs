//! The tests that need no adapter.

#[path = "../common/mod.rs"]
mod common;

mod effects;
mod every_plan;
mod features;
mod layering;
mod names;
mod pipeline_list;
mod planner;
mod reference;
mod rounding;
mod scene_errors;
mod scene_text;
mod shaders;
mod states;
mod wgpu_blender;
