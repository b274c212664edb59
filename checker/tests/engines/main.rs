//! Tests of both engines, through the checker's public interface.

mod behaviour;
mod cases;
mod differential;
mod explorer;
mod filter;
mod generator;
mod queries;
mod reductions;
mod regions;
mod stuck;

use std::time::Duration;

use tpda_checker::{CheckOptions, Engine, Model, Rational, Replay, Report};

fn model(text: &str) -> Model {
    tpda_checker::lower::from_text(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"))
}

/// With so much time that a slow machine fails no test.
fn options(engine: Engine, rounds: usize) -> CheckOptions {
    let mut options = CheckOptions::default();
    (options.engine, options.rounds, options.budget.time) =
        (engine, rounds, Duration::from_secs(600));
    options
}

/// So many from 0, unless `TPDA_SEED` and `TPDA_MODELS` ask for others.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = setting("TPDA_SEED", 0);
    first..first + setting("TPDA_MODELS", count)
}

fn assert_witnesses_replay(model: &Model, report: &Report, rounds: usize) {
    for found in &report.loops {
        let witness = found.witness.as_ref().unwrap();
        let mut replay = Replay::new(model, &witness.prefix.initial).unwrap();
        witness.prefix.steps.iter().for_each(|step| replay.step(step).unwrap());
        assert!(witness.limit <= replay.time() + &Rational::from(1));
        assert_eq!(witness.rounds.len(), rounds);
        for round in &witness.rounds {
            round.iter().for_each(|step| replay.step(step).unwrap());
            assert!(
                round
                    .iter()
                    .map(|step| &step.edges)
                    .eq(witness.rounds[0].iter().map(|step| &step.edges))
            );
        }
        assert!(*replay.time() <= witness.limit);
        let edges = witness.rounds[0].iter().flat_map(|step| &step.edges);
        let mut rules: Vec<usize> = edges.map(|&edge| model.edges()[edge].rule).collect();
        rules.sort_unstable();
        rules.dedup();
        assert_eq!(rules, found.rules);
    }
}
