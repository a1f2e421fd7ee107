//! Finding the triangle under a point, through a tree of bounding boxes.

const LEAF_SIZE: usize = 8;
/// How far below zero a weight may be, so that points on an edge are found despite rounding.
const SLACK: f64 = 1e-7;

/// The lowest and highest corners.
type Bounds = [[f64; 2]; 2];

/// A place in a mesh, as weights on the three nodes round it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Location {
    pub(crate) nodes: [usize; 3],
    pub(crate) weights: [f64; 3],
}

impl Location {
    /// The value here of a field given at the nodes.
    pub(crate) fn interpolate(&self, field: &[f64]) -> f64 {
        self.nodes.iter().zip(self.weights).map(|(&node, weight)| weight * field[node]).sum()
    }

    /// The node that counts most here.
    pub(crate) fn nearest_node(&self) -> usize {
        self.nodes[(0..3).max_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b])).unwrap_or(0)]
    }
}

#[derive(Clone, Debug)]
struct Item {
    triangle: usize,
    nodes: [usize; 3],
    corners: [[f64; 2]; 3],
}

impl Item {
    fn weights(&self, point: [f64; 2]) -> [f64; 3] {
        let ([a, b, c], whole) = (self.corners, signed_area(self.corners));
        [[point, b, c], [point, c, a], [point, a, b]].map(|part| signed_area(part) / whole)
    }
}

/// Built once for a mesh; each search then takes logarithmic time.
#[derive(Clone, Debug)]
pub(crate) struct Locator {
    items: Vec<Item>,
    /// Box `k` bounds a run of items, and boxes `2k + 1` and `2k + 2` bound its halves.
    boxes: Vec<Bounds>,
}

/// Positive when the corners run anticlockwise.
pub(crate) fn signed_area([a, b, c]: [[f64; 2]; 3]) -> f64 {
    0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
}

/// The smallest box round some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = [f64; 2]>) -> Bounds {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

fn build(items: &mut [Item], index: usize, boxes: &mut Vec<Bounds>) {
    let [low, high] = bounds(items.iter().flat_map(|item| item.corners));
    let margin = SLACK * (high[0] - low[0] + high[1] - low[1]);
    boxes.resize(boxes.len().max(index + 1), Bounds::default());
    boxes[index] = [low.map(|edge| edge - margin), high.map(|edge| edge + margin)];
    if items.len() > LEAF_SIZE {
        let (axis, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), items.len() / 2);
        let centre = |Item { corners: [a, b, c], .. }: &Item| a[axis] + b[axis] + c[axis];
        items.select_nth_unstable_by(half, |a, b| centre(a).total_cmp(&centre(b)));
        build(&mut items[..half], 2 * index + 1, boxes);
        build(&mut items[half..], 2 * index + 2, boxes);
    }
}

impl Locator {
    pub(crate) fn new(points: &[[f64; 2]], triangles: &[[usize; 3]]) -> Self {
        let item = |(triangle, &nodes): (usize, &[usize; 3])| Item {
            triangle,
            nodes,
            corners: nodes.map(|node| points[node]),
        };
        let mut items: Vec<Item> = triangles.iter().enumerate().map(item).collect();
        let mut boxes = Vec::new();
        build(&mut items, 0, &mut boxes);
        Self { items, boxes }
    }

    /// `None` outside the mesh.
    pub(crate) fn locate(&self, point: [f64; 2]) -> Option<Location> {
        let holds = |item: &Item| item.weights(point).iter().all(|&weight| weight >= -SLACK);
        let item = self.search(&self.items, 0, [point; 2], &holds)?;
        Some(Location { nodes: item.nodes, weights: item.weights(point) })
    }

    /// A triangle that lies just to the right of a boundary edge, where a sound mesh has none.
    pub(super) fn beyond_edge(&self, [a, b]: [[f64; 2]; 2]) -> Option<usize> {
        let (x, y) = (b[0] - a[0], b[1] - a[1]);
        let ends = [0.01, 0.99].map(|along| [a[0] + along * x + 1e-6 * y, a[1] + along * y - 1e-6 * x]);
        let crosses = |item: &Item| {
            let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
            for (from, to) in item.weights(ends[0]).into_iter().zip(item.weights(ends[1])) {
                match (from > 0.0, to > 0.0) {
                    (false, false) => return false,
                    (false, true) => enter = enter.max(from / (from - to)),
                    (true, false) => leave = leave.min(from / (from - to)),
                    (true, true) => {}
                }
            }
            // On a tiny edge far from the origin, rounding can put the probe in the edge's own triangle.
            enter < leave && item.corners.iter().any(|&corner| signed_area([a, b, corner]) < 0.0)
        };
        self.search(&self.items, 0, bounds(ends), &crosses).map(|item| item.triangle)
    }

    fn search<'a>(
        &self,
        items: &'a [Item],
        index: usize,
        near: Bounds,
        fits: &impl Fn(&Item) -> bool,
    ) -> Option<&'a Item> {
        let [low, high] = self.boxes[index];
        if !(0..2).all(|axis| near[1][axis] >= low[axis] && near[0][axis] <= high[axis]) {
            return None;
        }
        if items.len() <= LEAF_SIZE {
            return items.iter().find(|item| fits(item));
        }
        let (first, second) = items.split_at(items.len() / 2);
        self.search(first, 2 * index + 1, near, fits)
            .or_else(|| self.search(second, 2 * index + 2, near, fits))
    }
}
