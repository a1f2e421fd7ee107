//! Checks that involve more than one field.

use super::end::{Feed, FeedRate, Flow, NormalDepth, Rating, Tailwater, TotalFeed, TotalRating};
use super::{End, Problem, Scenario, Start};
use crate::InputError;
use crate::base::units::digits;

pub(crate) const MOST_RUNS: usize = 12;
const MOST_CHANGES: usize = 500;

impl Scenario {
    /// Checks what the ranges of single fields cannot.
    pub(crate) fn check(&self) -> Result<(), InputError> {
        if !(1..=MOST_RUNS).contains(&self.runs.len()) {
            let cause = format!("has {} entries", self.runs.len());
            return Err(InputError::new("runs", cause, format!("Give from 1 to {MOST_RUNS} runs.")));
        }
        let changes = self.changes.len() + self.runs.iter().map(|run| run.changes.len()).sum::<usize>();
        if changes > MOST_CHANGES {
            let remedy = format!("Keep to {MOST_CHANGES}. A table at an end can vary as often as you like.");
            return Err(InputError::new("changes", format!("there are {changes}"), remedy));
        }
        for (index, run) in self.runs.iter().enumerate() {
            let taken = self.runs[..index].iter().any(|earlier| earlier.name == run.name);
            if taken || run.name.trim().is_empty() {
                let cause = if taken { format!("\"{}\" is taken", run.name) } else { "is empty".into() };
                return Err(InputError::new(
                    format!("runs.{index}.name"),
                    cause,
                    "Give each run its own name.",
                ));
            }
            for time in self.change_times(index).into_iter().chain([0.0]) {
                self.problem.check_run(index, &self.run_at(index, time)?)?;
            }
        }
        self.check_observations()?;
        let start = self.problem.start()?;
        self.problem.check(&start)?;
        for change in &self.changes {
            let at = format!("after the change at {} s", digits(change.time, 6));
            let changed = self.problem_at(change.time)?;
            self.problem.check_same_state(&changed).map_err(|error| error.within(&at))?;
            changed.check_sections().map_err(|error| error.within(&at))?;
            changed.check(&start).map_err(|error| error.within(at))?;
        }
        Ok(())
    }
}

impl Problem {
    fn check(&self, start: &Start) -> Result<(), InputError> {
        if self.sediment.law.uses_stress() && !self.has_friction() {
            let cause = "works from the bed stress, which is zero without friction";
            return Err(InputError::new(
                "problem.sediment.law",
                cause,
                "Choose a friction law first, such as manning.",
            ));
        }
        self.check_sediment()?;
        if self.sediment.repose_angle.is_some() && self.plan.is_none() && !self.sediment.law.has_threshold() {
            return Err(InputError::new(
                "problem.sediment.repose_angle",
                "needs a transport law with a threshold: under this one no slope is ever at rest",
                "Leave it out, or choose a law such as ashida-michiue or meyer-peter-muller.",
            ));
        }
        if (self.left.flow == Flow::Periodic) != (self.right.flow == Flow::Periodic) {
            let cause = "only one end is periodic";
            return Err(InputError::new(
                "problem.left and problem.right",
                cause,
                "Make both periodic, or neither.",
            ));
        }
        self.check_plan(start)?;
        let can_fill =
            |end: &End| end.flow.inflow().is_some() || matches!(end.flow, Flow::Level(_) | Flow::Depth(_));
        let (depths, bed) = (start.grid().depths(&start.state), start.grid().bed(start.per_metre()));
        if depths.iter().all(|&depth| depth == 0.0)
            && !self.all_ends().any(can_fill)
            && self.tributaries.is_empty()
        {
            let lowest = digits(bed.iter().copied().fold(f64::INFINITY, f64::min), 4);
            let remedy =
                format!("Give a depth above 0 or a level above {lowest} m, or let water in at an end.");
            return Err(InputError::new("problem.water", "leaves no depth anywhere", remedy));
        }
        let slopes = if start.mesh.is_some() { [0.0; 2] } else { start.outward_slopes() };
        self.all_ends().enumerate().try_for_each(|(index, end)| match index {
            0 => self.check_end("problem.left", end, slopes[0]),
            1 => self.check_end("problem.right", end, slopes[1]),
            _ => self.check_end(&format!("problem.plan.openings.{}.end", index - 2), end, 0.0),
        })
    }

    fn check_end(&self, path: &str, end: &End, bed_slope: f64) -> Result<(), InputError> {
        let refuse = |field: &str, cause: &str, remedy: &str| {
            Err(InputError::new(format!("{path}.{field}"), cause, remedy))
        };
        match (&end.flow, &end.feed) {
            (Flow::NormalDepth(_), _) if !self.has_friction() => {
                refuse("flow", "normal depth does not exist without friction", "Choose a friction law first.")
            }
            (Flow::NormalDepth(NormalDepth { slope: None }), _) if bed_slope < 1e-8 => refuse(
                "flow.slope",
                "is left out, and the bed does not fall towards this end",
                "Give a slope above 0.",
            ),
            (Flow::Rating(Rating { points }) | Flow::TotalRating(TotalRating { points }), _)
                if points.0.len() < 2 || points.0.windows(2).any(|pair| pair[1][1] <= pair[0][1]) =>
            {
                refuse(
                    "flow.points",
                    "the discharge does not rise with the level",
                    "Give two or more rising points.",
                )
            }
            (Flow::Depth(Tailwater { depth }), _) if depth.extremes().0 < 0.0 => {
                refuse("flow.depth", "falls below zero", "Keep the amplitude at or below the mean.")
            }
            (_, Feed::Rate(FeedRate { rate, .. }) | Feed::TotalRate(TotalFeed { rate, .. }))
                if rate.extremes().0 < 0.0 =>
            {
                refuse("feed.rate", "falls below zero", "Keep the amplitude at or below the mean.")
            }
            _ => Ok(()),
        }
    }
}

impl Start {
    /// The fall of the bed towards the left and the right end, over the tenth of the channel next to each.
    pub fn outward_slopes(&self) -> [f64; 2] {
        let cells = self.line.cells();
        let (bed, reach) = (&self.per_metre()[2 * cells..], (cells / 10).max(1));
        let run = reach as f64 * self.line.spacing();
        [(bed[reach] - bed[0]) / run, (bed[cells - 1 - reach] - bed[cells - 1]) / run]
    }
}
