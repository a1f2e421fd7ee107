//! What stands under a field's own control: ways to fill a table, and a law's equivalent A_g.

use crate::app::commands::Command;
use crate::app::data::{BED, MESH, Target};
use crate::app::request::{Request, Requests};
use crate::app::session::Showing;
use crate::base::schema::{Field, Kind};
use crate::base::units::digits;
use crate::output::plots::laws::MeanFlow;
use crate::physics::Law;
use egui::Ui;
use serde_json::Value;

pub(crate) const LAW: &str = "problem.sediment.law";

/// The flow of the selected run at the time on show.
pub(crate) fn mean_flow(showing: Showing) -> Option<MeanFlow> {
    MeanFlow::of(showing.tracks().get(showing.selected)?.latest()?.outline())
}

pub(super) fn show(
    ui: &mut Ui,
    showing: Showing,
    requests: &mut Requests,
    field: &Field,
    path: &str,
    value: &Value,
) {
    if path == LAW {
        return equivalent_ag(ui, showing);
    }
    if path == "problem.plan" {
        let button = ui.small_button(Command::DrawRiver.label()).accessible_name("Draw problem.plan");
        let button = button.on_hover_text("Click a centre line or an outline, and get a river that runs.");
        return requests.push_if(button.clicked(), Request::Command(Command::DrawRiver));
    }
    let table = matches!(field.kind, Kind::Points { .. });
    // A table's own row has these buttons, so the choice above it needs none.
    let target = match path.strip_suffix(".points").filter(|_| table) {
        Some(owner) => Target::of(owner),
        None => Target::of(path)
            .filter(|target| !target.is_rating() && value.is_object() && value.get("points").is_none()),
    };
    let is_channel = showing.scenario.problem.plan.is_none();
    if !is_channel && [BED, MESH].contains(&path) {
        let button = ui.small_button("Import…").accessible_name(format!("Import {path}"));
        if button.on_hover_text("Take a Gmsh mesh, x y z points or an ESRI grid from a file.").clicked() {
            requests.push(Request::Command(Command::ImportArea));
        }
    }
    let target = target.filter(|_| is_channel || !path.starts_with(BED));
    if !table && target.is_none() {
        return;
    }
    ui.horizontal(|ui| {
        let mut pressed = |label: &str, help: &str| {
            let name = format!("{} {}", label.trim_end_matches('…'), path.trim_end_matches(".points"));
            ui.small_button(label).accessible_name(name).on_hover_text(help).clicked()
        };
        if table && pressed("Edit…", "See the table, and change its rows.") {
            requests.push(Request::EditTable(path.into()));
        }
        if target.is_some() && pressed("Import…", "Take it from a file, or paste it from a spreadsheet.") {
            requests.push(Request::ImportInto(path.trim_end_matches(".points").into()));
        }
        if target == Some(Target::Bed) && pressed("Draw", "Draw the bed with the mouse.") {
            requests.push(Request::DrawBed);
        }
    });
}

fn equivalent_ag(ui: &mut Ui, showing: Showing) {
    let problem = &showing.in_force.scenario.problem;
    if matches!(&problem.sediment.law, Law::Grass(grass) if grass.exponent == 3.0)
        || problem.sediment.law == Law::None
        // Their load comes from the flow between the banks, which the mean flow does not tell.
        || problem.has_sections()
        // Nor does it tell how far the surface has sorted.
        || problem.sediment.grading.is_some()
    {
        return;
    }
    let text = match mean_flow(showing).and_then(|flow| flow.equivalent_ag(&problem.physics())) {
        Some(ag) if ag > 0.0 => format!("like A_g = {} s²/m now", digits(ag, 2)),
        _ => "the mean flow moves no grains now".into(),
    };
    ui.weak(text).on_hover_text(
        "The A_g with which Grass's cubic law would carry as much, at the mean depth and velocity on show. \
         The Laws tab compares all the laws.",
    );
}
