//! The loop over the inner faces of a patch, on as many threads as are free.

use super::Plane;
use super::edge::{Meeting, outflows};
use super::patch::{Outflow, Patch};
use super::threads::PIECE;
use crate::math::number::{Kernel, Mask, Vector, WIDEST};
use crate::scenario::Order;
use crate::solver::space::channel::over_rock;
use crate::solver::space::face::Solved;
use std::ops::Range;

/// How many vectors of faces go through each stage of [`Face`] together.
const BATCH: usize = 4;

/// The largest Courant number of a second of flow time, and a node near which the system is not hyperbolic.
type Found = (f64, Option<usize>);

impl Patch<'_> {
    /// Solves it as this many patches, on any threads that are free.
    pub fn share(self, plane: &Plane, parts: usize) -> Found {
        if parts == 1 {
            return plane.threads.timed(|| self.solve(plane));
        }
        let nodes = self.sums.len() * (parts / 2) / parts;
        let (front, back) = self.split(plane, nodes);
        let (a, b) = rayon::join(|| front.share(plane, parts / 2), || back.share(plane, parts - parts / 2));
        (a.0.max(b.0), a.1.max(b.1))
    }

    /// Goes a piece at a time, so that a node's sum is still in the cache when it is complete.
    pub fn solve(mut self, plane: &Plane) -> Found {
        let (geometry, count, (mut fastest, mut ill_posed)) = (&plane.geometry, self.sums.len(), (0.0, None));
        let mut solved = geometry.earliest_slot(self.first_node) / WIDEST * WIDEST;
        for start in (0..count).step_by(PIECE) {
            let end = count.min(start + PIECE);
            let nodes = self.first_node + start..self.first_node + end;
            let slots = solved..geometry.first_slot_from(nodes.end).next_multiple_of(WIDEST);
            solved = slots.end;
            ill_posed = ill_posed.max(plane.instructions.run(Edges { plane, slots, patch: &mut self }));
            for slot in geometry.boundary_of(nodes.clone()) {
                let Outflow { fields, swept } = &plane.rim_outflows[slot - geometry.inner];
                self.sums[geometry.pair(slot)[0] - self.first_node].add(fields, *swept);
            }
            let (sums, rates) =
                (&mut self.sums[start..end], self.rates.each_mut().map(|all| &mut all[start..end]));
            fastest = plane.balance(nodes.start, sums, rates).max(fastest);
        }
        (fastest, ill_posed)
    }
}

/// Solves a run of inner slots, and enters them in a patch.
struct Edges<'a, 'b> {
    plane: &'a Plane,
    /// Whole vectors of them.
    slots: Range<usize>,
    patch: &'a mut Patch<'b>,
}

impl Kernel for Edges<'_, '_> {
    /// A node near which the system is not hyperbolic.
    type Output = Option<usize>;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Option<usize> {
        let Self { plane, slots, patch } = self;
        let Plane { physics, geometry, .. } = plane;
        let (mut meetings, mut speeds, mut ill_posed) = ([None; BATCH], [None; BATCH], None);
        let (mut rows, mut sweeps) = ([[[0.0; 4]; BATCH * WIDEST]; 2], [0.0; BATCH * WIDEST]);
        for batch in slots.clone().step_by(BATCH * V::WIDTH) {
            let count = Ord::min((slots.end - batch) / V::WIDTH, BATCH);
            for (k, meeting) in meetings[..count].iter_mut().enumerate() {
                let slot = batch + k * V::WIDTH;
                let normal = geometry.shape(zero, slot).normal;
                let (sides, rises) = plane.sides(zero, slot, normal);
                let reach = if plane.order == Order::First { Some(plane.reach(normal, slot)) } else { None };
                *meeting = Some((Meeting::new(physics, sides, reach), rises));
            }
            for k in 0..count {
                let Some((meeting, _)) = &meetings[k] else { continue };
                speeds[k] = Some(meeting.face.waves.speeds());
            }
            for k in 0..count {
                let (Some((meeting, rises)), Some(speeds)) = (&meetings[k], &speeds[k]) else { continue };
                let (at, slot) = (k * V::WIDTH, batch + k * V::WIDTH);
                let (Solved { mut flux, speed, ill_posed: complex }, across) =
                    meeting.solve(plane.scheme, speeds);
                flux.momentum_left = flux.momentum_left + rises[0] * physics.gravity;
                flux.momentum_right = flux.momentum_right + rises[1] * physics.gravity;
                if let Some(rock) = &plane.rock {
                    flux.bed = over_rock(flux.bed, rock.covers(zero, geometry, slot));
                }
                let shape = geometry.shape(zero, slot);
                let [from_first, from_second] = outflows(physics, shape, flux, across);
                V::store_rows(from_first, &mut rows[0][at..], 1);
                V::store_rows(from_second, &mut rows[1][at..], 1);
                (speed * shape.length).store(&mut sweeps, at);
                if complex.any() {
                    ill_posed = Some(geometry.pair(slot)[0]);
                }
            }
            let real = batch..Ord::min(batch + count * V::WIDTH, geometry.faces);
            let (firsts, seconds) = (&geometry.nodes[0][real.clone()], &geometry.nodes[1][real]);
            for (at, (&first, &second)) in firsts.iter().zip(seconds).enumerate().take(sweeps.len()) {
                patch.enter(batch + at, [first, second], [&rows[0][at], &rows[1][at]], sweeps[at]);
            }
        }
        ill_posed
    }
}
