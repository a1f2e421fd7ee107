//! How each kind of reference is made.

use super::ladder::{Ladder, Summit};
use super::{Measure, Reference, Sought, cells_per_halving};
use crate::base::schema::Choice;
use crate::base::units::digits;
use crate::lab::exact;
use crate::lab::study::Runner;
use crate::lab::study::pace::{IMPLICIT_STEP, Pace, tidy_cfl};
use crate::scenario::{Limiter, Order, Run, Time};
use crate::solver::time::Setting;
use crate::{Frame, Scenario, Simulation};
use std::sync::Arc;

/// The most work that goes into making a usable reference better: a few seconds.
const ALLOWANCE: f64 = 1.6e8;
/// The work of a first draft: a tenth or two of a second.
const DRAFT_WORK: f64 = 5e6;
/// Each draft covers this many times as much of the time span as the one before.
const DRAFT_GROWTH: f64 = 4.0;
/// The most numbers in the frames of one reference.
const MOST_VALUES: usize = 2_000_000;
const MOST_STEP_HALVINGS: u32 = 12;
const MOST_CELL_HALVINGS: u32 = 4;
/// The first rung's implicit step, as a share of the natural one.
const FIRST_STEP: f64 = 0.25;
/// The settings of a run that its reference follows when they change on the way.
const IN_SPACE: [&str; 4] = ["scheme", "order", "limiter", "advection"];

/// All that a reference depends on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Need {
    kind: Kind,
    scenario: Scenario,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    SmallSteps,
    Truth,
}

/// How far a reference is taken.
struct Effort {
    intervals: usize,
    target: f64,
    allowance: f64,
}

/// Whether the run's time method and its scheme in space can each be swapped for another.
fn is_separable(run: &Run) -> bool {
    run.uses(Setting::Scheme) && run.scheme.own_method().is_none()
}

#[derive(Clone, Copy)]
pub(crate) struct Fineness {
    /// The most intervals into which a reference cuts the time span.
    pub intervals: usize,
    /// A reference is refined until its own error is below this, or the budget is spent.
    pub target: f64,
}

impl Need {
    fn new(kind: Kind, scenario: &Scenario, run: Run) -> Self {
        Self { kind, scenario: scenario.solved_by(run).bare() }
    }

    /// The same scheme as the run numbered `index`, on the same grid, with very short steps.
    pub fn small_steps(scenario: &Scenario, index: usize) -> Self {
        let own = &scenario.runs[index];
        let plain = Run::default();
        let changes: Vec<_> =
            own.changes.iter().filter(|one| IN_SPACE.contains(&&*one.path)).cloned().collect();
        let is_limited = own.order == Order::Second || !changes.is_empty();
        let limiter = if is_limited { own.limiter } else { plain.limiter };
        let run = match is_separable(own) {
            true => Run {
                scheme: own.scheme,
                order: own.order,
                limiter,
                advection: own.advection,
                changes,
                ..plain
            },
            false => Run {
                name: plain.name,
                cfl: plain.cfl,
                tolerance: None,
                acceleration: plain.acceleration,
                factor: plain.factor,
                acceleration_tolerance: plain.acceleration_tolerance,
                changes,
                ..own.clone()
            },
        };
        Self::new(Kind::SmallSteps, scenario, run)
    }

    /// The exact solution, or else one on a much finer grid.
    pub fn truth(scenario: &Scenario) -> Self {
        Self::new(Kind::Truth, scenario, Run { order: Order::Second, limiter: Limiter::Mc, ..Run::default() })
    }

    /// The shares of the time span that its drafts cover, in rising order. The first is made at once,
    /// and a later one only if it is far cheaper than the reference itself.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn drafts(&self) -> Vec<f64> {
        let (work, way) = (Pace::of(&self.scenario, &self.scenario.runs[0]).work, self.ways().remove(0));
        let second_rung = match self.kind {
            Kind::SmallSteps => 2.0,
            Kind::Truth if self.scenario.problem.plan.is_some() => 8.0,
            Kind::Truth => 4.0,
        };
        let dearness = if way.time == self.scenario.runs[0].time { 1.0 } else { IMPLICIT_STEP };
        let whole = work / way.cfl * dearness * (1.0 + second_rung);
        let first = (DRAFT_WORK / whole).min(1.0);
        let shares = std::iter::successors(Some(first), |&share| {
            (share < 1.0).then(|| (DRAFT_GROWTH * share).min(1.0))
        });
        shares
            .filter(|&share| share > 0.0 && (share == first || share < 0.5 || whole < ALLOWANCE / 4.0))
            .take(8)
            .collect()
    }

    /// A rough reference over the first `share` of the time span. It is kept in no library. `None` if cancelled.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn draft(&self, lab: &Runner, fineness: Fineness, share: f64) -> Option<Sought> {
        let mut short = self.clone();
        short.scenario.problem.end_time *= share;
        let intervals = (fineness.intervals as f64 * share).max(16.0) as usize;
        short.sketch(lab, fineness, self.ways(), intervals, DRAFT_WORK)
    }

    /// A rough reference for the end time, which is refined only while that takes less than `work`.
    pub fn rough(&self, lab: &Runner, fineness: Fineness, work: f64) -> Option<Sought> {
        self.sketch(lab, fineness, self.ways(), 4, work)
    }

    fn sketch(
        &self,
        lab: &Runner,
        fineness: Fineness,
        ways: Vec<Run>,
        intervals: usize,
        allowance: f64,
    ) -> Option<Sought> {
        let made = self.make(lab, ways, Effort { intervals, target: fineness.target, allowance })?;
        Some(made.map(|reference| Arc::new(Reference { is_draft: true, ..reference })))
    }

    /// `None` if cancelled.
    pub(super) fn build(&self, lab: &Runner, fineness: Fineness) -> Option<Result<Reference, String>> {
        self.make(
            lab,
            self.ways(),
            Effort { intervals: fineness.intervals, target: fineness.target, allowance: ALLOWANCE },
        )
    }

    fn make(&self, lab: &Runner, ways: Vec<Run>, effort: Effort) -> Option<Result<Reference, String>> {
        let (scenario, end) = (&self.scenario, self.scenario.end_time());
        let first = match Simulation::start(scenario, 0) {
            Ok(simulation) => simulation.frame(),
            Err(error) => return Some(Err(error.to_string())),
        };
        let mut reference = Reference {
            measure: Measure::new(scenario, &first),
            exact: (self.kind == Kind::Truth)
                .then(|| known_solution(scenario).filter(|(it, _)| it.is_exact()))
                .flatten(),
            grid: first.grid.clone(),
            frames: Vec::new(),
            doubts: Vec::new(),
            recipe: String::new(),
            is_draft: false,
        };
        if reference.is_exact_at(end) {
            return Some(Ok(reference));
        }
        let intervals = (MOST_VALUES / first.values.len()).clamp(4, effort.intervals);
        let times: Vec<f64> = (0..=intervals).map(|part| end * (part as f64 / intervals as f64)).collect();
        let ladder = Ladder {
            lab,
            measure: &reference.measure,
            first: &first,
            times: &times,
            target: effort.target,
            allowance: effort.allowance.min(lab.budget),
            is_first_order: self.kind == Kind::SmallSteps
                && scenario.runs[0].order == Order::First
                && scenario.runs[0].uses(Setting::Order),
        };
        let mut obstacle = None;
        for run in ways {
            let climbed = match self.kind {
                Kind::SmallSteps => ladder.climb(|rung| shorter_steps(scenario, &run, rung))?,
                Kind::Truth => ladder.climb(|rung| finer_cells(scenario, &run, &first, rung))?,
            };
            match climbed {
                Ok(summit) => {
                    reference.recipe = self.recipe(&summit, ladder.is_first_order);
                    reference.doubts = with_first_mismatch(&summit, &first, &reference.measure);
                    reference.frames = summit.frames;
                    return Some(Ok(reference));
                }
                Err(reason) => _ = obstacle.get_or_insert(reason),
            }
        }
        let reason = format!("There is no reference, as {}.", obstacle.unwrap_or_default());
        Some(if reference.exact.is_some() {
            Ok(Reference { recipe: reason, ..reference })
        } else {
            Err(reason)
        })
    }

    /// The first rung of each way to make it, the most promising first.
    fn ways(&self) -> Vec<Run> {
        let run = &self.scenario.runs[0];
        let pace = Pace::of(&self.scenario, run);
        let long = pace.natural_cfl * FIRST_STEP;
        let usual = run.usual_cfl(&self.scenario.problem);
        let own = Run {
            cfl: tidy_cfl(if run.method().cfl_limit.is_some() { usual } else { usual.min(long) }),
            ..run.clone()
        };
        let implicit = Run { time: Time::Implicit, cfl: tidy_cfl(long), corrections: 3, ..run.clone() };
        // Small steps take about three more halvings with implicit steps than with explicit ones.
        let share = if self.kind == Kind::SmallSteps { FIRST_STEP / 8.0 } else { FIRST_STEP };
        let mut ways = vec![own];
        if is_separable(run) && pace.favours_implicit(share) {
            ways.insert(0, implicit);
        }
        if self.kind == Kind::Truth {
            let robust = |run: &Run| Run { limiter: Limiter::Minmod, ..run.clone() };
            ways = ways.iter().flat_map(|run| [run.clone(), robust(run)]).collect();
        }
        ways
    }

    fn recipe(&self, summit: &Summit, is_extrapolated: bool) -> String {
        let (run, cells) = (summit.trial.run(), summit.trial.scenario.problem.cells);
        let steps = format!("{} {} steps at CFL {}", summit.trial.steps, run.time.word(), digits(run.cfl, 3));
        match self.kind {
            Kind::SmallSteps => {
                let beyond = if is_extrapolated { ", extrapolated to steps of no length" } else { "" };
                format!("The same scheme and grid with no acceleration, in {steps}{beyond}")
            }
            Kind::Truth => {
                format!("{cells} cells at second order with the {} limiter, in {steps}", run.limiter.label())
            }
        }
    }
}

/// The exact or asymptotic solution, and the time up to which it holds.
pub(crate) fn known_solution(scenario: &Scenario) -> Option<(exact::Solution, f64)> {
    let solution = exact::solution(&scenario.problem)?;
    let until = scenario.changes.iter().map(|change| change.time).fold(solution.valid_until(), f64::min);
    Some((solution, until))
}

fn shorter_steps(scenario: &Scenario, run: &Run, rung: u32) -> Option<Scenario> {
    let cfl = run.cfl / f64::from(1 << rung);
    (rung <= MOST_STEP_HALVINGS && run.uses(Setting::Cfl))
        .then(|| scenario.solved_by(Run { cfl, ..run.clone() }))
}

fn finer_cells(scenario: &Scenario, run: &Run, first: &Frame, rung: u32) -> Option<Scenario> {
    let cells = scenario.problem.cells * cells_per_halving(&first.grid).pow(rung);
    (rung <= MOST_CELL_HALVINGS).then(|| scenario.solved_by(run.clone()).with("problem.cells", cells).ok())?
}

/// A run starts from values at its centres, and a refined one from what become means over its
/// cells. That difference is no error of the run's, so it adds to each frame's doubt.
fn with_first_mismatch(summit: &Summit, first: &Frame, measure: &Measure) -> Vec<f64> {
    let mismatch = &summit.frames[0].values - &first.values;
    let widen = |(frame, doubt): (&Frame, &f64)| {
        let shifted = Frame { values: &frame.values + &mismatch, ..frame.clone() };
        doubt + measure.error(&shifted, frame).unwrap_or(0.0)
    };
    summit.frames.iter().zip(&summit.doubts).map(widen).collect()
}
