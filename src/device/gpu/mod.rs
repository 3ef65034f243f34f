//! The wgpu device, its abilities, its memory and its queue.
//!
//! `handle` says what the device can do, and turns its errors into ours. A draw's vertices reach it
//! through an `upload_buffer`, and its uniforms through an `append_buffer`. Its render pass waits in
//! `commands` until a submit. `memory` counts what resources take, and `adapter` opens a device.

mod adapter;
mod append_buffer;
mod commands;
mod handle;
mod memory;
mod upload_buffer;

pub(super) use adapter::{descriptor, open};
pub(super) use append_buffer::AppendBuffer;
pub(super) use commands::Commands;
pub(super) use handle::Gpu;
pub(crate) use handle::block_on;
pub(super) use memory::{Allocation, MemoryBudget};
pub(super) use upload_buffer::{BufferOffset, UploadBuffer};
