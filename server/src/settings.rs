//! What the user may configure.

use std::time::Duration;

use serde_json::Value;
use tpda_checker::internal::{Knobs, set_thorough};
use tpda_checker::{Budget, CheckOptions, Engine};

/// Enough for a stepper, so that showing a loop seldom needs another search.
const ROUNDS_KEPT: usize = 8;

pub const KNOBS: Knobs = Knobs {
    thorough: "tpda.thorough",
    time: "tpda.timeoutSeconds",
    memory: "tpda.memoryMb",
    // A lens has little room.
    second_engine: "a second engine",
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub engine: Engine,
    pub check_on: CheckOn,
    pub timeout: Duration,
    /// In bytes.
    pub memory: usize,
    /// The search for timelocks and traps gets the whole budget.
    pub thorough: bool,
}

/// When a check starts by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckOn {
    /// On opening and saving.
    Save,
    /// Also after each pause in typing.
    Type,
    /// Never.
    Manual,
}

impl Default for Settings {
    fn default() -> Settings {
        let Budget { time, memory, .. } = Budget::default();
        Settings {
            engine: Engine::Both,
            check_on: CheckOn::Save,
            timeout: time,
            memory,
            thorough: false,
        }
    }
}

impl Settings {
    /// These settings with those in `values` on top, and a complaint for each that is not valid.
    pub fn with(mut self, values: &Value) -> (Settings, Vec<String>) {
        let mut complaints = Vec::new();
        for (key, value) in values.as_object().into_iter().flatten() {
            if !value.is_null()
                && let Err(expected) = self.set(key, value)
            {
                complaints.push(format!("tpda.{key} must be {expected}, so {value} is ignored."));
            }
        }
        (self, complaints)
    }

    /// The options of a new check, with a cancel flag of its own.
    pub fn check_options(self) -> CheckOptions {
        let mut options = CheckOptions::default();
        options.engine = self.engine;
        options.rounds = ROUNDS_KEPT;
        options.budget.time = self.timeout;
        options.budget.memory = self.memory;
        set_thorough(&mut options, self.thorough);
        options
    }

    /// Whether a check gives the same result under both.
    pub fn checks_like(self, other: Settings) -> bool {
        Settings { check_on: other.check_on, ..self } == other
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<(), &'static str> {
        let positive = || value.as_f64().filter(|number| *number > 0.0).ok_or("a number above 0");
        match key {
            "engine" => {
                let mut engines = [Engine::Both, Engine::Zone, Engine::Region].into_iter();
                let engine = engines.find(|engine| value == engine.name());
                self.engine = engine.ok_or(r#""both", "zone" or "region""#)?;
            }
            "checkOn" => {
                self.check_on = match value.as_str() {
                    Some("save") => CheckOn::Save,
                    Some("type") => CheckOn::Type,
                    Some("manual") => CheckOn::Manual,
                    _ => return Err(r#""save", "type" or "manual""#),
                }
            }
            // Decades are as good as for ever, and can still be added to the time of day.
            "timeoutSeconds" => self.timeout = Duration::from_secs_f64(positive()?.min(1e9)),
            "memoryMb" => self.memory = (positive()? * f64::from(1 << 20)) as usize,
            "thorough" => self.thorough = value.as_bool().ok_or("true or false")?,
            // The editors keep settings of their own in the same section.
            _ => {}
        }
        Ok(())
    }
}
