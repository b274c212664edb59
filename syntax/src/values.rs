//! The rules for constant values. Name resolution applies them where it knows the value; for a
//! value that depends on a process parameter, whoever makes the instances does.

use std::ops::{Range, RangeInclusive};

use crate::ast::{Interval, Ints};
use crate::{Diagnostic, Item, code, limits};

type Checked<T> = Result<T, Box<Diagnostic>>;

/// Checks a number that a clock or an age is compared with or set to.
pub fn bound(span: Range<usize>, value: i64) -> Checked<i64> {
    if value < 0 {
        let message = format!("this is {value}, but clocks and ages are never negative");
        return Err(code::NEGATIVE_BOUND.at(span, message).into());
    }
    constant(span, value)
}

/// Checks the magnitude of a constant.
pub fn constant(span: Range<usize>, value: i64) -> Checked<i64> {
    let fits = (-limits::CONSTANT..=limits::CONSTANT).contains(&value);
    if fits { Ok(value) } else { Err(limits::constant_too_large(span).into()) }
}

/// The error for a constant that divides by 0.
pub fn division_by_zero(span: Range<usize>) -> Diagnostic {
    code::DIVISION_BY_ZERO.at(span, "this divides by 0")
}

/// Checks an interval of clock values or ages whose ends are `low` and `high`.
pub fn time_interval(item: Item, interval: &Interval, low: i64, high: Option<i64>) -> Checked<()> {
    for (end, value) in interval.ends().zip([low].into_iter().chain(high)) {
        bound(item.range(end.span), value)?;
    }
    not_empty(item, interval, low, high)
}

pub(crate) fn not_empty(
    item: Item,
    interval: &Interval,
    low: i64,
    high: Option<i64>,
) -> Checked<()> {
    match high {
        Some(high) if high < low || (high == low && (interval.low_open || interval.high_open)) => {
            Err(empty(item, interval, low, high).into())
        }
        _ => Ok(()),
    }
}

fn empty(item: Item, interval: &Interval, low: i64, high: i64) -> Diagnostic {
    let open = if interval.low_open { '(' } else { '[' };
    let close = if interval.high_open { ')' } else { ']' };
    let message = format!("the interval {open}{low}, {high}{close} is empty");
    let error = code::EMPTY_INTERVAL.at(item.range(interval.span), message);
    if low == high {
        error.with_help(format!("the single value is [{low}, {high}]"))
    } else {
        error
    }
}

/// Checks the length of an array.
pub fn array_length(span: Range<usize>, length: i64) -> Checked<usize> {
    match usize::try_from(length) {
        Ok(length @ 1..=limits::ARRAY_LENGTH) => Ok(length),
        Ok(1..) => Err(limits::exceeded(span, "array length", limits::ARRAY_LENGTH).into()),
        _ => {
            let message = format!("an array needs at least one element, but this is {length}");
            Err(code::OUT_OF_RANGE.at(span, message).into())
        }
    }
}

/// Checks the range of integer variables, and gives the values in it.
pub fn int_range(
    item: Item,
    range: &Interval,
    low: i64,
    high: Option<i64>,
) -> Checked<RangeInclusive<i32>> {
    let span = item.range(range.span);
    let Some(high) = high else {
        return Err(code::OUT_OF_RANGE.at(span, "an integer needs a finite range").into());
    };
    let (min, max) =
        (low.saturating_add(range.low_open.into()), high.saturating_sub(range.high_open.into()));
    match (i32::try_from(min), i32::try_from(max)) {
        _ if min > max => Err(empty(item, range, low, high).into()),
        (Ok(min), Ok(max)) => Ok(min..=max),
        _ => Err(limits::exceeded(span, "the range of an integer", "32 bits").into()),
    }
}

/// Checks the value at which integer variables start.
pub fn int_initial(
    item: Item,
    ints: &Ints,
    range: &RangeInclusive<i32>,
    value: i64,
) -> Checked<i32> {
    if let Some(value) = i32::try_from(value).ok().filter(|value| range.contains(value)) {
        return Ok(value);
    }
    let (min, max) = (range.start(), range.end());
    let message = format!("the initial value {value} is outside the range [{min}, {max}]");
    Err(Box::new(match &ints.initial {
        Some(initial) => code::OUT_OF_RANGE.at(item.range(initial.span), message),
        None => code::OUT_OF_RANGE
            .at(item.span(), message)
            .with_help(format!("give it a value: `= {min}`")),
    }))
}

/// The error for a process whose parameters have no values.
pub fn no_instance(span: Range<usize>) -> Diagnostic {
    code::EMPTY_INTERVAL.at(span, "a range is empty, so this process has no instance")
}

/// The error for a test in the invariant of an initial state that fails at the start.
pub fn false_at_start(span: Range<usize>) -> Diagnostic {
    let message = "the invariant of an initial state is false at the start";
    code::INITIAL_INVARIANT
        .at(span, message)
        .with_help("clocks start at 0, and integers at their initial value")
}
