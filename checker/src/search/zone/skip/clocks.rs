//! What many rounds of a cycle do to a zone. One round is a relation between the clocks before and
//! after it, and squaring that gives the exact relation of twice as many rounds.

use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::search::zone::bound::Bound;
use crate::search::zone::extras::Role;
use crate::search::zone::graph::Graph;
use crate::search::zone::relation::{Relation, Var};
use crate::search::zone::rewind::{Leg, rewind};

/// More rounds than this are never skipped at once.
const MOST_ROUNDS: u64 = 1 << 42;
/// A relation with a larger bound is not squared, so that no sum overflows.
const LARGEST_BOUND: i64 = 1 << 56;

/// The least or the greatest of some values.
type End = fn(Interval) -> i64;

/// How many rounds of `legs` to skip from the loaded node, at most `most`, and the zone after them.
pub(super) fn skip<T: Bound>(
    graph: &Graph<T>,
    legs: &[Leg],
    most: Option<u64>,
    meter: &mut Meter,
) -> Result<Option<(u64, Vec<T>)>, Stop> {
    let (extras, (clocks, _)) = (&graph.timing.extras, graph.timing.source());
    let start = graph.zone();
    let own = clocks.iter().filter(|clock| matches!(extras.role(clock.0), Role::Model(_)));
    let identity = Relation::identity(own.map(|clock| Var::of(extras, clock.0)));
    let Some(once) = rewind(&graph.stepper, legs, identity, meter)? else { return Ok(None) };
    let after = |zone: &Relation, rounds: &Relation, limits: &[Limit]| {
        let mut zone = zone.after_moves(rounds)?;
        for extra in extras.of(graph.running()) {
            zone = zone.require(Var::of(extras, extra.clock), extra.invariant)?;
        }
        limits.iter().all(|limit| limit.is_ahead_of(&zone)).then_some(zone)
    };

    let (mut powers, mut next, mut limits) = (Vec::new(), Some(once), Vec::new());
    let (mut zone, mut rounds) = (start.clone(), 0u64);
    let fits = |rounds: u64| rounds <= most.unwrap_or(MOST_ROUNDS);
    while let Some(power) = next.filter(|_| fits(rounds + (1 << powers.len()))) {
        // The search gets to the nearest constants soon enough by itself.
        if rounds + 1 == super::FEWEST_ROUNDS {
            limits = limits_of(graph, &zone, legs, meter)?;
            if limits.is_empty() && most.is_none() {
                return Ok(None);
            }
        }
        meter.spend(8 * power.work())?;
        let Some(later) = after(&zone, &power, &limits) else { break };
        (zone, rounds) = (later, rounds + (1 << powers.len()));
        let is_small = power.bounds().all(|(.., bound)| bound.abs() < LARGEST_BOUND);
        next = is_small.then(|| power.clone().before_moves(&power)).flatten();
        powers.push(power);
    }
    for (exponent, power) in powers.iter().enumerate().rev() {
        meter.spend(4 * power.work())?;
        if fits(rounds + (1 << exponent))
            && let Some(later) = after(&zone, power, &limits)
        {
            (zone, rounds) = (later, rounds + (1 << exponent));
        }
    }
    if rounds == MOST_ROUNDS {
        // Nothing comes any nearer to its limit.
        return Ok(None);
    }
    let mut matrix = zone.matrix(start.vars());
    matrix.widen(clocks, meter)?;
    Ok(Some((rounds, matrix.entries().iter().map(|&bound| T::narrow(bound)).collect())))
}

/// The next constant that one end of a clock's values will meet, in half-units.
struct Limit {
    var: Var,
    end: End,
    at: i64,
}

impl Limit {
    fn is_ahead_of(&self, zone: &Relation) -> bool {
        (self.end)(zone.values(self.var)) < self.at
    }
}

/// The limits of the clocks that `legs` never reset.
fn limits_of<T: Bound>(
    graph: &Graph<T>,
    zone: &Relation,
    legs: &[Leg],
    meter: &mut Meter,
) -> Result<Vec<Limit>, Stop> {
    let (model, ints) = (graph.stepper.tables.model, &graph.config.ints);
    let mut limits = Vec::new();
    for &(clock, horizon) in graph.timing.source().0 {
        if legs.iter().flat_map(|leg| &leg.effect.resets).any(|r| r.clock == clock as usize) {
            continue;
        }
        meter.spend(2 * (model.edges.len() + model.states.len()))?;
        let invariants = model.states.iter().map(|state| &state.invariant);
        let guards = model.edges.iter().map(|edge| &edge.guard).chain(invariants);
        let tests = guards.flat_map(|guard| &guard.clocks);
        let constants = tests
            .filter(|test| test.clock.candidates().contains(&(clock as usize)))
            .filter_map(|test| test.bound.eval(ints).ok())
            .map(|constant| 2 * constant.max(0));
        let var = Var::of(&graph.timing.extras, clock);
        // Widening forgets the least value beyond the upper bounds, and the greatest beyond the lower.
        let ends: [(End, i64); 2] =
            [(|values| values.first, horizon.upper), (|values| values.last, horizon.lower)];
        for (end, last) in ends {
            let ahead = end(zone.values(var)).saturating_add(1)..=last;
            let next = constants.clone().chain([last]).filter(|at| ahead.contains(at)).min();
            limits.extend(next.map(|at| Limit { var, end, at }));
        }
    }
    Ok(limits)
}
