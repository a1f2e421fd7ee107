//! Runs recorded as frames, and the figures and films that are cut from them.

use crate::analysis::{Moment, Topic};
use crate::chart::{Chart, Figure};
use crate::error::suggest;
use crate::plots::{Backdrop, Curve, Extents, Ranges, Scene, outline, profile};
use crate::units::{digits, time_unit};
use crate::{Frame, InputError, Quantity, Report, Scenario, Simulation};
use std::sync::Arc;

/// One part of a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plot {
    Channel,
    Field(Quantity),
    Why(Topic),
}

impl Plot {
    const CHANNEL: &str = "channel";

    /// The plots that `words` name, among those of a scenario whose frames are like `frame`.
    pub fn named<'a>(
        words: impl IntoIterator<Item = &'a str>,
        frame: &Frame,
    ) -> Result<Vec<Self>, InputError> {
        let fields = frame.fields().map(|(quantity, _)| Self::Field(quantity));
        let all: Vec<Self> =
            [Self::Channel].into_iter().chain(fields).chain(Topic::ALL.map(Self::Why)).collect();
        let mut plots = Vec::new();
        for word in words.into_iter().map(str::trim) {
            let plot = all.iter().find(|plot| plot.word().eq_ignore_ascii_case(word)).ok_or_else(|| {
                let remedy = suggest(word, all.iter().map(|plot| plot.word()));
                InputError::new(format!("\"{word}\""), "is not a plot", remedy)
            })?;
            plots.extend(Some(*plot).filter(|plot| !plots.contains(plot)));
        }
        Ok(plots)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Channel => Self::CHANNEL,
            Self::Field(quantity) => quantity.name,
            Self::Why(topic) => topic.word(),
        }
    }

    pub fn field(self) -> Option<Quantity> {
        if let Self::Field(quantity) = self { Some(quantity) } else { None }
    }

    pub fn topic(self) -> Option<Topic> {
        if let Self::Why(topic) = self { Some(topic) } else { None }
    }
}

/// One run, recorded.
#[derive(Clone, Debug)]
pub(crate) struct Take {
    /// The run's place in the scenario.
    pub index: usize,
    /// At least one, in order of time.
    pub frames: Vec<Arc<Frame>>,
    /// How the run stood at the last of them.
    pub report: Report,
    /// The x at which it failed, and how.
    pub failure: Option<(f64, &'static str)>,
}

impl Take {
    /// Solves a run up to `until`, keeping `count` frames at even times, or fewer if it fails.
    /// `keep_going` is told the bed time now and then.
    pub fn record(
        scenario: &Scenario,
        index: usize,
        (until, count): (f64, usize),
        keep_going: impl Fn(f64) -> bool,
    ) -> Result<Self, InputError> {
        let mut simulation = Simulation::start(scenario, index)?;
        let mut frames = Vec::new();
        for time in even_times(until, count) {
            let is_wanted = |run: &Simulation| !run.steps().is_multiple_of(64) || keep_going(run.bed_time());
            simulation.run_while(|run| run.bed_time() < time && is_wanted(run));
            let frame = simulation.frame_at(time);
            frames.push(Arc::new(outline(&frame).unwrap_or(frame)));
            if simulation.bed_time() < time {
                break;
            }
        }
        let (report, last) = (simulation.report(), simulation.frame());
        let failure = Curve::run("", index, &last).failed(report.failure.as_ref(), &last).failure;
        Ok(Self { index, frames, report, failure })
    }

    pub fn end(&self) -> f64 {
        self.frames.last().map_or(0.0, |frame| frame.bed_time())
    }

    fn at(&self, time: f64) -> Frame {
        let next = self.frames.partition_point(|frame| frame.bed_time() < time).min(self.frames.len() - 1);
        self.frames[next.saturating_sub(1)].towards(&self.frames[next], time)
    }
}

pub(crate) fn even_times(until: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count)
        .map(move |index| if index + 1 == count { until } else { until * index as f64 / (count - 1) as f64 })
}

/// The recorded runs of a scenario, and what to draw of them.
#[derive(Clone, Debug)]
pub(crate) struct Reel {
    pub scenario: Scenario,
    /// The first is the one that a [`Plot::Why`] explains.
    pub takes: Vec<Take>,
    pub plots: Vec<Plot>,
}

impl Reel {
    /// The time that the furthest run reached.
    pub fn end(&self) -> f64 {
        self.takes.iter().map(Take::end).fold(0.0, f64::max)
    }

    /// The runs as they ended, over a caption that says how.
    pub fn still(&self) -> Result<Figure, InputError> {
        let ends = self.takes.iter().map(|take| (take, &take.frames[take.frames.len() - 1..]));
        let (figure, mut notes) =
            self.page(&Backdrop::of(&self.scenario.problem)?, &ranges(ends), self.end())?;
        for take in &self.takes {
            let name = &self.scenario.runs[take.index].name;
            notes.extend(
                take.report.failure.as_ref().map(|failure| format!("\"{name}\" stopped. {}", failure.cause)),
            );
        }
        notes.insert(0, format!("{}.", self.caption(self.end())));
        Ok(figure.captioned(notes.join(" ")))
    }

    /// `count` figures at even times, on axes that hold still.
    pub fn film(&self, count: usize) -> Result<Vec<Figure>, InputError> {
        let backdrop = Backdrop::of(&self.scenario.problem)?;
        let ranges = ranges(self.takes.iter().map(|take| (take, &take.frames[..])));
        let page = |time| Ok(self.page(&backdrop, &ranges, time)?.0.captioned(self.caption(time)));
        let mut figures = even_times(self.end(), count).map(page).collect::<Result<Vec<_>, InputError>>()?;
        hold_axes(&mut figures);
        Ok(figures)
    }

    fn caption(&self, time: f64) -> String {
        let (unit, length) = time_unit(self.end());
        let is_section = self.takes.iter().any(|take| take.frames[0].grid.mesh().is_some());
        let place = if is_section { ", along its centre line," } else { "" };
        format!("{}{place} at {} {unit}", self.scenario.name, digits(time / length, 3))
    }

    /// The figure at one time, and the verdicts on it.
    fn page(
        &self,
        backdrop: &Backdrop,
        ranges: &Ranges,
        time: f64,
    ) -> Result<(Figure, Vec<String>), InputError> {
        let frames: Vec<Frame> = self.takes.iter().map(|take| take.at(time)).collect();
        let profiles: Vec<_> = frames.iter().map(profile).collect();
        let curves = self.takes.iter().zip(&profiles).map(|(take, frame)| Curve {
            failure: take.failure.filter(|_| time >= take.end()),
            ..Curve::run(&self.scenario.runs[take.index].name, take.index, frame)
        });
        let fields: Vec<Quantity> = self.plots.iter().filter_map(|plot| plot.field()).collect();
        let scene = Scene { backdrop, curves: curves.collect(), ranges };
        let figure = scene.figure(self.plots.contains(&Plot::Channel), &fields);
        let mut figure = crate::plots::measured::overlay(figure, &self.scenario);
        let mut verdicts = Vec::new();
        let Some((take, frame)) = self.takes.iter().zip(&frames).next() else {
            return Ok((figure, verdicts));
        };
        let history: Vec<&Frame> = take.frames.iter().map(|frame| &**frame).collect();
        for topic in self.plots.iter().filter_map(|plot| plot.topic()) {
            let moment = Moment::new(&self.scenario, take.index, frame, &take.report);
            let explanation = topic.explain(&moment, &history).map_err(|why| {
                InputError::new(
                    format!("the plot \"{}\"", topic.word()),
                    why,
                    "Choose another plot or another run.",
                )
            })?;
            figure = figure.row(1.6, explanation.charts);
            verdicts.push(explanation.verdict);
        }
        Ok((figure, verdicts))
    }
}

/// Ranges around these frames, which a run that failed may widen only so far.
fn ranges<'a>(recorded: impl Iterator<Item = (&'a Take, &'a [Arc<Frame>])> + Clone) -> Ranges {
    let mut extents = Extents::default();
    for (take, frames) in recorded.clone() {
        let sound = if take.report.failure.is_none() { frames } else { &[] };
        take.frames[..1].iter().chain(sound).for_each(|frame| extents.include(&Extents::of(frame)));
    }
    let mut wild = Extents::default();
    recorded.flat_map(|(_, frames)| frames).for_each(|frame| wild.include(&Extents::of(frame)));
    extents.include_wild(&wild);
    Ranges::around(&extents)
}

/// Gives each chart, in every figure, the ranges that cover what it shows in any.
fn hold_axes(figures: &mut [Figure]) {
    fn charts(figure: &mut Figure) -> impl Iterator<Item = &mut Chart> {
        figure.rows.iter_mut().flat_map(|row| &mut row.charts)
    }
    let mut widest: Vec<[[f64; 2]; 2]> = Vec::new();
    for (place, chart) in figures.iter_mut().flat_map(|figure| charts(figure).enumerate()) {
        let home = chart.home();
        match widest.get_mut(place) {
            Some(all) => {
                *all = [0, 1].map(|axis| [all[axis][0].min(home[axis][0]), all[axis][1].max(home[axis][1])])
            }
            None => widest.push(home),
        }
    }
    for (chart, ranges) in figures.iter_mut().flat_map(|figure| charts(figure).zip(&widest)) {
        for (axis, range) in [&mut chart.x, &mut chart.y].into_iter().zip(ranges) {
            axis.range = Some(range.map(|end| axis.scale.value(end)));
        }
    }
}
