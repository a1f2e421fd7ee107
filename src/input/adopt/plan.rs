//! Taking a user's mesh or two-dimensional bed into a scenario, which then holds a copy of it.
//!
//! These leave the scenario unchecked as a whole, so that further settings can still mend it.

use super::boundaries::{name_edges, name_sides};
use super::{Note, Notes};
use crate::InputError;
use crate::base::units::{digits, percent};
use crate::input::area::{Relief, Shape};
use crate::input::coordinates::{Horizontal, Placement};
use crate::input::mesh_file::MeshFile;
use crate::input::outline::Coverage;
use crate::math::mesh::raster::{Raster, Window};
use crate::math::mesh::{Polygon, Triangles, bounds};
use crate::scenario::end::Flow;
use crate::scenario::plan::{Imported, MeshSource, Outline, Plan, Rectangle};
use crate::scenario::problem::{Pool, Problem, Water};
use crate::scenario::relief::{Soundings, Terrain};
use crate::scenario::{Profile, Scenario};
use std::sync::Arc;

/// The most cells of a grid that a scenario holds. It is copied at every edit and saved with every run.
const MOST_CELLS: usize = 1_000_000;
const MESH: &str = "problem.plan.mesh";
const BED: &str = "problem.bed";

impl Scenario {
    /// Solves on these triangles, and finds the two ends among their boundaries. With `takes_bed`,
    /// the file's levels become the bed, if it has one.
    pub(crate) fn adopt_mesh(&mut self, file: &MeshFile, takes_bed: bool) -> Result<Vec<Note>, InputError> {
        let mut notes = Notes::default();
        let placement = self.problem.take_mesh(file, &mut notes)?;
        match file.levels.as_ref().filter(|_| takes_bed) {
            Some(levels) if file.has_bed => {
                self.problem.take_bed(at_nodes(&file.triangles, levels, placement), &mut notes)
            }
            Some(levels) if levels.iter().any(|&level| level != levels[0]) => {
                notes.add(
                    BED,
                    "The z of its nodes is not used. Give the file as the 2D bed too, if that is what it is.",
                );
            }
            _ => {}
        }
        self.description.clear();
        Ok(notes.into())
    }

    /// Makes this the bed. A channel, a rectangle or the outline of an earlier grid is fitted to it;
    /// any other mesh stays as it is.
    pub(crate) fn adopt_relief(&mut self, relief: &Relief) -> Result<Vec<Note>, InputError> {
        let (problem, mut notes) = (&mut self.problem, Notes::default());
        let is_fitted = match &problem.plan.get_or_insert_default().mesh {
            MeshSource::Rectangle(_) => true,
            MeshSource::Polygon(_) => matches!(&problem.bed, Profile::Raster(terrain) if terrain.reach > 0.0),
            MeshSource::Imported(_) | MeshSource::CentreLine(_) | MeshSource::Bends(_) => false,
        };
        let bed = match &relief.shape {
            Shape::Scattered(points) => {
                let extent = bounds(points.iter().map(|&[x, y, _]| [x, y]));
                let placement = problem.place(relief.horizontal, extent, is_fitted, &mut notes)?;
                if is_fitted {
                    problem.fit_rectangle(extent.map(|corner| placement.to_metres(corner)), &mut notes)?;
                }
                let soundings = points.iter().map(|&[x, y, z]| with_level(placement.to_metres([x, y]), z));
                Profile::Scattered(Soundings {
                    soundings: Arc::new(soundings.collect()),
                    triangles: Arc::default(),
                })
            }
            Shape::Mesh(file) => {
                let levels = file.levels.as_ref().ok_or_else(|| {
                    InputError::new(
                        "nodes",
                        "they have no bed levels",
                        "Give it as the mesh, and the bed apart.",
                    )
                })?;
                let extent = bounds(file.triangles.nodes().iter().copied());
                let placement = match is_fitted {
                    true => problem.take_mesh(file, &mut notes)?,
                    false => problem.place(file.horizontal, extent, false, &mut notes)?,
                };
                at_nodes(&file.triangles, levels, placement)
            }
            Shape::Raster(raster) => {
                let data = raster.window_of_data().ok_or_else(|| {
                    InputError::new(
                        "grid",
                        "no cell has a value",
                        "Check its code for no data, and how it was clipped.",
                    )
                })?;
                let extent = data.map(|corner| raster.place(corner.map(|cells| cells as f64)));
                let placement = problem.place(relief.horizontal, extent, is_fitted, &mut notes)?;
                match is_fitted {
                    true => problem.fit_to_grid(raster, data, placement, &mut notes)?,
                    false => problem.grid_under_mesh(raster, placement, &mut notes)?,
                }
            }
        };
        problem.take_bed(bed, &mut notes);
        self.description.clear();
        Ok(notes.into())
    }
}

impl Problem {
    fn plan_mut(&mut self) -> &mut Plan {
        self.plan.get_or_insert_default()
    }

    /// How a file's x and y become the plan's. With `sets_map` the file brings the mesh, and so its own map.
    pub(super) fn place(
        &mut self,
        horizontal: Horizontal,
        extent: [[f64; 2]; 2],
        sets_map: bool,
        notes: &mut Notes,
    ) -> Result<Placement, InputError> {
        let plan = self.plan_mut();
        let (placement, note) = Placement::new(horizontal, extent, plan.map_origin)?;
        if sets_map {
            plan.map_origin = placement.centre;
        } else if placement.centre.is_some() && placement.centre != plan.map_origin {
            return Err(InputError::new(
                "x and y",
                "are degrees or Web Mercator, and the mesh is on another map",
                "Project the file to the mesh's coordinates in a GIS, as with gdalwarp -t_srs.",
            ));
        }
        note.into_iter().for_each(|note| notes.add("problem.plan.map_origin", note));
        Ok(placement)
    }

    fn take_mesh(&mut self, file: &MeshFile, notes: &mut Notes) -> Result<Placement, InputError> {
        let placement =
            self.place(file.horizontal, bounds(file.triangles.nodes().iter().copied()), true, notes)?;
        let mut data = file.triangles.to_data();
        data.nodes.iter_mut().for_each(|node| *node = placement.to_metres(*node));
        let (mut mesh, levels) = (Triangles::new(data)?, file.levels.as_deref().filter(|_| file.has_bed));
        if let Some(levels) = levels.filter(|_| self.left.flow != Flow::Wall || self.right.flow != Flow::Wall)
        {
            mesh = Triangles::new(name_edges(&mesh, levels, notes))?;
        }
        self.plan_mut().mesh = MeshSource::Imported(Imported { data: Arc::new(mesh.to_data()) });
        self.cells = mesh.nodes().len().max(10);
        self.find_ends(&mesh, levels, notes);
        Ok(placement)
    }

    fn fit_rectangle(&mut self, [low, high]: [[f64; 2]; 2], notes: &mut Notes) -> Result<(), InputError> {
        if !(high[0] > low[0] && high[1] > low[1]) {
            let remedy = "Give at least three that are not in a line.";
            return Err(InputError::new("points", "they cover no area", remedy));
        }
        let plan = self.plan_mut();
        if matches!(plan.mesh, MeshSource::Polygon(_)) {
            let Plan { inlet, outlet, direction, .. } = Plan::default();
            (plan.inlet, plan.outlet, plan.direction) = (inlet, outlet, direction);
        }
        plan.mesh = MeshSource::Rectangle(Rectangle { width: high[1] - low[1], bottom: low[1] });
        (self.origin, self.length) = (low[0], high[0] - low[0]);
        let [x, y] = [0, 1].map(|axis| format!("{} to {} m", digits(low[axis], 8), digits(high[axis], 8)));
        notes.add(MESH, format!("The mesh covers x = {x} and y = {y}."));
        Ok(())
    }

    /// Meshes the part of a grid that has data, and returns the bed.
    fn fit_to_grid(
        &mut self,
        whole: &Raster,
        data: Window,
        placement: Placement,
        notes: &mut Notes,
    ) -> Result<Profile, InputError> {
        let raster = excerpt(whole, data, placement, notes);
        let (frame @ [low, high], fills_frame) = (raster.bounds(), data == [[0; 2], whole.counts()]);
        self.fit_rectangle(frame, notes)?;
        if fills_frame && raster.rows.iter().flatten().all(|level| level.get().is_some()) {
            return Ok(Profile::Raster(Terrain { raster: Arc::new(raster), reach: 0.0 }));
        }
        let Coverage { mut polygon, reach, left_out, bridged } = Coverage::of(&raster, self.cells)?;
        if left_out > 0.0 {
            notes.add(
                MESH,
                format!("{} of its data lie apart from the rest, and are left out.", percent(left_out)),
            );
        }
        if bridged > 0 {
            notes.add(BED, format!("Gaps smaller than the mesh ({bridged}) take the nearest level."));
        }
        let corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
        let is_frame = fills_frame
            && polygon.outline.corners.len() == 4
            && corners.iter().all(|corner| polygon.outline.corners.contains(corner));
        if !(is_frame && polygon.holes.is_empty()) {
            notes.add(MESH, "Within that, it follows the edge of the data.");
            if is_frame {
                polygon.outline.corners = corners.into();
                polygon.outline.sides = ["bottom", "right", "top", "left"].map(String::from).into();
            } else {
                let level = |point| raster.sample(point).or_else(|| raster.nearest(point, reach));
                name_sides(&mut polygon, |point| level(point).unwrap_or(f64::MAX), notes);
                self.find_ends(&polygon.triangulate(self.cells.min(5000))?, None, notes);
            }
            let Polygon { outline, holes } = polygon;
            self.plan_mut().mesh = MeshSource::Polygon(Outline { outline, holes });
        }
        Ok(Profile::Raster(Terrain { raster: Arc::new(raster), reach }))
    }

    /// The bed for a mesh that stays. Of a large grid, only what the mesh needs is kept.
    fn grid_under_mesh(
        &self,
        whole: &Raster,
        placement: Placement,
        notes: &mut Notes,
    ) -> Result<Profile, InputError> {
        let cells = |[low, high]: Window| (high[0] - low[0]) * (high[1] - low[1]);
        let mut window = [[0; 2], whole.counts()];
        if let Some(plan) = self.plan.as_ref().filter(|_| cells(window) > MOST_CELLS) {
            let mesh = plan.build_mesh(self)?;
            window = whole.window_round(mesh.bounds.map(|corner| placement.to_file(corner)));
            let levels = mesh.nodes().iter().map(|&node| whole.sample(placement.to_file(node)));
            if let Some(levels) = levels.collect::<Option<Vec<_>>>()
                && cells(window) > MOST_CELLS
                && matches!(plan.mesh, MeshSource::Imported(_))
            {
                notes.add(
                    BED,
                    "It is too large to keep whole, so the scenario holds its levels at the mesh's nodes.",
                );
                return Ok(at_nodes(&mesh.triangles, &levels, Placement::METRES));
            }
        }
        Ok(Profile::Raster(Terrain {
            raster: Arc::new(excerpt(whole, window, placement, notes)),
            reach: 0.0,
        }))
    }

    /// Flowing water that lies wholly below the new bed is from another datum, and moves up to it.
    fn take_bed(&mut self, bed: Profile, notes: &mut Notes) {
        let levels = match &bed {
            Profile::Raster(terrain) => bounds(terrain.raster.levels().map(|level| [level; 2])),
            Profile::Scattered(points) => bounds(points.soundings.iter().map(|point| [point[2]; 2])),
            _ => return,
        };
        let [lowest, highest] = levels.map(|pair| pair[0]);
        notes.add(BED, format!("Its levels run from {} to {} m.", digits(lowest, 6), digits(highest, 6)));
        self.bed = bed;
        let holds_level = self.all_ends().any(|end| matches!(end.flow, Flow::Level(_) | Flow::Rating(_)));
        if let Water::Level(Pool { level, discharge }) = &mut self.water
            && *discharge != 0.0
            && *level <= lowest
            && !holds_level
        {
            // Twice the critical depth keeps the flow calm over the highest point.
            let depth = 2.0 * (discharge.powi(2) / self.gravity).cbrt();
            *level = highest + depth;
            let text = format!(
                "The water lay below the bed, and now starts {} m above its highest point.",
                digits(depth, 3)
            );
            notes.add("problem.water.level", text);
        }
    }
}

pub(super) fn with_level([x, y]: [f64; 2], level: f64) -> [f64; 3] {
    [x, y, level]
}

fn at_nodes(mesh: &Triangles, levels: &[f64], placement: Placement) -> Profile {
    let soundings =
        mesh.nodes().iter().zip(levels).map(|(&node, &z)| with_level(placement.to_metres(node), z));
    let soundings: Vec<_> = soundings.filter(|point| !point[2].is_nan()).collect();
    let triangles = if soundings.len() == levels.len() { mesh.triangles() } else { &[] };
    Profile::Scattered(Soundings { soundings: Arc::new(soundings), triangles: Arc::new(triangles.into()) })
}

/// A part of a grid, in metres and small enough to keep.
fn excerpt(whole: &Raster, window: Window, placement: Placement, notes: &mut Notes) -> Raster {
    let mut raster = whole.excerpt(window, MOST_CELLS);
    let is_thinned = raster.cell_size != whole.cell_size;
    raster.corner = placement.to_metres(raster.corner);
    raster.cell_size = [0, 1].map(|axis| raster.cell_size[axis] * placement.scale[axis]);
    if is_thinned {
        let size = digits(raster.cell_size[0], 3);
        notes.add(
            BED,
            format!("It was thinned to cells of {size} m. Crop it, or give a mesh, to keep more detail."),
        );
    }
    raster
}
