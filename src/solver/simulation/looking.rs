//! The frames of a run: now, within its last step, and at its start.

use super::{Frame, Simulation};
use crate::solver::space::{Moment, Picture};
use std::sync::Arc;

impl Simulation {
    /// The present state. After a failure, that is the last good one.
    pub fn frame(&self) -> Frame {
        self.frame_of(&self.progress.state, [self.progress.time, self.progress.flow_time])
    }

    /// The frame at a time within the last step, or at its nearer end.
    pub(crate) fn frame_at(&self, bed_time: f64) -> Frame {
        match bed_time < self.progress.time {
            true => self.frame_of(&self.previous, self.previous_times).towards(&self.frame(), bed_time),
            false => self.frame(),
        }
    }

    /// The frames before and after the last step.
    pub(crate) fn last_step(&self) -> [Frame; 2] {
        [self.frame_of(&self.previous, self.previous_times), self.frame()]
    }

    /// The frame at time zero.
    pub(crate) fn first_frame(&self) -> Frame {
        self.frame_by(Moment::First, &self.progress.first, [0.0; 2])
    }

    /// The bed of that frame, with no copy.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn first_bed(&self) -> &[f64] {
        self.space
            .river()
            .map_or_else(|| self.space.grid().bed(&self.progress.first), |river| river.first_bed())
    }

    fn frame_of(&self, state: &[f64], times: [f64; 2]) -> Frame {
        self.frame_by(Moment::Now, state, times)
    }

    fn frame_by(&self, moment: Moment, state: &[f64], [bed_time, flow_time]: [f64; 2]) -> Frame {
        let Picture { values, ground, strata } = self.space.picture(state, moment);
        let (grid, quantities) = (self.space.grid().clone(), self.space.declaration().shown);
        Frame { bed_time, flow_time, grid, quantities, values, ground, strata: strata.map(Arc::new) }
    }
}
