//! A made-up survey: the end of a run whose parameters are known, with noise added.

use super::steps::{self, Steps};
use super::unknown::{Unknown, with_values};
use crate::base::units::digits;
use crate::lab::study::Lab;
use crate::output::chart::Scale;
use crate::scenario::measurement::{AlongChannel, Data, Measurement, OverArea};
use crate::scenario::{Measured, Points};
use crate::{Frame, InputError, Quantity, Scenario, Simulation};
use std::sync::Arc;

const NAME: &str = "made-up survey";
/// The most points along a channel, and on a mesh.
const POINTS: [usize; 2] = [64, 400];
/// The noise's standard deviation, as a share of the greatest change.
const NOISE: f64 = 0.02;
/// The error of the survey's time steps, which must be lost in its noise.
const TOLERANCE: f64 = 0.001;
/// A change of less than this many metres is rounding.
const UNCHANGED: f64 = 1e-9;

/// A survey of `scenario` with another value of `unknown`, which `seed` picks and the credit gives
/// away. `None` if cancelled.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn hidden_survey(
    lab: &Lab,
    scenario: &Scenario,
    unknown: &Unknown,
    seed: u64,
) -> Option<Result<Measurement, InputError>> {
    let places = match unknown.scale {
        Scale::Log => 0.4 + 0.7 * Random(seed).share(),
        Scale::Linear => 0.1 + 0.15 * Random(seed).share(),
    };
    // A lower coefficient keeps a dune within the reach, so down is the way wherever there is room.
    let [lower, higher] = [-places, places].map(|by| unknown.moved(unknown.start, by));
    let value = if lower > unknown.range[0] { lower } else { higher.min(unknown.range[1]) };
    let value = digits(value, 3).parse().unwrap_or(value);
    match with_values(scenario, [(unknown, value)]) {
        Ok(truth) => survey(lab, &truth, &format!("{} = {}", unknown.label, unknown.amount(value)), seed),
        Err(error) => Some(Err(error)),
    }
}

/// The bed of `truth` at its end time, or the water level over a fixed one. `secret` says how it
/// differs from the scenario that is to be fitted. `None` if cancelled.
pub(crate) fn survey(
    lab: &Lab,
    truth: &Scenario,
    secret: &str,
    seed: u64,
) -> Option<Result<Measurement, InputError>> {
    let truth = truth.solved_by(truth.runs[0].clone()).bare();
    let solve = |scenario: &Scenario, budget| lab.solve(scenario, &[scenario.end_time()], budget);
    lab.control.plan(1);
    let steps = match Steps::chosen(&truth.runs[0]) {
        Steps::Within(_) => Steps::Within(TOLERANCE),
        own => own,
    };
    let (trial, frames) = steps.take(lab, &truth, lab.budget, solve)?;
    Some(match frames.last() {
        Some(end) => measure(&truth, end, secret, seed),
        None => Err(InputError::new(format!("the {NAME}"), "its run does not finish", steps::lack(&trial))),
    })
}

fn measure(truth: &Scenario, end: &Frame, secret: &str, seed: u64) -> Result<Measurement, InputError> {
    let quantity = if truth.problem.sediment.moves() { Measured::Bed } else { Measured::Surface };
    let first = Simulation::start(truth, 0)?.frame();
    let [before, after] = [&first, end].map(|frame| frame.of(Quantity::from(quantity)));
    let change = before.iter().zip(after).map(|(before, after)| (after - before).abs()).fold(0.0, f64::max);
    if change < UNCHANGED {
        let remedy = "Practise on a scenario in which the bed moves, such as dune-medium.";
        return Err(InputError::new(format!("the {NAME}"), "would show no change from the start", remedy));
    }
    let (noise, mut random) = (digits(NOISE * change, 1).parse().unwrap_or(0.0), Random(!seed));
    let (x, mut cells) = (end.x(), (0..after.len()).collect::<Vec<_>>());
    let data = match end.y() {
        None => {
            let cells = cells.iter().step_by(cells.len().div_ceil(POINTS[0]));
            let points = cells.map(|&cell| [x[cell], after[cell] + noise * random.gaussian()]);
            Data::Profile(AlongChannel {
                points: Points::new(points.collect::<Vec<_>>()),
                ..Default::default()
            })
        }
        Some(y) => {
            // Every so many cells could fall in stripes on a regular mesh.
            cells.sort_by_cached_key(|_| random.next());
            let sounding = |&cell: &usize| [x[cell], y[cell], after[cell] + noise * random.gaussian()];
            let soundings = Arc::new(cells.iter().take(POINTS[1]).map(sounding).collect());
            Data::Scattered(OverArea { time: None, soundings })
        }
    };
    let credit = format!("Made with {secret}, plus noise of {} m.", digits(noise, 1));
    Ok(Measurement { name: NAME.into(), quantity, credit, data })
}

/// SplitMix64, so that a seed gives the same survey on every machine.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// From zero to just under one.
    fn share(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn gaussian(&mut self) -> f64 {
        (-2.0 * (1.0 - self.share()).ln()).sqrt() * (std::f64::consts::TAU * self.share()).cos()
    }
}
