//! Suspended load, in one layer and in many, and its weight on the flow.

use super::{finished, gap};
use crate::{Frame, Quantity};

/// The uniform flow of `rouse-column`, 1 m deep at 1 m/s, in one layer over a bed that gives nothing.
const SETTLING: &str = "layers=1 pick_up=none near_bed=1";

/// The summed error of the concentration, over its sum.
fn error(frame: &Frame, exact: impl Fn(f64) -> f64) -> f64 {
    let cells = frame.x().iter().zip(frame.of(Quantity::CONCENTRATION));
    cells.map(|(&x, found)| (found - exact(x)).abs()).sum::<f64>()
        / frame.x().iter().map(|&x| exact(x)).sum::<f64>()
}

#[test]
fn quickest_keeps_a_pulse_that_upwinding_smears() {
    let pulse = |time: f64| 1e-5 * (-((time - 200.0) / 60.0).powi(2)).exp();
    let points: Vec<[f64; 2]> = (0..=700).map(f64::from).map(|time| [time, pulse(time)]).collect();
    let feed = serde_json::json!({ "kind": "rate", "rate": 0, "concentration": { "kind": "table", "points": points } });
    let errors = |method: &str| {
        [100, 200].map(|cells| {
            let settings =
                format!("{SETTLING} settling=0.0005 end_time=700 left.feed={feed} cells={cells} {method}");
            error(&finished("rouse-column", &settings).frame(), |x| pulse(700.0 - x) * (-0.0005 * x).exp())
        })
    };
    let upwind = errors("order=2");
    assert!(upwind[0] > 2.5 * upwind[1] && upwind[1] < 0.07, "{upwind:?}");
    for method in ["order=1", "order=2", "time=implicit cfl=1 corrections=2"] {
        let [coarse, fine] = errors(&format!("advection=quickest {method}"));
        assert!(coarse > 4.0 * fine && fine < 0.25 * upwind[1], "{method}: {coarse} {fine}");
    }
}

/// u c′ = K c″ − w c / h, with the whole flux u c − K c′ given at the inlet.
#[test]
fn settling_and_diffusion_give_the_exact_exponential() {
    let rate = (1.0 - (1.0_f64 + 4.0 * 20.0 * 0.01).sqrt()) / 40.0;
    let feed = r#"left.feed={"kind":"rate","rate":0,"concentration":1e-6}"#;
    let strip = r#"plan={"mesh":{"kind":"rectangle","width":40}} cells=600 time=implicit cfl=50"#;
    for (method, allowed) in [
        ("", 0.004),
        ("time=implicit cfl=50", 0.004),
        ("acceleration=morfac factor=3 end_time=9000", 0.004),
        (strip, 0.05),
    ] {
        let settings =
            format!("{SETTLING} settling=0.01 diffusivity=20 end_time=3000 cells=100 {feed} {method}");
        let frame = finished("rouse-column", &settings).frame();
        let error = error(&frame, |x| 1e-6 / (1.0 - 20.0 * rate) * (rate * x).exp());
        assert!(error < allowed, "{method}: {error}");
    }
}

#[test]
fn each_class_settles_at_its_own_speed() {
    let feed = r#"left.feed={"kind":"rate","rate":0,"concentration":1e-6,"fractions":[0.25,0.75]}"#;
    let settings = format!(
        r#"{SETTLING} settling=cheng grading={{"sizes":[5e-5,1e-4]}} {feed} cells=100 end_time=5000 time=implicit cfl=50"#
    );
    let frame = finished("rouse-column", &settings).frame();
    for (class, (share, speed)) in [(0.25, 0.001_598_2), (0.75, 0.006_065_2)].into_iter().enumerate() {
        let found = super::numbered(&frame, Quantity::CONCENTRATION, class)[30];
        let exact = 1e-6 * share * (-speed * frame.x()[30]).exp();
        assert!((found / exact - 1.0).abs() < 0.02, "{class}: {found} for {exact}");
    }
}

#[test]
fn a_column_fills_alike_in_explicit_steps_and_in_far_fewer_implicit_ones() {
    let [explicit, implicit] = ["", "time=implicit tolerance=0.01"]
        .map(|method| finished("rouse-column", &format!("layers=20 {method}")));
    assert!(gap(&implicit, &explicit) < 0.01, "{}", gap(&implicit, &explicit));
    assert!(20 * implicit.steps() < explicit.steps(), "{} {}", implicit.steps(), explicit.steps());
}

#[test]
fn the_newton_solve_in_each_cell_agrees_with_the_coupled_one() {
    let settings = r#"grading={"sizes":[1e-4,2e-4,4e-4],"active_layer":0.002} settling=van-rijn layers=1 left.feed=clear-water cells=20"#;
    let reference = finished("rouse-column", &format!("{settings} cfl=0.1"));
    for order in [1, 2] {
        let [coupled, newton] = ["coupled", "newton"]
            .map(|way| finished("rouse-column", &format!("{settings} order={order} sorting={way}")));
        let gaps = [gap(&coupled, &reference), gap(&newton, &reference)];
        assert!(gaps[1] < gaps[0] + 0.02 && gaps[0] != gaps[1], "{order}: {gaps:?}");
    }
}

#[test]
fn a_light_load_barely_acts_on_a_slow_river_and_keeps_its_long_steps() {
    let [light, dense] = [false, true].map(|dense| {
        finished(
            "reservoir-delta",
            &format!("cells=40 law=van-rijn suspension={{}} lag={{\"stored\":true}} dense={dense}"),
        )
    });
    assert!(
        gap(&dense, &light) < 0.01 && dense.steps() < 2 * light.steps(),
        "{} {}",
        gap(&dense, &light),
        dense.steps()
    );
}

#[test]
fn a_dense_front_over_dry_ground_makes_no_water() {
    for (preset, settings) in
        [("erodible-dam-break", "cells=100"), ("widening-flume", "cells=300 end_time=3")]
    {
        let run = finished(preset, &format!(r#"{settings} suspension={{}} lag={{"depths":7.3}} dense=true"#));
        assert!(run.report().water_budget.error < 1e-13, "{preset}: {:?}", run.report().water_budget);
    }
}
