//! The size classes and the layers of a graded bed, as tables.

use super::csv;
use crate::solver::state::Strata;
use crate::{Frame, InputError, Quantity};
use std::path::Path;

fn of<'a>(path: &Path, frame: &'a Frame) -> Result<&'a Strata, InputError> {
    let remedy = "Choose a scenario with mixed sizes.";
    frame
        .strata
        .as_deref()
        .ok_or_else(|| InputError::new(path.display(), "the bed has one grain size", remedy))
}

/// A row for each layer of each cell, from the active one, which is number 0, down to the substrate, which has no bottom.
pub(crate) fn save(path: &Path, frame: &Frame) -> Result<(), InputError> {
    let strata = of(path, frame)?;
    let places: Vec<(&str, &[f64])> =
        [("x", frame.x())].into_iter().chain(frame.y().map(|y| ("y", y))).collect();
    let columns = [("layer", ""), ("top", "m"), ("bottom", "m"), ("d50", "m")];
    let columns = places.iter().map(|(name, _)| (*name, "m")).chain(columns);
    let headings: Vec<String> = columns.map(|(name, unit)| csv::heading(name, unit)).collect();
    let [bed, active, d50] = [Quantity::BED, Quantity::ACTIVE_LAYER, Quantity::D50].map(|it| frame.of(it));
    let rows = (0..bed.len()).flat_map(|cell| {
        let stored = strata.under(cell).iter().map(|band| (band.thickness.into(), band.d50.into()));
        let layers =
            [(active[cell], d50[cell])].into_iter().chain(stored).chain([(f64::NAN, strata.substrate)]);
        let place: Vec<String> = places.iter().map(|(_, values)| csv::number(values[cell])).collect();
        layers.enumerate().scan(bed[cell], move |level, (layer, (thickness, d50))| {
            let top = std::mem::replace(level, *level - thickness);
            Some([&place[..], &[layer.to_string()], &[top, *level, d50].map(csv::number)].concat())
        })
    });
    csv::save(path, &headings, rows)
}

/// The size that each number in `f_1` and its like stands for.
pub(crate) fn save_classes(path: &Path, frame: &Frame) -> Result<(), InputError> {
    let rows = of(path, frame)?
        .sizes
        .iter()
        .zip(1..)
        .map(|(&size, class)| vec![format!("{class}"), csv::number(size)]);
    csv::save(path, &[csv::heading("class", ""), csv::heading("size", "m")], rows)
}
