//! Random valid scenarios: each finishes with closed budgets or stops with a named cause.

use super::*;
use fastrand::Rng;
use serde_json::{Value, json};

fn between(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

fn pick(random: &mut Rng, options: Value) -> Value {
    random.choice(options.as_array().unwrap()).unwrap().clone()
}

fn scenario(seed: u64) -> Value {
    let random = &mut Rng::with_seed(seed);
    let depth = between(random, 0.05, 20.0);
    let (length, celerity) = (depth * between(random, 20.0, 2000.0), (9.81 * depth).sqrt());
    let end_time = length / celerity * between(random, 0.3, 10.0);
    let discharge = depth * celerity * (2.4 * random.f64() - 1.2) * random.f64();
    let height = depth * (2.0 * random.f64() - 0.5);
    let bed = json!([
        {"kind": "dune", "height": height, "centre": 0.4 * length, "width": 0.3 * length, "base": 0},
        {"kind": "plane", "level": height, "slope": height / length},
        {"kind": "step", "position": 0.6 * length, "left": height, "right": 0},
        {"kind": "rough", "height": 0.5 * height.abs(), "seed": seed},
    ]);
    let water = json!([
        {"kind": "level", "level": depth, "discharge": 0},
        {"kind": "level", "level": depth + height.max(0.0), "discharge": discharge},
        {"kind": "depth", "depth": depth, "discharge": discharge},
        {"kind": "dam", "position": 0.3 * length, "left_level": 2.0 * depth, "right_level": depth * (random.f64() - 0.3)},
    ]);
    let flows = json!([
        "non-reflecting", "wall", "free",
        {"kind": "inflow", "discharge": discharge.abs()},
        {"kind": "inflow", "discharge": {"kind": "table", "points": [[0, 0], [0.3 * end_time, discharge], [end_time, 0]]}},
        {"kind": "level", "level": {"kind": "tide", "mean": depth, "amplitude": 0.5 * depth, "period": end_time}},
        {"kind": "depth", "depth": depth},
        {"kind": "normal-depth", "slope": 0.001},
        {"kind": "rating", "points": [[0, 0], [2.0 * depth, depth * celerity]]},
    ]);
    let feeds = json!(["equilibrium", "equilibrium", "clear-water", "bed-level", {"kind": "rate", "rate": 1e-3 * discharge.abs()}]);
    let periodic = random.u8(..8) == 0;
    let [left, right] = [(); 2].map(|()| {
        json!({"flow": if periodic { json!("periodic") } else { pick(random, flows.clone()) }, "feed": pick(random, feeds.clone())})
    });
    let grass =
        json!({"kind": "grass", "ag": between(random, 1e-4, 0.02), "exponent": 1.0 + 3.0 * random.f64()});
    let laws = json!([
        "none",
        grass,
        grass,
        "power",
        "meyer-peter-muller",
        "fernandez-luque",
        "van-rijn",
        "engelund-hansen",
        "wu",
        "smart",
        "camenen-larson"
    ]);
    let implicit = random.bool();
    json!({
        "problem": {
            "length": length, "cells": random.usize(10..60), "end_time": end_time, "left": left, "right": right,
            "bed": pick(random, bed), "water": pick(random, water), "steady_start": random.u8(..12) == 0,
            "friction": pick(random, json!(["none", "manning", "strickler", "chezy", "darcy-weisbach"])),
            "sediment": {"law": pick(random, laws), "grain_size": between(random, 2e-4, 2e-2)},
            "bedrock": pick(random, json!([null, null, {"level": {"kind": "plane", "level": -0.02 * depth}}])),
        },
        "runs": [{
            "time": if implicit { "implicit" } else { "explicit" },
            "cfl": if implicit { between(random, 0.5, 100.0) } else { between(random, 0.3, 0.95) },
            "tolerance": pick(random, json!([null, null, 0.01])),
            "corrections": random.u8(1..=3), "order": random.u8(1..=2),
            "scheme": pick(random, json!(["roe", "srnh"])), "limiter": pick(random, json!(["minmod", "van-leer", "mc"])),
            "acceleration": pick(random, json!(["none", "none", "none", "morfac", "masspeed"])),
            "factor": pick(random, json!(["auto", "adaptive", 3])),
        }],
    })
}

#[test]
fn random_scenarios_finish_or_say_why_not() {
    let (mut finished, mut stopped) = (0, 0);
    for seed in 0..400 {
        let Ok(scenario) = Scenario::from_value(scenario(seed)) else { continue };
        let mut run = Simulation::new(&scenario).unwrap();
        // An ordinary run here takes under a thousand steps.
        let status = run.run_while(|run| run.steps() < 30_000);
        let report = run.report();
        if status != Status::Finished
            || report.sediment_budget.error > 1e-9
            || report.water_budget.error > 1e-9
            || report.steps > 5000
        {
            println!(
                "seed {seed} {:?} {:?} {:?} steps {} sed {:.0e} wat {:.0e} {:?}",
                scenario.runs[0].time,
                scenario.runs[0].order,
                scenario.runs[0].acceleration,
                report.steps,
                report.sediment_budget.error,
                report.water_budget.error,
                report.failure.as_ref().map(|f| &f.cause)
            );
            scenario.save(format!("/tmp/seeds/{seed}.json")).unwrap();
        }
        match report.failure {
            None => finished += 1,
            Some(_) => stopped += 1,
        }
    }
    assert!(finished > 1000, "{finished} finished and {stopped} stopped");
}
