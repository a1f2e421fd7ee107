//! Grids: a line of equal cells, and triangles with their median dual.
