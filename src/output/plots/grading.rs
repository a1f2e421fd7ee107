//! Grading curves: the share of a mixture that is finer than each size.

use super::Scene;
use super::spot::{place_title, values_by_number};
use crate::output::chart::{Axis, Chart, Colour, Dash, Line, Marker, Rule};
use crate::physics::grading::percentile;
use crate::scenario::Problem;
use crate::{Frame, Quantity};

/// An empty chart that holds the curves of these classes.
pub(crate) fn grading_chart(sizes: &[f64]) -> Chart {
    let limits = limits(sizes);
    let sizes = Axis::new("Grain size", "mm").log().range(limits[0] / 1.1, limits[limits.len() - 1] * 1.1);
    let chart = Chart::new(sizes, Axis::new("Finer", "%").range(-4.0, 104.0));
    chart.with(Rule::horizontal("", 50.0, Colour::Muted).dash(Dash::Dotted))
}

/// In millimetres, halfway between the classes, and as far beyond the first and the last.
fn limits(sizes: &[f64]) -> Vec<f64> {
    let inner: Vec<f64> = sizes.windows(2).map(|pair| (pair[0] * pair[1]).sqrt()).collect();
    let beyond =
        |size: f64, inner: Option<&f64>, alone: f64| inner.map_or(size * alone, |inner| size * size / inner);
    let ends =
        [beyond(sizes[0], inner.first(), 0.7), beyond(sizes[sizes.len() - 1], inner.last(), 1.0 / 0.7)];
    [&ends[..1], &inner, &ends[1..]].concat().into_iter().map(|size| 1e3 * size).collect()
}

/// The curve of amounts in any unit. It passes through the d50 that a run reports, and is empty if they are all zero.
pub(crate) fn finer(name: impl Into<String>, sizes: &[f64], amounts: &[f64]) -> Line {
    let (limits, whole) = (limits(sizes), amounts.iter().map(|amount| amount.abs()).sum::<f64>());
    let (mut x, mut y) = (vec![limits[0]], vec![0.0]);
    for (class, amount) in amounts.iter().enumerate().take(sizes.len()) {
        let (below, share) = (y[y.len() - 1], 100.0 * amount.abs() / whole);
        x.extend([1e3 * sizes[class], limits[class + 1]]);
        y.extend([below + share / 2.0, below + share]);
    }
    Line::new(name, x, y)
}

impl Scene<'_> {
    /// The surface of each run at `x`, against that of the `first` frame and the load of the run that leads.
    pub fn grading(&self, problem: &Problem, first: Option<&Frame>, x: f64) -> Option<Chart> {
        let leader = self.leader_among(|frame| frame.strata.is_some())?;
        let curve_of = |name: &str, frame: &Frame, quantity| {
            let amounts = values_by_number(frame, quantity, x);
            let sizes =
                &frame.strata.as_ref().filter(|_| amounts.iter().any(|amount| amount.abs() > 0.0))?.sizes;
            Some(finer(name, sizes, &amounts))
        };
        let sizes = &leader.strata.as_ref()?.sizes;
        let mut chart = grading_chart(sizes).titled(place_title(leader, x)?);
        if let Some(grading) = problem.sediment.grading.as_ref() {
            let substrate = grading.or_surface(&grading.substrate);
            let is_other = substrate.iter().zip(grading.first_surface()).any(|(a, b)| (a - b).abs() > 1e-6);
            let line = finer("substrate", &grading.sizes, &substrate).colour(Colour::Rock).dash(Dash::Dotted);
            chart.layers.extend(is_other.then(|| line.into()));
        }
        let start = first.and_then(|first| curve_of("bed at the start", first, Quantity::FRACTION));
        chart
            .layers
            .extend(start.map(|line| line.colour(Colour::Muted).dash(Dash::Dashed).width(1.2).into()));
        let loads = [
            ("bed load", Quantity::LOAD, Colour::Bed),
            ("in suspension", Quantity::CONCENTRATION, Colour::Water),
        ];
        for (name, quantity, colour) in
            loads.into_iter().filter(|(_, it, _)| leader.field(it.numbered(0).name).is_some())
        {
            // It keeps its place in the legend while nothing moves, so that the plots hold still.
            let line = curve_of(name, leader, quantity).unwrap_or_else(|| Line::new(name, [], []));
            chart.push(line.colour(colour).dash(Dash::Chain));
        }
        for curve in &self.curves {
            let Some(Line { x: sizes, y, .. }) = curve_of("", curve.frame, Quantity::FRACTION) else {
                continue;
            };
            chart.push(curve.line(sizes, y));
        }
        let d50 = percentile(sizes, &values_by_number(leader, Quantity::FRACTION, x), 0.5);
        Some(chart.with(Line::points("", [1e3 * d50], [50.0], Marker::Ring)))
    }
}
