//! Load out of balance, as a scenario describes it, and the speed at which grains settle.

use super::grain::VISCOSITY;
use crate::base::schema::{labelled, number, record, variants};

record! {
    Lag {
        /// The distance in which the load makes up 63% of its gap to the capacity. For bed load, 5 to 10 depths.
        length: f64 = 50.0 => number("Adaptation length", "m", 1e-6..=1e6).log_slider(0.1..=2000.0),
        /// Take this many depths as the length instead. Wu takes 7.3, the length of a dune.
        depths: Option<f64> = None => number("Length in depths", "", 1e-3..=1e4).slider(1.0..=20.0),
        /// For a total load, α: the length is at least q / (α w), for grains that settle at w. From 0.25 in strong deposition to 1 in strong erosion.
        recovery: Option<f64> = None => number("Recovery coefficient", "", 1e-3..=100.0).log_slider(0.1..=5.0),
        /// Store the whole load in the water, and not just its surplus. It matters in a dam break.
        stored: bool = false => labelled("Store the whole load"),
    }
}

record! {
    Suspension {
        /// How fast a grain sinks in still water.
        settling: Settling = Settling::Zhang => number("Settling speed", "m/s", 1e-7..=5.0).log_slider(1e-3..=0.3),
        /// How much the flow lifts from the bed.
        pick_up: PickUp = PickUp::VanRijn => labelled("Pick-up"),
        /// Multiplies the pick-up. This is the one to fit to measured concentrations.
        pick_up_factor: f64 = 1.0 => number("Pick-up factor", "", 0.0..=1e3).log_slider(0.1..=10.0),
        /// α: the concentration near the bed over the mean. Grains settle at α w c. Left out, it follows from Rouse's profile.
        near_bed: Option<f64> = None => number("Near-bed ratio", "", 1e-2..=100.0).log_slider(0.25..=10.0),
        /// The height of that concentration, as a share of the depth. It is never under two grains.
        reference_height: f64 = 0.05 => number("Reference height", "", 1e-3..=0.5).log_slider(0.005..=0.2),
        /// The mixing along the flow, and on a mesh across it.
        diffusivity: f64 = 0.0 => number("Diffusivity", "m²/s", 0.0..=1e4).slider(0.0..=5.0),
        /// Let a crowd of grains settle more slowly, by (1 − c)⁴.
        hindered: bool = false => labelled("Hindered settling"),
        /// With more than one, each column of water is solved for its profile, and the near-bed ratio is not used.
        layers: usize = 1 => number("Layers", "", 1.0..=200.0).slider(1.0..=40.0),
        /// Start with clear water, and not with all that the flow can hold.
        starts_clear: bool = false => labelled("Start clear"),
    }
}

variants! {
    Settling {
        /// A speed that was measured. It holds for every class.
        Given(GivenSpeed) => "Given",
        /// Zhang (1961), for natural grains of any size.
        Zhang => "Zhang",
        /// Cheng (1997), for natural grains of any size.
        Cheng => "Cheng",
        /// Wu and Wang (2006), for a shape factor of 0.7.
        WuWang => "Wu-Wang",
        /// Van Rijn (1984): three formulas, which jump at 0.1 and 1 mm.
        VanRijn => "van Rijn",
    }
}

record! {
    GivenSpeed {
        /// The speed in still water.
        value: f64 = 0.02 => labelled("Speed"),
    }
}

variants! {
    PickUp {
        /// Van Rijn's (1984) concentration near the bed, for sand.
        VanRijn => "van Rijn",
        /// What sustains the suspended load of Wu, Wang and Jia (2000).
        Wu => "Wu",
        /// None: the grains only settle.
        None => "None",
    }
}

impl Settling {
    /// For a grain of this size, under `reduced_gravity` R g.
    pub fn speed(&self, size: f64, reduced_gravity: f64) -> f64 {
        let (weight, viscous) = (reduced_gravity * size, VISCOSITY / size);
        let particle_cubed = weight / (viscous * viscous);
        match self {
            Self::Given(GivenSpeed { value }) => *value,
            Self::Zhang => ((13.95 * viscous).powi(2) + 1.09 * weight).sqrt() - 13.95 * viscous,
            Self::Cheng => viscous * ((25.0 + 1.2 * particle_cubed.powf(2.0 / 3.0)).sqrt() - 5.0).powf(1.5),
            Self::WuWang => {
                const SHAPE: f64 = 0.7;
                let (m, n, power) =
                    (53.5 * (-0.65 * SHAPE).exp(), 5.65 * (-2.5 * SHAPE).exp(), 0.7 + 0.9 * SHAPE);
                let inertia = (4.0 * n * particle_cubed / (3.0 * m * m)).powf(1.0 / power);
                m / n * viscous * ((0.25 + inertia).sqrt() - 0.5).powf(power)
            }
            Self::VanRijn if size < 1e-4 => weight / (18.0 * viscous),
            Self::VanRijn if size <= 1e-3 => 10.0 * viscous * ((1.0 + 0.01 * particle_cubed).sqrt() - 1.0),
            Self::VanRijn => 1.1 * weight.sqrt(),
        }
    }
}
