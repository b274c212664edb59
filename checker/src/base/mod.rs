//! Tables and budgets that know nothing of models.

pub(crate) mod budget;
pub(crate) mod classes;
pub(crate) mod components;
pub(crate) mod groups;
pub(crate) mod id;
pub(crate) mod intern;
pub(crate) mod meter;
