//! What a frame costs by itself: on the CPU, in passes, at first, at scale, and in memory.

use d3d9_blend::pipeline::PipelineList;
use d3d9_blend::{Device, Policy};

use crate::contender::{Replay, noop};
use crate::frames::{self, Frames};
use crate::host::Host;
use crate::table::{head, in_turns, median, row, time};

/// The open pass, with its source factor and whether it is given footprints.
const HOSTS: [(&str, &str, bool); 2] =
    [("open pass, native", "SrcAlpha", false), ("open pass, shader", "BothSrcAlpha", true)];

pub fn own_costs(frames: &Frames) {
    head("With no driver", &["Draws", "Frame, ms", "A draw, µs", "Uploaded, kB", "Passes"]);
    let measure = |name: &str, frame: &mut dyn FnMut() -> d3d9_blend::pass::Stats| {
        let [before, after] = [frame(), frame()];
        let taken = median((0..41).map(|_| time(|| _ = frame())).collect());
        let draws = after.draws - before.draws;
        println!(
            "| `{name}` | {draws} | {taken:.2} | {:.2} | {:.0} | {} |",
            taken * 1e3 / draws as f64,
            (after.uploaded_bytes - before.uploaded_bytes) as f64 / 1e3,
            after.render_passes - before.render_passes,
        );
    };
    for name in frames::generated().chain(frames.real.iter().copied()) {
        let mut ours = Replay::on(noop(), &frames.path(name));
        measure(name, &mut || {
            ours.play();
            ours.device.stats()
        });
    }
    let device = noop();
    for (name, source, with_footprints) in HOSTS {
        let mut host = Host::new(device.raw(), &frames.input("sprites"), source);
        measure(name, &mut || {
            host.draw_open(with_footprints);
            host.recorder.stats()
        });
    }
}

pub fn shader_route(frames: &Frames) {
    head(
        "With no driver and a camera that moves, against `level`",
        &["This, ms", "`level`, ms", "Ratio"],
    );
    let [shader, native] = ["level_fallback", "level"].map(|name| {
        let (mut replay, mut angle) = (Replay::on(noop(), &frames.path(name)), 0f32);
        move || {
            angle += 0.1;
            let view = glam::Mat4::from_rotation_y(0.02 * angle.sin())
                * glam::Mat4::from_translation([angle.cos(), 0.0, 0.0].into());
            replay.device.set_transform(d3d9_blend::d3d9::Transform::View, view.to_cols_array());
            replay.play();
        }
    });
    row("level_fallback", in_turns(123, shader, native));
}

pub fn layers(frames: &Frames) {
    head("With every blend in the shader", &["Passes", "Copied, million pixels"]);
    for name in frames::FALLBACK.iter().chain(frames.real) {
        let mut ours = Replay::on(Device::headless(Policy::Shader).unwrap(), &frames.path(name));
        ours.draw();
        let stats = ours.device.stats();
        println!(
            "| `{name}` | {} | {:.1} |",
            stats.render_passes,
            stats.copied_pixels as f64 / 1e6
        );
    }
}

pub fn first_frames(frames: &Frames) {
    assert!(
        std::env::var("MESA_SHADER_CACHE_DISABLE").is_ok(),
        "set MESA_SHADER_CACHE_DISABLE=true"
    );
    head("The first frame after `prepare`", &["First, ms", "Median, ms", "Ratio"]);
    let measure = |name: &str, label: &str, list: &PipelineList| {
        let round = || {
            let mut ours = Replay::new(&frames.path(name));
            ours.device.prepare(list).unwrap();
            (time(|| ours.draw()), median((0..11).map(|_| time(|| ours.draw())).collect()))
        };
        let (first, later) = (0..3).map(|_| round()).unzip();
        row(label, [first, later].map(median));
    };
    for name in frames::generated() {
        measure(name, name, &frames.warm(name).device.pipeline_list().to_string().parse().unwrap());
    }
    measure("state_churn", "state_churn, unprepared", &PipelineList::default());
}

pub fn scaling(frames: &Frames) {
    head("Ten times the work", &["Ten times, ms", "Once, ms", "Ratio"]);
    let large = Frames::new(10);
    for name in frames::generated() {
        let (mut large, mut small) = (large.warm(name), frames.warm(name));
        row(name, in_turns(15, || large.draw(), || small.draw()));
    }
    let device = Device::headless(Policy::Standard).unwrap();
    for (name, source, with_footprints) in HOSTS {
        let [mut large, mut small] =
            [&large, frames].map(|it| Host::new(device.raw(), &it.input("sprites"), source));
        row(
            name,
            in_turns(15, || large.draw_open(with_footprints), || small.draw_open(with_footprints)),
        );
    }
}

pub fn memory(frames: &Frames) {
    head("Resident memory", &["After 600 frames, MiB", "After 100, MiB", "Ratio"]);
    let measure = |name: &str, frame: &mut dyn FnMut()| {
        let [early, late] = [100, 500].map(|count| {
            (0..count).for_each(|_| frame());
            crate::memory::resident_mib()
        });
        row(name, [late, early]);
    };
    for name in ["state_churn", "particles_fallback", "level"] {
        let mut ours = frames.warm(name);
        measure(name, &mut || ours.draw());
    }
    let (device, (name, source, with_footprints)) =
        (Device::headless(Policy::Standard).unwrap(), HOSTS[1]);
    let mut host = Host::new(device.raw(), &frames.input("sprites"), source);
    measure(name, &mut || host.draw_open(with_footprints));
}
