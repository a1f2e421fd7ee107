//! The table of runs, and the word on one that has failed.

use super::column::Column;
use super::error_columns;
use crate::app::commands::Command;
use crate::app::request::{Request, Requests};
use crate::app::session::Showing;
use crate::app::session::solver::{Moment, Track};
use crate::app::widgets::chart_canvas::Screen;
use crate::app::widgets::chart_view::{colour, theme};
use crate::app::widgets::look::text_width;
use crate::base::units::{digits, duration, grouped, percent};
use crate::output::chart::{Canvas, Colour, Dash};
use crate::{Report, Status};
use egui::{
    Align, Button, Color32, Frame, Grid, Label, Layout, Response, RichText, ScrollArea, Sense, Ui, vec2,
};

const COLUMNS: &[Column] = &[
    Column {
        heading: "Δt",
        help: "The length of a step, in bed time.",
        widest: "88.8 min",
        rank: 3,
        cell: |showing, run| stepped(showing, run, |report| duration(report.dt)),
    },
    Column {
        heading: "CFL water",
        help: "How many cells the fastest surface wave crosses in a step. Explicit steps need it below 1.",
        widest: "88800",
        rank: 1,
        cell: |showing, run| stepped(showing, run, |report| digits(report.water_courant, 3)),
    },
    Column {
        heading: "CFL bed",
        help: "How many cells the bed wave crosses in a step. Accuracy needs it well below 1.",
        widest: "0.00088",
        rank: 5,
        cell: |showing, run| stepped(showing, run, |report| digits(report.bed_courant, 2)),
    },
    Column {
        heading: "CFL sorting",
        help: "How many cells the fastest sorting wave crosses in a step. A true make-up of the surface needs it near 1 or below.",
        widest: "0.00088",
        rank: 6,
        cell: |showing, run| {
            let courant = report(showing, run)?.sorting_courant?;
            stepped(showing, run, |_| digits(courant, 2))
        },
    },
    Column {
        heading: "Factor",
        help: "How many times faster the bed's clock runs than the flow's.",
        widest: "88800",
        rank: 4,
        cell: |showing, run| accelerated(showing, run).map(|report| digits(report.factor, 3)),
    },
    Column {
        heading: "Flow time",
        help: "The time on the flow's clock, which acceleration makes the slower one.",
        widest: "88.8 min",
        rank: 2,
        cell: |showing, run| accelerated(showing, run).map(|report| duration(report.flow_time)),
    },
    Column {
        heading: "Steps",
        help: "The steps taken up to the time on show.",
        widest: "8,888,888",
        rank: 7,
        cell: |showing, run| report(showing, run).map(|report| grouped(report.steps)),
    },
    Column {
        heading: "GMRES",
        help: "The mean number of iterations that a linear solve has taken to reach the run's linear tolerance.",
        widest: "88.8",
        rank: 0,
        cell: |showing, run| {
            let work = report(showing, run).map(|report| report.work).filter(|work| work.iterations > 0)?;
            Some(format!("{:.1}", work.iterations as f64 / work.solves as f64))
        },
    },
    Column {
        heading: "CPU time",
        help: "The processor time that those steps took.",
        widest: "0.888 ms",
        rank: 10,
        cell: |showing, run| report(showing, run).map(|report| duration(report.cpu_seconds)),
    },
    error_columns::STEP_ERROR,
    error_columns::SIZE_ERROR,
    error_columns::CONCENTRATION_ERROR,
    error_columns::GRID_ERROR,
];

fn report(showing: Showing<'_>, run: usize) -> Option<&Report> {
    showing.tracks()[run].latest().map(|moment| moment.report())
}

fn stepped(showing: Showing, run: usize, text: impl Fn(&Report) -> String) -> Option<String> {
    Some(report(showing, run).filter(|report| report.steps > 0).map_or("–".into(), text))
}

fn accelerated(showing: Showing<'_>, run: usize) -> Option<&Report> {
    report(showing, run).filter(|report| report.factor > 1.0)
}

/// Such as `1,698,017`.
pub(super) const ROW: f32 = 22.0;
const GAP: f32 = 8.0;
/// Room for the sample of a run's line.
const NAME_INDENT: f32 = 44.0;
const HEALTH_INDENT: f32 = 12.0;
const MOST_ROWS: f32 = 5.5;

pub(crate) fn show(ui: &mut Ui, showing: Showing, can_undo: bool, requests: &mut Requests) {
    failure(ui, showing, can_undo, requests);
    super::ill_posed::offer(ui, showing, requests);
    let runs = 0..showing.scenario.runs.len();
    let cells =
        |column: &'static Column| (column, runs.clone().map(|run| (column.cell)(showing, run)).collect());
    let mut columns: Vec<(&Column, Vec<Option<String>>)> = COLUMNS.iter().map(cells).collect();
    columns.retain(|(_, cells)| cells.iter().any(Option::is_some));
    let need = |(column, cells): &(&Column, Vec<Option<String>>)| {
        let texts = cells.iter().flatten().map(String::as_str).chain([column.heading, column.widest]);
        (column.rank, texts.map(|text| text_width(ui, text)).fold(0.0, f32::max))
    };
    let names = showing.scenario.run_names().map(|name| text_width(ui, name)).fold(0.0, f32::max);
    let states = showing.tracks().iter().map(|track| health_of(ui, track, showing.clock.time()).0);
    let states =
        states.chain(["⚠ 2 warnings".into(), "… at 88.8 min".into()]).map(|text| text_width(ui, &text));
    let outer = [NAME_INDENT + names + 6.0, HEALTH_INDENT + states.fold(0.0, f32::max)];
    let ([name_width, health_width], widths) =
        share(ui.available_width() - 4.0, outer, columns.iter().map(need).collect());
    let (columns, widths): (Vec<_>, Vec<_>) =
        columns.into_iter().zip(widths).filter_map(|(column, width)| Some((column, width?))).unzip();
    let height = (ROW + 2.0) * (runs.len() as f32).min(MOST_ROWS) + ROW + 2.0;
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = ROW;
        Grid::new("runs").min_col_width(0.0).spacing([GAP, 2.0]).show(ui, |ui| {
            cell(ui, name_width, Align::Min, |ui| ui.weak("Run"));
            for ((column, _), &width) in columns.iter().zip(&widths) {
                let heading = Label::new(RichText::new(column.heading).weak()).truncate();
                cell(ui, width, Align::Max, |ui| ui.add(heading)).on_hover_text(column.help);
            }
            cell(ui, health_width, Align::Min, |ui| {
                ui.add_space(HEALTH_INDENT);
                ui.weak("Health")
            });
            ui.end_row();
            for run in runs {
                if cell(ui, name_width, Align::Min, |ui| run_button(ui, showing, run)).clicked() {
                    requests.push(Request::Select(run));
                }
                let is_stale = showing.tracks()[run].now.is_none();
                for ((column, cells), &width) in columns.iter().zip(&widths) {
                    let text = RichText::new(cells[run].as_deref().unwrap_or("–"));
                    let shown = cell(ui, width, Align::Max, |ui| {
                        ui.add(Label::new(if is_stale { text.weak() } else { text }).truncate())
                    });
                    if let Some(words) =
                        shown.hovered().then(|| error_columns::explain(showing, column, run)).flatten()
                    {
                        shown.on_hover_text(words);
                    }
                }
                cell(ui, health_width, Align::Min, |ui| {
                    health(ui, &showing.tracks()[run], showing.clock.time())
                });
                ui.end_row();
            }
        });
    });
}

/// The widths of the name and the health, and of each column that fits in `room`, from the rank and the
/// need of each. A column is left out rather than cut short.
fn share(room: f32, [name, health]: [f32; 2], columns: Vec<(u8, f32)>) -> ([f32; 2], Vec<Option<f32>>) {
    let name = name.min(0.45 * room);
    let taken = |least: u8| {
        columns.iter().filter(|(rank, _)| *rank >= least).map(|(_, need)| need + GAP).sum::<f32>()
    };
    let spare = |least: u8| room - name - GAP - health - taken(least);
    let least = (0..u8::MAX).find(|&least| spare(least) >= 0.0).unwrap_or(u8::MAX);
    let extra =
        spare(least).max(0.0) / (2 + columns.iter().filter(|(rank, _)| *rank >= least).count()) as f32;
    (
        [name + extra, health + extra],
        columns.iter().map(|&(rank, need)| (rank >= least).then_some(need + extra)).collect(),
    )
}

fn cell(ui: &mut Ui, width: f32, side: Align, contents: impl FnOnce(&mut Ui) -> Response) -> Response {
    let layout = if side == Align::Min {
        Layout::left_to_right(Align::Center)
    } else {
        Layout::right_to_left(Align::Center)
    };
    let filled = |ui: &mut Ui| {
        ui.set_min_size(vec2(width, ROW));
        contents(ui)
    };
    ui.allocate_ui_with_layout(vec2(width, ROW), layout, filled).inner
}

/// A run's line style and name, to click on.
pub(crate) fn run_button(ui: &mut Ui, showing: Showing, run: usize) -> Response {
    let name = &showing.scenario.runs[run].name;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click());
    let is_selected = showing.selected == run;
    response.widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, is_selected, name));
    let painter = ui.painter_at(rect);
    if is_selected || response.hovered() || response.has_focus() {
        painter.rect_filled(
            rect,
            4.0,
            colour(ui, Colour::Run(run)).gamma_multiply(if is_selected { 0.2 } else { 0.08 }),
        );
    }
    let (left, middle) = (f64::from(rect.left()), f64::from(rect.center().y));
    let ends = [[left + 6.0, middle], [left + 36.0, middle]];
    Screen::new(painter.clone()).stroke(&ends, 2.4, Dash::of_run(run), theme(ui).rgb(Colour::Run(run)));
    let (font, ink) = (egui::TextStyle::Body.resolve(ui.style()), ui.visuals().text_color());
    painter.text(
        rect.left_center() + vec2(NAME_INDENT, 0.0),
        egui::Align2::LEFT_CENTER,
        name.replace('\n', " "),
        font,
        ink,
    );
    response.on_hover_text(format!("{name}\nClick to edit this run, and to follow its steps."))
}

fn health_of(ui: &Ui, track: &Track, time: f64) -> (String, Color32) {
    let visuals = ui.visuals();
    let (red, amber, plain) = (visuals.error_fg_color, visuals.warn_fg_color, visuals.weak_text_color());
    let report = track.latest().map(|moment| moment.report());
    match report {
        _ if track.breakdown.is_some() => ("✕ not started".into(), red),
        Some(Report { failure: Some(failure), .. }) => (format!("✕ {}", failure.label), red),
        _ if !track.covers(time) => (format!("… at {}", duration(track.reach)), plain),
        Some(Report { warnings, .. }) if warnings.len() == 1 => ("⚠ 1 warning".into(), amber),
        Some(Report { warnings, .. }) if !warnings.is_empty() => {
            (format!("⚠ {} warnings", warnings.len()), amber)
        }
        Some(Report { status: Status::Finished, .. }) => ("✓ finished".into(), colour(ui, Colour::Good)),
        _ => ("✓ sound".into(), colour(ui, Colour::Good)),
    }
}

fn health(ui: &mut Ui, track: &Track, time: f64) -> Response {
    let ((text, tint), report) = (health_of(ui, track, time), track.latest().map(Moment::report));
    ui.add_space(HEALTH_INDENT);
    ui.add(Label::new(RichText::new(text).color(tint)).truncate()).on_hover_ui(|ui| {
        let Some(report) = report else { return };
        for line in report.failure.iter().map(ToString::to_string).chain(report.warnings.iter().cloned()) {
            ui.label(line);
        }
        let [water, sediment] =
            [report.water_budget, report.sediment_budget].map(|budget| percent(budget.error));
        ui.weak(format!(
            "The water budget closes to {water} of the volume moved, and the sediment budget to {sediment}."
        ));
    })
}

/// The cause and the remedy, for the selected run if it has failed, or else the first that has.
fn failure(ui: &mut Ui, showing: Showing, can_undo: bool, requests: &mut Requests) {
    let tracks = showing.tracks();
    let words = |run: usize| {
        let failure = || Some(tracks[run].latest()?.report().failure.as_ref()?.to_string());
        Some((run, tracks[run].breakdown.clone().or_else(failure)?))
    };
    let Some((run, words)) = [showing.selected].into_iter().chain(0..tracks.len()).find_map(words) else {
        return;
    };
    let (mishap, red) =
        (tracks[run].mishap.filter(|mishap| mishap.onset.is_some()), colour(ui, Colour::Danger));
    let text = format!("\"{}\" stopped. {words}", showing.scenario.runs[run].name);
    let frame = Frame::new()
        .fill(red.gamma_multiply(0.1))
        .stroke((1.0, red))
        .corner_radius(6)
        .inner_margin(vec2(10.0, 6.0));
    // In a lecture the plots need the room, and the pointer brings up the rest.
    let wrap = if showing.presenting { egui::TextWrapMode::Truncate } else { egui::TextWrapMode::Wrap };
    frame.show(ui, |ui| {
        let buttons = |ui: &mut Ui| {
            if can_undo && ui.button("Undo").accessible_name("Undo the last edit").clicked() {
                requests.push(Request::Command(Command::Undo));
            }
            let help = "Play the last steps before the failure in slow motion.";
            if let Some(mishap) = mishap
                && ui.add(Button::new("Watch it fail").selected(true)).on_hover_text(help).clicked()
            {
                requests.push(Request::Watch(run, mishap));
            }
        };
        egui::Sides::new().shrink_left().wrap_mode(wrap).show(ui, |ui| ui.label(text), buttons);
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_get_what_they_need_or_give_way_by_rank() {
        for (room, kept) in [(330.0, 1), (420.0, 2), (900.0, 3)] {
            let ([name, health], widths) =
                super::share(room, [120.0, 100.0], vec![(1, 70.0), (0, 70.0), (2, 70.0)]);
            assert_eq!(widths.iter().map(Option::is_some).collect::<Vec<_>>(), [kept > 1, kept > 2, true]);
            assert!(name >= 120.0 && health >= 100.0 && widths.iter().flatten().all(|&width| width >= 70.0));
            let whole = name + health + widths.iter().flatten().sum::<f32>() + super::GAP * (kept + 1) as f32;
            assert!((whole - room).abs() < 0.01, "{whole}");
        }
    }
}
