//! What crosses the face between two nodes: the channel's solvers, along the face's normal.

use super::Plane;
use super::banks::{Approach, Step};
use super::geometry::Geometry;
use super::shore::restrain;
use crate::math::number::{Real, Vector};
use crate::physics::{Physics, Speeds, velocity};
use crate::scenario::{Limiter, Order, Scheme};
use crate::solver::space::face::{Face, Flux, Side, Solved};

/// Takes (h, q_x, q_y, z) into the frame of a unit normal and the direction to its left.
#[inline(always)]
pub(super) fn turned<T: Real>([h, qx, qy, z]: [T; 4], [nx, ny]: [T; 2]) -> [T; 4] {
    [h, qx * nx + qy * ny, qy * nx - qx * ny, z]
}

/// The pressure and the bed's slope between a node and its state at a face, over gravity.
#[inline(always)]
pub(super) fn rise<T: Real>(node: [T; 4], face: [T; 4]) -> T {
    node[0].mean(face[0]) * ((face[0] + face[3]) - (node[0] + node[3]))
}

/// The differences on the far side of a node, from the `central` ones and those on the near side.
#[inline(always)]
fn beyond<T: Real>(central: [T; 4], mut near: [T; 4]) -> [T; 4] {
    for k in 0..4 {
        near[k] = central[k] + central[k] - near[k];
    }
    near
}

/// A slot's direction and size, as numbers of the kind in use.
#[derive(Clone, Copy)]
pub(super) struct Shape<T> {
    pub normal: [T; 2],
    pub length: T,
}

impl<T: Real> Shape<T> {
    /// The water, the x and y momentum and the bed that cross, in bed time. `fluxes` are in flow
    /// time, with the momentum along and across the normal.
    #[inline(always)]
    pub fn crossing(self, physics: &Physics, [water, along, across, bed]: [T; 4]) -> [T; 4] {
        let Self { normal: [nx, ny], length } = self;
        let slowed = length * (1.0 / physics.factors.bed);
        [
            water * slowed * physics.factors.water,
            (along * nx - across * ny) * slowed,
            (along * ny + across * nx) * slowed,
            bed * length,
        ]
    }
}

/// A face with its two sides.
#[derive(Clone, Copy)]
pub(super) struct Meeting<'a, T> {
    pub face: Face<'a, T>,
    /// The velocity along the face, on each side.
    across: [T; 2],
}

impl<'a, T: Real> Meeting<'a, T> {
    /// `sides` are [`turned`]. `reach` is the step between the places that they stand for, turned
    /// too, unless both are reconstructed at the face.
    #[inline(always)]
    pub fn new(physics: &'a Physics, [left, right]: [[T; 4]; 2], reach: Option<[T; 2]>) -> Self {
        let (mut q_left, mut q_right) = (left[1], right[1]);
        if physics.factors.water > 1.0 {
            // MASSPEED's faster waves would damp the jump in discharge that much harder. In a
            // channel that jump is next to nothing, but here it is the flow round a dune.
            let pull = (q_right - q_left) * (0.5 - 0.5 / physics.factors.water.sqrt());
            (q_left, q_right) = (q_left + pull, q_right - pull);
        }
        let one = q_left.constant(1.0);
        let per_depth = [velocity(left[0], one), velocity(right[0], one)];
        let sides = [
            Side { h: left[0], q: q_left, z: left[3], u: q_left * per_depth[0] },
            Side { h: right[0], q: q_right, z: right[3], u: q_right * per_depth[1] },
        ];
        let across = [left[2] * per_depth[0], right[2] * per_depth[1]];
        Self { face: Face::oblique(physics, sides, across, reach), across }
    }

    /// With it comes the flux of the momentum along the face, which the water carries.
    #[inline(always)]
    pub fn solve(&self, scheme: Scheme, speeds: &Speeds<T>) -> (Solved<T>, T) {
        let solved = self.face.solve(scheme, speeds);
        let water = solved.flux.water;
        (solved, water * T::select(water.is_positive(), self.across[0], self.across[1]))
    }
}

/// What leaves the first node and what leaves the second.
#[inline(always)]
pub(super) fn outflows<T: Real>(physics: &Physics, shape: Shape<T>, flux: Flux<T>, across: T) -> [[T; 4]; 2] {
    let Flux { water, momentum_left, momentum_right, bed } = flux;
    [
        shape.crossing(physics, [water, momentum_left, across, bed]),
        shape.crossing(physics, [-water, -momentum_right, -across, -bed]),
    ]
}

impl Geometry {
    #[inline(always)]
    pub(super) fn shape<V: Vector>(&self, zero: V, slot: usize) -> Shape<V> {
        let normal = [zero.load(&self.normal[0], slot), zero.load(&self.normal[1], slot)];
        Shape { normal, length: zero.load(&self.length, slot) }
    }
}

impl Plane {
    /// The step from the first node to the second, along and across the normal. To friction, a rougher step is a longer one.
    #[inline(always)]
    pub(super) fn reach<V: Vector>(&self, [nx, ny]: [V; 2], slot: usize) -> [V; 2] {
        let x = self.roughness.at_faces(nx.load(&self.geometry.span[0], slot), slot);
        let y = self.roughness.at_faces(nx.load(&self.geometry.span[1], slot), slot);
        [x * nx + y * ny, y * nx - x * ny]
    }

    /// The turned states on the two sides, and their [`rise`]s from the nodes.
    #[inline(always)]
    pub(super) fn sides<V: Vector>(&self, zero: V, slot: usize, normal: [V; 2]) -> ([[V; 4]; 2], [V; 2]) {
        let span = [zero.load(&self.geometry.span[0], slot), zero.load(&self.geometry.span[1], slot)];
        let [from, mut behind] = self.at_nodes(&self.geometry.nodes[0][slot..], span, normal);
        let [to, mut ahead] = self.at_nodes(&self.geometry.nodes[1][slot..], span, normal);
        let (nodes, mut sides, mut rises) = ([from, to], [from, to], [zero; 2]);
        let mut approach = None;
        if let Some(banks) = &self.banks {
            let step = Step { lateral: zero.load(&banks.lateral, slot), head: zero.load(&banks.head, slot) };
            sides = approach.insert(step.approach(self.physics.drag, nodes)).carry(nodes);
        }
        if self.order == Order::Second {
            // Limited after turning, so that the answer does not depend on where the axes point. The
            // surface stands in for the bed, as in a channel.
            let [from, to] = sides;
            let jumps =
                [to[0] - from[0], to[1] - from[1], to[2] - from[2], (to[0] + to[3]) - (from[0] + from[3])];
            (behind[3], ahead[3]) = (behind[3] + behind[0], ahead[3] + ahead[0]);
            if let Some(approach) = &approach {
                [behind, ahead] = self.off_the_bank(approach, jumps, [behind, ahead]);
            }
            if self.limiter != Limiter::BarthJespersen {
                behind = self.limiter.slopes(beyond(behind, jumps), jumps);
                ahead = self.limiter.slopes(jumps, beyond(ahead, jumps));
            }
            (behind[3], ahead[3]) = (behind[3] - behind[0], ahead[3] - ahead[0]);
            let (mut left, mut right) = (nodes[0], nodes[1]);
            for k in 0..4 {
                let (back, on) = (behind[k] * 0.5, ahead[k] * 0.5);
                (left[k], right[k]) = (left[k] + back, right[k] - on);
                (sides[0][k], sides[1][k]) = (from[k] + back, to[k] - on);
            }
            restrain([from, to], &mut sides);
            rises = [rise(nodes[0], left), rise(nodes[1], right)];
        }
        if let Some(approach) = &approach {
            let excess = approach.excess_pressure(nodes, sides);
            rises = [rises[0] - excess[0], rises[1] - excess[1]];
        }
        (sides, rises)
    }

    /// Two nodes' `changes` along an edge, less what the bank accounts for. `jumps` are what it leaves.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "iterators might keep the lanes in memory")]
    fn off_the_bank<V: Vector>(
        &self,
        approach: &Approach<V>,
        jumps: [V; 4],
        mut changes: [[V; 4]; 2],
    ) -> [[V; 4]; 2] {
        for k in 0..3 {
            let explained = approach.changes[0][k] - approach.changes[1][k];
            for side in 0..2 {
                let whole = changes[side][k];
                changes[side][k] = whole - explained;
                if self.limiter == Limiter::BarthJespersen {
                    // That limiter bounded the whole change, and knows nothing of the remainder.
                    let room = (whole.abs() - explained.abs() * 2.0).max(jumps[k].abs());
                    changes[side][k] = changes[side][k].within(room);
                }
            }
        }
        changes
    }

    /// The states at `nodes`, and their gradients times `span`, both [`turned`].
    #[inline(always)]
    fn at_nodes<V: Vector>(&self, nodes: &[u32], [x, y]: [V; 2], normal: [V; 2]) -> [[V; 4]; 2] {
        // With one length, the three arrays share their bounds checks.
        let (values, [by_x, by_y]) = (&self.values[..], &self.gradients);
        let (by_x, by_y) = (&by_x[..values.len()], &by_y[..values.len()]);
        let state = turned(x.load_rows(values, nodes), normal);
        if self.order == Order::First {
            return [state; 2];
        }
        let (a, b) = (x.load_rows(by_x, nodes), x.load_rows(by_y, nodes));
        let change = [a[0] * x + b[0] * y, a[1] * x + b[1] * y, a[2] * x + b[2] * y, a[3] * x + b[3] * y];
        [state, turned(change, normal)]
    }
}
