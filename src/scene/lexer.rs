//! Cuts text into words, numbers and signs, and counts lines.

use std::fmt;

use super::error::{Parsed, fault};
use crate::d3d9::names::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: u32,
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, self.text.chars().next()) {
            (Kind::Sign, Some(sign)) if !sign.is_ascii_graphic() => {
                write!(f, "the character U+{:04X}", u32::from(sign))
            }
            (Kind::End, _) => f.write_str("the end of the file"),
            _ => write!(f, "`{}`", excerpt(self.text)),
        }
    }
}

/// Always one token ahead.
#[derive(Clone, Debug)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    line: u32,
    pub next: Token<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Parsed<Self> {
        let mut lexer =
            Self { rest: text, line: 1, next: Token { kind: Kind::End, text: "", line: 1 } };
        lexer.take()?;
        Ok(lexer)
    }

    pub fn take(&mut self) -> Parsed<Token<'a>> {
        self.skip_blanks()?;
        let (kind, length) = measure(self.rest);
        // What is missing at the end belongs to the last line that has anything.
        let line = if kind == Kind::End { self.next.line } else { self.line };
        let text;
        (text, self.rest) = self.rest.split_at(length);
        Ok(std::mem::replace(&mut self.next, Token { kind, text, line }))
    }

    /// Takes the next token if it is `text`.
    pub fn accept(&mut self, text: &str) -> Parsed<bool> {
        if self.next.text == text { self.take().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text)? { Ok(()) } else { self.unexpected(format_args!("`{text}`")) }
    }

    pub fn unexpected<T>(&self, wanted: impl fmt::Display) -> Parsed<T> {
        fault(self.next.line, format_args!("expected {wanted}, found {}", self.next))
    }

    fn skip_blanks(&mut self) -> Parsed<()> {
        // Beside spaces: a byte order mark, a zero-width space, and the end mark of DOS.
        let is_blank = |character: char| {
            character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
        };
        loop {
            let length = if self.rest.starts_with("//") {
                self.rest.find(['\n', '\r']).unwrap_or(self.rest.len())
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let Some(end) = comment.find("*/") else {
                    return fault(self.line, "this `/*` comment is never closed");
                };
                end + 4
            } else {
                self.rest.len() - self.rest.trim_start_matches(is_blank).len()
            };
            if length == 0 {
                return Ok(());
            }
            let mut previous = 0;
            for byte in self.rest[..length].bytes() {
                self.line += u32::from(byte == b'\r' || byte == b'\n' && previous != b'\r');
                previous = byte;
            }
            self.rest = &self.rest[length..];
        }
    }
}

/// The kind and the length of the token that `text` starts with.
fn measure(text: &str) -> (Kind, usize) {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    match text.as_bytes() {
        [] => (Kind::End, 0),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            (Kind::Number, number_length(text.as_bytes()))
        }
        [b'-', b'>', ..] | [b':', b':', ..] => (Kind::Sign, 2),
        _ => match text.len() - text.trim_start_matches(is_in_word).len() {
            0 => (Kind::Sign, text.chars().next().map_or(0, char::len_utf8)),
            length => (Kind::Word, length),
        },
    }
}

/// As in C, a number takes every letter after it, so that a wrong one is reported whole.
fn number_length(bytes: &[u8]) -> usize {
    let is_hex = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let continues = |pair: &&[u8]| match **pair {
        [b'e' | b'E', b'+' | b'-'] => !is_hex,
        [_, next] => next.is_ascii_alphanumeric() || matches!(next, b'.' | b'_'),
        _ => false,
    };
    1 + bytes.windows(2).take_while(continues).count()
}
