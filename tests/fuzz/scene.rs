//! Any bytes are a scene file or an error with a line.
#![no_main]

use d3d9_blend::{States, explain::read_states, scene::SceneFile};

libfuzzer_sys::fuzz_target!(|contents: &[u8]| {
    if let Err(error) = SceneFile::parse("fuzz", contents) {
        assert!(error.line().is_some(), "{error}");
    }
    let text = String::from_utf8_lossy(contents);
    let _ = (text.parse::<States>(), read_states(&text));
});
