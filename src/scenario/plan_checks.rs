//! What a mesh's roughness, its periodic ends and the terms that only it has ask of a scenario.

use super::plan::Plan;
use super::sediment_checks::refuse;
use super::{Problem, Start};
use crate::InputError;
use crate::base::units::digits;
use crate::math::mesh::{Grid, Ring};
use crate::physics::Drag;

impl Problem {
    /// What multiplies the drag at each node. Empty without a map or zones.
    pub(super) fn roughness_factors(&self, grid: &Grid) -> Result<Vec<f64>, InputError> {
        let Some((plan, mesh)) = self.plan.as_ref().zip(grid.mesh()) else { return Ok(Vec::new()) };
        if plan.roughness.is_none() && plan.zones.is_empty() {
            return Ok(Vec::new());
        }
        let Drag::OverCubeRoot(scale) = Drag::new(&self.friction, self.gravity) else {
            return refuse(
                "friction",
                "is not Manning's or Strickler's, and the plan gives Manning's n",
                "Choose manning, with the n of the river's own bed.",
            );
        };
        let (own, path) = ((scale / self.gravity).sqrt(), "plan.roughness.manning");
        let mut values = match &plan.roughness {
            Some(map) => map.manning.sample_on(grid, &format!("problem.{path}"))?,
            None => vec![own; grid.cells()],
        };
        if let Some(node) = values.iter().position(|value| !(1e-3..=1.0).contains(value)) {
            let cause = format!("is {} at {}", digits(values[node], 4), grid.place(node));
            return refuse(
                path,
                cause,
                "Give Manning's n, from 0.001 to 1, and not Strickler's K or a class of land.",
            );
        }
        for (index, zone) in plan.zones.iter().enumerate() {
            let ring = Ring { corners: zone.corners.clone(), sides: Vec::new() };
            let inside: Vec<usize> = (0..values.len())
                .filter(|&node| zone.corners.len() > 2 && ring.contains(mesh.nodes()[node]))
                .collect();
            if inside.is_empty() {
                let remedy =
                    "Give three or more corners in the mesh's own coordinates, or ask for more nodes.";
                return refuse(&format!("plan.zones.{index}"), "holds no node of the mesh", remedy);
            }
            inside.into_iter().for_each(|node| values[node] = zone.manning);
        }
        Ok(values.iter().map(|value| (value / own).powi(2)).collect())
    }

    pub(super) fn check_plan(&self, start: &Start) -> Result<(), InputError> {
        let sediment = &self.sediment;
        for (name, is_on) in [
            ("slope_effect", sediment.slope_effect.is_some()),
            ("secondary_flow", sediment.secondary_flow.is_some()),
        ] {
            let field = format!("sediment.{name}");
            if is_on && self.plan.is_none() {
                return refuse(
                    &field,
                    "turns the load across the flow, which needs a mesh",
                    "Give the problem a plan, or leave it out.",
                );
            }
            if is_on && !self.has_friction() {
                return refuse(
                    &field,
                    "works from the bed's stress, which is zero without friction",
                    "Choose a friction law first, such as manning.",
                );
            }
        }
        let Some((plan, mesh)) = self.plan.as_ref().zip(start.mesh.as_ref()) else { return Ok(()) };
        plan.check(self, mesh)?;
        self.check_seam(plan, start)
    }

    fn check_seam(&self, plan: &Plan, start: &Start) -> Result<(), InputError> {
        let Some(twins) = start.mesh.as_ref().and_then(|mesh| plan.twins(self, mesh)) else {
            let remedy = "Take a rectangle or a centre line whose two ends point the same way, and refine neither end.";
            return refuse(
                "left.flow",
                "is periodic, but no shift lays the inlet's nodes on the outlet's",
                remedy,
            );
        };
        if !twins.is_empty() && self.sediment.has_parts() {
            let remedy = "Choose other ends, or a bed of one size with a load at capacity.";
            return refuse(
                "left.flow",
                "is periodic, which on a mesh takes no mixed sizes, lag or suspension",
                remedy,
            );
        }
        let grid = start.grid();
        let (depths, bed) = (grid.depths(&start.state), grid.bed(&start.state));
        let (fall, allowed) =
            (|[a, b]: [usize; 2]| bed[a] - bed[b], 1e-3 * depths.iter().copied().fold(1e-3, f64::max));
        match twins.iter().find(|&&[a, b]| {
            (fall([a, b]) - fall(twins[0])).abs().max((depths[a] - depths[b]).abs()) > allowed
        }) {
            Some(&[node, _]) => refuse(
                "left.flow",
                format!(
                    "is periodic, but the bed or the depth at {} does not match the outlet's",
                    grid.place(node)
                ),
                "Give both ends the same section and the same depth. The whole bed may fall between them.",
            ),
            None => Ok(()),
        }
    }
}
