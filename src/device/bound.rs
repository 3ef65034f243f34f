//! The calls that set state and bind resources.

use super::{DepthSurface, Device, Error, Texture};
use crate::d3d9::*;
use crate::state::{States, stage_index};

/// The outputs of a pixel shader that writes constants. With none, the stages run.
pub(super) type ConstantShader = Vec<[f32; 4]>;

#[derive(Debug, Default)]
pub(super) struct Bound {
    pub states: States,
    pub targets: [Option<Texture>; MAX_TARGETS],
    pub depth: Option<DepthSurface>,
    pub textures: [Option<Texture>; MAX_STAGES],
    pub shader: ConstantShader,
    /// What the state block that is being recorded holds beside states.
    pub recording: Option<super::state_block::Resources>,
}

impl Device {
    /// Goes back to D3D9's default state, with nothing bound.
    ///
    /// # Errors
    /// If the device is lost or out of memory.
    pub fn reset(&mut self) -> Result<(), Error> {
        (self.bound, self.current) = (Bound::default(), None);
        self.close_batch()
    }

    /// The current states, for `GetRenderState` and its like.
    pub fn states(&self) -> &States {
        &self.bound.states
    }

    /// `SetRenderState`; see [`States::set_render_state`].
    #[inline]
    pub fn set_render_state(&mut self, state: impl Dword, value: impl Dword) {
        self.bound.states.set_render_state(state, value);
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
    ) -> Result<(), Error> {
        Ok(self.bound.states.set_texture_stage_state(stage, state, value)?)
    }

    /// `SetSamplerState`.
    ///
    /// # Errors
    /// If `sampler` is above 7.
    pub fn set_sampler_state(
        &mut self,
        sampler: u32,
        state: impl Dword,
        value: impl Dword,
    ) -> Result<(), Error> {
        Ok(self.bound.states.set_sampler_state(sampler, state, value)?)
    }

    /// `SetTransform`.
    pub fn set_transform(&mut self, transform: Transform, matrix: Matrix) {
        self.bound.states.set_transform(transform, matrix);
    }

    /// `SetMaterial`.
    pub fn set_material(&mut self, material: Material) {
        self.bound.states.set_material(material);
    }

    /// `SetViewport`. It may reach past the edge of the target.
    pub fn set_viewport(&mut self, viewport: Viewport) {
        self.bound.states.set_viewport(viewport);
    }

    /// `SetScissorRect`. It may reach past the edge of the target.
    pub fn set_scissor_rect(&mut self, rect: Rect) {
        self.bound.states.set_scissor_rect(rect);
    }

    /// `SetFVF`. The flags are checked when something is drawn with them.
    pub fn set_fvf(&mut self, fvf: u32) {
        self.bound.states.set_fvf(fvf);
    }

    /// `SetRenderTarget`. Index 0 resets the viewport and the scissor rectangle.
    ///
    /// # Errors
    /// If `index` is above 3, or `target` is another device's or not a render target.
    pub fn set_render_target(&mut self, index: u32, target: Option<&Texture>) -> Result<(), Error> {
        let slot = self.bound.targets.get_mut(index as usize).ok_or(Error::NoSuchTarget(index))?;
        if let Some(target) = target {
            self.gpu.ledger.check_owns(&target.0.charge)?;
            target.0.target.ok_or(Error::WrongUse("the texture is not a render target"))?;
        }
        (*slot, self.current) = (target.cloned(), None);
        if let Some(target) = target.filter(|_| index == 0) {
            let (width, height) = (target.width(), target.height());
            self.bound.states.unrecorded(|states| {
                states.set_viewport(Viewport { x: 0, y: 0, width, height, min_z: 0.0, max_z: 1.0 });
                states.set_scissor_rect(target.rect());
            });
        }
        Ok(())
    }

    /// `GetRenderTarget`.
    pub fn render_target(&self, index: u32) -> Option<&Texture> {
        self.bound.targets.get(index as usize)?.as_ref()
    }

    /// `SetDepthStencilSurface`.
    ///
    /// # Errors
    /// If `surface` is another device's.
    pub fn set_depth_surface(&mut self, surface: Option<&DepthSurface>) -> Result<(), Error> {
        surface.map_or(Ok(()), |surface| self.gpu.ledger.check_owns(&surface.charge))?;
        (self.bound.depth, self.current) = (surface.cloned(), None);
        Ok(())
    }

    /// `GetDepthStencilSurface`.
    pub fn depth_surface(&self) -> Option<&DepthSurface> {
        self.bound.depth.as_ref()
    }

    /// `SetTexture`. A texture that is also a bound target is sampled as it was before each draw.
    ///
    /// # Errors
    /// If `stage` is above 7, or `texture` is another device's or cannot be sampled.
    pub fn set_texture(&mut self, stage: u32, texture: Option<&Texture>) -> Result<(), Error> {
        let stage = stage_index(stage)?;
        texture.map_or(Ok(()), |texture| self.check_sampled(texture))?;
        if let Some(recording) = &mut self.bound.recording {
            recording.textures[stage] = Some(texture.cloned());
        } else if self.bound.textures[stage].as_ref() != texture {
            (self.bound.textures[stage], self.current) = (texture.cloned(), None);
        }
        Ok(())
    }

    /// `GetTexture`.
    pub fn texture(&self, stage: u32) -> Option<&Texture> {
        self.bound.textures.get(stage as usize)?.as_ref()
    }

    /// Replaces the texture stages with a pixel shader that writes these colours to outputs 0, 1
    /// and so on. No colours restore the stages.
    ///
    /// # Errors
    /// If there are more than four.
    pub fn set_constant_shader(&mut self, outputs: &[[f32; 4]]) -> Result<(), Error> {
        if outputs.len() > MAX_TARGETS {
            return Err(Error::WrongUse("a shader has at most four outputs"));
        }
        match &mut self.bound.recording {
            Some(recording) => recording.shader = Some(outputs.to_vec()),
            None => (self.bound.shader, self.current) = (outputs.to_vec(), None),
        }
        Ok(())
    }

    pub(super) fn check_sampled(&self, texture: &Texture) -> Result<(), Error> {
        self.gpu.ledger.check_owns(&texture.0.charge)?;
        if texture.samples() > 1 {
            return Err(Error::WrongUse("a multisampled target cannot be a texture"));
        }
        let is_sampled = texture.raw().usage().contains(wgpu::TextureUsages::TEXTURE_BINDING);
        is_sampled.then_some(()).ok_or(Error::MissingUsage("TEXTURE_BINDING"))
    }
}
