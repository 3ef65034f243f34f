//! The WGSL, validated by naga.

use d3d9_blend::{Planner, Policy, d3d9::Format, shader};

use crate::common::blending;

#[track_caller]
fn assert_valid(name: &str, wgsl: &str) {
    let module = naga::front::wgsl::parse_str(wgsl)
        .unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(wgsl)));
    naga::valid::Validator::new(Default::default(), Default::default())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{name}: {}", error.emit_to_string(wgsl)));
}

#[test]
fn the_files_in_shaders_are_valid_together() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap();
    // `copy.wgsl` is completed at run time, and `present.wgsl` has the same bindings.
    let paths = files.map(|file| file.unwrap().path()).filter(|path| !path.ends_with("copy.wgsl"));
    let texts = paths.map(|path| std::fs::read_to_string(path).unwrap());
    let wgsl: String = texts.collect();
    assert!(wgsl.contains("fn d3d9_blend("));
    assert_valid("shaders/", &wgsl);
}

#[test]
fn each_public_text_is_valid_alone() {
    assert_valid("BLEND", shader::BLEND);
    assert_valid("ALPHA_TEST", shader::ALPHA_TEST);
    assert_valid("FOG", shader::FOG);
    assert_valid("STAGES", shader::STAGES);
}

#[test]
fn the_blend_function_of_any_format_is_valid() {
    for effect in ["SrcBlend = BothSrcAlpha; SrgbWriteEnable = 1", "SrcBlend = 14; DestBlend = 17"]
    {
        for &format in Format::ALL.iter().filter(|format| format.is_renderable()) {
            let key = Planner::new(Policy::Shader).plan(&blending(effect), format).key();
            assert_valid(effect, &(shader::blend_function("blend", key) + shader::BLEND));
        }
    }
}
