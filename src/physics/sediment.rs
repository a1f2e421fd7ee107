//! The bed's material and the choice of a transport law, as a scenario describes them.

use super::bends::{SecondaryFlow, SlopeEffect};
use super::grading::{Grading, percentile};
use super::grain::SAND;
use super::suspension::{Lag, Suspension};
use crate::base::schema::{labelled, number, record, variants};
use crate::base::units::digits;
use crate::math::number::{Real, TINY};

const WATER_DENSITY: f64 = 1000.0;

record! {
    Sediment {
        /// How much sediment a given flow carries.
        law: Law = Law::Grass(Grass::default()) => labelled("Transport law"),
        /// The share of the bed's volume that is pores.
        porosity: f64 = 0.4 => number("Porosity", "", 0.0..=0.9).slider(0.0..=0.7),
        /// The median diameter d50. Grass and the power law do not use it.
        grain_size: f64 = 1e-3 => number("Grain size", "m", 1e-5..=1.0).log_slider(1e-4..=0.1),
        /// The density of the grains: 2650 for quartz.
        density: f64 = 2650.0 => number("Grain density", "kg/m³", 1010.0..=2e4).slider(1050.0..=4000.0),
        /// The Shields number at which grains start to move. Left out, it is the law's own.
        critical_shields: Option<f64> = None => number("Critical Shields number", "", 1e-4..=1.0).slider(0.01..=0.1),
        /// Let gravity pull the grains downhill, so that a steeper bank slumps to this angle. On a mesh, and in a channel for the Θ-method and ARK2.
        repose_angle: Option<f64> = None => number("Angle of repose", "°", 1.0..=89.0).slider(15.0..=45.0),
        /// Let gravity turn the load down a cross slope, and slow it up a rise. It needs a mesh.
        slope_effect: Option<SlopeEffect> = None => labelled("Slope effect"),
        /// Let the spiral flow in a bend sweep the load towards the inner bank. It needs a mesh.
        secondary_flow: Option<SecondaryFlow> = None => labelled("Secondary flow"),
        /// Let the load trail behind what the flow could carry, instead of matching it at once.
        lag: Option<Lag> = None => labelled("Lagging load"),
        /// Several grain sizes, which sort and armour. They take the place of the one grain size.
        grading: Option<Grading> = None => labelled("Mixed sizes"),
        /// Let the flow lift grains and carry them, beside the bed load.
        suspension: Option<Suspension> = None => labelled("Suspended load"),
        /// Let the volume and the weight of what is eroded act on the flow (Wu 2008). It matters in a dam break.
        dense: bool = false => labelled("Sediment acts on the flow"),
    }
}

variants! {
    Law {
        /// A fixed bed.
        None => "None (fixed bed)",
        /// Grass (1981): A_g times a power of the velocity, with no threshold.
        Grass(Grass) => "Grass",
        /// A power of the velocity in excess of a threshold.
        Power(Power) => "Power law with a threshold",
        /// Meyer-Peter and Müller (1948): bed load of coarse sand and gravel.
        MeyerPeterMuller(MeyerPeterMuller) => "Meyer-Peter & Müller",
        /// Fernández Luque and van Beek (1976): bed load close to the threshold.
        FernandezLuque => "Fernández Luque",
        /// Ashida and Michiue (1972): bed load that sets in smoothly at the threshold.
        AshidaMichiue => "Ashida-Michiue",
        /// Van Rijn (1984): bed load of sand from 0.2 to 2 mm.
        VanRijn => "van Rijn",
        /// Engelund and Hansen (1967): total load of sand rivers, with no threshold.
        EngelundHansen => "Engelund-Hansen",
        /// Wu, Wang and Jia (2000): bed load of sand and gravel, and suspended load on request.
        Wu(Wu) => "Wu",
        /// Smart (1984): steep channels. Its slope is taken as the friction slope.
        Smart(Smart) => "Smart",
        /// Camenen and Larson (2005): bed load that fades smoothly below the threshold.
        CamenenLarson => "Camenen-Larson",
        /// Wilcock and Crowe (2003): bed load of mixed sand and gravel, with its own hiding.
        WilcockCrowe => "Wilcock-Crowe",
        /// Parker (1990): bed load of mixed gravel, with its own hiding. Sand in the mixture does not move.
        #[serde(rename = "parker-1990")]
        Parker1990 => "Parker 1990",
    }
}

record! {
    Grass {
        /// How strongly the flow moves the bed: 0.001 is a slow bed, and 1 a fast one.
        ag: f64 = 0.001 => number("A_g", "s²/m", 0.0..=100.0).log_slider(1e-4..=1.0),
        /// The power of the velocity. The unit of A_g holds for 3.
        exponent: f64 = 3.0 => number("Exponent", "", 1.0..=4.0).slider(1.0..=4.0),
    }
}

record! {
    Power {
        /// The load when the velocity is 1 m/s above the threshold.
        coefficient: f64 = 0.001 => number("Coefficient", "m²/s", 0.0..=100.0).log_slider(1e-5..=1.0),
        /// The power of the excess velocity.
        exponent: f64 = 3.0 => number("Exponent", "", 1.0..=8.0).slider(1.0..=6.0),
        /// The velocity below which nothing moves.
        threshold: f64 = 0.3 => number("Threshold", "m/s", 0.0..=20.0).slider(0.0..=2.0),
    }
}

record! {
    MeyerPeterMuller {
        /// Count only the share of the stress that acts on the grains, as the original does.
        /// Switch it off for a plane bed, where all of it does.
        ripple_factor: bool = true => labelled("Ripple factor"),
        /// The load at a unit of excess Shields number. Wong and Parker (2006) find 3.97 for a plane bed.
        coefficient: f64 = 8.0 => number("Coefficient", "", 0.0..=1e3).slider(1.0..=16.0),
    }
}

record! {
    Wu {
        /// Add the suspended load, as if it adapted to the flow at once.
        suspended: bool = false => labelled("With suspended load"),
    }
}

record! {
    Smart {
        /// How widely the grain sizes spread.
        spread: f64 = 1.0 => number("d90 / d30", "", 1.0..=100.0).slider(1.0..=10.0),
    }
}

impl Grass {
    #[inline(always)]
    pub(super) fn load_per_speed<T: Real>(&self, speed_squared: T) -> T {
        speed_squared.at_least(TINY).pow(0.5 * (self.exponent - 1.0)) * self.ag
    }
}

impl Sediment {
    /// R: the grains' weight under water, over that of the water.
    pub fn submerged_density(&self) -> f64 {
        self.density / WATER_DENSITY - 1.0
    }

    /// The size of each class. Without a grading there is one.
    pub fn sizes(&self) -> &[f64] {
        self.grading.as_ref().map_or(std::slice::from_ref(&self.grain_size), |grading| &grading.sizes)
    }

    /// The size that `share` of the first surface is finer than.
    pub fn first_percentile(&self, share: f64) -> f64 {
        let of_surface = |grading: &Grading| percentile(&grading.sizes, &grading.first_surface(), share);
        self.grading.as_ref().map_or(self.grain_size, of_surface)
    }

    /// The size of the finest class that the law moves.
    pub(super) fn finest_moving(&self) -> f64 {
        let mut sizes = self.sizes().iter().copied();
        let finest = sizes.clone().next().unwrap_or(self.grain_size);
        sizes.find(|&size| self.law != Law::Parker1990 || size >= SAND).unwrap_or(finest)
    }

    /// Whether anything moves the bed.
    pub fn moves(&self) -> bool {
        self.law != Law::None || self.suspension.is_some()
    }

    /// Whether a slope or a spiral turns the load from the mean flow.
    pub fn is_turned(&self) -> bool {
        self.slope_effect.is_some() || self.secondary_flow.is_some()
    }

    /// Whether the load is more than one size at capacity.
    pub fn has_parts(&self) -> bool {
        self.lag.is_some() || self.grading.is_some() || self.suspension.is_some() || self.dense
    }

    /// What a run must say of the choice of law.
    pub fn warnings(&self) -> Vec<String> {
        let idle = self.sizes().iter().filter(|&&size| size < self.finest_moving()).count();
        let others = [
            (
                idle > 0,
                "Parker's law is for gravel, so the classes under 2 mm carry no bed load. Wilcock-Crowe moves them.",
            ),
            (
                self.suspension.is_some() && self.law == Law::EngelundHansen,
                "Engelund-Hansen is a total load, so the suspended load counts twice. Choose a law of bed load.",
            ),
        ];
        let others = others.into_iter().filter(|(applies, _)| *applies).map(|(_, text)| text.into());
        self.range_warning().into_iter().chain(others).collect()
    }

    /// Says so if the law is used on grains unlike those it was fitted to.
    pub fn range_warning(&self) -> Option<String> {
        /// A median size is seldom known more closely than by this factor.
        const LEEWAY: f64 = 1.1;
        let (size, (finest, coarsest)) = (1e3 * self.first_percentile(0.5), self.law.fitted_millimetres()?);
        let suited = match size {
            ..0.06 => "No law here suits silt or clay",
            ..0.18 => "For fine sand there are wu and camenen-larson",
            ..=2.0 => "For sand there are van-rijn, engelund-hansen and wu",
            _ => "For gravel there are meyer-peter-muller and wu",
        };
        (size * LEEWAY < finest || size > LEEWAY * coarsest).then(|| {
            format!(
                "The transport law was fitted to grain sizes of {finest} to {coarsest} mm, and {} mm is outside \
                 that range. {suited}.",
                digits(size, 3)
            )
        })
    }
}

impl Law {
    /// The finest and the coarsest grains in the data behind it.
    fn fitted_millimetres(&self) -> Option<(f64, f64)> {
        match self {
            Self::None | Self::Grass(_) | Self::Power(_) => None,
            Self::MeyerPeterMuller(_) | Self::Smart(_) => Some((0.4, 29.0)),
            Self::FernandezLuque => Some((0.9, 3.3)),
            Self::AshidaMichiue => Some((0.3, 7.0)),
            Self::VanRijn => Some((0.2, 2.0)),
            Self::EngelundHansen => Some((0.15, 0.93)),
            Self::Wu(_) => Some((0.062, 128.0)),
            Self::CamenenLarson => Some((0.084, 160.0)),
            Self::WilcockCrowe => Some((0.5, 64.0)),
            Self::Parker1990 => Some((2.0, 128.0)),
        }
    }

    /// Whether the law works from the bed stress, and so needs a friction law and a grain.
    pub fn uses_stress(&self) -> bool {
        !matches!(self, Self::None | Self::Grass(_) | Self::Power(_))
    }

    /// Whether it leaves grains at rest in a slow flow, as an angle of repose requires.
    pub fn has_threshold(&self) -> bool {
        !matches!(
            self,
            Self::Grass(_)
                | Self::Power(Power { threshold: 0.0, .. })
                | Self::EngelundHansen
                | Self::CamenenLarson
                | Self::WilcockCrowe
                | Self::Parker1990
        )
    }

    /// Whether it says how a mixture hides its grains.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn has_own_hiding(&self) -> bool {
        matches!(self, Self::WilcockCrowe | Self::Parker1990)
    }

    /// The share of a surface that is finer than the grains which roughen it, if the law asks for those.
    pub(super) fn roughening_share(&self) -> Option<f64> {
        match self {
            Self::MeyerPeterMuller(MeyerPeterMuller { ripple_factor: true, .. }) | Self::VanRijn => Some(0.9),
            Self::Wu(_) => Some(0.5),
            _ => None,
        }
    }
}
