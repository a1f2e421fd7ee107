//! What lies under the pointer.

use super::thin::distance;
use super::{Axis, Chart, Colour, Layer, Line, Point, Raster, Ruler, Scale, Shading, Viewport};
use crate::base::units::digits;

/// How near a point must be to count as pointed at.
const REACH: f64 = 12.0;

/// A point of a line, or a cell of a raster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hit {
    /// An index into [`Chart::layers`].
    pub(crate) layer: usize,
    /// An index into that layer's values.
    pub(crate) index: usize,
}

/// One row of the table that follows the pointer.
#[derive(Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) name: String,
    pub(crate) colour: Option<Colour>,
    pub(crate) value: String,
}

impl Chart {
    /// The nearest marker within reach, or else the cell, or else the nearest point of a line.
    pub(crate) fn hit(&self, view: &Viewport, pointer: Point) -> Option<Hit> {
        let cell = |(layer, content): (usize, &Layer)| match content {
            Layer::Raster(raster) => raster.cell(view, pointer).map(|index| Hit { layer, index }),
            _ => None,
        };
        self.nearest(view, pointer, true)
            .or_else(|| self.layers.iter().enumerate().rev().find_map(cell))
            .or_else(|| self.nearest(view, pointer, false))
    }

    fn nearest(&self, view: &Viewport, pointer: Point, marked: bool) -> Option<Hit> {
        let mut best = (REACH, None);
        for (layer, content) in self.layers.iter().enumerate() {
            let Layer::Line(line) = content else { continue };
            if line.marker.is_some() != marked {
                continue;
            }
            for (index, (&x, &y)) in line.x.iter().zip(line.y.iter()).enumerate() {
                let gap = distance(view.place(x, y), pointer);
                if gap < best.0 {
                    best = (gap, Some(Hit { layer, index }));
                }
            }
        }
        best.1
    }

    /// The marker under the pointer, or else its x and every named line's value there.
    pub(crate) fn readings(&self, view: &Viewport, pointer: Point) -> Vec<Reading> {
        let plain = |name: &str, value| Reading { name: name.to_owned(), colour: None, value };
        let along = |axis: &Axis, ruler, value| plain(&axis.label, quantity(value, axis, ruler));
        let named =
            |line: &Line, value| Reading { name: line.name.clone(), colour: Some(line.colour), value };
        if let Some(Hit { layer, index }) = self.nearest(view, pointer, true)
            && let Layer::Line(line) = &self.layers[layer]
        {
            let [x, y] = [along(&self.x, &view.x, line.x[index]), along(&self.y, &view.y, line.y[index])];
            return vec![named(line, String::new()), x, y];
        }
        let x = view.x.value_at(pointer[0]);
        let mut readings = vec![along(&self.x, &view.x, x)];
        if let Some(surface) = self.surface() {
            let y = view.y.value_at(pointer[1]);
            readings.push(along(&self.y, &view.y, y));
            let ground = Axis::new(surface.ground.label, "m");
            let mut fields = vec![(&surface.axis, &surface.values), (&ground, &surface.ground.heights)];
            fields.dedup_by_key(|(axis, _)| &axis.label);
            for (axis, values) in fields {
                let value = surface.mesh.locate([x, y]).map(|place| place.interpolate(values));
                let value = value.filter(|value| value.is_finite());
                readings.extend(value.map(|value| plain(&axis.label, with_unit(value, 5, axis))));
            }
            return readings;
        }
        for layer in &self.layers {
            match layer {
                Layer::Line(line) if !line.name.is_empty() && line.dash.is_some() => {
                    readings
                        .extend(line.value_at(x, view).map(|y| named(line, quantity(y, &self.y, &view.y))));
                }
                Layer::Raster(raster) => {
                    let value = raster.cell(view, pointer).map(|index| raster.values[index]);
                    let Some(value) = value.filter(|value| value.is_finite()) else { continue };
                    readings.push(along(&self.y, &view.y, view.y.value_at(pointer[1])));
                    readings.extend(match &raster.shading {
                        Shading::Map(_, axis) => Some(plain(&axis.label, with_unit(value, 4, axis))),
                        Shading::Categories(kinds) => (kinds.get(value as usize)).map(|(name, colour)| {
                            Reading { colour: Some(*colour), ..plain(name, String::new()) }
                        }),
                    });
                    // A longer table would hide the picture that is being pointed at.
                    break;
                }
                _ => {}
            }
        }
        readings
    }
}

impl Line {
    /// The value where the line, as drawn, first passes `x`.
    fn value_at(&self, x: f64, view: &Viewport) -> Option<f64> {
        let count = self.x.len().min(self.y.len());
        let passes = |pair: &[f64]| (pair[0] <= x) != (pair[1] <= x);
        let i = self.x[..count].windows(2).position(passes)?;
        let [from, to, at] = [self.x[i], self.x[i + 1], x].map(|x| view.x.scale.position(x));
        let [low, high] = [self.y[i], self.y[i + 1]].map(|y| view.y.scale.position(y));
        Some(view.y.scale.value(low + (at - from) / (to - from) * (high - low))).filter(|y| y.is_finite())
    }
}

impl Raster {
    fn cell(&self, view: &Viewport, pointer: Point) -> Option<usize> {
        let index = |ruler: &Ruler, edges: [f64; 2], place: f64, count: usize| {
            let [start, end] = edges.map(|edge| ruler.place(edge));
            let index = (place - start) / (end - start) * count as f64;
            (0.0..count as f64).contains(&index).then_some(index as usize)
        };
        let column = index(&view.x, self.x, pointer[0], self.columns)?;
        Some(index(&view.y, self.y, pointer[1], self.rows())? * self.columns + column)
    }
}

/// A value with as many digits as the zoom can tell apart.
fn quantity(value: f64, axis: &Axis, ruler: &Ruler) -> String {
    let size = if ruler.scale == Scale::Log { 1.0 } else { value.abs() };
    let extra = (size / (ruler.range[1] - ruler.range[0])).log10().clamp(0.0, 12.0);
    with_unit(value, 4 + extra as usize, axis)
}

fn with_unit(value: f64, count: usize, axis: &Axis) -> String {
    format!("{} {}", digits(value, count), axis.unit).trim_end().to_owned()
}
