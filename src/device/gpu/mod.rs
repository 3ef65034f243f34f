//! The wgpu device, its abilities, its memory and its queue.

mod adapter;
mod arena;
mod commands;
mod handle;
mod ledger;
mod store;

pub(super) use adapter::{descriptor, open};
pub(super) use arena::{Arena, Slice};
pub(super) use commands::Commands;
pub(super) use handle::Gpu;
pub(crate) use handle::block_on;
pub(super) use ledger::{Charge, Ledger};
pub(super) use store::Store;
