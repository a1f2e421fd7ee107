//! Periodic ends. The nodes of the two ends are twins: each is half of one cell, and they change as one.

use crate::math::mesh::Mesh;
use crate::math::number::Row;

#[derive(Default)]
pub(super) struct Seam {
    pairs: Vec<Pair>,
    /// Each node's twin, or itself. Empty without a seam.
    twins: Vec<usize>,
}

struct Pair {
    nodes: [usize; 2],
    /// The second one's share of the cell, and how much higher its bed lies.
    share: f64,
    step: f64,
}

impl Seam {
    pub fn new(pairs: &[[usize; 2]], mesh: &Mesh, bed: &[f64]) -> Self {
        let mut twins: Vec<usize> = (0..if pairs.is_empty() { 0 } else { bed.len() }).collect();
        pairs.iter().for_each(|&[a, b]| twins.swap(a, b));
        let areas = &mesh.dual.areas;
        let pair = |&[a, b]: &[usize; 2]| Pair {
            nodes: [a, b],
            share: areas[b] / (areas[a] + areas[b]),
            step: bed[b] - bed[a],
        };
        Self { pairs: pairs.iter().map(pair).collect(), twins }
    }

    pub fn exists(&self) -> bool {
        !self.pairs.is_empty()
    }

    #[inline(always)]
    pub fn twin(&self, node: usize) -> Option<usize> {
        self.twins.get(node).copied().filter(|&twin| twin != node)
    }

    /// The one of two twins that stands for both in a matrix.
    #[inline(always)]
    pub fn leader(&self, node: usize) -> usize {
        self.twins.get(node).map_or(node, |&twin| twin.min(node))
    }

    /// Gives twins their mean, in each field of a change.
    pub fn join(&self, fields: &mut [f64]) {
        for field in fields.chunks_mut(self.twins.len().max(1)).take_while(|_| self.exists()) {
            self.pairs.iter().for_each(|pair| pair.join(field, 0.0));
        }
    }

    /// The same of a state.
    pub fn join_state(&self, state: &mut [f64]) {
        let (water, bed) = state.split_at_mut(3 * self.twins.len());
        self.join(water);
        self.pairs.iter().for_each(|pair| pair.join(bed, pair.step));
    }

    pub fn join_rows<const N: usize>(&self, rows: &mut [[f64; N]]) {
        for &Pair { nodes: [a, b], share, .. } in &self.pairs {
            let mean = std::array::from_fn(|k| rows[a][k] + share * (rows[b][k] - rows[a][k]));
            (rows[a], rows[b]) = (mean, mean);
        }
    }

    /// Gives each leader's row to its twin.
    pub fn spread(&self, rows: &mut [Row]) {
        self.pairs.iter().for_each(|&Pair { nodes: [a, b], .. }| rows[a.max(b)] = rows[a.min(b)]);
    }

    /// The offsets and the columns of a matrix in which each leader has its twin's neighbours too.
    pub fn pattern(&self, mesh: &Mesh) -> (Vec<usize>, Vec<usize>) {
        let (mut offsets, mut columns) = (vec![0], Vec::new());
        for node in 0..mesh.nodes().len() {
            let halves = [node].into_iter().chain(self.twin(node)).filter(|_| self.leader(node) == node);
            let mut row: Vec<usize> = halves
                .flat_map(|half| mesh.dual.neighbours_of(half))
                .map(|&other| self.leader(other))
                .collect();
            row.sort_unstable();
            row.dedup();
            columns.extend(row);
            offsets.push(columns.len());
        }
        (offsets, columns)
    }
}

impl Pair {
    fn join(&self, field: &mut [f64], step: f64) {
        let [a, b] = self.nodes;
        field[a] += self.share * (field[b] - step - field[a]);
        field[b] = field[a] + step;
    }
}
