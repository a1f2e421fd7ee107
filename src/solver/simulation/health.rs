//! Why a run stops early, and what to do about it.

use super::Status;
use crate::base::units::{digits, duration};
use crate::math::mesh::Grid;
use crate::math::number::extremes;
use crate::physics::Acceleration;
use crate::scenario::{Factor, Run};
use crate::solver::space::{Space, Worst};
use crate::solver::state::Fault;
use crate::solver::time::{Family, Setting};

/// Why a run stopped before its end time. The run keeps its last good state.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{cause} {remedy}")]
#[non_exhaustive]
pub struct Failure {
    /// What went wrong, where and when, as a sentence.
    pub cause: String,
    /// What to change, as a sentence.
    pub remedy: String,
    pub(crate) status: Status,
    /// A word or two for a table.
    pub(crate) label: &'static str,
    pub(crate) cell: Option<usize>,
}

impl Fault {
    pub(super) fn explain(&self, grid: &Grid, run: &Run, factor: f64, time: f64) -> Failure {
        let (label, cell, what) = match *self {
            Self::NonFinite { cell } => {
                ("blew up", Some(cell), "The solution grew beyond all numbers".into())
            }
            Self::NegativeDepth { cell } => {
                ("negative depth", Some(cell), "The depth turned negative".into())
            }
            Self::Sawtooth { cell, height } => {
                ("sawtooth", Some(cell), format!("A cell-to-cell sawtooth grew to {} m", digits(height, 2)))
            }
            Self::SpuriousWaves { cell } => {
                ("spurious waves", Some(cell), "Spurious waves grew as large as the flow".into())
            }
            Self::IllPosed { cell } => {
                ("not hyperbolic", Some(cell), "The accelerated equations lost hyperbolicity".into())
            }
            Self::TooSudden { cell } => {
                ("too sudden", Some(cell), "The depth changed too suddenly for an implicit step".into())
            }
            Self::NotConverged => ("no convergence", None, "The linear solver did not converge".into()),
            Self::Runaway => ("runaway", None, "The waves grew so fast that the steps stalled".into()),
            Self::NotApplicable { ref cause, ref remedy } => {
                let cause = format!("This run cannot go on: {cause}.");
                let (remedy, status) = (remedy.clone(), Status::Failed);
                return Failure { cause, remedy, status, label: "does not apply", cell: None };
            }
        };
        let place = cell.map_or(String::new(), |cell| format!(" at {}", grid.place(cell)));
        let cause = format!("{what}{place} after {}.", duration(time));
        let status = if matches!(self, Self::TooSudden { .. } | Self::NotConverged) {
            Status::Failed
        } else {
            Status::Unstable
        };
        Failure { cause, remedy: self.remedy(run, factor), status, label, cell }
    }

    fn remedy(&self, run: &Run, factor: f64) -> String {
        let (cfl, explicit) = (digits(run.cfl, 3), run.method().cfl_limit.is_some());
        let (accelerated, factor) =
            (run.acceleration != Acceleration::None && factor > 1.0, digits(factor, 3));
        if matches!(self, Self::IllPosed { .. }) {
            format!(
                "The flow is too near critical, or past it, for a factor of {factor}: lower it, or let it adapt."
            )
        } else if *self == Self::NotConverged {
            format!(
                "Raise the linear tolerance from {}, or step explicitly.",
                digits(run.linear_tolerance, 3)
            )
        } else if run.broken_cfl_limit().is_some() {
            format!(
                "At CFL {cfl} a wave crosses more than one cell in a step, which an explicit method cannot follow: \
                 lower the CFL number below 1, or step implicitly."
            )
        } else if accelerated && !matches!(run.factor, Factor::Fixed(_)) {
            format!(
                "A factor of {factor} suits only a flow that is nearly steady: use a steady start, or type a smaller one."
            )
        } else if accelerated {
            format!(
                "A factor of {factor} is too much for this flow: lower it, or choose it from a tolerance."
            )
        } else if explicit {
            format!("Lower the CFL number from {cfl}, or use the minmod limiter or first order.")
        } else if !run.uses(Setting::Corrections) {
            format!("Lower the CFL number from {cfl}. Bores and steep fronts are best stepped explicitly.")
        } else {
            "Take shorter steps or more corrections. Bores and moving shores are best stepped explicitly."
                .into()
        }
    }
}

/// A sawtooth this tall, relative to the greatest depth, is plain to see.
const SAWTOOTH_LIMIT: f64 = 0.02;
/// A method that is known to be stable can leave a passing zigzag at a bore or on rough ground.
/// It is stopped only by one this many times the limit.
const BENEFIT_OF_DOUBT: f64 = 8.0;

/// Checks the state after a step, and says whether it has a sawtooth that calls only for a warning.
/// `roughness` is the tallest sawtooth in the state at the start.
pub(super) fn examine(space: &dyn Space, run: &Run, state: &[f64], roughness: f64) -> Result<bool, Fault> {
    let grid = space.grid();
    Fault::require_finite(state, grid.cells())?;
    let depths = grid.depths(state);
    let (shallowest, deepest) = extremes(depths);
    if shallowest < 0.0 {
        return Err(Fault::NegativeDepth { cell: depths.iter().position(|&depth| depth < 0.0).unwrap_or(0) });
    }
    // The least limit spares the ripples of a channel that has all but drained.
    let limit = SAWTOOTH_LIMIT * (deepest / space.breadth()).max(0.05);
    let tooth = space.sawtooth(state, limit + 3.0 * roughness);
    let is_trusted = run.method().family == Family::Basic
        && run.scheme.own_method().is_none()
        && run.broken_cfl_limit().is_none();
    if tooth.size > if is_trusted { BENEFIT_OF_DOUBT * limit + 3.0 * roughness } else { 0.0 } {
        return Err(Fault::Sawtooth { cell: tooth.cell, height: tooth.size });
    }
    Ok(tooth.size > 0.0)
}

/// The cell at which a graded bed is furthest from well-posed, if it is so anywhere.
pub(super) fn ill_posed_bed(space: &dyn Space, state: &[f64]) -> Option<usize> {
    let mut worst = Worst::default();
    for cell in 0..space.grid().cells() {
        worst.consider(space.sorting(state, cell)?.ill_posed, cell);
    }
    (worst.size > 0.0).then_some(worst.cell)
}
