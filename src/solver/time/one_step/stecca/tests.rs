//! Stecca's scheme against its paper. `lab/verify/sorting.rs` holds the linear waves' positions and the order.

use super::hirano::{Exchange, Hirano};
use crate::lab::exact;
use crate::math::linear::eigenvalues;
use crate::{Quantity, Scenario, Simulation, Status};
use num_complex::Complex64;
use serde_json::json;

/// `settings` are written as `path=value path=value`.
fn with(mut scenario: Scenario, settings: &str) -> Scenario {
    scenario.set_all(settings.split_whitespace().map(|setting| setting.split_once('=').unwrap())).unwrap();
    scenario
}

fn preset(name: &str, settings: &str) -> Scenario {
    let whole = Scenario::preset(name).unwrap();
    with(whole.solved_by(whole.runs[0].clone()), &format!("scheme=stecca {settings}"))
}

/// Clear water over sand and gravel (§4.1).
fn armouring(settings: &str) -> Scenario {
    let grading = json!({
        "sizes": [0.001, 0.01], "surface": [0.7, 0.3], "hiding": "egiazaroff",
        "active_layer": { "kind": "fixed", "value": 0.03 }, "stratum": 0.01,
    });
    let problem = json!({
        "length": 100, "cells": 100, "end_time": 1800, "gravity": 9.8, "steady_start": true,
        "bed": { "kind": "plane", "level": 0.08, "slope": 0.0008 },
        "water": { "kind": "depth", "depth": 0.6, "discharge": 0.5 },
        "friction": { "kind": "chezy", "c": 31.305 },
        "sediment": { "law": { "kind": "meyer-peter-muller", "ripple_factor": false }, "grading": grading },
        "left": { "flow": { "kind": "inflow", "discharge": 0.5 }, "feed": "clear-water" },
        "right": { "flow": { "kind": "level", "level": 0.574 } },
    });
    let run = json!({ "scheme": "stecca", "cfl": 0.9 });
    with(Scenario::from_value(json!({ "problem": problem, "runs": [run] })).unwrap(), settings)
}

#[track_caller]
fn finished(scenario: &Scenario) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    assert_eq!(simulation.run(), Status::Finished, "{:?}", simulation.report().failure);
    simulation
}

fn rises(run: &Simulation) -> Vec<f64> {
    let (first, last) = (run.first_frame(), run.frame());
    last.of(Quantity::BED).iter().zip(first.of(Quantity::BED)).map(|(last, first)| last - first).collect()
}

/// Of two lists, as a share of the second's size.
fn gap(found: &[f64], right: &[f64]) -> f64 {
    let gaps = found.iter().zip(right).map(|(found, right)| (found - right).abs());
    gaps.sum::<f64>() / right.iter().map(|right| right.abs()).sum::<f64>()
}

/// From left to right.
fn speeds(scenario: &Scenario, point: &[f64], exchange: Exchange) -> Vec<Complex64> {
    let mut speeds = vec![Complex64::ZERO; point.len() - 1];
    let mut matrix = Hirano::new(&scenario.problem).matrix(point, exchange).to_vec();
    assert!(eigenvalues(&mut matrix, speeds.len(), &mut speeds));
    speeds.sort_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    speeds
}

#[test]
#[expect(clippy::approx_constant, reason = "a wave speed that happens to be near 2/√π")]
fn the_matrix_has_the_speeds_of_an_independent_script() {
    let point = [1.0, 2.035, 0.0, 0.2, 0.2, 0.2, 0.2, 0.2];
    let found =
        speeds(&preset("sorting-waves", ""), &point, Exchange { fractions: &point[3..], thickness: 0.06 });
    for (found, right) in found.iter().zip([-1.1284, 0.02249, 0.03555, 0.05246, 0.07175, 0.09524, 5.1727]) {
        assert!((found / right - 1.0).norm() < 1e-3, "{found} for {right}");
    }
    // Erosion into a finer ground makes two of them complex.
    let two = armouring(
        r#"gravity=9.81 friction={"kind":"darcy-weisbach","f":0.056} sizes=[0.001,0.004] hiding=none"#,
    );
    let found = speeds(&two, &[1.0, 1.0, 0.0, 0.2, 0.8], Exchange { fractions: &[0.8, 0.2], thickness: 0.1 });
    assert!((found[2] / Complex64::new(1.86279e-3, 1.04013e-3) - 1.0).norm() < 1e-3, "{found:?}");
}

#[test]
fn the_linear_solution_has_the_peaks_of_an_independent_script() {
    let problem = preset("sorting-waves", "cells=2800").problem;
    let solution = exact::solution(&problem).unwrap();
    let [first, last] = [0.0, 100.0].map(|time| solution.frame(time, &problem.line()).unwrap());
    for (x, height) in
        [(2.249, -4.16e-5), (3.555, 6.65e-6), (5.246, 1.31e-5), (7.175, 3.71e-5), (9.524, -1.52e-5)]
    {
        let [first, last] =
            [&first, &last].map(|frame| problem.line().interpolate(frame.of(Quantity::BED), x));
        // That script has no friction, which takes a few per cent.
        assert!((0.9..1.01).contains(&((last - first) / height)), "at {x}: {}", last - first);
    }
    assert!(exact::solution(&preset("sorting-waves", "bed.slope=0.004").problem).is_none());
}

#[test]
fn second_order_nears_the_linear_solution_sooner() {
    let short = "origin=-1.2 length=3.6 cells=120 end_time=10";
    let [first, second] = ["order=1", "order=2"].map(|order| {
        let scenario = preset("sorting-waves", &format!("{short} {order}"));
        let (solution, line) = (exact::solution(&scenario.problem).unwrap(), scenario.problem.line());
        let [start, end] = [0.0, 10.0].map(|time| solution.frame(time, &line).unwrap());
        let right = end.of(Quantity::BED).iter().zip(start.of(Quantity::BED)).map(|(end, start)| end - start);
        gap(&rises(&finished(&scenario)), &right.collect::<Vec<_>>())
    });
    assert!(second < 0.06 && first > 3.0 * second, "{first}, {second}");
}

#[test]
fn a_uniform_flow_over_a_graded_bed_stays_uniform() {
    for order in ["order=1", "order=2"] {
        let run = finished(&preset("sorting-waves", &format!("patches=[] cells=20 end_time=20 {order}")));
        assert!(rises(&run).iter().all(|rise| rise.abs() < 1e-11), "{order}: {:?}", rises(&run));
    }
}

#[test]
fn with_one_size_it_is_dot_and_closes_its_budgets() {
    let settings = "cells=100 end_time=100 order=1";
    let [own, dot] =
        ["", "scheme=dot"].map(|scheme| finished(&preset("dune-fast", &format!("{settings} {scheme}"))));
    assert!(gap(&rises(&own), &rises(&dot)) < 1e-3, "{}", gap(&rises(&own), &rises(&dot)));
    assert!(own.report().sediment_budget.error < 1e-11 && own.report().water_budget.error < 1e-11);
}

#[test]
fn it_refuses_what_it_cannot_take() {
    for (scenario, words) in
        [(preset("ritter", ""), "is dry at"), (preset("lagging-load", ""), "a lagging load")]
    {
        let mut run = Simulation::new(&scenario).unwrap();
        assert_eq!(run.run(), Status::Failed);
        let message = run.report().failure.unwrap().to_string();
        assert!(message.contains(words) && message.contains("the scheme roe"), "{message}");
    }
}
