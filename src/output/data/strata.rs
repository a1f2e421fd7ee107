//! The size classes and the layers of a graded bed, as tables and as arrays.

use super::csv;
use crate::solver::state::{Band, Strata};
use crate::{Frame, InputError, Quantity};
use std::iter::repeat;
use std::path::Path;

/// As many as a cell can store, so that every frame of a history has the same shape.
pub(super) const LAYERS: usize = 32;
/// The arrays of [`padded`], each in metres.
pub(super) const ARRAYS: [(&str, &str); 2] =
    [("stratum_thickness", "Thickness of a stored layer"), ("stratum_d50", "Median size of a stored layer")];

/// Cell after cell, the stored layers from the floor of the active layer down, and then NaN. Empty for one size.
pub(super) fn padded(frame: &Frame) -> [Vec<f32>; 2] {
    let Some(strata) = &frame.strata else { return Default::default() };
    let parts: [fn(&Band) -> f32; 2] = [|band| band.thickness, |band| band.d50];
    parts.map(|part| {
        let of_cell = |cell| strata.under(cell).iter().map(part).chain(repeat(f32::NAN)).take(LAYERS);
        (0..frame.x().len()).flat_map(of_cell).collect()
    })
}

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
