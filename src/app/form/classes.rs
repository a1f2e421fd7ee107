//! The size classes as a table, and the other lists that have a share for each.

use crate::app::commands::Command;
use crate::app::request::{Request, Requests};
use crate::base::units::{digits, millimetres};
use crate::physics::grading::{Grading, MOST_CLASSES, percentile};
use egui::{Button, DragValue, Grid, Ui};
use serde_json::{Value, json};
use std::ops::RangeInclusive;

pub(super) const SIZES: &str = "problem.sediment.grading.sizes";
const SURFACE: &str = "problem.sediment.grading.surface";
const SUBSTRATE: &str = "problem.sediment.grading.substrate";
/// In metres.
const LIMITS: [f64; 2] = [1e-6, 2.0];
/// How near a size may come to its neighbour's, as a ratio.
const NEAREST: f64 = 1.02;

/// Whether the table of classes stands in for this field.
pub(super) fn covers(path: &str) -> bool {
    [SURFACE, SUBSTRATE].contains(&path)
}

/// Returns the new number, if it was changed.
fn number(ui: &mut Ui, name: String, shown: f64, range: RangeInclusive<f64>, speed: f64) -> Option<f64> {
    let mut value = shown;
    let control = DragValue::new(&mut value).range(range).clamp_existing_to_range(false).speed(speed);
    let control = control.custom_formatter(|value, _| digits(value, 3)).update_while_editing(false);
    let has_changed = ui.add_sized([52.0, 20.0], control).accessible_name(name).changed();
    // Leaving a box enters what it shows, which is rounded.
    (has_changed && digits(value, 3) != digits(shown, 3)).then_some(value)
}

/// The box of one class in a list. Returns the whole list if it was changed, with the others scaled to keep the sum.
fn share(ui: &mut Ui, list: &str, shares: &[f64], class: usize) -> Option<Value> {
    let new = number(ui, format!("{list} of class {}", class + 1), 100.0 * shares[class], 0.0..=100.0, 0.3)?
        / 100.0;
    let others: f64 = shares.iter().sum::<f64>() - shares[class];
    let scaled = |(index, share): (usize, &f64)| match index == class {
        true => new,
        false if others > 1e-12 => (1.0 - new) * (share / others).min(1.0),
        false => (1.0 - new) / (shares.len() - 1) as f64,
    };
    (shares.len() > 1).then(|| shares.iter().enumerate().map(scaled).collect())
}

fn reclass(requests: &mut Requests, sizes: Vec<f64>) {
    requests.edit(move |scenario| scenario.problem.reclass(&sizes));
}

/// A row for each class, with its size and its shares of the surface and the substrate.
pub(super) fn table(ui: &mut Ui, grading: &Grading, requests: &mut Requests) {
    let sizes = &grading.sizes;
    let lists = [
        ("Surface", SURFACE, grading.first_surface()),
        ("Substrate", SUBSTRATE, grading.or_surface(&grading.substrate)),
    ];
    Grid::new(SIZES).spacing([5.0, 3.0]).min_col_width(0.0).show(ui, |ui| {
        ui.small("Size\nmm").on_hover_text("For a class between two sieves, their geometric mean.");
        ui.small("Surface\n%")
            .on_hover_text("The active layer at the start. The other shares give way to a change.");
        ui.small("Substrate\n%")
            .on_hover_text("The ground below. It follows the surface until you change it.");
        ui.end_row();
        for (class, &size) in sizes.iter().enumerate() {
            let least = class.checked_sub(1).map_or(LIMITS[0], |finer| sizes[finer] * NEAREST).min(size);
            let most = sizes.get(class + 1).map_or(LIMITS[1], |coarser| coarser / NEAREST).max(size);
            let name = format!("Size of class {}", class + 1);
            if let Some(new) = number(ui, name, 1e3 * size, 1e3 * least..=1e3 * most, 5.0 * size) {
                requests.set(SIZES, [&sizes[..class], &[new / 1e3], &sizes[class + 1..]].concat().into());
            }
            for (list, path, shares) in &lists {
                share(ui, list, shares, class).into_iter().for_each(|shares| requests.set(path, shares));
            }
            let remove = ui.add_enabled(sizes.len() > 1, Button::new("✕").small());
            let remove = remove.accessible_name(format!("Remove class {}", class + 1));
            if remove
                .on_hover_text("Remove this class. Its neighbours take its share, in every list.")
                .clicked()
            {
                reclass(requests, [&sizes[..class], &sizes[class + 1..]].concat());
            }
            ui.end_row();
        }
        ui.weak("d_50");
        for (.., shares) in &lists {
            ui.small(millimetres(percentile(sizes, shares, 0.5)));
        }
    });
    ui.horizontal_wrapped(|ui| {
        let last = sizes.len() - 1;
        for (label, at, size) in
            [("Add finer", 0, sizes[0] / 2.0), ("Add coarser", last + 1, 2.0 * sizes[last])]
        {
            let has_room = sizes.len() < MOST_CLASSES && (LIMITS[0]..=LIMITS[1]).contains(&size);
            let button = ui.add_enabled(has_room, Button::new(label).small());
            if button.on_hover_text("Add an empty class to every list.").clicked() {
                reclass(requests, [&sizes[..at], &[size], &sizes[at..]].concat());
            }
        }
        let import = ui.small_button("Import…").accessible_name("Import a sieve curve");
        let import = import.on_hover_text("Take a sieve curve from a file, or paste it from a spreadsheet.");
        requests.push_if(import.clicked(), Request::Command(Command::ImportSieve));
    });
}

/// The shares of a feed, a stratum or a patch.
pub(super) fn fractions(ui: &mut Ui, grading: &Grading, path: &str, list: &[Value], requests: &mut Requests) {
    let is_supply = !path.contains(".strata.") && !path.contains(".patches.");
    let (usual, help) = match is_supply {
        true => {
            (grading.or_surface(&grading.substrate), "Without it, the shares are those of the substrate.")
        }
        false => (grading.first_surface(), "Without it, the shares are those of the surface."),
    };
    let mut set = |shares: Value| {
        let entry = |share: &Value| {
            if is_supply { json!({ "kind": "constant", "value": share }) } else { share.clone() }
        };
        requests.set(path, shares.as_array().into_iter().flatten().map(entry).collect());
    };
    let mut is_own = !list.is_empty();
    if ui.checkbox(&mut is_own, "Its own grading").on_hover_text(help).changed() {
        set(if is_own { usual.into() } else { json!([]) });
    }
    let shares: Option<Vec<f64>> =
        list.iter().map(|entry| entry.get("value").unwrap_or(entry).as_f64()).collect();
    let Some(shares) = shares else {
        ui.weak("The shares vary in time.");
        return;
    };
    if shares.len() == grading.sizes.len() {
        let shares = grading.or_surface(&shares);
        Grid::new(path).spacing([8.0, 3.0]).show(ui, |ui| {
            for (class, &size) in grading.sizes.iter().enumerate() {
                ui.label(millimetres(size));
                share(ui, "Share", &shares, class).into_iter().for_each(&mut set);
                ui.weak("%");
                ui.end_row();
            }
        });
    }
}
