//! Beds of several sizes.

use super::{finished, gap, numbered, scenario};
use crate::{Quantity, Simulation};

/// The flow of `armouring`, made uniform, 1 m deep and 1 m/s fast, over sizes of 1 and 4 mm.
const UNIFORM: &str = r#"bed.slope=0.000713558 bed.level=0.0713558 water.depth=1 water.discharge=1 steady_start=false
    left.flow.discharge=1 right.flow.level=1 friction={"kind":"darcy-weisbach","f":0.056}
    sizes=[0.001,0.004] surface=[0.2,0.8] hiding=none active_layer=0.1"#;

#[test]
fn classes_of_equal_size_give_the_bed_of_one_size() {
    for (preset, size, settings) in [
        ("erodible-dam-break", 0.00182, "cells=60"),
        ("dike", 0.00113, "cells=100 end_time=60"),
        ("below-a-dam", 0.012, "cells=30"),
        (
            "below-a-dam",
            0.012,
            "cells=30 law=wilcock-crowe sediment.lag.length=300 time=explicit cfl=0.8 end_time=20000",
        ),
        ("reservoir-delta", 0.001, "cells=30 end_time=2e6"),
        ("compound-reach", 0.0005, "cells=30 time=explicit cfl=0.8 end_time=30000"),
        ("widening-flume", 0.00172, "cells=300 end_time=2"),
        ("migrating-trench", 0.00016, "cells=30 time=explicit cfl=0.8 end_time=100"),
    ] {
        let grading =
            format!(r#"grading={{"sizes":[{size},{size},{size}],"surface":[0.2,0.5,0.3],"hiding":"wu"}}"#);
        let [graded, plain] = [&grading[..], ""].map(|more| finished(preset, &format!("{settings} {more}")));
        assert!(gap(&graded, &plain) < 1e-8, "{preset} {settings}: {}", gap(&graded, &plain));
    }
}

#[test]
fn every_way_of_stepping_and_of_sorting_forms_the_same_armour() {
    let reference = finished("armouring", "cells=40");
    for (method, allowed) in [
        ("time=implicit tolerance=0.01", 0.01),
        ("acceleration=morfac", 0.01),
        ("acceleration=masspeed factor=100", 0.02),
        ("scheme=stecca", 0.06),
        ("scheme=srnh", 0.01),
        // These three carry the fractions at first order.
        ("sorting=wu-explicit", 0.1),
        ("sorting=wu-implicit", 0.1),
        ("sorting=newton", 0.1),
    ] {
        let gap = gap(&finished("armouring", &format!("cells=40 {method}")), &reference);
        assert!(gap < allowed && gap > 0.0, "{method}: {gap}");
    }
}

#[test]
fn only_implicit_fractions_let_the_sorting_wave_cross_many_cells() {
    let courant = |sorting: &str| {
        let settings =
            format!("cells=40 time=implicit cfl=3000 end_time=4000 active_layer=0.01 sorting={sorting}");
        finished("armouring", &settings).report().sorting_courant.unwrap()
    };
    assert!(courant("wu-explicit") < 1.0 && courant("newton") < 1.0);
    assert!(courant("wu-implicit") > 2.0 && courant("coupled") > 2.0);
}

#[test]
fn a_river_that_flows_to_the_left_sorts_alike() {
    let leftward = r#"bed.level=0 bed.slope=-0.0008 water.discharge=-0.5 left={"flow":{"kind":"level","level":0.574}}
        right={"flow":{"kind":"inflow","discharge":0.5},"feed":"clear-water"}"#;
    for method in ["end_time=300", "time=implicit cfl=100 suspension={} lag={}"] {
        let [own, mirrored] =
            ["", leftward].map(|ends| finished("armouring", &format!("cells=30 {method} {ends}")).frame());
        for quantity in [Quantity::BED, Quantity::D50] {
            let mut pairs = own.of(quantity).iter().zip(mirrored.of(quantity).iter().rev());
            assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-7), "{method}: {quantity:?}");
        }
    }
}

#[test]
fn a_mesh_and_a_rectangular_section_armour_as_a_channel_does() {
    let mean = |more: &str| {
        let run = finished("armouring", &format!("cells=120 time=implicit tolerance=0.005 {more}"));
        let frame = run.frame();
        let fine = numbered(&frame, Quantity::FRACTION, 0);
        frame.grid.norm(|cell| 0.7 - fine[cell]) / frame.grid.norm(|_| 1.0)
    };
    let section = |x: f64, z: f64| format!(r#"{{"x":{x},"points":[[0,2],[0,{z}],[500,{z}],[500,2]]}}"#);
    let sections = format!(
        r#"sections=[{},{}] left={{"flow":{{"kind":"total-inflow","discharge":250}},"feed":"clear-water"}}"#,
        section(0.0, 0.08),
        section(100.0, 0.0)
    );
    let channel = mean("");
    for other in [r#"plan={"mesh":{"kind":"rectangle","width":8}} cells=500"#, &sections] {
        assert!((mean(other) / channel - 1.0).abs() < 0.05, "{other}: {} for {channel}", mean(other));
    }
}

/// Grass's law moves all sizes alike, so the second class only marks what was fed.
#[test]
fn erosion_gives_back_what_was_buried() {
    let feed = r#"left.feed={"kind":"rate","fractions":[0,1],"rate":{"kind":"table","points":[[0,3e-3],[1000,3e-3],[1001,0],[9000,0]]}}"#;
    let settings = format!(
        "{UNIFORM} law=grass surface=[1,0] active_layer=0.005 cells=20 end_time=9000 time=implicit cfl=5 {feed}"
    );
    let mut run = Simulation::new(&scenario("armouring", &settings)).unwrap();
    let first = run.frame().of(Quantity::BED)[0];
    let mut until = |is_done: &dyn Fn(f64, f64) -> bool| {
        run.run_while(|run| !is_done(run.report().bed_time, run.frame().of(Quantity::BED)[0] - first));
        let frame = run.frame();
        (frame.of(Quantity::BED)[0] - first, numbered(&frame, Quantity::FRACTION, 1)[0])
    };
    let (highest, _) = until(&|time, _| time > 1000.0);
    let (_, within) = until(&|_, rise| rise < 0.3 * highest);
    let (lowest, under) = until(&|_, rise| rise < -0.05);
    assert!(highest > 0.1 && lowest < -0.05, "{highest} {lowest}");
    assert!(within > 0.99 && under < 0.01, "{within} {under}");
}

/// With all of a deposit made up like the load, a uniformly rising bed keeps none of its coarse surface for itself.
#[test]
fn a_deposit_that_takes_after_the_load_is_finer_than_the_surface() {
    let buried = |share: f64| {
        let feed = r#"left.feed={"kind":"rate","rate":3e-4,"fractions":[0.5,0.5]}"#;
        let settings =
            format!("{UNIFORM} cells=20 end_time=5000 time=implicit cfl=20 load_in_deposit={share} {feed}");
        let frame = finished("armouring", &settings).frame();
        f64::from(frame.strata.as_ref().unwrap().under(0)[0].d50) / frame.of(Quantity::D50)[0]
    };
    assert!((buried(0.0) - 1.0).abs() < 0.05 && buried(1.0) < 0.8, "{} {}", buried(0.0), buried(1.0));
}

/// The thresholds are from the eigenvalues of the four equations, worked out apart from this code.
#[test]
fn a_bed_turns_ill_posed_where_it_erodes_into_ground_that_is_fine_enough() {
    for (layer, threshold) in [(0.1, 0.53), (0.05, 0.84)] {
        for fine in [threshold - 0.02, threshold + 0.02] {
            let more = format!("active_layer={layer} substrate=[{fine},{}] cells=10 end_time=3", 1.0 - fine);
            let run = finished("armouring", &format!("{UNIFORM} {more}"));
            assert_eq!(run.frame().of(Quantity::ILL_POSED)[0] > 0.0, fine > threshold, "{more}");
            assert_eq!(run.report().warnings.iter().any(|text| text.contains("ill-posed")), fine > threshold);
        }
    }
}

#[test]
fn an_ill_posed_bed_converges_only_when_it_is_regularised() {
    let falling = r#"left.feed=equilibrium right.flow.level={"kind":"table","points":[[0,1],[20000,0.9]]}"#;
    let difference = |more: &str| {
        let settings = format!(
            "{UNIFORM} {falling} substrate=[0.95,0.05] end_time=20000 time=implicit corrections=2 {more}"
        );
        let [coarse, fine] = [100, 200]
            .map(|cells| finished("armouring", &format!("{settings} cells={cells} cfl=100")).frame());
        let pairs = coarse.of(Quantity::BED).iter().zip(fine.of(Quantity::BED).chunks(2));
        pairs.map(|(one, two)| (one - 0.5 * (two[0] + two[1])).abs()).sum::<f64>() / 100.0
    };
    let (bare, regular) = (difference(""), difference("regularisation=2"));
    assert!(regular < 5e-4 && bare > 20.0 * regular, "{bare} {regular}");
}

#[test]
fn the_fractions_stay_smooth_under_supercritical_flow() {
    let settings = "law=wilcock-crowe n=0.025 tolerance=null cfl=200 corrections=2 end_time=30000";
    let frame = finished("downstream-fining", settings).frame();
    let sizes = &frame.of(Quantity::D50)[2..12];
    assert!(frame.of(Quantity::FROUDE)[2..12].iter().all(|&froude| froude > 1.0));
    assert!(sizes.windows(2).all(|pair| pair[1] < pair[0]), "{sizes:?}");
}

/// Normal depth goes with n^0.6, and Strickler's n with the sixth root of d90.
#[test]
fn a_coarser_surface_deepens_the_flow_if_the_roughness_follows_it() {
    let patch = r#"patches=[{"cover":{"kind":"plane","level":1,"slope":0},"fractions":[0,1]}]"#;
    let settings = format!(
        "sizes=[0.001,0.008] surface=[1,0] law=none cells=30 length=6000 bed.slope=0.0025 bed.level=15 end_time=2e5 \
         right.flow=normal-depth {patch}"
    );
    let [plain, rough] = [false, true].map(|roughens| {
        let run = finished("guenter-armour", &format!("{settings} roughens={roughens}"));
        run.frame().of(Quantity::DEPTH)[15]
    });
    // One class alone spreads half-way to its neighbour, and half an octave beyond the last size.
    let d90 = [0.001 * 8_f64.powf(0.4), 0.008 * 2_f64.powf(0.4)];
    assert!((rough / plain / (d90[1] / d90[0]).powf(0.1) - 1.0).abs() < 1e-3, "{rough} {plain}");
}

/// The dunes wash out in the flood, so the layer buries most of itself and digs it up again.
#[test]
fn a_tolerance_is_checked_with_strata_of_its_own() {
    let grading = r#"grading={"sizes":[8e-5,2.6e-4,8.5e-4,3.7e-3],"surface":[0.1,0.25,0.45,0.2],"active_layer":"dunes"}"#;
    let settings = format!("cells=40 end_time=250000 {grading}");
    let [implicit, explicit] = ["", "time=explicit cfl=0.8"]
        .map(|method| finished("compound-reach", &format!("{settings} {method}")));
    let warnings = implicit.report().warnings;
    let estimate =
        warnings.iter().find_map(|text| text.split_once("bed error is ")?.1.split_once('%')?.0.parse().ok());
    assert!(
        gap(&implicit, &explicit) < 0.02 && estimate.is_none_or(|per_cent: f64| per_cent < 4.0),
        "{warnings:?}"
    );
}

#[test]
fn a_grading_that_cannot_be_right_is_refused_with_its_place() {
    for (path, value, place) in [
        ("sizes", "[0.01,0.001]", "grading.sizes.1"),
        ("sizes", "[]", "grading.sizes"),
        ("surface", "[0.7,1]", "grading.surface"),
        ("substrate", "[1]", "grading.substrate"),
        ("left.feed.fractions", "[0.2,0.2,0.6]", "left.feed.fractions"),
        ("left.feed.concentration", "0.001", "left.feed.concentration"),
        ("dense", "true", "sediment.dense"),
    ] {
        let error = scenario("armouring", "").set_all([(path, value)]).unwrap_err();
        assert!(error.to_string().contains(place), "{path}={value}: {error}");
    }
}
