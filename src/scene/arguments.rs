//! Reads a call's arguments one by one, each as the type that the call takes there.

use std::fmt;

use super::error::{Parsed, fault};
use super::expression::{Integer, Value, expression};
use super::lexer::{Kind, Lexer, Token};
use crate::d3d9::{D3DTS_WORLD, Rect, Transform, UnknownValue};

pub(super) struct Arguments<'l, 'a> {
    lexer: &'l mut Lexer<'a>,
    /// The call with its parameters, as the manual writes it.
    usage: &'static str,
    line: u32,
    awaits_comma: bool,
}

impl<'l, 'a> Arguments<'l, 'a> {
    pub fn open(lexer: &'l mut Lexer<'a>, usage: &'static str, line: u32) -> Parsed<Self> {
        lexer.expect("(")?;
        Ok(Self { lexer, usage, line, awaits_comma: false })
    }

    pub fn close(mut self) -> Parsed<()> {
        if self.has_more()? {
            return self.wrong(format_args!("too many arguments for {}", self.usage));
        }
        self.lexer.expect(")")
    }

    /// A fault of the call as a whole.
    pub fn wrong<T>(&self, cause: impl fmt::Display) -> Parsed<T> {
        fault(self.line, cause)
    }

    /// A comma before the `)` is allowed, as in a C array.
    pub fn has_more(&mut self) -> Parsed<bool> {
        match self.lexer.next.text {
            ")" => Ok(false),
            _ if self.lexer.next.kind == Kind::End => self.wrong("this call's `(` is never closed"),
            _ if !self.awaits_comma => Ok(true),
            "," => {
                self.lexer.take()?;
                self.awaits_comma = false;
                self.has_more()
            }
            _ if self.lexer.next.kind == Kind::Word && self.lexer.next.line > self.line => self
                .wrong(format_args!(
                    "expected `,` or `)` before {} on line {}",
                    self.lexer.next, self.lexer.next.line
                )),
            _ => self.lexer.unexpected("`,` or `)`"),
        }
    }

    /// Moves to the next argument, and gives its line.
    fn advance(&mut self) -> Parsed<u32> {
        if !self.has_more()? {
            return self.wrong(format_args!("too few arguments for {}", self.usage));
        }
        self.awaits_comma = true;
        Ok(self.lexer.next.line)
    }

    fn value(&mut self) -> Parsed<(Value, u32)> {
        let line = self.advance()?;
        Ok((expression(self.lexer, 0)?, line))
    }

    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.has_more()?.then(|| read(self)).transpose()
    }

    pub fn float(&mut self) -> Parsed<f32> {
        Ok(self.value()?.0.float())
    }

    pub fn floats<const N: usize>(&mut self) -> Parsed<[f32; N]> {
        let mut floats = [0.0; N];
        for float in &mut floats {
            *float = self.float()?;
        }
        Ok(floats)
    }

    /// An integer of this many bits.
    pub fn bits(&mut self, bits: u32) -> Parsed<u128> {
        let (value, line) = self.value()?;
        value.bits(bits, line)
    }

    /// A colour, flags or a `LONG`.
    pub fn dword(&mut self) -> Parsed<u32> {
        Ok(self.bits(32)? as u32)
    }

    /// Left, top, right and bottom.
    pub fn rect(&mut self) -> Parsed<Rect> {
        let [left, top, right, bottom] =
            [self.dword()?, self.dword()?, self.dword()?, self.dword()?].map(u32::cast_signed);
        Ok(Rect { left, top, right, bottom })
    }

    /// A size, a count or an index.
    pub fn unsigned(&mut self) -> Parsed<u32> {
        match self.value()? {
            (Value::Integer(Integer { negative: true, magnitude: magnitude @ 1.., .. }), line) => {
                fault(
                    line,
                    format_args!(
                        "-{magnitude} is out of range: {} takes no negative number there",
                        self.usage
                    ),
                )
            }
            (value, line) => value.dword(line),
        }
    }

    /// A float stands for its bit pattern.
    pub fn state_value(&mut self) -> Parsed<u32> {
        match self.value()? {
            (Value::Float(value), _) => Ok(value.to_bits()),
            (value, line) => value.dword(line),
        }
    }

    /// A number that fits a narrower member of a structure.
    pub fn narrow<T: TryFrom<u32>>(&mut self, what: &str) -> Parsed<T> {
        let value = self.unsigned()?;
        value.try_into().or_else(|_| self.wrong(format_args!("{value} is out of range for {what}")))
    }

    /// The raw number of a transform or of a world matrix.
    pub fn transform(&mut self) -> Parsed<u32> {
        let (raw, _, line) = self.named_in_family("D3DTS_")?;
        match Transform::try_from(raw) {
            Err(unknown) if !(D3DTS_WORLD..D3DTS_WORLD + 256).contains(&raw) => {
                fault(line, unknown)
            }
            _ => Ok(raw),
        }
    }

    /// Any number, or a constant that starts with `prefix`. C++ refuses other constants too.
    pub fn of_family(&mut self, prefix: &str) -> Parsed<u32> {
        self.named_in_family(prefix).map(|(raw, ..)| raw)
    }

    pub fn member<T: TryFrom<u32, Error = UnknownValue>>(&mut self, prefix: &str) -> Parsed<T> {
        let (raw, name, line) = self.named_in_family(prefix)?;
        T::try_from(raw).or_else(|unknown| {
            fault(line, name.map_or(unknown.clone(), |name| unknown.named(name)))
        })
    }

    fn named_in_family(&mut self, prefix: &str) -> Parsed<(u32, Option<&'static str>, u32)> {
        match self.value()? {
            (Value::Integer(Integer { constant: Some(name), .. }), line)
                if !name.starts_with(prefix) =>
            {
                fault(line, format_args!("expected a {prefix}* constant, found {name}"))
            }
            (value @ Value::Integer(integer), line) => {
                Ok((value.dword(line)?, integer.constant, line))
            }
            (value, line) => Ok((value.dword(line)?, None, line)),
        }
    }

    /// Takes a `NULL` if that is the next argument.
    pub fn accept_null(&mut self) -> Parsed<bool> {
        let is_null =
            |text: &str| ["NULL", "nullptr"].iter().any(|null| null.eq_ignore_ascii_case(text));
        if !self.has_more()? || !is_null(self.lexer.next.text) {
            return Ok(false);
        }
        self.name().map(|_| true)
    }

    pub fn name(&mut self) -> Parsed<Token<'a>> {
        self.advance()?;
        match self.lexer.next.kind {
            Kind::Word | Kind::Number => self.lexer.take(),
            _ => self.lexer.unexpected("a name"),
        }
    }

    /// All up to the `)`, for a name that is only ever shown.
    pub fn label(&mut self) -> Parsed<String> {
        let (line, mut label, mut after_word) = (self.advance()?, String::new(), false);
        while !matches!(self.lexer.next.text, ")" | "(" | "") && self.lexer.next.line == line {
            let token = self.lexer.take()?;
            let is_word = token.kind != Kind::Sign;
            label.extend((is_word && after_word).then_some(' '));
            label.extend(
                token.text.chars().filter(|character| *character != '"' && !character.is_control()),
            );
            after_word = is_word;
        }
        Ok(label)
    }
}
