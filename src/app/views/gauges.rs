//! One place over time, beside the hydrograph and what was measured there.

use super::follower::Followers;
use super::view::View;
use crate::app::data::scores;
use crate::app::form::Form;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::widgets::chart_view::{ChartView, show_figure};
use crate::output::chart::{Chart, Colour, Figure, Line, Marker};
use crate::output::plots::over_time::Timeline;
use crate::output::plots::plan::{Atlas, Map, Overlay, Sheet, Style};
use crate::output::plots::{Curve, Scene, measured, structures};
use crate::scenario::measurement::{Gauge, Measurement};
use crate::{Quantity, Scenario};
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{ComboBox, Panel, PopupCloseBehavior, Ui, Vec2, vec2};

/// A click within this many points of a gauge chooses that one.
const NEAR: f64 = 12.0;

#[derive(Default)]
pub(super) struct Gauges {
    chosen: usize,
    /// The gauge that was asked for in the last frame, which is chosen once it is there.
    added: Option<usize>,
    /// What the user picked for the upper and the lower plot.
    picked: [Option<Quantity>; 2],
    followers: Followers,
}

impl Gauges {
    fn measured_here<'a>(&self, scenario: &'a Scenario) -> impl Iterator<Item = (usize, &'a Measurement)> {
        let gauge = scenario.gauges.get(self.chosen);
        scenario.measurements.iter().enumerate().filter(move |(_, one)| gauge.is_some_and(|it| one.is_at(it)))
    }

    fn quantities(&self, scenario: &Scenario) -> [Quantity; 2] {
        let mut measured = self.measured_here(scenario).map(|(_, one)| Quantity::from(one.quantity));
        let usual = if scenario.problem.sediment.moves() { Quantity::BED } else { Quantity::SURFACE };
        let upper =
            if scenario.problem.has_sections() { Quantity::TOTAL_DISCHARGE } else { Quantity::DISCHARGE };
        let lower = measured.find(|&quantity| quantity != upper).unwrap_or(usual);
        [self.picked[0].unwrap_or(upper), self.picked[1].unwrap_or(lower)]
    }

    /// The channel or the map that gauges are put on.
    fn places(&self, showing: Showing) -> Option<Chart> {
        let (backdrop, scenario) = (showing.backdrop?, showing.scenario);
        let moment = showing.tracks()[showing.selected].latest();
        if let Some(site) = backdrop.site() {
            let style = &Style { overlays: [Overlay::Shading, Overlay::Gauges].into(), ..Style::default() };
            let extents = &showing.solvers.extents();
            let sheet = Sheet { title: String::new(), run: moment?.fields(), less: None, failure: None };
            let atlas = Atlas { site, style, extents, gauges: &scenario.gauges, section: None };
            let mut chart = Chart { title: None, ..atlas.charts(Map::default(), &[sheet], &mut 0.0).pop()? };
            if let Some(&Gauge { x, y: Some(y), .. }) = scenario.gauges.get(self.chosen) {
                chart.push(Line::points("", [x], [y], Marker::Circle).colour(Colour::Run(0)).width(3.0));
            }
            return Some(chart);
        }
        let frame = moment.and_then(|moment| super::profiles::profile(backdrop, moment, false));
        let curves = frame.iter().map(|frame| Curve::run("", showing.selected, frame)).collect();
        let mut chart = Scene { backdrop, curves, ranges: showing.ranges }.channel();
        structures::mark(&mut chart, &showing.in_force.scenario.problem);
        measured::mark_gauges(&mut chart, scenario, self.chosen);
        Some(chart)
    }

    fn show_places(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests, size: Vec2) {
        let Some(chart) = self.places(showing) else { return };
        let shown = ChartView::new("gauge places").size(size).legend(false).show(ui, &chart);
        let ([from, to], view) = (shown.visible[0], shown.viewport);
        if let Some(at) = shown.response.interact_pointer_pos().filter(|_| shown.response.clicked()) {
            let y = chart.surface().map(|_| view.y.value_at(at.y.into()));
            self.click(
                showing,
                requests,
                view.x.value_at(at.x.into()),
                y,
                NEAR * (to - from) / view.x.length(),
            );
        }
    }

    /// Chooses the gauge within `reach` of a place, or puts one at the nearest round place.
    fn click(&mut self, showing: Showing, requests: &mut Requests, x: f64, y: Option<f64>, reach: f64) {
        let scenario = showing.scenario;
        let across = |gauge: &Gauge| y.map_or(0.0, |y| gauge.y.map_or(f64::INFINITY, |own| own - y));
        if let Some(near) = scenario.gauges.iter().position(|it| (it.x - x).hypot(across(it)) < reach) {
            self.chosen = near;
            return;
        }
        let ([origin, length], step) = (scenario.problem.extent(), 10_f64.powf(reach.log10().floor()));
        let round =
            |at: f64| crate::base::units::digits((at / step).round() * step, 12).parse().unwrap_or(at);
        let (x, y) = (round(x), y.map(round));
        let (x, y) = match showing.backdrop.and_then(|backdrop| backdrop.site()).zip(y) {
            Some((site, y)) if site.mesh.locate([x, y]).is_none() => {
                return requests.tell("That place is off the mesh. Click inside it.");
            }
            Some(_) => (x, y),
            None => (x.clamp(origin, origin + length), None),
        };
        self.added = Some(scenario.gauges.len());
        requests.edit(move |scenario| scenario.add_gauge(None, x, y));
    }

    fn controls(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        let scenario = showing.scenario.clone();
        let ground = if scenario.problem.plan.is_some() { "map" } else { "channel" };
        if scenario.gauges.is_empty() {
            ui.strong(format!("Click the {ground} to put a gauge there."));
            return;
        }
        let name = &scenario.gauges[self.chosen].name;
        let menu = ComboBox::from_id_salt("gauge").selected_text(name).show_ui(ui, |ui| {
            for (index, gauge) in scenario.gauges.iter().enumerate() {
                ui.selectable_value(&mut self.chosen, index, &gauge.name);
            }
        });
        menu.response
            .accessible_name("Gauge")
            .on_hover_text(format!("The gauge on show. Click the {ground} to add another."));
        let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Rename or move").config(stays_open).ui(ui, |ui| {
            ui.set_width(260.0);
            Form::new(showing, requests).contents(ui, &format!("gauges.{}", self.chosen));
        });
        if ui.button("Remove").accessible_name("Remove gauge").clicked() {
            let index = self.chosen;
            requests.edit(move |scenario| drop(scenario.gauges.remove(index)));
        }
        ui.separator();
        let frame = showing.tracks().iter().find_map(|track| track.latest());
        let known = frame.map_or(&[][..], |moment| moment.solved().quantities);
        self.picked = self.picked.map(|picked| picked.filter(|it| known.is_empty() || known.contains(it)));
        for (row, (name, shown)) in
            ["Upper plot", "Lower plot"].into_iter().zip(self.quantities(&scenario)).enumerate()
        {
            let menu = ComboBox::from_id_salt(name).selected_text(shown.label).show_ui(ui, |ui| {
                for &quantity in known.iter().filter(|&&one| crate::output::plots::stem(one).is_none()) {
                    if ui.selectable_label(quantity == shown, quantity.label).clicked() {
                        self.picked[row] = Some(quantity);
                    }
                }
            });
            menu.response.accessible_name(name).on_hover_text(name);
        }
    }

    /// A run's line: its follower's record, and beyond that the coarser frames that playback keeps.
    fn line(&self, showing: Showing, timeline: &Timeline, run: usize, quantity: Quantity) -> Option<Line> {
        let (gauge, now) = (showing.scenario.gauges.get(self.chosen)?, showing.clock.time());
        let track = &showing.tracks()[run];
        let mut points = self.followers.series(showing, run, self.chosen, quantity);
        points.truncate(points.partition_point(|&(time, _)| time <= now));
        let from = points.last().map_or(0.0, |&(time, _)| time.next_up());
        points.extend(track.trace(from..=now, |frame, _| gauge.read(frame, quantity).unwrap_or(f64::NAN)));
        Some(timeline.line(&showing.scenario.runs[run].name, points).run(run))
    }
}

impl View for Gauges {
    fn title(&self) -> &'static str {
        "Gauges"
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        self.chosen = self.added.take().unwrap_or(self.chosen);
        let bounds = showing.backdrop.and_then(|backdrop| Some(backdrop.site()?.mesh.bounds));
        let room = ui.available_size();
        match bounds.map(|[low, high]| (high[0] - low[0]) / (high[1] - low[1])) {
            Some(shape) if shape < 2.5 => {
                let side = Panel::left("gauge map").resizable(false).frame(egui::Frame::NONE);
                let side = side.show_separator_line(false).exact_size(0.45 * room.x);
                side.show(ui, |ui| self.show_places(ui, showing, requests, ui.available_size()));
            }
            Some(_) => self.show_places(ui, showing, requests, vec2(room.x, (0.36 * room.y).max(100.0))),
            None => self.show_places(ui, showing, requests, vec2(room.x, (0.27 * room.y).max(100.0))),
        }
        self.chosen = self.chosen.min(showing.scenario.gauges.len().saturating_sub(1));
        ui.horizontal_wrapped(|ui| self.controls(ui, showing, requests));
        self.followers.follow(ui.ctx(), showing);
        for (index, measurement) in self.measured_here(showing.scenario) {
            ui.horizontal_wrapped(|ui| {
                scores::name(ui, measurement);
                scores::of_runs(ui, showing, |run| self.followers.score(showing, run, index));
            });
        }
        let gauge = showing.scenario.gauges.get(self.chosen);
        let frame = showing.tracks()[showing.selected].now.as_ref().map(|moment| moment.solved());
        if gauge.zip(frame).is_some_and(|(gauge, frame)| gauge.read(frame, Quantity::BED).is_none()) {
            let text = "This gauge stands outside the channel or the mesh, so it reads nothing. Move it or remove it.";
            ui.colored_label(ui.visuals().warn_fg_color, text);
        }
        if let Some(figure) = self.figure(showing) {
            show_figure(ui, "gauges", &figure);
        }
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let scenario = showing.scenario;
        let timeline = Timeline::new(scenario, showing.clock.time());
        let chart = |quantity| {
            let runs =
                (0..scenario.runs.len()).filter_map(|run| self.line(showing, &timeline, run, quantity));
            timeline.gauge(quantity, scenario.gauges.get(self.chosen), runs)
        };
        let [upper, lower] = self.quantities(scenario).map(chart);
        match scenario.gauges.get(self.chosen) {
            Some(gauge) => {
                let caption = format!("{}, at the gauge \"{}\"", scenario.name, gauge.name);
                Some(Figure::from(upper).row(1.0, [lower]).captioned(caption))
            }
            // The one layer of an empty chart marks the time on show.
            None => (upper.layers.len() > 1).then(|| upper.into()),
        }
    }
}
