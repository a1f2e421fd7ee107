//! The offer of a remedy, once a graded bed has turned ill-posed.

use crate::Quantity;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::base::units::digits;
use crate::math::mesh::Grid;
use egui::{RichText, TextWrapMode, Ui};

pub(super) const PATH: &str = "sediment.grading.regularisation";
/// The length that is offered, in cells, as in the run's own warning.
const CELLS: f64 = 2.0;

/// It holds for as long as the runs do, so that the plots stay put while the shading comes and goes. A lagging load
/// damps short waves by itself.
pub(super) fn is_due(showing: Showing) -> bool {
    let sediment = &showing.in_force.scenario.problem.sediment;
    sediment.grading.as_ref().is_some_and(|it| it.regularisation.is_none())
        && sediment.lag.is_none()
        && showing.solvers.extents().get(Quantity::ILL_POSED.name).is_some_and(|[_, most]| most > 0.0)
}

pub(super) fn offer(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    let Some(moment) = showing.tracks()[showing.selected].latest().filter(|_| is_due(showing)) else {
        return;
    };
    let cell = match &moment.solved().grid {
        Grid::Line(line) => line.spacing(),
        mesh => (mesh.integrate(|_| 1.0) / mesh.cells() as f64).sqrt(),
    };
    let length = digits(CELLS * cell, 2);
    let mut now = showing.tracks().iter().filter_map(|track| track.now.as_ref());
    let words = RichText::new(
        match now.any(|it| it.solved().of(Quantity::ILL_POSED).iter().any(|&size| size > 0.0)) {
            true => "⚠ The bed is ill-posed where the profiles are shaded. A finer grid would not help.",
            false => "⚠ The bed is ill-posed at other times of this run. The profiles are shaded then.",
        },
    );
    let help = "Where a coarse surface cuts into finer ground, Hirano's model can lose its real wave speeds, and the \
                shortest waves grow fastest. Letting neighbouring surfaces mix over a few cells damps them.";
    let (_, is_taken) = egui::Sides::new().shrink_left().wrap_mode(TextWrapMode::Truncate).show(
        ui,
        |ui| ui.label(words.color(ui.visuals().warn_fg_color)).on_hover_text(help),
        |ui| ui.button(format!("Regularise over {length} m")).on_hover_text(help).clicked(),
    );
    if let Some(length) = length.parse::<f64>().ok().filter(|_| is_taken) {
        requests.set(&format!("problem.{PATH}"), length.into());
    }
}
