//! Equations that carry waves: the true ones, or accelerated ones.

use crate::math::number::{Dual, Real};
use crate::physics::grading::MOST_CLASSES;
use crate::physics::mixture::{BedFlow, Mixture};
use crate::physics::{FILM, Factors, Physics, Suspension, Waves};
use crate::scenario::Problem;
use crate::{Frame, Quantity};

/// With its slopes by the depth and by the speed.
type Sloped = Dual<f64, 2>;

pub(super) struct Medium {
    physics: Physics,
    /// `None` where the law for one size gives the whole load.
    grains: Option<Grains>,
}

struct Grains {
    mixture: Mixture,
    suspension: Option<Suspension>,
    /// The field of the finest class's share. The others follow it.
    finest: Quantity,
    /// That of the first surface, if the roughness follows it.
    first_d90: Option<f64>,
}

impl Medium {
    pub fn new(problem: &Problem, factors: Factors) -> Self {
        let (sediment, mut physics) = (&problem.sediment, problem.physics());
        physics.factors = factors;
        let grains = (sediment.grading.is_some() || sediment.suspension.is_some()).then(|| Grains {
            mixture: Mixture::new(sediment, problem.gravity),
            suspension: sediment.suspension.clone(),
            finest: Quantity::FRACTION.numbered(0),
            first_d90: sediment
                .grading
                .as_ref()
                .filter(|it| it.roughens)
                .map(|_| sediment.first_percentile(0.9)),
        });
        Self { physics, grains }
    }

    pub fn is_accelerated(&self) -> bool {
        self.physics.factors != Factors::NONE
    }

    /// The speed of each wave on the bed's clock, over the surface that a frame has in a cell. NaN where the bed is
    /// dry or they are complex.
    pub fn speeds(&self, depth: f64, velocity: f64, surface: (&Frame, usize)) -> [f64; 3] {
        let waves = || match &self.grains {
            Some(grains) => grains.waves(&self.physics, depth, velocity, surface),
            None => self.physics.waves(depth, velocity),
        };
        let roots = (depth > FILM).then(|| waves().eigenvalues()).flatten();
        let Some([low, middle, high]) = roots else { return [f64::NAN; 3] };
        // In supercritical flow the bed wave is the one that runs upstream.
        let speeds = if middle.abs() <= low.abs().min(high.abs()) {
            [high, low, middle]
        } else if low.abs() < high.abs() {
            [high, middle, low]
        } else {
            [middle, low, high]
        };
        speeds.map(|speed| speed / self.physics.factors.bed)
    }

    pub fn along(&self, frame: &Frame) -> Vec<[f64; 3]> {
        let cells = frame.of(Quantity::DEPTH).iter().zip(frame.of(Quantity::VELOCITY)).enumerate();
        cells.map(|(cell, (&depth, &velocity))| self.speeds(depth, velocity, (frame, cell))).collect()
    }
}

impl Grains {
    /// With the surface held as it is, and a suspension in balance with it.
    fn waves(
        &self,
        physics: &Physics,
        depth: f64,
        velocity: f64,
        (frame, cell): (&Frame, usize),
    ) -> Waves<f64> {
        let (mixture, count) = (&self.mixture, self.mixture.classes());
        let mut shares = [1.0; MOST_CLASSES];
        let fields = frame.fields().skip_while(|(quantity, _)| quantity.name != self.finest.name);
        shares[..count].iter_mut().zip(fields).for_each(|(share, (_, values))| *share = values[cell]);
        let roughness =
            self.first_d90.map_or(1.0, |first| (mixture.percentile(&shares[..count], 0.9) / first).cbrt());
        let (sloped_depth, speed) = (Sloped::variable(depth, 0), Sloped::variable(velocity.abs(), 1));
        let flow = BedFlow { depth: sloped_depth, speed, drag: physics.drag.at(sloped_depth) * roughness };
        let fractions = shares.map(Sloped::fixed);
        let mut hiding = fractions;
        let texture = mixture.texture(&fractions[..count], flow, &mut hiding[..count]);
        let load = |class: usize| {
            let on_the_bed = mixture.load(class, flow, hiding[class], &texture);
            self.suspension.as_ref().map_or(on_the_bed, |suspension| {
                let [ratio, near_bed] = mixture.near_bed(class, suspension, flow, hiding[class], &texture);
                on_the_bed + near_bed / ratio * sloped_depth * speed
            })
        };
        let flux = (0..count).fold(Sloped::from_plain(0.0), |sum, class| sum + load(class) * shares[class]);
        let [by_depth, by_speed] = (flux * physics.bulking).slopes;
        physics.linearised(depth, velocity, by_depth * velocity.signum(), by_speed)
    }
}
