//! How a run stands: its steps, its cost, its budgets and what to beware of.

use super::Status;
use super::factor::Limits;
use super::{Failure, Simulation};
use crate::base::units::{digits, duration, percent};
use crate::physics::{Acceleration, FILM};
use crate::scenario::profile::Survey;
use crate::scenario::series::Timetable;
use crate::scenario::{Factor, Profile, Series};
use crate::solver::state::Total;
use crate::solver::state::{Budget, Work};
use crate::solver::time::Family;
use serde::{Deserialize, Serialize};

/// How a run stands.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Whether it goes on.
    pub status: Status,
    /// Why it stopped early, if it did.
    pub failure: Option<Failure>,
    /// The size of its grid.
    pub cells: usize,
    /// The steps taken.
    pub steps: u64,
    /// The time on the bed's clock, in seconds.
    pub bed_time: f64,
    /// The time on the flow's clock, in seconds.
    pub flow_time: f64,
    /// The last whole step, in seconds of bed time.
    pub dt: f64,
    /// How many cells the fastest wave crossed in that step.
    pub water_courant: f64,
    /// How many cells the bed wave crosses in such a step.
    pub bed_courant: f64,
    /// How many the fastest sorting wave crosses, if the bed is graded.
    pub sorting_courant: Option<f64>,
    /// The acceleration factor in use, or 1.
    pub factor: f64,
    /// The wall time spent stepping.
    pub solver_seconds: f64,
    /// The processor time spent stepping.
    pub cpu_seconds: f64,
    /// The account of the water.
    pub water_budget: Budget,
    /// The account of the bed.
    pub sediment_budget: Budget,
    /// That of each size class, if the bed is graded.
    pub fraction_budgets: Vec<Budget>,
    /// Reasons to doubt the result, a sentence or two each.
    pub warnings: Vec<String>,
    /// Those two, and any others that the model declares.
    pub(crate) budgets: Vec<(Total, Budget)>,
    pub(crate) work: Work,
    /// The largest factor that the present state can bear, if the run is accelerated.
    pub(crate) safe_factor: Option<f64>,
}

/// Doubts that arose on the way, and that the present state would not show.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Doubts {
    pub unsettled_start: bool,
    pub skipped_forcing: bool,
    pub ill_posed: bool,
    /// Where and when a graded bed was first seen to be ill-posed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ill_posed_bed: Option<(usize, f64)>,
    pub zigzag: bool,
    /// How many steps in a row have had impossibly fast waves.
    pub racing_steps: u32,
    /// From [`Simulation::factor_warnings`], when the settings last changed.
    pub factor: Vec<String>,
}

impl Simulation {
    /// How the run stands now. This looks at every cell, so ask for it by the frame, not by the step.
    pub fn report(&self) -> Report {
        let (grid, now) = (self.space.grid(), &self.progress);
        let wet = (0..grid.cells()).filter(|&cell| grid.depths(&now.state)[cell] > FILM);
        let bed_rate =
            wet.map(|cell| self.space.waves(&now.state, cell).bed_speed().abs() / grid.width(cell));
        let budgets = self.space.budgets([&now.first, &now.state], &now.ledger);
        let sorting_rate = |cell| Some(self.space.sorting(&now.state, cell)?.fastest / grid.width(cell));
        let sorting_rate = (0..grid.cells()).map_while(sorting_rate).reduce(f64::max);
        let mut report = Report {
            status: self.status(),
            failure: self.failure.clone(),
            cells: grid.cells(),
            steps: now.steps,
            bed_time: now.time,
            flow_time: now.flow_time,
            dt: now.dt,
            water_courant: now.courant,
            bed_courant: bed_rate.fold(0.0, f64::max) * now.dt / now.factor,
            sorting_courant: sorting_rate.map(|rate| rate * now.dt),
            factor: now.factor,
            solver_seconds: now.solver_seconds,
            cpu_seconds: now.cpu_seconds,
            water_budget: budgets[0].1,
            sediment_budget: budgets[1].1,
            fraction_budgets: self.space.class_budgets([&now.first, &now.state], &now.ledger),
            budgets,
            warnings: Vec::new(),
            work: now.ledger.work,
            safe_factor: (self.run.acceleration != Acceleration::None)
                .then(|| self.factor_limits(self.run.acceleration, self.run.acceleration_tolerance).safe())
                .flatten(),
        };
        report.warnings = [self.step_warnings(&report), self.data_warnings()].concat();
        let diagnosis = self.stepper.diagnosis(grid).filter(|_| self.failure.is_none());
        report.warnings.extend(diagnosis.map(|found| format!("{} {}", found.cause, found.remedy)));
        if let Some(shadow) = self.shadow.as_ref().filter(|_| report.status == Status::Finished) {
            report.warnings.extend(shadow.warning(&now.trail, &*self.space, &now.first, &now.state));
        }
        let factor = &now.doubts.factor;
        report.warnings.extend(if factor.is_empty() { self.factor_warnings() } else { factor.clone() });
        report
    }

    /// The largest factors that the present state can bear with `method`.
    pub(crate) fn factor_limits(&self, method: Acceleration, tolerance: f64) -> Limits {
        Limits::of(&*self.space, &self.progress.state, method, tolerance, self.forcing_time)
    }

    pub(super) fn factor_warnings(&self) -> Vec<String> {
        let (run, factor) = (&self.run, self.progress.factor);
        if factor <= 1.0 || run.factor == Factor::Adaptive {
            return Vec::new();
        }
        let limits = self.factor_limits(run.acceleration, run.acceleration_tolerance);
        // An automatic factor sits on its limit, and the flow wavers about the state it was chosen for.
        let margin = if run.factor == Factor::Auto { 2.0 } else { 1.001 };
        let passed =
            |limit: Option<f64>| limit.filter(|limit| factor > margin * limit).map(|limit| digits(limit, 3));
        let (factor, tolerance) = (digits(factor, 3), percent(run.acceleration_tolerance));
        let bed_wave = passed(limits.bed_wave).map(|limit| {
            format!("A factor of {factor} changes the bed wave's speed by more than {tolerance}. Up to {limit} is safe.")
        });
        let forcing = passed(limits.forcing).map(|limit| {
            format!("At a factor of {factor} the flow lags behind its boundary data. It can follow them up to {limit}.")
        });
        let roll_waves = passed(limits.roll_waves).map(|limit| {
            format!("Over so long a reach with friction, MASSPEED above {limit} raises false waves. Step implicitly instead.")
        });
        let sorting = passed(limits.sorting).map(|limit| {
            format!("At a factor of {factor} the sorting wave nears the speed of the surface waves. Up to {limit} is safe.")
        });
        bed_wave.into_iter().chain(sorting).chain(forcing).chain(roll_waves).collect()
    }

    fn step_warnings(&self, report: &Report) -> Vec<String> {
        let (run, doubts) = (&self.run, &self.progress.doubts);
        let by_cfl = run.step_tolerance().is_none();
        let mut warnings = Vec::new();
        let mut warn = |applies: bool, text: String| warnings.extend(applies.then_some(text));
        warn(
            run.broken_cfl_limit().is_some(),
            format!("CFL {} is above the limit of explicit stepping.", digits(run.cfl, 3)),
        );
        warn(
            run.method().cfl_limit.is_none()
                && run.method().family != Family::BedOnly
                && self.failure.is_none()
                && by_cfl
                && report.bed_courant > 0.3,
            format!(
                "The bed wave crosses {} cells in a step. The run is stable, but probably not accurate.",
                digits(report.bed_courant, 2)
            ),
        );
        let sorting = report.sorting_courant.unwrap_or(0.0);
        warn(
            by_cfl && self.failure.is_none() && report.bed_courant <= 0.3 && sorting > 3.0,
            format!(
                "The sorting wave crosses {} cells in a step. The bed may be right, but changes of its surface are smeared.",
                digits(sorting, 2)
            ),
        );
        warn(
            by_cfl && report.work.rejected > 0,
            format!(
                "{} steps were too sudden at this CFL number, and were taken again shorter.",
                report.work.rejected
            ),
        );
        warn(
            by_cfl && report.work.explicit_steps > 0,
            format!(
                "{} steps were explicit, to follow water that ran onto the dry bed.",
                report.work.explicit_steps
            ),
        );
        warn(
            doubts.skipped_forcing,
            "Steps pass over points of the boundary data. Lower the CFL number, or give a tolerance.".into(),
        );
        warn(
            doubts.zigzag,
            "A cell-to-cell zigzag appeared on the way. Check the result with shorter steps or more cells."
                .into(),
        );
        warn(doubts.ill_posed, "The equations were not hyperbolic in some very fast, thin flow.".into());
        let sediment = &self.problem.sediment;
        let is_regular =
            sediment.lag.is_some() || sediment.grading.as_ref().is_some_and(|it| it.regularisation.is_some());
        if let Some((cell, time)) =
            doubts.ill_posed_bed.filter(|&(cell, _)| !is_regular && cell < report.cells)
        {
            let grid = self.space.grid();
            warn(
                true,
                format!(
                    "The active layer was ill-posed at {} after {}: its floor traded grains too unlike its own. \
                     Short waves can grow there, the faster the finer the grid. Set sediment.grading.regularisation to a few cells, such as {} m.",
                    grid.place(cell),
                    duration(time),
                    digits(2.0 * grid.width(cell), 2)
                ),
            );
        }
        warn(
            doubts.unsettled_start,
            "The flow did not settle before the start. The ends may allow no steady flow.".into(),
        );
        let drifts = |&(total, budget): &(Total, Budget)| {
            drift_warning(total, budget, run.method().drifts.contains(&total))
        };
        let worst = report.fraction_budgets.iter().max_by(|a, b| a.error.total_cmp(&b.error));
        warnings.extend(report.budgets.iter().filter_map(&drifts));
        warnings.extend(worst.and_then(|&budget| drifts(&(Total::CLASS, budget))));
        warnings
    }

    fn data_warnings(&self) -> Vec<String> {
        let (problem, grid, first) = (&self.problem, self.space.grid(), &self.progress.first);
        let mut warnings = problem.end_warnings(grid, grid.depths(first), grid.bed(first));
        warnings.extend(problem.sediment.warnings());
        for series in problem.series() {
            if let Series::Table(Timetable { points }) = series
                && points.span().1 < 0.99 * problem.end_time
            {
                let last = duration(points.span().1);
                let warning =
                    format!("A table at an end stops at {last}. Its last value holds from then on.");
                warnings.extend(Some(warning).filter(|warning| !warnings.contains(warning)));
            }
        }
        if let Profile::Table(Survey { points }) = &problem.bed
            && !problem.has_sections()
        {
            let (from, to) = points.span();
            if self.space.grid().x().iter().any(|x| !(from..=to).contains(x)) {
                let (from, to) = (digits(from, 6), digits(to, 6));
                warnings
                    .push(format!("The bed's points cover only {from} to {to} m. It is level beyond them."));
            }
        }
        warnings
    }
}

/// What to say of a budget that does not close, if it is off by enough to matter.
fn drift_warning(total: Total, budget: Budget, is_by_design: bool) -> Option<String> {
    let (name, error) = (total.name, percent(budget.error));
    match total {
        Total::WATER if is_by_design => (budget.error > 0.01).then(|| {
            format!("This method leaves out the water that the channel stores, which is {error} of the volume moved.")
        }),
        _ if budget.error <= 1e-4 => None,
        _ if is_by_design => {
            Some(format!("This method does not conserve {name}, and has drifted by {error} of the volume moved."))
        }
        _ => Some(format!("The {name} budget is off by {error} of the volume moved.")),
    }
}
