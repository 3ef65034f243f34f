//! Tests that play the part of someone else's renderer, through the public interface alone.

mod cache;
mod errors;
mod mesh;
mod recorder;
mod renderer;
mod shaders;
