//! The benchmarks of graded beds: `river-decade` on 200 cells, with its gravel spread over classes.

use super::{Figure, edited, error_against, extrapolated_seconds, nanoseconds_a_cell_step, quickest};
use crate::{InputError, Scenario};
use serde_json::json;

/// A bell of sizes from 1.3 to 37 mm.
fn graded(classes: usize, settings: &str) -> Result<Scenario, InputError> {
    let places = (0..classes).map(|class| 4.0 * (class as f64 + 0.5) / classes as f64 - 2.0);
    let weights = places.clone().map(|place| (-0.5 * place * place).exp());
    let sum: f64 = weights.clone().sum();
    let grading = json!({
        "sizes": places.map(|place| 0.007 * (1.2 * place).exp2()).collect::<Vec<_>>(),
        "surface": weights.map(|weight| weight / sum).collect::<Vec<_>>(),
        "active_layer": 0.1, "hiding": "egiazaroff",
    });
    edited("river-decade", &format!("cells=200 tolerance=0.02 grading={grading} {settings}"))
}

pub(super) fn figures() -> Result<Vec<Figure>, InputError> {
    let (implicit, explicit) = (graded(8, "")?, graded(8, "time=explicit cfl=0.8")?);
    let plain = edited("river-decade", "cells=200 tolerance=0.02")?;
    let [decade, days, plain] = quickest(3, [(&implicit, u64::MAX), (&explicit, 5000), (&plain, u64::MAX)])?;
    let gain = extrapolated_seconds(&days, explicit.end_time()) / decade.solver_seconds;
    let error = error_against(&implicit, &graded(8, "tolerance=0.002")?)?;
    let mut figures = vec![
        Figure::new(
            "Ten years of daily flows, 8 classes, 200 cells, tolerance 2%",
            decade.solver_seconds,
            "s",
        ),
        Figure::new("  against 5000 explicit steps extrapolated", gain, "times quicker"),
        Figure::new("  against one size", decade.solver_seconds / plain.solver_seconds, "times slower"),
        Figure::new("  its error against a tolerance of 0.2%", 100.0 * error, "%"),
    ];
    for (name, method) in [("An explicit", "time=explicit cfl=0.8"), ("An implicit", "")] {
        let scenarios = [graded(4, method)?, graded(8, method)?, graded(32, method)?];
        let [few, some, many] =
            quickest(3, scenarios.each_ref().map(|it| (it, 800)))?.map(|it| nanoseconds_a_cell_step(&it));
        figures.push(Figure::new(format!("{name} step with 8 classes"), some, "ns a cell-step"));
        figures.push(Figure::new("  32 classes over 4", many / few, "times"));
    }
    Ok(figures)
}
