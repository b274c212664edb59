//! Parsing, name resolution and formatting, inside this process.

use std::hint::black_box;
use std::time::Instant;

use tpda_syntax::{format, parse, resolve};

use crate::{ALLOCATOR, Result, heading, models};

pub fn run() -> Result {
    let texts = [5_000, 50_000].map(models::chain);
    let trees = texts.each_ref().map(parse);
    heading(&[
        "Phase",
        "20,000 lines: ms",
        "MB",
        "200,000 lines: ms",
        "MB",
        "Time ratio",
        "Memory ratio",
    ]);
    scaling("Parse", |size| parse(&texts[size]));
    scaling("Resolve", |size| resolve(&trees[size]));
    scaling("Format", |size| format(&texts[size]));

    let mut tree = trees[0].clone();
    let at = texts[0].find("call2500").ok_or("no such rule")?;
    let (full, _) = cost(|| parse(&texts[0]));
    let (keystroke, _) = cost(|| tree.edit(at..at, "a"));
    println!(
        "\nA keystroke in 20,000 lines is reparsed in {keystroke:.3} ms: 1/{:.0} of a full parse.",
        full / keystroke
    );
    Ok(())
}

fn scaling<T>(phase: &str, work: impl Fn(usize) -> T) {
    let [(small_ms, small_mb), (large_ms, large_mb)] = [0, 1].map(|size| cost(|| work(size)));
    let (time, memory) = (large_ms / small_ms, large_mb / small_mb);
    println!(
        "| {phase} | {small_ms:.1} | {small_mb:.1} | {large_ms:.1} | {large_mb:.1} | {time:.1} | {memory:.1} |"
    );
}

/// The median time in milliseconds, and the most megabytes allocated at once.
fn cost<T>(mut work: impl FnMut() -> T) -> (f64, f64) {
    let before = ALLOCATOR.current_usage_as_mb();
    ALLOCATOR.reset_peak_usage();
    let times = (0..7).map(|_| {
        let start = Instant::now();
        let _result = black_box(work());
        1000.0 * start.elapsed().as_secs_f64()
    });
    (crate::median(times.collect()), (ALLOCATOR.peak_usage_as_mb() - before).into())
}
