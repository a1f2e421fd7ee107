//! Quality triangulation of a polygon with holes, by Delaunay refinement.

use super::rectangle::check_node_count;
use super::triangles::{MeshData, Triangles, UNNAMED, is_place, outer_edges, signed_area};
use crate::InputError;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use spade::{AngleLimit, ConstrainedDelaunayTriangulation, Point2, RefinementParameters, Triangulation};
use std::collections::{HashMap, HashSet};

type Constrained = ConstrainedDelaunayTriangulation<Point2<f64>>;

const MAX_CORNERS: usize = 20_000;
const SMALLEST_ANGLE_DEGREES: f64 = 28.0;

/// A closed line, running either way round.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ring {
    /// The x and y of each corner, in metres.
    pub(crate) corners: Vec<[f64; 2]>,
    /// A boundary name for the side that starts at each corner, or one for all. The default is "wall".
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) sides: Vec<String>,
}

/// An outline with holes in it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Polygon {
    pub(crate) outline: Ring,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) holes: Vec<Ring>,
}

impl Ring {
    /// The corners, without a last one that only repeats the first.
    fn open(&self) -> &[[f64; 2]] {
        match &self.corners[..] {
            [first, .., last] if first == last => &self.corners[..self.corners.len() - 1],
            corners => corners,
        }
    }

    fn segments(&self) -> impl Iterator<Item = ([f64; 2], [f64; 2])> {
        self.open().iter().copied().zip(self.open().iter().copied().cycle().skip(1))
    }

    fn area(&self) -> f64 {
        self.segments().map(|(a, b)| signed_area([self.corners[0], a, b])).sum::<f64>().abs()
    }

    pub(crate) fn contains(&self, point: [f64; 2]) -> bool {
        let straddles = |(a, b): &([f64; 2], [f64; 2])| (a[1] > point[1]) != (b[1] > point[1]);
        let on_right = |&(a, b): &([f64; 2], [f64; 2])| (signed_area([a, b, point]) > 0.0) == (b[1] > a[1]);
        self.segments().filter(straddles).filter(on_right).count() % 2 == 1
    }
}

fn ring_name(index: usize) -> String {
    if index == 0 { "outline".into() } else { format!("hole {index}") }
}

impl Polygon {
    /// A mesh of about `count` nodes, or more if the corners need them.
    pub(crate) fn triangulate(&self, count: usize) -> Result<Triangles, InputError> {
        check_node_count(count)?;
        let (corners, names) = self.constrain()?;
        let area = self.outline.area() - self.holes.iter().map(Ring::area).sum::<f64>();
        // Refinement leaves about two triangles a node, of about two thirds of the largest area allowed.
        let mut largest = 0.78 * area / count as f64;
        let mut data = refine(corners.clone(), largest, count)?;
        for _ in 0..4 {
            let excess = data.nodes.len() as f64 / count as f64;
            if (excess - 1.0).abs() < 0.03 {
                break;
            }
            largest *= excess;
            data = refine(corners.clone(), largest, count)?;
        }
        name_sides(&mut data, &names, corners.num_vertices());
        let mesh = Triangles::new(data).map_err(|_| too_fine())?;
        Ok(mesh.renumbered())
    }

    /// The triangulation of the corners alone, and the name of each side by its two corners.
    fn constrain(&self) -> Result<(Constrained, HashMap<[usize; 2], &str>), InputError> {
        let rings = || std::iter::once(&self.outline).chain(&self.holes).enumerate();
        if rings().map(|(_, ring)| ring.corners.len()).sum::<usize>() > MAX_CORNERS {
            return Err(InputError::new(
                "polygon",
                format!("has more than {MAX_CORNERS} corners"),
                "Simplify it.",
            ));
        }
        let (mut mesh, mut sides) = (Constrained::new(), Vec::new());
        for (index, ring) in rings() {
            let count = ring.open().len();
            if count < 3 || (ring.sides.len() > 1 && ring.sides.len() != count) {
                let cause = format!("has {count} corners and {} side names", ring.sides.len());
                return Err(InputError::new(
                    ring_name(index),
                    cause,
                    "Give three corners or more, and no name, one name, or a name a side.",
                ));
            }
            let mut handles = Vec::new();
            for (corner, &point) in ring.open().iter().enumerate() {
                let fresh = mesh.num_vertices();
                let handle = is_place(point)
                    .then(|| mesh.insert(spade::mitigate_underflow(point.into())).ok())
                    .flatten();
                handles.push(handle.filter(|handle| handle.index() == fresh).ok_or_else(|| {
                    let place = format!("{}, corner {}", ring_name(index), corner + 1);
                    InputError::new(
                        place,
                        format!("{point:?} repeats another corner or is out of range"),
                        "Move or remove it.",
                    )
                })?);
            }
            sides.extend(
                (0..count).map(|side| (index, ring, side, handles[side], handles[(side + 1) % count])),
            );
        }
        let mut names = HashMap::new();
        for (index, ring, side, from, to) in sides {
            // No edge comes back if the side crosses another, and several if it runs through a corner.
            if mesh.try_add_constraint(from, to).len() != 1 {
                let place = format!("{}, side {}", ring_name(index), side + 1);
                let remedy =
                    "List the corners in order round the edge, and keep holes clear of it and of each other.";
                return Err(InputError::new(place, "crosses or touches another side", remedy));
            }
            let name = ring.sides.get(side).or(ring.sides.first()).map_or(UNNAMED, String::as_str);
            names.extend([([from.index(), to.index()], name), ([to.index(), from.index()], name)]);
        }
        for (index, hole) in rings().skip(1) {
            if rings().any(|(other, ring)| other != index && ring.contains(hole.corners[0]) != (other == 0)) {
                return Err(InputError::new(
                    ring_name(index),
                    "lies outside the outline or inside another hole",
                    "Move or remove it.",
                ));
            }
        }
        // A frame keeps the sides off the convex hull, where splitting one can leave a sliver of no area.
        let [low, high] = super::locate::bounds(self.outline.corners.iter().copied());
        let margin = high[0] - low[0] + high[1] - low[1];
        for x in [low[0] - margin, high[0] + margin] {
            for y in [low[1] - margin, high[1] + margin] {
                mesh.insert(Point2::new(x, y)).map_err(|_| too_fine())?;
            }
        }
        Ok((mesh, names))
    }
}

fn too_fine() -> InputError {
    InputError::new(
        "polygon",
        "has a part too thin to mesh",
        "Widen or remove its narrowest gaps and spikes, or ask for more nodes.",
    )
}

fn refine(mut mesh: Constrained, largest: f64, count: usize) -> Result<MeshData, InputError> {
    let parameters = RefinementParameters::new()
        .exclude_outer_faces(true)
        .with_angle_limit(AngleLimit::from_deg(SMALLEST_ANGLE_DEGREES))
        .with_max_allowed_area(largest)
        .with_min_required_area(1e-4 * largest)
        .with_max_additional_vertices(2 * count + 20 * mesh.num_vertices() + 10_000);
    let result = mesh.refine(parameters);
    if !result.refinement_complete {
        return Err(too_fine());
    }
    let outside: HashSet<_> = result.excluded_faces.into_iter().collect();
    let inside = mesh.inner_faces().filter(|face| !outside.contains(&face.fix()));
    Ok(MeshData {
        nodes: mesh.vertices().map(|vertex| vertex.position().into()).collect(),
        triangles: inside.map(|face| face.vertices().map(|vertex| vertex.fix().index())).collect(),
        ..MeshData::default()
    })
}

/// Follows the boundary from each corner to the next. The corners are the first nodes.
fn name_sides(data: &mut MeshData, names: &HashMap<[usize; 2], &str>, corners: usize) {
    let mut next: HashMap<usize, usize> = outer_edges(&data.triangles).map(|[from, to]| (from, to)).collect();
    for start in 0..corners {
        let (mut node, mut edges) = (start, Vec::new());
        while let Some(following) = (node == start || node >= corners).then(|| next.remove(&node)).flatten() {
            edges.push([node, following]);
            node = following;
        }
        if let Some(&name) = names.get(&[start, node]) {
            data.boundaries.entry(name.into()).or_default().extend(edges);
        }
    }
}
