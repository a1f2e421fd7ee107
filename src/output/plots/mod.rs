//! The plots that are built from frames. The window, figures and films all draw these.

mod backdrop;
mod bend;
mod blend;
pub(crate) mod column;
pub(crate) mod cross_section;
pub(crate) mod grading;
mod ill_posed;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) mod laws;
pub(crate) mod measured;
mod outline;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) mod over_time;
pub(crate) mod plan;
#[cfg(test)]
mod plan_tests;
mod ranges;
pub(crate) mod reach;
#[cfg(test)]
pub(crate) mod river_tests;
pub(crate) mod slice;
pub(crate) mod spot;
mod star;
pub(crate) mod strata;
pub(crate) mod structures;
#[cfg(test)]
mod tests;
mod tile;

pub(crate) use backdrop::{Backdrop, Ends};
pub(crate) use blend::Blend;
pub(crate) use outline::outline;
pub(crate) use ranges::{Extents, Ranges};
pub(crate) use tile::tile;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use {outline::OUTLINE_CELLS, ranges::leap, tile::TRIM};

use super::chart::{Area, Axis, Chart, Colour, Dash, Figure, Label, Line, Rule, Values};
use crate::physics::FILM;
use crate::{Frame, Quantity};
use slice::SLICE;
use strata::{LEVELLED_STRATA, STRATA};

/// No field of a frame, but worked out from the bed and the backdrop.
pub(crate) const BED_CHANGE: Quantity = Quantity::new("dz", "Bed change", "m");

/// A layer this thin, in grains, leaves the rock bare.
const DUSTING: f64 = 0.01;

/// What can be plotted along the channel, or the section, for runs whose frames are like this one.
pub(crate) fn profile_quantities(frame: &Frame) -> impl Iterator<Item = Quantity> + use<> {
    let of_the_bed: &[Quantity] =
        if frame.strata.is_some() { &[BED_CHANGE, STRATA, LEVELLED_STRATA] } else { &[BED_CHANGE] };
    let of_the_water: &[Quantity] = if column::has_layers(frame) { &[SLICE] } else { &[] };
    let with_followers = move |&one| {
        let followers = match one {
            Quantity::BED => of_the_bed,
            Quantity::CONCENTRATION => of_the_water,
            _ => &[],
        };
        [one].into_iter().chain(followers.iter().copied())
    };
    frame.along_a_line().iter().flat_map(with_followers)
}

/// The same without those of each class and each layer, which would flood a menu.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn main_quantities(frame: &Frame) -> impl Iterator<Item = Quantity> + use<> {
    profile_quantities(frame).filter(|&one| stem(one).is_none())
}

/// The name without its number, if it is that of one class or one layer.
pub(crate) fn stem(quantity: Quantity) -> Option<&'static str> {
    quantity.name.rsplit_once('_').filter(|(_, number)| number.parse::<u16>().is_ok()).map(|(stem, _)| stem)
}

/// One frame, and how to draw it.
#[derive(Clone, Debug)]
pub(crate) struct Curve<'a> {
    /// An empty name stays out of the legend.
    pub name: String,
    pub frame: &'a Frame,
    pub colour: Colour,
    pub dash: Dash,
    /// The x at which the run failed, and a word or two on how.
    pub failure: Option<(f64, &'static str)>,
}

impl<'a> Curve<'a> {
    /// In the colour and line style of the run with this index.
    pub fn run(name: impl Into<String>, index: usize, frame: &'a Frame) -> Self {
        Self {
            name: name.into(),
            frame,
            colour: Colour::Run(index),
            dash: Dash::of_run(index),
            failure: None,
        }
    }

    /// An exact or a refined solution.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn reference(name: impl Into<String>, frame: &'a Frame) -> Self {
        Self { colour: Colour::Reference, dash: Dash::Dotted, ..Self::run(name, 0, frame) }
    }

    fn line(&self, x: Values, y: impl Into<Values>) -> Line {
        let width = if matches!(self.colour, Colour::Run(_)) { 2.2 } else { 1.6 };
        Line::new(&self.name, x, y).colour(self.colour).dash(self.dash).width(width)
    }
}

/// Several runs at one time.
#[derive(Clone, Debug)]
pub(crate) struct Scene<'a> {
    pub backdrop: &'a Backdrop,
    /// Drawn in order, so the last is on top.
    pub curves: Vec<Curve<'a>>,
    pub ranges: &'a Ranges,
}

impl Scene<'_> {
    /// The fields that are shown below the channel unless others are asked for.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub const USUAL: [Quantity; 3] = [Quantity::BED, Quantity::DEPTH, Quantity::VELOCITY];

    /// The channel if it is asked for, the first field across the page, and the rest side by side.
    pub fn figure(&self, channel: bool, fields: &[Quantity]) -> Figure {
        let mut figure = Figure::default();
        if channel {
            figure = figure.row(1.0, [self.channel()]);
        }
        let Some((&first, rest)) = fields.split_first() else { return figure };
        figure = figure.row(1.45, [self.field(first)]);
        for row in rest.chunks(if rest.len() <= 2 || rest.len() == 4 { 2 } else { 3 }) {
            figure = figure.row(0.95, row.iter().map(|&quantity| self.field(quantity)));
        }
        figure
    }

    /// The side view, with water, bed and rock filled.
    pub fn channel(&self) -> Chart {
        let mut range = self.ranges.get(ranges::CHANNEL);
        if let (Some([low, high]), Some(rock)) = (&mut range, &self.backdrop.rock) {
            let top = rock.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            // Rock far below would squeeze the river into a corner.
            *low = low.min(top - 0.08 * (*high - *low)).max(2.0 * *low - *high);
        }
        let mut chart = self.chart(Axis { range, ..Axis::new("Level", "m") });
        if let Some(frame) = self.leader() {
            let (bed, surface) = (frame.of(Quantity::BED), frame.of(Quantity::SURFACE));
            chart.push(Area::between("water", self.backdrop.x_of(frame), bed, surface, Colour::Water));
        }
        self.ground(&mut chart);
        for curve in &self.curves {
            let x = self.backdrop.x_of(curve.frame);
            chart.push(curve.line(x.clone(), values(curve.frame, Quantity::SURFACE)));
            chart.push(Line { name: String::new(), ..curve.line(x, curve.frame.of(Quantity::BED)) });
        }
        self.mark_failures(&mut chart, true);
        self.shade_ill_posed(chart)
    }

    /// One field of every curve that has it.
    pub fn field(&self, quantity: Quantity) -> Chart {
        if [STRATA, LEVELLED_STRATA].contains(&quantity) {
            return self.shade_ill_posed(self.strata(quantity == LEVELLED_STRATA));
        }
        if quantity == SLICE {
            return self.water_slice();
        }
        let mut chart = self.chart(handy_axis(quantity, self.ranges.get(quantity.name)));
        if quantity == Quantity::BED {
            self.ground(&mut chart);
            let Backdrop { x, bed, .. } = self.backdrop;
            let start = Line::new("bed at the start", x.clone(), bed.clone());
            chart.push(start.colour(Colour::Muted).dash(Dash::Dashed).width(1.2));
        }
        if quantity == Quantity::FROUDE && chart.y.range.is_some_and(|[_, high]| high > 1.0) {
            chart.push(Rule::horizontal("critical flow", 1.0, Colour::Muted).dash(Dash::Dotted));
        }
        if quantity == BED_CHANGE {
            chart.push(Rule::horizontal("", 0.0, Colour::Muted).dash(Dash::Dashed));
        }
        for curve in &self.curves {
            let y = match quantity {
                BED_CHANGE => self.backdrop.rise(curve.frame).into(),
                _ if curve.frame.field(quantity.name).is_none() => continue,
                _ => in_handy_units(quantity, values(curve.frame, quantity)),
            };
            chart.push(curve.line(self.backdrop.x_of(curve.frame), y));
        }
        self.mark_failures(&mut chart, false);
        self.shade_ill_posed(chart)
    }

    /// An empty chart along the channel.
    pub fn chart(&self, y: Axis) -> Chart {
        let label = if self.backdrop.section().is_some() { "Distance from A" } else { "Distance" };
        Chart::new(Axis { range: Some(self.backdrop.span()), ..Axis::new(label, "m") }, y)
    }

    /// The frame that is filled in: the first of the sound runs that have got furthest.
    fn leader(&self) -> Option<&Frame> {
        self.leader_among(|_| true)
    }

    fn leader_among(&self, suits: impl Fn(&Frame) -> bool) -> Option<&Frame> {
        let merit = |curve: &Curve| {
            (matches!(curve.colour, Colour::Run(_)), curve.failure.is_none(), curve.frame.bed_time)
        };
        let best = self
            .curves
            .iter()
            .filter(|curve| suits(curve.frame))
            .reduce(|best, next| if merit(next) > merit(best) { next } else { best });
        best.map(|curve| curve.frame)
    }

    fn ground(&self, chart: &mut Chart) {
        let Backdrop { line, x, bed, rock, .. } = self.backdrop;
        let (along, top) = match self.leader() {
            Some(frame) => (self.backdrop.x_of(frame), frame.of(Quantity::BED).into()),
            None => (x.clone(), bed.clone()),
        };
        let Some(rock) = rock else { return chart.push(Area::under("bed", along, top, Colour::Bed)) };
        let floor: Values = along.iter().map(|&x| line.interpolate(rock, x)).collect();
        chart.push(Area::between("bed", along.clone(), floor.clone(), top, Colour::Bed));
        chart.push(Area::under("bedrock", along, floor, Colour::Rock));
    }

    fn mark_failures(&self, chart: &mut Chart, labelled: bool) {
        let failed = self.curves.iter().filter_map(|curve| Some((curve, curve.failure?)));
        for (row, (curve, (x, how))) in failed.enumerate() {
            chart.push(Rule::vertical("", x, Colour::Danger));
            if let Some([low, high]) = chart.y.range.filter(|_| labelled) {
                let y = low + (high - low) * (0.5 - 0.17 * (row % 3) as f64);
                chart.push(Label::new(format!("{}: {how}", curve.name), [x, y], Colour::Danger));
            }
        }
    }
}

/// The axis of a quantity, with its label and unit.
pub(crate) fn axis(quantity: Quantity) -> Axis {
    Axis::new(quantity.label, if quantity.unit == "-" { "" } else { quantity.unit })
}

/// Grains are plotted in millimetres, each under this label.
fn grain_label(quantity: Quantity) -> Option<&'static str> {
    match quantity {
        Quantity::D50 => Some("Surface d_50"),
        Quantity::D90 => Some("Surface d_90"),
        _ => None,
    }
}

/// The axis for [`in_handy_units`], from a range in SI units.
pub(crate) fn handy_axis(quantity: Quantity, range: Option<[f64; 2]>) -> Axis {
    match grain_label(quantity) {
        Some(label) => Axis { range: range.map(|ends| ends.map(|end| 1e3 * end)), ..Axis::new(label, "mm") },
        None => Axis { range, ..axis(quantity) },
    }
}

fn in_handy_units(quantity: Quantity, values: Values) -> Values {
    if grain_label(quantity).is_some() { values.iter().map(|value| 1e3 * value).collect() } else { values }
}

/// A field to draw. Dry ground has no water level, and bare rock no grain size.
fn values(frame: &Frame, quantity: Quantity) -> Values {
    match quantity {
        Quantity::SURFACE => where_wet(frame.of(quantity), frame.of(Quantity::DEPTH)),
        Quantity::D50 | Quantity::D90 if let Some(layers) = frame.field(Quantity::ACTIVE_LAYER.name) => {
            let covered =
                |(&size, &layer): (&f64, &f64)| if layer > DUSTING * size { size } else { f64::NAN };
            frame.of(quantity).iter().zip(layers).map(covered).collect()
        }
        _ => frame.of(quantity).into(),
    }
}

fn where_wet(values: &[f64], depths: &[f64]) -> Values {
    values.iter().zip(depths).map(|(&value, &depth)| if depth > FILM { value } else { f64::NAN }).collect()
}
