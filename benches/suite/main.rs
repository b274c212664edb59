//! The benchmark: `cargo bench --bench suite [-- SECTION...]`. It prints Markdown, and
//! `docs/performance.md` explains the method.

mod baseline;
mod editor;
mod engines;
mod families;
mod front_end;
mod models;
mod peers;
mod process;
mod realistic;

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Section = fn() -> Result;

/// A child's peak memory counts from its parent's, so the sections that need little come first.
const SECTIONS: [(&str, Section); 13] = [
    ("zeno", peers::zeno),
    ("explore", families::explore),
    ("empty-stack", peers::empty_stack),
    ("fischer", peers::fischer),
    ("engines", engines::published),
    ("realistic", realistic::answers),
    ("confirmed", realistic::confirmed),
    ("baseline", baseline::published),
    ("deadlines", realistic::deadlines),
    ("constants", engines::constants),
    ("chain", engines::chain),
    ("editor", editor::run),
    ("front-end", front_end::run),
];

fn main() -> Result {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|word| !names.contains(&word.as_str())) {
        return Err(format!("no section `{unknown}`; there are {}", names.join(", ")).into());
    }
    let mut failed = Vec::new();
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            failed.extend(section().err().map(|error| format!("{name}: {error}")));
        }
    }
    if failed.is_empty() { Ok(()) } else { Err(failed.join("; ").into()) }
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
