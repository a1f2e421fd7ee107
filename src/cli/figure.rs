//! `bedwave figure`

use super::options::Chosen;
use super::progress::Bar;
use super::{Outcome, interrupt, say};
use crate::chart::Theme;
use crate::export::figure::{self, FILM_FRAMES, FILM_RATE, Format, Page, Plot, Reel, Take};
use crate::plots::profile;
use crate::units::{TIME_UNITS, duration};
use crate::{InputError, Scenario, Simulation};
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    chosen: Chosen,
    /// What to draw: channel, any field (z, h, u, q, eta, qs, froude), waves, xt, stability
    #[arg(long, value_name = "PLOT,...", value_delimiter = ',', default_value = "channel,z", help_heading = FIGURE)]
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
    let plots = Plot::named(arguments.plot.iter().map(String::as_str), &profile(&first))
        .map_err(|error| error.within("--plot"))?;
    if plots.iter().all(|plot| plot.topic().is_some()) {
        scenario = scenario.solved_by(scenario.runs[0].clone());
    }

    interrupt::watch();
    let count = usize::from(*frames).max(FILM_FRAMES.into());
    let mut reel = Reel { takes: record(&scenario, until, count)?, scenario, plots };
    if is_film && reel.end() < 0.5 * until {
        // Every run failed early. The film should show how, not skip over it.
        let (end, last) = (reel.end(), reel.takes.clone());
        reel.takes = record(&reel.scenario, end, count)?;
        for (take, last) in reel.takes.iter_mut().zip(last) {
            (take.report, take.failure) = (last.report, last.failure);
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
