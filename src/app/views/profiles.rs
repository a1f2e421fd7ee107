//! The runs along the channel: the side view, and a plot of each chosen field.

use super::View;
use crate::Quantity;
use crate::app::chart_view::show_figure;
use crate::app::session::Session;
use crate::app::solver::Moment;
use crate::chart::{Colour, Figure};
use crate::export::figure::Plot;
use crate::plots::{Curve, OUTLINE_CELLS, Scene};
use crate::units::duration;
use egui::Ui;

#[derive(Default)]
pub(super) struct Profiles {
    /// The x and y ranges that each plot had on screen in the last frame.
    visible: Vec<[[f64; 2]; 2]>,
    /// Whether the plots are zoomed in so far that the outline of a large grid would be coarse.
    is_close: bool,
}

impl Profiles {
    fn plots(session: &Session, every_cell: bool) -> Option<Figure> {
        let (backdrop, time) = (session.backdrop.as_ref()?, session.clock.time());
        let (mut stale, mut curves) = (Vec::new(), Vec::new());
        for (index, (name, track)) in session.scenario().run_names().zip(session.solvers.tracks()).enumerate()
        {
            if let Some(moment) = &track.stale {
                let name = if track.now.is_some() { "" } else { name };
                stale.push(Curve { colour: Colour::Faded(index), ..curve(name, index, moment, every_cell) });
            }
            if let Some(moment) = &track.now {
                let lags = moment.time() < time && !track.has_ended;
                let name = if lags { format!("{name} (behind)") } else { name.into() };
                curves.push(curve(&name, index, moment, every_cell));
            }
        }
        let known = session.solvers.tracks().iter().find_map(|track| track.latest());
        let known: Vec<Quantity> = known.map_or(Scene::USUAL.into(), |moment| {
            moment.solved().fields().map(|(quantity, _)| quantity).collect()
        });
        let chosen =
            session.settings.fields.iter().filter_map(|name| known.iter().find(|known| known.name == name));
        let fields: Vec<Quantity> = chosen.copied().collect();
        // Sorted by run, the legend keeps its order while runs go stale and come back.
        curves.splice(0..0, stale);
        curves.sort_by_key(|curve| {
            if let Colour::Run(run) | Colour::Faded(run) = curve.colour { run } else { usize::MAX }
        });
        let scene = Scene { backdrop, curves, ranges: &session.ranges };
        let channel = session.settings.channel || fields.is_empty();
        let figure = crate::app::study::overlay(session, scene, |scene| scene.figure(channel, &fields));
        Some(crate::plots::measured::overlay(figure, session.scenario()))
    }
}

fn curve<'a>(name: &str, index: usize, moment: &'a Moment, every_cell: bool) -> Curve<'a> {
    let frame = if every_cell { moment.frame() } else { moment.outline() };
    Curve::run(name, index, frame).failed(moment.report().failure.as_ref(), moment.solved())
}

impl View for Profiles {
    fn title(&self) -> &'static str {
        "Profiles"
    }

    fn show(&mut self, ui: &mut Ui, session: &mut Session) {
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
        let frame = session.solvers.tracks().iter().find_map(|track| track.latest()).map(Moment::solved);
        let named = |name: &String| Plot::named([name.as_str()], frame?).ok();
        let mut plots: Vec<Plot> = session.settings.fields.iter().filter_map(named).flatten().collect();
        plots.extend((session.settings.channel || plots.is_empty()).then_some(Plot::Channel));
        plots
    }

    fn figure(&self, session: &Session) -> Option<Figure> {
        let mut figure = Self::plots(session, true)?;
        for (chart, &visible) in figure.rows.iter_mut().flat_map(|row| &mut row.charts).zip(&self.visible) {
            *chart = std::mem::take(chart).showing(visible);
        }
        Some(figure.captioned(format!(
            "{}, after {}",
            session.scenario().name,
            duration(session.clock.time())
        )))
    }
}
