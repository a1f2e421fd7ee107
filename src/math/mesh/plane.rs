//! A triangle mesh with all that solvers and views ask of it.

use super::course::Stations;
use super::dual::Dual;
use super::line::Line;
use super::locate::{Location, Locator, bounds};
use super::triangles::Triangles;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Its cells are those of the median dual, one round each node.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub triangles: Triangles,
    pub dual: Dual,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The lowest and the highest corner.
    pub bounds: [[f64; 2]; 2],
    pub least_area: f64,
    /// `None` unless it was made from a centre line.
    pub stations: Option<Stations>,
    locator: OnceLock<Locator>,
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.triangles == other.triangles
    }
}

impl Mesh {
    pub fn new(triangles: Triangles) -> Self {
        let dual = Dual::new(&triangles);
        let [x, y] = [0, 1].map(|axis| triangles.nodes().iter().map(|node| node[axis]).collect());
        Self {
            x,
            y,
            bounds: bounds(triangles.nodes().iter().copied()),
            least_area: dual.areas.iter().copied().fold(f64::INFINITY, f64::min),
            stations: None,
            locator: OnceLock::new(),
            dual,
            triangles,
        }
    }

    pub fn nodes(&self) -> &[[f64; 2]] {
        self.triangles.nodes()
    }

    /// The nodes of two boundaries in pairs, if a shift lays the one on the other.
    pub fn twins(&self, names: [&str; 2]) -> Option<Vec<[usize; 2]>> {
        let [first, second] = names.map(|name| {
            let edges = self.triangles.boundary_edges().iter();
            let named = edges.filter(|edge| self.triangles.boundary_names()[edge.boundary] == name);
            named.flat_map(|edge| edge.nodes).collect::<BTreeSet<_>>()
        });
        let sum = |nodes: &BTreeSet<usize>, axis: usize| {
            nodes.iter().map(|&node| self.nodes()[node][axis]).sum::<f64>()
        };
        let shift = [0, 1].map(|axis| (sum(&second, axis) - sum(&first, axis)) / first.len() as f64);
        let twin = |&node: &usize| {
            let gap = |other: usize| {
                (self.x[other] - self.x[node] - shift[0]).hypot(self.y[other] - self.y[node] - shift[1])
            };
            second
                .iter()
                .find(|&&other| gap(other) < 1e-4 * self.least_area.sqrt())
                .map(|&other| [node, other])
        };
        // A node must not be its own neighbour once the ends are joined.
        let are_apart = |[a, b]: &[usize; 2]| {
            a != b && self.dual.neighbours_of(*a).iter().all(|other| !second.contains(other))
        };
        let pairs: Vec<_> = first.iter().map(twin).collect::<Option<_>>()?;
        (first.len() == second.len() && pairs.iter().all(are_apart)).then_some(pairs)
    }

    /// `None` outside the mesh.
    pub fn locate(&self, point: [f64; 2]) -> Option<Location> {
        self.locator.get_or_init(|| Locator::new(self.nodes(), self.triangles.triangles())).locate(point)
    }

    /// Equal cells from one place to another, with x the distance along, and where each centre lies.
    pub fn section(&self, [from, to]: [[f64; 2]; 2], cells: usize) -> (Line, Vec<Option<Location>>) {
        let line = Line::new(0.0, (to[0] - from[0]).hypot(to[1] - from[1]), cells.max(2));
        let place = |x: &f64| self.locate([0, 1].map(|k| from[k] + x / line.length() * (to[k] - from[k])));
        let places = line.centres().iter().map(place).collect();
        (line, places)
    }
}
