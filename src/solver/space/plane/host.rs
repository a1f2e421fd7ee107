//! A mesh, as the sediment that is wrapped round it sees it.

use super::{Plane, fields};
use crate::math::number::{Dual, Real};
use crate::physics::DRY;
use crate::solver::space::channel::available;
use crate::solver::space::{Fall, Host, Opening, Stream};

impl Host for Plane {
    fn stream(&self, state: &[f64], node: usize) -> Stream<Dual<f64, 4>> {
        let fields = fields(state);
        let [h, qx, qy, z] = [0, 1, 2, 3].map(|field| Dual::variable(fields[field][node], field));
        let (depth, discharge) = (h.at_least(DRY), (qx * qx + qy * qy).safe_sqrt());
        Stream {
            depth,
            speed: discharge / depth,
            drag: self.physics.drag.at(depth)
                * (self.roughness.at(node) / self.land.get(node).unwrap_or(&1.0)),
            breadth: Dual::fixed(f64::from(h.value > DRY)),
            discharge,
            volume: depth,
            available: self.rock.as_ref().map_or(Dual::fixed(1.0), |rock| available(rock.cover(node, z))),
        }
    }

    fn bed_floor(&self, node: usize) -> f64 {
        self.rock.as_ref().map_or(f64::NEG_INFINITY, |rock| rock.level[node])
    }

    fn opening(&self, slot: usize) -> Option<Opening<'_>> {
        let rim = &self.rims[slot.checked_sub(self.geometry.inner)?];
        Some(Opening::End(&self.ends[rim.named]))
    }

    fn linearise_weighted(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        self.with_system(|system, plane| system.linearise(plane, state, time, shift, weights));
    }

    fn turned(&self, slot: usize) -> f64 {
        self.sideways.as_ref().map_or(0.0, |sideways| sideways.turned[slot])
    }

    fn slump(&self, state: &mut [f64], moved: &mut dyn FnMut(Fall)) {
        self.let_fall(state, moved);
    }

    fn roughen(&mut self, factors: &[f64]) {
        let all =
            factors.iter().enumerate().map(|(node, factor)| factor * self.land.get(node).unwrap_or(&1.0));
        self.roughness = std::mem::take(&mut self.roughness).renewed(all, self);
        self.roughen_rims();
    }
}

impl Plane {
    /// Sets all that multiplies the drag, the land's part too.
    pub(super) fn set_roughness(&mut self, factors: &[f64]) {
        self.roughness = std::mem::take(&mut self.roughness).renewed(factors.iter().copied(), self);
        self.roughen_rims();
    }

    fn roughen_rims(&mut self) {
        for (rim, slot) in self.rims.iter_mut().zip(self.geometry.boundary()) {
            rim.boundary.roughness = self.roughness.at(self.geometry.pair(slot)[0]);
        }
    }
}
