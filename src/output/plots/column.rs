//! The concentration up one column of water, against Rouse's profile.

use super::Scene;
use super::spot::{place_title, values_by_number};
use crate::output::chart::{Axis, Chart, Colour, Dash, Line, Marker, Values};
use crate::scenario::Problem;
use crate::{Frame, Quantity};

/// More layers than this would run together as markers.
const MOST_MARKED: usize = 25;

pub(crate) fn has_layers(frame: &Frame) -> bool {
    frame.field(Quantity::LAYER_CONCENTRATION.numbered(0).name).is_some()
}

impl Scene<'_> {
    pub fn column(&self, problem: &Problem, x: f64) -> Option<Chart> {
        let (leader, bottom) =
            (self.leader_among(has_layers)?, problem.sediment.suspension.as_ref()?.reference_height);
        let heights = |layers: usize| -> Values {
            (0..layers).map(|layer| bottom + (1.0 - bottom) * (layer as f64 + 0.5) / layers as f64).collect()
        };
        let lowest = [Quantity::LAYER_CONCENTRATION, Quantity::ROUSE_CONCENTRATION];
        let most =
            lowest.iter().filter_map(|it| Some(self.ranges.get(it.numbered(0).name)?[1])).reduce(f64::max);
        let across = Axis { range: most.map(|most| [0.0, most]), ..Axis::new("Concentration", "") };
        let mut chart = Chart::new(across, Axis::new("Height / depth", "").range(0.0, 1.0));
        for curve in &self.curves {
            let layers = values_by_number(curve.frame, Quantity::LAYER_CONCENTRATION, x);
            let line = curve.line(layers[..].into(), heights(layers.len()));
            let marker = (layers.len() <= MOST_MARKED).then_some(Marker::Circle);
            chart.push(Line { marker, width: 1.6, ..line });
        }
        let rouse = values_by_number(leader, Quantity::ROUSE_CONCENTRATION, x);
        let rouse = Line::new("Rouse's profile", &rouse[..], heights(rouse.len()));
        Some(chart.with(rouse.colour(Colour::Reference).dash(Dash::Dotted)).titled(place_title(leader, x)?))
    }
}
