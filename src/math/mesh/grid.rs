//! What the rest of the program needs to know of any grid.

use super::line::Line;
use super::plane::Mesh;
use crate::base::units::digits;
use std::ops::Range;
use std::sync::Arc;

/// Cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Grid {
    Line(Line),
    Mesh(Arc<Mesh>),
}

impl Grid {
    pub fn line(&self) -> Option<&Line> {
        if let Self::Line(line) = self { Some(line) } else { None }
    }

    pub fn mesh(&self) -> Option<&Arc<Mesh>> {
        if let Self::Mesh(mesh) = self { Some(mesh) } else { None }
    }

    pub fn cells(&self) -> usize {
        self.x().len()
    }

    /// The x of each cell. On a mesh they are in no order.
    pub fn x(&self) -> &[f64] {
        match self {
            Self::Line(line) => line.centres(),
            Self::Mesh(mesh) => &mesh.x,
        }
    }

    /// The distance down the river, if a mesh has a centre line, and otherwise x.
    pub fn along(&self) -> &[f64] {
        self.mesh().and_then(|mesh| mesh.stations.as_ref()).map_or(self.x(), |stations| &stations.along)
    }

    /// The smallest x.
    pub fn origin(&self) -> f64 {
        match self {
            Self::Line(line) => line.origin(),
            Self::Mesh(mesh) => mesh.bounds[0][0],
        }
    }

    /// The extent along x, or along y if that is greater.
    pub fn length(&self) -> f64 {
        match self {
            Self::Line(line) => line.length(),
            Self::Mesh(mesh) => {
                let [low, high] = mesh.bounds;
                f64::max(high[0] - low[0], high[1] - low[1])
            }
        }
    }

    /// The length of a cell, or its area.
    pub fn size(&self, cell: usize) -> f64 {
        match self {
            Self::Line(line) => line.spacing(),
            Self::Mesh(mesh) => mesh.dual.areas[cell],
        }
    }

    /// The distance across a cell, for its Courant number.
    pub fn width(&self, cell: usize) -> f64 {
        match self {
            Self::Line(line) => line.spacing(),
            Self::Mesh(mesh) => mesh.dual.areas[cell].sqrt(),
        }
    }

    pub fn least_width(&self) -> f64 {
        match self {
            Self::Line(line) => line.spacing(),
            Self::Mesh(mesh) => mesh.least_area.sqrt(),
        }
    }

    /// Where a cell is, in words.
    pub fn place(&self, cell: usize) -> String {
        match self {
            Self::Line(line) => format!("x = {} m", digits(line.centres()[cell], 5)),
            Self::Mesh(mesh) => {
                // Map coordinates need more digits to tell one node from the next.
                let count = if mesh.x[cell].abs().max(mesh.y[cell].abs()) < 1e4 { 5 } else { 8 };
                format!("x = {} m, y = {} m", digits(mesh.x[cell], count), digits(mesh.y[cell], count))
            }
        }
    }

    pub fn integrate(&self, value: impl Fn(usize) -> f64) -> f64 {
        (0..self.cells()).map(|cell| value(cell) * self.size(cell)).sum()
    }

    /// The L2 norm.
    pub fn norm(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.integrate(|cell| value(cell).powi(2)).sqrt()
    }

    /// The depths in a state, which holds one field after another: h, the discharges, z, and then
    /// any that a model adds.
    pub fn depths<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        &state[..self.cells()]
    }

    /// All of q in a state, or all of q_x and then all of q_y.
    pub fn discharges<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        &state[self.cells()..self.bed_range().start]
    }

    /// The bed levels in a state.
    pub fn bed<'a>(&self, state: &'a [f64]) -> &'a [f64] {
        &state[self.bed_range()]
    }

    pub fn bed_range(&self) -> Range<usize> {
        let before = if self.mesh().is_some() { 3 } else { 2 };
        before * self.cells()..(before + 1) * self.cells()
    }
}
