//! Renames what a host declares under a name that our own WGSL needs, and nothing else.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use super::text::{Cursor, WgslToken, edited, tokens};
use crate::shader::{ALPHA_TEST, BLEND};

/// What the code that is written for a state uses beside those texts.
const ALSO_USED: &str = "vec2f vec3f vec4f vec2i f16 i32 u32 uniform sampler texture_2d
    texture_multisampled_2d textureLoad textureSampleLevel textureDimensions";

/// Whether a declaration of this name would hide one of ours, or a built-in that we use.
fn is_needed(name: &str) -> bool {
    static BUILT_INS: LazyLock<HashSet<&str>> = LazyLock::new(|| {
        let mut names = HashSet::from_iter(ALSO_USED.split_whitespace());
        for pair in [BLEND, ALPHA_TEST].map(tokens).concat().windows(2) {
            names.extend(matches!(pair[1].text, "(" | "<").then_some(pair[0].text));
            names.extend(matches!(pair[0].text, "<" | ">" | ":").then_some(pair[1].text));
        }
        names
    });
    name.starts_with("d3d9_") || name.starts_with("D3d9") || BUILT_INS.contains(name)
}

/// The text, and the new name of each declaration that has one.
pub(super) fn without_collisions(wgsl: &str) -> (String, HashMap<String, String>) {
    let all = tokens(wgsl);
    let (mut renamed, mut kept) = (HashMap::new(), HashSet::new());
    for (_, keyword, mut item) in Cursor(&all).items() {
        if matches!(keyword, "enable" | "requires" | "diagnostic" | "const_assert" | ";") {
            kept.extend(
                item.0.iter().filter(|_| keyword != "const_assert").map(|token| token.start),
            );
            continue;
        }
        if item.peek() == "<" {
            while item.take().is_some_and(|token| token.text != ">") {}
        }
        if let Some(WgslToken { text: name, .. }) =
            item.take().filter(|token| is_needed(token.text))
        {
            let mut new = format!("host_{name}");
            while all.iter().any(|token| token.text == new) {
                new.push('_');
            }
            renamed.insert(name.to_owned(), new);
        }
        if keyword == "struct" {
            kept.extend(item.bracketed().declarations().iter().map(|(_, name, _)| name.start));
        }
    }
    // Members, attributes and the words that some attributes take are no declarations' names.
    for (at, pair) in all.windows(2).enumerate() {
        let follows_number = |dot: usize| {
            all[dot - 1].text.starts_with(|character: char| character.is_ascii_digit())
        };
        if pair[0].text == "@" || pair[0].text == "." && at > 0 && !follows_number(at) {
            kept.insert(pair[1].start);
        }
        if pair[0].text == "@" && TAKE_WORDS.contains(&pair[1].text) {
            kept.extend(Cursor(&all[at + 2..]).bracketed().0.iter().map(|token| token.start));
        }
    }
    let uses = all.iter().filter(|token| !kept.contains(&token.start));
    let edits = uses.filter_map(|token| Some((token.span(), renamed.get(token.text)?.clone())));
    (edited(wgsl, edits.collect()), renamed)
}

const TAKE_WORDS: [&str; 4] = ["builtin", "interpolate", "diagnostic", "early_depth_test"];
