//! Axis ranges that hold still while a run plays.

use super::{BED_CHANGE, Backdrop};
use crate::output::chart::{distance, round_number};
use crate::{Frame, Quantity};
use std::collections::BTreeMap;

/// The key of the side view, which holds both the bed and the surface.
pub(super) const CHANNEL: &str = "channel";
/// That of the logarithm of d50, in the surface and in all the layers below it.
pub(super) const LOG_D50: &str = "log d50";

const MARGIN: f64 = 0.08;
/// Left free on a side where the data broke out, so that the axis need not move again soon.
const HEADROOM: f64 = 0.35;

/// The lowest and highest value of each field, over any number of frames.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Extents(BTreeMap<&'static str, [f64; 2]>);

impl Extents {
    pub fn of(frame: &Frame) -> Self {
        let mut extents = Self::default();
        for (quantity, values) in frame.fields() {
            let extent = values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |all, &y| union(all, [y, y]));
            extents.widen(quantity.name, extent);
            if quantity == Quantity::BED || quantity == Quantity::SURFACE {
                extents.widen(CHANNEL, extent);
            }
        }
        if let Some((strata, surface)) = frame.strata.as_ref().zip(extents.get(Quantity::D50.name)) {
            let bands = (0..frame.x().len()).flat_map(|cell| strata.under(cell)).map(|band| band.d50.into());
            let all = bands.chain([strata.substrate]).fold(surface, |all, d50| union(all, [d50; 2]));
            extents.widen(LOG_D50, all.map(f64::ln));
        }
        extents
    }

    /// With those of the bed's change from `first` to `now`, which lie evenly about zero.
    pub fn with_change(mut self, first: &[f64], now: &[f64]) -> Self {
        let size = first.iter().zip(now).map(|(first, now)| (now - first).abs()).fold(0.0, f64::max);
        // The start has no change, and must not set an axis on which a small one would look flat.
        if size > 0.0 {
            self.widen(BED_CHANGE.name, [-size, size]);
        }
        self
    }

    pub fn include(&mut self, other: &Self) {
        other.0.iter().for_each(|(name, &extent)| self.widen(name, extent));
    }

    /// Includes a run that went wrong, but not so far that it flattens the sound ones.
    pub fn include_wild(&mut self, other: &Self) {
        for (name, &extent) in &other.0 {
            let tamed = self.0.get(name).map_or(extent, |&sound| {
                let [low, high] = padded(sound, [2.0; 2]);
                extent.map(|end| end.clamp(low, high))
            });
            self.widen(name, tamed);
        }
    }

    pub fn get(&self, name: &str) -> Option<[f64; 2]> {
        self.0.get(name).copied()
    }

    fn widen(&mut self, name: &'static str, extent: [f64; 2]) {
        if extent.iter().all(|end| end.is_finite()) {
            self.0.entry(name).and_modify(|old| *old = union(*old, extent)).or_insert(extent);
        }
    }
}

fn union(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
}

/// A field that varies only by rounding gets a range in which it looks flat.
fn padded([low, high]: [f64; 2], [below, above]: [f64; 2]) -> [f64; 2] {
    let size = low.abs().max(high.abs());
    if high - low > 1e-11 + 1e-9 * size {
        [low - below * (high - low), high + above * (high - low)]
    } else {
        let half = if size > 1e-9 { 0.05 * size } else { 0.01 };
        [low - half, high + half]
    }
}

/// An extent out to round numbers, so that it seldom changes as more of a run is solved. It may cut
/// off a slight overshoot.
pub(super) fn rounded(extent: [f64; 2]) -> [f64; 2] {
    let [low, high] = padded(extent, [0.0; 2]);
    let step = round_number((high - low) / 8.0);
    [(low / step + 0.15).floor() * step, (high / step - 0.15).ceil() * step]
}

/// Raises `largest` to a round number, if the size of any value is beyond it.
pub(crate) fn leap(largest: &mut f64, values: &[f64]) {
    let size = values.iter().fold(0.0, |size, value| if value.abs() > size { value.abs() } else { size });
    if size > *largest && size.is_finite() {
        let decade = 10f64.powf(size.log10().floor());
        *largest = [2.0, 5.0].into_iter().find(|times| times * decade >= size).unwrap_or(10.0) * decade;
    }
}

/// The y range of each plot. A field that has none is fitted to its data.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ranges(BTreeMap<&'static str, [f64; 2]>);

impl Ranges {
    /// For frames that are all known beforehand, as in a film.
    pub fn around(extents: &Extents) -> Self {
        Self(extents.0.iter().map(|(&name, &extent)| (name, padded(extent, [MARGIN; 2]))).collect())
    }

    /// Moves a range only if the data have left it.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn follow(&mut self, extents: &Extents) {
        for (&name, &[low, high]) in &extents.0 {
            let broke_out = self.0.get(name).map(|range| [low < range[0], high > range[1]]);
            if broke_out != Some([false; 2]) {
                let margins = broke_out.unwrap_or_default().map(|out| if out { HEADROOM } else { MARGIN });
                let fitted = padded([low, high], margins);
                self.0.entry(name).and_modify(|range| *range = union(*range, fitted)).or_insert(fitted);
            }
        }
    }

    /// Fits anew the ranges that the data no longer half fill.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn tighten(&mut self, extents: &Extents) {
        for (name, fitted) in Self::around(extents).0 {
            if self.get(name).is_none_or(|[low, high]| high - low > 2.0 * (fitted[1] - fitted[0])) {
                self.0.insert(name, fitted);
            }
        }
    }

    /// Those of the plots against a backdrop. A section has the parts of the flow that run along it,
    /// which are bounded here by interval arithmetic.
    pub fn along(&self, backdrop: &Backdrop) -> Self {
        use Quantity as Q;
        let (mut along, range) = (self.clone(), |quantity: Quantity| self.get(quantity.name));
        let (Some([from, to]), Some(u), Some(v), Some(speed)) =
            (backdrop.section(), range(Q::VELOCITY_X), range(Q::VELOCITY_Y), range(Q::SPEED))
        else {
            return along;
        };
        let times = |a: [f64; 2], b: [f64; 2]| {
            let products = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
            products.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |all, one| union(all, [one; 2]))
        };
        let [x, y] = [0, 1].map(|k| times([u, v][k], [(to[k] - from[k]) / distance(from, to); 2]));
        let velocity = [x[0] + y[0], x[1] + y[1]];
        let share = if speed[0] > 0.0 { times(velocity, speed.map(f64::recip)) } else { [-1.0, 1.0] };
        along.0.insert(Q::VELOCITY.name, velocity);
        for carried in [Q::DISCHARGE, Q::LOAD, Q::CAPACITY, Q::SUSPENDED_LOAD] {
            let share = share.map(|end| end.clamp(-1.0, 1.0));
            along.0.entry(carried.name).and_modify(|size| *size = times(*size, share));
        }
        along
    }

    /// The range of the field with this short name.
    pub fn get(&self, name: &str) -> Option<[f64; 2]> {
        self.0.get(name).copied()
    }
}
