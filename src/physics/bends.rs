//! What turns the load away from the mean flow, and what mixes momentum across it. Both need a mesh.

use super::grain::KARMAN;
use crate::base::schema::{labelled, number, record, variants};

record! {
    SlopeEffect {
        /// A cross slope turns the load by slope / (a √θ). Talmon et al. (1995) find 0.85 in flumes and 1.7 in rivers.
        a: f64 = 0.85 => number("Resistance to turning", "", 0.05..=100.0).log_slider(0.3..=5.0),
        /// A rise along the load cuts it by b times the slope (Koch and Flokstra 1981).
        b: f64 = 1.3 => number("Effect on the size", "", 0.0..=20.0).slider(0.0..=3.0),
    }
}

record! {
    SecondaryFlow {
        /// A bend of radius r turns the bed stress inwards by this times h / r. Engelund (1974) has 7.
        coefficient: f64 = 7.0 => number("Strength", "", 0.0..=50.0).slider(0.0..=15.0),
        /// The distance in which the spiral makes up 63% of a change of curvature. Left out, it is Kalkwijk and Booij's (1986), some depths.
        adaptation: Option<f64> = None => number("Adaptation length", "m", 0.0..=1e5).log_slider(0.1..=500.0),
    }
}

variants! {
    Viscosity {
        /// None but what the scheme adds.
        None => "None",
        /// The same everywhere.
        Constant(ConstantViscosity) => "Constant",
        /// In proportion to the shear velocity and the depth: the turbulence that the bed makes.
        Parabolic(ParabolicViscosity) => "Parabolic",
        /// That of the bed, together with what shear in plan makes (Wu 2008).
        MixingLength(MixingLength) => "Mixing length",
    }
}

record! {
    ConstantViscosity {
        /// About 0.001 in a flume, and 0.1 to 1 in a river.
        value: f64 = 0.1 => labelled("Value"),
    }
}

record! {
    ParabolicViscosity {
        /// The viscosity over u* h. The mean of the parabola is 0.067, and rivers show 0.3 to 1.
        alpha: f64 = 0.6 => number("Coefficient", "", 0.0..=100.0).log_slider(0.05..=2.0),
    }
}

record! {
    MixingLength {
        /// The length is 0.4 times this many depths, or 0.4 times the distance to a wall if that is less.
        eddy_depths: f64 = 1.2 => number("Depths", "", 0.0..=100.0).slider(0.3..=3.0),
    }
}

impl Viscosity {
    /// In m²/s. `strain` is the size of the rate of strain.
    pub fn at(&self, depth: f64, shear_velocity: f64, strain: f64, to_wall: f64) -> f64 {
        match *self {
            Self::None => 0.0,
            Self::Constant(ConstantViscosity { value }) => value,
            Self::Parabolic(ParabolicViscosity { alpha }) => alpha * shear_velocity * depth,
            Self::MixingLength(MixingLength { eddy_depths }) => {
                let length = KARMAN * to_wall.min(eddy_depths * depth);
                (KARMAN / 6.0 * shear_velocity * depth).hypot(length * length * strain)
            }
        }
    }
}

impl SecondaryFlow {
    /// The adaptation length under a flow with this depth and drag coefficient.
    pub fn length(&self, depth: f64, drag: f64) -> f64 {
        const KAPPA: f64 = 0.41;
        let alpha = (drag.sqrt() / KAPPA).clamp(1e-3, 0.5);
        self.adaptation.unwrap_or(depth * (1.0 - 2.0 * alpha) / (2.0 * KAPPA * KAPPA * alpha))
    }
}
