//! Results as files: tables, figures and films.

pub(crate) mod csv;
pub(crate) mod figure;
pub(crate) mod gauges;
pub(crate) mod netcdf;
pub(crate) mod picture;
pub(crate) mod summary;
