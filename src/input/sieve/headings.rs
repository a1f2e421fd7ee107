//! Headings that take several rows, or stretch over several columns.

use super::unit::SizeUnit;
use super::words::{self, mentions};
use crate::input::table::Row;

const MOST_ROWS: usize = 4;

pub(super) fn joined<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let cells =
        cells.map(|cell| cell.trim_start_matches(|letter: char| letter == '#' || letter.is_control()));
    cells.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

pub(super) fn text(rows: &[Row]) -> String {
    joined(rows.iter().flat_map(|row| &row.cells).map(String::as_str))
}

/// Whether it holds only units and the words of any sieve analysis.
fn is_general(row: &Row) -> bool {
    let is_general = |word: &String| {
        words::is_about_amounts(word)
            || SizeUnit::named(word).is_some()
            || mentions(word, words::SIZE)
            || word == "no"
    };
    row.cells.iter().all(|cell| words::split(cell).iter().all(is_general))
}

/// The row at which the headings above the row `first` begin.
pub(super) fn top(rows: &[Row], first: usize) -> usize {
    let goes_on = |upper: &Row, lower: &Row| {
        let is_wide = upper.cells.iter().filter(|cell| !cell.is_empty()).count() > 1;
        let is_under_gaps = lower.cell(0).is_empty() && !upper.cell(0).is_empty();
        let names_sizes =
            is_general(upper) || words::heads_sizes(upper.cell(0)) && !upper.cell(0).ends_with(':');
        is_wide && (is_under_gaps || is_general(lower) && names_sizes)
    };
    let more = rows[..first].windows(2).rev().take(MOST_ROWS - 1).take_while(|it| goes_on(&it[0], &it[1]));
    first.saturating_sub(1 + more.count())
}

/// That of a column. A merged cell of the top row has its text only in the first of its columns.
pub(super) fn of(rows: &[Row], column: usize, sizes: usize) -> String {
    let mut cells: Vec<&str> = rows.iter().map(|row| row.cell(column)).collect();
    if let ["", .., lowest] = cells[..]
        && !lowest.is_empty()
        && !words::heads_sizes(lowest)
    {
        let left = (sizes + 1..column).rev().map(|at| rows[0].cell(at)).find(|it| !it.is_empty());
        // Under "Cumulative", a column that says all of itself may well be no such thing.
        let is_whole = mentions(lowest, words::RETAINED) || mentions(lowest, words::PASSING);
        let names_sample = |left: &str| !words::split(left).iter().all(|word| words::is_about_amounts(word));
        cells[0] = left.filter(|left| !is_whole || names_sample(left)).unwrap_or_default();
    }
    joined(cells.into_iter())
}
