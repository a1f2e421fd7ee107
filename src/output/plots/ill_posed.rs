//! Shading the stretches where the equations of a graded bed have no real wave speeds.

use super::Scene;
use crate::Quantity;
use crate::output::chart::{Area, Chart, Colour};

impl Scene<'_> {
    /// Behind all else, wherever any run is ill-posed.
    pub(super) fn shade_ill_posed(&self, mut chart: Chart) -> Chart {
        let runs = self.curves.iter().filter(|curve| matches!(curve.colour, Colour::Run(_)));
        let mut stretches = Vec::new();
        for (line, frame) in runs.filter_map(|curve| Some((curve.frame.grid.line()?, curve.frame))) {
            let cells = frame.x().iter().zip(frame.of(Quantity::ILL_POSED)).filter(|(_, size)| **size > 0.0);
            stretches.extend(cells.map(|(x, _)| [-0.501, 0.501].map(|side| x + side * line.spacing())));
        }
        if stretches.is_empty() {
            return chart;
        }
        stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
        stretches.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1];
            kept[1] = if touches { kept[1].max(next[1]) } else { kept[1] };
            touches
        });
        let [low, high] = chart.home()[1];
        let x: Vec<f64> = stretches.iter().flat_map(|&[from, to]| [from, to, to]).collect();
        let edge = |level: f64| [level, level, f64::NAN].repeat(stretches.len());
        chart.layers.insert(0, Area::between("ill-posed", x, edge(low), edge(high), Colour::Warning).into());
        chart
    }
}
