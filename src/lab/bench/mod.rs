//! `bedwave bench`: speed and memory. Each ratio is of two things timed in turn in one run.

mod channel;
mod grains;
mod plane;
mod river;

use crate::base::units::digits;
use crate::{InputError, Report, Scenario, Simulation};
use std::fmt;

/// A part of the benchmark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Part {
    /// The 1D kernels, and explicit against implicit on the slow dune
    Channel,
    /// From 10,000 to a million cells
    Scaling,
    /// Ten years of daily flows on cross-sections
    Sections,
    /// Ten years of daily flows over a bed of mixed sizes
    Grains,
    /// The 2D kernels and the 2D slow dune
    Plane,
    /// The window's work for a frame, and how soon a change shows
    #[cfg(feature = "gui")]
    Window,
    /// The window's memory over ten minutes of play and edits. Run only when named
    #[cfg(feature = "gui")]
    Sitting,
}

/// The window's own benchmarks, which the command line hands in.
#[cfg(feature = "gui")]
pub(crate) struct OfWindow {
    pub frames: fn() -> Result<Vec<Figure>, InputError>,
    pub sitting: fn() -> Result<Vec<Figure>, InputError>,
}

pub(crate) struct Figure {
    pub what: String,
    pub value: f64,
    pub unit: &'static str,
}

impl Figure {
    pub fn new(what: impl Into<String>, value: f64, unit: &'static str) -> Self {
        Self { what: what.into(), value, unit }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:72} {:>9} {}", self.what, digits(self.value, 3), self.unit)
    }
}

impl Part {
    pub const USUAL: &[Self] = &[
        Self::Channel,
        Self::Scaling,
        Self::Sections,
        Self::Grains,
        Self::Plane,
        #[cfg(feature = "gui")]
        Self::Window,
    ];

    pub fn measure(self, #[cfg(feature = "gui")] window: &OfWindow) -> Result<Vec<Figure>, InputError> {
        match self {
            Self::Channel => channel::kernels(),
            Self::Scaling => channel::scaling(),
            Self::Sections => river::figures(),
            Self::Grains => grains::figures(),
            Self::Plane => plane::figures(),
            #[cfg(feature = "gui")]
            Self::Window => (window.frames)(),
            #[cfg(feature = "gui")]
            Self::Sitting => (window.sitting)(),
        }
    }
}

/// The process's resident memory in MB, where the system tells it.
pub(crate) fn resident_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1.024e-3)
}

/// A preset with settings written as `path=value path=value`.
pub(crate) fn edited(preset: &str, settings: &str) -> Result<Scenario, InputError> {
    let mut scenario = Scenario::preset(preset)?;
    scenario.set_all(settings.split_whitespace().filter_map(|setting| setting.split_once('=')))?;
    Ok(scenario)
}

/// The report of the first run after at most `steps` steps. A failure would make it meaningless.
fn stepped(simulation: &mut Simulation, steps: u64) -> Result<Report, InputError> {
    simulation.run_while(|run| run.steps() < steps);
    let report = simulation.report();
    match &report.failure {
        Some(failure) => {
            Err(InputError::new("the benchmark", failure.cause.trim_end_matches('.'), &failure.remedy))
        }
        None => Ok(report),
    }
}

/// Runs each of several trials in turn, `rounds` times, and keeps the quickest report of each:
/// whatever else the machine does can only slow a trial down.
fn quickest<const N: usize>(rounds: usize, trials: [(&Scenario, u64); N]) -> Result<[Report; N], InputError> {
    let mut best: Vec<Report> = Vec::new();
    for (index, (scenario, steps)) in trials.iter().enumerate().cycle().take(rounds * N) {
        let report = stepped(&mut Simulation::start(scenario, 0)?, *steps)?;
        match best.get_mut(index) {
            Some(best) if report.solver_seconds < best.solver_seconds => *best = report,
            Some(_) => {}
            None => best.push(report),
        }
    }
    Ok(std::array::from_fn(|index| best[index].clone()))
}

/// The least time for a cell-step of each run, in ns, over `rounds` turns of about `cell_steps` each.
fn paces(runs: &mut [Simulation], rounds: usize, cell_steps: u64) -> Result<Vec<f64>, InputError> {
    let mut best = vec![f64::INFINITY; runs.len()];
    for index in (0..runs.len()).cycle().take(rounds * runs.len()) {
        let before = runs[index].report();
        let steps = cell_steps.div_ceil(before.cells as u64);
        let after = stepped(&mut runs[index], before.steps + steps)?;
        let done = (after.steps - before.steps) as f64 * after.cells as f64;
        best[index] = best[index].min(1e9 * (after.solver_seconds - before.solver_seconds) / done);
    }
    Ok(best)
}

fn nanoseconds_a_cell_step(report: &Report) -> f64 {
    1e9 * report.solver_seconds / (report.steps as f64 * report.cells as f64)
}

/// The time that a run would take to reach `end_time` at the pace that it has kept so far.
fn extrapolated_seconds(report: &Report, end_time: f64) -> f64 {
    report.solver_seconds * end_time / report.bed_time
}

/// The relative bed error of a whole run against `reference`.
fn error_against(scenario: &Scenario, reference: &Scenario) -> Result<f64, InputError> {
    let (mut run, mut exact) = (Simulation::start(scenario, 0)?, Simulation::start(reference, 0)?);
    let bed = |run: &Simulation| run.frame().of(crate::Quantity::BED).to_vec();
    let scale = crate::solver::time::BedScale::new(&bed(&run));
    stepped(&mut run, u64::MAX)?;
    stepped(&mut exact, u64::MAX)?;
    Ok(scale.error(&run.frame().grid, &bed(&run), &bed(&exact)).unwrap_or(f64::NAN))
}
