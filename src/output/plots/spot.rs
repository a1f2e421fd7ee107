//! What the plots of one place along the reach share: the grading curve, and the column of water.

use crate::base::units::digits;
use crate::math::mesh::Line;
use crate::output::chart::{Chart, Colour, Dash, Figure, Layer, Rule};
use crate::{Frame, Quantity};

pub(super) fn cell_holding(line: &Line, x: f64) -> usize {
    (((x - line.origin()) / line.spacing()) as usize).min(line.cells() - 1)
}

/// The value at `x` of each class or each layer.
pub(super) fn values_by_number(frame: &Frame, quantity: Quantity, x: f64) -> Vec<f64> {
    let Some(cell) = frame.grid.line().map(|line| cell_holding(line, x)) else { return Vec::new() };
    let fields = frame.fields().filter(|(one, _)| super::stem(*one) == Some(quantity.name));
    fields.map(|(_, values)| values[cell]).collect()
}

pub(super) fn place_title(frame: &Frame, x: f64) -> Option<String> {
    Some(format!("At {} m", digits(frame.x()[cell_holding(frame.grid.line()?, x)], 4)))
}

/// Rules each x on the plots along the reach.
pub(super) fn mark(figure: &mut Figure, places: &[f64]) {
    let charts = figure.rows.iter_mut().flat_map(|row| &mut row.charts);
    for chart in charts.filter(|chart| chart.x.label.starts_with("Distance")) {
        places.iter().for_each(|&x| chart.push(Rule::vertical("", x, Colour::Ink).dash(Dash::Solid)));
    }
}

/// The figure along a reach with each x marked on it, and the charts of those places beside its last plot, or below.
pub(crate) fn beside(mut figure: Figure, spots: impl IntoIterator<Item = (f64, Chart)>) -> Figure {
    let (places, charts): (Vec<f64>, Vec<Chart>) = spots.into_iter().unzip();
    mark(&mut figure, &places);
    match &mut figure.rows[..] {
        _ if charts.is_empty() => figure,
        [first, .., last] if last.charts.len() + charts.len() <= 3 => {
            last.charts.extend(charts);
            // The strata need height, and a side view does not.
            let has_strata = first.charts[0].layers.iter().any(|layer| matches!(layer, Layer::Raster(_)));
            (first.weight, last.weight) = (if has_strata { 1.4 } else { 1.0 }, 1.15);
            figure
        }
        _ => charts.chunks(3).fold(figure, |figure, row| figure.row(1.5, row.to_vec())),
    }
}
