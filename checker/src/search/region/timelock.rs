//! Finds the states in which time stops and no move is enabled.
//!
//! Every reachable configuration is at the top level of the run that ends there. So the top level
//! keeps the ages of as many symbols as one move can pop, and then its regions tell which moves
//! are enabled. What is stuck stays stuck as time passes, so only the last region before time
//! stops is looked at.

use std::collections::BTreeSet;

use super::constants::Constants;
use super::pda::{Firing, Head, Pda};
use super::saturation::{FrameId, Saturation, Shared};
use super::word::{Item, Region};
use crate::base::meter::Meter;
use crate::model::step::{Config, StackOp};
use crate::model::{Action, ClockTest, Interval};
use crate::{Model, Stop};

/// The declared states that stop time in some reachable timelock, ascending.
pub(crate) fn timelocks(model: &Model, meter: &mut Meter) -> Result<Vec<usize>, Stop> {
    let states = model.states.iter().zip(model.may_stop_time()).filter(|it| it.1);
    let suspects: BTreeSet<usize> = states.map(|(state, _)| state.declared).collect();
    let constants = Constants::new(model, meter)?;
    let mut shared = Shared::new(Pda::new(model, &constants, meter), meter);
    shared.pda.visible_depth = most_pops(model);
    let mut prefix = Saturation::from_start(&mut shared, meter)?;
    let everything = vec![true; model.edges.len()];
    let mut found = BTreeSet::new();
    while found.len() < suspects.len()
        && let Some(node) = prefix.waiting.pop_front()
    {
        if node.frame == FrameId::TOP {
            note_if_stuck(&mut shared.pda, node.head, &everything, &mut found, meter)?;
        }
        prefix.explore(node, &mut shared, &everything, None, meter)?;
    }
    Ok(found.into_iter().collect())
}

/// No move pops more symbols than this.
fn most_pops(model: &Model) -> usize {
    let pops = |edge: usize| {
        model.edges[edge].actions.iter().filter(|action| matches!(action, Action::Pop(..))).count()
    };
    let together = model.syncs.iter().map(|sync| {
        sync.parts.iter().filter_map(|part| part.edges.iter().map(|&edge| pops(edge)).max()).sum()
    });
    (0..model.edges.len()).map(pops).chain(together).max().unwrap_or(0)
}

fn note_if_stuck(
    pda: &mut Pda,
    head: Head,
    everything: &[bool],
    found: &mut BTreeSet<usize>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut config = Config::default();
    if pda.stepper.controls.load(head.control, &mut config).is_some() {
        return Ok(());
    }
    let region = pda.region(head.region);
    let stopping = stopping_time(pda, &config, &region);
    if stopping.iter().all(|state| found.contains(state)) {
        return Ok(());
    }
    let mut stuck = true;
    pda.for_each_move(&config, &region, everything, meter, |pda, firing, meter| {
        stuck = stuck && !is_enabled(pda, firing, meter)?;
        Ok(())
    })?;
    if stuck {
        found.extend(stopping);
    }
    Ok(())
}

/// The declared states that keep time from leaving `region`.
fn stopping_time(pda: &Pda, config: &Config, region: &Region) -> Vec<usize> {
    let model = pda.stepper.tables.model;
    let states = || config.states.iter().map(|&state| &model.states[state as usize]);
    let urgent = config.states.iter().filter(|&&state| config.is_frozen_by(model, state as usize));
    let mut stopping: Vec<usize> = urgent.map(|&it| model.states[it as usize].declared).collect();
    if stopping.is_empty()
        && let Some(later) = region.after_delay()
    {
        // The invariants hold now, so none has a fault.
        let fails = |test: &ClockTest| {
            let (clock, bound) = (test.clock.resolve(&config.ints), test.bound.eval(&config.ints));
            clock.ok().zip(bound.ok()).is_some_and(|(clock, bound)| {
                let within = pda.constants.scaled(Interval::of(test.relation, bound));
                !later.satisfies(Item::clock(clock), within)
            })
        };
        let run_out = states().filter(|state| state.invariant.clocks.iter().any(fails));
        stopping.extend(run_out.map(|state| state.declared));
    }
    stopping
}

fn is_enabled(pda: &Pda, firing: Firing, meter: &mut Meter) -> Result<bool, Stop> {
    let Firing { id, effect, region } = firing;
    let mut stack = region.stack();
    let pops_fit = pda.stepper.moves.stack_ops(id).unwrap_or_default().iter().all(|op| match *op {
        StackOp::Pop(symbol, age) => stack.next().is_some_and(|(top, item)| {
            top == symbol && region.satisfies(item, pda.constants.scaled(age))
        }),
        StackOp::Push(..) => true,
    });
    drop(stack);
    let outlook = pda.constants.outlook(&effect.target.states);
    Ok(pops_fit && !pda.reset(region, effect, &outlook, meter)?.is_empty())
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use serde_json::Value;

    use super::*;
    use crate::Budget;
    use crate::lower::from_text;

    fn stuck_in(text: &str) -> Vec<String> {
        let model = from_text(text).unwrap();
        let states = timelocks(&model, &mut Meter::new(&Budget::default(), &mut |_| {})).unwrap();
        states.into_iter().map(|state| model.declared_states[state].name.clone()).collect()
    }

    #[test]
    fn timelocks_match_the_cases() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases/stuck");
        let expected = std::fs::read_to_string(folder.join("expected.jsonl")).unwrap();
        assert_eq!(expected.lines().count(), 88);
        for line in expected.lines() {
            let expected: Value = serde_json::from_str(line).unwrap();
            let file = expected["file"].as_str().unwrap();
            let mut states = stuck_in(&std::fs::read_to_string(folder.join(file)).unwrap());
            states.sort_unstable();
            assert_eq!(Value::from(states), expected["timelocks"], "{file}");
        }
    }

    #[test]
    fn the_first_invariants_to_run_out_stop_time() {
        let network = |a: &str, b: &str| {
            let process = |name, state| format!("process {name} {{ clock x; initial {state}; }}");
            stuck_in(&(process("A", a) + &process("B", b)))
        };
        let (weak, strict) = ("state s invariant x <= 2", "state s invariant x < 2");
        assert_eq!(network(weak, weak), ["A.s", "B.s"]);
        assert_eq!(network(weak, strict), ["B.s"]);
        assert_eq!(network("state s invariant x <= 1", strict), ["A.s"]);
        assert_eq!(network("state s invariant x <= 0", "urgent state s"), ["B.s"]);
    }

    #[test]
    fn a_move_of_two_pops_sees_the_age_under_the_top() {
        let text = |oldest: u32| {
            format!(
                "clock x; symbol a, b; initial urgent state p; state q, r invariant x <= 2; state s;
                p -> q do push a; q -> r do push b, x := 0; r -> s do pop b, pop a in [0, {oldest}];"
            )
        };
        assert_eq!(stuck_in(&text(3)), ["r"]);
        assert_eq!(stuck_in(&text(4)), [""; 0]);
    }
}
