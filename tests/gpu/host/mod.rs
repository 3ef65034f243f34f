//! Tests that play the part of someone else's renderer, through the public interface alone.

mod attachments;
mod cache;
mod canvas;
mod color_targets;
mod errors;
// egui is on wgpu 30.
#[cfg(all(feature = "wgpu-30", not(feature = "wgpu-31")))]
mod in_egui;
mod mesh;
mod open_pass;
mod plain_wgpu;
mod primitive_index;
mod recorder;
mod renderer;
mod shaders;
mod stage;
mod wrapping;
