//! A blend equation, and the rewrites that bring it to one form.

use std::fmt;

use crate::d3d9::{Blend, BlendOp, RenderState};
use crate::state::States;

/// `op(source * source factor, destination * destination factor)`, for colour or for alpha.
///
/// An equation from a plan is resolved: it has no `BOTH*` factor, reads no alpha that the target
/// lacks, and has both factors `ONE` under `MIN` and `MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    source: Blend,
    destination: Blend,
    op: BlendOp,
}

impl Equation {
    pub(crate) const REPLACE: Self = Self::sum(Blend::One, Blend::Zero);
    pub(crate) const KEEP: Self = Self::sum(Blend::Zero, Blend::One);
    const ZERO: Self = Self::sum(Blend::Zero, Blend::Zero);

    /// The factor of the source.
    pub const fn source(self) -> Blend {
        self.source
    }

    /// The factor of the destination.
    pub const fn destination(self) -> Blend {
        self.destination
    }

    /// How the two terms are combined.
    pub const fn op(self) -> BlendOp {
        self.op
    }

    const fn sum(source: Blend, destination: Blend) -> Self {
        Self { source, destination, op: BlendOp::Add }
    }

    /// The colour and alpha equations as `states` has them, with `BOTH*` still in the source slot.
    pub(super) fn stated(states: &States) -> [Self; 2] {
        use RenderState::*;
        let read = |slots: [RenderState; 3]| {
            let [source, destination, op] = slots.map(|state| states.render_state(state));
            Self::from_raw(source, destination, op)
        };
        if !states.is_on(AlphaBlendEnable) {
            return [Self::REPLACE; 2];
        }
        let color = read([SrcBlend, DestBlend, BlendOp]);
        if states.is_on(SeparateAlphaBlendEnable) {
            [color, read([SrcBlendAlpha, DestBlendAlpha, BlendOpAlpha])]
        } else {
            [color; 2]
        }
    }

    /// Real game data holds values outside the enumerations.
    pub(super) fn from_raw(source: u32, destination: u32, op: u32) -> Self {
        let factor = |raw| Blend::from_raw(raw).unwrap_or(Blend::Zero);
        let destination = Some(factor(destination)).filter(|factor| !factor.is_pair());
        let equation = Self {
            source: factor(source),
            destination: destination.unwrap_or(Blend::Zero),
            op: BlendOp::from_raw(op).unwrap_or(BlendOp::Add),
        };
        equation.without_ignored_factors()
    }

    /// `MIN` and `MAX` ignore their factors, and wgpu wants them to be one.
    const fn without_ignored_factors(self) -> Self {
        match self.op {
            BlendOp::Min | BlendOp::Max => {
                Self { source: Blend::One, destination: Blend::One, ..self }
            }
            _ => self,
        }
    }

    /// `BOTH*` sets the destination factor too.
    pub(super) const fn with_pair_spelt_out(self) -> Self {
        let (source, destination) = match self.source {
            Blend::BothSrcAlpha => (Blend::SrcAlpha, Blend::InvSrcAlpha),
            Blend::BothInvSrcAlpha => (Blend::InvSrcAlpha, Blend::SrcAlpha),
            _ => return self,
        };
        Self { source, destination, ..self }
    }

    fn map(self, rewrite: impl Fn(Blend) -> Blend) -> Self {
        Self { source: rewrite(self.source), destination: rewrite(self.destination), ..self }
    }

    /// The one form shared by every equation that gives these channels the same values.
    pub(super) fn resolve(self, channels: Channels, opaque: bool, clamped: bool) -> Self {
        self.with_pair_spelt_out()
            .map(|factor| channels.read(factor))
            .map(|factor| if opaque { factor.on_opaque_target() } else { factor })
            .with_one_form_of_product(channels)
            .without_needless_subtraction(clamped)
    }

    /// Source times destination can come from either factor, so `DESTCOLOR, ZERO` is
    /// `ZERO, SRCCOLOR`, and `ONE, INVSRCCOLOR` is `INVDESTCOLOR, ONE`.
    fn with_one_form_of_product(self, channels: Channels) -> Self {
        let Some(wanted) = self.coefficients(channels) else { return self };
        let [sources, destinations] = channels.product_factors();
        [BlendOp::Add, BlendOp::Subtract, BlendOp::RevSubtract]
            .into_iter()
            .flat_map(|op| sources.map(|source| (op, source)))
            .flat_map(|(op, source)| {
                destinations.map(|destination| Self { source, destination, op })
            })
            .find(|candidate| candidate.coefficients(channels) == Some(wanted))
            .unwrap_or(self)
    }

    /// `[a, b, c]`, if the equation is a * source + b * destination + c * source * destination.
    fn coefficients(self, channels: Channels) -> Option<[i8; 3]> {
        const TERMS: [[i8; 2]; 4] = [[0, 0], [1, 0], [0, 1], [1, -1]];
        let [sources, destinations] = channels.product_factors();
        let source = TERMS[sources.iter().position(|factor| *factor == self.source)?];
        let destination = TERMS[destinations.iter().position(|f| *f == self.destination)?];
        let (s, d) = match self.op {
            BlendOp::Add => (1, 1),
            BlendOp::Subtract => (1, -1),
            BlendOp::RevSubtract => (-1, 1),
            BlendOp::Min | BlendOp::Max => return None,
        };
        Some([s * source[0], d * destination[0], s * source[1] + d * destination[1]])
    }

    /// Taking nothing away is a sum, and taking from nothing clamps to zero.
    const fn without_needless_subtraction(self, clamped: bool) -> Self {
        match (self.op, self.source, self.destination) {
            (BlendOp::Subtract, _, Blend::Zero) | (BlendOp::RevSubtract, Blend::Zero, _) => {
                Self::sum(self.source, self.destination)
            }
            (BlendOp::Subtract, Blend::Zero, _) | (BlendOp::RevSubtract, _, Blend::Zero)
                if clamped =>
            {
                Self::ZERO
            }
            _ => self,
        }
    }

    pub(super) fn has(self, factors: &[Blend]) -> bool {
        factors.contains(&self.source) || factors.contains(&self.destination)
    }

    pub(super) fn reads_destination(self) -> bool {
        use Blend::*;
        self.destination != Zero
            || self.has(&[DestAlpha, InvDestAlpha, DestColor, InvDestColor, SrcAlphaSat])
    }
}

/// As a formula, such as `source * SrcAlpha + destination * InvSrcAlpha`.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = format_args!("source * {:?}", self.source);
        let destination = format_args!("destination * {:?}", self.destination);
        match self.op {
            BlendOp::Add => write!(f, "{source} + {destination}"),
            BlendOp::Subtract => write!(f, "{source} - {destination}"),
            BlendOp::RevSubtract => write!(f, "{destination} - {source}"),
            BlendOp::Min => f.write_str("min(source, destination)"),
            BlendOp::Max => f.write_str("max(source, destination)"),
        }
    }
}

/// The channels that an equation is for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Channels {
    Color,
    Alpha,
}

impl Channels {
    /// Their bits in a write mask.
    pub const fn mask(self) -> u8 {
        match self {
            Self::Color => 0b0111,
            Self::Alpha => 0b1000,
        }
    }

    /// In the alpha equation, a factor stands for its alpha component.
    const fn read(self, factor: Blend) -> Blend {
        match (self, factor) {
            (Self::Alpha, Blend::SrcColor) => Blend::SrcAlpha,
            (Self::Alpha, Blend::InvSrcColor) => Blend::InvSrcAlpha,
            (Self::Alpha, Blend::DestColor) => Blend::DestAlpha,
            (Self::Alpha, Blend::InvDestColor) => Blend::InvDestAlpha,
            (Self::Alpha, Blend::SrcAlphaSat) => Blend::One,
            _ => factor,
        }
    }

    /// For the source and the destination: zero, one, the other's value, and one minus that.
    fn product_factors(self) -> [[Blend; 4]; 2] {
        use Blend::*;
        [[Zero, One, DestColor, InvDestColor], [Zero, One, SrcColor, InvSrcColor]]
            .map(|factors| factors.map(|factor| self.read(factor)))
    }
}

impl Blend {
    pub(super) const fn is_pair(self) -> bool {
        matches!(self, Self::BothSrcAlpha | Self::BothInvSrcAlpha)
    }

    /// A target without alpha reads as opaque, whatever its padding holds.
    const fn on_opaque_target(self) -> Self {
        match self {
            Self::DestAlpha => Self::One,
            Self::InvDestAlpha | Self::SrcAlphaSat => Self::Zero,
            other => other,
        }
    }
}
