//! Warns of state values that will not draw as their author meant, once in a process for each.

use std::fmt::Display;
use std::sync::atomic::{AtomicBool, Ordering};

use super::rules::{RENDER_SLOTS, StateRule, ValueRange};
use crate::d3d9::*;

/// One flag for each state, and a last one that all larger numbers share.
type Flags = [AtomicBool; RENDER_SLOTS + 1];

const fn unreported() -> Flags {
    [const { AtomicBool::new(false) }; RENDER_SLOTS + 1]
}

fn is_first(flags: &Flags, state: u32) -> bool {
    !flags[(state as usize).min(RENDER_SLOTS)].swap(true, Ordering::Relaxed)
}

#[inline]
fn is_ordinary(values: ValueRange, value: u32) -> bool {
    match values {
        ValueRange::Any | ValueRange::Flag => true,
        ValueRange::Between(first, last) => (first.into()..=last.into()).contains(&value),
        ValueRange::Halves(low, high) => value & 0xffff <= low.into() && value >> 16 <= high.into(),
        ValueRange::Code(code) => value == code || value == 0,
        ValueRange::Bits(bits) => value & !bits == 0,
        ValueRange::NoEffect => false,
    }
}

#[cold]
fn unusual<S: TryFrom<u32, Error: Display> + Display>(
    flags: &Flags,
    state: u32,
    rule: Option<StateRule>,
    value: u32,
) {
    if !is_first(flags, state) {
        return;
    }
    match (S::try_from(state), rule.map(|rule| rule.values)) {
        (Err(unknown), _) => log::warn!("{unknown}; setting it has no effect"),
        (
            Ok(state),
            Some(ValueRange::Between(..) | ValueRange::Halves(..) | ValueRange::Bits(_)),
        ) => {
            log::warn!(
                "{state} = {value} is not a supported value; it is stored, and a fallback is drawn"
            );
        }
        (Ok(state), _) => log::warn!("{state} is stored, but has no effect here"),
    }
}

#[inline]
pub(super) fn render_state(state: u32, rule: Option<&StateRule>, value: u32) {
    static UNUSUAL: Flags = unreported();
    static MISPLACED: Flags = unreported();
    if !rule.is_some_and(|rule| is_ordinary(rule.values, value)) {
        unusual::<RenderState>(&UNUSUAL, state, rule.copied(), value);
    } else if matches!(value, D3DBLEND_BOTHSRCALPHA | D3DBLEND_BOTHINVSRCALPHA)
        && matches!(state, D3DRS_DESTBLEND | D3DRS_DESTBLENDALPHA)
        && is_first(&MISPLACED, state)
    {
        log::warn!("D3DBLEND_BOTH* is a source factor; as a destination factor it draws as ZERO");
    }
}

pub(super) fn stage_state(state: u32, rule: StateRule, value: u32) {
    static UNUSUAL: Flags = unreported();
    if !is_ordinary(rule.values, value) {
        unusual::<StageState>(&UNUSUAL, state, Some(rule), value);
    }
}

pub(super) fn sampler_state(state: u32, rule: StateRule, value: u32) {
    static UNUSUAL: Flags = unreported();
    if !is_ordinary(rule.values, value) {
        unusual::<SamplerState>(&UNUSUAL, state, Some(rule), value);
    }
}

pub(super) fn too_many_lights() {
    static REPORTED: std::sync::Once = std::sync::Once::new();
    REPORTED
        .call_once(|| log::warn!("more than {MAX_LIGHTS} lights are on; the lowest numbers shine"));
}
