//! Taking surveyed sections into a scenario, and clearing away what belonged to its old channel.
//!
//! This leaves the scenario unchecked as a whole, so that further settings can still mend it.

use super::{Note, Notes};
use crate::InputError;
use crate::base::schema::Choice;
use crate::base::units::{digits, duration};
use crate::physics::friction::{Friction, Manning};
use crate::scenario::measurement::Data;
use crate::scenario::presets::catalogue;
use crate::scenario::problem::{Sheet, Water};
use crate::scenario::section::Section;
use crate::scenario::{Problem, Profile, Run, Scenario, Scheme, Time};
use std::sync::Arc;

/// For sections that bring no roughness to a problem that has none: a natural stream.
pub(crate) const USUAL_MANNING: f64 = 0.035;
const FEWEST_CELLS: usize = 100;
const MOST_CELLS: usize = 1000;

impl Scenario {
    /// Makes these the river, which flows from left to right. There are two or more.
    pub(crate) fn adopt_sections(
        &mut self,
        name: &str,
        sections: &[Section],
    ) -> Result<Vec<Note>, InputError> {
        let (mut notes, old) = (Notes::default(), self.problem.clone());
        let preset = catalogue().iter().find(|(_, blurb)| blurb.name == self.name);
        let preset = preset.and_then(|(preset, _)| Self::preset(preset.name).ok());
        let knows_width = old.has_sections() || old.plan.is_some() || old.channel_width().is_some();
        let has_real_inflow =
            knows_width && preset.is_none_or(|preset| preset.problem.left.flow != old.left.flow);
        let problem = &mut self.problem;
        problem.sections = Arc::new(sections.into());
        [problem.origin, problem.length] = problem.extent();
        // The sections take its place, and a terrain is too large to carry along unused.
        problem.bed = Profile::Plane(Default::default());
        let (old_ends, ends) = (&old.sections, &problem.sections);
        let is_same_river = old.has_sections()
            && [(0, 0), (old_ends.len() - 1, ends.len() - 1)].iter().all(|&(old, new)| {
                let (old, new) = (&old_ends[old], &ends[new]);
                (old.x - new.x).abs() < 0.01 * problem.length
                    && (old.lowest_point() - new.lowest_point()).abs() < 3.0
            });
        problem.resolve_sections(&mut notes);
        problem.roughen(&mut notes);
        if !is_same_river {
            problem.fit_inlet(has_real_inflow, &mut notes);
            problem.fit_outlet(&mut notes);
            self.forget_channel(&mut notes);
        }
        let (problem, water) = (&mut self.problem, Water::Depth(Sheet { depth: 1.0, discharge: 0.0 }));
        if !is_same_river && (!problem.steady_start || problem.water != water) {
            (problem.steady_start, problem.water) = (true, water);
            notes.add("problem.steady_start", "The run starts from the steady flow of its first discharge.");
        }
        for (index, run) in self.runs.iter_mut().enumerate() {
            run.suit_sections(&format!("runs.{index}"), &mut notes);
        }
        let text =
            format!("The sediment and the end time, {}, stay as they were.", duration(self.problem.end_time));
        notes.add("problem.end_time", text);
        self.leave_preset(name);
        Self::from_fields(self.to_value())?;
        Ok(notes.into())
    }

    fn forget_channel(&mut self, notes: &mut Notes) {
        let problem = &mut self.problem;
        let (span, had_plan) = (problem.origin..=problem.origin + problem.length, problem.plan.is_some());
        let counts = [self.gauges.len(), self.measurements.len(), self.changes.len()];
        self.gauges.retain(|gauge| !had_plan && span.contains(&gauge.x));
        self.measurements.retain(|measurement| {
            let mut readings = measurement.readings(0, problem.end_time);
            !had_plan
                && !matches!(measurement.data, Data::Scattered(_))
                && readings.any(|it| span.contains(&it.x))
        });
        let is_local =
            |path: &str| ["left", "right", "tributaries", "weirs"].iter().any(|it| path.starts_with(it));
        self.changes.retain(|change| !is_local(&change.path));
        let dropped = [
            ("mesh", problem.plan.take().is_some()),
            ("slope effect", problem.sediment.slope_effect.take().is_some()),
            ("secondary flow", problem.sediment.secondary_flow.take().is_some()),
            ("angle of repose", problem.sediment.repose_angle.take_if(|_| had_plan).is_some()),
            ("patches of surface", !std::mem::take(&mut problem.patches).is_empty()),
            ("bedrock", problem.bedrock.take().is_some()),
            ("tributaries", !std::mem::take(&mut problem.tributaries).is_empty()),
            ("weirs", !std::mem::take(&mut problem.weirs).is_empty()),
            ("roughness factor", std::mem::replace(&mut problem.roughness_factor, 1.0) != 1.0),
            ("gauges off this reach", self.gauges.len() < counts[0]),
            ("measurements off this reach", self.measurements.len() < counts[1]),
            ("changes under way to these and to the ends", self.changes.len() < counts[2]),
        ];
        if had_plan {
            self.view = "dz, channel".into();
        }
        let dropped: Vec<_> = dropped.iter().filter(|it| it.1).map(|it| it.0).collect();
        if !dropped.is_empty() {
            notes.add("problem.length", format!("Dropped with the old channel: {}.", dropped.join(", ")));
        }
    }
}

impl Problem {
    fn resolve_sections(&mut self, notes: &mut Notes) {
        let closest = self.sections.windows(2).map(|pair| pair[1].x - pair[0].x).fold(f64::MAX, f64::min);
        let wanted = ((self.length / closest).ceil() as usize).clamp(FEWEST_CELLS, MOST_CELLS);
        self.cells = wanted.max(2 * self.sections.len());
        let [size, closest] = [self.length / self.cells as f64, closest].map(|metres| digits(metres, 3));
        let text =
            format!("It has {} cells of {size} m. Its closest sections are {closest} m apart.", self.cells);
        notes.add("problem.cells", text);
    }

    fn roughen(&mut self, notes: &mut Notes) {
        if self.sections.iter().all(|section| !section.roughness.is_empty()) {
            return;
        }
        let what = match &self.friction {
            Friction::None => {
                self.friction = Friction::Manning(Manning { n: USUAL_MANNING });
                format!("Manning's n was set to {USUAL_MANNING}")
            }
            Friction::Manning(Manning { n }) => format!("the scenario's Manning n of {n} holds"),
            _ => "the scenario's friction holds".into(),
        };
        notes.add("problem.friction", format!("The file gives no roughness, so {what} (n= changes this)."));
    }
}

impl Run {
    fn suit_sections(&mut self, path: &str, notes: &mut Notes) {
        if !self.scheme.suits_sections(true) {
            let old = std::mem::replace(&mut self.scheme, Scheme::Roe).word();
            let text = format!(
                "The run \"{}\" takes the scheme roe, since {old} does not work on sections.",
                self.name
            );
            notes.add(format!("{path}.scheme"), text);
        }
        if !matches!(self.time, Time::Explicit | Time::Implicit | Time::QuasiSteady | Time::Preissmann) {
            let old = std::mem::replace(&mut self.time, Time::Implicit).word();
            self.tolerance = Some(0.01);
            let text =
                format!("The run \"{}\" is implicit, since {old} does not work on sections.", self.name);
            notes.add(format!("{path}.time"), text);
        }
    }
}
