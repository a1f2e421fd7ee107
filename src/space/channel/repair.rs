//! Keeps depths above zero and the bed above the rock, without making or losing any of either.

use super::{Channel, Rock, fields_mut};
use crate::number::extremes;
use crate::physics::{DRY, FILM};
use crate::space::Worst;

impl Channel {
    pub(super) fn repay_overdrafts(&self, state: &mut [f64], faces: &mut [f64]) -> Worst {
        let [h, q, z] = fields_mut(state);
        let (water, bed) = faces.split_at_mut(h.len() + 1);
        if let Some(Rock { level, .. }) = &self.rock
            && z.iter().zip(level).fold(false, |found, (z, level)| found | (z < level))
        {
            self.repay(z, bed, |cell| level[cell]);
        }
        let (shallowest, deepest) = extremes(h);
        let deep = (FILM_SHARE * deepest).max(FILM);
        if shallowest > deep {
            return Worst::default();
        }
        let overdraft = self.repay(h, water, |_| 0.0);
        self.calm_films(h, q, z, deep);
        overdraft
    }

    /// Cuts what left each cell that is below its floor. A cut can overdraw the next cell along,
    /// so the sweeps run both ways, and again while a periodic channel passes a debt round.
    fn repay(&self, amounts: &mut [f64], crossed: &mut [f64], floor: impl Fn(usize) -> f64) -> Worst {
        let (cells, periodic) = (amounts.len(), self.ends.is_none());
        let mut worst = Worst::default();
        for _ in 0..if periodic { 3 } else { 1 } {
            for cell in (0..cells).chain((0..cells).rev()) {
                let debt = floor(cell) - amounts[cell];
                if debt <= 0.0 || debt.is_nan() {
                    continue;
                }
                worst.consider(debt, cell);
                let outflows = [(-crossed[cell]).max(0.0), crossed[cell + 1].max(0.0)];
                let share = (debt * self.spacing / (outflows[0] + outflows[1])).min(1.0);
                let [back, ahead] = outflows.map(|outflow| share * outflow);
                // Whatever the outflows cannot cover is rounding error.
                amounts[cell] = floor(cell);
                crossed[cell] += back;
                crossed[cell + 1] -= ahead;
                if cell > 0 || periodic {
                    amounts[(cell + cells - 1) % cells] -= back / self.spacing;
                }
                if cell + 1 < cells || periodic {
                    amounts[(cell + 1) % cells] -= ahead / self.spacing;
                }
                match cell {
                    0 if periodic => crossed[cells] = crossed[0],
                    _ if periodic && cell + 1 == cells => crossed[0] = crossed[cells],
                    _ => {}
                }
            }
        }
        worst
    }

    /// A cell that has nearly emptied can keep its momentum, and so a speed that no water has.
    /// No film runs faster than a front from the deep water would, after falling from its surface.
    fn calm_films(&self, h: &[f64], q: &mut [f64], z: &[f64], deep: f64) {
        let gravity = self.physics.gravity;
        let (mut front, mut top) = (0.0_f64, f64::NEG_INFINITY);
        for cell in (0..h.len()).filter(|&cell| h[cell] > deep) {
            front = front.max(q[cell].abs() / h[cell] + 2.0 * (gravity * h[cell]).sqrt());
            top = top.max(h[cell] + z[cell]);
        }
        for cell in (0..h.len()).filter(|&cell| h[cell] <= deep) {
            let fastest = (front * front + 2.0 * gravity * (top - z[cell]).max(0.0)).sqrt();
            let most = if h[cell] > DRY { h[cell] * fastest } else { 0.0 };
            q[cell] = q[cell].min(most).max(-most);
        }
    }
}

/// Water shallower than this share of the deepest is a film, and needs watching.
const FILM_SHARE: f64 = 0.02;
/// Water shallower than this, in metres, may be about to dry.
pub(crate) const THIN: f64 = 10.0 * FILM;
