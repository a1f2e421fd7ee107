//! A run less its references: where along the channel the errors lie, and those of the grain size and the concentration.

use crate::lab::study::reference::{References, found};
use crate::output::chart::Values;
use crate::output::plots::{Backdrop, leap};
use crate::{Frame, Quantity};

pub(crate) struct Differences {
    pub quantity: Quantity,
    pub x: Values,
    /// The run less its small-step reference, and that less the truth. Empty while one is missing.
    pub parts: [Values; 2],
}

impl Differences {
    pub fn of(frame: &Frame, references: &References, backdrop: &Backdrop) -> Option<Self> {
        let small_steps = found(&references.small_steps)?;
        let (quantity, (converged, _)) = (small_steps.measure.quantity, small_steps.at(frame.bed_time)?);
        let (frame, converged) = (backdrop.profile(frame)?, backdrop.profile(&converged)?);
        let less =
            |a: &Frame, b: &Frame| a.of(quantity).iter().zip(b.of(quantity)).map(|(a, b)| a - b).collect();
        let truth = found(&references.truth).and_then(|truth| truth.at(frame.bed_time));
        let truth = truth.as_ref().and_then(|(truth, _)| backdrop.profile(truth));
        let grid = truth.map_or_else(Values::default, |truth| less(&converged, &truth));
        Some(Self { quantity, x: frame.x().into(), parts: [less(&frame, &converged), grid] })
    }

    /// Grows in leaps to round numbers, so that an axis seldom moves and has ticks at its ends.
    pub fn widen(&self, largest: &mut [f64; 2]) {
        largest.iter_mut().zip(&self.parts).for_each(|(largest, part)| leap(largest, part));
    }
}

/// The mean distance of a field from that of the small-step reference, over its mean.
pub(super) fn field_error(quantity: Quantity, frame: &Frame, references: &References) -> Option<f64> {
    let own = frame.field(quantity.name)?;
    let (converged, _) = found(&references.small_steps)?.at(frame.bed_time)?;
    let right = converged.field(quantity.name).filter(|right| right.len() == own.len())?;
    let distance = frame.grid.integrate(|cell| (own[cell] - right[cell]).abs());
    Some(distance / frame.grid.integrate(|cell| right[cell])).filter(|error| error.is_finite())
}
