//! Results as files: tables, figures and films.

pub(crate) mod figure;
pub(crate) mod picture;
