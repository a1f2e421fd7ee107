//! What the size classes, the suspension and the lag ask of the rest of a scenario.

use super::end::MakeUp;
use super::{Problem, Run};
use crate::InputError;
use crate::base::units::digits;
use crate::physics::{Acceleration, Grading, Law, MOST_CLASSES, Wu};

/// The rest of a cell's layers are kept for what the run deposits.
const MOST_STRATA: usize = 24;
/// Shares that were rounded may miss one by this much. They are then scaled.
const ROUNDING: f64 = 0.02;

/// An error at a field of the problem.
pub(super) fn refuse<T>(field: &str, cause: impl std::fmt::Display, remedy: &str) -> Result<T, InputError> {
    Err(InputError::new(format!("problem.{field}"), cause, remedy))
}

impl Problem {
    pub(super) fn check_sediment(&self) -> Result<(), InputError> {
        let sediment = &self.sediment;
        if let Some(grading) = &sediment.grading {
            check_grading(grading)?;
        }
        for (index, patch) in self.patches.iter().enumerate() {
            let field = format!("patches.{index}.fractions");
            self.check_classes(&field, patch.fractions.len())?;
            check_sum(&field, &patch.fractions)?;
        }
        let ends = self.all_ends().enumerate().filter_map(|(index, end)| {
            let field = match index {
                0 => "left.feed".into(),
                1 => "right.feed".into(),
                _ => format!("plan.openings.{}.end.feed", index - 2),
            };
            Some((field, end.feed.make_up()?))
        });
        let tributaries = self.tributaries.iter().enumerate();
        let tributaries = tributaries.map(|(index, one)| (format!("tributaries.{index}"), one.make_up()));
        ends.chain(tributaries).try_for_each(|(field, make_up)| self.check_supply(&field, make_up))?;
        if sediment.suspension.is_some() && !self.has_friction() {
            let cause = "is held up by the bed's stress, which is zero without friction";
            return refuse("sediment.suspension", cause, "Choose a friction law first, such as manning.");
        }
        if sediment.suspension.is_some() && sediment.law == Law::Wu(Wu { suspended: true }) {
            let remedy = "Switch it off, or leave out sediment.suspension.";
            return refuse("sediment.law.suspended", "would count the suspended load twice", remedy);
        }
        let only_floats = sediment.law == Law::None && sediment.suspension.is_some();
        if sediment.dense && sediment.lag.is_none() && !only_floats {
            let cause = "needs the water to hold the whole load, and it holds none of a bed load at capacity";
            return refuse("sediment.dense", cause, "Give sediment.lag as well.");
        }
        Ok(())
    }

    /// What a run must leave alone for the sake of the sediment.
    pub(super) fn check_run(&self, index: usize, run: &Run) -> Result<(), InputError> {
        if self.sediment.dense && run.acceleration != Acceleration::None {
            return Err(InputError::new(
                format!("runs.{index}.acceleration"),
                "needs a bed that is far slower than the flow, and here the sediment acts on the flow",
                "Choose none, or switch off problem.sediment.dense.",
            ));
        }
        Ok(())
    }

    fn check_classes(&self, field: &str, count: usize) -> Result<(), InputError> {
        match &self.sediment.grading {
            Some(grading) => check_count(field, count, grading),
            None if count == 0 => Ok(()),
            None => refuse(field, "needs size classes", "Give problem.sediment.grading, or leave it empty."),
        }
    }

    fn check_supply(&self, field: &str, make_up: MakeUp) -> Result<(), InputError> {
        let MakeUp { fractions, concentration } = make_up;
        let list = format!("{field}.fractions");
        self.check_classes(&list, fractions.len())?;
        let ranges: Vec<(f64, f64)> = fractions.iter().map(|series| series.extremes()).collect();
        if ranges.iter().all(|(least, most)| least == most) {
            check_sum(&list, &ranges.iter().map(|range| range.0).collect::<Vec<_>>())?;
        }
        if self.sediment.suspension.is_none() && concentration.extremes().1 > 0.0 {
            let remedy = "Give problem.sediment.suspension, or put these grains into the rate.";
            return refuse(&format!("{field}.concentration"), "needs a suspended load", remedy);
        }
        Ok(())
    }
}

fn check_grading(grading: &Grading) -> Result<(), InputError> {
    let sizes = &grading.sizes;
    if !(1..=MOST_CLASSES).contains(&sizes.len()) {
        let remedy = format!("Give from 1 to {MOST_CLASSES} sizes.");
        return refuse("sediment.grading.sizes", format!("has {} entries", sizes.len()), &remedy);
    }
    if let Some(class) = (1..sizes.len()).find(|&class| sizes[class] < sizes[class - 1]) {
        let cause = format!("{} m is finer than the class before", digits(sizes[class], 6));
        return refuse(&format!("sediment.grading.sizes.{class}"), cause, "Give the finest class first.");
    }
    if grading.strata.len() > MOST_STRATA {
        let remedy = format!("Join some, so that {MOST_STRATA} or fewer are left.");
        return refuse("sediment.grading.strata", format!("has {} entries", grading.strata.len()), &remedy);
    }
    let strata = grading.strata.iter().enumerate();
    let strata = strata.map(|(index, one)| (format!("strata.{index}.fractions"), &one.fractions));
    let own = [("surface".into(), &grading.surface), ("substrate".into(), &grading.substrate)];
    own.into_iter().chain(strata).try_for_each(|(name, fractions)| {
        let field = format!("sediment.grading.{name}");
        check_count(&field, fractions.len(), grading).and_then(|()| check_sum(&field, fractions))
    })
}

fn check_count(field: &str, count: usize, grading: &Grading) -> Result<(), InputError> {
    let classes = grading.sizes.len();
    if count == 0 || count == classes {
        return Ok(());
    }
    let cause = format!("has {count} entries, and the grading has {classes} sizes");
    refuse(field, cause, "Give a share for each size, or leave the list empty.")
}

fn check_sum(field: &str, fractions: &[f64]) -> Result<(), InputError> {
    let sum: f64 = fractions.iter().sum();
    if fractions.is_empty() || (sum - 1.0).abs() <= ROUNDING + 1e-12 {
        return Ok(());
    }
    let remedy = "Give each class's own share, not the share that is finer, so that they add up to 1.";
    refuse(field, format!("adds up to {}", digits(sum, 4)), remedy)
}
