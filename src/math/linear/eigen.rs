//! The eigenvalues of a small dense real matrix: balancing, Hessenberg form, and Francis's double-shift QR.

use num_complex::Complex64;
use std::ops::Range;

/// The QR sweeps that one eigenvalue may take.
const MOST_SWEEPS: usize = 120;
/// After each run of this many, the shift is jolted out of whatever cycle it is in.
const SWEEPS_IN_A_RUT: usize = 10;

/// Writes the eigenvalues of a row-major `matrix` to the front of `values`, in no order, and destroys
/// the matrix. Returns false if they did not converge, or if the matrix is not finite.
pub(crate) fn eigenvalues(matrix: &mut [f64], size: usize, values: &mut [Complex64]) -> bool {
    let mut matrix = Matrix { entries: &mut matrix[..size * size], stride: size, size };
    if !matrix.entries.iter().all(|entry| entry.is_finite()) {
        return false;
    }
    matrix.set_aside_plain_values(values);
    matrix.balance();
    matrix.make_hessenberg();
    matrix.iterate(values)
}

/// The leading block of a matrix, which shrinks as its eigenvalues are found.
struct Matrix<'a> {
    entries: &'a mut [f64],
    stride: usize,
    size: usize,
}

impl Matrix<'_> {
    fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[row * self.stride + column]
    }

    fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.entries[row * self.stride + column]
    }

    /// The sums of the sizes of a row's and a column's entries, off the diagonal.
    fn couplings(&self, index: usize) -> [f64; 2] {
        (0..self.size).filter(|&other| other != index).fold([0.0; 2], |[row, column], other| {
            [row + self.at(index, other).abs(), column + self.at(other, index).abs()]
        })
    }

    /// Renumbers two unknowns.
    fn exchange(&mut self, a: usize, b: usize) {
        (0..self.size).for_each(|k| self.entries.swap(a * self.stride + k, b * self.stride + k));
        (0..self.size).for_each(|k| self.entries.swap(k * self.stride + a, k * self.stride + b));
    }

    /// A diagonal entry that is alone in its row or its column is an eigenvalue, exactly.
    fn set_aside_plain_values(&mut self, values: &mut [Complex64]) {
        while let Some(index) = (0..self.size).rev().find(|&index| self.couplings(index).contains(&0.0)) {
            values[self.size - 1] = self.at(index, index).into();
            self.exchange(index, self.size - 1);
            self.size -= 1;
        }
    }

    /// Rescales the unknowns by powers of two, until each row weighs about as much as its column.
    /// Rounding errors go with the largest entry, which this makes as small as it can be.
    fn balance(&mut self) {
        let mut is_balanced = false;
        while !std::mem::replace(&mut is_balanced, true) {
            for index in 0..self.size {
                let [row, column] = self.couplings(index);
                if (0.25..=4.0).contains(&(row / column)) {
                    continue;
                }
                let scale = (0.5 * (row.log2() - column.log2())).round().clamp(-200.0, 200.0).exp2();
                if column * scale + row / scale < 0.9 * (column + row) {
                    for other in (0..self.size).filter(|&other| other != index) {
                        *self.entry(index, other) /= scale;
                        *self.entry(other, index) *= scale;
                    }
                    is_balanced = false;
                }
            }
        }
    }

    /// Clears all below the subdiagonal, by elimination with pivoting.
    fn make_hessenberg(&mut self) {
        for next in 1..self.size.saturating_sub(1) {
            let column = next - 1;
            let by_size =
                |a: &usize, b: &usize| self.at(*a, column).abs().total_cmp(&self.at(*b, column).abs());
            self.exchange((next..self.size).max_by(by_size).unwrap_or(next), next);
            for row in next + 1..self.size {
                if self.at(row, column) == 0.0 {
                    continue;
                }
                let ratio = std::mem::take(self.entry(row, column)) / self.at(next, column);
                (next..self.size).for_each(|k| *self.entry(row, k) -= ratio * self.at(next, k));
                (0..self.size).for_each(|k| *self.entry(k, next) += ratio * self.at(k, row));
            }
        }
    }

    fn iterate(&mut self, values: &mut [Complex64]) -> bool {
        let norm = (0..self.size).map(|row| self.couplings(row)[0] + self.at(row, row).abs());
        let (rounding, mut sweeps) = (f64::EPSILON * norm.fold(0.0, f64::max), 0);
        while let Some(last) = self.size.checked_sub(1) {
            // Small eigenvalues are given every chance before the large ones' rounding is allowed to decide.
            let first = self.top_of_last_block(if sweeps > SWEEPS_IN_A_RUT { rounding } else { 0.0 });
            if first + 1 >= last {
                match first == last {
                    true => values[last] = self.at(last, last).into(),
                    false => values[first..=last].copy_from_slice(&self.corner_values()),
                }
                (self.size, sweeps) = (first, 0);
                continue;
            }
            sweeps += 1;
            if sweeps > MOST_SWEEPS {
                return false;
            }
            let mut shifts = self.corner_values();
            if sweeps % SWEEPS_IN_A_RUT == 0 {
                let jolt = self.at(last, last - 1).abs() + self.at(last - 1, last - 2).abs();
                let shift = Complex64::new(self.at(last, last) + 0.7 * jolt, 0.6 * jolt);
                shifts = [shift, shift.conj()];
            }
            self.sweep(first, shifts);
        }
        true
    }

    /// The last row whose subdiagonal entry is negligible, or under `floor`.
    fn top_of_last_block(&mut self, floor: f64) -> usize {
        let is_cut = |&row: &usize| {
            let beside = self.at(row - 1, row - 1).abs() + self.at(row, row).abs();
            self.at(row, row - 1).abs() <= (f64::EPSILON * beside).max(floor)
        };
        (1..self.size).rev().find(is_cut).inspect(|&row| *self.entry(row, row - 1) = 0.0).unwrap_or(0)
    }

    /// The eigenvalues of the last two rows and columns.
    fn corner_values(&self) -> [Complex64; 2] {
        let (before, last) = (self.size - 2, self.size - 1);
        let (base, product) = (self.at(last, last), self.at(before, last) * self.at(last, before));
        let half_gap = 0.5 * (self.at(before, before) - base);
        let discriminant = half_gap * half_gap + product;
        let root = discriminant.abs().sqrt();
        if discriminant <= 0.0 {
            return [root, -root].map(|imaginary| Complex64::new(base + half_gap, imaginary));
        }
        // The nearer root comes from the product of the two, which does not cancel.
        let farther = half_gap + root.copysign(half_gap);
        [base + farther, base - product / farther].map(Complex64::from)
    }

    /// One QR step with both `shifts` on the block from `first` on, as a bulge chased down its diagonal.
    fn sweep(&mut self, first: usize, [one, other]: [Complex64; 2]) {
        let (top, below) = (self.at(first, first), self.at(first + 1, first));
        let mut bulge = [
            ((top - one) * (top - other)).re + self.at(first, first + 1) * below,
            below * ((top - one.re) + (self.at(first + 1, first + 1) - other.re)),
            below * self.at(first + 2, first + 1),
        ];
        for row in first..self.size - 1 {
            let rows = row..self.size.min(row + 3);
            if row > first {
                bulge = [0.0; 3];
                rows.clone().for_each(|k| bulge[k - row] = std::mem::take(self.entry(k, row - 1)));
            }
            let length = self.reflect(bulge, rows, first);
            if row > first {
                *self.entry(row, row - 1) = length;
            }
        }
    }

    /// Applies, from both sides, the reflection of `rows` that takes `vector` onto its first axis.
    /// Returns where on that axis it lands.
    fn reflect(&mut self, vector: [f64; 3], rows: Range<usize>, first: usize) -> f64 {
        let scale: f64 = vector.iter().map(|part| part.abs()).sum();
        if scale == 0.0 {
            return 0.0;
        }
        let mut normal = vector.map(|part| part / scale);
        let length = normal.iter().map(|part| part * part).sum::<f64>().sqrt().copysign(normal[0]);
        normal[0] += length;
        let (weight, stride) = (1.0 / (length * normal[0]), self.stride);
        let mut mirror = |start: usize, step: usize| {
            let parts = normal[..rows.len()].iter().enumerate().map(|(k, part)| (start + k * step, part));
            let along = weight * parts.clone().map(|(at, part)| self.entries[at] * part).sum::<f64>();
            parts.for_each(|(at, part)| self.entries[at] -= along * part);
        };
        (rows.start..self.size).for_each(|column| mirror(rows.start * stride + column, stride));
        (first..self.size.min(rows.end + 1)).for_each(|row| mirror(row * stride + rows.start, 1));
        -length * scale
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// Evenly between −1 and 1.
    fn draw(seed: &mut u64) -> f64 {
        *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (*seed >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    }

    /// A full matrix with this spectrum, in which a complex value is followed by its conjugate.
    /// Its unknowns have units that differ by up to eight powers of ten.
    pub fn disguised(spectrum: &[Complex64], mut seed: u64) -> Vec<f64> {
        let size = spectrum.len();
        let mut matrix = vec![0.0; size * size];
        for (k, value) in spectrum.iter().enumerate() {
            matrix[k * size + k] = value.re;
            if value.im != 0.0 {
                matrix[k * size + if value.im > 0.0 { k + 1 } else { k - 1 }] = value.im;
            }
        }
        for (to, from) in (0..size * size).map(|pair| (pair / size, pair % size)).filter(|(a, b)| a != b) {
            let shear = draw(&mut seed) / (size as f64).sqrt();
            (0..size).for_each(|k| matrix[to * size + k] += shear * matrix[from * size + k]);
            (0..size).for_each(|k| matrix[k * size + from] -= shear * matrix[k * size + to]);
        }
        let units: Vec<f64> = (0..size).map(|_| 1e4_f64.powf(draw(&mut seed))).collect();
        (0..size * size).map(|at| matrix[at] * units[at / size] / units[at % size]).collect()
    }

    /// The farthest that a value of `spectrum` is from its own one among those of `matrix`.
    fn miss(mut matrix: Vec<f64>, spectrum: &[Complex64]) -> f64 {
        let mut found = vec![Complex64::new(f64::NAN, 0.0); spectrum.len()];
        assert!(eigenvalues(&mut matrix, spectrum.len(), &mut found), "{spectrum:?}");
        assert!(found.iter().all(|value| value.is_finite()), "{found:?}");
        let distance = |value: &Complex64| {
            found.sort_by(|a, b| (b - value).norm().total_cmp(&(a - value).norm()));
            (found.pop().unwrap() - value).norm()
        };
        spectrum.iter().map(distance).fold(0.0, f64::max)
    }

    pub fn real(values: &[f64]) -> Vec<Complex64> {
        values.iter().map(Complex64::from).collect()
    }

    #[test]
    fn finds_real_and_complex_spectra_of_every_size() {
        for mut seed in 0..340 {
            let (size, mut spectrum) = (1 + seed as usize % 34, Vec::new());
            while spectrum.len() < size {
                let value = Complex64::new(5.0 * draw(&mut seed), draw(&mut seed));
                match value.im > 0.3 && spectrum.len() + 1 < size {
                    true => spectrum.extend([value, value.conj()]),
                    false => spectrum.push(value.re.into()),
                }
            }
            let miss = miss(disguised(&spectrum, seed), &spectrum);
            assert!(miss < 1e-11, "{miss} at size {size}");
        }
    }

    #[test]
    fn resolves_slow_and_repeated_waves_beside_fast_ones() {
        let slow = real(&[5.0, -3.0, 1e-7, 2e-7, -1e-7, 3e-4]);
        let repeated = real(&[5.0, -3.0, 0.0, 0.0, 0.0, 1e-7, 1e-7, 1e-7, 0.02, 0.02, 5.0]);
        for (seed, spectrum) in (0..400).zip([slow, repeated].iter().cycle()) {
            let miss = miss(disguised(spectrum, seed), spectrum);
            assert!(miss < 1e-12, "{miss} from seed {seed}");
        }
    }

    #[test]
    fn a_zero_row_gives_an_exact_zero() {
        let matrix = [[0.0, 1.0, 7.0, 0.0], [4.0, 0.0, 3.0, 2.0], [0.0; 4], [0.0, 0.0, 5.0, 0.0]];
        assert_eq!(miss(matrix.concat(), &real(&[2.0, -2.0, 0.0, 0.0])), 0.0);
    }

    #[test]
    fn escapes_the_cycle_of_a_permutation() {
        let matrix = (0..25).map(|at| f64::from(at / 5 == (at % 5 + 1) % 5)).collect();
        let roots = [0.0, 0.2, 0.4, 0.6, 0.8].map(|turn| Complex64::cis(std::f64::consts::TAU * turn));
        assert!(miss(matrix, &roots) < 1e-14);
    }

    #[test]
    fn refuses_what_is_not_finite() {
        assert!(!eigenvalues(&mut [1.0, f64::NAN, 2.0, 3.0], 2, &mut [Complex64::ZERO; 2]));
    }
}
