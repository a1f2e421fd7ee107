//! Finite volumes along a channel. Face f lies between cells f − 1 and f.

pub(crate) mod ends;
mod host;
mod jacobian;
mod links;
mod reconstruct;
mod sawtooth;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use reconstruct::load;
pub(crate) use sweep::{available, over_rock, stress};

use super::face::{Flux, Side};
use super::films;
use super::repair::repay;
use super::roughness::Roughness;
use super::{Pace, Space, Update, Worst};
use crate::math::mesh::Grid;
use crate::math::number::Instructions;
use crate::math::number::extremes;
use crate::physics::{DRY, Drag, Factors, Physics, Waves, velocity};
use crate::scenario::{Limiter, Order, Problem, Run, Scheme, Start};
use crate::solver::state::{Declaration, Fault, Ledger, Quantity};
use ends::Boundary;
use jacobian::Jacobian;
use ndarray::{Array2, aview1};
use sweep::CellFriction;

const SHOWN: [Quantity; 7] = [
    Quantity::DEPTH,
    Quantity::DISCHARGE,
    Quantity::VELOCITY,
    Quantity::BED,
    Quantity::SURFACE,
    Quantity::LOAD,
    Quantity::FROUDE,
];

pub(crate) struct Channel {
    grid: Grid,
    spacing: f64,
    physics: Physics,
    declaration: Declaration,
    scheme: Scheme,
    order: Order,
    limiter: Limiter,
    /// `None` if the channel is periodic.
    ends: Option<[Boundary; 2]>,
    rock: Option<Rock>,
    pub instructions: Instructions,
    friction: CellFriction,
    roughness: Roughness,
    sides: Sides,
    /// The momentum flux of each face, as its left and as its right cell feels it.
    momentum: [Vec<f64>; 2],
    /// Built on first use: explicit runs never need it.
    jacobian: Option<Jacobian>,
}

struct Rock {
    level: Vec<f64>,
    /// The thickness of sediment that gives the full load.
    cover: f64,
}

/// The states on both sides of every face.
struct Sides {
    /// h, q and z.
    left: [Vec<f64>; 3],
    right: [Vec<f64>; 3],
    /// The sediment over the rock, as a share of full cover, in the cell left of each face and
    /// then in one more. Empty without bedrock.
    cover: Vec<f64>,
}

/// The three fields of a state.
pub(crate) fn fields(state: &[f64]) -> [&[f64]; 3] {
    let cells = state.len() / 3;
    [&state[..cells], &state[cells..2 * cells], &state[2 * cells..]]
}

pub(crate) fn fields_mut(state: &mut [f64]) -> [&mut [f64]; 3] {
    let (h, rest) = state.split_at_mut(state.len() / 3);
    let (q, z) = rest.split_at_mut(h.len());
    [h, q, z]
}

impl Channel {
    /// `start` is the problem at time zero, from which some ends take their settings.
    pub fn new(problem: &Problem, run: &Run, start: &Start, physics: Physics) -> Self {
        let per_face = || vec![0.0; problem.cells + 1];
        let rock = start.rock.clone().zip(problem.bedrock.as_ref());
        let rock = rock.map(|(level, bedrock)| Rock { level, cover: bedrock.cover });
        let cover = vec![0.0; if rock.is_some() { problem.cells + 2 } else { 0 }];
        Self {
            grid: Grid::Line(start.line.clone()),
            spacing: start.line.spacing(),
            friction: CellFriction::new(&physics, problem.cells),
            roughness: Roughness::default(),
            physics,
            declaration: Declaration::water_and_bed(1, &SHOWN),
            scheme: run.scheme,
            order: run.order,
            limiter: run.limiter,
            ends: Boundary::pair(problem, start),
            rock,
            instructions: Instructions::best(),
            sides: Sides { left: [(); 3].map(|()| per_face()), right: [(); 3].map(|()| per_face()), cover },
            momentum: [per_face(), per_face()],
            jacobian: None,
        }
    }

    /// The distance between the states that meet at a face.
    fn reach(&self, order: Order) -> f64 {
        if order == Order::First { self.spacing } else { 0.0 }
    }

    /// What turns the fluxes of h, q and z from flow time into bed time.
    fn time_scales(&self) -> [f64; 3] {
        let Factors { water, bed } = self.physics.factors;
        [water / bed, 1.0 / bed, 1.0]
    }

    /// `weights` multiply the bed flux at each face, unless there are none.
    fn linearise_with(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        self.reconstruct(state, Order::First);
        let mut jacobian = self.jacobian.take().unwrap_or_else(|| Jacobian::new(self));
        jacobian.differentiate(self, time);
        jacobian.weigh_bed_flux(weights);
        jacobian.factorise(self, shift);
        self.jacobian = Some(jacobian);
    }
}

impl Sides {
    /// The state and the cover just inside the left (0) or the right (1) end.
    fn inside(&self, end: usize) -> ([f64; 3], Option<f64>) {
        let last = self.left[0].len() - 1;
        let (arrays, face, cell) = if end == 0 { (&self.right, 0, 1) } else { (&self.left, last, last) };
        (arrays.each_ref().map(|field| field[face]), self.cover.get(cell).copied())
    }
}

impl Space for Channel {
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
        let cells = self.grid.cells();
        Update { cells: vec![0.0; 3 * cells], faces: vec![0.0; 2 * (cells + 1)] }
    }

    fn evaluate(&mut self, state: &[f64], time: f64, rate: &mut Update) -> Pace {
        self.find_friction(state);
        self.reconstruct(state, self.order);
        let (mut speed, ill_posed) = self.sweep(&mut rate.faces);
        let (cells, reach) = (self.grid.cells(), self.reach(self.order));
        let [water_scale, ..] = self.time_scales();
        for (end, boundary) in self.ends.iter().flatten().enumerate() {
            let (inside, cover) = self.sides.inside(end);
            let (flux, end_speed) = boundary.flux(&self.physics, Side::new(inside), cover, time, reach);
            let Flux { water, momentum_left, momentum_right, bed } = flux;
            let face = end * cells;
            (rate.faces[face], rate.faces[cells + 1 + face]) = (water * water_scale, bed);
            (self.momentum[0][face], self.momentum[1][face]) = (momentum_left, momentum_right);
            speed = speed.max(end_speed);
        }
        speed = speed.max(self.gather(state, rate));
        // The floor keeps steps finite while the channel is dry.
        Pace { courant_rate: speed.max(0.01) / (self.spacing * self.physics.factors.bed), ill_posed }
    }

    fn soften_sources(&self, state: &[f64], dt: f64, rate: &mut [f64]) {
        if self.physics.drag == Drag::None {
            return;
        }
        let [h, q, _] = fields(state);
        for (cell, ((&h, &q), rate)) in h.iter().zip(q).zip(fields_mut(rate)[1].iter_mut()).enumerate() {
            if let Some(stiffness) = self.physics.friction_stiffness(h, q, dt * self.roughness.at(cell)) {
                *rate /= stiffness;
            }
        }
    }

    fn linearise(&mut self, state: &[f64], time: f64, shift: f64) {
        self.linearise_with(state, time, shift, &[]);
    }

    fn solve(&mut self, update: &mut Update) -> Result<u64, Fault> {
        if let Some(jacobian) = &mut self.jacobian {
            jacobian.solve(update);
        }
        Ok(0)
    }

    fn repair(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        let [h, q, z] = fields_mut(state);
        let (water, bed) = faces.split_at_mut(h.len() + 1);
        if let Some(Rock { level, .. }) = &self.rock
            && z.iter().zip(level).fold(false, |found, (z, level)| found | (z < level))
        {
            repay(self, z, bed, span, |cell| level[cell]);
        }
        let (shallowest, deepest) = extremes(h);
        let deep = films::film_depth(deepest);
        if shallowest > deep {
            return Worst::default();
        }
        let overdraft = repay(self, h, water, span, |_| 0.0);
        films::calm(self.physics.gravity, deep, h, [q], z);
        overdraft
    }

    fn count_passage(&self, faces: &[f64], span: f64, ledger: &mut Ledger) {
        if self.ends.is_some() {
            for (total, crossed) in faces.chunks(faces.len() / 2).enumerate() {
                ledger.enter(total, crossed[0] * span);
                ledger.enter(total, -crossed[crossed.len() - 1] * span);
            }
        }
    }

    fn sawtooth(&self, state: &[f64], floor: f64) -> Worst {
        sawtooth::tallest(self.instructions, state, floor)
    }

    fn has_drift(&self) -> bool {
        false
    }

    fn waves(&self, state: &[f64], cell: usize) -> Waves<f64> {
        let [h, q, _] = fields(state);
        self.physics.waves(h[cell], velocity(h[cell], q[cell]))
    }

    fn observe(&self, state: &[f64]) -> Array2<f64> {
        let [h, q, z] = fields(state);
        let mut values = Array2::zeros((SHOWN.len(), h.len()));
        for (cell, mut column) in values.columns_mut().into_iter().enumerate() {
            let (h, q, z) = (h[cell], q[cell], z[cell]);
            let u = velocity(h, q);
            let share =
                self.rock.as_ref().map_or(1.0, |rock| sweep::available((z - rock.level[cell]) / rock.cover));
            let froude = u.abs() / (self.physics.gravity * h.max(DRY)).sqrt();
            column.assign(&aview1(&[h, q, u, z, h + z, self.physics.load(h, u) * share, froude]));
        }
        values
    }

    fn resolved_until(&self, time: f64) -> f64 {
        let series = self.ends.iter().flatten().flat_map(|boundary| boundary.end.series());
        series.map(|series| series.resolved_until(time)).fold(f64::INFINITY, f64::min)
    }
}
