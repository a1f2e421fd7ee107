//! The bed over distance and time, with the paths of its waves: dx/dt = λ, through the run's frames.

use super::{Explanation, Medium, Moment, SORTING, Unavailable, Wave};
use crate::Frame;
use crate::base::schema::Choice;
use crate::base::units::{digits, duration, time_unit};
use crate::math::mesh;
use crate::output::chart::{Axis, Chart, Colour, ColourMap, Dash, Line, Raster, Rule, Shading, Values};
use crate::solver::state::Quantity;

/// Rows of the picture over the whole run, and steps of each path.
const ROWS: usize = 160;
const MOST_COLUMNS: usize = 400;
const PATHS: usize = 25;
/// Rows between the paths that set out from the ends.
const ENTRY_ROWS: usize = 16;

/// A run's frames as a function of x and t.
struct Record<'a> {
    line: &'a mesh::Line,
    /// At least two, in order of time.
    frames: &'a [&'a Frame],
}

impl Record<'_> {
    fn around(&self, time: f64) -> [&Frame; 2] {
        let next =
            self.frames.partition_point(|frame| frame.bed_time() < time).clamp(1, self.frames.len() - 1);
        [self.frames[next - 1], self.frames[next]]
    }

    fn at(&self, quantity: Quantity, time: f64) -> impl Fn(f64) -> f64 {
        let [before, after] = self.around(time);
        let span = (after.bed_time() - before.bed_time()).max(f64::MIN_POSITIVE);
        let share = ((time - before.bed_time()) / span).clamp(0.0, 1.0);
        let fields = [before, after].map(|frame| frame.of(quantity));
        move |x| {
            let [before, after] = fields.map(|field| self.line.interpolate(field, x));
            before + share * (after - before)
        }
    }

    /// Where a wave from `start` is at each time, by the midpoint rule. NaN once it has left the channel or the
    /// water. `speed` is given the step's number, an x and a time.
    fn path(&self, start: f64, times: &[f64], speed: impl Fn(usize, f64, f64) -> f64) -> Vec<f64> {
        let channel = self.line.origin()..=self.line.origin() + self.line.length();
        let mut path = vec![start];
        let mut x = start;
        for (step, pair) in times.windows(2).enumerate() {
            let dt = pair[1] - pair[0];
            x += dt * speed(step, x + 0.5 * dt * speed(step, x, pair[0]), pair[0] + 0.5 * dt);
            x = if channel.contains(&x) { x } else { f64::NAN };
            path.push(x);
        }
        path
    }

    /// `media` holds the equations for each step.
    fn bed_path(&self, start: f64, times: &[f64], media: &[&Medium]) -> Vec<f64> {
        self.path(start, times, |step, x, time| {
            let [depth, velocity] = [Quantity::DEPTH, Quantity::VELOCITY].map(|q| self.at(q, time)(x));
            let surface = (
                self.around(time)[1],
                (((x - self.line.origin()) / self.line.spacing()) as usize).min(self.line.cells() - 1),
            );
            media[step].speeds(depth, velocity, surface)[Wave::Bed as usize]
        })
    }

    /// That of the fastest sorting wave from where the water enters, if the bed is graded.
    fn sorting_path(&self, times: &[f64]) -> Option<Vec<f64>> {
        let first = Some(self.frames[0]).filter(|frame| !frame.of(Quantity::SORTING_SPEED).is_empty())?;
        let runs_left = first.of(Quantity::DISCHARGE).iter().sum::<f64>() < 0.0;
        let inlet = self.line.origin() + if runs_left { self.line.length() } else { 0.0 };
        Some(self.path(inlet, times, |_, x, time| {
            self.at(Quantity::SORTING_SPEED, time)(x).copysign(self.at(Quantity::VELOCITY, time)(x))
        }))
    }

    /// The acceleration factor around `time`, from the pace of the two clocks.
    fn factor(&self, time: f64) -> f64 {
        let [before, after] = self.around(time);
        let factor = (after.bed_time() - before.bed_time()) / (after.flow_time() - before.flow_time());
        if factor > 1.0 + 1e-6 && factor.is_finite() { factor } else { 1.0 }
    }
}

/// The paths of bed waves from evenly spaced points, then from the ends: in the true equations, and in those solved.
pub(super) struct Paths {
    pub times: Vec<f64>,
    pub truth: Vec<Vec<f64>>,
    /// Empty without acceleration.
    pub accelerated: Vec<Vec<f64>>,
}

impl Paths {
    pub fn of(moment: &Moment, history: &[&Frame]) -> Result<Self, Unavailable> {
        let line = moment.line()?;
        let [first, .., last] = history else { return Err(Unavailable::NoStep) };
        if last.bed_time() <= first.bed_time() {
            return Err(Unavailable::NoStep);
        }
        let record = Record { line, frames: history };
        let (start, row) = (first.bed_time(), moment.scenario.end_time() / ROWS as f64);
        let rows = ((last.bed_time() - start) / row).ceil().clamp(1.0, ROWS as f64) as usize;
        let times: Vec<f64> = (0..=rows).map(|i| (start + i as f64 * row).min(last.bed_time())).collect();
        let media = times.windows(2).map(|pair| {
            let time = pair[0].midpoint(pair[1]);
            moment.media_at(time, record.factor(time))
        });
        let media = media.collect::<Result<Vec<_>, _>>()?;
        let trace = |which: usize| {
            let media: Vec<&Medium> = media.iter().map(|pair| &pair[which]).collect();
            let starts = (0..PATHS).map(|i| line.origin() + (i as f64 + 0.5) / PATHS as f64 * line.length());
            let ends = [line.origin(), line.origin() + line.length()];
            let entries = (ENTRY_ROWS..rows).step_by(ENTRY_ROWS).flat_map(|row| ends.map(|x| (x, row)));
            let path = |(x, row): (f64, usize)| {
                [vec![f64::NAN; row], record.bed_path(x, &times[row..], &media[row..])].concat()
            };
            starts.map(|x| (x, 0)).chain(entries).map(path).collect()
        };
        let is_accelerated = media.iter().any(|[_, solved]| solved.is_accelerated());
        let (truth, accelerated) = (trace(0), if is_accelerated { trace(1) } else { Vec::new() });
        Ok(Self { times, truth, accelerated })
    }

    /// The furthest that acceleration has moved any path.
    pub fn shift(&self) -> f64 {
        let pairs = self.truth.iter().flatten().zip(self.accelerated.iter().flatten());
        pairs.map(|(truth, accelerated)| (truth - accelerated).abs()).fold(0.0, f64::max)
    }
}

pub(super) fn explain(moment: &Moment, history: &[&Frame]) -> Result<Explanation, Unavailable> {
    let (line, paths) = (moment.line()?, Paths::of(moment, history)?);
    let end = moment.scenario.end_time();
    let (unit, length) = time_unit(end);
    let edges = [line.origin(), line.origin() + line.length()];
    let mut chart = Chart::new(
        Axis::new("Distance", "m").range(edges[0], edges[1]),
        Axis::new("Bed time", unit).range(0.0, end / length),
    );
    chart.push(picture(&Record { line, frames: history }, &paths.times, length));
    let times: Values = paths.times.iter().map(|time| time / length).collect();
    let method = moment.run()?.acceleration.label();
    let truth = Line::new("bed wave, true equations", [], []).width(1.0);
    let accelerated = Line::new(format!("bed wave, {method}"), [], []).width(1.4);
    let accelerated = accelerated.colour(Wave::Bed.colour()).dash(Dash::Dashed);
    for (style, paths) in [(truth, &paths.truth), (accelerated, &paths.accelerated)] {
        // Only an empty line has the name, or the pointer would list a reading for every path.
        let unnamed = |path: &Vec<f64>| Line {
            name: String::new(),
            x: path[..].into(),
            y: times.clone(),
            ..style.clone()
        };
        paths.iter().for_each(|path| chart.push(unnamed(path)));
        if !paths.is_empty() {
            chart.push(style);
        }
    }

    if let Some(path) = (Record { line, frames: history }).sorting_path(&paths.times) {
        chart.push(Line::new("fastest sorting wave", path, times).colour(SORTING).width(2.2));
    }

    // The surface waves are so much faster that the first flow tells their whole crossing.
    let [truth, solved] = moment.media_at(paths.times[0], Record { line, frames: history }.factor(0.0))?;
    let crossing = |medium: &Medium| -> f64 {
        let speeds = medium.along(history[0]).into_iter().map(|cell| cell[Wave::Forward as usize].abs());
        speeds.filter(|&speed| speed > 0.0).map(|speed| line.spacing() / speed).sum()
    };
    let mut verdict = format!(
        "Each line follows a bed wave. Where they crowd, the bed steepens; where they fan out, it flattens. A surface wave crosses the channel in {}",
        duration(crossing(&truth))
    );
    let surface = Line::new("surface wave u + c", edges, [0.0, crossing(&solved) / length]);
    chart.push(surface.colour(Wave::Forward.colour()).width(2.2));
    verdict += &match paths.accelerated.is_empty() {
        true => ".".into(),
        false => format!(
            ", and with {method} in {} of bed time. {method} moves the bed's lines by up to {} m.",
            duration(crossing(&solved)),
            digits(paths.shift(), 2)
        ),
    };
    if moment.frame.bed_time() < end {
        chart.push(Rule::horizontal("", moment.frame.bed_time() / length, Colour::Muted));
    }
    Ok(Explanation { charts: vec![chart], verdict, tone: Colour::Ink })
}

/// The bed above its median, or on a slope that would hide it, its change since the start.
fn picture(record: &Record, times: &[f64], time_unit: f64) -> Raster {
    let line = record.line;
    let columns = line.cells().min(MOST_COLUMNS);
    let places = || (0..columns).map(|i| line.origin() + (i as f64 + 0.5) / columns as f64 * line.length());
    let span = [times[0], times[times.len() - 1]];
    let first: Vec<f64> = places().map(record.at(Quantity::BED, span[0])).collect();
    let mut sorted = first.clone();
    sorted.sort_by(f64::total_cmp);
    let is_sloping = (first[0] - first[columns - 1]).abs() >= 0.5 * (sorted[columns - 1] - sorted[0]);
    let (label, datum) = match is_sloping {
        true => ("Bed change", first),
        false => ("Bed above its base", vec![sorted[columns / 2]; columns]),
    };
    let rows = times.len() - 1;
    let values = (0..rows).flat_map(|row| {
        let bed = record.at(Quantity::BED, span[0] + (row as f64 + 0.5) / rows as f64 * (span[1] - span[0]));
        places().zip(&datum).map(move |(x, datum)| bed(x) - datum)
    });
    let shading = Shading::Map(ColourMap::Diverging, Axis::new(label, "m"));
    let x = [line.origin(), line.origin() + line.length()];
    Raster { x, y: span.map(|time| time / time_unit), columns, values: values.collect(), shading }
}
