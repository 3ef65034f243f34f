//! Matches names and numbers as people type them.

use std::borrow::Cow;

/// A name or number that is not in the enumeration it was read for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not a {noun}{}", suggestion(*.nearest))]
pub struct UnknownValue {
    noun: &'static str,
    text: String,
    nearest: Option<&'static str>,
}

impl UnknownValue {
    pub(crate) fn number(noun: &'static str, raw: u32) -> Self {
        let text = raw.to_string();
        Self { noun, text, nearest: None }
    }

    /// The same error, for a number that was written as a constant.
    pub(crate) fn named(self, name: &str) -> Self {
        Self { text: name.into(), ..self }
    }
}

/// The end of an error message that offers `nearest`.
pub(crate) fn suggestion(nearest: Option<&str>) -> String {
    nearest.map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}

/// `text`, cut short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

/// The form in which two spellings of one name are equal.
pub(crate) fn fold(name: &str) -> String {
    name.replace('_', "").to_ascii_uppercase()
}

/// Direct3D 7 and earlier spelt some render states differently.
pub(crate) fn modernise(name: &str) -> String {
    let name = name.to_ascii_uppercase();
    match name.strip_prefix("D3DRENDERSTATE_") {
        Some("BLENDENABLE") => "D3DRS_ALPHABLENDENABLE".into(),
        Some(state @ ("FOGTABLESTART" | "FOGTABLEEND" | "FOGTABLEDENSITY")) => {
            format!("D3DRS_{}", state.replace("TABLE", ""))
        }
        Some(state) => format!("D3DRS_{state}"),
        None => name,
    }
}

/// The candidate that `text` most likely misspells, with or without its `D3D*_` prefix.
pub(crate) fn nearest<'a>(
    text: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let text = fold(&excerpt(text));
    let distance = |name: &str| strsim::osa_distance(&text, &fold(name));
    candidates
        .into_iter()
        .map(|name| {
            let bare = name.split_once('_').filter(|_| name.starts_with("D3D"));
            (distance(name).min(bare.map_or(usize::MAX, |(_, bare)| distance(bare))), name)
        })
        .min_by_key(|(distance, _)| *distance)
        .filter(|(distance, _)| *distance <= text.len().div_ceil(2))
        .map(|(_, name)| name)
}

/// The digits of a C integer literal and their radix, without prefix or suffix.
pub(crate) fn digits(literal: &str) -> Option<(&str, u32)> {
    let bare = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match bare.strip_prefix("0x").or_else(|| bare.strip_prefix("0X")) {
        Some(digits) => (digits, 16),
        None => (bare, 10),
    };
    (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then_some((digits, radix))
}

/// The raw value that `text` gives, as a number or as one of `names`.
pub(crate) fn parse(
    text: &str,
    noun: &'static str,
    prefix: &str,
    names: &[(&'static str, u32)],
) -> Result<u32, UnknownValue> {
    let number =
        digits(text.trim()).and_then(|(digits, radix)| u32::from_str_radix(digits, radix).ok());
    number.map_or_else(|| named(text, noun, prefix, names), Ok)
}

/// The raw value of the one of `names` that `text` spells, with or without `prefix`.
pub(crate) fn named(
    text: &str,
    noun: &'static str,
    prefix: &str,
    names: &[(&'static str, u32)],
) -> Result<u32, UnknownValue> {
    let text = text.trim();
    let wanted = fold(&modernise(text));
    let is_spelt = |name: &str| {
        fold(name) == wanted || name.strip_prefix(prefix).is_some_and(|bare| fold(bare) == wanted)
    };
    let found = names.iter().find(|(name, _)| is_spelt(name));
    found.map(|(_, raw)| *raw).ok_or_else(|| UnknownValue {
        noun,
        text: excerpt(text).into_owned(),
        nearest: nearest(&wanted, names.iter().map(|(name, _)| *name)),
    })
}
