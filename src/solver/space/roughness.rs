//! A drag that differs from cell to cell, as the grading of the bed does.

/// What multiplies each cell's drag coefficient. It holds nothing until it is set.
#[derive(Clone, Default)]
pub(super) struct Roughness(Vec<f64>);

impl Roughness {
    /// Only the first call allocates.
    pub fn set(&mut self, factors: &[f64]) {
        self.0.clear();
        self.0.extend_from_slice(factors);
    }

    #[inline(always)]
    pub fn at(&self, cell: usize) -> f64 {
        self.0.get(cell).copied().unwrap_or(1.0)
    }
}
