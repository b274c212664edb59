//! The names that UPPAAL declares itself, and the error for one that nothing declares.

use super::ast::Span;
use crate::spelling::nearest;
use crate::{Diagnostic, code};

/// Each with the names of its least and its greatest value, and those values.
pub const INTEGER_TYPES: [(&str, [&str; 2], i64, i64); 5] = [
    ("int8_t", ["INT8_MIN", "INT8_MAX"], -128, 127),
    ("uint8_t", ["", "UINT8_MAX"], 0, 255),
    ("int16_t", ["INT16_MIN", "INT16_MAX"], -32768, 32767),
    ("uint16_t", ["", "UINT16_MAX"], 0, 65535),
    ("int32_t", ["INT32_MIN", "INT32_MAX"], i32::MIN as i64, i32::MAX as i64),
];

/// With spaces between them.
pub const DOUBLE_CONSTANTS: &str = "FLT_MIN FLT_MAX DBL_MIN DBL_MAX M_PI M_PI_2 M_PI_4 M_E \
    M_LOG2E M_LOG10E M_LN2 M_LN10 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2 M_SQRT1_2";

/// By the number of their arguments, from 1.
const ON_DOUBLES: [&str; 3] = [
    "fabs exp exp2 expm1 ln log log10 log2 log1p sqrt cbrt sin cos tan asin acos atan sinh cosh \
     tanh asinh acosh atanh erf erfc tgamma lgamma ceil floor trunc round fint ilogb logb \
     fpclassify isfinite isinf isnan isnormal signbit isunordered random random_poisson",
    "fmod fmax fmin fdim pow hypot atan2 ldexp nextafter copysign random_arcsine random_beta \
     random_gamma random_normal random_weibull",
    "fma random_tri",
];

/// Those of them whose result is an integer.
pub(super) const TO_INTEGERS: [&str; 9] = [
    "fint",
    "ilogb",
    "fpclassify",
    "isfinite",
    "isinf",
    "isnan",
    "isnormal",
    "signbit",
    "isunordered",
];

/// A misspelt name is compared with no more names than this.
const MOST_SUGGESTED: usize = 1000;

/// How many arguments it takes, if it is one of UPPAAL's functions on doubles.
pub fn double_function(name: &str) -> Option<usize> {
    ON_DOUBLES.iter().position(|all| all.split_whitespace().any(|it| it == name)).map(|at| at + 1)
}

/// `known` has the names in scope.
pub fn undeclared<'a>(name: &str, span: &Span, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let mut known: Vec<&str> = known.take(MOST_SUGGESTED).collect();
    known.sort_unstable();
    let mut error = code::UNKNOWN_NAME.at(span.clone(), format!("`{name}` is not declared"));
    error.help = nearest(name, known.into_iter().map(|it| (it, it))).map(|near| match near {
        _ if near == name => "a name can be used only after its declaration has ended".into(),
        _ => format!("did you mean `{near}`?"),
    });
    error
}

/// An error unless a function or a template is `given` as many arguments as it takes.
pub fn check_count(name: &super::ast::Name, wanted: usize, given: usize) -> super::Parsed<()> {
    if wanted == given {
        return Ok(());
    }
    let noun = if wanted == 1 { "argument" } else { "arguments" };
    let message = format!("`{}` takes {wanted} {noun}, not {given}", name.text);
    Err(code::WRONG_KIND.at(name.span.clone(), message).into())
}
