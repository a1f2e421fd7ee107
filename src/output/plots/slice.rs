//! A slice through the water, coloured by the concentration in each of its layers.

use super::column::has_layers;
use super::spot::values_by_number;
use super::{Scene, ranges, stem, values};
use crate::output::chart::{Axis, Chart, ColourMap, Line, Raster, Shading};
use crate::{Frame, Quantity};

/// No field of a frame, but drawn from its layers.
pub(crate) const SLICE: Quantity = Quantity::new("c_slice", "Concentration, in a slice", "-");

const COLUMNS: usize = 400;
const ROWS: usize = 240;

impl Scene<'_> {
    /// The water of the run that leads, between the beds and the surfaces of all.
    pub(super) fn water_slice(&self) -> Chart {
        let levels = self.ranges.get(ranges::CHANNEL);
        let mut chart = self.chart(Axis { range: levels, ..Axis::new("Level", "m") });
        let leader = self.leader_among(has_layers).zip(levels);
        chart.layers.extend(leader.and_then(|(frame, levels)| self.layers(frame, levels)).map(Into::into));
        self.ground(&mut chart);
        for curve in &self.curves {
            let x = self.backdrop.x_of(curve.frame);
            chart.push(curve.line(x.clone(), values(curve.frame, Quantity::SURFACE)));
            chart.push(Line { name: String::new(), ..curve.line(x, curve.frame.of(Quantity::BED)) });
        }
        self.mark_failures(&mut chart, false);
        chart
    }

    /// The lowest layer's colour goes on down to the bed.
    fn layers(&self, frame: &Frame, [low, high]: [f64; 2]) -> Option<Raster> {
        let (line, [from, to]) = (frame.grid.line()?, self.backdrop.span());
        let (range, bottom) = (self.concentrations(frame)?, self.backdrop.reference_height);
        let mut cells = vec![f64::NAN; COLUMNS * ROWS];
        for column in 0..COLUMNS {
            let x = from + (to - from) * (column as f64 + 0.5) / COLUMNS as f64;
            let layers = values_by_number(frame, Quantity::LAYER_CONCENTRATION, x);
            let [bed, depth] = [Quantity::BED, Quantity::DEPTH].map(|it| line.interpolate(frame.of(it), x));
            for row in 0..ROWS {
                let height = (low + (high - low) * (row as f64 + 0.5) / ROWS as f64 - bed) / depth;
                if (0.0..1.0).contains(&height) {
                    let layer = ((height - bottom) / (1.0 - bottom) * layers.len() as f64) as usize;
                    cells[row * COLUMNS + column] = layers[layer.min(layers.len() - 1)].max(range[0]);
                }
            }
        }
        let axis = Axis { range: Some(range), ..Axis::new("Concentration", "").log() };
        let shading = Shading::Map(ColourMap::Sequential, axis);
        Some(Raster { x: [from, to], y: [low, high], columns: COLUMNS, values: cells.into(), shading })
    }

    /// From one to three decades, to reach below what the clearest layer ever holds.
    fn concentrations(&self, frame: &Frame) -> Option<[f64; 2]> {
        let layers =
            frame.quantities.iter().filter(|&&it| stem(it) == Some(Quantity::LAYER_CONCENTRATION.name));
        let peaks = layers.filter_map(|layer| Some(self.ranges.get(layer.name)?[1]));
        let most = peaks.clone().reduce(f64::max)?.max(1e-12);
        Some([(0.2 * peaks.reduce(f64::min)?).clamp(1e-3 * most, 0.1 * most), most])
    }
}
