//! What the maps of a mesh show.

use crate::Quantity;
use crate::output::plots::plan::{Map, Style};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Runs {
    #[default]
    All,
    Selected,
    /// Each of the others less the selected one.
    Differences,
}

/// What the user has chosen to see. Lessons set it, and films follow it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    pub map: Map,
    /// A second field, mapped beside the first.
    pub also: Option<Quantity>,
    pub style: Style,
    pub runs: Runs,
    pub has_section: bool,
    pub has_tracers: bool,
}

impl Choices {
    pub fn maps(&self) -> impl Iterator<Item = Map> {
        [self.map].into_iter().chain(self.also.map(|quantity| Map { quantity, ..self.map }))
    }
}
