//! Picks the value of each reset and the age of each push, once the times are fixed.

use super::Rational;
use super::script::Script;
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::{End, Interval};

/// Rounds that come ever closer to `limit`.
#[derive(Clone, Copy)]
pub(super) struct Tail<'a> {
    pub limit: &'a Rational,
    /// The first moment of the second round.
    pub second_round: usize,
}

/// The values that a life may start with.
struct Room {
    low: Limit,
    high: Option<Limit>,
}

struct Limit {
    value: Rational,
    open: bool,
}

/// The simplest first value for each life of `script`, or `None` if `times` leave one with none.
/// A `tail` must go on for ever: the clocks that it never resets pass its tests up to the limit.
pub(super) fn choose_values(
    script: &Script,
    times: &[Rational],
    tail: Option<Tail>,
    meter: &mut Meter,
) -> Result<Option<Vec<Rational>>, Stop> {
    let mut waits = times.windows(2).zip(&script.may_wait);
    if waits.any(|(pair, &may_wait)| pair[1] < pair[0] || (!may_wait && pair[1] != pair[0])) {
        return Ok(None);
    }
    let _rooms = meter.reserve(script.lives.len() * size_of::<Room>())?;
    let mut rooms: Vec<Room> =
        script.lives.iter().map(|life| Room::new(life.within, &Rational::ZERO)).collect();
    let latest = &times[times.len() - 1];
    for check in &script.checks {
        let (now, room) = (&times[check.moment as usize], &mut rooms[check.life as usize]);
        let born = &times[script.lives[check.life as usize].born as usize];
        meter.spend(32 * now.cost())?;
        room.narrow(Room::new(check.within, &(now - born)));
        if let (Some(Tail { limit, second_round }), Some(high)) = (tail, check.within.high())
            && script.repeats(check, second_round)
        {
            let closed = Interval::new(Interval::ALL.low(), Some(End { open: false, ..high }));
            room.narrow(Room::new(closed, &(limit - born)));
        }
        if room.is_empty() {
            return Ok(None);
        }
    }
    let simplest = |room: Room| meter.spend(16 * latest.cost()).map(|()| room.simplest());
    rooms.into_iter().map(simplest).collect::<Result<_, _>>().map(Some)
}

impl Room {
    /// The values that lie `within` the interval after `elapsed`.
    fn new(within: Interval, elapsed: &Rational) -> Room {
        let limit =
            |end: End| Limit { value: &Rational::from(end.value) - elapsed, open: end.open };
        Room { low: limit(within.low()), high: within.high().map(limit) }
    }

    fn narrow(&mut self, other: Room) {
        if (&other.low.value, other.low.open) > (&self.low.value, self.low.open) {
            self.low = other.low;
        }
        if let Some(new) = other.high
            && self
                .high
                .as_ref()
                .is_none_or(|old| (&new.value, !new.open) < (&old.value, !old.open))
        {
            self.high = Some(new);
        }
    }

    fn is_empty(&self) -> bool {
        let low = &self.low;
        self.high.as_ref().is_some_and(|high| {
            low.value > high.value || (low.value == high.value && (low.open || high.open))
        })
    }

    /// The least integer inside, else the least half, and so on; failing that, an end or the middle.
    fn simplest(self) -> Rational {
        let Room { low, high } = self;
        if high.as_ref().is_some_and(|high| high.value == low.value) {
            return low.value;
        }
        let least_over = |denominator: i64| {
            let scaled = &low.value * &denominator.into();
            let floor = scaled.floor();
            let numerator = if floor == scaled && !low.open { floor } else { &floor + &1.into() };
            &numerator / &denominator.into()
        };
        let Some(high) = high else { return least_over(1) };
        let fits = |value: &Rational| *value < high.value || (*value == high.value && !high.open);
        [1, 2, 4, 8, 16].into_iter().map(least_over).find(fits).unwrap_or_else(|| match low.open {
            false => low.value.clone(),
            true => &(&low.value + &high.value) / &2.into(),
        })
    }
}
