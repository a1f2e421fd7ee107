//! A mesh, as the sediment that is wrapped round it sees it.

use super::{Plane, fields};
use crate::math::number::{Dual, Real};
use crate::physics::DRY;
use crate::solver::space::channel::available;
use crate::solver::space::{Host, Opening, Stream};

impl Host for Plane {
    fn stream(&self, state: &[f64], node: usize) -> Stream<Dual<f64, 4>> {
        let fields = fields(state);
        let [h, qx, qy, z] = [0, 1, 2, 3].map(|field| Dual::variable(fields[field][node], field));
        let (depth, discharge) = (h.at_least(DRY), (qx * qx + qy * qy).safe_sqrt());
        Stream {
            depth,
            speed: discharge / depth,
            drag: self.physics.drag.at(depth) * self.roughness.at(node),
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

    fn roughen(&mut self, factors: &[f64]) {
        self.roughness = std::mem::take(&mut self.roughness).renewed(factors, self);
        for (rim, slot) in self.rims.iter_mut().zip(self.geometry.boundary()) {
            rim.boundary.roughness = self.roughness.at(self.geometry.pair(slot)[0]);
        }
    }
}
