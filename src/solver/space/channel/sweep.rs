//! The two loops of a rate of change: fluxes at the faces, then their balance in each cell.

use super::reconstruct::load;
use super::{Channel, Sides, fields, fields_mut};
use crate::math::number::{Interleaved, Kernel, Mask, Real, Vector, starts};
use crate::physics::{DRY, Drag, FILM, Physics, velocity};
use crate::scenario::Scheme;
use crate::solver::space::Update;
use crate::solver::space::face::{Face, Side, Solved};
use crate::solver::space::roughness::Roughness;

/// How many vectors of faces go through each stage of [`Face`] together.
const BATCH: usize = 4;

/// The share of its load that a flow can pick up from a bed with this much `cover` over rock.
#[inline(always)]
pub(crate) fn available<T: Real>(cover: T) -> T {
    let cover = cover.at_most(1.0);
    // Straight below zero, so that an implicit step that overshoots is led back.
    T::select(cover.is_negative(), cover * 2.0, cover * (-cover + 2.0))
}

/// A bed flux, cut by the cover of the cell that it leaves.
#[inline(always)]
pub(crate) fn over_rock<T: Real>(flux: T, covers: [T; 2]) -> T {
    flux * available(T::select(flux.is_positive(), covers[0], covers[1]))
}

/// The friction on a cell.
#[inline(always)]
pub(crate) fn stress<T: Real>(physics: &Physics, h: T, q: T) -> T {
    physics.stress(h, velocity(h, q))
}

impl Sides {
    #[inline(always)]
    pub(super) fn arrays(&self) -> [[&[f64]; 3]; 2] {
        let Self { left, right, .. } = self;
        [[&left[0], &left[1], &left[2]], [&right[0], &right[1], &right[2]]]
    }
}

struct Faces<'a> {
    physics: &'a Physics,
    scheme: Scheme,
    reach: f64,
    roughness: &'a Roughness,
    water_scale: f64,
    sides: &'a Sides,
    crossing: &'a mut [f64],
    momentum: &'a mut [Vec<f64>; 2],
}

impl Kernel for Faces<'_> {
    type Output = (f64, Option<usize>);

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> Self::Output {
        let Self {
            physics,
            scheme,
            reach,
            roughness,
            water_scale,
            sides,
            crossing,
            momentum: [on_left, on_right],
        } = self;
        let [left, right] = sides.arrays();
        let (water, bed) = crossing.split_at_mut(left[0].len());
        let (mut fastest, mut ill_posed) = (zero, None);
        let (mut faces, mut speeds) = ([None; BATCH], [None; BATCH]);
        let mut starts = starts::<V>(water.len());
        while starts.len() > 0 {
            let count = Ord::min(starts.len(), BATCH);
            for (slot, start) in faces.iter_mut().zip(&mut starts) {
                let pair = (Side::new(load(zero, left, start)), Side::new(load(zero, right, start)));
                let reach = if reach > 0.0 { Some(roughness.at_faces(zero + reach, start)) } else { None };
                *slot = Some((start, Face::rubbing(physics, pair.0, pair.1, reach)));
            }
            for k in 0..count {
                let Some((_, face)) = &faces[k] else { continue };
                speeds[k] = Some(face.waves.speeds());
            }
            for k in 0..count {
                let (Some((start, face)), Some(speeds)) = (&faces[k], &speeds[k]) else { continue };
                let (start, Solved { mut flux, speed, ill_posed: complex }) =
                    (*start, face.solve(scheme, speeds));
                if !sides.cover.is_empty() {
                    flux.bed = over_rock(
                        flux.bed,
                        [zero.load(&sides.cover, start), zero.load(&sides.cover, start + 1)],
                    );
                }
                (flux.water * water_scale).store(water, start);
                flux.bed.store(bed, start);
                flux.momentum_left.store(on_left, start);
                flux.momentum_right.store(on_right, start);
                fastest = fastest.max(speed);
                if complex.any() {
                    ill_posed = Some(Ord::min(start, water.len() - 2));
                }
            }
        }
        (fastest.largest(), ill_posed)
    }
}

/// The friction in each cell. Empty if there is none.
pub(super) struct CellFriction {
    stresses: Vec<f64>,
    /// The fall of the surface across the cell that would balance it, up to half the depth.
    pub falls: Vec<f64>,
}

impl CellFriction {
    pub fn new(physics: &Physics, cells: usize) -> Self {
        let values = vec![0.0; if physics.drag == Drag::None { 0 } else { cells }];
        Self { stresses: values.clone(), falls: values }
    }
}

struct Rub<'a> {
    physics: &'a Physics,
    spacing: f64,
    roughness: &'a Roughness,
    state: &'a [f64],
    friction: &'a mut CellFriction,
}

impl Kernel for Rub<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { physics, spacing, roughness, state, friction } = self;
        let [h, q, _] = fields(state);
        for cell in starts::<V>(h.len()) {
            let depth = zero.load(h, cell);
            let stress = roughness.in_cells(stress(physics, depth, zero.load(q, cell)), cell);
            stress.store(&mut friction.stresses, cell);
            let fall = stress * (spacing / physics.gravity) / depth.at_least(DRY);
            fall.within(depth * 0.5).store(&mut friction.falls, cell);
        }
    }
}

struct Cells<'a> {
    channel: &'a Channel,
    state: &'a [f64],
    rate: &'a mut Update,
}

impl Kernel for Cells<'_> {
    /// The greatest fall of the surface within a wet cell.
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> f64 {
        let mut steepest = zero;
        let Channel { physics, sides, momentum: [on_left, on_right], spacing, friction, .. } = self.channel;
        let [h, ..] = fields(self.state);
        let [left, right] = sides.arrays();
        let (water, bed) = self.rate.faces.split_at(h.len() + 1);
        let [dh, dq, dz] = fields_mut(&mut self.rate.cells);
        let (per_length, momentum_scale) = (1.0 / spacing, self.channel.time_scales()[1]);
        for cell in starts::<V>(h.len()) {
            ((zero.load(water, cell) - zero.load(water, cell + 1)) * per_length).store(dh, cell);
            ((zero.load(bed, cell) - zero.load(bed, cell + 1)) * per_length).store(dz, cell);
            let depth = zero.load(h, cell);
            let fall = (zero.load(right[0], cell) + zero.load(right[2], cell))
                - (zero.load(left[0], cell + 1) + zero.load(left[2], cell + 1));
            let push =
                zero.load(on_right, cell) - zero.load(on_left, cell + 1) + depth * fall * physics.gravity;
            let mut force = push * per_length;
            if physics.drag != Drag::None {
                force = force - zero.load(&friction.stresses, cell);
            }
            (force * momentum_scale).store(dq, cell);
            steepest = steepest.max(fall.abs().or_zero(depth.above(zero + FILM)));
        }
        steepest.largest()
    }
}

impl Channel {
    /// Solves every face. Returns the fastest wave, and a cell where the system is not hyperbolic.
    pub(super) fn sweep(&mut self, crossing: &mut [f64]) -> (f64, Option<usize>) {
        self.instructions.no_wider_than(crossing.len() / 4).run(Interleaved(Faces {
            reach: self.reach(self.order),
            water_scale: self.time_scales()[0],
            physics: &self.physics,
            roughness: &self.roughness,
            scheme: self.scheme,
            sides: &self.sides,
            crossing,
            momentum: &mut self.momentum,
        }))
    }

    pub(super) fn find_friction(&mut self, state: &[f64]) {
        let Self { physics, spacing, roughness, friction, .. } = self;
        if physics.drag != Drag::None {
            self.instructions.run(Rub { physics, spacing: *spacing, roughness, state, friction });
        }
    }

    /// Balances the fluxes in each cell. Returns the speed that water gains in falling across one,
    /// which outruns the waves where a thin sheet lies on a steep slope.
    pub(super) fn gather(&self, state: &[f64], rate: &mut Update) -> f64 {
        (self.physics.gravity * self.instructions.run(Cells { channel: self, state, rate })).sqrt()
    }
}
