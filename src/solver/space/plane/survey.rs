//! What the terms in `sideways.rs` need to know of each node's surroundings. A Jacobian holds it still.

use super::Plane;
use crate::math::mesh::Mesh;
use crate::math::number::Row;
use crate::physics::bends::{SecondaryFlow, Viscosity};
use crate::physics::{FILM, velocity};
use crate::solver::space::Links;
use crate::solver::space::routes::Routes;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most that h / r counts for. Round a corner it grows without bound as the mesh is refined.
const TIGHTEST: f64 = 0.1;
/// The sweeps that carry the spiral round an eddy, or across a seam.
const PASSES: usize = 3;

pub(super) struct Survey {
    /// The derivatives of u, v and z, each by x and by y.
    pub gradients: Vec<[f64; 6]>,
    /// The tangent of the bed stress's turn to the left, and the eddy viscosity.
    pub spirals: Vec<f64>,
    pub viscosities: Vec<f64>,
    /// The spiral's speed, and the water that crosses each slot.
    intensities: Vec<f64>,
    water: Vec<f64>,
    routes: Routes,
}

impl Survey {
    pub fn new(nodes: usize, slots: usize) -> Self {
        let [spirals, viscosities, intensities] = [(); 3].map(|()| vec![0.0; nodes]);
        Self {
            gradients: vec![[0.0; 6]; nodes],
            spirals,
            viscosities,
            intensities,
            water: vec![0.0; slots],
            routes: Routes::new(nodes),
        }
    }

    pub fn find_gradients(&mut self, plane: &Plane, values: &[Row]) {
        let Plane { geometry, mesh, .. } = plane;
        let fields = |[h, qx, qy, z]: Row| [velocity(h, qx), velocity(h, qy), z];
        for (node, gradient) in self.gradients.iter_mut().enumerate() {
            let (own, entries) = (fields(values[node]), mesh.dual.offsets[node]..mesh.dual.offsets[node + 1]);
            *gradient = [0.0; 6];
            for (&other, weight) in
                geometry.neighbours[entries.clone()].iter().zip(&geometry.weights[entries])
            {
                let other = values[other as usize];
                // Dry ground is at rest, but the water slips along it.
                let far = if other[0] > FILM { fields(other) } else { [own[0], own[1], other[3]] };
                (0..6).for_each(|k| gradient[k] += (far[k / 2] - own[k / 2]) * weight[k % 2]);
            }
        }
        plane.seam.join_rows(&mut self.gradients);
    }

    pub fn find_viscosities(
        &mut self,
        plane: &Plane,
        values: &[Row],
        viscosity: &Viscosity,
        to_walls: &[f64],
    ) {
        for (node, (own, &[h, qx, qy, _])) in self.viscosities.iter_mut().zip(values).enumerate() {
            let ([ux, uy, vx, vy, ..], h) = (self.gradients[node], h.max(FILM));
            let shear =
                (plane.physics.drag.at(h) * plane.roughness.at(node) * (qx * qx + qy * qy)).sqrt() / h;
            let strain = (2.0 * (ux * ux + vy * vy) + (uy + vx).powi(2)).sqrt();
            *own = viscosity.at(h, shear, strain, to_walls.get(node).copied().unwrap_or(f64::INFINITY));
        }
    }

    /// Solves u·∇I = (h U / r − I) U / L from upstream down. It takes only seconds to settle, so it needs no state.
    pub fn find_spirals(&mut self, plane: &Plane, values: &[Row], flow: &SecondaryFlow) {
        let Plane { geometry, seam, .. } = plane;
        for (slot, water) in self.water.iter_mut().enumerate() {
            let ([a, b], [nx, ny]) = (geometry.pair(slot).map(|node| values[node]), geometry.normal_of(slot));
            let is_closed = slot >= geometry.inner && plane.end_at(slot).is_closed();
            *water = if is_closed {
                0.0
            } else {
                0.5 * ((a[1] + b[1]) * nx + (a[2] + b[2]) * ny) * geometry.length[slot]
            };
        }
        self.routes.follow(plane, &self.water);
        self.intensities.fill(0.0);
        for _ in 0..if self.routes.has_rings || seam.exists() { PASSES } else { 1 } {
            for &node in &self.routes.order {
                let ([h, qx, qy, _], [ux, uy, vx, vy, ..]) = (values[node], self.gradients[node]);
                let discharge = (qx * qx + qy * qy).sqrt();
                if h <= FILM || discharge < 1e-12 {
                    self.spirals[node] = 0.0;
                    continue;
                }
                let ([x, y], speed) = ([qx / discharge, qy / discharge], discharge / h);
                let balanced = (h * (x * (x * vx + y * vy) - y * (x * ux + y * uy)))
                    .clamp(-TIGHTEST * speed, TIGHTEST * speed);
                let (length, mut sum, mut weight) = (flow.length(h, plane.physics.drag.at(h)), 0.0, 0.0);
                for half in [node].into_iter().chain(seam.twin(node)) {
                    let own = discharge / geometry.per_area[half];
                    (sum, weight) = (sum + own * balanced, weight + own);
                    for face in plane.faces_of(half) {
                        let entering = (-face.1 * self.water[face.0]).max(0.0) * length;
                        sum += entering * plane.beyond(face).map_or(0.0, |other| self.intensities[other]);
                        weight += entering;
                    }
                }
                self.intensities[node] = sum / weight;
                self.spirals[node] = flow.coefficient * (sum / (weight * speed)).clamp(-TIGHTEST, TIGHTEST);
            }
        }
    }
}

/// The distance from each node to the nearest of some `walls`, which are nodes too. Each learns of it from a neighbour.
pub(super) fn distances(mesh: &Mesh, walls: impl Iterator<Item = usize>) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; mesh.nodes().len()];
    // The bits of positive numbers sort as the numbers do.
    let mut ahead: BinaryHeap<_> = walls.map(|wall| Reverse((0, wall, wall))).collect();
    while let Some(Reverse((bits, node, wall))) = ahead.pop() {
        if distances[node].is_infinite() {
            distances[node] = f64::from_bits(bits);
            let reach =
                |other: usize| (mesh.x[other] - mesh.x[wall]).hypot(mesh.y[other] - mesh.y[wall]).to_bits();
            ahead.extend(
                mesh.dual.neighbours_of(node).iter().map(|&other| Reverse((reach(other), other, wall))),
            );
        }
    }
    distances
}
