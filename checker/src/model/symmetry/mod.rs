//! Finds process instances that differ only in their names.
//!
//! `guess` proposes which variables and which integer value belong to each instance. Nothing rests
//! on the guess: `image` proves, for each exchange of two neighbours, that it maps the model and
//! the question onto themselves. The start need not be symmetric.

mod guess;
mod image;

use rustc_hash::{FxHashMap, FxHashSet};

use super::query::Condition;
use super::{Model, Process};
use crate::Stop;
use crate::base::classes::Classes;
use crate::base::meter::Meter;
use image::{Image, Term, Terms};

/// The proofs are given up after this much work, about a tenth of a second's.
const MOST_WORK: u64 = 40_000_000;

/// What a question can tell apart.
#[derive(Clone)]
pub(crate) enum Viewpoint {
    /// Every instance from every other.
    Instances,
    /// Declared states and rules.
    Declarations,
    /// Only the marked edges from the others.
    Edges(Vec<bool>),
    /// Only whether each of these holds.
    Conditions(Vec<Condition>),
}

impl Viewpoint {
    /// Tells nothing apart.
    pub const BLIND: Viewpoint = Viewpoint::Conditions(Vec::new());
}

pub(crate) struct Symmetry {
    pub groups: Vec<Group>,
    /// The states and the edges that exchanges can turn into each other.
    pub states: Classes,
    pub edges: Classes,
    /// Exchanges keep the start too, so a state is reachable if any of its class is.
    pub keeps_start: bool,
}

/// Members that may be put in any order.
pub(crate) struct Group {
    pub members: Vec<Member>,
    /// By integer: it may hold the name of a member.
    pub holds_name: Vec<bool>,
}

/// All members of a group have the same number of each, and those in one place correspond.
#[derive(Clone, Default)]
pub(crate) struct Member {
    pub processes: Vec<usize>,
    pub clocks: Vec<usize>,
    pub ints: Vec<usize>,
    /// The integer that stands for it.
    pub name: i32,
}

/// Where an exchange of two members takes everything.
pub(crate) struct Exchange {
    pub states: Vec<usize>,
    pub clocks: Vec<usize>,
    processes: Vec<usize>,
    ints: Vec<usize>,
    names: [i64; 2],
}

impl Symmetry {
    /// The model must have no stack. Only exchanges that the search `accepts` count.
    pub fn new(
        model: &Model,
        viewpoint: &Viewpoint,
        accepts: impl Fn(&Exchange) -> bool,
        meter: &mut Meter,
    ) -> Result<Symmetry, Stop> {
        let (states, edges) = (Classes::new(model.states.len()), Classes::new(model.edges.len()));
        let mut symmetry = Symmetry { groups: Vec::new(), states, edges, keeps_start: true };
        if matches!(viewpoint, Viewpoint::Instances) {
            return Ok(symmetry);
        }
        let (classes, end) = (guess::alike(model), meter.work() + MOST_WORK);
        let mut is_taken = vec![false; model.processes.len()];
        for leaders in &classes {
            let is_free = |class: &&Vec<usize>| class.iter().all(|&process| !is_taken[process]);
            let others = classes.iter().filter(|it| it.len() == leaders.len() && *it != leaders);
            let team: Vec<&Vec<usize>> = [leaders].into_iter().chain(others).collect();
            let team: Vec<&[usize]> = team.into_iter().filter(is_free).map(|it| &it[..]).collect();
            // An instance may come with partners, one from each other array of that size.
            let sizes = [1].into_iter().chain(Some(team.len()).filter(|&size| size > 1));
            let known = symmetry.groups.len();
            for size in sizes.filter(|_| team.first() == Some(&&leaders[..])) {
                if symmetry.groups.len() == known && meter.work() < end {
                    let guess = guess::group(model, &team[..size], meter)?;
                    symmetry.prove(model, guess, (viewpoint, &accepts), end, meter)?;
                }
            }
            let members = symmetry.groups[known..].iter().flat_map(|group| &group.members);
            members.flat_map(|it| &it.processes).for_each(|&process| is_taken[process] = true);
        }
        Ok(symmetry)
    }

    /// Adds each stretch of members in which all neighbours can be exchanged.
    fn prove(
        &mut self,
        model: &Model,
        Group { members, holds_name }: Group,
        (viewpoint, accepts): (&Viewpoint, &impl Fn(&Exchange) -> bool),
        end: u64,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut terms = Terms::new(model, meter);
        let nothing = Exchange::new(model, &Member::default(), &Member::default());
        let mut facts = FxHashSet::default();
        let mut image = Image::new(model, &nothing, &holds_name, &mut terms);
        let edges = image.facts(viewpoint, |fact| facts.insert(fact) | true);
        meter.spend(terms.take_work())?;
        let Some(edges) = edges else { return Ok(()) };
        let mut by_term: FxHashMap<Term, usize> = FxHashMap::default();
        let twins: Vec<usize> =
            (0..).zip(edges).map(|(edge, term)| *by_term.entry(term).or_insert(edge)).collect();

        let mut first = 0;
        for next in 1..=members.len() {
            if next < members.len() && meter.work() < end {
                let exchange = Exchange::new(model, &members[next - 1], &members[next]);
                let mut image = Image::new(model, &exchange, &holds_name, &mut terms);
                let edges = image.facts(viewpoint, |fact| facts.contains(&fact));
                meter.spend(terms.take_work() + model.states.len() + model.ints.len())?;
                if let Some(edges) = edges.filter(|_| accepts(&exchange)) {
                    for (edge, term) in edges.iter().enumerate() {
                        self.edges.join(edge, twins[edge]);
                        by_term.get(term).inspect(|&&other| self.edges.join(edge, other));
                    }
                    (0..).zip(&exchange.states).for_each(|(a, &b)| self.states.join(a, b));
                    self.keeps_start &= exchange.keeps_start(model, &holds_name);
                    continue;
                }
            }
            if next - first > 1 {
                let (members, holds_name) = (members[first..next].to_vec(), holds_name.clone());
                self.groups.push(Group { members, holds_name });
            }
            first = next;
        }
        Ok(())
    }
}

impl Exchange {
    fn new(model: &Model, a: &Member, b: &Member) -> Exchange {
        fn map(count: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
            let mut map: Vec<usize> = (0..count).collect();
            pairs.for_each(|(a, b)| map.swap(a, b));
            map
        }
        let pairs = |of: fn(&Member) -> &[usize]| of(a).iter().copied().zip(of(b).iter().copied());
        let states = |process: usize| model.processes[process].states.clone();
        let processes = || pairs(|it| &it.processes);
        Exchange {
            states: map(
                model.states.len(),
                processes().flat_map(|(a, b)| states(a).zip(states(b))),
            ),
            clocks: map(model.clocks.len(), pairs(|it| &it.clocks)),
            processes: map(model.processes.len(), processes()),
            ints: map(model.ints.len(), pairs(|it| &it.ints)),
            names: [a.name.into(), b.name.into()],
        }
    }

    fn name(&self, value: i64) -> i64 {
        self.names.iter().position(|&name| name == value).map_or(value, |at| self.names[1 - at])
    }

    fn keeps_start(&self, model: &Model, holds_name: &[bool]) -> bool {
        let keeps_int = |(int, &to): (usize, &usize)| {
            let value = model.ints[int].initial.into();
            i64::from(model.ints[to].initial)
                == if holds_name[int] { self.name(value) } else { value }
        };
        let keeps_process = |(process, &to): (&Process, &usize)| {
            process.initial.iter().all(|&it| model.processes[to].initial.contains(&self.states[it]))
        };
        self.ints.iter().enumerate().all(keeps_int)
            && model.processes.iter().zip(&self.processes).all(keeps_process)
    }
}
