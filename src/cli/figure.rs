//! `bedwave figure`

use super::options::Chosen;
use super::progress::Bar;
use super::{Outcome, interrupt, say};
use crate::base::units::{TIME_UNITS, duration};
use crate::output::chart::{Camera, Theme};
use crate::output::figure::{self, FILM_FRAMES, FILM_RATE, Format, Maps, Page, Plot, Reel, Take};
use crate::output::plots::Backdrop;
use crate::output::plots::column::has_layers;
use crate::output::plots::plan::{Overlay, Style};
use crate::output::why::Unavailable;
use crate::{InputError, Scenario, Simulation};
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    chosen: Chosen,
    /// What to draw: channel, any field (z, dz, h, u, q, eta, qs, froude), waves, xt, stability; on a mesh also
    /// plan, 3d, plan:FIELD and 3d:FIELD; on cross-sections also Q, cross-section:X, reach and reach:dz; of a
    /// graded bed also d50, strata, strata_dz and grading:X; of a suspended load also c, c_slice and column:X
    /// [default: channel,z; plan on a mesh; cross-section on cross-sections; strata,d50,grading on a graded bed]
    #[arg(long, value_name = "PLOT,...", value_delimiter = ',', help_heading = FIGURE)]
    plot: Vec<String>,
    /// The bed time to draw, or to end a film at, such as 3600, 90min or 2d [default: the end time]
    #[arg(long, value_name = "TIME", help_heading = FIGURE)]
    at: Option<String>,
    /// The width and height in pixels [default: 1600x1000, and 960x600 for a film]
    #[arg(long, value_name = "WxH", help_heading = FIGURE)]
    size: Option<String>,
    /// Light lines on a dark page, for slides
    #[arg(long, help_heading = FIGURE)]
    dark: bool,
    /// The frames of a film, which plays 20 a second
    #[arg(long, value_name = "N", default_value_t = FILM_FRAMES, value_parser = clap::value_parser!(u16).range(2..=1000), help_heading = FIGURE)]
    frames: u16,
    /// The file to write: .svg, .png, or .gif for a film
    #[arg(long, value_name = "FILE", help_heading = FIGURE)]
    out: PathBuf,
    #[command(flatten)]
    on_mesh: OnMesh,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Figure of a mesh, or of a reach in 3D")]
struct OnMesh {
    /// What to draw over a map. With no words, nothing [default: contours,shading,angle]
    #[arg(long, value_name = "WHAT,...", value_delimiter = ',', num_args = 0..=1)]
    overlay: Option<Vec<Overlay>>,
    /// Map each of the other runs less the first
    #[arg(long)]
    difference: bool,
    /// The values at the two ends of the colours [default: round numbers that hold the runs]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = numbers::<2>)]
    range: Option<[f64; 2]>,
    /// The line that channel and the fields are drawn along, in metres [default: across a river's sharpest
    /// bend, or else through the middle]
    #[arg(long, value_name = "X,Y,X,Y", allow_hyphen_values = true, value_parser = numbers::<4>)]
    section: Option<[f64; 4]>,
    /// Where 3d or reach is seen from, in degrees round it and above it [default: 30,32; for reach 40,26]
    #[arg(long, value_name = "ROUND,UP", allow_hyphen_values = true, value_parser = numbers::<2>)]
    view: Option<[f64; 2]>,
}

impl OnMesh {
    fn maps(&self, scenario: &Scenario) -> Result<Maps, InputError> {
        let refuse = |place: &str, cause: &str, remedy: &str| Err(InputError::new(place, cause, remedy));
        let backdrop = Backdrop::of(&scenario.problem)?;
        let Some([low, high]) = backdrop.site().map(|site| site.mesh.bounds) else {
            let has_sections = scenario.problem.has_sections();
            let of_a_reach = Self { range: self.range, view: self.view, ..Self::default() };
            if *self == if has_sections { of_a_reach } else { Self::default() } {
                return Ok(Maps { style: self.style()?, ..Maps::default() });
            }
            if has_sections {
                let remedy = "Leave them out. To draw a cross-section, give --plot cross-section:X.";
                return refuse("--overlay, --difference and --section", "need a mesh", remedy);
            }
            let options = "--overlay, --difference, --range, --section and --view";
            return refuse(options, "need a mesh", "Leave them out, or choose a 2D scenario.");
        };
        let section = self.section.map(|[x0, y0, x1, y1]| [[x0, y0], [x1, y1]]);
        if section.is_some_and(|ends| backdrop.cut(ends).is_none()) {
            let remedy = format!("Give two different places between {low:?} and {high:?}.");
            return refuse("--section", "does not cross the mesh", &remedy);
        }
        if self.difference && scenario.runs.len() < 2 {
            return refuse(
                "--difference",
                "needs two runs",
                "Leave out --run, or add a run to the scenario.",
            );
        }
        Ok(Maps { style: self.style()?, section, are_differences: self.difference })
    }

    fn style(&self) -> Result<Style, InputError> {
        if self.range.is_some_and(|[low, high]| low >= high) {
            return Err(InputError::new("--range", "does not rise", "Give the lower value first."));
        }
        let usual = Style::default();
        let level = Camera { azimuth: 0.0, elevation: 0.0 };
        let camera = self.view.map(|[round, up]| level.turned(round, up));
        Ok(Style {
            overlays: self.overlay.clone().map_or(usual.overlays, FromIterator::from_iter),
            range: self.range,
            camera: camera.unwrap_or(usual.camera),
            reach_camera: camera.unwrap_or(usual.reach_camera),
            ..usual
        })
    }
}

fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let number = |word: &str| word.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let all: Option<Vec<f64>> = text.split(',').map(number).collect();
    all.and_then(|all| all.try_into().ok())
        .ok_or_else(|| format!("give {N} numbers with commas between them"))
}

const FIGURE: &str = "Figure";

pub(super) fn run(arguments: &Arguments) -> Result<Outcome, InputError> {
    let Arguments { out, frames, .. } = arguments;
    let is_film = out.extension().is_some_and(|end| end.eq_ignore_ascii_case("gif"));
    if !is_film {
        Format::of(out).map_err(|error| {
            InputError::new(error.place(), error.cause(), "End the name with .svg, .png or .gif.")
        })?;
    }
    let usual = if is_film { Page::FILM } else { Page::STILL };
    let [width, height] = arguments.size.as_deref().map_or(Ok(usual), size)?;
    let page = Page::new(width, height, if arguments.dark { Theme::Dark } else { Theme::Light })?;
    let mut scenario = arguments.chosen.scenario()?;
    let until =
        arguments.at.as_deref().map_or(Ok(scenario.end_time()), |text| time(text, scenario.end_time()))?;
    let first = Simulation::start(&scenario, 0)?.frame();
    let words = match &arguments.plot[..] {
        [] if first.grid.mesh().is_some() => vec!["plan"],
        [] if first.ground.is_some() => vec!["cross-section"],
        [] if first.strata.is_some() => vec!["strata", "d50", "grading"],
        [] if has_layers(&first) => vec!["c", "column"],
        [] => vec!["channel", "z"],
        words => words.iter().map(String::as_str).collect(),
    };
    let plots = Plot::named(words, &first).map_err(|error| error.within("--plot"))?;
    if first.grid.mesh().is_some() && plots.iter().any(|plot| plot.topic().is_some()) {
        return Err(InputError::new("--plot", Unavailable::NotALine, "Choose plan, 3d, channel or a field."));
    }
    if first.ground.is_some() && plots.iter().any(|plot| plot.topic().is_some()) {
        let remedy = "Choose cross-section, reach, channel or a field.";
        return Err(InputError::new("--plot", Unavailable::OnSections, remedy));
    }
    let maps = arguments.on_mesh.maps(&scenario)?;
    if plots.iter().all(|plot| plot.topic().is_some()) {
        scenario = scenario.solved_by(scenario.runs[0].clone());
    }

    interrupt::watch();
    let count = usize::from(*frames).max(FILM_FRAMES.into());
    let mut reel = Reel { takes: record(&scenario, until, count)?, scenario, plots, maps, room: page.room() };
    if is_film && reel.end() < 0.5 * until {
        // Every run failed early. The film should show how, not skip over it.
        let (end, last) = (reel.end(), reel.takes.clone());
        reel.takes = record(&reel.scenario, end, count)?;
        for (take, last) in reel.takes.iter_mut().zip(last) {
            take.report = last.report;
        }
    }
    let saved = if interrupt::requested() {
        ControlFlow::Break(())
    } else if is_film {
        let bar = Bar::new();
        figure::save_gif(out, reel.film((*frames).into())?, page, FILM_RATE, |done| {
            bar.show(done as f64 / f64::from(*frames), format!("frame {done} of {frames}"));
            if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?
    } else {
        ControlFlow::Continue(figure::save(out, &reel.still()?, page, Some(&reel.scenario.to_json()))?)
    };
    if saved.is_break() {
        say("interrupted: nothing was written");
        return Ok(Outcome::Interrupted);
    }
    let mut outcome = Outcome::Done;
    for (take, run) in reel.takes.iter().zip(&reel.scenario.runs) {
        take.report.warnings.iter().for_each(|warning| say(format!("warning: {}: {warning}", run.name)));
        if let Some(failure) = &take.report.failure {
            say(format!("stopped: {}: {failure}", run.name));
            outcome = Outcome::Failed;
        }
    }
    say(format!("wrote {}", out.display()));
    Ok(outcome)
}

fn record(scenario: &Scenario, until: f64, count: usize) -> Result<Vec<Take>, InputError> {
    let bar = Bar::new();
    let reached: Vec<AtomicU64> = scenario.runs.iter().map(|_| AtomicU64::new(0)).collect();
    let takes = reached.par_iter().enumerate().map(|(index, own)| {
        // The bits of times that are not negative rise as the times do.
        let take = Take::record(scenario, index, (until, count), |time| {
            own.store(time.to_bits(), Ordering::Relaxed);
            if reached.iter().all(|other| other.load(Ordering::Relaxed) >= time.to_bits()) {
                bar.show(time / until, format!("{} of {}", duration(time), duration(until)));
            }
            !interrupt::requested()
        });
        own.store(u64::MAX, Ordering::Relaxed);
        take
    });
    takes.collect()
}

fn size(text: &str) -> Result<[u32; 2], InputError> {
    let sides = text.split_once(['x', 'X', '×']);
    let sides =
        sides.and_then(|(width, height)| Some([width.trim().parse().ok()?, height.trim().parse().ok()?]));
    sides.ok_or_else(|| {
        InputError::new("--size", format!("\"{text}\" is not a size"), "Write it as 1600x1000.")
    })
}

fn time(text: &str, end: f64) -> Result<f64, InputError> {
    let mut units = TIME_UNITS.into_iter().chain([("", 1.0)]);
    let time = units.find_map(|(unit, length)| {
        Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * length)
    });
    match time {
        Some(time) if (0.0..=end).contains(&time) => Ok(time),
        Some(_) => {
            let cause = format!("{text} is not between 0 and the end time of {end} s");
            Err(InputError::new("--at", cause, "Give a time within the run, or a later --t-end."))
        }
        None => {
            let remedy = "Give seconds, or a number with s, min, h, d or yr.";
            Err(InputError::new("--at", format!("\"{text}\" is not a time"), remedy))
        }
    }
}
