//! A plan's mesh, and the conditions on its boundaries.

use super::end::{Feed, Flow, NormalDepth};
use super::plan::{Bends, CentreLine, Imported, MeshSource, Opening, Outline, Plan, Rectangle, Refinement};
use super::{End, Problem};
use crate::InputError;
use crate::base::error::suggest;
use crate::math::mesh::{Course, Mesh, MeshData, Polygon, Triangles};
use std::sync::{Arc, Mutex, PoisonError};

/// All that a mesh is made from.
#[derive(PartialEq)]
struct Recipe {
    source: MeshSource,
    refinements: Vec<Refinement>,
    origin: f64,
    length: f64,
    nodes: usize,
}

impl Recipe {
    fn mesh(&self) -> Result<Mesh, InputError> {
        let whole = match &self.source {
            MeshSource::Rectangle(Rectangle { width, bottom }) => {
                let (low, high) = ([self.origin, *bottom], [self.origin + self.length, bottom + width]);
                Triangles::rectangle(low, high, self.nodes)?
            }
            MeshSource::Polygon(Outline { outline, holes }) => {
                Polygon { outline: outline.clone(), holes: holes.clone() }.triangulate(self.nodes)?
            }
            MeshSource::CentreLine(CentreLine { points, width }) => {
                return self.along(&Course::through(points)?, *width);
            }
            MeshSource::Bends(Bends { reaches, width }) => {
                let arcs: Vec<_> =
                    reaches.iter().map(|reach| [reach.length, reach.turn.to_radians()]).collect();
                return self.along(&Course::of_arcs(&arcs)?, *width);
            }
            MeshSource::Imported(Imported { data }) => {
                let mut mesh = Triangles::new(MeshData::clone(data))?;
                while 2 * mesh.nodes().len() <= self.nodes {
                    mesh = mesh.split()?;
                }
                mesh
            }
        };
        self.refine(whole, |place| place).map(Mesh::new)
    }

    /// It is refined while it is straight, so that new nodes lie on the curved banks.
    fn along(&self, course: &Course, width: f64) -> Result<Mesh, InputError> {
        let strip = Triangles::rectangle([0.0, -0.5 * width], [course.length(), 0.5 * width], self.nodes)?;
        let (triangles, stations) = course.bend(&self.refine(strip, |place| course.place(place))?, width)?;
        let mut mesh = Mesh::new(triangles);
        mesh.stations = Some(stations);
        Ok(mesh)
    }

    fn refine(
        &self,
        mut mesh: Triangles,
        to_plan: impl Fn([f64; 2]) -> [f64; 2],
    ) -> Result<Triangles, InputError> {
        for left in (1..=self.refinements.iter().map(|one| one.halvings).max().unwrap_or(0)).rev() {
            let holds = |one: &Refinement, [x, y]: [f64; 2]| {
                one.halvings >= left
                    && (x - one.x).hypot(y - one.y) < one.radius * 1.5_f64.powi(left as i32 - 1)
            };
            mesh = mesh.split_where(|place| self.refinements.iter().any(|one| holds(one, to_plan(place))))?;
            crate::base::memory::require_for_mesh(mesh.nodes().len())?;
        }
        Ok(mesh)
    }
}

impl Plan {
    /// Every edit checks the scenario and every run builds its start, so the last mesh is kept.
    pub fn build_mesh(&self, problem: &Problem) -> Result<Arc<Mesh>, InputError> {
        static LAST: Mutex<Option<(Recipe, Arc<Mesh>)>> = Mutex::new(None);
        let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let Problem { origin, length, cells: nodes, .. } = *problem;
        let recipe = Recipe {
            source: self.mesh.clone(),
            refinements: self.refinements.clone(),
            origin,
            length,
            nodes,
        };
        if let Some((_, mesh)) = last().as_ref().filter(|(known, _)| *known == recipe) {
            return Ok(mesh.clone());
        }
        crate::base::memory::require_for_mesh(nodes)?;
        let mesh = Arc::new(recipe.mesh().map_err(|error| error.within("problem.plan.mesh"))?);
        *last() = Some((recipe, mesh.clone()));
        Ok(mesh)
    }

    /// Each boundary that has conditions: its name, the path of that name, and the conditions.
    fn named<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = (&'a str, String, &'a End)> {
        let ends =
            [(&*self.inlet, "inlet".into(), &problem.left), (&self.outlet, "outlet".into(), &problem.right)];
        let opening = |(index, one): (usize, &'a Opening)| {
            (&*one.boundary, format!("openings.{index}.boundary"), &one.end)
        };
        let all = ends.into_iter().chain(self.openings.iter().enumerate().map(opening));
        all.filter(|(.., end)| end.flow != Flow::Wall)
    }

    /// The conditions on the boundary with this name.
    pub fn end(&self, problem: &Problem, boundary: &str) -> End {
        let named = self.named(problem).find(|(name, ..)| *name == boundary);
        named.map_or(End { flow: Flow::Wall, feed: Feed::Equilibrium }, |(.., end)| end.clone())
    }

    /// The nodes that periodic ends join, in pairs.
    pub fn twins(&self, problem: &Problem, mesh: &Mesh) -> Option<Vec<[usize; 2]>> {
        if problem.left.flow == Flow::Periodic {
            mesh.twins([&self.inlet, &self.outlet])
        } else {
            Some(Vec::new())
        }
    }

    pub(super) fn check(&self, problem: &Problem, mesh: &Mesh) -> Result<(), InputError> {
        let names = mesh.triangles.boundary_names();
        for (index, (name, path, end)) in self.named(problem).enumerate() {
            let (cause, remedy) = if !names.iter().any(|known| known == name) {
                // The name nearest to "left" may well be a bank's.
                let choices = suggest(if index < 2 { "" } else { name }, names.iter().map(String::as_str));
                (
                    "is not a boundary of the mesh",
                    format!("{choices} Set one of them here, or make that end a wall."),
                )
            } else if self.named(problem).take(index).any(|(earlier, ..)| earlier == name) {
                ("has conditions already", "Name each boundary once.".into())
            } else if end.flow == Flow::Periodic && path.starts_with("openings") {
                (
                    "is periodic, which only the inlet and the outlet can be",
                    "Choose another kind of end.".into(),
                )
            } else if end.flow == Flow::NormalDepth(NormalDepth { slope: None }) {
                (
                    "is at normal depth with no slope",
                    "Give that end's slope: a mesh has none of its own.".into(),
                )
            } else {
                continue;
            };
            return Err(InputError::new(format!("problem.plan.{path}"), format!("{name:?} {cause}"), remedy));
        }
        Ok(())
    }
}
