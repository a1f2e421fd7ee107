//! Users' own data: tables, rasters and meshes.

pub(crate) mod picture;
pub(crate) mod table;
