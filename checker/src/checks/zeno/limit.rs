//! How the rounds of a witness close in on its limit.

use crate::{Rational, Step, Witness};

/// One sentence on why time never passes the limit of `witness`.
pub fn limit_sentence(witness: &Witness) -> String {
    let limit = &witness.limit;
    let left = limit - &duration(&witness.prefix.steps);
    if left.is_zero() {
        return format!("The rounds take no time, so they go on for ever at time {limit}.");
    }
    let durations = shrinking(witness).map(|list| format!(" ({list}, ...)")).unwrap_or_default();
    format!(
        "Each round takes half as long as the one before{durations}, so time never passes {limit}."
    )
}

/// How long the first three rounds take, such as `1/2, 1/4, 1/8`, if they take any time.
pub(super) fn shrinking(witness: &Witness) -> Option<String> {
    let first = duration(witness.rounds.first()?);
    let part = |divisor: i64| &first / &Rational::from(divisor);
    (!first.is_zero()).then(|| format!("{first}, {}, {}", part(2), part(4)))
}

fn duration(steps: &[Step]) -> Rational {
    steps.iter().fold(Rational::ZERO, |sum, step| &sum + &step.delay)
}
