//! Runs on a mesh as maps, seen from above or in 3D.

use super::backdrop::{Ends, Site};
use super::ranges::rounded;
use super::{BED_CHANGE, Blend, Extents, handy_axis, in_handy_units, star};
use crate::base::units::digits;
use crate::math::mesh::Mesh;
use crate::output::chart::{
    Arrows, Axis, Camera, Chart, Colour, ColourMap, Ground, Label, Line, Marker, Surface, Values, Vectors,
    distance,
};
use crate::physics::FILM;
use crate::scenario::measurement::Gauge;
use crate::{Failure, Frame, Quantity};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A frame is never thinner than this, so that its colour bar can be read.
const LONGEST_FRAME: f64 = 6.0;

/// What a map shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Map {
    pub quantity: Quantity,
    pub is_3d: bool,
}

impl Default for Map {
    fn default() -> Self {
        Self { quantity: Quantity::BED, is_3d: false }
    }
}

impl Map {
    pub fn is_of_the_bed(self) -> bool {
        [Quantity::BED, BED_CHANGE].contains(&self.quantity)
    }

    /// The fields that can be mapped from frames like this one, the bed's first.
    pub fn quantities(frame: &Frame) -> impl Iterator<Item = Quantity> {
        let others = frame.quantities.iter().copied().filter(|&quantity| quantity != Quantity::BED);
        [Quantity::BED, BED_CHANGE].into_iter().chain(others)
    }
}

/// What can be drawn over the colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub(crate) enum Overlay {
    Contours,
    Shading,
    Arrows,
    Load,
    Mesh,
    Angle,
    Gauges,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub overlays: BTreeSet<Overlay>,
    /// Of the colours. `None` fits the runs.
    pub range: Option<[f64; 2]>,
    pub camera: Camera,
    /// That of a reach of cross-sections.
    pub reach_camera: Camera,
    /// Multiplies the usual exaggeration of heights.
    pub lift: f64,
    /// Whether a reach of cross-sections is drawn with its water.
    pub has_water: bool,
    /// And with the ground beyond its banks.
    pub has_floodplains: bool,
}

impl Default for Style {
    fn default() -> Self {
        let overlays = [Overlay::Contours, Overlay::Shading, Overlay::Angle].into();
        Self {
            overlays,
            range: None,
            camera: Camera::default(),
            reach_camera: Camera::UP_THE_VALLEY,
            lift: 1.0,
            has_water: true,
            has_floodplains: true,
        }
    }
}

impl Style {
    /// The usual one, but with arrows on a map of the velocity or of the load's turn.
    pub fn suiting(map: Map) -> Self {
        let overlays = match map.quantity {
            Quantity::SPEED | Quantity::VELOCITY_X | Quantity::VELOCITY_Y => {
                [Overlay::Contours, Overlay::Arrows]
            }
            Quantity::LOAD_ANGLE | Quantity::STRESS_ANGLE => [Overlay::Arrows, Overlay::Load],
            _ => return Self::default(),
        };
        Self { overlays: overlays.into(), ..Self::default() }
    }
}

/// One map: a run, or its difference from another at the same time.
pub(crate) struct Sheet<'a> {
    pub title: String,
    pub run: Blend<'a>,
    pub less: Option<Blend<'a>>,
    pub failure: Option<&'a Failure>,
}

/// Draws maps that share their scales.
pub(crate) struct Atlas<'a> {
    pub site: &'a Site,
    pub style: &'a Style,
    /// Of all the frames that are known, so that the scales hold still.
    pub extents: &'a Extents,
    pub gauges: &'a [Gauge],
    pub section: Option<Ends>,
}

impl Atlas<'_> {
    /// A chart for each sheet that is on the site's mesh. `largest` is the half-range of the colours
    /// of changes and differences. It only grows, in leaps, so keep it from one frame to the next.
    pub fn charts(&self, map: Map, sheets: &[Sheet], largest: &mut f64) -> Vec<Chart> {
        let is_here = |blend: Blend| blend.ends[1].grid.mesh() == Some(&self.site.mesh);
        // An old mesh may stand in while a new one is solved, unless it must be compared.
        let is_signed = |sheet: &Sheet| sheet.less.is_some() || map.quantity == BED_CHANGE;
        let drawn: Vec<_> = (sheets.iter())
            .filter(|sheet| !is_signed(sheet) || is_here(sheet.run) && sheet.less.is_none_or(is_here))
            .filter_map(|sheet| {
                Some((sheet, sheet.run.ends[1].grid.mesh()?, self.values(map.quantity, sheet)))
            })
            // An edit may have taken the field away.
            .filter(|(_, mesh, values)| values.len() == mesh.nodes().len())
            .collect();
        let signed = || drawn.iter().filter(|(sheet, ..)| is_signed(sheet));
        let has_sound = signed().any(|(sheet, ..)| sheet.failure.is_none());
        for (.., values) in signed().filter(|(sheet, ..)| sheet.failure.is_none() || !has_sound) {
            super::ranges::leap(largest, values);
        }
        let half = largest.max(1e-9);
        let chart = |(sheet, mesh, values): (&Sheet, &Arc<Mesh>, Values)| {
            let (colours, range) = match is_signed(sheet) {
                true => (ColourMap::Diverging, [-half, half]),
                false => self.colours(map.quantity),
            };
            let mut axis = handy_axis(map.quantity, Some(range));
            axis.range = self.style.range.or(axis.range);
            if sheet.less.is_some() {
                axis.label = format!("Difference in {}", map.quantity.name);
            }
            let heights = match map.quantity == Quantity::BED && sheet.less.is_none() {
                true => values.clone(),
                false => sheet.run.of(Quantity::BED),
            };
            let has = |overlay| self.style.overlays.contains(&overlay);
            let surface = Surface {
                mesh: mesh.clone(),
                values: in_handy_units(map.quantity, values),
                map: colours,
                axis,
                ground: self.ground(heights, map.is_3d),
                // Shade would read as a change where there is none.
                is_shaded: has(Overlay::Shading) && (map.is_3d || !is_signed(sheet)),
                has_contours: has(Overlay::Contours),
                has_edges: has(Overlay::Mesh),
                outline: None,
                arrows: ((has(Overlay::Arrows) || has(Overlay::Load)) && !map.is_3d).then(|| Arrows {
                    flow: has(Overlay::Arrows).then(|| self.flow(sheet.run)),
                    load: has(Overlay::Load).then(|| self.load(sheet.run)).flatten(),
                }),
                camera: map.is_3d.then_some(self.style.camera),
            };
            if map.is_3d { block(sheet, surface) } else { self.plan(map, sheet, surface) }
        };
        drawn.into_iter().map(chart).collect()
    }

    fn values(&self, quantity: Quantity, sheet: &Sheet) -> Values {
        let less = |a: Values, b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect();
        let of = |run: Blend| match quantity {
            BED_CHANGE => less(run.of(Quantity::BED), &self.site.bed),
            Quantity::SURFACE => super::where_wet(&run.of(quantity), &run.of(Quantity::DEPTH)),
            _ => run.of(quantity),
        };
        sheet.less.map_or_else(|| of(sheet.run), |other| less(of(sheet.run), &of(other)))
    }

    fn range(&self, quantity: Quantity) -> [f64; 2] {
        rounded(self.extents.get(quantity.name).unwrap_or([0.0, 1.0]))
    }

    fn colours(&self, quantity: Quantity) -> (ColourMap, [f64; 2]) {
        let [low, high] = self.range(quantity);
        match quantity {
            Quantity::BED => (ColourMap::Sand, [low, high]),
            Quantity::DEPTH | Quantity::SURFACE => (ColourMap::Water, [low, high]),
            Quantity::VELOCITY_X | Quantity::VELOCITY_Y if low < 0.0 && high > 0.0 => {
                (ColourMap::Diverging, [low.min(-high), high.max(-low)])
            }
            Quantity::LOAD_ANGLE | Quantity::STRESS_ANGLE => {
                (ColourMap::Diverging, [low.min(-high), high.max(-low)])
            }
            _ => (ColourMap::Sequential, [low, high]),
        }
    }

    /// The relief is drawn about a third as high as the mesh is wide.
    fn ground(&self, heights: Values, is_3d: bool) -> Ground {
        let ([low, high], [from, to]) = (self.range(Quantity::BED), self.site.mesh.bounds);
        let width = f64::min(to[0] - from[0], to[1] - from[1]);
        let usual = (0.33 * width).max(0.04 * distance(from, to)) / (high - low);
        let usual = digits(usual, 1).parse().unwrap_or(usual);
        let exaggeration = usual * if is_3d { self.style.lift } else { 1.0 };
        Ground { heights, label: Quantity::BED.label, range: [low - 0.12 * (high - low), high], exaggeration }
    }

    fn flow(&self, run: Blend) -> Vectors {
        let (greatest, depths) = (self.range(Quantity::SPEED)[1].max(FILM), run.of(Quantity::DEPTH));
        let parts =
            [Quantity::VELOCITY_X, Quantity::VELOCITY_Y].map(|it| super::where_wet(&run.of(it), &depths));
        Vectors { name: format!("an arrow of {} m/s", digits(greatest, 3)), parts, greatest }
    }

    /// `None` if nothing moves.
    fn load(&self, run: Blend) -> Option<Vectors> {
        self.extents.get(Quantity::LOAD.name).filter(|&[_, most]| most > 0.0)?;
        let greatest = self.range(Quantity::LOAD)[1];
        let [sizes, u, v] = [Quantity::LOAD, Quantity::VELOCITY_X, Quantity::VELOCITY_Y].map(|it| run.of(it));
        let is_turned = run.ends.iter().all(|frame| frame.field(Quantity::LOAD_ANGLE.name).is_some());
        let turns = is_turned.then(|| run.of(Quantity::LOAD_ANGLE));
        let heading =
            |node: usize| v[node].atan2(u[node]) + turns.as_ref().map_or(0.0, |it| it[node].to_radians());
        let parts = [f64::cos, f64::sin]
            .map(|part| sizes.iter().enumerate().map(|(node, size)| size * part(heading(node))).collect());
        Some(Vectors { name: format!("a load of {} m²/s", digits(greatest, 3)), parts, greatest })
    }

    fn plan(&self, map: Map, sheet: &Sheet, mut surface: Surface) -> Chart {
        let [x, y] = frame(&self.site.mesh);
        let mut chart = Chart::new(Axis::new("x", "m"), Axis::new("y", "m")).showing([x, y]).equal_aspect();
        let mut title = sheet.title.clone();
        let is_of_a_bed = map.is_of_the_bed() && sheet.less.is_none() && sheet.failure.is_none();
        if self.style.overlays.contains(&Overlay::Angle) && is_of_a_bed {
            let angle = star::draw(&mut chart, self.site, &mut surface);
            title.extend(angle.map(|angle| format!(": spreads at {angle:.1}°")));
        }
        let places = self.gauges.iter().filter_map(|gauge| Some((&gauge.name, [gauge.x, gauge.y?])));
        for (name, at) in places.filter(|_| self.style.overlays.contains(&Overlay::Gauges)) {
            mark(&mut chart, name, at, Marker::Circle, Colour::Ink);
        }
        if let Some(ends @ [from, to]) = self.section {
            chart.push(Line::new("", [from[0], to[0]], [from[1], to[1]]).width(1.4));
            for (name, at) in ["A", "B"].into_iter().zip(ends) {
                mark(&mut chart, name, at, Marker::Square, Colour::Ink);
            }
        }
        if let Some(failure) = sheet.failure
            && let Some(&at) = failure.cell.and_then(|node| surface.mesh.nodes().get(node))
        {
            mark(&mut chart, failure.label, at, Marker::Cross, Colour::Danger);
        }
        chart.layers.insert(0, surface.into());
        chart.titled(title)
    }
}

fn block(sheet: &Sheet, surface: Surface) -> Chart {
    let title = format!("{} (heights ×{})", sheet.title, digits(surface.ground.exaggeration, 3));
    Chart::default().equal_aspect().with(surface).titled(title)
}

fn mark(chart: &mut Chart, text: &str, at: [f64; 2], marker: Marker, colour: Colour) {
    chart.push(Line::points("", [at[0]], [at[1]], marker).colour(colour).width(if marker == Marker::Cross {
        2.5
    } else {
        1.0
    }));
    chart.push(Label::new(text, at, colour));
}

/// The x and y ranges of a map of the whole mesh.
fn frame(mesh: &Mesh) -> [[f64; 2]; 2] {
    let [low, high] = mesh.bounds;
    let least = f64::max(high[0] - low[0], high[1] - low[1]) / LONGEST_FRAME;
    [0, 1].map(|k| {
        let margin = (least - (high[k] - low[k])).max(0.0) / 2.0;
        [low[k] - margin, high[k] + margin]
    })
}
