//! Each cell's values, and those at its two faces half a step on: ENO slopes and ADER's predictor.

use super::hirano::{BED, DEPTH, DISCHARGE, Exchange, FRACTIONS, Hirano};
use crate::math::number::Real;
use crate::physics::{MOST_CLASSES, Physics};
use crate::solver::space::Space;
use crate::solver::space::channel::stress;

/// Room for the longest point.
pub(super) type Point = [f64; FRACTIONS + MOST_CLASSES];

/// Values that come in rows of one length.
pub(super) struct Rows {
    values: Vec<f64>,
    pub width: usize,
}

impl Rows {
    pub fn new(count: usize, width: usize) -> Self {
        Self { values: vec![1.0; count * width], width }
    }

    pub fn of(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    pub fn of_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[index * self.width..][..self.width]
    }
}

pub(super) struct Cells {
    pub count: usize,
    pub spacing: f64,
    is_periodic: bool,
    centres: Rows,
    /// The points at each cell's left and right face.
    pub edges: [Rows; 2],
    /// The fractions that erosion would bring up.
    strata: Rows,
    thicknesses: Vec<f64>,
    /// The fall of the bed across each cell that friction balances.
    falls: Vec<f64>,
}

impl Cells {
    pub fn new(count: usize, classes: usize, spacing: f64, is_periodic: bool) -> Self {
        let points = || Rows::new(count, FRACTIONS + classes);
        Self {
            count,
            spacing,
            is_periodic,
            centres: points(),
            edges: [points(), points()],
            strata: Rows::new(count, classes),
            thicknesses: vec![1.0; count],
            falls: vec![0.0; count],
        }
    }

    /// The cells left and right of a face, unless it is an end.
    pub fn beside(&self, face: usize) -> Option<[usize; 2]> {
        match face == 0 || face == self.count {
            true => self.is_periodic.then_some([self.count - 1, 0]),
            false => Some([face - 1, face]),
        }
    }

    /// The points that meet between two cells.
    pub fn meeting(&self, [left, right]: [usize; 2]) -> [&[f64]; 2] {
        [self.edges[1].of(left), self.edges[0].of(right)]
    }

    /// A rising bed buries its own surface, and a falling one digs up its top stratum.
    pub fn exchange(&self, cell: usize, is_falling: bool) -> Exchange<'_> {
        let fractions = if is_falling { self.strata.of(cell) } else { &self.centres.of(cell)[FRACTIONS..] };
        Exchange { fractions, thickness: self.thicknesses[cell] }
    }

    /// Takes up a state between two steps. Of one size, it has no fractions, and they stay at one.
    pub fn load(&mut self, space: &dyn Space, state: &[f64]) {
        let (physics, sorted) = (space.physics(), space.sorted());
        for cell in 0..self.count {
            let centre = self.centres.of_mut(cell);
            centre
                .iter_mut()
                .zip(state[cell..].iter().step_by(self.count))
                .for_each(|(to, from)| *to = *from);
            let (h, q) = (centre[DEPTH], centre[DISCHARGE]);
            self.falls[cell] = (physics.friction_slope(h, q / h) * self.spacing).within(0.5 * h);
            if let Some(sorted) = sorted {
                self.thicknesses[cell] = normalise(&mut centre[FRACTIONS..]);
                sorted.top_stratum(cell, self.strata.of_mut(cell));
            }
        }
    }

    /// Gives each cell the slope that friction asks for, so that a uniform flow has no jump at any face.
    pub fn tilt(&mut self) {
        for (edges, side) in self.edges.iter_mut().zip([-0.5, 0.5]) {
            edges.values.copy_from_slice(&self.centres.values);
            self.falls.iter().enumerate().for_each(|(cell, fall)| edges.of_mut(cell)[BED] -= side * fall);
        }
    }

    /// Adds the ENO slopes of the surface, the discharge, the bed and the fractions to tilted cells.
    pub fn add_slopes(&mut self) {
        let mut slopes: Point = [0.0; _];
        for cell in 0..self.count {
            let (Some(behind), Some(ahead)) = (self.beside(cell), self.beside(cell + 1)) else { continue };
            let [behind, ahead] = [behind, ahead].map(|[left, right]| {
                let (from, to) = (self.centres.of(left), self.centres.of(right));
                let bed = to[BED] - from[BED] + self.falls[left].mean(self.falls[right]);
                move |k: usize| match k {
                    DEPTH => to[DEPTH] - from[DEPTH] + bed,
                    BED => bed,
                    _ => to[k] - from[k],
                }
            });
            let slopes = &mut slopes[..self.centres.width];
            slopes.iter_mut().enumerate().for_each(|(k, slope)| *slope = gentler(behind(k), ahead(k)));
            slopes[DEPTH] -= slopes[BED];
            if slopes[DEPTH].abs() < self.centres.of(cell)[DEPTH] {
                for (edges, side) in self.edges.iter_mut().zip([-0.5, 0.5]) {
                    let edge = edges.of_mut(cell);
                    edge.iter_mut().zip(&*slopes).for_each(|(value, slope)| *value += side * slope);
                    normalise(&mut edge[FRACTIONS..]);
                }
            }
        }
    }

    /// What the surface's slope within a cell and the friction add to its discharge in a second.
    pub fn force(&self, physics: &Physics, cell: usize) -> f64 {
        let [left, right] = self.edges.each_ref().map(|edges| edges.of(cell));
        let (h, q) = (left[DEPTH].mean(right[DEPTH]), left[DISCHARGE].mean(right[DISCHARGE]));
        let rise = (right[DEPTH] - left[DEPTH]) + (right[BED] - left[BED]);
        -physics.gravity * h * rise / self.spacing - stress(physics, h, q)
    }

    /// Moves each cell's edges on by a time `span`, at the rate that its own slopes give.
    pub fn predict(&mut self, physics: &Physics, equations: &mut Hirano, span: f64) {
        let mut change: Point = [0.0; _];
        let (change, ratio) = (&mut change[..self.centres.width], span / self.spacing);
        for cell in 0..self.count {
            change.fill(0.0);
            add_flux(equations, self.edges[0].of(cell), ratio, change);
            add_flux(equations, self.edges[1].of(cell), -ratio, change);
            let centre = self.centres.of(cell);
            let stiffness = physics.friction_stiffness(centre[DEPTH], centre[DISCHARGE], span).unwrap_or(1.0);
            change[DISCHARGE] = (change[DISCHARGE] + span * self.force(physics, cell)) / stiffness;
            let (rise, exchange) = (change[BED], self.exchange(cell, change[BED] < 0.0));
            for (gain, traded) in change[FRACTIONS..].iter_mut().zip(exchange.fractions) {
                *gain = (*gain - traded * rise) / exchange.thickness;
            }
            // A cell that would lose half its depth stays at first order in time.
            if self.edges.iter().all(|edges| change[DEPTH] > -0.5 * edges.of(cell)[DEPTH]) {
                for edge in self.edges.each_mut().map(|edges| edges.of_mut(cell)) {
                    edge.iter_mut().zip(&*change).for_each(|(value, change)| *value += change);
                    normalise(&mut edge[FRACTIONS..]);
                }
            }
        }
    }
}

/// Adds `weight` times a point's fluxes of water, momentum without the pressure, bed and each class.
pub(super) fn add_flux(equations: &mut Hirano, point: &[f64], weight: f64, sums: &mut [f64]) {
    sums[DEPTH] += weight * point[DISCHARGE];
    sums[DISCHARGE] += weight * point[DISCHARGE] * point[DISCHARGE] / point[DEPTH];
    for (class, flux) in equations.fluxes(point).iter().enumerate() {
        sums[BED] += weight * flux;
        sums[FRACTIONS + class] += weight * flux;
    }
}

/// ENO's choice, which unlike minmod keeps a slope at a peak. A tie favours neither side.
fn gentler(behind: f64, ahead: f64) -> f64 {
    match behind.abs().total_cmp(&ahead.abs()) {
        std::cmp::Ordering::Less => behind,
        std::cmp::Ordering::Equal => behind.mean(ahead),
        std::cmp::Ordering::Greater => ahead,
    }
}

/// Turns amounts into fractions, and returns their sum.
fn normalise(amounts: &mut [f64]) -> f64 {
    let sum: f64 = amounts.iter().map(|amount| f64::max(*amount, 0.0)).sum();
    amounts.iter_mut().for_each(|amount| *amount = f64::max(*amount, 0.0) / sum);
    sum
}
