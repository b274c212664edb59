//! Random steps.

use std::time::Instant;

use fastrand::Rng;

use super::Simulation;
use crate::checks::words::count;
use crate::runs::window::{Limit, Window};
use crate::{Budget, Rational, Step};

/// The [cost](Rational::cost) of a time at which a walk ends. Only delays that must shrink for ever
/// get there, and each further step would be slower than the last.
const MAX_COST: usize = 300;

/// How far past its lower end a walk goes in a window that has no upper one, at least.
const SPAN: i64 = 4;

impl Simulation<'_> {
    /// Takes `steps` random steps, or says why it took fewer. The same seed at the same place
    /// gives the same steps, and a walk in two parts is the same as in one.
    pub fn walk(&mut self, steps: usize, seed: u64, budget: &Budget) -> Result<(), String> {
        let (start, seed) = (Instant::now(), Rng::with_seed(seed).u64(..));
        for done in 0..steps {
            let mut random = Rng::with_seed(seed ^ Rng::with_seed(self.position as u64).u64(..));
            let why = if budget.cancel.is_cancelled() || start.elapsed() >= budget.time {
                "it ran out of time"
            } else if self.now.time().cost() > MAX_COST {
                "the delays have had to shrink to almost nothing"
            } else if let Some(step) = self.random_step(&mut random) {
                self.push(step)?;
                continue;
            } else {
                "no rule can fire"
            };
            return Err(format!("The walk ended after {}: {why}.", count(done, "step")));
        }
        Ok(())
    }

    fn random_step(&self, random: &mut Rng) -> Option<Step> {
        let step = self.surveyor.any(&self.now, random)?;
        // A simple time, more than a simple delay, keeps later numbers simple.
        let now = self.now.time();
        let later = |end: Limit| Limit { value: &end.value + now, ..end };
        let span = step.delays.low.value.clone().max(SPAN.into());
        let times = Window { low: later(step.delays.low), high: step.delays.high.map(later) };
        let delay = &pick(times, &span, random) - now;
        let mut value = |window| pick(window, &SPAN.into(), random);
        let resets = step.resets.into_iter().map(|(clock, it)| (clock, value(it))).collect();
        let pushed = step.pushed.into_iter().map(value).collect();
        Some(Step { delay, edges: step.edges, resets, pushed })
    }
}

/// A simple number in `window`. Its ends are likelier than the rest, since faults hide there.
fn pick(window: Window, span: &Rational, random: &mut Rng) -> Rational {
    let (low, high) = (&window.low.value, window.high.as_ref());
    match (random.u8(..6), high) {
        (0 | 1, _) if !window.low.open => return low.clone(),
        (2, Some(high)) if !high.open => return high.value.clone(),
        _ => {}
    }
    let width = high.map_or(span.clone(), |high| &high.value - low);
    let share = &Rational::from(random.i64(..).rem_euclid(64)) / &64.into();
    let mut rest = window.clone();
    rest.narrow(Window { low: Limit { value: low + &(&width * &share), open: false }, high: None });
    let value = rest.simplest();
    let sixteenths = &value * &16.into();
    if sixteenths.floor() == sixteenths { value } else { window.simplest() }
}
