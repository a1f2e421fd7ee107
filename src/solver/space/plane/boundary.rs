//! The boundary faces. Each is an end of a channel that runs along its inward normal.

use super::edge::{Shape, rise, turned};
use super::geometry::{ALONG_BOUNDARY, Geometry};
use super::nodes::is_steep;
use super::patch::Outflow;
use super::{Plane, inlet};
use crate::math::mesh::Mesh;
use crate::math::number::{Real, Row, TINY};
use crate::physics::{FILM, velocity};
use crate::scenario::end::Flow;
use crate::scenario::{End, Problem};
use crate::solver::space::channel::ends::{Boundary, Place, Portion};
use crate::solver::space::face::Side;

pub(super) struct Rim {
    pub boundary: Boundary,
    /// The velocity along the face of the water that enters.
    entering_across: f64,
    /// Which of the mesh's named boundaries it is on.
    pub named: usize,
    /// One for each of its [`Plane::points`].
    portions: [Portion; 2],
    /// Where a level is held across banks, the discharge that the river outside has at each point.
    /// With only the water inside to go by, a fast streak would feed itself.
    outside: Option<[f64; 2]>,
}

/// The conditions on each of the mesh's named boundaries.
pub(super) fn ends(problem: &Problem, mesh: &Mesh) -> Vec<End> {
    let names = mesh.triangles.boundary_names().iter();
    names.filter_map(|name| Some(problem.plan.as_ref()?.end(problem, name))).collect()
}

/// The boundary faces in the order of their slots. `first` is the state at the start.
pub(super) fn rims(mesh: &Mesh, ends: &[End], first: &[Row]) -> Vec<Rim> {
    let is_uneven = |named: usize| {
        let states = mesh
            .dual
            .boundary_faces
            .iter()
            .filter(|face| face.boundary == named)
            .map(|face| first[face.node]);
        let highest = |value: fn(Row) -> f64| states.clone().map(value).fold(f64::MIN, f64::max);
        highest(|[.., z]| z) + highest(|[.., z]| -z) > 0.05 * highest(|[h, ..]| h)
    };
    let crosses_banks: Vec<bool> = ends
        .iter()
        .enumerate()
        .map(|(named, end)| matches!(end.flow, Flow::Level(_)) && is_uneven(named))
        .collect();
    let rim = |face: &crate::math::mesh::BoundaryFace| {
        let end = &ends[face.boundary];
        let [h, q, across, z] =
            turned(partway([first[face.node], first[face.other]], ALONG_BOUNDARY), face.normal.map(|n| -n));
        let entering_across = if end.flow == Flow::NonReflecting { velocity(h, across) } else { 0.0 };
        Rim {
            boundary: Boundary::facing_in(end, [h, q, z]),
            entering_across,
            named: face.boundary,
            portions: [Portion::WHOLE; 2],
            outside: crosses_banks[face.boundary].then_some([0.0; 2]),
        }
    };
    mesh.dual.boundary_faces.iter().map(rim).collect()
}

/// The state a `share` of the way along a boundary edge, from its node to its far end.
fn partway<T: Real<Plain = f64>>([node, other]: [[T; 4]; 2], share: f64) -> [T; 4] {
    let (own, far) = (node[0].plain(), other[0].plain());
    match is_steep(own.min(far), own.max(far)) {
        true => node,
        false => std::array::from_fn(|k| node[k] + (other[k] - node[k]) * share),
    }
}

impl Plane {
    pub(super) fn rim(&self, slot: usize) -> &Rim {
        &self.rims[slot - self.geometry.inner]
    }

    pub(super) fn end_at(&self, slot: usize) -> &End {
        &self.ends[self.rim(slot).named]
    }

    /// The states that stand for a boundary slot whose two nodes hold `states`, with their weights.
    fn points<T: Real<Mask = bool, Plain = f64>>(
        &self,
        slot: usize,
        states: [[T; 4]; 2],
    ) -> [(f64, [T; 4]); 2] {
        let is_plain = matches!(self.rim(slot).boundary.end.flow, Flow::Wall | Flow::NonReflecting);
        let Some(banks) = self.banks.as_ref().filter(|_| !is_plain) else {
            return [(1.0, partway(states, ALONG_BOUNDARY)), (0.0, states[0])];
        };
        // What enters must be what the inner faces take, though it is far from linear on a bank.
        let middle = partway(banks.step(slot).approach(self.physics.drag, states).carry(states), 0.5);
        [(1.0 - 2.0 * ALONG_BOUNDARY, states[0]), (2.0 * ALONG_BOUNDARY, middle)]
    }

    /// What leaves through a boundary slot whose two nodes hold `states`, and the fastest wave.
    pub(super) fn boundary_outflow<T: Real<Mask = bool, Plain = f64>>(
        &self,
        slot: usize,
        states: [[T; 4]; 2],
        time: f64,
    ) -> ([T; 4], f64) {
        let (Self { physics, geometry, .. }, rim, node) = (self, self.rim(slot), states[0]);
        if rim.boundary.end.flow == Flow::Periodic {
            // What one twin gives there the other takes, and the two are joined.
            return ([T::from_plain(0.0); 4], 0.0);
        }
        let inward = geometry.normal_of(slot).map(|part| T::from_plain(-part));
        let cover = self.rock.as_ref().map(|rock| rock.cover(geometry.pair(slot)[0], node[3]));
        let (mut entering, mut fastest) = ([T::from_plain(0.0); 4], 0.0_f64);
        let points = self.points(slot, states).into_iter().enumerate();
        for (point, (weight, state)) in points.filter(|(_, (weight, _))| *weight > 0.0) {
            let portion = rim.portions[point];
            let [h, q, along_face, z] = turned(state, inward);
            let (inside, leaving_across) = (Side::new([h, q, z]), velocity(h, along_face));
            let place = Place { inside, across: Some(leaving_across), cover, portion, time, reach: 0.0 };
            let (flux, speed) = rim.boundary.flux_at(physics, place);
            let across =
                if flux.water.is_positive() { h.constant(rim.entering_across) } else { leaving_across };
            let mut momentum = flux.momentum_right + rise(node, state) * physics.gravity;
            if let Some(outside) = rim.outside.filter(|outside| outside[point] > 0.0 && h.plain() > FILM) {
                momentum = momentum + flux.water.at_least(0.0) * (-q + outside[point]) / h;
            }
            let fluxes = [flux.water, momentum, flux.water * across, flux.bed];
            entering = std::array::from_fn(|k| entering[k] + fluxes[k] * weight);
            fastest = fastest.max(speed);
        }
        let shape = Shape { normal: inward, length: T::from_plain(-geometry.length[slot]) };
        (shape.crossing(physics, entering), fastest)
    }

    /// Shares what enters across banks among the faces, by their conveyance in the state last loaded.
    pub(super) fn share_inflows(&mut self, time: f64) {
        for named in 0..self.ends.len() {
            let Self { geometry, values, physics, .. } = &*self;
            let slots = geometry.boundary().filter(|&slot| self.rim(slot).named == named);
            let level = match &self.ends[named].flow {
                Flow::TotalInflow(total) => {
                    let faces = slots.map(|slot| (geometry.length[slot], values[geometry.pair(slot)[0]]));
                    inlet::level(faces, total.discharge.at(time), physics.gravity)
                }
                Flow::Level(stage) if slots.clone().any(|slot| self.rim(slot).outside.is_some()) => {
                    stage.level.at(time)
                }
                _ => continue,
            };
            self.share_inflow(named, level);
        }
    }

    fn share_inflow(&mut self, named: usize, level: f64) {
        let (mut conveyance, mut wet_width, mut entering) = (TINY, 0.0, 0.0);
        for slot in self.geometry.boundary() {
            if self.rim(slot).named != named {
                continue;
            }
            let states = self.geometry.pair(slot).map(|node| self.values[node]);
            let uniform = self.geometry.pair(slot).map(|node| {
                let bed = self.values[node][3];
                let depth = (level - bed).max(0.0);
                [depth, self.physics.drag.conveyance_ratio(depth) / self.roughness.at(node).sqrt(), 0.0, bed]
            });
            let points = self.points(slot, uniform).into_iter().zip(self.points(slot, states));
            for (point, ((weight, [_, own, ..]), (_, state))) in points.enumerate() {
                let width = weight * self.geometry.length[slot];
                conveyance += own * width;
                wet_width += if uniform[0][0] > 0.0 { width } else { 0.0 };
                entering -= turned(state, self.geometry.normal_of(slot))[1] * width;
                self.rims[slot - self.geometry.inner].portions[point].water = own;
            }
        }
        for rim in self.rims.iter_mut().filter(|rim| rim.named == named) {
            let shares = rim.portions.map(|portion| portion.water / conveyance);
            rim.portions = match &mut rim.outside {
                Some(outside) => {
                    *outside = shares.map(|share| share * entering);
                    [Portion::WHOLE; 2]
                }
                None => shares.map(|water| Portion { water, feed: water * wet_width }),
            };
        }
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
