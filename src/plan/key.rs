//! All that a pipeline needs to know about blending into one target.

use super::{Equation, Views};
use crate::d3d9::{Blend, Format};

/// The colour space that the shader works in, next to that of its view. `sampling.wgsl` has the
/// same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum SrgbConversion {
    #[default]
    None,
    /// The view holds sRGB values, and linear light is wanted.
    InLinear,
    /// The view gives linear light, and the stored sRGB values are wanted.
    InGamma,
}

/// How a texture is read or written in one colour space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SrgbAccess {
    pub srgb_view: bool,
    /// What the view leaves for the shader to do.
    pub conversion: SrgbConversion,
}

impl SrgbAccess {
    pub const fn new(views: Views, linear_light: bool) -> Self {
        match (views, linear_light) {
            (Views::Plain, true) => Self { srgb_view: false, conversion: SrgbConversion::InLinear },
            (Views::Srgb, false) => Self { srgb_view: true, conversion: SrgbConversion::InGamma },
            _ => Self { srgb_view: linear_light, conversion: SrgbConversion::None },
        }
    }
}

/// The canonical form of the blend state of one target, to sit in a host's own pipeline key.
///
/// States that draw alike by the same route have equal keys. `D3DRS_BLENDFACTOR` is dynamic and
/// not part of it, and neither is the alpha test. A key takes at most 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub(crate) color: Equation,
    pub(crate) alpha: Equation,
    pub(crate) write_mask: u8,
    pub(crate) storage: Format,
    pub(crate) srgb_view: bool,
    pub(crate) encodes_source: bool,
    pub(crate) programmable: bool,
    /// The format that the shader rounds to, because the storage is finer.
    pub(crate) rounding: Option<Format>,
    pub(crate) srgb_conversion: SrgbConversion,
    /// Whether the storage is floats of linear light, which the shader encodes before it rounds.
    pub(crate) linear_floats: bool,
}

impl Key {
    /// Stores the shader's output as it is, in the channels of `write_mask`.
    pub(crate) const fn replacing(storage: Format, write_mask: u8) -> Self {
        Self {
            color: Equation::REPLACE,
            alpha: Equation::REPLACE,
            write_mask,
            storage,
            srgb_view: false,
            encodes_source: false,
            programmable: false,
            rounding: None,
            srgb_conversion: SrgbConversion::None,
            linear_floats: false,
        }
    }

    /// The equation of red, green and blue. If none is written, it keeps the destination.
    pub const fn color(self) -> Equation {
        self.color
    }

    /// The equation of alpha. If alpha is not written, it keeps the destination.
    pub const fn alpha(self) -> Equation {
        self.alpha
    }

    /// The channels that a draw can change, as `D3DCOLORWRITEENABLE_*` bits.
    pub const fn write_mask(self) -> u32 {
        self.write_mask as u32
    }

    /// Whether the draw reads `D3DRS_BLENDFACTOR`, which is wgpu's blend constant.
    pub fn uses_blend_constant(self) -> bool {
        self.has(&[Blend::BlendFactor, Blend::InvBlendFactor])
    }

    /// Whether the draw reads the shader's second output.
    pub fn uses_second_source(self) -> bool {
        self.has(&[Blend::SrcColor2, Blend::InvSrcColor2])
    }

    /// Whether the shader must encode its colour as sRGB before blending, which only
    /// [`SrgbWrite::Gamma`](crate::d3d9::SrgbWrite::Gamma) asks for.
    pub const fn encodes_source(self) -> bool {
        self.encodes_source
    }

    fn has(self, factors: &[Blend]) -> bool {
        self.written().any(|equation| equation.has(factors))
    }

    fn written(self) -> impl Iterator<Item = Equation> {
        [self.color, self.alpha].into_iter().filter(|equation| *equation != Equation::KEEP)
    }

    pub(crate) fn blends(self) -> bool {
        self.written().any(|equation| equation != Equation::REPLACE)
    }

    /// Whether the shader needs a copy of the target.
    pub(crate) fn reads_copy(self) -> bool {
        self.programmable && self.written().any(Equation::reads_destination)
    }

    pub(crate) fn is_clamped(self) -> bool {
        self.rounding.is_some() || !self.storage.is_float()
    }
}
