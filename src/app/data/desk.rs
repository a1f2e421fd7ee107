//! The dialog on the user's data that is open, and which one a file or a paste goes to.

use super::area::{self, Area};
use super::editor::Editor;
use super::import;
use super::importer::{Importer, Origin, Target};
use super::names::TABLES;
use super::river::{self, River};
use super::sieve::{self, Sieve};
use crate::Scenario;
use crate::app::request::Requests;
use crate::app::session::{InForce, Showing};
use crate::input::sections;
use egui::{Event, Ui};
use std::path::Path;

#[derive(Default)]
pub(crate) struct Desk {
    dialog: Option<Dialog>,
}

enum Dialog {
    Import(Box<Importer>),
    Edit(Box<Editor>),
    Area(Box<Area>),
    River(Box<River>),
    Sieve(Box<Sieve>),
}

impl Desk {
    pub fn is_asking(&self) -> bool {
        self.dialog.is_some()
    }

    /// Opens the import dialog with no table yet.
    pub fn ask_for_table(&mut self, target: Option<Target>) {
        self.dialog = Some(Dialog::Import(Box::new(Importer::new(target))));
    }

    /// Opens the dialog for a mesh and a 2D bed, with neither yet.
    pub fn ask_for_area(&mut self) {
        self.with_area(|_| ());
    }

    /// Opens the dialog for cross-sections and their flow, with neither yet.
    pub fn ask_for_sections(&mut self) {
        self.dialog = Some(Dialog::River(Box::default()));
    }

    /// Opens the dialog for a sieve curve, with none yet.
    pub fn ask_for_sieve(&mut self) {
        self.dialog = Some(Dialog::Sieve(Box::default()));
    }

    pub fn take_sections(&mut self, path: &Path, scenario: &Scenario) {
        let mut river = match self.dialog.take() {
            Some(Dialog::River(open)) => open,
            _ => Box::default(),
        };
        river.load(path, scenario);
        self.dialog = Some(Dialog::River(river));
    }

    pub fn edit_table(&mut self, in_force: &InForce, path: &str) {
        let editor = in_force.field(path).and_then(|(field, value)| Editor::new(field, path, value));
        self.dialog = editor.map(Box::new).map(Dialog::Edit);
    }

    pub fn take_mesh(&mut self, path: &Path, scenario: &Scenario) {
        self.with_area(|area| area.load_mesh(path, scenario));
    }

    pub fn take_relief(&mut self, path: &Path, scenario: &Scenario) {
        self.with_area(|area| area.load_bed(path, scenario));
    }

    /// Takes a dropped file if it is data and not a scenario, and returns whether it did.
    pub fn take_file(&mut self, path: &Path, scenario: &Scenario) -> bool {
        let is_table = path
            .extension()
            .is_some_and(|given| TABLES.iter().any(|known| given.eq_ignore_ascii_case(known)));
        let is_for_river = match self.dialog {
            Some(Dialog::River(_)) => true,
            Some(Dialog::Area(_) | Dialog::Import(_) | Dialog::Sieve(_)) => {
                sections::Format::of(path).is_some()
            }
            _ => river::wants(path) && !(scenario.problem.plan.is_some() && area::wants(scenario, path)),
        };
        if is_for_river {
            self.take_sections(path, scenario);
            return true;
        }
        let is_for_area = match self.dialog {
            Some(Dialog::Area(_)) => true,
            Some(Dialog::Import(_) | Dialog::Sieve(_)) => false,
            _ if is_table && sieve::wants(&Origin::File(path.into())) => false,
            _ if area::wants(scenario, path) => true,
            _ if is_table => false,
            _ => return false,
        };
        match is_for_area {
            true => self.with_area(|area| area.load(path, scenario)),
            false => self.take(Origin::File(path.into()), scenario),
        }
        true
    }

    fn take(&mut self, origin: Origin, scenario: &Scenario) {
        let mut importer = match self.dialog.take() {
            Some(Dialog::Sieve(open)) => return self.take_sieve(open, origin, scenario),
            Some(Dialog::Import(open)) if open.asked_for.is_some() => open,
            _ if sieve::wants(&origin) => return self.take_sieve(Box::default(), origin, scenario),
            _ => Box::new(Importer::new(None)),
        };
        importer.load(origin, scenario);
        self.dialog = Some(Dialog::Import(importer));
    }

    fn take_sieve(&mut self, mut sieve: Box<Sieve>, origin: Origin, scenario: &Scenario) {
        sieve.load(origin, scenario);
        self.dialog = Some(Dialog::Sieve(sieve));
    }

    /// Opens the dialog for an area unless it is open, and lets `change` at it.
    fn with_area(&mut self, change: impl FnOnce(&mut Area)) {
        let mut area = match self.dialog.take() {
            Some(Dialog::Area(open)) => open,
            _ => Box::default(),
        };
        change(&mut area);
        self.dialog = Some(Dialog::Area(area));
    }

    /// The dialog that is open, or the one that pasted cells open.
    pub fn show(&mut self, ui: &Ui, showing: Showing, requests: &mut Requests) {
        let cells = |event: &Event| match event {
            Event::Paste(text) if text.trim().contains('\n') => Some(text.clone()),
            _ => None,
        };
        let is_open_to_cells = !ui.ctx().text_edit_focused()
            && matches!(self.dialog, None | Some(Dialog::Import(_) | Dialog::Sieve(_)));
        if let Some(text) = ui.input(|input| input.events.iter().find_map(cells)).filter(|_| is_open_to_cells)
        {
            self.take(Origin::Pasted(text), showing.scenario);
        }
        self.dialog.take_if(|dialog| match dialog {
            Dialog::Import(importer) => !import::show(ui, showing, importer, requests),
            Dialog::Area(area) => !area.show(ui, showing.scenario, requests),
            Dialog::River(river) => !river.show(ui, showing.scenario, requests),
            Dialog::Sieve(sieve) => !sieve.show(ui, showing.scenario, requests),
            Dialog::Edit(editor) => !editor.show(ui, &showing.in_force.scenario, requests),
        });
    }
}
