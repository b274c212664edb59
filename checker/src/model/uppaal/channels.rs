//! From channels to `sync`s: one for each pair of processes on a binary channel, and one with weak
//! parts for each sender of a broadcast.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tpda_syntax::internal::code;
use tpda_syntax::internal::uppaal::ast;

use super::condition::{self, MOST_CASES};
use super::fold::{self, FALSE};
use super::types::Shape;
use super::{Lowered, Lowering, fail, unsupported, wrong};
use crate::model::{
    Action, BinaryOp, Edge, Expr, Place, Ready, Rule, Sync, SyncPart, Urgency, Values,
};

#[derive(Clone, Copy)]
pub(super) struct Channel {
    pub urgent: bool,
    pub broadcast: bool,
    pub priority: Option<usize>,
}

/// An edge's use of a channel.
pub(super) struct Port {
    pub edge: usize,
    pub channel: Place,
    pub sends: bool,
}

const MOST_STRIDE: i64 = tpda_syntax::limits::ARRAY_LENGTH as i64;

/// The edges at one end of a channel, by process.
type End = BTreeMap<usize, Vec<usize>>;

impl<'a> Lowering<'a> {
    /// `chan priority a < default < b;`
    pub(super) fn rank_channels(&mut self, levels: &'a [Vec<Option<ast::Expr>>]) -> Lowered<()> {
        let ranked =
            self.default_priority > 0 || self.channels.iter().any(|it| it.priority.is_some());
        self.grow(self.channels.len() / 16)?;
        // Without a `default`, that is on the lowest level.
        for (priority, level) in levels.iter().enumerate() {
            for entry in level {
                let Some(expr) = entry else {
                    self.default_priority = priority;
                    continue;
                };
                if ranked {
                    return unsupported(&expr.span, "several lists of channel priorities");
                }
                let whole = self.object(expr)?;
                for cell in self.cells(&whole)? {
                    match (matches!(cell.of.shape, Shape::Channel { .. }), cell.place()) {
                        (true, Place::Fixed(at)) => self.channels[at].priority = Some(priority),
                        _ => return wrong(&expr.span, "expected a channel, with constant indices"),
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the `sync`s, and gives the priority of each one's channel.
    pub(super) fn connect(&mut self, ports: Vec<Port>) -> Lowered<Vec<usize>> {
        let mut ends: BTreeMap<usize, [End; 2]> = BTreeMap::new();
        for port in ports {
            for (channel, edge) in self.by_channel(&port)? {
                let Edge { process, guard, .. } = &self.model.edges[edge];
                if self.channels[channel].urgent && !guard.clocks.is_empty() {
                    let message = "an edge on an urgent channel cannot test a clock";
                    return fail(code::MISUSED_CLOCK, &self.place, message);
                }
                let end = &mut ends.entry(channel).or_default()[usize::from(!port.sends)];
                end.entry(*process).or_default().push(edge);
            }
        }
        let (mut ranks, mut stays) = (Vec::new(), FxHashMap::default());
        for (channel, [senders, mut receivers]) in ends {
            let Channel { urgent, broadcast, priority } = self.channels[channel];
            if broadcast && !senders.is_empty() {
                receivers.values_mut().try_for_each(|edges| self.add_stays(edges, &mut stays))?;
            }
            for (&process, edges) in &senders {
                self.blame(edges[0]);
                let sender = SyncPart { process, edges: edges.clone(), weak: false };
                let others =
                    receivers.iter().filter(|it| *it.0 != process).map(|(&process, edges)| {
                        SyncPart { process, edges: edges.clone(), weak: broadcast }
                    });
                if broadcast {
                    self.add_sync([sender].into_iter().chain(others).collect(), urgent)?;
                } else {
                    for receiver in others {
                        self.add_sync(vec![sender.clone(), receiver], urgent)?;
                    }
                }
            }
            ranks.resize(self.model.syncs.len(), priority.unwrap_or(self.default_priority));
        }
        Ok(ranks)
    }

    /// Errors from here on are about this edge.
    pub(super) fn blame(&mut self, edge: usize) {
        self.place = self.model.rules[self.model.edges[edge].rule].span.clone();
    }

    pub(super) fn add_edge(&mut self, edge: Edge) -> Lowered<usize> {
        let mut size = 3 + condition::size(&condition::of_guard(&edge.guard));
        Action::walk(&edge.actions, &mut |it, _| size += 1 + it.operands().1.map_or(0, fold::size));
        self.grow(size)?;
        self.model.edges.push(edge);
        Ok(self.model.edges.len() - 1)
    }

    /// One edge for each channel that the index of `port` may name.
    fn by_channel(&mut self, port: &Port) -> Lowered<Vec<(usize, usize)>> {
        self.blame(port.edge);
        let Place::Element(array, index) = &port.channel else {
            return Ok(vec![(port.channel.candidates().start, port.edge)]);
        };
        let (plain, mut edges) = (self.model.edges[port.edge].clone(), Vec::new());
        let with = |tests: &[Expr]| {
            let mut edge = plain.clone();
            edge.guard.ints.extend_from_slice(tests);
            edge
        };
        // A bad index is a fault even where no partner is ready, so an edge that never fires tries it.
        let probe = Edge {
            synced: false,
            ..with(&[Expr::Any(vec![(**index).clone(), fold::TRUE]), FALSE])
        };
        let all = Values { min: 0, max: array.len() as i64 - 1 };
        let offsets = self.values(index).intersect(all).map(|it| it.min..=it.max);
        let (step, rest) = stride(index);
        for offset in offsets.into_iter().flatten().filter(|it| (it - rest) % step == 0) {
            let edge =
                with(&[fold::binary(BinaryOp::Equal, (**index).clone(), Expr::Const(offset))]);
            let at = if edges.is_empty() {
                self.model.edges[port.edge] = edge;
                port.edge
            } else {
                self.add_edge(edge)?
            };
            edges.push((array.start + offset as usize, at));
        }
        if self.may_fault(index) {
            self.add_edge(Edge { actions: Vec::new(), ..probe })?;
        }
        Ok(edges)
    }

    /// A weak part joins by its integer tests alone. So where receiving `edges` test clocks, this adds
    /// edges that stay put at just the other values. `rules` has their rule for each receiving one.
    fn add_stays(
        &mut self,
        edges: &mut Vec<usize>,
        rules: &mut FxHashMap<usize, usize>,
    ) -> Lowered<()> {
        let mut by_state: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        edges
            .iter()
            .for_each(|&it| by_state.entry(self.model.edges[it].from).or_default().push(it));
        for (state, own) in by_state {
            let is_timed = |&&edge: &&usize| !self.model.edges[edge].guard.clocks.is_empty();
            let Some(&timed) = own.iter().find(is_timed) else { continue };
            self.blame(timed);
            if self.model.states[state].committed {
                return unsupported(
                    &self.place,
                    "clock guards on broadcast receivers in committed locations",
                );
            }
            let guards = own.iter().map(|&edge| condition::of_guard(&self.model.edges[edge].guard));
            let missed = condition::not(condition::join(false, guards.collect()));
            let Some(cases) = self.cases(missed, MOST_CASES)? else {
                return self.exceeded("the cases of a guard", MOST_CASES);
            };
            let (all, Edge { rule, process, .. }) =
                (&mut self.model.rules, &self.model.edges[timed]);
            let (process, rule) = (
                *process,
                *rules.entry(*rule).or_insert_with(|| {
                    let Rule { label, span, .. } = &all[*rule];
                    let (label, span) =
                        (label.as_ref().map(|it| format!("{it} (missed)")), span.clone());
                    all.push(Rule { label, span, is_invented: true, ..Rule::unwritten() });
                    all.len() - 1
                }),
            );
            for guard in cases {
                let (from, to, synced, actions) = (state, state, true, Vec::new());
                edges.push(self.add_edge(Edge {
                    rule,
                    process,
                    from,
                    to,
                    synced,
                    guard,
                    actions,
                })?);
            }
        }
        Ok(())
    }

    pub(super) fn add_sync(&mut self, parts: Vec<SyncPart>, urgent: bool) -> Lowered<()> {
        self.grow(parts.iter().map(|part| 2 + part.edges.len() / 4).sum())?;
        if urgent {
            let ready = |&edge: &usize| {
                let Edge { from, guard, .. } = &self.model.edges[edge];
                Ready { state: *from, tests: guard.ints.clone() }
            };
            let strong = parts.iter().filter(|part| !part.weak);
            let urgency =
                Urgency { ends: strong.map(|it| it.edges.iter().map(ready).collect()).collect() };
            self.grow(urgency.all().flat_map(|it| &it.tests).map(fold::size).sum())?;
            self.model.urgencies.push(urgency);
        }
        self.model.syncs.push(Sync { parts });
        Ok(())
    }
}

/// Every value of `index` is the second number plus a multiple of the first. An index into one
/// dimension of an array skips the channels of the others.
fn stride(index: &Expr) -> (i64, i64) {
    match index {
        Expr::Binary(BinaryOp::Add, left, right) if let Expr::Const(rest) = **right => {
            let (step, own) = stride(left);
            (step, (own + rest % step) % step)
        }
        Expr::Binary(BinaryOp::Multiply, left, right)
            if let Expr::Const(factor @ 1..=MOST_STRIDE) = **right =>
        {
            match stride(left) {
                (step, rest) if step <= MOST_STRIDE => (step * factor, rest * factor),
                _ => (factor, 0),
            }
        }
        _ => (1, 0),
    }
}
