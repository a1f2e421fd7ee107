//! The questions and the help that appear in the middle of the window.

use super::commands::Command;
use super::document::Document;
use super::form::entry::select_all;
use super::session::Session;
use crate::{InputError, Scenario};
use egui::{Align, Button, Grid, Id, Key, Layout, Modal, TextEdit, Ui, ViewportCommand};
use std::path::PathBuf;

/// What waits for unsaved work to be dealt with.
pub(crate) enum Sequel {
    Open(Document),
    Quit,
}

pub(crate) enum Dialog {
    Unsaved(Sequel),
    NamePreset {
        name: String,
        sequel: Option<Sequel>,
    },
    DeletePreset {
        name: String,
        path: PathBuf,
    },
    Keys,
    About,
    /// The window is closing, and nothing more is to be asked.
    Leaving,
}

/// Returns what `contents` does, and whether Escape or a click outside asks to close it.
pub(crate) fn modal<T>(ui: &Ui, title: &str, contents: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    let frame = egui::Frame::popup(ui.style()).inner_margin(18);
    let shown = Modal::new(Id::unique(("dialog", title))).frame(frame).show(ui.ctx(), |ui| {
        ui.set_width(500.0);
        ui.heading(title);
        ui.add_space(6.0);
        contents(ui)
    });
    let closed = shown.should_close();
    (shown.inner, closed)
}

/// A row of buttons, the first stressed. Returns the place of the one that was pressed.
pub(crate) fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(8.0);
    let row = |ui: &mut Ui| {
        let button =
            |index: usize| Button::new(labels[index]).selected(index == 0).min_size([84.0, 28.0].into());
        (0..labels.len()).rev().filter(|&index| ui.add(button(index)).clicked()).min()
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row).inner).inner
}

pub(super) fn show(ui: &Ui, session: &mut Session) {
    let Some(dialog) = session.dialog.take() else { return };
    session.dialog = match dialog {
        Dialog::Unsaved(sequel) => unsaved(ui, session, sequel),
        Dialog::NamePreset { name, sequel } => name_preset(ui, session, name, sequel),
        Dialog::DeletePreset { name, path } => delete_preset(ui, session, name, path),
        Dialog::Keys => inform(ui, "Keys and mouse", keys).then_some(dialog),
        Dialog::About => inform(ui, "Bedwave", |ui| about(ui, session)).then_some(dialog),
        Dialog::Leaving => Some(dialog),
    };
}

fn go_on(ui: &Ui, session: &mut Session, sequel: Sequel) -> Option<Dialog> {
    match sequel {
        Sequel::Open(document) => session.open_unasked(document),
        Sequel::Quit => {
            ui.ctx().send_viewport_cmd(ViewportCommand::Close);
            return Some(Dialog::Leaving);
        }
    }
    None
}

fn unsaved(ui: &Ui, session: &mut Session, sequel: Sequel) -> Option<Dialog> {
    let (name, file) = (session.scenario().name.clone(), session.document.file().map(PathBuf::from));
    let answer = modal(ui, "Keep your changes?", |ui| {
        ui.label(format!("\"{name}\" has changes that are not saved."));
        buttons(ui, &[if file.is_some() { "Save" } else { "Save as a preset…" }, "Discard", "Cancel"])
    });
    match (answer, file) {
        ((Some(0), _), Some(file))
            if session.save_to(&file).map_err(|error| session.notices.warn(error)).is_ok() =>
        {
            go_on(ui, session, sequel)
        }
        ((Some(0), _), _) => Some(Dialog::NamePreset { name, sequel: Some(sequel) }),
        ((Some(1), _), _) => go_on(ui, session, sequel),
        ((None, false), _) => Some(Dialog::Unsaved(sequel)),
        _ => None,
    }
}

fn name_preset(ui: &Ui, session: &mut Session, mut name: String, sequel: Option<Sequel>) -> Option<Dialog> {
    let answer = modal(ui, "Save as a preset", |ui| {
        ui.label("It will be in the Presets menu under this name.");
        let entry = ui
            .add(TextEdit::singleline(&mut name).desired_width(f32::INFINITY))
            .accessible_name("Preset name");
        let entered = entry.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            entry.request_focus();
            select_all(&entry, &name);
        }
        let path = session.home.preset_path(&name);
        let replaces = path.exists() && session.document.file() != Some(&path);
        if replaces {
            ui.colored_label(ui.visuals().warn_fg_color, "You have a preset of that name already.");
        }
        buttons(ui, &[if replaces { "Replace" } else { "Save" }, "Cancel"])
            .or((entered && !replaces).then_some(0))
    });
    match answer {
        (Some(0), _) if !name.trim().is_empty() => {
            session.replace(Ok(Scenario { name: name.trim().into(), ..(**session.scenario()).clone() }));
            match session.save_to(&session.home.preset_path(&name)) {
                Ok(()) => {
                    session.notices.tell(format!("\"{}\" is in the Presets menu.", name.trim()));
                    return go_on(ui, session, sequel?);
                }
                Err(error) => session.notices.warn(error),
            }
        }
        (Some(1), _) | (_, true) => return None,
        _ => {}
    }
    Some(Dialog::NamePreset { name, sequel })
}

fn delete_preset(ui: &Ui, session: &mut Session, name: String, path: PathBuf) -> Option<Dialog> {
    let answer = modal(ui, "Delete this preset?", |ui| {
        ui.label(format!("\"{name}\" will be gone for good."));
        buttons(ui, &["Delete", "Cancel"])
    });
    if answer.0 == Some(0) {
        let refusal = |error| {
            InputError::new(path.display(), format!("cannot be deleted ({error})"), "Check its folder.")
        };
        let deleted = std::fs::remove_file(&path).map(|()| session.document.forget_file(&path));
        session.notices.check(deleted.map_err(refusal));
    }
    (answer == (None, false)).then_some(Dialog::DeletePreset { name, path })
}

/// Returns whether it stays open.
fn inform(ui: &Ui, title: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    let answer = modal(ui, title, |ui| {
        let height = ui.ctx().content_rect().height() - 160.0;
        egui::ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height.min(520.0))
            .show(ui, contents);
        buttons(ui, &["Close"])
    });
    answer == (None, false)
}

fn keys(ui: &mut Ui) {
    const MOUSE: [(&str, &str); 6] = [
        ("Save or copy a plot", "Right-click"),
        ("Pan a plot", "Drag"),
        ("Turn a 3D view", "Drag"),
        ("Zoom a plot", "Ctrl+wheel, or drag with the right button"),
        ("Show the whole plot again", "Double-click"),
        ("Larger or smaller text", "Ctrl+plus, Ctrl+minus"),
    ];
    let of_commands =
        Command::ALL.iter().filter_map(|it| Some((it.label(), ui.ctx().format_shortcut(&it.keys()?))));
    let rows: Vec<_> = of_commands.chain(MOUSE.map(|(what, how)| (what, how.to_owned()))).collect();
    Grid::new("keys").striped(true).min_row_height(0.0).spacing([24.0, 3.0]).show(ui, |ui| {
        for (what, how) in rows {
            ui.label(what.trim_end_matches('…'));
            ui.strong(how);
            ui.end_row();
        }
    });
}

fn about(ui: &mut Ui, session: &Session) {
    ui.label(format!("{}.", env!("CARGO_PKG_DESCRIPTION")));
    ui.label(format!("Version {}, under {}.", env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_LICENSE")));
    let preset = session.home.preset_path("any");
    ui.label(format!("Your presets are in {}.", preset.parent().unwrap_or(&preset).display()));
    ui.collapsing("Licence of the DejaVu font", |ui| ui.small(include_str!("../../assets/LICENSE-DejaVu")));
}
