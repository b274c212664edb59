//! Tables and budgets that know nothing of models.

pub(crate) mod budget;
pub(crate) mod groups;
pub(crate) mod intern;
pub(crate) mod meter;
