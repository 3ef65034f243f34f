//! The tests that need an adapter. Without one they fail.

#[path = "../common/mod.rs"]
mod common;

mod any_calls;
mod bad_input;
mod batching;
mod buffers;
mod caps;
#[cfg(feature = "cli")]
mod command_line;
mod declarations;
mod drivers;
mod far_meshes;
mod fixture;
mod host;
mod merging;
mod multipass;
mod points;
mod prepare;
mod random_draws;
mod recorded;
mod resources;
mod scenes;
mod stale_caches;
mod surfaces;
mod tolerated_input;
#[cfg(feature = "cli")]
mod windows;
