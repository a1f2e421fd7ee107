//! Plots as plain data. The window and the figure writers draw the same [`Chart`], so whatever is
//! on screen can be exported as it is.

mod axes;
mod block;
mod camera;
mod canvas;
mod facets;
mod field;
mod layer;
mod legend;
mod marks;
mod page;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
mod probe;
mod range;
mod slices;
mod stand;
mod style;
mod surface;
#[cfg(test)]
mod surface_tests;
pub(crate) mod symbols;
mod terrain;
#[cfg(test)]
pub(crate) mod tests;
mod thin;
mod ticks;
mod viewport;

pub(crate) use axes::Margins;
pub(crate) use camera::Camera;
pub(crate) use canvas::{Anchor, Artist, Canvas, Point, Rect};
pub(crate) use facets::{Corner, Facets};
pub(crate) use field::{Arrows, Ground, Surface, Values, Vectors};
pub(crate) use layer::{Area, Direction, Label, Layer, Line, Raster, Rule, Shading};
pub(crate) use marks::AREA_OPACITY;
pub(crate) use slices::{Slice, Spot, Terrain};
pub(crate) use stand::Stand;
use std::hint::black_box;
pub(crate) use style::{Colour, ColourMap, Dash, Marker, Rgb, Theme, mix};
pub(crate) use thin::{between, distance};
pub(crate) use ticks::round_number;
pub(crate) use viewport::{Ruler, Viewport};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use {probe::Hit, range::resolvable};

/// Larger values are not shown, so any two that are have a finite difference.
const LARGEST: f64 = 1e300;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    /// Values that are not positive are left out.
    Log,
}

impl Scale {
    fn least(self) -> f64 {
        if self == Self::Log { 1.0 / LARGEST } else { -LARGEST }
    }

    fn shows(self, value: f64) -> bool {
        value >= self.least() && value <= LARGEST
    }

    /// Where a value lies along the axis: itself or its logarithm, and NaN if it cannot be shown.
    pub(crate) fn position(self, value: f64) -> f64 {
        match self {
            _ if !self.shows(value) => f64::NAN,
            Self::Linear => value,
            // Without the barrier, the compiler takes the logarithm on linear axes too.
            Self::Log => black_box(value).log10(),
        }
    }

    /// The inverse of [`Self::position`].
    pub(crate) fn value(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Log => 10f64.powf(black_box(position)),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Axis {
    pub(crate) label: String,
    /// Empty for a pure number.
    pub(crate) unit: String,
    pub(crate) scale: Scale,
    /// In data units, also on a log axis. `None` fits the data.
    pub(crate) range: Option<[f64; 2]>,
}

impl Axis {
    pub(crate) fn new(label: impl Into<String>, unit: impl Into<String>) -> Self {
        Self { label: label.into(), unit: unit.into(), ..Self::default() }
    }

    pub(crate) fn log(self) -> Self {
        Self { scale: Scale::Log, ..self }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Such as `Bed level (m)`.
    pub(crate) fn title(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Chart {
    pub(crate) title: Option<String>,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    /// Drawn in order, so the last is on top.
    pub(crate) layers: Vec<Layer>,
    /// One unit is as long on both axes.
    pub(crate) equal_aspect: bool,
    /// Its y axis is labelled by the chart to its left.
    pub(crate) borrows_y_labels: bool,
    /// Its colour bar is that of the chart to its right.
    pub(crate) borrows_bar: bool,
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, ..Self::default() }
    }

    pub(crate) fn titled(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    pub(crate) fn equal_aspect(self) -> Self {
        Self { equal_aspect: true, ..self }
    }

    pub(crate) fn surface(&self) -> Option<&Surface> {
        if let Some(Layer::Surface(surface)) = self.layers.first() { Some(surface) } else { None }
    }

    pub(crate) fn terrain(&self) -> Option<&Terrain> {
        if let Some(Layer::Terrain(terrain)) = self.layers.first() { Some(terrain) } else { None }
    }

    /// The colours of its surface or its terrain, and the axis of their bar.
    pub(crate) fn colours(&self) -> Option<(ColourMap, &Axis)> {
        self.surface().map(|it| (it.map, &it.axis)).or(self.terrain().map(|it| (it.map, &it.axis)))
    }

    fn stand(&self) -> Option<Stand> {
        self.surface().and_then(Surface::stand).or(self.terrain().map(|terrain| terrain.stand))
    }

    /// Whether it is a 3D view, which draws axes of its own.
    pub(crate) fn is_block(&self) -> bool {
        self.stand().is_some()
    }

    pub(crate) fn with(mut self, layer: impl Into<Layer>) -> Self {
        self.push(layer);
        self
    }

    pub(crate) fn push(&mut self, layer: impl Into<Layer>) {
        self.layers.push(layer.into());
    }
}

/// Charts side by side, with frames of equal width.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    /// The row's share of the height, relative to the others'.
    pub(crate) weight: f64,
    pub(crate) charts: Vec<Chart>,
}

/// A page of charts under one legend.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Figure {
    pub(crate) rows: Vec<Row>,
    pub(crate) caption: Option<String>,
}

impl Figure {
    pub(crate) fn row(mut self, weight: f64, charts: impl IntoIterator<Item = Chart>) -> Self {
        self.rows.push(Row { weight, charts: charts.into_iter().collect() });
        self
    }

    pub(crate) fn captioned(self, caption: impl Into<String>) -> Self {
        Self { caption: Some(caption.into()), ..self }
    }
}

impl From<Chart> for Figure {
    fn from(chart: Chart) -> Self {
        Self::default().row(1.0, [chart])
    }
}
