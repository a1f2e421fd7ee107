//! The settings in force at a time, and the recording of edits under way. Changes are saved, so a run replays exactly.

use super::path::pointer;
use super::{Change, Problem, Run, Scenario};
use crate::InputError;
use crate::base::error::suggest;
use crate::base::schema::{Field, Kind};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;

/// The parts of a problem that can change under way. The rest set up the grid and the start.
const LIVE_IN_PROBLEM: [&str; 9] = [
    "gravity",
    "friction",
    "roughness_factor",
    "sediment",
    "bed_change",
    "tributaries",
    "weirs",
    "left",
    "right",
];
/// These say what a state holds, and so they too are changed from the start. Of a record, that is only whether it is there.
const ADD_FIELDS: [&str; 13] = [
    "sediment.lag",
    "sediment.lag.stored",
    "sediment.grading",
    "sediment.grading.sizes",
    "sediment.grading.surface",
    "sediment.grading.substrate",
    "sediment.grading.strata",
    "sediment.suspension",
    "sediment.suspension.layers",
    "sediment.suspension.starts_clear",
    "sediment.dense",
    "sediment.slope_effect",
    "sediment.secondary_flow",
];
const FIXED_IN_RUN: [&str; 2] = ["name", "changes"];

impl Scenario {
    /// The problem as it stands at `time`.
    pub(crate) fn problem_at(&self, time: f64) -> Result<Problem, InputError> {
        let live = |name: &str| LIVE_IN_PROBLEM.contains(&name);
        apply(&self.problem, &self.changes, time, part("problem"), "changes", live)
    }

    /// The run numbered `index` as it stands at `time`.
    pub(crate) fn run_at(&self, index: usize, time: f64) -> Result<Run, InputError> {
        let run = &self.runs[index];
        let live = |name: &str| !FIXED_IN_RUN.contains(&name);
        apply(run, &run.changes, time, part("runs"), &format!("runs.{index}.changes"), live)
    }

    /// The times at which the problem or the run numbered `index` changes, in order.
    pub(crate) fn change_times(&self, index: usize) -> Vec<f64> {
        let mut times: Vec<f64> =
            self.changes.iter().chain(&self.runs[index].changes).map(|one| one.time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The settings in force at `time`, as a scenario that has no changes.
    pub(crate) fn at(&self, time: f64) -> Result<Self, InputError> {
        let settled = |index| Ok(Run { changes: Vec::new(), ..self.run_at(index, time)? });
        let runs = (0..self.runs.len()).map(settled).collect::<Result<_, InputError>>()?;
        Ok(Self { problem: self.problem_at(time)?, runs, changes: Vec::new(), ..self.clone() })
    }

    /// This scenario, with the settings of `edited` (an edited [`Self::at`]) from `time` on.
    /// What cannot change under way, such as the cells or the first bed, changes from the start.
    /// So does everything at time zero. Runs are matched by their place in the list.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn carrying_on(&self, time: f64, edited: &Self) -> Result<Self, InputError> {
        let shown = self.at(time)?;
        let mut next = Self { changes: self.changes.clone(), ..edited.clone() };
        let live = |name: &str| time > 0.0 && LIVE_IN_PROBLEM.contains(&name);
        next.problem =
            record_edit([&self.problem, &shown.problem, &edited.problem], time, live, &mut next.changes)?;
        for ((run, first), shown) in next.runs.iter_mut().zip(&self.runs).zip(&shown.runs) {
            let mut changes = first.changes.clone();
            let live = |name: &str| time > 0.0 && !FIXED_IN_RUN.contains(&name);
            *run = record_edit([first, shown, run], time, live, &mut changes)?;
            run.changes = changes;
        }
        next.check()?;
        Ok(next)
    }

    /// This scenario, with what differs in `edited` (an edited [`Self::at`]) holding all the way
    /// from the start. Changes to those fields go, and the others stay.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn starting_over(&self, time: f64, edited: &Self) -> Result<Self, InputError> {
        if self.changes.is_empty() && self.runs.iter().all(|run| run.changes.is_empty()) {
            return Ok(edited.clone());
        }
        let shown = self.at(time)?;
        let mut next = Self { changes: self.changes.clone(), ..edited.clone() };
        next.problem = overrule([&self.problem, &shown.problem, &edited.problem], &mut next.changes)?;
        for ((run, first), shown) in next.runs.iter_mut().zip(&self.runs).zip(&shown.runs) {
            let mut changes = first.changes.clone();
            *run = overrule([first, shown, run], &mut changes)?;
            run.changes = changes;
        }
        next.check()?;
        Ok(next)
    }
}

impl Problem {
    /// Refuses a problem that cannot go on from a state of this one.
    pub(super) fn check_same_state(&self, changed: &Self) -> Result<(), InputError> {
        let [first, changed] = [self, changed].map(|problem| super::to_value(&problem.sediment));
        let differs = |path: &&&str| {
            let within = pointer(path.trim_start_matches("sediment."));
            let [first, changed] = [&first, &changed].map(|all| all.pointer(&within).unwrap_or(&Value::Null));
            first != changed && !(first.is_object() && changed.is_object())
        };
        ADD_FIELDS.iter().find(differs).map_or(Ok(()), |path| {
            let remedy =
                "Give it to the problem from the start. Lengths, laws and feeds may change at any time.";
            Err(InputError::new(format!("problem.{path}"), "cannot be switched under way", remedy))
        })
    }
}

/// Writes each field in which `edited` differs from `shown` into `first`, and drops its changes.
fn overrule<T: Serialize + DeserializeOwned>(
    [first, shown, edited]: [&T; 3],
    changes: &mut Vec<Change>,
) -> Result<T, InputError> {
    let (mut first, edited, mut found) = (super::to_value(first), super::to_value(edited), Vec::new());
    differences(&super::to_value(shown), &edited, "", &mut found);
    let within = |inner: &str, outer: &str| format!("{inner}.").starts_with(&format!("{outer}."));
    for (path, _) in found {
        // If a change replaced a whole part around the field, the field exists only with that part.
        let around = changes.iter().map(|change| &change.path).filter(|outer| within(&path, outer));
        let path = around.min_by_key(|outer| outer.len()).unwrap_or(&path).clone();
        changes.retain(|change| !within(&change.path, &path));
        if let Some((slot, value)) = first.pointer_mut(&pointer(&path)).zip(edited.pointer(&pointer(&path))) {
            *slot = value.clone();
        }
    }
    serde_json::from_value(first)
        .map_err(|error| InputError::new("the edit", error, "Remove the changes on the timeline first."))
}

/// The description of the problem, or of one run.
fn part(name: &str) -> &'static Field {
    let root = Scenario::fields();
    let field = root.children(&Value::Bool(true)).iter().find(|field| field.name == name).unwrap_or(root);
    if let Kind::List(item) = &field.kind { item } else { field }
}

fn apply<T: Clone + Serialize + DeserializeOwned>(
    first: &T,
    changes: &[Change],
    time: f64,
    field: &Field,
    list: &str,
    live: impl Fn(&str) -> bool,
) -> Result<T, InputError> {
    let mut due: Vec<_> = changes.iter().enumerate().filter(|(_, change)| change.time <= time).collect();
    due.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
    let mut current = first.clone();
    for (index, change) in due {
        let place = format!("{list}.{index}");
        let mut value = super::to_value(&current);
        let top = change.path.split('.').next().unwrap_or_default();
        let names: Vec<&str> =
            field.children(&value).iter().map(|one| one.name.as_str()).filter(|name| live(name)).collect();
        let Some(slot) = value.pointer_mut(&pointer(&change.path)).filter(|_| names.contains(&top)) else {
            let cause = format!("\"{}\" is not a field that can change at that time", change.path);
            return Err(InputError::new(place, cause, suggest(top, names)));
        };
        *slot = change.value.clone();
        current = super::typed(field, value).map_err(|error| error.within(place))?;
    }
    Ok(current)
}

/// Takes each field in which `edited` differs from `shown`, and either adds it to `changes` or
/// writes it into `first`, which is returned.
fn record_edit<T: Serialize + DeserializeOwned>(
    [first, shown, edited]: [&T; 3],
    time: f64,
    live: impl Fn(&str) -> bool,
    changes: &mut Vec<Change>,
) -> Result<T, InputError> {
    let mut first = super::to_value(first);
    let mut found = Vec::new();
    differences(&super::to_value(shown), &super::to_value(edited), "", &mut found);
    for (path, value) in found {
        // Later changes inside a part that is being replaced may no longer have a field to change.
        let inside = format!("{path}.");
        changes.retain(|old| {
            !(old.time == time && old.path == path || old.time >= time && old.path.starts_with(&inside))
        });
        if live(path.split('.').next().unwrap_or_default()) && !ADD_FIELDS.contains(&&*path) {
            changes.push(Change { time, path, value });
        } else if let Some(slot) = first.pointer_mut(&pointer(&path)) {
            *slot = value;
        }
    }
    serde_json::from_value(first)
        .map_err(|error| InputError::new("the edit", error, "Solve again from the start."))
}

fn differences(old: &Value, new: &Value, path: &str, found: &mut Vec<(String, Value)>) {
    match new {
        _ if old == new => {}
        Value::Object(members) if old.is_object() && old["kind"] == new["kind"] => {
            for (name, member) in members {
                let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
                differences(&old[name], member, &path, found);
            }
        }
        _ => found.push((path.into(), new.clone())),
    }
}
