//! What both test binaries use.

use d3d9_blend::States;
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for others.
pub fn seeded(cases: u32) -> Config {
    let is_set = |name| std::env::var_os(name).is_some();
    let asked = Config::default();
    Config {
        cases: if is_set("PROPTEST_CASES") { asked.cases } else { cases },
        rng_seed: if is_set("PROPTEST_RNG_SEED") { asked.rng_seed } else { RngSeed::Fixed(9) },
        failure_persistence: None,
        max_shrink_iters: 300,
        ..asked
    }
}

/// `path` under the repository's root. The packages for wgpu 29 and 30 run from their own folders.
#[allow(dead_code, reason = "only the GPU tests read files")]
pub fn in_repository(path: &str) -> std::path::PathBuf {
    let mut folders = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|folder| folder.join("shaders").is_dir()).unwrap().join(path)
}

/// Blending on, and then what `effect` sets.
pub fn blending(effect: &str) -> States {
    format!("AlphaBlendEnable = true; {effect}").parse().unwrap()
}

pub fn is_near(a: [f32; 4], b: [f32; 4], tolerance: f32) -> bool {
    a.into_iter().zip(b).all(|(a, b)| a == b || (a - b).abs() <= tolerance)
}

#[track_caller]
pub fn assert_says(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "`{part}` is missing from: {message}");
    }
}
