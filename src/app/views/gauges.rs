//! One place over time, beside the hydrograph and what was measured there.

use super::View;
use crate::app::chart_view::{ChartView, show_figure};
use crate::app::data::follower::Followers;
use crate::app::data::scores;
use crate::app::form::Form;
use crate::app::session::Session;
use crate::chart::{Chart, Figure, Line};
use crate::physics::Law;
use crate::plots::over_time::Timeline;
use crate::plots::{Curve, Scene, measured};
use crate::scenario::measurement::{Data, Measurement, OverTime};
use crate::{Quantity, Scenario};
use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{ComboBox, PopupCloseBehavior, Ui, vec2};

/// A click within this share of the channel from a gauge chooses that one.
const NEAR: f64 = 0.015;

#[derive(Default)]
pub(super) struct Gauges {
    chosen: usize,
    /// What the user picked for the upper and the lower plot.
    picked: [Option<Quantity>; 2],
    followers: Followers,
}

impl Gauges {
    fn place(&self, scenario: &Scenario) -> Option<f64> {
        scenario.gauges.get(self.chosen).map(|gauge| gauge.x)
    }

    fn measured_here<'a>(&self, scenario: &'a Scenario) -> impl Iterator<Item = (usize, &'a Measurement)> {
        let place = self.place(scenario);
        let is_here =
            move |one: &Measurement| matches!(one.data, Data::Series(OverTime { x, .. }) if Some(x) == place);
        scenario.measurements.iter().enumerate().filter(move |(_, one)| is_here(one))
    }

    fn quantities(&self, scenario: &Scenario) -> [Quantity; 2] {
        let mut measured = self.measured_here(scenario).map(|(_, one)| Quantity::from(one.quantity));
        let usual =
            if scenario.problem.sediment.law == Law::None { Quantity::SURFACE } else { Quantity::BED };
        let lower = measured.find(|&quantity| quantity != Quantity::DISCHARGE).unwrap_or(usual);
        [self.picked[0].unwrap_or(Quantity::DISCHARGE), self.picked[1].unwrap_or(lower)]
    }

    fn channel(&self, session: &Session) -> Option<Chart> {
        let moment = session.solvers.tracks()[session.selected].latest();
        let curves =
            moment.map(|moment| Curve::run("", session.selected, moment.outline())).into_iter().collect();
        let mut chart =
            Scene { backdrop: session.backdrop.as_ref()?, curves, ranges: &session.ranges }.channel();
        measured::mark_gauges(&mut chart, session.scenario(), self.chosen);
        Some(chart)
    }

    /// Chooses the gauge at `x`, or puts one at the nearest round place.
    fn click(&mut self, session: &mut Session, x: f64, width_on_show: f64) {
        let mut scenario = Scenario::clone(session.scenario());
        if let Some(near) =
            scenario.gauges.iter().position(|gauge| (gauge.x - x).abs() < NEAR * width_on_show)
        {
            self.chosen = near;
            return;
        }
        let (origin, round) = (scenario.problem.origin, 10_f64.powf((NEAR * width_on_show).log10().floor()));
        let x = ((x / round).round() * round).clamp(origin, origin + scenario.problem.length);
        scenario.add_gauge(None, crate::units::digits(x, 12).parse().unwrap_or(x), None);
        self.chosen = scenario.gauges.len() - 1;
        session.replace(scenario.check().map(|()| scenario));
    }

    fn controls(&mut self, ui: &mut Ui, session: &mut Session) {
        let scenario = session.scenario().clone();
        if scenario.gauges.is_empty() {
            ui.strong("Click the channel to put a gauge there.");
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
            .on_hover_text("The gauge on show. Click the channel to add another.");
        let stays_open = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Rename or move").config(stays_open).ui(ui, |ui| {
            ui.set_width(260.0);
            Form::new(session).contents(ui, &format!("gauges.{}", self.chosen));
        });
        if ui.button("Remove").accessible_name("Remove gauge").clicked() {
            let mut edited = Scenario::clone(&scenario);
            edited.gauges.remove(self.chosen);
            session.replace(Ok(edited));
        }
        ui.separator();
        let frame = session.solvers.tracks().iter().find_map(|track| track.latest());
        let known = frame.map_or(&[][..], |moment| moment.solved().quantities);
        for (row, (name, shown)) in
            ["Upper plot", "Lower plot"].into_iter().zip(self.quantities(&scenario)).enumerate()
        {
            let menu = ComboBox::from_id_salt(name).selected_text(shown.label).show_ui(ui, |ui| {
                for &quantity in known {
                    if ui.selectable_label(quantity == shown, quantity.label).clicked() {
                        self.picked[row] = Some(quantity);
                    }
                }
            });
            menu.response.accessible_name(name).on_hover_text(name);
        }
    }

    /// A run's line: its follower's record, and beyond that the coarser frames that playback keeps.
    fn line(&self, session: &Session, timeline: &Timeline, run: usize, quantity: Quantity) -> Option<Line> {
        let (x, now) = (self.place(session.scenario())?, session.clock.time());
        let track = &session.solvers.tracks()[run];
        let mut points = self.followers.series(session, run, self.chosen, quantity);
        points.truncate(points.partition_point(|&(time, _)| time <= now));
        let from = points.last().map_or(0.0, |&(time, _)| time.next_up());
        points.extend(track.trace(from..=now, |frame, _| frame.sample(quantity, x).unwrap_or(f64::NAN)));
        Some(timeline.line(&session.scenario().runs[run].name, points).run(run))
    }
}

impl View for Gauges {
    fn title(&self) -> &'static str {
        "Gauges"
    }

    fn applies(&self, session: &Session) -> bool {
        session.scenario().problem.plan.is_none()
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        if let Some(chart) = self.channel(session) {
            let size = vec2(ui.available_width(), (0.27 * ui.available_height()).max(100.0));
            let shown = ChartView::new("gauge places").size(size).legend(false).show(ui, &chart);
            let [from, to] = shown.visible[0];
            if let Some(at) = shown.response.interact_pointer_pos().filter(|_| shown.response.clicked()) {
                self.click(session, shown.viewport.x.value_at(at.x.into()), to - from);
            }
        }
        self.chosen = self.chosen.min(session.scenario().gauges.len().saturating_sub(1));
        ui.horizontal_wrapped(|ui| self.controls(ui, session));
        self.followers.follow(ui.ctx(), session);
        for (index, measurement) in self.measured_here(session.scenario()) {
            ui.horizontal_wrapped(|ui| {
                scores::name(ui, measurement);
                scores::of_runs(ui, session, |run| self.followers.score(session, run, index));
            });
        }
        if let Some(figure) = self.figure(session) {
            show_figure(ui, "gauges", &figure);
        }
    }

    fn figure(&self, session: &Session) -> Option<Figure> {
        let scenario = session.scenario();
        let timeline = Timeline::new(scenario, session.clock.time());
        let chart = |quantity| {
            let runs =
                (0..scenario.runs.len()).filter_map(|run| self.line(session, &timeline, run, quantity));
            timeline.gauge(quantity, self.place(scenario), runs)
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
