//! Size classes and load out of balance. `lab/verify/` holds them to the flumes.

mod graded;
mod lag;
mod properties;
mod suspended;

use crate::{Frame, Quantity, Scenario, Simulation, Status};

/// A preset's first run, with settings written as `path=value path=value`.
fn scenario(preset: &str, settings: &str) -> Scenario {
    let whole = Scenario::preset(preset).unwrap();
    let mut scenario = whole.solved_by(whole.runs[0].clone());
    scenario.set_all(settings.split_whitespace().map(|setting| setting.split_once('=').unwrap())).unwrap();
    scenario
}

fn finished(preset: &str, settings: &str) -> Simulation {
    let mut run = Simulation::new(&scenario(preset, settings)).unwrap();
    assert_eq!(run.run(), Status::Finished, "{preset} {settings}: {:?}", run.report().failure);
    let report = run.report();
    let mut budgets = report.budgets.iter().map(|(_, budget)| budget).chain(&report.fraction_budgets);
    assert!(budgets.all(|budget| budget.error < 1e-9), "{preset} {settings}: {report:?}");
    run
}

/// The distance between two beds, over the distance that the second has moved.
fn gap(run: &Simulation, reference: &Simulation) -> f64 {
    let [own, other, first] = [run.frame(), reference.frame(), reference.first_frame()];
    let distance = |a: &Frame| a.grid.norm(|cell| a.of(Quantity::BED)[cell] - other.of(Quantity::BED)[cell]);
    distance(&own) / distance(&first)
}

/// A field of one class or one layer, counted from zero.
fn numbered(frame: &Frame, quantity: Quantity, index: usize) -> &[f64] {
    frame.of(quantity.numbered(index))
}
