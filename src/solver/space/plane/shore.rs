//! Second order up to a shore, where the depth changes fast but the surface and the velocity do not.

use super::Plane;
use crate::math::number::{Mask, Real, Row};
use crate::physics::{FILM, velocity};

/// At a bore it is the surface that makes the depth steep, and at a shore the bed. These are shares of the depth's slope.
const STEEPEST_SURFACE: f64 = 0.8;
const GENTLEST_BED: f64 = 0.3;

/// A plane through a node, fitted by least squares to rises towards its neighbours.
#[derive(Default)]
struct Fit {
    spread: [f64; 3],
    moments: [[f64; 2]; 3],
}

impl Fit {
    fn add(&mut self, [x, y]: [f64; 2], weight: f64, rises: [f64; 3]) {
        let ([xx, xy, yy], [wx, wy]) = (self.spread, [weight * x, weight * y]);
        self.spread = [xx + wx * x, xy + wx * y, yy + wy * y];
        self.moments
            .iter_mut()
            .zip(rises)
            .for_each(|(sum, rise)| *sum = [sum[0] + wx * rise, sum[1] + wy * rise]);
    }

    /// It is level in a direction that the neighbours say next to nothing of.
    fn gradients(&self) -> [[f64; 2]; 3] {
        let [xx, xy, yy] = self.spread;
        let slack = 1e-2 * (xx + yy) + 1e-100;
        let (xx, yy) = (xx + slack, yy + slack);
        let scale = 1.0 / (xx * yy - xy * xy);
        self.moments.map(|[x, y]| [(yy * x - xy * y) * scale, (xx * y - xy * x) * scale])
    }
}

impl Plane {
    /// Mends the plain gradients of a node whose depth is steep. The surface and the velocity are taken from wet neighbours alone.
    #[inline(never)]
    pub(super) fn mend_gradients(&self, node: usize, by_x: &mut Row, by_y: &mut Row) {
        let [h, qx, qy, z] = self.values[node];
        if h <= FILM {
            (*by_x, *by_y) = ([0.0, 0.0, 0.0, by_x[3]], [0.0, 0.0, 0.0, by_y[3]]);
            return;
        }
        let (mut fit, [u, v]) = (Fit::default(), [qx / h, qy / h]);
        for &other in self.mesh.dual.neighbours_of(node) {
            let [depth, far_x, far_y, bed] = self.values[other];
            if depth > FILM {
                let step = [self.mesh.x[other] - self.mesh.x[node], self.mesh.y[other] - self.mesh.y[node]];
                fit.add(step, depth.min(h), [(depth + bed) - (h + z), far_x / depth - u, far_y / depth - v]);
            }
        }
        let [level, along_x, along_y] = fit.gradients();
        let [depth, bed] = [0, 3].map(|field| by_x[field].hypot(by_y[field]));
        let is_shore = level[0].hypot(level[1]) < STEEPEST_SURFACE * depth && bed > GENTLEST_BED * depth;
        for (axis, row) in [by_x, by_y].into_iter().enumerate() {
            let depth = level[axis] - row[3];
            *row = if is_shore {
                [depth, u * depth + h * along_x[axis], v * depth + h * along_y[axis], row[3]]
            } else {
                [0.0; 4]
            };
        }
    }
}

/// Keeps the velocities at a face between those of its two nodes, where one of those is far shallower.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "iterators might keep the lanes in memory")]
pub(super) fn restrain<T: Real>([from, to]: [[T; 4]; 2], sides: &mut [[T; 4]; 2]) {
    let steep = (from[0].min(to[0]) * 2.0).below(from[0].max(to[0]));
    if !steep.any() {
        return;
    }
    for k in 1..3 {
        let [first, second] = [velocity(from[0], from[k]), velocity(to[0], to[k])];
        for side in 0..2 {
            let (depth, discharge) = (sides[side][0], sides[side][k]);
            let held = discharge.max(depth * first.min(second)).min(depth * first.max(second));
            sides[side][k] = T::select(steep, held, discharge);
        }
    }
}
