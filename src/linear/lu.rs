//! Sparse LU factors in single precision, to precondition with.

use super::sparse::{inverse, times};
use super::{BlockMatrix, Square};
use crate::number::Row;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

pub(crate) struct SparseLu {
    pattern: SymbolicSparseColMat<u32>,
    /// For each block of each column, its row and its place in the matrix's `others`.
    sources: Vec<Vec<(usize, Option<usize>)>>,
    values: Vec<f32>,
    /// The inverse of each diagonal block. Scaling the rows by them makes the pivots comparable.
    scales: Vec<Square>,
    /// `None` if there was no room for it.
    symbolic: Option<(SymbolicLu<u32>, MemBuffer)>,
    numeric: NumericLu<u32, f32>,
    is_sound: bool,
    unknowns: Vec<f32>,
}

impl SparseLu {
    /// For matrices with the pattern of `matrix`.
    pub fn new(matrix: &BlockMatrix) -> Self {
        let size = matrix.diagonal.len();
        let mut sources = vec![Vec::new(); size];
        for row in 0..size {
            sources[row].push((row, None));
            matrix.entries(row).for_each(|entry| sources[matrix.columns[entry]].push((row, Some(entry))));
        }
        let (mut starts, mut rows) = (vec![0], Vec::new());
        for blocks in sources.iter().flat_map(|blocks| [blocks; 4]) {
            rows.extend(blocks.iter().flat_map(|&(row, _)| 4 * row as u32..4 * row as u32 + 4));
            starts.push(rows.len() as u32);
        }
        let values = vec![0.0; rows.len()];
        let pattern = SymbolicSparseColMat::new_checked(4 * size, 4 * size, starts, None, rows);
        let symbolic = factorize_symbolic_lu(pattern.as_ref(), Default::default()).ok().map(|symbolic| {
            let factorising = symbolic.factorize_numeric_lu_scratch::<f32>(Par::Seq, Default::default());
            let scratch = MemBuffer::new(factorising.or(symbolic.solve_in_place_scratch::<f32>(1, Par::Seq)));
            (symbolic, scratch)
        });
        let (scales, unknowns) = (matrix.diagonal.clone(), vec![0.0; 4 * size]);
        Self { pattern, sources, values, scales, symbolic, numeric: NumericLu::new(), is_sound: false, unknowns }
    }

    /// About how many solves take as long as one factorisation.
    pub fn cost_in_solves(&self) -> usize {
        10 + self.scales.len().isqrt() / 2
    }

    /// A singular matrix shows as values that are not finite in the solutions.
    pub fn factorise(&mut self, matrix: &BlockMatrix) {
        self.scales.iter_mut().zip(&matrix.diagonal).for_each(|(scale, block)| *scale = inverse(block));
        let mut values = self.values.as_chunks_mut::<4>().0.iter_mut();
        for (blocks, k) in self.sources.iter().flat_map(|blocks| [0, 1, 2, 3].map(|k| (blocks, k))) {
            for (&(row, entry), values) in blocks.iter().zip(&mut values) {
                let block = entry.map_or(&matrix.diagonal[row], |entry| &matrix.others[entry]);
                *values = scaled(&self.scales[row], &block[k]);
            }
        }
        let Some((symbolic, scratch)) = &mut self.symbolic else { return };
        let scaled = SparseColMatRef::new(self.pattern.as_ref(), &self.values);
        let stack = MemStack::new(scratch);
        self.is_sound = self.values.iter().all(|value| value.is_finite())
            && symbolic.factorize_numeric_lu(&mut self.numeric, scaled, Par::Seq, stack, Default::default()).is_ok();
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&mut self, x: &mut [Row]) {
        let Some((symbolic, scratch)) = self.symbolic.as_mut().filter(|_| self.is_sound) else {
            return x.fill([f64::NAN; 4]);
        };
        for ((unknowns, scale), x) in self.unknowns.as_chunks_mut().0.iter_mut().zip(&self.scales).zip(&*x) {
            *unknowns = scaled(scale, x);
        }
        let column = MatMut::from_column_major_slice_mut(&mut self.unknowns, 4 * x.len(), 1);
        let factors = LuRef::new_unchecked(symbolic, &self.numeric);
        factors.solve_in_place_with_conj(Conj::No, column, Par::Seq, MemStack::new(scratch));
        x.as_flattened_mut().iter_mut().zip(&self.unknowns).for_each(|(x, unknown)| *x = f64::from(*unknown));
    }
}

fn scaled(scale: &Square, column: &Row) -> [f32; 4] {
    std::array::from_fn(|i| times(0.0, scale, column, i) as f32)
}
