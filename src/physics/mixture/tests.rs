//! The laws by class against values that were worked out apart from this code.

use super::*;
use crate::physics::{Friction, Physics};
use serde_json::{Value, json};

fn sediment(law: Value, sizes: &[f64], hiding: Value) -> Sediment {
    let law = if law.is_string() { json!({ "kind": law }) } else { law };
    let hiding = if hiding.is_string() { json!({ "kind": hiding }) } else { hiding };
    serde_json::from_value(json!({ "law": law, "grading": { "sizes": sizes, "hiding": hiding } })).unwrap()
}

/// Each class's ξ and load, under a deep flow with this shear velocity.
fn carried(sediment: &Sediment, fractions: &[f64], shear: f64) -> (Vec<f64>, Vec<f64>) {
    let (mixture, mut hiding) = (Mixture::new(sediment, 9.81), vec![0.0; fractions.len()]);
    let flow = BedFlow { depth: 2.0, speed: 10.0 * shear, drag: 0.01 };
    let texture = mixture.texture(fractions, flow, &mut hiding);
    let load = |class: usize| fractions[class] * mixture.load(class, flow, hiding[class], &texture);
    let loads = (0..fractions.len()).map(load).collect();
    (hiding, loads)
}

#[track_caller]
fn assert_near(found: &[f64], right: &[f64], share: f64) {
    assert_eq!(found.len(), right.len());
    assert!(
        found.iter().zip(right).all(|(found, right)| (found / right - 1.0).abs() < share),
        "{found:?} for {right:?}"
    );
}

#[test]
fn wilcock_and_crowe_take_the_geometric_mean_size() {
    let sediment = sediment(json!("wilcock-crowe"), &[0.001, 0.004, 0.016, 0.064], json!("none"));
    let (_, loads) = carried(&sediment, &[0.15, 0.25, 0.4, 0.2], 0.1);
    assert_near(&loads, &[8.64191e-6, 1.063235e-5, 7.44814e-6, 6.11598e-9], 1e-5);
}

/// The totals are those of Parker's own workbook, and then of the 16 points of his table that are kept here.
#[test]
fn parker_matches_his_workbook() {
    for (bounds, finer, shear, [workbook, short_table]) in [
        (
            &[5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0][..],
            &[0.0, 5.0, 22.0, 41.0, 72.0, 83.0, 99.0, 100.0][..],
            0.1,
            [8.57699e-9, 8.50960e-9],
        ),
        (&[8.0, 16.0, 32.0], &[0.0, 50.0, 100.0], 0.223_078_16, [2.926279e-3, 2.928882e-3]),
    ] {
        let sizes: Vec<f64> =
            bounds.windows(2).map(|pair: &[f64]| 1e-3 * (pair[0] * pair[1]).sqrt()).collect();
        let fractions: Vec<f64> = finer.windows(2).map(|pair: &[f64]| 0.01 * (pair[1] - pair[0])).collect();
        let total = |sizes: &[f64], fractions: &[f64]| {
            carried(&sediment(json!("parker-1990"), sizes, json!("none")), fractions, shear)
                .1
                .iter()
                .sum::<f64>()
        };
        assert_near(&[total(&sizes, &fractions)], &[workbook], 0.011);
        let sandy: Vec<f64> = [0.2].into_iter().chain(fractions.iter().map(|share| 0.8 * share)).collect();
        assert_near(
            &[total(&sizes, &fractions), total(&[&[0.001], &sizes[..]].concat(), &sandy)],
            &[short_table; 2],
            1e-4,
        );
    }
}

#[test]
fn each_hiding_has_its_published_form() {
    let hiding = |kind: Value, sizes: &[f64], fractions: &[f64]| {
        carried(&sediment(json!("wu"), sizes, kind), fractions, 0.1).0
    };
    // Wu's own example: the chances of being hidden are 0.7 and 0.3667.
    assert_near(
        &hiding(json!("wu"), &[0.001, 0.005], &[0.4, 0.6]),
        &[0.3 / 0.7, 0.6333 / 0.3667].map(|odds: f64| odds.powf(-0.6)),
        1e-3,
    );
    let (sizes, fractions) = ([0.001, 0.007], [0.5, 0.5]);
    let egiazaroff = [0.25, 1.75].map(|ratio: f64| (19_f64.log10() / (19.0 * ratio).log10()).powi(2));
    assert_near(&hiding(json!("egiazaroff"), &sizes, &fractions), &egiazaroff, 1e-12);
    assert_near(&hiding(json!("ashida-michiue"), &sizes, &fractions), &[3.4, egiazaroff[1]], 1e-12);
    assert_near(&hiding(json!("power"), &sizes, &fractions), &[3.031_433, 0.639_101], 1e-5);
}

#[test]
fn hiding_multiplies_the_threshold_of_each_law() {
    let (sizes, fractions, shear) = ([0.001, 0.003], [0.4, 0.6], 0.08);
    let plane = json!({ "kind": "meyer-peter-muller", "ripple_factor": false });
    type Formula = fn(f64, f64) -> f64;
    let laws: [(Value, Formula); 5] = [
        (json!("smart"), |shields, hiding| {
            4.0 * (0.0064_f64 / 19.62).powf(0.6) * (shields / 0.01).sqrt() * (shields - 0.047 * hiding)
        }),
        (plane, |shields, hiding| 8.0 * (shields - 0.047 * hiding).powf(1.5)),
        (json!("fernandez-luque"), |shields, hiding| 5.7 * (shields - 0.04 * hiding).powf(1.5)),
        (json!("ashida-michiue"), |shields, hiding| {
            17.0 * (shields - 0.05 * hiding) * (shields.sqrt() - (0.05 * hiding).sqrt())
        }),
        (json!("camenen-larson"), |shields, hiding| {
            12.0 * shields.powf(1.5) * (-4.5 * 0.04 * hiding / shields).exp()
        }),
    ];
    for (law, formula) in laws {
        let (hiding, loads) = carried(&sediment(law, &sizes, json!("egiazaroff")), &fractions, shear);
        let right = [0, 1].map(|class| {
            let weight = 1.65 * 9.81 * sizes[class];
            fractions[class] * sizes[class] * weight.sqrt() * formula(shear * shear / weight, hiding[class])
        });
        assert_near(&loads, &right, 1e-12);
    }
}

/// Wu's n′ is that of the surface's d50, which lies between the two sizes, and not each class's own.
#[test]
fn the_whole_surface_sets_the_stress_on_the_grains() {
    let (sizes, shear) = ([0.001, 0.004], 0.1);
    let (hiding, loads) = carried(&sediment(json!("wu"), &sizes, json!("wu")), &[0.5, 0.5], shear);
    let share = (0.002_f64.powf(1.0 / 6.0) / 20.0 / (0.01 * 2_f64.cbrt() / 9.81).sqrt()).powf(1.5);
    let right = [0, 1].map(|class| {
        let weight = 1.65 * 9.81 * sizes[class];
        0.5 * 0.0053
            * sizes[class]
            * weight.sqrt()
            * (share * shear * shear / (weight * 0.03 * hiding[class]) - 1.0).powf(2.2)
    });
    assert_near(&loads, &right, 1e-12);
}

#[test]
fn every_law_gives_equal_classes_the_load_of_one_size() {
    for law in crate::physics::tests::every_law().into_iter().chain([Law::WilcockCrowe, Law::Parker1990]) {
        let graded =
            Sediment { law, grain_size: 0.003, ..sediment(json!("none"), &[0.003; 3], json!("egiazaroff")) };
        let plain = Physics::new(9.81, &Friction::None, &Sediment { grading: None, ..graded.clone() });
        let total: f64 = carried(&graded, &[0.2, 0.5, 0.3], 0.12).1.iter().sum();
        assert_near(&[total], &[plain.load_under(2.0, 1.2, 0.01)], 1e-9);
    }
}

#[test]
fn settling_speeds_match_their_formulas() {
    for (formula, speeds) in [
        (Settling::Zhang, [0.006_186_6, 0.070_08, 0.181]),
        (Settling::Cheng, [0.006_065_2, 0.060_699, 0.180_21]),
        (Settling::WuWang, [0.005_979, 0.065_127, 0.189_39]),
        (Settling::VanRijn, [0.007_789_8, 0.072_159, 0.197_92]),
    ] {
        assert_near(&[1e-4, 5e-4, 2e-3].map(|size| formula.speed(size, 1.65 * 9.81)), &speeds, 1e-4);
    }
}

/// In 1 m of water at 1 m/s over 0.5 mm sand, with Manning's n of 0.02.
#[test]
fn the_pick_up_sustains_what_wu_and_van_rijn_give() {
    let near_bed = |pick_up: PickUp| {
        let suspension = Suspension { pick_up, ..Suspension::default() };
        let sediment =
            Sediment { grain_size: 5e-4, suspension: Some(suspension.clone()), ..Sediment::default() };
        let mixture = Mixture::new(&sediment, 9.81);
        let flow = BedFlow { depth: 1.0, speed: 1.0, drag: 9.81 * 0.02 * 0.02 };
        mixture.near_bed(0, &suspension, flow, 1.0, &mixture.texture(&[1.0], flow, &mut [1.0]))
    };
    let [ratio, concentration] = near_bed(PickUp::Wu);
    assert_near(&[concentration / ratio], &[1.3630e-5], 1e-4);
    let (chezy, critical) = (18.0 * 8000_f64.log10(), 0.04 * 12.648_f64.powf(-0.1));
    let stage = 1.0 / (chezy * chezy * 1.65 * 5e-4 * critical) - 1.0;
    assert_near(
        &near_bed(PickUp::VanRijn)[1..],
        &[0.015 * 5e-4 * stage.powf(1.5) / (0.05 * 12.648_f64.powf(0.3))],
        1e-4,
    );
}
