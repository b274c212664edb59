//! Exact numbers that stay off the heap while they are small.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_rational::{BigRational, Rational64};
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, ToPrimitive, Zero};

/// The longest text that is read as a number. The last round of the longest witness needs 700.
const MAX_DIGITS: usize = 4000;

/// An exact fraction of any size. It prints as `3` or `7/2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rational(Repr);

/// `Big` only if it does not fit `Small`, so that equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Small(Rational64),
    Big(Box<BigRational>),
}

impl Rational {
    /// The number 0.
    pub const ZERO: Rational = Rational(Repr::Small(Rational64::ZERO));

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        *self == Rational::ZERO
    }

    /// The nearest floating-point number, for drawing.
    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    /// Reads `2`, `5/8` or `0.25`. There is no sign.
    pub(crate) fn parse(text: &str) -> Option<Rational> {
        let whole = |digits: &str| -> Option<BigInt> {
            let is_plain = digits.len() <= MAX_DIGITS && digits.bytes().all(|b| b.is_ascii_digit());
            is_plain.then(|| digits.parse().ok())?
        };
        let text = text.trim();
        if let Ok(small) = text.parse::<u32>() {
            return Some(i64::from(small).into());
        }
        let (numer, denom) = if let Some((numer, denom)) = text.split_once('/') {
            (whole(numer.trim())?, whole(denom.trim()).filter(|it| !it.is_zero())?)
        } else {
            let (units, decimals) = text.split_once('.').unwrap_or((text, ""));
            (whole(&[units, decimals].concat())?, BigInt::from(10).pow(decimals.len() as u32))
        };
        Some(Rational::from_big(BigRational::new(numer, denom)))
    }

    /// Roughly how many times as slow as a small number's its arithmetic is.
    pub(crate) fn cost(&self) -> usize {
        match &self.0 {
            Repr::Small(_) => 1,
            Repr::Big(value) => 32 + value.denom().bits() as usize,
        }
    }

    pub(crate) fn floor(&self) -> Rational {
        match &self.0 {
            Repr::Small(value) => value.numer().div_euclid(*value.denom()).into(),
            Repr::Big(value) => Rational::from_big(value.floor()),
        }
    }

    pub(crate) fn from_i128(value: i128) -> Rational {
        i64::try_from(value).map_or_else(
            |_| Rational::from_big(BigRational::from_integer(value.into())),
            Rational::from,
        )
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Repr::Small(value) => {
                BigRational::new_raw((*value.numer()).into(), (*value.denom()).into())
            }
            Repr::Big(value) => (**value).clone(),
        }
    }

    fn from_big(value: BigRational) -> Rational {
        Rational(match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(numer), Some(denom)) => Repr::Small(Rational64::new_raw(numer, denom)),
            _ => Repr::Big(Box::new(value)),
        })
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Rational {
        Rational(Repr::Small(Rational64::from_integer(value)))
    }
}

/// `$whole` does it for two integers, which spares the search for a common divisor.
macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $whole:expr) => {
        impl $trait for &Rational {
            type Output = Rational;

            fn $method(self, other: &Rational) -> Rational {
                if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0) {
                    if (*left.denom(), *right.denom()) == (1, 1)
                        && let Some(value) = $whole(*left.numer(), *right.numer())
                    {
                        return Rational(Repr::Small(Rational64::from_integer(value)));
                    }
                    if let Some(value) = left.$checked(right) {
                        return Rational(Repr::Small(value));
                    }
                }
                Rational::from_big(self.big().$method(other.big()))
            }
        }
    };
}

operator!(Add, add, checked_add, i64::checked_add);
operator!(Sub, sub, checked_sub, i64::checked_sub);
operator!(Mul, mul, checked_mul, i64::checked_mul);
operator!(Div, div, checked_div, |_, _| None);

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        // Cross-multiplied: the library's comparison recurses once for each partial quotient.
        if let (Repr::Small(left), Repr::Small(right)) = (&self.0, &other.0) {
            let cross =
                |a: &Rational64, b: &Rational64| i128::from(*a.numer()) * i128::from(*b.denom());
            return cross(left, right).cmp(&cross(right, left));
        }
        let (left, right) = (self.big(), other.big());
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(f),
            Repr::Big(value) => value.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Rational;

    #[test]
    fn reads_fractions_and_decimals_and_nothing_else() {
        let read = |text| Rational::parse(text).map(|it| it.to_string());
        let big = "1/1180591620717411303424";
        for (text, value) in
            [(" 2 ", "2"), ("10 / 16", "5/8"), ("0.25", "1/4"), (".5", "1/2"), (big, big)]
        {
            assert_eq!(read(text).as_deref(), Some(value));
        }
        for text in ["", ".", "-1", "1/0", "1/", "1e9", "1.2.3", "1_0", "1/-2", "x"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn grows_past_64_bits_and_shrinks_back() {
        let (one, two) = (Rational::from(1), Rational::from(2));
        let tiny = (0..70).fold(one.clone(), |value, _| &value / &two);
        assert_eq!(tiny.to_string(), "1/1180591620717411303424");
        assert!(Rational::ZERO < tiny && tiny < one);
        assert_eq!(&(&two + &tiny) - &tiny, two);
        assert_eq!((&two - &tiny).floor(), one);
    }
}
