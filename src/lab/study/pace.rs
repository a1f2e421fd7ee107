//! How long a method's steps are on a problem, from a few of them.

use crate::base::units::digits;
use crate::physics::Acceleration;
use crate::scenario::{Run, Time};
use crate::{Scenario, Simulation};

/// An implicit step with three corrections is the work of about this many explicit ones.
pub(super) const IMPLICIT_STEP: f64 = 8.0;
const PROBING_STEPS: u64 = 12;
/// However slow the bed, a run needs about this many steps to follow it.
const FEWEST_STEPS: f64 = 16.0;
/// The fastest sorting wave is of the finest grains, which leave early and are few, so it may cross this many cells.
const SORTING_CELLS: f64 = 4.0;
/// The settings in force at this many moments stand for a whole run.
const MOMENTS: u32 = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The CFL number at which a step just spans the quickest thing that matters: the bed wave
    /// or a sorting wave crossing a cell, or a swing of the boundary data.
    pub natural_cfl: f64,
    /// The speed of the fastest wave over that of the bed wave. Infinite while the bed rests.
    pub speed_ratio: f64,
    /// The work of the whole run at a CFL number of 1.
    pub work: f64,
}

impl Pace {
    /// Of plain explicit steps.
    pub fn of_problem(scenario: &Scenario) -> Self {
        Self::of(scenario, &Run { time: Time::Explicit, ..Run::default() })
    }

    /// Of this run's method with no acceleration. One that refuses the problem gets a pace of 1.
    pub fn of(scenario: &Scenario, run: &Run) -> Self {
        let cfl = 0.5 * run.method().cfl_limit.unwrap_or(1.0);
        let run = Run {
            cfl,
            tolerance: None,
            acceleration: Acceleration::None,
            changes: Vec::new(),
            ..run.clone()
        };
        let (scenario, end) = (scenario.solved_by(run), scenario.end_time());
        let last = if scenario.changes.is_empty() { 0 } else { MOMENTS };
        let probe = |moment: u32| {
            let now = scenario.at(end * f64::from(moment) / f64::from(MOMENTS)).ok()?;
            let mut simulation = Simulation::start(&now, 0).ok()?;
            simulation.run_while(|run| run.steps() < PROBING_STEPS);
            let report = Some(simulation.report()).filter(|report| report.steps > 0)?;
            let is_fixed = now.problem.physics().bed_is_fixed();
            let courant = if is_fixed { report.water_courant } else { report.bed_courant };
            let courant = courant.max(report.sorting_courant.unwrap_or(0.0) / SORTING_CELLS);
            let longest = now.problem.forcing_time().unwrap_or(end).min(end / FEWEST_STEPS);
            Some(Self {
                natural_cfl: cfl * (longest / report.dt).min(1.0 / courant),
                speed_ratio: report.water_courant / report.bed_courant,
                work: cfl * report.work.units(report.cells) * end / report.bed_time,
            })
        };
        let quicker = |a: Self, b: Self| if a.natural_cfl <= b.natural_cfl { a } else { b };
        let unknown = Self { natural_cfl: 1.0, speed_ratio: f64::INFINITY, work: 0.0 };
        (0..=last).filter_map(probe).reduce(quicker).unwrap_or(unknown)
    }

    /// Whether implicit steps that are `share` of the natural one cost less than explicit ones.
    pub fn favours_implicit(self, share: f64) -> bool {
        self.natural_cfl * share > IMPLICIT_STEP
    }
}

/// A CFL number to two digits, which reads well and is within what a scenario accepts.
pub(super) fn tidy_cfl(cfl: f64) -> f64 {
    round(cfl.clamp(1e-3, 1e9), 2)
}

/// To `count` significant digits.
pub(crate) fn round(value: f64, count: usize) -> f64 {
    digits(value, count).parse().unwrap_or(value)
}
