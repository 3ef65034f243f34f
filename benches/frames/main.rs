//! Times the benchmark frames on Wine, this crate and hand-written renderers, in turns.
//!
//! `scripts/bench` installs what this needs and runs it. Arguments name the parts to run.
//! `D3D9_DLL` names another `d3d9.dll` to time too.

mod against;
mod alone;
mod contender;
mod frames;
mod hand;
mod host;
mod memory;
mod recorder;
mod table;
mod targets;

use frames::Frames;

type Part = (&'static str, fn(&Frames));

const PARTS: &[Part] = &[
    ("wine", against::wine),
    ("frames", against::hand_written),
    ("fallback", against::native),
    ("pass", against::plain_pass),
    ("targets", targets::color_targets),
    ("recorder", recorder::hard_cases),
    ("points", hand::points::expansions),
    ("cpu", alone::own_costs),
    ("sorting", alone::shader_route),
    ("layers", alone::layers),
    ("first", alone::first_frames),
    ("scale", alone::scaling),
    ("memory", alone::memory),
    ("growth", memory::changing_frames),
];

fn main() {
    if let Some(case) =
        std::env::args().find_map(|argument| argument.strip_prefix("--memory-case=")?.parse().ok())
    {
        return memory::run_case(case);
    }
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let asked = Vec::from_iter(std::env::args().skip(1).filter(|part| !part.starts_with('-')));
    let frames = Frames::new(1);
    let info = contender::Replay::new(&frames.path("fill")).device.raw().adapter_info();
    println!("{} on {:?}, {}", info.name, info.backend, info.driver_info);
    if frames.real.is_empty() {
        println!("There is no ../shared/real, so the recorded frames are left out.");
    }
    for (part, run) in PARTS {
        if asked.is_empty() || asked.iter().any(|it| it == part) {
            run(&frames);
        }
    }
}
