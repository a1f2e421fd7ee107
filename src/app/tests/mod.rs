//! These press the real controls of the real window, with no display.

mod challenge;
mod data;
mod drawing;
mod editing;
mod files;
mod first_sight;
mod grains;
mod import_sections;
mod plan;
mod playing;
mod river;
mod studies;
mod teaching;
mod tuning;

use super::request::{Request, Requests};
use super::session::home::Home;
use super::session::solver::Moment;
use super::session::{Session, Settings};
use super::window::Window;
use crate::Scenario;
use egui::{Key, Modifiers, Role};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use std::path::Path;
use std::time::{Duration, Instant};

/// A window, and the folder that is its home.
pub(super) struct User {
    pub window: Harness<'static, Window>,
    pub folder: tempfile::TempDir,
}

/// The medium dune, cut down to be solved in milliseconds.
pub(super) fn small_dune() -> Scenario {
    let mut scenario = Scenario::preset("dune-medium").unwrap();
    scenario.set_all([("cells", "50"), ("end_time", "3000")]).unwrap();
    scenario
}

fn window(home: &Path, scenario: Option<Scenario>) -> Harness<'static, Window> {
    let builder = Harness::builder().with_size([1280.0, 1400.0]).with_step_dt(0.1).with_max_steps(1);
    builder.build_eframe(|creation| Window::new(&creation.egui_ctx, Home::at(home), scenario))
}

impl User {
    pub fn starts(scenario: Option<Scenario>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Home::at(folder.path())
            .save_settings(&Settings { system_dialogs: false, ..Default::default() })
            .unwrap();
        Self { window: window(folder.path(), scenario), folder }
    }

    /// With the window paused at `time`, and the runs there. The table shows no errors, whose
    /// references cost more than most tests do.
    pub fn paused(scenario: Scenario, time: f64) -> Self {
        let mut user = Self::starts(Some(scenario));
        user.window.state_mut().session.settings.shown.errors = false;
        user.click("Pause");
        user.window.state_mut().session.clock.go_to(time);
        user.settle();
        user
    }

    /// The same, with the errors in the table and their references made.
    pub fn measured(scenario: Scenario, time: f64) -> Self {
        let mut user = Self::paused(scenario, time);
        user.window.state_mut().session.settings.shown.errors = true;
        user.window.run_steps(2);
        user.wait(|session| session.background.is_idle());
        user.window.run_steps(2);
        user
    }

    /// Quits, lets `meanwhile` at the home folder, and starts again.
    pub fn returns(self, scenario: Option<Scenario>, meanwhile: impl FnOnce(&Path)) -> Self {
        let Self { window: mut old, folder } = self;
        eframe::App::on_exit(old.state_mut(), None);
        drop(old);
        meanwhile(folder.path());
        Self { window: window(folder.path(), scenario), folder }
    }

    pub fn session(&self) -> &Session {
        &self.window.state().session
    }

    pub fn scenario(&self) -> Scenario {
        Scenario::clone(self.session().scenario())
    }

    pub fn run(&self, index: usize) -> &Moment {
        self.session().solvers.tracks()[index].now.as_ref().unwrap()
    }

    pub fn wait(&mut self, until: impl Fn(&Session) -> bool) {
        let began = Instant::now();
        self.window.step();
        while !until(self.session()) {
            assert!(began.elapsed() < Duration::from_secs(60), "the window never got there");
            std::thread::sleep(Duration::from_millis(5));
            self.window.step();
        }
    }

    /// Waits for every run to show the paused time exactly.
    pub fn settle(&mut self) {
        self.wait(|session| session.solvers.tracks().iter().all(|track| track.steps.is_some()));
    }

    /// On the smallest screen that the window is made for, under a title bar.
    pub fn shrink(&mut self) {
        self.window.set_size(egui::vec2(1280.0, 680.0));
        self.window.run_steps(3);
    }

    /// Carries a request out as if a panel had made it.
    pub fn asks(&mut self, request: Request) {
        let (context, mut requests) = (self.window.ctx.clone(), Requests::default());
        requests.push(request);
        self.window.state_mut().apply(&context, &mut requests);
        self.window.run_steps(3);
    }

    pub fn sees(&self, text: &str) -> bool {
        self.window.query_all_by_label_contains(text).next().is_some()
    }

    fn control<'a>(&'a self, role: Role, label: &'a str) -> Node<'a> {
        self.window.get_all_by_role_and_label(role, label).next().unwrap()
    }

    /// Clicks the last thing drawn with this label, which is the one on top.
    pub fn click(&mut self, label: &str) {
        self.window.get_all_by_label(label).last().unwrap().click();
        self.window.run_steps(3);
    }

    pub fn choose(&mut self, label: &str, entry: &str) {
        self.control(Role::ComboBox, label).click();
        self.window.run_steps(2);
        self.click(entry);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.window.key_press_modifiers(modifiers, key);
        self.window.run_steps(3);
    }

    pub fn enter(&mut self, label: &str, text: &str) {
        self.type_into(Role::TextInput, label, text);
    }

    /// Types into a number that can also be dragged.
    pub fn spin(&mut self, label: &str, text: &str) {
        self.type_into(Role::SpinButton, label, text);
    }

    fn type_into(&mut self, role: Role, label: &str, text: &str) {
        self.control(role, label).focus();
        self.window.step();
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.window.event(egui::Event::Text(text.into()));
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Drags along a slider, through these shares of its length.
    pub fn drag(&mut self, label: &str, shares: &[f32]) {
        let rect = self.control(Role::Slider, label).rect();
        let at = |share: f32| rect.lerp_inside(egui::vec2(share, 0.7));
        self.window.hover_at(at(shares[0]));
        self.window.drag_at(at(shares[0]));
        shares.iter().for_each(|&share| self.window.hover_at(at(share)));
        self.window.drop_at(at(shares[shares.len() - 1]));
        self.window.run_steps(2);
    }
}
