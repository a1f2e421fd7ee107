//! A small stand-in for a frame of very many cells.

use crate::Frame;
use crate::mesh::{Grid, Line};
use ndarray::Array2;

/// Two for each pixel column of a wide plot.
pub(crate) const OUTLINE_CELLS: usize = 4000;

/// The lowest and the highest value of each short reach, in their own order, so that a sawtooth
/// or a spike still shows. `None` if the frame is small enough as it is.
pub(crate) fn outline(frame: &Frame) -> Option<Frame> {
    let line = frame.grid.line().filter(|line| line.cells() > 2 * OUTLINE_CELLS)?;
    let edge = |reach: usize| reach * line.cells() / (OUTLINE_CELLS / 2);
    let mut values = Array2::zeros((frame.quantities.len(), OUTLINE_CELLS));
    for ((_, field), mut row) in frame.fields().zip(values.rows_mut()) {
        for reach in 0..OUTLINE_CELLS / 2 {
            let part = &field[edge(reach)..edge(reach + 1)];
            let (mut lowest, mut highest) = (0, 0);
            for (cell, &value) in part.iter().enumerate() {
                lowest = if value < part[lowest] { cell } else { lowest };
                highest = if value > part[highest] { cell } else { highest };
            }
            (row[2 * reach], row[2 * reach + 1]) = (part[lowest.min(highest)], part[lowest.max(highest)]);
        }
    }
    let grid = Grid::Line(Line::new(line.origin(), line.length(), OUTLINE_CELLS));
    Some(Frame { grid, values, ..*frame })
}
