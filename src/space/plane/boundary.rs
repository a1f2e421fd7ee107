//! The boundary faces. Each is an end of a channel that runs along its inward normal.

use super::Plane;
use super::edge::{Shape, rise, turned};
use super::geometry::{ALONG_BOUNDARY, Geometry};
use super::nodes::is_steep;
use super::patch::Outflow;
use crate::mesh::Mesh;
use crate::number::{Real, Row};
use crate::physics::{FILM, velocity};
use crate::scenario::end::Flow;
use crate::scenario::{End, Problem};
use crate::space::channel::ends::Boundary;
use crate::space::face::Side;

pub(super) struct Rim {
    boundary: Boundary,
    /// The velocity along the face of the water that enters.
    entering_across: f64,
}

/// The conditions on each of the mesh's named boundaries.
pub(super) fn ends(problem: &Problem, mesh: &Mesh) -> Vec<End> {
    let names = mesh.triangles.boundary_names().iter();
    names.filter_map(|name| Some(problem.plan.as_ref()?.end(problem, name))).collect()
}

/// The boundary faces in the order of their slots. `first` is the state at the start.
pub(super) fn rims(mesh: &Mesh, ends: &[End], first: &[Row], gravity: f64) -> Vec<Rim> {
    let rim = |face: &crate::mesh::BoundaryFace| {
        let end = &ends[face.boundary];
        let [h, q, across, z] = turned(at_face(first[face.node], first[face.other]), face.normal.map(|n| -n));
        let entering_across = if end.flow == Flow::NonReflecting { velocity(h, across) } else { 0.0 };
        Rim { boundary: Boundary::facing_in(end, [h, q, z], gravity), entering_across }
    };
    mesh.dual.boundary_faces.iter().map(rim).collect()
}

/// The state on a node's boundary face, from the node and the far end of the edge.
fn at_face<T: Real<Plain = f64>>(node: [T; 4], other: [T; 4]) -> [T; 4] {
    let (own, far) = (node[0].plain(), other[0].plain());
    match is_steep(own.min(far), own.max(far)) {
        true => node,
        false => std::array::from_fn(|k| node[k] + (other[k] - node[k]) * ALONG_BOUNDARY),
    }
}

impl Plane {
    fn rim(&self, slot: usize) -> &Rim {
        &self.rims[slot - self.geometry.inner]
    }

    /// What leaves through a boundary slot whose two nodes hold `states`, and the fastest wave.
    pub(super) fn boundary_outflow<T: Real<Mask = bool, Plain = f64>>(
        &self,
        slot: usize,
        [node, other]: [[T; 4]; 2],
        time: f64,
    ) -> ([T; 4], f64) {
        let (Self { physics, geometry, .. }, rim) = (self, self.rim(slot));
        let inward = geometry.normal_of(slot).map(|part| T::from_plain(-part));
        let state = at_face(node, other);
        let [h, q, along_face, z] = turned(state, inward);
        let leaving_across = velocity(h, along_face);
        let cover = self.rock.as_ref().map(|rock| rock.cover(geometry.pair(slot)[0], node[3]));
        let (flux, speed) =
            rim.boundary.oblique_flux(physics, Side::new([h, q, z]), Some(leaving_across), cover, time, 0.0);
        let across = if flux.water.is_positive() { h.constant(rim.entering_across) } else { leaving_across };
        let momentum = flux.momentum_right + rise(node, state) * physics.gravity;
        let shape = Shape { normal: inward, length: T::from_plain(-geometry.length[slot]) };
        (shape.crossing(physics, [flux.water, momentum, flux.water * across, flux.bed]), speed)
    }

    /// Fills the boundary slots, and the padding before them. `faces` are those of an update.
    pub(super) fn sweep_boundary(&mut self, time: f64, faces: &mut [f64]) {
        let (water, bed) = faces.split_at_mut(self.geometry.slots());
        for crossing in [&mut *water, &mut *bed] {
            crossing[self.geometry.faces..self.geometry.inner].fill(0.0);
        }
        for slot in self.geometry.boundary() {
            let states = self.geometry.pair(slot).map(|node| self.values[node]);
            let (outflow, speed) = self.boundary_outflow(slot, states, time);
            (water[slot], bed[slot]) = (outflow[0], outflow[3]);
            // No neighbour answers across a boundary face, so it counts half towards the limit.
            // On dry ground it stands for the whole cell, whose other faces have no waves as yet.
            let share = if states[0][0] < FILM { 3.0 } else { 0.5 };
            let swept = share * speed * self.geometry.length[slot];
            self.rim_outflows[slot - self.geometry.inner] = Outflow { fields: outflow, swept };
        }
    }

    /// Keeps only the surface's slope where an equilibrium feed enters. Such a feed would keep any
    /// trend in the depth or the discharge going for ever.
    pub(super) fn flatten_inlets(&mut self) {
        for slot in self.geometry.boundary() {
            let (node, inflow) = inflow(&self.geometry, &self.values, slot);
            if inflow > 0.0 && self.rim(slot).boundary.feeds_at_capacity() {
                for gradients in &mut self.gradients {
                    let [h, _, _, z] = gradients[node];
                    gradients[node] = [0.0, 0.0, 0.0, h + z];
                }
            }
        }
    }
}

fn inflow(geometry: &Geometry, values: &[Row], slot: usize) -> (usize, f64) {
    let node = geometry.pair(slot)[0];
    (node, -turned(values[node], geometry.normal_of(slot))[1])
}
