//! One pass of a multipass draw: a texture, and the states that differ from the caller's.

use crate::d3d9::*;
use crate::state::{Setting, States};

/// One pass over the geometry of a multipass draw.
///
/// `T` is the texture: a [`Texture`](crate::device::Texture) for the device, and whatever a host
/// binds, such as a bind group, for a [`Recorder`](crate::Recorder). A pass has one texture stage.
/// A host's shader has no stages, so there only the render states count.
///
/// Passes after the first have the alpha test and specular add off. If the first writes depth,
/// they draw where depth is equal to it. Only the last changes the stencil.
#[derive(Clone, Debug)]
pub struct Pass<T> {
    texture: T,
    settings: Vec<Setting>,
}

impl<T> Pass<T> {
    /// Blends the texture, as it is, with these factors.
    pub fn new(texture: T, source: impl Dword, destination: impl Dword) -> Self {
        let settings = vec![
            Setting::render(D3DRS_ALPHABLENDENABLE, true),
            Setting::render(D3DRS_SRCBLEND, source),
            Setting::render(D3DRS_DESTBLEND, destination),
            Setting::render(D3DRS_BLENDOP, BlendOp::Add),
            Setting::render(D3DRS_SEPARATEALPHABLENDENABLE, false),
            Setting::stage(0, D3DTSS_RESULTARG, TextureArg::Current),
            Setting::stage(1, D3DTSS_COLOROP, TextureOp::Disable),
        ];
        Self { texture, settings }
            .with_color_op(TextureOp::SelectArg1, TextureArg::Texture, TextureArg::Diffuse)
            .with_alpha_op(TextureOp::SelectArg1, TextureArg::Texture, TextureArg::Diffuse)
    }

    /// The opaque first pass: the texture times the diffuse colour.
    pub fn base(texture: T) -> Self {
        Self::new(texture, Blend::One, Blend::Zero)
            .with_render_state(D3DRS_ALPHABLENDENABLE, false)
            .with_color_op(TextureOp::Modulate, TextureArg::Texture, TextureArg::Diffuse)
    }

    /// Multiplies by the texture, like a later stage with `D3DTOP_MODULATE`.
    pub fn light_map(texture: T) -> Self {
        Self::over_base(texture, Blend::DestColor, Blend::Zero)
            .with_render_state(D3DRS_FOGCOLOR, 0xffff_ffff)
    }

    /// Multiplies by twice the texture, so that it can brighten too, like `D3DTOP_MODULATE2X`.
    pub fn light_map_2x(texture: T) -> Self {
        Self::over_base(texture, Blend::DestColor, Blend::SrcColor)
            .with_render_state(D3DRS_FOGCOLOR, 0xff80_8080)
    }

    /// Adds fine grain from a texture in which mid grey changes nothing, like `D3DTOP_MODULATE2X`.
    pub fn detail(texture: T) -> Self {
        Self::light_map_2x(texture)
    }

    /// Adds the texture, like `D3DTOP_ADD`.
    pub fn glow(texture: T) -> Self {
        Self::over_base(texture, Blend::One, Blend::One).with_render_state(D3DRS_FOGCOLOR, 0)
    }

    /// Lays the texture on by its alpha, like `D3DTOP_BLENDTEXTUREALPHA`.
    pub fn decal(texture: T) -> Self {
        Self::over_base(texture, Blend::SrcAlpha, Blend::InvSrcAlpha)
    }

    /// The presets leave the base's alpha, and fade in fog to the colour that changes nothing.
    fn over_base(texture: T, source: Blend, destination: Blend) -> Self {
        Self::new(texture, source, destination)
            .with_render_state(D3DRS_SEPARATEALPHABLENDENABLE, true)
            .with_render_state(D3DRS_SRCBLENDALPHA, Blend::Zero)
            .with_render_state(D3DRS_DESTBLENDALPHA, Blend::One)
            .with_render_state(D3DRS_BLENDOPALPHA, BlendOp::Add)
    }

    /// The same pass with this colour operation in stage 0.
    #[must_use]
    pub fn with_color_op(self, op: impl Dword, arg1: impl Dword, arg2: impl Dword) -> Self {
        self.with_stage_state(D3DTSS_COLOROP, op)
            .with_stage_state(D3DTSS_COLORARG1, arg1)
            .with_stage_state(D3DTSS_COLORARG2, arg2)
    }

    /// The same pass with this alpha operation in stage 0.
    #[must_use]
    pub fn with_alpha_op(self, op: impl Dword, arg1: impl Dword, arg2: impl Dword) -> Self {
        self.with_stage_state(D3DTSS_ALPHAOP, op)
            .with_stage_state(D3DTSS_ALPHAARG1, arg1)
            .with_stage_state(D3DTSS_ALPHAARG2, arg2)
    }

    /// The same pass with a state of stage 0, such as `D3DTSS_TEXCOORDINDEX`.
    #[must_use]
    pub fn with_stage_state(self, state: impl Dword, value: impl Dword) -> Self {
        self.with(Setting::stage(0, state, value))
    }

    /// The same pass with a state of sampler 0.
    #[must_use]
    pub fn with_sampler_state(self, state: impl Dword, value: impl Dword) -> Self {
        self.with(Setting::sampler(0, state, value))
    }

    /// The same pass with a render state.
    #[must_use]
    pub fn with_render_state(self, state: impl Dword, value: impl Dword) -> Self {
        self.with(Setting::render(state, value))
    }

    /// The pass's texture.
    pub const fn texture(&self) -> &T {
        &self.texture
    }

    fn with(mut self, setting: Setting) -> Self {
        self.settings.push(setting);
        self
    }

    /// The caller's `states` as pass number `index` draws with them.
    pub(crate) fn states(&self, index: usize, states: &States) -> States {
        let mut states = states.live_copy();
        if index > 0 {
            states.set_render_state(D3DRS_ALPHATESTENABLE, false);
            states.set_render_state(D3DRS_SPECULARENABLE, false);
        }
        self.settings.iter().for_each(|setting| states.set(setting));
        states
    }

    /// The states of each of `passes`, where the states decide about depth too.
    pub(crate) fn all_states(passes: &[Self], states: &States) -> Vec<States> {
        let mut all = Vec::from_iter(
            passes.iter().enumerate().map(|(index, pass)| pass.states(index, states)),
        );
        if let [first, later @ ..] = &mut all[..]
            && first.is_on(RenderState::ZEnable)
            && first.is_on(RenderState::ZWriteEnable)
        {
            // Exactly the pixels that the first pass left showing now hold its depth.
            for states in later {
                states.set_render_state(D3DRS_ZENABLE, true);
                states.set_render_state(D3DRS_ZWRITEENABLE, false);
                states.set_render_state(D3DRS_ZFUNC, D3DCMP_EQUAL);
            }
        }
        all
    }
}
