//! The angle at which a mound spreads into a star.
//!
//! The mound's outline is its contour at a twentieth of its first height. A tip is the point of that
//! outline furthest to one side of the flow. The angle is that between the flow and the line from
//! where a tip began to where it is, as a mean of the two sides.

use crate::Frame;
use crate::mesh::Mesh;
use crate::physics::Law;
use crate::physics::transport::Grass;
use crate::simulation::Quantity;

/// The outline's height over the base, as a share of the mound's at the start.
const OUTLINE: f64 = 0.05;
/// Points within this many cell widths of the furthest one share in the tip's place along the flow.
const TIP_DEPTH: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spreading {
    /// The half-angle, in degrees.
    pub angle: f64,
    /// To the left of the flow and to its right: where the tip began, and where it is.
    pub arms: [[[f64; 2]; 2]; 2],
    /// The bed level of the outline.
    pub level: f64,
    /// The mean flow at the start, as a unit vector.
    pub heading: [f64; 2],
}

/// De Vriend's (1987) half-angle in degrees, for a low mound under slow flow and the Grass law.
pub(crate) fn predicted_angle(law: &Law) -> Option<f64> {
    let &Law::Grass(Grass { exponent, .. }) = law else { return None };
    Some((3.0 * 3.0_f64.sqrt() * (exponent - 1.0) / (9.0 * exponent - 1.0)).atan().to_degrees())
}

impl Spreading {
    /// From two frames of one run. `None` unless the first has a flow over a mound whose outline
    /// stays clear of the boundary, and the tips have moved a cell's width downstream since.
    pub fn measure(first: &Frame, now: &Frame) -> Option<Self> {
        Self::at_height(first, now, OUTLINE)
    }

    /// [`Self::measure`] with the outline at another `share` of the mound's height.
    pub fn at_height(first: &Frame, now: &Frame, share: f64) -> Option<Self> {
        let mesh = first.grid.mesh().filter(|_| first.grid == now.grid)?;
        let flow = [Quantity::VELOCITY_X, Quantity::VELOCITY_Y].map(|part| first.of(part));
        let [x, y] = flow.map(|part| first.grid.integrate(|node| part[node]));
        let heading = Some([x, y].map(|part| part / x.hypot(y))).filter(|unit| unit[0].is_finite())?;
        let mut sorted = first.of(Quantity::BED).to_vec();
        sorted.sort_by(f64::total_cmp);
        let base = sorted[sorted.len() / 2];
        let level = base + share * (sorted[sorted.len() - 1] - base);

        let outlines =
            [outline(mesh, first.of(Quantity::BED), level)?, outline(mesh, now.of(Quantity::BED), level)?];
        let width = (first.grid.integrate(|_| 1.0) / sorted.len() as f64).sqrt();
        let (mut arms, mut angle) = ([[[0.0; 2]; 2]; 2], 0.0);
        for (arm, side) in arms.iter_mut().zip([1.0, -1.0]) {
            let outward = [-heading[1] * side, heading[0] * side];
            *arm = outlines.each_ref().map(|points| tip(points, outward, TIP_DEPTH * width));
            let moved = [0, 1].map(|axis| arm[1][axis] - arm[0][axis]);
            let downstream = Some(dot(moved, heading)).filter(|&distance| distance > width)?;
            angle += 0.5 * dot(moved, outward).atan2(downstream).to_degrees();
        }
        Some(Self { angle, arms, level, heading })
    }
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Where the edges round the highest ground cross `level`. `None` if that ground reaches the boundary.
fn outline(mesh: &Mesh, bed: &[f64], level: f64) -> Option<Vec<[f64; 2]>> {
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

/// The furthest reach of `points` along `outward`. A tip is blunt, so its place the other way is a
/// mean over the points within `depth` of that, or it would jump from edge to edge.
fn tip(points: &[[f64; 2]], outward: [f64; 2], depth: f64) -> [f64; 2] {
    let furthest = points.iter().map(|&point| dot(point, outward)).fold(f64::NEG_INFINITY, f64::max);
    let weight = |point: [f64; 2]| (depth - (furthest - dot(point, outward))).max(0.0);
    let total: f64 = points.iter().map(|&point| weight(point)).sum();
    let mean =
        [0, 1].map(|axis| points.iter().map(|&point| weight(point) * point[axis]).sum::<f64>() / total);
    [0, 1].map(|axis| mean[axis] + (furthest - dot(mean, outward)) * outward[axis])
}
