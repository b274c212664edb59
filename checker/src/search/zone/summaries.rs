//! Explores the zone graph for an unbounded stack, by summarising calls (after Akshay, Gastin and
//! Prakash).
//!
//! A *context* holds all that follows one entry into a call, up to its *exits*, the nodes about to
//! pop. Calls share a context only if their entries are equal: a larger entry's exits may be out
//! of a smaller one's reach. Within a context, covered nodes are dropped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::Bound;
use super::graph::{Call, Graph, Level, Scope, Successor};
use super::promises::Running;
use super::store::{Store, TOP};
use crate::Stop;
use crate::base::intern::NONE;
use crate::base::meter::{Account, Meter};
use crate::runs::{Trail, Trails};
use crate::search::coverage::Coverage;

pub(super) struct Summaries<T> {
    pub store: Store<T>,
    top: Level,
    contexts: Vec<Context>,
    /// The context of each entry: a control state, a zone and the running clocks.
    entries: FxHashMap<(u32, u32, Running), u32>,
    callers: Vec<Caller>,
    /// Each (callee, caller's context, call) in `callers`.
    known_callers: FxHashSet<(u32, u32, Call)>,
    /// Linked lists of (node, next).
    exits: Vec<(u32, u32)>,
    /// New callers, with their callees, that have yet to meet the exits known so far.
    arrivals: Vec<(u32, u32)>,
    account: Account,
}

/// What all searches of one check share.
pub(super) struct Shared<'m, T> {
    pub graph: Graph<'m, T>,
    pub trails: Trails,
}

#[derive(Clone, Copy)]
struct Context {
    running: Running,
    first_caller: u32,
    first_exit: u32,
}

#[derive(Clone, Copy)]
struct Caller {
    context: u32,
    call: Call,
    /// Up to and including the push.
    trail: Trail,
    next: u32,
}

impl<T: Bound> Summaries<T> {
    /// `top` is the level of the nodes under no call.
    pub fn new(top: Level, meter: &Meter) -> Summaries<T> {
        Summaries {
            store: Store::new(meter),
            top,
            contexts: vec![Context {
                running: Running::NOTHING,
                first_caller: NONE,
                first_exit: NONE,
            }],
            entries: FxHashMap::default(),
            callers: Vec::new(),
            known_callers: FxHashSet::default(),
            exits: Vec::new(),
            arrivals: Vec::new(),
            account: meter.account(),
        }
    }

    /// Adds the initial nodes.
    pub fn start(
        &mut self,
        shared: &mut Shared<T>,
        scope: &Scope,
        coverage: &mut Coverage,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let trails = &mut shared.trails;
        shared.graph.initial(scope, meter, |next: Successor<T>, meter: &mut Meter| {
            self.add(TOP, &next, || trails.start(next.control), Some(coverage), meter)
        })
    }

    /// Adds the successors of a node that the store has handed out.
    pub fn explore(
        &mut self,
        id: u32,
        shared: &mut Shared<T>,
        scope: &Scope,
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let node = self.store.node(id);
        if node.context != TOP && shared.graph.exit_op(node.control).is_some() {
            let context = &mut self.contexts[node.context as usize];
            context.first_exit = self.account.push(&mut self.exits, (id, context.first_exit));
            let mut caller = context.first_caller;
            while caller != NONE {
                self.resume(caller, id, shared, scope, coverage.as_deref_mut(), meter)?;
                caller = self.callers[caller as usize].next;
            }
            return Ok(());
        }
        let Shared { graph, trails } = shared;
        self.load(id, graph, scope);
        let level = if node.context == TOP { self.top } else { Level::Call };
        graph.successors(scope, level, meter, |next: Successor<T>, meter: &mut Meter| {
            let mut trail = || trails.join(node.trail, next.begun, Trail::EMPTY);
            let Some((call, running)) = next.call else {
                return self.add(node.context, &next, trail, coverage.as_deref_mut(), meter);
            };
            let callee = self.enter(&next, running, coverage.as_deref_mut(), meter)?;
            if self.known_callers.insert((callee, node.context, call)) {
                self.account.charge_entry::<(u32, u32, Call)>();
                let first = &mut self.contexts[callee as usize].first_caller;
                let caller = Caller { context: node.context, call, trail: trail(), next: *first };
                *first = self.account.push(&mut self.callers, caller);
                self.arrivals.push((*first, callee));
            }
            Ok(())
        })?;
        for (edge, fault) in graph.faults.drain(..) {
            coverage.iter_mut().for_each(|coverage| coverage.see_fault(edge, fault));
        }
        while let Some((caller, callee)) = self.arrivals.pop() {
            let mut link = self.contexts[callee as usize].first_exit;
            while let Some(&(exit, next)) = self.exits.get(link as usize) {
                self.resume(caller, exit, shared, scope, coverage.as_deref_mut(), meter)?;
                link = next;
            }
        }
        Ok(())
    }

    /// The context that `entry` leads into. A new one has yet to be explored.
    pub fn enter(
        &mut self,
        entry: &Successor<T>,
        running: Running,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<u32, Stop> {
        let key = (entry.control, self.store.covering.zones.intern(entry.zone), running);
        let fresh = self.contexts.len() as u32;
        let context = *self.entries.entry(key).or_insert(fresh);
        if context == fresh {
            self.account.charge_entry::<((u32, u32, Running), u32)>();
            self.account.push(
                &mut self.contexts,
                Context { running, first_caller: NONE, first_exit: NONE },
            );
        }
        // Even a known entry may be reached by a new edge.
        self.add(context, entry, || Trail::EMPTY, coverage, meter)?;
        Ok(context)
    }

    /// The exits of a context found so far.
    pub fn exits(&self, context: u32) -> impl Iterator<Item = u32> {
        let link = |index: u32| self.exits.get(index as usize).copied();
        std::iter::successors(
            link(self.contexts[context as usize].first_exit),
            move |&(_, next)| link(next),
        )
        .map(|(exit, _)| exit)
    }

    /// Loads an exit into the graph, if it is still uncovered and returns from `call`.
    pub fn load_exit(&self, exit: u32, call: Call, graph: &mut Graph<T>, scope: &Scope) -> bool {
        graph.exit_op(self.store.node(exit).control).is_some_and(|pop| call.matches(pop))
            && self.load(exit, graph, scope)
    }

    /// Loads a node into the graph, if it is still uncovered.
    pub fn load(&self, id: u32, graph: &mut Graph<T>, scope: &Scope) -> bool {
        let node = self.store.node(id);
        let running = self.contexts[node.context as usize].running;
        self.store
            .covering
            .zone(id)
            .map(|zone| graph.load(scope, node.control, running, zone))
            .is_some()
    }

    fn resume(
        &mut self,
        caller: u32,
        exit: u32,
        Shared { graph, trails }: &mut Shared<T>,
        scope: &Scope,
        mut coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend(8)?;
        let Caller { context, call, trail, .. } = self.callers[caller as usize];
        if !self.load_exit(exit, call, graph, scope) {
            return Ok(());
        }
        let (inside, running) =
            (self.store.node(exit).trail, self.contexts[context as usize].running);
        graph.leave(scope, call, running, meter, |next: Successor<T>, meter: &mut Meter| {
            self.add(
                context,
                &next,
                || trails.join(trail, NONE, inside),
                coverage.as_deref_mut(),
                meter,
            )
        })
    }

    #[inline]
    fn add(
        &mut self,
        context: u32,
        next: &Successor<T>,
        trail: impl FnOnce() -> Trail,
        coverage: Option<&mut Coverage>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let Some(coverage) = coverage else {
            return self
                .store
                .add((context, next.control), next.zone, false, trail, meter)
                .map(drop);
        };
        let novel = coverage.see_edges(next.finished);
        let added = self.store.add((context, next.control), next.zone, novel, trail, meter)?;
        if let (Some(states), true) =
            (next.states, added && (context == TOP || self.top == Level::Top))
        {
            coverage.see_states(states);
        }
        Ok(())
    }
}
