//! Forward Euler at first order, and at second Heun's method: the mean of the start and of two
//! Euler steps, which keeps every bound that Euler keeps.

use crate::math::number::{accumulate, combine, extremes};
use crate::scenario::Order;
use crate::solver::space::Update;
use crate::solver::state::Fault;
use crate::solver::time::{Family, Feature, Method, Setting, Setup, Stage, Step, Stepper, Taken};

pub(crate) const METHOD: Method = Method {
    family: Family::Basic,
    settings: &[Setting::Cfl, Setting::Scheme, Setting::Order, Setting::Limiter, Setting::Acceleration],
    cfl_limit: Some(1.0),
    usual_cfl: |_| 0.8,
    takes: Feature::GENERAL,
    drifts: &[],
    build: |setup| Ok(Box::new(Explicit::new(setup))),
};

struct Explicit {
    cfl: f64,
    order: Order,
    rate: Update,
}

impl Explicit {
    fn new(setup: &Setup) -> Self {
        let Setup { run, space, .. } = setup;
        Self { cfl: run.cfl, order: run.order, rate: space.no_update() }
    }
}

impl Stepper for Explicit {
    fn step(&mut self, step: &mut Step) -> Result<Taken, Fault> {
        let pace = step.evaluate(Stage::Before, &mut self.rate)?;
        let dt = step.fit(self.cfl / pace.courant_rate);
        euler(step, Stage::Before, dt, &mut self.rate)?;
        let mut span = dt;
        if self.order == Order::Second {
            span *= 0.5;
            step.count_passage(&self.rate.faces, span);
            step.evaluate(Stage::After(dt), &mut self.rate)?;
            euler(step, Stage::After(dt), dt, &mut self.rate)?;
            accumulate(step.after, 0.5, [(0.5, step.before)]);
        }
        step.count_passage(&self.rate.faces, span);
        Ok(Taken { dt, pace })
    }
}

/// Steps `from` a stage into `step.after`, and cuts any fluxes in `rate` that overdrew a cell.
pub(crate) fn euler(step: &mut Step, from: Stage, dt: f64, rate: &mut Update) -> Result<(), Fault> {
    if let Stage::Before = from {
        step.space.prepare_euler(step.before, dt, rate)?;
        combine(step.after, [(1.0, step.before), (dt, &rate.cells)]);
    } else {
        step.space.prepare_euler(step.after, dt, rate)?;
        accumulate(step.after, 1.0, [(dt, &rate.cells)]);
    }
    let overdraft = step.space.repair(step.after, &mut rate.faces, dt);
    // A moving shoreline overdraws by a sliver. More than that is the step's fault.
    if overdraft.size > 0.0 && overdraft.size > 0.1 * extremes(step.space.grid().depths(step.before)).1 {
        return Err(Fault::NegativeDepth { cell: overdraft.cell });
    }
    Ok(())
}
