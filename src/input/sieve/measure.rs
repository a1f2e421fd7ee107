//! What the numbers beside the sizes are.

use super::words::{self, mentions};

/// In order of trust, where a sheet gives several: only the first two are sure to count the washed-out fines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Measure {
    Passing,
    CumulativeRetained,
    /// The share of the whole on each sieve.
    Retained,
    /// What lies on each sieve, in any unit.
    Mass,
}

/// How far rounded shares may miss their whole.
pub(super) const SLACK: f64 = 0.02;

impl Measure {
    pub const ALL: [Self; 4] = [Self::Passing, Self::CumulativeRetained, Self::Retained, Self::Mass];

    /// As the option `values=` takes it.
    pub fn word(self) -> &'static str {
        ["passing", "cumulative-retained", "retained", "mass"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["the share passing", "the cumulative share retained", "the share retained", "the mass retained"]
            [self as usize]
    }

    pub(super) fn stated_in(heading: &str) -> Option<Self> {
        let says = |list| mentions(heading, list);
        match () {
            _ if says(words::PASSING) => Some(Self::Passing),
            _ if says(words::COARSER) => Some(Self::CumulativeRetained),
            _ if says(words::CUMULATIVE) => says(words::RETAINED).then_some(Self::CumulativeRetained),
            _ if words::is_weighed(heading) => Some(Self::Mass),
            _ => says(words::RETAINED).then_some(Self::Retained),
        }
    }

    /// From `values` in order of rising size, if they can be only one thing.
    pub(super) fn shown_by(values: &[f64], is_cumulative: bool) -> Option<Self> {
        let is_whole = |value: f64| [1.0, 100.0].iter().any(|whole| (value / whole - 1.0).abs() <= SLACK);
        let (first, last) = (*values.first()?, *values.last()?);
        let fitting = [
            (Self::Passing, values.is_sorted() && (is_cumulative || is_whole(last))),
            (Self::CumulativeRetained, values.iter().rev().is_sorted() && (is_cumulative || is_whole(first))),
            (Self::Retained, !is_cumulative && is_whole(values.iter().sum())),
        ];
        let mut fitting = fitting.into_iter().filter(|(_, fits)| *fits).map(|(measure, _)| measure);
        fitting.next().filter(|_| fitting.next().is_none())
    }
}
