//! Users' own data: tables, rasters and meshes.

pub(crate) mod gmsh;
pub(crate) mod picture;
pub(crate) mod raster;
pub(crate) mod scatter;
pub(crate) mod table;
