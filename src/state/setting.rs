//! One state with its value: the unit of state blocks, multipass passes and saved lists.

use std::fmt;
use std::sync::LazyLock;

use super::States;
use super::rules::{RENDER_SLOTS, SAMPLER_SLOTS, STAGE_SLOTS};
use crate::d3d9::*;

/// With `serde`, these names are stored data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Setting {
    Render { state: u32, value: u32 },
    Stage { stage: u32, state: u32, value: u32 },
    Sampler { sampler: u32, state: u32, value: u32 },
    Transform(Transform, Matrix),
    Material(Material),
    Viewport(Viewport),
    ScissorRect(Rect),
    Fvf(u32),
}

pub(super) static DEFAULTS: LazyLock<States> = LazyLock::new(States::default);

impl Setting {
    pub fn render(state: impl Dword, value: impl Dword) -> Self {
        Self::Render { state: state.to_dword(), value: value.to_dword() }
    }

    pub fn stage(stage: u32, state: impl Dword, value: impl Dword) -> Self {
        Self::Stage { stage, state: state.to_dword(), value: value.to_dword() }
    }

    pub fn sampler(sampler: u32, state: impl Dword, value: impl Dword) -> Self {
        Self::Sampler { sampler, state: state.to_dword(), value: value.to_dword() }
    }

    /// Whether both set the same state, whatever their values.
    pub(super) fn has_state_of(&self, other: &Self) -> bool {
        DEFAULTS.current(self) == DEFAULTS.current(other)
    }
}

impl States {
    pub(crate) fn defaults() -> &'static Self {
        &DEFAULTS
    }

    /// Makes the call that `setting` stands for. A stage that does not exist is passed over.
    pub(crate) fn set(&mut self, setting: &Setting) {
        match *setting {
            Setting::Render { state, value } => self.set_render_state(state, value),
            Setting::Stage { stage, state, value } => {
                self.set_texture_stage_state(stage, state, value).ok();
            }
            Setting::Sampler { sampler, state, value } => {
                self.set_sampler_state(sampler, state, value).ok();
            }
            Setting::Transform(transform, matrix) => self.set_transform(transform, matrix),
            Setting::Material(material) => self.set_material(material),
            Setting::Viewport(viewport) => self.set_viewport(viewport),
            Setting::ScissorRect(rect) => self.set_scissor_rect(rect),
            Setting::Fvf(fvf) => self.set_fvf(fvf),
        }
    }

    /// The state that `setting` sets, with the value that it has now.
    pub(crate) fn current(&self, setting: &Setting) -> Setting {
        match *setting {
            Setting::Render { state, .. } => Setting::render(state, self.render_state(state)),
            Setting::Stage { stage, state, .. } => {
                Setting::stage(stage, state, self.texture_stage_state(stage, state).unwrap_or(0))
            }
            Setting::Sampler { sampler, state, .. } => {
                Setting::sampler(sampler, state, self.sampler_state(sampler, state).unwrap_or(0))
            }
            Setting::Transform(which, _) => Setting::Transform(which, self.transform(which)),
            Setting::Material(_) => Setting::Material(self.material()),
            Setting::Viewport(_) => Setting::Viewport(self.viewport()),
            Setting::ScissorRect(_) => Setting::ScissorRect(self.scissor_rect()),
            Setting::Fvf(_) => Setting::Fvf(self.fvf()),
        }
    }

    /// Every state, with its value.
    pub(super) fn settings(&self) -> impl Iterator<Item = Setting> {
        let per_stage = |slots: usize| {
            (0..MAX_STAGES as u32).flat_map(move |n| (0..slots as u32).map(move |state| (n, state)))
        };
        (0..RENDER_SLOTS as u32)
            .map(|state| Setting::render(state, 0))
            .chain(per_stage(STAGE_SLOTS).map(|(n, state)| Setting::stage(n, state, 0)))
            .chain(per_stage(SAMPLER_SLOTS).map(|(n, state)| Setting::sampler(n, state, 0)))
            .chain(Transform::ALL.iter().map(|which| Setting::Transform(*which, [0.0; 16])))
            .chain([
                Setting::Material(Material::default()),
                Setting::Viewport(Viewport::default()),
                Setting::ScissorRect(Rect::default()),
                Setting::Fvf(0),
            ])
            .map(|setting| self.current(&setting))
    }

    /// The states that differ from D3D9's defaults.
    pub(crate) fn changed_settings(&self) -> impl Iterator<Item = Setting> {
        self.settings().filter(|setting| DEFAULTS.current(setting) != *setting)
    }
}

impl PartialEq for States {
    fn eq(&self, other: &Self) -> bool {
        self.settings().eq(other.settings())
    }
}

/// Shows the states that differ from D3D9's defaults.
impl fmt::Debug for States {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("States ")?;
        f.debug_list().entries(self.changed_settings()).finish()
    }
}
