//! The two routes, the policies that choose between them, and the reasons for the choice.

use std::fmt;
use std::str::FromStr;

use super::Key;
use crate::d3d9::{Blend, Format, UnknownValue, names};

/// When to blend in the shader. All three give the same pixels, within rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Policy {
    /// For `BOTHSRCALPHA`, `BOTHINVSRCALPHA`, `SRCALPHASAT` with separate alpha, and whatever the
    /// adapter cannot do.
    #[default]
    Standard,
    /// Only for what the adapter cannot do. For hosts that cannot split a render pass.
    Native,
    /// Whenever blending is on. For tests, and to rule out a driver.
    Shader,
}

impl Policy {
    /// Every policy.
    pub const ALL: &'static [Self] = &[Self::Standard, Self::Native, Self::Shader];

    const NAMES: &'static [(&'static str, u32)] = &[("standard", 0), ("native", 1), ("shader", 2)];
}

impl FromStr for Policy {
    type Err = UnknownValue;

    fn from_str(text: &str) -> Result<Self, UnknownValue> {
        let noun = "policy (standard, native or shader)";
        Ok(Self::ALL[names::named(text, noun, "", Self::NAMES)? as usize])
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize].0)
    }
}

/// How to draw one state into one target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Plan {
    /// wgpu's blender does it.
    Native(Native),
    /// WGSL does it, against a copy of the target, and wgpu's blender is off.
    Programmable(Programmable),
}

impl Plan {
    pub(super) fn new(key: Key, reason: Option<Reason>) -> Self {
        match reason {
            None => Self::Native(Native { key }),
            Some(reason) => Self::Programmable(Programmable { key, reason }),
        }
    }

    /// The key that all states which draw alike by this route share.
    pub const fn key(self) -> Key {
        match self {
            Self::Native(Native { key }) | Self::Programmable(Programmable { key, .. }) => key,
        }
    }

    /// Why the plan is programmable, if it is.
    pub const fn reason(self) -> Option<Reason> {
        match self {
            Self::Native(_) => None,
            Self::Programmable(plan) => Some(plan.reason),
        }
    }
}

/// A plan that converts into wgpu's `BlendState` and `ColorTargetState`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Native {
    key: Key,
}

impl Native {
    /// The equations and the write mask.
    pub const fn key(self) -> Key {
        self.key
    }
}

/// A plan that needs the shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Programmable {
    key: Key,
    reason: Reason,
}

impl Programmable {
    /// The equations and the write mask.
    pub const fn key(self) -> Key {
        self.key
    }

    /// Why wgpu's blender is not used.
    pub const fn reason(self) -> Reason {
        self.reason
    }

    /// Whether the shader reads the target. If not, the draw fits into any render pass.
    pub fn reads_destination(self) -> bool {
        self.key.reads_copy()
    }
}

/// Why a plan is programmable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The factor is `BOTHSRCALPHA` or `BOTHINVSRCALPHA`.
    PairedFactor(Blend),
    /// The state has `SRCALPHASAT` and separate alpha.
    SaturateWithSeparateAlpha,
    /// The policy is [`Policy::Shader`].
    ShaderPolicy,
    /// The format is kept in a finer one, so each pixel has to be rounded.
    Rounding(Format),
    /// The device lacks `FLOAT32_BLENDABLE`.
    Float32,
    /// The device lacks `DUAL_SOURCE_BLENDING`.
    DualSource,
    /// `SRCCOLOR2` is used while a second target is bound.
    DualSourceWithSecondTarget,
    /// The state blends in gamma space, and the target has only an sRGB view.
    NoPlainView,
    /// The state asks for sRGB write, and the target has no sRGB view.
    NoSrgbView,
}

impl Reason {
    /// What would make the plan native.
    pub(crate) const fn remedy(self) -> &'static str {
        match self {
            Self::PairedFactor(_) | Self::SaturateWithSeparateAlpha | Self::ShaderPolicy => {
                "use Policy::Native"
            }
            Self::Rounding(_) => "give the target a format that wgpu has",
            Self::Float32 => "enable FLOAT32_BLENDABLE",
            Self::DualSource => "enable DUAL_SOURCE_BLENDING",
            Self::DualSourceWithSecondTarget => "draw to one target",
            Self::NoPlainView => {
                "draw to a plain view, which is not sRGB, or turn D3DRS_SRGBWRITEENABLE on to blend in linear light"
            }
            Self::NoSrgbView => "draw to an sRGB view, or turn D3DRS_SRGBWRITEENABLE off",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PairedFactor(factor) => {
                return write!(f, "{factor} has no one-to-one wgpu factor");
            }
            Self::Rounding(format) => {
                return write!(f, "{format} is kept in a finer format, so the shader rounds it");
            }
            Self::SaturateWithSeparateAlpha => {
                "D3DBLEND_SRCALPHASAT with separate alpha has no one-to-one wgpu factor"
            }
            Self::ShaderPolicy => "the policy is `shader`",
            Self::Float32 => "the device lacks FLOAT32_BLENDABLE",
            Self::DualSource => {
                "D3DBLEND_SRCCOLOR2 is used, and the device lacks DUAL_SOURCE_BLENDING"
            }
            Self::DualSourceWithSecondTarget => "wgpu's dual-source blending takes only one target",
            Self::NoPlainView => "D3D9 blends in gamma space, and the target has only an sRGB view",
            Self::NoSrgbView => "sRGB write is on, and the target has no sRGB view",
        })
    }
}
