//! The edges that a search may use, and the bounds that go with them.

use super::dbm::Horizon;
use super::horizons::Horizons;
use super::sight::Sight;
use crate::Stop;
use crate::base::meter::Meter;
use crate::model::step::Config;
use crate::model::{Interval, Model};

pub(super) struct Scope {
    pub allowed: Vec<bool>,
    pub sight: Sight,
    /// For each symbol, the ages that those edges may pop it at. Without any, no call returns.
    pub pop_ages: Vec<Vec<Interval>>,
    /// The largest number in a push or a pop.
    pub largest_age: i64,
    /// Made for `allowed` or more.
    pub horizons: Horizons,
    first_age: u32,
}

impl Scope {
    pub fn new(
        model: &Model,
        allowed: Vec<bool>,
        sight: Sight,
        meter: &mut Meter,
    ) -> Result<Scope, Stop> {
        let horizons = Horizons::new(model, &allowed, &sight.probes, meter)?;
        let (ages, first_age) = (model.ages(&allowed), model.clocks.len() as u32);
        let largest_age = ages.largest_end();
        Ok(Scope { allowed, sight, pop_ages: ages.popped, largest_age, horizons, first_age })
    }

    /// The clocks and the watched ages that matter in `config`, ascending.
    #[inline]
    pub fn gather(&self, config: &Config, clocks: &mut Vec<(u32, Horizon)>) {
        self.horizons.gather(&config.states, clocks);
        if self.sight.symbols > 0 {
            let ages = self.sight.top(config).map(|symbol| self.sight.ages[symbol]);
            clocks.extend((self.first_age..).zip(ages).filter(|age| age.1 != Horizon::NONE));
        }
    }
}
