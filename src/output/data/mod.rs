//! Results as files of numbers.

pub(crate) mod csv;
mod gauges;
pub(crate) mod netcdf;
pub(crate) mod recording;
pub(crate) mod sections;
pub(crate) mod strata;
pub(crate) mod summary;
mod vtk;
