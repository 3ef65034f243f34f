//! What is set and bound, and the state blocks that hold it.
//!
//! Each `Set*` call lands in `bindings`, which notes what the next draw has to work out anew.

mod bindings;
mod state_block;

pub(super) use bindings::{BoundState, Stream, check_sampled};
pub use state_block::StateBlock;
