//! Lets a bed that is steeper than its angle of repose fall in, wet or dry.
//!
//! That takes seconds, so it is done after each step and is no part of the rate. Each triangle that is
//! too steep is tilted back about its mean level, until none is left.

use super::{Plane, fields_mut};
use crate::math::mesh::{Mesh, signed_area};
use crate::physics::FILM;
use crate::solver::space::Fall;

/// A larger collapse goes on after the next step.
const MOST_SWEEPS: usize = 1000;
/// The share of its excess that a triangle loses at a time. With all of it, the order of the triangles would shape the heap.
const PACE: f64 = 0.2;
/// How far past the angle's slope a triangle may stand.
const LEEWAY: f64 = 1.002;

pub(super) struct Slump {
    slope: f64,
    /// For each triangle, what multiplies the rises from its first corner to the others to give its gradient.
    weights: Vec<[[f64; 2]; 2]>,
}

impl Slump {
    pub fn new(mesh: &Mesh, slope: f64) -> Self {
        let weights = |triangle: usize| {
            let [a, b, c] = mesh.triangles.corners(triangle);
            let scale = 0.5 / signed_area([a, b, c]);
            [[c[1] - a[1], a[0] - c[0]], [a[1] - b[1], b[0] - a[0]]].map(|part| part.map(|it| it * scale))
        };
        Self { slope, weights: (0..mesh.triangles.triangles().len()).map(weights).collect() }
    }
}

impl Plane {
    /// Tells `moved` of each fall.
    pub(super) fn let_fall(&self, state: &mut [f64], moved: &mut dyn FnMut(Fall)) {
        let Some(Slump { slope, weights }) = &self.slump else { return };
        let (triangles, areas) = (self.mesh.triangles.triangles(), &self.mesh.dual.areas);
        for sweep in 0..MOST_SWEEPS {
            let ([h, _, _, z], mut has_fallen) = (fields_mut(state), false);
            for index in
                (0..triangles.len()).map(|k| if sweep % 2 == 0 { k } else { triangles.len() - 1 - k })
            {
                let (nodes, [first, second]) = (triangles[index], weights[index]);
                let rises = [z[nodes[1]] - z[nodes[0]], z[nodes[2]] - z[nodes[0]]];
                let square = (rises[0] * first[0] + rises[1] * second[0]).powi(2)
                    + (rises[0] * first[1] + rises[1] * second[1]).powi(2);
                if square <= (LEEWAY * slope).powi(2) {
                    continue;
                }
                let sum = |value: &dyn Fn(usize) -> f64| {
                    nodes.iter().map(|&node| areas[node] * value(node)).sum::<f64>()
                };
                let mean = sum(&|node| z[node]) / sum(&|_| 1.0);
                let room = |&node: &usize| {
                    self.rock
                        .as_ref()
                        .filter(|_| z[node] > mean)
                        .map(|rock| (z[node] - rock.level[node]) / (z[node] - mean))
                };
                let share = nodes.iter().filter_map(room).fold(1.0 - slope / square.sqrt(), f64::min);
                if share < 1e-4 {
                    continue;
                }
                let fall = nodes.map(|node| (node, PACE * share * (mean - z[node])));
                // Under water the surface stays where it is. A dry bank pushes the water up instead.
                let is_sunk = fall.iter().all(|&(node, rise)| h[node] > FILM + 2.0 * rise.max(0.0));
                for (node, rise) in fall {
                    z[node] += rise;
                    h[node] -= if is_sunk { rise } else { 0.0 };
                }
                moved(fall);
                has_fallen = true;
            }
            if !has_fallen {
                return;
            }
            self.seam.join_state(state);
        }
    }
}
