//! Exact solutions. Each recognises the problems that it solves, so it stays right as a preset is
//! edited and vanishes when it no longer applies.

mod berthon;
mod bump;
mod dam_break;
mod dune;
mod linear_hump;
mod movable_riemann;
mod sorting_waves;
#[cfg(test)]
mod tests;
mod thacker;

use crate::Frame;
use crate::math::mesh::Line;
use crate::math::number::extremes;
use crate::physics::Friction;
use crate::scenario::end::{Feed, Flow, Inflow, Stage, Tailwater};
use crate::scenario::{End, Problem, Run, Series, Start};
use crate::solver::model::discretise;
use crate::solver::space::channel::fields;

/// (h, q, z) at a place and a time.
type Field = Box<dyn Fn(f64, f64) -> [f64; 3] + Send + Sync>;
/// What the active layer holds of each class, at a place and a time.
type Layer = Box<dyn Fn(f64, f64) -> Vec<f64> + Send + Sync>;

struct Found {
    name: &'static str,
    note: &'static str,
    is_exact: bool,
    valid_until: f64,
    field: Field,
}

pub(crate) struct Solution {
    found: Found,
    layer: Option<Layer>,
    problem: Problem,
}

/// The solution of `problem`, if one is known. It holds only until a setting of the problem changes.
pub(crate) fn solution(problem: &Problem) -> Option<Solution> {
    let is_plain =
        problem.friction == Friction::None && problem.bedrock.is_none() && !problem.sediment.has_parts();
    if problem.plan.is_some() || problem.has_sections() {
        return None;
    }
    if problem.sediment.grading.is_some() {
        let (found, layer) = sorting_waves::find(problem)?;
        return Some(Solution { found, layer: Some(layer), problem: problem.clone() });
    }
    if !is_plain {
        return None;
    }
    let fine = Fine::of(problem)?;
    let finders = [
        dam_break::find,
        movable_riemann::find,
        thacker::find,
        bump::find,
        berthon::find,
        linear_hump::find,
        dune::find,
    ];
    let found = finders.iter().find_map(|find| find(problem, &fine))?;
    Some(Solution { found, layer: None, problem: problem.clone() })
}

impl Solution {
    pub fn name(&self) -> &'static str {
        self.found.name
    }

    /// What it assumes, as a sentence.
    pub fn note(&self) -> &'static str {
        self.found.note
    }

    /// False if it only holds in a limit, such as that of a slow bed or of a long wait.
    pub fn is_exact(&self) -> bool {
        self.found.is_exact
    }

    /// The bed time at which it breaks, or meets an end of the channel.
    pub fn valid_until(&self) -> f64 {
        self.found.valid_until
    }

    /// Its values at the centres of `line`, while it is valid.
    pub fn frame(&self, time: f64, line: &Line) -> Option<Frame> {
        if time > self.found.valid_until {
            return None;
        }
        let point = |&x: &f64| {
            let layer = self.layer.iter().flat_map(|layer| layer(x, time));
            (self.found.field)(x, time).into_iter().chain(layer).collect()
        };
        let points: Vec<Vec<f64>> = line.centres().iter().map(point).collect();
        let state =
            (0..points[0].len()).flat_map(|k| points.iter().map(move |point| point[k])).collect::<Vec<_>>();
        let front = state[..3 * line.cells()].to_vec();
        let start = Start {
            roughness: Vec::new(),
            line: line.clone(),
            mesh: None,
            state: front,
            rock: None,
            valley: None,
            patches: Vec::new(),
        };
        let problem = Problem { cells: line.cells(), ..self.problem.clone() };
        let channel = discretise(&problem, &Run::default(), &start, problem.physics());
        let (quantities, values) = (channel.declaration().shown, channel.observe(&state));
        Some(Frame {
            bed_time: time,
            flow_time: time,
            grid: channel.grid().clone(),
            quantities,
            values,
            ground: None,
            strata: None,
        })
    }
}

/// The problem's start, on so fine a grid that interpolating it loses nothing.
#[derive(Clone)]
struct Fine {
    line: Line,
    h: Vec<f64>,
    q: Vec<f64>,
    z: Vec<f64>,
}

impl Fine {
    const CELLS: usize = 40_000;

    fn of(problem: &Problem) -> Option<Self> {
        let start = Problem { cells: Self::CELLS, ..problem.clone() }.start().ok()?;
        let [h, q, z] = fields(&start.state).map(<[f64]>::to_vec);
        Some(Self { line: start.line, h, q, z })
    }

    fn bed_at(&self, x: f64) -> f64 {
        self.line.interpolate(&self.z, x)
    }

    /// Whether the bed has no steps and no kinks sharper than a parabola's foot.
    fn bed_is_continuous(&self) -> bool {
        let (low, high) = extremes(&self.z);
        self.z.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.01 * (high - low))
    }
}

fn close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.abs().max(b.abs())
}

fn steady(series: &Series) -> Option<f64> {
    let (low, high) = series.extremes();
    (low == high).then_some(low)
}

/// The constant discharge that an inflow brings.
fn inflow(end: &End) -> Option<f64> {
    let Flow::Inflow(Inflow { discharge, depth: None }) = &end.flow else { return None };
    steady(discharge)
}

/// The constant depth that an outflow holds over a bed at `bed`.
fn tailwater(end: &End, bed: f64) -> Option<f64> {
    match &end.flow {
        Flow::Level(Stage { level }) => Some(steady(level)? - bed),
        Flow::Depth(Tailwater { depth }) => steady(depth),
        _ => None,
    }
}

/// Whether an end leaves the state (h, q, z) beside it as it is. `inward` is 1 at the left end.
fn keeps(end: &End, inward: f64, [h, q, z]: [f64; 3]) -> bool {
    let water = match end.flow {
        Flow::NonReflecting => true,
        Flow::Wall => q == 0.0,
        Flow::Free => h == 0.0,
        _ => inflow(end) == Some(inward * q) || tailwater(end, z).is_some_and(|depth| close(depth, h, 1e-6)),
    };
    water && (end.is_closed() || end.feed == Feed::Equilibrium)
}

/// The time in which waves from `x` at these lowest and highest speeds reach an end.
fn arrival(line: &Line, x: f64, [lowest, highest]: [f64; 2]) -> f64 {
    let time = |distance: f64, speed: f64| if speed > 0.0 { distance / speed } else { f64::INFINITY };
    time(x - line.origin(), -lowest).min(time(line.origin() + line.length() - x, highest))
}

/// Where a rising function crosses zero between `low` and `high`.
fn bisect(mut low: f64, mut high: f64, rising: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *if rising(middle) < 0.0 { &mut low } else { &mut high } = middle;
    }
    0.5 * (low + high)
}

/// Steady frictionless flow of one discharge, which keeps its head h + q²/(2 g h²) + z.
#[derive(Clone, Copy)]
struct Bernoulli {
    discharge: f64,
    gravity: f64,
}

impl Bernoulli {
    fn critical_depth(self) -> f64 {
        (self.discharge * self.discharge / self.gravity).cbrt()
    }

    fn energy(self, depth: f64) -> f64 {
        depth + (self.discharge / depth).powi(2) / (2.0 * self.gravity)
    }

    /// The subcritical and the supercritical depth with this energy above the bed. Both are the
    /// critical depth if the energy is too small.
    fn depths(self, energy: f64) -> [f64; 2] {
        let energy = energy.max(1.5 * self.critical_depth());
        let angle = (1.0 - 2.0 * (1.5 * self.critical_depth() / energy).powi(3)).max(-1.0).acos();
        [angle, angle - std::f64::consts::TAU].map(|angle| energy / 3.0 * (1.0 + 2.0 * (angle / 3.0).cos()))
    }
}
