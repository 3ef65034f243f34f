//! The renderers that are timed, and the clock.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Device, Policy};

pub fn time(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// This crate, on a device of its own, with a frame's resources created.
pub struct Ours {
    pub device: Device,
    player: Player,
    file: SceneFile,
}

impl Ours {
    pub fn new(path: &Path) -> Self {
        let mut device = Device::headless(Policy::Standard).unwrap();
        let (mut player, file) = (Player::default(), SceneFile::read(path).unwrap());
        player.play_set_up(&mut device, &file, |_| ()).unwrap();
        Self { device, player, file }
    }

    /// Makes every call of the frame, and waits for its probe.
    pub fn draw(&mut self) {
        let tally = self.player.play_frame(&mut self.device, &self.file, |_| ()).unwrap();
        assert_eq!(tally.passed, 1);
    }
}

/// The median of `frames` frames on Wine's D3D9, or on `dll` under Wine.
pub fn wine(path: &Path, frames: usize, dll: Option<&Path>) -> f64 {
    let mut play = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracle/play"));
    play.arg(path)
        .arg(format!("--frames={frames}"))
        .args(dll.map(|dll| format!("--dll={}", dll.display())));
    let output = play.output().expect("the oracle starts");
    assert!(
        output.status.success(),
        "the oracle failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let text = String::from_utf8_lossy(&output.stdout);
    let median = text
        .lines()
        .find_map(|line| line.strip_prefix("median frame: ")?.strip_suffix(" ms")?.parse().ok());
    median.expect("the oracle prints its median")
}
