//! Drawing a field on triangles as a map.

use super::facets::{Facets, Vertex, lights};
use super::range::colour_range;
use super::thin::{between, clip_segment, distance};
use super::ticks::round_number;
use super::{Arrows, Surface, Vectors};
use super::{Artist, Colour, ColourMap, Point, Rect, Rgb, Viewport};

/// The length of the arrow of the fastest flow, in points. The legend's sample is as long.
const ARROW: f64 = super::legend::SWATCH;
/// Edges shorter than this many points would only grey the map.
const SHORTEST_EDGE: f64 = 4.0;
/// More pieces of contour than this trace noise, and are left out.
const MOST_PIECES: usize = 60_000;
/// Shading looks natural on slopes this much gentler than a 3D view needs.
const SHADING_SLOPE: f64 = 0.3;

impl Surface {
    pub(super) fn colour_range(&self) -> [f64; 2] {
        colour_range(self.map, &self.axis, &self.values)
    }

    /// Halfway between round numbers, since a level bed tends to lie on one.
    pub(super) fn contour_levels(&self) -> Vec<f64> {
        let [low, high] = self.colour_range();
        let step = round_number((high - low) / 14.0);
        let first = (low / step - 0.5).ceil() + 0.5;
        let levels = (0..20).map(|index| (first + f64::from(index)) * step).filter(|&level| level < high);
        levels.filter(|_| self.has_contours && self.camera.is_none()).collect()
    }

    /// The nodes at their `places` on the page. `slope` scales the heights, under a sun in the
    /// north-west of a map that is turned by `azimuth` degrees.
    pub(super) fn vertices(&self, places: &[Point], slope: Option<f64>, azimuth: f64) -> Vec<Vertex> {
        let [low, high] = self.colour_range();
        let lights = slope.map(|slope| lights(&self.mesh, &self.ground.heights, slope, azimuth));
        let vertex = |(node, (place, value)): (usize, (&Point, &f64))| Vertex {
            at: place.map(|place| place as f32),
            level: ((value - low) / (high - low)).clamp(-1e3, 1e3) as f32,
            light: lights.as_ref().map_or(0.0, |lights| lights[node]),
        };
        places.iter().zip(self.values.iter()).enumerate().map(vertex).collect()
    }

    /// The triangles that have values, and do not lie wholly off one side of `frame`.
    pub(super) fn visible(&self, places: &[Point], frame: Rect) -> Vec<[u32; 3]> {
        const EMPTY: u8 = 16;
        let flags = |(&[x, y], value): (&Point, &f64)| {
            let is_empty = !(value + x + y).is_finite();
            let sides = [x < frame.left, x > frame.right, y < frame.top, y > frame.bottom];
            sides.into_iter().fold(u8::from(is_empty), |flags, side| 2 * flags + u8::from(side))
        };
        let flags: Vec<u8> = places.iter().zip(self.values.iter()).map(flags).collect();
        let mut visible = Vec::with_capacity(self.mesh.triangles.triangles().len());
        for &[a, b, c] in self.mesh.triangles.triangles() {
            if flags[a] & flags[b] & flags[c] == 0 && (flags[a] | flags[b] | flags[c]) < EMPTY {
                visible.push([a as u32, b as u32, c as u32]);
            }
        }
        visible
    }

    /// Black or white, whichever shows against the colour of a value.
    fn contrast(&self, value: f64, [low, high]: [f64; 2]) -> Rgb {
        let [red, green, blue] = self.map.rgb((value - low) / (high - low)).map(f64::from);
        if 0.3 * red + 0.59 * green + 0.11 * blue > 115.0 { [0x18; 3] } else { [0xff; 3] }
    }
}

/// For each of the rising `levels`, where it crosses the triangles.
pub(super) fn contours(
    triangles: &[[u32; 3]],
    places: &[Point],
    values: &[f64],
    levels: &[f64],
) -> Vec<Vec<[Point; 2]>> {
    let mut pieces = vec![Vec::new(); levels.len()];
    if levels.is_empty() {
        return pieces;
    }
    let bands: Vec<u8> =
        values.iter().map(|&value| levels.partition_point(|&level| level <= value) as u8).collect();
    let mut count = 0;
    for &[a, b, c] in triangles {
        let mut nodes = [a as usize, b as usize, c as usize];
        if bands[nodes[0]] == bands[nodes[1]] && bands[nodes[0]] == bands[nodes[2]] {
            continue;
        }
        nodes.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        let [low, middle, high] = nodes;
        for band in usize::from(bands[low])..usize::from(bands[high]) {
            let level = levels[band];
            let cross = |a: usize, b: usize| {
                between(places[a], places[b], (level - values[a]) / (values[b] - values[a]))
            };
            let other = if level <= values[middle] { cross(low, middle) } else { cross(middle, high) };
            pieces[band].push([cross(low, high), other]);
            count += 1;
        }
        if count > MOST_PIECES {
            return Vec::new();
        }
    }
    pieces
}

impl Artist<'_> {
    pub(super) fn surface(&mut self, surface: &Surface, view: &Viewport) {
        if let Some(stand) = surface.stand() {
            return self.block(surface, &stand, view);
        }
        let (mesh, frame, range) = (&*surface.mesh, view.frame(), surface.colour_range());
        let places: Vec<Point> = mesh.nodes().iter().map(|&[x, y]| view.place(x, y)).collect();
        let triangles = surface.visible(&places, frame);
        let levels = surface.contour_levels();
        let lines = contours(&triangles, &places, &surface.values, &levels);
        let outline = contours(&triangles, &places, &surface.ground.heights, surface.outline.as_slice());
        let is_crowded = surface.has_edges && self.is_crowded(&triangles, &places);
        let slope = surface.is_shaded.then_some(SHADING_SLOPE * surface.ground.exaggeration);
        let vertices = surface.vertices(&places, slope, 0.0);
        self.canvas.facets(Facets { vertices, triangles, map: surface.map }, frame);

        let ends = |nodes: [usize; 2]| nodes.map(|node| places[node]);
        if is_crowded {
            let note = super::Label::new("Zoom in to see the mesh", view.corner(), Colour::Ink);
            self.label(&note, view, true);
        } else if surface.has_edges {
            let edges = mesh.dual.faces.iter().map(|face| ends(face.nodes));
            let grey = if surface.map == ColourMap::Sequential { 0xc0 } else { 0x60 };
            self.pieces(edges, frame, 0.6, [grey; 3], 0.65);
        }
        for (pieces, &level) in lines.into_iter().zip(&levels) {
            self.pieces(pieces, frame, 0.9, surface.contrast(level, range), 0.55);
        }
        self.pieces(outline.into_iter().flatten(), frame, 1.7, [0x18; 3], 1.0);
        let boundary = mesh.triangles.boundary_edges().iter().map(|edge| ends(edge.nodes));
        self.pieces(boundary, frame, 1.2, self.theme.rgb(Colour::Ink), 1.0);
        if let Some(arrows) = &surface.arrows {
            self.arrows(surface, arrows, view);
        }
    }

    fn is_crowded(&self, triangles: &[[u32; 3]], places: &[Point]) -> bool {
        let side = |&[a, b, _]: &[u32; 3]| distance(places[a as usize], places[b as usize]);
        triangles.iter().map(side).sum::<f64>() < SHORTEST_EDGE * triangles.len() as f64
    }

    /// Draws what lies inside `frame` of many separate straight lines.
    pub(super) fn pieces(
        &mut self,
        pieces: impl IntoIterator<Item = [Point; 2]>,
        frame: Rect,
        width: f64,
        colour: Rgb,
        opacity: f64,
    ) {
        let frame = frame.grown(1.0);
        let inside: Vec<_> = pieces.into_iter().filter_map(|[a, b]| clip_segment(a, b, frame)).collect();
        if !inside.is_empty() {
            self.canvas.pieces(&inside, width * self.scale, colour, opacity);
        }
    }

    /// On a lattice that is fixed to the mesh, so that they move with it under a pan.
    fn arrows(&mut self, surface: &Surface, arrows: &Arrows, view: &Viewport) {
        let longest = ARROW * self.scale;
        let spacing = 1.15 * longest * (view.x.range[1] - view.x.range[0]) / view.x.length();
        let lattice = |axis: usize, [low, high]: [f64; 2]| {
            let [from, to] = surface.mesh.bounds.map(|corner| corner[axis]);
            // A narrow flume still gets a few rows, which may lie closer as the flow runs along it.
            let count = (to - from) / spacing;
            let step = (to - from) / count.max((3.0 * count).min(4.0)).round().max(1.0);
            let first = ((low - from) / step - 0.5).floor() + 0.5;
            (0..400)
                .map(move |k| from + (first + f64::from(k)) * step)
                .take_while(move |&at| at < high + step)
        };
        let (range, mut by_colour) = (surface.colour_range(), std::collections::BTreeMap::<_, Vec<_>>::new());
        let mut of_the_load = Vec::new();
        for (x, y) in lattice(0, view.x.range).flat_map(|x| lattice(1, view.y.range).map(move |y| (x, y))) {
            let Some(place) = surface.mesh.locate([x, y]) else { continue };
            let [flow, load] = [&arrows.flow, &arrows.load].map(|vectors| {
                let Vectors { parts, greatest, .. } = vectors.as_ref()?;
                let [u, v] = parts.each_ref().map(|part| place.interpolate(part) / greatest);
                let size = Some(u.hypot(v)).filter(|size| size.is_finite() && *size > 0.03)?;
                Some([u, -v].map(|part| longest * part / size.max(1.0)))
            });
            // A pair starts from one place, so that the angle between them shows.
            let Some(first) = flow.or(load) else { continue };
            let centre = view.place(x, y);
            let tail = [0, 1].map(|k| centre[k] - first[k] / 2.0);
            let colour = surface.contrast(place.interpolate(&surface.values), range);
            by_colour.entry(colour).or_default().extend(flow.into_iter().flat_map(|it| self.arrow(tail, it)));
            of_the_load.extend(load.into_iter().flat_map(|it| self.arrow(tail, it)));
        }
        for (colour, pieces) in by_colour {
            self.pieces(pieces, view.frame(), 1.1, colour, 0.85);
        }
        for (colour, width, opacity) in [(Colour::Paper, 3.2, 0.6), (Colour::Load, 1.8, 1.0)] {
            self.pieces(of_the_load.iter().copied(), view.frame(), width, self.theme.rgb(colour), opacity);
        }
    }

    /// Its shaft and its two barbs, on the page.
    fn arrow(&self, [x, y]: Point, [right, down]: [f64; 2]) -> [[Point; 2]; 3] {
        let barb = (5.5 * self.scale / right.hypot(down)).min(0.4);
        let at =
            |along: f64, aside: f64| [x + along * right - aside * down, y + along * down + aside * right];
        let tails = [(0.0, 0.0), (1.0 - barb, 0.45 * barb), (1.0 - barb, -0.45 * barb)];
        tails.map(|(along, aside)| [at(along, aside), at(1.0, 0.0)])
    }
}
