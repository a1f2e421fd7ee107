//! Finite volumes on the median dual of a triangle mesh (Bilanceri et al. 2010, §3). A state holds
//! h, q_x, q_y and z at the nodes.

mod banks;
mod barth_jespersen;
mod boundary;
mod edge;
mod geometry;
mod host;
mod implicit;
mod inlet;
mod jacobian;
mod links;
mod nodes;
mod patch;
mod sawtooth;
mod seam;
mod shore;
mod sideways;
mod slump;
mod survey;
mod sweep;
#[cfg(test)]
mod tests;
mod threads;

use super::channel::available;
use super::films;
use super::repair::repay;
use super::roughness::Roughness;
use super::{Effort, Pace, Space, Update, Worst};
use crate::math::mesh::{Grid, Mesh};
use crate::math::number::extremes;
use crate::math::number::{Instructions, Real, Row, Vector, WIDEST};
use crate::physics::{DRY, Drag, Factors, Physics, Waves, velocity};
use crate::scenario::end::Flow;
use crate::scenario::{End, Limiter, Order, Problem, Run, Scheme, Start};
use crate::solver::state::{Declaration, Fault, Ledger, Quantity};
use banks::Banks;
use boundary::Rim;
use geometry::Geometry;
use implicit::System;
use ndarray::Array2;
use nodes::Gradients;
use patch::{Outflow, Patch};
use rayon::prelude::*;
use seam::Seam;
use sideways::Sideways;
use slump::Slump;
use std::mem::take;
use std::sync::Arc;
use threads::{PIECE, Threads};

const SHOWN: [Quantity; 9] = [
    Quantity::DEPTH,
    Quantity::VELOCITY_X,
    Quantity::VELOCITY_Y,
    Quantity::BED,
    Quantity::SURFACE,
    Quantity::SPEED,
    Quantity::DISCHARGE,
    Quantity::LOAD,
    Quantity::FROUDE,
];

pub(crate) struct Plane {
    grid: Grid,
    mesh: Arc<Mesh>,
    geometry: Geometry,
    physics: Physics,
    declaration: Declaration,
    scheme: Scheme,
    order: Order,
    limiter: Limiter,
    linear_tolerance: f64,
    /// The conditions on each named boundary, and on each boundary face.
    ends: Vec<End>,
    rims: Vec<Rim>,
    rock: Option<Rock>,
    roughness: Roughness,
    /// The part of that which the plan gives, and the grains do not feel. Empty if there is none.
    land: Vec<f64>,
    seam: Seam,
    sideways: Option<Box<Sideways>>,
    slump: Option<Slump>,
    /// Whether size classes or cargoes are wrapped round it.
    is_wrapped: bool,
    /// `None` where nothing ties the velocity to the depth: without friction or a total inflow.
    banks: Option<Banks>,
    instructions: Instructions,
    threads: Threads,
    /// The state, a node at a time, and its derivatives by x and by y.
    values: Vec<Row>,
    gradients: [Vec<Row>; 2],
    /// Room to add up what leaves each node.
    sums: Vec<Outflow>,
    /// What leaves through each boundary slot.
    rim_outflows: Vec<Outflow>,
    /// Built on first use: explicit runs never need it.
    system: Option<Box<System>>,
}

struct Rock {
    level: Vec<f64>,
    /// One over the thickness of sediment that gives the full load.
    per_cover: f64,
    /// Each node's [`Self::cover`] in the state last loaded.
    covers: Vec<f64>,
}

impl Rock {
    /// The sediment over the rock, as a share of full cover.
    fn cover<T: Real>(&self, node: usize, bed: T) -> T {
        (bed - self.level[node]) * self.per_cover
    }

    /// The covers at a slot's two nodes.
    #[inline(always)]
    fn covers<V: Vector>(&self, zero: V, geometry: &Geometry, slot: usize) -> [V; 2] {
        let mut covers = [[0.0; WIDEST]; 2];
        for (covers, nodes) in covers.iter_mut().zip(&geometry.nodes) {
            for lane in 0..V::WIDTH {
                covers[lane] = self.covers[nodes[slot + lane] as usize];
            }
        }
        [zero.load(&covers[0], 0), zero.load(&covers[1], 0)]
    }
}

/// The four fields of a state.
fn fields(state: &[f64]) -> [&[f64]; 4] {
    let nodes = state.len() / 4;
    std::array::from_fn(|field| &state[field * nodes..][..nodes])
}

fn fields_mut(state: &mut [f64]) -> [&mut [f64]; 4] {
    let mut fields = state.chunks_mut(state.len() / 4);
    std::array::from_fn(|_| fields.next().unwrap_or_default())
}

/// Copies a state into a row for each node.
fn interleave(state: &[f64], rows: &mut [Row]) {
    let [h, qx, qy, z] = fields(state);
    for (row, (((h, qx), qy), z)) in rows.iter_mut().zip(h.iter().zip(qx).zip(qy).zip(z)) {
        *row = [*h, *qx, *qy, *z];
    }
}

impl Plane {
    /// `start` is the problem at time zero, from which some boundaries take their settings.
    pub fn new(problem: &Problem, run: &Run, start: &Start, mesh: &Arc<Mesh>, physics: Physics) -> Self {
        let (geometry, nodes) = (Geometry::new(mesh), mesh.nodes().len());
        let mut values = vec![[0.0; 4]; nodes];
        interleave(&start.state, &mut values);
        let rock = start.rock.clone().zip(problem.bedrock.as_ref());
        let ends = boundary::ends(problem, mesh);
        let has_banks =
            physics.drag != Drag::None || ends.iter().any(|end| matches!(end.flow, Flow::TotalInflow(_)));
        let twins = problem.plan.as_ref().and_then(|plan| plan.twins(problem, mesh)).unwrap_or_default();
        let repose = problem.sediment.repose_angle.filter(|_| !physics.bed_is_fixed());
        let mut plane = Self {
            land: start.roughness.clone(),
            seam: Seam::new(&twins, mesh, fields(&start.state)[3]),
            sideways: None,
            slump: repose.map(|angle| Slump::new(mesh, angle.to_radians().tan())),
            is_wrapped: problem.sediment.has_parts(),
            banks: has_banks.then(|| Banks::new(&geometry)),
            grid: Grid::Mesh(mesh.clone()),
            mesh: mesh.clone(),
            declaration: Declaration::water_and_bed(2, &SHOWN),
            scheme: run.scheme,
            order: run.order,
            limiter: run.limiter,
            linear_tolerance: run.linear_tolerance,
            rims: boundary::rims(mesh, &ends, &values),
            rock: rock.map(|(level, rock)| Rock {
                level,
                per_cover: 1.0 / rock.cover,
                covers: vec![0.0; nodes],
            }),
            roughness: Roughness::default(),
            instructions: Instructions::best(),
            threads: Threads::new(nodes),
            gradients: [values.clone(), values.clone()],
            sums: vec![Outflow::default(); nodes],
            rim_outflows: vec![Outflow::default(); geometry.boundary().len()],
            system: None,
            ends,
            values,
            geometry,
            physics,
        };
        plane.set_roughness(&start.roughness);
        plane.sideways = Sideways::new(&plane, problem).map(Box::new);
        // Whatever the law, which may change under way.
        if problem.sediment.is_turned() {
            plane.declaration = plane.declaration.showing(&[Quantity::STRESS_ANGLE, Quantity::LOAD_ANGLE]);
        }
        plane
    }

    fn with_sideways<R: Default>(&mut self, work: impl FnOnce(&mut Sideways, &Self) -> R) -> R {
        let Some(mut sideways) = self.sideways.take() else { return R::default() };
        let result = work(&mut sideways, self);
        self.sideways = Some(sideways);
        result
    }

    fn load(&mut self, state: &[f64], time: f64) {
        self.load_values(state);
        if let Some(banks) = &mut self.banks {
            banks.survey(&self.physics, &self.roughness, &self.geometry, &self.mesh.dual, &self.values);
            self.share_inflows(time);
        }
        self.with_sideways(Sideways::load);
    }

    /// The part of loading that a Jacobian follows.
    fn load_values(&mut self, state: &[f64]) {
        interleave(state, &mut self.values);
        if let Some(rock) = &mut self.rock {
            for (node, values) in self.values.iter().enumerate() {
                rock.covers[node] = rock.cover(node, values[3]);
            }
        }
    }

    fn find_gradients(&mut self, shared: bool) {
        let [mut by_x, mut by_y] = take(&mut self.gradients);
        let pieces = (by_x.par_chunks_mut(PIECE), by_y.par_chunks_mut(PIECE)).into_par_iter();
        self.threads.each(shared, pieces, |piece, (by_x, by_y)| {
            self.instructions.run_across_rows(Gradients { plane: self, first: piece * PIECE, by_x, by_y });
        });
        self.seam.join_rows(&mut by_x);
        self.seam.join_rows(&mut by_y);
        self.gradients = [by_x, by_y];
        self.flatten_inlets();
    }

    fn rate(&mut self, shared: bool, state: &[f64], time: f64, rate: &mut Update) -> Pace {
        self.load(state, time);
        self.loaded_rate(shared, time, rate)
    }

    fn loaded_rate(&mut self, shared: bool, time: f64, rate: &mut Update) -> Pace {
        if self.order == Order::Second {
            self.find_gradients(shared);
        }
        self.sweep_boundary(time, &mut rate.faces);
        let (mut sums, (water, bed)) = (take(&mut self.sums), rate.faces.split_at_mut(self.geometry.slots()));
        let rates = fields_mut(&mut rate.cells);
        let whole = Patch { first_node: 0, sums: &mut sums, rates, first_slot: 0, water, bed };
        let (courant_rate, ill_posed) = match shared {
            true => whole.share(self, threads::patches(self.values.len())),
            false => whole.solve(self),
        };
        self.sums = sums;
        let mixing = self.with_sideways(|sideways, plane| sideways.add(plane, rate));
        self.seam.join(&mut rate.cells);
        // The floor keeps steps finite while the ground is dry.
        let courant_rate = courant_rate.max(0.01 / self.grid.least_width());
        Pace { courant_rate: courant_rate / self.physics.factors.bed + mixing, ill_posed }
    }
}

impl Space for Plane {
    fn grid(&self) -> &Grid {
        &self.grid
    }

    fn physics(&self) -> &Physics {
        &self.physics
    }

    fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    fn accelerate(&mut self, factors: Factors) {
        self.physics.factors = factors;
    }

    fn no_update(&self) -> Update {
        Update { cells: vec![0.0; 4 * self.values.len()], faces: vec![0.0; 2 * self.geometry.slots()] }
    }

    fn evaluate(&mut self, state: &[f64], time: f64, rate: &mut Update) -> Pace {
        match self.threads.are_free() {
            // Entering the pool once keeps its threads awake from one loop to the next.
            true => rayon::scope(|_| self.rate(true, state, time, rate)),
            false => self.rate(false, state, time, rate),
        }
    }

    fn soften_sources(&self, state: &[f64], dt: f64, rate: &mut [f64]) {
        if self.physics.drag == Drag::None {
            return;
        }
        let ([h, qx, qy, _], [_, dqx, dqy, _]) = (fields(state), fields_mut(rate));
        for node in 0..h.len() {
            let discharge = (qx[node] * qx[node] + qy[node] * qy[node]).sqrt();
            if let Some(stiffness) =
                self.physics.friction_stiffness(h[node], discharge, dt * self.roughness.at(node))
            {
                (dqx[node], dqy[node]) = (dqx[node] / stiffness, dqy[node] / stiffness);
            }
        }
    }

    fn linearise(&mut self, state: &[f64], time: f64, shift: f64) {
        self.with_system(|system, plane| system.linearise(plane, state, time, shift, &[]));
    }

    fn solve(&mut self, update: &mut Update) -> Result<u64, Fault> {
        self.with_system(|system, plane| system.solve(plane, update))
    }

    fn take_effort(&mut self) -> Effort {
        let effort = self.system.as_mut().map(|system| take(&mut system.effort)).unwrap_or_default();
        Effort { shared_seconds: self.threads.take_seconds(), ..effort }
    }

    fn memory(&self) -> Vec<f64> {
        self.system.as_ref().map_or_else(Vec::new, |system| system.memory())
    }

    fn recall(&mut self, memory: &[f64]) -> bool {
        memory.is_empty() || self.with_system(|system, plane| system.recall(plane, memory))
    }

    fn repair(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        let [h, qx, qy, z] = fields_mut(state);
        let (water, bed) = faces.split_at_mut(self.geometry.slots());
        if let Some(rock) = &self.rock {
            repay(self, z, bed, span, |node| rock.level[node]);
        }
        let ((shallowest, deepest), mut overdraft) = (extremes(h), Worst::default());
        if shallowest < films::THIN {
            overdraft = repay(self, h, water, span, |_| 0.0);
            films::calm(self.physics.gravity, films::film_depth(deepest), h, [qx, qy], z);
        }
        self.seam.join_state(state);
        overdraft
    }

    fn follow(&mut self, _before: &[f64], after: &mut [f64]) {
        self.follow_in_passing(after);
    }

    fn follow_in_passing(&mut self, after: &mut [f64]) {
        if !self.is_wrapped {
            self.let_fall(after, &mut |_| {});
        }
    }

    fn count_passage(&self, faces: &[f64], span: f64, ledger: &mut Ledger) {
        for (total, crossed) in faces.chunks(self.geometry.slots()).enumerate() {
            crossed[self.geometry.boundary()].iter().for_each(|outward| ledger.enter(total, -outward * span));
        }
    }

    fn sawtooth(&self, state: &[f64], floor: f64) -> Worst {
        sawtooth::tallest(&self.mesh.dual, state, floor)
    }

    fn has_drift(&self) -> bool {
        true
    }

    fn waves(&self, state: &[f64], node: usize) -> Waves<f64> {
        let [h, qx, qy, _] = fields(state).map(|field| field[node]);
        self.physics.waves(h, velocity(h, (qx * qx + qy * qy).sqrt()))
    }

    fn observe(&self, state: &[f64]) -> Array2<f64> {
        let fields = fields(state);
        let mut values = Array2::zeros((self.declaration.shown.len(), self.values.len()));
        let angles = self.sideways.as_ref().map_or_else(Vec::new, |sideways| {
            let mut rows = self.values.clone();
            interleave(state, &mut rows);
            sideways.angles(self, &rows)
        });
        for (node, mut column) in values.columns_mut().into_iter().enumerate() {
            let [h, qx, qy, z] = fields.map(|field| field[node]);
            let q = (qx * qx + qy * qy).sqrt();
            let [u, v, speed] = [qx, qy, q].map(|discharge| velocity(h, discharge));
            let share = self.rock.as_ref().map_or(1.0, |rock| available(rock.cover(node, z)));
            let froude = speed / (self.physics.gravity * h.max(DRY)).sqrt();
            let own = [h, u, v, z, h + z, speed, q, self.physics.load(h, speed) * share, froude];
            let all = own.into_iter().chain(angles.get(node).into_iter().flatten().copied());
            column.iter_mut().zip(all).for_each(|(entry, value)| *entry = value);
        }
        values
    }

    fn resolved_until(&self, time: f64) -> f64 {
        let series = self.ends.iter().flat_map(End::series);
        series.map(|series| series.resolved_until(time)).fold(f64::INFINITY, f64::min)
    }
}
