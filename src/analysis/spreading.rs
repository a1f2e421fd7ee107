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
}

/// To the left of the flow and to its right.
type Sides = [[f64; 2]; 2];

/// A mound as it was at the start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mound {
    /// The bed level of the outline.
    pub level: f64,
    /// The mean flow, as a unit vector.
    pub heading: [f64; 2],
    pub first_tips: Sides,
    /// Of a cell of the mean area.
    cell_width: f64,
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
        let mound = Mound::outlined_at(mesh, first.of(Quantity::BED), flow, share)?;
        Some(Self { angle: mound.angle(mound.tips(mesh, now.of(Quantity::BED))?)? })
    }
}

impl Mound {
    /// `None` unless there is a `flow`, along x and y, over a mound whose outline is clear of the boundary.
    pub fn find(mesh: &Mesh, bed: &[f64], flow: [&[f64]; 2]) -> Option<Self> {
        Self::outlined_at(mesh, bed, flow, OUTLINE)
    }

    fn outlined_at(mesh: &Mesh, bed: &[f64], flow: [&[f64]; 2], share: f64) -> Option<Self> {
        let areas = &mesh.dual.areas;
        let [x, y] = flow.map(|part| part.iter().zip(areas).map(|(flow, area)| flow * area).sum::<f64>());
        let heading = Some([x, y].map(|part| part / x.hypot(y))).filter(|unit| unit[0].is_finite())?;
        let mut sorted = bed.to_vec();
        sorted.sort_by(f64::total_cmp);
        let base = sorted[sorted.len() / 2];
        let level = base + share * (sorted[sorted.len() - 1] - base);
        let cell_width = (areas.iter().sum::<f64>() / areas.len() as f64).sqrt();
        let mound = Self { level, heading, first_tips: Sides::default(), cell_width };
        Some(Self { first_tips: mound.tips(mesh, bed)?, ..mound })
    }

    /// Unit vectors across the flow.
    pub fn outward(&self) -> Sides {
        [1.0, -1.0].map(|side| [-self.heading[1] * side, self.heading[0] * side])
    }

    /// Its tips in a later `bed`. `None` if it has sunk below its outline, or reached the boundary.
    pub fn tips(&self, mesh: &Mesh, bed: &[f64]) -> Option<Sides> {
        let points = outline(mesh, bed, self.level)?;
        Some(self.outward().map(|outward| tip(&points, outward, TIP_DEPTH * self.cell_width)))
    }

    /// In degrees. `None` until both `tips` have moved a cell's width downstream.
    pub fn angle(&self, tips: Sides) -> Option<f64> {
        let half = |side: usize| {
            let moved = [0, 1].map(|axis| tips[side][axis] - self.first_tips[side][axis]);
            let downstream = Some(dot(moved, self.heading)).filter(|&distance| distance > self.cell_width)?;
            Some(0.5 * dot(moved, self.outward()[side]).atan2(downstream).to_degrees())
        };
        (0..2).map(half).sum()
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
