//! Proposes symmetries. A wrong guess costs only the time to refute it.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::{Group, Member};
use crate::Stop;
use crate::base::classes::Classes;
use crate::base::meter::Meter;
use crate::model::{Action, BinaryOp, Edge, Expr, Guard, Model, Place};

/// What an edge or an invariant says about its variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Mention {
    Int(usize),
    Clock(usize),
    /// An integer is compared with this value, or set to it.
    Value(usize, i64),
}

/// For each thing, the only member that has it, if there is only one.
#[derive(Default)]
struct Owners(FxHashMap<Mention, Option<usize>>);

/// The lists of two or more processes that look alike, integers aside.
pub(super) fn alike(model: &Model) -> Vec<Vec<usize>> {
    let mut looks = vec![FxHasher::default(); model.processes.len()];
    let add = |guard: &Guard, look: &mut FxHasher| {
        for test in &guard.clocks {
            (test.relation as u8, model.bounds(&test.bound).max).hash(look);
        }
    };
    for state in &model.states {
        (1, state.urgent, state.committed).hash(&mut looks[state.process]);
        add(&state.invariant, &mut looks[state.process]);
    }
    for edge in &model.edges {
        let first = model.processes[edge.process].states.start;
        (edge.from - first, edge.to - first, edge.actions.len()).hash(&mut looks[edge.process]);
        add(&edge.guard, &mut looks[edge.process]);
    }
    let mut classes: FxHashMap<(usize, u64), Vec<usize>> = FxHashMap::default();
    for (process, look) in looks.iter().enumerate().filter(|it| !model.is_observer(it.0)) {
        let states = model.processes[process].states.len();
        classes.entry((states, look.finish())).or_default().push(process);
    }
    let mut classes: Vec<_> = classes.into_values().filter(|class| class.len() > 1).collect();
    classes.sort_unstable();
    classes
}

/// Member `i` has process `i` of each class of `team`. No variable has two owners, and no two
/// members have one name unless no integer holds any.
pub(super) fn group(model: &Model, team: &[&[usize]], meter: &mut Meter) -> Result<Group, Stop> {
    let mut members = vec![Member::default(); team[0].len()];
    let mut member_of = vec![None; model.processes.len()];
    for (member, &process) in team.iter().flat_map(|class| class.iter().enumerate()) {
        members[member].processes.push(process);
        member_of[process] = Some(member);
    }
    let leader_of = |process: usize| member_of[process].filter(|&it| team[0][it] == process);
    let kinds = kinds(model);
    let (mut users, mut writers, mut values) = <(Owners, Owners, Owners)>::default();
    let of_kind = |mention| match mention {
        Mention::Value(int, value) => Some(Mention::Value(kinds.root(int), value)),
        _ => None,
    };
    let edges: Vec<Vec<Mention>> = model.edges.iter().map(mentions).collect();
    meter.spend(64 * (edges.len() + model.states.len() + model.ints.len()))?;
    for (edge, mentions) in model.edges.iter().zip(&edges) {
        let Some(member) = member_of[edge.process] else { continue };
        users.add(member, mentions.iter().copied());
        edge.int_writes(&mut |place| writers.add(member, place.candidates().map(Mention::Int)));
        model.clock_writes(edge, &mut |it| writers.add(member, it.clocks.map(Mention::Clock)));
        if leader_of(edge.process).is_some() {
            values.add(member, mentions.iter().copied().filter_map(of_kind));
        }
    }
    for state in &model.states {
        let mut mentions = Vec::new();
        in_guard(&state.invariant, &mut mentions);
        member_of[state.process].inspect(|&member| users.add(member, mentions.into_iter()));
    }
    // A process that serves all members may have an edge, a variable or a value for each.
    for sync in &model.syncs {
        let mut leaders = sync.parts.iter().filter_map(|part| leader_of(part.process));
        let (Some(member), None) = (leaders.next(), leaders.next()) else { continue };
        for part in sync.parts.iter().filter(|part| leader_of(part.process).is_none()) {
            let mentions = part.edges.iter().flat_map(|&edge| &edges[edge]).copied();
            meter.spend(8 * mentions.clone().count())?;
            users.add(member, mentions.clone().filter(|_| member_of[part.process].is_none()));
            values.add(member, mentions.filter_map(of_kind));
        }
    }

    users.0.extend(writers.0.iter().filter(|it| it.1.is_some()));
    for (mention, member) in users.sorted() {
        match mention {
            Mention::Int(int) => members[member].ints.push(int),
            Mention::Clock(clock) => members[member].clocks.push(clock),
            Mention::Value(..) => {}
        }
        // A parameter is an integer that keeps its first value.
        if let Mention::Int(int) = mention
            && !writers.0.contains_key(&mention)
        {
            let value = Mention::Value(int, model.ints[int].initial.into());
            values.add(member, of_kind(value).into_iter());
        }
    }
    let holds_name = name(&mut members, &values, (&kinds, model.ints.len()));
    own_indexed(model, &mut members, &holds_name);
    let counts = |member: &Member| (member.ints.len(), member.clocks.len());
    let usual = counts(&members[members.len() / 2]);
    members.retain(|member| counts(member) == usual);
    Ok(Group { members, holds_name })
}

/// Names the members after the first kind of integer that has a value for each, and marks all kinds
/// that have the same.
fn name(members: &mut [Member], values: &Owners, (kinds, ints): (&Classes, usize)) -> Vec<bool> {
    let mut found: Vec<(usize, usize, i32)> = Vec::new();
    for (mention, member) in values.sorted() {
        if let Mention::Value(kind, value) = mention {
            found.extend(i32::try_from(value).map(|value| (kind, member, value)));
        }
    }
    found.sort_unstable();
    let (mut names, mut named) = (None, FxHashSet::default());
    for kind in found.chunk_by(|a, b| a.0 == b.0) {
        let these: Vec<i32> = kind.iter().map(|it| it.2).collect();
        if kind.iter().map(|it| it.1).eq(0..members.len())
            && *names.get_or_insert(these.clone()) == these
        {
            named.insert(kind[0].0);
        }
    }
    members.iter_mut().zip(names.into_iter().flatten()).for_each(|(it, name)| it.name = name);
    (0..ints).map(|int| named.contains(&kinds.root(int))).collect()
}

/// Hands out the elements of the arrays that a name indexes, unless some have an owner.
fn own_indexed(model: &Model, members: &mut [Member], holds_name: &[bool]) {
    let mut owned: FxHashSet<usize> = members.iter().flat_map(|it| &it.ints).copied().collect();
    let mut visit = |place: &Place| {
        let Place::Element(array, index) = place else { return };
        if array.len() == members.len()
            && root_of(index).is_some_and(|int| holds_name[int])
            && array.clone().all(|int| !owned.contains(&int))
        {
            owned.extend(array.clone());
            members.iter_mut().zip(array.clone()).for_each(|(member, int)| member.ints.push(int));
        }
    };
    for edge in &model.edges {
        edge.int_reads(&mut visit);
        edge.int_writes(&mut visit);
    }
}

/// Integers that are copied to each other, compared or in one array hold the same kind of value.
fn kinds(model: &Model) -> Classes {
    let (mut kinds, mut arrays) = (Classes::new(model.ints.len()), FxHashSet::default());
    let mut join_array = |kinds: &mut Classes, place: &Place| {
        if place.candidates().len() > 1 && arrays.insert(place.candidates()) {
            place.candidates().for_each(|int| kinds.join(place.candidates().start, int));
        }
    };
    for edge in &model.edges {
        edge.int_reads(&mut |place| join_array(&mut kinds, place));
        edge.int_writes(&mut |place| join_array(&mut kinds, place));
        for_each_pair(edge, &mut |int, other| {
            root_of(other).inspect(|&other| kinds.join(int, other));
        });
    }
    kinds
}

/// The integer that an expression reads, perhaps checked or with a constant added.
fn root_of(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Int(place) => Some(place.candidates().start),
        Expr::Checked(operand, _) => root_of(operand),
        Expr::Binary(BinaryOp::Add | BinaryOp::Subtract, operand, constant) => {
            root_of(operand).filter(|_| matches!(**constant, Expr::Const(_)))
        }
        _ => None,
    }
}

/// Visits each integer with what it is set to, or is tested to be equal to.
fn for_each_pair(edge: &Edge, visit: &mut dyn FnMut(usize, &Expr)) {
    let mut exprs: Vec<&Expr> = edge.guard.ints.iter().collect();
    Action::walk(&edge.actions, &mut |action, _| {
        if let Action::Assign(place, value) = action {
            visit(place.candidates().start, value);
        }
        exprs.extend(action.operands().1);
    });
    for expr in exprs {
        expr.walk(&mut |part| {
            if let Expr::Binary(BinaryOp::Equal | BinaryOp::NotEqual, left, right) = part {
                root_of(left).inspect(|&int| visit(int, right));
                root_of(right).inspect(|&int| visit(int, left));
            }
        });
    }
}

fn mentions(edge: &Edge) -> Vec<Mention> {
    let mut all = Vec::new();
    in_guard(&edge.guard, &mut all);
    edge.int_reads(&mut |place| all.extend(place.candidates().map(Mention::Int)));
    Action::walk(&edge.actions, &mut |action, _| match action {
        Action::Assign(place, _) => all.extend(place.candidates().map(Mention::Int)),
        Action::Reset(place, _) | Action::ResetWithin(place, _) => {
            all.extend(place.candidates().map(Mention::Clock))
        }
        _ => {}
    });
    for_each_pair(edge, &mut |int, other| {
        if let Expr::Const(value) = *other {
            all.push(Mention::Value(int, value));
        }
    });
    all.sort_unstable();
    all.dedup();
    all
}

fn in_guard(guard: &Guard, all: &mut Vec<Mention>) {
    guard.int_reads(&mut |place| all.extend(place.candidates().map(Mention::Int)));
    all.extend(guard.clocks.iter().flat_map(|test| test.clock.candidates()).map(Mention::Clock));
}

impl Owners {
    fn add(&mut self, member: usize, mentions: impl Iterator<Item = Mention>) {
        for mention in mentions {
            self.0.entry(mention).or_insert(Some(member)).take_if(|owner| *owner != member);
        }
    }

    fn sorted(&self) -> Vec<(Mention, usize)> {
        let mut owned: Vec<_> = self.0.iter().filter_map(|(&it, &by)| Some((it, by?))).collect();
        owned.sort_unstable();
        owned
    }
}
