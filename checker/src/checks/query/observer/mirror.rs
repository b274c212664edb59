//! Copies states and the depth of the stack into integers, which an observer's invariants can read.

use crate::model::query::Condition;
use crate::model::step::Config;
use crate::model::{Action, BinaryOp, Expr, Place};
use crate::{Int, Model};

/// An edge gets a variant for each way that its pushes and pops can count.
const MOST_STACK_OPS: usize = 8;

/// Rids `conditions` of states. The processes that they name then start as in `start`.
pub(super) fn states(model: &mut Model, conditions: &mut [Condition], start: &Config) {
    let mut mirrors = vec![None; model.processes.len()];
    let mut mirror = |atom: &Condition| {
        let &Condition::State(state) = atom else { return atom.clone() };
        let process = model.states[state].process;
        let int = *mirrors[process].get_or_insert_with(|| {
            let (states, initial) =
                (model.processes[process].states.clone(), start.states[process]);
            model.processes[process].initial = vec![initial as usize];
            add_int(&mut model.ints, states.start as i32..states.end as i32, initial as i32)
        });
        Condition::Int(apply(BinaryOp::Equal, int, state as i64))
    };
    conditions.iter_mut().for_each(|condition| *condition = condition.map(&mut mirror));
    for edge in &mut model.edges {
        let note = |int| Action::Assign(Place::Fixed(int), Expr::Const(edge.to as i64));
        edge.actions.extend(mirrors[edge.process].map(note));
    }
}

/// Rids `conditions` of the depth. Returns, for each edge, the one that it was made from.
///
/// A counter stops at the last depth that matters. Each symbol gets a twin that is pushed beyond
/// that, so that a pop knows whether to count down. A variant that guesses wrongly is disabled by
/// leaving the counter's range.
pub(super) fn depth(model: &mut Model, conditions: &mut [Condition]) -> Result<Vec<usize>, String> {
    let mut origins: Vec<usize> = (0..model.edges.len()).collect();
    let last =
        conditions.iter().map(Condition::last_depth).max().unwrap_or(0).min(i32::MAX as u32 - 1);
    if last == 0 {
        return Ok(origins);
    }
    let (int, twins) = (add_int(&mut model.ints, 0..last as i32 + 1, 0), model.symbols.len());
    model.symbols.extend_from_within(..);
    let mut mirror = |atom: &Condition| match *atom {
        Condition::Depth(relation, bound) => Condition::Int(apply(relation.into(), int, bound)),
        _ => atom.clone(),
    };
    conditions.iter_mut().for_each(|condition| *condition = condition.map(&mut mirror));

    let set = |value| Action::Assign(Place::Fixed(int), value);
    let if_full = Expr::If(
        apply(BinaryOp::Equal, int, last.into()).into(),
        Expr::Const(last.into()).into(),
        Expr::Const(-1).into(),
    );
    let choices = |action: &Action| match *action {
        Action::Push(symbol, age) => vec![
            vec![action.clone(), set(apply(BinaryOp::Add, int, 1))],
            vec![Action::Push(symbol + twins, age), set(if_full.clone())],
        ],
        Action::Pop(symbol, age) => vec![
            vec![action.clone(), set(apply(BinaryOp::Subtract, int, 1))],
            vec![Action::Pop(symbol + twins, age)],
        ],
        _ => vec![vec![action.clone()]],
    };
    let mut added = vec![0..0; origins.len()];
    for (edge, added) in added.iter_mut().enumerate() {
        let mut variants = vec![Vec::new()];
        for choices in model.edges[edge].actions.iter().map(choices) {
            let extended = |before: &Vec<Action>| {
                choices.iter().map(|it| [&before[..], it].concat()).collect::<Vec<_>>()
            };
            variants = variants.iter().flat_map(extended).collect();
            if variants.len() > 1 << MOST_STACK_OPS {
                return Err(format!(
                    "`depth` can be waited for only if no rule has more than {MOST_STACK_OPS} pushes and pops"
                ));
            }
        }
        model.edges[edge].actions = variants.remove(0);
        *added = origins.len()..origins.len() + variants.len();
        for actions in variants {
            model.edges.push(crate::Edge { actions, ..model.edges[edge].clone() });
            origins.push(edge);
        }
    }
    for part in model.syncs.iter_mut().flat_map(|sync| &mut sync.parts) {
        let variants: Vec<usize> =
            part.edges.iter().flat_map(|&edge| added[edge].clone()).collect();
        part.edges.extend(variants);
    }
    Ok(origins)
}

fn add_int(ints: &mut Vec<Int>, values: std::ops::Range<i32>, initial: i32) -> usize {
    ints.push(Int { name: String::new(), min: values.start, max: values.end - 1, initial });
    ints.len() - 1
}

fn apply(op: BinaryOp, int: usize, constant: i64) -> Expr {
    Expr::Binary(op, Expr::Int(Place::Fixed(int)).into(), Expr::Const(constant).into())
}
