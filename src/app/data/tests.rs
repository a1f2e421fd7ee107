use crate::app::Window;
use crate::app::home::Home;
use crate::app::session::Session;
use crate::scenario::Profile;
use crate::{Scenario, Simulation};
use egui::{Event, Key, Modifiers, Pos2, Role, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The real window on a small scenario with one run, paused at its start.
struct Desk {
    harness: Harness<'static, Window>,
    home: tempfile::TempDir,
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

impl Desk {
    fn open(preset: &str, settings: &[(&str, &str)]) -> Self {
        let mut scenario = Scenario::preset(preset).unwrap();
        scenario.runs.truncate(1);
        scenario.set_all([("cells", "40")].iter().chain(settings).copied()).unwrap();
        let home = tempfile::tempdir().unwrap();
        let harness = Harness::builder()
            .with_size(vec2(1280.0, 720.0))
            .build_eframe(|creation| Window::new(&creation.egui_ctx, Home::at(home.path()), Some(scenario)));
        let mut desk = Self { harness, home };
        desk.session().settings.system_dialogs = false;
        desk.session().clock.go_to(0.0);
        desk.session().clock.pause();
        desk.until("the first frame", |desk| desk.session().solvers.tracks()[0].now.is_some());
        desk
    }

    fn session(&mut self) -> &mut Session {
        &mut self.harness.state_mut().session
    }

    fn value(&mut self, path: &str) -> Value {
        crate::scenario::path::get(&self.session().scenario().to_value(), path).cloned().unwrap_or_default()
    }

    #[track_caller]
    fn until(&mut self, what: &str, is_so: impl Fn(&mut Self) -> bool) {
        let began = Instant::now();
        while !is_so(self) {
            assert!(began.elapsed() < Duration::from_secs(120), "never saw {what}");
            std::thread::sleep(Duration::from_millis(10));
            self.harness.step();
        }
    }

    #[track_caller]
    fn sees(&mut self, text: &str) {
        self.until(text, |desk| desk.harness.query_all_by_label_contains(text).next().is_some());
    }

    fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        self.harness.get_all_by_label(label).last().unwrap()
    }

    fn press(&mut self, label: &str) {
        self.node(label).click_accesskit();
        self.harness.run_steps(3);
    }

    fn enter(&mut self, label: &str, text: &str) {
        self.harness.get_by_role_and_label(Role::TextInput, label).focus();
        self.harness.step();
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.harness.key_press(Key::Enter);
        self.harness.run_steps(3);
    }

    fn paste(&mut self, cells: &str) {
        self.harness.event(Event::Paste(cells.into()));
        self.harness.run_steps(3);
    }

    /// A place in the plot of the channel, as shares of its width and height.
    fn in_channel(&self, across: f32, down: f32) -> Pos2 {
        self.node("Plot of Level (m)").rect().lerp_inside([across, down])
    }

    fn stroke(&mut self, places: &[Pos2]) {
        self.harness.hover_at(places[0]);
        self.harness.drag_at(places[0]);
        places.iter().for_each(|&place| self.harness.hover_at(place));
        self.harness.drop_at(places[places.len() - 1]);
        self.harness.run_steps(3);
    }

    fn go_to_end(&mut self) {
        let end = self.session().scenario().end_time();
        self.session().clock.go_to(end);
        self.until("the end", |desk| desk.session().solvers.tracks()[0].has_ended);
    }
}

#[test]
fn a_dropped_survey_and_a_pasted_hydrograph_become_the_river() {
    let mut desk = Desk::open("river-decade", &[("end_time", "1000")]);
    let file = desk.home.path().join("survey.csv");
    std::fs::write(&file, "km;depth [m]\n1,0;2,5\n3,0;4,5\n").unwrap();
    desk.harness.input_mut().dropped_files.push(Arc::new(Dropped(file)));
    desk.sees("Tick \"Depths below\"");
    assert!(desk.harness.query_by_label("Import").is_none());
    desk.press("Depths below");
    desk.press("Import");
    assert_eq!(desk.value("problem.bed.points"), json!([[1000.0, -2.5], [3000.0, -4.5]]));
    assert_eq!([desk.value("problem.origin"), desk.value("problem.length")], [1000.0, 2000.0]);

    desk.paste("date\tQ [m3/s]\n01/02/2020\t50\n03/02/2020\t100\n");
    desk.press("dates=dmy");
    desk.press("Channel width");
    desk.press("Import");
    assert_eq!(desk.value("problem.left.flow.discharge.points"), json!([[0.0, 1.0], [172_800.0, 2.0]]));
    assert_eq!(desk.value("start_date"), "2020-02-01 00:00:00");
    desk.session().document.undo();
    assert_eq!([desk.value("problem.end_time"), desk.value("problem.length")], [1000.0, 2000.0]);
}

#[test]
fn measurements_are_scored_and_solve_nothing_again() {
    let mut desk = Desk::open("dune-fast", &[("end_time", "50")]);
    desk.go_to_end();
    let last = Simulation::new(desk.session().scenario()).unwrap().run_to(50.0);
    let rows = last.x().iter().zip(last.field("z").unwrap()).map(|(x, z)| format!("{x}\t{}\n", z + 0.02));
    desk.paste(&rows.collect::<String>());
    desk.press("Use as");
    desk.press("Measurements");
    desk.node("Import").click_accesskit();
    desk.harness.step();
    assert_eq!(desk.session().scenario().measurements.len(), 1);
    assert_eq!(desk.session().solvers.tracks()[0].reach, 50.0);
    desk.sees("RMS error 0.02 m, Brier skill 0.9");
}

#[test]
fn a_stroke_is_one_step_and_leaves_the_rest_of_the_bed() {
    let mut desk = Desk::open("dune-fast", &[]);
    let bed = |desk: &mut Desk| desk.session().scenario().problem.start().unwrap().state[80..].to_vec();
    let before = bed(&mut desk);
    desk.press("Bed shape");
    desk.press("Draw problem.bed");
    let places = [0.6, 0.65, 0.7, 0.8].map(|across| desk.in_channel(across, 0.6));
    desk.stroke(&places);
    let after = bed(&mut desk);
    assert_eq!([&after[..23], &after[33..]], [&before[..23], &before[33..]]);
    assert!(after[25..32].iter().all(|&z| z > 1.0 && z == after[25]), "{after:?}");
    desk.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    desk.harness.run_steps(2);
    assert!(matches!(desk.session().scenario().problem.bed, Profile::Dune(_)));
}

#[test]
fn a_table_is_edited_or_replaced_from_its_control() {
    let rating = r#"{"kind": "rating", "points": [[0, 0], [10, 10]]}"#;
    let mut desk = Desk::open("dune-fast", &[("right.flow", rating)]);
    desk.press("Ends");
    desk.press("Edit problem.right.flow");
    desk.press("Add a row after row 1");
    desk.enter("Value in row 2", "12");
    desk.press("Apply");
    desk.sees("does not rise with the level");
    desk.enter("Value in row 2", "3");
    desk.press("Apply");
    assert_eq!(desk.value("problem.right.flow.points"), json!([[0.0, 0.0], [5.0, 3.0], [10.0, 10.0]]));

    desk.press("Import problem.right.flow");
    desk.paste("q [m2/s]\tlevel [m]\n0\t1\n20\t11\n");
    desk.press("Import");
    assert_eq!(desk.value("problem.right.flow.points"), json!([[1.0, 0.0], [11.0, 20.0]]));
}

#[test]
fn a_gauge_added_after_the_run_gets_a_fine_record_and_exports() {
    let mut desk = Desk::open("dune-fast", &[("end_time", "50")]);
    desk.go_to_end();
    desk.press("Gauges");
    let place = desk.in_channel(0.45, 0.5);
    desk.stroke(&[place]);
    assert_eq!(desk.value("gauges"), json!([{"name": "450 m", "x": 450.0}]));
    desk.until("2501 readings", |desk| {
        let Window { views, session, .. } = desk.harness.state();
        let figure = views.figure(session).unwrap();
        matches!(figure.rows[1].charts[0].layers.last(), Some(crate::chart::Layer::Line(line)) if line.x.len() == 2501)
    });

    for (content, name) in
        [(super::export::Content::Gauges, "g.csv"), (super::export::Content::History, "h.nc")]
    {
        let path = desk.home.path().join(name);
        content.begin(desk.session(), &path).unwrap();
        desk.sees(&format!("Saved {}.", path.display()));
    }
    assert_eq!(std::fs::read_to_string(desk.home.path().join("g.csv")).unwrap().lines().count(), 2502);
    let times =
        netcdf3::FileReader::open(desk.home.path().join("h.nc")).unwrap().read_var_f64("time").unwrap();
    assert_eq!((times.len(), times[1000]), (1001, 50.0));
}

#[test]
fn budgets_have_units_and_a_law_is_chosen_from_its_rivals() {
    let mut desk = Desk::open("dune-fast", &[("end_time", "50"), ("left.flow", "inflow")]);
    desk.go_to_end();
    desk.press("Budgets");
    desk.sees("500 m³/m");
    desk.press("Laws");
    desk.press("Use Engelund-Hansen");
    assert_eq!(desk.value("problem.sediment.law.kind"), "engelund-hansen");
    desk.sees("like A_g = ");
}
