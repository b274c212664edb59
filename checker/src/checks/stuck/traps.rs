//! Searches for zeno traps.
//!
//! Unless there is a calm way out, the escapes are computed, for ever larger windows on the stack.

use super::{Searched, Stall, Trap, calm};
use crate::base::components;
use crate::base::groups::Groups;
use crate::base::meter::Meter;
use crate::runs::Shown;
use crate::search::coverage::Coverage;
use crate::search::zone::{
    self, Escapes, Goal, Goals, Method, Question, Reached, Shape, Sight, Survey,
};
use crate::{Model, Replay, Report, Stop};

/// The largest window on the stack that is tried.
const MOST_SYMBOLS: usize = 32;

/// The goals: a trap that is not yet reported, and values whose escape depends on a deeper stack.
const TRAP: usize = 0;
const DOUBT: usize = 1;

/// Adds the traps to `into` as they are proved. `report` has the loops, among `searched` edges.
pub(super) fn find(
    model: &Model,
    (report, searched): (&Report, &[bool]),
    into: &mut Searched<Trap>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    // A complete search has shown that the edges that it was left with have no zeno run.
    let known: Vec<bool> = searched.iter().map(|&it| it && report.complete).collect();
    into.complete = !known.contains(&false) || calm::has_way_out(model, known, meter)?;
    let relevant = vec![true; model.states.len()];
    let mut sight = Sight::default();
    sight.watch_pops(model, &relevant);
    sight.probe_ways(model, &relevant);
    while !into.complete && sight.symbols <= MOST_SYMBOLS {
        sight.depth = if sight.symbols == 0 { 0 } else { sight.symbols as u32 + 1 };
        let searched = with_window(model, &sight, &mut into.found, meter);
        into.found.sort_by(|a, b| a.rules.cmp(&b.rules));
        into.complete = searched?;
        sight.symbols = if sight.symbols == 0 { usize::MAX } else { 2 * sight.symbols };
    }
    Ok(())
}

/// Returns whether `found` then has all traps.
fn with_window(
    model: &Model,
    sight: &Sight,
    found: &mut Vec<Trap>,
    meter: &mut Meter,
) -> Result<bool, Stop> {
    let mut escapes = Escapes::new(model, sight, meter)?;
    let (mut trapped, mut doubtful) = (Vec::new(), Vec::new());
    for at in 0..escapes.len() {
        trapped.push(escapes.trapped(at, meter)?);
        doubtful.push(escapes.doubtful(at, meter)?);
    }
    let moves = Moves::new(escapes.len(), escapes.moves_among(&trapped, meter)?);
    let mut shapes = [trapped, doubtful];
    // A cycle of locations may have rules that take time, and so cannot fire for ever.
    let mut may_recur = vec![false; model.rules.len()];
    let kept = zone::may_loop(model, &vec![true; model.edges.len()], meter)?;
    model.edges.iter().zip(kept).for_each(|(edge, is_kept)| may_recur[edge.rule] |= is_kept);
    loop {
        for at in moves.leading_to(found) {
            shapes.iter_mut().for_each(|shapes| shapes[at] = Shape::NOTHING);
        }
        let is_wanted = |shapes: &Vec<Shape>| shapes.iter().any(|shape| *shape != Shape::NOTHING);
        let goals = shapes.iter().map(|it| if is_wanted(it) { Goal::Open } else { Goal::Never });
        let mut traps = Traps {
            escapes: &escapes,
            shapes: &shapes,
            goals: Goals::new(goals.collect()),
            met: None,
        };
        let survey = Survey::with(sight.clone(), &Method::ALL);
        zone::ask(model, survey, &mut traps, &mut Coverage::new(model), meter)?;
        let Some((at, shown)) = traps.met else {
            return Ok([TRAP, DOUBT].iter().all(|&goal| traps.goals.get(goal) == Goal::Never));
        };
        let mut trap = Trap { rules: moves.recurring_from(at), stall: None };
        trap.rules.retain(|&rule| may_recur[rule]);
        if let Shown::Run(run, wait) = shown {
            let replay = Replay::after(model, &run, &wait)?;
            trap.stall =
                Some(Stall { limit: replay.time() + &escapes.time_left(at, &replay), run, wait });
        }
        shapes[TRAP][at] = Shape::NOTHING;
        found.push(trap);
    }
}

/// Looks for one trap.
struct Traps<'a> {
    escapes: &'a Escapes<'a>,
    /// By goal and location.
    shapes: &'a [Vec<Shape>; 2],
    goals: Goals,
    met: Option<(usize, Shown)>,
}

impl Question for Traps<'_> {
    fn goals(&mut self) -> &mut Goals {
        &mut self.goals
    }

    fn look(&mut self, node: &mut dyn Reached, meter: &mut Meter) -> Result<(), Stop> {
        meter.spend(64)?;
        let Some(at) = self.escapes.locate(node.config()) else { return Ok(()) };
        if let Some((shown, _)) = self.goals.attempt(TRAP, &self.shapes[TRAP][at], node, meter)? {
            self.met = Some((at, shown));
            self.goals.give_up();
        }
        self.goals.attempt(DOUBT, &self.shapes[DOUBT][at], node, meter).map(drop)
    }
}

/// The moves between trapped values, by location: from, to and their rules.
struct Moves {
    locations: usize,
    arcs: Vec<(usize, usize, Vec<usize>)>,
    leaving: Groups<usize>,
    entering: Groups<usize>,
}

impl Moves {
    fn new(locations: usize, arcs: Vec<(usize, usize, Vec<usize>)>) -> Moves {
        let leaving = Groups::new(locations, arcs.iter().map(|arc| arc.0).zip(0..));
        let entering = Groups::new(locations, arcs.iter().map(|arc| arc.1).zip(0..));
        Moves { locations, arcs, leaving, entering }
    }

    /// The locations from which a rule of one of these traps can fire.
    fn leading_to(&self, traps: &[Trap]) -> Vec<usize> {
        let is_known = |rule: &usize| traps.iter().any(|trap| trap.rules.contains(rule));
        let sources = self.arcs.iter().filter(|arc| arc.2.iter().any(is_known)).map(|arc| arc.0);
        self.closure(sources.collect(), |at| {
            self.entering.of(at).iter().map(|&arc| self.arcs[arc].0)
        })
    }

    /// The rules on the cycles that a location leads to, ascending.
    fn recurring_from(&self, start: usize) -> Vec<usize> {
        let leaving = |at: usize| self.leaving.of(at).iter().map(|&arc| &self.arcs[arc]);
        let reached = self.closure(vec![start], |at| leaving(at).map(|arc| arc.1));
        let roots = components::roots(self.locations, self.arcs.iter().map(|arc| (arc.0, arc.1)));
        let arcs = reached.iter().flat_map(|&at| leaving(at));
        let arcs = arcs.filter(|arc| roots[arc.0] == roots[arc.1]);
        let mut rules: Vec<usize> = arcs.flat_map(|arc| &arc.2).copied().collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    fn closure<I: Iterator<Item = usize>>(
        &self,
        mut todo: Vec<usize>,
        next: impl Fn(usize) -> I,
    ) -> Vec<usize> {
        let (mut seen, mut all) = (vec![false; self.locations], Vec::new());
        while let Some(at) = todo.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                all.push(at);
                todo.extend(next(at));
            }
        }
        all
    }
}
