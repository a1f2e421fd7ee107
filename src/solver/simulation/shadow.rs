//! Measures what a tolerance really gave, where the step control cannot vouch for it.
//!
//! From the first state that is not calm, a second solution follows the run and takes each of its
//! steps in two halves. It starts from the run's state and never feeds back into it.

use crate::base::units::percent;
use crate::solver::space::Space;
use crate::solver::state::{Ledger, Work};
use crate::solver::time::{self, BedScale, Calm, Setup, Step, Stepper};
use serde::{Deserialize, Serialize};

/// Shores and jumps converge at first order, so halving the steps shows half of the error.
const ERROR_OVER_GAP: f64 = 2.0;
/// A shadow that needs more steps than this for half a step has stalled.
const MOST_STEPS: usize = 2000;

/// The second solution, as a checkpoint holds it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Trail {
    /// Empty for as long as the flow has been calm.
    pub state: Vec<f64>,
    /// Its time method's memory. Empty inside a running simulation.
    pub memory: Vec<f64>,
    /// It failed, where the run did not.
    pub is_lost: bool,
}

pub(super) struct Shadow {
    tolerance: f64,
    calm: Calm,
    stepper: Box<dyn Stepper>,
    trial: Vec<f64>,
    /// Only its work is read.
    ledger: Ledger,
}

impl Shadow {
    /// `None` unless a tolerance chooses the run's steps.
    pub fn new(setup: &Setup) -> Option<Self> {
        let tolerance = setup.run.step_tolerance()?;
        let stepper = time::stepper(setup);
        Some(Self {
            tolerance,
            calm: Calm::new(setup),
            stepper,
            ledger: Ledger::default(),
            trial: setup.start.state.clone(),
        })
    }

    /// Sets out from the state `before` a step if that is the first one not to be calm. The space must not have followed the step yet.
    pub fn set_out(&self, trail: &mut Trail, space: &mut dyn Space, before: &[f64]) {
        if trail.state.is_empty() && !self.calm.holds(space, before) {
            trail.state = before.to_vec();
            space.fork();
        }
    }

    /// Follows the run's step between two times.
    pub fn follow(
        &mut self,
        trail: &mut Trail,
        space: &mut dyn Space,
        [from, to]: [f64; 2],
        work: &mut Work,
    ) {
        if trail.state.is_empty() {
            return;
        }
        space.swap_solutions();
        let (mut ledger, middle) = (std::mem::take(&mut self.ledger), 0.5 * (from + to));
        ledger.work = *work;
        for half in [[from, middle], [middle, to]] {
            trail.is_lost = trail.is_lost || !self.cross(&mut trail.state, space, half, &mut ledger);
        }
        space.swap_solutions();
        *work = Work { rejected: work.rejected, ..ledger.work };
        self.ledger = ledger;
    }

    /// Returns whether it got there.
    fn cross(
        &mut self,
        state: &mut Vec<f64>,
        space: &mut dyn Space,
        [mut time, stop]: [f64; 2],
        ledger: &mut Ledger,
    ) -> bool {
        for _ in 0..MOST_STEPS {
            if time >= stop {
                return true;
            }
            space.begin_step(state);
            let mut step = Step { space, before: state, after: &mut self.trial, time, stop, ledger };
            let Ok(taken) = self.stepper.step(&mut step) else { return false };
            space.follow_in_passing(&mut self.trial);
            time = if taken.dt == stop - time { stop } else { time + taken.dt };
            std::mem::swap(state, &mut self.trial);
        }
        false
    }

    pub fn memory(&self) -> Vec<f64> {
        self.stepper.memory()
    }

    /// Takes back a checkpoint's trail, and says whether it fitted.
    pub fn recall(&mut self, trail: &Trail) -> bool {
        if trail.state.is_empty() {
            return true;
        }
        let fits = [trail.state.len(), trail.memory.len()] == [self.trial.len(), self.memory().len()];
        if fits {
            self.stepper.recall(&trail.memory);
        }
        fits
    }

    /// What to say of a run that went from `first` to `last`, if it may have missed its tolerance.
    pub fn warning(&self, trail: &Trail, space: &dyn Space, first: &[f64], last: &[f64]) -> Option<String> {
        let tolerance = percent(self.tolerance);
        if trail.is_lost {
            return Some(format!(
                "The tolerance of {tolerance} could not be checked, because steps of half the length failed. \
                 Compare with explicit steps."
            ));
        }
        if trail.state.is_empty() {
            return None;
        }
        let grid = space.grid();
        let (name, range) = if space.physics().bed_is_fixed() {
            ("depth", 0..grid.cells())
        } else {
            ("bed", grid.bed_range())
        };
        let [first, last, shadow] = [first, last, &trail.state].map(|state| &state[range.clone()]);
        let gap = BedScale::watching(space, first).error(grid, last, shadow)?;
        let error = ERROR_OVER_GAP * gap;
        (error > self.tolerance).then(|| {
            format!(
                "The tolerance of {tolerance} is probably missed: the estimated {name} error is {}, from steps of \
                 half the length. Give a smaller tolerance, or step explicitly.",
                percent(error)
            )
        })
    }
}
