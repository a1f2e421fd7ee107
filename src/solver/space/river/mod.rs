//! Finite volumes along a river of cross-sections. A state holds all of A, then Q, then the bed's area.
//! The shapes of the sections are not in it: they are the river's memory, and follow it after each step.

mod backwater;
mod balance;
mod cell;
mod ends;
mod face;
mod host;
mod jacobian;
mod observe;
mod shore;
mod side;
mod sweep;
mod weir;

pub(crate) use jacobian::{Terms, change_at};
pub(crate) use side::{Local, Paired, Side};

use super::channel::{fields, fields_mut};
use super::repair::repay;
use super::{Links, Moment, Pace, Picture, Space, Update, Worst};
use crate::math::mesh::Grid;
use crate::math::number::extremes;
use crate::physics::section::BedChange;
use crate::physics::{DRY, Factors, Physics, Waves};
use crate::scenario::section::{Tributary, Valley};
use crate::scenario::{Limiter, Order, Problem, Run, Scheme, Start, Time};
use crate::solver::state::{Declaration, Fault, Ledger};
use cell::{Books, Cell};
use ends::Boundary;
use jacobian::Jacobian;
use ndarray::Array2;
use std::any::Any;
use std::sync::Arc;
use sweep::Scratch;
use weir::Barrier;

pub(crate) struct River {
    grid: Grid,
    spacing: f64,
    /// The mean width between the banks.
    pub width: f64,
    physics: Physics,
    declaration: Declaration,
    scheme: Scheme,
    order: Order,
    limiter: Limiter,
    /// Whether the run's water moves by these faces' fluxes.
    has_faces: bool,
    bed_change: BedChange,
    valley: Arc<Valley>,
    first_bed_areas: Vec<f64>,
    /// The level and the full cover of the rock under each cell.
    rock: Option<Vec<[f64; 2]>>,
    cells: Vec<Cell>,
    ends: [Boundary; 2],
    junctions: Vec<Junction>,
    barriers: Vec<Barrier>,
    /// The numbers of the junction and the barrier at each face.
    features: Vec<[Option<usize>; 2]>,
    /// The flow through each cell, and the state of the cell that it was found for.
    sides: Vec<Side<Local>>,
    seen: Vec<[f64; 3]>,
    scratch: Option<Scratch>,
    /// Built on first use: explicit runs never need it.
    jacobian: Option<Jacobian>,
}

/// The tributaries at one face. They are linked to the cell on its right.
struct Junction {
    face: usize,
    tributaries: Vec<Tributary>,
    /// The water that they bring, that which they take, and the bed, when last seen.
    flows: [f64; 3],
    /// The most water that they can bring.
    peak: f64,
}

const UNSEEN: [f64; 3] = [f64::NAN; 3];

impl River {
    pub fn new(problem: &Problem, run: &Run, start: &Start, valley: &Arc<Valley>, physics: Physics) -> Self {
        let (line, [areas, discharges, beds]) = (&start.line, fields(&start.state));
        let rock = start.rock.as_ref().zip(problem.bedrock.as_ref());
        let rock: Option<Vec<_>> =
            rock.map(|(levels, rock)| levels.iter().map(|&level| [level, rock.cover]).collect());
        let cells = new_cells(valley, beds, rock.as_deref(), physics.gravity, &problem.bed_change);
        let side = |k: usize| cells[k].side(&physics, [areas[k], discharges[k], beds[k]]);
        let sides: Vec<_> = (0..cells.len()).map(side).collect();

        let (mut features, mut junctions) = (vec![[None; 2]; cells.len() + 1], Vec::<Junction>::new());
        for tributary in &problem.tributaries {
            let face = line.inner_face(tributary.x);
            let junction = *features[face][0].get_or_insert_with(|| {
                junctions.push(Junction { face, tributaries: Vec::new(), flows: [0.0; 3], peak: 0.0 });
                junctions.len() - 1
            });
            junctions[junction].peak += tributary.discharge.extremes().1.max(0.0);
            junctions[junction].tributaries.push(tributary.clone());
        }
        let mut barriers = Vec::new();
        for weir in &problem.weirs {
            let face = line.inner_face(weir.x);
            let spanned =
                [face - 1, face].map(|k| cells[k].table.size_at(weir.crest - cells[k].table.lowest)[1]);
            let width = weir.width.unwrap_or(0.5 * (spanned[0] + spanned[1]));
            features[face][1] = Some(barriers.len());
            barriers.push(Barrier {
                crest: weir.crest,
                coefficient: weir.coefficient,
                width,
                is_spanning: weir.width.is_none(),
            });
        }
        let has_faces = matches!(run.time, Time::Explicit | Time::Implicit);
        Self {
            grid: start.grid(),
            spacing: line.spacing(),
            width: valley.width,
            declaration: Declaration::water_and_bed(1, &observe::SHOWN),
            // The other methods take only the load from the faces, and take it from upstream.
            scheme: if has_faces { run.scheme } else { Scheme::UncoupledRoe },
            order: if run.time == Time::Preissmann { Order::Second } else { run.order },
            limiter: run.limiter,
            has_faces,
            bed_change: problem.bed_change.clone(),
            valley: valley.clone(),
            first_bed_areas: beds.to_vec(),
            ends: Boundary::pair(problem, start, &cells, valley.end_levels),
            seen: vec![UNSEEN; cells.len()],
            scratch: Some(Scratch::new(&sides)),
            jacobian: None,
            physics,
            rock,
            cells,
            junctions,
            barriers,
            features,
            sides,
        }
    }

    fn first_cells(&self) -> Vec<Cell> {
        new_cells(
            &self.valley,
            &self.first_bed_areas,
            self.rock.as_deref(),
            self.physics.gravity,
            &self.bed_change,
        )
    }

    /// The number of the junction at a face. Its link follows the faces in an [`Update`].
    pub fn junction_at(&self, face: usize) -> Option<usize> {
        self.features[face][0]
    }

    fn barrier_at(&self, face: usize) -> Option<&Barrier> {
        self.features[face][1].map(|barrier| &self.barriers[barrier])
    }

    /// The faces and the junctions together.
    pub fn links(&self) -> usize {
        self.cells.len() + 1 + self.junctions.len()
    }

    /// The flow through each cell, at the state that was last evaluated.
    pub fn flows(&self) -> &[Side<Local>] {
        &self.sides
    }

    /// `weights` multiply the bed flux at each face, unless there are none.
    fn linearise_with(&mut self, state: &[f64], time: f64, shift: f64, weights: &[f64]) {
        self.see(state, time);
        let mut jacobian = self.jacobian.take().unwrap_or_else(|| Jacobian::new(self.cells.len()));
        jacobian.factorise(self, time, shift, weights);
        self.jacobian = Some(jacobian);
    }

    /// Stops what is dry, and keeps what is nearly so from running faster than a front or a fall could make it.
    fn calm_films(&self, areas: &[f64], discharges: &mut [f64]) {
        let is_film =
            |side: &Side<Local>, area: f64| area < 0.02 * side.traits.width * side.depth.value.max(0.1);
        let (mut front, mut top) = (0.0_f64, f64::NEG_INFINITY);
        for (side, _) in self.sides.iter().zip(areas).filter(|(side, _)| !is_film(side, side.area.value)) {
            front = front.max(side.current.value.abs() + 2.0 * side.celerity2.value.sqrt());
            top = top.max(side.level.value);
        }
        for ((side, &area), discharge) in self.sides.iter().zip(areas).zip(discharges) {
            if area <= DRY * side.traits.width {
                *discharge = 0.0;
            } else if is_film(side, area) {
                let fall = (top - side.bed().value).max(0.1);
                let most = area * (front * front + 2.0 * self.physics.gravity * fall).sqrt();
                *discharge = discharge.max(-most).min(most);
            }
        }
    }
}

fn new_cells(
    valley: &Valley,
    beds: &[f64],
    rock: Option<&[[f64; 2]]>,
    gravity: f64,
    change: &BedChange,
) -> Vec<Cell> {
    let cell = |k: usize| Cell::new(&valley.outlines[k], beds[k], rock.map(|rock| rock[k]), gravity, change);
    (0..beds.len()).map(cell).collect()
}

impl dyn Space {
    /// The cross-sections that its water runs in, if there are any.
    pub fn river(&self) -> Option<&River> {
        (self.wrapped().unwrap_or(self) as &dyn Any).downcast_ref()
    }

    pub fn river_mut(&mut self) -> Option<&mut River> {
        let host = if self.wrapped().is_some() { self.wrapped_mut()? } else { self };
        (host as &mut dyn Any).downcast_mut()
    }

    /// About what the first field of a state is divided by to give a depth.
    pub fn breadth(&self) -> f64 {
        self.river().map_or(1.0, |river| river.width)
    }
}

impl Links for River {
    fn faces(&self) -> usize {
        self.links()
    }

    fn faces_of(&self, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        let junction = self.junction_at(cell).map(|junction| (self.cells.len() + 1 + junction, -1.0));
        [(cell, -1.0), (cell + 1, 1.0)].into_iter().chain(junction)
    }

    fn sides(&self, face: usize) -> [Option<usize>; 2] {
        match face.checked_sub(self.cells.len() + 1) {
            Some(junction) => [None, Some(self.junctions[junction].face)],
            None => [face.checked_sub(1), (face < self.cells.len()).then_some(face)],
        }
    }

    fn span(&self, _: usize) -> [f64; 2] {
        [self.spacing, 0.0]
    }

    fn per_size(&self, _: usize) -> f64 {
        1.0 / self.spacing
    }
}

impl Space for River {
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
        Update { cells: vec![0.0; 3 * self.cells.len()], faces: vec![0.0; 2 * self.links()] }
    }

    fn evaluate(&mut self, state: &[f64], time: f64, rate: &mut Update) -> Pace {
        self.see(state, time);
        let mut scratch = self.scratch.take().unwrap_or_else(|| Scratch::new(&self.sides));
        let pace = self.sweep(&mut scratch, time, rate);
        self.scratch = Some(scratch);
        pace
    }

    fn soften_sources(&self, _: &[f64], dt: f64, rate: &mut [f64]) {
        let scale = 2.0 * self.physics.gravity * dt / self.physics.factors.bed;
        for (side, rate) in self.sides.iter().zip(fields_mut(rate)[1].iter_mut()) {
            let side = side.values();
            *rate /= (scale * side.area * side.discharge.abs() / side.conveyance.powi(2)).max(1.0);
        }
    }

    fn linearise(&mut self, state: &[f64], time: f64, shift: f64) {
        self.linearise_with(state, time, shift, &[]);
    }

    fn solve(&mut self, update: &mut Update) -> Result<u64, Fault> {
        if let Some(mut jacobian) = self.jacobian.take() {
            jacobian.solve(self, update);
            self.jacobian = Some(jacobian);
        }
        Ok(0)
    }

    /// Moves the sections' points after a step, where the bed has changed enough.
    fn follow(&mut self, before: &[f64], after: &mut [f64]) {
        let states = [before, &*after].map(fields);
        for (index, cell) in self.cells.iter_mut().enumerate() {
            let own = states.map(|[areas, _, beds]| [areas[index], beds[index]]);
            if cell.follow(own, &self.sides[index], &self.bed_change) {
                self.seen[index] = UNSEEN;
            }
        }
    }

    fn inherit(&mut self, history: &[f64]) {
        self.recall(history);
    }

    fn history(&self) -> Vec<f64> {
        let of_cell = |cell: &Cell| [&cell.books.to_array()[..], &cell.outline.levels].concat();
        self.cells.iter().flat_map(of_cell).collect()
    }

    fn recall(&mut self, mut memory: &[f64]) -> bool {
        let size: usize = self.cells.iter().map(|cell| Books::SIZE + cell.outline.levels.len()).sum();
        if memory.len() != size || memory.iter().any(|value| value.abs() > -Books::NONE) {
            return false;
        }
        for cell in &mut self.cells {
            let (own, rest) = memory.split_at(Books::SIZE + cell.outline.levels.len());
            cell.books = Books::from_array(std::array::from_fn(|k| own[k]));
            cell.outline.levels.copy_from_slice(&own[Books::SIZE..]);
            cell.table.renew(&cell.outline);
            memory = rest;
        }
        self.seen.fill(UNSEEN);
        true
    }

    fn repair(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        let [areas, discharges, beds] = fields_mut(state);
        let (water, bed) = faces.split_at_mut(self.links());
        if beds.iter().zip(&self.cells).any(|(&bed, cell)| bed < cell.books.floor) {
            repay(self, beds, bed, span, |cell| self.cells[cell].books.floor);
        }
        let (least, most) = extremes(areas);
        if least > 0.02 * most.max(0.1 * self.width) {
            return Worst::default();
        }
        let overdraft = repay(self, areas, water, span, |_| 0.0);
        self.calm_films(areas, discharges);
        overdraft
    }

    fn count_passage(&self, faces: &[f64], span: f64, ledger: &mut Ledger) {
        let cells = self.cells.len();
        for (total, crossed) in faces.chunks(self.links()).enumerate() {
            let inward =
                [crossed[0], -crossed[cells]].into_iter().chain(crossed[cells + 1..].iter().copied());
            inward.for_each(|volume| ledger.enter(total, volume * span));
        }
    }

    fn sawtooth(&self, state: &[f64], floor: f64) -> Worst {
        self.tallest_sawtooth(state, floor)
    }

    fn has_drift(&self) -> bool {
        false
    }

    fn waves(&self, state: &[f64], cell: usize) -> Waves<f64> {
        self.cells[cell]
            .side(&self.physics, fields(state).map(|field| field[cell]))
            .waves(self.physics.factors)
    }

    fn observe(&self, state: &[f64]) -> Array2<f64> {
        self.picture(state, Moment::Now).values
    }

    fn picture(&self, state: &[f64], moment: Moment) -> Picture {
        let (values, ground) = match moment {
            Moment::First => self.picture_over(&self.first_cells(), state),
            Moment::Now => self.picture_over(&self.cells, state),
        };
        Picture { values, ground: Some(ground), strata: None }
    }

    fn resolved_until(&self, time: f64) -> f64 {
        let tributaries = self.junctions.iter().flat_map(|junction| &junction.tributaries);
        let ends = self.ends.iter().flat_map(|boundary| boundary.end.series());
        let series = ends.chain(tributaries.flat_map(Tributary::series));
        series.map(|series| series.resolved_until(time)).fold(f64::INFINITY, f64::min)
    }
}
