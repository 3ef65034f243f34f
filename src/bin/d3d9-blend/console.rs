//! Standard output, standard error and the progress bar, none of which may panic.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that is over by then shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

#[derive(Default)]
pub struct Console {
    bar: Option<(ProgressBar, Instant)>,
    failure: Option<io::Error>,
}

impl Console {
    /// A line of the result, on standard output.
    pub fn print(&mut self, line: impl Display) {
        let written = self.past_bar(|| writeln!(io::stdout(), "{line}"));
        // A reader that has seen enough is no fault, and the exit status still tells the result.
        let failure = written.err().filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        self.failure = self.failure.take().or(failure);
    }

    /// A line for the person, on standard error.
    pub fn note(&self, line: impl Display) {
        self.past_bar(|| writeln!(io::stderr(), "{line}")).ok();
    }

    pub fn start_progress(&mut self, steps: usize, unit: &'static str) {
        self.end_progress();
        if io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left");
            let bar =
                ProgressBar::with_draw_target(Some(steps as u64), ProgressDrawTarget::hidden());
            let bar =
                bar.with_message(unit).with_style(style.unwrap_or(ProgressStyle::default_bar()));
            self.bar = Some((bar, Instant::now()));
        }
    }

    pub fn step(&self) {
        let Some((bar, start)) = &self.bar else { return };
        if bar.is_hidden() && start.elapsed() > PATIENCE {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.inc(1);
    }

    pub fn end_progress(&mut self) {
        self.bar.take().inspect(|(bar, _)| bar.finish_and_clear());
    }

    pub fn finish(&mut self) -> Result<(), String> {
        self.failure
            .take()
            .map_or(Ok(()), |error| Err(format!("cannot write to standard output: {error}")))
    }

    fn past_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some((bar, _)) => bar.suspend(write),
            None => write(),
        }
    }
}
