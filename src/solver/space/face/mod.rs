//! What crosses the face between two cells.
//!
//! A scheme is one function from a [`Face`] to a [`Flux`], written over any [`Real`]. It is then
//! explicit, implicit, vectorised and accelerated with no more code. Dry ground and the entropy
//! fix are handled here, for all schemes.

mod dot;
mod price_c;
mod roe;
pub(crate) mod shallow;
mod srnh;

pub(crate) use dot::GAUSS;

use crate::math::number::{Mask, Real, TINY};
use crate::physics::{BedFlux, Drag, FILM, Physics, Speeds, Waves, velocity};
use crate::scenario::Scheme;
use crate::scenario::methods::schemes;

/// Above this Froude number, the bed under a flow is smoothed.
pub(crate) const RACING_FROUDE: f64 = 2.0;

/// The state on one side of a face.
#[derive(Clone, Copy)]
pub(crate) struct Side<T> {
    pub h: T,
    pub q: T,
    pub z: T,
    pub u: T,
}

impl<T: Real> Side<T> {
    #[inline(always)]
    pub fn new([h, q, z]: [T; 3]) -> Self {
        Self { h, q, z, u: velocity(h, q) }
    }

    #[inline(always)]
    pub fn level(&self) -> T {
        self.h + self.z
    }
}

/// Fluxes towards the right, per unit of flow time and before acceleration.
///
/// The bed's slope makes momentum differ between the two sides. Each side's flux leaves out its
/// own hydrostatic g h²/2, so that still water gives zeros rather than large terms that cancel.
#[derive(Clone, Copy)]
pub(crate) struct Flux<T> {
    pub water: T,
    pub momentum_left: T,
    pub momentum_right: T,
    /// Of bed volume, pores included.
    pub bed: T,
}

impl<T: Real> Flux<T> {
    #[inline(always)]
    pub fn select(mask: T::Mask, yes: Self, no: Self) -> Self {
        Self {
            water: T::select(mask, yes.water, no.water),
            momentum_left: T::select(mask, yes.momentum_left, no.momentum_left),
            momentum_right: T::select(mask, yes.momentum_right, no.momentum_right),
            bed: T::select(mask, yes.bed, no.bed),
        }
    }
}

/// Two sides and the matrix of their Roe average.
///
/// Solving takes three calls, [`Face::new`], [`Waves::speeds`] and [`Face::solve`]. Each is one long
/// chain of divisions and roots, so a loop that runs each over a few faces keeps the processor busy.
#[derive(Clone, Copy)]
pub(crate) struct Face<'a, T> {
    physics: &'a Physics,
    left: Side<T>,
    right: Side<T>,
    /// √(g h) on the two sides.
    pub celerities: [T; 2],
    pub bed_fluxes: [T; 2],
    /// The fall of the surface from left to right that friction balances. The upwinding ignores
    /// that much of the jump, which keeps uniform flow on a slope uniform.
    pub friction_head: T,
    depth: T,
    /// The velocity along the face on the two sides, if it is a face of a mesh.
    across: Option<[T; 2]>,
    pub waves: Waves<T>,
}

pub(crate) struct Solved<T: Real> {
    pub flux: Flux<T>,
    /// The fastest wave, in flow time.
    pub speed: T::Plain,
    /// Where two wave speeds are complex.
    pub ill_posed: T::Mask,
}

macro_rules! find_flux {
    (fluxes { $($(#[$help:meta])* $name:ident => $label:literal in $file:ident,)* }
     steppers { $($(#[$a:meta])* $stepper:ident => $b:literal in $c:ident,)* }
     sections { $($(#[$d:meta])* $other:ident => $e:literal in $f:ident,)* }) => {
        #[inline(always)]
        fn scheme_flux<T: Real>(scheme: Scheme, face: &Face<T>, speeds: &Speeds<T>) -> Flux<T> {
            match scheme {
                $(Scheme::$name => $file::flux(face, speeds),)*
                // A scheme with its own time step, or for cross-sections, comes here only for a steady start.
                $(Scheme::$stepper)|* | $(Scheme::$other)|* => roe::flux_apart(face, speeds),
            }
        }
    };
}
schemes!(find_flux);

impl<'a, T: Real> Face<'a, T> {
    /// `reach` is the distance between the places that the two sides stand for: a cell's length at
    /// first order, and zero when both are reconstructed at the face.
    #[inline(always)]
    pub fn new(physics: &'a Physics, left: Side<T>, right: Side<T>, reach: f64) -> Self {
        Self::rubbing(physics, left, right, if reach > 0.0 { Some(left.h.constant(reach)) } else { None })
    }

    /// The same, where friction acts over a `reach` that may differ from lane to lane, or over none.
    #[inline(always)]
    pub fn rubbing(physics: &'a Physics, left: Side<T>, right: Side<T>, reach: Option<T>) -> Self {
        let loads = [physics.bed_flux(left.h, left.u), physics.bed_flux(right.h, right.u)];
        let mut face = Self::frictionless(physics, [left, right], loads, None);
        if let Some(reach) = reach
            && physics.drag != Drag::None
        {
            face.set_friction_head(physics.friction_slope(face.depth, face.waves.u) * reach);
        }
        face
    }

    /// A face of a mesh, where the water also moves `across` the normal. `reach` is the step between
    /// the places that the sides stand for, along and across the normal, unless there is none.
    #[inline(always)]
    pub fn oblique(
        physics: &'a Physics,
        [left, right]: [Side<T>; 2],
        across: [T; 2],
        reach: Option<[T; 2]>,
    ) -> Self {
        let loads = [
            physics.oblique_bed_flux(left.h, left.u, across[0]),
            physics.oblique_bed_flux(right.h, right.u, across[1]),
        ];
        let mut face = Self::frictionless(physics, [left, right], loads, Some(across));
        if let Some([along, aside]) = reach
            && physics.drag != Drag::None
        {
            let (u, v) = (face.waves.u, across[0].mean(across[1]));
            let speed = (u * u + v * v).safe_sqrt();
            face.set_friction_head(
                physics.friction_slope(face.depth, speed) * (u * along + v * aside) / speed,
            );
        }
        face
    }

    #[inline(always)]
    fn frictionless(
        physics: &'a Physics,
        [left, right]: [Side<T>; 2],
        [from, to]: [BedFlux<T>; 2],
        across: Option<[T; 2]>,
    ) -> Self {
        let celerities = [(left.h * physics.gravity).safe_sqrt(), (right.h * physics.gravity).safe_sqrt()];
        let depth = left.h.mean(right.h).at_least(FILM);
        let u = (left.u * celerities[0] + right.u * celerities[1]) / (celerities[0] + celerities[1]);
        let waves = physics.linearised(
            depth,
            u,
            from.by_depth.mean(to.by_depth),
            from.by_velocity.mean(to.by_velocity),
        );
        Self {
            physics,
            left,
            right,
            celerities,
            bed_fluxes: [from.value, to.value],
            friction_head: u.constant(0.0),
            depth,
            across,
            waves,
        }
    }

    #[inline(always)]
    fn set_friction_head(&mut self, head: T) {
        // Where the head dwarfs the depth, its swings would outrun the step. The bed's fall,
        // which equals it in uniform flow, stands in for all but a part of it.
        let Self { left, right, depth, .. } = *self;
        let part = depth * 0.25 / head.abs().max(depth * 0.25);
        self.friction_head = (head + right.z - left.z) * part + left.z - right.z;
    }

    /// The bed flux of a state between the two sides. A scheme must use this and not
    /// [`Physics::load`], which knows nothing of the flow along a face of a mesh.
    #[inline(always)]
    fn bed_flux_at(&self, depth: T, u: T) -> T {
        let Some([left, right]) = self.across else {
            return self.physics.load(depth, u) * self.physics.bulking;
        };
        self.physics.oblique_load(depth, u, Some(T::select(u.is_positive(), left, right)))
            * self.physics.bulking
    }

    #[inline(always)]
    pub fn solve(&self, scheme: Scheme, speeds: &Speeds<T>) -> Solved<T> {
        let Self { physics, left, right, .. } = self;
        let mut flux = scheme_flux(scheme, self, speeds);
        self.fix_entropy(&mut flux);
        let mut speed = speeds.fastest();
        let mut ill_posed = speeds.spread.below(self.waves.c2 * -1e-9);

        let shallow = self.is_beyond_linearising();
        if shallow.any() {
            let (robust, robust_speed) = shallow::flux(physics, *left, *right, self.bed_fluxes);
            flux = Flux::select(shallow, robust, flux);
            let coupled = speed.or_zero(left.h.min(right.h).above(left.h.constant(FILM)));
            speed = <T::Plain>::select(shallow, robust_speed.max(coupled), speed);
            ill_posed = ill_posed & !shallow;
        }
        self.smooth_under_fronts(&mut flux);
        Solved { flux, speed, ill_posed }
    }

    /// Damps steps in the bed under a very fast, thin flow. A front drops its load in lumps, by where
    /// each time step leaves it, and the bed's own wave is too slow there for upwinding to level them.
    #[inline(always)]
    pub fn smooth_under_fronts(&self, flux: &mut Flux<T>) {
        let Self { left, right, waves, bed_fluxes, .. } = self;
        let racing = (waves.u * waves.u).above(waves.c2 * (RACING_FROUDE * RACING_FROUDE));
        if racing.any() {
            // A Jacobian sees only the step: a film's speed and load swing too wildly to follow.
            let (speed, depth) = (waves.u.plain().abs(), self.depth.plain());
            let weight = (speed / waves.c2.plain().sqrt() - RACING_FROUDE).at_most(1.0).or_zero(racing);
            // A uniform flow keeps its slope. Near a front, friction balances no slope of the bed.
            let uniform = (-((right.h - left.h).plain().abs() * 50.0 / depth) + 1.0).at_least(0.0);
            let step = right.z - left.z + self.friction_head * T::from_plain(uniform);
            let load =
                bed_fluxes[0].plain().abs().max(bed_fluxes[1].plain().abs()).min(flux.water.plain().abs());
            let damping = T::from_plain(weight * speed * (0.5 / waves.factors.bed));
            flux.bed = flux.bed - (damping * step).within(T::from_plain(load));
        }
    }

    /// Harten and Hyman's viscosity, where the flow passes through critical in an expansion.
    /// Without it a scheme can hold a standing jump that gains energy.
    #[inline(always)]
    fn fix_entropy(&self, flux: &mut Flux<T>) {
        let Self { left, right, celerities: [c_left, c_right], .. } = *self;
        let rightward = (c_left - left.u).min(right.u - c_right);
        let leftward = (-left.u - c_left).min(right.u + c_right);
        let mut viscosity = rightward.max(leftward);
        // A bed step resonates with a wave that nearly stands still, and would leave a zigzag.
        let standing = (self.waves.u.abs() - c_left.mean(c_right)).abs();
        let resonance = (right.z - left.z + self.friction_head).abs() * (0.25 * self.physics.gravity);
        let resonates = resonance.above(standing * standing);
        if resonates.any() {
            viscosity = T::select(resonates, viscosity.max(resonance.safe_sqrt() - standing), viscosity);
        }
        if viscosity.is_positive().any() {
            let half = viscosity.at_least(0.0) * 0.5;
            let momentum = half * (right.q - left.q);
            flux.water = flux.water - half * (right.h - left.h) * (1.0 / self.physics.factors.water);
            flux.momentum_left = flux.momentum_left - momentum;
            flux.momentum_right = flux.momentum_right - momentum;
        }
    }

    /// Where a linearised solver would empty a cell: beside a film or a far shallower cell, across
    /// a waterfall, or where the two sides draw apart.
    #[inline(always)]
    pub fn is_beyond_linearising(&self) -> T::Mask {
        let Self { left, right, celerities: [c_left, c_right], .. } = *self;
        let (shallower, deeper) = (left.h.min(right.h), left.h.max(right.h));
        let fall = (right.level() - left.level() + self.friction_head).abs();
        shallower.below((deeper * 0.05).at_least(FILM))
            | fall.above(deeper * 1.5)
            | (right.u - left.u).above(c_left + c_right)
    }

    /// M A ΔW: the jump in the fluxes of h, q and z, with the bed's slope and the friction. It is
    /// zero in a steady flow.
    #[inline(always)]
    pub fn jump(&self) -> [T; 3] {
        let Self { left, right, waves, .. } = self;
        let pressure = waves.c2 * (right.level() - left.level());
        [
            (right.q - left.q) * waves.factors.water,
            right.q * right.u - left.q * left.u + pressure + waves.c2 * self.friction_head,
            self.bed_flux_jump() * waves.factors.bed,
        ]
    }

    /// The mean of the two sides' fluxes, less half of a scheme's viscosity times ΔW.
    #[inline(always)]
    pub fn centred(&self, [water, momentum, bed]: [T; 3]) -> Flux<T> {
        let Self { left, right, waves, bed_fluxes, .. } = self;
        let pressure = waves.c2 * (right.level() - left.level());
        let carried = left.q * left.u + right.q * right.u - momentum;
        Flux {
            water: (left.q + right.q - water * (1.0 / waves.factors.water)) * 0.5,
            momentum_left: (carried + pressure) * 0.5,
            momentum_right: (carried - pressure) * 0.5,
            bed: (bed_fluxes[0] + bed_fluxes[1] - bed * (1.0 / waves.factors.bed)) * 0.5,
        }
    }

    /// The jump in bed flux. Where the sides flow opposite ways, it blends into its linearisation,
    /// so that the upwinding does not jump as the mean flow turns.
    #[inline(always)]
    fn bed_flux_jump(&self) -> T {
        let Self { left, right, waves, .. } = self;
        let jump = self.bed_fluxes[1] - self.bed_fluxes[0];
        let opposed = (left.u * right.u).is_negative();
        if !opposed.any() {
            return jump;
        }
        let linear = waves.psi_h * (right.h - left.h) + waves.psi_q * (right.q - left.q);
        let agreement =
            waves.u.abs() / T::select((waves.u * left.u).is_positive(), left.u, right.u).abs().at_least(TINY);
        T::select(opposed, linear + (jump - linear) * agreement, jump)
    }
}
