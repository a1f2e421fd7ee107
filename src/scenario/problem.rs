//! What is to be solved: the channel, its water and sediment, its ends and the end time.

use super::plan::Plan;
use super::section::{Section, Tributary, Valley, Weir};
use super::{End, Profile, Series};
use crate::InputError;
use crate::base::schema::{discharge, distance, labelled, level, number, position, record, variants};
use crate::base::units::digits;
use crate::math::mesh::{Grid, Line, Mesh};
use crate::physics::section::BedChange;
use crate::physics::{DRY, Friction, Physics, Sediment};
use std::sync::Arc;

record! {
    Problem {
        /// The length of the channel.
        length: f64 = 1000.0 => distance("Length"),
        /// The x of the left end.
        origin: f64 = 0.0 => position("Left end at"),
        /// How many equal cells the channel is cut into, or about how many nodes a mesh has.
        cells: usize = 250 => number("Cells", "", 10.0..=2e6).log_slider(20.0..=5000.0),
        /// The bed time at which the runs stop.
        end_time: f64 = 500_000.0 => number("End time", "s", 1e-6..=1e12),
        /// The acceleration of gravity.
        gravity: f64 = 9.81 => number("Gravity", "m/s²", 0.01..=100.0),
        /// Solve on a mesh of triangles, with the two ends as parts of its boundary.
        plan: Option<Plan> = None => labelled("Two dimensions"),
        /// Surveyed cross-sections in rising order of x. They take the place of the bed, the length and the left end's x.
        sections: Arc<Vec<Section>> = Arc::default() => labelled("Cross-sections"),
        /// The bed level at the start.
        bed: Profile = Profile::Dune(Default::default()) => labelled("Bed"),
        /// A level below which the bed cannot erode.
        bedrock: Option<Bedrock> = None => labelled("Bedrock"),
        /// The water at the start.
        water: Water = Water::Level(Default::default()) => labelled("Water"),
        /// Let the flow settle over a frozen bed before the clock starts, so no start-up waves run.
        steady_start: bool = false => labelled("Steady start"),
        /// The drag of the bed on the water.
        friction: Friction = Friction::None => labelled("Friction"),
        /// Multiplies Manning's n all over the cross-sections. This is the one to fit to water levels.
        roughness_factor: f64 = 1.0 => number("Roughness factor", "", 0.05..=20.0).slider(0.5..=2.0),
        /// The bed's material and how the flow moves it.
        sediment: Sediment = Sediment::default() => labelled("Sediment"),
        /// Places where a graded bed starts with another surface.
        patches: Vec<Patch> = Vec::new() => labelled("Patches of surface"),
        /// How cross-sections change their shape.
        bed_change: BedChange = BedChange::default() => labelled("Change of shape"),
        /// Water and sediment that join or leave a river of cross-sections.
        tributaries: Vec<Tributary> = Vec::new() => labelled("Tributaries"),
        /// Weirs and sills across a river of cross-sections.
        weirs: Vec<Weir> = Vec::new() => labelled("Weirs"),
        /// The end at the smaller x.
        left: End = End::default() => labelled("Left end"),
        /// The end at the larger x.
        right: End = End::default() => labelled("Right end"),
    }
}

record! {
    Bedrock {
        /// The top of the rock. Where it lies above the bed, the bed itself is bare rock.
        level: Profile = Profile::Plane(Default::default()) => labelled("Rock level"),
        /// The thickness of sediment below which the flow cannot pick up its full load.
        cover: f64 = 0.01 => number("Full cover", "m", 1e-5..=10.0).log_slider(1e-3..=1.0),
    }
}

record! {
    Patch {
        /// How much of the surface it makes up at each place, from 0 to 1.
        cover: Profile = Profile::Hump(Default::default()) => labelled("Cover"),
        /// The share of each size class in it.
        fractions: Vec<f64> = Vec::new() => number("Fractions", "", 0.0..=1.0).slider(0.0..=1.0),
    }
}

variants! {
    Water {
        /// A level surface.
        Level(Pool) => "Level surface",
        /// The same depth everywhere, so the surface follows the bed.
        Depth(Sheet) => "Uniform depth",
        /// Two levels, with a dam between them that vanishes at the start.
        Dam(Dam) => "Dam break",
        /// Any surface. The channel is dry where it lies below the bed.
        Surface(Surface) => "Shaped surface",
    }
}

record! {
    Pool {
        /// The level of the surface above the datum.
        level: f64 = 10.0 => level("Level"),
        /// The discharge for each metre of width, positive towards the right.
        discharge: f64 = 10.0 => discharge("Discharge").slider(-30.0..=30.0),
    }
}

record! {
    Sheet {
        /// The depth above the bed.
        depth: f64 = 10.0 => number("Depth", "m", 0.0..=1e4),
        /// The discharge for each metre of width, positive towards the right.
        discharge: f64 = 10.0 => discharge("Discharge"),
    }
}

record! {
    Dam {
        /// Where the dam stands.
        position: f64 = 500.0 => position("Position"),
        /// The surface to its left. At or below the bed, that side is dry.
        left_level: f64 = 10.0 => level("Left level"),
        /// The surface to its right. At or below the bed, that side is dry.
        right_level: f64 = 5.0 => level("Right level"),
        /// The discharge to its left.
        left_discharge: f64 = 0.0 => discharge("Left discharge"),
        /// The discharge to its right.
        right_discharge: f64 = 0.0 => discharge("Right discharge"),
    }
}

record! {
    Surface {
        /// The level of the surface along the channel.
        level: Profile = Profile::Hump(super::profile::Hump { base: 10.0, ..Default::default() }) => labelled("Surface"),
        /// The discharge for each metre of width, positive towards the right.
        discharge: f64 = 0.0 => discharge("Discharge"),
        /// The velocity along x, in m/s, instead of that discharge.
        u: Option<Profile> = None => labelled("Velocity along x"),
        /// On a mesh, the velocity along y.
        v: Option<Profile> = None => labelled("Velocity along y"),
    }
}

/// The problem on its grid at time zero.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// The cells, unless there is a mesh.
    pub line: Line,
    pub mesh: Option<Arc<Mesh>>,
    /// All of h, then all of q (on a mesh, q_x and then q_y), then all of z. On sections: A, Q and the bed's area.
    pub state: Vec<f64>,
    /// The lowest level that each cell can erode to.
    pub rock: Option<Vec<f64>>,
    pub valley: Option<Arc<Valley>>,
    /// Each patch's cover of each cell.
    pub patches: Vec<Vec<f64>>,
    /// What multiplies each node's drag. Empty if it is the same all over.
    pub roughness: Vec<f64>,
}

impl Start {
    /// The state in depths and levels, even on sections.
    pub fn per_metre(&self) -> &[f64] {
        self.valley.as_ref().map_or(&self.state, |valley| &valley.per_metre)
    }

    pub fn grid(&self) -> Grid {
        self.mesh.clone().map_or_else(|| Grid::Line(self.line.clone()), Grid::Mesh)
    }
}

impl Problem {
    /// The shortest time over which the boundary data vary.
    pub fn forcing_time(&self) -> Option<f64> {
        self.series().filter_map(Series::time_scale).reduce(f64::min)
    }

    pub fn grid(&self) -> Result<Grid, InputError> {
        self.plan
            .as_ref()
            .map_or_else(|| Ok(Grid::Line(self.line())), |plan| plan.build_mesh(self).map(Grid::Mesh))
    }

    pub fn line(&self) -> Line {
        let [origin, length] = self.extent();
        Line::new(origin, length, self.cells)
    }

    /// The x of the left end, and the length.
    pub fn extent(&self) -> [f64; 2] {
        match &self.sections[..] {
            [first, .., last] => [first.x, last.x - first.x],
            _ => [self.origin, self.length],
        }
    }

    pub fn physics(&self) -> Physics {
        let mut physics = Physics::new(self.gravity, &self.friction, &self.sediment);
        // Each section has its own drag. This one serves estimates.
        if let Some(middle) = self.sections.get(self.sections.len() / 2).filter(|it| it.check().is_ok()) {
            physics.drag = self.outline(middle).channel_drag();
        }
        physics
    }

    /// Everything given at the ends and the tributaries that may vary in time.
    pub fn series(&self) -> impl Iterator<Item = &Series> {
        let tributaries = self.tributaries.iter().flat_map(Tributary::series);
        self.all_ends().flat_map(End::series).chain(tributaries)
    }

    /// The left end, the right end, and any more openings of a mesh.
    pub fn all_ends(&self) -> impl Iterator<Item = &End> {
        let openings = self.plan.iter().flat_map(|plan| &plan.openings).map(|opening| &opening.end);
        [&self.left, &self.right].into_iter().chain(openings)
    }

    pub fn start(&self) -> Result<Start, InputError> {
        self.check_sections()?;
        if self.has_sections() {
            return self.start_on_sections();
        }
        let grid = self.grid()?;
        let bed = self.bed.sample_on(&grid, "problem.bed")?;
        let rock = self.rock(&grid, &bed)?;
        let [depths, mut discharges] = self.first_water(&grid, &bed)?;
        if let Some((plan, mesh)) = self.plan.as_ref().zip(grid.mesh()) {
            let heading = |node: usize| {
                plan.direction.to_radians() + mesh.stations.as_ref().map_or(0.0, |it| it.headings[node])
            };
            let part = |part: fn(f64) -> f64| {
                discharges.iter().enumerate().map(move |(node, q)| q * part(heading(node)))
            };
            discharges = part(f64::cos).chain(part(f64::sin)).collect();
        }
        self.set_velocities(&grid, &depths, &mut discharges)?;
        let line = grid.line().cloned().unwrap_or_else(|| self.line());
        Ok(Start {
            line,
            mesh: grid.mesh().cloned(),
            state: [depths, discharges, bed].concat(),
            rock,
            valley: None,
            patches: self.patch_covers(&grid)?,
            roughness: self.roughness_factors(&grid)?,
        })
    }

    /// Puts any first velocity in the place of that part of the discharge.
    fn set_velocities(&self, grid: &Grid, depths: &[f64], discharges: &mut [f64]) -> Result<(), InputError> {
        let Water::Surface(Surface { u, v, .. }) = &self.water else { return Ok(()) };
        for (axis, (name, shape)) in [("u", u), ("v", v)].into_iter().enumerate() {
            let (path, Some(shape)) = (format!("problem.water.{name}"), shape) else { continue };
            let Some(part) = discharges.chunks_mut(depths.len()).nth(axis) else {
                return Err(InputError::new(
                    path,
                    "is across the flow, which needs a mesh",
                    "Give the problem a plan, or leave it out.",
                ));
            };
            for (cell, speed) in shape.sample_on(grid, &path)?.into_iter().enumerate() {
                if speed.abs() > FASTEST_START && depths[cell] > DRY {
                    let cause = format!("is {} m/s at {}", digits(speed, 3), grid.place(cell));
                    return Err(InputError::new(path, cause, format!("Keep it under {FASTEST_START} m/s.")));
                }
                part[cell] = if depths[cell] > DRY { speed * depths[cell] } else { 0.0 };
            }
        }
        Ok(())
    }

    pub(super) fn patch_covers(&self, grid: &Grid) -> Result<Vec<Vec<f64>>, InputError> {
        let cover = |(index, patch): (usize, &Patch)| {
            patch.cover.sample_on(grid, &format!("problem.patches.{index}.cover"))
        };
        self.patches.iter().enumerate().map(cover).collect()
    }

    pub(super) fn rock(&self, grid: &Grid, bed: &[f64]) -> Result<Option<Vec<f64>>, InputError> {
        let Some(bedrock) = &self.bedrock else { return Ok(None) };
        let rock = bedrock.level.sample_on(grid, "problem.bedrock.level")?;
        Ok(Some(rock.iter().zip(bed).map(|(rock, bed)| rock.min(*bed)).collect()))
    }

    /// The depths, and the discharges for each metre of width.
    pub(super) fn first_water(&self, grid: &Grid, bed: &[f64]) -> Result<[Vec<f64>; 2], InputError> {
        let surface = match &self.water {
            Water::Surface(Surface { level, .. }) => level.sample_on(grid, "problem.water.level")?,
            _ => Vec::new(),
        };
        let (mut depths, mut discharges) = (Vec::new(), Vec::new());
        for (cell, (&x, &z)) in grid.x().iter().zip(bed).enumerate() {
            let (depth, discharge, field) = match self.water {
                Water::Level(Pool { level, discharge }) => (level - z, discharge, "level"),
                Water::Depth(Sheet { depth, discharge }) => (depth, discharge, "depth"),
                Water::Dam(ref dam) if x < dam.position => {
                    (dam.left_level - z, dam.left_discharge, "left_level")
                }
                Water::Dam(ref dam) => (dam.right_level - z, dam.right_discharge, "right_level"),
                Water::Surface(Surface { discharge, .. }) => (surface[cell] - z, discharge, "level"),
            };
            if discharge.abs() > FASTEST_START * depth.max(0.0) {
                let cause = format!(
                    "gives a depth of {} m at {}, which cannot carry {} m²/s",
                    digits(depth, 3),
                    grid.place(cell),
                    digits(discharge, 3)
                );
                let remedy = format!(
                    "Raise it until the depth is above {} m everywhere, or set the discharge to 0 to start with dry ground.",
                    digits(discharge.abs() / FASTEST_START, 3)
                );
                return Err(InputError::new(format!("problem.water.{field}"), cause, remedy));
            }
            depths.push(depth.max(0.0));
            discharges.push(if depth > DRY { discharge } else { 0.0 });
        }
        Ok([depths, discharges])
    }
}

/// No river runs faster, in m/s.
const FASTEST_START: f64 = 100.0;
