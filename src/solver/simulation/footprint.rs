//! The memory that a run will take, found before it takes any.

use crate::InputError;
use crate::base::memory;
use crate::math::linear::SparseLu;
use crate::physics::Sediment;
use crate::scenario::{Run, Sorting, Start, Time};

/// Bytes a cell for stepping, and for a frame and a checkpoint at the same time. The mesh is built
/// already, and sparse factors come on top.
fn bytes_a_cell(run: &Run, is_mesh: bool) -> u64 {
    let [explicit, implicit, for_tolerance] = if is_mesh { [1200, 4500, 700] } else { [350, 1000, 400] };
    match run.time {
        Time::Explicit if run.scheme.own_method().is_none() => explicit,
        _ if run.step_tolerance().is_some() => implicit + for_tolerance,
        _ => implicit,
    }
}

/// What size classes and load out of balance add to that. Strata count as if each cell had all it can.
fn sediment_bytes_a_cell(sediment: &Sediment, run: &Run, is_mesh: bool) -> u64 {
    if !sediment.has_parts() {
        return 0;
    }
    let layers = sediment.suspension.as_ref().map_or(0, |it| it.layers) + usize::from(sediment.lag.is_some());
    let is_linearised = run.time != Time::Explicit || run.sorting == Sorting::WuImplicit;
    let [own, by_class, by_layer] = if is_linearised { [1200, 520, 400] } else { [700, 200, 170] };
    let strata =
        if sediment.grading.is_some() { 300 * (1 + usize::from(run.step_tolerance().is_some())) } else { 0 };
    let flat = own + sediment.sizes().len() * (by_class + strata + layers * by_layer);
    (if is_mesh { flat + flat / 3 + 1000 } else { flat }) as u64
}

/// Refuses a run that the process has no room for.
pub(super) fn check(sediment: &Sediment, run: &Run, start: &Start) -> Result<(), InputError> {
    let cells = start.grid().cells();
    let unit = if start.mesh.is_some() { "nodes" } else { "cells" };
    let task = format!("the run \"{}\" on {cells} {unit}", run.name);
    let instead = if run.time == Time::Explicit { "" } else { " step explicitly," };
    let remedy = format!("Use fewer {unit},{instead} or give the run more memory.");
    let is_mesh = start.mesh.is_some();
    let arrays = cells as u64 * (bytes_a_cell(run, is_mesh) + sediment_bytes_a_cell(sediment, run, is_mesh));
    let with_factors = |factors| memory::require(arrays + factors, &task, &remedy);
    let Some(mesh) = start.mesh.as_ref().filter(|_| run.time == Time::Implicit) else {
        return with_factors(0);
    };
    // Counting the factors takes time and memory of its own, so it is done only where it decides.
    with_factors(SparseLu::most_bytes(cells)).or_else(|refusal| {
        with_factors(0).map_err(|_| refusal)?;
        with_factors(SparseLu::bytes(&mesh.dual.offsets, &mesh.dual.neighbours))
    })
}

#[test]
fn the_estimate_covers_what_every_method_takes() {
    use crate::base::schema::Choice;
    use crate::scenario::Scheme;
    use crate::{Scenario, Simulation};
    let by_time = |&time: &Time| Run { time, ..Run::default() };
    let by_tolerance = Run { tolerance: Some(0.01), ..by_time(&Time::Implicit) };
    let basic = [by_time(&Time::Explicit), by_time(&Time::Implicit), by_tolerance];
    let schemes = Scheme::ALL.iter().map(|&scheme| Run { scheme, ..Run::default() });
    let others: Vec<Run> = Time::ALL.iter().map(by_time).chain(schemes).collect();
    let mut misses = Vec::new();
    for (preset, runs) in [("dune-fast", &basic[..]), ("dune-slow", &others), ("dune-2d-fast", &basic)] {
        for run in runs {
            let mut scenario = Scenario::preset(preset).unwrap().solved_by(run.clone());
            scenario.set("cells", "3000").unwrap();
            let start = scenario.problem.start().unwrap();
            let taken = allocation_counter::measure(|| {
                let mut simulation = Simulation::start(&scenario, 0).unwrap();
                simulation.run_while(|run| run.steps() < 2);
                drop((simulation.frame(), simulation.checkpoint()));
            });
            let factors = start.mesh.as_ref().filter(|_| run.time == Time::Implicit);
            let factors =
                factors.map_or(0, |mesh| SparseLu::bytes(&mesh.dual.offsets, &mesh.dual.neighbours));
            let cells = start.grid().cells() as u64;
            let estimate = cells * bytes_a_cell(run, start.mesh.is_some()) + factors;
            let ratio = estimate as f64 / taken.bytes_max as f64;
            let most = if basic.contains(run) { 2.0 } else { f64::INFINITY };
            if !(1.0..most).contains(&ratio) {
                misses.push(format!(
                    "{preset}, {:?}, {:?}, {:?}: {ratio}",
                    run.time, run.scheme, run.tolerance
                ));
            }
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
