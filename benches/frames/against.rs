//! Our time for a frame, over another renderer's.

use std::path::Path;

use d3d9_blend::d3d9::Format;

use crate::contender::{self, Replay};
use crate::frames::{self, FALLBACK, FLAT, Frames};
use crate::hand::{canvas::Canvas, flat::Flat, layered::Layered, level::Level};
use crate::host::Host;
use crate::table::{head, in_turns, median, row, time};

const TURNS: usize = 123;
/// Wine runs in a process of its own, so it cannot take turns frame by frame.
const WINE_ROUNDS: usize = 7;
/// A round has at least this many frames, and lasts at least this long for us.
const WINE_FRAMES: usize = 41;
const WINE_ROUND_MS: f64 = 1000.0;

pub fn wine(frames: &Frames) {
    d3d9(frames, "Wine, ms", None);
    std::env::var_os("D3D9_DLL").inspect(|dll| d3d9(frames, "`D3D9_DLL`, ms", Some(dll.as_ref())));
}

fn d3d9(frames: &Frames, column: &str, dll: Option<&Path>) {
    head("Against another Direct3D 9", &["Ours, ms", column, "Ratio"]);
    let compare = |name: &str| {
        let mut ours = frames.warm(name);
        let mut our_time = |count| median((0..count).map(|_| time(|| ours.draw())).collect());
        let count = WINE_FRAMES.max((WINE_ROUND_MS / our_time(5)) as usize);
        let mut round = || {
            let theirs = contender::wine(&frames.path(name), count, dll);
            [our_time(count), theirs]
        };
        let mut rounds = Vec::from_iter((0..WINE_ROUNDS).map(|_| round()));
        rounds.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
        row(name, rounds[WINE_ROUNDS / 2])
    };
    frames::native().for_each(|name| _ = compare(name));
    if !frames.real.is_empty() {
        let product: f64 = frames.real.iter().copied().map(compare).product();
        let mean = product.powf(1.0 / frames.real.len() as f64);
        println!("| Geometric mean of the recorded frames | | | {mean:.2} |");
    }
}

pub fn hand_written(frames: &Frames) {
    let columns = &["Ours, ms", "By hand, ms", "Ratio"];
    let compare = |name, ours: &mut Replay, canvas: &Canvas, draw: &dyn Fn()| {
        draw();
        assert_same_picture(name, ours, canvas);
        row(name, in_turns(TURNS, || ours.draw(), draw));
    };
    let flat_frames = |longest| {
        for name in FLAT {
            let mut ours = frames.warm(name);
            let flat = Flat::new(ours.device.raw(), &frames.input(name));
            compare(name, &mut ours, &flat.canvas, &|| flat.draw(longest));
        }
        let mut ours = frames.warm("particles_fallback");
        let layered = Layered::new(ours.device.raw(), &frames.input("particles_fallback"));
        compare("particles_fallback", &mut ours, &layered.canvas, &|| layered.draw(longest));
    };
    head("Against hand-written wgpu", columns);
    flat_frames(u32::MAX);
    let mut ours = frames.warm("level");
    let level = Level::new(ours.device.raw(), &frames.input("level"));
    compare("level", &mut ours, &level.canvas, &|| level.draw());
    head("The same, if it cuts its draws for llvmpipe as the device does", columns);
    flat_frames(170 * 6);
}

pub fn native(frames: &Frames) {
    head("The shader route against the native one", &["Shader, ms", "Native, ms", "Ratio"]);
    for name in FALLBACK {
        let (mut fallback, mut native) =
            (frames.warm(name), frames.warm(name.trim_end_matches("_fallback")));
        row(name, in_turns(TURNS, || fallback.draw(), || native.draw()));
    }
}

pub fn plain_pass(frames: &Frames) {
    head(
        "The open pass against wgpu's own, and against the device",
        &["Open pass, ms", "Other, ms", "Ratio"],
    );
    let (input, mut ours) = (frames.input("sprites_fallback"), frames.warm("sprites_fallback"));
    let [mut open, mut plain, mut paired] = ["SrcAlpha", "SrcAlpha", "BothSrcAlpha"]
        .map(|source| Host::new(ours.device.raw(), &input, source));
    row("sprites", in_turns(TURNS, || open.draw_open(false), || plain.draw_plain()));
    row("sprites_fallback", in_turns(TURNS, || paired.draw_open(true), || ours.draw()));
    assert!(paired.recorder.stats().destination_copies > 0);
    for host in [open, plain, paired] {
        assert_same_picture("sprites", &mut ours, &host.canvas);
    }
}

/// Rounding may move an edge or a texel's border across a few pixel centres.
fn assert_same_picture(name: &str, ours: &mut Replay, canvas: &Canvas) {
    let device = &mut ours.device;
    let targets = [
        device.render_target(0).unwrap().clone(),
        device.import_texture(&canvas.target, Format::A8R8G8B8).unwrap(),
    ];
    let [a, b] = targets.map(|target| device.read_image(&target).unwrap());
    let different = a.iter().zip(b.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count();
    assert!(different < a.len() / 500, "the two draw another {name}: {different} bytes differ");
}
