//! Every transport law at the flow on show, and what each would carry.

use super::view::View;
use crate::app::form::{LAW, mean_flow};
use crate::app::request::Requests;
use crate::app::session::Showing;
use crate::app::widgets::chart_view::show_figure;
use crate::base::units::digits;
use crate::output::chart::Figure;
use crate::output::plots::laws::{self, MeanFlow, Rival};
use crate::physics::Law;
use egui::{Button, Grid, Panel, ScrollArea, Ui};

pub(super) struct Laws;

fn rivals(showing: Showing) -> Vec<Rival> {
    let field = showing.in_force.field(LAW);
    field.map(|(field, _)| laws::rivals(&showing.in_force.scenario.problem, field)).unwrap_or_default()
}

fn conditions(showing: Showing, flow: MeanFlow) -> String {
    let problem = &showing.in_force.scenario.problem;
    let friction = match problem.has_friction() {
        false => " With no friction in the channel, Manning's default gives the stress.",
        true => "",
    };
    let sections = match problem.has_sections() {
        true => " The means are over whole sections. A run takes its load from the flow between the banks.",
        false => "",
    };
    let mixture = match problem.sediment.grading {
        Some(_) => " Here the mixture is one size, its first d_50, with no hiding and no armour.",
        None => "",
    };
    let [depth, speed, grain] =
        [flow.depth, flow.speed, 1e3 * problem.sediment.first_percentile(0.5)].map(|value| digits(value, 3));
    format!(
        "Mean depth {depth} m, mean velocity {speed} m/s, grains of {grain} mm.{mixture}{friction}{sections}"
    )
}

/// Returns the law that was pressed.
fn table<'a>(ui: &mut Ui, rivals: &'a [Rival], flow: MeanFlow) -> Option<&'a Rival> {
    let mut pressed = None;
    Grid::new("laws").striped(true).show(ui, |ui| {
        ui.strong("At the mean flow");
        ui.strong("Load\n(m²/s)");
        ui.strong("A_g\n(s²/m)").on_hover_text("The A_g with which Grass's cubic law would carry as much.");
        ui.end_row();
        for rival in rivals {
            let button = ui.add(Button::selectable(rival.is_in_use, rival.label));
            let button = button.accessible_name(format!("Use {}", rival.label));
            if button.on_hover_text(format!("{}\nClick to use it.", rival.help)).clicked() && !rival.is_in_use
            {
                pressed = Some(rival);
            }
            for value in
                [Some(rival.physics.load(flow.depth, flow.speed)), flow.equivalent_ag(&rival.physics)]
            {
                ui.label(
                    value
                        .filter(|&value| value > 0.0)
                        .map_or("at rest".into(), |value| format!("{value:.1e}")),
                );
            }
            ui.end_row();
        }
    });
    pressed
}

impl View for Laws {
    fn title(&self) -> &'static str {
        "Laws"
    }

    fn applies(&self, showing: Showing) -> bool {
        showing.in_force.scenario.problem.sediment.law != Law::None
    }

    fn show(&mut self, ui: &mut Ui, showing: Showing, requests: &mut Requests) {
        let Some(flow) = mean_flow(showing) else {
            ui.weak("The laws are compared once there is water in the channel.");
            return;
        };
        let rivals = rivals(showing);
        ui.weak(conditions(showing, flow));
        let side = Panel::right("law table")
            .resizable(false)
            .exact_size(340.0)
            .frame(egui::Frame::new().inner_margin(8));
        let pressed =
            side.show(ui, |ui| ScrollArea::vertical().show(ui, |ui| table(ui, &rivals, flow)).inner).inner;
        show_figure(ui, "laws", &laws::figure(&rivals, flow));
        if let Some(rival) = pressed {
            requests.set(LAW, rival.choice.clone());
        }
    }

    fn figure(&self, showing: Showing) -> Option<Figure> {
        let flow = mean_flow(showing)?;
        Some(laws::figure(&rivals(showing), flow).captioned(conditions(showing, flow)))
    }
}
