//! `bedwave run` and `bedwave resume`

use super::checkpoint::{self, Progress};
use super::options::Chosen;
use super::progress::Bar;
use super::{Outcome, interrupt, say};
use crate::base::files;
use crate::base::units::{digits, duration};
use crate::output::data::recording::Recording;
use crate::output::data::{csv, sections, strata, summary};
use crate::scenario::Time;
use crate::solver::simulation::watch::{self, Score};
use crate::{Failure, InputError, Report, Scenario, Simulation, Status};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const PROFILE: &str = "profile.csv";
const SUMMARY: &str = "summary.json";
const SECTIONS: &str = "sections.csv";
const STRATA: &str = "strata.csv";
const CLASSES: &str = "classes.csv";
const GAUGES: &str = "gauges.csv";
const HISTORY: &str = "history.nc";
const VTK: &str = "history.pvd";
const MOST_GAUGE_ROWS: f64 = 2e6;
const SLICE: Duration = Duration::from_millis(100);
/// After this many seconds, a run that will take more than `LONG_RUN` of them says so.
const TRIAL: f64 = 3.0;
const LONG_RUN: f64 = 300.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    chosen: Chosen,
    /// The folder for profile.csv, summary.json, scenario.json and any sections.csv, strata.csv and classes.csv
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: PathBuf,
    #[command(flatten)]
    kept: Kept,
    #[command(flatten)]
    saving: Saving,
}

#[derive(clap::Args)]
pub(super) struct Resume {
    /// The folder that was given to --out
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    saving: Saving,
}

#[derive(clap::Args)]
struct Saving {
    /// The wall time between checkpoints, from which `bedwave resume` goes on. Ctrl-C also saves one
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    checkpoint_every: f64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
struct Kept {
    /// Keep this many frames, evenly from the start to the end, in history.nc
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    history: Option<u32>,
    /// Keep this many frames for ParaView, in history.pvd and the folder history-frames
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000))]
    vtk: Option<u32>,
    /// The bed time between the rows of gauges.csv [default: a round one that gives 2000 or more]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    gauge_interval: Option<f64>,
}

impl Kept {
    fn check(&self, scenario: &Scenario) -> Result<(), InputError> {
        let refuse = |cause: String, remedy| Err(InputError::new("--gauge-interval", cause, remedy));
        match self.gauge_interval {
            Some(_) if scenario.gauges.is_empty() => {
                refuse("there are no gauges".into(), "Add one with --gauge X.")
            }
            Some(interval)
                if scenario.end_time() / interval * scenario.gauges.len() as f64 > MOST_GAUGE_ROWS =>
            {
                refuse(
                    format!("gives more than {MOST_GAUGE_ROWS} readings"),
                    "Lengthen it, or use fewer gauges.",
                )
            }
            _ => Ok(()),
        }
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("give a number of seconds above 0")
}

pub(super) fn run(arguments: &Arguments) -> Result<Outcome, InputError> {
    let Arguments { chosen, out, kept, saving } = arguments;
    let scenario = chosen.single_run()?;
    kept.check(&scenario)?;
    interrupt::watch();
    // A run that is refused must leave an earlier one's results alone.
    let simulation = Simulation::start(&scenario, 0)?;
    // A folder that cannot take the results is found before the work.
    for name in [PROFILE, SUMMARY, SECTIONS, STRATA, CLASSES, GAUGES, HISTORY, VTK, checkpoint::NAME] {
        files::require_writable(&out.join(name))?;
    }
    files::write(&out.join("scenario.json"), scenario.to_json())?;
    let summary_mode = std::fs::metadata(out.join(SUMMARY)).map(|old| old.permissions());
    // If this run is killed, an earlier one's must not pass for its own.
    for stale in [SUMMARY, checkpoint::NAME] {
        files::remove(&out.join(stale));
    }
    let history_file = out.join(HISTORY);
    let history = kept.history.map(|frames| (frames, &*history_file));
    let mut recording = Recording::start(&scenario, &simulation, kept.gauge_interval, history)?;
    if let Some(frames) = kept.vtk {
        recording.keep_vtk(frames, &out.join(VTK))?;
    }
    let gauges = (GAUGES, !scenario.gauges.is_empty());
    let sections = (SECTIONS, scenario.problem.has_sections());
    let [strata, classes] = [STRATA, CLASSES].map(|name| (name, scenario.problem.sediment.grading.is_some()));
    for (name, is_renewed) in
        [sections, strata, classes, gauges, (HISTORY, history.is_some()), (VTK, kept.vtk.is_some())]
    {
        if !is_renewed && out.join(name).exists() {
            say(format!("warning: {} is left from an earlier run.", out.join(name).display()));
        }
    }
    let outcome = Job { scenario: &scenario, folder: out, simulation, recording }.finish(saving);
    let _ = summary_mode.and_then(|mode| std::fs::set_permissions(out.join(SUMMARY), mode));
    outcome
}

pub(super) fn resume(Resume { folder, saving }: &Resume) -> Result<Outcome, InputError> {
    let folder = if folder.ends_with(checkpoint::NAME) { folder.parent().unwrap_or(folder) } else { folder };
    let path = folder.join(checkpoint::NAME);
    if !path.exists() {
        let remedy = match folder.join(SUMMARY).exists() {
            true => "Its run came to an end: summary.json says how.",
            false => "Give the --out folder of a run that was interrupted.",
        };
        return Err(InputError::new(folder.display(), format!("holds no {}", checkpoint::NAME), remedy));
    }
    let (scenario, Progress { run, records }) = checkpoint::load(&path)?;
    interrupt::watch();
    let simulation = Simulation::resume(&scenario, 0, &run).map_err(|error| error.within(path.display()))?;
    let recording = Recording::resume(&scenario, &simulation, records, &folder.join(HISTORY))?;
    say(format!("resuming at {} of {}", duration(simulation.bed_time()), duration(scenario.end_time())));
    Job { scenario: &scenario, folder, simulation, recording }.finish(saving)
}

struct Job<'a> {
    scenario: &'a Scenario,
    folder: &'a Path,
    simulation: Simulation,
    recording: Recording<'a>,
}

impl Job<'_> {
    fn finish(mut self, saving: &Saving) -> Result<Outcome, InputError> {
        let unreached = watch::out_of_reach(self.scenario, &self.simulation.frame());
        unreached.iter().for_each(|warning| say(format!("warning: {warning}")));
        let halt = self.solve(saving).err().or_else(|| self.interruption());
        let (mut report, frame, scores) =
            (self.simulation.report(), self.simulation.frame(), self.recording.scores());
        report.warnings.iter().for_each(|warning| say(format!("warning: {warning}")));
        report.warnings.extend(unreached);
        let is_over = halt.is_none();
        if !is_over {
            (report.status, report.failure) = (Status::Failed, halt);
        }
        csv::save_frame(&self.folder.join(PROFILE), &frame)?;
        if self.scenario.problem.has_sections() {
            sections::save(&self.folder.join(SECTIONS), &frame)?;
        }
        if frame.strata.is_some() {
            strata::save(&self.folder.join(STRATA), &frame)?;
            strata::save_classes(&self.folder.join(CLASSES), &frame)?;
        }
        if !self.scenario.gauges.is_empty() {
            self.recording.save_gauges(&self.folder.join(GAUGES))?;
        }
        summary::save(&self.folder.join(SUMMARY), self.scenario, 0, &report, &scores)?;
        if is_over {
            self.recording.records()?;
            files::remove(&self.folder.join(checkpoint::NAME));
        }
        Ok(conclude(self.scenario, &report, &scores))
    }

    /// Steps until the run ends or is interrupted. Fails if the history cannot be written.
    fn solve(&mut self, saving: &Saving) -> Result<(), Failure> {
        let (bar, end) = (Bar::new(), self.scenario.end_time());
        let (began, first_time) = (Instant::now(), self.simulation.bed_time());
        let (mut saved, mut shown, mut has_forecast) = (began, began, false);
        loop {
            self.recording.take(&self.simulation).map_err(|error| halted(&error))?;
            if self.simulation.status() != Status::Running || interrupt::requested() {
                return Ok(());
            }
            if saved.elapsed().as_secs_f64() >= saving.checkpoint_every {
                self.save().unwrap_or_else(|error| bar.say(format!("warning: {error}")));
                saved = Instant::now();
            }
            let (time, spent) = (self.simulation.bed_time(), began.elapsed().as_secs_f64());
            if shown.elapsed() >= SLICE {
                bar.show(time / end, format!("{} of {}", duration(time), duration(end)));
                shown = Instant::now();
            }
            let left = spent * (end - time) / (time - first_time);
            if !has_forecast && spent > TRIAL && left > LONG_RUN && left.is_finite() {
                bar.say(self.forecast(left));
                has_forecast = true;
            }
            self.simulation.run_for(SLICE, self.recording.due());
        }
    }

    fn forecast(&self, seconds_left: f64) -> String {
        let advice = match self.scenario.runs[0].time {
            Time::Explicit => "On a slow bed, implicit steps are far quicker: add --tolerance 0.01.",
            _ => "Fewer cells or a looser --tolerance are quicker.",
        };
        format!("At this pace the run needs another {}. {advice} Ctrl-C saves it.", duration(seconds_left))
    }

    fn save(&self) -> Result<(), InputError> {
        let progress = Progress { run: self.simulation.checkpoint(), records: self.recording.records()? };
        checkpoint::save(&self.folder.join(checkpoint::NAME), self.scenario, &progress)
    }

    /// Saves a run that has not ended, and says how to go on.
    fn interruption(&self) -> Option<Failure> {
        (self.simulation.status() == Status::Running).then(|| {
            let folder = self.folder.display().to_string();
            let folder = if folder.contains(' ') { format!("\"{folder}\"") } else { folder };
            let remedy = match self.save() {
                Ok(()) => format!("Go on with: bedwave resume {folder}"),
                Err(error) => format!("It could not be saved. {error}"),
            };
            let cause = format!("The run was interrupted after {}.", duration(self.simulation.bed_time()));
            Failure { cause, remedy, status: Status::Failed, label: "interrupted", cell: None }
        })
    }
}

fn halted(error: &InputError) -> Failure {
    let (cause, remedy) = (format!("{}: {}.", error.place(), error.cause()), error.remedy().into());
    Failure { cause, remedy, status: Status::Failed, label: "not written", cell: None }
}

fn conclude(scenario: &Scenario, report: &Report, scores: &[Option<Score>]) -> Outcome {
    for (measurement, score) in scenario.measurements.iter().zip(scores) {
        let text =
            score.map_or("not scored".into(), |score| format!("{score}, over {} points", score.points));
        say(format!("{}: {text}", measurement.name));
    }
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
