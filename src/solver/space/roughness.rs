//! A drag that differs from cell to cell, as the grading of the bed does.

use super::Links;
use crate::math::number::Vector;

/// What multiplies the drag coefficient. It is empty until it is set, so that plain runs load nothing more.
#[derive(Default)]
pub(super) struct Roughness {
    pub cells: Vec<f64>,
    /// The mean of the cells beside each face.
    faces: Vec<f64>,
}

impl Roughness {
    /// Only the first call allocates. No `factors` at all empty it again.
    pub fn renewed(mut self, factors: impl Iterator<Item = f64>, links: &impl Links) -> Self {
        self.cells.clear();
        self.cells.extend(factors);
        let factors = &self.cells;
        let mean = |face| match links.sides(face) {
            [Some(first), Some(second)] => 0.5 * (factors[first] + factors[second]),
            [first, second] => first.or(second).map_or(1.0, |cell| factors[cell]),
        };
        self.faces.clear();
        if !factors.is_empty() {
            self.faces.extend((0..links.faces()).map(mean));
        }
        self
    }

    #[inline(always)]
    pub fn at(&self, cell: usize) -> f64 {
        self.cells.get(cell).copied().unwrap_or(1.0)
    }

    /// `value` times the factors of the cells from `start` on.
    #[inline(always)]
    pub fn in_cells<V: Vector>(&self, value: V, start: usize) -> V {
        if self.cells.is_empty() { value } else { value * value.load(&self.cells, start) }
    }

    /// `value` times the factors of the faces from `start` on.
    #[inline(always)]
    pub fn at_faces<V: Vector>(&self, value: V, start: usize) -> V {
        if self.faces.is_empty() { value } else { value * value.load(&self.faces, start) }
    }
}
