//! All that references need to know of the kind of grid.

use crate::Frame;
use crate::exact::Solution;
use crate::mesh::Grid;
use ndarray::Array2;

/// The means of a frame over the cells of a coarser grid of the same domain.
pub(crate) fn transfer(frame: &Frame, to: &Grid) -> Frame {
    let (fine, coarse) = (frame.grid.cells(), to.cells());
    let mut values = Array2::zeros((frame.values.nrows(), coarse));
    match to {
        // In units of the length over `fine * coarse`, every face lies on a whole number.
        Grid::Line(_) => values.indexed_iter_mut().for_each(|((field, cell), mean)| {
            let (left, right) = (cell * fine, (cell + 1) * fine);
            let overlap = |part: usize| (right.min((part + 1) * coarse) - left.max(part * coarse)) as f64;
            let parts = left / coarse..right.div_ceil(coarse);
            *mean = parts.map(|part| frame.values[[field, part]] * (overlap(part) / fine as f64)).sum();
        }),
        // A node's value stands for the node itself, to second order.
        Grid::Mesh(_) => values = frame.on_mesh(to).map_or(values, |sampled| sampled.values),
    }
    Frame { grid: to.clone(), values, ..*frame }
}

pub(super) fn exact_on(solution: &Solution, time: f64, grid: &Grid) -> Option<Frame> {
    solution.frame(time, grid.line()?)
}

/// Halving the width of the cells multiplies their number by this.
pub(crate) fn cells_per_halving(grid: &Grid) -> usize {
    match grid {
        Grid::Line(_) => 2,
        Grid::Mesh(_) => 4,
    }
}
