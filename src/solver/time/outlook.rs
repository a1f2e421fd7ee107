//! How fast things are likely to move, from which each method finds the CFL number that suits it.

use crate::physics::{FILM, velocity};
use crate::scenario::end::{Feed, FeedRate, Flow};
use crate::scenario::{End, Problem, Start};

/// The extremes of a flow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Survey {
    /// The speed of the fastest wave.
    pub wave: f64,
    /// The speed of the fastest water.
    pub current: f64,
    pub froude: f64,
    /// The bed flux that a unit of discharge adds, where the water is shallowest and fastest.
    pub coupling: f64,
}

/// How fast things are likely to move, judged from the start and the boundary data.
pub(crate) struct Outlook {
    pub flow: Survey,
    /// The speed of the fastest bed wave.
    pub bed_wave: f64,
    pub theta: f64,
}

impl Outlook {
    pub(super) fn new(problem: &Problem, start: &Start, theta: f64) -> Self {
        let (grid, physics) = (start.grid(), problem.physics());
        let (h, z) = (grid.depths(start.per_metre()), grid.bed(start.per_metre()));
        let discharges = grid.discharges(start.per_metre()).chunks(h.len());
        let discharge = |cell: usize| discharges.clone().fold(0.0, |size, part| part[cell].hypot(size));
        let wet = || (0..h.len()).filter(|&cell| h[cell] > FILM);
        let peak = |flow: &Flow| match (flow, &start.mesh) {
            // Spread over the mean width, for want of the wet width at the peak.
            (Flow::TotalInflow(total), Some(_)) => {
                total.discharge.largest() * grid.length() / grid.integrate(|_| 1.0)
            }
            (Flow::TotalInflow(total), _) if let Some(valley) = &start.valley => {
                total.discharge.largest() / valley.width
            }
            _ => flow.inflow().map_or(0.0, |(discharge, per_width)| discharge.largest() * per_width),
        };
        let peak = peak(&problem.left.flow).max(peak(&problem.right.flow));
        let fed = |end: &End| match &end.feed {
            Feed::Rate(FeedRate { rate, .. }) if !end.is_closed() => rate.extremes().1,
            Feed::TotalRate(total) if let Some(valley) = &start.valley => {
                total.rate.extremes().1 / valley.width
            }
            _ => 0.0,
        };
        let feed = fed(&problem.left).max(fed(&problem.right));
        // A surface that no friction holds up will fall, and so will one that an end moves.
        let levels = || wet().map(|cell| h[cell] + z[cell]).filter(|_| !problem.has_friction());
        let tilt = levels().fold(f64::MIN, f64::max) - levels().fold(f64::MAX, f64::min);
        let swing = |flow: &Flow| match flow {
            Flow::Level(stage) => 0.5 * (stage.level.extremes().1 - stage.level.extremes().0),
            _ => 0.0,
        };
        let fall = (0.5 * tilt).max(swing(&problem.left.flow)).max(swing(&problem.right.flow));

        let mut outlook = Self {
            flow: Survey { wave: 0.01, current: 0.0, froude: 0.0, coupling: 0.0 },
            bed_wave: 0.0,
            theta,
        };
        for cell in wet() {
            let (mut h, celerity) = (h[cell], (physics.gravity * h[cell]).sqrt());
            let speed = velocity(h, discharge(cell));
            // A flood deepens as it quickens, so it stays subcritical if it starts so.
            let mut speed = speed.max((speed.max(peak / h) + fall * celerity / h).min(0.8 * celerity));
            // A feed fills the channel until the flow is quick enough to carry it.
            while speed > 0.0 && speed * speed < 0.6 * physics.gravity * h && physics.load(h, speed) < feed {
                (h, speed) = (h / 1.05, speed * 1.05);
            }
            let (waves, Self { flow, bed_wave, .. }) = (physics.waves(h, speed), &mut outlook);
            flow.wave = flow.wave.max(waves.speeds().fastest());
            (flow.current, flow.froude) =
                (flow.current.max(speed), flow.froude.max(speed / (physics.gravity * h).sqrt()));
            flow.coupling = flow.coupling.max(waves.psi_q);
            *bed_wave = bed_wave.max(waves.bed_speed().abs());
        }
        outlook
    }
}
