//! The import dialog.

use super::editor;
use super::importer::{Choices, Importer, Origin, Target};
use super::names::TABLES;
use crate::InputError;
use crate::app::dialogs::{buttons, modal};
use crate::app::file_use::FileUse;
use crate::app::request::{Request, Requests};
use crate::app::session::{Settings, Showing};
use crate::app::widgets::chart_view::{ChartView, colour};
use crate::base::schema::Choice;
use crate::base::units::time_unit;
use crate::input::table::{Axis, ColumnRef, Dimension, Guess, Quantity, Table, Unit};
use crate::output::chart::{self, Chart, Colour};
use crate::output::plots;
use crate::scenario::measurement::Data;
use egui::{ComboBox, DragValue, Grid, RichText, ScrollArea, TextEdit, Ui, vec2};

const PREVIEW_ROWS: usize = 5;
const PREVIEW_COLUMNS: usize = 12;

/// Returns whether it stays open.
pub(super) fn show(ui: &Ui, showing: Showing, importer: &mut Importer, requests: &mut Requests) -> bool {
    let before = importer.choices.clone();
    let (pressed, closed) = modal(ui, "Import a table", |ui| {
        if importer.origin.is_some() {
            ui.set_width(940_f32.min(ui.ctx().content_rect().width() - 60.0));
        }
        origin(ui, importer, requests);
        // At a fixed height, the controls stay under the pointer while the notes come and go.
        let height = (ui.ctx().content_rect().height() - 190.0).clamp(100.0, 490.0);
        let area = ScrollArea::vertical().auto_shrink([true, importer.origin.is_none()]);
        area.max_height(height).min_scrolled_height(height).show(ui, |ui| {
            if importer.origin.is_some() {
                ui.separator();
                ui.horizontal_top(|ui| {
                    ui.vertical(|ui| controls(ui, importer));
                    ui.vertical(|ui| preview(ui, importer));
                });
            }
            match &importer.outcome {
                Some(Ok((_, notes))) => notes.iter().for_each(|note| drop(ui.weak(note))),
                Some(Err(error)) => refusal(ui, error, &mut importer.choices),
                None => {}
            }
        });
        match importer.outcome {
            Some(Ok(_)) => buttons(ui, &["Import", "Cancel"]),
            _ => buttons(ui, &["Cancel"]).map(|_| 1),
        }
    });
    if importer.choices != before {
        importer.update(showing.scenario);
        ui.ctx().request_repaint();
    }
    if let Some(Ok((scenario, _))) = importer.outcome.take_if(|outcome| pressed == Some(0) && outcome.is_ok())
    {
        let profile = scenario.measurements.last().filter(|one| matches!(one.data, Data::Profile(_)));
        match (&importer.choices.target, profile) {
            (Some(Target::Measurement), Some(profile)) => {
                let name = crate::Quantity::from(profile.quantity).name;
                requests.prefer(showing.settings, |Settings { fields, .. }| {
                    fields.extend((!fields.iter().any(|field| field == name)).then(|| name.to_owned()));
                });
            }
            (Some(Target::Measurement), None) => requests.tell("The series is on the Gauges tab."),
            _ => {}
        }
        requests.push(Request::Adopt(scenario.into()));
        return false;
    }
    pressed != Some(1) && !closed
}

fn origin(ui: &mut Ui, importer: &Importer, requests: &mut Requests) {
    if importer.origin.is_none() {
        ui.label(
            "A bed profile, a hydrograph, a sieve curve or measurements, as CSV, plain columns or a workbook. Choose \
             a file, drop one on the window, or copy cells in a spreadsheet and paste them here.",
        );
    }
    let rows = importer.table.as_ref().map(|table| format!(", {} rows", table.rows()));
    origin_row(ui, importer.origin.as_ref(), &rows.unwrap_or_default(), requests);
}

/// The buttons that fetch a table, and the name of the one that has been fetched, with `more` after it.
pub(super) fn origin_row(ui: &mut Ui, origin: Option<&Origin>, more: &str, requests: &mut Requests) {
    ui.horizontal(|ui| {
        if ui.button("Choose a file…").clicked() {
            requests.choose("Import a table", TABLES, FileUse::Table);
        }
        if ui.button("Paste cells").clicked() {
            ui.ctx().send_viewport_cmd(egui::ViewportCommand::RequestPaste);
        }
        let name = match origin {
            Some(Origin::File(path)) => path.file_name().unwrap_or_default().to_string_lossy(),
            Some(Origin::Pasted(_)) => "Pasted cells".into(),
            None => return,
        };
        ui.add(egui::Label::new(format!("{name}{more}")).truncate());
    });
}

/// A menu that returns the entry that was chosen.
pub(super) fn pick<T>(
    ui: &mut Ui,
    name: &str,
    shown: &str,
    width: f32,
    all: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let menu = ComboBox::from_id_salt(name).selected_text(shown).width(width).truncate().show_ui(ui, |ui| {
        all.into_iter().filter(|(_, label)| ui.selectable_label(label == shown, label).clicked()).last()
    });
    menu.response.accessible_name(name);
    Some(menu.inner??.0)
}

fn heading(table: &Table, column: usize) -> String {
    match table.columns[column].name.as_str() {
        "" => format!("column {}", column + 1),
        name => name.chars().take(24).collect(),
    }
}

pub(super) fn row(ui: &mut Ui, label: &str, help: &str, control: impl FnOnce(&mut Ui)) {
    ui.label(label).on_hover_text(help);
    ui.horizontal(control);
    ui.end_row();
}

pub(super) fn text(ui: &mut Ui, name: &str, hint: &str, text: &mut String) {
    ui.add(TextEdit::singleline(text).hint_text(hint).desired_width(220.0)).accessible_name(name);
}

/// A number of metres that is used only while its box is ticked.
fn metres(ui: &mut Ui, label: &str, help: &str, value: &mut Option<f64>, usual: f64) {
    let mut on = value.is_some();
    if ui.checkbox(&mut on, label).on_hover_text(help).changed() {
        *value = on.then_some(usual);
    }
    if let Some(value) = value {
        ui.add(DragValue::new(value).suffix(" m").speed(0.1)).accessible_name(format!("{label} in metres"));
    }
    ui.end_row();
}

fn controls(ui: &mut Ui, importer: &mut Importer) {
    ui.set_width(370.0);
    let Importer { choices, asked_for, table, guess, is_for_river, .. } = importer;
    Grid::new("import choices").spacing([12.0, 7.0]).show(ui, |ui| {
        row(ui, "Use as", "What the table is to become.", |ui| {
            let own = asked_for.clone().filter(|target| *target != Target::Bed);
            let all = own.into_iter().chain([Target::Bed, Target::Hydrograph, Target::Measurement]);
            let shown = choices.target.as_ref().map_or("", Target::label);
            let chosen = pick(ui, "Use as", shown, 220.0, all.map(|one| (one.clone(), one.label().into())));
            choices.target = chosen.or(choices.target.take());
        });
        if let Some(table) = table {
            columns(ui, table, *guess, choices);
        }
        if let Some(guess) = *guess {
            meaning(ui, guess, *is_for_river, choices);
        }
        let help = "Rarer options, parted by commas: header=LINE, only=COLUMN:TEXT, missing=-9999, gaps=skip, \
                    from=DATE, to=DATE, zone=Europe/Berlin, decimal=comma, dates=dmy, flip=CHAINAGE.";
        row(ui, "More options", help, |ui| text(ui, "More options", "none", &mut choices.options));
    });
}

fn columns(ui: &mut Ui, table: &Table, guess: Option<Guess>, choices: &mut Choices) {
    let (layout, selection) = (&mut choices.source.layout, &mut choices.source.selection);
    if table.sheets.len() > 1 {
        row(ui, "Sheet", "The sheet of the workbook.", |ui| {
            let all = table.sheets.iter().map(|sheet| (sheet.clone(), sheet.clone()));
            if let Some(sheet) =
                pick(ui, "Sheet", layout.sheet.as_deref().unwrap_or("the first with a table"), 220.0, all)
            {
                (layout.sheet, selection.x, selection.y) = (Some(sheet), None, None);
            }
        });
    }
    let along = match guess.map(|guess| guess.axis) {
        _ if choices.target.as_ref().is_some_and(Target::is_rating) => "Level",
        Some(Axis::Time) => "Time",
        _ => "Distance",
    };
    let both = [
        (along, guess.map(|guess| guess.x), &mut selection.x, &mut selection.x_unit),
        ("Values", guess.map(|guess| guess.y), &mut selection.y, &mut selection.y_unit),
    ];
    for (label, guessed, column, unit) in both {
        row(ui, label, "The column, and its unit if its heading does not give the right one.", |ui| {
            let shown = guessed.map(|index| heading(table, index)).unwrap_or_default();
            let all = (0..table.columns.len().min(200))
                .map(|index| (ColumnRef::Index(index), heading(table, index)));
            if let Some(chosen) = pick(ui, &format!("{label} column"), &shown, 130.0, all) {
                (*column, *unit) = (Some(chosen), None);
            }
            let of_values = guess.and_then(|guess| guess.unit).filter(|_| label == "Values");
            let found = of_values.or(guessed.and_then(|index| table.columns[index].unit));
            let shown = unit.or(found).map_or("unit", Unit::symbol);
            let suits = |unit: &&Unit| match unit.dimension() {
                Dimension::Length => true,
                dimension => (dimension == Dimension::Time) != (label == "Values"),
            };
            let all = Unit::ALL.iter().filter(suits).map(|&unit| (unit, unit.symbol().into()));
            *unit = pick(ui, &format!("{label} unit"), shown, 82.0, all).or(*unit);
        });
    }
}

fn meaning(ui: &mut Ui, guess: Guess, is_total: bool, choices: &mut Choices) {
    let Choices { target, source, name, credit, .. } = choices;
    let selection = &mut source.selection;
    if matches!(target, Some(Target::Hydrograph | Target::Measurement)) {
        row(ui, "Quantity", "What the values are.", |ui| {
            let all = Quantity::ALL.map(|quantity| (quantity, quantity.label().into()));
            selection.quantity =
                pick(ui, "Quantity", guess.quantity.label(), 220.0, all).or(selection.quantity);
        });
    }
    if guess.quantity == Quantity::Discharge && !is_total {
        let help = "A discharge through the whole channel is divided by this.";
        metres(ui, "Channel width", help, &mut selection.width, 50.0);
    } else if guess.axis == Axis::Distance
        && !matches!(guess.quantity, Quantity::Velocity | Quantity::Discharge)
    {
        let help = "The values are depths below this level, and not elevations.";
        metres(ui, "Depths below", help, &mut selection.datum, 0.0);
    }
    if guess.axis == Axis::Distance && !target.as_ref().is_some_and(Target::is_rating) {
        ui.label("");
        ui.checkbox(&mut selection.flip, "Chainage grows upstream").on_hover_text(
            "The river must run from left to right. This measures distance from the largest chainage.",
        );
        ui.end_row();
    }
    if *target == Some(Target::Measurement) {
        let (label, hint) = match guess.axis {
            Axis::Distance => ("Surveyed at", "the end, or 2.5 yr, or a date"),
            Axis::Time => ("Measured at", "a place, such as 1.5 km"),
        };
        let mut at = source.at.take().unwrap_or_default();
        row(ui, label, hint, |ui| text(ui, label, hint, &mut at));
        source.at = (!at.trim().is_empty()).then_some(at);
        row(ui, "Name", "Its name in the legend.", |ui| text(ui, "Measurement name", "", name));
        row(ui, "Credit", "Who measured it, or where it was published.", |ui| text(ui, "Credit", "", credit));
    }
}

fn preview(ui: &mut Ui, importer: &Importer) {
    let Some(table) = &importer.table else { return };
    let is_used = |column| importer.guess.is_some_and(|guess| guess.x == column || guess.y == column);
    let cell = |ui: &mut Ui, column: usize, text: RichText| {
        ui.label(if is_used(column) { text.color(colour(ui, Colour::Run(0))) } else { text.weak() });
    };
    let columns = (0..table.columns.len()).filter(|&column| column < PREVIEW_COLUMNS || is_used(column));
    ScrollArea::horizontal().id_salt("preview rows").show(ui, |ui| {
        Grid::new("preview").striped(true).min_row_height(0.0).spacing([18.0, 2.0]).show(ui, |ui| {
            ui.weak("line");
            for column in columns.clone() {
                let unit = table.columns[column].unit_text.as_ref().map(|unit| format!(" [{unit:.16}]"));
                cell(ui, column, RichText::new(heading(table, column) + &unit.unwrap_or_default()).strong());
            }
            for row in 0..table.rows().min(PREVIEW_ROWS) {
                ui.end_row();
                ui.weak(table.line(row).to_string());
                columns
                    .clone()
                    .for_each(|column| cell(ui, column, format!("{:.26}", table.cell(row, column)).into()));
            }
        });
    });
    let Some(series) = &importer.series else { return };
    let (label, (unit, size)) = match series.axis {
        Axis::Time => ("Time", time_unit(series.points.last().map_or(0.0, |point| point[0]))),
        _ if importer.choices.target.as_ref().is_some_and(Target::is_rating) => ("Level", ("m", 1.0)),
        Axis::Distance => ("Distance", ("m", 1.0)),
    };
    let chart = Chart::new(chart::Axis::new(label, unit), plots::axis(series.quantity.into()));
    let view = ChartView::new("import preview").size(vec2(ui.available_width(), 220.0));
    view.show(ui, &chart.with(editor::line(&series.points, size)));
}

/// The reader words its remedies for the command line. Here each names a control, or is a button.
fn refusal(ui: &mut Ui, error: &InputError, choices: &mut Choices) {
    let remedy = error.remedy();
    let by_control = [
        ("\",width=", "Tick \"Channel width\" and give it, or choose a unit for each metre of width."),
        ("\",datum=", "Tick \"Depths below\" and give the level, or take them as elevations:"),
        ("\",at=PLACE", "Give the place under \"Measured at\"."),
        ("\",flip=yes", "Tick \"Chainage grows upstream\" if it does, or first choose another outlet."),
        ("for the second", "Choose the column under \"Values\"."),
        ("-unit=UNIT", "Choose its unit, or another column."),
    ];
    let control = by_control.into_iter().find(|(option, _)| remedy.contains(option));
    refusal_of(ui, error, control.map(|(_, text)| text), &mut choices.options);
}

/// An error, with `instead` for its remedy if that is given, and a button for each option that the
/// remedy names. Returns whether one was pressed, which adds it to `options`.
pub(super) fn refusal_of(
    ui: &mut Ui,
    error: &InputError,
    instead: Option<&str>,
    options: &mut String,
) -> bool {
    let remedy = error.remedy();
    let plain =
        remedy.replace("Add \",", "Use \"").replace("or \",", "or \"").replace(" after the file name", "");
    let text = format!("{}: {}. {}", error.place(), error.cause(), instead.unwrap_or(&plain));
    ui.colored_label(ui.visuals().error_fg_color, text);
    let named = remedy.split('"').filter_map(|part| part.strip_prefix(',').filter(|part| part.contains('=')));
    let is_whole = |option: &&str| !option.contains(char::is_uppercase) && !option.starts_with(['y', 'f']);
    let pressed =
        ui.horizontal(|ui| named.filter(is_whole).filter(|&option| ui.button(option).clicked()).last());
    if let Some(option) = pressed.inner {
        options.extend([if options.trim().is_empty() { "" } else { ", " }, option]);
    }
    pressed.inner.is_some()
}
