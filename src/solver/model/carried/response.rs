//! The linear systems of implicit steps, from the host's own solver.
//!
//! The host takes the bed to be of one size and to move at capacity. So it is handed a source in its
//! bed's equation, which is found by GMRES such that its bed moves as the classes and the cargoes make it.

use super::Carried;
use super::linear::Linear;
use super::sweep::{Changes, System};
use crate::math::linear::Gmres;
use crate::math::number::Row;
use crate::scenario::Order;
use crate::solver::space::{Host, Update};
use crate::solver::state::Fault;

const MOST_ITERATIONS: usize = 40;
/// What may be left of the mismatch between the two beds, relative to the bed's change.
const TOLERANCE: f64 = 1e-3;
/// The same where a further correction will take up what is left.
const TOLERANCE_IF_CORRECTED: f64 = 2e-2;

pub(super) struct Response {
    pub linear: Linear,
    /// Of the host's flux of bed, at each face.
    pub weights: Vec<f64>,
    pub search: Search,
}

pub(super) struct Search {
    changes: Changes,
    gmres: Gmres,
    tolerance: f64,
    /// The source, the mismatch that it leaves, and its correction, padded to whole rows.
    vectors: [Vec<Row>; 3],
}

impl Response {
    pub fn new(carried: &Carried) -> Self {
        let rows = carried.layout.cells.div_ceil(4);
        let (gmres, vectors) = (Gmres::new(rows, MOST_ITERATIONS), [(); 3].map(|()| vec![[0.0; 4]; rows]));
        let Carried { run, .. } = carried;
        let is_corrected =
            run.order == Order::Second && (run.corrections > 1 || run.step_tolerance().is_some());
        let tolerance = if is_corrected { TOLERANCE_IF_CORRECTED } else { TOLERANCE };
        Self {
            linear: Linear::new(carried),
            weights: vec![0.0; carried.layout.faces],
            search: Search { changes: Changes::new(carried), gmres, tolerance, vectors },
        }
    }
}

impl Search {
    /// As [`crate::solver::space::Space::solve`], under a flow that does not answer.
    pub fn solve_for_sediment(&mut self, system: System, update: &mut Update) -> Result<(), Fault> {
        hold_the_flow(&mut self.changes, system, &update.cells)?;
        let water = system.layout.bed(0);
        let pairs = self.changes.host.cells[..water].iter_mut().zip(&update.cells);
        pairs.for_each(|(change, rate)| *change = rate / system.linear.shift);
        self.changes.conclude(system, update);
        Ok(())
    }

    /// As [`crate::solver::space::Space::solve`].
    pub fn solve(&mut self, host: &mut dyn Host, system: System, update: &mut Update) -> Result<u64, Fault> {
        let Self { changes, gmres, tolerance, vectors: [source, mismatch, correction] } = self;
        let (shift, bed, rhs) = (system.linear.shift, host.grid().bed_range(), Some(&update.cells[..]));
        hold_the_flow(changes, system, &update.cells)?;
        source
            .as_flattened_mut()
            .iter_mut()
            .zip(&changes.rises)
            .for_each(|(source, rise)| *source = shift * rise);
        changes.displace(shift, &update.cells[bed.clone()]);
        let mut iterations = answer(changes, host, system, rhs, source, mismatch)?;
        let size = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>().sqrt();
        let left = size(mismatch.as_flattened());
        let allowed = *tolerance * (shift * size(&changes.host.cells[bed.clone()])).max(left);
        if left > allowed {
            let mut outcome = Ok(());
            let multiply = |source: &[Row], product: &mut [Row]| {
                let answered = answer(changes, host, system, None, source, product);
                outcome = outcome.clone().and(answered.map(|count| iterations += count));
                product.as_flattened_mut().iter_mut().for_each(|value| *value = -*value);
            };
            let converged = gmres.solve(multiply, |_| (), [1.0; 4], allowed / left, mismatch, correction);
            outcome.and(converged.map_err(|_| Fault::NotConverged))?;
            let pairs = source.as_flattened_mut().iter_mut().zip(correction.as_flattened());
            pairs.for_each(|(source, more)| *source += more);
            iterations += answer(changes, host, system, rhs, source, mismatch)?;
        }
        if system.layout.is_dense {
            changes.displace(shift, &update.cells[bed]);
            iterations += answer(changes, host, system, rhs, source, mismatch)?;
        }
        changes.conclude(system, update);
        Ok(iterations)
    }
}

fn hold_the_flow(changes: &mut Changes, system: System, rhs: &[f64]) -> Result<(), Fault> {
    changes.host.cells.fill(0.0);
    changes.host.faces.fill(0.0);
    changes.displaced.fill(0.0);
    changes.follow(system, Some(rhs))
}

/// Solves with `source` in the host's bed equation, and finds how much faster each bed rises than the
/// host has it. Without `rhs`, nothing else drives the system. Returns the host's iterations.
fn answer(
    changes: &mut Changes,
    host: &mut dyn Host,
    system: System,
    rhs: Option<&[f64]>,
    source: &[Row],
    mismatch: &mut [Row],
) -> Result<u64, Fault> {
    let (water, bed) = changes.host.cells.split_at_mut(system.layout.bed(0));
    match rhs {
        Some(rhs) => {
            water.copy_from_slice(&rhs[..water.len()]);
            water.iter_mut().zip(&changes.displaced).for_each(|(rate, displaced)| *rate -= displaced);
        }
        None => water.fill(0.0),
    }
    bed.copy_from_slice(&source.as_flattened()[..bed.len()]);
    changes.host.faces.fill(0.0);
    // A direct solve is as dear as an iteration.
    let iterations = host.solve(&mut changes.host)?.max(1);
    changes.follow(system, rhs)?;
    let rises = changes.rises.iter().zip(host.grid().bed(&changes.host.cells));
    let rates = mismatch.as_flattened_mut().iter_mut().zip(rises);
    rates.for_each(|(rate, (rise, assumed))| *rate = system.linear.shift * (rise - assumed));
    Ok(iterations)
}
