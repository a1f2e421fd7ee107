//! The columns of the step error and the grid error.

use super::column::Column;
use crate::app::session::Showing;
use crate::app::session::live::Run;
use crate::base::units::{duration, percent};
use crate::lab::study::reference::{Gap, Sought, found};

const WIDEST: &str = "< 0.0088%";
/// A reference with a larger error of its own says nothing of a run's. That is so while the bed has barely moved.
const MOST_DOUBT: f64 = 0.3;

pub(crate) const STEP_ERROR: Column = Column {
    heading: "Step error",
    help: "What long steps and acceleration do to the bed: its distance from a run with very short steps \
           on the same grid, relative to the bed's relief or change. For a fixed bed, the same of the depth.",
    widest: WIDEST,
    rank: 11,
    cell: |showing, run| cell(showing, run, Part::Step),
};

pub(crate) const GRID_ERROR: Column = Column {
    heading: "Grid error",
    help: "What the cells do to the bed: the error that would remain with very short steps, against an \
           exact solution or a much finer grid. Only more cells or a sharper scheme lessen it.",
    widest: WIDEST,
    rank: 8,
    cell: |showing, run| cell(showing, run, Part::Grid),
};

pub(crate) const SIZE_ERROR: Column = Column {
    heading: "d_50 error",
    help: "What long steps and acceleration do to the surface's median size: its mean distance from that of \
           the run with very short steps, relative to the mean size.",
    widest: "0.0088%",
    rank: 9,
    cell: |showing, run| {
        showing.scenario.problem.sediment.grading.as_ref()?;
        field_cell(showing, run, showing.live.runs.get(run)?.size_error)
    },
};

pub(crate) const CONCENTRATION_ERROR: Column = Column {
    heading: "c error",
    help: "What long steps and acceleration do to the suspended load: the mean distance of its concentration \
           from that of the run with very short steps, relative to the mean concentration.",
    widest: "0.0088%",
    rank: 9,
    cell: |showing, run| {
        showing.scenario.problem.sediment.suspension.as_ref()?;
        field_cell(showing, run, showing.live.runs.get(run)?.concentration_error)
    },
};

/// It waits for the same reference as the step error does.
fn field_cell(showing: Showing, run: usize, error: Option<f64>) -> Option<String> {
    let waiting = cell(showing, run, Part::Step).map(|text| if text == "…" { text } else { "–".into() })?;
    let sign = if Part::Step.is_rough(&showing.live.runs[run]) { "≈ " } else { "" };
    Some(error.map_or(waiting, |error| format!("{sign}{}", percent(error))))
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Step,
    Grid,
}

impl Part {
    fn of(self, run: &Run) -> (&Option<Sought>, Option<Gap>) {
        match self {
            Self::Step => (&run.references.small_steps, run.errors.step),
            Self::Grid => (&run.references.truth, run.errors.grid),
        }
    }

    /// The grid error lies between both references, so either can make it rough.
    fn is_rough(self, run: &Run) -> bool {
        let is_rough = |part: Self| {
            found(part.of(run).0).is_some_and(|it| it.is_rough_at(run.measured_at[self as usize]))
        };
        is_rough(self) || is_rough(Self::Step)
    }
}

fn cell(showing: Showing, run: usize, part: Part) -> Option<String> {
    let run = showing.live.runs.get(run).filter(|_| showing.settings.shown.errors)?;
    Some(match part.of(run) {
        (_, Some(gap)) if gap.doubt > MOST_DOUBT => "–".into(),
        (_, Some(gap)) if part.is_rough(run) => {
            format!("{} {}", if gap.is_resolved() { '≈' } else { '≲' }, percent(gap.reading()))
        }
        (_, Some(gap)) => gap.to_string(),
        (sought, None)
            if showing.live.is_searching() && (sought.is_none() || run.references.small_steps.is_none()) =>
        {
            "…".into()
        }
        _ => "–".into(),
    })
}

/// The tooltip of a cell of the table, if it is that of an error.
pub(crate) fn explain(showing: Showing, column: &Column, index: usize) -> Option<String> {
    let (_, part) = [(STEP_ERROR, Part::Step), (GRID_ERROR, Part::Grid)]
        .into_iter()
        .find(|(it, _)| it.heading == column.heading)?;
    let run = showing.live.runs.get(index)?;
    let ((sought, gap), time) = (part.of(run), run.measured_at[part as usize]);
    let reference = match sought {
        None => return Some("The reference is being computed.".into()),
        Some(Err(reason)) => return Some(reason.clone()),
        Some(Ok(reference)) => format!("Reference: {}", reference.label(time)),
    };
    let rough = part.is_rough(run).then(|| {
        let next = if showing.live.is_searching() {
            "It is being refined"
        } else {
            "A better one would take too long"
        };
        format!("A first estimate, measured at {}. {next}.", duration(time))
    });
    let remark = match gap {
        None => Some("There is nothing to measure yet.".into()),
        Some(gap) if gap.doubt > MOST_DOUBT => Some("That is too rough to measure this error by.".into()),
        Some(gap) if !gap.is_resolved() => Some("This error is below the reference's own.".into()),
        Some(_) => None,
    };
    let total = run.errors.total.map(|total| format!("Both errors together: {total}."));
    Some(rough.into_iter().chain([reference]).chain(remark).chain(total).collect::<Vec<_>>().join("\n"))
}
