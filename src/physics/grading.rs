//! A bed of several grain sizes, as a scenario describes it.

use crate::base::schema::{labelled, number, record, variants};
use crate::math::number::Real;
use std::f64::consts::LN_2;

pub(crate) const MOST_CLASSES: usize = 32;

record! {
    Grading {
        /// The size of each class, in rising order. For a class between two sieves, their geometric mean.
        sizes: Vec<f64> = vec![1e-3, 4e-3, 16e-3] => number("Sizes", "m", 1e-6..=2.0).log_slider(1e-4..=0.2),
        /// The share of each class in the active layer at the start. Left empty, the shares are equal.
        surface: Vec<f64> = Vec::new() => number("Surface", "", 0.0..=1.0).slider(0.0..=1.0),
        /// The shares in the ground below. Left empty, they are those of the surface.
        substrate: Vec<f64> = Vec::new() => number("Substrate", "", 0.0..=1.0).slider(0.0..=1.0),
        /// The thickness of the mixed layer that the flow draws on.
        active_layer: ActiveLayer = ActiveLayer::Fixed(Thickness::default()) => number("Active layer", "m", 1e-5..=100.0).log_slider(2e-3..=1.0),
        /// How coarse grains shelter fine ones. Wilcock-Crowe and Parker bring their own.
        hiding: Hiding = Hiding::None => labelled("Hiding"),
        /// Layers between the active layer and the substrate at the start, from the top down.
        strata: Vec<Stratum> = Vec::new() => labelled("First strata"),
        /// How thick a stored layer of deposit grows before the next begins. Left out, a quarter of the active layer.
        stratum: Option<f64> = None => number("Stored layer", "m", 1e-5..=100.0).log_slider(1e-3..=1.0),
        /// The share of a deposit that is made up like the bed load, and not like the surface. Hirano has 0, and Toro-Escobar et al. (1996) 0.7 for gravel.
        load_in_deposit: f64 = 0.0 => number("Load in a deposit", "", 0.0..=1.0).slider(0.0..=1.0),
        /// Let Manning's n follow the sixth root of the surface's d90. The friction that is given holds for the first surface.
        roughens: bool = false => labelled("Roughness follows the surface"),
        /// Lets neighbouring surfaces mix over this distance, which keeps an ill-posed bed from growing ever shorter waves.
        regularisation: Option<f64> = None => number("Regularisation length", "m", 1e-4..=1e5).log_slider(0.05..=200.0),
    }
}

record! {
    Stratum {
        /// From its top to its bottom.
        thickness: f64 = 0.1 => number("Thickness", "m", 1e-5..=1e3).log_slider(0.01..=5.0),
        /// The share of each class in it. Left empty, they are those of the surface.
        fractions: Vec<f64> = Vec::new() => number("Fractions", "", 0.0..=1.0).slider(0.0..=1.0),
    }
}

variants! {
    ActiveLayer {
        /// The same everywhere and at all times.
        Fixed(Thickness) => "Fixed",
        /// A multiple of the surface's d90, for gravel.
        Grains(Grains) => "By the grains",
        /// Half the height of van Rijn's dunes, and no less than twice d50 (Wu 2008), for sand.
        Dunes => "By the dunes",
    }
}

record! {
    Thickness {
        /// About 2 d90 for gravel, and half the height of the dunes for sand.
        value: f64 = 0.05 => labelled("Thickness"),
    }
}

record! {
    Grains {
        /// The thickness over d90.
        multiple: f64 = 2.0 => number("Times d90", "", 0.1..=100.0).slider(0.5..=6.0),
    }
}

variants! {
    Hiding {
        /// Each class moves as if it were alone.
        None => "None",
        /// Egiazaroff (1965). Grains under a nineteenth of the mean size do not move.
        Egiazaroff => "Egiazaroff",
        /// Egiazaroff's, with one threshold for all grains under 0.4 of the mean size (Ashida and Michiue 1972).
        AshidaMichiue => "Ashida-Michiue",
        /// From the chances that a grain is hidden and exposed (Wu, Wang and Jia 2000).
        Wu => "Wu",
        /// A power of the size over the mean size.
        Power(PowerHiding) => "Power of the size",
    }
}

record! {
    PowerHiding {
        /// At 0 there is no hiding, and at 1 all sizes start to move together.
        exponent: f64 = 0.8 => number("Exponent", "", 0.0..=1.0).slider(0.0..=1.0),
    }
}

impl Grading {
    /// The shares in the active layer at the start, which add up to one.
    pub fn first_surface(&self) -> Vec<f64> {
        normalised(&self.surface).unwrap_or_else(|| vec![1.0 / self.sizes.len() as f64; self.sizes.len()])
    }

    /// A list of shares that may have been left empty, so that it adds up to one.
    pub fn or_surface(&self, fractions: &[f64]) -> Vec<f64> {
        normalised(fractions).unwrap_or_else(|| self.first_surface())
    }
}

fn normalised(fractions: &[f64]) -> Option<Vec<f64>> {
    let sum: f64 = fractions.iter().sum();
    (sum > 0.0).then(|| fractions.iter().map(|fraction| fraction / sum).collect())
}

/// The logarithm of the size that `share` of a mixture is finer than. Half of each class lies between its
/// size and the midpoint to the next one down, and half likewise above, evenly in the logarithm.
/// The outer halves of the end classes mirror the inner ones, up to half an octave.
pub(crate) fn log_percentile<T: Real<Mask = bool, Plain = f64>>(
    logs: &[f64],
    fractions: &[T],
    share: f64,
) -> T {
    let mut left = T::from_plain(share);
    for (class, (&log, &fraction)) in logs.iter().zip(fractions).enumerate() {
        if left.plain() < fraction.plain() {
            let place = left / fraction - 0.5;
            let gap = |other: usize| logs.get(other).map(|other| (other - log).abs());
            let [below, above] = [class.wrapping_sub(1), class + 1].map(gap);
            let (own, other) = if place.plain() < 0.0 { (below, above) } else { (above, below) };
            return place * own.or(other.map(|gap| gap.min(LN_2))).unwrap_or(0.0) + log;
        }
        left = left - fraction;
    }
    T::from_plain(logs.last().copied().unwrap_or_default())
}

/// The size that `share` of a mixture is finer than: 0.5 gives d50.
pub(crate) fn percentile(sizes: &[f64], fractions: &[f64], share: f64) -> f64 {
    let logs: Vec<f64> = sizes.iter().map(|size| size.ln()).collect();
    log_percentile(&logs, fractions, share).exp()
}
