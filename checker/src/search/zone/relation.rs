//! Zones over named values, which may have been read at different moments. They are never widened,
//! so they can say exactly what some moves need and do. The searches store plain matrices instead.

use super::bound::Bound;
use super::dbm::{Dbm, Horizon, covers};
use super::extras::{Extras, Role};
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::Interval;
use crate::model::step::{ClockRange, Effect};
use crate::runs::{Finish, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Now,
    /// When the current call began.
    Entry,
    /// When the call around it began.
    Outer,
    /// When the moves in question end.
    End,
}

/// Something that grows with time. It counts as never reset after its moment, so the difference of
/// two is the same whenever it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Var {
    /// Reads 0 at this moment.
    Zero(Moment),
    Clock(Moment, u32),
    /// The age of the symbol this far from the top of the stack.
    Age(Moment, u32),
}

impl Var {
    pub const NOW: Var = Var::Zero(Moment::Now);

    pub fn clock(clock: usize) -> Var {
        Var::Clock(Moment::Now, clock as u32)
    }

    pub fn age(place: usize) -> Var {
        Var::Age(Moment::Now, place as u32)
    }

    pub fn moment(self) -> Moment {
        let (Var::Zero(moment) | Var::Clock(moment, _) | Var::Age(moment, _)) = self;
        moment
    }

    pub fn at(self, moment: Moment) -> Var {
        match self {
            Var::Zero(_) => Var::Zero(moment),
            Var::Clock(_, clock) => Var::Clock(moment, clock),
            Var::Age(_, place) => Var::Age(moment, place),
        }
    }

    /// What a row of a search's matrix stands for.
    pub(super) fn of(extras: &Extras, clock: u32) -> Var {
        match extras.role(clock) {
            Role::Age(place) => Var::Age(Moment::Now, place),
            Role::Shadow(clock) => Var::Clock(Moment::Entry, clock),
            Role::Duration => Var::Zero(Moment::Entry),
            Role::Model(_) | Role::Control | Role::Promise(_) => Var::Clock(Moment::Now, clock),
        }
    }
}

/// Never empty. A value that it does not name may be anything, even negative. The operations that
/// can empty it take it by value, and give it back unless they do.
#[derive(Clone, Debug)]
pub(crate) struct Relation {
    vars: Vec<Var>,
    dbm: Dbm<i64>,
}

impl Relation {
    /// Asks nothing.
    pub fn any() -> Relation {
        Relation { vars: vec![Var::NOW], dbm: Dbm::new() }
    }

    /// A search's matrix, whose rows after the first are those of `clocks`.
    pub(super) fn of<T: Bound>(extras: &Extras, (clocks, zone): (&[(u32, Horizon)], &[T])) -> Self {
        let vars = clocks.iter().map(|&(clock, _)| Var::of(extras, clock));
        let wide = |&bound: &T| if bound == T::INFINITE { i64::MAX } else { bound.widen() };
        let mut dbm = Dbm::new();
        dbm.load(clocks.len() + 1, &zone.iter().map(wide).collect::<Vec<_>>());
        Relation { vars: [Var::NOW].into_iter().chain(vars).collect(), dbm }
    }

    /// Says that the present moment and `vars` are also those of the end.
    pub fn identity(vars: impl Iterator<Item = Var>) -> Relation {
        let pair = |var: Var| [var, var.at(Moment::End)];
        let vars: Vec<Var> = [Var::NOW].into_iter().chain(vars).flat_map(pair).collect();
        let size = vars.len();
        let entry = |at: usize| if at / size / 2 == at % size / 2 { 0 } else { i64::MAX };
        let mut dbm = Dbm::new();
        dbm.load(size, &(0..size * size).map(entry).collect::<Vec<_>>());
        Relation { vars, dbm }
    }

    /// The work of one operation on it, in the meter's units.
    pub fn work(&self) -> usize {
        32 + self.vars.len().pow(2)
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    /// The bound on `left - right` in half-units; `i64::MAX` if there is none.
    pub fn bound(&self, left: Var, right: Var) -> i64 {
        match (self.find(left), self.find(right)) {
            (Some(i), Some(j)) => self.dbm.at(i, j),
            _ if left == right => 0,
            _ => i64::MAX,
        }
    }

    /// The values that `var` takes now, negative ones aside.
    pub fn values(&self, var: Var) -> Interval {
        Interval { first: (-self.bound(Var::NOW, var)).max(0), last: self.bound(var, Var::NOW) }
    }

    /// Its finite bounds, each as `left - right` and half-units.
    pub fn bounds(&self) -> impl Iterator<Item = (Var, Var, i64)> {
        let pairs = self.vars.iter().flat_map(|&a| self.vars.iter().map(move |&b| (a, b)));
        let all = pairs.zip(self.dbm.entries()).map(|((a, b), &bound)| (a, b, bound));
        all.filter(|&(a, b, bound)| a != b && bound != i64::MAX)
    }

    /// As `bounds`, without the differences that follow from the bounds on single values.
    pub fn needed_bounds(&self) -> impl Iterator<Item = (Var, Var, i64)> {
        self.bounds().filter(|&(left, right, bound)| {
            let (up, down) = (self.bound(left, Var::NOW), self.bound(Var::NOW, right));
            left == Var::NOW || right == Var::NOW || up == i64::MAX || bound < up.plus(down)
        })
    }

    /// Keeps the values with `left - right` at most `bound` half-units.
    pub fn constrain(mut self, left: Var, right: Var, bound: i64) -> Option<Relation> {
        if bound == i64::MAX {
            return Some(self);
        }
        let (i, j) = (self.row(left), self.row(right));
        self.dbm.constrain(i, j, bound).then_some(self)
    }

    /// As `constrain`, and neither value is negative.
    pub fn narrowed(mut self, left: Var, right: Var, bound: i64) -> Option<Relation> {
        for var in [left, right] {
            if self.find(var).is_none() {
                self = self.constrain(Var::NOW, var, 0)?;
            }
        }
        self.constrain(left, right, bound)
    }

    /// Keeps the values of which none is negative.
    pub fn nonnegative(self) -> Option<Relation> {
        self.vars.clone().into_iter().try_fold(self, |all, var| all.constrain(Var::NOW, var, 0))
    }

    /// Keeps the values with `var` now `within` the interval.
    pub fn require(self, var: Var, within: Interval) -> Option<Relation> {
        self.constrain(Var::NOW, var, -within.first)?.constrain(var, Var::NOW, within.last)
    }

    pub fn require_all(self, tests: &[ClockRange]) -> Option<Relation> {
        tests.iter().try_fold(self, |all, test| all.require(Var::clock(test.clock), test.within))
    }

    /// The intersection.
    pub fn meet(mut self, other: &Relation) -> Option<Relation> {
        let mut place = |&var: &Var| {
            self.find(var).or_else(|| {
                self.vars.push(var);
                Some(self.vars.len() - 1)
            })
        };
        let places: Vec<_> = other.vars.iter().map(&mut place).collect();
        self.dbm.glue(other.dbm.entries(), &places).then_some(self)
    }

    pub fn meets(&self, other: &Relation) -> bool {
        self.clone().meet(other).is_some()
    }

    /// Whether it holds all of `other`, negative values aside.
    pub fn covers(&self, other: &Relation) -> bool {
        if self.vars == other.vars {
            return covers(self.dbm.entries(), other.dbm.entries());
        }
        // A value that `other` does not name is at least 0.
        let theirs = |left: Var, right: Var| match other.find(right) {
            Some(_) => other.bound(left, right),
            None => other.bound(left, Var::NOW),
        };
        self.bounds().all(|(left, right, bound)| theirs(left, right) <= bound)
    }

    /// Gives each value a new name, no two the same, or forgets it. One must be left.
    pub fn rename(mut self, mut name: impl FnMut(Var) -> Option<Var>) -> Relation {
        let named = self.vars.iter().enumerate().filter_map(|(row, &var)| Some((row, name(var)?)));
        let (rows, vars): (Vec<usize>, Vec<Var>) = named.unzip();
        if vars.len() < self.vars.len() {
            let old = std::mem::replace(&mut self.dbm, Dbm::new());
            self.dbm.select(&old, &rows);
        }
        Relation { vars, dbm: self.dbm }
    }

    /// Moves the values of each first moment to the second, and forgets all others.
    pub fn shift(self, moments: &[(Moment, Moment)]) -> Relation {
        self.rename(|var| moments.iter().find(|m| m.0 == var.moment()).map(|m| var.at(m.1)))
    }

    /// The values from which giving `var` a new one `within` the interval leads here.
    pub fn before_reset(self, var: Var, within: Interval) -> Option<Relation> {
        if self.find(var).is_none() {
            return Some(self);
        }
        Some(self.require(var, within)?.rename(|other| (other != var).then_some(other)))
    }

    /// The values from which a push of this age leads here.
    pub fn before_push(self, age: Interval) -> Option<Relation> {
        Some(self.before_reset(Var::age(0), age)?.rename(|var| match var {
            Var::Age(Moment::Now, place) => Some(Var::Age(Moment::Now, place - 1)),
            other => Some(other),
        }))
    }

    /// The values from which a pop of this age leads here.
    pub fn before_pop(self, age: Interval) -> Option<Relation> {
        let deeper = self.rename(|var| match var {
            Var::Age(Moment::Now, place) => Some(Var::Age(Moment::Now, place + 1)),
            other => Some(other),
        });
        if age == Interval::ALL { Some(deeper) } else { deeper.require(Var::age(0), age) }
    }

    /// The values from which some delay leads here.
    pub fn before_delay(mut self) -> Relation {
        let now = self.row(Var::NOW);
        self.dbm.free_row(now);
        self
    }

    /// The values on arrival in the target of `effect` that lead here, by a delay if it `waits`.
    pub fn before_stay(self, effect: &Effect, waits: bool) -> Option<Relation> {
        let inside = self.require_all(&effect.invariants)?;
        match waits && effect.may_wait {
            true => inside.before_delay().require_all(&effect.invariants),
            false => Some(inside),
        }
    }

    /// The values from which a move with these tests and resets leads here, the stack aside.
    pub fn before_move(self, tests: &[ClockRange], resets: &[ClockRange]) -> Option<Relation> {
        let undo = |all: Self, r: &ClockRange| all.before_reset(Var::clock(r.clock), r.within);
        resets.iter().try_fold(self, undo)?.require_all(tests)
    }

    /// The values that lead here by `moves`, a relation between now and the end.
    pub fn before_moves(self, moves: &Relation) -> Option<Relation> {
        // What the moves do not name, they leave alone.
        let after = self.rename(|var| match var.moment() {
            Moment::Now if moves.find(var.at(Moment::End)).is_some() => Some(var.at(Moment::End)),
            Moment::End => Some(var.at(Moment::Outer)),
            _ => Some(var),
        });
        Some(after.meet(moves)?.rename(|var| match var.moment() {
            Moment::End => None,
            Moment::Outer => Some(var.at(Moment::End)),
            _ => Some(var),
        }))
    }

    /// The values that `moves`, a relation between now and the end, lead to from here.
    pub fn after_moves(&self, moves: &Relation) -> Option<Relation> {
        Some(self.clone().meet(moves)?.rename(|var| match var.moment() {
            Moment::End => Some(var.at(Moment::Now)),
            _ => moves.find(var.at(Moment::End)).is_none().then_some(var),
        }))
    }

    /// What it asks of the end of a run. All its values are of the present moment.
    pub fn finish(&self) -> Finish {
        let subject = |var| match var {
            Var::Zero(_) => Subject::Zero,
            Var::Clock(_, clock) => Subject::Clock(clock as usize),
            Var::Age(_, place) => Subject::Age(place as usize),
        };
        Finish(
            self.needed_bounds()
                .map(|(left, right, bound)| (subject(left), subject(right), bound))
                .collect(),
        )
    }

    /// Only these values, all of which it names, widened beyond their horizons.
    pub(super) fn widened(
        &self,
        horizons: &[(Var, Horizon)],
        meter: &mut Meter,
    ) -> Result<Relation, Stop> {
        let vars: Vec<Var> = [Var::NOW].into_iter().chain(horizons.iter().map(|it| it.0)).collect();
        let mut dbm = self.matrix(&vars);
        dbm.widen(&(0..).zip(horizons.iter().map(|it| it.1)).collect::<Vec<_>>(), meter)?;
        Ok(Relation { vars, dbm })
    }

    /// Its matrix with these rows, all of which it names.
    pub(super) fn matrix(&self, vars: &[Var]) -> Dbm<i64> {
        let mut dbm = Dbm::new();
        dbm.select(&self.dbm, &vars.iter().filter_map(|&var| self.find(var)).collect::<Vec<_>>());
        dbm
    }

    fn find(&self, var: Var) -> Option<usize> {
        self.vars.iter().position(|&other| other == var)
    }

    fn row(&mut self, var: Var) -> usize {
        self.find(var).unwrap_or_else(|| {
            self.vars.push(var);
            self.dbm.grow(self.vars.len());
            self.vars.len() - 1
        })
    }
}
