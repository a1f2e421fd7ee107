//! Reading a two-dimensional frame at a point, along a line, or on another mesh.

use super::Frame;
use crate::math::mesh::Grid;
use crate::solver::state::{Quantity, Strata};
use Quantity as Q;
use ndarray::Array2;
use std::sync::Arc;

const SHOWN: [Quantity; 7] = [Q::DEPTH, Q::DISCHARGE, Q::VELOCITY, Q::BED, Q::SURFACE, Q::LOAD, Q::FROUDE];

impl Frame {
    /// The quantities of a channel's frame, or of a mesh's [`Self::section`].
    pub(crate) fn along_a_line(&self) -> &'static [Quantity] {
        match self.grid {
            Grid::Mesh(_) => Quantity::lasting(&[&SHOWN, self.added_by_the_model()].concat()),
            Grid::Line(_) => self.quantities,
        }
    }

    /// The quantities beyond those of water and a bed, of which the Froude number is the last.
    fn added_by_the_model(&self) -> &'static [Quantity] {
        self.quantities.rsplit(|&one| one == Q::FROUDE).next().unwrap_or_default()
    }

    /// The value at a place, linear on each triangle. `None` off the mesh, or without one.
    pub(crate) fn sample_at(&self, quantity: Quantity, point: [f64; 2]) -> Option<f64> {
        Some(self.grid.mesh()?.locate(point)?.interpolate(self.field(quantity.name)?))
    }

    /// The frame of a channel that runs from one place to another, with x the distance along it.
    /// Velocity, discharge and load are the parts along it. Values are NaN off the mesh. `None`
    /// without a mesh, or if the line has no length.
    pub(crate) fn section(&self, [from, to]: [[f64; 2]; 2], cells: usize) -> Option<Self> {
        let (line, places) = self.grid.mesh()?.section([from, to], cells);
        let length = Some(line.length()).filter(|length| length.is_normal())?;
        let heading = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
        let fields =
            [Q::DEPTH, Q::VELOCITY_X, Q::VELOCITY_Y, Q::BED, Q::LOAD, Q::FROUDE].map(|one| self.of(one));
        let mut values = Array2::from_elem((self.along_a_line().len(), line.cells()), f64::NAN);
        for (place, mut column) in places.iter().zip(values.columns_mut()) {
            if let Some(place) = place {
                let [h, u, v, z, load, froude] = fields.map(|field| place.interpolate(field));
                let along = u * heading[0] + v * heading[1];
                let share = along / u.hypot(v).max(f64::MIN_POSITIVE);
                let added = self.added_by_the_model().iter().map(|&one| {
                    place.interpolate(self.of(one)) * if one.goes_with_the_flow() { share } else { 1.0 }
                });
                let all = [h, h * along, along, z, h + z, load * share, froude].into_iter().chain(added);
                column.iter_mut().zip(all).for_each(|(slot, value)| *slot = value);
            }
        }
        Some(Self {
            grid: Grid::Line(line),
            quantities: self.along_a_line(),
            values,
            ground: None,
            strata: self.strata_of(places.iter().map(|place| place.map(|place| place.nearest_node()))),
            ..*self
        })
    }

    /// The layers under some of its cells. Where there is no cell, there are none.
    pub(crate) fn strata_of(&self, cells: impl Iterator<Item = Option<usize>>) -> Option<Arc<Strata>> {
        let own = self.strata.as_ref()?;
        let mut strata = Strata::new(own.sizes.clone(), own.substrate);
        cells.for_each(|cell| strata.push(cell.into_iter().flat_map(|cell| own.under(cell)).copied()));
        Some(Arc::new(strata))
    }

    /// This frame at the nodes of another mesh: NaN where they lie off its own. `None` unless both
    /// are meshes.
    pub(crate) fn on_mesh(&self, grid: &Grid) -> Option<Self> {
        let (own, other) = self.grid.mesh().zip(grid.mesh())?;
        if own == other {
            return Some(self.clone());
        }
        let places: Vec<_> = other.nodes().iter().map(|&node| own.locate(node)).collect();
        let fields: Vec<_> = self.fields().map(|(_, values)| values).collect();
        let value =
            |(field, node): (usize, usize)| places[node].map_or(f64::NAN, |at| at.interpolate(fields[field]));
        Some(Self {
            grid: grid.clone(),
            values: Array2::from_shape_fn((fields.len(), places.len()), value),
            ground: None,
            strata: None,
            ..*self
        })
    }
}
