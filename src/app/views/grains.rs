//! A graded bed or a suspended load along the reach, and its make-up at the place under the cursor.

use super::profiles;
use super::river::{Cursor, Stops};
use super::view::View;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::widgets::chart_view::show_figure;
use crate::base::units::duration;
use crate::output::chart::Figure;
use crate::output::figure::Plot;
use crate::output::plots::slice::SLICE;
use crate::output::plots::strata::{LEVELLED_STRATA, STRATA};
use crate::output::plots::{self, Backdrop, column::has_layers, spot::beside};
use crate::{Frame, Quantity};
use egui::{ComboBox, Panel, Ui};

#[derive(Default)]
pub(crate) struct Grains {
    cursor: Cursor,
    /// The plot across the top. `None` is the strata, the slice of the water, or else the side view.
    upper: Option<Plot>,
    /// The plots as they were last drawn, with any zoom.
    shown: Option<Figure>,
}

fn frame(showing: Showing<'_>) -> Option<&Frame> {
    Some(showing.tracks().iter().find_map(|track| track.latest())?.solved())
}

fn label(plot: Plot) -> &'static str {
    plot.field().map_or("Channel", |field| field.label)
}

impl Grains {
    /// Shows the place and the first plot along the reach that these name.
    pub fn begin(&mut self, plots: &[Plot]) {
        let x = plots.iter().find_map(|plot| plot.spot()).flatten();
        *self = Self {
            cursor: Cursor::at(x),
            upper: plots.iter().copied().find(|plot| plot.is_along()),
            shown: None,
        };
    }

    /// From the top down.
    fn along(&self, frame: &Frame) -> Vec<Plot> {
        let is_there = |field: &Quantity| plots::profile_quantities(frame).any(|known| known == *field);
        // The fall of a surveyed river dwarfs its layers.
        let strata = if frame.ground.is_some() { LEVELLED_STRATA } else { STRATA };
        let usual = [strata, SLICE].into_iter().find(is_there).map_or(Plot::Channel, Plot::Field);
        let upper = self.upper.filter(|plot| plot.field().as_ref().is_none_or(is_there)).unwrap_or(usual);
        let lower = [Quantity::D50, Quantity::CONCENTRATION].into_iter().filter(is_there).map(Plot::Field);
        [upper].into_iter().chain(lower.filter(|&plot| plot != upper)).collect()
    }

    fn plots(&self, showing: Showing) -> Option<Figure> {
        let (backdrop, problem) = (showing.backdrop?, &showing.in_force.scenario.problem);
        let (along, x) = (self.along(frame(showing)?), backdrop.place(self.cursor.asked));
        let fields: Vec<Quantity> = along.iter().filter_map(|plot| plot.field()).collect();
        let start = showing.tracks().iter().find_map(|track| track.at(0.0));
        let first = start.as_ref().and_then(|start| profiles::profile(backdrop, start, true));
        let (mut spots, mut rows) = (Vec::new(), 0);
        let mut figure = profiles::draw(showing, true, |scene| {
            spots.extend([scene.grading(problem, first.as_deref(), x), scene.column(problem, x)]);
            let figure = scene.figure(along[0] == Plot::Channel, &fields);
            rows = figure.rows.len();
            figure
        })?;
        // The differences from the references have the Profiles tab.
        figure.rows.truncate(rows);
        Some(beside(figure, spots.into_iter().flatten().map(|chart| (x, chart))))
    }

    fn controls(&mut self, ui: &mut Ui, backdrop: &Backdrop, frame: &Frame) {
        if frame.strata.is_some() || has_layers(frame) {
            self.cursor.slider(ui, backdrop.place(self.cursor.asked), backdrop.span());
            self.cursor.hold(ui);
            ui.separator();
        }
        let upper = self.along(frame)[0];
        let menu =
            ComboBox::from_id_salt("upper plot").width(150.0).height(520.0).selected_text(label(upper));
        let menu = menu.show_ui(ui, |ui| {
            for plot in [Plot::Channel].into_iter().chain(plots::main_quantities(frame).map(Plot::Field)) {
                if ui.selectable_label(plot == upper, label(plot)).clicked() {
                    self.upper = Some(plot);
                }
            }
        });
        menu.response.accessible_name("Upper plot").on_hover_text("What is plotted across the top.");
        ui.add(egui::Label::new(egui::RichText::new(backdrop.whereabouts()).weak()).truncate());
    }
}

impl View for Grains {
    fn title(&self) -> &'static str {
        "Grains"
    }

    fn applies(&self, showing: Showing) -> bool {
        let sediment = &showing.scenario.problem.sediment;
        sediment.grading.is_some() || sediment.suspension.is_some()
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, _: &mut Requests) {
        let Some((backdrop, frame)) = showing.backdrop.zip(frame(showing)) else { return };
        let foot = Panel::bottom("grain controls").resizable(false).show_separator_line(false);
        foot.frame(egui::Frame::NONE).show(ui, |ui| ui.horizontal(|ui| self.controls(ui, backdrop, frame)));
        self.shown = self.plots(showing);
        let Some(figure) = &mut self.shown else { return };
        let shown = show_figure(ui, "grains", figure);
        if let Some(upper) = shown.first() {
            self.cursor.follow(ui, upper, backdrop.span(), Stops::Anywhere);
        }
        for (chart, shown) in figure.rows.iter_mut().flat_map(|row| &mut row.charts).zip(shown) {
            *chart = std::mem::take(chart).showing(shown.visible);
        }
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let (name, place, time) =
            (&showing.scenario.name, showing.backdrop?.whereabouts(), duration(showing.clock.time()));
        Some(self.shown.clone()?.captioned(format!("{name}{place}, after {time}")))
    }

    fn film(&self, showing: Showing) -> Vec<Plot> {
        let Some((frame, backdrop)) = frame(showing).zip(showing.backdrop) else { return Vec::new() };
        // A pointer gives more digits than a saved view needs.
        let [from, to] = backdrop.span();
        let steps = 10_f64.powf(3.0 - (to - from).log10().floor());
        let x = self.cursor.asked.map(|x| (x * steps).round() / steps).filter(|x| (from..=to).contains(x));
        let spots = [
            frame.strata.is_some().then_some(Plot::Grading(x)),
            has_layers(frame).then_some(Plot::Column(x)),
        ];
        self.along(frame).into_iter().chain(spots.into_iter().flatten()).collect()
    }
}
