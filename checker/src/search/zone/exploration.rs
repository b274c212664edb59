//! Four searches of the runs from the start, which take turns. Each is quick where another is
//! hopeless, and whichever can answer a question first does.

use super::Survey;
use super::bound::Bound;
use super::covering::NodeId;
use super::exact::Exact;
use super::graph::{Graph, Level};
use super::related::{Merging, Related};
use super::relation::Relation;
use super::scope::Scope;
use super::summaries::Shared;
use super::sweep::Sweep;
use crate::base::id::Id;
use crate::base::meter::Meter;
use crate::model::step::{Config, ControlId};
use crate::model::symmetry::Viewpoint;
use crate::runs::{Trail, Trails, run_along};
use crate::search::coverage::{Awaited, Coverage};
use crate::{Model, Stop};

/// The work that the exact search does alone: enough for a small model, with the shortest runs.
const HEAD_START: u64 = 200_000;
/// After that it gets this many times the work of the other two together, and they get that many
/// times its work while it explores the same calls over and over.
const LEAD: u64 = 3;
/// The sweep gets as much work as all the others until it has had this, and `SWEEP_LEAD` times as
/// much from then on: what they find sooner, they mostly find early.
const EVEN_SHARE: u64 = 2_000_000;
const SWEEP_LEAD: u64 = 8;
/// The work of one turn.
const TURN: u64 = 20_000;

/// A way to search all runs. Whatever one of them has not met by its end is unreachable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Summaries with promises. All that it meets is reachable.
    Exact,
    /// Relational summaries and merging. What it meets needs a run.
    Merged,
    /// Relational summaries with one hull for each control state. What it meets proves nothing.
    Hull,
    /// Local time and symmetry, for a model without a stack. All that it meets is reachable.
    Sweep,
}

impl Method {
    /// All of them.
    pub const ALL: [Method; 4] = [Method::Exact, Method::Merged, Method::Hull, Method::Sweep];

    /// Whether all that it meets is reachable.
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Method::Exact | Method::Sweep)
    }
}

/// Indexed by a [`Method`].
pub(crate) type ByMethod<T> = [T; Method::ALL.len()];

/// A node of one of the searches.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub method: Method,
    /// Under no call. Only the exact search offers others.
    pub is_top: bool,
    /// A move has stack operations left.
    pub is_pending: bool,
    pub control: ControlId,
    node: NodeId,
}

pub(super) enum Turn {
    /// The graph's configuration is now that of this node.
    Node(Spot),
    /// This search has offered every node that it will.
    Exhausted(Method),
    /// There is nothing to look at, but the coverage may have grown.
    Nothing,
}

pub(super) struct Exploration<'m, T> {
    pub shared: Shared<'m, T>,
    pub scope: Scope,
    /// What the leads of the merging search are followed up for.
    pub awaited: Awaited,
    /// Offer the exact search's nodes as they are stored, a whole layer before they are explored.
    pub eager: bool,
    top: Level,
    exact: Option<Exact<T>>,
    /// The merging search and the hull pass, once they have begun.
    related: [Option<Related<T>>; 2],
    /// Once it has begun.
    sweep: Option<Sweep<T>>,
    viewpoint: Viewpoint,
    shares: ByMethod<Share>,
    current: Method,
    /// The meter's reading when the current turn began.
    since: u64,
    /// The reading at which the coverage next picks what steers the exact search.
    steer_at: u64,
    /// What following leads has cost. While the merging search goes on, they get half of its work.
    lead_work: u64,
}

#[derive(Clone, Copy)]
struct Share {
    is_over: bool,
    spent: u64,
    /// A node that has been offered and is still to be explored.
    offered: Option<NodeId>,
    /// The next node to offer, where they are offered in the order that they were stored.
    next: NodeId,
}

impl<'m, T: Bound> Exploration<'m, T> {
    pub fn new(
        model: &'m Model,
        Survey { top, sight, methods, viewpoint }: Survey,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Exploration<'m, T>, Stop> {
        let is_free = |method: &Method| methods.len() == 1 || !meter.is_barred(*method as usize);
        let methods: Vec<Method> = methods.iter().copied().filter(is_free).collect();
        let may_sweep = model.symbols.is_empty() && sight.notes() == 0;
        let graph = Graph::new(model, &sight, meter);
        let scope = Scope::new(model, vec![true; model.edges.len()], sight, meter)?;
        let mut shared = Shared { graph, trails: Trails::new(meter) };
        let exact = methods.contains(&Method::Exact);
        let exact =
            exact.then(|| Exact::new(top, &mut shared, &scope, coverage, meter)).transpose()?;
        let share = |method| Share {
            is_over: !methods.contains(&method) || (method == Method::Sweep && !may_sweep),
            spent: 0,
            offered: None,
            next: NodeId::FIRST,
        };
        Ok(Exploration {
            shared,
            scope,
            awaited: Awaited::Nothing,
            eager: false,
            top,
            exact,
            related: [None, None],
            sweep: None,
            viewpoint,
            shares: Method::ALL.map(share),
            current: Method::Exact,
            since: meter.work(),
            steer_at: meter.work() + HEAD_START,
            lead_work: 0,
        })
    }

    /// Gives up short runs for meeting all that is `awaited` sooner.
    pub fn dive(&mut self, awaited: Awaited) {
        self.awaited = awaited;
        self.exact.iter_mut().for_each(Exact::dive);
    }

    /// Does a little more. `None` once the exact search is exhausted, and an error if no search is
    /// left before that. The work between two calls counts as that of the search last heard from.
    #[inline]
    pub fn turn(
        &mut self,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Option<Turn>, Stop> {
        if self.is_exhausted() {
            return Ok(None);
        } else if self.shares[self.current as usize].is_over || meter.work() - self.since > TURN {
            self.change_turns(meter)?;
            if self.awaited != Awaited::Nothing && meter.work() > self.steer_at {
                coverage.pick_aims();
                self.steer_at = meter.work().max(HEAD_START) / 2 * 3;
            }
        }
        let turn = match self.current {
            Method::Exact => self.exact_turn(coverage, meter),
            Method::Sweep => self.sweep_turn(coverage, meter),
            method => self.related_turn(method, coverage, meter),
        };
        match turn {
            // The others may need little of the memory that this one gives back.
            Err(Stop::Memory) => {
                self.shares[self.current as usize].is_over = true;
                match self.current {
                    Method::Exact => self.exact = None,
                    Method::Sweep => self.sweep = None,
                    method => self.related[method as usize - 1] = None,
                }
                Ok(Some(Turn::Nothing))
            }
            turn => turn.map(Some),
        }
    }

    /// Loads a node into the graph, unless a later one covers it. An error if its search is gone.
    pub fn load(&mut self, spot: Spot, meter: &mut Meter) -> Result<bool, Stop> {
        let (shared, scope) = (&mut self.shared, &self.scope);
        Ok(match spot.method {
            Method::Exact => {
                let exact = self.exact.as_ref().ok_or(Stop::Memory)?;
                exact.place(spot.node).map(|_| exact.load(spot.node, shared, scope)).is_some()
            }
            Method::Sweep => {
                let sweep = self.sweep.as_mut().ok_or(Stop::Memory)?;
                sweep.load((spot.node, spot.control), shared, scope, meter)?
            }
            method => {
                let search = self.related[method as usize - 1].as_ref().ok_or(Stop::Memory)?;
                let current = search.top_level(spot.node);
                current.map(|_| search.load(spot.node, &mut shared.graph, scope)).is_some()
            }
        })
    }

    /// Moves from the start to a node. They lead to a value of `need`, or to values that can do
    /// whatever the node's can.
    pub fn trail(
        &mut self,
        spot: Spot,
        need: impl FnOnce(&mut Shared<T>, &mut Meter) -> Result<Option<Relation>, Stop>,
        meter: &mut Meter,
    ) -> Result<Option<Trail>, Stop> {
        if let (Method::Sweep, Some(sweep)) = (spot.method, &self.sweep) {
            return sweep.trail(spot.node, need, &mut self.shared, meter);
        }
        match (spot.method, &self.exact, &self.related[0]) {
            (Method::Exact, Some(exact), _) => {
                Ok(Some(exact.trail(spot.node, &mut self.shared.trails)))
            }
            (Method::Merged, _, Some(merged)) => match need(&mut self.shared, meter)? {
                Some(need) => merged.unfold(spot.node, need, &mut self.shared, &self.scope, meter),
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }

    fn is_exhausted(&self) -> bool {
        self.shares[Method::Exact as usize].is_over && self.exact.is_some()
    }

    #[cold]
    fn change_turns(&mut self, meter: &Meter) -> Result<(), Stop> {
        self.shares[self.current as usize].spent += meter.work() - self.since;
        self.since = meter.work();
        let [exact, merged, hull, sweep] = self.shares;
        let related = [(Method::Hull, hull), (Method::Merged, merged)].into_iter();
        let related = related.filter(|(_, share)| !share.is_over).min_by_key(|(_, s)| s.spent);
        let others = merged.spent + hull.spent;
        let is_struggling = self.exact.as_ref().is_some_and(Exact::is_repeating_calls);
        let is_behind =
            exact.spent < HEAD_START + if is_struggling { others / LEAD } else { others * LEAD };
        let rest = (exact.spent + others).saturating_sub(HEAD_START);
        let is_due = match self.exact.as_ref().is_some_and(Exact::has_skipped) {
            // The sweep must take every round of a long cycle.
            true => sweep.spent < rest / 2,
            false => sweep.spent < rest + (SWEEP_LEAD - 1) * rest.saturating_sub(EVEN_SHARE),
        };
        self.current = match related {
            _ if !sweep.is_over && (is_due || (exact.is_over && related.is_none())) => {
                Method::Sweep
            }
            Some((method, _)) if exact.is_over || !is_behind => method,
            _ if exact.is_over => return Err(Stop::Memory),
            _ => Method::Exact,
        };
        Ok(())
    }

    #[inline]
    fn exact_turn(&mut self, coverage: &mut Coverage, meter: &mut Meter) -> Result<Turn, Stop> {
        let (exact, share) = (self.exact.as_mut().ok_or(Stop::Memory)?, &mut self.shares[0]);
        if let Some(node) = share.offered.take() {
            exact.explore(node, &mut self.shared, &self.scope, coverage, meter)?;
            return Ok(Turn::Nothing);
        }
        let node = if self.eager && share.next < exact.next_id() {
            share.advance()
        } else {
            share.offered = exact.take();
            match share.offered {
                Some(_) if self.eager => return Ok(Turn::Nothing),
                Some(node) => node,
                None => {
                    share.is_over = true;
                    return Ok(Turn::Exhausted(Method::Exact));
                }
            }
        };
        let Some((control, is_top)) = exact.place(node) else { return Ok(Turn::Nothing) };
        Ok(self.offer(Method::Exact, node, control, is_top))
    }

    #[inline]
    fn sweep_turn(&mut self, coverage: &mut Coverage, meter: &mut Meter) -> Result<Turn, Stop> {
        let (shared, scope) = (&mut self.shared, &self.scope);
        let sweep = match &mut self.sweep {
            Some(sweep) => sweep,
            empty => empty.insert(Sweep::new(&self.viewpoint, shared, scope, coverage, meter)?),
        };
        if let Some((node, control)) = sweep.offer() {
            return Ok(self.offer(Method::Sweep, node, control, true));
        } else if sweep.advance(shared, scope, coverage, meter)? {
            return Ok(Turn::Nothing);
        }
        self.shares[Method::Sweep as usize].is_over = true;
        Ok(Turn::Exhausted(Method::Sweep))
    }

    fn related_turn(
        &mut self,
        method: Method,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<Turn, Stop> {
        let (shared, scope) = (&mut self.shared, &self.scope);
        let merging = if method == Method::Hull { Merging::All } else { Merging::Convex };
        let search = match &mut self.related[method as usize - 1] {
            Some(search) => search,
            empty => {
                empty.insert(Related::new((self.top, merging), &mut shared.graph, scope, meter)?)
            }
        };
        let share = &mut self.shares[method as usize];
        if let Some(node) = share.offered.take() {
            search.explore(node, &mut shared.graph, scope, meter)?;
            return Ok(Turn::Nothing);
        } else if method == Method::Merged
            && 2 * self.lead_work <= share.spent
            && self.follow_lead(coverage, meter)?
        {
            return Ok(Turn::Nothing);
        }
        let search = self.related[method as usize - 1].as_mut().ok_or(Stop::Memory)?;
        let share = &mut self.shares[method as usize];
        share.offered = search.take();
        // A hull is looked at only when it has stopped growing.
        let node = match (method, share.offered) {
            (Method::Merged, Some(node)) => node,
            (_, Some(_)) => return Ok(Turn::Nothing),
            (Method::Hull, None) if share.next < search.next_id() => share.advance(),
            (_, None) => {
                share.is_over = true;
                coverage.rule_out(&search.possible);
                return Ok(Turn::Exhausted(method));
            }
        };
        let Some(control) = search.top_level(node) else { return Ok(Turn::Nothing) };
        Ok(self.offer(method, node, control, true))
    }

    #[inline]
    fn offer(&mut self, method: Method, node: NodeId, control: ControlId, is_top: bool) -> Turn {
        let Graph { stepper, config, .. } = &mut self.shared.graph;
        let is_pending = stepper.controls.load(control, config).is_some();
        Turn::Node(Spot { method, is_top, is_pending, control, node })
    }

    /// As a turn of the merging search would, if that search has ended.
    pub fn follow_last_lead(
        &mut self,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        Ok(self.shares[Method::Merged as usize].is_over && self.follow_lead(coverage, meter)?)
    }

    /// Looks for a run to the latest lead of the merging search, which often passes the earlier
    /// ones. False if there is none to follow.
    fn follow_lead(&mut self, coverage: &mut Coverage, meter: &mut Meter) -> Result<bool, Stop> {
        let search = self.related[0].as_mut().filter(|_| self.awaited != Awaited::Nothing);
        let Some((Some(lead), search)) = search.map(|it| (it.leads.pop(), it)) else {
            return Ok(false);
        };
        let (mut end, start) = (Config::default(), meter.work());
        self.shared.graph.stepper.controls.load(lead.control, &mut end);
        if coverage.awaits(self.awaited, &lead.edges, &end.states)
            && let Some(trail) = search.follow(&lead, &mut self.shared, &self.scope, meter)?
            && let Some(run) =
                run_along(trail, &self.shared.trails, &self.shared.graph.stepper, meter)?
        {
            coverage.see_states(&end.states);
            if self.top == Level::Top {
                coverage.see_run(&run);
            }
            meter.give_back(run.bytes());
        }
        self.lead_work += meter.work() - start;
        Ok(true)
    }
}

impl Share {
    fn advance(&mut self) -> NodeId {
        let node = self.next;
        self.next = NodeId::new(node.index() + 1);
        node
    }
}
