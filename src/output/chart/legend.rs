//! The legend. It has rows of its own above the charts, so it never covers data.

use super::canvas::TEXT;
use super::marks::{AREA_OPACITY, CATEGORY_OPACITY};
use super::{Anchor, Artist, Chart, Colour, Dash, Layer, Marker, Point, Shading};

pub(super) const SWATCH: f64 = 28.0;
const ROW: f64 = 19.0;
const SIZE: f64 = TEXT - 1.0;

#[derive(Clone, Copy, PartialEq)]
enum Swatch {
    Line { colour: Colour, dash: Option<Dash>, width: f32, marker: Option<Marker> },
    Fill { colour: Colour, opacity: f64 },
}

pub(crate) struct Legend<'a> {
    /// Each with its place, measured from the legend's top left corner.
    entries: Vec<(&'a str, Swatch, Point)>,
    width: f64,
    pub(crate) height: f64,
}

fn entries(layer: &Layer) -> Vec<(&str, Swatch)> {
    let fill = |colour, opacity| Swatch::Fill { colour, opacity };
    let stroke = |colour, dash, width, marker| Swatch::Line { colour, dash, width, marker };
    match layer {
        Layer::Line(line) => vec![(&line.name, stroke(line.colour, line.dash, line.width, line.marker))],
        Layer::Rule(rule) => vec![(&rule.name, stroke(rule.colour, Some(rule.dash), 1.2, None))],
        Layer::Area(area) => vec![(&area.name, fill(area.colour, AREA_OPACITY))],
        Layer::Surface(surface) => {
            let kinds = surface
                .arrows
                .iter()
                .flat_map(|it| [(&it.flow, Colour::Ink, 1.1), (&it.load, Colour::Load, 1.8)]);
            kinds
                .filter_map(|(vectors, colour, width)| {
                    Some((vectors.as_ref()?.name.as_str(), stroke(colour, Some(Dash::Solid), width, None)))
                })
                .collect()
        }
        Layer::Raster(raster) => match &raster.shading {
            Shading::Categories(kinds) => {
                kinds.iter().map(|(name, colour)| (name.as_str(), fill(*colour, CATEGORY_OPACITY))).collect()
            }
            Shading::Map(..) => Vec::new(),
        },
        Layer::Label(_) | Layer::Terrain(_) => Vec::new(),
    }
}

impl Artist<'_> {
    /// Flows the named layers of `charts` into rows no longer than `width`.
    pub(crate) fn plan_legend<'a>(
        &self,
        charts: impl IntoIterator<Item = &'a Chart>,
        width: f64,
    ) -> Legend<'a> {
        let mut legend = Legend { entries: Vec::new(), width, height: 0.0 };
        let mut x = f64::INFINITY;
        for (name, swatch) in charts.into_iter().flat_map(|chart| &chart.layers).flat_map(entries) {
            if name.is_empty() || legend.entries.iter().any(|(listed, ..)| *listed == name) {
                continue;
            }
            let length = (SWATCH + 6.0) * self.scale + self.text_width(name, SIZE);
            if x + length > width {
                x = 0.0;
                legend.height += ROW * self.scale;
            }
            legend.entries.push((name, swatch, [x, legend.height - ROW * self.scale / 2.0]));
            x += length + 16.0 * self.scale;
        }
        legend
    }

    pub(crate) fn legend(&mut self, legend: &Legend, [left, top]: Point) {
        let scale = self.scale;
        for &(name, swatch, [x, y]) in &legend.entries {
            let (x, y) = (left + x, top + y);
            match swatch {
                Swatch::Line { colour, dash, width, marker } => {
                    if let Some(dash) = dash {
                        let ends = [[x, y], [x + SWATCH * scale, y]];
                        let width = f64::from(width).max(0.2) * scale;
                        self.canvas.stroke(&ends, width, dash, self.theme.rgb(colour));
                    }
                    if let Some(marker) = marker {
                        self.marker(marker, [x + SWATCH * scale / 2.0, y], width, colour);
                    }
                }
                Swatch::Fill { colour, opacity } => {
                    let sides =
                        [6.0, SWATCH].map(|side| [x + side * scale, y - 5.5 * scale, y + 5.5 * scale]);
                    self.canvas.band(&sides, self.theme.rgb(colour), opacity);
                }
            }
            let indent = (SWATCH + 6.0) * scale;
            self.write(name, [x + indent, y], Anchor::Start, SIZE, legend.width - indent);
        }
    }
}
