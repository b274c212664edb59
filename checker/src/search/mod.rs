//! The engines. They share the model and the runs, but no search.

pub(crate) mod coverage;
pub(crate) mod region;
pub(crate) mod tally;
pub(crate) mod zone;
