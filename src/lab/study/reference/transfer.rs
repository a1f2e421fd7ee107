//! All that references need to know of the kind of grid.

use crate::Frame;
use crate::lab::exact::Solution;
use crate::math::mesh::{Grid, Line};
use ndarray::Array2;

/// Of an exact solution in each cell. Odd, so that one lies at the centre.
const SAMPLES: usize = 9;
/// On more cells than this, those that hold a jump count for too little to be worth the samples.
const FINE: usize = 4000;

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
    Frame { grid: to.clone(), values, ground: None, strata: None, ..*frame }
}

/// Values at the centres, as a run starts from, but the mean over any cell that holds a jump.
pub(super) fn exact_on(solution: &Solution, time: f64, grid: &Grid) -> Option<Frame> {
    let line = grid.line()?;
    if line.cells() > FINE {
        return solution.frame(time, line);
    }
    let fine = solution.frame(time, &Line::new(line.origin(), line.length(), SAMPLES * line.cells()))?;
    let mut frame = transfer(&fine, grid);
    for (value, samples) in frame.values.iter_mut().zip(fine.values.as_slice()?.chunks(SAMPLES)) {
        let rises = samples.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        if 2.0 * rises.clone().fold(0.0, f64::max) <= rises.sum() {
            *value = samples[SAMPLES / 2];
        }
    }
    Some(frame)
}

/// Halving the width of the cells multiplies their number by this.
pub(crate) fn cells_per_halving(grid: &Grid) -> usize {
    match grid {
        Grid::Line(_) => 2,
        Grid::Mesh(_) => 4,
    }
}
