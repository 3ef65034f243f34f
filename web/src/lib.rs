//! What the playground's scripts call. The page explains, and its workers draw.

mod checks;
mod pictures;
mod stage;
mod states;

pub use stage::{Played, Stage};
pub use states::{explain, names, read_states};
