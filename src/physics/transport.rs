//! Sediment transport laws: the volume of grains that a flow carries, per second and metre of width.
//!
//! A law is one variant of [`Law`] and one arm of [`Transport::capacity`]. Its derivatives come
//! from automatic differentiation.

use super::Drag;
use super::grain::{BedFlow, SAND, VISCOSITY, wilcock_threshold};
use super::sediment::{Grass, Law, MeyerPeterMuller, Power, Sediment, Smart, Wu};
use super::suspension::Settling;
use crate::math::number::{Real, TINY};

/// The most grains that a flow can carry, as a share of its own volume.
const DENSEST: f64 = 0.3;

/// A law with the constants of its grain worked out.
#[derive(Clone, Debug)]
pub(crate) struct Transport {
    law: Law,
    gravity: f64,
    grain_size: f64,
    /// The size of the grains that roughen the bed.
    rough_size: f64,
    /// R g d: the square of the shear velocity at a Shields number of one.
    weight: f64,
    /// √(R g d³), the scale of the load.
    scale: f64,
    critical: f64,
    /// The part of the law's formula that depends on the grain alone.
    grain_term: f64,
    /// R: the grains' weight under water, over that of the water.
    pub submerged_density: f64,
    /// The tangent of the angle of repose.
    pub repose_slope: Option<f64>,
}

impl Transport {
    /// Of a mixture it takes the finest class alone, which moves whenever any does.
    pub fn new(sediment: &Sediment, gravity: f64) -> Self {
        let rough_size = sediment.first_percentile(sediment.law.roughening_share().unwrap_or(0.5));
        Self::of(sediment, gravity, &sediment.law, [sediment.finest_moving(), rough_size])
    }

    pub(super) fn of(
        sediment: &Sediment,
        gravity: f64,
        law: &Law,
        [grain_size, rough_size]: [f64; 2],
    ) -> Self {
        let submerged_density = sediment.submerged_density();
        let reduced_gravity = submerged_density * gravity;
        let particle = particle_size(grain_size, reduced_gravity);
        let critical = sediment.critical_shields.unwrap_or(match law {
            Law::VanRijn => van_rijn_threshold(particle),
            Law::AshidaMichiue => 0.05,
            Law::FernandezLuque | Law::CamenenLarson => 0.04,
            Law::Wu(_) => 0.03,
            Law::WilcockCrowe => wilcock_threshold(f64::from(grain_size < SAND)),
            Law::Parker1990 => 0.0386,
            _ => 0.047,
        });
        let grain_drag = |divisor: f64| (gravity * rough_size.cbrt() / (divisor * divisor)).powf(0.75);
        let grain_term = match *law {
            Law::MeyerPeterMuller(_) => grain_drag(26.0),
            Law::Wu(_) => grain_drag(20.0),
            Law::VanRijn => particle.powf(-0.3),
            Law::Smart(Smart { spread }) => spread.powf(0.2),
            _ => 1.0,
        };
        let weight = reduced_gravity * grain_size;
        let scale = grain_size * weight.sqrt();
        let repose_slope =
            sediment.repose_angle.filter(|_| *law != Law::None).map(|angle| angle.to_radians().tan());
        Self {
            law: law.clone(),
            gravity,
            grain_size,
            rough_size,
            weight,
            scale,
            critical,
            grain_term,
            submerged_density,
            repose_slope,
        }
    }

    pub fn is_none(&self) -> bool {
        matches!(
            self.law,
            Law::None | Law::Grass(Grass { ag: 0.0, .. }) | Law::Power(Power { coefficient: 0.0, .. })
        )
    }

    /// A_g, if the law is Grass's with its usual exponent of 3.
    #[inline(always)]
    pub fn cubic_coefficient(&self) -> Option<f64> {
        match self.law {
            Law::Grass(Grass { ag, exponent: 3.0 }) => Some(ag),
            _ => None,
        }
    }

    /// The load, in m²/s of solid, at a positive `depth` and a `speed` of zero or more.
    #[inline(always)]
    pub fn capacity<T: Real>(&self, depth: T, speed: T, drag: Drag) -> T {
        self.capacity_under(depth, speed, if self.law.uses_stress() { drag.at(depth) } else { depth })
    }

    /// The same under a given drag coefficient, which only the laws of stress read.
    #[inline(always)]
    pub fn capacity_under<T: Real>(&self, depth: T, speed: T, drag: T) -> T {
        match self.law {
            Law::None => speed.constant(0.0),
            Law::Grass(ref grass) => speed * grass.load_per_speed(speed * speed),
            Law::Power(Power { coefficient, exponent, threshold }) => {
                excess(speed - threshold, exponent) * coefficient
            }
            // The stress grows without bound as a fast flow thins, but what it can hold does not.
            _ => {
                let flow = BedFlow { depth, speed, drag };
                let load = self.einstein_number(flow, speed * speed, self.skin(depth, drag)) * self.scale;
                (depth * speed * DENSEST).min(self.with_suspended(load, speed * speed * drag, speed))
            }
        }
    }

    /// What the law makes of the grains' own roughness: their share of the stress, or their Chézy coefficient.
    #[inline(always)]
    pub(super) fn skin<T: Real>(&self, depth: T, drag: T) -> T {
        match self.law {
            Law::MeyerPeterMuller(MeyerPeterMuller { ripple_factor: true, .. }) | Law::Wu(_) => {
                self.grain_share(depth, drag)
            }
            Law::VanRijn => grain_chezy(depth, self.rough_size),
            _ => depth.constant(1.0),
        }
    }

    /// The load over √(R g d³). `felt` is the square of the speed, less what hiding takes.
    #[inline(always)]
    fn einstein_number<T: Real>(&self, BedFlow { depth, speed, drag }: BedFlow<T>, felt: T, skin: T) -> T {
        let critical = self.critical;
        let energy = felt * (1.0 / self.weight);
        let shields = energy * drag;
        match self.law {
            Law::MeyerPeterMuller(MeyerPeterMuller { coefficient, .. }) => {
                excess(shields * skin - critical, 1.5) * coefficient
            }
            Law::FernandezLuque => excess(shields - critical, 1.5) * 5.7,
            Law::AshidaMichiue => {
                (shields - critical).at_least(0.0) * (shields.safe_sqrt() - critical.sqrt()) * 17.0
            }
            Law::VanRijn => {
                let stage = self.stage(felt, skin);
                // He changes branch at T = 3, with a drop of 2%. Changing where they cross, at 2.9,
                // keeps the load rising with the flow.
                (excess(stage, 2.1) * 0.053).min(excess(stage, 1.5) * 0.1) * self.grain_term
            }
            Law::EngelundHansen => excess(shields, 1.5) * energy * 0.05,
            Law::Wu(_) => excess(shields * (1.0 / critical) * skin - 1.0, 2.2) * 0.0053,
            Law::Smart(_) => {
                let slope = shields * (self.weight / self.gravity) / depth;
                let steepness = excess(slope, 0.6) * (4.0 * self.grain_term);
                steepness * speed * (1.0 / self.weight.sqrt()) * (shields - critical).at_least(0.0)
            }
            Law::CamenenLarson => {
                let fade = (shields.at_least(0.05 * critical).recip() * (-4.5 * critical)).exp();
                excess(shields, 1.5) * fade * 12.0
            }
            Law::WilcockCrowe => excess(shields, 1.5) * wilcock_crowe(shields * (1.0 / critical)),
            Law::Parker1990 => excess(shields, 1.5) * parker(shields * (1.0 / critical)) * 0.00218,
            Law::None | Law::Grass(_) | Law::Power(_) => speed.constant(0.0),
        }
    }

    /// The square of the speed at which a law with a threshold starts to move grains.
    #[inline(always)]
    pub fn threshold_squared<T: Real>(&self, depth: T, drag: Drag) -> T {
        let drag = drag.at(depth);
        let acting = match self.law {
            Law::Power(Power { threshold, .. }) => return depth.constant(threshold * threshold),
            Law::MeyerPeterMuller(MeyerPeterMuller { ripple_factor: true, .. }) => {
                drag * self.grain_share(depth, drag)
            }
            Law::Wu(Wu { suspended: false }) => drag * self.grain_share(depth, drag),
            Law::VanRijn => grain_chezy(depth, self.rough_size).pow(2.0).recip() * self.gravity,
            _ => drag,
        };
        acting.recip() * (self.critical * self.weight)
    }

    /// (n'/n)^1.5, the share of the stress that acts on the grains, with their own Manning n'.
    #[inline(always)]
    fn grain_share<T: Real>(&self, depth: T, drag: T) -> T {
        let fourth_root = (drag * drag * drag * depth).sqrt().sqrt();
        (fourth_root.constant(self.grain_term) / fourth_root).at_most(1.0)
    }

    /// Van Rijn's T: how far the stress on the grains is above their threshold, as a share of it.
    #[inline(always)]
    fn stage<T: Real>(&self, felt: T, chezy: T) -> T {
        felt * (self.gravity / (self.critical * self.weight)) / (chezy * chezy) - 1.0
    }

    /// [`Self::stage`] of a surface with this d50 and d90.
    pub(super) fn stage_of(
        gravity: f64,
        reduced_gravity: f64,
        [d50, d90]: [f64; 2],
        flow: BedFlow<f64>,
    ) -> f64 {
        let critical = van_rijn_threshold(particle_size(d50, reduced_gravity));
        gravity * (flow.speed / grain_chezy(flow.depth, d90)).powi(2) / (critical * reduced_gravity * d50)
            - 1.0
    }

    /// Van Rijn's concentration near the bed, times its height. The law must be his.
    #[inline(always)]
    pub(super) fn reference_concentration<T: Real>(&self, felt: T, chezy: T) -> T {
        excess(self.stage(felt, chezy), 1.5) * (0.015 * self.grain_size * self.grain_term)
    }

    /// Wu's suspended load, in m²/s of grains that settle at this speed.
    #[inline(always)]
    pub(super) fn suspended_load<T: Real>(&self, shear_squared: T, speed: T, settling: f64) -> T {
        let surplus = shear_squared * (1.0 / (self.critical * self.weight)) - 1.0;
        excess(surplus * speed * (1.0 / settling), 1.74) * (2.62e-5 * self.scale)
    }

    /// What a total load adds to the bed load.
    #[inline(always)]
    fn with_suspended<T: Real>(&self, bed_load: T, shear_squared: T, speed: T) -> T {
        let Law::Wu(Wu { suspended: true }) = self.law else { return bed_load };
        let settling = Settling::Zhang.speed(self.grain_size, self.weight / self.grain_size);
        bed_load + self.suspended_load(shear_squared, speed, settling)
    }

    /// The load under a law of stress whose threshold is multiplied by `hiding`.
    #[inline(always)]
    pub(super) fn hidden_capacity<T: Real>(&self, flow: BedFlow<T>, hiding: T, skin: T) -> T {
        let felt = flow.speed * flow.speed / hiding;
        let alone = self.einstein_number(flow, felt, skin) * self.scale;
        let load = match self.law {
            Law::VanRijn | Law::Wu(_) => alone,
            Law::Smart(_) => alone * hiding.pow(1.6),
            _ => alone * hiding.pow(1.5),
        };
        let load = self.with_suspended(load, felt * flow.drag, flow.speed);
        (flow.depth * flow.speed * DENSEST).min(load)
    }

    pub(super) fn critical(&self) -> f64 {
        self.critical
    }
}

/// D*, the dimensionless grain size.
fn particle_size(size: f64, reduced_gravity: f64) -> f64 {
    size * (reduced_gravity / (VISCOSITY * VISCOSITY)).cbrt()
}

/// Van Rijn's Chézy coefficient of the grains alone.
#[inline(always)]
fn grain_chezy<T: Real>(depth: T, rough_size: f64) -> T {
    // The logarithmic law fails in a flow only a few grains deep.
    (depth * (4.0 / rough_size)).at_least(10.0).ln() * (18.0 / std::f64::consts::LN_10)
}

/// Wilcock and Crowe's W*.
#[inline(always)]
fn wilcock_crowe<T: Real>(mobility: T) -> T {
    let root = mobility.safe_sqrt();
    let (cube, deficit) = (mobility * mobility * mobility, (root.recip() * -0.894 + 1.0).at_least(TINY));
    let (low, high) = (cube * cube * mobility * root * 0.002, deficit.pow(4.0) * deficit.sqrt() * 14.0);
    T::select(mobility.below(root.constant(1.35)), low, high)
}

/// Parker's G.
#[inline(always)]
fn parker<T: Real>(mobility: T) -> T {
    let (surplus, deficit) = (mobility - 1.0, (mobility.at_least(1.0).recip() * -0.853 + 1.0));
    let low = T::select(
        surplus.is_negative(),
        mobility.at_least(1e-15).ln() * 14.2,
        surplus * (surplus * -9.28 + 14.2),
    );
    T::select(
        mobility.below(low.constant(1.59)),
        low.at_least(-600.0).exp(),
        deficit.pow(4.0) * deficit.sqrt() * 5474.0,
    )
}

/// `amount` to a power where it is positive, and zero elsewhere.
#[inline(always)]
fn excess<T: Real>(amount: T, exponent: f64) -> T {
    amount.at_least(TINY).pow(exponent).or_zero(amount.is_positive())
}

/// The Shields curve as van Rijn (1984) fits it to the dimensionless grain size.
fn van_rijn_threshold(particle: f64) -> f64 {
    const PIECES: [(f64, f64, f64); 4] =
        [(4.0, 0.24, -1.0), (10.0, 0.14, -0.64), (20.0, 0.04, -0.1), (150.0, 0.013, 0.29)];
    PIECES.iter().find(|(limit, ..)| particle <= *limit).map_or(0.055, |(_, a, b)| a * particle.powf(*b))
}
