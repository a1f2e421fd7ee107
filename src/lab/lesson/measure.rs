//! What a claim can measure of a run, as it stood when it finished or failed.

use super::fitting::Fitted;
use crate::lab::study::reference::{Errors, Gap, Need, References, found};
use crate::lab::study::{Lab, Measured};
use crate::output::why::spreading::{predicted_angle, spreading_angle};
use crate::output::why::{Moment, Wave};
use crate::{Frame, InputError, Quantity, Report, Scenario, Simulation, Status};

/// One run, solved.
pub(super) struct Solved {
    /// With this run alone.
    pub scenario: Scenario,
    pub report: Report,
    first: Frame,
    frame: Frame,
    safe_factor: Option<f64>,
}

impl Solved {
    pub fn new(scenario: Scenario) -> Result<Self, InputError> {
        let mut simulation = Simulation::start(&scenario, 0)?;
        let safe_factor = simulation.report().safe_factor;
        simulation.run();
        let (first, frame) = (simulation.first_frame(), simulation.frame());
        Ok(Self { report: simulation.report(), first, frame, safe_factor, scenario })
    }

    fn moment(&self) -> Moment<'_> {
        Moment::new(&self.scenario, 0, &self.frame, &self.report)
    }

    fn speeds(&self, factor: f64) -> [f64; 3] {
        Moment { factor, ..self.moment() }.greatest_speeds().unwrap_or([f64::NAN; 3])
    }

    fn water_speed(&self) -> f64 {
        let speeds = self.speeds(self.report.factor);
        speeds[Wave::Forward as usize].max(speeds[Wave::Backward as usize])
    }

    /// The greatest size of any of these fields. NaN if the run has none of them.
    fn greatest(&self, fields: &[Quantity]) -> f64 {
        fields
            .iter()
            .flat_map(|&field| self.frame.of(field))
            .fold(f64::NAN, |most, value| most.max(value.abs()))
    }

    /// How far the left bank's bed lies above the right's, half-way down a river with a centre line.
    fn cross_fall(&self) -> Option<f64> {
        let stations = self.frame.grid.mesh()?.stations.as_ref()?;
        let [middle, bank] =
            [&stations.along, &stations.across].map(|all| all.iter().copied().fold(0.0, f64::max));
        let bed = |side: f64| {
            let gap = |&node: &usize| {
                (stations.along[node] - 0.5 * middle).hypot(stations.across[node] - side * bank)
            };
            let nearest = (0..stations.along.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
            Some(self.frame.of(Quantity::BED)[nearest])
        };
        Some(bed(1.0)? - bed(-1.0)?)
    }

    /// The x and the level of the highest bed, or with a `sign` of −1 of the lowest.
    fn extreme(&self, sign: f64) -> [f64; 2] {
        let cells = self.frame.x().iter().zip(self.frame.of(Quantity::BED));
        cells.max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1))).map_or([f64::NAN; 2], |(&x, &z)| [x, z])
    }
}

#[derive(Debug)]
pub(super) struct Measure {
    pub name: &'static str,
    source: Source,
}

#[derive(Debug)]
enum Source {
    Is(Status),
    Number(fn(&Solved) -> f64),
    Error(Measured, fn(Errors) -> Option<Gap>),
    /// It alone needs no run with short steps.
    TotalError,
    /// Of the step's fit, made with the run's scheme.
    Fit(fn(&Fitted) -> f64),
}

const fn number(name: &'static str, read: fn(&Solved) -> f64) -> Measure {
    Measure { name, source: Source::Number(read) }
}

pub(super) static MEASURES: &[Measure] = &[
    Measure { name: "finished", source: Source::Is(Status::Finished) },
    Measure { name: "unstable", source: Source::Is(Status::Unstable) },
    Measure { name: "failed", source: Source::Is(Status::Failed) },
    Measure { name: "step_error", source: Source::Error(Measured::Step, |errors| errors.step) },
    Measure { name: "grid_error", source: Source::Error(Measured::All, |errors| errors.grid) },
    Measure { name: "total_error", source: Source::TotalError },
    number("sediment_error", |run| run.report.sediment_budget.error),
    number("steps", |run| run.report.steps as f64),
    number("work", |run| run.report.work.units(run.report.cells)),
    number("time", |run| run.report.bed_time),
    number("dt", |run| run.report.dt),
    number("cfl", |run| run.report.water_courant),
    number("bed_cfl", |run| run.report.bed_courant),
    number("sorting_cfl", |run| run.report.sorting_courant.unwrap_or(f64::NAN)),
    number("factor", |run| run.report.factor),
    number("safe_factor", |run| run.safe_factor.unwrap_or(f64::NAN)),
    number("crest", |run| run.extreme(1.0)[1]),
    number("crest_x", |run| run.extreme(1.0)[0]),
    number("trough", |run| run.extreme(-1.0)[1]),
    number("trough_x", |run| run.extreme(-1.0)[0]),
    number("scour", |run| {
        let beds = run.first.of(Quantity::BED).iter().zip(run.frame.of(Quantity::BED));
        beds.fold(0.0, |deepest, (first, last)| (first - last).max(deepest))
    }),
    number("coarsest", |run| run.greatest(&[Quantity::D50])),
    number("ill_posed", |run| run.greatest(&[Quantity::ILL_POSED])),
    number("outflow", |run| run.frame.of(Quantity::TOTAL_DISCHARGE).last().copied().unwrap_or(f64::NAN)),
    number("cross_fall", |run| run.cross_fall().unwrap_or(f64::NAN)),
    number("angle", |run| spreading_angle(&run.first, &run.frame).unwrap_or(f64::NAN)),
    number("predicted_angle", |run| predicted_angle(&run.scenario.problem.sediment.law).unwrap_or(f64::NAN)),
    number("fastest", |run| run.greatest(&[Quantity::SPEED, Quantity::VELOCITY])),
    number("sideways", |run| run.greatest(&[Quantity::VELOCITY_Y])),
    number("water_speed", Solved::water_speed),
    number("bed_speed", |run| run.speeds(run.report.factor)[Wave::Bed as usize]),
    number("true_bed_speed", |run| run.speeds(1.0)[Wave::Bed as usize]),
    number("growth", |run| run.moment().growth().unwrap_or(f64::NAN)),
    Measure { name: "fitted", source: Source::Fit(|fit| fit.first.value) },
    Measure { name: "fitted_low", source: Source::Fit(|fit| fit.interval()[0]) },
    Measure { name: "fitted_high", source: Source::Fit(|fit| fit.interval()[1]) },
    Measure { name: "determined", source: Source::Fit(|fit| fit.determined as f64) },
    Measure { name: "misfit", source: Source::Fit(|fit| fit.misfit) },
];

impl Measure {
    pub fn is_yes_or_no(&self) -> bool {
        matches!(self.source, Source::Is(_))
    }

    /// NaN if the run has no such value, as one that failed has no error at the end time.
    pub fn of(&self, run: &Solved, fit: Option<&Fitted>, lab: &Lab) -> f64 {
        match self.source {
            Source::Fit(read) => fit.map_or(f64::NAN, read),
            Source::Is(status) => f64::from(run.report.status == status),
            Source::Number(read) => read(run),
            _ if run.report.status != Status::Finished => f64::NAN,
            Source::TotalError => found(&lab.reference(&Need::truth(&run.scenario)))
                .and_then(|truth| truth.gap(&run.frame))
                .map_or(f64::NAN, Gap::reading),
            Source::Error(measured, pick) => References::of(lab, &run.scenario, 0, measured)
                .and_then(|references| pick(references.errors(&run.frame)))
                .map_or(f64::NAN, Gap::reading),
        }
    }
}
