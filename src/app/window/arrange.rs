//! Turning to the plots that a scenario or a lesson names.

use super::parts::Window;
use crate::app::session::Settings;
use crate::app::session::map_choices::Choices;
use crate::app::views::{Grains, PROFILES, ReachView, SectionView, WHY};
use crate::output::figure::Plot;
use crate::output::plots::Scene;
use crate::output::plots::plan::Style;
use crate::{InputError, Quantity, Scenario};

/// Stand in for the usual profiles, unless the user has chosen others.
const USUAL_ON_SECTIONS: [Quantity; 3] = [Quantity::BED, Quantity::TOTAL_DISCHARGE, Quantity::VELOCITY];

impl Window {
    /// Turns to the scenario's view once, as soon as a run says which fields there are.
    pub(super) fn follow_view(&mut self) {
        let session = &mut self.session;
        let view = session.scenario().view.clone();
        if session.view_shown.as_ref() == Some(&view) {
            return;
        }
        let plots = match session.solvers.tracks().iter().find_map(|track| track.now.as_ref()) {
            _ if view.is_empty() => Ok(Vec::new()),
            Some(moment) => Plot::listed(&view, moment.solved()),
            None => return,
        };
        session.view_shown = Some(view);
        session.return_plots();
        if session.scenario().problem.has_sections() && session.settings.fields == Settings::default().fields
        {
            let fields = USUAL_ON_SECTIONS.map(|quantity| quantity.name.to_owned());
            session.lend_plots(session.settings.channel, fields.into());
        }
        match plots {
            Ok(plots) if plots.is_empty() => {}
            Ok(plots) => self.arrange(&plots),
            Err(error) => session.notices.warn(error.within("The scenario's view")),
        }
    }

    /// Makes the plots on show the scenario's view.
    pub(super) fn keep_view(&mut self) -> Result<(), InputError> {
        let script = self.views.film(self.showing()).ok_or_else(|| {
            InputError::new(
                "This tab",
                "cannot be a scenario's view",
                "Turn to a tab that plots the runs, such as Profiles.",
            )
        })?;
        let view = script.plots.iter().map(|plot| plot.word()).collect::<Vec<_>>().join(", ");
        let session = &mut self.session;
        session.view_shown = Some(view.clone());
        session.replace(Ok(Scenario { view, ..Scenario::clone(session.scenario()) }));
        session.notices.tell("Once it is saved, this scenario opens on these plots.");
        Ok(())
    }

    /// Turns to the view that shows these plots, or to the usual ones if there are none.
    pub(super) fn arrange(&mut self, plots: &[Plot]) {
        let session = &mut self.session;
        if let Some(topic) = plots.iter().find_map(|plot| plot.topic()) {
            session.topic = topic;
            return self.views.turn_to(Some(WHY));
        }
        if let Some(x) = plots.iter().find_map(|plot| plot.cross_section()) {
            let field = plots.iter().find_map(|plot| plot.field());
            return self.views.turn_to_the::<SectionView>().map_or((), |view| view.begin(x, field));
        }
        if plots.iter().any(|plot| plot.spot().is_some()) {
            return self.views.turn_to_the::<Grains>().map_or((), |view| view.begin(plots));
        }
        if let Some(tint) = plots.iter().find_map(|plot| plot.reach()) {
            session.plan = Choices::default();
            return self.views.turn_to_the::<ReachView>().map_or((), |view| view.tint = tint);
        }
        let mut maps = plots.iter().filter_map(|plot| plot.map());
        if let Some(map) = maps.next() {
            let also = maps.next().map(|second| second.quantity);
            let has_section = plots.iter().any(|plot| plot.is_profile());
            session.plan =
                Choices { map, also, has_section, style: Style::suiting(map), ..Default::default() };
            return self.views.turn_to(None);
        }
        self.views.turn_to((!plots.is_empty()).then_some(PROFILES));
        let fields = if session.scenario().problem.has_sections() { USUAL_ON_SECTIONS } else { Scene::USUAL };
        let usual: Vec<Plot> = [Plot::Channel].into_iter().chain(fields.map(Plot::Field)).collect();
        let plots = if plots.is_empty() { &usual } else { plots };
        let fields = plots.iter().filter_map(|plot| Some(plot.field()?.name.to_owned())).collect();
        session.lend_plots(plots.contains(&Plot::Channel), fields);
    }
}
