//! The solver on meshes, against exact solutions, the channel and itself.

mod accuracy;
mod banks;
mod bends;
mod dune;
mod eddies;
mod machinery;
mod shores;

use crate::solver::time::BedScale;
use crate::{Frame, Quantity, Scenario, Simulation, Status};

type Settings<'a> = &'a [(&'a str, &'a str)];

/// A square with a slanted side and a pier, for a mesh with no pattern in it.
const IRREGULAR: &str = r#"{"kind": "polygon",
    "outline": {"corners": [[0, 0], [1000, 0], [1000, 870], [0, 1000]], "sides": ["wall", "right", "wall", "left"]},
    "holes": [{"corners": [[700, 150], [820, 190], [760, 290]]}]}"#;
const SQUARE: &str = r#"{"kind": "polygon"}"#;

/// A preset with its first run alone.
fn scenario(preset: &str, settings: Settings) -> Scenario {
    let whole = Scenario::preset(preset).unwrap();
    let mut scenario = whole.solved_by(whole.runs[0].clone());
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

#[track_caller]
fn finish(scenario: &Scenario) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    assert_eq!(simulation.run(), Status::Finished, "{:?}", simulation.report().failure);
    simulation
}

#[track_caller]
fn solve(preset: &str, settings: &[Settings]) -> Simulation {
    finish(&scenario(preset, &settings.concat()))
}

fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}

/// The relative error of the bed, as `--tolerance` means it.
fn bed_error(run: &Simulation, reference: &Simulation) -> f64 {
    let [first, frame, truth] = [run.first_frame(), run.frame(), reference.frame()];
    let scale = BedScale::new(first.of(Quantity::BED));
    scale.error(&frame.grid, frame.of(Quantity::BED), truth.of(Quantity::BED)).unwrap()
}

/// The mean distance of a field from a function of x and y.
fn mean_error(frame: &Frame, quantity: Quantity, truth: impl Fn(f64, f64) -> f64) -> f64 {
    let (values, y) = (frame.of(quantity), frame.y().unwrap());
    frame.grid.integrate(|node| (values[node] - truth(frame.x()[node], y[node])).abs())
        / frame.grid.integrate(|_| 1.0)
}

#[track_caller]
fn assert_budgets_close(run: &Simulation) {
    let report = run.report();
    assert!(report.sediment_budget.moved > 0.0);
    assert!(report.sediment_budget.error < 1e-11 && report.water_budget.error < 1e-11, "{report:?}");
}
