//! From a river of cross-sections back to a wide channel.

use crate::Scenario;
use crate::physics::{Drag, Friction, Manning};
use crate::scenario::end::{Feed, FeedRate, Flow, Rating, TotalFeed, TotalRating};
use crate::scenario::problem::{Sheet, Water};
use crate::scenario::profile::Survey;
use crate::scenario::series::{Constant, Tide, Timetable};
use crate::scenario::{End, Points, Problem, Profile, Scheme, Series};

/// Leaves a channel along their lowest points, as wide and as rough as theirs, and nothing that needs them.
pub(crate) fn remove_sections(scenario: &mut Scenario) {
    let problem = &mut scenario.problem;
    let outlines: Vec<_> = problem.sections.iter().map(|section| problem.outline(section)).collect();
    if outlines.is_empty() {
        return;
    }
    let width = outlines.iter().map(|outline| outline.channel_width()).sum::<f64>() / outlines.len() as f64;
    let lowest =
        problem.sections.iter().zip(&outlines).map(|(section, outline)| [section.x, outline.lowest()]);
    problem.bed = Profile::Table(Survey { points: Points::new(lowest.collect::<Vec<_>>()) });
    [problem.origin, problem.length] = problem.extent();
    if let Drag::OverCubeRoot(scale) = problem.physics().drag {
        let n = ((scale / problem.gravity).sqrt() * 1e4).round() / 1e4;
        problem.friction = Friction::Manning(Manning { n: n.clamp(1e-3, 0.5) });
    }
    [&mut problem.left, &mut problem.right].into_iter().for_each(|end| share_out(end, width));
    let Problem { sections, tributaries, weirs, roughness_factor, bed_change, .. } = Problem::default();
    *problem = Problem { sections, tributaries, weirs, roughness_factor, bed_change, ..problem.clone() };
    // On sections, a steady start needs no first water that is of any use.
    if problem.start().is_err() {
        problem.water = Water::Depth(Sheet { depth: 1.0, discharge: 0.0 });
    }
    for run in scenario.runs.iter_mut().filter(|run| !run.scheme.suits(problem)) {
        run.scheme = Scheme::Roe;
    }
    scenario
        .changes
        .retain(|change| ["gravity", "sediment"].iter().any(|part| change.path.starts_with(part)));
    scenario.view.clear();
}

/// Turns what an end gives for the whole river into what it gives for each metre of `width`.
fn share_out(end: &mut End, width: f64) {
    match &mut end.flow {
        Flow::TotalInflow(inflow) => inflow.width = Some(width.clamp(1e-3, 1e5)),
        Flow::TotalRating(TotalRating { points }) => {
            end.flow = Flow::Rating(Rating { points: divided(points, width) })
        }
        _ => {}
    }
    if let Feed::TotalRate(TotalFeed { rate, fractions, concentration }) = &end.feed {
        let rate = match rate {
            Series::Constant(Constant { value }) => Series::constant(value / width),
            Series::Table(Timetable { points }) => {
                Series::Table(Timetable { points: divided(points, width) })
            }
            Series::Tide(tide) => {
                Series::Tide(Tide { mean: tide.mean / width, amplitude: tide.amplitude / width, ..*tide })
            }
        };
        end.feed =
            Feed::Rate(FeedRate { rate, fractions: fractions.clone(), concentration: concentration.clone() });
    }
}

fn divided(points: &Points, width: f64) -> Points {
    Points::new(points.0.iter().map(|&[at, value]| [at, value / width]).collect::<Vec<_>>())
}
