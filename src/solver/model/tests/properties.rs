//! What holds of any mixture, on any grid and with any method.

use super::{finished, numbered, scenario};
use crate::{Quantity, Simulation, Status};
use fastrand::Rng;
use serde_json::json;

/// Each with its grain size: dry ground, rock, sections with a tributary, a mesh, and a delta on a bare floor.
const RIVERS: &[(&str, f64, &str)] = &[
    ("erodible-dam-break", 0.0018, "cells=40"),
    ("below-a-dam", 0.012, "cells=15 end_time=2e6"),
    ("compound-reach", 0.0005, "cells=15 end_time=1e5"),
    ("bank-collapse", 0.0018, "cells=30 end_time=3"),
    ("widening-flume", 0.0017, "cells=150 end_time=1.5"),
    ("downstream-fining", 0.005, "cells=20 end_time=4000 tolerance=null cfl=40 corrections=2"),
];

const LAWS: &[&str] = &["wu", "wilcock-crowe", "van-rijn", "meyer-peter-muller", "ashida-michiue"];
const HIDINGS: &[&str] = &["none", "egiazaroff", "ashida-michiue", "wu", "power"];
const CARGOES: &[&str] = &["", "", "lag={}", "suspension={}", r#"lag={"depths":7} suspension={"layers":2}"#];
const OTHERS: &[&str] =
    &["", "order=1", "sorting=wu-implicit", "load_in_deposit=0.7", "active_layer=dunes", "roughens=true"];

/// Some classes are missing.
fn shares(random: &mut Rng, count: usize) -> Vec<f64> {
    let share = |class: usize| if class > 0 && random.f64() < 0.2 { 0.0 } else { 0.05 + random.f64() };
    let shares: Vec<f64> = (0..count).map(share).collect();
    shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect()
}

#[test]
fn fractions_stay_in_bounds_and_every_class_is_conserved() {
    for (seed, (preset, size, settings)) in (0..60).zip(RIVERS.iter().cycle()) {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(1..=5);
        let mut sizes: Vec<f64> = (0..count).map(|_| size * (3.0 * random.f64() - 1.5).exp2()).collect();
        sizes.sort_by(f64::total_cmp);
        let [law, hiding, cargo, more] =
            [LAWS, HIDINGS, CARGOES, OTHERS].map(|list| list[random.usize(..list.len())]);
        let grading = json!({
            "sizes": sizes, "surface": shares(random, count), "substrate": shares(random, count), "hiding": hiding,
            "active_layer": (10.0 * size).max(0.02), "strata": [{ "thickness": 5.0 * size, "fractions": shares(random, count) }],
        });
        let frame =
            finished(preset, &format!("{settings} law={law} grading={grading} {cargo} {more}")).frame();
        for cell in 0..frame.x().len() {
            let fractions = (0..count).map(|class| numbered(&frame, Quantity::FRACTION, class)[cell]);
            assert!(fractions.clone().all(|fraction| (0.0..=1.0).contains(&fraction)), "seed {seed}");
            assert!((fractions.sum::<f64>() - 1.0).abs() < 1e-12, "seed {seed}");
        }
    }
}

/// Long steps overshoot the bare floor at a delta's front, where the potentials then turn negative.
#[test]
fn a_class_that_runs_out_over_rock_is_repaid() {
    let settings = "cells=30 end_time=6000 law=meyer-peter-muller critical_shields=null n=0.025 hiding=power load_in_deposit=1";
    for cfl in 70..85 {
        finished(
            "downstream-fining",
            &format!("{settings} tolerance=null corrections=2 sorting=wu-explicit cfl={cfl}"),
        );
    }
}

#[test]
fn steps_allocate_nothing_and_resume_to_the_same_bits() {
    const GRADED: &str = r#"grading={"sizes":[0.0003,0.0006,0.002],"load_in_deposit":0.5,"roughens":true}"#;
    for (preset, settings) in [
        ("dune-quick", "cells=40 sediment.lag.length=40 end_time=100"),
        ("dune-quick", "cells=40 sediment.lag.length=40 time=implicit cfl=50"),
        ("armouring", "cells=20 end_time=300"),
        ("armouring", "cells=20 end_time=100 scheme=stecca"),
        ("armouring", "cells=20 end_time=100 sorting=wu-implicit"),
        ("armouring", "cells=20 end_time=100 sorting=newton suspension={} advection=quickest order=1"),
        ("downstream-fining", "cells=20 end_time=5000 tolerance=null cfl=40"),
        ("erodible-dam-break", &format!("cells=40 time=implicit tolerance=0.01 {GRADED}")),
        ("rouse-column", "layers=5 time=implicit tolerance=0.01"),
        ("taipei-dam-break", "cells=40"),
        ("compound-reach", &format!("cells=15 end_time=1e5 {GRADED}")),
        ("widening-flume", &format!("cells=150 end_time=1 suspension={{}} {GRADED}")),
    ] {
        let scenario = scenario(preset, settings);
        let mut whole = Simulation::new(&scenario).unwrap();
        whole.run_while(|run| run.steps() < 7);
        let mut resumed = Simulation::resume(&scenario, 0, &whole.checkpoint()).unwrap();
        let counts = allocation_counter::measure(|| assert_eq!(whole.run(), Status::Finished));
        resumed.run();
        assert_eq!(counts.count_total, 0, "{preset} {settings}");
        assert!(resumed.frame() == whole.frame(), "{preset} {settings}");
    }
}
