//! What is set and bound, and the state blocks that hold it.

mod bindings;
mod state_block;

pub(super) use bindings::{BoundState, Stream, check_sampled};
pub use state_block::StateBlock;
