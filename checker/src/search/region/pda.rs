//! The transitions of the region PDA, whose stack symbols are regions, computed on demand.

use super::word::{Ceilings, INFINITY, Item, Region};
use crate::base::id::id;
use crate::base::intern::Interner;
use crate::base::meter::Meter;
use crate::model::step::{
    Blocked, ClockRange, Config, ControlId, Cursor, Effect, MoveId, Pending, StackOp, Stepper,
};
use crate::model::{Interval, Model};
use crate::{Fault, Stop};

id! {
    /// A region that has arisen.
    pub(super) struct RegionId;
}

/// A control state and the topmost region. The mode is in the region: only in the suffix does it
/// have the control clock.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Head {
    pub control: ControlId,
    pub region: RegionId,
}

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub to: Head,
    pub kind: Kind,
    /// The move that it begins.
    pub begun: Option<MoveId>,
    /// The move that it ends.
    pub finished: Option<MoveId>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Changes only the topmost region.
    Plain,
    /// Pushes a symbol that is never popped. It needs no age, so no region is pushed.
    PushForever,
    /// Pushes the region of `to`, for this symbol, above the region with this number.
    Push { symbol: usize, below: RegionId },
    /// Pops this symbol. `to` holds the popped region, whose product with the one below is to come.
    Pop { symbol: usize },
}

pub(super) struct Pda<'m> {
    pub stepper: Stepper<'m>,
    /// Edges that a fault disabled in the last call of `transitions`.
    pub faults: Vec<(usize, Fault)>,
    ceilings: Ceilings,
    /// For each symbol, whether any edge pops it.
    popped: Vec<bool>,
    regions: Interner<RegionId, u8>,
    bytes: Vec<u8>,
}

/// Receives each result. Its error ends the listing.
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(T, &mut Meter) -> Result<(), Stop>;

impl<'m> Pda<'m> {
    pub fn new(model: &'m Model, meter: &Meter) -> Pda<'m> {
        let ages = model.ages(&vec![true; model.edges.len()]);
        let clocks: Vec<u64> = model.largest_constants().into_iter().map(|c| c as u64).collect();
        Pda {
            stepper: Stepper::new(model, meter),
            faults: Vec::new(),
            ceilings: Ceilings::new(ages.largest_end() as u64, &clocks),
            popped: ages.popped.iter().map(|ages| !ages.is_empty()).collect(),
            regions: Interner::new(meter),
            bytes: Vec::new(),
        }
    }

    pub fn initial(&mut self, meter: &mut Meter, sink: Sink<Head>) -> Result<(), Stop> {
        let model = self.stepper.tables.model;
        let region = Region::initial(model.clocks.len());
        let mut effect = Effect::default();
        Config::for_each_initial(model, |config| {
            meter.spend(16 * (config.states.len() + region.width()))?;
            if effect.stay(&self.stepper.tables, config) && passes(&region, &effect.invariants) {
                let control = self.stepper.controls.intern(config, None);
                sink(Head { control, region: self.intern(&region) }, meter)?;
            }
            Ok(())
        })
    }

    /// Switches to the suffix: the control clock starts at 0.
    pub fn switch(&mut self, head: Head) -> Head {
        let mut started =
            self.region(head.region).assign(Item::CONTROL, Interval::point(0), &self.ceilings);
        Head { region: started.next().map_or(head.region, |region| self.intern(&region)), ..head }
    }

    /// The timed transition and the steps over `allowed` edges, each with one stack operation at
    /// most.
    pub fn transitions(
        &mut self,
        head: Head,
        allowed: &[bool],
        meter: &mut Meter,
        sink: Sink<Transition>,
    ) -> Result<(), Stop> {
        let (mut config, mut effect) = (Config::default(), Effect::default());
        let region = self.region(head.region);
        self.faults.clear();
        if let Some(pending) = self.stepper.controls.load(head.control, &mut config) {
            return self.finish(&config, &region, pending, None, meter, sink);
        }
        meter.spend(32 * region.width() + 4 * config.states.len())?;
        effect.stay(&self.stepper.tables, &config);
        let later = region.after_delay(&self.ceilings);
        let in_time = later.value(Item::CONTROL).is_none()
            || later.satisfies(Item::CONTROL, Interval::BELOW_ONE);
        if effect.may_wait && in_time && later != region && passes(&later, &effect.invariants) {
            let to = Head { region: self.intern(&later), ..head };
            sink(Transition { to, kind: Kind::Plain, begun: None, finished: None }, meter)?;
        }
        let (mut cursor, mut tests) = (Cursor::default(), Vec::new());
        meter.spend(cursor.restart(&self.stepper.tables, &config))?;
        while cursor.advance(&self.stepper.tables, &config, allowed) {
            meter.spend(16)?;
            let tables = &self.stepper.tables;
            let fired = match tables.clock_tests(&cursor.edges, &config.ints, &mut tests) {
                Ok(true) if passes(&region, &tests) => {
                    effect.fire(tables, &config, &cursor.edges, meter)
                }
                Ok(_) => continue,
                Err((edge, fault)) => Err(Blocked::Fault(edge, fault)),
            };
            match fired {
                Ok(()) => {
                    let id = self.stepper.moves.id(tables.model, &cursor.edges);
                    self.reset_and_finish(&effect, &region, id, meter, sink)?;
                }
                Err(Blocked::Invariant) => {}
                Err(Blocked::Fault(edge, _)) if self.faults.iter().any(|noted| noted.0 == edge) => {
                }
                Err(Blocked::Fault(edge, fault)) => self.faults.push((edge, fault)),
                Err(Blocked::Stopped(stop)) => return Err(stop),
            }
        }
        self.faults.append(&mut cursor.faults);
        Ok(())
    }

    /// The regions that can be on top once `popped` is taken off `below`: the products with every
    /// rotation of `below` that supports it.
    pub fn pop(
        &mut self,
        below: RegionId,
        popped: RegionId,
        meter: &mut Meter,
        sink: Sink<RegionId>,
    ) -> Result<(), Stop> {
        let (mut lower, upper) = (self.region(below), self.region(popped));
        let elapsed = upper.value(Item::REFERENCE.shadow());
        let mut first_saturated = None;
        // The lower region's `⊢` counts the time that it has been covered.
        while lower.value(Item::REFERENCE) <= elapsed && first_saturated.as_ref() != Some(&lower) {
            meter.spend(4 * lower.width())?;
            if lower.value(Item::REFERENCE) == elapsed
                && let Some(injection) = lower.supports(&upper)
            {
                lower.product(&upper, &injection, |region| {
                    meter.spend(32 * region.width())?;
                    sink(self.intern(&region), meter)
                })?;
            }
            if first_saturated.is_none() && elapsed == Some(INFINITY) && lower.is_saturated() {
                first_saturated = Some(lower.clone());
            }
            lower.rotate(&self.ceilings);
        }
        Ok(())
    }

    /// Makes the resets in every way, depth-first.
    fn reset_and_finish(
        &mut self,
        effect: &Effect,
        region: &Region,
        id: MoveId,
        meter: &mut Meter,
        sink: Sink<Transition>,
    ) -> Result<(), Stop> {
        let mut choices = Vec::new();
        let mut next = Some(region.clone());
        loop {
            meter.spend(16 * region.width())?;
            match (next, effect.resets.get(choices.len())) {
                (Some(region), Some(reset)) => {
                    choices.push(region.assign(
                        Item::clock(reset.clock),
                        reset.within,
                        &self.ceilings,
                    ));
                }
                (Some(region), None) if passes(&region, &effect.invariants) => {
                    self.finish(
                        &effect.target,
                        &region,
                        Pending { of: id, next: 0 },
                        Some(id),
                        meter,
                        sink,
                    )?;
                }
                (Some(_), None) => {}
                (None, _) => drop(choices.pop()),
            }
            let Some(last) = choices.last_mut() else { return Ok(()) };
            next = last.next();
        }
    }

    /// Does the next stack operation of a move, if it has any.
    fn finish(
        &mut self,
        target: &Config,
        region: &Region,
        pending: Pending,
        begun: Option<MoveId>,
        meter: &mut Meter,
        sink: Sink<Transition>,
    ) -> Result<(), Stop> {
        if self.stepper.moves.stack_ops(pending.of).is_none() {
            return Ok(());
        }
        let rest = self.stepper.after_op(pending);
        let control = self.stepper.controls.intern(target, rest);
        let finished = rest.is_none().then_some(pending.of);
        let mut emit = |region: RegionId, kind: Kind, meter: &mut Meter| {
            sink(Transition { to: Head { control, region }, kind, begun, finished }, meter)
        };
        match self.stepper.next_op(pending) {
            None => emit(self.intern(region), Kind::Plain, meter),
            Some(StackOp::Push(symbol, age)) => {
                let below = self.intern(region);
                emit(below, Kind::PushForever, meter)?;
                if !self.popped[symbol] {
                    return Ok(());
                }
                region.make(age, &self.ceilings).try_for_each(|above| {
                    meter.spend(16 * above.width())?;
                    emit(self.intern(&above), Kind::Push { symbol, below }, meter)
                })
            }
            Some(StackOp::Pop(symbol, age)) if region.satisfies(Item::SYMBOL, age) => {
                // The product drops the symbol, so pops that differ only in its age are one.
                emit(self.intern(&region.without(Item::SYMBOL)), Kind::Pop { symbol }, meter)
            }
            Some(StackOp::Pop(..)) => Ok(()),
        }
    }

    fn region(&self, id: RegionId) -> Region {
        Region::unpack(self.regions.get(id))
    }

    fn intern(&mut self, region: &Region) -> RegionId {
        self.bytes.clear();
        region.pack(&mut self.bytes);
        self.regions.intern(&self.bytes)
    }
}

fn passes(region: &Region, tests: &[ClockRange]) -> bool {
    tests.iter().all(|test| region.satisfies(Item::clock(test.clock), test.within))
}
