//! The controls of the problem and of the runs.

use super::ill_posed;
use super::table::{ROW, run_button};
use crate::app::form::{Form, rules};
use crate::app::request::{Request, Requests};
use crate::app::session::Showing;
use crate::app::session::partners::{free_name, stem};
use crate::app::session::settings::Effect;
use crate::app::widgets::look;
use crate::app::widgets::progress::tolerance_box;
use crate::base::schema::Choice;
use crate::scenario::{MOST_RUNS, Run};
use egui::{Align, Button, Layout, Panel, ScrollArea, Ui};

/// A longer list of runs scrolls.
const MOST_LISTED: f32 = 4.5;

pub(crate) fn show(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    Panel::bottom("effect")
        .frame(egui::Frame::new().inner_margin(egui::vec2(12.0, 8.0)))
        .show(ui, |ui| requests.prefer(showing.settings, |settings| effect(ui, &mut settings.effect)));
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        egui::Frame::new().inner_margin(egui::vec2(12.0, 8.0)).show(ui, |ui| {
            // What a visitor came to move stands first, so that it is on the smallest screen.
            look::section(ui, "Problem");
            let mut form = Form::new(showing, requests);
            rules::first_in_problem(&showing.in_force.scenario.problem)
                .into_iter()
                .for_each(|path| form.head(ui, path));
            ui.separator();
            runs(ui, showing, form.requests);
            ui.separator();
            look::section(ui, "More of the problem");
            folds(ui, &mut form);
            measurements(ui, showing, requests);
        });
    });
}

fn effect(ui: &mut Ui, chosen: &mut Effect) {
    let choices = [
        (
            Effect::SolveAgain,
            "solves again",
            "A change holds from the start. The runs are solved again up to the time on show.",
        ),
        (
            Effect::CarryOn,
            "carries on",
            "A change holds from the time on show. It is marked on the timeline and saved with the scenario.",
        ),
    ];
    ui.horizontal(|ui| {
        ui.label("A change");
        for (effect, label, help) in choices {
            if ui.add(Button::new(label).selected(*chosen == effect)).on_hover_text(help).clicked() {
                *chosen = effect;
            }
        }
    });
}

fn folds(ui: &mut Ui, form: &mut Form) {
    for (title, paths) in rules::FOLDS {
        if !paths.iter().any(|path| form.is_due(path)) {
            continue;
        }
        ui.collapsing(title, |ui| {
            for path in paths {
                // The title of the fold already says what this record is.
                if path.strip_prefix("problem.").is_some_and(|name| name.eq_ignore_ascii_case(title)) {
                    form.contents(ui, path)
                } else {
                    form.field(ui, path)
                }
            }
        });
    }
    ui.collapsing(rules::LAST_FOLD, |ui| {
        let mut rest = form.inside("problem");
        rest.retain(|path| !rules::FOLDS.iter().any(|(_, paths)| paths.contains(&path.as_str())));
        rest.iter().map(String::as_str).chain(["name", "description"]).for_each(|path| form.field(ui, path));
    });
}

/// The list of measurements, if there are any.
fn measurements(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    let scenario = showing.scenario.clone();
    if scenario.measurements.is_empty() && scenario.start_date.is_empty() {
        return;
    }
    ui.collapsing("Measurements", |ui| {
        Form::new(showing, requests).field(ui, "start_date");
        for (index, measurement) in scenario.measurements.iter().enumerate() {
            ui.separator();
            let (path, mut form) = (format!("measurements.{index}"), Form::new(showing, requests));
            ["name", "quantity", "credit"].iter().for_each(|name| form.field(ui, &format!("{path}.{name}")));
            form.contents(ui, &format!("{path}.data"));
            if ui.small_button("Remove").accessible_name(format!("Remove {}", measurement.name)).clicked() {
                requests.edit(move |scenario| drop(scenario.measurements.remove(index)));
            }
        }
    });
}

fn runs(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    let (scenario, index) = (showing.scenario.clone(), showing.selected);
    let mut list = None;
    ui.horizontal(|ui| {
        look::section(ui, "Runs");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            list = list_buttons(ui, &scenario.runs, index)
        });
    });
    let justified = Layout::top_down_justified(Align::Min);
    let clicked =
        |ui: &mut Ui| (0..scenario.runs.len()).filter(|&run| run_button(ui, showing, run).clicked()).min();
    let names = ScrollArea::vertical()
        .id_salt("runs")
        .max_height(MOST_LISTED * (ROW + 4.0))
        .min_scrolled_height(MOST_LISTED * (ROW + 4.0));
    let clicked = names.show(ui, |ui| ui.with_layout(justified, clicked).inner).inner;
    ui.add_space(2.0);

    let (path, mut form) = (format!("runs.{index}"), Form::new(showing, requests));
    rules::FIRST_IN_RUN.into_iter().for_each(|name| form.field(ui, &format!("{path}.{name}")));
    ui.collapsing("More of this run", |ui| {
        let mut rest = form.inside(&path);
        rest.sort_by_key(|path| path.ends_with(".name"));
        rest.iter().for_each(|path| form.field(ui, path));
    });
    let warnings = showing.tracks()[index].latest().into_iter().flat_map(|moment| &moment.report().warnings);
    // That one stands above the table, with its button.
    for warning in warnings.filter(|it| !(it.contains(ill_posed::PATH) && ill_posed::is_due(showing))) {
        ui.colored_label(ui.visuals().warn_fg_color, format!("⚠ {warning}"));
    }

    advisor(ui, showing, requests);

    // The choice moves last, so that what was being typed still goes to the run it was meant for.
    if let Some(run) = clicked {
        requests.push(Request::Select(run));
    }
    if let Some(change) = list {
        requests.edit_runs(move |scenario| {
            match change {
                ListChange::Add(run) => scenario.runs.push(run),
                ListChange::Remove => {
                    scenario.runs.remove(index);
                    return Ok(index);
                }
            }
            Ok(scenario.runs.len() - 1)
        });
    }
}

fn advisor(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    ui.horizontal(|ui| {
        let help = "Try every method in short runs, and show the cheapest settings of each whose step error \
                    is within this tolerance. It keeps to the grid, order and limiter of the selected run.";
        requests.push_if(ui.button("Advise me").on_hover_text(help).clicked(), Request::Advise);
        ui.label("for an error of");
        requests.prefer(showing.settings, |settings| {
            tolerance_box(ui, "Error to advise for", &mut settings.tolerance)
        });
    });
}

enum ListChange {
    Add(Run),
    Remove,
}

/// Laid out from the right.
fn list_buttons(ui: &mut Ui, runs: &[Run], index: usize) -> Option<ListChange> {
    let mut pressed = |label: &str, enabled: bool, help: &str| {
        let button = ui.add_enabled(enabled, Button::new(label).small());
        button.accessible_name(format!("{label} run")).on_hover_text(help).clicked()
    };
    let has_room = runs.len() < MOST_RUNS;
    let remove = pressed("Remove", runs.len() > 1, "Remove the selected run.");
    let copy = pressed("Copy", has_room, "Add a copy of the selected run, to change one thing and compare.");
    let add = pressed("Add", has_room, "Add a run with the usual settings.");
    let named = |run: Run, stem: &str| ListChange::Add(Run { name: free_name(stem, runs), ..run });
    (remove.then_some(ListChange::Remove))
        .or_else(|| copy.then(|| named(runs[index].clone(), stem(&runs[index].name))))
        .or_else(|| add.then(|| named(Run::default(), &Run::default().time.word())))
}
