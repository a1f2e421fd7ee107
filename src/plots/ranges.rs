//! Axis ranges that hold still while a run plays.

use crate::{Frame, Quantity};
use std::collections::BTreeMap;

/// The key of the side view, which holds both the bed and the surface.
pub(super) const CHANNEL: &str = "channel";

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
        extents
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

/// The y range of each plot. A field that has none is fitted to its data.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ranges(BTreeMap<&'static str, [f64; 2]>);

impl Ranges {
    /// For frames that are all known beforehand, as in a film.
    pub fn around(extents: &Extents) -> Self {
        Self(extents.0.iter().map(|(&name, &extent)| (name, padded(extent, [MARGIN; 2]))).collect())
    }

    /// Moves a range only if the data have left it.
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
    pub fn tighten(&mut self, extents: &Extents) {
        for (name, fitted) in Self::around(extents).0 {
            if self.get(name).is_none_or(|[low, high]| high - low > 2.0 * (fitted[1] - fitted[0])) {
                self.0.insert(name, fitted);
            }
        }
    }

    /// The range of the field with this short name.
    pub fn get(&self, name: &str) -> Option<[f64; 2]> {
        self.0.get(name).copied()
    }
}
