//! Grids: a line of equal cells, and triangles with their median dual.

mod course;
mod dual;
mod ends;
mod grid;
mod line;
mod locate;
mod plane;
mod polygon;
pub(crate) mod raster;
mod rectangle;
mod renumber;
pub(crate) mod scatter;
mod split;
#[cfg(test)]
mod tests;
mod triangles;

pub(crate) use course::Course;
pub(crate) use dual::{BoundaryFace, Dual};
pub(crate) use grid::Grid;
pub(crate) use line::Line;
pub(crate) use locate::{Locator, bounds};
pub(crate) use plane::Mesh;
pub(crate) use polygon::{Polygon, Ring};
pub(crate) use triangles::{MeshData, Tags, Triangles, UNNAMED, is_place, outer_edges, signed_area};
