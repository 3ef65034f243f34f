//! A wrong scene file gets its line and the cause.

use d3d9_blend::scene::SceneFile;
use proptest::prelude::*;

use crate::common::{assert_says, seeded};

const START: &str = "CreateRenderTarget(rt, 4, 4, D3DFMT_A8R8G8B8)\r\n\r\n";

#[track_caller]
fn assert_refused(third_line: &str, parts: &[&str]) {
    let error = SceneFile::parse("f.d3d9", format!("{START}{third_line}")).expect_err(third_line);
    assert_eq!(error.line(), Some(3), "{error}");
    assert_says(&error, &["f.d3d9:3: "]);
    assert_says(error, parts);
}

#[test]
fn a_misspelt_name_is_given_the_nearest_right_one() {
    assert_refused("SetRenderStat(D3DRS_SRCBLEND, 1)", &["`SetRenderStat`", "SetRenderState"]);
    assert_refused("SetRenderState(D3DRS_SRCBLND, 1)", &["D3DRS_SRCBLEND"]);
    assert_refused("SetRenderState(D3DRS_SRCBLEND, D3DBLEND_SRCALFA)", &["D3DBLEND_SRCALPHA"]);
    assert_refused("SetRenderTarget(0, rtt)", &["`rtt`", "`rt`"]);
}

#[test]
fn a_wrong_light_or_index_is_named() {
    assert_refused(&format!("SetLight(0, 4{})", ", 0".repeat(25)), &["`4` is not a light type"]);
    assert_refused("CreateIndexBuffer(ib, D3DFMT_INDEX16, 0, 65536)", &["65536", "INDEX16"]);
    assert_refused("SetIndices(rt)", &["`rt`"]);
}

#[test]
fn a_colour_of_nine_digits_is_an_error() {
    assert_refused("DrawRect(0, 0, 4, 4, 0x1ff00ff00)", &["9 hex digits"]);
    assert_refused("DrawRect(0, 0, 4, 4, 0x0ff00ff00)", &["9 hex digits"]);
    assert_refused("Expect(rt, 0, 0, 0xfff00ff00, 1)", &["9 hex digits"]);
    assert_refused("SetRenderState(D3DRS_BLENDFACTOR, 0xfff00ff00)", &["9 hex digits"]);
}

#[test]
fn what_is_ambiguous_is_an_error() {
    assert_refused("SetRenderState(D3DRS_ALPHAREF, 010)", &["010", "octal"]);
    assert_refused("SetRenderState(D3DRS_FOGEND, (DWORD)0.5f)", &["ambiguous"]);
    assert_refused("SetRenderState(D3DTSS_COLOROP, 1)", &["D3DTSS_COLOROP"]);
}

#[test]
fn broken_syntax_is_an_error() {
    assert_refused("DrawRect(0, 0, 4, 4, 0", &["never closed"]);
    assert_refused("DrawRect(0, 0, 4)", &["DrawRect"]);
    assert_refused("DrawRect(0, 0, 4, 4, 0, 0, 0, 0)", &["DrawRect"]);
    assert_refused("/* never closed\n\n", &["comment"]);
    assert_refused("CreateTexture(t, 2, 2, D3DFMT_A8, 1, 2, 3)", &["4", "3"]);
}

#[test]
fn a_file_with_no_statements_is_an_error() {
    for text in ["", "\u{feff}", "\n\n", "// only this\n"] {
        assert_says(SceneFile::parse("f", text).unwrap_err(), &["no statements"]);
    }
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["(", "(DWORD)", "-", "~", "D3DCOLOR_XRGB("] {
        assert_refused(&format!("SetFVF({}1", opening.repeat(200_000)), &["64"]);
    }
}

#[test]
fn a_file_above_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 34).unwrap();
    assert_says(SceneFile::read(file.path()).unwrap_err(), &["128 MiB"]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_a_line(
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6),
    ) {
        let mut text = include_bytes!("../scenes/state_blocks.d3d9").to_vec();
        for (at, byte) in edits {
            *at.get_mut(&mut text) = byte;
        }
        if let Err(error) = SceneFile::parse("f", text) {
            prop_assert!(error.line().is_some(), "{error}");
        }
    }
}
