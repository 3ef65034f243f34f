//! Everything that follows the pixel shader: the alpha test, and a key for each target.

use super::*;
use crate::d3d9::{Format, MAX_TARGETS};
use crate::state::States;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct OutputMergerKey {
    pub keys: [Option<Key>; MAX_TARGETS],
    pub alpha_test: Option<AlphaTest>,
    pub multisampled: bool,
    /// `None` unless the draw may be split, and its shader reads `primitive_index`.
    pub first_primitive: Option<FirstPrimitive>,
}

/// How a shader learns at which primitive its part of a split draw starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FirstPrimitive {
    /// From a bind group for each part. This is slow, and for a layout with no room for a table.
    OwnGroup,
    /// From a table, by a dynamic offset.
    Table,
    /// The same, and it discards the primitives of a call that belong to other layers.
    TableWithGaps,
}

impl FirstPrimitive {
    pub const fn is_in_table(self) -> bool {
        !matches!(self, Self::OwnGroup)
    }
}

impl OutputMergerKey {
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
            first_primitive: None,
        };
        let reasons = plans.into_iter().flatten().filter(|plan| plan.reason().is_some());
        let weightiest = reasons.min_by_key(|plan| !plan.key().reads_copy());
        (output, weightiest.and_then(Plan::reason))
    }

    pub fn has_primitive_table(&self) -> bool {
        self.first_primitive.is_some_and(FirstPrimitive::is_in_table)
    }

    pub fn discards_gaps(&self) -> bool {
        self.first_primitive == Some(FirstPrimitive::TableWithGaps)
    }

    fn any(&self, test: impl Fn(Key) -> bool) -> bool {
        self.keys.into_iter().flatten().any(test)
    }

    /// A bit for each target that the shader needs a copy of.
    pub fn copies(&self) -> u8 {
        let read = self.keys.iter().rev().map(|key| key.is_some_and(Key::reads_copy));
        read.fold(0, |bits, is_read| bits << 1 | u8::from(is_read))
    }

    /// Which targets are drawn to through their sRGB views.
    pub fn srgb_views(&self) -> [bool; MAX_TARGETS] {
        self.keys.map(|key| key.is_some_and(|key| key.srgb_view))
    }

    pub fn reads_copy(&self) -> bool {
        self.any(Key::reads_copy)
    }

    /// Whether the copies are read through a sampler, which multisampled ones cannot be.
    pub fn reads_copy_by_sampler(&self) -> bool {
        self.reads_copy() && !self.multisampled
    }

    /// Whether a draw is made once for each sample, and told which. A shader that asked for its
    /// sample's index could have all its inputs interpolated there, and not at the pixel's centre.
    pub fn draws_each_sample(&self) -> bool {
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
        self.uses_bound_reference() || self.reads_copy() || self.uses_shader_constant()
    }

    pub fn uses_bound_reference(&self) -> bool {
        self.alpha_test.is_some_and(|test| test.reference.is_none())
    }

    /// Whether a shader's outputs can go to wgpu's blender untouched.
    pub fn leaves_shader_alone(&self) -> bool {
        self.alpha_test.is_none()
            && !self.any(|key| key.programmable || key.encodes_source || key.uses_second_source())
    }
}
