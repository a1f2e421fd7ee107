//! A river of cross-sections, as the sediment that is wrapped round it sees it.

use super::side::Local;
use super::{River, UNSEEN};
use crate::math::number::Dual;
use crate::solver::space::channel::fields;
use crate::solver::space::{Host, Opening, Stream};

/// A river has no discharge along y.
fn widened(Dual { value, slopes: [by_area, by_discharge, by_bed] }: Local) -> Dual<f64, 4> {
    Dual { value, slopes: [by_area, by_discharge, 0.0, by_bed] }
}

impl Host for River {
    fn stream(&self, state: &[f64], cell: usize) -> Stream<Dual<f64, 4>> {
        let stream = self.cells[cell].stream(&self.physics, fields(state).map(|field| field[cell]));
        Stream {
            depth: widened(stream.depth),
            speed: widened(stream.speed),
            drag: widened(stream.drag),
            breadth: widened(stream.breadth),
            discharge: widened(stream.discharge),
            volume: widened(stream.volume),
            available: widened(stream.available),
        }
    }

    fn bed_breadth(&self, cell: usize) -> f64 {
        self.valley.outlines[cell].channel_width()
    }

    fn bed_floor(&self, cell: usize) -> f64 {
        self.cells[cell].least_bed_area
    }

    fn opening(&self, face: usize) -> Option<Opening<'_>> {
        let cells = self.cells.len();
        match face.checked_sub(cells + 1) {
            Some(junction) => Some(Opening::Junction(&self.junctions[junction].tributaries)),
            None => (face == 0 || face == cells).then(|| Opening::End(&self.ends[face / cells].end)),
        }
    }

    fn linearise_weighted(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        self.linearise_with(state, time, shift, weights);
    }

    fn roughen(&mut self, factors: &[f64]) {
        for ((cell, seen), factor) in self.cells.iter_mut().zip(&mut self.seen).zip(factors) {
            let smoothness = factor.sqrt().recip();
            if smoothness != cell.smoothness {
                (cell.smoothness, *seen) = (smoothness, UNSEEN);
            }
        }
    }
}
