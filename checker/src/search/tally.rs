//! Collects what an engine finds into a report.

use crate::base::groups::Groups;
use crate::base::meter::Meter;
use crate::model::step::Stepper;
use crate::runs::{Lasso, Trails};
use crate::search::coverage::Coverage;
use crate::{CheckOptions, Event, Loop, Model, Report, Stop, Verdict};

pub(crate) struct Tally<'m> {
    pub coverage: Coverage<'m>,
    /// For each edge, whether a further loop may use it.
    pub candidates: Vec<bool>,
    model: &'m Model,
    options: &'m CheckOptions,
    /// The edges of each rule.
    edges: Groups<u32>,
    loops: Vec<Loop>,
    complete: bool,
    /// The whole state space has been explored.
    exhausted: bool,
}

impl<'m> Tally<'m> {
    pub fn new(model: &'m Model, options: &'m CheckOptions) -> Tally<'m> {
        let mut rules: Vec<bool> = model.rules.iter().map(|rule| !rule.accepted).collect();
        if let Some(wanted) = &options.loop_rules {
            rules.fill(false);
            wanted
                .iter()
                .filter(|&&rule| rule < model.rules.len())
                .for_each(|&rule| rules[rule] = true);
        }
        Tally {
            coverage: Coverage::new(model),
            candidates: model.edges.iter().map(|edge| rules[edge.rule]).collect(),
            model,
            options,
            edges: Groups::new(
                model.rules.len(),
                model.edges.iter().map(|edge| edge.rule).zip(0..),
            ),
            loops: Vec::new(),
            complete: false,
            exhausted: false,
        }
    }

    /// Proves the loop with a witness, reports it, and bans its rules from further loops.
    /// Returns their edges.
    pub fn add_loop(
        &mut self,
        lasso: Lasso,
        trails: &Trails,
        stepper: &Stepper,
        meter: &mut Meter,
    ) -> Result<Vec<u32>, Stop> {
        let moves = trails.distinct_moves(lasso.cycle, meter)?;
        let edges = moves.into_iter().flat_map(|id| stepper.moves.edges(id));
        let mut rules: Vec<usize> =
            edges.map(|&edge| self.model.edges[edge as usize].rule).collect();
        rules.sort_unstable();
        rules.dedup();
        let witness = lasso.witness(self.options.rounds, trails, stepper, meter)?;
        let banned: Vec<u32> =
            rules.iter().flat_map(|&rule| self.edges.of(rule)).copied().collect();
        banned.iter().for_each(|&edge| self.candidates[edge as usize] = false);
        let found = Loop { rules, witness };
        meter.notify(Event::Loop(&found));
        self.loops.push(found);
        Ok(banned)
    }

    pub fn wants_loops(&self) -> bool {
        !self.options.first || self.loops.is_empty()
    }

    /// Ends the search for loops. Returns whether the search for the unreached is wanted.
    pub fn conclude(&mut self, meter: &mut Meter) -> bool {
        self.complete = self.wants_loops();
        if !self.options.zeno_only {
            meter.notify(Event::Interim(&self.report(None, meter.nodes)));
        }
        self.wants_unreached(meter.nodes)
    }

    pub fn wants_unreached(&mut self, nodes: usize) -> bool {
        !self.options.zeno_only && !self.exhausted && self.coverage.wants_more(nodes)
    }

    pub fn set_exhausted(&mut self) {
        self.exhausted = true;
    }

    pub fn report(&self, mut stopped: Option<Stop>, nodes: usize) -> Report {
        let verdict = match stopped {
            Some(Stop::Internal(_)) => Verdict::Error,
            _ if !self.loops.is_empty() => Verdict::Zeno,
            _ if self.complete => Verdict::NonZeno,
            _ => Verdict::Unknown,
        };
        let covered = self.exhausted || self.coverage.has_all_declarations();
        if self.complete && covered && matches!(stopped, Some(Stop::Time | Stop::Memory)) {
            // Only the search for faults was cut short, and that promises no complete list.
            stopped = None;
        }
        Report {
            verdict,
            complete: self.complete,
            loops: self.loops.clone(),
            unreached: (covered && !self.options.zeno_only).then(|| self.coverage.unreached()),
            faults: self.coverage.faults(),
            stopped,
            confirmed: false,
            engine: self.options.engine,
            nodes,
            stuck: Default::default(),
            answers: vec![Default::default(); self.model.queries.len()],
            fault_runs: self.coverage.fault_runs(),
        }
    }
}
