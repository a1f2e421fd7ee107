//! Chooses implicit steps so that the bed's error at the end time stays within a tolerance.
//!
//! Each step may add its share of the tolerance, in proportion to its length. Its error is the
//! method's truncation error, from differences of the last steps, plus what the defect corrections
//! left undone.

use super::implicit::MOST_GROWTH;
use super::{Setup, Step};
use crate::mesh::Grid;
use crate::scenario::Order;
use crate::space::Pace;

/// What a bed error is relative to: the bed's relief or its change since the start, whichever is
/// smaller. For a dune that is the dune; for a long sloping reach, the erosion and deposition.
#[derive(Clone, Debug)]
pub(crate) struct BedScale {
    first: Vec<f64>,
    /// The median of the first bed.
    base: f64,
}

impl BedScale {
    pub fn new(first: &[f64]) -> Self {
        let mut sorted = first.to_vec();
        let base = *sorted.select_nth_unstable_by(first.len() / 2, f64::total_cmp).1;
        Self { first: first.to_vec(), base }
    }

    /// The L2 norms of the relief and of the change.
    fn parts(&self, grid: &Grid, bed: &[f64]) -> (f64, f64) {
        (grid.norm(|cell| bed[cell] - self.base), grid.norm(|cell| bed[cell] - self.first[cell]))
    }

    /// ‖bed − reference‖₂ over the scale of `reference`. `None` if that bed has not moved.
    pub fn error(&self, grid: &Grid, bed: &[f64], reference: &[f64]) -> Option<f64> {
        let (relief, change) = self.parts(grid, reference);
        let scale = relief.min(change);
        (scale > self.noise(grid)).then(|| grid.norm(|cell| bed[cell] - reference[cell]) / scale)
    }

    fn noise(&self, grid: &Grid) -> f64 {
        1e-12 * grid.norm(|cell| self.first[cell].abs().max(1.0))
    }
}

pub(super) struct Controller {
    tolerance: f64,
    order: Order,
    end_time: f64,
    scale: BedScale,
    /// Where the watched field starts in a state: the bed, or the depth if the bed is fixed.
    offset: usize,
    /// The next step's length, or zero before the first.
    next_dt: f64,
    /// The last two steps' lengths, newest first, and the watched field's mean rate over each.
    dts: [f64; 2],
    rates: [Vec<f64>; 2],
}

impl Controller {
    pub fn new(setup: &Setup, tolerance: f64) -> Self {
        let (cells, state) = (setup.space.grid().cells(), &setup.start.state);
        let offset = if setup.space.physics().bed_is_fixed() { 0 } else { state.len() - cells };
        Self {
            tolerance,
            order: setup.run.order,
            end_time: setup.problem.end_time,
            scale: BedScale::new(&state[offset..][..cells]),
            offset,
            next_dt: 0.0,
            dts: [0.0; 2],
            rates: [vec![0.0; cells], vec![0.0; cells]],
        }
    }

    pub fn propose(&self, step: &Step, pace: Pace) -> f64 {
        let dt = if self.next_dt > 0.0 { self.next_dt } else { self.first_dt(step, pace) }
            .min(self.end_time / 16.0);
        // Even steps up to the next point of a hydrograph, so that none is passed over.
        let room = step.space.resolved_until(step.time) - step.time;
        if room.is_finite() { room / (room / dt - 1e-6).ceil().max(1.0) } else { dt }
    }

    /// Short for the bed, but long enough to skip start-up waves that a slow bed never feels.
    fn first_dt(&self, step: &Step, pace: Pace) -> f64 {
        let grid = step.space.grid();
        let bed_rate = |cell| step.space.waves(step.before, cell).bed_speed().abs() / grid.width(cell);
        let fastest = if self.offset == 0 {
            pace.courant_rate
        } else {
            (0..grid.cells()).map(bed_rate).fold(0.0, f64::max)
        };
        self.tolerance.sqrt() * (0.5 / fastest).min(self.end_time / 100.0)
    }

    /// Accepts a step that made `change`, of which `correction` was the last part, or gives a
    /// shorter length to try.
    pub fn judge(
        &mut self,
        step: &Step,
        dt: f64,
        pace: Pace,
        change: &[f64],
        correction: Option<&[f64]>,
    ) -> Result<(), f64> {
        let grid = step.space.grid();
        let range = self.offset..self.offset + grid.cells();
        let (change, watched) = (&change[range.clone()], &step.after[range.clone()]);
        let undone = correction.map_or(0.0, |correction| {
            let size = grid.norm(|cell| correction[range.start + cell]);
            size * (size / grid.norm(|cell| change[cell]).max(f64::MIN_POSITIVE)).sqrt().min(1.0)
        });
        let error = self.truncation(grid, dt, change) + undone;

        // Early on the bed has barely moved, so its change is carried on to the end time.
        let (relief, moved) = self.scale.parts(grid, watched);
        let growth = (self.end_time / (step.time + dt)).sqrt();
        let scale = relief.min(moved * growth);
        let share = (dt / self.end_time).max(LEAST_SHARE * self.tolerance);
        // On a mesh the corrections converge more slowly, and what they leave does not cancel.
        let allowance =
            ALLOWANCE[self.order as usize - 1].min(if grid.mesh().is_some() { 3.0 } else { f64::MAX });
        let allowed = (allowance * self.tolerance * scale * share).max(self.scale.noise(grid));

        let exponent = if self.order == Order::First { 1.0 } else { 0.5 };
        let fitting = dt * (0.9 * (allowed / error).powf(exponent)).clamp(0.2, MOST_GROWTH);
        // Below an explicit step's length, the error in time is far under the grid's.
        let shortest = 0.05 / pace.courant_rate;
        if error > 3.0 * allowed && dt > 1.5 * shortest {
            return Err(fitting.max(shortest));
        }
        self.next_dt = if self.dts[0] > 0.0 { fitting.max(shortest) } else { dt };
        self.dts = [dt, self.dts[0]];
        self.rates.swap(0, 1);
        self.rates[0].iter_mut().zip(change).for_each(|(rate, change)| *rate = change / dt);
        Ok(())
    }

    /// Δt²/2 · z″ for Euler and Δt³/3 · z‴ for BDF2, or zero while too few steps lie behind.
    fn truncation(&self, grid: &Grid, dt: f64, change: &[f64]) -> f64 {
        let ([dt1, dt2], [rate1, rate2]) = (self.dts, &self.rates);
        let (per_dt, per_pair, per_last_pair) = (1.0 / dt, 2.0 / (dt + dt1), 2.0 / (dt1 + dt2));
        let second = |cell: usize| (change[cell] * per_dt - rate1[cell]) * per_pair;
        match self.order {
            Order::First if dt1 > 0.0 => 0.5 * dt * dt * grid.norm(second),
            Order::Second if dt2 > 0.0 => {
                let jump = grid.norm(|cell| second(cell) - (rate1[cell] - rate2[cell]) * per_last_pair);
                dt.powi(3) * jump / (dt + dt1 + dt2)
            }
            _ => 0.0,
        }
    }

    pub fn memory(&self) -> Vec<f64> {
        [&[self.next_dt][..], &self.dts, &self.rates[0], &self.rates[1]].concat()
    }

    pub fn recall(&mut self, memory: &[f64]) {
        (self.next_dt, self.dts) = (memory[0], [memory[1], memory[2]]);
        for (rate, saved) in self.rates.iter_mut().zip(memory[3..].chunks(memory.len().saturating_sub(3) / 2))
        {
            rate.copy_from_slice(saved);
        }
    }
}

/// The steps' errors may add up to this many tolerances, at first and at second order. The scheme
/// damps them, and at second order much of the estimate is limiter noise that cancels.
const ALLOWANCE: [f64; 2] = [1.5, 6.0];
/// No step's share is less than this times the tolerance, so that a brief transient which the bed
/// hardly feels does not hold the steps down.
const LEAST_SHARE: f64 = 0.05;
