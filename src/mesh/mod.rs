//! Grids: a line of equal cells, and triangles with their median dual.

mod grid;
mod line;

pub(crate) use grid::Grid;
pub(crate) use line::Line;
