//! How a stage reads its texture: through a wgpu sampler if one can do it, or else by hand.

use super::{SrgbConversion, Views};
use crate::d3d9::*;
use crate::state::States;

/// In a list of channels, beside 0 to 3 for red, green, blue and alpha.
const ZERO: u8 = 4;
const ONE: u8 = 5;

/// What planning has to know of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureTraits {
    pub format: Format,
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
    pub address: [Address; 2],
    /// `Point` or `Linear`.
    pub magnify: Filter,
    pub minify: Filter,
    /// `None`, `Point` or `Linear`.
    pub mip: Filter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SampleMethod {
    Sampler { biased: bool },
    ByHand(Sampling, SrgbConversion),
}

/// The part of a texture read that is compiled into a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureRead {
    pub channels: [u8; 4],
    pub method: SampleMethod,
}

/// The part of a texture read that is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureBinding {
    pub srgb_view: bool,
    /// The first of the view and their number. Sampling by hand has a view of all.
    pub levels: (u32, u32),
    /// With its anisotropy.
    pub sampler: Option<(Sampling, u16)>,
}

impl TextureRead {
    pub fn new(states: &States, stage: usize, texture: &TextureTraits) -> (Self, TextureBinding) {
        use SamplerState::*;
        let state = |state: SamplerState| states.sampler(stage, state);
        let address = |axis| Address::from_raw(state(axis)).unwrap_or(Address::Wrap);
        let filter =
            |which| if state(which) >= D3DTEXF_LINEAR { Filter::Linear } else { Filter::Point };

        let (first_level, levels) = texture.sampled_levels(states, stage);
        let sampling = Sampling {
            address: [AddressU, AddressV].map(address),
            magnify: filter(MagFilter),
            minify: filter(MinFilter),
            mip: if levels > 1 { filter(MipFilter) } else { Filter::None },
        };

        let format = texture.format;
        let is_color = format.is_rgb8()
            || format == Format::R8G8B8
            || format.is_packed16()
            || format.is_compressed();
        let decodes = state(SrgbTexture) & 1 != 0 && is_color;
        let (srgb_view, transfer) = SrgbConversion::through(texture.views, decodes);

        let lacks_mode = |mode| matches!(mode, Address::Border | Address::MirrorOnce);
        let by_hand = !texture.filterable
            || texture.has_one_view && levels != texture.levels
            || transfer != SrgbConversion::None
            || sampling.address.into_iter().any(lacks_mode);
        let biased = f32::from_bits(state(MipmapLodBias)) != 0.0;
        let method = if by_hand {
            SampleMethod::ByHand(sampling, transfer)
        } else {
            SampleMethod::Sampler { biased }
        };

        let is_smooth = [sampling.magnify, sampling.minify, sampling.mip] == [Filter::Linear; 3];
        let is_anisotropic = is_smooth && state(MinFilter) == D3DTEXF_ANISOTROPIC;
        let anisotropy = if is_anisotropic { state(MaxAnisotropy).clamp(1, 16) as u16 } else { 1 };
        let sampler = (!by_hand).then_some((sampling, anisotropy));
        let levels = if by_hand { (0, texture.levels) } else { (first_level, levels) };
        let binding = TextureBinding { srgb_view, levels, sampler };
        (Self { channels: texture.channels(), method }, binding)
    }
}
