//! A slice through a graded bed, coloured by the median size of each layer.

use super::{BED_CHANGE, Scene, ranges};
use crate::output::chart::{Area, Axis, Chart, Colour, ColourMap, Dash, Line, Raster, Shading, Values};
use crate::{Frame, Quantity};

/// No fields of a frame, but drawn from its layers: at their levels, and with the first bed laid flat.
pub(crate) const STRATA: Quantity = Quantity::new("strata", "Strata", "m");
pub(crate) const LEVELLED_STRATA: Quantity = Quantity::new("strata_dz", "Strata, without the slope", "m");

const COLUMNS: usize = 480;
const ROWS: usize = 320;
/// How far the slice reaches below the lowest bed, in active layers.
const DEPTH_SHOWN: f64 = 2.0;
/// Or below the lowest bedrock, as a share of all above that.
const ROCK_SHOWN: f64 = 0.05;

impl Scene<'_> {
    /// The layers of the run that leads, under the beds of all.
    pub(super) fn strata(&self, is_levelled: bool) -> Chart {
        let (quantity, label) = if is_levelled {
            (BED_CHANGE, "Above the first bed")
        } else {
            (Quantity::BED, Quantity::BED.label)
        };
        let top_of = |frame: &Frame| -> Values {
            if is_levelled { self.backdrop.rise(frame).into() } else { frame.of(Quantity::BED).into() }
        };
        let leader = self.leader_among(|frame| frame.strata.is_some());
        let layer = self.ranges.get(Quantity::ACTIVE_LAYER.name).map_or(0.0, |[_, thickest]| thickest);
        let [low, high] = self.ranges.get(quantity.name).unwrap_or_default();
        let super::Backdrop { x, bed, rock, .. } = self.backdrop;
        let datum = |cell: usize| if is_levelled { bed[cell] } else { 0.0 };
        let above_datum = |levels: &[f64]| -> Values {
            levels.iter().enumerate().map(|(cell, z)| z - datum(cell)).collect()
        };
        let rock = rock.as_deref().map(above_datum);
        let lowest_rock = rock.as_deref().and_then(|rock| rock.iter().copied().reduce(f64::min));
        let floor = lowest_rock.map_or(f64::NEG_INFINITY, |lowest| lowest - ROCK_SHOWN * (high - lowest));
        let levels = [floor.max(low - DEPTH_SHOWN * layer), high + 0.25 * layer];
        let mut chart = self.chart(Axis { range: Some(levels), ..Axis::new(label, "m") });
        if let Some(frame) = leader {
            let top = top_of(frame);
            chart.layers.extend(self.slice(frame, &top, rock.as_deref(), levels).map(Into::into));
            chart
                .layers
                .extend(rock.map(|rock| Area::under("bedrock", x.clone(), rock, Colour::Rock).into()));
            let floor: Values =
                top.iter().zip(frame.of(Quantity::ACTIVE_LAYER)).map(|(top, layer)| top - layer).collect();
            chart.push(
                Line::new("floor of the active layer", self.backdrop.x_of(frame), floor)
                    .dash(Dash::Dotted)
                    .width(1.0),
            );
        }
        let start = Line::new("bed at the start", x.clone(), above_datum(bed));
        chart.push(start.colour(Colour::Muted).dash(Dash::Dashed).width(1.2));
        for curve in &self.curves {
            chart.push(curve.line(self.backdrop.x_of(curve.frame), top_of(curve.frame)));
        }
        self.mark_failures(&mut chart, false);
        chart
    }

    /// Each column hangs the layers of its cell from `top`, and ends at the `rock`.
    fn slice(
        &self,
        frame: &Frame,
        top: &[f64],
        rock: Option<&[f64]>,
        [low, high]: [f64; 2],
    ) -> Option<Raster> {
        let (line, strata) = frame.grid.line().zip(frame.strata.as_ref())?;
        let [from, to] = self.backdrop.span();
        let (surface, active) = (frame.of(Quantity::D50), frame.of(Quantity::ACTIVE_LAYER));
        let mut values = vec![f64::NAN; COLUMNS * ROWS];
        let rows_below =
            |level: f64| (((level - low) / (high - low) * ROWS as f64).round() as usize).min(ROWS);
        for column in 0..COLUMNS {
            let x = from + (to - from) * (column as f64 + 0.5) / COLUMNS as f64;
            let (cell, mut level) = (super::spot::cell_holding(line, x), line.interpolate(top, x));
            let floor = rock.map_or(0, |rock| rows_below(self.backdrop.line.interpolate(rock, x)));
            let stored = strata.under(cell).iter().map(|band| (band.thickness.into(), band.d50.into()));
            let layers = [(active[cell], surface[cell])]
                .into_iter()
                .chain(stored)
                .chain([(f64::INFINITY, strata.substrate)]);
            for (thickness, d50) in layers {
                for row in rows_below(level - thickness).max(floor)..rows_below(level) {
                    values[row * COLUMNS + column] = 1e3 * d50;
                }
                level -= thickness;
            }
        }
        let range = self.ranges.get(ranges::LOG_D50).map(|ends| ends.map(|log| 1e3 * log.exp()));
        let shading = Shading::Map(ColourMap::Sequential, Axis { range, ..Axis::new("d_50", "mm").log() });
        Some(Raster { x: [from, to], y: [low, high], columns: COLUMNS, values: values.into(), shading })
    }
}
