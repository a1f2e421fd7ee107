//! The acceleration factor of a run.

use crate::physics::{Acceleration, Drag, FILM, Factors, Waves};
use crate::scenario::run::FixedFactor;
use crate::scenario::{Factor, Run};
use crate::solver::space::Space;
use crate::solver::state::Fault;

/// Waves should cross the channel this many times while the boundary data change once.
const CROSSINGS: f64 = 10.0;
/// A sorting wave may reach this share of the celerity.
const SORTING_SHARE: f64 = 0.5;
/// The logarithm of the most that a ripple may grow along the whole reach.
const RIPPLE_GROWTH: f64 = 2.0;

/// The largest factors that a state can bear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// Keeps every cell's bed wave within the tolerance. `None` while the bed is at rest.
    pub bed_wave: Option<f64>,
    /// Keeps a graded bed's sorting waves behind the surface waves. `None` while nothing sorts.
    pub sorting: Option<f64>,
    /// Lets the slowed flow follow its boundary data. `None` if those are constant.
    pub forcing: Option<f64>,
    /// Keeps friction from raising roll waves, which only MASSPEED does. `None` in a short reach.
    pub roll_waves: Option<f64>,
}

impl Limits {
    /// `forcing_time` is the problem's own.
    pub fn of(
        space: &dyn Space,
        state: &[f64],
        method: Acceleration,
        tolerance: f64,
        forcing_time: Option<f64>,
    ) -> Self {
        let grid = space.grid();
        let wet = (0..grid.cells()).filter(|&cell| grid.depths(state)[cell] > FILM);
        let safe_factor = |cell| {
            let waves = Waves { factors: Factors::NONE, ..space.waves(state, cell) };
            let along = method.safe_factor(&waves, tolerance)?;
            // A bed wave that leans on what drifts with the water, as one oblique to the flow does,
            // errs by up to its own accelerated speed over the water's.
            let oblique = || (tolerance * (waves.u / waves.bed_speed()).abs()).max(1.0);
            Some(if space.has_drift() { along.min(oblique()) } else { along })
        };
        let bed_wave = wet.clone().filter_map(safe_factor).reduce(f64::min);
        let sorting = sorting_limit(space, state, wet, method);
        let forcing = forcing_time.map(|time| {
            let mean_depth =
                grid.integrate(|cell| grid.depths(state)[cell]) / grid.integrate(|_| space.breadth());
            let crossing = grid.length() / (space.physics().gravity * mean_depth.max(FILM)).sqrt();
            // On the bed's clock MORFAC slows the waves by the factor, and MASSPEED by its root.
            let slowing = (time / (CROSSINGS * crossing)).max(1.0);
            if method == Acceleration::Masspeed { slowing * slowing } else { slowing }
        });
        let roll_waves = if method == Acceleration::Masspeed { roll_wave_limit(space, state) } else { None };
        Self { bed_wave, sorting, forcing, roll_waves }
    }

    /// The smallest of them, if there is any.
    pub fn safe(self) -> Option<f64> {
        self.bed_wave
            .into_iter()
            .chain(self.sorting)
            .chain(self.forcing)
            .chain(self.roll_waves)
            .reduce(f64::min)
            .map(|safe| safe.min(Acceleration::LARGEST_FACTOR))
    }
}

/// The factor hurries a sorting wave in full, and the surface waves by its root under MASSPEED and not at all under MORFAC.
fn sorting_limit(
    space: &dyn Space,
    state: &[f64],
    wet: impl Iterator<Item = usize>,
    method: Acceleration,
) -> Option<f64> {
    let lead = |cell: usize| Some(space.sorting(state, cell)?.fastest / space.waves(state, cell).c2.sqrt());
    let lead = wet.map_while(lead).reduce(f64::max).filter(|&lead| lead > 0.0)?;
    let room = (SORTING_SHARE / lead).max(1.0);
    Some(if method == Acceleration::Masspeed { room * room } else { room })
}

/// MASSPEED hurries a flood wave by its factor, but the surface waves only by its root. Once the
/// flood wave is the faster, friction makes each ripple grow on its way downstream.
fn roll_wave_limit(space: &dyn Space, state: &[f64]) -> Option<f64> {
    let (grid, physics) = (space.grid(), space.physics());
    if physics.drag == Drag::None {
        return None;
    }
    let growth = |factor: f64| {
        let per_length = |cell: usize| {
            let (h, u) =
                ((grid.depths(state)[cell] / space.breadth()).max(FILM), space.waves(state, cell).u.abs());
            let celerity = (factor * physics.gravity * h).sqrt();
            let excess = factor * u * (5.0 / 3.0) - (u + celerity);
            physics.drag.at(h) * u / h * excess.max(0.0) / (celerity * (u + celerity))
        };
        grid.length() * grid.integrate(per_length) / grid.integrate(|_| 1.0)
    };
    if growth(Acceleration::LARGEST_FACTOR) <= RIPPLE_GROWTH {
        return None;
    }
    let (mut low, mut high) = (1.0, Acceleration::LARGEST_FACTOR);
    while high > 1.1 * low {
        let middle = (low * high).sqrt();
        *if growth(middle) <= RIPPLE_GROWTH { &mut low } else { &mut high } = middle;
    }
    Some(low)
}

pub(super) fn choose(space: &dyn Space, state: &[f64], run: &Run, forcing_time: Option<f64>) -> f64 {
    match (run.acceleration, &run.factor) {
        (Acceleration::None, _) => 1.0,
        (_, Factor::Fixed(FixedFactor { value })) => *value,
        (method, Factor::Auto | Factor::Adaptive) => {
            Limits::of(space, state, method, run.acceleration_tolerance, forcing_time).safe().unwrap_or(1.0)
        }
    }
}

/// MASSPEED speeds up the water's mass, which has no meaning at a shore.
pub(super) fn check_applies(space: &dyn Space, state: &[f64]) -> Result<(), Fault> {
    let dry = space.grid().depths(state).iter().position(|&depth| depth < FILM);
    match dry.filter(|_| space.physics().factors.water > 1.0) {
        None => Ok(()),
        Some(cell) => Err(Fault::NotApplicable {
            cause: format!(
                "MASSPEED needs subcritical water everywhere, and the bed is dry at {}",
                space.grid().place(cell)
            ),
            remedy: "Use MORFAC with a small factor, or no acceleration.".into(),
        }),
    }
}
