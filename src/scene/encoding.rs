//! Turns a file into text, however it was saved.

use std::borrow::Cow;

/// Statements are ASCII, so bytes in a legacy encoding can only be in comments or be spaces. They
/// are read as Latin-1, which keeps the no-break space and never swallows a following byte.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes).into(),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes).into(),
        _ => str::from_utf8(bytes).map_or_else(|_| mixed(bytes).into(), Cow::from),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, odd_byte) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit));
    let stray = odd_byte
        .iter()
        .filter(|byte| !byte.is_ascii_whitespace())
        .map(|_| char::REPLACEMENT_CHARACTER);
    text.map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).chain(stray).collect()
}

fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}
