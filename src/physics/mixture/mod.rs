//! The laws by size class. A class that makes up F of the surface carries F times its *potential*.
//!
//! Hiding multiplies a class's threshold by ξ. That is the law for one size at a speed over √ξ, scaled back up.

mod hiding;
#[cfg(test)]
mod tests;

use super::grading::{ActiveLayer, Grains, Hiding, Thickness, log_percentile};
pub(crate) use super::grain::BedFlow;
use super::grain::{KARMAN, SAND};
use super::sediment::Wu;
use super::suspension::{Lag, PickUp, Settling, Suspension};
use super::transport::Transport;
use super::{Law, Sediment};
use crate::math::number::{Real, TINY};

/// One number, with or without derivatives.
pub(crate) trait Single: Real<Mask = bool, Plain = f64> {}
impl<T: Real<Mask = bool, Plain = f64>> Single for T {}

/// What the whole surface does to each of its grains, besides hiding them.
#[derive(Clone, Copy)]
pub(crate) struct Texture<T> {
    /// [`Transport::skin`] of the grains that roughen it, for the bed load and for the pick-up.
    pub skins: [T; 2],
    /// What multiplies every potential.
    pub gain: T,
}

struct Class {
    size: f64,
    settling: f64,
    /// `None` for sand under Parker's law.
    load: Option<Transport>,
    pick_up: Transport,
}

pub(crate) struct Mixture {
    classes: Vec<Class>,
    logs: Vec<f64>,
    law: Law,
    hiding: Hiding,
    /// Whether the scenario gives the threshold, so that Wilcock and Crowe's does not follow the sand.
    has_threshold: bool,
    /// d_j / (d_k + d_j), a row for each k. Only Wu's hiding has it.
    shelter: Vec<f64>,
    /// The shares of a surface that are finer than those grains, if the two laws ask for them.
    roughening: [Option<f64>; 2],
    reduced_gravity: f64,
    gravity: f64,
}

impl Mixture {
    pub fn new(sediment: &Sediment, gravity: f64) -> Self {
        let (sizes, law) = (sediment.sizes(), sediment.law.clone());
        let reduced_gravity = sediment.submerged_density() * gravity;
        let suspension = sediment.suspension.as_ref();
        let settling = suspension.map_or(&Settling::Zhang, |suspension| &suspension.settling);
        let lifting = match suspension.map(|suspension| &suspension.pick_up) {
            Some(PickUp::VanRijn) => Law::VanRijn,
            _ => Law::Wu(Wu::default()),
        };
        let class = |&size: &f64| Class {
            size,
            settling: settling.speed(size, reduced_gravity),
            load: (size >= sediment.finest_moving())
                .then(|| Transport::of(sediment, gravity, &law, [size; 2])),
            pick_up: Transport::of(sediment, gravity, &lifting, [size; 2]),
        };
        let hiding = sediment.grading.as_ref().map_or(Hiding::None, |grading| grading.hiding.clone());
        let rows = sizes.iter().filter(|_| hiding == Hiding::Wu);
        Self {
            classes: sizes.iter().map(class).collect(),
            logs: sizes.iter().map(|size| size.ln()).collect(),
            shelter: rows.flat_map(|own| sizes.iter().map(move |other| other / (own + other))).collect(),
            roughening: [
                law.roughening_share(),
                lifting.roughening_share().filter(|_| lifting == Law::VanRijn),
            ],
            has_threshold: sediment.critical_shields.is_some(),
            law,
            hiding,
            reduced_gravity,
            gravity,
        }
    }

    pub fn classes(&self) -> usize {
        self.classes.len()
    }

    pub fn size(&self, class: usize) -> f64 {
        self.classes[class].size
    }

    pub fn settling(&self, class: usize) -> f64 {
        self.classes[class].settling
    }

    /// The size that `share` of a surface is finer than.
    pub fn percentile(&self, fractions: &[f64], share: f64) -> f64 {
        log_percentile(&self.logs, fractions, share).exp()
    }

    /// Two measures of each class, whose means over a surface tell most of how it hides its grains.
    pub fn measures(&self, class: usize) -> [f64; 2] {
        let (size, log) = (self.size(class), self.logs[class] - self.logs[0]);
        match (&self.law, &self.hiding) {
            (Law::WilcockCrowe, _) => [log, f64::from(size < SAND)],
            (Law::Parker1990, _) | (_, Hiding::None | Hiding::Wu) => [log, log * log],
            _ => [size / self.size(0), log],
        }
    }

    /// Fills each class's ξ for a surface under a flow.
    pub fn texture<T: Single>(&self, fractions: &[T], flow: BedFlow<T>, hiding: &mut [T]) -> Texture<T> {
        let (one, coarsest) = (T::from_plain(1.0), &self.classes[self.classes() - 1]);
        let mut texture = Texture { skins: [one; 2], gain: one };
        let laws = [coarsest.load.as_ref(), Some(&coarsest.pick_up)];
        for (skin, (law, share)) in texture.skins.iter_mut().zip(laws.into_iter().zip(self.roughening)) {
            if let Some((law, share)) = law.zip(share) {
                // Roughness counts only against the depth, so any class serves, under a depth in proportion.
                let per_size = (-log_percentile(&self.logs, fractions, share)).exp();
                *skin = law.skin(flow.depth * per_size * coarsest.size, flow.drag);
            }
        }
        match self.law {
            Law::WilcockCrowe => self.hide_as_wilcock(fractions, hiding),
            Law::Parker1990 => {
                texture.gain = self.hide_as_parker(fractions, flow.drag * flow.speed * flow.speed, hiding)
            }
            _ => self.hide(fractions, hiding),
        }
        texture
    }

    /// The potential for bed load, in m²/s of grains.
    #[inline(always)]
    pub fn load<T: Single>(&self, class: usize, flow: BedFlow<T>, hiding: T, texture: &Texture<T>) -> T {
        let Some(law) = &self.classes[class].load else { return T::from_plain(0.0) };
        if !self.law.uses_stress() || self.law == Law::EngelundHansen {
            return law.capacity_under(flow.depth, flow.speed, flow.drag);
        }
        law.hidden_capacity(flow, hiding, texture.skins[0]) * texture.gain
    }

    /// α, and the concentration near the bed that a surface of this class alone would sustain.
    #[inline(always)]
    pub fn near_bed<T: Single>(
        &self,
        class: usize,
        suspension: &Suspension,
        flow: BedFlow<T>,
        hiding: T,
        texture: &Texture<T>,
    ) -> [T; 2] {
        let Class { size, settling, pick_up, .. } = &self.classes[class];
        let height = (flow.depth * suspension.reference_height).at_least(2.0 * size);
        let ratio = match suspension.near_bed.filter(|_| suspension.layers == 1) {
            Some(ratio) => T::from_plain(ratio),
            None => rouse_ratio(self.rouse_number(class, flow), (height / flow.depth).at_most(0.5)),
        };
        let concentration = match suspension.pick_up {
            PickUp::None => T::from_plain(0.0),
            PickUp::VanRijn => {
                pick_up.reference_concentration(flow.speed * flow.speed / hiding, texture.skins[1]) / height
            }
            PickUp::Wu => {
                let shields = flow.speed * flow.speed * flow.drag / hiding;
                pick_up.suspended_load(shields, flow.speed, *settling)
                    / (flow.depth * flow.speed).at_least(TINY)
                    * ratio
            }
        };
        [ratio, concentration * suspension.pick_up_factor]
    }

    /// w / (κ u*).
    #[inline(always)]
    pub fn rouse_number<T: Single>(&self, class: usize, flow: BedFlow<T>) -> T {
        (flow.speed * flow.drag.safe_sqrt()).at_least(1e-12).recip() * (self.settling(class) / KARMAN)
    }

    /// The length over which a class's load adapts.
    #[inline(always)]
    pub fn lag_length<T: Single>(&self, class: usize, lag: &Lag, flow: BedFlow<T>) -> T {
        let of_bed = lag.depths.map_or(T::from_plain(lag.length), |depths| flow.depth * depths);
        let of_water = |recovery: f64| flow.depth * flow.speed * (1.0 / (recovery * self.settling(class)));
        lag.recovery.map_or(of_bed, |recovery| of_bed.max(of_water(recovery)))
    }

    /// The active layer's thickness by a rule.
    pub fn thickness(
        &self,
        rule: &ActiveLayer,
        fractions: &[f64],
        flow: impl FnOnce() -> BedFlow<f64>,
    ) -> f64 {
        match *rule {
            ActiveLayer::Fixed(Thickness { value }) => value,
            ActiveLayer::Grains(Grains { multiple }) => multiple * self.percentile(fractions, 0.9),
            ActiveLayer::Dunes => {
                let (flow, [d50, d90]) = (flow(), [0.5, 0.9].map(|share| self.percentile(fractions, share)));
                let stage = Transport::stage_of(self.gravity, self.reduced_gravity, [d50, d90], flow)
                    .clamp(0.0, 25.0);
                let dunes = 0.11
                    * flow.depth
                    * (d50 / flow.depth).powf(0.3)
                    * -(-0.5 * stage).exp_m1()
                    * (25.0 - stage);
                (0.5 * dunes).max(2.0 * d50)
            }
        }
    }
}

/// The concentration at a relative `height` over the one that carries the same load, by van Rijn's (1984)
/// fit to the integral of Rouse's profile. Beyond a Rouse number of 3, which his fit does not reach, it holds.
#[inline(always)]
fn rouse_ratio<T: Single>(rouse: T, height: T) -> T {
    let (rouse, log) = (rouse.at_most(3.0), height.ln());
    let exponent = (-rouse + 1.2) * log;
    let growth =
        if exponent.plain().abs() < 1e-5 { exponent * 0.5 + 1.0 } else { (exponent.exp() - 1.0) / exponent };
    ((((-height + 1.0).ln() - log) * rouse).exp() / (growth * -log)).at_least(1.0)
}
