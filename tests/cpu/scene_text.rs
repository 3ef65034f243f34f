//! Scene files as people save and type them mean the same as clean ones.

use d3d9_blend::scene::SceneFile;

const CLEAN: &str = "Scene(glass)
CreateRenderTarget(rt, 4, 4, D3DFMT_A8R8G8B8) // NOTE
SetRenderTarget(0, rt)

SetRenderState(D3DRS_ALPHABLENDENABLE, TRUE) /* NOTE */
DrawRect(0, 0, 4, 4, 0xff80ff00)
Expect(rt, 1, 1, 0xff80ff00, 1)
";

#[track_caller]
fn assert_same(saved: impl AsRef<[u8]>, clean: &str) {
    let parse = |text: &[u8]| SceneFile::parse("f", text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(parse(saved.as_ref()), parse(clean.as_bytes()));
}

#[test]
fn utf_8_may_have_a_byte_order_mark() {
    assert_same(format!("\u{feff}{CLEAN}"), CLEAN);
}

#[test]
fn utf_16_may_have_either_byte_order_with_or_without_a_mark() {
    for text in [format!("\u{feff}{CLEAN}"), CLEAN.into()] {
        let text = text.replace("NOTE", "半透明").replace('\n', "\r\n");
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_same(Vec::from_iter(text.encode_utf16().flat_map(bytes)), CLEAN);
        }
    }
}

#[test]
fn comments_may_be_in_windows_1252_or_shift_jis() {
    // The Shift-JIS text ends in the byte of a backslash.
    for note in [&b"d\xe9grad\xe9 \x96 \x85"[..], b"\x94\xbc\x93\xa7\x96\xbe\x95\x5c"] {
        assert_same(Vec::from_iter(CLEAN.split("NOTE").map(str::as_bytes)).join(note), CLEAN);
    }
}

#[test]
fn line_ends_and_spaces_may_be_of_any_kind() {
    for (plain, other) in [("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u{a0}")] {
        assert_same(CLEAN.replace(plain, other), CLEAN);
    }
    assert_same(Vec::from_iter(CLEAN.bytes().map(|it| if it == b' ' { 0xa0 } else { it })), CLEAN);
    assert_same(CLEAN.trim_end(), CLEAN);
}

#[test]
fn calls_and_constants_may_be_in_any_letter_case() {
    assert_same(CLEAN.to_lowercase(), CLEAN);
    assert_same(CLEAN.to_uppercase().replace("GLASS", "glass"), CLEAN);
}

#[test]
fn values_may_be_written_as_in_cpp() {
    for (typed, clean) in [
        ("true", "1"),
        ("false", "0"),
        ("0XFF", "255"),
        ("0xffU", "255"),
        ("255ul", "255"),
        ("1.f", "1.0"),
        (".5f", "0.5"),
        ("-2e3", "-2000.0"),
        ("(DWORD)0x80", "128"),
        ("(DWORD)(1 | 2)", "3"),
        ("static_cast<DWORD>(7)", "7"),
        ("D3DCOLOR_ARGB(1, 2, 3, 4)", "0x01020304"),
        ("D3DCOLOR_RGBA(1, 2, 3, 4)", "0x04010203"),
        ("D3DCOLOR_XRGB(1, 2, 0xff)", "0xff0102ff"),
    ] {
        let [typed, clean] =
            [typed, clean].map(|it| format!("SetRenderState(D3DRS_FOGCOLOR, {it})"));
        assert_same(typed, &clean);
    }
}

#[test]
fn calls_may_be_pasted_from_cpp() {
    for receiver in ["device->", "this->m_device->", "GetDevice()->", "hr = app.gfx[0] -> "] {
        let pasted =
            format!("{receiver}SetRenderState( D3DRENDERSTATE_SRCBLEND,\n D3DBLEND_ONE );");
        assert_same(pasted, "SetRenderState(D3DRS_SRCBLEND, 2)");
    }
}
