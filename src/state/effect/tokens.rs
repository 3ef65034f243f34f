//! Cuts effect text into words and signs, and finds its pass.

use super::ParseStatesError;

const SIGNS: &[char] = &['=', '|', ';', ',', '(', ')', '[', ']', '<', '>', '{', '}'];

/// Comments are left out, and a string is one token.
pub(super) fn tokens(text: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start_matches('\u{feff}').trim_start());
    while let Some(first) = rest.chars().next() {
        let past = |start: usize, end: &str| {
            rest[start..].find(end).map_or(rest.len(), |at| start + at + end.len())
        };
        let is_comment = |text: &str| text.starts_with("//") || text.starts_with("/*");
        let length = match first {
            _ if rest.starts_with("//") => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            _ if rest.starts_with("/*") => past(2, "*/"),
            '"' => past(1, "\""),
            _ if SIGNS.contains(&first) => 1,
            _ => {
                let ends_word = |&(at, next): &(usize, char)| {
                    next.is_whitespace() || SIGNS.contains(&next) || is_comment(&rest[at..])
                };
                rest.char_indices().find(ends_word).map_or(rest.len(), |(at, _)| at)
            }
        };
        tokens.extend((!is_comment(rest)).then_some(&rest[..length]));
        rest = rest[length..].trim_start();
    }
    tokens
}

/// How many tokens the first one takes: itself, or all up to the bracket that closes it.
pub(super) fn group_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    let closes = |token: &&str| {
        depth += i32::from(matches!(*token, "(" | "[" | "{"))
            - i32::from(matches!(*token, ")" | "]" | "}"));
        depth <= 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |last| last + 1)
}

/// What stands before the text's one `pass { }`, and what is in it. Text with no pass is all body.
pub(super) fn split_at_pass<'a, 'b>(
    tokens: &'a [&'b str],
) -> Result<[&'a [&'b str]; 2], ParseStatesError> {
    let is_pass = |at: &usize| {
        tokens[*at].eq_ignore_ascii_case("pass")
            && tokens[at + 1..].iter().take(2).any(|next| matches!(*next, "{" | "<"))
    };
    match Vec::from_iter((0..tokens.len()).filter(is_pass))[..] {
        [] => Ok([&[], tokens]),
        [at] => {
            let body = &tokens[tokens[at..]
                .iter()
                .position(|token| *token == "{")
                .map_or(tokens.len(), |open| at + open)..];
            Ok([&tokens[..at], &body[..group_length(body)]])
        }
        ref several => Err(ParseStatesError::SeveralPasses(several.len())),
    }
}
