use super::User;
use crate::app::file_use::{Content, FileUse};
use crate::scenario::Profile;
use crate::{Scenario, Simulation};
use egui::{Event, Key, Modifiers, Pos2};
use egui_kittest::kittest::Queryable;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

#[derive(Debug)]
pub(super) struct Dropped(pub PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// A preset cut down to one small run, paused at its start.
fn open(preset: &str, settings: &[(&str, &str)]) -> User {
    let mut scenario = Scenario::preset(preset).unwrap();
    scenario.runs.truncate(1);
    scenario.set_all([("cells", "40")].iter().chain(settings).copied()).unwrap();
    User::paused(scenario, 0.0)
}

impl User {
    pub(super) fn value(&self, path: &str) -> Value {
        crate::scenario::path::get(&self.scenario().to_value(), path).cloned().unwrap_or_default()
    }

    #[track_caller]
    pub(super) fn until(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let began = Instant::now();
        while !is_so(self) {
            assert!(began.elapsed() < Duration::from_secs(60), "never saw {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.window.step();
        }
    }

    #[track_caller]
    pub(super) fn comes_to_see(&mut self, text: &str) {
        self.until(text, |user| user.sees(text));
    }

    /// Clicks a control even while its dialog is still finding its size.
    pub(super) fn activate(&mut self, label: &str) {
        self.window.get_all_by_label(label).last().unwrap().click_accesskit();
        self.window.run_steps(3);
    }

    pub(super) fn paste(&mut self, cells: &str) {
        self.window.event(Event::Paste(cells.into()));
        self.window.run_steps(3);
    }

    /// A place in the plot of the channel, as shares of its width and height.
    fn in_channel(&self, across: f32, down: f32) -> Pos2 {
        self.window.get_by_label("Plot of Level (m)").rect().lerp_inside([across, down])
    }

    pub(super) fn stroke(&mut self, places: &[Pos2]) {
        self.window.hover_at(places[0]);
        self.window.drag_at(places[0]);
        places.iter().for_each(|&place| self.window.hover_at(place));
        self.window.drop_at(places[places.len() - 1]);
        self.window.run_steps(3);
    }

    fn go_to_end(&mut self) {
        let end = self.scenario().end_time();
        self.window.state_mut().session.clock.go_to(end);
        self.wait(|session| session.solvers.tracks()[0].has_ended);
    }
}

#[test]
fn a_dropped_survey_and_a_pasted_hydrograph_become_the_river() {
    let mut user = open("river-decade", &[("end_time", "1000")]);
    let file = user.folder.path().join("survey.csv");
    std::fs::write(&file, "km;depth [m]\n1,0;2,5\n3,0;4,5\n").unwrap();
    user.window.input_mut().dropped_files.push(Arc::new(Dropped(file)));
    user.comes_to_see("Tick \"Depths below\"");
    assert!(user.window.query_by_label("Import").is_none());
    user.activate("Depths below");
    user.activate("Import");
    assert_eq!(user.value("problem.bed.points"), json!([[1000.0, -2.5], [3000.0, -4.5]]));
    assert_eq!([user.value("problem.origin"), user.value("problem.length")], [1000.0, 2000.0]);

    user.paste("date\tQ [m3/s]\n01/02/2020\t50\n03/02/2020\t100\n");
    user.activate("dates=dmy");
    user.activate("Channel width");
    user.activate("Import");
    assert_eq!(user.value("problem.left.flow.discharge.points"), json!([[0.0, 1.0], [172_800.0, 2.0]]));
    assert_eq!(user.value("start_date"), "2020-02-01 00:00:00");
    user.window.state_mut().session.document.undo();
    assert_eq!([user.value("problem.end_time"), user.value("problem.length")], [1000.0, 2000.0]);
}

#[test]
fn measurements_are_scored_and_solve_nothing_again() {
    let mut user = open("dune-fast", &[("end_time", "50")]);
    user.go_to_end();
    let last = Simulation::new(user.session().scenario()).unwrap().run_to(50.0);
    let rows = last.x().iter().zip(last.field("z").unwrap()).map(|(x, z)| format!("{x}\t{}\n", z + 0.02));
    user.paste(&rows.collect::<String>());
    user.activate("Use as");
    user.activate("Measurements");
    user.window.get_by_label("Import").click_accesskit();
    user.window.step();
    assert_eq!(user.session().scenario().measurements.len(), 1);
    assert_eq!(user.session().solvers.tracks()[0].reach, 50.0);
    user.comes_to_see("RMS error 0.02 m, Brier skill 0.9");
}

#[test]
fn a_gauge_with_level_and_discharge_is_offered_as_the_inflow() {
    let mut user = open("river-decade", &[("end_time", "1000")]);
    user.paste(include_str!("../../../tests/data/tables/usgs-spring.rdb"));
    user.activate("Channel width");
    assert!(user.sees("The layout is that of the USGS"));
    user.activate("Import");
    let last = user.value("problem.left.flow.discharge.points.7");
    assert_eq!(last[0], 6300.0);
    assert!((last[1].as_f64().unwrap() - 13.8 * 0.028_316_846_592 / 50.0).abs() < 1e-12, "{last}");
}

#[test]
fn a_stroke_is_one_step_and_leaves_the_rest_of_the_bed() {
    let mut user = open("dune-fast", &[]);
    let bed = |user: &User| user.session().scenario().problem.start().unwrap().state[80..].to_vec();
    let before = bed(&user);
    user.activate("Bed shape");
    user.activate("Draw problem.bed");
    let places = [0.6, 0.65, 0.7, 0.8].map(|across| user.in_channel(across, 0.6));
    user.stroke(&places);
    let after = bed(&user);
    assert_eq!([&after[..23], &after[33..]], [&before[..23], &before[33..]]);
    assert!(after[25..32].iter().all(|&z| z > 1.0 && z == after[25]), "{after:?}");
    user.window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    user.window.run_steps(2);
    assert!(matches!(user.session().scenario().problem.bed, Profile::Dune(_)));
}

#[test]
fn a_table_is_edited_or_replaced_from_its_control() {
    let rating = r#"{"kind": "rating", "points": [[0, 0], [10, 10]]}"#;
    let mut user = open("dune-fast", &[("right.flow", rating)]);
    user.activate("Ends");
    user.activate("Edit problem.right.flow");
    user.activate("Add a row after row 1");
    user.enter("Value in row 2", "12");
    user.activate("Apply");
    user.comes_to_see("does not rise with the level");
    user.enter("Value in row 2", "3");
    user.activate("Apply");
    assert_eq!(user.value("problem.right.flow.points"), json!([[0.0, 0.0], [5.0, 3.0], [10.0, 10.0]]));

    user.activate("Import problem.right.flow");
    user.paste("q [m2/s]\tlevel [m]\n0\t1\n20\t11\n");
    user.activate("Import");
    assert_eq!(user.value("problem.right.flow.points"), json!([[1.0, 0.0], [11.0, 20.0]]));
}

#[test]
fn a_gauge_added_after_the_run_gets_a_fine_record_and_exports() {
    let mut user = open("dune-fast", &[("end_time", "50")]);
    user.go_to_end();
    user.activate("Gauges");
    let place = user.in_channel(0.45, 0.5);
    user.stroke(&[place]);
    assert_eq!(user.value("gauges"), json!([{"name": "450 m", "x": 450.0, "y": null}]));
    user.until("2501 readings", |user| {
        let window = user.window.state();
let figure = window.views.figure(window.showing()).unwrap();
        matches!(figure.rows[1].charts[0].layers.last(), Some(crate::output::chart::Layer::Line(line)) if line.x.len() == 2501)
    });

    for (content, name) in [(Content::Gauges, "g.csv"), (Content::History, "h.nc")] {
        let path = user.folder.path().join(name);
        user.window.state_mut().use_file(&FileUse::Record(content), &path, &mut Default::default()).unwrap();
        user.comes_to_see(&format!("Saved {}.", path.display()));
    }
    assert_eq!(std::fs::read_to_string(user.folder.path().join("g.csv")).unwrap().lines().count(), 2502);
    let times =
        netcdf3::FileReader::open(user.folder.path().join("h.nc")).unwrap().read_var_f64("time").unwrap();
    assert_eq!((times.len(), times[1000]), (1001, 50.0));
}

#[test]
fn budgets_have_units_and_a_law_is_chosen_from_its_rivals() {
    let mut user = open("dune-fast", &[("end_time", "50"), ("left.flow", "inflow")]);
    user.go_to_end();
    user.activate("Budgets");
    user.comes_to_see("500 m³/m");
    user.activate("Laws");
    user.activate("Use Engelund-Hansen");
    assert_eq!(user.value("problem.sediment.law.kind"), "engelund-hansen");
    user.comes_to_see("like A_g = ");
}
