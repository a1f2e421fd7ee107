//! A channel, as the sediment that is wrapped round it sees it.

use super::{Channel, available, fields};
use crate::math::number::{Dual, Real, TINY};
use crate::physics::DRY;
use crate::solver::space::{Host, Opening, Stream};

impl Host for Channel {
    fn stream(&self, state: &[f64], cell: usize) -> Stream<Dual<f64, 4>> {
        let [h, q, z] = fields(state).map(|field| field[cell]);
        let (depth, discharge) = (Dual::variable(h, 0).at_least(DRY), Dual::variable(q, 1).abs());
        let available = self.rock.as_ref().map_or(Dual::fixed(1.0), |rock| {
            available((Dual::variable(z, 3) - rock.level[cell]) * (1.0 / rock.cover))
        });
        Stream {
            depth,
            speed: discharge / depth,
            drag: self.physics.drag.at(depth) * self.roughness.at(cell),
            breadth: Dual::fixed(f64::from(h > DRY)),
            discharge: discharge.at_least(TINY.sqrt()),
            volume: depth,
            available,
        }
    }

    fn bed_floor(&self, cell: usize) -> f64 {
        self.rock.as_ref().map_or(f64::NEG_INFINITY, |rock| rock.level[cell])
    }

    fn opening(&self, face: usize) -> Option<Opening<'_>> {
        let end = [0, self.grid.cells()].iter().position(|&end| end == face)?;
        Some(Opening::End(&self.ends.as_ref()?[end].end))
    }

    fn linearise_weighted(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        self.linearise_with(state, time, shift, weights);
    }

    fn roughen(&mut self, factors: &[f64]) {
        self.roughness = std::mem::take(&mut self.roughness).renewed(factors.iter().copied(), self);
        for (boundary, cell) in self.ends.iter_mut().flatten().zip([0, self.grid.cells() - 1]) {
            boundary.roughness = self.roughness.at(cell);
        }
    }
}
