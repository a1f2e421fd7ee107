//! What a time method sees of the equations on a grid.

use crate::math::mesh::Grid;
use crate::physics::{Factors, Physics, Waves};
use crate::solver::state::{Budget, Declaration, Fault, Ground, Ledger, Strata, Total};
use ndarray::Array2;
use std::any::Any;

/// A change to a state, or its rate per second of bed time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Update {
    /// Laid out like a state: one field after another.
    pub cells: Vec<f64>,
    /// The water that crosses each face, then the bed. Methods combine these just as they combine
    /// `cells`, which is how the budgets and [`Space::repair`] know what went where.
    pub faces: Vec<f64>,
}

/// What a sweep over the faces learnt of the waves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The Courant number of a step of one second of bed time.
    pub courant_rate: f64,
    /// A cell at which the system is not hyperbolic.
    pub ill_posed: Option<usize>,
}

/// Something that is largest at one cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Worst {
    pub size: f64,
    pub cell: usize,
}

impl Worst {
    pub fn consider(&mut self, size: f64, cell: usize) {
        if size > self.size {
            *self = Self { size, cell };
        }
    }
}

/// Work that a space did out of its time method's sight.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    /// Of sparse matrices.
    pub factorisations: u64,
    /// Those of solves that did not converge.
    pub lost_iterations: u64,
    /// The processor time of other threads.
    pub shared_seconds: f64,
}

/// The waves of a graded bed in one cell, apart from the two of the surface.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SortingWaves {
    pub fastest: f64,
    /// The largest imaginary part of a speed, over that speed's size. Zero where the model is well-posed.
    pub ill_posed: f64,
}

/// What a frame holds of a state.
pub(crate) struct Picture {
    pub values: Array2<f64>,
    pub ground: Option<Ground>,
    pub strata: Option<Strata>,
}

/// Which history a state goes with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Moment {
    First,
    Now,
}

/// All that a time method needs of a discretisation. After the first step, nothing here allocates.
pub(crate) trait Space: Any + Send {
    fn grid(&self) -> &Grid;
    fn physics(&self) -> &Physics;
    fn declaration(&self) -> &Declaration;
    fn accelerate(&mut self, factors: Factors);

    /// The space that moves its water, if that is another.
    fn wrapped(&self) -> Option<&dyn Space> {
        None
    }

    fn wrapped_mut(&mut self) -> Option<&mut dyn Space> {
        None
    }

    /// Fills the fields after the water and the bed, and its history, as they are at time zero.
    fn complete_start(&mut self, _state: &mut [f64]) {}

    /// Takes from the state before a step whatever holds throughout it.
    fn begin_step(&mut self, _before: &[f64]) {}

    /// An update of the right size, all zero.
    fn no_update(&self) -> Update;

    /// The rate of change at `state`, with the boundaries as they are at `time`.
    fn evaluate(&mut self, state: &[f64], time: f64, rate: &mut Update) -> Pace;

    /// Slows the cells' `rate`, just found at `state`, where friction or another source would act faster than an explicit step `dt` can follow.
    /// A steady state stays steady.
    fn soften_sources(&self, state: &[f64], dt: f64, rate: &mut [f64]);

    /// Fits a whole `rate`, just found at `state`, to an explicit step `dt`.
    fn prepare_euler(&mut self, state: &[f64], dt: f64, rate: &mut Update) -> Result<(), Fault> {
        self.soften_sources(state, dt, &mut rate.cells);
        Ok(())
    }

    /// The surface waves' share of the last [`Pace`]. It is under one where the sediment is the quicker.
    fn water_share(&self) -> f64 {
        1.0
    }

    /// The longest step from the state last evaluated, for what even an implicit step leaves explicit.
    fn longest_step(&self) -> f64 {
        f64::INFINITY
    }

    /// Prepares to solve with `shift · I − D`, where D is the Jacobian of the first-order rate.
    fn linearise(&mut self, state: &[f64], time: f64, shift: f64);

    /// Replaces `cells` by the solution, and adds to `faces` the change in flux that D gives it.
    /// Returns the iterations that an iterative solver took.
    fn solve(&mut self, update: &mut Update) -> Result<u64, Fault>;

    /// The effort since it was last taken.
    fn take_effort(&mut self) -> Effort {
        Effort::default()
    }

    /// Brings its history up to a step that is kept, and `after` into line with it.
    fn follow(&mut self, _before: &[f64], _after: &mut [f64]) {}

    /// The same for a step of a second solution, which shares the shapes of sections but has its own strata.
    fn follow_in_passing(&mut self, _after: &mut [f64]) {}

    /// Starts the second solution with the strata of the first.
    fn fork(&mut self) {}

    /// Puts the other solution's strata in force.
    fn swap_solutions(&mut self) {}

    /// What the past has left outside the state, such as shapes and strata. It outlives a change of settings.
    fn history(&self) -> Vec<f64> {
        Vec::new()
    }

    fn inherit(&mut self, _history: &[f64]) {}

    /// Its history, and whatever its solver carries from one step to the next, for a run to resume to the same answer.
    fn memory(&self) -> Vec<f64> {
        self.history()
    }

    /// Takes back a [`Self::memory`], and says whether it fitted.
    fn recall(&mut self, memory: &[f64]) -> bool {
        memory.is_empty()
    }

    /// Takes back what a step drew from a cell beyond its water or its sediment, by cutting what
    /// left it in `faces`, and calms films. Returns the largest overdraft of water. Here and below,
    /// `faces` times `span` are volumes.
    fn repair(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst;

    /// Enters what in `faces` crossed the boundary.
    fn count_passage(&self, faces: &[f64], span: f64, ledger: &mut Ledger);

    /// The account of each total, between the first state and the present one.
    fn budgets(&self, states: [&[f64]; 2], ledger: &Ledger) -> Vec<(Total, Budget)> {
        self.declaration().budgets(self.grid(), states, ledger)
    }

    /// That of each size class, if the bed is graded.
    fn class_budgets(&self, _states: [&[f64]; 2], _ledger: &Ledger) -> Vec<Budget> {
        Vec::new()
    }

    /// The tallest cell-to-cell zigzag in the surface or the bed that is above `floor`.
    fn sawtooth(&self, state: &[f64], floor: f64) -> Worst;

    /// Whether something that shapes the bed drifts with the water, as eddies and lagging grains do.
    /// No acceleration hurries that.
    fn has_drift(&self) -> bool;

    /// The waves along the flow in one cell.
    fn waves(&self, state: &[f64], cell: usize) -> Waves<f64>;

    /// `None` unless the bed is graded.
    fn sorting(&self, _state: &[f64], _cell: usize) -> Option<SortingWaves> {
        None
    }

    /// The fields that its declaration shows, a row each.
    fn observe(&self, state: &[f64]) -> Array2<f64>;

    /// Those, and what its history shows.
    fn picture(&self, state: &[f64], _moment: Moment) -> Picture {
        Picture { values: self.observe(state), ground: None, strata: None }
    }

    /// The latest time that a step from `time` may reach without passing over a feature of the
    /// boundary data. Infinite if those are constant from then on.
    fn resolved_until(&self, time: f64) -> f64;
}
