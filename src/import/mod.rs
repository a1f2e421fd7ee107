//! Users' own data: tables, rasters and meshes.
