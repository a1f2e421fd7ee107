//! One sample's sizes in metres, its numbers, and what those are.

use super::label::Label;
use super::measure::Measure;
use super::options::Bound;
use crate::InputError;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub label: Label<f64>,
    pub value: f64,
    pub place: String,
}

pub(super) struct Readings {
    /// The file and the sample, for messages.
    pub place: String,
    /// By rising size, without the total.
    pub entries: Vec<Entry>,
    pub total: Option<f64>,
    /// By an option, which vouches that whatever the sieves lack is finer than they are.
    pub is_total_given: bool,
    pub measure: Measure,
    /// The numbers are masses, even if they are cumulative.
    pub is_weighed: bool,
    /// The file or an option says that they are shares, so that they may lack the pan's.
    pub is_shared: bool,
    pub bound: Bound,
    /// Only a cumulative curve can show that sizes out of order are right.
    pub disorder: Option<InputError>,
}

impl Entry {
    /// Its place along the sizes.
    pub fn rank(&self) -> f64 {
        match self.label {
            Label::Below(size) => size * (1.0 - 1e-9),
            Label::Above(size) => size * (1.0 + 1e-9),
            label => label.sizes().next().unwrap_or(0.0),
        }
    }
}
