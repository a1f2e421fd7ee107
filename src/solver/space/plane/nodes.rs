//! The loops over nodes. Any vectors run across a node's four fields.

use super::Plane;
use super::patch::Outflow;
use crate::math::number::{Kernel, Real, Row, Vector, parts_of_row};
use crate::physics::{DRY, Drag, FILM, Physics, velocity};
use crate::scenario::Limiter;

/// The friction on a node's x and y momentum.
#[inline(always)]
pub(super) fn stress<T: Real>(physics: &Physics, h: T, qx: T, qy: T) -> [T; 2] {
    let (u, v) = (velocity(h, qx), velocity(h, qy));
    let resistance = physics.drag.at(h.at_least(DRY)) * (u * u + v * v).safe_sqrt();
    [resistance * u, resistance * v]
}

/// Whether depths differ too much for a slope between them to mean anything: at a shore or a bore.
#[inline(always)]
pub(super) fn is_steep(shallowest: f64, deepest: f64) -> bool {
    shallowest <= 0.5 * deepest
}

/// The mean of the gradients on the triangles round each node, by area (Bilanceri et al. 2010,
/// eq. 69). Where the depth [`is_steep`] it is mended for a shore, and is otherwise zero, which makes every limiter's slope zero.
pub(super) struct Gradients<'a> {
    pub plane: &'a Plane,
    pub first: usize,
    pub by_x: &'a mut [Row],
    pub by_y: &'a mut [Row],
}

impl Kernel for Gradients<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Plane { values, geometry, mesh, .. } = self.plane;
        for (node, (by_x, by_y)) in (self.first..).zip(self.by_x.iter_mut().zip(self.by_y)) {
            let entries = mesh.dual.offsets[node]..mesh.dual.offsets[node + 1];
            let (neighbours, weights) = (&geometry.neighbours[entries.clone()], &geometry.weights[entries]);
            let (mut least, mut most) = ([0.0; 4], [0.0; 4]);
            for field in 0..parts_of_row::<V>() {
                let field = field * V::WIDTH;
                let own = zero.load(&values[node], field);
                let (mut x, mut y, mut low, mut high) = (zero, zero, own, own);
                for (&other, weight) in neighbours.iter().zip(weights) {
                    let value = zero.load(&values[other as usize], field);
                    (x, y) = (x + (value - own) * weight[0], y + (value - own) * weight[1]);
                    (low, high) = (low.min(value), high.max(value));
                }
                x.store(by_x, field);
                y.store(by_y, field);
                low.store(&mut least, field);
                high.store(&mut most, field);
            }
            let is_limited_whole = self.plane.limiter == Limiter::BarthJespersen;
            if is_steep(least[0], most[0]) && most[0] > FILM && !is_limited_whole {
                self.plane.mend_gradients(node, by_x, by_y);
            } else if is_steep(least[0], most[0]) {
                (*by_x, *by_y) = ([0.0; 4], [0.0; 4]);
            } else if is_limited_whole {
                self.plane.limit_gradient(node, by_x, by_y);
            }
        }
    }
}

impl Plane {
    /// Turns what leaves each node from `first` on into its rate of change, and empties the sums.
    /// Returns the largest Courant number of a second of flow time.
    pub(super) fn balance(&self, first: usize, sums: &mut [Outflow], rates: [&mut [f64]; 4]) -> f64 {
        let (Self { physics, geometry, values, .. }, count) = (self, sums.len());
        let [dh, dqx, dqy, dz] = rates.map(|field| &mut field[..count]);
        let (mut fastest, per_area) = (0.0, &geometry.per_area[first..][..count]);
        for at in 0..count {
            let Outflow { fields, swept } = std::mem::take(&mut sums[at]);
            [dh[at], dqx[at], dqy[at], dz[at]] = fields.map(|outflow| (0.0 - outflow) * per_area[at]);
            fastest = Real::max(0.5 * swept * per_area[at], fastest);
        }
        if physics.drag != Drag::None {
            let per_factor = 1.0 / physics.factors.bed;
            for (at, &[h, qx, qy, _]) in values[first..][..count].iter().enumerate() {
                let [x, y] = stress(physics, h, qx, qy);
                let scale = per_factor * self.roughness.at(first + at);
                (dqx[at], dqy[at]) = (dqx[at] - x * scale, dqy[at] - y * scale);
            }
        }
        fastest
    }
}
