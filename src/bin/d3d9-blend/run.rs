//! `d3d9-blend run`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use d3d9_blend::scene::{self, Player, SceneFile, Tally};
use d3d9_blend::{Device, Policy};

use crate::picture::Picture;
use crate::{Adapter, Console, ExitResult, adapter_name};

#[derive(clap::Args)]
pub struct Run {
    /// Scene files (.d3d9)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// When to blend in the shader: standard, native or shader
    #[arg(long, default_value_t)]
    policy: Policy,
    #[command(flatten)]
    adapter: Adapter,
    /// Print counts of pipelines, render passes, programmable draws, copies and uploaded bytes
    #[arg(long)]
    stats: bool,
    /// Then replay everything after the last Create* N times, and print the median time
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    frames: usize,
    /// Write render target 0 as it stands at the end
    #[arg(short, long, value_name = "PNG")]
    output: Option<PathBuf>,
}

impl Run {
    pub fn run(self, console: &mut Console) -> ExitResult {
        let outcome = self.play(console);
        console.end_progress();
        outcome
    }

    fn play(&self, console: &mut Console) -> ExitResult {
        let files = self.files.iter().map(SceneFile::read).collect::<Result<Vec<_>, _>>()?;
        let picture = self.output.as_deref().map(Picture::reserve).transpose()?;
        let mut device = self.adapter.open(self.policy)?;
        console.note(format_args!("adapter: {}", adapter_name(&device)));

        let (mut player, mut tally) = (Player::default(), Tally::default());
        console.start_progress(files.iter().map(SceneFile::probes).sum(), "probes");
        for file in &files {
            tally += player.play(&mut device, file, |probe| {
                if probe.outcome() != scene::Outcome::Passed {
                    console.print(probe);
                }
                console.step();
            })?;
        }
        if self.stats {
            print_stats(&device, console);
        }
        if let Some(last) = files.last().filter(|_| self.frames > 0) {
            let median = self.median_frame(&mut player, &mut device, last, console)?;
            console.print(format_args!("median frame: {median:.3} ms"));
        }
        console.end_progress();
        let written = picture.map_or(Ok(()), |picture| write(picture, &mut device));
        console.print(tally);
        written?;
        self.output
            .iter()
            .for_each(|path| console.note(format_args!("picture: {}", path.display())));
        Ok(if tally.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn median_frame(
        &self,
        player: &mut Player,
        device: &mut Device,
        file: &SceneFile,
        console: &mut Console,
    ) -> Result<f64, Box<dyn std::error::Error>> {
        console.start_progress(self.frames, "frames");
        let mut times = Vec::new();
        for _ in 0..self.frames {
            let start = Instant::now();
            player.play_frame(device, file, |_| ())?;
            // Without a probe, nothing has waited for the frame.
            device.wait()?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
            console.step();
        }
        times.sort_by(f64::total_cmp);
        Ok(times[times.len() / 2].midpoint(times[(times.len() - 1) / 2]))
    }
}

fn write(picture: Picture, device: &mut Device) -> Result<(), Box<dyn std::error::Error>> {
    let target = device
        .render_target(0)
        .cloned()
        .ok_or("-o has nothing to write: render target 0 is not set at the end")?;
    Ok(picture.write(&device.read_image(&target)?)?)
}

fn print_stats(device: &Device, console: &mut Console) {
    let (cache, stats) = (device.cache_stats(), device.stats());
    for (name, count) in [
        ("pipelines", cache.created),
        ("cache hits", cache.hits),
        ("cache evictions", cache.evicted),
        ("draws", stats.draws),
        ("programmable draws", stats.programmable_draws),
        ("wgpu draw calls", stats.draw_calls),
        ("render passes", stats.render_passes),
        ("destination copies", stats.destination_copies),
        ("copied pixels", stats.copied_pixels),
        ("uploaded bytes", stats.uploaded_bytes),
    ] {
        console.print(format_args!("{name}: {count}"));
    }
}
