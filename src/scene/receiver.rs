//! Passes over what C++ puts before a call, such as `hr = this->GetDevice()->`.

use super::error::{Parsed, fault};
use super::lexer::{Kind, Lexer, Token};

/// Takes everything up to and including the name of the next call.
pub(super) fn call_name<'a>(
    lexer: &mut Lexer<'a>,
    is_call: impl Fn(&str) -> bool,
) -> Parsed<Token<'a>> {
    lexer.accept("::")?;
    loop {
        let first = lexer.next;
        if first.kind == Kind::Word {
            lexer.take()?;
            if lexer.next.text == "(" && is_call(first.text) {
                return Ok(first);
            }
        } else if first.text != "(" {
            return lexer.unexpected("a call");
        }
        // A call that we do not know looks the same, up to where the arrow would be.
        let mut ahead = lexer.clone();
        let is_closed = skip_brackets(&mut ahead)?;
        if is_closed && matches!(ahead.next.text, "->" | "." | "::" | "=") {
            ahead.take()?;
            *lexer = ahead;
        } else if first.kind == Kind::Word {
            return Ok(first);
        } else {
            return fault(first.line, "expected a call, found `(`");
        }
    }
}

/// Says whether all that were opened were closed.
fn skip_brackets(lexer: &mut Lexer<'_>) -> Parsed<bool> {
    let mut depth = 0usize;
    loop {
        match lexer.next.text {
            "(" | "[" => depth += 1,
            ")" | "]" if depth > 0 => depth -= 1,
            _ if depth == 0 || lexer.next.kind == Kind::End => return Ok(depth == 0),
            _ => {}
        }
        lexer.take()?;
    }
}
