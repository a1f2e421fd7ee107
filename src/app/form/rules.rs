//! Which controls come first, which fold away, and which do not apply.

use crate::Scenario;
use crate::app::session::partners::run_of;
use crate::base::schema::{Alternative, Choice, Field, Kind};
use crate::physics::suspension::PickUp;
use crate::physics::{Acceleration, Law, Sediment};
use crate::scenario::plan::MeshSource;
use crate::scenario::problem::Water;
use crate::scenario::{Factor, Order, Problem, Run, Scheme, Time};
use crate::solver::time::{Feature, Setting};
use serde_json::Value;
use std::borrow::Cow;

/// The folds of the problem. A field that none names goes into [`LAST_FOLD`].
pub(crate) const FOLDS: [(&str, &[&str]); 6] = [
    ("Bed shape", &["problem.sections", "problem.bed", "problem.bedrock", "problem.bed_change"]),
    ("River in plan", &["problem.plan"]),
    ("Flow", &["problem.water", "problem.steady_start", "problem.friction", "problem.roughness_factor"]),
    ("Sediment", &["problem.sediment", "problem.patches"]),
    ("Ends", &["problem.left", "problem.right"]),
    ("Tributaries and weirs", &["problem.tributaries", "problem.weirs"]),
];
pub(crate) const LAST_FOLD: &str = "Channel and notes";

pub(crate) fn first_in_problem(problem: &Problem) -> [&'static str; 3] {
    let is_grass = matches!(problem.sediment.law, Law::Grass(_));
    [
        if is_grass { "problem.sediment.law.ag" } else { "problem.sediment.law" },
        "problem.cells",
        "problem.end_time",
    ]
}

pub(crate) const FIRST_IN_RUN: [&str; 6] = ["time", "cfl", "tolerance", "scheme", "acceleration", "factor"];

/// Whether a choice shows all its entries at once, since their names are what a visitor looks for.
pub(super) fn is_spelt_out(path: &str) -> bool {
    path.ends_with(".acceleration")
}

/// Whether a field lists places on the map, each an x and a y.
pub(super) fn is_of_places(path: &str) -> bool {
    path == "problem.plan.mesh.points"
        || path.starts_with("problem.plan.zones.") && path.ends_with(".corners")
}

/// Whether the field at a full path has any effect on the scenario as it stands.
pub(crate) fn applies(scenario: &Scenario, path: &str) -> bool {
    let problem = &scenario.problem;
    if let Some(run) = run_of(path).and_then(|index| scenario.runs.get(index)) {
        if path.ends_with(".linear_tolerance") {
            return problem.plan.is_some() && (run.time == Time::Implicit || problem.steady_start);
        }
        if path.ends_with(".sorting") {
            return problem.sediment.grading.is_some();
        }
        if path.ends_with(".advection") {
            return problem.sediment.suspension.is_some() || problem.sediment.lag.is_some();
        }
        return path.splitn(3, '.').nth(2).is_none_or(|name| applies_to_run(run, name));
    }
    if !problem.has_use_for(path) {
        return false;
    }
    let sediment = &problem.sediment;
    match path {
        _ if let Some(name) = path.strip_prefix("problem.sediment.") => {
            !super::classes::covers(path) && applies_to_sediment(sediment, name)
        }
        "problem.left.feed" => !problem.left.is_closed() && sediment.moves(),
        "problem.right.feed" => !problem.right.is_closed() && sediment.moves(),
        "problem.length" | "problem.origin" => {
            problem.plan.as_ref().is_none_or(|plan| matches!(plan.mesh, MeshSource::Rectangle(_)))
        }
        "problem.left.flow.width" | "problem.right.flow.width" => problem.plan.is_none(),
        "problem.water.discharge" if let Water::Surface(surface) = &problem.water => {
            surface.u.is_none() || problem.plan.is_some() && surface.v.is_none()
        }
        // These come from files, and have no control.
        "problem.plan.map_origin" | "problem.plan.mesh.outline" | "problem.plan.mesh.holes" => false,
        "problem.patches" => sediment.grading.is_some(),
        _ if path.ends_with(".fractions") => sediment.grading.is_some(),
        _ if path.ends_with(".concentration") => sediment.suspension.is_some(),
        _ => true,
    }
}

fn applies_to_sediment(sediment: &Sediment, name: &str) -> bool {
    let Sediment { law, grading, suspension, .. } = sediment;
    let has_grains = law.uses_stress() || suspension.is_some() || sediment.slope_effect.is_some();
    let has_threshold = law.uses_stress() && *law != Law::EngelundHansen;
    let is_picked_up = suspension.as_ref().is_some_and(|it| it.pick_up != PickUp::None);
    match name {
        "grain_size" => has_grains && grading.is_none(),
        "density" => has_grains || sediment.dense,
        "critical_shields" => has_threshold,
        "porosity" => sediment.moves(),
        "lag" => *law != Law::None,
        "slope_effect" => *law != Law::None || sediment.slope_effect.is_some(),
        "secondary_flow" => *law != Law::None || sediment.secondary_flow.is_some(),
        "grading" => sediment.moves() || grading.is_some(),
        "dense" => sediment.moves() || sediment.dense,
        "grading.hiding" => has_threshold && !law.has_own_hiding() || is_picked_up,
        "suspension.near_bed" => suspension.as_ref().is_some_and(|it| it.layers == 1),
        "suspension.pick_up_factor" => is_picked_up,
        _ => true,
    }
}

fn applies_to_run(run: &Run, name: &str) -> bool {
    let is_second_order = run.order == Order::Second || !run.uses(Setting::Order);
    let is_accelerated = run.acceleration != Acceleration::None;
    match name {
        "changes" => false,
        "cfl" => run.uses(Setting::Cfl) && run.step_tolerance().is_none(),
        "tolerance" => run.uses(Setting::Tolerance),
        "corrections" => run.uses(Setting::Corrections) && is_second_order,
        // A scheme that brings its own time step must still be open to change.
        "scheme" => run.uses(Setting::Scheme) || run.time == Time::Explicit,
        "order" => run.uses(Setting::Order),
        "theta" => run.uses(Setting::Theta),
        "flow_correction" => run.uses(Setting::FlowCorrection),
        // IMEX keeps its bed sharp at first order too.
        "limiter" => run.uses(Setting::Limiter) && (is_second_order || run.time == Time::Imex),
        "acceleration" => run.uses(Setting::Acceleration) || is_accelerated,
        "factor" => is_accelerated,
        "acceleration_tolerance" => is_accelerated && !matches!(run.factor, Factor::Fixed(_)),
        _ => true,
    }
}

fn named<C: Choice>(entry: &Alternative) -> Option<C> {
    C::ALL.iter().copied().find(|choice| choice.word() == entry.word)
}

/// The heading that an entry of a menu stands under, if the menu has any.
pub(super) fn heading(path: &str, entry: &Alternative) -> Option<&'static str> {
    match path.rsplit('.').next()? {
        "time" => Some(named::<Time>(entry)?.method().family.label()),
        "scheme" if named::<Scheme>(entry)?.own_method().is_some() => Some("With their own explicit step"),
        "scheme" => Some("Explicit or implicit"),
        _ => None,
    }
}

/// Whether an entry of a field's menu works on the problem's kind of ground.
fn works(problem: &Problem, field: &Field, entry: &Alternative) -> bool {
    match (&*field.name, &*entry.word) {
        ("scheme", _) => named::<Scheme>(entry).is_none_or(|scheme| scheme.suits(problem)),
        ("time", _) => named::<Time>(entry).is_none_or(|time| {
            let needs = [
                (Feature::Sections, problem.has_sections()),
                (Feature::Grading, problem.sediment.grading.is_some()),
                (Feature::Suspension, problem.sediment.suspension.is_some()),
            ];
            needs.iter().all(|(feature, is_there)| !is_there || time.method().takes.contains(feature))
        }),
        ("flow", "total-rating") | ("feed", "total-rate") => problem.has_sections(),
        ("flow", "rating" | "periodic") => !problem.has_sections(),
        _ => problem.plan.is_some() || !entry.label.ends_with("(2D)"),
    }
}

/// The field without the entries of its menu that cannot work, unless `value` is one of them.
pub(crate) fn offered<'a>(scenario: &Scenario, field: &'a Field, value: &Value) -> Cow<'a, Field> {
    let suits = |entry: &Alternative| {
        works(&scenario.problem, field, entry) || *value.get("kind").unwrap_or(value) == *entry.word
    };
    let fewer = |all: &[Alternative]| all.iter().filter(|entry| suits(entry)).cloned().collect();
    let kind = match &field.kind {
        Kind::Variants(all) if !all.iter().all(suits) => Kind::Variants(fewer(all)),
        Kind::Choice(all) if !all.iter().all(suits) => Kind::Choice(fewer(all)),
        _ => return Cow::Borrowed(field),
    };
    Cow::Owned(Field { kind, ..field.clone() })
}
