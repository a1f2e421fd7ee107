//! What goes with cross-sections and what does not, and what a run on them must warn of.

use super::end::{Feed, Flow};
use super::sediment_checks::refuse;
use super::{End, Problem};
use crate::InputError;
use crate::base::units::digits;
use crate::physics::Friction;

impl Problem {
    /// Whether the field at a full path is of use with cross-sections if the problem has them, or without if it has none.
    pub fn has_use_for(&self, path: &str) -> bool {
        let names: Vec<&str> = path.split('.').collect();
        match names[..] {
            // Their points are edited on their plot.
            ["problem", "sections", _, ..] => false,
            ["problem", "sections" | "roughness_factor" | "bed_change" | "tributaries" | "weirs", ..] => {
                self.has_sections()
            }
            ["problem", "length" | "origin" | "bed" | "plan", ..]
            | ["problem", "left" | "right", "flow", "width"] => !self.has_sections(),
            ["problem", "sediment", "slope_effect" | "secondary_flow", ..]
            | ["problem", "water", "v", ..] => self.plan.is_some(),
            ["problem", "friction", ..] => {
                !self.has_sections() || self.sections.iter().any(|section| section.roughness.is_empty())
            }
            _ => true,
        }
    }

    /// What must hold before the sections can be laid out.
    pub(super) fn check_sections(&self) -> Result<(), InputError> {
        let ends = [("left", &self.left), ("right", &self.right)];
        if !self.has_sections() {
            let is_rated = |end: &End| matches!(end.flow, Flow::TotalRating(_));
            let is_fed = |end: &End| matches!(end.feed, Feed::TotalRate(_));
            let needing = [
                ("left.flow", is_rated(&self.left)),
                ("right.flow", is_rated(&self.right)),
                ("left.feed", is_fed(&self.left)),
                ("right.feed", is_fed(&self.right)),
                ("plan.openings", self.all_ends().skip(2).any(|end| is_rated(end) || is_fed(end))),
                ("tributaries", !self.tributaries.is_empty()),
                ("weirs", !self.weirs.is_empty()),
                ("roughness_factor", self.roughness_factor != 1.0),
            ];
            let remedy = "Give problem.sections, or leave it out. Two rectangles make a plain channel.";
            let first = needing.into_iter().find(|&(_, is_there)| is_there);
            return first.map_or(Ok(()), |(field, _)| {
                refuse(field, "needs cross-sections, and there are none", remedy)
            });
        }
        if self.sections.len() < 2 {
            return refuse("sections", "has only one", "Give a section at each end of the reach, at least.");
        }
        for (index, section) in self.sections.iter().enumerate() {
            let at = |field: &str| format!("sections.{index}.{field}");
            section.check().or_else(|error| refuse(&at(error.place()), error.cause(), error.remedy()))?;
            if index > 0 && section.x < self.sections[index - 1].x + 1e-3 {
                let cause = format!("{} m is not beyond the section before", digits(section.x, 8));
                return refuse(
                    &at("x"),
                    &cause,
                    "Give the sections in rising order of x, a millimetre or more apart.",
                );
            }
            if section.roughness.is_empty() && self.friction == Friction::None && self.has_friction() {
                return refuse(
                    &at("roughness"),
                    "is left out, and the problem has no friction",
                    "Give it one as the others have, or choose a friction law.",
                );
            }
        }
        if self.plan.is_some() {
            return refuse("plan", "cannot be combined with cross-sections", "Leave out one of the two.");
        }
        for (side, end) in ends {
            match end.flow {
                Flow::Periodic => {
                    return refuse(
                        &format!("{side}.flow"),
                        "cannot be periodic on cross-sections",
                        "Give a total inflow and an outlet.",
                    );
                }
                Flow::Rating(_) => {
                    return refuse(
                        &format!("{side}.flow"),
                        "is a rating for each metre of width",
                        "On cross-sections use total-rating, in m³/s.",
                    );
                }
                _ => {}
            }
        }
        let line = self.line();
        let tributaries = self.tributaries.iter().enumerate().map(|(index, it)| ("tributaries", index, it.x));
        for (list, index, x) in
            tributaries.chain(self.weirs.iter().enumerate().map(|(index, it)| ("weirs", index, it.x)))
        {
            if !line.contains(x) {
                let [x, from, to] = [x, line.origin(), line.origin() + line.length()].map(|x| digits(x, 8));
                return refuse(
                    &format!("{list}.{index}.x"),
                    format!("{x} m is outside the reach"),
                    &format!("Give an x from {from} to {to} m."),
                );
            }
        }
        for (index, weir) in self.weirs.iter().enumerate() {
            if self.weirs[..index].iter().any(|other| line.inner_face(other.x) == line.inner_face(weir.x)) {
                return refuse(
                    &format!("weirs.{index}.x"),
                    "is within a cell of another weir",
                    "Use more cells, or keep the higher weir alone.",
                );
            }
        }
        Ok(())
    }

    /// What the sections hold that a run leaves out.
    pub(crate) fn section_warnings(&self) -> Vec<String> {
        let omitted = self.sections.iter().flat_map(|section| {
            section.omitted.iter().map(|what| format!("{what} (x = {} m)", digits(section.x, 6)))
        });
        let omitted: Vec<String> = omitted.collect();
        let mut warnings = Vec::new();
        if !omitted.is_empty() {
            warnings.push(format!(
                "Not modelled, so levels there and upstream may be wrong: {}.",
                omitted.join("; ")
            ));
        }
        let has_inflow = self.all_ends().any(|end| end.flow.inflow().is_some());
        if has_inflow && !self.has_friction() {
            warnings.push(
                "The river has no friction. Give its sections a roughness, or choose a friction law.".into(),
            );
        }
        if has_inflow && !self.steady_start && self.water == Self::default().water {
            warnings.push("The water starts at the default level of 10 m. Give problem.water, or switch on the steady start.".into());
        }
        let line = self.line();
        let gaps = self.sections.windows(3).map(|three| three[2].x - three[0].x);
        let missed = gaps.clone().filter(|&gap| gap < line.spacing()).count();
        if let Some(least) = gaps.reduce(f64::min).filter(|_| missed > 0) {
            warnings.push(format!(
                "Cells of {} m may pass over {missed} of the surveyed sections. {} cells would meet them all.",
                digits(line.spacing(), 3),
                (line.length() / least).ceil()
            ));
        }
        warnings
    }
}
