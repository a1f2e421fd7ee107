//! The running accounts of a run: its work, and what crossed its boundary.

use crate::math::mesh::Grid;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Ledger {
    pub work: Work,
    pub water: Passage,
    pub bed: Passage,
    /// Those of any further totals, such as size classes.
    more: Vec<Passage>,
    /// The latest time that any step has tried to reach. A change of settings after it would have
    /// altered nothing so far.
    pub horizon: f64,
}

impl Ledger {
    /// Enters a volume of the total with this number, as it crosses the boundary.
    pub fn enter(&mut self, total: usize, inward: f64) {
        if self.more.len() + 2 <= total {
            self.more.resize(total - 1, Passage::default());
        }
        match total {
            0 => self.water.add(inward),
            1 => self.bed.add(inward),
            _ => self.more[total - 2].add(inward),
        }
    }

    pub fn passage(&self, total: usize) -> Passage {
        [&self.water, &self.bed].into_iter().chain(&self.more).nth(total).copied().unwrap_or_default()
    }

    /// Becomes a copy of `other`, with no allocation.
    pub fn copy_from(&mut self, other: &Self) {
        (self.work, self.water, self.bed, self.horizon) = (other.work, other.water, other.bed, other.horizon);
        self.more.clone_from(&other.more);
    }
}

/// Volumes that crossed the boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Passage {
    pub entered: f64,
    pub left: f64,
}

impl Passage {
    pub fn add(&mut self, inward: f64) {
        *if inward > 0.0 { &mut self.entered } else { &mut self.left } += inward.abs();
    }
}

/// Counts that do not depend on the machine. Each is of passes over the whole grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Work {
    /// Steps that were tried and taken again shorter.
    pub rejected: u64,
    /// Steps that an implicit run took explicitly.
    pub explicit_steps: u64,
    /// Rates of change.
    pub evaluations: u64,
    /// Jacobians. In a channel, each comes with its factorisation.
    pub jacobians: u64,
    pub solves: u64,
    /// Iterations within the solves of an iterative solver.
    pub iterations: u64,
    /// Sparse factorisations, which on a mesh serve many Jacobians.
    pub factorisations: u64,
}

impl Work {
    /// The whole as a number of rates of change of one cell.
    pub fn units(&self, cells: usize) -> f64 {
        // Sparse factors fill in, so they cost more a cell on a finer mesh.
        let sparse = 4 * self.iterations + 2 * cells.isqrt() as u64 * self.factorisations;
        let passes = self.evaluations + 8 * self.jacobians + 2 * self.solves + sparse;
        passes as f64 * cells as f64
    }
}

/// The account of water or of bed. Volumes include the bed's pores, and in a channel they are for
/// each metre of width.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// What came in through the boundary.
    pub entered: f64,
    /// What went out through the boundary.
    pub left: f64,
    /// The gain inside since the start.
    pub stored: f64,
    /// The largest of what entered, what left, and all rises and falls inside added up.
    pub moved: f64,
    /// |stored − entered + left| over `moved`.
    pub error: f64,
}

impl Budget {
    pub(crate) fn new(grid: &Grid, first: &[f64], now: &[f64], Passage { entered, left }: Passage) -> Self {
        let stored = grid.integrate(|cell| now[cell] - first[cell]);
        let moved = grid.integrate(|cell| (now[cell] - first[cell]).abs()).max(entered).max(left);
        // Where nothing moves, rounding would otherwise be measured against itself.
        let least = 1e-5 * grid.integrate(|cell| first[cell].abs().max(1.0));
        Self { entered, left, stored, moved, error: (stored - entered + left).abs() / moved.max(least) }
    }
}
