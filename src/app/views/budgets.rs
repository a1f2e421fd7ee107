//! The accounts of water and sediment of the selected run.

use super::view::View;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::widgets::chart_view::show_figure;
use crate::base::units::{digits, duration, millimetres};
use crate::output::chart::Figure;
use crate::output::plots::over_time::Timeline;
use crate::{Budget, Frame, Report};
use egui::{Grid, RichText, ScrollArea, Ui};

/// The most of the height that the table takes, however many size classes it lists.
const TABLE_SHARE: f32 = 0.45;

pub(super) struct Budgets;

/// In a channel with no cross-sections, volumes are for each metre of width.
fn unit(frame: &Frame) -> &'static str {
    if frame.grid.line().is_some() && frame.ground.is_none() { "m³/m" } else { "m³" }
}

fn heading(showing: Showing, report: &Report) -> String {
    format!("{} after {}", showing.scenario.runs[showing.selected].name, duration(report.bed_time))
}

fn table(ui: &mut Ui, heading: &str, report: &Report, frame: &Frame) {
    let columns = [
        ("Entered", "What came in through the boundary. Sediment counts as bed, with its pores."),
        ("Left", "What went out through the boundary."),
        ("Stored", "The gain inside since the start."),
        ("Unaccounted", "Stored − entered + left. Only rounding should remain."),
        (
            "Relative error",
            "What is unaccounted, over the volume moved: the largest of what entered, what left, and all rises and falls inside.",
        ),
    ];
    let width = (ui.available_width() / 6.0 - 12.0).min(170.0);
    let (unit, sizes) = (unit(frame), frame.strata.iter().flat_map(|strata| &strata.sizes));
    let totals = report.budgets.iter().map(|(total, budget)| (RichText::new(total.label).strong(), budget));
    let classes = sizes.map(|&size| RichText::new(format!("   of {}", millimetres(size))));
    Grid::new("budgets").striped(true).min_col_width(width).show(ui, |ui| {
        ui.weak(heading);
        for (title, help) in columns {
            ui.strong(title).on_hover_text(help);
        }
        ui.end_row();
        for (label, &Budget { entered, left, stored, error, .. }) in
            totals.chain(classes.zip(&report.fraction_budgets))
        {
            ui.label(label);
            for (volume, count) in [(entered, 5), (left, 5), (stored, 5), (stored - entered + left, 2)] {
                ui.label(format!("{} {unit}", digits(volume, count)));
            }
            ui.label(digits(error, 2));
            ui.end_row();
        }
    });
}

impl View for Budgets {
    fn title(&self) -> &'static str {
        "Budgets"
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, _: &mut Requests) {
        let Some(moment) = showing.tracks()[showing.selected].latest() else { return };
        let area = ScrollArea::vertical().max_height(TABLE_SHARE * ui.available_height());
        area.show(ui, |ui| table(ui, &heading(showing, moment.report()), moment.report(), moment.solved()));
        if let Some(figure) = self.figure(showing) {
            show_figure(ui, "budgets", &figure);
        }
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let track = &showing.tracks()[showing.selected];
        let (moment, timeline) = (track.latest()?, Timeline::new(showing.scenario, showing.clock.time()));
        let mut figure = Figure::default().captioned(heading(showing, moment.report()));
        for (index, (total, _)) in moment.report().budgets.iter().enumerate() {
            let budgets = track.trace(0.0..=moment.report().bed_time, |_, report| report.budgets[index].1);
            figure = figure.row(1.0, [timeline.budget(total.label, unit(moment.solved()), &budgets)]);
        }
        Some(figure)
    }
}
