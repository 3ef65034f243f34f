//! How a stage reads its texture: through a wgpu sampler if one can do it, or else by hand.

use super::key::SrgbAccess;
use super::{SrgbConversion, Views};
use crate::d3d9::*;
use crate::state::States;

/// In a list of channels, beside 0 to 3 for red, green, blue and alpha.
const ZERO: u8 = 4;
const ONE: u8 = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TextureShape {
    #[default]
    Flat,
    Cube,
    Volume,
}

impl TextureShape {
    /// How many coordinates pick a texel.
    pub const fn coordinates(self) -> u8 {
        if matches!(self, Self::Flat) { 2 } else { 3 }
    }
}

/// What planning has to know of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureTraits {
    pub format: Format,
    pub shape: TextureShape,
    /// How many channels the wgpu texture has.
    pub stored_channels: u8,
    pub views: Views,
    pub filterable: bool,
    pub levels: u32,
    /// Whether it can be seen only through views of all its levels.
    pub has_one_view: bool,
}

impl TextureTraits {
    /// The first level that the sampler of `stage` reads, and how many it reads.
    pub fn sampled_levels(&self, states: &States, stage: usize) -> (u32, u32) {
        let first = states.sampler(stage, SamplerState::MaxMipLevel).min(self.levels - 1);
        match states.sampler(stage, SamplerState::MipFilter) {
            D3DTEXF_NONE => (0, 1),
            _ => (first, self.levels - first),
        }
    }

    /// Which stored channel, or constant, each channel reads as.
    pub fn channels(&self) -> [u8; 4] {
        let missing = if self.format.missing_channel() == 0.0 { ZERO } else { ONE };
        let present = self.format.channels();
        [0, 1, 2, 3].map(|channel| match present[usize::from(channel)] {
            // A host keeps A8 in one channel and A8L8 in two, with alpha last.
            Some(_) => channel.min(self.stored_channels - 1),
            None if self.format.is_luminance() && channel < 3 => 0,
            None => missing,
        })
    }
}

/// Sampler states, with each fallback applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sampling {
    pub address: [Address; 3],
    /// `Point` or `Linear`.
    pub magnify: Filter,
    pub minify: Filter,
    /// `None`, `Point` or `Linear`.
    pub mip: Filter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SampleMethod {
    /// A sampler that does not filter serves cubes, whose texels a shader cannot load by hand.
    Sampler {
        biased: bool,
        filtering: bool,
        /// Whether the shader picks a cube's mip level.
        picks_level: bool,
    },
    ByHand(Sampling),
}

/// The part of a texture read that is compiled into a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureRead {
    pub shape: TextureShape,
    pub channels: [u8; 4],
    /// What the shader does to each texel, where no view does it.
    pub conversion: SrgbConversion,
    pub method: SampleMethod,
}

/// The part of a texture read that is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureBinding {
    pub srgb_view: bool,
    pub shape: TextureShape,
    /// The levels of the view. Sampling by hand has a view of all.
    pub first_level: u32,
    pub level_count: u32,
    /// The face, if one face of a cube is read as a flat texture.
    pub layer: u32,
    pub sampler: Option<SamplerKey>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerKey {
    pub sampling: Sampling,
    pub anisotropy: u16,
}

impl TextureRead {
    pub fn new(states: &States, stage: usize, texture: &TextureTraits) -> (Self, TextureBinding) {
        use SamplerState::*;
        let state = |state: SamplerState| states.sampler(stage, state);
        let shape = texture.shape;
        let address = |axis| match (shape, axis) {
            (TextureShape::Cube, _) | (TextureShape::Flat, AddressW) => Address::Clamp,
            _ => Address::from_raw(state(axis)).unwrap_or(Address::Wrap),
        };
        let can_filter = texture.filterable || shape != TextureShape::Cube;
        let filter = |which| {
            if can_filter && state(which) >= D3DTEXF_LINEAR {
                Filter::Linear
            } else {
                Filter::Point
            }
        };

        let (first_level, levels) = texture.sampled_levels(states, stage);
        // Not `levels > 1`: a saved pipeline list does not say how many levels a texture has.
        let has_mips = texture.levels > 1 && state(MipFilter) != D3DTEXF_NONE;
        let sampling = Sampling {
            address: [AddressU, AddressV, AddressW].map(address),
            magnify: filter(MagFilter),
            minify: filter(MinFilter),
            mip: if has_mips { filter(MipFilter) } else { Filter::None },
        };

        let format = texture.format;
        let is_color = format.is_rgb8()
            || format == Format::R8G8B8
            || format.is_packed16()
            || format.is_compressed();
        let decodes = state(SrgbTexture) & 1 != 0 && is_color;
        let SrgbAccess { srgb_view, conversion } = SrgbAccess::new(texture.views, decodes);

        let lacks_mode = |mode| matches!(mode, Address::Border | Address::MirrorOnce);
        let by_hand = shape != TextureShape::Cube
            && (!texture.filterable
                || texture.has_one_view && levels != texture.levels
                || conversion != SrgbConversion::None
                || sampling.address.into_iter().any(lacks_mode));
        let is_smooth = [sampling.magnify, sampling.minify, sampling.mip] == [Filter::Linear; 3];
        let is_anisotropic = is_smooth && state(MinFilter) == D3DTEXF_ANISOTROPIC;
        let anisotropy = if is_anisotropic { state(MaxAnisotropy).clamp(1, 16) as u16 } else { 1 };
        let biased = f32::from_bits(state(MipmapLodBias)) != 0.0;
        let picks_level = shape == TextureShape::Cube && has_mips && anisotropy == 1;
        let method = if by_hand {
            SampleMethod::ByHand(sampling)
        } else {
            SampleMethod::Sampler { biased, filtering: texture.filterable, picks_level }
        };
        let sampler = (!by_hand).then_some(SamplerKey { sampling, anisotropy });
        let (first_level, level_count) =
            if by_hand { (0, texture.levels) } else { (first_level, levels) };
        let binding =
            TextureBinding { srgb_view, shape, first_level, level_count, layer: 0, sampler };
        (Self { shape, channels: texture.channels(), conversion, method }, binding)
    }
}
