//! One state with its value: the unit of state blocks, multipass passes and saved lists.

use std::fmt;
use std::sync::LazyLock;

use super::States;
use super::rules::{RENDER_SLOTS, SAMPLER_SLOTS, STAGE_SLOTS};
use super::tracker::NAMED_WORLDS;
use crate::d3d9::*;

/// With `serde`, these names are stored data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Setting {
    Render {
        state: u32,
        value: u32,
    },
    Stage {
        stage: u32,
        state: u32,
        value: u32,
    },
    Sampler {
        sampler: u32,
        state: u32,
        value: u32,
    },
    Transform(Transform, Matrix),
    Material(Material),
    Viewport(Viewport),
    ScissorRect(Rect),
    Fvf(u32),
    Light(u32, Light),
    LightEnable(u32, bool),
    ClipPlane(u32, [f32; 4]),
    /// One that has no name among the transforms.
    WorldMatrix(u8, Matrix),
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
            Setting::WorldMatrix(index, matrix) => self.set_world_matrix(index, matrix),
            Setting::Material(material) => self.set_material(material),
            Setting::Viewport(viewport) => self.set_viewport(viewport),
            Setting::ScissorRect(rect) => self.set_scissor_rect(rect),
            Setting::Fvf(fvf) => self.set_fvf(fvf),
            Setting::Light(index, light) => self.set_light(index, light),
            Setting::LightEnable(index, enable) => self.light_enable(index, enable),
            Setting::ClipPlane(index, plane) => self.set_clip_plane(index, plane).unwrap_or(()),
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
            Setting::WorldMatrix(index, _) => Setting::WorldMatrix(index, self.world_matrix(index)),
            Setting::Material(_) => Setting::Material(self.material()),
            Setting::Viewport(_) => Setting::Viewport(self.viewport()),
            Setting::ScissorRect(_) => Setting::ScissorRect(self.scissor_rect()),
            Setting::Fvf(_) => Setting::Fvf(self.fvf()),
            Setting::Light(index, _) => {
                Setting::Light(index, self.light(index).unwrap_or_default())
            }
            Setting::LightEnable(index, _) => {
                Setting::LightEnable(index, self.is_light_enabled(index))
            }
            Setting::ClipPlane(index, _) => {
                Setting::ClipPlane(index, self.clip_plane(index).unwrap_or_default())
            }
        }
    }

    /// Every state, with its value.
    pub(super) fn settings(&self) -> impl Iterator<Item = Setting> {
        let per_stage = |units: &'static [u32], slots: usize| {
            units.iter().flat_map(move |&n| (0..slots as u32).map(move |state| (n, state)))
        };
        let light =
            |index| [Setting::Light(index, Light::default()), Setting::LightEnable(index, false)];
        (0..RENDER_SLOTS as u32)
            .map(|state| Setting::render(state, 0))
            .chain(
                per_stage(&SAMPLERS[..MAX_STAGES], STAGE_SLOTS)
                    .map(|(n, state)| Setting::stage(n, state, 0)),
            )
            .chain(
                per_stage(&SAMPLERS, SAMPLER_SLOTS).map(|(n, state)| Setting::sampler(n, state, 0)),
            )
            .chain(Transform::ALL.iter().map(|which| Setting::Transform(*which, [0.0; 16])))
            .chain([
                Setting::Material(Material::default()),
                Setting::Viewport(Viewport::default()),
                Setting::ScissorRect(Rect::default()),
                Setting::Fvf(0),
            ])
            .chain((0..MAX_CLIP_PLANES as u32).map(|index| Setting::ClipPlane(index, [0.0; 4])))
            .chain(self.light_indices().flat_map(light))
            .chain(
                (NAMED_WORLDS.len() as u8..=u8::MAX)
                    .map(|index| Setting::WorldMatrix(index, [0.0; 16])),
            )
            .map(|setting| self.current(&setting))
    }

    /// The states that differ from D3D9's defaults.
    pub(crate) fn changed_settings(&self) -> impl Iterator<Item = Setting> {
        // The point size holds a size or a code, and the other of the two is in force as well.
        let hidden = match self.render_state(D3DRS_POINTSIZE) {
            A2M0 | A2M1 => Some(self.point_size),
            _ => self.has_coverage_code.then_some(A2M1),
        };
        let restores_size = self.has_coverage_code;
        let is_changed = move |setting: &Setting| match setting {
            Setting::Light(..) => true,
            Setting::Render { state: D3DRS_POINTSIZE, .. } if restores_size => true,
            _ => DEFAULTS.current(setting) != *setting,
        };
        let hidden = hidden.map(|value| Setting::render(D3DRS_POINTSIZE, value));
        hidden.into_iter().chain(self.settings()).filter(is_changed)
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
