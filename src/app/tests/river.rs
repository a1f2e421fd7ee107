//! A river of cross-sections.

use super::{User, small_dune};
use crate::app::commands::Command;
use crate::app::request::Request;
use crate::output::chart::Camera;
use crate::output::plots::river_tests::{line, small_river};
use crate::scenario::Profile;
use crate::{Quantity, Scenario};
use egui::{Key, Modifiers, Pos2, Role, vec2};
use egui_kittest::kittest::Queryable;

impl User {
    /// A place in a plot, as shares of its width and of its height from the top.
    pub(super) fn within(&self, plot: usize, shares: [f32; 2]) -> Pos2 {
        self.window.get_all_by_role(Role::Figure).nth(plot).unwrap().rect().lerp_inside(shares)
    }

    pub(super) fn points_at(&mut self, place: Pos2) {
        self.window.hover_at(place);
        self.window.run_steps(3);
    }

    fn clicks_at(&mut self, place: Pos2) {
        self.stroke(&[place]);
        // Or the next would make it a double click.
        self.window.run_steps(6);
    }

    fn handle(&self, point: usize) -> Pos2 {
        self.window.get_by_label(&format!("Point {point}")).rect().center()
    }

    fn surveyed(&self) -> Vec<[f64; 2]> {
        self.scenario().problem.sections[1].points.clone()
    }

    fn offers(&mut self, menu: &str, entry: &str) -> bool {
        self.control(Role::ComboBox, menu).click();
        self.window.run_steps(2);
        let is_there = self.window.query_all_by_label(entry).next().is_some();
        self.press(Modifiers::NONE, Key::Escape);
        is_there
    }
}

#[test]
fn the_section_follows_the_pointer_and_stays_where_it_was_left() {
    let mut user = User::paused(small_river(), 150.0);
    user.points_at(user.within(0, [0.12, 0.5]));
    user.points_at(user.within(1, [0.9, 0.5]));
    assert!(user.sees("x = 325 m, 125 m after surveyed section 1"));
    let frame = user.run(0).frame();
    assert_eq!(*line(&user.charts()[1], "explicit").y, *frame.cross_section(2).unwrap().1);
    assert!(user.sees(&format!("{:.3} m", frame.of(Quantity::SURFACE)[2])));

    user.clicks_at(user.within(0, [0.92, 0.5]));
    user.points_at(user.within(0, [0.3, 0.5]));
    assert!(user.sees("x = 1125 m"), "a click holds it");
    user.press(Modifiers::NONE, Key::PageUp);
    assert!(user.sees("x = 725 m, 25 m after surveyed section \"<ford>\""));
    user.click("Floodplains");
    assert!(user.charts()[1].x.range.is_some_and(|[left, right]| left > 30.0 && right < 70.0));
    user.choose("Upper plot", "Total discharge");
    user.asks(Request::Command(Command::KeepView));
    assert_eq!(user.scenario().view, "cross-section:700, Q");
    user.window.check_accessibility();
}

#[test]
fn a_scenario_opens_on_a_section_or_on_the_reach_which_turns() {
    let mut user = User::paused(Scenario { view: "cross-section:1010, dz".into(), ..small_river() }, 0.0);
    user.shrink();
    assert!(user.sees("x = 1025 m") && user.sees("Plot of Bed change"));
    assert_eq!(user.clipped(), [""; 0]);
    user.opens(Scenario { view: "reach:dz".into(), ..small_river() });
    let terrain = |user: &User| user.charts()[0].terrain().unwrap().clone();
    let changes =
        |user: &User| terrain(user).slices.iter().flat_map(|it| &it.spots).any(|it| it.value != 0.0);
    assert!(!changes(&user));
    user.asks(Request::PauseAt(200.0));
    user.settle();
    assert!(changes(&user));
    user.stroke(&[user.within(0, [0.5, 0.5]), user.within(0, [0.45, 0.5]), user.within(0, [0.4, 0.6])]);
    assert_ne!(terrain(&user).stand.camera, Camera::UP_THE_VALLEY);
    ["Water", "Floodplains"].into_iter().for_each(|label| user.click(label));
    assert!(terrain(&user).stand.bounds[1][1] < 14.0);
    assert!(terrain(&user).slices.iter().all(|slice| slice.water.is_none()));
}

#[test]
fn points_are_dragged_added_and_removed_and_each_is_one_undo_step() {
    let mut user = User::paused(small_river(), 0.0);
    let first = user.surveyed();
    user.click("Edit points");
    let from = user.handle(4);
    user.stroke(&[from, from + vec2(5.0, 10.0), from + vec2(300.0, 30.0)]);
    let dragged = user.surveyed();
    assert_eq!(dragged[3][0], first[4][0], "it stops at its neighbour");
    assert!(dragged[3][1] < first[3][1] - 0.05 && dragged[..3] == first[..3]);

    user.clicks_at(user.handle(2).lerp(user.handle(3), 0.5));
    let [station, level] = user.surveyed()[2];
    assert!((station - 23.0).abs() < 0.5 && (level - first[1][1]).abs() < 0.02, "{station}, {level}");
    user.press(Modifiers::NONE, Key::Delete);
    assert_eq!(user.surveyed(), dragged);
    (0..3).for_each(|_| user.press(Modifiers::COMMAND, Key::Z));
    assert_eq!(user.scenario(), small_river());
}

#[test]
fn typed_points_are_solved_and_bad_ones_are_refused() {
    let mut user = User::paused(small_river(), 0.0);
    ["Bed shape", "Edit the cross-sections"].into_iter().for_each(|label| user.click(label));
    user.enter("Level of point 4", "9.125");
    user.settle();
    assert_eq!(user.surveyed()[3][1], 9.125);
    assert!(user.run(0).frame().of(Quantity::BED)[9] < 9.5);
    let sound = user.scenario();
    for (label, text, words) in [
        ("Station of point 4", "99", "follows 99"),
        ("Level of point 1", "deep", "is not a number"),
        ("Level of point 2", "1e6", "10000 m"),
    ] {
        user.enter(label, text);
        assert!(user.sees(words) && user.scenario() == sound, "{text}");
    }
    user.click("Add a point after point 8");
    assert!(user.surveyed()[8][0] > 100.0);
    (0..9).for_each(|_| user.activate("Remove point 1"));
    assert!(user.surveyed().len() >= 2 && user.sees("problem.sections.1"));
}

#[test]
fn only_what_works_on_the_ground_is_offered() {
    let mut user = User::paused(small_dune(), 0.0);
    ["Bed shape", "River in plan", "Flow", "Channel and notes"]
        .into_iter()
        .for_each(|label| user.click(label));
    let of_sections = ["cross-sections", "Roughness factor", "Spreading", "Tributaries", "3D"];
    let of_a_profile = ["Draw problem.bed", "Length", "Left end at", "Two dimensions", "Friction", "Why"];
    assert_eq!(
        (of_sections.map(|it| user.sees(it)), of_a_profile.map(|it| user.sees(it))),
        ([false; 5], [true; 6])
    );
    assert!(user.offers("Scheme", "SRNH") && !user.offers("Scheme", "Coupled HLL"));
    user.click("Draw problem.bed");
    user.opens(small_river());
    assert_eq!(
        (of_sections.map(|it| user.sees(it)), of_a_profile.map(|it| user.sees(it))),
        ([true; 5], [false; 6])
    );
    assert!(user.sees("3 cross-sections, x = 200 to 1200 m") && !user.sees("Drag to draw"));
    assert!(user.offers("Time method", "Preissmann box") && !user.offers("Time method", "Time-homogenised"));
    assert!(!user.offers("Scheme", "SRNH") && user.offers("Scheme", "Coupled HLL"));
}

#[test]
fn tributaries_and_weirs_come_and_go_and_so_do_the_sections() {
    let mut user = User::paused(small_river(), 0.0);
    for label in ["Tributaries and weirs", "Add a weir", "Add a tributary", "Add a weir", "Remove weir 1"] {
        user.click(label);
        user.settle();
    }
    let problem = user.scenario().problem;
    assert_eq!((problem.weirs.len(), problem.tributaries.len()), (1, 1));
    assert!(problem.tributaries[0].discharge.at(0.0) > 1.0 && problem.weirs[0].crest > 10.0);
    assert_eq!(line(&user.charts()[0], "weir").x[0], problem.weirs[0].x);

    ["Bed shape", "Remove the cross-sections"].into_iter().for_each(|label| user.click(label));
    user.settle();
    let plain = user.scenario().problem;
    assert!(!plain.has_sections() && matches!(plain.bed, Profile::Table(_)) && !user.sees("Edit points"));
    assert_eq!(plain.extent(), [200.0, 1000.0]);
    user.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(user.scenario().problem, problem);
}

#[test]
fn discharges_and_volumes_are_those_of_the_whole_river() {
    let mut scenario = small_river();
    scenario.add_gauge(None, 1100.0, None);
    let mut user = User::paused(scenario, 100.0);
    assert!(user.sees("Inflow 35 m³/s"));
    user.click("Profiles");
    assert!(user.sees("Plot of Total discharge (m³/s)"));
    user.click("Gauges");
    assert_eq!(*line(&user.charts()[0], "inflow").y, [25.0, 25.0, 45.0]);
    user.click("Budgets");
    assert!(user.sees(" m³") && !user.sees("m³/m"));
}

#[test]
fn the_sections_on_show_are_saved() {
    let mut user = User::paused(small_river(), 120.0);
    let text = std::fs::read_to_string(user.saves(Command::SaveSections, "sections.csv")).unwrap();
    let levels: Vec<f64> =
        text.lines().skip(1).map(|row| row.split(',').nth(2).unwrap().parse().unwrap()).collect();
    let frame = user.run(0).frame();
    assert_eq!(
        levels,
        (0..20).flat_map(|cell| frame.cross_section(cell).unwrap().1.to_vec()).collect::<Vec<_>>()
    );
}
