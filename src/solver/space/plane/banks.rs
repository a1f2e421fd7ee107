//! Flow along a bank, where the depth changes across the stream and the discharge with it.
//!
//! An upwind flux damps the jump in discharge between two nodes at the speed of the surface waves.
//! Across a bank that jump is no wave: it is the balance of friction, q ∝ h^(5/3), and the damping
//! outweighs the friction tenfold. So the two sides are first carried to the face along that balance,
//! as far as the bed steps across the stream, and the scheme sees only what remains.

use super::geometry::Geometry;
use crate::math::mesh::Dual;
use crate::math::number::{Job, Real, Row, TINY};
use crate::physics::{DRY, Drag, Physics};
use crate::solver::space::roughness::Roughness;

/// How the bed steps between the two nodes of a slot.
#[derive(Clone, Copy)]
pub(super) struct Step<T> {
    /// The share of the step that lies across the stream. A Jacobian holds it still.
    pub lateral: T,
    /// The fall of the surface from the first node to the second that friction balances.
    pub head: T,
}

/// What carries each of two states to the face between them.
#[derive(Clone, Copy)]
pub(super) struct Approach<T> {
    /// To be added to each state. They leave its surface where it is.
    pub changes: [[T; 4]; 2],
    /// 1 where the two meet halfway, and down to 0 as the shallower one dries.
    wetness: T,
}

impl<T: Real> Step<T> {
    #[inline(always)]
    pub fn approach(self, drag: Drag, states: [[T; 4]; 2]) -> Approach<T> {
        self.head.apart(Approaching(self, drag, states))
    }
}

struct Approaching<T>(Step<T>, Drag, [[T; 4]; 2]);

impl<T: Real> Job for Approaching<T> {
    type Output = Approach<T>;

    #[inline(always)]
    fn run(self) -> Approach<T> {
        let Self(Step { lateral, head }, drag, [from, to]) = self;
        let (by_depth, by_bed) = (to[0] - from[0], from[3] - to[3] - head);
        let deepening = by_depth.min(by_bed).max(by_depth.max(by_bed).at_most(0.0)) * lateral;
        let (step, second_is_deeper) = (deepening.abs(), by_depth.is_positive());
        let (shallower, deeper) = (from[0].min(to[0]), from[0].max(to[0]).at_least(DRY));
        let lost = -drag.conveyance_ratio((deeper - step) / deeper) + 1.0;
        // A face is at most twice as deep as its shallower node, which it could otherwise empty.
        let near = (shallower / step.max(shallower * 2.0).at_least(TINY)).at_least(0.0);
        let jumps = [
            deepening,
            T::select(second_is_deeper, to[1], -from[1]) * lost,
            T::select(second_is_deeper, to[2], -from[2]) * lost,
            -deepening,
        ];
        // Its discharge keeps to the balance of friction, so that a thin face is not given the deep water's speed.
        let shares = [near, near * (near * 2.0).safe_sqrt()];
        let mut changes = [jumps; 2];
        for k in 0..4 {
            let share = shares[usize::from(k == 1 || k == 2)];
            let first = T::select(second_is_deeper, share, -share + 1.0);
            (changes[0][k], changes[1][k]) = (jumps[k] * first, jumps[k] * (first - 1.0));
        }
        Approach { changes, wetness: near * 2.0 }
    }
}

impl<T: Real> Approach<T> {
    #[inline(always)]
    pub fn carry(&self, mut states: [[T; 4]; 2]) -> [[T; 4]; 2] {
        for k in 0..8 {
            states[k / 4][k % 4] = states[k / 4][k % 4] + self.changes[k / 4][k % 4];
        }
        states
    }

    /// What a scheme adds to each node's pressure by taking the depth at the face, over gravity. The
    /// surface's slope must drive the node's own depth, since that is what its friction resists.
    #[inline(always)]
    pub fn excess_pressure(&self, nodes: [[T; 4]; 2], sides: [[T; 4]; 2]) -> [T; 2] {
        let levels = [sides[0][0] + sides[0][3], sides[1][0] + sides[1][3]];
        let at_face = levels[0].mean(levels[1]);
        let mut excess = levels;
        for k in 0..2 {
            let rise = at_face - levels[k].mean(nodes[k][0] + nodes[k][3]);
            excess[k] = self.changes[k][0] * self.wetness * rise;
        }
        excess
    }
}

/// The [`Step`] of every slot.
pub(super) struct Banks {
    pub lateral: Vec<f64>,
    pub head: Vec<f64>,
    /// The depth's gradient at each node.
    gradients: Vec<[f64; 2]>,
    /// At each node, the x and y of that gradient summed over its neighbours, and of the friction slope.
    slopes: Vec<Row>,
}

impl Banks {
    pub fn new(geometry: &Geometry) -> Self {
        let (per_slot, nodes) = (vec![0.0; geometry.slots()], geometry.per_area.len());
        Self {
            lateral: per_slot.clone(),
            head: per_slot,
            gradients: vec![[0.0; 2]; nodes],
            slopes: vec![[0.0; 4]; nodes],
        }
    }

    pub fn survey(
        &mut self,
        physics: &Physics,
        roughness: &Roughness,
        geometry: &Geometry,
        dual: &Dual,
        values: &[Row],
    ) {
        let entries = |node: usize| dual.offsets[node]..dual.offsets[node + 1];
        for (node, gradient) in self.gradients.iter_mut().enumerate() {
            let around = geometry.neighbours[entries(node)].iter().zip(&geometry.weights[entries(node)]);
            *gradient = around.fold([0.0; 2], |[x, y], (&other, weight)| {
                let rise = values[other as usize][0] - values[node][0];
                [x + rise * weight[0], y + rise * weight[1]]
            });
        }
        for (node, (slopes, &[h, qx, qy, _])) in self.slopes.iter_mut().zip(values).enumerate() {
            // One node's own gradient points wide of a steep bank that the mesh does not follow.
            let around =
                geometry.neighbours[entries(node)].iter().map(|&other| self.gradients[other as usize]);
            let [x, y] = around.fold(self.gradients[node], |[x, y], more| [x + more[0], y + more[1]]);
            let resistance = match h > DRY {
                true => physics.drag.at(h) * (qx * qx + qy * qy).sqrt() / (physics.gravity * h * h * h),
                false => 0.0,
            } * roughness.at(node);
            *slopes = [x, y, resistance * qx, resistance * qy];
        }
        for slot in 0..geometry.slots() {
            let [first, second] = geometry.pair(slot);
            let ([from, to], [a, b]) =
                ([values[first], values[second]], [self.slopes[first], self.slopes[second]]);
            let edge = [geometry.span[0][slot], geometry.span[1][slot]];
            self.lateral[slot] =
                lateral_share([a[0] + b[0], a[1] + b[1]], edge, [from[1] + to[1], from[2] + to[2]]);
            let [.., x, y] = if to[0] > from[0] { b } else { a };
            self.head[slot] = (x * edge[0] + y * edge[1]).within((to[3] - from[3]).abs());
        }
    }

    pub fn step<T: Real<Plain = f64>>(&self, slot: usize) -> Step<T> {
        Step { lateral: T::from_plain(self.lateral[slot]), head: T::from_plain(self.head[slot]) }
    }
}

/// How much of a step along `edge` lies across `flow`, where the depth has this `gradient`. A step
/// that is mostly one or the other counts as wholly so, and still water has none.
fn lateral_share(gradient: [f64; 2], edge: [f64; 2], flow: [f64; 2]) -> f64 {
    let along = |[x, y]: [f64; 2]| (x * flow[0] + y * flow[1]).powi(2);
    let across = |[x, y]: [f64; 2]| (x * flow[1] - y * flow[0]).powi(2);
    // An edge that runs nearly with the flow still climbs a bank that wanders between its nodes.
    let sideways = across(gradient) * (across(edge) + 0.25 * along(edge));
    let downstream = along(gradient) * along(edge);
    sideways * sideways / (sideways * sideways + downstream * downstream + TINY * TINY)
}
