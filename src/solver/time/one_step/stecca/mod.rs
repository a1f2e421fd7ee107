//! The coupled scheme of Stecca, Siviglia and Blom (2016): DOT on the water, the bed and the surface's
//! fractions together, with ADER-ENO for second order.
//!
//! Each cell upwinds its faces with its own exchange between the active layer and the ground. Two
//! unlike cells so disagree on what crosses between them, and no budget quite closes.

mod cells;
pub(crate) mod hirano;
mod path;
#[cfg(test)]
mod tests;

use crate::math::number::Real;
use crate::physics::{FILM, Physics};
use crate::scenario::{Advection, Order, Sorting};
use crate::solver::space::Update;
use crate::solver::space::channel::ends::Boundary;
use crate::solver::space::face::Side;
use crate::solver::state::{Fault, Total};
use crate::solver::time::general::explicit::{self, euler};
use crate::solver::time::{Feature, Method, Setting, Setup, Stage, Step, Stepper, Taken};
use cells::{Cells, Point, Rows, add_flux};
use hirano::{BED, DEPTH, DISCHARGE, Exchange, FRACTIONS, Hirano};
use path::Path;

pub(crate) const METHOD: Method = Method {
    settings: &[Setting::Cfl, Setting::Scheme, Setting::Order],
    takes: &[
        Feature::Grading,
        Feature::Friction,
        Feature::Periodic,
        Feature::Feed,
        Feature::FreeOutflow,
        Feature::Jet,
    ],
    drifts: &[Total::SEDIMENT, Total::CLASS],
    build: Stecca::build,
    ..explicit::METHOD
};

struct Stecca {
    cfl: f64,
    order: Order,
    physics: Physics,
    /// `None` if the channel is periodic.
    ends: Option<[Boundary; 2]>,
    cells: Cells,
    path: Path,
    /// What crosses each face, as far as both its cells agree on it. Laid out like a point.
    fluxes: Rows,
    /// The push of the jump in the surface at each face, of which each cell takes half.
    pushes: Vec<f64>,
    /// Whether each cell has yet to add its own viscosity.
    is_disputed: Vec<bool>,
    rate: Update,
}

impl Stecca {
    fn build(&Setup { problem, run, start, space }: &Setup) -> Result<Box<dyn Stepper>, Fault> {
        if problem.sediment.grading.as_ref().is_some_and(|it| it.roughens || it.regularisation.is_some()) {
            return Err(Fault::not_applicable(
                "\"Stecca's DOT\" cannot take a regularisation, or a roughness that follows the surface",
                "Switch those off, or choose the scheme roe.",
            ));
        }
        if problem.sediment.grading.is_some()
            && (run.sorting, run.advection) != (Sorting::Coupled, Advection::Upwind)
        {
            return Err(Fault::not_applicable(
                "\"Stecca's DOT\" has its own way to move the fractions",
                "Set sorting to coupled and advection to upwind, or choose the scheme roe.",
            ));
        }
        let (equations, ends, faces) =
            (Hirano::new(problem), Boundary::pair(problem, start), problem.cells + 1);
        Ok(Box::new(Self {
            cfl: run.cfl,
            order: run.order,
            physics: space.physics().frozen(),
            cells: Cells::new(problem.cells, equations.classes(), start.line.spacing(), ends.is_none()),
            fluxes: Rows::new(faces, FRACTIONS + equations.classes()),
            pushes: vec![0.0; faces],
            is_disputed: vec![false; faces],
            path: Path::new(equations),
            rate: space.no_update(),
            ends,
        }))
    }

    fn solve_face(&mut self, face: usize, [left, right]: [usize; 2]) {
        let (points, flux) = (self.cells.meeting([left, right]), self.fluxes.of_mut(face));
        let [first, second] = [left, right].map(|cell| self.cells.exchange(cell, false));
        let is_alike = |cell: usize, own| path::are_alike(own, self.cells.exchange(cell, true));
        // Where all that the two cells might exchange is nearly the same, one viscosity serves both.
        self.is_disputed[face] =
            !(path::are_alike(first, second) && is_alike(left, first) && is_alike(right, second));
        flux.fill(0.0);
        if !self.is_disputed[face] {
            let mut fractions: Point = [0.0; _];
            let pairs = first.fractions.iter().zip(second.fractions);
            fractions.iter_mut().zip(pairs).for_each(|(mean, (a, b))| *mean = a.mean(*b));
            let shared =
                Exchange { fractions: &fractions, thickness: first.thickness.mean(second.thickness) };
            self.path.integrate(points, shared, flux);
            flux.iter_mut().for_each(|viscosity| *viscosity *= -0.5);
        }
        points.into_iter().for_each(|point| add_flux(&mut self.path.equations, point, 0.5, flux));
        let [from, to] = points;
        let rise = (to[DEPTH] - from[DEPTH]) + (to[BED] - from[BED]);
        self.pushes[face] = -self.physics.gravity * from[DEPTH].mean(to[DEPTH]) * rise;
    }

    /// The water is the end's own at `time`. The sediment is as the rate at the start of the step has it.
    fn solve_ends(&mut self, time: f64) {
        let count = self.cells.count;
        for (end, boundary) in self.ends.iter().flatten().enumerate() {
            let (face, point) = (end * count, self.cells.edges[end].of(end * (count - 1)));
            let inside = Side::new([point[DEPTH], point[DISCHARGE], point[BED]]);
            let (water, _) = boundary.flux(&self.physics, inside, None, time, 0.0);
            let flux = self.fluxes.of_mut(face);
            (flux[DEPTH], flux[DISCHARGE]) = (water.water, water.momentum_left);
            let sediment = self.rate.faces[face..].iter().step_by(count + 1).skip(1);
            flux[BED..].iter_mut().zip(sediment).for_each(|(to, from)| *to = *from);
        }
    }

    /// Fills the fluxes through a cell's two faces, as it sees them with this exchange with the ground.
    fn see_faces(&mut self, cell: usize, is_falling: bool, fluxes: &mut [&mut [f64]; 2]) {
        for (face, flux) in (cell..).zip(fluxes) {
            flux.fill(0.0);
            if let Some(pair) = self.cells.beside(face).filter(|_| self.is_disputed[face]) {
                self.path.integrate(self.cells.meeting(pair), self.cells.exchange(cell, is_falling), flux);
            }
            flux.iter_mut().zip(self.fluxes.of(face)).for_each(|(own, agreed)| *own = agreed - 0.5 * *own);
        }
    }

    /// Fills the rate. Each cell is taken to rise, and is done again if it then falls.
    fn gather(&mut self) {
        let (count, per_length) = (self.cells.count, 1.0 / self.cells.spacing);
        let mut room: [Point; 2] = [[0.0; _]; 2];
        let mut fluxes = room.each_mut().map(|flux| &mut flux[..self.fluxes.width]);
        for cell in 0..count {
            self.see_faces(cell, false, &mut fluxes);
            if fluxes[0][BED] < fluxes[1][BED] {
                self.see_faces(cell, true, &mut fluxes);
            }
            let [left, right] = &fluxes;
            let rates = self.rate.cells[cell..].iter_mut().step_by(count);
            rates.enumerate().for_each(|(k, rate)| *rate = (left[k] - right[k]) * per_length);
            self.rate.cells[DISCHARGE * count + cell] += self.pushes[cell].mean(self.pushes[cell + 1])
                * per_length
                + self.cells.force(&self.physics, cell);
            // A repair cuts what leaves a cell, so a face keeps the view of the cell that gives.
            for (faces, k) in
                self.rate.faces.chunks_exact_mut(count + 1).zip([DEPTH].into_iter().chain(BED..))
            {
                if cell == 0 || left[k] < 0.0 {
                    faces[cell] = left[k];
                }
                faces[cell + 1] = right[k];
            }
        }
    }
}

impl Stepper for Stecca {
    fn step(&mut self, step: &mut Step) -> Result<Taken, Fault> {
        let grid = step.space.grid();
        if let Some(cell) = grid.depths(step.before).iter().position(|&depth| depth < FILM) {
            let cause = format!(
                "\"Stecca's DOT\" needs water everywhere, and the bed is dry at {}",
                grid.place(cell)
            );
            return Err(Fault::not_applicable(cause, "Choose the scheme roe or srnh."));
        }
        let pace = step.evaluate(Stage::Before, &mut self.rate)?;
        let dt = step.fit(self.cfl / pace.courant_rate);
        self.cells.load(step.space, step.before);
        self.cells.tilt();
        let lead = if self.order == Order::Second { 0.5 * dt } else { 0.0 };
        if self.order == Order::Second {
            self.cells.add_slopes();
            self.cells.predict(&self.physics, &mut self.path.equations, lead);
        }
        self.path.begin_step();
        for face in 0..=self.cells.count {
            self.cells.beside(face).into_iter().for_each(|pair| self.solve_face(face, pair));
        }
        self.solve_ends(step.time + lead);
        self.gather();
        // The faces' fluxes and the predictor's are a pass each. Each |A| is a Jacobian with its factorisation.
        step.ledger.work.evaluations += self.order as u64;
        step.ledger.work.jacobians += self.path.matrices.div_ceil(self.pushes.len() as u64);
        euler(step, Stage::Before, dt, &mut self.rate)?;
        step.count_passage(&self.rate.faces, dt);
        Ok(Taken { dt, pace })
    }
}
