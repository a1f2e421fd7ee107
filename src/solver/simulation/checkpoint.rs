//! Where a run has got to, and going on from there.

use super::Simulation;
use super::report::Doubts;
use super::shadow::Trail;
use crate::solver::state::Ledger;
use crate::{InputError, Scenario};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// All that a run needs, besides its scenario, to go on to the same answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Checkpoint {
    pub(super) state: Vec<f64>,
    /// The state at time zero, after any steady start.
    pub(super) first: Arc<Vec<f64>>,
    /// The tallest sawtooth in that state.
    pub(super) roughness: f64,
    pub(super) time: f64,
    pub(super) flow_time: f64,
    /// The time of the last change of settings that has been applied.
    pub(super) settings_time: f64,
    pub(super) steps: u64,
    /// The last whole step, and its Courant number.
    pub(super) dt: f64,
    pub(super) courant: f64,
    pub(super) factor: f64,
    pub(super) ledger: Ledger,
    pub(super) doubts: Doubts,
    pub(super) solver_seconds: f64,
    pub(super) cpu_seconds: f64,
    /// The time method's memory. Empty inside a running simulation.
    pub(super) memory: Vec<f64>,
    /// Likewise, that of the space.
    pub(super) solver_memory: Vec<f64>,
    pub(super) trail: Trail,
}

impl Checkpoint {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn bed_time(&self) -> f64 {
        self.time
    }

    /// Whether a run whose settings also change at `time` would have passed through this very state.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn precedes_change_at(&self, time: f64) -> bool {
        self.ledger.horizon < time
    }

    /// Its size in memory, apart from what all checkpoints of a run share.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn bytes(&self) -> usize {
        let parts = [&self.state, &self.memory, &self.solver_memory, &self.trail.state, &self.trail.memory];
        parts.iter().map(|part| size_of_val(&part[..])).sum()
    }
}

impl Simulation {
    /// Goes on from a checkpoint of the same run, or of one that differs only by later changes.
    pub(crate) fn resume(
        scenario: &Scenario,
        index: usize,
        checkpoint: &Checkpoint,
    ) -> Result<Self, InputError> {
        let mut simulation = Self::build(scenario, index, checkpoint.settings_time)?;
        let size = simulation.trial.len();
        let fits = [checkpoint.state.len(), checkpoint.first.len(), checkpoint.memory.len()]
            == [size, size, simulation.stepper.memory().len()];
        if !(fits
            && checkpoint.factor >= 1.0
            && checkpoint.time >= 0.0
            && simulation.shadow.as_mut().is_none_or(|shadow| shadow.recall(&checkpoint.trail))
            && simulation.space.recall(&checkpoint.solver_memory))
        {
            return Err(InputError::new(
                "the checkpoint",
                "does not fit its scenario",
                "Start the run again.",
            ));
        }
        simulation.stepper.recall(&checkpoint.memory);
        simulation.progress =
            Checkpoint { memory: Vec::new(), solver_memory: Vec::new(), ..checkpoint.clone() };
        simulation.progress.trail.memory = Vec::new();
        simulation.previous.copy_from_slice(&checkpoint.state);
        simulation.previous_times = [checkpoint.time, checkpoint.flow_time];
        simulation.set_factor(checkpoint.factor);
        simulation.space.begin_step(&checkpoint.state);
        Ok(simulation)
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        let mut checkpoint = self.progress.clone();
        (checkpoint.memory, checkpoint.solver_memory) = (self.stepper.memory(), self.space.memory());
        if let Some(shadow) = self.shadow.as_ref().filter(|_| !checkpoint.trail.state.is_empty()) {
            checkpoint.trail.memory = shadow.memory();
        }
        checkpoint
    }
}
