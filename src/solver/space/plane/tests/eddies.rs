//! Eddy viscosity, the friction of walls and maps of roughness, in a channel with periodic ends.

use super::*;
use std::f64::consts::PI;

/// A level channel 20 m long, 10 m wide and 1 m deep, over a fixed bed.
const RING: Settings = &[
    ("length", "20"),
    ("plan.mesh", r#"{"kind": "rectangle", "width": 10}"#),
    ("bed", "plane"),
    ("water", r#"{"kind": "surface", "level": {"kind": "plane", "level": 1}}"#),
    ("steady_start", "false"),
    ("sediment", r#"{"law": "none"}"#),
    ("friction", "none"),
    ("cells", "400"),
];

/// The same with a fall of 1 in 10,000 and Manning's n of 0.02, which gives 0.5 m/s.
const SLOPING: Settings = &[
    ("bed.slope", "0.0001"),
    ("water", r#"{"kind": "depth", "depth": 1, "discharge": 0.4}"#),
    ("friction", r#"{"kind": "manning", "n": 0.02}"#),
    ("end_time", "8000"),
    ("cfl", "3000"),
];

#[test]
fn a_shear_layer_decays_as_its_viscosity_says() {
    let shear = [
        ("water.u", r#"{"kind": "formula", "expression": "0.1cos(pi*y/10)"}"#),
        ("viscosity", "0.5"),
        ("end_time", "20"),
    ];
    for method in [&[("time", "explicit"), ("cfl", "0.9")], &[("time", "implicit"), ("cfl", "20")]] {
        let frame = solve("alternate-bars", &[RING, &shear, method]).frame();
        let exact = |_, y: f64| 0.1 * (PI * y / 10.0).cos() * (-0.5 * PI * PI / 100.0 * 20.0).exp();
        let error = mean_error(&frame, Quantity::VELOCITY_X, exact);
        assert!(error < 3e-4, "{method:?}: {error}");
    }
}

/// With the flow well mixed, the bed and the two walls share its weight: S B h = (n² B + 2 n_w² h) u² / h^⅓.
#[test]
fn rough_walls_slow_a_channel_by_their_share_of_its_perimeter() {
    let frame =
        solve("alternate-bars", &[RING, SLOPING, &[("wall_roughness", "0.04"), ("viscosity", "20")]]).frame();
    let exact = (1e-4 * 10.0 / (0.02 * 0.02 * 10.0 + 2.0 * 0.04 * 0.04_f64)).sqrt();
    assert!(mean_error(&frame, Quantity::VELOCITY_X, |_, _| exact) < 0.005 * exact);
}

#[test]
fn zones_and_maps_of_roughness_give_mannings_velocity_in_each_part() {
    let zone =
        [("zones", r#"[{"corners": [[-1, 500], [2001, 500], [2001, 1001], [-1, 1001]], "manning": 0.05}]"#)];
    let map =
        [("plan.roughness", r#"{"manning": {"kind": "formula", "expression": "if(y > 500, 0.05, 0.02)"}}"#)];
    for roughness in [zone, map] {
        let wide = [("length", "2000"), ("width", "1000"), ("cfl", "30")];
        let frame = solve("alternate-bars", &[RING, SLOPING, &wide, &roughness]).frame();
        for (y, speed) in [(100.0, 0.5), (900.0, 0.2)] {
            let found = frame
                .grid
                .mesh()
                .unwrap()
                .locate([1000.0, y])
                .unwrap()
                .interpolate(frame.of(Quantity::VELOCITY_X));
            assert!((found / speed - 1.0).abs() < 0.01, "{roughness:?}: {found} at {y}");
        }
    }
}

/// The measured wake is not in print, so the models are held to each other.
#[test]
fn more_mixing_shortens_the_eddy_behind_a_spur_dyke() {
    let wake = |viscosity: &str| {
        let run = solve(
            "spur-dyke",
            &[&[("viscosity", viscosity), ("cells", "300"), ("end_time", "40"), ("cfl", "150")]],
        );
        assert!(run.report().water_budget.error < 1e-9);
        let frame = run.frame();
        let backwards = frame.x().iter().zip(frame.of(Quantity::VELOCITY_X)).filter(|(_, u)| **u < -1e-3);
        backwards.map(|(x, _)| x / 0.152).fold(0.0, f64::max)
    };
    let lengths = ["none", "mixing-length", "parabolic"].map(wake);
    assert!(lengths[0] > lengths[1] && lengths[1] > lengths[2] && lengths[2] > 3.0, "{lengths:?}");
}
