//! The row of controls above the maps.

use crate::Quantity;
use crate::app::session::Showing;
use crate::app::session::map_choices::{Choices, Runs};
use crate::app::widgets::menus::menu;
use crate::output::plots::plan::{Map, Overlay};
use crate::output::plots::stem;
use crate::physics::Law;
use egui::{ComboBox, DragValue, Ui};

const ONLY_FROM_ABOVE: &str = "This is drawn only from above.";

/// `colours` is the range of the colour bar on show.
pub(super) fn show(ui: &mut Ui, showing: Showing, choices: &mut Choices, colours: Option<[f64; 2]>) {
    let has_mound = showing.backdrop.and_then(|it| it.site()).is_some_and(|it| it.mound.is_some());
    let count = showing.scenario.runs.len();
    let before = (choices.map.quantity, choices.also, choices.runs == Runs::Differences);

    let frames = showing.tracks().iter().filter_map(|track| Some(track.latest()?.solved()));
    let mut fields: Vec<Quantity> =
        frames.filter(|frame| frame.grid.mesh().is_some()).take(1).flat_map(Map::quantities).collect();
    if !fields.is_empty() && showing.tracks().iter().all(|track| track.stale.is_none()) {
        // An edit may have taken a field away.
        choices.also.take_if(|also| !fields.contains(also));
        if !fields.contains(&choices.map.quantity) {
            choices.map.quantity = Quantity::BED;
        }
    }
    fields.retain(|&field| stem(field).is_none());
    let menu_of_fields = ComboBox::from_id_salt("field").width(130.0).height(400.0);
    let field = menu_of_fields.selected_text(choices.map.quantity.label).show_ui(ui, |ui| {
        for &quantity in &fields {
            ui.selectable_value(&mut choices.map.quantity, quantity, quantity.label);
        }
    });
    field.response.accessible_name("Field").on_hover_text("The field that the colours show.");
    let label =
        |also: Option<Quantity>| also.map_or("alone".into(), |it| format!("and {}", it.label.to_lowercase()));
    let second = ComboBox::from_id_salt("second field").width(70.0).height(400.0);
    let second = second.selected_text(label(choices.also)).show_ui(ui, |ui| {
        for also in [None].into_iter().chain(fields.iter().copied().map(Some)) {
            ui.selectable_value(&mut choices.also, also, label(also));
        }
    });
    second.response.accessible_name("Second field").on_hover_text("Another field, on maps of its own.");
    if count > 1 {
        runs(ui, &mut choices.runs);
    }
    if before != (choices.map.quantity, choices.also, choices.runs == Runs::Differences) {
        choices.style.range = None;
    }
    ui.separator();
    ui.selectable_value(&mut choices.map.is_3d, false, "From above")
        .on_hover_text("Drag to pan, zoom with Ctrl and the wheel, and double-click to see it all.");
    ui.selectable_value(&mut choices.map.is_3d, true, "3D").on_hover_text(
        "The bed in relief, coloured by the field. Drag to turn it, and double-click to go back.",
    );
    ui.separator();
    ui.checkbox(&mut choices.has_section, "Section").on_hover_text(
        "Plot the runs along a line. Drag its ends or its middle. The Profiles tab follows it too.",
    );
    menu(ui, "Show…", |ui| {
        overlays(ui, choices, has_mound, showing.in_force.scenario.problem.sediment.law != Law::None);
        let tracers = egui::Checkbox::new(&mut choices.has_tracers, "Tracers");
        ui.add_enabled(!choices.map.is_3d, tracers)
            .on_hover_text("Specks that drift with the water while the runs play.")
            .on_disabled_hover_text(ONLY_FROM_ABOVE);
        ui.separator();
        ui.add_enabled_ui(choices.also.is_none(), |ui| range(ui, &mut choices.style.range, colours));
    });
    if choices.map.is_3d {
        super::turning::lift_slider(ui, &mut choices.style.lift);
    }
}

fn runs(ui: &mut Ui, chosen: &mut Runs) {
    let label = |runs| match runs {
        Runs::All => "Side by side",
        Runs::Selected => "Selected run",
        Runs::Differences => "Differences",
    };
    let menu = ComboBox::from_id_salt("runs on maps").selected_text(label(*chosen)).show_ui(ui, |ui| {
        for runs in [Runs::All, Runs::Selected, Runs::Differences] {
            ui.selectable_value(chosen, runs, label(runs));
        }
    });
    let help =
        "Map every run, only the one that is selected in the table, or each of the others less that one.";
    menu.response.accessible_name("Runs on the maps").on_hover_text(help);
}

fn overlays(ui: &mut Ui, choices: &mut Choices, has_mound: bool, has_load: bool) {
    for (overlay, label, help) in [
        (Overlay::Shading, "Hill shading", "The bed's slopes, lit from the upper left."),
        (Overlay::Contours, "Contours", "Of the field, at the levels that are ruled on the colour bar."),
        (Overlay::Arrows, "Velocity arrows", "The direction of the water, longer where it is faster."),
        (Overlay::Load, "Load arrows", "The direction of the bed load, longer where there is more of it."),
        (Overlay::Mesh, "Mesh", "The triangles, once they are large enough to see."),
        (
            Overlay::Angle,
            "Spreading angle",
            "The mound's outline, the wedge that holds it, and De Vriend's angle.",
        ),
        (Overlay::Gauges, "Gauges", "Their places. Add them on the Gauges tab."),
    ] {
        let hindrance = match overlay {
            Overlay::Shading => None,
            _ if choices.map.is_3d => Some(ONLY_FROM_ABOVE),
            Overlay::Load if !has_load => Some("This needs a transport law."),
            Overlay::Angle if !has_mound => {
                Some("This needs a bed shaped as a mound, clear of the boundary, under a flow.")
            }
            Overlay::Angle if !choices.map.is_of_the_bed() => Some("This is drawn on maps of the bed."),
            _ => None,
        };
        let overlays = &mut choices.style.overlays;
        let mut is_on = overlays.contains(&overlay) && hindrance.is_none();
        let tick = ui.add_enabled(hindrance.is_none(), egui::Checkbox::new(&mut is_on, label));
        if tick.on_hover_text(help).on_disabled_hover_text(hindrance.unwrap_or_default()).changed()
            && !overlays.remove(&overlay)
        {
            overlays.insert(overlay);
        }
    }
}

fn range(ui: &mut Ui, fixed: &mut Option<[f64; 2]>, shown: Option<[f64; 2]>) {
    let mut is_fixed = fixed.is_some();
    let help =
        "Choose the values at the two ends of the colours. Values beyond them take the colour of the end.";
    if ui.checkbox(&mut is_fixed, "Fix the colours").on_hover_text(help).changed() {
        *fixed = shown.filter(|_| is_fixed);
    }
    let Some(range) = fixed else { return };
    let speed = ((range[1] - range[0]).abs() / 200.0).max(1e-12);
    ui.horizontal(|ui| {
        for (end, (word, name)) in range.iter_mut().zip([("from", "Lowest colour"), ("to", "Highest colour")])
        {
            ui.weak(word);
            let entry = DragValue::new(end).speed(speed).range(-1e12..=1e12).update_while_editing(false);
            ui.add(entry.custom_formatter(|value, _| crate::base::units::digits(value, 6)))
                .accessible_name(name);
        }
    });
}
