//! Picks the value of each reset and the age of each push, once the times are fixed.

use super::Rational;
use super::script::Script;
use super::window::Window;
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

/// The simplest first value for each life of `script`, or `None` if `times` leave one with none.
/// A `tail` must go on for ever: the clocks that it never resets pass its tests up to the limit.
pub(super) fn choose_values(
    script: &Script,
    times: &[Rational],
    tail: Option<Tail>,
    meter: &mut Meter,
) -> Result<Option<Vec<Rational>>, Stop> {
    let mut waits = times.windows(2).zip(&script.waits);
    if waits.any(|(pair, wait)| pair[1] < pair[0] || (!wait.may_last && pair[1] != pair[0])) {
        return Ok(None);
    }
    let _windows = meter.reserve(script.lives.len() * size_of::<Window>())?;
    let mut windows: Vec<Window> =
        script.lives.iter().map(|life| Window::new(life.within, &Rational::ZERO)).collect();
    let latest = &times[times.len() - 1];
    for check in &script.checks {
        let (now, window) = (&times[check.moment as usize], &mut windows[check.life as usize]);
        let born = &times[script.lives[check.life as usize].born as usize];
        meter.spend(32 * now.cost())?;
        window.narrow(Window::new(check.within, &(now - born)));
        if let (Some(Tail { limit, second_round }), Some(high)) = (tail, check.within.high())
            && script.repeats(check, second_round)
        {
            let closed = Interval::new(Interval::ALL.low(), Some(End { open: false, ..high }));
            window.narrow(Window::new(closed, &(limit - born)));
        }
        if window.is_empty() {
            return Ok(None);
        }
    }
    let simplest = |window: Window| meter.spend(16 * latest.cost()).map(|()| window.simplest());
    windows.into_iter().map(simplest).collect::<Result<_, _>>().map(Some)
}
