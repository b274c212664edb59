//! Priorities, as guards: each step also tests that no higher one is possible. So no engine and no
//! analysis needs to know of them.
//!
//! Such a guard asks where other processes are. A hidden integer, its *mirror*, tells that of each.

use super::condition::{self, ALWAYS, MOST_CASES, NEVER, join, not, of_guard};
use super::edges::closed;
use super::fold::binary;
use super::{Lowered, Lowering, unsupported};
use crate::model::query::Condition;
use crate::model::{Action, BinaryOp, Edge, Expr, Place, Sync, SyncPart, Values};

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
        let steps = self.steps(ranks)?;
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
                        None => possible.insert(self.possible(high)?),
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
    pub(super) fn offered(&mut self, edge: usize) -> Lowered<Condition> {
        let there = Condition::Int(self.is_in(self.model.edges[edge].from));
        let offered = join(true, vec![there, of_guard(&self.model.edges[edge].guard)]);
        self.grow(condition::size(&offered)).map(|()| offered)
    }

    pub(super) fn joins(&mut self, edges: &[usize]) -> Lowered<Condition> {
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
    fn possible(&mut self, step: &Step) -> Lowered<Condition> {
        let offered = step.edges.iter().map(|&edge| self.offered(edge));
        let mut needs = offered.collect::<Lowered<Vec<_>>>()?;
        needs.push(self.lands(&step.edges, &step.listeners)?);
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
            let is_free = free == ALWAYS;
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
            if !is_free {
                let all = edges.iter().copied().chain(step.sync.is_none().then_some(step.edges[0]));
                self.model.unranked.extend(all.map(|edge| (edge, plain.guard.clone())));
            }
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
