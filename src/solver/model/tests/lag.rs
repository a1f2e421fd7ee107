//! The lagging load.

use super::{finished, gap, scenario};
use crate::{Frame, Quantity};

const IMPLICIT: &str = "time=implicit corrections=2";
const STRIP: &str = r#"plan={"mesh":{"kind":"rectangle","width":60}} cells=400"#;
/// A level, uniform flow whose bed barely moves, fed with clear water.
const CLEAR_WATER: &str =
    "bed.height=0 bed.base=0 ag=1e-7 left.flow=inflow left.feed=clear-water end_time=3000 cells=100";

/// The largest departure from Q = Q* + (Q0 − Q*) e^(−x/L), over Q*. `inlet` is Q0 / Q*.
fn departure(frame: &Frame, inlet: f64, length: f64, from: f64) -> f64 {
    let loads = frame.of(Quantity::LOAD).iter().zip(frame.of(Quantity::CAPACITY)).zip(frame.x());
    let exact = |x: f64| 1.0 + (inlet - 1.0) * (-(x - from).abs() / length).exp();
    loads.map(|((load, capacity), &x)| (load / capacity - exact(x)).abs()).fold(0.0, f64::max)
}

#[test]
fn the_load_relaxes_to_the_capacity_as_wu_gives_it() {
    let overloaded = r#"left.feed={"kind":"rate","rate":3e-7}"#;
    let leftward = "water.discharge=-10 left.flow=non-reflecting right.flow=inflow right.feed=clear-water";
    for method in ["", "order=1", "time=implicit cfl=100", "acceleration=morfac factor=2 end_time=6000"] {
        for (more, inlet, from) in [("", 0.0, 0.0), (overloaded, 3.0, 0.0), (leftward, 0.0, 1000.0)] {
            let run =
                finished("dune-slow", &format!("{CLEAR_WATER} sediment.lag.length=100 {more} {method}"));
            let departure = departure(&run.frame(), inlet, 100.0, from);
            assert!(departure < 1e-3, "{method} {more}: {departure}");
        }
    }
}

#[test]
fn it_does_so_on_a_mesh_and_along_its_sections() {
    for method in ["end_time=700", "time=implicit cfl=200"] {
        let frame =
            finished("dune-slow", &format!("{CLEAR_WATER} {STRIP} sediment.lag.length=100 {method}")).frame();
        let section = frame.section([[0.0, 30.0], [1000.0, 30.0]], 50).unwrap();
        let departures = [departure(&frame, 0.0, 100.0, 0.0), departure(&section, 0.0, 100.0, 0.0)];
        assert!(departures[0] < 0.08 && departures[1] < 0.03, "{method}: {departures:?}");
    }
}

#[test]
fn a_vanishing_length_gives_exner_back_on_a_slow_bed_and_a_fast_one() {
    for (preset, method) in
        [("dune-fast", ""), ("dune-fast", "time=implicit cfl=2"), ("dune-slow", "time=implicit cfl=3000")]
    {
        let [lagged, plain] = ["sediment.lag.length=1e-4", ""]
            .map(|lag| finished(preset, &format!("cells=100 {method} {lag}")));
        assert!(gap(&lagged, &plain) < 1e-3, "{preset} {method}: {}", gap(&lagged, &plain));
    }
}

/// Linear theory: a sine of wavenumber k decays at c k² L / (1 + k² L²) and moves at c / (1 + k² L²).
#[test]
fn a_low_wave_slows_and_fades_as_linear_theory_says() {
    let (k, length, time) = (std::f64::consts::TAU / 1000.0, 100.0, 3e5);
    let speed = 3.0 * 0.001 / 0.6 / 10.0 / (1.0 - 1.0 / 98.1) / (1.0 + (k * length).powi(2));
    let ring = r#"left.flow=periodic right.flow=periodic bed={"kind":"formula","expression":"0.0001sin(2pi*x/1000)"}"#;
    let error = |cells: usize| {
        let settings = format!(
            "{ring} porosity=0.4 sediment.lag.length={length} end_time={time} {IMPLICIT} cfl={} cells={cells}",
            20 * cells
        );
        let frame = finished("dune-slow", &settings).frame();
        let exact = |x: f64| 1e-4 * (-speed * k * k * length * time).exp() * (k * (x - speed * time)).sin();
        frame.grid.norm(|cell| frame.of(Quantity::BED)[cell] - exact(frame.x()[cell]))
            / frame.grid.norm(|cell| exact(frame.x()[cell]))
    };
    let (coarse, fine) = (error(12), error(48));
    assert!(fine < 0.005 && coarse > 5.0 * fine, "{coarse} {fine}");
}

#[test]
fn long_implicit_steps_a_tolerance_and_acceleration_agree_with_explicit_steps() {
    let dune = "cells=50 sediment.lag.length=40";
    let reference = finished("dune-medium", dune);
    for method in
        ["time=implicit corrections=2 cfl=200", "time=implicit tolerance=0.01", "acceleration=masspeed"]
    {
        let run = finished("dune-medium", &format!("{dune} {method}"));
        assert!(
            gap(&run, &reference) < 0.01 && run.steps() < reference.steps(),
            "{method}: {}",
            gap(&run, &reference)
        );
    }
    assert!(gap(&finished("dune-medium", "cells=50"), &reference) > 0.2);
}

#[test]
fn rock_and_dry_ground_keep_the_load_and_the_bed_within_bounds() {
    for (preset, settings) in [
        ("below-a-dam", "cells=30 sediment.lag.length=400"),
        ("dike", "cells=175 end_time=80 sediment.lag.length=0.5"),
        ("erodible-dam-break", "cells=100 sediment.lag.length=0.2"),
    ] {
        let frame = finished(preset, settings).frame();
        let rock = scenario(preset, settings).problem.start().unwrap().rock;
        assert!(
            rock.iter().flatten().zip(frame.of(Quantity::BED)).all(|(rock, bed)| bed >= rock),
            "{preset}"
        );
        let flows = frame.of(Quantity::DISCHARGE).iter().zip(frame.of(Quantity::LOAD));
        assert!(
            flows.into_iter().all(|(q, load)| load * q >= 0.0 && load.abs() <= q.abs() + 1e-12),
            "{preset}"
        );
    }
}

#[test]
fn its_length_may_change_under_way_but_it_is_switched_from_the_start() {
    let (plain, lagged) = (scenario("dune-quick", ""), scenario("dune-quick", "sediment.lag.length=40"));
    assert_eq!(plain.carrying_on(100.0, &lagged).unwrap(), lagged);
    let longer = lagged.carrying_on(100.0, &lagged.with("sediment.lag.length", 80).unwrap()).unwrap();
    assert_eq!(longer.changes.len(), 1);
    let switch = serde_json::json!([{"time": 100, "path": "sediment.lag", "value": {}}]);
    assert!(plain.with("changes", switch).unwrap_err().cause().contains("under way"));
}
