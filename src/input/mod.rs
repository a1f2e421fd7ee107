//! Users' own data: tables, sieve curves, cross-sections, rasters and meshes, and how they enter a scenario.
//! It may use `scenario`, `physics`, `math` and `base`.

pub(crate) mod adopt;
pub(crate) mod area;
pub(crate) mod coordinates;
mod epsg;
mod esri;
mod geotiff;
mod gmsh;
mod head;
pub(crate) mod mesh_file;
mod no_data;
pub(crate) mod outline;
pub(crate) mod roles;
pub(crate) mod sections;
mod selafin;
pub(crate) mod sieve;
mod sms;
pub(crate) mod table;
