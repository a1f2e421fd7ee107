//! The load that a slope or a spiral turns: bends against theory, and bars against their linear growth.

use super::*;
use num_complex::Complex64;
use std::f64::consts::{PI, TAU};

/// Struiksma's (1983) flume, as a bend of 200° on a radius of 12 m.
const LONG_BEND: Settings = &[
    ("plan.mesh", r#"{"kind": "bends", "width": 1.5, "reaches": [{"length": 41.888, "turn": 200}]}"#),
    ("bed", r#"{"kind": "plane", "level": 0.083516, "slope": 0.0019938}"#),
    ("water", r#"{"kind": "depth", "depth": 0.1, "discharge": 0.040667}"#),
    ("friction", r#"{"kind": "chezy", "c": 28.8}"#),
    ("left", r#"{"flow": {"kind": "total-inflow", "discharge": 0.061}, "feed": "bed-level"}"#),
    ("right", r#"{"flow": {"kind": "level", "level": 0.1}}"#),
    ("law", "engelund-hansen"),
    ("grain_size", "0.00045"),
    ("slope_effect", "{}"),
    ("tolerance", "null"),
    ("cfl", "3000"),
    ("corrections", "2"),
    ("cells", "500"),
    ("end_time", "60000"),
];

/// A field at a radius, three quarters of the way round [`LONG_BEND`].
fn in_the_bend(frame: &Frame, quantity: Quantity, radius: f64) -> f64 {
    let (sin, cos) = 150_f64.to_radians().sin_cos();
    let place = frame.grid.mesh().unwrap().locate([radius * sin, 12.0 - radius * cos]).unwrap();
    place.interpolate(frame.of(quantity))
}

/// No load crosses the stream where −dz/dr = A a √θ h / r, which is 0.0257 in the middle.
#[test]
fn a_long_bend_takes_the_cross_slope_that_balances_its_spiral() {
    let graded = [("grading", r#"{"sizes": [0.00045, 0.00045], "active_layer": 0.02}"#)];
    for (more, side) in [(&[][..], 1.0), (&graded, 1.0), (&[("secondary_flow.coefficient", "3.5")], 0.5)] {
        let run = solve("flume-bend", &[LONG_BEND, more]);
        let frame = run.frame();
        let slope =
            (in_the_bend(&frame, Quantity::BED, 11.7) - in_the_bend(&frame, Quantity::BED, 12.3)) / 0.6;
        assert!((slope / (0.025_694 * side) - 1.0).abs() < 0.05, "{more:?}: {slope}");
        let [stress, load] =
            [Quantity::STRESS_ANGLE, Quantity::LOAD_ANGLE].map(|angle| in_the_bend(&frame, angle, 12.0));
        assert!(
            (stress / (side * 7.0 / 120.0_f64).atan().to_degrees() - 1.0).abs() < 0.05
                && load.abs() < 0.1 * stress,
            "{stress} {load}"
        );
        assert_budgets_close(&run);
    }
}

#[test]
fn the_spiral_builds_up_over_its_adaptation_length() {
    let settings = [("secondary_flow.adaptation", "25"), ("end_time", "1"), ("law", "meyer-peter-muller")];
    let angle =
        in_the_bend(&solve("flume-bend", &[LONG_BEND, &settings]).frame(), Quantity::STRESS_ANGLE, 12.0);
    let exact = 7.0 / 120.0 * (1.0 - (-12.0 * 150_f64.to_radians() / 25.0).exp());
    assert!((angle.to_radians().tan() / exact - 1.0).abs() < 0.05, "{angle}");
}

#[test]
fn explicit_and_implicit_steps_build_the_same_bar_and_a_right_turn_mirrors_it() {
    let early = [("end_time", "400"), ("cells", "300"), ("cfl", "100")];
    let implicit = solve("flume-bend", &[LONG_BEND, &early]);
    let explicit = solve("flume-bend", &[LONG_BEND, &early, &[("time", "explicit"), ("cfl", "0.8")]]);
    assert!(bed_error(&implicit, &explicit) < 0.02, "{}", bed_error(&implicit, &explicit));
    let [left, right] =
        [implicit.frame(), solve("flume-bend", &[LONG_BEND, &early, &[("reaches.0.turn", "-200")]]).frame()];
    let mesh = right.grid.mesh().unwrap();
    for (node, bed) in left.of(Quantity::BED).iter().enumerate() {
        let is_image = |&other: &usize| {
            (mesh.x[other] - left.x()[node]).hypot(mesh.y[other] + left.y().unwrap()[node]) < 1e-9
        };
        let image = (0..mesh.x.len()).find(is_image).unwrap();
        assert!((bed - right.of(Quantity::BED)[image]).abs() < 1e-6);
    }
}

/// Colombini, Seminara and Tubino's (1987) equations for the flow of `alternate-bars`, with Manning's drag.
/// The growth, plus i times the frequency, of bars of one wavelength in a channel this wide.
fn linear_theory(width: f64, length: f64) -> Complex64 {
    let (depth, speed, shields, drag) = (0.1, 0.61243, 0.1, 0.004_316);
    let (beta, ik, m, by_depth) =
        (0.5 * width / depth, Complex64::I * PI * width / length, 0.5 * PI, -1.0 / 3.0);
    let (rub, froude_squared) = (beta * drag, speed * speed / (9.81 * depth));
    // Each amplitude for a unit rise of the surface, and then scaled to a unit rise of the bed.
    let v = -m / (ik + rub);
    let d = ((ik + 2.0 * rub) * m * v / ik + ik) / (ik + 2.0 * rub - rub * (by_depth - 1.0));
    let [u, v, d] = [m * v / ik - d, v, d].map(|part| part / (froude_squared - d));
    let growth = m * v
        - ik * 1.5 * shields / (shields - 0.047) * (2.0 * u + by_depth * d)
        - m * m * 0.3 / (beta * shields.sqrt());
    let load = 8.0 * (shields - 0.047_f64).powf(1.5) * (1.65 * 9.81 * 1e-9_f64).sqrt();
    growth * load / (0.6 * depth * 0.5 * width)
}

/// The same of a run.
fn simulated(width: f64, length: f64) -> Complex64 {
    let bed = format!("-0.00165x + 0.0001sin(pi*y/{width})cos(2pi*x/{length})");
    let [wide, bottom, long] = [width, -0.5 * width, length].map(|value| value.to_string());
    let shape = [("width", &wide[..]), ("bottom", &bottom), ("length", &long), ("expression", &bed)];
    let run = solve("alternate-bars", &[&shape, &[("cells", "1200"), ("end_time", "6000"), ("cfl", "4000")]]);
    assert!(run.report().sediment_budget.error < 1e-9 && run.report().water_budget.error < 1e-9);
    let amplitude = |frame: Frame| {
        let (x, y, z) = (frame.x(), frame.y().unwrap(), frame.of(Quantity::BED));
        let part = |wave: fn(f64) -> f64| {
            frame.grid.integrate(|node| {
                (z[node] + 0.00165 * x[node]) * (PI * y[node] / width).sin() * wave(TAU * x[node] / length)
            })
        };
        Complex64::new(part(f64::cos), -part(f64::sin))
    };
    (amplitude(run.frame()) / amplitude(run.first_frame())).ln() / 6000.0
}

#[test]
fn bars_die_in_a_narrow_channel_and_grow_in_a_wide_one_as_linear_theory_says() {
    for (width, growth) in [(1.4, -4.561e-5), (2.6, 2.259e-5)] {
        let (theory, found) = (linear_theory(width, 7.0 * width), simulated(width, 7.0 * width));
        assert!((theory.re / growth - 1.0).abs() < 0.02, "{theory}");
        assert!(
            (found.re / theory.re - 1.0).abs() < 0.1 && (found.im / theory.im - 1.0).abs() < 0.02,
            "{found} for {theory}"
        );
    }
    // They begin to grow at a half-width of 9.6 depths.
    let [narrower, wider] =
        [0.95, 1.05].map(|share| 0.2 * 9.604 * share).map(|width| simulated(width, PI * width / 0.456).re);
    assert!(narrower < 0.0 && wider > 0.0, "{narrower} {wider}");
}

#[test]
fn a_uniform_flow_down_a_slope_keeps_its_bed_between_open_ends() {
    let straight =
        [("reaches.0.turn", "0"), ("left.feed", "equilibrium"), ("cells", "200"), ("end_time", "5000")];
    let run = solve("flume-bend", &[LONG_BEND, &straight]);
    let gap = largest_gap(run.frame().of(Quantity::BED), run.first_frame().of(Quantity::BED));
    assert!(gap < 1e-5, "{gap}");
}

/// Frames from before and after a change are blended, so they must have the same rows.
#[test]
fn no_change_under_way_adds_or_drops_the_angles() {
    let short = scenario("flume-bend", &[("cells", "100"), ("end_time", "100"), ("secondary_flow", "null")]);
    let changed = |path: &str, value: serde_json::Value| {
        short.with("changes", serde_json::json!([{ "time": 50, "path": path, "value": value }]))
    };
    assert!(
        changed("sediment.secondary_flow", serde_json::json!({})).unwrap_err().cause().contains("under way")
    );
    let run = finish(&changed("sediment.law", serde_json::json!({ "kind": "none" })).unwrap());
    assert_eq!(run.frame().quantities, Simulation::new(&short).unwrap().frame().quantities);
}
