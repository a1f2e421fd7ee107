//! What scripts rely on: names, options, files and exit statuses.

use crate::harness::Folder;
use bedwave::{Scenario, Simulation};
use serde_json::{Value, json};

#[test]
fn list_gives_each_fixed_preset_a_line_with_its_name_first() {
    let listed = Folder::new().succeeds("list").stdout;
    let names: Vec<&str> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, Scenario::preset_names().collect::<Vec<_>>());
    for name in ["dune-slow", "dune-medium", "dune-quick", "dune-fast", "long-hump", "still-water"] {
        assert!(names.contains(&name), "{name}");
    }
}

#[test]
fn run_writes_every_digit_of_the_last_state_and_a_summary() {
    let folder = Folder::new();
    let ended = folder.succeeds("run dune-fast --cells 50 --t-end 20 --out deep/er");
    assert_eq!(ended.stdout, "");
    ended.says(&["finished"]);

    let mut scenario = Scenario::preset("dune-fast").unwrap();
    scenario.set_all([("cells", "50"), ("end_time", "20")]).unwrap();
    let mut simulation = Simulation::new(&scenario).unwrap();
    let frame = simulation.run_to(20.0);
    let profile = folder.csv("deep/er/profile.csv");
    assert_eq!(profile.column("x [m]"), frame.x());
    for (name, unit) in [("h", "m"), ("q", "m^2/s"), ("u", "m/s"), ("z", "m")] {
        assert_eq!(profile.column(&format!("{name} [{unit}]")), frame.field(name).unwrap());
    }

    let summary = folder.json("deep/er/summary.json");
    let expected = json!({
        "status": "finished", "cells": 50, "steps": simulation.steps(), "bed_time": 20.0, "factor": 1.0, "warnings": [],
    });
    expected.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(summary[key], *value, "{key}"));
    assert!(summary["solver_seconds"].as_f64().unwrap() > 0.0);
    assert!(summary["sediment_budget_error"].as_f64().unwrap() < 1e-9);
}

#[test]
fn an_unstable_run_exits_with_3_and_keeps_its_last_good_state() {
    let folder = Folder::new();
    let ended = folder.bedwave("run dune-fast --time explicit --cfl 3 --cells 50 --out out");
    assert_eq!(ended.status, Some(3));
    ended.says(&["CFL 3", "below 1"]);
    assert_eq!(folder.json("out/summary.json")["status"], "unstable");
    let profile = folder.csv("out/profile.csv");
    assert_eq!(profile.rows.len(), 50);
    assert!(profile.rows.iter().flatten().all(|value| value.is_finite()));
}

#[test]
fn each_option_reaches_its_field() {
    let folder = Folder::new();
    let shown = |options: &str| -> Value {
        serde_json::from_str(&folder.succeeds(&format!("show dune-slow {options}")).stdout).unwrap()
    };
    let scenario = shown(
        "--scheme srnh --order 1 --limiter mc --time implicit --cfl 40 --dec 3 --accel morfac --factor 7 \
         --accel-tolerance 0.02 --ag 0.5 --porosity 0.3 --cells 64 --t-end 99 --threads 1 --set bed.height=-2",
    );
    for (pointer, value) in [
        ("/runs/0/scheme", json!("srnh")),
        ("/runs/0/order", json!(1)),
        ("/runs/0/limiter", json!("mc")),
        ("/runs/0/time", json!("implicit")),
        ("/runs/0/cfl", json!(40.0)),
        ("/runs/0/corrections", json!(3)),
        ("/runs/0/acceleration", json!("morfac")),
        ("/runs/0/factor/value", json!(7.0)),
        ("/runs/0/acceleration_tolerance", json!(0.02)),
        ("/problem/sediment/law/ag", json!(0.5)),
        ("/problem/sediment/porosity", json!(0.3)),
        ("/problem/cells", json!(64)),
        ("/problem/end_time", json!(99.0)),
        ("/problem/bed/height", json!(-2.0)),
    ] {
        assert_eq!(scenario.pointer(pointer), Some(&value), "{pointer}");
    }
    let run = &shown("--tolerance 0.01 --accel masspeed --factor adaptive")["runs"][0];
    assert_eq!([&run["time"], &run["factor"]["kind"]], ["implicit", "adaptive"]);
    assert_eq!(run["tolerance"], 0.01);
    assert_eq!(shown("--run implicit")["runs"][0]["cfl"], 1000.0);
}

#[test]
fn the_saved_scenario_repeats_the_run_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.succeeds("run dune-slow --run implicit --cells 40 --threads 1 --out a");
    folder.succeeds("run a/scenario.json --threads 2 --out b");
    assert_eq!(folder.bytes("a/profile.csv"), folder.bytes("b/profile.csv"));
}
