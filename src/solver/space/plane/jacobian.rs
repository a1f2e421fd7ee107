//! The Jacobian of the first-order rate, from the same flux code run on dual numbers.
//!
//! A slot is differentiated by one field at a time, at both its nodes. Four short passes cost little
//! more than one with eight slopes, and are a third of the code.

use super::Plane;
use super::banks::Step;
use super::edge::{Meeting, Shape, outflows, turned};
use super::nodes::stress;
use super::threads::PIECE;
use crate::math::linear::{BlockMatrix, Square};
use crate::math::number::{Dual, Kernel, Real, Row, Vector};
use crate::physics::Drag;
use crate::solver::space::channel::over_rock;
use rayon::prelude::*;

/// `[i][j]` holds the derivatives of what leaves a slot's node `i` by the state at its node `j`.
pub(super) type Slopes = [[Square; 2]; 2];

/// The rows in one [`Slopes`].
const ROWS: usize = 16;

/// The states at two nodes, with `field` as the variable at each.
#[inline(always)]
fn variables<T: Real>(states: [[T; 4]; 2], field: usize) -> [[Dual<T, 2>; 4]; 2] {
    let mut duals = [[Dual::fixed(states[0][0]); 4]; 2];
    for node in 0..2 {
        for k in 0..4 {
            duals[node][k] = Dual::fixed(states[node][k]);
            duals[node][k].slopes[node] = states[node][k].constant(f64::from(k == field));
        }
    }
    duals
}

#[inline(always)]
fn by_node<T: Real>(outflow: &[Dual<T, 2>; 4], node: usize) -> [T; 4] {
    [outflow[0].slopes[node], outflow[1].slopes[node], outflow[2].slopes[node], outflow[3].slopes[node]]
}

#[inline(always)]
fn fixed<T: Real>([a, b]: [T; 2]) -> [Dual<T, 2>; 2] {
    [Dual::fixed(a), Dual::fixed(b)]
}

struct Differentiate<'a> {
    plane: &'a Plane,
    first: usize,
    rows: &'a mut [Row],
}

impl Kernel for Differentiate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Plane { physics, geometry, values, .. } = self.plane;
        for (index, rows) in self.rows.chunks_mut(ROWS * V::WIDTH).enumerate() {
            let slot = self.first + index * V::WIDTH;
            let Shape { normal, length } = geometry.shape(zero, slot);
            let shape = Shape { normal: fixed(normal), length: Dual::fixed(length) };
            let reach = fixed(self.plane.reach(normal, slot));
            let states = [
                zero.load_rows(values, &geometry.nodes[0][slot..]),
                zero.load_rows(values, &geometry.nodes[1][slot..]),
            ];
            // Hiding the count keeps the compiler from making four copies of this long body.
            for field in 0..std::hint::black_box(4) {
                let [from, to] = variables(states, field);
                let nodes = [turned(from, shape.normal), turned(to, shape.normal)];
                let (mut sides, mut excess) = (nodes, fixed([zero; 2]));
                if let Some(banks) = &self.plane.banks {
                    let [lateral, head] =
                        fixed([zero.load(&banks.lateral, slot), zero.load(&banks.head, slot)]);
                    let approach = Step { lateral, head }.approach(physics.drag, nodes);
                    sides = approach.carry(nodes);
                    excess = approach.excess_pressure(nodes, sides);
                }
                let meeting = Meeting::new(physics, sides, Some(reach));
                let (solved, across) = meeting.solve(self.plane.scheme, &meeting.face.waves.speeds());
                let mut flux = solved.flux;
                flux.momentum_left = flux.momentum_left - excess[0] * physics.gravity;
                flux.momentum_right = flux.momentum_right - excess[1] * physics.gravity;
                if let Some(rock) = &self.plane.rock {
                    let [first, second] = rock.covers(zero, geometry, slot);
                    let (from, to) = (from[3] * rock.per_cover, to[3] * rock.per_cover);
                    flux.bed =
                        over_rock(flux.bed, [Dual { value: first, ..from }, Dual { value: second, ..to }]);
                }
                let outflows = outflows(physics, shape, flux, across);
                for block in 0..4 {
                    V::store_rows(
                        by_node(&outflows[block / 2], block % 2),
                        &mut rows[4 * block + field..],
                        ROWS,
                    );
                }
            }
        }
    }
}

impl Plane {
    /// Differentiates every slot at the state last loaded.
    pub(super) fn differentiate(&self, time: f64, slopes: &mut [Slopes]) {
        let pieces = slopes[..self.geometry.inner].par_chunks_mut(PIECE);
        self.threads.each(self.threads.are_free(), pieces, |piece, slopes| {
            let rows = slopes.as_flattened_mut().as_flattened_mut().as_flattened_mut();
            self.instructions.run(Differentiate { plane: self, first: piece * PIECE, rows });
        });
        for slot in self.geometry.boundary() {
            let states = self.geometry.pair(slot).map(|node| self.values[node]);
            for field in 0..4 {
                let (outflow, _) = self.boundary_outflow(slot, variables(states, field), time);
                for (node, block) in slopes[slot][0].iter_mut().enumerate() {
                    block[field] = by_node(&outflow, node);
                }
            }
        }
        self.sideways.iter().for_each(|sideways| sideways.differentiate(self, slopes));
    }

    /// Makes `matrix` into `shift · I − D`.
    pub(super) fn assemble(&self, slopes: &[Slopes], shift: f64, matrix: &mut BlockMatrix) {
        let Self { geometry, seam, .. } = self;
        let add = |sum: &mut Square, part: &Square, scale: f64| {
            *sum = std::array::from_fn(|j| std::array::from_fn(|i| sum[j][i] + part[j][i] * scale));
        };
        for node in 0..matrix.diagonal.len() {
            let mut diagonal =
                std::array::from_fn(|j| std::array::from_fn(|i| if i == j { shift } else { 0.0 }));
            let (entries, twin) = (matrix.entries(node), seam.twin(node));
            matrix.others[entries.clone()].fill([[0.0; 4]; 4]);
            let per_area = twin.map_or(geometry.per_area[node], |twin| {
                1.0 / (self.mesh.dual.areas[node] + self.mesh.dual.areas[twin])
            });
            let halves = [node].into_iter().chain(twin).filter(|_| seam.leader(node) == node);
            // Without a seam, a node's inner slots come first, in the order of its neighbours.
            for (entry, &row) in (entries.start..).zip(halves.flat_map(|half| geometry.rows_of(half))) {
                let (slot, side) = (row as usize / 2, row as usize % 2);
                let entry = match slot < geometry.inner && !seam.exists() {
                    true => entry,
                    false => matrix.entry(node, seam.leader(geometry.pair(slot)[1 - side])),
                };
                add(&mut diagonal, &slopes[slot][side][side], per_area);
                add(&mut matrix.others[entry], &slopes[slot][side][1 - side], per_area);
            }
            if self.physics.drag != Drag::None {
                let [h, qx, qy] =
                    [0, 1, 2].map(|field| Dual::<f64, 3>::variable(self.values[node][field], field));
                let slowness = self.physics.factors.bed / self.roughness.at(node);
                for (axis, friction) in stress(&self.physics, h, qx, qy).into_iter().enumerate() {
                    (0..3).for_each(|j| diagonal[j][1 + axis] += friction.slopes[j] / slowness);
                }
            }
            matrix.diagonal[node] = diagonal;
        }
    }
}
