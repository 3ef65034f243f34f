//! Turns states into a key, and chooses its route.

use super::equation::Channels;
use super::key::SrgbAccess;
use super::*;
use crate::d3d9::{Blend, D3DBLENDOP_ADD, Format, MAX_TARGETS, RenderState, SrgbWrite};
use crate::state::States;

const WRITE_MASKS: [RenderState; MAX_TARGETS] = [
    RenderState::ColorWriteEnable,
    RenderState::ColorWriteEnable1,
    RenderState::ColorWriteEnable2,
    RenderState::ColorWriteEnable3,
];

/// Makes plans under one policy, for one kind of device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Planner {
    pub(crate) policy: Policy,
    pub(crate) support: Support,
    pub(crate) srgb_write: SrgbWrite,
}

impl Planner {
    /// A planner for a device with no optional feature, which blends sRGB writes in linear light.
    pub fn new(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    /// The same planner for a device that can do this much.
    #[must_use]
    pub const fn with_support(self, support: Support) -> Self {
        Self { support, ..self }
    }

    /// The same planner with this manner of sRGB write.
    #[must_use]
    pub const fn with_srgb_write(self, srgb_write: SrgbWrite) -> Self {
        Self { srgb_write, ..self }
    }

    /// The plan for drawing to `target` alone.
    pub fn plan(&self, states: &States, target: impl Into<Target>) -> Plan {
        self.plan_one(states, target.into(), states.render_state(WRITE_MASKS[0]), false)
    }

    /// The plans for drawing to several targets at once, each with its own write mask.
    pub fn plan_targets(
        &self,
        states: &States,
        targets: [Option<Target>; MAX_TARGETS],
    ) -> [Option<Plan>; MAX_TARGETS] {
        let several = targets[1..].iter().any(Option::is_some);
        self.plan_written(states, targets, [true; MAX_TARGETS], several)
    }

    /// `written` says which outputs the shader has, and `several` whether there is any target
    /// after the first, planned or not.
    pub(super) fn plan_written(
        &self,
        states: &States,
        targets: [Option<Target>; MAX_TARGETS],
        written: [bool; MAX_TARGETS],
        several: bool,
    ) -> [Option<Plan>; MAX_TARGETS] {
        // Output 1 is then a factor, and no longer a colour for target 1.
        let dual_source = Equation::stated(states)
            .map(Equation::with_pair_spelt_out)
            .iter()
            .any(|equation| equation.has(&[Blend::SrcColor2, Blend::InvSrcColor2]));
        std::array::from_fn(|index| {
            let is_drawn = written[index] && (index == 0 || !dual_source);
            let mask = if is_drawn { states.render_state(WRITE_MASKS[index]) } else { 0 };
            targets[index].map(|target| self.plan_one(states, target, mask, several))
        })
    }

    /// Fails with `reason` if `output` has to read a multisampled target and the device cannot.
    pub(crate) fn check_readable(
        &self,
        output: &OutputMergerKey,
        reason: Option<Reason>,
    ) -> Result<(), Reason> {
        let unreadable = output.multisampled && !self.support.multisampled_reads;
        reason.filter(|_| unreadable && output.reads_copy()).map_or(Ok(()), Err)
    }

    fn plan_one(&self, states: &States, target: Target, mask: u32, several: bool) -> Plan {
        let storage = target.storage.unwrap_or(self.support.storage(target.format));
        let stated = Equation::stated(states);
        let mut key = Key::resolved(stated, mask, target.format, storage);

        key.linear_floats = target.color_space == ColorSpace::Linear
            && storage.is_float()
            && key.rounding.is_some();

        let writes_color = key.write_mask & Channels::Color.mask() != 0;
        let srgb = states.is_on(RenderState::SrgbWriteEnable) && target.format.is_rgb8();
        let in_linear = srgb && self.srgb_write == SrgbWrite::Linear;
        let views = if storage.is_rgb8() { target.views } else { Views::Plain };
        key.encodes_source = srgb && !in_linear && writes_color;

        let mismatch = match SrgbAccess::new(views, in_linear).conversion {
            SrgbConversion::InLinear if writes_color => Some(Reason::NoSrgbView),
            SrgbConversion::InGamma if writes_color => Some(Reason::NoPlainView),
            _ => None,
        };
        let reason = (self.beyond_adapter(key, several).or(mismatch))
            .or_else(|| self.by_policy(states, stated, target));
        key.programmable = reason.is_some();
        // The shader's own sRGB arithmetic is exact, so it is given the plain view if there is one.
        let views = if key.programmable && views == Views::Both { Views::Plain } else { views };
        let SrgbAccess { srgb_view, conversion: srgb_conversion } =
            SrgbAccess::new(views, in_linear);
        key.srgb_view = srgb_view;
        key.srgb_conversion = if writes_color { srgb_conversion } else { SrgbConversion::None };
        Plan::new(key, reason)
    }

    fn beyond_adapter(&self, key: Key, several: bool) -> Option<Reason> {
        let float32 = key.storage.is_float32();
        if let Some(format) = key.rounding {
            Some(Reason::Rounding(format))
        } else if float32 && key.blends() && !self.support.float32_blending {
            Some(Reason::Float32)
        } else if key.uses_second_source() && !self.support.dual_source {
            Some(Reason::DualSource)
        } else {
            (key.uses_second_source() && several).then_some(Reason::DualSourceWithSecondTarget)
        }
    }

    fn by_policy(&self, states: &States, stated: [Equation; 2], target: Target) -> Option<Reason> {
        let unreadable = target.multisampled && !self.support.multisampled_reads;
        if unreadable || self.policy == Policy::Native {
            return None;
        }
        if self.policy == Policy::Shader {
            return states.is_on(RenderState::AlphaBlendEnable).then_some(Reason::ShaderPolicy);
        }
        let saturates = stated.iter().any(|equation| equation.has(&[Blend::SrcAlphaSat]));
        let separate = states.is_on(RenderState::SeparateAlphaBlendEnable);
        let pair = stated.map(Equation::source).into_iter().find(|factor| factor.is_pair());
        pair.map(Reason::PairedFactor)
            .or((saturates && separate).then_some(Reason::SaturateWithSeparateAlpha))
    }
}

impl Key {
    /// The equations of two raw factors on a target of `format`, whatever the route.
    pub(crate) fn of_factors(source: u32, destination: u32, format: Format) -> Self {
        let equation = Equation::from_raw(source, destination, D3DBLENDOP_ADD);
        Self::resolved([equation; 2], 0xf, format, format)
    }

    /// A channel that is masked and one that is blended to what it was are the same thing.
    fn resolved([color, alpha]: [Equation; 2], mask: u32, format: Format, storage: Format) -> Self {
        let opaque = format.channel_mask() & Channels::Alpha.mask() == 0;
        let mut write_mask = mask as u8 & format.channel_mask();
        let mut resolve = |stated: Equation, channels: Channels| {
            let equation = stated.resolve(channels, opaque, !format.is_float());
            if equation == Equation::KEEP {
                write_mask &= !channels.mask();
            }
            if write_mask & channels.mask() == 0 { Equation::KEEP } else { equation }
        };
        let (color, alpha) = (resolve(color, Channels::Color), resolve(alpha, Channels::Alpha));
        let rounding = (write_mask != 0 && is_coarser(format, storage)).then_some(format);
        Self { color, alpha, rounding, ..Self::replacing(storage, write_mask) }
    }
}

fn is_coarser(format: Format, storage: Format) -> bool {
    let mut channels = format.channels().into_iter().zip(storage.channels());
    let has_fewer_bits = channels.any(|pair| matches!(pair, (Some(a), Some(b)) if a.bits < b.bits));
    !format.is_float() && (storage.is_float() || has_fewer_bits)
}
