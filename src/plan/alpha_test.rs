//! The part of the alpha test that is compiled into a pipeline.

use crate::d3d9::{Compare, Format, RenderState};
use crate::state::States;

/// What alpha and the reference are rounded to before they are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Precision {
    Steps(u16),
    Float16,
    Float32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AlphaTest {
    pub compare: Compare,
    pub precision: Precision,
    /// `D3DRS_ALPHAREF`, if it is compiled in too.
    pub reference: Option<u8>,
}

impl AlphaTest {
    /// The test for a draw whose first target is `format`, if it can reject a pixel.
    pub(super) fn new(states: &States, format: Format) -> Option<Self> {
        let compare = Compare::from_raw(states.render_state(RenderState::AlphaFunc))?;
        let precision = if format.is_float32() {
            Precision::Float32
        } else if format.is_float() {
            Precision::Float16
        } else {
            Precision::Steps(format.steps()[0].max(255.0) as u16)
        };
        (states.is_on(RenderState::AlphaTestEnable) && compare != Compare::Always).then_some(Self {
            compare,
            precision,
            reference: None,
        })
    }
}
