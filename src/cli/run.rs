//! `bedwave run`

use super::options::Chosen;
use super::progress::Bar;
use super::{Outcome, say};
use crate::export::{csv, summary};
use crate::units::{digits, duration};
use crate::{InputError, Report, Simulation, Status, files};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    chosen: Chosen,
    /// The folder for profile.csv, summary.json and scenario.json
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<Outcome, InputError> {
    let scenario = arguments.chosen.single_run()?;
    let out = &arguments.out;
    // Written first, so that a folder which cannot take the results is found before the work.
    files::write(&out.join("scenario.json"), scenario.to_json())?;
    let mut simulation = Simulation::start(&scenario, 0)?;
    let bar = Bar::new();
    while simulation.run_for(std::time::Duration::from_millis(100), f64::INFINITY) == Status::Running {
        let time = simulation.bed_time();
        bar.show(
            time / scenario.end_time(),
            format!("{} of {}", duration(time), duration(scenario.end_time())),
        );
    }
    drop(bar);
    let report = simulation.report();
    csv::save_frame(&out.join("profile.csv"), &simulation.frame())?;
    summary::save(&out.join("summary.json"), &scenario, 0, &report)?;
    Ok(conclude(&report))
}

fn conclude(report: &Report) -> Outcome {
    report.warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
    if let Some(failure) = &report.failure {
        say(format!("stopped: {failure}"));
        return Outcome::Failed;
    }
    say(format!(
        "finished: {} in {} steps at CFL {}, taking {}",
        duration(report.bed_time),
        report.steps,
        digits(report.water_courant, 3),
        duration(report.solver_seconds)
    ));
    Outcome::Done
}
