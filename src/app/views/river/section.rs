//! The section under the cursor, below the long profile that the cursor moves along.

use super::cursor::{Cursor, Stops};
use super::survey::Survey;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::views::profiles;
use crate::app::views::view::View;
use crate::app::widgets::chart_view::{colour, show_figure_with};
use crate::base::units::duration;
use crate::output::chart::{Chart, Colour, Figure, Layer};
use crate::output::figure::Plot;
use crate::output::plots::cross_section::{self, beneath, cell_at, nearest, water_level};
use crate::output::plots::main_quantities;
use crate::{Frame, Quantity};
use egui::{ComboBox, Panel, RichText, Ui};

/// Shown beside the banks in a close view, as a share of the width between them.
const BESIDE_THE_BANKS: f64 = 0.3;

#[derive(Default)]
pub(crate) struct SectionView {
    cursor: Cursor,
    /// What is plotted along the reach in place of the side view.
    field: Option<Quantity>,
    is_close: bool,
    /// While the surveyed points are being edited.
    survey: Option<Survey>,
    /// The plots as they were last drawn, with any zoom.
    shown: Option<Figure>,
}

fn selected_frame(showing: Showing<'_>) -> Option<&Frame> {
    Some(showing.tracks()[showing.selected].latest()?.frame())
}

/// Water and ground explain themselves, and a second row of legend would cost the plots a tenth of their height.
/// The runs' names change as they catch up with an edit, which would shift the points under the pointer.
fn briefer(mut figure: Figure, is_editing: bool) -> Figure {
    for layer in figure.rows.iter_mut().flat_map(|row| &mut row.charts).flat_map(|chart| &mut chart.layers) {
        match layer {
            Layer::Area(area) => area.name.clear(),
            Layer::Line(line) if is_editing => line.name.clear(),
            _ => {}
        }
    }
    figure
}

impl SectionView {
    /// Shows the section at `x`, or else in the middle, below this field or else the side view.
    pub fn begin(&mut self, x: Option<f64>, field: Option<Quantity>) {
        *self = Self { cursor: Cursor::at(x), field, ..Self::default() };
    }

    pub fn edit(&mut self) {
        self.survey.get_or_insert_default();
    }

    fn stops(&self) -> Stops {
        if self.survey.is_some() { Stops::Surveyed } else { Stops::Anywhere }
    }

    fn x(&self, showing: Showing) -> f64 {
        self.cursor.x(&showing.scenario.problem, self.stops())
    }

    fn plots(&self, showing: Showing) -> Option<Figure> {
        let (problem, x, mut section) = (&showing.in_force.scenario.problem, self.x(showing), None);
        let mut along = profiles::draw(showing, true, |scene| {
            section = match &self.survey {
                Some(survey) => {
                    Some(survey.chart(problem, selected_frame(showing).and_then(|it| water_level(it, x))))
                }
                None => scene.cross_section(problem, x).map(|chart| self.framed(chart, showing)),
            };
            scene.figure(self.field.is_none(), self.field.as_slice())
        })?;
        along.rows.truncate(1);
        let mut figure = beneath(along, [(x, section?)]);
        if self.survey.is_some() {
            figure.rows[0].weight /= 2.0;
        }
        Some(figure)
    }

    /// Narrows a section's chart to its channel, if that is asked for.
    fn framed(&self, mut chart: Chart, showing: Showing) -> Chart {
        let close = || {
            let frame = selected_frame(showing).filter(|_| self.is_close)?;
            let first = frame.ground.as_ref()?.first(cell_at(frame, self.x(showing))?);
            let (channel, beside) = (first.channel(), BESIDE_THE_BANKS * first.channel_width());
            let [left, right] = chart.x.range?;
            let [from, to] = [*channel.start(), *channel.end()].map(|bank| first.stations[bank]);
            Some([left.max(from - beside), right.min(to + beside)])
        };
        chart.x.range = close().or(chart.x.range);
        chart
    }

    fn controls(&mut self, ui: &mut Ui, showing: Showing) {
        self.cursor.controls(ui, &showing.scenario.problem, self.stops());
        ui.separator();
        let label = |field: Option<Quantity>| field.map_or("Long profile", |field| field.label);
        let menu =
            ComboBox::from_id_salt("along").width(150.0).height(420.0).selected_text(label(self.field));
        let menu = menu.show_ui(ui, |ui| {
            let fields = selected_frame(showing).into_iter().flat_map(main_quantities);
            for field in [None].into_iter().chain(fields.map(Some)) {
                ui.selectable_value(&mut self.field, field, label(field));
            }
        });
        menu.response.accessible_name("Upper plot").on_hover_text("What is plotted along the reach.");
        if self.survey.is_none() {
            let mut is_whole = !self.is_close;
            ui.checkbox(&mut is_whole, "Floodplains").on_hover_text("Untick it to see the channel larger.");
            self.is_close = !is_whole;
        }
        ui.separator();
        let help = "Move, add and remove the points of the nearest surveyed section.";
        let button = egui::Button::new("Edit points").selected(self.survey.is_some());
        if ui.add(button).on_hover_text(help).clicked() && self.survey.take().is_none() {
            self.edit();
        }
    }

    fn readings(&self, ui: &mut Ui, showing: Showing) {
        if self.survey.is_some() {
            ui.weak("Drag a point to move it, click the line to add one, and press Delete to remove the chosen one.");
            return;
        }
        let name = &showing.scenario.runs[showing.selected].name;
        ui.label(RichText::new(name).color(colour(ui, Colour::Run(showing.selected))))
            .on_hover_text("Click another run in the table to read its own.");
        let readings =
            selected_frame(showing).and_then(|frame| cross_section::readings(frame, self.x(showing)));
        for (name, value) in readings.into_iter().flatten() {
            ui.add_space(6.0);
            ui.weak(name);
            ui.strong(value);
        }
        ui.response()
            .on_hover_text("The bed change is that of the lowest point, and in brackets that of the area.");
    }
}

impl View for SectionView {
    fn title(&self) -> &'static str {
        "Section"
    }

    fn applies(&self, showing: Showing) -> bool {
        showing.scenario.problem.has_sections()
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        let problem = &showing.scenario.problem;
        // Below the plots, the controls are reached without crossing the one that moves the cursor.
        let foot = Panel::bottom("section controls").resizable(false).show_separator_line(false);
        foot.frame(egui::Frame::NONE).show(ui, |ui| {
            // One line at any width, so that the plots hold still as the numbers change.
            egui::ScrollArea::horizontal().id_salt("readings").auto_shrink([false, true]).show(ui, |ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.horizontal(|ui| self.readings(ui, showing));
            });
            ui.horizontal_wrapped(|ui| self.controls(ui, showing));
        });
        let index = nearest(&problem.sections, self.x(showing));
        if let Some(survey) = &mut self.survey {
            survey.turn_to(index);
            let side = Panel::right("surveyed points").resizable(false).exact_size(290.0);
            side.frame(egui::Frame::new().inner_margin(8)).show(ui, |ui| survey.table(ui, problem, requests));
        }
        let Some(mut figure) = self.plots(showing) else {
            self.shown = None;
            ui.centered_and_justified(|ui| ui.weak("The section appears once the runs have started."));
            return;
        };
        let on_screen = briefer(figure.clone(), self.survey.is_some());
        // Readings of the upper plot would cover the section.
        let shown = show_figure_with(ui, "section", &on_screen, |row, view| view.readings(row > 0));
        if let [along, across] = &shown[..] {
            let [origin, length] = problem.extent();
            self.cursor.follow(ui, along, [origin, origin + length], self.stops());
            if let Some(survey) = &mut self.survey {
                survey.handles(ui, across, problem, requests);
            }
        }
        for (chart, shown) in figure.rows.iter_mut().flat_map(|row| &mut row.charts).zip(shown) {
            *chart = std::mem::take(chart).showing(shown.visible);
        }
        self.shown = Some(figure);
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let (scenario, frame) = (showing.scenario, selected_frame(showing).filter(|_| self.survey.is_none()));
        let run = &scenario.runs[showing.selected].name;
        let readings = frame.and_then(|frame| cross_section::sentence(run, frame, self.x(showing)));
        let time = duration(showing.clock.time());
        Some(self.shown.clone()?.captioned(format!(
            "{}, after {time}. {}",
            scenario.name,
            readings.unwrap_or_default()
        )))
    }

    fn film(&self, showing: Showing) -> Vec<Plot> {
        let x = self.cursor.asked.map(|_| self.x(showing));
        // A pointer gives more digits than a saved view needs.
        let step = 10_f64.powf((showing.scenario.problem.line().spacing() / 10.0).log10().floor());
        let x = x
            .map(|x| (x / step).round() / step.recip())
            .filter(|&x| showing.scenario.problem.line().contains(x))
            .or(x);
        [Plot::CrossSection(x)].into_iter().chain(self.field.map(Plot::Field)).collect()
    }
}
