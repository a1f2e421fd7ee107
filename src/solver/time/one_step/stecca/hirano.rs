//! The Saint-Venant-Hirano equations at one point, as W_t + A W_x = friction.
//!
//! A *point* holds h, q, z and every class's fraction of the surface. W leaves out the last fraction,
//! which the others fix, so A has two more rows than there are classes.

use crate::math::number::Dual;
use crate::physics::mixture::{BedFlow, Mixture, Single};
use crate::physics::{Drag, Physics};
use crate::scenario::Problem;

pub(crate) const DEPTH: usize = 0;
pub(crate) const DISCHARGE: usize = 1;
pub(crate) const BED: usize = 2;
pub(crate) const FRACTIONS: usize = 3;

/// The slopes that one pass through the laws finds.
const SLOPES: usize = 6;

/// What a cell's active layer trades with the ground under it.
#[derive(Clone, Copy)]
pub(crate) struct Exchange<'a> {
    /// Those of what crosses the layer's floor.
    pub fractions: &'a [f64],
    pub thickness: f64,
}

pub(crate) struct Hirano {
    laws: Laws,
    plain: Classes<f64>,
    sloped: Classes<Dual<f64, SLOPES>>,
    matrix: Vec<f64>,
}

struct Laws {
    mixture: Mixture,
    gravity: f64,
    drag: Drag,
    bulking: f64,
}

struct Classes<T> {
    fractions: Vec<T>,
    /// Each one's hiding at first, and then its flux of bed.
    fluxes: Vec<T>,
}

impl<T: Single> Classes<T> {
    fn new(count: usize) -> Self {
        let zeros = vec![T::from_plain(0.0); count];
        Self { fractions: zeros.clone(), fluxes: zeros }
    }

    fn carry(&mut self, Laws { mixture, drag, bulking, .. }: &Laws, depth: T, discharge: T) -> &[T] {
        let flow = BedFlow { depth, speed: discharge.abs() / depth, drag: drag.at(depth) };
        let texture = mixture.texture(&self.fractions, flow, &mut self.fluxes);
        let scale = if discharge.is_negative() { -bulking } else { *bulking };
        for (class, (flux, &fraction)) in self.fluxes.iter_mut().zip(&self.fractions).enumerate() {
            *flux = mixture.load(class, flow, *flux, &texture) * fraction * scale;
        }
        &self.fluxes
    }
}

impl Hirano {
    pub fn new(problem: &Problem) -> Self {
        let Physics { gravity, drag, bulking, .. } = problem.physics();
        let mixture = Mixture::new(&problem.sediment, gravity);
        let classes = mixture.classes();
        Self {
            laws: Laws { mixture, gravity, drag, bulking },
            plain: Classes::new(classes),
            sloped: Classes::new(classes),
            matrix: vec![0.0; (classes + 2).pow(2)],
        }
    }

    pub fn classes(&self) -> usize {
        self.laws.mixture.classes()
    }

    /// Each class's flux of bed at a wet point.
    pub fn fluxes(&mut self, point: &[f64]) -> &[f64] {
        self.plain.fractions.copy_from_slice(&point[FRACTIONS..]);
        self.plain.carry(&self.laws, point[DEPTH], point[DISCHARGE])
    }

    /// A at a wet point, row by row.
    pub fn matrix(&mut self, point: &[f64], exchange: Exchange) -> &[f64] {
        let (size, last) = (point.len() - 1, self.classes() - 1);
        let (u, c2) = (point[DISCHARGE] / point[DEPTH], self.laws.gravity * point[DEPTH]);
        self.matrix[DEPTH * size + DISCHARGE] = 1.0;
        self.matrix[DISCHARGE * size..][..3].copy_from_slice(&[c2 - u * u, 2.0 * u, c2]);

        // No load depends on the bed's level, so the variables are h, q and all fractions but the last.
        let per_thickness = 1.0 / exchange.thickness;
        for first in (0..size - 1).step_by(SLOPES) {
            let variable = |value: f64, index: usize| Dual::variable(value, index.wrapping_sub(first));
            let mut others = Dual::fixed(0.0);
            for (class, fraction) in self.sloped.fractions[..last].iter_mut().enumerate() {
                *fraction = variable(point[FRACTIONS + class], 2 + class);
                others = others + *fraction;
            }
            self.sloped.fractions[last] = Dual { value: point[FRACTIONS + last], ..-others };
            let fluxes =
                self.sloped.carry(&self.laws, variable(point[DEPTH], 0), variable(point[DISCHARGE], 1));
            let total = fluxes.iter().fold(Dual::fixed(0.0), |sum, &flux| sum + flux);
            let sorting = fluxes[..last].iter().zip(exchange.fractions);
            let rows = sorting.map(|(&flux, &traded)| (flux - total * traded) * per_thickness);
            for (row, flux) in
                self.matrix.chunks_exact_mut(size).skip(BED).zip([total].into_iter().chain(rows))
            {
                for (index, slope) in (first..size - 1).zip(flux.slopes) {
                    row[index + usize::from(index >= BED)] = slope;
                }
            }
        }
        &self.matrix
    }
}
