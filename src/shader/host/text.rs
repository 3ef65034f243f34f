//! Finds the parts of WGSL text that naga has accepted, and edits them. naga's lexer is private.

use std::ops::Range;

/// A word, a number or one sign, and where it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct WgslToken<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl WgslToken<'_> {
    pub const fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200e}' | '\u{200f}')
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// All but blanks and comments.
pub(super) fn tokens(wgsl: &str) -> Vec<WgslToken<'_>> {
    let is_in_word = |character: char| {
        !is_blank(character) && (character == '_' || !character.is_ascii_punctuation())
    };
    let (mut tokens, mut rest) = (Vec::new(), wgsl.trim_start_matches(is_blank));
    while !rest.is_empty() {
        let length = if rest.starts_with("//") {
            rest.find(is_line_end).unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            comment_length(rest.as_bytes())
        } else {
            let length = match rest.strip_prefix('"') {
                Some(string) => string.find('"').map_or(1, |end| end + 2),
                None => rest.find(|character| !is_in_word(character)).unwrap_or(rest.len()).max(1),
            };
            tokens.push(WgslToken { text: &rest[..length], start: wgsl.len() - rest.len() });
            length
        };
        rest = rest[length..].trim_start_matches(is_blank);
    }
    tokens
}

/// WGSL's block comments nest.
fn comment_length(bytes: &[u8]) -> usize {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < bytes.len() {
        (depth, at) = match bytes[at..] {
            [b'/', b'*', ..] => (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    at
}

/// Tokens that are yet to be read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a [WgslToken<'a>]);

/// `@name` or `@name(arguments)`.
#[derive(Clone, Debug)]
pub(super) struct WgslAttribute<'a> {
    pub name: &'a str,
    pub arguments: &'a [WgslToken<'a>],
    pub span: Range<usize>,
}

impl<'a> Cursor<'a> {
    pub fn peek(&self) -> &'a str {
        self.0.first().map_or("", |token| token.text)
    }

    pub fn take(&mut self) -> Option<WgslToken<'a>> {
        self.0.split_off_first().copied()
    }

    /// Takes a bracket and all up to the one that closes it, and gives what lies between.
    pub fn bracketed(&mut self) -> Self {
        let mut depth = 0;
        let end = self.0.iter().position(|token| {
            depth += i32::from(matches!(token.text, "(" | "{" | "["));
            depth -= i32::from(matches!(token.text, ")" | "}" | "]"));
            depth <= 0
        });
        let inside = end.and_then(|end| self.0.get(1..end)).unwrap_or_default();
        self.0 = end.map_or(&[], |end| &self.0[end + 1..]);
        Self(inside)
    }

    pub fn attributes(&mut self) -> Vec<WgslAttribute<'a>> {
        let mut attributes = Vec::new();
        while let all @ [at @ WgslToken { text: "@", .. }, name, ..] = self.0 {
            self.0 = &all[2..];
            let arguments = if self.peek() == "(" { self.bracketed().0 } else { &[] };
            let end = all[all.len() - self.0.len() - 1].span().end;
            attributes.push(WgslAttribute { name: name.text, arguments, span: at.start..end });
        }
        attributes
    }

    /// Parameters or members, each as its attributes, its name and the span of its type.
    pub fn declarations(mut self) -> Vec<(Vec<WgslAttribute<'a>>, WgslToken<'a>, Range<usize>)> {
        let mut all = Vec::new();
        while let (attributes, Some(name), Some(colon)) =
            (self.attributes(), self.take(), self.take())
        {
            // A type may hold commas, so it ends where the next declaration starts.
            let starts_next = |at: &usize| {
                matches!(
                    self.0[*at..],
                    [WgslToken { text: "@", .. }, ..] | [_, WgslToken { text: ":", .. }, ..]
                )
            };
            let ty;
            (ty, self.0) =
                self.0.split_at((0..self.0.len()).find(starts_next).unwrap_or(self.0.len()));
            let last = ty.iter().rfind(|token| token.text != ",").unwrap_or(&colon);
            all.push((attributes, name, colon.span().end..last.span().end));
        }
        all
    }

    /// What stands at module scope: its attributes, its keyword, and its tokens after that.
    pub fn items(mut self) -> Vec<(Vec<WgslAttribute<'a>>, &'a str, Self)> {
        let mut items = Vec::new();
        while let (attributes, Some(keyword)) = (self.attributes(), self.take()) {
            let (rest, mut last) = (self.0, keyword.text);
            while !matches!(last, ";" | "{" | "") {
                last = self.peek();
                if last == "{" {
                    self.bracketed();
                } else {
                    self.take();
                }
            }
            items.push((attributes, keyword.text, Self(&rest[..rest.len() - self.0.len()])));
        }
        items
    }
}

/// `wgsl` with each span replaced. The spans do not overlap.
pub(super) fn edited(wgsl: &str, mut edits: Vec<(Range<usize>, String)>) -> String {
    edits.sort_by_key(|(span, _)| span.start);
    let (mut text, mut done) = (String::new(), 0);
    for (span, replacement) in edits {
        text.extend([&wgsl[done..span.start], &replacement]);
        done = span.end;
    }
    text + &wgsl[done..]
}

/// An edit that takes `span` out, and leaves all that follows on its line and column.
pub(super) fn blank(wgsl: &str, span: Range<usize>) -> (Range<usize>, String) {
    let blanks = wgsl[span.clone()]
        .chars()
        .map(|character| if is_line_end(character) { character } else { ' ' });
    (span, blanks.collect())
}

/// `wgsl` with `@invariant` on each position, unless every one has it already.
pub(crate) fn with_invariant_position(wgsl: &str) -> Option<String> {
    let tokens = tokens(wgsl);
    let (mut cursor, mut edits) = (Cursor(&tokens), Vec::new());
    while let (attributes, Some(_)) = (cursor.attributes(), cursor.take()) {
        let position = attributes.iter().find(|attribute| {
            attribute.name == "builtin"
                && attribute.arguments.first().is_some_and(|attribute| attribute.text == "position")
        });
        let lacking =
            position.filter(|_| attributes.iter().all(|attribute| attribute.name != "invariant"));
        edits.extend(
            lacking.map(|attribute| {
                (attribute.span.start..attribute.span.start, "@invariant ".into())
            }),
        );
    }
    (!edits.is_empty()).then(|| edited(wgsl, edits))
}

#[cfg(test)]
mod tests {
    use super::with_invariant_position;

    #[test]
    fn a_position_is_made_invariant_once() {
        let wgsl = "// @builtin(position)\n@vertex fn main() -> @builtin( position ) vec4f {}";
        let edited = with_invariant_position(wgsl).unwrap();
        assert_eq!(edited, wgsl.replace("-> @", "-> @invariant @"));
        assert_eq!(with_invariant_position(&edited), None);
    }
}
