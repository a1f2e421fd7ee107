//! What the rest of the program needs to know of any grid.

use super::Line;
use crate::units::digits;

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Grid {
    Line(Line),
}

impl Grid {
    pub fn cells(&self) -> usize {
        match self {
            Self::Line(line) => line.cells(),
        }
    }

    /// The channel, if this is one.
    pub fn as_line(&self) -> Option<&Line> {
        match self {
            Self::Line(line) => Some(line),
        }
    }

    /// The x of each cell.
    pub fn x(&self) -> &[f64] {
        match self {
            Self::Line(line) => line.centres(),
        }
    }

    /// The extent along x.
    pub fn length(&self) -> f64 {
        match self {
            Self::Line(line) => line.length(),
        }
    }

    /// The length of a cell, or its area.
    pub fn size(&self, _cell: usize) -> f64 {
        match self {
            Self::Line(line) => line.spacing(),
        }
    }

    /// The distance across a cell, for its Courant number.
    pub fn width(&self, _cell: usize) -> f64 {
        match self {
            Self::Line(line) => line.spacing(),
        }
    }

    /// Where a cell is, in words.
    pub fn place(&self, cell: usize) -> String {
        match self {
            Self::Line(line) => format!("x = {} m", digits(line.centres()[cell], 5)),
        }
    }

    pub fn integrate(&self, value: impl Fn(usize) -> f64) -> f64 {
        (0..self.cells()).map(|cell| value(cell) * self.size(cell)).sum()
    }

    /// The L2 norm.
    pub fn norm(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.integrate(|cell| value(cell).powi(2)).sqrt()
    }

    /// The depths in a state, which holds one field after another with h first and z last.
    pub fn depths<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        &state[..self.cells()]
    }

    /// The bed levels in a state.
    pub fn bed<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        &state[state.len() - self.cells()..]
    }
}
