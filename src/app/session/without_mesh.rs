//! From a mesh back to a channel.

use crate::Scenario;
use crate::math::mesh::Mesh;
use crate::output::chart::distance;
use crate::scenario::end::Flow;
use crate::scenario::problem::{Sheet, Water};
use crate::scenario::profile::Plane;
use crate::scenario::{Problem, Profile};

/// Drops what needed the mesh of the `old` problem, with a sentence on each thing that went.
pub(super) fn drop_what_needs_one(old: &Problem, scenario: &mut Scenario, notes: &mut Vec<String>) {
    let (Some(plan), Ok(start)) = (&old.plan, old.start()) else { return };
    let (Some(mesh), problem) = (&start.mesh, &mut scenario.problem) else { return };
    if let Some(stations) = &mesh.stations {
        (problem.origin, problem.length) = (0.0, tidy(stations.along.iter().copied().fold(0.0, f64::max)));
    }
    for (end, name) in [(&mut problem.left, &plan.inlet), (&mut problem.right, &plan.outlet)] {
        if let Flow::TotalInflow(inflow) = &mut end.flow {
            inflow.width = Some(tidy(length_of(mesh, name)).clamp(1e-3, 1e5));
        }
    }
    let (line, sediment) = (problem.line(), &mut problem.sediment);
    let has_threshold = sediment.law.has_threshold();
    let across = if let Water::Surface(surface) = &mut problem.water { surface.v.take() } else { None };
    let dropped = [
        ("the slope effect", sediment.slope_effect.take().is_some()),
        ("the secondary flow", sediment.secondary_flow.take().is_some()),
        ("the angle of repose", sediment.repose_angle.take_if(|_| !has_threshold).is_some()),
        ("the velocity along y", across.is_some()),
        ("the bedrock", problem.bedrock.take_if(|rock| rock.level.sample(&line, "").is_err()).is_some()),
    ];
    let dropped: Vec<_> = dropped.into_iter().filter(|(_, is_gone)| *is_gone).map(|(name, _)| name).collect();
    if !dropped.is_empty() {
        notes.push(format!("Gone with the mesh: {}.", dropped.join(", ")));
    }
    let mean = |values: &[f64]| tidy(values.iter().sum::<f64>() / values.len() as f64);
    if problem.bed.sample(&line, "").is_err() {
        problem.bed = Profile::Plane(Plane { level: mean(start.grid().bed(&start.state)), slope: 0.0 });
        notes.push("The bed needed the mesh, so it is level now.".into());
    }
    problem.patches.retain(|patch| patch.cover.sample(&line, "").is_ok());
    if problem.start().is_err() {
        problem.water =
            Water::Depth(Sheet { depth: mean(start.grid().depths(&start.state)), discharge: 0.0 });
        notes.push("The water starts at rest, at its mean depth.".into());
    }
    scenario.gauges.retain(|gauge| line.contains(gauge.x));
    scenario.gauges.iter_mut().for_each(|gauge| gauge.y = None);
    if ["plan", "3d"].iter().any(|word| scenario.view.contains(word)) {
        scenario.view.clear();
    }
}

fn tidy(value: f64) -> f64 {
    super::drawn_river::rounded(value, 5)
}

fn length_of(mesh: &Mesh, boundary: &str) -> f64 {
    let (edges, names) = (mesh.triangles.boundary_edges().iter(), mesh.triangles.boundary_names());
    let ends = edges.filter(|edge| names[edge.boundary] == boundary).map(|edge| edge.nodes);
    ends.map(|[from, to]| distance(mesh.nodes()[from], mesh.nodes()[to])).sum()
}
