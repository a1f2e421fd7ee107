//! Moving shores against Thacker's (1981) solutions, and banks that fall in.

use super::*;

/// The summed error of the depth, over the lake's volume. Both lakes are back where they began.
fn departure(run: &Simulation) -> f64 {
    let [first, last] = [run.first_frame(), run.frame()];
    let [exact, found] = [&first, &last].map(|frame| frame.of(Quantity::DEPTH));
    first.grid.integrate(|node| (found[node] - exact[node]).abs()) / first.grid.integrate(|node| exact[node])
}

#[test]
fn a_round_lake_is_back_after_three_swings() {
    let error = departure(&solve("thacker-bowl", &[]));
    assert!(error < 0.03, "{error}");
}

#[test]
fn a_plane_lake_is_back_after_three_turns() {
    let water = r#"{"kind": "surface", "level": {"kind": "formula", "expression": "0.1x - 0.025"}, "v": {"kind": "plane", "level": 0.700357}}"#;
    let error = departure(&solve("thacker-bowl", &[&[("water", water), ("end_time", "13.457104")]]));
    assert!(error < 0.06, "{error}");
}

/// A scenario needs some water. This lies against one wall, far from the sand.
const PUDDLE: &str = r#"{"kind": "dam", "position": -1.9, "left_level": 0.001, "right_level": -1}"#;
const LAKE: &str = r#"{"kind": "level", "level": 3, "discharge": 0}"#;

/// A column of sand 1 m high and 0.5 m in radius, on level ground.
const PILE: Settings = &[
    ("bed", r#"{"kind": "formula", "expression": "x^2 + y^2 < 0.25"}"#),
    ("sediment", r#"{"law": "grass", "repose_angle": 30}"#),
    ("water", PUDDLE),
    ("cells", "2000"),
    ("end_time", "0.2"),
];

#[test]
fn a_column_of_sand_falls_into_a_round_cone_dry_or_under_water() {
    for more in [&[][..], &[("water", LAKE)], &[("water", LAKE), ("time", "implicit"), ("cfl", "5")]] {
        let run = solve("thacker-bowl", &[PILE, more]);
        let (first, frame, slope) = (run.first_frame(), run.frame(), 30_f64.to_radians().tan());
        let volume = first.grid.integrate(|node| first.of(Quantity::BED)[node]);
        let radius = (3.0 * volume / (std::f64::consts::PI * slope)).cbrt();
        let error =
            16.0 * mean_error(&frame, Quantity::BED, |x, y| slope * (radius - x.hypot(y)).max(0.0)) / volume;
        assert!(error < 0.05, "{more:?}: {error}");
        assert!(more.is_empty() || frame.of(Quantity::SPEED).iter().all(|&speed| speed < 1e-9));
        assert_budgets_close(&run);
    }
}

#[test]
fn rock_stands_while_the_sand_on_it_falls_with_its_own_sizes() {
    let settings = [
        ("bedrock", r#"{"level": {"kind": "formula", "expression": "0.7(x^2 + y^2 < 0.25) - 0.1"}}"#),
        (
            "grading",
            r#"{"sizes": [0.001, 0.01], "surface": [1, 0], "substrate": [0, 1], "active_layer": 0.01}"#,
        ),
    ];
    let run = solve("thacker-bowl", &[PILE, &settings]);
    let frame = run.frame();
    let at = |quantity: Quantity, x: f64| {
        frame.grid.mesh().unwrap().locate([x, 0.0]).unwrap().interpolate(frame.of(quantity))
    };
    assert!(
        at(Quantity::BED, 0.35) >= 0.6 && at(Quantity::BED, 0.0) < 0.95 && at(Quantity::BED, 0.65) > 0.02
    );
    let coarse = Quantity::FRACTION.numbered(1);
    assert!(at(coarse, 0.65) > 0.8 && at(coarse, 1.8) == 0.0, "{}", at(coarse, 0.65));
    assert!(
        run.report().fraction_budgets.iter().all(|budget| budget.moved > 0.0 && budget.error < 1e-9),
        "{:?}",
        run.report()
    );
}
