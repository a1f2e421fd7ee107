//! The frames of a run: now, within its last step, and at its start.

use super::{Frame, Simulation};
use crate::solver::space::River;
use crate::solver::state::Ground;
use ndarray::Array2;

type Picture = fn(&River, &[f64]) -> (Array2<f64>, Ground);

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
        self.frame_by(River::first_picture, &self.progress.first, [0.0; 2])
    }

    /// The bed of that frame, with no copy.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn first_bed(&self) -> &[f64] {
        self.space
            .river()
            .map_or_else(|| self.space.grid().bed(&self.progress.first), |river| river.first_bed())
    }

    fn frame_of(&self, state: &[f64], times: [f64; 2]) -> Frame {
        self.frame_by(River::picture, state, times)
    }

    /// `picture` serves a river of cross-sections, whose shapes are not in the state.
    fn frame_by(&self, picture: Picture, state: &[f64], [bed_time, flow_time]: [f64; 2]) -> Frame {
        let (values, ground) = match self.space.river().map(|river| picture(river, state)) {
            Some((values, ground)) => (values, Some(ground)),
            None => (self.space.observe(state), None),
        };
        let (grid, quantities) = (self.space.grid().clone(), self.space.declaration().shown);
        Frame { bed_time, flow_time, grid, quantities, values, ground, strata: None }
    }
}
