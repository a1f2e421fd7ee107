//! Linearised implicit Euler at first order. At second, variable-step BDF2 by defect correction
//! (Martin and Guillard 1994; Bilanceri et al. 2010, §3.4): from ΔW = 0, each correction solves
//!
//! ```text
//! (a I − D) δ = R(Wⁿ + ΔW) − a ΔW + b ΔWⁿ⁻¹        ΔW ← ΔW + δ
//! ```
//!
//! with R the second-order rate and D the Jacobian of the first-order one at Wⁿ, factorised once.

use super::control::{Controller, MOST_GROWTH};
use super::explicit::euler;
use crate::math::number::{Real, Test, accumulate, combine, extremes, find};
use crate::physics::FILM;
use crate::scenario::Order;
use crate::solver::space::{Pace, Space, Update, Worst};
use crate::solver::state::Fault;
use crate::solver::time::{Family, Feature, Method, Setting, Setup, Stage, Step, Stepper, Taken};

const MOST_RETRIES: usize = 40;

pub(crate) const METHOD: Method = Method {
    family: Family::Basic,
    settings: &[
        Setting::Cfl,
        Setting::Tolerance,
        Setting::Corrections,
        Setting::Scheme,
        Setting::Order,
        Setting::Limiter,
        Setting::Acceleration,
    ],
    cfl_limit: None,
    usual_cfl: |outlook| 0.07 * outlook.flow.wave / outlook.bed_wave,
    takes: Feature::GENERAL,
    drifts: &[],
    build: |setup| Ok(Box::new(Implicit::new(setup))),
};

struct Implicit {
    cfl: f64,
    order: Order,
    corrections: u8,
    /// Chooses the steps instead of the CFL number.
    controller: Option<Controller>,
    /// The last step's length, or zero before the first, and what it changed.
    last_dt: f64,
    last: Update,
    change: Update,
    rate: Update,
}

impl Implicit {
    fn new(setup: &Setup) -> Self {
        let Setup { run, space, .. } = setup;
        let controller = run.step_tolerance().map(|tolerance| Controller::new(setup, tolerance));
        Self {
            cfl: run.cfl,
            order: run.order,
            corrections: run.corrections,
            controller,
            last_dt: 0.0,
            last: space.no_update(),
            change: space.no_update(),
            rate: space.no_update(),
        }
    }

    /// Leaves the step in `self.change` and `step.after`, and the last correction in `self.rate`.
    /// `has_rate` says that `self.rate` already holds the first correction's rate.
    fn attempt(&mut self, step: &mut Step, dt: f64, pace: Pace, has_rate: bool) -> Result<(), Fault> {
        let Self { last, change, rate, .. } = self;
        let ratio = if self.order == Order::Second && self.last_dt > 0.0 { dt / self.last_dt } else { 0.0 };
        let (a, b) = ((1.0 + 2.0 * ratio) / ((1.0 + ratio) * dt), ratio * ratio / ((1.0 + ratio) * dt));
        step.after.copy_from_slice(step.before);
        change.cells.fill(0.0);
        step.space.linearise(step.before, step.time + dt, a);
        step.ledger.work.jacobians += 1;
        let least = self.controller.as_ref().map_or(1, Controller::least_corrections);
        for correction in 0..if self.order == Order::First { 1 } else { self.corrections.max(least) } {
            if correction > 0 || !has_rate {
                step.evaluate(Stage::After(dt), rate)?;
            }
            accumulate(&mut rate.cells, 1.0, [(b, &last.cells), (-a, &change.cells)]);
            step.ledger.work.solves += 1;
            step.ledger.work.iterations += step.space.solve(rate)?;
            accumulate(&mut change.cells, 1.0, [(1.0, &rate.cells)]);
            combine(step.after, [(1.0, step.before), (1.0, &change.cells)]);
            combine(&mut change.faces, [(1.0 / a, &rate.faces), (b / a, &last.faces)]);
            accept_linearised(step.space, step.before, step.after, &mut change.faces, pace)?;
        }
        combine(&mut change.cells, [(1.0, step.after), (-1.0, step.before)]);
        Ok(())
    }

    /// An explicit step, kept in `self.change` for the next implicit one to build on.
    fn step_explicitly(&mut self, step: &mut Step, dt: f64, has_rate: bool) -> Result<(), Fault> {
        let Self { change, rate, .. } = self;
        if !has_rate {
            step.evaluate(Stage::Before, rate)?;
        }
        euler(step, Stage::Before, dt, rate)?;
        combine(&mut change.faces, [(dt, &rate.faces)]);
        if self.order == Order::Second {
            step.evaluate(Stage::After(dt), rate)?;
            euler(step, Stage::After(dt), dt, rate)?;
            accumulate(step.after, 0.5, [(0.5, step.before)]);
            accumulate(&mut change.faces, 0.5, [(0.5 * dt, &rate.faces)]);
        }
        combine(&mut change.cells, [(1.0, step.after), (-1.0, step.before)]);
        Ok(())
    }
}

/// Whether water is running onto a dry bed that it can move. An implicit step smears such a front
/// differently each time, and leaves a tooth in the bed where it ends.
fn has_running_front(step: &Step, rate: &Update, pace: Pace) -> bool {
    let depths = step.space.grid().depths(step.before);
    let (shallowest, deepest) = extremes(depths);
    let (thin, quick) = (0.02 * deepest, 1e-3 * deepest * pace.courant_rate);
    shallowest < FILM
        && !step.space.physics().bed_is_fixed()
        && depths.iter().zip(&rate.cells).any(|(&depth, &rise)| depth <= thin && rise > quick)
}

/// Repairs the result of a linear solve, or refuses it if it changed the flow or the bed by more
/// than a linearisation can be trusted for. That happens at bores and shores, never in smooth flow.
pub(super) fn accept_linearised(
    space: &dyn Space,
    before: &[f64],
    after: &mut [f64],
    crossed: &mut [f64],
    pace: Pace,
) -> Result<(), Fault> {
    let (grid, cells) = (space.grid(), space.grid().cells());
    Fault::require_finite(after, cells)?;
    let old = grid.depths(before);
    let slack = 0.05 * extremes(old).1.max(0.01 * space.breadth());
    refuse(find(&Leaps { slack }, [old, grid.depths(after), grid.bed(before), grid.bed(after)]))?;
    if let Worst { size, cell } = space.repair(after, crossed, 1.0)
        && size > 0.02 * slack
    {
        return Err(Fault::NegativeDepth { cell });
    }
    let fastest = 4.0 * pace.courant_rate * space.physics().factors.bed * grid.least_width();
    let (new, discharges) = (grid.depths(after), grid.discharges(after));
    let films = 0.02 * extremes(new).1;
    discharges.chunks(cells).try_for_each(|q| refuse(find(&Races { fastest, films }, [new, q])))
}

fn refuse(too_sudden: Option<usize>) -> Result<(), Fault> {
    too_sudden.map_or(Ok(()), |cell| Err(Fault::TooSudden { cell }))
}

/// The depth changes threefold, or the bed by half the depth.
struct Leaps {
    slack: f64,
}

impl Test<4> for Leaps {
    #[inline(always)]
    fn holds<T: Real>(&self, [old, new, old_bed, new_bed]: [T; 4]) -> T::Mask {
        (new - old * 3.0).max(old * 0.3 - new).above(old.constant(self.slack))
            | (new_bed - old_bed).abs().above(old * 0.5 + 0.1 * self.slack)
    }
}

/// The water outruns `fastest`, if it is taken to be no shallower than `films`.
struct Races {
    fastest: f64,
    films: f64,
}

impl Test<2> for Races {
    #[inline(always)]
    fn holds<T: Real>(&self, [h, q]: [T; 2]) -> T::Mask {
        q.abs().above(h.at_least(self.films) * self.fastest)
    }
}

impl Stepper for Implicit {
    fn step(&mut self, step: &mut Step) -> Result<Taken, Fault> {
        let pace = step.evaluate(Stage::Before, &mut self.rate)?;
        let mut wanted = match &mut self.controller {
            Some(controller) => controller.propose(step, pace),
            None => self.cfl / pace.courant_rate,
        };
        let longest = if self.last_dt > 0.0 { MOST_GROWTH * self.last_dt } else { f64::INFINITY };
        let longest = longest.min(step.space.longest_step());
        let mut has_rate = step.space.resolved_until(step.time).is_infinite();
        let mut retries = 0;
        let dt = loop {
            let explicit = match &self.controller {
                Some(controller) => controller.explicit_instead(wanted, pace),
                None => (retries == 0 && has_running_front(step, &self.rate, pace))
                    .then(|| self.cfl.min(0.8) / pace.courant_rate),
            };
            if let Some(dt) = explicit {
                step.ledger.work.explicit_steps += 1;
                let dt = step.fit(dt);
                self.step_explicitly(step, dt, retries == 0)?;
                self.controller.iter_mut().for_each(|it| it.observe(step, dt, pace, &self.change.cells));
                break dt;
            }
            let dt = step.fit(wanted.min(longest));
            wanted = match (self.attempt(step, dt, pace, has_rate), &mut self.controller) {
                (Ok(()), None) => break dt,
                (Ok(()), Some(controller)) => {
                    let undone = (self.order == Order::Second).then_some(&self.rate.cells[..]);
                    match controller.judge(step, dt, pace, &self.change.cells, undone) {
                        Ok(()) => break dt,
                        Err(shorter) => shorter,
                    }
                }
                (Err(fault), _) if retries >= MOST_RETRIES || dt * pace.courant_rate < 1e-3 => {
                    return Err(fault);
                }
                (Err(_), _) => dt / 3.0,
            };
            (has_rate, retries) = (false, retries + 1);
            step.ledger.work.rejected += 1;
        };
        step.count_passage(&self.change.faces, 1.0);
        std::mem::swap(&mut self.last, &mut self.change);
        self.last_dt = dt;
        Ok(Taken { dt, pace })
    }

    fn memory(&self) -> Vec<f64> {
        let controller = self.controller.as_ref().map_or_else(Vec::new, Controller::memory);
        [&[self.last_dt][..], &self.last.cells, &self.last.faces, &controller].concat()
    }

    fn recall(&mut self, memory: &[f64]) {
        self.last_dt = memory[0];
        let (cells, rest) = memory[1..].split_at(self.last.cells.len());
        let (faces, rest) = rest.split_at(self.last.faces.len());
        self.last.cells.copy_from_slice(cells);
        self.last.faces.copy_from_slice(faces);
        if let Some(controller) = &mut self.controller {
            controller.recall(rest);
        }
    }
}
