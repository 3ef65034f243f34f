//! Everything that follows the pixel shader: the alpha test, and a key for each target.

use super::*;
use crate::d3d9::{Format, MAX_TARGETS};
use crate::state::States;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Output {
    pub keys: [Option<Key>; MAX_TARGETS],
    pub alpha_test: Option<AlphaTest>,
    pub multisampled: bool,
}

impl Output {
    /// The output of a shader that has the `written` outputs, and why it is programmable.
    pub fn new(
        planner: &Planner,
        states: &States,
        targets: [Option<Target>; MAX_TARGETS],
        written: [bool; MAX_TARGETS],
        several: bool,
    ) -> (Self, Option<Reason>) {
        let plans = planner.plan_written(states, targets, written, several);
        let format = targets[0].map_or(Format::A8R8G8B8, |target| target.format);
        let output = Self {
            keys: plans.map(|plan| plan.map(Plan::key)),
            alpha_test: AlphaTest::new(states, format),
            multisampled: targets.iter().flatten().any(|target| target.multisampled),
        };
        let reasons = plans.into_iter().flatten().filter(|plan| plan.reason().is_some());
        let weightiest = reasons.min_by_key(|plan| !plan.key().reads_copy());
        (output, weightiest.and_then(Plan::reason))
    }

    fn any(&self, test: impl Fn(Key) -> bool) -> bool {
        self.keys.into_iter().flatten().any(test)
    }

    /// Which targets the shader needs a copy of.
    pub fn copies(&self) -> [bool; MAX_TARGETS] {
        self.keys.map(|key| key.is_some_and(Key::reads_copy))
    }

    pub fn reads_copy(&self) -> bool {
        self.any(Key::reads_copy)
    }

    /// Whether the copies are read through a sampler, which multisampled ones cannot be.
    pub fn reads_copy_by_sampler(&self) -> bool {
        self.reads_copy() && !self.multisampled
    }

    pub fn reads_copy_by_sample_index(&self) -> bool {
        self.reads_copy() && self.multisampled
    }

    pub fn is_programmable(&self) -> bool {
        self.any(|key| key.programmable)
    }

    pub fn uses_native_constant(&self) -> bool {
        self.any(|key| !key.programmable && key.uses_blend_constant())
    }

    pub fn uses_shader_constant(&self) -> bool {
        self.any(|key| key.programmable && key.uses_blend_constant())
    }

    pub fn uses_native_second_source(&self) -> bool {
        self.any(|key| !key.programmable && key.uses_second_source())
    }

    pub fn needs_bind_group(&self) -> bool {
        self.alpha_test.is_some() || self.reads_copy() || self.uses_shader_constant()
    }

    /// Whether a shader's outputs can go to wgpu's blender untouched.
    pub fn leaves_shader_alone(&self) -> bool {
        self.alpha_test.is_none()
            && !self.any(|key| key.programmable || key.encodes_source || key.uses_second_source())
    }
}
