//! One step in local time: from a zone with a clock 0 for each timeline to the next.
//!
//! These zones are exact. Only one that has drifted far from 0 is replaced, by the widened part of
//! it in which all timelines agree.

use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{Blocked, ClockRange, Config, Effect, Tables};
use crate::model::timelines::{Lines, Timelines, each};
use crate::search::zone::bound::Bound;
use crate::search::zone::dbm::{Dbm, Meeting};
use crate::search::zone::rows::Rows;
use crate::search::zone::scope::Scope;

/// What a step needs to know of the model.
#[derive(Clone, Copy)]
pub(super) struct Ground<'a> {
    pub tables: &'a Tables<'a>,
    pub scope: &'a Scope,
    pub timelines: &'a Timelines,
}

/// A zone, and the instant at which all its timelines agree.
pub(super) struct Side<T> {
    pub zone: Dbm<T>,
    pub rows: Rows,
    pub now: Meeting<T>,
}

pub(super) struct Walker<T> {
    pub config: Config,
    pub source: Side<T>,
    pub effect: Effect,
    pub target: Side<T>,
    /// Of the move in hand.
    pub tests: Vec<ClockRange>,
    by_row: Vec<(usize, Interval)>,
    meeting: Meeting<T>,
    kept: Vec<usize>,
}

impl<T: Bound> Walker<T> {
    pub fn new(timelines: &Timelines) -> Walker<T> {
        let side =
            || Side { zone: Dbm::new(), rows: Rows::new(timelines.count()), now: Meeting::new() };
        Walker {
            config: Config::default(),
            source: side(),
            effect: Effect::default(),
            target: side(),
            tests: Vec::new(),
            by_row: Vec::new(),
            meeting: Meeting::new(),
            kept: Vec::new(),
        }
    }

    /// Makes the target the first node from `config`; false if its invariants do not hold.
    pub fn start(&mut self, ground: Ground, meter: &mut Meter) -> Result<bool, Stop> {
        self.gather(ground);
        meter.afford(4 * self.source.rows.size().pow(2) * size_of::<T>())?;
        self.source.zone.select(&Dbm::new(), &vec![0; self.source.rows.size()]);
        self.tests.clear();
        Ok(self.effect.stay(ground.tables, &self.config)
            && self.arrive(ground, ground.timelines.all(), meter)?)
    }

    /// Makes `config` and `zone` the source.
    #[inline(always)]
    pub fn load(&mut self, ground: Ground, zone: &[T]) {
        self.gather(ground);
        let Side { zone: own, rows, now } = &mut self.source;
        own.load(rows.size(), zone);
        now.find(own, ground.timelines.all(), &[]);
    }

    /// Whether each of the `tests` holds somewhere in the source while the timelines agree. Every
    /// run can be had from such steps.
    #[inline(always)]
    pub fn may_pass(&self) -> bool {
        let Side { rows, now, .. } = &self.source;
        self.tests.iter().all(|test| now.values(rows.tested_row(test.clock)).meets(test.within))
    }

    /// Whether they all hold there at once.
    pub fn passes(&mut self, ground: Ground) -> bool {
        self.number_tests();
        self.meeting.find(&self.source.zone, ground.timelines.all(), &self.by_row)
    }

    /// Takes the move whose clock tests are `tests`. False unless that leads to values at which all
    /// timelines agree.
    #[inline(always)]
    pub fn step(
        &mut self,
        ground: Ground,
        edges: &[u32],
        meter: &mut Meter,
    ) -> Result<bool, Blocked> {
        self.effect.fire(ground.tables, &self.config, edges, meter)?;
        self.arrive(ground, ground.timelines.used_by(edges), meter).map_err(Blocked::Stopped)
    }

    /// Appends the target as it is kept.
    #[inline(always)]
    pub fn keep(&self, ground: Ground, to: &mut Vec<T>, meter: &mut Meter) -> Result<(), Stop> {
        match self.target.zone.has_drifted() {
            true => to.extend_from_slice(self.renewed(ground, meter)?.entries()),
            false => to.extend_from_slice(self.target.zone.entries()),
        }
        Ok(())
    }

    #[cold]
    fn renewed(&self, ground: Ground, meter: &mut Meter) -> Result<Dbm<T>, Stop> {
        let (plain, mut other) = (self.target.widened(meter)?, Walker::new(ground.timelines));
        other.config.copy_from(&self.effect.target);
        other.gather(ground);
        let zeros = std::iter::repeat_n(0, ground.timelines.count());
        other.source.zone.select(&plain, &zeros.chain(1..plain.size()).collect::<Vec<_>>());
        other.effect.stay(ground.tables, &other.config);
        other.arrive(ground, ground.timelines.all(), meter)?;
        Ok(other.target.zone)
    }

    #[inline(always)]
    fn arrive(&mut self, ground: Ground, lines: Lines, meter: &mut Meter) -> Result<bool, Stop> {
        self.number_tests();
        let Walker { source, target, effect, meeting, kept, .. } = self;
        let timelines = ground.timelines;
        effect.invariants.retain(|test| timelines.is_on(test.clock, lines));
        for test in &effect.invariants {
            match effect.resets.iter_mut().find(|reset| reset.clock == test.clock) {
                Some(reset) => reset.within = reset.within.intersect(test.within),
                None => self.by_row.push((source.rows.tested_row(test.clock), test.within)),
            }
        }
        meter.spend(32 + 2 * effect.target.states.len() + source.rows.size().pow(2) / 2)?;
        if effect.resets.iter().any(|reset| reset.within.is_empty())
            || !meeting.find(&source.zone, lines, &self.by_row)
        {
            return Ok(false);
        }

        ground.scope.gather(&effect.target, &mut target.rows.clocks);
        target.rows.index();
        if target.rows.size() > source.rows.size() {
            meter.afford(4 * target.rows.size().pow(2) * size_of::<T>())?;
        }
        // A clock that the source lacks has just been reset.
        let old = |clock: u32| source.rows.row(clock as usize).unwrap_or(meeting.zero());
        kept.clear();
        kept.extend(0..timelines.count());
        kept.extend(target.rows.clocks.iter().map(|&(clock, _)| old(clock)));
        let resets =
            || effect.resets.iter().filter_map(|it| Some((target.rows.row(it.clock)?, it)));
        resets().for_each(|(row, _)| kept[row] = meeting.zero());
        target.zone.select_at(&source.zone, meeting, kept);
        resets().for_each(|(row, reset)| target.zone.shift(row, reset.within));

        for line in each(lines & !timelines.frozen(ground.tables, effect)) {
            let own = effect.invariants.iter().filter(|it| timelines.of_clock(it.clock) == line);
            target
                .zone
                .elapse_on(line, own.map(|it| (target.rows.tested_row(it.clock), it.within)));
        }
        Ok(target.now.find(&target.zone, timelines.all(), &[]))
    }

    #[inline(always)]
    fn number_tests(&mut self) {
        let by_row = |test: &ClockRange| (self.source.rows.tested_row(test.clock), test.within);
        self.by_row.clear();
        self.by_row.extend(self.tests.iter().map(by_row));
    }

    #[inline(always)]
    fn gather(&mut self, ground: Ground) {
        ground.scope.gather(&self.config, &mut self.source.rows.clocks);
        self.source.rows.index();
    }
}

impl<T: Bound> Side<T> {
    /// The zone that the other searches would have: one time for all, and widened.
    pub fn widened(&self, meter: &mut Meter) -> Result<Dbm<T>, Stop> {
        let clocks = self.rows.size() - self.rows.clocks.len()..self.rows.size();
        let mut plain = Dbm::new();
        meter.spend(32 + self.rows.size().pow(2))?;
        plain.select_at(&self.zone, &self.now, &[0].into_iter().chain(clocks).collect::<Vec<_>>());
        plain.widen(&self.rows.clocks, meter)?;
        Ok(plain)
    }
}
