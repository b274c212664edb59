//! Priorities, as guards: each step also tests that no higher one is possible. So no engine and no
//! analysis needs to know of them.
//!
//! Such a guard asks where other processes are. A hidden integer, its *mirror*, tells that of each.

use std::ops::Range;

use super::condition::{self, ALWAYS, MOST_CASES, NEVER, join, not, of_guard};
use super::edges::closed;
use super::fold::binary;
use super::{Lowered, Lowering, unsupported};
use crate::model::query::Condition;
use crate::model::{
    Action, BinaryOp, ClockTest, Edge, Expr, Interval, Place, Relation, Sync, SyncPart, Values,
};

/// An edge alone, a pair on a binary channel, or a sender with whoever hears it.
struct Step {
    /// Those that it always has. The first gets the guard.
    edges: Vec<usize>,
    listeners: Vec<SyncPart>,
    sync: Option<usize>,
    channel: usize,
    /// The highest priority among the processes of `edges`.
    level: usize,
    /// Listeners above that, with when each joins.
    higher: Vec<(usize, Condition)>,
    /// When it moves a committed process.
    committed: Condition,
}

/// What the invariants of each process read.
struct Watched {
    ints: Vec<(usize, Range<usize>)>,
    clocks: Vec<(usize, ClockTest)>,
}

impl Lowering<'_> {
    /// Whether the process of `state` is there.
    pub(super) fn is_in(&mut self, state: usize) -> Expr {
        let process = self.model.states[state].process;
        let crate::Process { name, states, initial } = &self.model.processes[process];
        let (first, start) = (states.start, (initial[0] - states.start) as i32);
        if !self.mirrors.contains_key(&process) {
            let name = format!("the location of {}", name.as_deref().unwrap_or_default());
            let int = self.add_ints(&name, Values { min: 0, max: states.len() as i64 - 1 }, 1);
            (self.model.ints[int].initial, self.initial[int]) = (start, start);
            self.mirrors.insert(process, int);
        }
        let mirror = Expr::Int(Place::Fixed(self.mirrors[&process]));
        binary(BinaryOp::Equal, mirror, Expr::Const((state - first) as i64))
    }

    pub(super) fn update_mirrors(&mut self) {
        for edge in self.model.edges.iter_mut().filter(|edge| edge.from != edge.to) {
            if let Some(&mirror) = self.mirrors.get(&edge.process) {
                let place = edge.to - self.model.processes[edge.process].states.start;
                edge.actions.push(Action::Assign(Place::Fixed(mirror), Expr::Const(place as i64)));
            }
        }
    }

    /// `ranks` has the priority of each sync's channel.
    pub(super) fn prioritise(&mut self, ranks: &[usize]) -> Lowered<()> {
        let is_flat = ranks.iter().all(|&rank| rank == self.default_priority);
        if is_flat && self.instances.iter().all(|it| it.priority == 0) {
            return Ok(());
        }
        let (steps, watched) = (self.steps(ranks)?, self.watched());
        let mut possible: Vec<Option<Condition>> = vec![None; steps.len()];
        let mut free = Vec::new();
        for low in &steps {
            self.blame(low.edges[0]);
            self.grow(steps.len() / 16)?;
            let mut blockers = Vec::new();
            for (high, possible) in steps.iter().zip(&mut possible) {
                let outranks = self.outranks(high, low);
                if outranks != NEVER {
                    let possible = match possible {
                        Some(known) => known,
                        None => possible.insert(self.possible(high, &watched)?),
                    };
                    self.grow(condition::size(possible) + condition::size(&outranks))?;
                    blockers.push(join(true, vec![possible.clone(), outranks]));
                }
            }
            free.push(not(join(false, blockers)));
        }
        self.restrict(steps, free)
    }

    fn steps(&mut self, ranks: &[usize]) -> Lowered<Vec<Step>> {
        let mut steps = Vec::new();
        for edge in 0..self.model.edges.len() {
            let Edge { synced, guard, .. } = &self.model.edges[edge];
            if !synced && !guard.is_closed() {
                steps.push(self.describe(vec![edge], Vec::new(), None, self.default_priority)?);
            }
        }
        for (sync, &rank) in ranks.iter().enumerate() {
            let parts = self.model.syncs[sync].parts.clone();
            for &sender in &parts[0].edges {
                match &parts[1..] {
                    [only] if !only.weak => {
                        for &receiver in &only.edges {
                            steps.push(self.describe(
                                vec![sender, receiver],
                                Vec::new(),
                                Some(sync),
                                rank,
                            )?);
                        }
                    }
                    all => {
                        steps.push(self.describe(vec![sender], all.to_vec(), Some(sync), rank)?)
                    }
                }
            }
        }
        Ok(steps)
    }

    fn describe(
        &mut self,
        edges: Vec<usize>,
        listeners: Vec<SyncPart>,
        sync: Option<usize>,
        channel: usize,
    ) -> Lowered<Step> {
        self.grow(4 + listeners.iter().map(|part| part.edges.len()).sum::<usize>())?;
        let priority = |&edge: &usize| self.instances[self.model.edges[edge].process].priority;
        let level = edges.iter().map(priority).max().unwrap_or(0);
        let is_committed =
            |this: &Self, edge: usize| this.model.states[this.model.edges[edge].from].committed;
        let (mut higher, mut committed) = (Vec::new(), Vec::new());
        committed.extend(edges.iter().any(|&edge| is_committed(self, edge)).then_some(ALWAYS));
        for part in &listeners {
            let priority = self.instances[part.process].priority;
            if priority > level {
                higher.push((priority, self.joins(&part.edges)?));
            }
            let own: Vec<usize> =
                part.edges.iter().copied().filter(|&it| is_committed(self, it)).collect();
            committed.push(self.joins(&own)?);
        }
        Ok(Step {
            edges,
            listeners,
            sync,
            channel,
            level,
            higher,
            committed: join(false, committed),
        })
    }

    /// Whether its process is at its source, and its guard holds.
    fn offered(&mut self, edge: usize) -> Lowered<Condition> {
        let there = Condition::Int(self.is_in(self.model.edges[edge].from));
        let offered = join(true, vec![there, of_guard(&self.model.edges[edge].guard)]);
        self.grow(condition::size(&offered)).map(|()| offered)
    }

    fn joins(&mut self, edges: &[usize]) -> Lowered<Condition> {
        let mut offers = Vec::new();
        for &edge in edges {
            if !self.model.rules[self.model.edges[edge].rule].is_invented {
                offers.push(self.offered(edge)?);
            }
        }
        Ok(join(false, offers))
    }

    /// When `high` blocks `low`, given that the guards of both hold.
    fn outranks(&self, high: &Step, low: &Step) -> Condition {
        let edges = &self.model.edges;
        let excludes = |&a: &usize| {
            let differs =
                |&b: &usize| edges[a].process == edges[b].process && edges[a].from != edges[b].from;
            low.edges.iter().any(differs)
        };
        if high.channel < low.channel || std::ptr::eq(high, low) || high.edges.iter().any(excludes)
        {
            return NEVER;
        }
        let mut above = ALWAYS;
        if high.channel == low.channel {
            let levels = [(high.level, ALWAYS)];
            let levels = levels.iter().chain(&high.higher).filter(|it| it.0 > low.level);
            let unmatched = |(level, joins): &(usize, Condition)| {
                let matches = low.higher.iter().filter(|it| it.0 >= *level).map(|it| it.1.clone());
                join(true, vec![joins.clone(), not(join(false, matches.collect()))])
            };
            above = join(false, levels.map(unmatched).collect());
        }
        if above == NEVER {
            return NEVER;
        }
        // If `low` moves no committed process and is possible, there is none.
        let is_fair = join(false, vec![not(low.committed.clone()), high.committed.clone()]);
        if is_fair == NEVER { NEVER } else { join(true, vec![above, is_fair]) }
    }

    /// When a step can be taken, priorities and committed locations aside.
    fn possible(&mut self, step: &Step, watched: &Watched) -> Lowered<Condition> {
        let listening = step.listeners.iter().flat_map(|part| &part.edges);
        let company: Vec<usize> = step.edges.iter().chain(listening).copied().collect();
        let mut needs = Vec::new();
        for &edge in &step.edges {
            needs.push(self.offered(edge)?);
        }
        for &edge in &step.edges {
            needs.push(self.lands(edge, &company, watched)?);
        }
        for part in &step.listeners {
            let mut ways = Vec::new();
            for &edge in &part.edges {
                ways.push((self.offered(edge)?, self.lands(edge, &company, watched)?));
            }
            if ways.iter().any(|way| way.1 != ALWAYS) {
                let ways =
                    ways.into_iter().map(|(offered, lands)| join(true, vec![offered, lands]));
                let is_absent = not(self.joins(&part.edges)?);
                needs.push(join(false, [is_absent].into_iter().chain(ways).collect()));
            }
        }
        Ok(join(true, needs))
    }

    fn watched(&self) -> Watched {
        let mut watched = Watched { ints: Vec::new(), clocks: Vec::new() };
        for state in &self.model.states {
            state
                .invariant
                .int_reads(&mut |it| watched.ints.push((state.process, it.candidates())));
            watched
                .clocks
                .extend(state.invariant.clocks.iter().map(|it| (state.process, it.clone())));
        }
        watched
    }

    /// What must hold before `edge` for the invariants to hold after it. `company` may fire with it.
    fn lands(&mut self, index: usize, company: &[usize], watched: &Watched) -> Lowered<Condition> {
        self.grow(company.len() + (watched.ints.len() + watched.clocks.len()) / 8)?;
        let (model, edge) = (&self.model, &self.model.edges[index]);
        let meet = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
        let always_passes = |test: &ClockTest, values: Interval| {
            let Values { min, max } = model.values(&test.bound);
            [min, max].iter().all(|&it| Interval::of(test.relation, it).intersect(values) == values)
        };
        let mut is_exact = true;
        edge.int_writes(&mut |place| {
            let disturbs = |(process, read): &(usize, _)| {
                *process != edge.process && meet(read, &place.candidates())
            };
            is_exact &= !watched.ints.iter().any(disturbs);
        });
        model.clock_writes(edge, &mut |write| {
            let others = watched.clocks.iter().filter(|it| it.0 != edge.process).map(|it| &it.1);
            let mut touched = others.filter(|test| meet(&test.clock.candidates(), &write.clocks));
            is_exact &= touched.all(|test| always_passes(test, write.within));
        });
        let (mut ints, mut resets) = (Vec::new(), Vec::new());
        // A process fires one edge, so its others are no company.
        for &other in
            company.iter().filter(|&&it| it == index || model.edges[it].process != edge.process)
        {
            model.edges[other].int_writes(&mut |place| ints.push(place.candidates()));
            model.clock_writes(&model.edges[other], &mut |write| resets.push((other, write)));
        }
        let is_steady = |expr: &Expr| {
            let mut is_steady = true;
            expr.walk(&mut |part| {
                is_steady &= !matches!(part, Expr::Int(it) if ints.iter().any(|w| meet(w, &it.candidates())));
            });
            is_steady
        };
        let (source, target) =
            (&model.states[edge.from].invariant, &model.states[edge.to].invariant);
        is_exact &= target.ints.iter().all(is_steady);
        let mut needs: Vec<Condition> = target.ints.iter().cloned().map(Condition::Int).collect();
        for test in &target.clocks {
            let own = || resets.iter().filter(|it| meet(&it.1.clocks, &test.clock.candidates()));
            let is_set = own().any(|(by, write)| *by == index && write.certain)
                && matches!(test.clock, Place::Fixed(_));
            let is_same = is_steady(&test.bound)
                && !matches!(&test.clock, Place::Element(_, index) if !is_steady(index));
            let resets_pass = own().all(|it| always_passes(test, it.1.within));
            if resets_pass && (is_set || (is_same && source.clocks.contains(test))) {
                continue;
            }
            match own().next().map(|it| it.1.within) {
                None if is_same => needs.push(Condition::Clock(test.clone())),
                Some(value)
                    if is_set
                        && is_same
                        && own().all(|it| it.1.within == Interval::point(value.low().value)) =>
                {
                    let (op, value): (Relation, _) =
                        (test.relation, Expr::Const(value.low().value));
                    needs.push(Condition::Int(binary(op.into(), value, test.bound.clone())));
                }
                _ => is_exact = false,
            }
        }
        if !is_exact {
            let what = "priorities of edges whose updates may break an invariant";
            return unsupported(&model.rules[edge.rule].span, what);
        }
        Ok(join(true, needs))
    }

    /// Lets each step fire only where it is `free`.
    fn restrict(&mut self, steps: Vec<Step>, free: Vec<Condition>) -> Lowered<()> {
        let mut old: Vec<Option<Sync>> = self.model.syncs.drain(..).map(Some).collect();
        for (step, _) in steps.iter().zip(&free).filter(|it| *it.1 != ALWAYS) {
            step.sync.into_iter().for_each(|sync| old[sync] = None);
        }
        for (step, free) in steps.into_iter().zip(free) {
            if step.sync.is_some_and(|sync| old[sync].is_some()) {
                continue;
            }
            self.blame(step.edges[0]);
            let Some(cases) = self.cases(free, MOST_CASES)? else {
                return unsupported(&self.place, "priorities that depend on so many clock bounds");
            };
            let plain = self.model.edges[step.edges[0]].clone();
            let mut guards = self.product(vec![plain.guard.clone()], &cases)?;
            if step.sync.is_none() {
                self.model.edges[step.edges[0]].guard = guards.pop().unwrap_or_else(closed);
            }
            let copy = |guard| self.add_edge(Edge { guard, ..plain.clone() });
            let edges = guards.into_iter().map(copy).collect::<Lowered<Vec<_>>>()?;
            if step.sync.is_some() && !edges.is_empty() {
                let strong = |edges: Vec<usize>| SyncPart {
                    process: self.model.edges[edges[0]].process,
                    edges,
                    weak: false,
                };
                let parts = [edges].into_iter().chain(step.edges.get(1).map(|&it| vec![it]));
                self.add_sync(parts.map(strong).chain(step.listeners).collect(), false)?;
            }
        }
        self.model.syncs.extend(old.into_iter().flatten());
        Ok(())
    }
}
