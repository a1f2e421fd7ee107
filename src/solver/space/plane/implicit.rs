//! The linear systems of implicit steps: GMRES, preconditioned by the factors of an earlier matrix.
//!
//! Factorising costs as much as tens of iterations, and a slow bed changes the matrix little from
//! step to step. So the factors are kept until the extra iterations have cost as much as new ones.

use super::jacobian::Slopes;
use super::{Plane, fields, fields_mut, interleave};
use crate::math::linear::{BlockMatrix, Gmres, SparseLu};
use crate::math::number::{Row, extremes};
use crate::physics::{FILM, Factors};
use crate::solver::space::films::THIN;
use crate::solver::space::{Effort, Update};
use crate::solver::state::Fault;

/// The iterations that a solve may take before it is given up.
const MOST_ITERATIONS: usize = 20;
/// The iterations that fresh factors take.
const FRESH_ITERATIONS: usize = 1;

/// Where a matrix was made. It is all that a resumed run needs to make the same factors again.
#[derive(Clone)]
struct Point {
    state: Vec<f64>,
    time: f64,
    shift: f64,
    factors: Factors,
    /// Of the bed flux through each slot. Empty if there were none.
    weights: Vec<f64>,
    /// At each node. Empty if there was none.
    roughness: Vec<f64>,
}

impl Point {
    fn set(
        &mut self,
        state: &[f64],
        time: f64,
        shift: f64,
        factors: Factors,
        [weights, roughness]: [&[f64]; 2],
    ) {
        self.state.copy_from_slice(state);
        weights.clone_into(&mut self.weights);
        roughness.clone_into(&mut self.roughness);
        (self.time, self.shift, self.factors) = (time, shift, factors);
    }
}

pub(super) struct System {
    slopes: Vec<Slopes>,
    matrix: BlockMatrix,
    /// `None` if the mesh is too large for factors.
    lu: Option<SparseLu>,
    gmres: Gmres,
    rhs: Vec<Row>,
    solution: Vec<Row>,
    /// Where the matrix was made, and where that of the factors was.
    present: Point,
    factorised: Point,
    /// Whether those two are the same.
    is_fresh: bool,
    /// The iterations that stale factors have added, or `None` without factors.
    waste: Option<usize>,
    pub effort: Effort,
}

impl Plane {
    pub(super) fn with_system<R>(&mut self, work: impl FnOnce(&mut System, &mut Self) -> R) -> R {
        let mut system = self.system.take().unwrap_or_else(|| Box::new(System::new(self)));
        let result = work(&mut system, self);
        self.system = Some(system);
        result
    }
}

impl System {
    fn new(plane: &Plane) -> Self {
        let ((offsets, columns), nodes) = (plane.seam.pattern(&plane.mesh), plane.values.len());
        let matrix = BlockMatrix::new(&offsets, &columns);
        let point = Point {
            state: vec![0.0; 4 * nodes],
            time: 0.0,
            shift: 0.0,
            factors: Factors::NONE,
            weights: Vec::new(),
            roughness: Vec::new(),
        };
        Self {
            slopes: vec![Slopes::default(); plane.geometry.slots()],
            lu: SparseLu::new(&matrix),
            gmres: Gmres::new(nodes, MOST_ITERATIONS),
            rhs: vec![[0.0; 4]; nodes],
            solution: vec![[0.0; 4]; nodes],
            present: point.clone(),
            factorised: point,
            is_fresh: false,
            waste: None,
            effort: Effort::default(),
            matrix,
        }
    }

    /// `weights` multiply the bed flux through each slot, unless there are none.
    pub fn linearise(&mut self, plane: &mut Plane, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        plane.load(state, time);
        plane.differentiate(time, &mut self.slopes);
        for (slopes, weight) in self.slopes.iter_mut().zip(weights) {
            slopes.as_flattened_mut().as_flattened_mut().iter_mut().for_each(|row| row[3] *= weight);
        }
        plane.assemble(&self.slopes, shift, &mut self.matrix);
        self.present.set(state, time, shift, plane.physics.factors, [weights, &plane.roughness.cells]);
        self.is_fresh = false;
    }

    fn factorise(&mut self) {
        let Point { state, time, shift, factors, weights, roughness } = &self.present;
        self.factorised.set(state, *time, *shift, *factors, [weights, roughness]);
        self.lu.iter_mut().for_each(|lu| lu.factorise(&self.matrix));
        (self.is_fresh, self.waste) = (true, Some(0));
        self.effort.factorisations += 1;
    }

    pub fn solve(&mut self, plane: &Plane, update: &mut Update) -> Result<u64, Fault> {
        let too_large = || {
            Fault::not_applicable(
                "its mesh is too fine for implicit steps",
                "Use fewer nodes, or step explicitly.",
            )
        };
        let cost = self.lu.as_ref().ok_or_else(too_large)?.cost_in_solves;
        interleave(&update.cells, &mut self.rhs);
        // A wave that raises the surface by 1 changes the discharge by its speed.
        let per_discharge = 1.0 / (plane.physics.gravity * extremes(self.depths()).1.max(FILM));
        let weights = [1.0, per_discharge, per_discharge, 1.0];
        let is_far = !(0.25..=4.0).contains(&(self.present.shift / self.factorised.shift));
        if is_far || self.waste.is_none_or(|waste| waste > cost) {
            self.factorise();
        }
        let iterations = loop {
            let Self { gmres, matrix, lu, rhs, solution, .. } = self;
            let precondition = |x: &mut [Row]| lu.iter_mut().for_each(|lu| lu.solve(x));
            match gmres.solve(
                |x, product| matrix.multiply(x, product),
                precondition,
                weights,
                plane.linear_tolerance,
                rhs,
                solution,
            ) {
                Ok(iterations) => break iterations,
                Err(iterations) => self.effort.lost_iterations += iterations as u64,
            }
            if self.is_fresh {
                self.waste = None;
                return Err(Fault::NotConverged);
            }
            self.factorise();
        };
        self.waste = self.waste.map(|waste| waste + iterations.saturating_sub(FRESH_ITERATIONS));
        plane.seam.spread(&mut self.solution);
        self.deliver(plane, update);
        plane.seam.join(&mut update.cells);
        Ok(iterations as u64)
    }

    fn depths(&self) -> &[f64] {
        fields(&self.present.state)[0]
    }

    /// The change in a slot's fluxes of water and of bed, for a change of state at its two nodes.
    fn response(&self, slot: usize, changes: [Row; 2]) -> [f64; 2] {
        let (mut water, mut bed) = (0.0, 0.0);
        for (slopes, change) in self.slopes[slot][0].as_flattened().iter().zip(changes.as_flattened()) {
            (water, bed) = (water + slopes[0] * change, bed + slopes[3] * change);
        }
        [water, bed]
    }

    /// Raises the whole surface by what the solver left of the water's balance.
    fn conserve_water(&mut self, plane: &Plane) {
        let (geometry, shift) = (&plane.geometry, self.present.shift);
        let depths = fields(&self.present.state)[0];
        let unit_rise = |node: usize| [f64::from(depths[node] > THIN), 0.0, 0.0, 0.0];
        let (mut lack, mut storage, mut spill) = (0.0, 0.0, 0.0);
        for (node, area) in plane.mesh.dual.areas.iter().enumerate() {
            lack += area * (self.rhs[node][0] - shift * self.solution[node][0]);
            storage += area * shift * unit_rise(node)[0];
        }
        for slot in geometry.boundary() {
            lack -= self.response(slot, geometry.pair(slot).map(|node| self.solution[node]))[0];
            spill += self.response(slot, geometry.pair(slot).map(unit_rise))[0];
        }
        if storage + spill > 0.1 * storage {
            let rise = lack / (storage + spill);
            self.solution.iter_mut().enumerate().for_each(|(node, row)| row[0] += rise * unit_rise(node)[0]);
        }
    }

    /// Writes the solution and its fluxes. The bed is taken from those fluxes, so that every node
    /// keeps its sediment to rounding whatever the solver's tolerance. So is the water, where it can be.
    fn deliver(&mut self, plane: &Plane, update: &mut Update) {
        let (geometry, shift) = (&plane.geometry, self.present.shift);
        // Taking the depth from the fluxes multiplies the solver's error by the Courant number.
        let courant = self.matrix.diagonal.iter().map(|block| block[0][0] / shift).fold(0.0, f64::max);
        let water_from_fluxes = courant * plane.linear_tolerance < 0.02;
        if !water_from_fluxes {
            self.conserve_water(plane);
        }
        let [h, qx, qy, z] = fields_mut(&mut update.cells);
        let (water, bed) = update.faces.split_at_mut(geometry.slots());
        for slot in 0..geometry.slots() {
            let [first, second] = geometry.pair(slot);
            let [poured, carried] = self.response(slot, [self.solution[first], self.solution[second]]);
            (water[slot], bed[slot]) = (water[slot] + poured, bed[slot] + carried);
            let share = geometry.per_area[first];
            (h[first], z[first]) = (h[first] - poured * share, z[first] - carried * share);
            if slot < geometry.inner {
                let share = geometry.per_area[second];
                (h[second], z[second]) = (h[second] + poured * share, z[second] + carried * share);
            }
        }
        for (node, row) in self.solution.iter().enumerate() {
            let depth = if water_from_fluxes { h[node] / shift } else { row[0] };
            (h[node], qx[node], qy[node], z[node]) = (depth, row[1], row[2], z[node] / shift);
        }
    }

    pub fn memory(&self) -> Vec<f64> {
        let Point { state, time, shift, factors, weights, roughness } = &self.factorised;
        let with_waste = |waste| {
            [&[waste as f64, *time, *shift, factors.water, factors.bed], &state[..], weights, roughness]
                .concat()
        };
        self.waste.map_or_else(Vec::new, with_waste)
    }

    /// Makes the factors of a [`Self::memory`] again, and says whether it fitted.
    pub fn recall(&mut self, plane: &mut Plane, memory: &[f64]) -> bool {
        let Some((&[waste, time, shift, water, bed], rest)) = memory.split_first_chunk() else {
            return false;
        };
        let Some((state, rest)) = rest.split_at_checked(self.present.state.len()) else { return false };
        // There are more slots than nodes, so the length tells which of the two are there.
        let (weights, roughness) = rest.split_at_checked(self.slopes.len()).unwrap_or((&[], rest));
        if ![0, plane.values.len()].contains(&roughness.len()) {
            return false;
        }
        let in_force = std::mem::replace(&mut plane.physics.factors, Factors { water, bed });
        let present_roughness = plane.roughness.cells.clone();
        plane.set_roughness(roughness);
        self.linearise(plane, state, time, shift, weights);
        self.factorise();
        plane.set_roughness(&present_roughness);
        plane.physics.factors = in_force;
        (self.waste, self.effort) = (Some(waste as usize), Effort::default());
        true
    }
}
