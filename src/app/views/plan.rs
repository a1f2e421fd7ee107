//! The runs on a mesh as maps, from above or in 3D.

use super::tracers::{Current, Tracers};
use super::turning::turn;
use super::view::View;
use super::{plan_controls, profiles, section};
use crate::app::commands::Command;
use crate::app::request::{Request, Requests};
use crate::app::session::Showing;
use crate::app::session::map_choices::{Choices, Runs};
use crate::app::session::solver::Moment;
use crate::app::widgets::chart_view::{ChartResponse, show_figure};
use crate::base::units::duration;
use crate::output::chart::{Camera, Chart, Figure};
use crate::output::figure::{Maps, Plot};
use crate::output::plots::plan::{Atlas, Map, Sheet};
use crate::output::plots::slice::SLICE;
use crate::output::plots::{TRIM, tile};
use crate::{Quantity, Scenario};
use egui::Ui;
use std::sync::Arc;

/// The runs that are drawn, with the base of any differences first.
pub(crate) fn runs(showing: Showing) -> Vec<usize> {
    let (all, selected) = (0..showing.scenario.runs.len(), showing.selected);
    match showing.plan.runs {
        Runs::All => all.collect(),
        Runs::Selected => vec![selected],
        Runs::Differences => [selected].into_iter().chain(all.filter(|&run| run != selected)).collect(),
    }
}

/// How a film is to draw its maps and sections.
pub(crate) fn maps(showing: Showing) -> Maps {
    let section = showing.backdrop.and_then(|backdrop| backdrop.section());
    Maps { style: showing.plan.style.clone(), section, are_differences: are_differences(showing) }
}

fn are_differences(showing: Showing) -> bool {
    showing.plan.runs == Runs::Differences && showing.scenario.runs.len() > 1
}

/// The field of a section that goes with the map.
fn profiled(showing: Showing) -> Quantity {
    let suspension = showing.scenario.problem.sediment.suspension.as_ref();
    match showing.plan.map.quantity {
        Quantity::CONCENTRATION if suspension.is_some_and(|it| it.layers > 1) => SLICE,
        Quantity::SPEED | Quantity::VELOCITY_X | Quantity::VELOCITY_Y => Quantity::VELOCITY,
        Quantity::D50 => crate::output::plots::strata::STRATA,
        same => same,
    }
}

#[derive(PartialEq)]
struct Subject {
    maps: Vec<Map>,
    runs: Vec<usize>,
    /// Whether the first run is taken from the others.
    is_less: bool,
}

#[derive(Default)]
pub(super) struct Plan {
    /// The half-range of changes or differences on each map, and what it is of.
    largest: [f64; 2],
    subject: Option<(Arc<Scenario>, Subject)>,
    /// The maps as they were last drawn, with any zoom.
    shown: Vec<Chart>,
    /// The flow of each run that is mapped, while there are tracers.
    currents: Vec<Current>,
    tracers: Vec<Tracers>,
}

impl Plan {
    fn charts(&mut self, showing: Showing) -> Option<Vec<Chart>> {
        let (scenario, backdrop, choices) = (showing.scenario, showing.backdrop?, showing.plan);
        let (runs, is_less) = (runs(showing), are_differences(showing));
        let subject = Subject { maps: choices.maps().collect(), runs: runs.clone(), is_less };
        let is_same =
            self.subject.as_ref().is_some_and(|(old, was)| Arc::ptr_eq(old, scenario) && *was == subject);
        let tracks = showing.tracks();
        // Until an edit has been solved, the old curves stand in, and must not set the scale.
        if !is_same || runs.iter().any(|&run| tracks[run].stale.is_some()) {
            (self.subject, self.largest) = (Some((scenario.clone(), subject)), [0.0; 2]);
        }
        let name = |run: usize| &scenario.runs[run].name;
        let moments = |&run: &usize| -> Option<(String, Moment, Option<Moment>)> {
            let own = tracks[run].latest()?;
            if !is_less {
                return Some((name(run).clone(), own.clone(), None));
            }
            // Both as they were when the one that lags has got to.
            let time = own.time().min(tracks[runs[0]].latest()?.time());
            let at = |run: usize| {
                tracks[run].latest().filter(|it| it.time() == time).cloned().or(tracks[run].at(time))
            };
            Some((format!("{} − {}", name(run), name(runs[0])), at(run)?, Some(at(runs[0])?)))
        };
        let moments: Vec<_> = runs.iter().skip(is_less.into()).filter_map(moments).collect();
        let extents = showing.solvers.extents();
        let fastest = extents.get(Quantity::SPEED.name).map_or(0.0, |[_, fastest]| fastest);
        let traced = moments.iter().filter(|_| choices.has_tracers && !choices.map.is_3d);
        self.currents = traced.filter_map(|(_, own, _)| Current::of(own.fields(), fastest)).collect();
        let sheets = |map: Map| -> Vec<Sheet> {
            let field =
                choices.also.map(|_| format!(": {}", map.quantity.label.to_lowercase())).unwrap_or_default();
            let sheets = moments.iter().map(|(name, own, base)| {
                let lag =
                    (own.time() < showing.clock.time()).then(|| format!(", at {}", duration(own.time())));
                let title = format!("{name}{}{field}", lag.unwrap_or_default());
                let (run, less) = (own.fields(), base.as_ref().map(Moment::fields));
                Sheet { title, run, less, failure: own.report().failure.as_ref() }
            });
            sheets.collect()
        };
        let atlas = Atlas {
            site: backdrop.site()?,
            style: &choices.style,
            extents: &extents,
            gauges: &scenario.gauges,
            section: backdrop.section().filter(|_| choices.has_section),
        };
        let maps = choices.maps().zip(&mut self.largest);
        Some(maps.flat_map(|(map, largest)| atlas.charts(map, &sheets(map), largest)).collect())
    }

    fn maps(&mut self, ui: &mut Ui, showing: Showing, camera: &mut Camera, requests: &mut Requests) {
        self.shown = self.charts(showing).unwrap_or_default();
        if self.shown.is_empty() {
            ui.centered_and_justified(|ui| ui.weak("The maps appear once the runs have started."));
            return;
        }
        let room = ui.available_size();
        let share = if showing.plan.has_section { 0.55 } else { 0.9 } / self.shown.len() as f64;
        let shape = (share * f64::from(room.y) - TRIM[1]) / (f64::from(room.x) - TRIM[0]);
        self.shown.iter_mut().for_each(|chart| heighten(chart, shape.min(0.45)));
        let figure = Self::page(showing, self.shown.clone(), [room.x.into(), room.y.into()]);
        // Each kind of view keeps a zoom of its own.
        let name = if showing.plan.map.is_3d { "3d" } else { "plan" };
        let responses = show_figure(ui, name, &figure);
        self.trace(ui, showing, &responses);
        for (index, (chart, shown)) in self.shown.iter_mut().zip(responses).enumerate() {
            *chart = std::mem::take(chart).showing(shown.visible);
            if chart.is_block() {
                turn(&shown.response, camera, Camera::default());
            } else if showing.plan.has_section {
                section::handles(ui, index, &shown.viewport, showing.backdrop, requests);
            }
        }
    }

    /// The clock keeps the window drawing while it plays, so the tracers ask for no frames of their own.
    fn trace(&mut self, ui: &Ui, showing: Showing, responses: &[ChartResponse]) {
        let runs = self.currents.len();
        self.tracers.resize_with(runs, Tracers::default);
        // Some maps are missing while a new mesh is solved.
        if self.shown.len() != runs * showing.plan.maps().count() {
            return;
        }
        let seconds =
            if showing.clock.is_playing() { ui.input(|input| input.stable_dt).min(0.1) } else { 0.0 };
        for (index, map) in responses.iter().take(self.shown.len()).enumerate() {
            let (tracers, current) = (&mut self.tracers[index % runs], &self.currents[index % runs]);
            if index < runs {
                tracers.drift(current, &map.viewport, seconds.into());
            }
            tracers.paint(&ui.painter_at(map.response.rect), current, &map.viewport);
        }
    }

    fn page(showing: Showing, maps: Vec<Chart>, room: [f64; 2]) -> Figure {
        let field = [profiled(showing)];
        let profile = showing
            .plan
            .has_section
            .then(|| profiles::draw(showing, true, |scene| scene.figure(false, &field)));
        tile(maps, profile.flatten().unwrap_or_default(), room)
    }
}

/// Gives a long, thin map a frame at least this high for its width, which leaves room to zoom in.
fn heighten(chart: &mut Chart, shape: f64) {
    if let (Some([left, right]), Some([low, high])) = (chart.x.range, &mut chart.y.range) {
        let margin = (shape * (right - left) - (*high - *low)).max(0.0) / 2.0;
        (*low, *high) = (*low - margin, *high + margin);
    }
}

impl View for Plan {
    fn title(&self) -> &'static str {
        "Plan"
    }

    fn applies(&self, showing: Showing) -> bool {
        showing.scenario.problem.plan.is_some()
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        let colours = self.shown.first().and_then(|chart| chart.surface()?.axis.range);
        let mut choices = showing.plan.clone();
        ui.horizontal_wrapped(|ui| {
            plan_controls::show(ui, showing, &mut choices, colours);
            if !showing.presenting {
                ui.separator();
                let draw = ui.button(Command::DrawRiver.label());
                let draw =
                    draw.on_hover_text("Click a centre line or an outline, and get a river that runs.");
                requests.push_if(draw.clicked(), Request::Command(Command::DrawRiver));
            }
        });
        self.maps(ui, showing, &mut choices.style.camera, requests);
        requests.push_if(choices != *showing.plan, Request::ChooseMaps(choices));
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let room = showing.settings.page().ok().filter(|_| !self.shown.is_empty())?.room();
        let place = showing.backdrop.filter(|_| showing.plan.has_section).map(|it| it.whereabouts());
        let (name, time) = (&showing.scenario.name, duration(showing.clock.time()));
        let caption = format!("{name}{}, after {time}", place.unwrap_or_default());
        Some(Self::page(showing, self.shown.clone(), room).captioned(caption))
    }

    fn film(&self, showing: Showing) -> Vec<Plot> {
        let Choices { has_section, .. } = *showing.plan;
        showing
            .plan
            .maps()
            .map(Plot::Map)
            .chain(has_section.then_some(Plot::Field(profiled(showing))))
            .collect()
    }
}
