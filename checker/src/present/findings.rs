//! A report as diagnostics.

use tpda_syntax::{Diagnostic, Severity};

use super::explain::{Reason, reasons, sentence};
use super::words::NO_WITNESS;
use crate::{Fault, Loop, Model, Report, Stop, Unreached, Verdict};

/// The loops in source order of their first rule, which is how they are numbered everywhere.
pub fn ordered_loops(report: &Report) -> Vec<&Loop> {
    let mut loops: Vec<&Loop> = report.loops.iter().collect();
    loops.sort_by_key(|found| found.rules.first().copied());
    loops
}

/// All that `report` has to say. The first diagnostics are those of [`ordered_loops`], one each.
pub fn diagnostics(model: &Model, report: &Report) -> Vec<Diagnostic> {
    let loops = ordered_loops(report).into_iter();
    let mut all: Vec<Diagnostic> = loops.map(|found| loop_diagnostic(model, found)).collect();
    all.extend(report.stopped.iter().map(|stop| stopped(model, report, stop)));
    all.extend(report.faults.iter().map(|&(rule, fault)| disabled_step(model, rule, fault)));
    if let Some(unreached) = &report.unreached {
        add_unreached(model, unreached, &mut all);
    }
    all
}

/// The `zeno-loop` warning: on the loop's first rule, with its other rules as related places.
pub fn loop_diagnostic(model: &Model, found: &Loop) -> Diagnostic {
    let reasons = reasons(model, found);
    let mut message = format!("zeno loop: {}", sentence(model, found, &reasons));
    if found.witness.is_none() {
        message = format!("{message} ({NO_WITNESS})");
    }
    let mut spans = found.rules.iter().map(|&rule| model.rules[rule].span.clone());
    let warning = Diagnostic::warning("zeno-loop", spans.next().unwrap_or_default(), message);
    spans
        .fold(warning, |warning, span| warning.with_related(span, "part of the same loop"))
        .with_help(advice(model, reasons.first()))
}

fn advice(model: &Model, reason: Option<&Reason>) -> String {
    match reason {
        Some(&Reason::NeverReset { clock, .. }) => {
            format!("try resetting `{}` in the loop", model.clocks[clock])
        }
        Some(&Reason::ResetPasses { clock, .. } | &Reason::ShrinkingWait { clock, .. }) => {
            let clock = &model.clocks[clock];
            format!("try a whole unit of time between the reset of `{clock}` and its test")
        }
        Some(
            &Reason::PushedOld { symbol, .. }
            | &Reason::ShrinkingAge { symbol, .. }
            | &Reason::AnyAge { symbol, .. },
        ) => {
            let symbol = &model.symbols[symbol];
            format!("try a whole unit of time between the push of `{symbol}` and its pop")
        }
        _ => "try a clock that the loop both resets and waits for".into(),
    }
}

fn stopped(model: &Model, report: &Report, stop: &Stop) -> Diagnostic {
    let span = match stop {
        Stop::Internal(_) => {
            return Diagnostic::error("internal-error", 0..0, stop.to_string()).with_help(
                "this is a bug in tpda: trust no verdict on this model, and please report it",
            );
        }
        Stop::EndlessWhile(rule) => model.rules[*rule].span.clone(),
        _ => 0..0,
    };
    let (code, what) = match report.verdict {
        Verdict::Unknown => ("undecided", "zenoness is undecided"),
        _ if !report.complete => ("incomplete-check", "there may be more zeno loops"),
        _ if report.unreached.is_none() => {
            ("incomplete-check", "unreachable states and dead rules are not known")
        }
        _ => ("incomplete-check", "the check ended early"),
    };
    Diagnostic::new(Severity::Note, code, span, format!("{what}: {stop}"))
}

fn disabled_step(model: &Model, rule: usize, fault: Fault) -> Diagnostic {
    let cause = match fault {
        Fault::Range { int, value } => {
            let int = &model.ints[int];
            format!("`{}` would be {value}, outside its range [{}, {}]", int.name, int.min, int.max)
        }
        Fault::Index { index, length } => {
            format!("the index {index} would be outside an array of length {length}")
        }
        Fault::NegativeClock => "a clock would be set below 0".into(),
        Fault::DivisionByZero => "it would divide by 0".into(),
        Fault::Overflow => "a result would not fit in 64 bits".into(),
    };
    let message = format!("this rule is disabled in some run, because {cause}");
    Diagnostic::warning("disabled-step", model.rules[rule].span.clone(), message)
}

fn add_unreached(model: &Model, unreached: &Unreached, all: &mut Vec<Diagnostic>) {
    for &state in &unreached.states {
        let state = &model.declared_states[state];
        let message = format!("no run reaches the state `{}`", state.name);
        all.push(Diagnostic::warning("unreachable-state", state.span.clone(), message).faded());
    }
    if unreached.rules.is_empty() {
        return;
    }
    let mut sources = vec![None; model.rules.len()];
    for edge in &model.edges {
        sources[edge.rule] = Some(model.states[edge.from].declared);
    }
    for &rule in &unreached.rules {
        let source = sources[rule].filter(|state| unreached.states.binary_search(state).is_ok());
        let message = match source.map(|state| &model.declared_states[state].name) {
            Some(state) => format!("this rule never fires, because no run reaches `{state}`"),
            None => "this rule never fires".into(),
        };
        all.push(Diagnostic::warning("dead-rule", model.rules[rule].span.clone(), message).faded());
    }
}
