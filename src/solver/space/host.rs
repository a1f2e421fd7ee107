//! What a channel, a river or a mesh tells the sediment that is wrapped round it.

use super::Space;
use crate::math::number::Dual;
use crate::scenario::End;
use crate::scenario::section::Tributary;

/// The flow through one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stream<T> {
    /// What a transport law is given: a positive depth, a speed of zero or more, and the drag coefficient.
    pub depth: T,
    pub speed: T,
    pub drag: T,
    /// What turns a law's load for each metre into the host's: one, or the width of a section's moving bed. Zero if dry.
    pub breadth: T,
    /// The size of the discharge, and the water for each unit of the cell's size: |q| and h, or |Q| and A. Above zero.
    pub discharge: T,
    pub volume: T,
    /// The share of its load that the flow can pick up over the rock.
    pub available: T,
}

/// What lies beyond a face that has a cell on one side only.
#[derive(Clone, Copy)]
pub(crate) enum Opening<'a> {
    End(&'a End),
    Junction(&'a [Tributary]),
}

/// The corners of a triangle that slumps, each with its rise.
pub(crate) type Fall = [(usize, f64); 3];

/// Shallow water over a bed of one size. Its states are the front of a longer one.
pub(crate) trait Host: Space {
    /// With its slopes by the cell's four unknowns: h or A, the discharge along x and along y, and the bed.
    fn stream(&self, state: &[f64], cell: usize) -> Stream<Dual<f64, 4>>;

    /// What the bed's field gains when a cell's moving bed rises by a metre, the same at all times.
    fn bed_breadth(&self, _cell: usize) -> f64 {
        1.0
    }

    /// The least that the bed's field can ever be. Minus infinity without rock.
    fn bed_floor(&self, cell: usize) -> f64;

    /// `None` between two cells, and at a face that is only padding.
    fn opening(&self, face: usize) -> Option<Opening<'_>>;

    /// As [`Space::linearise`], for a bed flux that is multiplied by a fixed weight at each face. The
    /// change that [`Space::solve`] then adds to the faces has those weights in it.
    fn linearise_weighted(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]);

    /// The part of the last rate's flux of bed that a slope or a spiral turned through a face.
    fn turned(&self, _face: usize) -> f64 {
        0.0
    }

    /// Lets the bed fall in where it is too steep. With sediment wrapped round it, a host leaves that to this call.
    fn slump(&self, _state: &mut [f64], _moved: &mut dyn FnMut(Fall)) {}

    /// Multiplies each cell's drag coefficient, from now on.
    fn roughen(&mut self, factors: &[f64]);
}
