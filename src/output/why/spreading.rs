//! The angle at which a mound spreads into a star.
//!
//! The mound's outline is its contour at a twentieth of its first height. On each side one line
//! touches both the first outline and the present one. The angle is half that of the wedge which
//! the two lines make, since De Vriend's is that of the wedge which holds all that the mound has reached.

use crate::Frame;
use crate::math::mesh::Mesh;
use crate::physics::Law;
use crate::physics::sediment::Grass;
use crate::solver::state::Quantity;
use std::f64::consts::FRAC_PI_2;

/// The outline's height over the base, as a share of the mound's at the start.
const OUTLINE: f64 = 0.05;
/// The search stops short of a right angle, where a tail that barely moves would give a second tangent.
const WIDEST: f64 = std::f64::consts::FRAC_PI_3;

type Point = [f64; 2];

/// Where each side touches the first outline and then the present one: left of the flow, then right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wedge {
    pub sides: [[Point; 2]; 2],
    /// The half-angle, in degrees.
    pub angle: f64,
}

/// A mound as it was at the start.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mound {
    /// The bed level of the outline.
    pub level: f64,
    /// The mean flow, as a unit vector.
    heading: Point,
    first: Vec<Point>,
    /// Of a cell of the mean area.
    cell_width: f64,
}

/// De Vriend's (1987) half-angle in degrees, for a low mound under slow flow and the Grass law.
pub(crate) fn predicted_angle(law: &Law) -> Option<f64> {
    let &Law::Grass(Grass { exponent, .. }) = law else { return None };
    Some((3.0 * 3.0_f64.sqrt() * (exponent - 1.0) / (9.0 * exponent - 1.0)).atan().to_degrees())
}

/// The half-angle in degrees, from two frames of one run. `None` unless the first has a flow over a
/// mound whose outline stays clear of the boundary, and has moved a cell's width downstream since.
pub(crate) fn spreading_angle(first: &Frame, now: &Frame) -> Option<f64> {
    let mesh = first.grid.mesh().filter(|_| first.grid == now.grid)?;
    let flow = [Quantity::VELOCITY_X, Quantity::VELOCITY_Y].map(|part| first.of(part));
    Some(Mound::find(mesh, first.of(Quantity::BED), flow)?.wedge(mesh, now.of(Quantity::BED))?.angle)
}

impl Mound {
    /// `None` unless there is a `flow`, along x and y, over a mound whose outline is clear of the boundary.
    pub fn find(mesh: &Mesh, bed: &[f64], flow: [&[f64]; 2]) -> Option<Self> {
        let areas = &mesh.dual.areas;
        let [x, y] = flow.map(|part| part.iter().zip(areas).map(|(flow, area)| flow * area).sum::<f64>());
        let heading = Some([x, y].map(|part| part / x.hypot(y))).filter(|unit| unit[0].is_finite())?;
        let mut sorted = bed.to_vec();
        sorted.sort_by(f64::total_cmp);
        let base = sorted[sorted.len() / 2];
        let level = base + OUTLINE * (sorted[sorted.len() - 1] - base);
        let cell_width = (areas.iter().sum::<f64>() / areas.len() as f64).sqrt();
        Some(Self { level, heading, first: outline(mesh, bed, level)?, cell_width })
    }

    /// The unit vector at `angle` radians from the flow, turned to its left for side 0 and to its right for 1.
    pub fn direction(&self, side: usize, angle: f64) -> Point {
        let ((sin, cos), [x, y]) = (([angle, -angle][side]).sin_cos(), self.heading);
        [cos * x - sin * y, sin * x + cos * y]
    }

    /// Where a line on `side`, at `angle` radians from the flow, touches the first outline.
    pub fn first_touch(&self, side: usize, angle: f64) -> Point {
        furthest(&self.first, self.direction(side, angle + FRAC_PI_2))
    }

    /// The wedge that holds it and a later `bed`. `None` until its front has moved a cell's width
    /// downstream, and once it has sunk below its outline or reached the boundary.
    pub fn wedge(&self, mesh: &Mesh, bed: &[f64]) -> Option<Wedge> {
        let now = outline(mesh, bed, self.level)?;
        let touches = |side, angle: f64| {
            [self.first_touch(side, angle), furthest(&now, self.direction(side, angle + FRAC_PI_2))]
        };
        // How far the present outline sticks out past a line that touches the first.
        let overhang = |side, angle: f64| {
            let ([first, now], outward) = (touches(side, angle), self.direction(side, angle + FRAC_PI_2));
            dot(now, outward) - dot(first, outward)
        };
        if overhang(0, -FRAC_PI_2) < self.cell_width || (0..2).any(|side| overhang(side, WIDEST) > 0.0) {
            return None;
        }
        let angles = [0, 1].map(|side| {
            let (mut narrow, mut wide) = (-FRAC_PI_2, WIDEST);
            for _ in 0..30 {
                let middle = 0.5 * (narrow + wide);
                *(if overhang(side, middle) > 0.0 { &mut narrow } else { &mut wide }) = middle;
            }
            wide
        });
        let sides = [0, 1].map(|side| touches(side, angles[side]));
        Some(Wedge { sides, angle: 0.5 * (angles[0] + angles[1]).to_degrees() })
    }
}

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn furthest(points: &[Point], along: Point) -> Point {
    points.iter().copied().max_by(|&a, &b| dot(a, along).total_cmp(&dot(b, along))).unwrap_or_default()
}

/// Where the edges round the highest ground cross `level`. `None` if that ground reaches the boundary.
fn outline(mesh: &Mesh, bed: &[f64], level: f64) -> Option<Vec<Point>> {
    let top = (0..bed.len()).max_by(|&a, &b| bed[a].total_cmp(&bed[b])).filter(|&top| bed[top] > level)?;
    let (mut inside, mut waiting, mut points) = (vec![false; bed.len()], vec![top], Vec::new());
    inside[top] = true;
    while let Some(node) = waiting.pop() {
        for &next in mesh.dual.neighbours_of(node) {
            if bed[next] <= level {
                let (share, [from, to]) =
                    ((bed[node] - level) / (bed[node] - bed[next]), [node, next].map(|k| mesh.nodes()[k]));
                points.push([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
            } else if !std::mem::replace(&mut inside[next], true) {
                waiting.push(next);
            }
        }
    }
    mesh.dual.boundary_faces.iter().all(|face| !inside[face.node]).then_some(points)
}
