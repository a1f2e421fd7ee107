//! One run of a scenario: stepping, health, budgets and frames.
//!
//! The steps depend on the scenario alone. Looking at a run, pausing it or resuming it from a
//! checkpoint changes no digit of its answer.

mod checkpoint;
pub(crate) mod factor;
mod footprint;
mod frame;
mod health;
mod looking;
mod report;
mod sample;
mod shadow;
mod status;
#[cfg(test)]
mod tests;
pub(crate) mod watch;

pub(crate) use checkpoint::Checkpoint;
pub use frame::Frame;
pub use health::Failure;
pub use report::Report;
pub use status::Status;

use super::model;
use super::space::Space;
use super::time::{self, Diagnosis, Setup, Step, Stepper, Taken};
use crate::physics::Acceleration;
use crate::scenario::{Factor, Order, Problem, Run};
use crate::solver::state::{Fault, Ledger, Work};
use crate::{InputError, Scenario};
use cpu_time::ThreadTime;
use shadow::{Shadow, Trail};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// An adaptive factor is renewed at least this often. The bed barely moves in so few explicit steps.
const STEPS_BETWEEN_FACTORS: u64 = 32;

/// One run of a [`Scenario`].
pub struct Simulation {
    scenario: Scenario,
    index: usize,
    change_times: Vec<f64>,
    /// The settings now in force, and what was built from them.
    problem: Problem,
    run: Run,
    forcing_time: Option<f64>,
    space: Box<dyn Space>,
    stepper: Box<dyn Stepper>,
    shadow: Option<Shadow>,
    progress: Checkpoint,
    /// The state before the last step, with its bed time and flow time.
    previous: Vec<f64>,
    previous_times: [f64; 2],
    /// Where the next step is tried, so that a bad one spoils nothing.
    trial: Vec<f64>,
    trial_ledger: Ledger,
    failure: Option<Failure>,
}

impl Simulation {
    /// Sets up the scenario's first run, at time zero.
    pub fn new(scenario: &Scenario) -> Result<Self, InputError> {
        Self::named(scenario, scenario.run_names().next().unwrap_or_default())
    }

    /// Sets up the run with this name, at time zero.
    pub fn named(scenario: &Scenario, run: &str) -> Result<Self, InputError> {
        // A scenario that came through serde rather than through its own readers is unchecked.
        let checked = Scenario::from_value(scenario.to_value())?;
        Self::start(&checked, checked.run_index(run)?)
    }

    /// Sets up the run numbered `index` of a scenario that has been checked.
    pub(crate) fn start(scenario: &Scenario, index: usize) -> Result<Self, InputError> {
        let mut simulation = Self::build(scenario, index, 0.0)?;
        let Self { problem, run, space, progress, .. } = &mut simulation;
        if problem.steady_start {
            let start = problem.start()?;
            let frozen = |order| model::frozen(problem, &Run { order, ..run.clone() }, &start);
            let water_and_bed = &mut progress.state[..start.state.len()];
            if let Some(river) = space.river_mut() {
                river.backwater(water_and_bed, 0.0);
            }
            // First order converges as Newton's method does, so it tells whether a steady flow exists.
            progress.doubts.unsettled_start =
                !time::settle(&mut *frozen(Order::First), water_and_bed, Order::First);
            if run.order == Order::Second {
                let has_settled = time::settle(&mut *frozen(Order::Second), water_and_bed, Order::Second);
                // Near critical flow in a natural section, either order may flicker where the other does not.
                progress.doubts.unsettled_start &= !(has_settled && problem.has_sections());
            }
        }
        if problem.sediment.has_parts() {
            // The factor depends on the surface, and what the water holds depends on the factor.
            space.complete_start(&mut progress.state);
            simulation.renew_factor();
            simulation.space.complete_start(&mut simulation.progress.state);
        }
        let Self { space, progress, .. } = &mut simulation;
        progress.first = Arc::new(progress.state.clone());
        progress.roughness = space.sawtooth(&progress.state, 0.0).size;
        simulation.previous.copy_from_slice(&simulation.progress.state);
        simulation.begin_settings();
        Ok(simulation)
    }

    /// The machinery for the settings at `time`, holding the problem's own start.
    fn build(scenario: &Scenario, index: usize, time: f64) -> Result<Self, InputError> {
        let (problem, run) = (scenario.problem_at(time)?, scenario.run_at(index, time)?);
        let mut start = problem.start()?;
        footprint::check(&problem.sediment, &run, &start)?;
        let space = model::discretise(&problem, &run, &start, problem.physics());
        start.state.resize(space.declaration().unknowns() * space.grid().cells(), 0.0);
        let setup = Setup { problem: &problem, run: &run, start: &start, space: &*space };
        let (stepper, shadow) = (time::stepper(&setup), Shadow::new(&setup));
        Ok(Self {
            scenario: scenario.clone(),
            index,
            change_times: scenario.change_times(index),
            forcing_time: problem.forcing_time(),
            progress: Checkpoint { state: start.state.clone(), ..Checkpoint::default() },
            previous: start.state.clone(),
            previous_times: [0.0; 2],
            trial: start.state.clone(),
            trial_ledger: Ledger::default(),
            failure: None,
            problem,
            run,
            space,
            stepper,
            shadow,
        })
    }

    /// Chooses the factor for settings that have just come into force, and sees whether they apply.
    fn begin_settings(&mut self) {
        self.renew_factor();
        self.progress.doubts.factor = self.factor_warnings();
        if let Err(fault) = factor::check_applies(&*self.space, &self.progress.state) {
            self.fail(&fault);
        }
    }

    fn renew_factor(&mut self) {
        self.set_factor(factor::choose(&*self.space, &self.progress.state, &self.run, self.forcing_time));
    }

    fn set_factor(&mut self, factor: f64) {
        self.progress.factor = factor;
        self.space.accelerate(self.run.acceleration.factors(factor));
    }

    fn fail(&mut self, fault: &Fault) {
        let grid = self.space.grid();
        let mut failure = fault.explain(grid, &self.run, self.progress.factor, self.progress.time);
        if failure.status == Status::Unstable
            && self.run.broken_cfl_limit().is_none()
            && let Some(Diagnosis { cause, remedy }) =
                self.stepper.post_mortem(&*self.space, &self.progress.state)
        {
            (failure.cause, failure.remedy) = (format!("{} {cause}", failure.cause), remedy);
        }
        self.failure = Some(failure);
    }

    /// Whether the run goes on, and if not, why.
    pub fn status(&self) -> Status {
        match &self.failure {
            Some(failure) => failure.status,
            None if self.progress.time >= self.problem.end_time => Status::Finished,
            None => Status::Running,
        }
    }

    /// The time on the bed's clock, in seconds.
    pub fn bed_time(&self) -> f64 {
        self.progress.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.progress.steps
    }

    pub(crate) fn work(&self) -> Work {
        self.progress.ledger.work
    }

    /// Steps to the end time, or until the run fails.
    pub fn run(&mut self) -> Status {
        self.run_while(|_| true)
    }

    /// Steps for as long as `keep_going` says so. It is asked before each step.
    pub fn run_while(&mut self, mut keep_going: impl FnMut(&Self) -> bool) -> Status {
        let (wall, cpu) = (Instant::now(), ThreadTime::now());
        while self.status() == Status::Running && keep_going(self) {
            if let Err(fault) = self.take_step() {
                self.fail(&fault);
            }
        }
        self.progress.solver_seconds += wall.elapsed().as_secs_f64();
        self.progress.cpu_seconds += cpu.elapsed().as_secs_f64();
        self.status()
    }

    /// Steps for about `slice` of wall time, and no further than just past `bed_time`.
    pub(crate) fn run_for(&mut self, slice: Duration, bed_time: f64) -> Status {
        // On a small grid, reading the clock at every step would show in the cost.
        let stride = (4096 / self.space.grid().cells()).max(1) as u64;
        let (began, first) = (Instant::now(), self.steps());
        let has_time =
            |steps: u64| steps == first || !steps.is_multiple_of(stride) || began.elapsed() < slice;
        self.run_while(|run| run.bed_time() < bed_time && has_time(run.steps()))
    }

    /// Steps up to or just past `bed_time`, and gives the frame at that time, interpolated within
    /// the last step. A run that stops short of it gives its last frame.
    pub fn run_to(&mut self, bed_time: f64) -> Frame {
        self.run_while(|run| run.bed_time() < bed_time);
        self.frame_at(bed_time)
    }

    fn next_change(&self) -> f64 {
        self.change_times
            .iter()
            .copied()
            .find(|&time| time > self.progress.settings_time)
            .unwrap_or(f64::INFINITY)
    }

    fn apply_change(&mut self) -> Result<(), Fault> {
        let time = self.next_change();
        let mut changed =
            Self::build(&self.scenario, self.index, time).map_err(|error| Fault::NotApplicable {
                cause: format!("{}: {}", error.place(), error.cause()),
                remedy: error.remedy().into(),
            })?;
        changed.space.inherit(&self.space.history());
        Self {
            problem: self.problem,
            run: self.run,
            forcing_time: self.forcing_time,
            space: self.space,
            stepper: self.stepper,
            shadow: self.shadow,
            ..
        } = changed;
        if self.shadow.is_none() {
            self.progress.trail = Trail::default();
        }
        self.progress.settings_time = time;
        self.begin_settings();
        Ok(())
    }

    fn take_step(&mut self) -> Result<(), Fault> {
        if self.progress.time >= self.next_change() {
            return self.apply_change();
        }
        let stop = self.next_change().min(self.problem.end_time);
        let is_long_or_due =
            self.progress.courant > 2.0 || self.progress.steps.is_multiple_of(STEPS_BETWEEN_FACTORS);
        if self.run.factor == Factor::Adaptive
            && self.run.acceleration != Acceleration::None
            && is_long_or_due
        {
            self.renew_factor();
        }

        let Self { space, progress: now, trial_ledger: ledger, .. } = self;
        // The budgets must match the state that is kept, so a failed step enters nothing in them.
        ledger.copy_from(&now.ledger);
        space.begin_step(&now.state);
        let (before, after) = (&now.state[..], &mut self.trial[..]);
        let mut step = Step { space: &mut **space, before, after, time: now.time, stop, ledger };
        let Taken { dt, pace } = self.stepper.step(&mut step)?;
        let water_rate = pace.courant_rate * space.water_share();
        now.doubts.zigzag |= health::examine(&**space, &self.run, &self.trial, now.roughness)?;
        let lands = dt == stop - now.time;
        let time = if lands { stop } else { now.time + dt };
        let flow_speed = water_rate * now.factor * space.grid().least_width();
        let is_racing = flow_speed > RUNAWAY_SPEED * space.physics().factors.bed.sqrt();
        now.doubts.racing_steps = if is_racing { now.doubts.racing_steps + 1 } else { 0 };
        if time <= now.time || now.doubts.racing_steps > RUNAWAY_STEPS {
            return Err(Fault::Runaway);
        }

        self.shadow.iter().for_each(|shadow| shadow.set_out(&mut now.trail, &mut **space, &now.state));
        space.follow(&now.state, &mut self.trial);
        if let Some(shadow) = &mut self.shadow {
            shadow.follow(&mut now.trail, &mut **space, [now.time, time], &mut ledger.work);
        }
        if now.doubts.ill_posed_bed.is_none()
            && (LOOKS * time / self.problem.end_time).floor() > LOOKS * now.time / self.problem.end_time
        {
            now.doubts.ill_posed_bed = health::ill_posed_bed(&**space, &self.trial).map(|cell| (cell, time));
        }
        let effort = space.take_effort();
        ledger.work.factorisations += effort.factorisations;
        ledger.work.iterations += effort.lost_iterations;
        now.cpu_seconds += effort.shared_seconds;
        now.doubts.ill_posed |= pace.ill_posed.is_some();
        if self.forcing_time.is_some() && dt * pace.courant_rate > 1.0 {
            now.doubts.skipped_forcing |= space.resolved_until(space.resolved_until(now.time)) < time;
        }
        if !lands || now.steps == 0 {
            (now.dt, now.courant) = (dt, dt * water_rate);
        }
        self.previous_times = [now.time, now.flow_time];
        (now.time, now.steps) = (time, now.steps + 1);
        std::mem::swap(&mut now.ledger, ledger);
        now.flow_time += (time - self.previous_times[0]) / now.factor;
        std::mem::swap(&mut self.previous, &mut now.state);
        std::mem::swap(&mut now.state, &mut self.trial);
        Ok(())
    }
}

/// How many times in a run a graded bed is looked at for complex wave speeds.
const LOOKS: f64 = 40.0;
/// Faster than a tsunami in the deep ocean, in m/s.
const RUNAWAY_SPEED: f64 = 500.0;
/// A cell that is emptying can race for a few steps and recover.
const RUNAWAY_STEPS: u32 = 200;
