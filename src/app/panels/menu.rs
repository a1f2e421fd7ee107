//! The menu bar.

use super::lesson;
use crate::app::commands::Command;
use crate::app::request::{Request, Requests};
use crate::app::session::home::Home;
use crate::app::session::settings::{Settings, Shade, Shown};
use crate::app::session::solver::Solvers;
use crate::app::widgets::menus::{closing, menu};
use crate::output::figure::Page;
use crate::output::plots::{profile_quantities, stem};
use crate::scenario::presets::{Blurb, catalogue};
use crate::{Quantity, Scenario};
use egui::{Button, DragValue, MenuBar, Ui};

const MOST_LISTED: usize = 13;

/// What the menus show.
pub(crate) struct Menus<'a> {
    pub settings: &'a Settings,
    pub home: &'a Home,
    pub solvers: &'a Solvers,
    pub is_possible: &'a dyn Fn(Command) -> bool,
}

impl Menus<'_> {
    pub fn show(&self, ui: &mut Ui, requests: &mut Requests) {
        use Command::*;
        MenuBar::new().ui(ui, |ui| {
            menu(ui, "File", |ui| {
                let groups: [&[Command]; 3] = [
                    &[Open, Import, ImportSections, ImportSieve, ImportArea, Save, SavePreset, SaveAs],
                    &[SaveWindow, CopyWindow],
                    &[SavePlots, CopyPlots, SaveFilm],
                ];
                self.items(ui, &groups, requests);
                requests.prefer(self.settings, |settings| figure_page(ui, settings));
                self.items(
                    ui,
                    &[
                        &[],
                        &[SaveNumbers, SaveSections, SaveStrata, SaveGauges, SaveHistory, SaveVtk],
                        &[Quit],
                    ],
                    requests,
                );
            });
            menu(ui, "Edit", |ui| self.items(ui, &[&[Undo, Redo], &[DrawRiver], &[ForgetChanges]], requests));
            menu(ui, "Presets", |ui| {
                self.items(ui, &[&[Gallery], &[]], requests);
                presets(ui, self.home, requests);
                self.items(ui, &[&[], &[SavePreset]], requests);
            });
            menu(ui, "Lessons", |ui| lesson::menu(ui, requests));
            menu(ui, "View", |ui| {
                requests.prefer(self.settings, |settings| {
                    plots(ui, settings, self.solvers);
                    ui.separator();
                    references(ui, &mut settings.shown);
                });
                self.items(ui, &[&[], &[KeepView], &[Present, FullScreen], &[]], requests);
                requests.prefer(self.settings, |settings| preferences(ui, settings, self.solvers));
            });
            menu(ui, "Help", |ui| self.items(ui, &[&[Keys, About]], requests));
        });
    }

    /// With a line between the groups.
    fn items(&self, ui: &mut Ui, groups: &[&[Command]], requests: &mut Requests) {
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            // The File menu is as long as a small screen allows, so this one shows only where it serves.
            for &command in group.iter().filter(|&&it| it != Command::SaveStrata || (self.is_possible)(it)) {
                let keys = command.keys().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
                let button = Button::new(command.label()).shortcut_text(keys);
                let button =
                    ui.add_enabled((self.is_possible)(command), button).accessible_name(command.label());
                requests.push_if(closing(ui, &button), Request::Command(command));
            }
        }
    }
}

/// The size and the shade of exported plots.
pub(super) fn figure_page(ui: &mut Ui, settings: &mut Settings) {
    ui.horizontal(|ui| {
        ui.weak("  at");
        for (side, (name, after)) in
            settings.figure_size.iter_mut().zip([("Width", "×"), ("Height", "pixels")])
        {
            ui.add(DragValue::new(side).range(Page::SIDES).speed(10).update_while_editing(false))
                .accessible_name(name);
            ui.weak(after);
        }
        ui.checkbox(&mut settings.dark_figures, "dark").accessible_name("Dark page");
    });
}

fn presets(ui: &mut Ui, home: &Home, requests: &mut Requests) {
    for group in catalogue().chunk_by(|a, b| a.0.group == b.0.group) {
        ui.menu_button(group[0].0.group, |ui| {
            for (preset, Blurb { name, description }) in group {
                let button = ui.button(name).on_hover_text(description);
                if closing(ui, &button) {
                    let opened = Scenario::preset(preset.name)
                        .map(|scenario| requests.push(Request::Open(scenario.into())));
                    requests.check(opened);
                }
            }
        });
    }
    let own = home.presets();
    if own.is_empty() {
        return;
    }
    ui.separator();
    egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
        for (name, path) in own {
            ui.horizontal(|ui| {
                let delete = ui
                    .button("✕")
                    .accessible_name(format!("Delete {name}"))
                    .on_hover_text("Delete this preset");
                let open = ui.button(&name);
                if closing(ui, &open) {
                    requests.push(Request::OpenFile(path));
                } else if closing(ui, &delete) {
                    requests.push(Request::DeletePreset { name, path });
                }
            });
        }
    });
}

fn plots(ui: &mut Ui, settings: &mut Settings, solvers: &Solvers) {
    ui.checkbox(&mut settings.channel, "Channel");
    let frame = solvers.tracks().iter().find_map(|track| track.latest()).map(|moment| moment.solved());
    let all = frame.into_iter().flat_map(profile_quantities);
    let (numbered, main): (Vec<_>, Vec<_>) = all.partition(|&quantity| stem(quantity).is_some());
    // The fields of a mixture and of a suspension would not fit on a small screen with the others.
    let (usual, more) = main.split_at(if main.len() > MOST_LISTED { usual_count(&main) } else { main.len() });
    usual.iter().for_each(|&quantity| field(ui, settings, quantity));
    for (title, fields) in [("More of the sediment", more), ("By class or layer", &numbered)] {
        if !fields.is_empty() {
            ui.menu_button(title, |ui| {
                let list = |ui: &mut Ui| fields.iter().for_each(|&quantity| field(ui, settings, quantity));
                egui::ScrollArea::vertical().max_height(420.0).show(ui, list);
            });
        }
    }
}

/// The Froude number is the last of those that every model has.
fn usual_count(fields: &[Quantity]) -> usize {
    fields.iter().position(|&field| field == Quantity::FROUDE).map_or(0, |last| last + 1)
}

fn field(ui: &mut Ui, settings: &mut Settings, quantity: Quantity) {
    let mut shown = settings.fields.iter().any(|name| name == quantity.name);
    if ui.checkbox(&mut shown, quantity.label).changed() {
        settings.fields.retain(|name| name != quantity.name);
        // The first plot is the large one, which the bed always gets.
        let place = if quantity == Quantity::BED { 0 } else { settings.fields.len() };
        settings.fields.splice(place..place, shown.then(|| quantity.name.to_owned()));
    }
}

fn references(ui: &mut Ui, shown: &mut Shown) {
    for (flag, label, help) in [
        (&mut shown.errors, "Errors in the table", "References for them are computed in the background."),
        (&mut shown.exact, "Exact solution", "Dotted, wherever and for as long as one is known."),
        (&mut shown.refined, "Refined solution", "The same problem on a much finer grid, dashed."),
        (
            &mut shown.differences,
            "Difference plots",
            "Where along the channel or the section the two errors lie.",
        ),
    ] {
        ui.checkbox(flag, label).on_hover_text(help);
    }
}

fn preferences(ui: &mut Ui, settings: &mut Settings, solvers: &Solvers) {
    ui.menu_button("Theme", |ui| {
        for (shade, label) in
            [(Shade::System, "As the system"), (Shade::Light, "Light"), (Shade::Dark, "Dark")]
        {
            ui.radio_value(&mut settings.theme, shade, label);
        }
    });
    ui.menu_button("Text size", egui::gui_zoom::zoom_menu_buttons);
    ui.menu_button("Memory for history", |ui| {
        for mib in [64, 256, 512, 2048, 8192] {
            ui.radio_value(&mut settings.history_mib, mib, format!("{mib} MiB"));
        }
        ui.weak(format!("{} MiB in use", solvers.bytes() >> 20));
    });
    ui.checkbox(&mut settings.system_dialogs, "Use the system's file dialog")
        .on_hover_text("Without it, or where there is none, Bedwave asks for files in a box of its own.");
}
