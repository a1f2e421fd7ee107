//! The numbers of a problem that can be varied, as a list to choose from.

use super::unknown::{Unknown, usual_range};
use crate::base::schema::{Field, Number};
use crate::base::units::digits;
use crate::lab::study::parameter::number_in;
use crate::physics::Law;
use crate::{InputError, Scenario};
use serde_json::Value;

/// A band's first range reaches this ratio, or this share of the value, to either side.
const DOUBT_RATIO: f64 = 1.5;
const DOUBT_SHARE: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub full_path: String,
    /// Unlike a field's own, it says which part of the problem it belongs to where that is not plain.
    pub label: String,
    pub help: &'static str,
    pub number: &'static Number,
    /// `None` where the field is left to its default.
    value: Option<f64>,
}

impl Candidate {
    /// Those that are most often in doubt come first.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let (root, mut found) = (scenario.to_value(), Vec::new());
        for (path, field) in scenario.resolve("problem").unwrap_or_default() {
            visit(field, &root["problem"], &path, None, &mut found);
        }
        found.retain(|candidate| scenario.problem.has_use_for(&candidate.full_path));
        found.sort_by_key(|candidate| rank(&candidate.full_path, &scenario.problem.sediment.law));
        found
    }

    /// Where a fit looks first, unless it is given a range.
    pub fn search_range(&self) -> [f64; 2] {
        self.accepted(usual_range(self.number, self.value).unwrap_or([-1.0, 1.0]))
    }

    /// A modest doubt about its value, for a band.
    pub fn doubt_range(&self) -> [f64; 2] {
        let ends = match self.value.filter(|&value| value != 0.0) {
            Some(value) if self.number.logarithmic => [value / DOUBT_RATIO, value * DOUBT_RATIO],
            Some(value) => [-DOUBT_SHARE, DOUBT_SHARE].map(|share| value + share * value.abs()),
            None => self.search_range(),
        };
        self.accepted(ends.map(|end| digits(end, 2).parse().unwrap_or(end)))
    }

    fn accepted(&self, ends: [f64; 2]) -> [f64; 2] {
        ends.map(|end| end.clamp(*self.number.range.start(), *self.number.range.end()))
    }

    /// Whether a fit may go beyond [`Self::search_range`].
    pub fn has_usual_range(&self) -> bool {
        usual_range(self.number, self.value).is_some()
    }

    /// Messages call it by its label.
    pub fn unknown(&self, scenario: &Scenario, range: Option<[f64; 2]>) -> Result<Unknown, InputError> {
        let range = range.or_else(|| (!self.has_usual_range()).then(|| self.search_range()));
        let unknown = Unknown::new(scenario, &self.full_path, range)
            .map_err(|error| InputError::new(&self.label, error.cause(), error.remedy()))?;
        Ok(Unknown { path: self.label.clone(), label: self.label.clone(), ..unknown })
    }
}

fn visit(field: &'static Field, value: &Value, path: &str, part: Option<&str>, found: &mut Vec<Candidate>) {
    for child in field.children(value) {
        let (value, full_path) = (&value[&child.name], format!("{path}.{}", child.name));
        let held = value.get("value").unwrap_or(value);
        match number_in(child) {
            Some(number) if !number.whole && (held.is_number() || held.is_null()) => {
                let label = match part.filter(|part| !["Sediment", "Friction"].contains(part)) {
                    Some(part) => format!("{} ({})", child.label, part.to_lowercase()),
                    None => child.label.clone(),
                };
                found.push(Candidate { full_path, label, help: &child.help, number, value: held.as_f64() });
            }
            _ if value.is_null() => {}
            _ => visit(child, value, &full_path, part.or(Some(&child.label)), found),
        }
    }
}

/// The law's coefficient, the friction, the threshold and the porosity, where they have a say; then the rest.
fn rank(full_path: &str, law: &Law) -> usize {
    match full_path.trim_start_matches("problem.") {
        "sediment.law.ag" | "sediment.law.coefficient" => 0,
        path if path.starts_with("friction.") || path == "roughness_factor" => 1,
        "sediment.critical_shields" if law.uses_stress() => 2,
        "sediment.law.threshold" | "sediment.suspension.pick_up_factor" => 2,
        path if ["suspension", "grading", "lag"]
            .iter()
            .any(|part| path.starts_with(&format!("sediment.{part}."))) =>
        {
            4
        }
        "sediment.porosity" if *law != Law::None => 3,
        path if path.starts_with("sediment.") && *law != Law::None => 4,
        _ => 5,
    }
}
