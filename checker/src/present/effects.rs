//! What one step did, in a few words for each of its edges.

use super::words::number;
use crate::model::{Action, Edge};
use crate::{Model, Replay, Step};

/// For each edge of `step`, such as `x=0` and `n=2`: the clocks that it tested or reset and the
/// integers that it changed, with their values `after` it. `before` has the integers.
pub(super) fn effects(
    model: &Model,
    step: &Step,
    before: &[i32],
    after: &Replay,
) -> Vec<Vec<String>> {
    let edges: Vec<&Edge> = step.edges.iter().map(|&edge| &model.edges[edge]).collect();
    let mut effects = vec![Vec::new(); edges.len()];
    let mut add = |part: Option<usize>, name: &str, value: String| {
        let Some(part) = part.or(edges.len().checked_sub(1)) else { return };
        effects[part].push(format!("{}={value}", local(model, edges[part].process, name)));
    };

    let resetter = |clock| edges.iter().rposition(|edge| may_write(edge, Written::Clock, clock));
    let resets = step.resets.iter().map(|&(clock, _)| (clock, resetter(clock)));
    let tests = edges.iter().enumerate().flat_map(|(part, edge)| {
        let tests = edge.guard.clocks.iter();
        tests.filter_map(move |test| Some((test.clock.resolve(before).ok()?, Some(part))))
    });
    let mut clocks: Vec<_> = resets.chain(tests).collect();
    clocks.sort_by_key(|(clock, _)| *clock);
    clocks.dedup_by_key(|(clock, _)| *clock);
    for (clock, part) in clocks {
        add(part, &model.clocks[clock], number(&after.clock(clock)));
    }
    for int in (0..model.ints().len()).filter(|&int| before[int] != after.ints()[int]) {
        let writer = edges.iter().rposition(|edge| may_write(edge, Written::Int, int));
        add(writer, &model.ints[int].name, model.int_text(int, after.ints()[int].into()));
    }
    effects
}

/// Beside its own process, the name of a variable needs no prefix.
pub(super) fn local<'a>(model: &Model, process: usize, name: &'a str) -> &'a str {
    let process = model.processes[process].name.as_deref();
    process.and_then(|process| name.strip_prefix(process)?.strip_prefix('.')).unwrap_or(name)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Written {
    Clock,
    Int,
}

fn may_write(edge: &Edge, kind: Written, index: usize) -> bool {
    let mut writes = false;
    Action::walk(&edge.actions, &mut |action, _| {
        let is_clock = matches!(action, Action::Reset(..) | Action::ResetWithin(..));
        let is_there = action.operands().0.is_some_and(|it| it.candidates().contains(&index));
        writes |= is_there && is_clock == (kind == Written::Clock);
    });
    writes
}

/// Whether `edge` pushes or pops.
pub(super) fn uses_stack(model: &Model, edge: usize) -> bool {
    model.edges[edge].actions.iter().any(|it| matches!(it, Action::Push(..) | Action::Pop(..)))
}

/// The first `most` of `items`, and how many more there are.
pub(super) fn at_most(mut items: Vec<String>, most: usize) -> Vec<String> {
    if items.len() > most.saturating_add(1) {
        let more = items.split_off(most).len();
        items.push(format!("{more} more"));
    }
    items
}
