//! The laws: friction, sediment transport, cross-sections, wave speeds and acceleration.
//! It may use `math` and `base`.
//!
//! With depth h, discharge q = h u per metre of width, bed level z and porosity p:
//!
//! ```text
//! h_t + q_x = 0
//! q_t + (q u)_x + g h (h + z)_x = −drag · u|u|
//! z_t + (q_s / (1 − p))_x = 0
//! ```

mod acceleration;
pub(crate) mod bends;
pub(crate) mod deflection;
mod factors;
pub(crate) mod friction;
pub(crate) mod grading;
mod grain;
pub(crate) mod mixture;
pub(crate) mod section;
pub(crate) mod sediment;
mod slope;
pub(crate) mod suspension;
#[cfg(test)]
mod tests;
mod transport;
mod waves;

pub(crate) use acceleration::Acceleration;
pub(crate) use factors::Factors;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use friction::Manning;
pub(crate) use friction::{Drag, Friction};
pub(crate) use grading::{Grading, MOST_CLASSES};
pub(crate) use sediment::{Law, Sediment, Wu};
pub(crate) use suspension::{Lag, Suspension};
pub(crate) use waves::{Speeds, Waves};

use crate::math::number::{Dual, Formula, Real};
use sediment::Grass;
use transport::Transport;

/// Water shallower than this, in metres, is at rest.
pub(crate) const DRY: f64 = 1e-6;
/// Water shallower than this, in metres, is a film: too thin for a linearised solver.
pub(crate) const FILM: f64 = 1e-4;

#[derive(Clone, Debug)]
pub(crate) struct Physics {
    pub gravity: f64,
    pub drag: Drag,
    /// 1 / (1 − porosity): the volume of bed that a volume of grains fills.
    pub bulking: f64,
    pub factors: Factors,
    transport: Transport,
    /// Whether suspended load moves the bed, whatever the law does.
    suspends: bool,
}

/// The bed flux at one state, with its derivatives by depth and by velocity.
#[derive(Clone, Copy)]
pub(crate) struct BedFlux<T> {
    pub value: T,
    pub by_depth: T,
    pub by_velocity: T,
}

struct Load<'a>(&'a Physics);
struct LoadWithSlopes<'a>(&'a Physics);

impl Formula<2, 1> for Load<'_> {
    #[inline(always)]
    fn at<T: Real>(&self, [depth, u]: [T; 2]) -> [T; 1] {
        [self.0.transport.capacity(depth.at_least(DRY), u.abs(), self.0.drag).negated_where(u.is_negative())]
    }
}

impl Formula<2, 3> for LoadWithSlopes<'_> {
    #[inline(always)]
    fn at<T: Real>(&self, [depth, u]: [T; 2]) -> [T; 3] {
        let [load] = Load(self.0).at([Dual::<T, 2>::variable(depth, 0), Dual::variable(u, 1)]);
        let flux = load * self.0.bulking;
        [flux.value, flux.slopes[0], flux.slopes[1]]
    }
}

/// The usual Grass law with this A_g. With its exponent known, it compiles to a few products.
struct Cubic(f64);

impl Formula<1, 2> for Cubic {
    const IS_SHORT: bool = true;

    /// The load over the speed, and its slope, by the square of the speed.
    #[inline(always)]
    fn at<T: Real>(&self, [square]: [T; 1]) -> [T; 2] {
        let share = Grass { ag: self.0, exponent: 3.0 }.load_per_speed(Dual::<T, 1>::variable(square, 0));
        [share.value, share.slopes[0]]
    }
}

impl Cubic {
    /// The flux along `velocity`, of a flow whose speed has this `square`.
    #[inline(always)]
    fn along<T: Real>(&self, velocity: T, square: T) -> BedFlux<T> {
        let [share, slope] = T::call(self, [square]);
        let by_velocity = share + velocity * velocity * (slope + slope);
        BedFlux { value: velocity * share, by_depth: share.constant(0.0), by_velocity }
    }
}

#[inline(always)]
pub(crate) fn velocity<T: Real>(depth: T, discharge: T) -> T {
    discharge / depth.at_least(DRY)
}

impl Physics {
    pub fn new(gravity: f64, friction: &Friction, sediment: &Sediment) -> Self {
        Self {
            gravity,
            drag: Drag::new(friction, gravity),
            bulking: 1.0 / (1.0 - sediment.porosity),
            factors: Factors::NONE,
            transport: Transport::new(sediment, gravity),
            suspends: sediment.suspension.is_some(),
        }
    }

    /// The same water over a bed that does not move.
    pub fn frozen(&self) -> Self {
        let fixed = Sediment { law: Law::None, ..Sediment::default() };
        let transport = Transport::new(&fixed, self.gravity);
        Self { transport, suspends: false, factors: Factors::NONE, ..self.clone() }
    }

    pub fn bed_is_fixed(&self) -> bool {
        self.transport.is_none() && !self.suspends
    }

    /// q_s, the volume of grains carried, with the sign of the velocity.
    #[inline(always)]
    pub fn load<T: Real>(&self, depth: T, velocity: T) -> T {
        match self.transport.cubic_coefficient() {
            Some(ag) => Cubic(ag).along(velocity, velocity * velocity).value,
            None => T::call(&Load(self), [depth, velocity])[0],
        }
    }

    /// [`Self::load`] under a drag coefficient of its own, at a positive depth.
    #[inline(always)]
    pub fn load_under<T: Real>(&self, depth: T, velocity: T, drag: T) -> T {
        self.transport.capacity_under(depth, velocity.abs(), drag).negated_where(velocity.is_negative())
    }

    /// q_s / (1 − p), the volume of bed carried, with its derivatives.
    #[inline(always)]
    pub fn bed_flux<T: Real>(&self, depth: T, velocity: T) -> BedFlux<T> {
        if let Some(ag) = self.transport.cubic_coefficient() {
            return Cubic(ag * self.bulking).along(velocity, velocity * velocity);
        }
        let [value, by_depth, by_velocity] = T::call(&LoadWithSlopes(self), [depth, velocity]);
        BedFlux { value, by_depth, by_velocity }
    }

    /// [`Self::bed_flux`] along one direction, of a flow that also moves `across` it.
    #[inline(always)]
    pub fn oblique_bed_flux<T: Real>(&self, depth: T, velocity: T, across: T) -> BedFlux<T> {
        if let Some(ag) = self.transport.cubic_coefficient() {
            return Cubic(ag * self.bulking).along(velocity, velocity * velocity + across * across);
        }
        let speed = (velocity * velocity + across * across).safe_sqrt();
        let (whole, inverse) = (self.bed_flux(depth, speed), speed.recip());
        let (cosine, per_speed) = (velocity * inverse, whole.value * inverse);
        BedFlux {
            value: whole.value * cosine,
            by_depth: whole.by_depth * cosine,
            by_velocity: per_speed + (whole.by_velocity - per_speed) * cosine * cosine,
        }
    }

    /// [`Self::load`] along one direction. On a mesh, the flow also moves `across` it.
    #[inline(always)]
    pub fn oblique_load<T: Real>(&self, depth: T, velocity: T, across: Option<T>) -> T {
        let Some(across) = across else { return self.load(depth, velocity) };
        let speed = (velocity * velocity + across * across).safe_sqrt();
        self.load(depth, speed) * velocity / speed
    }

    /// How many times too fast friction would act for an explicit step `dt` of bed time, if it does.
    #[inline(always)]
    pub fn friction_stiffness(&self, depth: f64, discharge: f64, dt: f64) -> Option<f64> {
        let depth = depth.max(DRY);
        let per_drag = 2.0 * (dt / self.factors.bed) * discharge.abs() / (depth * depth);
        // A bound that needs no cube root settles most cells.
        (per_drag * self.drag.at(1.0) > depth.min(1.0)).then(|| (per_drag * self.drag.at(depth)).max(1.0))
    }

    /// The bed stress over the water's density, with the sign of the velocity.
    #[inline(always)]
    pub fn stress<T: Real>(&self, depth: T, velocity: T) -> T {
        self.drag.at(depth.at_least(DRY)) * velocity * velocity.abs()
    }

    /// The slope of the surface that friction balances.
    #[inline(always)]
    pub fn friction_slope<T: Real>(&self, depth: T, velocity: T) -> T {
        self.stress(depth, velocity) / (depth.at_least(DRY) * self.gravity)
    }

    /// The system's matrix at a wet state whose bed flux has the given derivatives.
    #[inline(always)]
    pub fn linearised<T: Real>(&self, depth: T, u: T, by_depth: T, by_velocity: T) -> Waves<T> {
        let psi_q = by_velocity / depth;
        Waves { u, c2: depth * self.gravity, psi_h: by_depth - u * psi_q, psi_q, factors: self.factors }
    }

    /// The system's matrix at one state.
    #[inline(always)]
    pub fn waves<T: Real>(&self, depth: T, velocity: T) -> Waves<T> {
        let flux = self.bed_flux(depth, velocity);
        self.linearised(depth.at_least(DRY), velocity, flux.by_depth, flux.by_velocity)
    }
}
