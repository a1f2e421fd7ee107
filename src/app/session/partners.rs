//! Edits that need another edit beside them, so that no control leads to a dead end.

use super::home::free;
use super::without_mesh::drop_what_needs_one;
use crate::base::schema::Choice;
use crate::base::units::{digits, millimetres};
use crate::physics::bends::Viscosity;
use crate::physics::{Acceleration, Friction, Grading, Law, Sediment};
use crate::scenario::end::{Flow, NormalDepth};
use crate::scenario::path::{get, pointer};
use crate::scenario::{End, Problem, Run};
use crate::solver::time::{Family, Setting};
use crate::{InputError, Scenario};
use serde_json::{Value, json};

/// The share of its limit that a CFL number is brought down to.
const SAFE_SHARE: f64 = 0.8;
const GENTLE_SLOPE: f64 = 1e-3;

/// The run that a full path lies in.
pub(crate) fn run_of(path: &str) -> Option<usize> {
    path.strip_prefix("runs.")?.split('.').next()?.parse().ok()
}

/// Whether two scenarios differ at most in how they are solved, measured or described.
pub(crate) fn has_same_problem(one: &Scenario, other: &Scenario) -> bool {
    one.problem == other.problem && one.changes == other.changes
}

/// A checked copy with `value` at a full `path`, and a sentence on each other thing that changed.
pub(crate) fn apply(old: &Scenario, path: &str, value: Value) -> Result<(Scenario, Vec<String>), InputError> {
    let before = old.to_value();
    let mut root = before.clone();
    let Some(slot) = root.pointer_mut(&pointer(path)) else {
        return Err(InputError::new(path, "is not a field of this scenario", "Give its full path."));
    };
    *slot = fitted(&old.problem, path, get(&before, path).unwrap_or(&Value::Null), value);
    let mut new = Scenario::from_fields(root)?;
    let mut notes = Vec::new();
    match run_of(path) {
        Some(index) => mend_run(&old.runs[index], &new.problem, &mut new.runs, index, &mut notes),
        None => mend_problem(&old.problem, &mut new.problem, &mut notes),
    }
    if old.problem.plan.is_some() && new.problem.plan.is_none() {
        drop_what_needs_one(&old.problem, &mut new, &mut notes);
    }
    new.check()?;
    Ok((new, notes))
}

/// `stem`, or `stem` and a number, whichever no run is called yet.
pub(crate) fn free_name(stem: &str, runs: &[Run]) -> String {
    let name = |count| if count == 1 { stem.to_owned() } else { format!("{stem} {count}") };
    free(name, |name| runs.iter().any(|run| run.name == *name))
}

/// A run's name without the number that [`free_name`] gave it.
pub(crate) fn stem(name: &str) -> &str {
    name.rsplit_once(' ').filter(|(_, count)| count.parse::<u8>().is_ok()).map_or(name, |(stem, _)| stem)
}

fn mend_run(old: &Run, problem: &Problem, runs: &mut [Run], index: usize, notes: &mut Vec<String>) {
    if runs[index].time != old.time && stem(&old.name) == old.time.word() {
        runs[index].name = free_name(&runs[index].time.word(), runs);
    }
    let run = &mut runs[index];
    if (run.time, run.scheme) == (old.time, old.scheme) {
        return;
    }
    if run.time != old.time && run.time.method().family != Family::Basic {
        run.cfl = run.usual_cfl(problem);
        notes.push(format!("CFL {} suits this method here, so it starts at that.", digits(run.cfl, 3)));
    }
    if let Some(limit) = run.broken_cfl_limit().filter(|_| old.broken_cfl_limit().is_none()) {
        run.cfl = SAFE_SHARE * limit;
        notes.push(format!(
            "This method is stable only up to CFL {limit}, so it starts at {}.",
            digits(run.cfl, 3)
        ));
    }
    if run.acceleration != Acceleration::None && !run.uses(Setting::Acceleration) {
        notes.push(format!("This method cannot be accelerated, so {} is off.", run.acceleration.label()));
        run.acceleration = Acceleration::None;
    }
}

fn mend_problem(old: &Problem, new: &mut Problem, notes: &mut Vec<String>) {
    let periodic = |problem: &Problem| [&problem.left, &problem.right].map(|end| end.flow == Flow::Periodic);
    let [left, right] = periodic(new);
    if left != right {
        let joins = !periodic(old)[0];
        let other = if left == joins { &mut new.right } else { &mut new.left };
        other.flow = if joins { Flow::Periodic } else { Flow::NonReflecting };
        notes.push(
            if joins { "Both ends are periodic now." } else { "The other end is non-reflecting now." }.into(),
        );
    }
    match (&old.sediment.grading, &new.sediment.grading) {
        (None, Some(_)) => spread_the_grain(new, notes),
        (Some(_), None) => new.forget_classes(),
        _ => {}
    }
    pair_dense_and_lag(&old.sediment, &mut new.sediment, notes);
    let mut needs_friction = user_of_friction(new);
    for (side, was) in [&old.left, &old.right].into_iter().enumerate() {
        let is_normal = |flow: &Flow| matches!(flow, Flow::NormalDepth(_));
        if is_normal(&[&new.left, &new.right][side].flow) && !is_normal(&was.flow) {
            needs_friction.get_or_insert("Normal depth");
            if old.start().is_ok_and(|start| start.outward_slopes()[side] < 1e-8) {
                let end = if side == 0 { &mut new.left } else { &mut new.right };
                end.flow = Flow::NormalDepth(NormalDepth { slope: Some(GENTLE_SLOPE) });
                notes.push(format!(
                    "The bed does not fall towards this end, so its slope is set to {GENTLE_SLOPE}."
                ));
            }
        }
    }
    if let Some(what) = needs_friction
        && !old.has_friction()
        && !new.has_friction()
    {
        new.friction = Friction::Manning(Default::default());
        notes.push(format!("{what} needs friction, so Manning's law is switched on, under Flow."));
    }
}

/// The first thing, apart from the ends, that works from the bed's stress.
fn user_of_friction(Problem { sediment, plan, .. }: &Problem) -> Option<&'static str> {
    let plan = plan.as_ref();
    let users = [
        ("This law", sediment.law.uses_stress()),
        ("A suspended load", sediment.suspension.is_some()),
        ("The slope effect", sediment.slope_effect.is_some()),
        ("The secondary flow", sediment.secondary_flow.is_some()),
        ("Roughness by place", plan.is_some_and(|it| it.roughness.is_some() || !it.zones.is_empty())),
        ("This viscosity", plan.is_some_and(|it| matches!(it.viscosity, Viscosity::Parabolic(_)))),
    ];
    users.into_iter().find_map(|(name, is_there)| is_there.then_some(name))
}

/// Only a load that the water holds can act on it.
fn pair_dense_and_lag(old: &Sediment, new: &mut Sediment, notes: &mut Vec<String>) {
    if !new.dense || new.lag.is_some() || new.law == Law::None && new.suspension.is_some() {
        return;
    }
    if old.lag.is_some() {
        new.dense = false;
        notes.push("Without the lag, the sediment no longer acts on the flow.".into());
    } else {
        new.lag = Some(Default::default());
        notes.push("Only a load that the water holds can act on it, so the lag is switched on.".into());
    }
}

/// A grading that has just been switched on starts with the one grain size as its d50.
fn spread_the_grain(problem: &mut Problem, notes: &mut Vec<String>) {
    let Sediment { grading: Some(grading), grain_size, law, .. } = &mut problem.sediment else { return };
    if *grading != Grading::default() {
        return;
    }
    let middle = grain_size.min(0.5);
    grading.sizes = [0.25, 0.5, 1.0, 2.0, 4.0].map(|times| times * middle).into();
    grading.surface = vec![0.1, 0.2, 0.4, 0.2, 0.1];
    notes.push(format!("Five classes lie around the grain size of {}.", millimetres(middle)));
    if !law.uses_stress() {
        notes.push("This law takes no notice of size. For the bed to sort, choose another.".into());
    }
}

fn is_total_inflow(end: &End) -> bool {
    matches!(end.flow, Flow::TotalInflow(_))
}

/// A kind that has just been chosen starts from the channel as it is. Its own defaults suit only
/// the kilometre-long channel of the dune.
fn fitted(problem: &Problem, path: &str, old: &Value, mut new: Value) -> Value {
    if old.is_null() && !new.is_null() && ["problem.water.u", "problem.water.v"].contains(&path) {
        // The other shapes speak of heights and levels.
        return json!({ "kind": "formula", "expression": "0" });
    }
    let is_bare = problem.plan.is_none()
        && new.as_object().is_some_and(|members| members.keys().all(|name| name == "kind"));
    let Some(start) = (is_bare && path.starts_with("problem.")).then(|| problem.start().ok()).flatten()
    else {
        return new;
    };
    let (cells, [origin, length]) = (start.line.cells(), problem.extent());
    let [h, q, z] = crate::solver::space::channel::fields(start.per_metre());
    let (cell, inward) = if path.starts_with("problem.right") { (cells - 1, -1.0) } else { (0, 1.0) };
    let tidy = |value: f64| digits(value, 5).parse().unwrap_or(value);
    let (depth, level) = (tidy(h.iter().copied().fold(0.0, f64::max)), tidy(h[cell] + z[cell]));
    let (lowest, discharge) = (tidy(z.iter().copied().fold(f64::INFINITY, f64::min)), tidy(q[cell]));
    let (base, height, along) = (tidy(z[0]), tidy(0.1 * depth), |share: f64| tidy(origin + share * length));
    let now = [&old["value"], &old["mean"], &old["points"][0][1]]
        .into_iter()
        .find_map(Value::as_f64)
        .unwrap_or(base);
    let inflow = problem.all_ends().find_map(|end| Some(end.flow.inflow()?.0.at(0.0)));
    let total = start.valley.as_ref().map(|valley| match (start.state[cells + cell].abs(), inflow) {
        (0.0, Some(inflow)) if problem.all_ends().any(is_total_inflow) => inflow,
        (0.0, Some(inflow)) => inflow * valley.width,
        (first, _) => first,
    });
    let total = total.map(tidy).filter(|&total| total > 0.0 && h[cell] > 0.0);
    let members = match (
        path.rsplit('.').next().unwrap_or_default(),
        new["kind"].as_str().unwrap_or_default(),
    ) {
        ("bedrock", _) => json!({ "level": { "kind": "plane", "level": tidy(lowest - height) } }),
        ("bed", "dune") => {
            json!({ "height": height, "centre": along(0.4), "width": tidy(0.2 * length), "base": lowest })
        }
        ("bed", "hump") => {
            json!({ "height": height, "centre": along(0.4), "radius": tidy(0.06 * length), "base": lowest })
        }
        ("bed", "plane") => json!({ "level": base, "slope": tidy((z[0] - z[cells - 1]) / length) }),
        ("bed", "step") => json!({ "position": along(0.5), "left": tidy(lowest + height), "right": lowest }),
        ("bed", "rough") => json!({ "height": height, "base": lowest }),
        ("bed", "formula") => {
            json!({ "expression": format!("{lowest} + {height}*exp(-((x - {})/{})^2)", along(0.4), tidy(0.06 * length)) })
        }
        ("bed", "table") => {
            let places = (0..=10).map(|tenth| origin + f64::from(tenth) * length / 10.0);
            json!({ "points": places.map(|x| [x, tidy(start.line.interpolate(z, x))]).collect::<Vec<_>>() })
        }
        ("water", "level") => json!({ "level": level, "discharge": discharge }),
        ("water", "depth") => json!({ "depth": depth, "discharge": discharge }),
        ("water", "dam") => {
            json!({ "position": along(0.5), "left_level": level, "right_level": tidy(level - depth / 2.0) })
        }
        ("water", "surface") => json!({ "level": {
            "kind": "hump", "height": height, "centre": along(0.4), "radius": tidy(0.06 * length), "base": level
        } }),
        ("flow", "inflow") => json!({ "discharge": inward * discharge }),
        ("flow", "total-inflow") if let Some(total) = total => json!({ "discharge": total }),
        ("flow", "total-rating") if problem.has_sections() => {
            json!({ "points": [[tidy(z[cell]), 0.0], [tidy(z[cell] + h[cell].max(0.1)), total.unwrap_or(1.0)]] })
        }
        ("flow", "level") => json!({ "level": level }),
        ("flow", "depth") => json!({ "depth": tidy(h[cell]) }),
        ("flow", "rating") if h[cell] > 0.0 && discharge != 0.0 => {
            json!({ "points": [[tidy(z[cell]), 0.0], [level, discharge.abs()]] })
        }
        (_, "constant") => json!({ "value": now }),
        (_, "tide") => {
            json!({ "mean": now, "amplitude": tidy(0.1 * now.abs()), "period": tidy(problem.end_time / 4.0) })
        }
        (_, "table") if old["kind"] == "constant" || old["kind"] == "tide" => {
            json!({ "points": [[0.0, now], [problem.end_time, now]] })
        }
        _ => Value::Null,
    };
    if let (Some(new), Value::Object(members)) = (new.as_object_mut(), members) {
        new.extend(members);
    }
    new
}
