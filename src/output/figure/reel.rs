//! Runs recorded as frames, and the figures and films that are cut from them.

use super::Plot;
use crate::base::units::{digits, duration, time_unit};
use crate::math::mesh::Grid;
use crate::output::chart::{Chart, Figure};
use crate::output::plots::plan::{Atlas, Sheet, Style};
use crate::output::plots::reach::Model;
use crate::output::plots::{
    Backdrop, Blend, Curve, Ends, Extents, Ranges, Scene, cross_section, measured, outline, spot, structures,
    tile,
};
use crate::output::why::Moment;
use crate::{Failure, Frame, InputError, Quantity, Report, Scenario, Simulation};
use std::sync::Arc;

/// One run, recorded.
#[derive(Clone, Debug)]
pub(crate) struct Take {
    /// The run's place in the scenario.
    pub index: usize,
    /// At least one, in order of time.
    pub frames: Vec<Arc<Frame>>,
    /// How the run stood at the last of them.
    pub report: Report,
    /// The run's own, which a frame that is only an outline lacks.
    pub grid: Grid,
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
        Ok(Self { index, frames, report: simulation.report(), grid: simulation.frame().grid })
    }

    pub fn end(&self) -> f64 {
        self.frames.last().map_or(0.0, |frame| frame.bed_time())
    }

    fn at(&self, time: f64) -> Blend<'_> {
        let next = self.frames.partition_point(|frame| frame.bed_time() < time).min(self.frames.len() - 1);
        Blend { ends: [&self.frames[next.saturating_sub(1)], &self.frames[next]], time }
    }

    fn failure_by(&self, time: f64) -> Option<&Failure> {
        self.report.failure.as_ref().filter(|_| time >= self.end())
    }
}

pub(crate) fn even_times(until: f64, count: usize) -> impl Iterator<Item = f64> {
    (0..count)
        .map(move |index| if index + 1 == count { until } else { until * index as f64 / (count - 1) as f64 })
}

/// How to draw runs on a mesh, and a reach in 3D.
#[derive(Clone, Debug, Default)]
pub(crate) struct Maps {
    pub style: Style,
    /// `None` is the one that the window starts with.
    pub section: Option<Ends>,
    /// Whether to map each of the other runs less the first.
    pub are_differences: bool,
}

/// The recorded runs of a scenario, and what to draw of them.
#[derive(Clone, Debug)]
pub(crate) struct Reel {
    pub scenario: Scenario,
    /// The first is the one that a [`Plot::Why`] explains.
    pub takes: Vec<Take>,
    pub plots: Vec<Plot>,
    pub maps: Maps,
    /// The width and the height of the page, in points.
    pub room: [f64; 2],
}

/// What all the pages of a reel share.
struct Stage {
    backdrop: Backdrop,
    extents: Extents,
    /// For each plot, as [`Atlas::charts`] keeps it.
    largest: Vec<f64>,
}

impl Reel {
    /// The time that the furthest run reached.
    pub fn end(&self) -> f64 {
        self.takes.iter().map(Take::end).fold(0.0, f64::max)
    }

    /// The runs as they ended, over a caption that says how.
    pub fn still(&self) -> Result<Figure, InputError> {
        let mut stage = self.stage(|take| &take.frames[take.frames.len() - 1..])?;
        let (figure, mut notes) = self.page(&mut stage, self.end())?;
        for take in &self.takes {
            let name = self.name(take);
            notes.extend(
                take.report.failure.as_ref().map(|failure| format!("\"{name}\" stopped. {}", failure.cause)),
            );
        }
        notes.insert(0, format!("{}.", self.caption(&stage, self.end())));
        Ok(figure.captioned(notes.join(" ")))
    }

    /// `count` figures at even times, on axes and colours that hold still.
    pub fn film(&self, count: usize) -> Result<Vec<Figure>, InputError> {
        let mut stage = self.stage(|take| &take.frames)?;
        // A rehearsal, which finds the largest changes and differences.
        even_times(self.end(), count).for_each(|time| drop(self.maps(&mut stage, time)));
        let page = |time| Ok(self.page(&mut stage, time)?.0.captioned(self.caption(&stage, time)));
        let mut figures = even_times(self.end(), count).map(page).collect::<Result<Vec<_>, InputError>>()?;
        hold_axes(&mut figures);
        Ok(figures)
    }

    /// With scales that hold the `shown` frames, which a run that failed may widen only so far.
    fn stage(&self, shown: fn(&Take) -> &[Arc<Frame>]) -> Result<Stage, InputError> {
        let backdrop = Backdrop::of(&self.scenario.problem)?;
        let (mut extents, mut wild) = (Extents::default(), Extents::default());
        for take in &self.takes {
            extents.include(&Extents::of(&take.frames[0]));
            let all = if take.report.failure.is_none() { &mut extents } else { &mut wild };
            let first = take.frames[0].of(Quantity::BED);
            for frame in shown(take) {
                all.include(&Extents::of(frame).with_change(first, frame.of(Quantity::BED)));
            }
        }
        extents.include_wild(&wild);
        let backdrop = self.maps.section.and_then(|ends| backdrop.cut(ends)).unwrap_or(backdrop);
        Ok(Stage { backdrop, extents, largest: vec![0.0; self.plots.len()] })
    }

    fn name(&self, take: &Take) -> &str {
        &self.scenario.runs[take.index].name
    }

    fn has_profiles(&self) -> bool {
        self.plots.iter().any(|plot| plot.is_profile())
    }

    fn caption(&self, stage: &Stage, time: f64) -> String {
        let (unit, length) = time_unit(self.end());
        let place = if self.has_profiles() { stage.backdrop.whereabouts() } else { String::new() };
        format!("{}{place} at {} {unit}", self.scenario.name, digits(time / length, 3))
    }

    /// The runs on cross-sections, in 3D.
    fn reaches(&self, extents: &Extents, largest: &mut [f64], time: f64) -> Vec<Chart> {
        let later = self.scenario.problem_at(time);
        let problem = later.as_ref().unwrap_or(&self.scenario.problem);
        let model = Model { problem, style: &self.maps.style, extents };
        let tints =
            self.plots.iter().zip(largest).filter_map(|(plot, largest)| Some((plot.reach()?, largest)));
        let charts = |(tint, largest)| {
            let frames: Vec<Frame> = self.takes.iter().map(|take| take.at(time).whole()).collect();
            let runs: Vec<_> = self.takes.iter().map(|take| self.name(take)).zip(&frames).collect();
            model.charts(tint, &runs, largest)
        };
        tints.flat_map(charts).collect()
    }

    fn maps(&self, Stage { backdrop, extents, largest }: &mut Stage, time: f64) -> Vec<Chart> {
        let Some(site) = backdrop.site() else { return self.reaches(extents, largest, time) };
        let base = self.takes.first().filter(|_| self.maps.are_differences);
        let mut sheets = Vec::new();
        for take in self.takes.iter().skip(base.iter().count()) {
            let shown = time.min(take.end()).min(base.map_or(time, Take::end));
            let mut title = self.name(take).to_owned();
            title.extend(base.map(|base| format!(" − {}", self.name(base))));
            title.extend((shown < time).then(|| format!(", at {}", duration(shown))));
            let (run, less) = (take.at(shown), base.map(|base| base.at(shown)));
            sheets.push(Sheet { title, run, less, failure: take.failure_by(shown) });
        }
        let section = backdrop.section().filter(|_| self.has_profiles());
        let atlas = Atlas { site, style: &self.maps.style, extents, gauges: &self.scenario.gauges, section };
        let maps = self.plots.iter().zip(largest).filter_map(|(plot, largest)| Some((plot.map()?, largest)));
        maps.flat_map(|(map, largest)| atlas.charts(map, &sheets, largest)).collect()
    }

    /// The figure at one time, and the verdicts on it.
    fn page(&self, stage: &mut Stage, time: f64) -> Result<(Figure, Vec<String>), InputError> {
        let maps = self.maps(stage, time);
        let (backdrop, ranges) = (&stage.backdrop, &Ranges::around(&stage.extents).along(&stage.backdrop));
        let profile = |blend: Blend| backdrop.section_of(blend).unwrap_or_else(|| blend.whole());
        let profiles: Vec<Frame> = self.takes.iter().map(|take| profile(take.at(time))).collect();
        let curves = self.takes.iter().zip(&profiles).map(|(take, frame)| Curve {
            failure: backdrop.place_of(take.failure_by(time), &take.grid),
            ..Curve::run(self.name(take), take.index, frame)
        });
        let fields: Vec<Quantity> = self.plots.iter().filter_map(|plot| plot.field()).collect();
        let scene = Scene { backdrop, curves: curves.collect(), ranges };
        let problem = self.scenario.problem_at(time)?;
        let cuts = self.plots.iter().filter_map(|plot| plot.cross_section());
        let cuts: Vec<f64> = cuts.map(|x| cross_section::place(&problem, x)).collect();
        // A section needs a plot along the reach to show where it lies.
        let has_channel = self.plots.contains(&Plot::Channel) || !cuts.is_empty() && fields.is_empty();
        let figure = measured::overlay(scene.figure(has_channel, &fields), &self.scenario);
        let sections = cuts.iter().filter_map(|&x| scene.cross_section(&problem, x).map(|chart| (x, chart)));
        let first = self.takes.first().map(|take| profile((&*take.frames[0]).into()));
        let mut spots = Vec::new();
        for (plot, asked) in self.plots.iter().filter_map(|plot| Some((plot, plot.spot()?))) {
            let x = backdrop.place(asked);
            if asked.is_some_and(|asked| asked != x) {
                let remedy = format!("Give a distance from 0 to {} m.", digits(backdrop.span()[1], 6));
                return Err(InputError::new(
                    format!("the plot \"{}\"", plot.word()),
                    "lies beyond the section",
                    remedy,
                ));
            }
            let chart = match plot {
                Plot::Grading(_) => scene.grading(&problem, first.as_ref(), x),
                _ => scene.column(&problem, x),
            };
            spots.extend(chart.map(|chart| (x, chart)));
        }
        let figure = spot::beside(structures::overlay(figure, &problem), spots);
        let mut figure = tile(maps, cross_section::beneath(figure, sections), self.room);
        let reading =
            |&x: &f64| cross_section::sentence(self.name(self.takes.first()?), profiles.first()?, x);
        let mut verdicts: Vec<String> = cuts.iter().filter_map(reading).collect();
        for (topic, take) in self.plots.iter().filter_map(|plot| plot.topic().zip(self.takes.first())) {
            let history: Vec<&Frame> = take.frames.iter().map(|frame| &**frame).collect();
            let frame = take.at(time).whole();
            let moment = Moment::new(&self.scenario, take.index, &frame, &take.report);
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
