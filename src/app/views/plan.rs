//! The runs on a mesh as maps, from above or in 3D.

use super::{View, plan_controls, profiles, section};
use crate::app::chart_view::show_figure;
use crate::app::session::Session;
use crate::app::solver::Moment;
use crate::chart::{Camera, Chart, Figure};
use crate::export::figure::{Maps, Plot};
use crate::plots::plan::{Atlas, Map, Sheet, Style};
use crate::plots::{TRIM, tile};
use crate::units::duration;
use crate::{Quantity, Scenario};
use egui::{CursorIcon, PointerButton, Response, Ui};
use std::sync::Arc;

const DEGREES_PER_POINT: f64 = 0.4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Runs {
    #[default]
    All,
    Selected,
    /// Each of the others less the selected one.
    Differences,
}

/// What the user has chosen to see. Lessons set it, and films follow it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub map: Map,
    pub style: Style,
    pub runs: Runs,
    pub has_section: bool,
}

/// The runs that are drawn, with the base of any differences first.
pub(crate) fn runs(session: &Session) -> Vec<usize> {
    let (all, selected) = (0..session.scenario().runs.len(), session.selected);
    match session.plan.runs {
        Runs::All => all.collect(),
        Runs::Selected => vec![selected],
        Runs::Differences => [selected].into_iter().chain(all.filter(|&run| run != selected)).collect(),
    }
}

/// How a film is to draw its maps and sections.
pub(crate) fn maps(session: &Session) -> Maps {
    let section = session.backdrop.as_ref().and_then(|backdrop| backdrop.section());
    Maps { style: session.plan.style.clone(), section, are_differences: are_differences(session) }
}

fn are_differences(session: &Session) -> bool {
    session.plan.runs == Runs::Differences && session.scenario().runs.len() > 1
}

/// The field of a section that goes with the map.
fn profiled(quantity: Quantity) -> Quantity {
    match quantity {
        Quantity::SPEED | Quantity::VELOCITY_X | Quantity::VELOCITY_Y => Quantity::VELOCITY,
        same => same,
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// The half-range of changes or differences, and what it is of.
    largest: f64,
    subject: Option<(Arc<Scenario>, Quantity, Vec<usize>, bool)>,
    /// The maps as they were last drawn, with any zoom.
    shown: Vec<Chart>,
}

impl Plan {
    fn charts(&mut self, session: &Session) -> Option<Vec<Chart>> {
        let (scenario, backdrop, choices) = (session.scenario(), session.backdrop.as_ref()?, &session.plan);
        let (runs, is_less) = (runs(session), are_differences(session));
        let subject = Some((scenario.clone(), choices.map.quantity, runs.clone(), is_less));
        let is_same = self.subject.as_ref().zip(subject.as_ref()).is_some_and(|(old, new)| {
            Arc::ptr_eq(&old.0, &new.0) && (old.1, &old.2, old.3) == (new.1, &new.2, new.3)
        });
        let tracks = session.solvers.tracks();
        // Until an edit has been solved, the old curves stand in, and must not set the scale.
        if !is_same || runs.iter().any(|&run| tracks[run].stale.is_some()) {
            (self.subject, self.largest) = (subject, 0.0);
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
        let sheets = moments.iter().map(|(name, own, base)| {
            let lag = (own.time() < session.clock.time()).then(|| format!(", at {}", duration(own.time())));
            let title = format!("{name}{}", lag.unwrap_or_default());
            let (run, less) = (own.fields(), base.as_ref().map(Moment::fields));
            Sheet { title, run, less, failure: own.report().failure.as_ref() }
        });
        let atlas = Atlas {
            site: backdrop.site()?,
            style: &choices.style,
            extents: &session.solvers.extents(),
            gauges: &scenario.gauges,
            section: backdrop.section().filter(|_| choices.has_section),
        };
        Some(atlas.charts(choices.map, &sheets.collect::<Vec<_>>(), &mut self.largest))
    }

    fn page(session: &Session, maps: Vec<Chart>, room: [f64; 2]) -> Figure {
        let field = [profiled(session.plan.map.quantity)];
        let profile = session
            .plan
            .has_section
            .then(|| profiles::draw(session, true, |scene| scene.figure(false, &field)));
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

fn turn(response: &Response, camera: &mut Camera) {
    if response.dragged_by(PointerButton::Primary) {
        let drag = response.drag_delta();
        *camera =
            camera.turned(-DEGREES_PER_POINT * f64::from(drag.x), DEGREES_PER_POINT * f64::from(drag.y));
        response.ctx.request_repaint();
    } else if response.double_clicked() {
        *camera = Camera::default();
    }
    response.clone().on_hover_cursor(CursorIcon::Grab);
}

impl View for Plan {
    fn title(&self) -> &'static str {
        "Plan"
    }

    fn applies(&self, session: &Session) -> bool {
        session.scenario().problem.plan.is_some()
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let colours = self.shown.first().and_then(|chart| chart.surface()?.axis.range);
        ui.horizontal_wrapped(|ui| plan_controls::show(ui, session, colours));
        self.shown = self.charts(session).unwrap_or_default();
        if self.shown.is_empty() {
            ui.centered_and_justified(|ui| ui.weak("The maps appear once the runs have started."));
            return;
        }
        let room = ui.available_size();
        let share = if session.plan.has_section { 0.55 } else { 0.9 } / self.shown.len() as f64;
        let shape = (share * f64::from(room.y) - TRIM[1]) / (f64::from(room.x) - TRIM[0]);
        self.shown.iter_mut().for_each(|chart| heighten(chart, shape.min(0.45)));
        let figure = Self::page(session, self.shown.clone(), [room.x.into(), room.y.into()]);
        // Each kind of view keeps a zoom of its own.
        let name = if session.plan.map.is_3d { "3d" } else { "plan" };
        for (index, (chart, shown)) in self.shown.iter_mut().zip(show_figure(ui, name, &figure)).enumerate() {
            *chart = std::mem::take(chart).showing(shown.visible);
            if chart.is_block() {
                turn(&shown.response, &mut session.plan.style.camera);
            } else if session.plan.has_section {
                section::handles(ui, index, &shown.viewport, session);
            }
        }
    }

    fn figure(&self, session: &Session) -> Option<Figure> {
        let room = session.settings.page().ok().filter(|_| !self.shown.is_empty())?.room();
        let place = session.backdrop.as_ref().filter(|_| session.plan.has_section).map(|it| it.whereabouts());
        let (name, time) = (&session.scenario().name, duration(session.clock.time()));
        let caption = format!("{name}{}, after {time}", place.unwrap_or_default());
        Some(Self::page(session, self.shown.clone(), room).captioned(caption))
    }

    fn film(&self, session: &Session) -> Vec<Plot> {
        let Choices { map, has_section, .. } = session.plan;
        [Plot::Map(map)]
            .into_iter()
            .chain(has_section.then_some(Plot::Field(profiled(map.quantity))))
            .collect()
    }
}
