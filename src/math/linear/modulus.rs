//! |A| times a vector, for a small dense matrix of waves that nearly all run one way.
//!
//! With s the sign of that way, |A| v = s A v + Σ (|λ|/λ − s) P A v, where P projects on the wave with
//! speed λ. Only the waves that run the other way, or are complex, are in the sum. So the rest may
//! be repeated, zero or defective: nothing is asked of them but their speeds.

use super::eigenvalues;
use num_complex::{Complex64, ComplexFloat};

/// A wave this much slower than the fastest is lost in its rounding, and stands still.
const STILL: f64 = 1e-12;
/// Inverse iteration stands this far from an eigenvalue, relative to it. A smaller imaginary part is rounding.
const OFFSET: f64 = 1e-6;
const ITERATIONS: usize = 5;

pub(crate) struct Modulus {
    /// The last matrix whose eigenvalues were found, and those.
    known: Vec<f64>,
    values: Vec<Complex64>,
    /// How far each entry may stray from that matrix's, relative to it, while its eigenvalues still tell which waves to project on.
    leeway: f64,
    spoilt: Vec<f64>,
    rest: Vec<f64>,
    real: Projector<f64>,
    complex: Projector<Complex64>,
}

impl Modulus {
    pub fn new(size: usize) -> Self {
        Self {
            known: vec![f64::NAN; size * size],
            values: vec![Complex64::ZERO; size],
            leeway: 0.0,
            spoilt: vec![0.0; size * size],
            rest: vec![0.0; size],
            real: Projector::new(size),
            complex: Projector::new(size),
        }
    }

    /// After this, not even the rounding of an answer depends on earlier matrices.
    pub fn forget(&mut self) {
        self.known[0] = f64::NAN;
    }

    /// Writes |A| times `vector` to `product`, for a row-major A whose waves mostly have the sign of
    /// `onward`. A complex eigenvalue counts as its modulus. Without eigenvalues, the product is not a number.
    pub fn times(&mut self, matrix: &[f64], onward: f64, vector: &[f64], product: &mut [f64]) {
        let (onward, leeway) = (onward.signum(), self.leeway);
        multiply(matrix, vector, &mut self.rest);
        product.iter_mut().zip(&self.rest).for_each(|(product, rest)| *product = onward * rest);
        let is_near = |(entry, known): (&f64, &f64)| (entry - known).abs() <= leeway * known.abs();
        if !matrix.iter().zip(&self.known).all(is_near) && !self.learn(matrix, onward) {
            return product.fill(f64::NAN);
        }
        // Taking each part out of the rest keeps a repeated eigenvalue from counting twice.
        for &value in &self.values {
            if value.im > 0.0 {
                let (weight, part) =
                    (value.norm() / value - onward, self.complex.part(matrix, value, &self.rest));
                for ((product, rest), part) in product.iter_mut().zip(&mut self.rest).zip(part) {
                    (*product, *rest) = (*product + 2.0 * (weight * part).re, *rest - 2.0 * part.re);
                }
            } else if value.im == 0.0 && value.re * onward < 0.0 {
                let part = self.real.part(matrix, value.re, &self.rest);
                for ((product, rest), part) in product.iter_mut().zip(&mut self.rest).zip(part) {
                    (*product, *rest) = (*product - 2.0 * onward * part, *rest - part);
                }
            }
        }
    }

    /// Finds the eigenvalues, which costs far more than a projection does.
    fn learn(&mut self, matrix: &[f64], onward: f64) -> bool {
        self.spoilt.copy_from_slice(matrix);
        if !eigenvalues(&mut self.spoilt, self.rest.len(), &mut self.values) {
            self.forget();
            return false;
        }
        self.known.copy_from_slice(matrix);
        let fastest = self.values.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
        for value in &mut self.values {
            if value.im.abs() < OFFSET * value.re.abs() + STILL * fastest {
                *value = if value.re.abs() > STILL * fastest { value.re.into() } else { Complex64::ZERO };
            }
        }
        self.values.sort_unstable_by(|a, b| (a.re * onward).total_cmp(&(b.re * onward)));
        self.leeway = leeway(&self.values, onward, fastest);
        true
    }
}

/// Of `values` that rise along `onward`. There is none unless the first alone runs the other way, and all are real.
fn leeway(values: &[Complex64], onward: f64, fastest: f64) -> f64 {
    let mut contrary = values.iter().filter(|value| value.re * onward < 0.0 || value.im != 0.0);
    let (Some(first), None) = (contrary.next(), contrary.next()) else { return 0.0 };
    // Two waves meet and turn complex after a change of about the square of their relative gap.
    let gaps = values.windows(2).filter(|pair| pair[1].re != 0.0).map(|pair| 1.0 - pair[0].re / pair[1].re);
    gaps.map(|gap| 0.1 * gap * gap).fold(0.01 * first.re.abs() / fastest, f64::min)
}

#[inline]
fn multiply<T: ComplexFloat>(matrix: &[T], vector: &[T], product: &mut [T]) {
    for (sum, row) in product.iter_mut().zip(matrix.chunks_exact(vector.len())) {
        *sum = row.iter().zip(vector).fold(T::zero(), |sum, (&entry, &value)| sum + entry * value);
    }
}

/// Finds one wave's part of a vector by inverse iteration, which needs no other wave's eigenvector.
pub(crate) struct Projector<T> {
    inverse: Vec<T>,
    /// The row that each column's pivot came from.
    pivots: Vec<usize>,
    /// The vector as it is filtered, an eigenvector, and room for the next of either.
    vectors: [Vec<T>; 3],
}

impl<T: ComplexFloat<Real = f64> + From<f64>> Projector<T> {
    pub fn new(size: usize) -> Self {
        let zeros = |count| vec![T::zero(); count];
        Self { inverse: zeros(size * size), pivots: vec![0; size], vectors: [size; 3].map(zeros) }
    }

    /// The part of `vector` that belongs to the eigenvalue near `value`, which is not zero.
    pub fn part(&mut self, matrix: &[f64], value: T, vector: &[f64]) -> &[T] {
        let size = vector.len();
        self.inverse.iter_mut().zip(matrix).for_each(|(shifted, &entry)| *shifted = entry.into());
        let shift = value * (1.0 + OFFSET).into();
        self.inverse.iter_mut().step_by(size + 1).for_each(|entry| *entry = *entry - shift);
        self.invert(f64::EPSILON * value.l1_norm());

        let Self { inverse, vectors: [part, wave, next], .. } = self;
        // The inverse is nearly the projector, whose diagonal shows where the wave is strong in any units.
        let strength = |k: &usize| inverse[k * (size + 1)].l1_norm();
        let strongest = (0..size).max_by(|a, b| strength(a).total_cmp(&strength(b))).unwrap_or(0);
        for k in 0..size {
            (part[k], wave[k]) = (vector[k].into(), inverse[k * size + strongest]);
        }
        let mut shrinking = T::one();
        for _ in 0..ITERATIONS {
            multiply(inverse, part, next);
            std::mem::swap(part, next);
            multiply(inverse, wave, next);
            std::mem::swap(wave, next);
            shrinking = next[strongest] / wave[strongest];
        }
        let scale = shrinking.powi(ITERATIONS as i32);
        part.iter_mut().for_each(|part| *part = *part * scale);
        part
    }

    /// Gauss-Jordan elimination in place. A pivot of zero counts as `least`.
    fn invert(&mut self, least: f64) {
        let Self { inverse: matrix, pivots, vectors: [.., lead] } = self;
        let size = pivots.len();
        for column in 0..size {
            let height = |row: &usize| matrix[row * size + column].l1_norm();
            let row = (column..size).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(column);
            pivots[column] = row;
            lead.copy_from_slice(&matrix[row * size..][..size]);
            matrix.copy_within(column * size..(column + 1) * size, row * size);
            let pivot = std::mem::replace(&mut lead[column], T::one());
            let per_pivot = T::one() / if pivot.is_zero() { least.into() } else { pivot };
            lead.iter_mut().for_each(|entry| *entry = *entry * per_pivot);
            for row in matrix.chunks_exact_mut(size) {
                let ratio = std::mem::replace(&mut row[column], T::zero());
                row.iter_mut().zip(&*lead).for_each(|(entry, &lead)| *entry = *entry - ratio * lead);
            }
            matrix[column * size..][..size].copy_from_slice(lead);
        }
        for (column, &other) in pivots.iter().enumerate().rev() {
            matrix.chunks_exact_mut(size).for_each(|row| row.swap(column, other));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::eigen::tests::{disguised, real};
    use super::*;

    /// The largest error in |A| v, relative to the terms of its row.
    /// One seed disguises any spectrum alike, so the moduli give |A| itself.
    fn miss(modulus: &mut Modulus, spectrum: &[Complex64], onward: f64, seed: u64) -> f64 {
        let moduli: Vec<Complex64> = spectrum.iter().map(|value| value.norm().into()).collect();
        let (size, right) = (spectrum.len(), disguised(&moduli, seed));
        let (vector, mut found) = (&right.iter().step_by(size).copied().collect::<Vec<_>>(), vec![0.0; size]);
        modulus.times(&disguised(spectrum, seed), onward, vector, &mut found);
        let misses = right.chunks(size).zip(found).map(|(row, found)| {
            let terms = row.iter().zip(vector).map(|(entry, value)| entry * value);
            (found - terms.clone().sum::<f64>()).abs() / terms.map(f64::abs).sum::<f64>()
        });
        misses.max_by(f64::total_cmp).unwrap()
    }

    #[test]
    fn takes_the_modulus_of_every_kind_of_wave() {
        let pair = [Complex64::new(0.2, 0.1), Complex64::new(0.2, -0.1)];
        for spectrum in [
            real(&[5.0, -1.0, 0.02, 0.03, 0.05]),
            real(&[5.0, 1.0, -1e-3, 2e-3, 0.0, 0.0]),
            real(&[5.0, -1.0, 0.0, 0.0, 0.1, 0.1, 1e-7]),
            real(&[5.0, -1.0, -1.0, -0.3, 0.1]),
            [&real(&[5.0, -1.0, 0.0])[..], &pair].concat(),
        ] {
            for (seed, onward) in (0..50).zip([1.0, -1.0].into_iter().cycle()) {
                let miss = miss(&mut Modulus::new(spectrum.len()), &spectrum, onward, seed);
                assert!(miss < 1e-8, "{spectrum:?}, seed {seed}: {miss}");
            }
        }
    }

    #[test]
    fn old_eigenvalues_serve_a_matrix_that_is_nearly_the_same() {
        let (mut modulus, mut reused) = (Modulus::new(4), 0);
        for step in 0..200 {
            let spectrum = real(&[5.0, -1.0, 0.02, 0.05].map(|speed| speed * 1.000_5_f64.powi(step)));
            let before = modulus.known.clone();
            assert!(miss(&mut modulus, &spectrum, 1.0, 3) < 1e-10, "step {step}");
            reused += usize::from(before == modulus.known);
        }
        assert!((100..190).contains(&reused), "{reused}");
    }
}
