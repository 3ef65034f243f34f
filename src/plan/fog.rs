//! Where the fog factor comes from.

use crate::d3d9::{FogMode, RenderState, Transform};
use crate::state::States;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fog {
    /// The vertex's specular alpha is the factor.
    Specular,
    /// A factor for each vertex, from its depth or distance in eye space.
    Vertex(FogMode),
    /// A factor for each pixel, from its z after projection.
    TableZ(FogMode),
    /// A factor for each pixel, from its w.
    TableW(FogMode),
}

impl Fog {
    pub fn new(states: &States, pretransformed: bool) -> Option<Self> {
        let mode = |state| {
            FogMode::from_raw(states.render_state(state)).filter(|mode| *mode != FogMode::None)
        };
        if !states.is_on(RenderState::FogEnable) {
            return None;
        }
        Some(match (mode(RenderState::FogTableMode), mode(RenderState::FogVertexMode)) {
            (Some(table), _) if has_perspective(states) => Self::TableW(table),
            (Some(table), _) => Self::TableZ(table),
            (None, Some(vertex)) if !pretransformed => Self::Vertex(vertex),
            (None, _) => Self::Specular,
        })
    }
}

fn has_perspective(states: &States) -> bool {
    let projection = states.transform(Transform::Projection);
    [3, 7, 11, 15].map(|index| projection[index]) != [0.0, 0.0, 0.0, 1.0]
}
