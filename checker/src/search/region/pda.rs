//! The transitions of the region PDA, whose stack symbols are regions, computed on demand.
//!
//! The paper has a rule for each of `nop`, `test`, `reset`, `push` and `pop`, and so has this file.
//! A move is its tests, its resets, the test of its target's invariants, and then its stack
//! operations, one for each transition.

use super::constants::{Constants, Outlook};
use super::word::{Item, Region};
use crate::base::id::id;
use crate::base::intern::Interner;
use crate::base::meter::{Account, Meter};
use crate::model::step::{
    Blocked, ClockRange, Config, ControlId, Cursor, Effect, MoveId, Pending, StackOp, Stepper,
};
use crate::model::{Interval, Model};
use crate::{Fault, Stop};

/// In the meter's units, the work for each item of making a region and looking it up.
pub(super) const ITEM_WORK: usize = 8;
/// The work of trying a move, or of looking a head up.
pub(super) const LOOKUP_WORK: usize = 16;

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

/// Where a head stands. At the top level, nothing that is on the stack will be popped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Top,
    InCall,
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
    /// Pushes the region of `to` above this one.
    Push { below: RegionId },
    /// `to` holds the popped region, whose product with the one below is to come.
    Pop,
}

/// A move whose tests hold.
pub(super) struct Firing<'a> {
    pub id: MoveId,
    pub effect: &'a Effect,
    pub region: Region,
}

/// What the transitions for one stack operation have in common.
struct Target<'a> {
    control: ControlId,
    outlook: &'a Outlook<'a>,
    level: Level,
    begun: Option<MoveId>,
    finished: Option<MoveId>,
}

pub(super) struct Pda<'m> {
    pub stepper: Stepper<'m>,
    pub constants: &'m Constants,
    /// Edges that a fault disabled when moves were last listed.
    pub faults: Vec<(usize, Fault)>,
    /// How many of the symbols that are never popped keep an age. Loops depend on none.
    pub visible_depth: usize,
    /// The meter's work at which it stops, as if time had run out.
    pub work_limit: u64,
    regions: Interner<RegionId, u8>,
    bytes: Vec<u8>,
    found: Vec<Transition>,
    found_account: Account,
}

/// Receives each result. Its error ends the listing.
pub(super) type Sink<'a, T> = &'a mut dyn FnMut(T, &mut Meter) -> Result<(), Stop>;

impl<'m> Pda<'m> {
    pub fn new(model: &'m Model, constants: &'m Constants, meter: &Meter) -> Pda<'m> {
        Pda {
            stepper: Stepper::new(model, meter),
            constants,
            faults: Vec::new(),
            visible_depth: 0,
            work_limit: u64::MAX,
            regions: Interner::new(meter),
            bytes: Vec::new(),
            found: Vec::new(),
            found_account: meter.account(),
        }
    }

    pub fn initial(&mut self, meter: &mut Meter, sink: Sink<Head>) -> Result<(), Stop> {
        let model = self.stepper.tables.model;
        let zero = Region::initial(model.clocks.len());
        let mut effect = Effect::default();
        Config::for_each_initial(model, |config| {
            meter.spend(ITEM_WORK * (config.states.len() + zero.width()))?;
            if effect.stay(&self.stepper.tables, config)
                && let Some(mut region) = self.test(&zero, &effect.invariants)
            {
                region.settle(&self.constants.outlook(&config.states));
                let control = self.stepper.controls.intern(config, None);
                sink(Head { control, region: self.intern(&region) }, meter)?;
            }
            Ok(())
        })
    }

    /// Switches to the suffix: `R[x_control ← 0]`.
    pub fn switch(&mut self, control: ControlId, mut region: Region) -> Head {
        region.start_control_clock();
        region.settle(&self.outlook(control));
        Head { control, region: self.intern(&region) }
    }

    /// The timed transition, and those of the moves over `allowed` edges.
    pub fn transitions(
        &mut self,
        head: Head,
        level: Level,
        allowed: &[bool],
        meter: &mut Meter,
    ) -> Result<Vec<Transition>, Stop> {
        let (mut config, region) = (Config::default(), self.region(head.region));
        let pending = self.stepper.controls.load(head.control, &mut config);
        let outlook = self.constants.outlook(&config.states);
        self.faults.clear();
        if let Some(pending) = pending {
            self.operate(&config, &outlook, region, pending, level, meter)?;
        } else {
            if let Some(later) = self.timed(&config, &region, &outlook) {
                let (control, outlook) = (head.control, &outlook);
                let target = Target { control, outlook, level, begun: None, finished: None };
                self.nop(later, &target, meter)?;
            }
            self.for_each_move(&config, &region, allowed, meter, |pda, firing, meter| {
                let Firing { id, effect, region } = firing;
                let outlook = pda.constants.outlook(&effect.target.states);
                for region in pda.reset(region, effect, &outlook, meter)? {
                    let whole = Pending { of: id, next: 0 };
                    pda.operate(&effect.target, &outlook, region, whole, level, meter)?;
                }
                Ok(())
            })?;
        }
        Ok(std::mem::take(&mut self.found))
    }

    /// Visits the moves over `allowed` edges whose tests hold in `region`.
    pub fn for_each_move(
        &mut self,
        config: &Config,
        region: &Region,
        allowed: &[bool],
        meter: &mut Meter,
        mut visit: impl FnMut(&mut Self, Firing, &mut Meter) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (mut cursor, mut effect, mut tests) = (Cursor::default(), Effect::default(), vec![]);
        self.faults.clear();
        meter.spend(cursor.restart(&self.stepper.tables, config) + ITEM_WORK * region.width())?;
        while cursor.advance(&self.stepper.tables, config, allowed) {
            self.spend(LOOKUP_WORK, meter)?;
            let tables = &self.stepper.tables;
            let tested = match tables.clock_tests(&cursor.edges, &config.ints, &mut tests) {
                Ok(possible) => possible.then(|| self.test(region, &tests)).flatten(),
                Err((edge, fault)) => {
                    self.note_fault(edge, fault);
                    None
                }
            };
            let Some(region) = tested else { continue };
            match effect.fire(&self.stepper.tables, config, &cursor.edges, meter) {
                Ok(()) => {
                    let id = self.stepper.moves.id(self.stepper.tables.model, &cursor.edges);
                    if self.stepper.moves.stack_ops(id).is_some() {
                        visit(self, Firing { id, effect: &effect, region }, meter)?;
                    }
                }
                Err(Blocked::Invariant) => {}
                Err(Blocked::Fault(edge, fault)) => self.note_fault(edge, fault),
                Err(Blocked::Stopped(stop)) => return Err(stop),
            }
        }
        self.faults.append(&mut cursor.faults);
        Ok(())
    }

    /// The control state in which a move to `target` has the stack at its lowest, if that is not
    /// before the move: after its pops, with any pushes still to come.
    pub fn after_pops(&mut self, id: MoveId, target: &Config) -> ControlId {
        let ops = self.stepper.moves.stack_ops(id).unwrap_or_default();
        let pops = ops.iter().take_while(|op| matches!(op, StackOp::Pop(..))).count();
        let rest = (0 < pops && pops < ops.len()).then_some(Pending { of: id, next: pops as u32 });
        self.stepper.controls.intern(target, rest)
    }

    /// Does the next stack operation of a move.
    fn operate(
        &mut self,
        config: &Config,
        outlook: &Outlook,
        region: Region,
        pending: Pending,
        level: Level,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let rest = self.stepper.after_op(pending);
        let target = Target {
            control: self.stepper.controls.intern(config, rest),
            outlook,
            level,
            begun: (pending.next == 0).then_some(pending.of),
            finished: rest.is_none().then_some(pending.of),
        };
        match self.stepper.next_op(pending) {
            None => self.nop(region, &target, meter),
            Some(StackOp::Push(symbol, age)) => self.push(region, symbol, age, &target, meter),
            Some(StackOp::Pop(symbol, age)) => self.pop(region, symbol, age, &target, meter),
        }
    }

    /// The timed transition: `R⁺[⊢ ← 0]`, if the states let time pass and that changes anything.
    fn timed(&self, config: &Config, region: &Region, outlook: &Outlook) -> Option<Region> {
        let mut effect = Effect::default();
        effect.stay(&self.stepper.tables, config);
        let later = effect.may_wait.then(|| region.after_delay())??;
        let mut later = self.test(&later, &effect.invariants)?;
        later.settle(outlook);
        (later != *region).then_some(later)
    }

    /// `nop`: only the control state changes.
    fn nop(&mut self, mut region: Region, target: &Target, meter: &mut Meter) -> Result<(), Stop> {
        region.settle(target.outlook);
        if target.level == Level::Top || may_return(&region) {
            self.emit(&region, Kind::Plain, target, meter)?;
        }
        Ok(())
    }

    /// `test(x ∈ I)`: R stays if `R ⊨ (x ∈ I)`.
    pub fn test(&self, region: &Region, tests: &[ClockRange]) -> Option<Region> {
        let scaled =
            |test: &ClockRange| (Item::clock(test.clock), self.constants.scaled(test.within));
        let tests = || tests.iter().map(scaled);
        tests().all(|(item, within)| region.satisfies(item, within)).then(|| {
            let mut region = region.clone();
            tests().for_each(|(item, within)| region.learn(item, within));
            region
        })
    }

    /// `reset(x ← I)`: R becomes any region of `R[x ← I]` that the target's invariants allow.
    pub fn reset(
        &self,
        region: Region,
        effect: &Effect,
        outlook: &Outlook,
        meter: &mut Meter,
    ) -> Result<Vec<Region>, Stop> {
        let (mut regions, mut account) = (vec![region], meter.account());
        for &ClockRange { clock, within } in &effect.resets {
            let within = self.constants.scaled(within);
            for before in std::mem::take(&mut regions) {
                for after in before.assign(Item::clock(clock), within, outlook.clock(clock)) {
                    self.spend(ITEM_WORK * after.width(), meter)?;
                    account.raise_to(regions.capacity() * after.bytes());
                    regions.push(after);
                }
            }
        }
        regions.retain_mut(|region| {
            self.test(region, &effect.invariants).map(|tested| *region = tested).is_some()
        });
        Ok(regions)
    }

    /// `push(a, I)`: any region of `Make(R, a ∈ I)` goes on top of R. At the top level the symbol
    /// may also stay for ever, and then needs no region.
    fn push(
        &mut self,
        mut region: Region,
        symbol: usize,
        age: Interval,
        target: &Target,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (age, cuts) = (self.constants.scaled(age), self.constants.age(symbol));
        let topped = |mut region: Region| {
            let item = region.add_symbol(symbol);
            region.assign(item, age, cuts)
        };
        region.settle(target.outlook);
        match (target.level, self.visible_depth) {
            (Level::InCall, _) => {}
            (Level::Top, 0) => self.nop(region.clone(), target, meter)?,
            (Level::Top, depth) => {
                let mut under = region.clone();
                under.keep_symbols(depth - 1);
                topped(under).try_for_each(|region| self.nop(region, target, meter))?;
            }
        }
        let (below, above) = region.make();
        let below = self.intern(&below);
        for mut above in topped(above) {
            self.spend(above.width(), meter)?;
            above.settle(target.outlook);
            if may_return(&above) {
                self.emit(&above, Kind::Push { below }, target, meter)?;
            }
        }
        Ok(())
    }

    /// `pop(a, I)`: R is popped if `R ⊨ (a ∈ I)`. [`Pda::uncover`] does the rest.
    fn pop(
        &mut self,
        mut region: Region,
        symbol: usize,
        age: Interval,
        target: &Target,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let fits =
            |(top, item)| top == symbol && region.satisfies(item, self.constants.scaled(age));
        if target.level == Level::InCall && region.stack().next().is_some_and(fits) {
            // The product drops the symbol, so pops that differ only in its age are one.
            region.keep_symbols(0);
            region.settle(target.outlook);
            self.emit(&region, Kind::Pop, target, meter)?;
        }
        Ok(())
    }

    /// The heads after a pop that uncovers `below` at `level`: `R′ ⊙ R` for the popped R and every
    /// rotation R′ of `below` that supports it.
    pub fn uncover(
        &mut self,
        below: RegionId,
        level: Level,
        popped: Head,
        meter: &mut Meter,
        sink: Sink<Head>,
    ) -> Result<(), Stop> {
        let (upper, outlook) = (self.region(popped.region), self.outlook(popped.control));
        meter.spend(ITEM_WORK * upper.width())?;
        self.region(below).products(&upper, &mut |mut region| {
            // Once to shuffle it, and once to look it up.
            self.spend(2 * ITEM_WORK * region.width(), meter)?;
            region.settle(&outlook);
            if level == Level::Top || may_return(&region) {
                sink(Head { region: self.intern(&region), ..popped }, meter)?;
            }
            Ok(())
        })
    }

    pub fn region(&self, id: RegionId) -> Region {
        Region::unpack(self.regions.get(id))
    }

    fn outlook(&self, control: ControlId) -> Outlook<'m> {
        let mut config = Config::default();
        self.stepper.controls.load(control, &mut config);
        self.constants.outlook(&config.states)
    }

    fn emit(
        &mut self,
        region: &Region,
        kind: Kind,
        &Target { control, begun, finished, .. }: &Target,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let to = Head { control, region: self.intern(region) };
        self.found.push(Transition { to, kind, begun, finished });
        self.found_account.raise_to(size_of_val(&*self.found));
        self.spend(ITEM_WORK * region.width(), meter)
    }

    fn spend(&self, work: usize, meter: &mut Meter) -> Result<(), Stop> {
        if meter.work() > self.work_limit { Err(Stop::Time) } else { meter.spend(work) }
    }

    fn intern(&mut self, region: &Region) -> RegionId {
        self.bytes.clear();
        region.pack(&mut self.bytes);
        self.regions.intern(&self.bytes)
    }

    fn note_fault(&mut self, edge: usize, fault: Fault) {
        if self.faults.iter().all(|noted| noted.0 != edge) {
            self.faults.push((edge, fault));
        }
    }
}

/// Whether the symbol of a settled region can still be popped. If not, its frame need not go on:
/// the top level reaches the same heads with the symbol pushed for ever.
fn may_return(region: &Region) -> bool {
    region.stack().next().is_some()
}
