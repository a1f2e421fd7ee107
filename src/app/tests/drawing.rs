//! Rivers in plan: drawing one, and what is shown of its flow and its load.

use super::{User, small_dune};
use crate::app::commands::Command;
use crate::app::session::drawn_river::{Drawing, Stroke};
use crate::app::session::partners::apply;
use crate::output::plots::Backdrop;
use crate::{Quantity, Scenario, Simulation};
use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use serde_json::{Value, json};

const BEND: [[f64; 2]; 3] = [[0.0, 0.0], [300.0, 200.0], [600.0, 0.0]];

fn drawn(stroke: Stroke, points: &[[f64; 2]]) -> Drawing {
    Drawing { stroke, points: points.into(), ..Drawing::default() }
}

fn small_bend() -> Scenario {
    let mut scenario = drawn(Stroke::CentreLine, &BEND).river().unwrap();
    scenario.set_all([("cells", "120"), ("end_time", "100")]).unwrap();
    scenario
}

impl User {
    fn clicks_on_the_sheet(&mut self, shares: [f32; 2]) {
        let place = self.window.get_by_role_and_label(Role::Figure, "A new river").rect().lerp_inside(shares);
        self.stroke(&[place]);
    }
}

#[test]
fn a_line_drawn_over_a_channel_becomes_a_river_in_one_edit() {
    let mut user = User::paused(small_dune(), 0.0);
    ["Edit", Command::DrawRiver.label()].into_iter().for_each(|label| user.click(label));
    for shares in [[0.1, 0.55], [0.5, 0.45], [0.9, 0.55], [0.2, 0.54]] {
        user.clicks_on_the_sheet(shares);
    }
    user.press(Modifiers::NONE, Key::Enter);
    assert!(user.sees("folds the inner bank") && user.scenario() == small_dune());
    user.press(Modifiers::NONE, Key::Backspace);
    assert!(user.sees("Made up to suit a width"));
    user.click("Make the river");
    assert_eq!(user.value("problem.plan.mesh.points").as_array().unwrap().len(), 3);
    assert!(!user.sees("Make the river"));
    user.press(Modifiers::COMMAND, Key::Z);
    assert!(user.scenario() == small_dune());
}

#[test]
fn an_outline_runs_from_its_first_side_to_the_furthest() {
    let corners = [[0.0, 0.0], [100.0, 0.0], [160.0, 300.0], [100.0, 600.0], [0.0, 600.0]];
    let mut scenario = drawn(Stroke::Outline, &corners).river().unwrap();
    scenario.set_all([("cells", "100")]).unwrap();
    let frame = Simulation::new(&scenario).unwrap().frame();
    let at = |quantity, y| frame.sample_at(quantity, [50.0, y]).unwrap();
    assert!(at(Quantity::VELOCITY_Y, 590.0) > 1.0 && at(Quantity::LOAD, 590.0) > 0.0);
    assert!(at(Quantity::BED, 10.0) > at(Quantity::BED, 590.0));
}

#[test]
fn drawings_that_cross_themselves_are_refused() {
    let bow = [[0.0, 0.0], [0.0, 100.0], [500.0, 0.0], [500.0, 100.0]];
    assert!(drawn(Stroke::Outline, &bow).river().unwrap_err().cause().contains("crosses"));
    let curl = [[0.0, 0.0], [600.0, 100.0], [700.0, 400.0], [400.0, 500.0], [250.0, 250.0], [400.0, -200.0]];
    assert!(drawn(Stroke::CentreLine, &curl).river().unwrap_err().cause().contains("itself"));
}

#[test]
fn the_section_starts_across_the_sharpest_bend() {
    let [left, right] = Backdrop::of(&small_bend().problem).unwrap().section().unwrap();
    let width = drawn(Stroke::CentreLine, &BEND).width();
    assert!((left[0] - 300.0).abs() < 20.0 && (left[1] - right[1] - width).abs() < 1.0, "{left:?} {right:?}");
}

#[test]
fn the_load_points_inwards_and_tracers_rest_with_the_clock() {
    let mut user = User::paused(small_bend(), 0.0);
    let dots = |user: &User| -> Vec<egui::Pos2> {
        let shapes = user.window.output().shapes.iter();
        shapes
            .filter_map(|it| if let egui::Shape::Circle(dot) = &it.shape { Some(dot.center) } else { None })
            .collect()
    };
    let bare = dots(&user).len();
    ["Show…", "Velocity arrows", "Load arrows", "Tracers", "Show…"].into_iter().for_each(|it| user.click(it));
    let surface = user.charts()[0].surface().unwrap().clone();
    let (arrows, apex) = (surface.arrows.unwrap(), surface.mesh.locate(BEND[1]).unwrap());
    let [flow, load] =
        [arrows.flow, arrows.load].map(|it| it.unwrap().parts.map(|part| apex.interpolate(&part)));
    assert!(load[1] / load[0] < flow[1] / flow[0] - 0.02, "{flow:?} {load:?}");

    let still = dots(&user);
    user.window.run_steps(3);
    assert!(still.len() > bare + 20 && dots(&user) == still);
    user.click("Play");
    assert!(dots(&user).iter().filter(|dot| !still.contains(dot)).count() > 20);
}

#[test]
fn what_turns_the_load_comes_with_friction_and_goes_with_the_mesh() {
    let mound = Scenario::preset("dune-2d-fast").unwrap();
    let mound = apply(&mound, "problem.cells", json!(100)).unwrap().0;
    for path in ["problem.sediment.slope_effect", "problem.sediment.secondary_flow", "problem.plan.roughness"]
    {
        let (edited, notes) = apply(&mound, path, json!({})).unwrap();
        assert!(edited.problem.has_friction() && notes[0].contains("Manning"), "{path}");
    }
    let (channel, notes) = apply(&small_bend(), "problem.plan", Value::Null).unwrap();
    assert_eq!(notes, ["Gone with the mesh: the slope effect, the secondary flow."]);
    let depths = Simulation::new(&channel).unwrap().frame().of(Quantity::DEPTH).to_vec();
    assert!((depths[0] / depths[depths.len() - 1] - 1.0).abs() < 0.02, "the flow stays uniform");
}

#[test]
fn dense_sediment_and_the_lag_come_and_go_together() {
    let mut dune = small_dune();
    dune.runs.truncate(1);
    let dense = apply(&dune, "problem.sediment.dense", json!(true)).unwrap().0;
    assert!(dense.problem.sediment.lag.is_some());
    assert!(apply(&dense, "problem.sediment.lag", Value::Null).unwrap().0 == dune);
}
