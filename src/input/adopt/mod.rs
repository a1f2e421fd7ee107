//! How a series, a sieve curve, cross-sections, a mesh or a survey enters a scenario, and what is changed to suit it.

mod boundaries;
pub(crate) mod classes;
pub(crate) mod grading;
mod notes;
pub(crate) mod plan;
mod refit;
mod river_ends;
pub(crate) mod sections;
pub(crate) mod series;
pub(crate) mod survey;

pub(crate) use notes::Note;
use notes::{Notes, SIDES};
