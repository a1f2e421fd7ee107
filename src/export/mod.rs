//! Results as files: tables, figures and films.

pub(crate) mod csv;
pub(crate) mod figure;
mod gauges;
mod netcdf;
pub(crate) mod picture;
pub(crate) mod recording;
pub(crate) mod summary;
