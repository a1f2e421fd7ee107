//! Sparse matrices of 4 × 4 blocks, with the pattern of a mesh.

use crate::math::number::{Instructions, Kernel, Row, Vector, parts_of_row};
use std::ops::Range;

/// A block, a column at a time.
pub(crate) type Square = [Row; 4];

pub(crate) struct BlockMatrix {
    pub(super) offsets: Vec<usize>,
    /// The column of each of `others`. They rise along a row, and the pattern is symmetric.
    pub(super) columns: Vec<usize>,
    pub diagonal: Vec<Square>,
    pub others: Vec<Square>,
}

impl BlockMatrix {
    /// All zero. Row `i` has blocks on the diagonal and in `columns[offsets[i]..offsets[i + 1]]`.
    pub fn new(offsets: &[usize], columns: &[usize]) -> Self {
        Self {
            offsets: offsets.to_vec(),
            columns: columns.to_vec(),
            diagonal: vec![Square::default(); offsets.len() - 1],
            others: vec![Square::default(); columns.len()],
        }
    }

    /// Where a row lies in `others`.
    #[inline(always)]
    pub fn entries(&self, row: usize) -> Range<usize> {
        self.offsets[row]..self.offsets[row + 1]
    }

    /// Where a block of the pattern lies in `others`.
    pub fn entry(&self, row: usize, column: usize) -> usize {
        self.offsets[row] + self.columns[self.entries(row)].partition_point(|&next| next < column)
    }

    /// A block of the pattern that is not on the diagonal.
    pub(super) fn block(&self, row: usize, column: usize) -> &Square {
        &self.others[self.entry(row, column)]
    }

    pub fn multiply(&self, x: &[Row], product: &mut [Row]) {
        Instructions::best().run_across_rows(Multiply { matrix: self, x, product });
    }
}

/// Some rows of `block` times `x`, from `first` on.
#[inline(always)]
fn times<V: Vector>(zero: V, block: &Square, x: &Row, first: usize) -> V {
    (zero.load(&block[0], first) * x[0] + zero.load(&block[1], first) * x[1])
        + (zero.load(&block[2], first) * x[2] + zero.load(&block[3], first) * x[3])
}

#[inline(always)]
pub(super) fn apply<V: Vector>(zero: V, block: &Square, x: &Row) -> Row {
    let mut product = [0.0; 4];
    for part in 0..parts_of_row::<V>() {
        times(zero, block, x, part * V::WIDTH).store(&mut product, part * V::WIDTH);
    }
    product
}

struct Multiply<'a> {
    matrix: &'a BlockMatrix,
    x: &'a [Row],
    product: &'a mut [Row],
}

impl Kernel for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let Self { matrix, x, product } = self;
        for (row, product) in product.iter_mut().enumerate() {
            let (blocks, columns) =
                (&matrix.others[matrix.entries(row)], &matrix.columns[matrix.entries(row)]);
            for part in 0..parts_of_row::<V>() {
                let mut sum = times(zero, &matrix.diagonal[row], &x[row], part * V::WIDTH);
                for (block, &column) in blocks.iter().zip(columns) {
                    sum = sum + times(zero, block, &x[column], part * V::WIDTH);
                }
                sum.store(product, part * V::WIDTH);
            }
        }
    }
}

/// By Gauss-Jordan elimination with pivoting. A singular block gives values that are not finite.
pub(super) fn inverse(block: &Square) -> Square {
    let mut left = *block;
    let mut right: Square = std::array::from_fn(|j| std::array::from_fn(|i| f64::from(i == j)));
    for k in 0..4 {
        let pivot = (k..4).fold(k, |best, j| if left[j][k].abs() > left[best][k].abs() { j } else { best });
        left.swap(k, pivot);
        right.swap(k, pivot);
        let scale = 1.0 / left[k][k];
        (left[k], right[k]) = (left[k].map(|value| value * scale), right[k].map(|value| value * scale));
        for j in (0..4).filter(|&j| j != k) {
            let factor = left[j][k];
            for i in 0..4 {
                left[j][i] -= factor * left[k][i];
                right[j][i] -= factor * right[k][i];
            }
        }
    }
    right
}
