//! Times the benchmark frames on Wine, this crate and a hand-written renderer, in turns.
//!
//! `scripts/bench` installs what this needs and runs it. Arguments name the parts to run: `wine`,
//! `frames`, `first`, `scale` and `memory`. `D3D9_DLL` names another `d3d9.dll` to time too.

mod contender;
mod floor;
mod floor_input;

use std::path::{Path, PathBuf};
use std::process::Command;

use contender::{Ours, median, time, wine};
use d3d9_blend::d3d9::Format;
use d3d9_blend::pipeline::PipelineList;
use floor::Floor;

const NATIVE: [&str; 6] = ["state_churn", "sprites", "fill", "multipass", "particles", "mesh"];
const FALLBACK: [&str; 3] = ["sprites_fallback", "particles_fallback", "mesh_fallback"];
const ROUNDS: usize = 3;
/// Wine runs in a process of its own, so it cannot take turns frame by frame.
const WINE_ROUNDS: usize = 7;
const FRAMES: usize = 41;

struct Frames(tempfile::TempDir);

impl Frames {
    fn new(scale: u32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/make_frames.py");
        let status =
            Command::new("python3").arg(script).arg(folder.path()).arg(scale.to_string()).status();
        assert!(status.expect("python3 starts").success());
        Self(folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name).with_extension("d3d9")
    }

    /// With its pipelines built by a first frame, which took the route that the name says.
    fn warm(&self, name: &str) -> Ours {
        let mut ours = Ours::new(&self.path(name));
        ours.draw();
        assert_eq!(ours.device.stats().destination_copies > 0, FALLBACK.contains(&name), "{name}");
        ours
    }
}

fn row(frame: &str, against: &str, [ours, theirs]: [f64; 2], unit: &str) {
    println!(
        "| `{frame}` | {against} | {ours:.1} {unit} | {theirs:.1} {unit} | {:.2} |",
        ours / theirs
    );
}

/// The median times of two renderers that take turns frame by frame.
fn in_turns(frames: usize, mut first: impl FnMut(), mut second: impl FnMut()) -> [f64; 2] {
    let (first, second) = (0..frames).map(|_| (time(&mut first), time(&mut second))).unzip();
    [first, second].map(median)
}

fn against_wine(frames: &Frames, against: &str, dll: Option<&Path>) {
    for name in NATIVE {
        let mut ours = frames.warm(name);
        let mut round = || {
            let theirs = wine(&frames.path(name), FRAMES, dll);
            (median((0..FRAMES).map(|_| time(|| ours.draw())).collect()), theirs)
        };
        let (ours, theirs) = (0..WINE_ROUNDS).map(|_| round()).unzip();
        row(name, against, [ours, theirs].map(median), "ms");
    }
}

fn against_floor(frames: &Frames) {
    for name in NATIVE {
        let mut ours = frames.warm(name);
        let input = floor_input::Frame::parse(&std::fs::read_to_string(frames.path(name)).unwrap());
        let floor = Floor::new(ours.device.raw(), &input);
        floor.draw();
        assert_same_picture(name, &mut ours, &floor);
        row(
            name,
            "hand-written wgpu",
            in_turns(ROUNDS * FRAMES, || ours.draw(), || floor.draw()),
            "ms",
        );
    }
}

/// Rounding may move an edge or a texel's border across a few pixel centres.
fn assert_same_picture(name: &str, ours: &mut Ours, floor: &Floor) {
    let device = &mut ours.device;
    let targets = [
        device.render_target(0).unwrap().clone(),
        device.import_texture(&floor.target, Format::A8R8G8B8).unwrap(),
    ];
    let [a, b] = targets.map(|target| device.read_image(&target).unwrap());
    let different = a.iter().zip(b.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
    assert!(different < a.len() / 500, "the floor draws another {name}: {different} bytes differ");
}

fn against_native(frames: &Frames) {
    for name in FALLBACK {
        let twin = name.trim_end_matches("_fallback");
        let (mut fallback, mut native) = (frames.warm(name), frames.warm(twin));
        row(
            name,
            &format!("our `{twin}`"),
            in_turns(ROUNDS * FRAMES, || fallback.draw(), || native.draw()),
            "ms",
        );
    }
}

fn first_frames(frames: &Frames) {
    assert!(
        std::env::var("MESA_SHADER_CACHE_DISABLE").is_ok(),
        "set MESA_SHADER_CACHE_DISABLE=true"
    );
    for name in NATIVE.into_iter().chain(FALLBACK) {
        let saved = frames.warm(name).device.pipeline_list().to_string();
        let round = |list: &PipelineList| {
            let mut ours = Ours::new(&frames.path(name));
            ours.device.prepare(list).unwrap();
            (time(|| ours.draw()), median((0..11).map(|_| time(|| ours.draw())).collect()))
        };
        let mut lists = vec![("prepared", saved.parse().unwrap())];
        lists.extend((name == NATIVE[0]).then(|| ("unprepared", PipelineList::default())));
        for (how, list) in lists {
            let (first, later) = (0..ROUNDS).map(|_| round(&list)).unzip();
            row(
                name,
                &format!("first frame, {how}, over the median"),
                [first, later].map(median),
                "ms",
            );
        }
    }
}

fn scaling(frames: &Frames) {
    let large = Frames::new(10);
    for name in NATIVE.into_iter().chain(FALLBACK) {
        let (mut large, mut small) = (large.warm(name), frames.warm(name));
        row(
            name,
            "ten times the work, over once",
            in_turns(15, || large.draw(), || small.draw()),
            "ms",
        );
    }
}

fn memory(frames: &Frames) {
    let resident = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
        line.unwrap().trim().parse::<f64>().unwrap() / 1024.0
    };
    for name in ["state_churn", "particles_fallback"] {
        let mut ours = frames.warm(name);
        let [early, late] = [100, 1000].map(|count| {
            (0..count).for_each(|_| ours.draw());
            resident()
        });
        row(name, "resident memory 1,000 frames on, over before", [late, early], "MiB");
    }
}

fn main() {
    let parts = Vec::from_iter(std::env::args().skip(1).filter(|part| !part.starts_with('-')));
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let wanted = |part: &str| parts.is_empty() || parts.iter().any(|it| it == part);
    let frames = Frames::new(1);
    let info = Ours::new(&frames.path("fill")).device.raw().adapter_info();
    println!("{} on {:?}, {}\n", info.name, info.backend, info.driver_info);
    println!("| Frame | Against | Ours | Other | Ratio |\n| --- | --- | ---: | ---: | ---: |");
    if wanted("wine") {
        against_wine(&frames, "Wine", None);
        std::env::var_os("D3D9_DLL")
            .inspect(|dll| against_wine(&frames, "`D3D9_DLL`", Some(dll.as_ref())));
    }
    if wanted("frames") {
        against_floor(&frames);
        against_native(&frames);
    }
    for (part, run) in
        [("first", first_frames as fn(&Frames)), ("scale", scaling), ("memory", memory)]
    {
        if wanted(part) {
            run(&frames);
        }
    }
}
