//! The offer of a remedy, once a graded bed has turned ill-posed.

use crate::Quantity;
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::base::units::digits;
use crate::math::mesh::Grid;
use egui::{RichText, TextWrapMode, Ui};

/// The length that is offered, in cells.
const CELLS: f64 = 3.0;

/// It stays for as long as the runs do, so that the plots hold still while the shading comes and goes.
pub(super) fn offer(ui: &mut Ui, showing: Showing, requests: &mut Requests) {
    let grading = showing.in_force.scenario.problem.sediment.grading.as_ref();
    let is_ill =
        || showing.solvers.extents().get(Quantity::ILL_POSED.name).is_some_and(|[_, most]| most > 0.0);
    let moment = showing.tracks()[showing.selected].latest();
    let Some(moment) = moment.filter(|_| grading.is_some_and(|it| it.regularisation.is_none()) && is_ill())
    else {
        return;
    };
    let cell = match &moment.solved().grid {
        Grid::Line(line) => line.spacing(),
        mesh => (mesh.integrate(|_| 1.0) / mesh.cells() as f64).sqrt(),
    };
    let length = digits(CELLS * cell, 2);
    let words =
        RichText::new("⚠ The bed turns ill-posed where the plots are shaded. A finer grid would not help.");
    let help = "Where a coarse surface cuts into finer ground, Hirano's model can lose its real wave speeds, and the \
                shortest waves grow fastest. Letting neighbouring surfaces mix over a few cells damps them.";
    let (_, is_taken) = egui::Sides::new().shrink_left().wrap_mode(TextWrapMode::Truncate).show(
        ui,
        |ui| ui.label(words.color(ui.visuals().warn_fg_color)).on_hover_text(help),
        |ui| ui.button(format!("Regularise over {length} m")).on_hover_text(help).clicked(),
    );
    if let Some(length) = length.parse::<f64>().ok().filter(|_| is_taken) {
        requests.set("problem.sediment.grading.regularisation", length.into());
    }
}
