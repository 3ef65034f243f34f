//! The wgpu device, its abilities, its memory and its queue.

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
