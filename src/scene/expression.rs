//! Evaluates one argument: literals, constants, `|`, casts and the `D3DCOLOR` macros.

use super::error::{Parsed, fault};
use super::lexer::{Kind, Lexer, Token};
use crate::d3d9::names::{digits, nearest, suggestion};
use crate::d3d9::{D3DTS_WORLD, constant, constant_names};

const MAX_NESTING: u32 = 64;
const COLOR_MACROS: [&str; 4] =
    ["D3DCOLOR_ARGB", "D3DCOLOR_RGBA", "D3DCOLOR_XRGB", "D3DCOLOR_COLORVALUE"];
/// In the order of their two bits.
const COORDINATE_MACROS: [&str; 4] = [
    "D3DFVF_TEXCOORDSIZE2",
    "D3DFVF_TEXCOORDSIZE3",
    "D3DFVF_TEXCOORDSIZE4",
    "D3DFVF_TEXCOORDSIZE1",
];
const INTEGER_TYPES: [&str; 24] = [
    "DWORD",
    "UINT",
    "INT",
    "LONG",
    "ULONG",
    "BOOL",
    "UNSIGNED",
    "SIGNED",
    "UINT32",
    "UINT32_T",
    "INT32_T",
    "D3DCOLOR",
    "D3DBLEND",
    "D3DBLENDOP",
    "D3DCMPFUNC",
    "D3DCULL",
    "D3DFORMAT",
    "D3DFOGMODE",
    "D3DTEXTUREOP",
    "D3DSTENCILOP",
    "D3DPRIMITIVETYPE",
    "D3DRENDERSTATETYPE",
    "D3DTEXTURESTAGESTATETYPE",
    "D3DSAMPLERSTATETYPE",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Integer(Integer),
    Float(f32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Integer {
    pub magnitude: u128,
    pub negative: bool,
    /// A ninth digit is a slip even when it is a leading zero.
    pub hex_digits: usize,
    /// Its name, if it is one constant alone.
    pub constant: Option<&'static str>,
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Integer(Integer { magnitude: value.into(), ..Integer::default() })
    }
}

impl Value {
    pub fn float(self) -> f32 {
        match self {
            Self::Float(value) => value,
            Self::Integer(integer) => {
                if integer.negative {
                    -(integer.magnitude as f32)
                } else {
                    integer.magnitude as f32
                }
            }
        }
    }

    /// The value in `bits` bits. A negative one wraps, as in C.
    pub fn bits(self, bits: u32, line: u32) -> Parsed<u128> {
        let Self::Integer(Integer { magnitude, negative, hex_digits, .. }) = self else {
            return fault(
                line,
                format_args!("expected an integer, found the float {:?}", self.float()),
            );
        };
        let (all, most_digits) = (u128::MAX >> (128 - bits), bits.max(32) as usize / 4);
        if hex_digits > most_digits {
            fault(
                line,
                format_args!(
                    "the number has {hex_digits} hex digits, and at most {most_digits} fit here"
                ),
            )
        } else if magnitude > if negative { all / 2 + 1 } else { all } {
            let sign = if negative { "-" } else { "" };
            fault(
                line,
                format_args!("{sign}{magnitude} ({magnitude:#x}) does not fit in {bits} bits"),
            )
        } else {
            Ok(if negative { magnitude.wrapping_neg() & all } else { magnitude })
        }
    }

    pub fn dword(self, line: u32) -> Parsed<u32> {
        self.bits(32, line).map(|bits| bits as u32)
    }
}

pub(super) fn expression(lexer: &mut Lexer<'_>, depth: u32) -> Parsed<Value> {
    let (line, mut value) = (lexer.next.line, term(lexer, depth)?);
    while lexer.accept("|")? {
        value = (value.dword(line)? | term(lexer, depth)?.dword(line)?).into();
    }
    Ok(value)
}

fn term(lexer: &mut Lexer<'_>, depth: u32) -> Parsed<Value> {
    if depth > MAX_NESTING {
        return fault(
            lexer.next.line,
            format_args!("the value is nested deeper than the limit of {MAX_NESTING}"),
        );
    }
    if !matches!(lexer.next.kind, Kind::Number | Kind::Word)
        && !matches!(lexer.next.text, "(" | "-" | "+" | "~")
    {
        return lexer.unexpected("a value");
    }
    let token = lexer.take()?;
    match (token.kind, token.text) {
        (Kind::Number, _) => number(token),
        (_, "+") => term(lexer, depth + 1),
        (_, "~") => Ok((!term(lexer, depth + 1)?.dword(token.line)?).into()),
        (_, "-") => Ok(match term(lexer, depth + 1)? {
            Value::Float(value) => Value::Float(-value),
            Value::Integer(integer) => {
                Value::Integer(Integer { negative: !integer.negative, constant: None, ..integer })
            }
        }),
        (_, "(") => match type_name(lexer, ")")? {
            Some(to_float) => cast(term(lexer, depth + 1)?, to_float, token.line),
            None => closed(lexer, depth),
        },
        (_, "static_cast") => {
            lexer.expect("<")?;
            let Some(to_float) = type_name(lexer, ">")? else {
                return lexer.unexpected("a type such as DWORD");
            };
            lexer.expect("(")?;
            cast(closed(lexer, depth)?, to_float, token.line)
        }
        _ if lexer.next.text == "(" => call(token, lexer, depth),
        _ => named(token),
    }
}

/// What stands between a `(` that has been taken and its `)`.
fn closed(lexer: &mut Lexer<'_>, depth: u32) -> Parsed<Value> {
    let value = expression(lexer, depth + 1)?;
    lexer.expect(")").map(|()| value)
}

/// Whether `word` is a float type, if it is a type.
fn is_float_type(word: &str) -> Option<bool> {
    let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
    if is_among(&["FLOAT", "DOUBLE"]) {
        Some(true)
    } else {
        is_among(&INTEGER_TYPES).then_some(false)
    }
}

/// Takes a type and `closer`, if a type comes next, and says whether it is a float.
fn type_name(lexer: &mut Lexer<'_>, closer: &str) -> Parsed<Option<bool>> {
    let (mut ahead, mut found) = (lexer.clone(), None);
    while let Some(is_float) = is_float_type(ahead.next.text) {
        ahead.take()?;
        found = Some(is_float);
    }
    if found.is_none() || !ahead.accept(closer)? {
        return Ok(None);
    }
    *lexer = ahead;
    Ok(found)
}

fn cast(value: Value, to_float: bool, line: u32) -> Parsed<Value> {
    match value {
        _ if to_float => Ok(Value::Float(value.float())),
        Value::Integer(integer) => Ok(Value::Integer(Integer { constant: None, ..integer })),
        Value::Float(float) => fault(
            line,
            format_args!(
                "casting {float:?} to an integer is ambiguous: C++ truncates it, and a state wants its bits; drop the cast"
            ),
        ),
    }
}

fn call(name: Token<'_>, lexer: &mut Lexer<'_>, depth: u32) -> Parsed<Value> {
    lexer.expect("(")?;
    if let Some(to_float) = is_float_type(name.text) {
        return cast(closed(lexer, depth)?, to_float, name.line);
    }
    if let Some(bits) =
        COORDINATE_MACROS.iter().position(|known| known.eq_ignore_ascii_case(name.text))
    {
        return match closed(lexer, depth)?.dword(name.line)? {
            set @ 0..8 => Ok(((bits as u32) << (16 + 2 * set)).into()),
            set => fault(
                name.line,
                format_args!("there is no coordinate set {set}; they are numbered 0 to 7"),
            ),
        };
    }
    if name.text.eq_ignore_ascii_case("D3DTS_WORLDMATRIX") {
        return match closed(lexer, depth)?.dword(name.line)? {
            index @ 0..256 => Ok((D3DTS_WORLD + index).into()),
            index => fault(
                name.line,
                format_args!("there is no world matrix {index}; they are numbered 0 to 255"),
            ),
        };
    }
    let Some(known) = COLOR_MACROS.into_iter().find(|known| known.eq_ignore_ascii_case(name.text))
    else {
        return fault(
            name.line,
            format_args!(
                "unknown macro {name}{}",
                suggestion(nearest(name.text, COLOR_MACROS.into_iter().chain(COORDINATE_MACROS)))
            ),
        );
    };
    let mut channels = Vec::new();
    while channels.is_empty() || channels.len() <= 4 && lexer.accept(",")? {
        let (line, value) = (lexer.next.line, expression(lexer, depth + 1)?);
        let (channel, range) = match known {
            "D3DCOLOR_COLORVALUE" => (value.float() * 255.0, "0 to 1"),
            _ => (value.dword(line)? as f32, "0 to 255"),
        };
        if !(0.0..=255.0).contains(&channel) {
            return fault(
                line,
                format_args!("a channel of {known} is {}, outside {range}", value.float()),
            );
        }
        channels.push(channel as u8);
    }
    let argb = match (known, channels.as_slice()) {
        ("D3DCOLOR_XRGB", &[r, g, b]) => [255, r, g, b],
        ("D3DCOLOR_XRGB", _) => return fault(name.line, "D3DCOLOR_XRGB takes three channels"),
        ("D3DCOLOR_ARGB", &[a, r, g, b]) | (_, &[r, g, b, a]) => [a, r, g, b],
        _ => return fault(name.line, format_args!("{known} takes four channels")),
    };
    lexer.expect(")").map(|()| u32::from_be_bytes(argb).into())
}

fn named(token: Token<'_>) -> Parsed<Value> {
    if let Some((name, raw)) = constant(token.text) {
        return Ok(Value::Integer(Integer {
            magnitude: raw.into(),
            constant: Some(name),
            ..Integer::default()
        }));
    }
    // Rust reads `nan`, `inf` and `infinity`, in any letter case.
    token.text.parse().map(Value::Float).or_else(|_| {
        let modern = crate::d3d9::names::modernise(token.text);
        fault(
            token.line,
            format_args!(
                "unknown constant {token}{}",
                suggestion(nearest(&modern, constant_names()))
            ),
        )
    })
}

fn number(token: Token<'_>) -> Parsed<Value> {
    let Some((digits, radix)) = digits(token.text) else {
        let bare = token.text.strip_suffix(['f', 'F']).unwrap_or(token.text);
        return bare
            .parse()
            .map(Value::Float)
            .or_else(|_| fault(token.line, format_args!("{token} is not a number")));
    };
    match u128::from_str_radix(digits, radix) {
        Ok(8..) if radix == 10 && digits.starts_with('0') => fault(
            token.line,
            format_args!("{token} is ambiguous: C++ reads it as octal; drop the leading zero"),
        ),
        Ok(magnitude) => {
            let hex_digits = if radix == 16 { digits.len() } else { 0 };
            Ok(Value::Integer(Integer { magnitude, hex_digits, ..Integer::default() }))
        }
        Err(_) => fault(
            token.line,
            format_args!("{token} is too large for an integer; write it as a float"),
        ),
    }
}
