//! Remembers `Set*State` calls, with D3D9's defaults, and groups them into state blocks.
//!
//! Before a draw, each call lands in the `tracker`, or in a `block` that is being recorded. `rules`
//! says what the state's default and valid values are, and `report` warns of any other. A blend state
//! also updates the `output_word`, by which the draw finds its pipeline.

mod block;
mod effect;
mod lights;
mod output_word;
mod report;
mod rules;
mod setting;
mod tracker;

pub use block::StateBlock;
pub use effect::ParseStatesError;
pub(crate) use setting::Setting;
pub(crate) use tracker::Changes;
pub use tracker::States;

/// A state call that D3D9 would refuse. The states stay as they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StateError {
    /// The stage or sampler does not exist.
    #[error(
        "there is no stage or sampler {0}; they are numbered 0 to 7, and the vertex samplers 257 to 260"
    )]
    NoSuchStage(u32),
    /// A state block was begun, captured or applied while another was being recorded.
    #[error("a state block is being recorded; end it first")]
    Recording,
    /// A state block was ended that was never begun.
    #[error("no state block is being recorded; begin one first")]
    NotRecording,
    /// The clip plane does not exist.
    #[error("there is no clip plane {0}; they are numbered 0 to 5")]
    NoSuchClipPlane(u32),
}

/// The place of a stage's sampler, or of a vertex sampler after those.
pub(crate) fn sampler_index(sampler: u32) -> Result<usize, StateError> {
    crate::d3d9::SAMPLERS
        .iter()
        .position(|number| *number == sampler)
        .ok_or(StateError::NoSuchStage(sampler))
}

fn stage_index(stage: u32) -> Result<usize, StateError> {
    let index = stage as usize;
    if index < crate::d3d9::MAX_STAGES { Ok(index) } else { Err(StateError::NoSuchStage(stage)) }
}
