//! This crate and Wine, as players of a frame.

use std::path::Path;
use std::process::Command;

use d3d9_blend::scene::{Player, SceneFile};
use d3d9_blend::{Device, Policy};

/// A device whose back end does nothing, which leaves our own work and wgpu's.
pub fn noop() -> Device {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    (descriptor.backends, descriptor.backend_options.noop.enable) = (wgpu::Backends::NOOP, true);
    let adapter =
        pollster::block_on(wgpu::Instance::new(descriptor).request_adapter(&Default::default()))
            .unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
    Device::new(&adapter, &device, &queue, Policy::Standard)
}

/// This crate, on a device of its own, with a frame's resources created.
pub struct Replay {
    pub device: Device,
    player: Player,
    file: SceneFile,
}

impl Replay {
    pub fn new(path: &Path) -> Self {
        Self::on(Device::headless(Policy::Standard).unwrap(), path)
    }

    pub fn on(mut device: Device, path: &Path) -> Self {
        let (mut player, file) = (Player::default(), SceneFile::read(path).unwrap());
        player.play_set_up(&mut device, &file, |_| ()).unwrap();
        Self { device, player, file }
    }

    /// Makes every call of the frame, waits for its probe, and says whether that passed.
    pub fn play(&mut self) -> bool {
        self.player.play_frame(&mut self.device, &self.file, |_| ()).unwrap().passed == 1
    }

    pub fn draw(&mut self) {
        assert!(self.play());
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
