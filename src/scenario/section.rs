//! A surveyed cross-section, and what may join, leave or dam a river of them.

use super::Series;
use super::end::MakeUp;
use crate::InputError;
use crate::base::schema::{labelled, level, number, position, record};
use crate::base::units::digits;
use crate::physics::Drag;
use crate::physics::section::{Outline, Survey};
use std::sync::Arc;

record! {
    Section {
        /// Where it lies along the river.
        x: f64 = 0.0 => position("x"),
        /// Its name or river station in the survey.
        name: String = String::new() => labelled("Name"),
        /// Pairs of station and level from left to right. Two at one station are a wall. Above its ends rise walls without friction.
        points: Vec<[f64; 2]> = Vec::new() => position("Points"),
        /// Pairs of a station and the Manning n from there on. Each stretch conveys on its own. Left out, the problem's friction holds.
        roughness: Vec<[f64; 2]> = Vec::new() => position("Roughness"),
        /// The stations between which lies the channel, which carries the sediment. Left out, it is the stretch of one roughness with the lowest point.
        banks: Option<[f64; 2]> = None => position("Banks"),
        /// The stations between which the bed can rise and fall. Left out, they are the banks.
        movable: Option<[f64; 2]> = None => position("Movable bed"),
        /// From station, to station and level of each area whose water is stored, and flows only once it is above that level.
        ineffective: Vec<[f64; 3]> = Vec::new() => position("Ineffective areas"),
        /// How many times longer than the channel the way over the left and the right bank is, up to the next section.
        overbank_lengths: [f64; 2] = [1.0; 2] => number("Overbank lengths", "", 0.01..=100.0),
        /// What stands here in the survey and is not modelled, such as a bridge. Every run warns of each.
        omitted: Vec<String> = Vec::new() => labelled("Not modelled"),
    }
}

record! {
    Tributary {
        /// Where it joins the river.
        x: f64 = 0.0 => position("x"),
        /// The water that it brings. Below zero it is a withdrawal, which dwindles as the river runs dry.
        discharge: Series = Series::constant(0.0) => number("Discharge", "m³/s", -1e6..=1e6),
        /// The grains that it brings, without pores. Below zero they are dug out.
        sediment: Series = Series::constant(0.0) => number("Sediment", "m³/s", -1e4..=1e4),
        /// The share of each size class in them. Left empty, they are those of the substrate.
        fractions: Vec<Series> = Vec::new() => number("Fractions", "", 0.0..=1.0).slider(0.0..=1.0),
        /// The volume of suspended grains in a volume of the entering water. They come on top of the sediment.
        concentration: Series = Series::constant(0.0) => number("Concentration", "", 0.0..=0.6).slider(0.0..=0.002),
    }
}

impl Tributary {
    pub fn make_up(&self) -> MakeUp<'_> {
        MakeUp { fractions: &self.fractions, concentration: &self.concentration }
    }

    /// Everything given here that may vary in time.
    pub fn series(&self) -> impl Iterator<Item = &Series> {
        [&self.discharge, &self.sediment].into_iter().chain(self.make_up().series())
    }
}

record! {
    Weir {
        /// Where it stands across the river.
        x: f64 = 0.0 => position("x"),
        /// The level of its crest.
        crest: f64 = 0.0 => level("Crest"),
        /// The length of its crest. Left out, it is the width of the section at that level.
        width: Option<f64> = None => number("Width", "m", 1e-3..=1e5),
        /// C in Q = C · width · √(2g) · H^1.5: 0.385 for a broad crest, and 0.42 for a sharp one.
        coefficient: f64 = 0.385 => number("Coefficient", "", 0.05..=1.0).slider(0.3..=0.5),
    }
}

/// The sections at the cells' centres, at time zero.
#[derive(Debug)]
pub(crate) struct Valley {
    pub outlines: Arc<[Outline]>,
    /// The greatest depth, the discharge for each metre of width, and the lowest level: the state of a
    /// wide channel that is like this one.
    pub per_metre: Vec<f64>,
    /// The lowest level at the two ends.
    pub end_levels: [f64; 2],
    /// The mean width between the banks.
    pub width: f64,
}

const MANNING: std::ops::RangeInclusive<f64> = 1e-3..=100.0;

impl Section {
    /// `drag` holds where it gives no roughness, and `factor` scales Manning's n everywhere.
    pub fn outline(&self, drag: Drag, factor: f64, gravity: f64) -> Outline {
        let manning = |&[from, n]: &[f64; 2]| (from, Drag::OverCubeRoot(gravity * n * n));
        let given =
            self.roughness.iter().map(manning).chain(self.roughness.is_empty().then_some((0.0, drag)));
        let drags: Vec<_> = given.map(|(from, drag)| (from, drag.times(factor * factor))).collect();
        let Self { points, banks, movable, ineffective, overbank_lengths, .. } = self;
        Outline::new(Survey {
            points,
            drags: &drags,
            banks: *banks,
            movable: *movable,
            ineffective,
            detours: *overbank_lengths,
        })
    }

    /// What is wrong with it on its own. The error's place is the name of a field.
    pub fn check(&self) -> Result<(), InputError> {
        let refuse = |field: &str, cause: String, remedy: &str| Err(InputError::new(field, cause, remedy));
        let station = |point: Option<&[f64; 2]>| point.map_or(0.0, |point| point[0]);
        let (first, last) = (station(self.points.first()), station(self.points.last()));
        if let Some(k) = self.points.windows(2).position(|pair| pair[1][0] < pair[0][0]) {
            let [before, after] = [k, k + 1].map(|k| digits(self.points[k][0], 8));
            let remedy =
                "Give the points from left to right. An overhang cannot be modelled: make it a wall.";
            return refuse(&format!("points.{}", k + 1), format!("station {after} follows {before}"), remedy);
        }
        if last - first < 1e-3 {
            return refuse(
                "points",
                "have no width".into(),
                "Give two or more [station, level] pairs, a millimetre or more apart.",
            );
        }
        if let Some(k) = self.points.iter().position(|point| point[1].abs() > 1e4) {
            let cause = format!("has a level of {} m", digits(self.points[k][1], 6));
            return refuse(
                &format!("points.{k}"),
                cause,
                "Give [station, level], with a level within 10000 m of the datum.",
            );
        }
        if let Some(k) = self.roughness.windows(2).position(|pair| pair[1][0] <= pair[0][0]) {
            return refuse(
                &format!("roughness.{}", k + 1),
                "does not start right of the one before".into(),
                "Give [from station, n] pairs from left to right.",
            );
        }
        if let Some(k) = self.roughness.iter().position(|pair| !MANNING.contains(&pair[1])) {
            let cause = format!("has a Manning n of {}", digits(self.roughness[k][1], 4));
            return refuse(
                &format!("roughness.{k}"),
                cause,
                "Give [from station, n], with n from 0.001 to 100.",
            );
        }
        let limits = [("banks", self.banks), ("movable", self.movable)];
        let areas = self.ineffective.iter().map(|area| ("ineffective", Some([area[0], area[1]])));
        for (field, [from, to]) in
            limits.into_iter().chain(areas).filter_map(|(field, it)| Some((field, it?)))
        {
            if to.min(last) <= from.max(first) {
                let [from, to, first, last] = [from, to, first, last].map(|station| digits(station, 8));
                let remedy = format!("Give the left station first, and both within {first} to {last}.");
                return refuse(field, format!("from {from} to {to} takes in none of the section"), &remedy);
            }
        }
        Ok(())
    }
}
