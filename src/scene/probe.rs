//! Compares a pixel with what a scene expects, and counts the results.

use std::fmt;

use super::statement::Expectation;
use crate::d3d9::Color;

/// What became of one `Expect` or `ExpectFloat`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The pixel is as expected.
    Passed,
    /// It is not.
    Failed,
    /// The adapter cannot render the scene by any route.
    Skipped,
}

/// One probe. It shows as `file:line: scene:` and what was wanted and seen.
#[derive(Clone, Copy, Debug)]
pub struct Probe<'a> {
    pub(super) file: &'a str,
    pub(super) line: u32,
    pub(super) scene: &'a str,
    pub(super) wanted: Expectation,
    /// The pixel, or what the adapter lacks.
    pub(super) seen: Result<[f32; 4], &'a str>,
}

impl Probe<'_> {
    /// Whether it passed.
    pub fn outcome(&self) -> Outcome {
        let Ok(seen) = self.seen else { return Outcome::Skipped };
        let bytes = |color: Color| color.0.to_be_bytes().map(f32::from);
        let (wanted, seen, tolerance) = match self.wanted {
            Expectation::Bytes(..) if seen.iter().any(|channel| channel.is_nan()) => {
                return Outcome::Failed;
            }
            Expectation::Bytes(wanted, tolerance) => {
                (bytes(wanted), bytes(Color::from_rgba(seen)), tolerance)
            }
            Expectation::Floats(wanted, tolerance) => (wanted, seen, tolerance),
        };
        let is_near = |(a, b): (f32, f32)| a == b || (a - b).abs() <= tolerance;
        if wanted.into_iter().zip(seen).all(is_near) { Outcome::Passed } else { Outcome::Failed }
    }
}

impl fmt::Display for Probe<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}: ", self.file, self.line, self.scene)?;
        match self.wanted {
            Expectation::Bytes(wanted, tolerance) => {
                write!(f, "wanted {:#010x} within {tolerance}", wanted.0)
            }
            Expectation::Floats(wanted, tolerance) => {
                write!(f, "wanted {wanted:?} within {tolerance}")
            }
        }?;
        match (self.seen, self.wanted) {
            (Err(lack), _) => write!(f, ", skipped: {lack}"),
            (Ok(seen), Expectation::Bytes(..)) if !seen.iter().any(|channel| channel.is_nan()) => {
                write!(f, ", saw {:#010x}", Color::from_rgba(seen).0)
            }
            (Ok(seen), _) => write!(f, ", saw {seen:?}"),
        }
    }
}

/// Counts of probes. It shows as `N passed, N failed, N skipped`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Probes that passed.
    pub passed: usize,
    /// Probes that failed.
    pub failed: usize,
    /// Probes that were skipped.
    pub skipped: usize,
}

impl Tally {
    pub(super) fn count(&mut self, outcome: Outcome) {
        *match outcome {
            Outcome::Passed => &mut self.passed,
            Outcome::Failed => &mut self.failed,
            Outcome::Skipped => &mut self.skipped,
        } += 1;
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.passed += other.passed;
        self.failed += other.failed;
        self.skipped += other.skipped;
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}
