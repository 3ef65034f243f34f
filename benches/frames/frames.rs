//! The scene files that are timed.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::contender::Replay;
use crate::hand::input::Frame;

pub const FLAT: [&str; 6] = ["state_churn", "sprites", "fill", "multipass", "particles", "mesh"];
pub const FALLBACK: [&str; 4] =
    ["sprites_fallback", "particles_fallback", "mesh_fallback", "level_fallback"];
const REAL: [&str; 9] = [
    "imgui",
    "hge_hares",
    "irr_quake3_map",
    "irr_special_fx",
    "luna_snow",
    "cs_shadow_volume",
    "sdk_cubemap",
    "sdk_skinned_mesh",
    "gt_streams",
];

pub fn native() -> impl Iterator<Item = &'static str> {
    FLAT.into_iter().chain(["level"])
}

pub fn generated() -> impl Iterator<Item = &'static str> {
    native().chain(FALLBACK)
}

pub struct Frames {
    folder: tempfile::TempDir,
    /// None, unless the folder of recorded frames lies beside the project.
    pub real: &'static [&'static str],
}

impl Frames {
    pub fn new(scale: u32) -> Self {
        let (folder, root) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
        let script = root.join("benches/make_frames.py");
        let status =
            Command::new("python3").arg(script).arg(folder.path()).arg(scale.to_string()).status();
        assert!(status.expect("python3 starts").success());
        let recorded = root.join("../shared/real");
        let frames = Self { folder, real: if recorded.is_dir() { &REAL } else { &[] } };
        for name in frames.real {
            let read = |folder: &str| {
                std::fs::read_to_string(recorded.join(folder).join(name).with_extension("d3d9"))
            };
            let text = read("").or_else(|_| read("more")).unwrap();
            let (probes, mut kept): (Vec<_>, _) =
                text.lines().partition(|line| line.starts_with("Expect"));
            kept.extend(probes.last());
            std::fs::write(frames.path(name), kept.join("\n")).unwrap();
        }
        frames
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name).with_extension("d3d9")
    }

    pub fn input(&self, name: &str) -> Frame {
        Frame::parse(&std::fs::read_to_string(self.path(name)).unwrap())
    }

    /// With its pipelines built by a first frame, which took the route that the name says.
    pub fn warm(&self, name: &str) -> Replay {
        let mut ours = Replay::new(&self.path(name));
        ours.draw();
        assert_eq!(ours.device.stats().destination_copies > 0, FALLBACK.contains(&name), "{name}");
        ours
    }
}
