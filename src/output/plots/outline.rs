//! A small stand-in for a frame of very many cells.

use crate::Frame;
use crate::math::mesh::{Grid, Line};
use ndarray::Array2;

/// Two for each pixel column of a wide plot.
pub(crate) const OUTLINE_CELLS: usize = 4000;

/// `None` if the frame is small enough as it is, or has cross-sections, which need their own cells.
pub(crate) fn outline(frame: &Frame) -> Option<Frame> {
    let line = frame.grid.line().filter(|line| needs_outline(line.cells()) && frame.ground.is_none())?;
    let values = frame.fields().flat_map(|(_, field)| lows_and_highs(field)).collect();
    let values = Array2::from_shape_vec((frame.quantities.len(), OUTLINE_CELLS), values).ok()?;
    let grid = Grid::Line(Line::new(line.origin(), line.length(), OUTLINE_CELLS));
    let strata = frame.strata_of((0..OUTLINE_CELLS).map(|cell| Some(cell * line.cells() / OUTLINE_CELLS)));
    Some(Frame { grid, values, ground: None, strata, ..*frame })
}

pub(super) fn needs_outline(cells: usize) -> bool {
    cells > 2 * OUTLINE_CELLS
}

/// The lowest and the highest value of each short reach, in their own order, so that a sawtooth
/// or a spike still shows.
pub(super) fn lows_and_highs(field: &[f64]) -> impl Iterator<Item = f64> {
    let edge = |reach: usize| reach * field.len() / (OUTLINE_CELLS / 2);
    (0..OUTLINE_CELLS / 2).flat_map(move |reach| {
        let part = &field[edge(reach)..edge(reach + 1)];
        let (mut lowest, mut highest) = (0, 0);
        for (cell, &value) in part.iter().enumerate() {
            lowest = if value < part[lowest] { cell } else { lowest };
            highest = if value > part[highest] { cell } else { highest };
        }
        [part[lowest.min(highest)], part[lowest.max(highest)]]
    })
}
