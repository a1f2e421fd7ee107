//! DOT's viscosity: the mean of |A| along the straight path between two points, times their jump.

use super::hirano::{BED, DEPTH, DISCHARGE, Exchange, FRACTIONS, Hirano};
use crate::math::linear::Modulus;
use crate::solver::space::face::GAUSS;

/// One point and its weight, for a path so short that |A| hardly changes along it.
const MIDPOINT: &[(f64, f64)] = &[(0.5, 1.0)];
/// Two things are alike if they differ by less than this share.
const ALIKE: f64 = 2e-3;

pub(super) struct Path {
    pub equations: Hirano,
    modulus: Modulus,
    /// How many times it has found |A| in this step.
    pub matrices: u64,
    point: Vec<f64>,
    jump: Vec<f64>,
    product: Vec<f64>,
}

impl Path {
    pub fn new(equations: Hirano) -> Self {
        let size = equations.classes() + 2;
        let [point, jump, product] = [size + 1, size, size].map(|length| vec![0.0; length]);
        Self { equations, modulus: Modulus::new(size), matrices: 0, point, jump, product }
    }

    /// A step owes nothing to the one before, so that a run resumes to the same digits.
    pub fn begin_step(&mut self) {
        self.modulus.forget();
        self.matrices = 0;
    }

    /// Fills `viscosity` like a point, but with each class's volume in the place of its fraction:
    /// what the layer gains of it, and what goes through the layer's floor.
    pub fn integrate(&mut self, [left, right]: [&[f64]; 2], exchange: Exchange, viscosity: &mut [f64]) {
        viscosity.fill(0.0);
        if left == right {
            return;
        }
        self.jump.iter_mut().zip(left.iter().zip(right)).for_each(|(jump, (from, to))| *jump = to - from);
        let rule = if is_short([left, right]) { MIDPOINT } else { &GAUSS };
        self.matrices += rule.len() as u64;
        for &(place, weight) in rule {
            for (value, (from, to)) in self.point.iter_mut().zip(left.iter().zip(right)) {
                *value = from + place * (to - from);
            }
            let matrix = self.equations.matrix(&self.point, exchange);
            self.modulus.times(matrix, self.point[DISCHARGE], &self.jump, &mut self.product);
            viscosity.iter_mut().zip(&self.product).for_each(|(sum, part)| *sum += weight * part);
        }
        let (bed, last) = (viscosity[BED], viscosity.len() - 1);
        for (volume, traded) in viscosity[FRACTIONS..last].iter_mut().zip(exchange.fractions) {
            *volume = *volume * exchange.thickness + traded * bed;
        }
        viscosity[last] = bed - viscosity[FRACTIONS..last].iter().sum::<f64>();
    }
}

pub(super) fn are_alike(first: Exchange, second: Exchange) -> bool {
    is_near(first.thickness, second.thickness) && fractions_are_near(first.fractions, second.fractions)
}

fn is_short([left, right]: [&[f64]; 2]) -> bool {
    [DEPTH, DISCHARGE].iter().all(|&k| is_near(left[k], right[k]))
        && fractions_are_near(&left[FRACTIONS..], &right[FRACTIONS..])
}

fn is_near(first: f64, second: f64) -> bool {
    (first - second).abs() <= ALIKE * first.abs().max(second.abs())
}

fn fractions_are_near(first: &[f64], second: &[f64]) -> bool {
    first.iter().zip(second).all(|(a, b)| (a - b).abs() <= ALIKE)
}
