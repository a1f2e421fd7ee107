//! `bedwave verify`: errors against exact solutions, and how they fall as the grid is refined.

mod grains;
mod rivers;
mod sections;
mod sorting;
mod wedge;

use super::exact;
use crate::base::units::digits;
use crate::scenario::Order;
use crate::{Frame, InputError, Quantity, Scenario, Simulation, Status};
use rayon::prelude::*;

struct Case {
    title: &'static str,
    preset: &'static str,
    field: &'static str,
    settings: &'static [(&'static str, &'static str)],
    /// The coarsest of three grids, each twice as fine as the last.
    cells: usize,
    /// The orders that theory leads one to expect of the first- and the second-order method.
    expected: [f64; 2],
}

/// An observed order may fall this far short of the expected one.
const SLACK: f64 = 0.25;

const fn case(
    title: &'static str,
    preset: &'static str,
    field: &'static str,
    cells: usize,
    expected: [f64; 2],
) -> Case {
    Case { title, preset, field, settings: &[], cells, expected }
}

const fn thacker(title: &'static str, settings: &'static [(&'static str, &'static str)]) -> Case {
    Case { settings, ..case(title, "thacker", "h", 100, [0.75, 1.5]) }
}

const STEADY: &[(&str, &str)] = &[("end_time", "1")];

const CASES: [Case; 13] = [
    case("Linear hump", "linear-hump", "z", 200, [1.0, 2.0]),
    Case {
        settings: &[
            ("end_time", "100000"),
            ("time", "implicit"),
            ("cfl", "300"),
            ("corrections", "2"),
            ("limiter", "mc"),
        ],
        ..case("Slow dune before it breaks", "dune-slow", "z", 125, [1.0, 1.75])
    },
    case("Berthon's eroding bed", "berthon", "z", 50, [1.0, 2.0]),
    case("Movable-bed Riemann problem", "movable-riemann", "h", 300, [0.75, 1.0]),
    case("Stoker's dam break", "stoker", "h", 240, [0.75, 1.0]),
    case("Ritter's dam break", "ritter", "h", 240, [0.75, 1.0]),
    Case { settings: STEADY, ..case("Subcritical bump", "bump-subcritical", "h", 200, [2.0, 2.0]) },
    Case { settings: STEADY, ..case("Transcritical bump", "bump-transcritical", "h", 100, [1.0, 1.5]) },
    Case { settings: STEADY, ..case("Bump with a jump", "bump-jump", "h", 100, [1.0, 1.0]) },
    thacker("Thacker's lake, ¼ period", &[("end_time", "0.501517")]),
    thacker("Thacker's lake, ½ period", &[("end_time", "1.003033")]),
    thacker("Thacker's lake, ¾ period", &[("end_time", "1.504550")]),
    thacker("Thacker's lake, 1 period", &[]),
];

struct Row {
    case: &'static Case,
    scheme: &'static str,
    order: Order,
    errors: [f64; 3],
}

impl Row {
    fn observed(&self) -> f64 {
        (self.errors[0] / self.errors[2]).log2() / 2.0
    }

    fn expected(&self) -> f64 {
        self.case.expected[self.order as usize - 1]
    }

    fn passes(&self) -> bool {
        self.observed() >= self.expected() - SLACK
    }
}

/// The last frame of a preset's first run with these settings. A run that stops early is an error.
fn finish(preset: &str, settings: &[(&str, &str)]) -> Result<(Scenario, Simulation), InputError> {
    let mut scenario = Scenario::preset(preset)?;
    scenario.set_all(settings.iter().copied())?;
    run_through(preset, &scenario).map(|simulation| (scenario, simulation))
}

/// The last frame, and how far each cell's bed has risen.
fn ending(preset: &str, settings: &[(&str, &str)]) -> Result<(Frame, Vec<f64>), InputError> {
    let (_, simulation) = finish(preset, settings)?;
    let (first, last) = (simulation.first_frame(), simulation.frame());
    let rises = last
        .of(Quantity::BED)
        .iter()
        .zip(first.of(Quantity::BED))
        .map(|(last, first)| last - first)
        .collect();
    Ok((last, rises))
}

/// `name` is the place of the error, if its first run stops early.
fn run_through(name: &str, scenario: &Scenario) -> Result<Simulation, InputError> {
    let mut simulation = Simulation::start(scenario, 0)?;
    match (simulation.run(), simulation.report().failure) {
        (Status::Finished, _) | (_, None) => Ok(simulation),
        (_, Some(failure)) => Err(InputError::new(name, failure.cause.trim_end_matches('.'), failure.remedy)),
    }
}

/// The mean absolute difference.
fn distance(a: &Frame, b: &Frame, field: &str) -> f64 {
    let pairs = a.field(field).into_iter().flatten().zip(b.field(field).into_iter().flatten());
    pairs.map(|(a, b)| (a - b).abs()).sum::<f64>() / a.x().len() as f64
}

fn measure(case: &'static Case, scheme: &'static str, order: Order) -> Result<Row, InputError> {
    let error = |refinement: usize| {
        let (cells, order) = ((case.cells * refinement).to_string(), (order as u8).to_string());
        let settings = [case.settings, &[("cells", &cells), ("order", &order), ("scheme", scheme)]].concat();
        let (scenario, simulation) = finish(case.preset, &settings)?;
        let solution = exact::solution(&scenario.problem);
        let exact =
            solution.and_then(|solution| solution.frame(scenario.end_time(), &scenario.problem.line()));
        let exact = exact
            .ok_or_else(|| InputError::new(case.preset, "has no exact solution", "Restore the preset."))?;
        Ok::<_, InputError>(distance(&simulation.frame(), &exact, case.field))
    };
    Ok(Row { case, scheme, order, errors: [error(1)?, error(2)?, error(4)?] })
}

fn rows() -> Result<Vec<Row>, InputError> {
    let methods =
        [("roe", Order::First), ("roe", Order::Second), ("srnh", Order::First), ("srnh", Order::Second)];
    CASES
        .par_iter()
        .flat_map_iter(|case| methods.map(|(scheme, order)| measure(case, scheme, order)))
        .collect()
}

fn table(rows: &[Row]) -> String {
    let mut table =
        "| Case | Field | Scheme | Order | Cells | Error | × 2 cells | × 4 cells | Observed | Expected |\n\
                     |---|---|---|---|---|---|---|---|---|---|\n"
            .to_string();
    for row in rows {
        let (Case { title, field, cells, .. }, [a, b, c]) = (row.case, row.errors);
        let (scheme, order, expected) = (row.scheme, row.order as u8, digits(row.expected(), 3));
        let observed = format!("{:.2}{}", row.observed(), if row.passes() { "" } else { " **too low**" });
        table += &format!(
            "| {title} | {field} | {scheme} | {order} | {cells} | {a:.1e} | {b:.1e} | {c:.1e} | {observed} | {expected} |\n"
        );
    }
    table
}

/// The page `docs/reference/verification.md`, and whether every check on it passed.
pub(crate) fn page() -> Result<(String, bool), InputError> {
    let (rows, checks) = rayon::join(rows, rivers::checks);
    let (rows, checks, on_sections) = (rows?, checks?, sections::checks()?);
    let mut of_grains = sorting::checks()?;
    of_grains.extend(grains::checks()?);
    let page = format!(
        "# Verification\n\n\
         `bedwave verify > docs/reference/verification.md` writes this page. It exits with status 3 if a check fails.\n\n\
         ## Exact solutions\n\n\
         Each case is the first run of its preset, on three grids. The error is the mean absolute difference from the\n\
         exact solution at the cell centres, in metres. The observed order is over both refinements, and may fall\n\
         {SLACK} short of the expected one.\n\n\
         A shock or a dry front holds any scheme to order 1, and first order to less at a fan's corners or a shore. A moving\n\
         shore, a sonic point and a dune's foot are kinks, which cost second order up to half. First order is\n\
         second-order accurate on a steady subcritical flow, because it balances the flux against the slope.\n\n\
         {}\n## Flumes and rivers\n\n{}\n## Cross-sections\n\n{}\n## Graded beds and suspended load\n\n{}",
        table(&rows),
        rivers::table(&checks),
        rivers::table(&on_sections),
        rivers::table(&of_grains),
    );
    Ok((
        page,
        rows.iter().all(Row::passes)
            && checks.iter().chain(&on_sections).chain(&of_grains).all(rivers::Check::passes),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_fall_at_the_expected_rates() {
        let rows = rows().unwrap();
        assert!(rows.iter().all(Row::passes), "{}", table(&rows));
    }
}
