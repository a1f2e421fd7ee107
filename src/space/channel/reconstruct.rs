//! The states on both sides of each face: the cells' own at first order, MUSCL at second.

use super::{Channel, Sides, fields};
use crate::number::{Kernel, Mask, Real, TINY, Vector, starts};
use crate::physics::velocity;
use crate::scenario::{Limiter, Order};

impl Limiter {
    /// A slope from the differences on the two sides of a cell. Zero at a peak.
    #[inline(always)]
    pub(crate) fn slope<T: Real>(self, back: T, ahead: T) -> T {
        match self {
            Self::Minmod => minmod(back, ahead),
            Self::VanLeer => {
                (back * ahead.abs() + back.abs() * ahead) / (back.abs() + ahead.abs()).at_least(TINY)
            }
            Self::Mc => minmod(minmod(back, ahead) * 2.0, back.mean(ahead)),
        }
    }
}

#[inline(always)]
fn minmod<T: Real>(a: T, b: T) -> T {
    a.min(b).at_least(0.0) + a.max(b).at_most(0.0)
}

/// The change in (h, q, z) across the middle one of three cells.
#[inline(always)]
fn slopes<T: Real>(limiter: Limiter, [back, here, ahead]: [[T; 3]; 3]) -> [T; 3] {
    let mut slopes = here;
    for k in 0..3 {
        slopes[k] = limiter.slope(here[k] - back[k], ahead[k] - here[k]);
    }
    let (shallowest, deepest) = (back[0].min(here[0]).min(ahead[0]), back[0].max(here[0]).max(ahead[0]));
    let steep = !shallowest.above(deepest * 0.5);
    if steep.any() {
        // Near a shore or a bore, limit the surface and the velocity: a lake stays level, and a
        // thin face gets no wild speed.
        let u = velocity(here[0], here[1]);
        let depth = minmod(here[0] - back[0], ahead[0] - here[0]);
        let speed = minmod(u - velocity(back[0], back[1]), velocity(ahead[0], ahead[1]) - u);
        let level = here[0] + here[2];
        let surface = minmod(level - (back[0] + back[2]), ahead[0] + ahead[2] - level);
        let careful = [depth, here[0] * speed + u * depth, surface - depth];
        for k in 0..3 {
            slopes[k] = T::select(steep, careful[k], slopes[k]);
        }
    }
    slopes
}

struct Muscl<'a> {
    limiter: Limiter,
    state: [&'a [f64]; 3],
    sides: &'a mut Sides,
}

impl Sides {
    #[inline(always)]
    fn set<V: Vector>(&mut self, cell: usize, state: [V; 3], slopes: [V; 3]) {
        for k in 0..3 {
            let half = slopes[k] * 0.5;
            (state[k] - half).store(&mut self.right[k], cell);
            (state[k] + half).store(&mut self.left[k], cell + 1);
        }
    }
}

#[inline(always)]
pub(super) fn load<V: Vector>(zero: V, [h, q, z]: [&[f64]; 3], start: usize) -> [V; 3] {
    [zero.load(h, start), zero.load(q, start), zero.load(z, start)]
}

impl Kernel for Muscl<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { limiter, state, sides } = self;
        for back in starts::<V>(state[0].len() - 2) {
            let three = [load(zero, state, back), load(zero, state, back + 1), load(zero, state, back + 2)];
            sides.set(back + 1, three[1], slopes(limiter, three));
        }
    }
}

impl Channel {
    pub(super) fn reconstruct(&mut self, state: &[f64], order: Order) {
        let (state, cells) = (fields(state), self.grid.cells());
        match order {
            Order::First => {
                for (k, field) in state.iter().enumerate() {
                    self.sides.right[k][..cells].copy_from_slice(field);
                    self.sides.left[k][1..].copy_from_slice(field);
                }
            }
            Order::Second => {
                self.instructions.run(Muscl { limiter: self.limiter, state, sides: &mut self.sides });
                for (end, cell) in [0, cells - 1].into_iter().enumerate() {
                    let slopes = self.end_slopes(state, end, cell);
                    self.sides.set(cell, load(0.0, state, cell), slopes);
                }
            }
        }
        // Beyond each end lies the other if the channel is periodic, and else a copy of itself.
        let periodic = self.ends.is_none();
        for (left, right) in self.sides.left.iter_mut().zip(&mut self.sides.right) {
            (left[0], right[cells]) =
                if periodic { (left[cells], right[0]) } else { (right[0], left[cells]) };
        }
        if let Some(rock) = &self.rock {
            let cover = &mut self.sides.cover;
            for ((cover, z), level) in cover[1..].iter_mut().zip(state[2]).zip(&rock.level) {
                *cover = (z - level) * (1.0 / rock.cover);
            }
            (cover[0], cover[cells + 1]) = (cover[cells], cover[1]);
        }
    }

    fn end_slopes(&self, state: [&[f64]; 3], end: usize, cell: usize) -> [f64; 3] {
        let cells = self.grid.cells();
        let around = |cell: usize| [cells - 1, 0, 1].map(|offset| load(0.0, state, (cell + offset) % cells));
        let Some(ends) = &self.ends else { return slopes(self.limiter, around(cell)) };
        // An end cell borrows its neighbour's slopes, unless they would make its depth doubtful.
        let [h, q, z] = slopes(Limiter::Minmod, around(if end == 0 { 1 } else { cell - 1 }));
        let [depth, discharge, _] = load(0.0, state, cell);
        if h.abs() >= 0.5 * depth {
            [0.0; 3]
        } else if ends[end].repeats_its_cell(discharge) {
            [0.0, 0.0, h + z]
        } else {
            [h, q, z]
        }
    }
}
