//! A moment of a run: a time, a grid and named fields with units.

use crate::math::mesh::Grid;
use crate::solver::state::{Ground, Quantity, Strata};
use ndarray::Array2;
use std::sync::Arc;

/// The fields of a run at one time, a value for each cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub(crate) bed_time: f64,
    pub(crate) flow_time: f64,
    pub(crate) grid: Grid,
    pub(crate) quantities: &'static [Quantity],
    /// A row for each quantity.
    pub(crate) values: Array2<f64>,
    /// The shape of each cell, if the river has cross-sections.
    pub(crate) ground: Option<Ground>,
    /// The classes and the stored layers, if the bed is graded.
    pub(crate) strata: Option<Arc<Strata>>,
}

impl Frame {
    /// The time on the bed's clock, in seconds.
    pub fn bed_time(&self) -> f64 {
        self.bed_time
    }

    /// The time on the flow's clock, which acceleration makes the slower of the two.
    pub fn flow_time(&self) -> f64 {
        self.flow_time
    }

    /// The x of each cell, in metres.
    pub fn x(&self) -> &[f64] {
        self.grid.x()
    }

    /// The y of each cell in metres, if the frame is two-dimensional.
    pub fn y(&self) -> Option<&[f64]> {
        self.grid.mesh().map(|mesh| &mesh.y[..])
    }

    /// The field with this short name, such as `z`, `h` or `u`.
    pub fn field(&self, name: &str) -> Option<&[f64]> {
        self.fields().find(|(quantity, _)| quantity.name == name).map(|(_, values)| values)
    }

    /// Every field, with what it holds.
    pub fn fields(&self) -> impl Iterator<Item = (Quantity, &[f64])> {
        let rows = self.values.outer_iter().map(|row| row.to_slice().unwrap_or_default());
        self.quantities.iter().copied().zip(rows)
    }

    /// The stations and levels across a cell in metres, if the river has cross-sections.
    pub fn cross_section(&self, cell: usize) -> Option<(&[f64], &[f64])> {
        let ground = self.ground.as_ref().filter(|_| cell < self.grid.cells())?;
        Some((&ground.first(cell).stations, ground.levels(cell)))
    }

    /// The values of a quantity, or nothing if this frame lacks it.
    pub(crate) fn of(&self, quantity: Quantity) -> &[f64] {
        self.field(quantity.name).unwrap_or_default()
    }

    /// The frame at `bed_time` on the straight line from this one to a `later` one of the same run.
    pub(crate) fn towards(&self, later: &Self, bed_time: f64) -> Self {
        if bed_time >= later.bed_time {
            return later.clone();
        }
        let share = ((bed_time - self.bed_time) / (later.bed_time - self.bed_time)).max(0.0);
        let mut between = self.clone();
        between.values.zip_mut_with(&later.values, |value, later| *value += share * (later - *value));
        between.ground =
            self.ground.as_ref().zip(later.ground.as_ref()).map(|(now, later)| now.towards(later, share));
        between.bed_time = bed_time.max(self.bed_time);
        between.flow_time += share * (later.flow_time - self.flow_time);
        between
    }
}
