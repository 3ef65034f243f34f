//! The clock, and the tables that are printed.

use std::time::Instant;

pub fn time(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median times of two renderers that take turns frame by frame, once both have drawn.
pub fn in_turns(frames: usize, mut first: impl FnMut(), mut second: impl FnMut()) -> [f64; 2] {
    first();
    second();
    let (first, second) = (0..frames).map(|_| (time(&mut first), time(&mut second))).unzip();
    [first, second].map(median)
}

pub fn head(question: &str, columns: &[&str]) {
    println!("\n{question}\n\n| Frame | {} |", columns.join(" | "));
    println!("| --- |{}", " ---: |".repeat(columns.len()));
}

/// Prints the two and their ratio, and returns that.
pub fn row(frame: &str, [ours, theirs]: [f64; 2]) -> f64 {
    println!("| `{frame}` | {ours:.1} | {theirs:.1} | {:.2} |", ours / theirs);
    ours / theirs
}
