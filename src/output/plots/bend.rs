//! The sharpest bend of a river that has a centre line.

use crate::math::mesh::Mesh;

/// A river that turns by fewer radians than this in one width is straight.
const LEAST_TURN: f64 = 1e-3;

/// From the left bank to the right one. `None` without a centre line, or if that is straight.
pub(super) fn across_the_sharpest(mesh: &Mesh) -> Option<[[f64; 2]; 2]> {
    let stations = mesh.stations.as_ref()?;
    let (along, headings) = (&stations.along, &stations.headings);
    let half = stations.across.iter().copied().fold(0.0, f64::max);
    let mut nodes: Vec<usize> = (0..along.len()).collect();
    nodes.sort_by(|&a, &b| along[a].total_cmp(&along[b]));
    nodes.dedup_by(|a, b| along[*a] - along[*b] < 1e-6 * half);
    let heading = |at: f64| {
        let next = nodes.partition_point(|&node| along[node] < at).clamp(1, nodes.len() - 1);
        let (a, b) = (nodes[next - 1], nodes[next]);
        headings[a] + (headings[b] - headings[a]) * ((at - along[a]) / (along[b] - along[a])).clamp(0.0, 1.0)
    };
    let turns: Vec<f64> =
        nodes.iter().map(|&node| (heading(along[node] + half) - heading(along[node] - half)).abs()).collect();
    let most = turns.iter().copied().reduce(f64::max).filter(|&most| most > LEAST_TURN)?;
    // A circular bend is as sharp all the way round, and is cut in its middle.
    let is_sharpest = |turn: &f64| *turn > 0.98 * most;
    let first = turns.iter().position(is_sharpest)?;
    let node = nodes[first + turns[first..].iter().take_while(|turn| is_sharpest(turn)).count() / 2];
    let (sin, cos) = headings[node].sin_cos();
    let to_banks = [half, -half].map(|bank| bank - stations.across[node]);
    Some(to_banks.map(|left| [mesh.x[node] - left * sin, mesh.y[node] + left * cos]))
}
