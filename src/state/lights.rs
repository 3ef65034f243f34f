//! The lights and the clip planes.

use std::collections::{BTreeMap, BTreeSet};

use super::{Changes, Setting, StateError, States, report};
use crate::d3d9::{Light, MAX_CLIP_PLANES, MAX_LIGHTS};

/// A light exists from the first call that names it, whatever its number.
#[derive(Clone, Default)]
pub(super) struct Lights {
    all: BTreeMap<u32, Light>,
    enabled: BTreeSet<u32>,
    planes: [[f32; 4]; MAX_CLIP_PLANES],
}

impl States {
    /// `SetLight`. Any index will do.
    pub fn set_light(&mut self, index: u32, light: Light) {
        if !self.records(|| Setting::Light(index, light)) {
            let before = self.lights.all.insert(index, light);
            if before != Some(light) && self.is_light_enabled(index) {
                let is_same_kind = before.is_some_and(|before| before.kind == light.kind);
                self.changes |= if is_same_kind { Changes::LIGHTS } else { Changes::REST };
            }
        }
    }

    /// `GetLight`.
    pub fn light(&self, index: u32) -> Option<Light> {
        self.lights.all.get(&index).copied()
    }

    /// `LightEnable`. A light that was never set is the default one. Of more than eight that are
    /// on, those with the lowest numbers shine.
    pub fn light_enable(&mut self, index: u32, enable: bool) {
        if self.records(|| Setting::LightEnable(index, enable)) {
            return;
        }
        let Lights { all, enabled, .. } = &mut self.lights;
        all.entry(index).or_default();
        if if enable { enabled.insert(index) } else { enabled.remove(&index) } {
            self.changes |= Changes::REST;
        }
    }

    /// `GetLightEnable`.
    pub fn is_light_enabled(&self, index: u32) -> bool {
        self.lights.enabled.contains(&index)
    }

    /// `SetClipPlane`: what has `a x + b y + c z + d` below 0, in world space, is cut away.
    ///
    /// # Errors
    /// If `index` is above 5.
    pub fn set_clip_plane(&mut self, index: u32, plane: [f32; 4]) -> Result<(), StateError> {
        self.clip_plane(index)?;
        if !self.records(|| Setting::ClipPlane(index, plane)) {
            self.lights.planes[index as usize] = plane;
            self.changes |= Changes::VERTICES;
        }
        Ok(())
    }

    /// `GetClipPlane`.
    ///
    /// # Errors
    /// If `index` is above 5.
    pub fn clip_plane(&self, index: u32) -> Result<[f32; 4], StateError> {
        self.lights.planes.get(index as usize).copied().ok_or(StateError::NoSuchClipPlane(index))
    }

    pub(crate) fn shining_lights(&self) -> impl Iterator<Item = &Light> {
        if self.lights.enabled.len() > MAX_LIGHTS {
            report::too_many_lights();
        }
        self.lights.enabled.iter().take(MAX_LIGHTS).filter_map(|index| self.lights.all.get(index))
    }

    pub(super) fn light_indices(&self) -> impl Iterator<Item = u32> {
        self.lights.all.keys().copied()
    }
}
