//! The forms that results are printed in.

pub mod human;
pub mod json;
mod outcome;
pub mod sarif;
mod snippet;
#[cfg(test)]
mod tests;

pub use outcome::{Outcome, Reached};
