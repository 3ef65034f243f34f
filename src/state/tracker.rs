//! The current value of every state.

use std::array;

use super::lights::Lights;
use super::rules::{self, RENDER_SLOTS, SAMPLER_SLOTS, STAGE_SLOTS};
use super::{Setting, StateError, output_word, report, sampler_index, stage_index};
use crate::d3d9::*;

const IDENTITY: Matrix = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];

pub(super) const NAMED_WORLDS: [Transform; 4] =
    [Transform::World, Transform::World1, Transform::World2, Transform::World3];

bitflags::bitflags! {
    /// What has to be worked out again before the next draw.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Changes: u8 {
        /// A state in the output word.
        const OUTPUT = 1;
        /// A transform, a clip plane or the material, which no pipeline depends on.
        const VERTICES = 2;
        /// The same of the lights, as the eye sees them.
        const LIGHTS = 8;
        const REST = 4;
    }
}

/// D3D9's device state, starting from its defaults.
///
/// Every setter takes raw numbers as D3D9 does, or the typed values of [`d3d9`](crate::d3d9).
/// Any value is stored and read back. One that is outside its enumeration, or that has no effect
/// here, is reported once through [`log`].
///
/// ```
/// use d3d9_blend::{States, d3d9::*};
///
/// let mut states = States::default();
/// states.set_render_state(D3DRS_SRCBLEND, 5);
/// states.set_render_state(RenderState::DestBlend, Blend::InvSrcAlpha);
/// states.set_render_state(D3DRS_FOGEND, 0.8);
/// assert_eq!(states.render_state(RenderState::SrcBlend), D3DBLEND_SRCALPHA);
/// ```
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "super::StateBlock", into = "super::StateBlock"))]
pub struct States {
    render: [u32; RENDER_SLOTS],
    stages: [[u32; STAGE_SLOTS]; MAX_STAGES],
    samplers: [[u32; SAMPLER_SLOTS]; SAMPLERS.len()],
    transforms: [Matrix; Transform::ALL.len()],
    /// `D3DTS_WORLDMATRIX(4)` and later, as far as they have been set.
    later_worlds: Vec<Matrix>,
    material: Material,
    viewport: Viewport,
    scissor_rect: Rect,
    fvf: u32,
    output_word: u64,
    pub(super) lights: Lights,
    /// The last `D3DRS_POINTSIZE` that was a size, and whether the last that was a code was `A2M1`.
    pub(super) point_size: u32,
    pub(super) has_coverage_code: bool,
    pub(super) changes: Changes,
    /// While a state block is recorded, calls go here and change nothing else.
    pub(super) recording: Option<super::StateBlock>,
}

impl Default for States {
    fn default() -> Self {
        let fields = output_word::FIELDS.iter().zip(&rules::RENDER);
        Self {
            render: rules::RENDER.map(|rule| rule.default),
            stages: array::from_fn(|n| array::from_fn(|s| rules::stage(n, s as u32).default)),
            samplers: [array::from_fn(|state| rules::sampler(state as u32).default);
                SAMPLERS.len()],
            transforms: [IDENTITY; Transform::ALL.len()],
            later_worlds: Vec::new(),
            material: Material::default(),
            viewport: Viewport::default(),
            scissor_rect: Rect::default(),
            fvf: 0,
            output_word: fields.filter(|(field, _)| **field != 0).fold(0, |word, (field, rule)| {
                output_word::with(word, *field, rule.values, rule.default)
            }),
            lights: Lights::default(),
            point_size: rules::RENDER[D3DRS_POINTSIZE as usize].default,
            has_coverage_code: false,
            changes: Changes::all(),
            recording: None,
        }
    }
}

impl States {
    /// `SetRenderState`. As in D3D9, a state numbered above 255 is ignored.
    #[inline]
    pub fn set_render_state(&mut self, state: impl Dword, value: impl Dword) {
        let (state, value) = (state.to_dword(), value.to_dword());
        let slot = state as usize;
        if slot >= RENDER_SLOTS {
            return report::render_state(state, None, value);
        }
        if self.records(|| Setting::Render { state, value }) || self.render[slot] == value {
            return;
        }
        self.render[slot] = value;
        let (rule, field) = (&rules::RENDER[slot], output_word::FIELDS[slot]);
        if field == 0 {
            match (state, value) {
                (D3DRS_POINTSIZE, A2M0 | A2M1) => self.has_coverage_code = value == A2M1,
                (D3DRS_POINTSIZE, size) => self.point_size = size,
                _ => {}
            }
            self.changes |= Changes::REST;
        } else {
            self.output_word = output_word::with(self.output_word, field, rule.values, value);
            self.changes |= Changes::OUTPUT;
            // The alpha test also switches alpha to coverage, which is no part of the word.
            if state == D3DRS_ALPHATESTENABLE && self.render_state(D3DRS_ADAPTIVETESS_Y) == ATOC {
                self.changes |= Changes::REST;
            }
        }
        report::render_state(state, Some(rule), value);
    }

    /// `GetRenderState`.
    #[inline]
    pub fn render_state(&self, state: impl Dword) -> u32 {
        read(&self.render, state)
    }

    /// `SetTextureStageState`.
    ///
    /// # Errors
    /// If `stage` is above 7.
    pub fn set_texture_stage_state(
        &mut self,
        stage: u32,
        state: impl Dword,
        value: impl Dword,
    ) -> Result<(), StateError> {
        let (index, state, value) = (stage_index(stage)?, state.to_dword(), value.to_dword());
        if !self.records(|| Setting::Stage { stage, state, value })
            && write(&mut self.stages[index], state, value)
        {
            self.changes |= Changes::REST;
            report::stage_state(state, rules::stage(index, state), value);
        }
        Ok(())
    }

    /// `GetTextureStageState`.
    ///
    /// # Errors
    /// If `stage` is above 7.
    pub fn texture_stage_state(&self, stage: u32, state: impl Dword) -> Result<u32, StateError> {
        Ok(self.stage(stage_index(stage)?, state))
    }

    /// `SetSamplerState`.
    ///
    /// # Errors
    /// If `sampler` is neither 0 to 7 nor 257 to 260.
    pub fn set_sampler_state(
        &mut self,
        sampler: u32,
        state: impl Dword,
        value: impl Dword,
    ) -> Result<(), StateError> {
        let (index, state, value) = (sampler_index(sampler)?, state.to_dword(), value.to_dword());
        if !self.records(|| Setting::Sampler { sampler, state, value })
            && write(&mut self.samplers[index], state, value)
        {
            self.changes |= Changes::REST;
            report::sampler_state(state, rules::sampler(state), value);
        }
        Ok(())
    }

    /// `GetSamplerState`.
    ///
    /// # Errors
    /// If `sampler` is neither 0 to 7 nor 257 to 260.
    pub fn sampler_state(&self, sampler: u32, state: impl Dword) -> Result<u32, StateError> {
        Ok(self.sampler(sampler_index(sampler)?, state))
    }

    /// `SetTransform`.
    pub fn set_transform(&mut self, transform: Transform, matrix: Matrix) {
        if !self.records(|| Setting::Transform(transform, matrix))
            && replace(&mut self.transforms[transform as usize], matrix)
        {
            // Table fog depends on the kind of projection.
            self.changes |= match transform {
                Transform::Projection => Changes::REST,
                Transform::View => Changes::VERTICES | Changes::LIGHTS,
                _ => Changes::VERTICES,
            };
        }
    }

    /// `GetTransform`.
    pub fn transform(&self, transform: Transform) -> Matrix {
        self.transforms[transform as usize]
    }

    /// `SetTransform` of `D3DTS_WORLDMATRIX(index)`. The first four are `D3DTS_WORLD` to `D3DTS_WORLD3`.
    pub fn set_world_matrix(&mut self, index: u8, matrix: Matrix) {
        let Some(later) = usize::from(index).checked_sub(NAMED_WORLDS.len()) else {
            return self.set_transform(NAMED_WORLDS[usize::from(index)], matrix);
        };
        if !self.records(|| Setting::WorldMatrix(index, matrix))
            && self.world_matrix(index) != matrix
        {
            self.later_worlds.resize(self.later_worlds.len().max(later + 1), IDENTITY);
            self.later_worlds[later] = matrix;
            self.changes |= Changes::VERTICES;
        }
    }

    /// `GetTransform` of `D3DTS_WORLDMATRIX(index)`.
    pub fn world_matrix(&self, index: u8) -> Matrix {
        match usize::from(index).checked_sub(NAMED_WORLDS.len()) {
            Some(later) => self.later_worlds.get(later).copied().unwrap_or(IDENTITY),
            None => self.transform(NAMED_WORLDS[usize::from(index)]),
        }
    }

    /// From this index on, every world matrix is the identity.
    pub(crate) fn world_matrix_count(&self) -> usize {
        NAMED_WORLDS.len() + self.later_worlds.len()
    }

    /// `SetMaterial`.
    pub fn set_material(&mut self, material: Material) {
        if !self.records(|| Setting::Material(material)) && replace(&mut self.material, material) {
            self.changes |= Changes::VERTICES;
        }
    }

    /// `GetMaterial`.
    pub fn material(&self) -> Material {
        self.material
    }

    /// `SetViewport`.
    pub fn set_viewport(&mut self, viewport: Viewport) {
        if !self.records(|| Setting::Viewport(viewport)) && replace(&mut self.viewport, viewport) {
            self.changes |= Changes::REST;
        }
    }

    /// `GetViewport`.
    pub fn viewport(&self) -> Viewport {
        self.viewport
    }

    /// `SetScissorRect`.
    pub fn set_scissor_rect(&mut self, rect: Rect) {
        if !self.records(|| Setting::ScissorRect(rect)) && replace(&mut self.scissor_rect, rect) {
            self.changes |= Changes::REST;
        }
    }

    /// `GetScissorRect`.
    pub fn scissor_rect(&self) -> Rect {
        self.scissor_rect
    }

    /// `SetFVF`. The flags are checked when something is drawn with them, and 0 changes nothing.
    pub fn set_fvf(&mut self, fvf: u32) {
        if fvf != 0 && !self.records(|| Setting::Fvf(fvf)) {
            self.fvf = fvf;
        }
    }

    /// Sets what `GetFVF` answers, which is 0 while a device has a declaration in the FVF's place.
    pub(crate) fn show_fvf(&mut self, fvf: u32) {
        self.fvf = fvf;
    }

    /// `GetFVF`.
    pub fn fvf(&self) -> u32 {
        self.fvf
    }

    #[inline]
    pub(super) fn records(&mut self, setting: impl FnOnce() -> Setting) -> bool {
        self.recording.as_mut().map(|block| block.insert(setting())).is_some()
    }

    pub(crate) fn is_on(&self, state: RenderState) -> bool {
        self.render_state(state) != 0
    }

    pub(crate) fn float(&self, state: RenderState) -> f32 {
        f32::from_bits(self.render_state(state))
    }

    pub(crate) fn point_size(&self) -> f32 {
        f32::from_bits(self.point_size)
    }

    /// Whether alpha decides how many of a pixel's samples are drawn.
    pub(crate) fn alpha_to_coverage(&self) -> bool {
        self.has_coverage_code
            || self.render_state(D3DRS_ADAPTIVETESS_Y) == ATOC
                && self.is_on(RenderState::AlphaTestEnable)
    }

    pub(crate) fn color(&self, state: RenderState) -> [f32; 4] {
        Color(self.render_state(state)).to_rgba()
    }

    pub(crate) fn stage(&self, stage: usize, state: impl Dword) -> u32 {
        read(&self.stages[stage], state)
    }

    pub(crate) fn sampler(&self, sampler: usize, state: impl Dword) -> u32 {
        read(&self.samplers[sampler], state)
    }

    /// The blend and alpha test states in 50 bits. Equal words give equal plans.
    #[inline]
    pub(crate) fn output_word(&self) -> u64 {
        self.output_word
    }

    /// A copy whose setters take effect even while these record a block. All of it is new.
    pub(crate) fn live_copy(&self) -> Self {
        Self {
            recording: None,
            changes: Changes::all(),
            lights: self.lights.clone(),
            later_worlds: self.later_worlds.clone(),
            ..*self
        }
    }

    /// What has changed since this was last asked.
    pub(crate) fn take_changes(&mut self) -> Changes {
        std::mem::replace(&mut self.changes, Changes::empty())
    }
}

#[inline]
fn read(slots: &[u32], state: impl Dword) -> u32 {
    slots.get(state.to_dword() as usize).copied().unwrap_or(0)
}

/// Whether the call was more than a repeat of the stored value.
fn write(slots: &mut [u32], state: u32, value: u32) -> bool {
    slots.get_mut(state as usize).is_none_or(|slot| replace(slot, value))
}

fn replace<T: PartialEq + Copy>(slot: &mut T, value: T) -> bool {
    std::mem::replace(slot, value) != value
}
