//! The direction and the size of the load under a spiral flow, on a sloping bed.

use super::bends::SlopeEffect;
use super::mixture::Single;
use super::{DRY, Physics, Sediment};

/// How the load leaves the direction of the mean flow.
#[derive(Clone, Debug)]
pub(crate) struct Deflection {
    slope: Option<SlopeEffect>,
    /// R g d50.
    weight: f64,
}

/// Under a weaker flow the grains are turned no more easily, or a film would slide downhill without bound.
const LEAST_SHIELDS: f64 = 0.01;

impl Deflection {
    /// `None` if nothing turns it.
    pub fn new(sediment: &Sediment, gravity: f64) -> Option<Self> {
        let weight = sediment.submerged_density() * gravity * sediment.first_percentile(0.5);
        sediment.is_turned().then(|| Self { slope: sediment.slope_effect.clone(), weight })
    }

    /// The load over that of a level bed, as a vector. `spiral` is the tangent of the bed stress's turn to the left.
    #[inline(always)]
    pub fn steer<T: Single>(
        &self,
        physics: &Physics,
        depth: T,
        [u, v]: [T; 2],
        spiral: f64,
        [by_x, by_y]: [T; 2],
    ) -> [T; 2] {
        let square = u * u + v * v;
        let scale = (square * (1.0 + spiral * spiral)).safe_sqrt().recip();
        let [x, y] = [(u - v * spiral) * scale, (v + u * spiral) * scale];
        let Some(SlopeEffect { a, b }) = self.slope else { return [x, y] };
        let pull = self.pull(physics, a, depth, square);
        let size = (-(x * by_x + y * by_y) * b + 1.0).at_least(0.0);
        let [x, y] = [x - by_x * pull, y - by_y * pull];
        // Up a slope so steep that it balances the stress, the load dwindles instead of flipping round.
        let scale = size / (x * x + y * y).safe_sqrt().at_least(0.3);
        [x * scale, y * scale]
    }

    #[inline(always)]
    fn pull<T: Single>(&self, physics: &Physics, a: f64, depth: T, speed_squared: T) -> T {
        let shields = physics.drag.at(depth.at_least(DRY)) * speed_squared * (1.0 / self.weight);
        (shields.at_least(LEAST_SHIELDS).sqrt() * a).recip()
    }

    /// The bed's diffusivity over its load.
    pub fn spreading(&self, physics: &Physics, depth: f64, speed_squared: f64) -> f64 {
        self.slope
            .as_ref()
            .map_or(0.0, |&SlopeEffect { a, b }| self.pull(physics, a, depth, speed_squared).max(b))
    }
}
