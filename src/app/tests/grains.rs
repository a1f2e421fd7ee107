//! A graded bed and a suspended load.

use super::{User, small_dune};
use crate::app::commands::Command;
use crate::app::request::Request;
use crate::base::schema::Choice;
use crate::base::units::{digits, percent};
use crate::output::chart::{Layer, Raster};
use crate::output::plots::river_tests::line;
use crate::physics::Grading;
use crate::scenario::Time;
use crate::solver::time::Feature;
use crate::{Quantity, Scenario};
use egui::Role;
use egui_kittest::kittest::Queryable;

fn gravel(settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::from_json(include_str!("../../../tests/data/gravel.json")).unwrap();
    scenario.view = "strata, grading".into();
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

impl User {
    fn grading(&self) -> Grading {
        self.scenario().problem.sediment.grading.unwrap()
    }

    /// The colour's value in the upper plot, at a distance and a level.
    fn stratum_at(&self, place: [f64; 2]) -> f64 {
        let chart = &self.charts()[0];
        let raster =
            chart.layers.iter().find_map(|it| if let Layer::Raster(it) = it { Some(it) } else { None });
        let Raster { x, y, columns, values, .. } = raster.unwrap();
        let index =
            |at: f64, [from, to]: [f64; 2], count: usize| ((at - from) / (to - from) * count as f64) as usize;
        values[index(place[1], *y, values.len() / columns) * columns + index(place[0], *x, *columns)]
    }
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * b.abs().max(1e-3);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_near), "{found:?}");
}

#[test]
fn the_grading_follows_the_pointer_over_the_strata() {
    let mut user = User::paused(gravel(&[]), 3600.0);
    user.shrink();
    assert_eq!(user.clipped(), [""; 0]);
    user.points_at(user.within(0, [0.075, 0.5]));
    let (frame, charts) = (user.run(0).frame(), user.charts());
    let [finest, d50, bed] = ["f_1", "d50", "z"].map(|name| frame.field(name).unwrap());
    assert_eq!(charts[2].title.as_deref(), Some("At 15 m"));
    assert!(finest[1] < 0.24);
    assert_near(&line(&charts[2], "implicit").y[2..3], &[100.0 * finest[1]]);
    assert_near(&line(&charts[2], "bed at the start").y, &[0.0, 12.5, 25.0, 50.0, 75.0, 87.5, 100.0]);
    assert_near(&line(&charts[1], "implicit").y[..1], &[1e3 * d50[0]]);
    let down = [0.05, 0.2].map(|depth| user.stratum_at([5.0, bed[0] - depth]));
    assert_near(&down, &[1e3 * d50[0], 8.0]);
    assert!(user.stratum_at([195.0, bed[0]]).is_nan());

    user.choose("Upper plot", "Bed change");
    user.asks(Request::Command(Command::KeepView));
    assert!(user.scenario().view.starts_with("dz, d50, grading:1"), "{}", user.scenario().view);
    user.window.check_accessibility();
}

#[test]
fn the_sorting_wave_joins_the_race() {
    let mut user = User::measured(gravel(&[("cfl", "200")]), 3600.0);
    user.window.set_size(egui::vec2(1700.0, 900.0));
    user.window.run_steps(3);
    let report = user.run(0).report().clone();
    assert!(user.sees("CFL sorting") && user.sees(&digits(report.sorting_courant.unwrap(), 2)));
    let error = user.window.state().showing().live.runs[0].size_error.unwrap();
    assert!(user.sees("d_50 error") && (1e-7..0.02).contains(&error), "{error}");

    user.click("Why");
    let (frame, speeds) = (user.run(0).solved(), &user.charts()[0]);
    assert_eq!(*line(speeds, "fastest sorting wave").y, *frame.of(Quantity::SORTING_SPEED));
    let bed_wave = line(speeds, "bed wave (runs right)").y.iter().copied().fold(0.0, f64::max);
    assert_near(&[bed_wave * report.dt / 10.0], &[report.bed_courant]);

    user.click("Budgets");
    assert!(user.sees("of 32 mm") && user.sees(&digits(report.fraction_budgets[2].left, 5)));
}

#[test]
fn an_ill_posed_bed_is_shaded_and_can_be_regularised() {
    let fine_below = [("strata", "[]"), ("surface", "[0.05, 0.35, 0.6]"), ("substrate", "[0.9, 0.1, 0]")];
    let mut user = User::paused(gravel(&fine_below), 600.0);
    let frame = user.run(0).frame();
    let ill = frame.of(Quantity::ILL_POSED).iter().position(|&size| size > 0.0).unwrap();
    let shaded = |layer: &Layer| match layer {
        Layer::Area(area) if area.name == "ill-posed" => Some(area.x[0]),
        _ => None,
    };
    let from = user.charts()[1].layers.iter().find_map(shaded).unwrap();
    assert!((from - 10.0 * ill as f64).abs() < 0.1, "{from}");
    assert!(!user.run(0).report().warnings.is_empty() && !user.sees("The active layer was ill-posed"));
    user.click("Regularise over 20 m");
    assert!(user.grading().regularisation == Some(20.0) && !user.sees("Regularise over"));
}

#[test]
fn a_column_of_water_stands_beside_rouses_profile() {
    let sand = [
        ("sediment.grading", "null"),
        ("sediment.law", "van-rijn"),
        ("grain_size", "3e-4"),
        ("sediment.suspension.layers", "5"),
        ("end_time", "60"),
        ("view", "column:101"),
    ];
    let user = User::measured(gravel(&sand), 60.0);
    let (frame, column) = (user.run(0).frame(), &user.charts()[2]);
    let up = |name: &str| {
        Vec::from_iter((1..=5).map(|layer| frame.field(&format!("{name}_{layer}")).unwrap()[10]))
    };
    assert_eq!(*line(column, "implicit").x, up("c_layer"));
    assert_eq!(*line(column, "Rouse's profile").x, up("c_rouse"));
    assert_near(&line(column, "implicit").y, &[0.145, 0.335, 0.525, 0.715, 0.905]);
    let Some(crate::output::chart::Layer::Raster(slice)) = user.charts()[0].layers.first().cloned() else {
        panic!("the slice stands across the top")
    };
    let [from, to] = slice.x;
    let above = slice.values.iter().skip(((101.0 - from) / (to - from) * slice.columns as f64) as usize);
    let mut bands: Vec<f64> = above.step_by(slice.columns).copied().filter(|it| it.is_finite()).collect();
    bands.dedup();
    assert_eq!(bands[..2], up("c_layer")[..2]);
    let error = user.window.state().showing().live.runs[0].concentration_error.unwrap();
    assert!(user.sees("c error") && user.sees(&percent(error)) && error > 0.0, "{error}");
    assert!(user.sees("Plot of Concentration") && !user.sees("CFL sorting"));
}

#[test]
fn a_models_controls_come_and_go_with_it() {
    let mut user = User::paused(small_dune(), 0.0);
    user.window.set_size(egui::vec2(1280.0, 2400.0));
    ["More of this run", "Sediment"].into_iter().for_each(|label| user.click(label));
    let shown =
        |user: &User| ["Fractions", "Size of class 1", "Advection", "Settling"].map(|it| user.sees(it));
    assert_eq!(shown(&user), [false; 4]);
    user.click("Use Mixed sizes");
    assert_eq!(shown(&user), [true, true, false, false]);
    assert_near(&[user.scenario().problem.sediment.first_percentile(0.5)], &[1e-3]);
    user.click("Add a patch");
    assert_eq!(user.scenario().problem.patches.len(), 1);
    user.click("Use Mixed sizes");
    assert_eq!(user.scenario(), small_dune());
    user.click("Use Suspended load");
    assert!(shown(&user) == [false, false, true, true] && user.scenario().problem.has_friction());
}

#[test]
fn the_table_of_classes_keeps_every_list_whole() {
    let mut user = User::paused(gravel(&[]), 0.0);
    user.window.set_size(egui::vec2(1280.0, 2400.0));
    user.click("Sediment");
    user.spin("Surface of class 2", "80");
    assert_near(&user.grading().surface, &[0.1, 0.8, 0.1]);
    user.spin("Size of class 1", "50");
    assert!((0.007..0.008).contains(&user.grading().sizes[0]), "it stops short of its neighbour");
    user.asks(Request::Command(Command::Undo));
    user.click("Add coarser");
    user.click("Remove class 1");
    let grading = user.grading();
    assert_near(&grading.sizes, &[0.008, 0.032, 0.064]);
    assert_near(&grading.substrate, &[0.4, 0.6, 0.0]);
    assert_near(&grading.strata[0].fractions, &[0.75, 0.25, 0.0]);
}

#[test]
fn a_feed_and_a_stratum_get_gradings_of_their_own() {
    let mut user =
        User::paused(gravel(&[("strata", "[]"), ("left.feed", "rate"), ("left.feed.rate", "1e-4")]), 0.0);
    user.window.set_size(egui::vec2(1280.0, 2400.0));
    ["Ends", "Its own grading"].into_iter().for_each(|label| user.click(label));
    user.spin("Share of class 1", "60");
    let feed = user.scenario().problem.left.feed;
    let fed: Vec<f64> = feed.make_up().unwrap().fractions.iter().map(|share| share.at(0.0)).collect();
    assert_near(&fed, &[0.6, 0.1, 0.3]);

    ["Ends", "Sediment", "Add a stratum", "Its own grading"].into_iter().for_each(|label| user.click(label));
    user.spin("Share of class 3", "70");
    assert_near(&user.grading().strata[0].fractions, &[0.1, 0.2, 0.7]);
}

#[test]
fn the_menu_offers_only_the_methods_that_take_a_mixture() {
    let mut user = User::paused(gravel(&[]), 0.0);
    user.control(Role::ComboBox, "Time method").click();
    user.window.run_steps(2);
    for &time in Time::ALL {
        let is_offered = user.window.query_all_by_role_and_label(Role::Button, time.label()).next().is_some();
        assert_eq!(is_offered, time.method().takes.contains(&Feature::Grading), "{}", time.label());
    }
}

#[test]
fn sections_and_meshes_take_a_mixture_and_a_suspension_by_hand() {
    for (preset, cells, end_time) in [("compound-reach", "20", 600.0), ("widening-flume", "100", 0.05)] {
        let whole = Scenario::preset(preset).unwrap();
        let mut scenario = whole.solved_by(whole.runs[0].clone());
        scenario.set_all([("cells", cells), ("end_time", &end_time.to_string())]).unwrap();
        let mut user = User::paused(scenario, end_time);
        user.window.set_size(egui::vec2(1280.0, 2400.0));
        ["Sediment", "Use Mixed sizes", "Use Suspended load"].into_iter().for_each(|label| user.click(label));
        user.settle();
        user.click("Grains");
        let charts = user.charts();
        let labels = Vec::from_iter(charts.iter().map(|chart| chart.y.label.as_str()));
        let upper = if preset == "compound-reach" { "Above the first bed" } else { "Bed level" };
        assert_eq!(labels, [upper, "Surface d_50", "Concentration", "Finer"], "{preset}");
        let name = &user.scenario().runs[0].name;
        assert!(line(&charts[2], name).y.iter().any(|&concentration| concentration > 0.0), "{preset}");
        assert_near(&line(&charts[3], name).y[10..], &[100.0]);
    }
}

#[test]
fn a_pasted_sieve_curve_asks_for_its_sample_and_becomes_the_substrate() {
    let mut user = User::paused(gravel(&[]), 0.0);
    user.paste("Sieve (mm)\tbar, % passing\tpool, % passing\n64\t100\t100\n16\t60\t95\n4\t10\t70\n1\t0\t0\n");
    assert!(user.sees("Choose one under \"Sample\""));
    user.choose("Sample", "pool, % passing");
    user.choose("Use as", "The substrate");
    user.activate("Import");
    assert_near(&user.grading().substrate, &[0.7, 0.25, 0.05]);
    assert_near(&user.grading().surface, &[0.25, 0.5, 0.25]);

    user.settle();
    let text = std::fs::read_to_string(user.saves(Command::SaveStrata, "strata.csv")).unwrap();
    let lowest: f64 = text.lines().nth(3).unwrap().rsplit(',').next().unwrap().parse().unwrap();
    assert_near(&[lowest], &[0.002 * 4_f64.powf(0.5 / 0.7 - 0.5)]);
}
