//! The runs along the channel, or along the section of a mesh: the side view, and a plot of each chosen field.

use super::View;
use crate::app::chart_view::show_figure;
use crate::app::session::Session;
use crate::app::solver::Moment;
use crate::chart::{Colour, Figure};
use crate::export::figure::Plot;
use crate::plots::{Backdrop, Curve, OUTLINE_CELLS, Scene, profile_quantities};
use crate::units::duration;
use crate::{Frame, Quantity};
use egui::Ui;
use std::borrow::Cow;

pub(crate) const TITLE: &str = "Profiles";

#[derive(Default)]
pub(super) struct Profiles {
    /// The x and y ranges that each plot had on screen in the last frame.
    visible: Vec<[[f64; 2]; 2]>,
    /// Whether the plots are zoomed in so far that the outline of a large grid would be coarse.
    is_close: bool,
}

/// The figure that `lay_out` makes of the runs along the channel or the section, with any references.
pub(super) fn draw(
    session: &Session,
    every_cell: bool,
    lay_out: impl FnOnce(&Scene) -> Figure,
) -> Option<Figure> {
    let (backdrop, time) = (session.backdrop.as_ref()?, session.clock.time());
    let mut shown = Vec::new();
    for (index, (name, track)) in session.scenario().run_names().zip(session.solvers.tracks()).enumerate() {
        if let Some(moment) = &track.stale {
            let name = if track.now.is_some() { "" } else { name };
            shown.push((name.to_owned(), index, Colour::Faded(index), moment));
        }
        if let Some(moment) = &track.now {
            let lags = moment.time() < time && !track.has_ended;
            let name = if lags { format!("{name} (behind)") } else { name.into() };
            shown.push((name, index, Colour::Run(index), moment));
        }
    }
    let frames: Vec<_> = shown.iter().map(|(.., moment)| profile(backdrop, moment, every_cell)).collect();
    let curves = shown.iter().zip(&frames).filter_map(|((name, index, colour, moment), frame)| {
        let failure = backdrop.place_of(moment.report().failure.as_ref(), &moment.solved().grid);
        Some(Curve { colour: *colour, failure, ..Curve::run(name, *index, frame.as_ref()?) })
    });
    let scene = Scene { backdrop, curves: curves.collect(), ranges: &session.ranges.along(backdrop) };
    let figure = crate::app::study::overlay(session, scene, lay_out);
    Some(crate::plots::measured::overlay(figure, session.scenario()))
}

/// `None` for an old run that was on a mesh while this is not, or the other way round.
pub(super) fn profile<'a>(
    backdrop: &Backdrop,
    moment: &'a Moment,
    every_cell: bool,
) -> Option<Cow<'a, Frame>> {
    match moment.solved().grid.mesh() {
        Some(_) => backdrop.section_of(moment.fields()).map(Cow::Owned),
        None => backdrop.profile(if every_cell { moment.frame() } else { moment.outline() }),
    }
}

/// The fields that the user has chosen, of those that the runs have.
fn fields(session: &Session) -> Vec<Quantity> {
    let known = session.solvers.tracks().iter().find_map(|track| track.latest());
    let known =
        known.map_or(Scene::USUAL.into(), |moment| Vec::from_iter(profile_quantities(moment.solved())));
    let named = |name: &String| known.iter().find(|known| known.name == name).copied();
    session.settings.fields.iter().filter_map(named).collect()
}

impl Profiles {
    fn plots(session: &Session, every_cell: bool) -> Option<Figure> {
        let fields = fields(session);
        draw(session, every_cell, |scene| {
            scene.figure(session.settings.channel || fields.is_empty(), &fields)
        })
    }
}

impl View for Profiles {
    fn title(&self) -> &'static str {
        TITLE
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let place = session.backdrop.as_ref().map(Backdrop::whereabouts).unwrap_or_default();
        if !place.is_empty() {
            ui.weak(format!("The section{place}. To move it, tick Section on the Plan tab."));
        }
        crate::app::data::scores::of_profiles(ui, session);
        let Some(figure) = Self::plots(session, self.is_close) else { return };
        let shown = show_figure(ui, "profiles", &figure);
        self.visible = shown.iter().map(|chart| chart.visible).collect();
        let pixels = f64::from(ui.min_rect().width() * ui.pixels_per_point());
        let share = self
            .visible
            .first()
            .map_or(1.0, |[[from, to], _]| (to - from) / session.scenario().problem.length);
        let is_close = share < 0.99 && share * (OUTLINE_CELLS as f64) < pixels;
        if std::mem::replace(&mut self.is_close, is_close) != is_close {
            ui.ctx().request_repaint();
        }
    }

    fn film(&self, session: &Session) -> Vec<Plot> {
        let mut plots: Vec<Plot> = fields(session).into_iter().map(Plot::Field).collect();
        plots.extend((session.settings.channel || plots.is_empty()).then_some(Plot::Channel));
        plots
    }

    fn figure(&self, session: &Session) -> Option<Figure> {
        let mut figure = Self::plots(session, true)?;
        for (chart, &visible) in figure.rows.iter_mut().flat_map(|row| &mut row.charts).zip(&self.visible) {
            *chart = std::mem::take(chart).showing(visible);
        }
        Some(figure.captioned(format!(
            "{}{}, after {}",
            session.scenario().name,
            session.backdrop.as_ref()?.whereabouts(),
            duration(session.clock.time())
        )))
    }
}
