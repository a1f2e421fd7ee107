//! Taking a user's mesh or two-dimensional bed into a scenario, which then holds a copy of it.
//!
//! These leave the scenario unchecked as a whole, so that further settings can still mend it.

use super::adopt::{Note, Notes};
use super::end::Flow;
use super::plan::{Imported, MeshSource, Rectangle};
use super::relief::{Soundings, Terrain};
use super::{Profile, Scenario};
use crate::InputError;
use crate::import::raster::Raster;
use crate::import::table::{Source, Table};
use crate::mesh::{Triangles, bounds};
use crate::units::digits;
use std::sync::Arc;

/// What people call the boundaries that a channel's left and right ends stand for.
const END_WORDS: [&[&str]; 2] = [
    &["left", "in", "inlet", "inflow", "upstream", "west"],
    &["right", "out", "outlet", "outflow", "downstream", "mouth", "east"],
];

/// A bed over an area, as a file gave it.
#[derive(Clone)]
pub(crate) enum Relief {
    Scattered(Vec<[f64; 3]>),
    Raster(Raster),
}

impl Relief {
    /// An ESRI ASCII grid if the name ends in `.asc`, and else a table of x, y and z. With it come
    /// sentences on what was assumed.
    pub fn read(source: &Source) -> Result<(Self, Vec<String>), InputError> {
        if !source.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("asc")) {
            let (points, notes) = Table::read(&source.path, &source.layout)?.scattered(&source.selection)?;
            return Ok((Self::Scattered(points), notes));
        }
        if *source != (Source { path: source.path.clone(), ..Source::default() }) {
            let remedy = "Leave them out, and give levels and coordinates in metres.";
            return Err(InputError::new(source.path.display(), "is a grid, which takes no options", remedy));
        }
        Ok((Self::Raster(Raster::read(&source.path)?), Vec::new()))
    }

    fn bounds(&self) -> [[f64; 2]; 2] {
        match self {
            Self::Scattered(points) => bounds(points.iter().map(|&[x, y, _]| [x, y])),
            Self::Raster(Raster { corner, cell_size, rows }) => {
                let counts = [rows.first().map_or(0, Vec::len), rows.len()];
                [*corner, [0, 1].map(|axis| corner[axis] + cell_size[axis] * counts[axis] as f64)]
            }
        }
    }
}

impl Scenario {
    /// Solves on these triangles, and finds the two ends among their boundaries by name.
    pub(crate) fn adopt_mesh(&mut self, mesh: &Triangles) -> Vec<Note> {
        let (mut notes, names) = (Notes::default(), mesh.boundary_names());
        let problem = &mut self.problem;
        let plan = problem.plan.get_or_insert_default();
        plan.mesh = MeshSource::Imported(Imported { data: Arc::new(mesh.to_data()) });
        problem.cells = mesh.nodes().len().max(10);
        let ends = [
            ("left", "inlet", &mut plan.inlet, &problem.left),
            ("right", "outlet", &mut plan.outlet, &problem.right),
        ];
        for ((side, field, chosen, end), words) in ends.into_iter().zip(END_WORDS) {
            let is_meant = |name: &&String| {
                name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
            };
            if let [only] = names.iter().filter(is_meant).collect::<Vec<_>>()[..]
                && !names.contains(chosen)
                && end.flow != Flow::Wall
            {
                chosen.clone_from(only);
                notes.add(
                    format!("problem.plan.{field}"),
                    format!("Its boundary {only:?} is the {side} end."),
                );
            }
        }
        self.description.clear();
        notes.into()
    }

    /// Makes this the bed. A channel or a rectangle is fitted to it; any other mesh stays as it is.
    pub(crate) fn adopt_relief(&mut self, relief: Relief) -> Result<Vec<Note>, InputError> {
        let (mut notes, [low, high]) = (Notes::default(), relief.bounds());
        if !(high[0] > low[0] && high[1] > low[1]) {
            return Err(InputError::new(
                "points",
                "they cover no area",
                "Give at least three that are not in a line.",
            ));
        }
        let problem = &mut self.problem;
        if let MeshSource::Rectangle(rectangle) = &mut problem.plan.get_or_insert_default().mesh {
            *rectangle = Rectangle { width: high[1] - low[1], bottom: low[1] };
            (problem.origin, problem.length) = (low[0], high[0] - low[0]);
            let [x, y] =
                [0, 1].map(|axis| format!("{} to {} m", digits(low[axis], 8), digits(high[axis], 8)));
            notes.add("problem.plan.mesh", format!("The mesh covers x = {x} and y = {y}."));
        }
        problem.bed = match relief {
            Relief::Scattered(points) => Profile::Scattered(Soundings { soundings: Arc::new(points) }),
            Relief::Raster(raster) => Profile::Raster(Terrain { raster: Arc::new(raster) }),
        };
        self.description.clear();
        Ok(notes.into())
    }
}
