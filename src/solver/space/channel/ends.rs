//! The flux through an end of the channel.
//!
//! The state at the end differs from the one just inside by the one surface wave that enters, whose
//! size the boundary condition sets. All is worked out for a left end; a right end is its mirror.

use super::fields;
use super::sweep::available;
use crate::math::number::{Real, TINY};
use crate::physics::{DRY, FILM, Physics, velocity};
use crate::scenario::end::{
    BedLevel, Feed, FeedRate, Flow, Inflow, NormalDepth, Rating, Stage, Tailwater, TotalFeed, TotalInflow,
    TotalRating,
};
use crate::scenario::{End, Points, Problem, Start};
use crate::solver::space::face::shallow::{self, celerity};
use crate::solver::space::face::{Flux, Side};

pub(crate) struct Boundary {
    pub end: End,
    /// What multiplies the drag of the cell inside.
    pub roughness: f64,
    /// 1 at the left end and −1 at the right.
    inward: f64,
    /// The end cell's surface and inward discharge at the start.
    first_level: f64,
    first_discharge: f64,
    /// The end cell's bed at the start, and that bed carried on to the end itself.
    first_bed: [f64; 2],
    /// The first bed's fall towards this end.
    slope: f64,
    /// The highest value that the flow here is ever given.
    peak: f64,
}

/// What a place on an end takes of a total inflow and of its feed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Portion {
    /// The discharge for each metre here, over the total.
    pub water: f64,
    /// The feed here, over the given rate.
    pub feed: f64,
}

impl Portion {
    pub const WHOLE: Self = Self { water: 1.0, feed: 1.0 };
}

/// A place on an end, at one time.
#[derive(Clone, Copy)]
pub(crate) struct Place<T> {
    pub inside: Side<T>,
    /// The velocity along the end, on a mesh.
    pub across: Option<T>,
    pub cover: Option<T>,
    pub portion: Portion,
    pub time: f64,
    /// Twice the distance from `inside` to the end.
    pub reach: f64,
}

/// The water at the end, with discharge positive inward.
#[derive(Clone, Copy)]
struct Edge<T> {
    h: T,
    q: T,
    /// The momentum flux, less the hydrostatic part of the state inside.
    momentum: T,
}

/// The water just inside the end.
#[derive(Clone, Copy)]
struct Inside<'a, T> {
    physics: &'a Physics,
    side: Side<T>,
    /// δq / δh across the entering wave.
    impedance: T,
}

impl Boundary {
    /// The left and the right end, or `None` if they are periodic.
    pub fn pair(problem: &Problem, start: &Start) -> Option<[Self; 2]> {
        let [h, q, z] = fields(&start.state);
        let (last, slopes) = (problem.cells - 1, start.outward_slopes());
        let boundary = |end: &End, inward: f64, cell: usize, next: usize, slope| Self {
            end: end.clone(),
            inward,
            first_level: h[cell] + z[cell],
            first_discharge: inward * q[cell],
            first_bed: [z[cell], 1.5 * z[cell] - 0.5 * z[next]],
            slope,
            peak: peak(&end.flow),
            roughness: 1.0,
        };
        (problem.left.flow != Flow::Periodic).then(|| {
            [
                boundary(&problem.left, 1.0, 0, 1, slopes[0]),
                boundary(&problem.right, -1.0, last, last - 1, slopes[1]),
            ]
        })
    }

    /// A face on the boundary of a mesh, as a left end. `first` is the state there at the start.
    pub fn facing_in(end: &End, [h, q, z]: [f64; 3]) -> Self {
        Self {
            end: end.clone(),
            inward: 1.0,
            first_level: h + z,
            first_discharge: q,
            first_bed: [z; 2],
            slope: 0.0,
            peak: peak(&end.flow),
            roughness: 1.0,
        }
    }

    /// Whether water that enters here brings just what it can carry.
    pub fn feeds_at_capacity(&self) -> bool {
        !self.end.is_closed() && self.end.feed == Feed::Equilibrium
    }

    /// Whether the end cell's depth and discharge should reach the end unchanged. An equilibrium
    /// feed that looked ahead along their slopes would keep any trend going for ever.
    pub(super) fn repeats_its_cell(&self, discharge: f64) -> bool {
        self.end.flow == Flow::Wall || (self.end.feed == Feed::Equilibrium && self.inward * discharge > 0.0)
    }

    /// The flux along x, and the fastest wave. `reach` is twice the distance from `inside` to the end.
    pub fn flux<T: Real<Mask = bool, Plain = f64>>(
        &self,
        physics: &Physics,
        inside: Side<T>,
        cover: Option<T>,
        time: f64,
        reach: f64,
    ) -> (Flux<T>, f64) {
        let water = self.end.flow.inflow().map_or(1.0, |(_, per_width)| per_width);
        let portion = Portion { water, ..Portion::WHOLE };
        self.flux_at(physics, Place { inside, across: None, cover, portion, time, reach })
    }

    /// [`Self::flux`] at any place on an end.
    pub fn flux_at<T: Real<Mask = bool, Plain = f64>>(
        &self,
        physics: &Physics,
        place: Place<T>,
    ) -> (Flux<T>, f64) {
        let Place { inside, cover, portion, time, reach, .. } = place;
        let side = Side { q: inside.q * self.inward, u: inside.u * self.inward, ..inside };
        let head = if reach > 0.0 {
            physics.friction_slope(side.h, side.u) * (0.5 * reach * self.roughness)
        } else {
            side.h.constant(0.0)
        };
        let impedance = (side.u + celerity(physics, side.h, side.u)) * (1.0 / physics.factors.water);
        // Between the cell's centre and the end, the bed is taken to follow the friction slope.
        let bed = side.z + head.within(side.h);
        let edge = self.edge(Inside { physics, side, impedance }, bed, portion, time);
        let u = velocity(edge.h, edge.q);
        let momentum = edge.momentum + side.h * head * physics.gravity;
        let sediment = if self.end.is_closed() || physics.bed_is_fixed() {
            u.constant(0.0)
        } else {
            let flux = self.bed_flux(physics, edge, place);
            cover.filter(|_| flux.is_negative()).map_or(flux, |cover| flux * available(cover))
        };
        let flux = Flux {
            water: edge.q * self.inward,
            momentum_left: momentum,
            momentum_right: momentum,
            bed: sediment * self.inward,
        };
        let speed = u.plain().abs() + celerity(physics, edge.h.plain(), u.plain());
        // A dry end has no waves to keep the step short until its water comes.
        (
            flux,
            if side.h.plain() < FILM { speed.max(self.flood_speed(physics.gravity, portion)) } else { speed },
        )
    }

    /// The fastest wave that this end could send onto dry ground.
    fn flood_speed(&self, gravity: f64, portion: Portion) -> f64 {
        let critical = match self.end.flow {
            Flow::Inflow(_) | Flow::TotalInflow(_) => (gravity * self.peak * portion.water).cbrt(),
            Flow::Level(_) => (gravity * (self.peak - self.first_bed[0])).safe_sqrt(),
            Flow::Depth(_) => (gravity * self.peak).safe_sqrt(),
            _ => 0.0,
        };
        2.0 * critical
    }

    fn edge<T: Real<Mask = bool, Plain = f64>>(
        &self,
        inside: Inside<T>,
        bed: T,
        portion: Portion,
        time: f64,
    ) -> Edge<T> {
        let Inside { physics, side, .. } = inside;
        let constant = |value| side.h.constant(value);
        match &self.end.flow {
            Flow::Wall | Flow::Periodic => {
                let speed = (side.h * (physics.gravity * physics.factors.water)).safe_sqrt();
                // A wall cannot push water that draws away from it, as this parabola would beyond its lowest point.
                let (q, u) = (side.q.min(side.h * speed * 0.5), side.u.min(speed * 0.5));
                Edge { h: side.h, q: constant(0.0), momentum: q * (u - speed) }
            }
            Flow::NonReflecting => {
                let was_dry = self.first_level <= self.first_bed[0];
                let depth = if was_dry { constant(0.0) } else { (-side.z + self.first_level).at_least(0.0) };
                let discharge = if depth.plain() > DRY { self.first_discharge } else { 0.0 };
                // A bed that has risen to the old surface must not make the water outside race.
                let first_depth = self.first_level - self.first_bed[0];
                let outside = Side::new([
                    depth,
                    (depth * (2.0 / first_depth.max(DRY))).at_most(1.0) * discharge,
                    side.z,
                ]);
                let (flux, _) = shallow::flux(physics, outside, side, [constant(0.0); 2]);
                let h = match inside.impedance.plain() > 0.1 * side.u.plain().abs() {
                    true => (side.h + (flux.water - side.q) / inside.impedance)
                        .max(side.h * 0.5)
                        .min(side.h + depth),
                    false => side.h,
                };
                Edge { h: h.max(depth * 0.5), q: flux.water, momentum: flux.momentum_right }
            }
            Flow::Inflow(Inflow { discharge, depth }) => inside.with_discharge(discharge.at(time), *depth),
            Flow::TotalInflow(TotalInflow { discharge, .. }) => {
                inside.with_discharge(discharge.at(time) * portion.water, None)
            }
            Flow::Level(Stage { level }) => inside.with_depth(-bed + level.at(time)),
            Flow::Depth(Tailwater { depth }) => inside.with_depth(constant(depth.at(time))),
            Flow::Free => inside.with_depth(constant(0.0)),
            Flow::NormalDepth(NormalDepth { slope }) => {
                let h = side.h.at_least(DRY);
                let drag = physics.drag.times(self.roughness).at(h);
                let speed = (h * (physics.gravity * slope.unwrap_or(self.slope)) / drag).sqrt();
                inside.with_outflow(h * speed, speed * 1.6)
            }
            Flow::Rating(Rating { points }) | Flow::TotalRating(TotalRating { points }) => {
                let level = bed + side.h;
                let (discharge, slope) = rated(points, level.plain());
                inside.with_outflow(
                    ((level - level.plain()) * slope + discharge).at_least(0.0),
                    constant(slope),
                )
            }
        }
    }

    fn bed_flux<T: Real<Mask = bool, Plain = f64>>(
        &self,
        physics: &Physics,
        edge: Edge<T>,
        place: Place<T>,
    ) -> T {
        let Place { inside: side, across, portion, time, reach, .. } = place;
        let u = velocity(edge.h, edge.q);
        let capacity = physics.oblique_load(edge.h, u, across) * physics.bulking;
        match &self.end.feed {
            Feed::BedLevel(BedLevel { level }) => {
                // The bed wave carries the given level in, as upwinding does between cells.
                let first = self.first_bed[usize::from(reach == 0.0)];
                let target = first + level.as_ref().map_or(0.0, |level| level.at(time) - self.first_bed[1]);
                let waves = physics.waves(edge.h, u);
                let speed = (waves.c2 * waves.psi_h).abs() / (waves.c2 - u * u).abs().max(waves.c2 * 0.2);
                let fastest = (u.abs() + waves.c2.sqrt()) * (0.5 / physics.factors.bed);
                capacity + (-side.z + target) * speed.min(fastest)
            }
            _ if edge.q.is_negative() => capacity,
            Feed::Equilibrium => capacity,
            Feed::Rate(FeedRate { rate, .. }) | Feed::TotalRate(TotalFeed { rate, .. }) => {
                u.constant(rate.at(time) * portion.feed * physics.bulking)
            }
            Feed::ClearWater => u.constant(0.0),
        }
    }
}

fn peak(flow: &Flow) -> f64 {
    flow.series().map_or(0.0, |series| series.extremes().1)
}

/// The discharge and its slope on a rating curve whose end segments go on.
pub(crate) fn rated(points: &Points, level: f64) -> (f64, f64) {
    let nearest = level.clamp(points.0[0][0], points.0[points.0.len() - 2][0]);
    let (discharge, slope) = points.tangent(nearest);
    (discharge + slope * (level - nearest), slope)
}

impl<T: Real<Mask = bool, Plain = f64>> Inside<'_, T> {
    fn edge(self, h: T, q: T) -> Edge<T> {
        let pressure = (h - self.side.h) * (h + self.side.h) * (0.5 * self.physics.gravity);
        Edge { h, q, momentum: q * velocity(h, q) + pressure }
    }

    fn wave_speed(self, h: T) -> T {
        (h * self.physics.gravity).safe_sqrt()
    }

    fn with_discharge(self, discharge: f64, supercritical_depth: Option<f64>) -> Edge<T> {
        let Self { physics, side, impedance } = self;
        let c = self.wave_speed(side.h);
        // No more can be drawn out than critical flow brings.
        let q = side.h.constant(discharge).max(side.q.min(-side.h * c));
        let critical = (q * q * (1.0 / physics.gravity)).at_least(TINY).pow(1.0 / 3.0);
        let least_impedance = self.wave_speed(critical).max(c * 0.5) * (1.0 / physics.factors.water.sqrt());
        let h = side.h + (q - side.q) / impedance.max(least_impedance);
        let subcritical = self.edge(h.max(critical), q);
        // A jet enters unless the water inside has the force to drown it.
        let jet = supercritical_depth.filter(|&depth| discharge > 0.0 && depth < critical.plain());
        let jet = jet.map(|depth| self.edge(q.constant(depth), q));
        jet.filter(|jet| side.u.above(c) || jet.momentum.above(subcritical.momentum)).unwrap_or(subcritical)
    }

    fn with_depth(self, depth: T) -> Edge<T> {
        let Self { physics, side, impedance } = self;
        let (h, c) = (depth.at_least(0.0), self.wave_speed(side.h));
        let leaves_supercritical = !impedance.is_positive();
        let (h, q) = if physics.factors.water > 1.0 {
            // Accelerated flow is subcritical and smooth, where the linear relation serves.
            (h, side.q + impedance * (h - side.h))
        } else if h.above(side.h) {
            let bore = ((h + side.h) * (0.5 * physics.gravity) / (h * side.h).at_least(TINY)).safe_sqrt();
            let q = h * (side.u + (h - side.h) * bore);
            if leaves_supercritical && q.below(side.q) { (side.h, side.q) } else { (h, q) }
        } else if leaves_supercritical {
            (side.h, side.q)
        } else {
            // Below the critical depth, the level beyond no longer matters.
            let choked = (c * 2.0 - side.u) * (1.0 / 3.0);
            let h = h.max(choked.at_least(0.0) * choked * (1.0 / physics.gravity));
            (h, h * (side.u + (self.wave_speed(h) - c) * 2.0))
        };
        self.edge(h, q.min(h * self.wave_speed(h)))
    }

    /// An end that lets out `outflow` at the depth inside, and `slope` more for each metre deeper.
    fn with_outflow(self, outflow: T, slope: T) -> Edge<T> {
        let rise = -(self.side.q + outflow) / (self.impedance.at_least(0.0) + slope).at_least(TINY);
        let edge = self.with_depth(self.side.h + rise.min(self.side.h * 10.0));
        if edge.q.is_positive() { self.edge(edge.h, edge.q.constant(0.0)) } else { edge }
    }
}
