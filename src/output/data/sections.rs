//! The cross-sections of a frame, as a table and as arrays.

use super::csv;
use crate::physics::FILM;
use crate::scenario::end::Feed;
use crate::{Frame, InputError, Quantity, Scenario};
use std::iter::repeat;
use std::path::Path;

/// A row for each point of each cell. A dry cell has no water level.
pub(crate) fn save(path: &Path, frame: &Frame) -> Result<(), InputError> {
    let ground = frame.ground.as_ref().ok_or_else(|| {
        InputError::new(path.display(), "the run has no cross-sections", "Choose a scenario that has.")
    })?;
    let headings =
        ["x", "station", "level", "first_level", "water_level"].map(|name| csv::heading(name, "m"));
    let (depths, surface) = (frame.of(Quantity::DEPTH), frame.of(Quantity::SURFACE));
    let rows = frame.x().iter().enumerate().flat_map(|(cell, &x)| {
        let (first, water) = (ground.first(cell), if depths[cell] > FILM { surface[cell] } else { f64::NAN });
        let points = ground.levels(cell).iter().enumerate();
        points.map(move |(k, &level)| {
            [x, first.stations[k], level, first.levels[k], water].map(csv::number).into()
        })
    });
    csv::save(path, &headings, rows)
}

/// Whether it has cross-sections that anything can reshape, at any time.
pub(super) fn can_move(scenario: &Scenario) -> bool {
    let moves_at = |time| {
        let problem = scenario.problem_at(time).ok();
        problem.is_none_or(|it| {
            let is_fed = it.all_ends().any(|end| matches!(end.feed, Feed::Rate(_) | Feed::TotalRate(_)))
                || it.tributaries.iter().any(|tributary| tributary.sediment.largest() > 0.0);
            it.sediment.moves() || it.bed_change.collapse.is_some() || is_fed
        })
    };
    let times = scenario.changes.iter().map(|change| change.time);
    scenario.problem.has_sections() && times.chain([0.0]).any(moves_at)
}

fn each(frame: &Frame) -> impl Iterator<Item = (&[f64], &[f64])> {
    (0..).map_while(|cell| frame.cross_section(cell))
}

/// `None` without cross-sections.
pub(super) fn most_points(frame: &Frame) -> Option<usize> {
    each(frame).map(|(stations, _)| stations.len()).max()
}

/// What `pick` takes of each cell's stations and levels, filled up with NaN to [`most_points`].
pub(super) fn padded(frame: &Frame, pick: for<'a> fn(&'a [f64], &'a [f64]) -> &'a [f64]) -> Vec<f64> {
    let count = most_points(frame).unwrap_or(0);
    let row = |(stations, levels)| pick(stations, levels).iter().copied().chain(repeat(f64::NAN)).take(count);
    each(frame).flat_map(row).collect()
}
