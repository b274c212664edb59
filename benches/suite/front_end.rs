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
    let [(full, _), (keystroke, _)] = costs(|which| match which {
        0 => Some(parse(&texts[0])),
        _ => {
            tree.edit(at..at, "a");
            None
        }
    });
    println!(
        "\nA keystroke in 20,000 lines is reparsed in {keystroke:.3} ms: 1/{:.0} of a full parse.",
        full / keystroke
    );
    Ok(())
}

fn scaling<T>(phase: &str, work: impl Fn(usize) -> T) {
    let [(small_ms, small_mb), (large_ms, large_mb)] = costs(work);
    let (time, memory) = (large_ms / small_ms, large_mb / small_mb);
    println!(
        "| {phase} | {small_ms:.1} | {small_mb:.1} | {large_ms:.1} | {large_mb:.1} | {time:.1} | {memory:.1} |"
    );
}

/// For `work(0)` and `work(1)`, the median time in milliseconds and the most megabytes allocated at
/// once. They take turns, so that a change in the machine's speed hits both.
fn costs<T>(mut work: impl FnMut(usize) -> T) -> [(f64, f64); 2] {
    let mut samples = [(Vec::new(), 0.0), (Vec::new(), 0.0)];
    for which in (0..2).cycle().take(22) {
        let before = ALLOCATOR.current_usage_as_mb();
        ALLOCATOR.reset_peak_usage();
        let start = Instant::now();
        let _result = black_box(work(which));
        samples[which].0.push(1000.0 * start.elapsed().as_secs_f64());
        samples[which].1 = f64::from(ALLOCATOR.peak_usage_as_mb() - before);
    }
    samples.map(|(times, megabytes)| (crate::median(times), megabytes))
}
