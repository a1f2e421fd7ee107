//! Cells stored compactly, and the search for the header among them.

use super::{Column, clock, number, unit::Unit};
use crate::InputError;

const MAX_ROWS: usize = 5_000_000;
const MAX_CELLS: usize = 40_000_000;
const MAX_TEXT_BYTES: usize = 512 << 20;
/// How many rows are searched for the start of the data, and sampled for its kind.
pub(super) const SAMPLE_ROWS: usize = 1000;

#[derive(Debug)]
struct Row {
    line: u32,
    first_cell: u32,
    width: u32,
    comment: bool,
}

/// The rows that are not empty. All the cells share one string.
#[derive(Debug, Default)]
pub(super) struct Grid {
    text: String,
    cell_ends: Vec<u32>,
    rows: Vec<Row>,
    /// Cells were parted by spaces, so an empty one shifts its neighbours.
    pub(super) spaced: bool,
    /// Cells were parted by semicolons, the habit where a point groups thousands.
    pub(super) semicolons: bool,
}

pub(super) fn is_value(cell: &str) -> bool {
    number::is_number(cell) || clock::is_moment(cell)
}

impl Grid {
    pub(super) fn push(
        &mut self,
        line: usize,
        cells: &[impl AsRef<str>],
        comment: bool,
    ) -> Result<(), InputError> {
        let Some(last) = cells.iter().rposition(|cell| !cell.as_ref().trim().is_empty()) else {
            return Ok(());
        };
        let first_cell = self.cell_ends.len() as u32;
        for cell in &cells[..=last] {
            self.text.push_str(cell.as_ref().trim());
            self.cell_ends.push(self.text.len() as u32);
            if self.rows.len() >= MAX_ROWS
                || self.cell_ends.len() > MAX_CELLS
                || self.text.len() > MAX_TEXT_BYTES
            {
                let cause = format!("the table passes the limit of {MAX_ROWS} rows or {MAX_CELLS} cells");
                return Err(InputError::new(format!("line {line}"), cause, "Thin the data."));
            }
        }
        self.rows.push(Row { line: line as u32, first_cell, width: last as u32 + 1, comment });
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn line(&self, row: usize) -> usize {
        self.rows[row].line as usize
    }

    pub(super) fn width(&self, row: usize) -> usize {
        self.rows[row].width as usize
    }

    pub(super) fn is_comment(&self, row: usize) -> bool {
        self.rows[row].comment
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let index = self.rows[row].first_cell as usize + column;
        let start = index.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        &self.text[start as usize..self.cell_ends[index] as usize]
    }

    fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column)).filter(|cell| !cell.is_empty())
    }

    fn values(&self, row: usize) -> usize {
        if self.is_comment(row) { 0 } else { self.filled(row).filter(|cell| is_value(cell)).count() }
    }

    pub(super) fn first_data_row(&self) -> Option<usize> {
        // A lone "Surveyed, 2024-03-01, 12:00" above the header is no row of data.
        let anchor = (0..self.len().min(SAMPLE_ROWS)).find(|&row| {
            self.values(row) >= 2
                && (self.filled(row).next().is_some_and(is_value)
                    || row + 1 == self.len()
                    || self.values(row + 1) >= 2)
        })?;
        // A damaged first row is still data, to be reported, and must not pass for a header.
        let is_data = |row: usize| {
            let shares = |column| is_value(self.cell(row, column)) && is_value(self.cell(anchor, column));
            let titled = self.spaced && self.width(row) > self.width(anchor);
            !self.is_comment(row) && !titled && (0..self.width(row)).any(shares)
        };
        Some((0..anchor).rfind(|&row| !is_data(row)).map_or(0, |row| row + 1))
    }

    /// The first cell that starts as a number and is none, such as `12 m`.
    pub(super) fn first_spoilt_number(&self) -> Option<(usize, &str)> {
        let is_spoilt = |cell: &&str| cell.starts_with(char::is_numeric) && !is_value(cell);
        (0..self.len().min(SAMPLE_ROWS)).find_map(|row| Some((row, self.filled(row).find(is_spoilt)?)))
    }

    pub(super) fn is_units_row(&self, row: usize) -> bool {
        let is_unit = |cell: &str| Unit::in_heading(cell).is_some() || cell.starts_with(['[', '(']);
        let is_filler = |cell: &str| {
            let cell = cell.to_lowercase();
            matches!(cell.as_str(), "-" | "unit" | "units" | "text" | "utc")
                || cell.contains("yy")
                || cell.contains("hh")
        };
        let units = self.filled(row).filter(|cell| is_unit(cell) || is_filler(cell)).count();
        self.values(row) == 0 && 2 * units > self.filled(row).count()
    }

    /// The columns of the data that starts at `first`, and how many rows above are only titles.
    pub(super) fn headings(&self, first: usize, trusted: bool) -> (Vec<Column>, usize) {
        let sample = (first..self.len().min(first + SAMPLE_ROWS)).filter(|&row| !self.is_comment(row));
        let mut widths: Vec<usize> = sample.clone().map(|row| self.width(row)).collect();
        widths.sort_unstable();
        let usual = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let names_columns = |row: usize| {
            let exact = self.spaced || self.is_comment(row);
            self.filled(row).count() >= 2 && (!exact || self.width(row) == usual)
        };
        let above = |row: usize| {
            let plain = (0..row).rfind(|&row| !self.is_comment(row));
            plain
                .filter(|&row| trusted || names_columns(row))
                .or(row.checked_sub(1).filter(|&row| names_columns(row)))
        };
        let units = first.checked_sub(1).filter(|&row| self.is_units_row(row) && above(row).is_some());
        let header = above(units.unwrap_or(first));
        let width = header.map_or(widths.last().copied().unwrap_or(0), |row| self.width(row).max(usual));
        let mut columns: Vec<Column> = (0..width)
            .map(|index| {
                let text = |row: Option<usize>| row.map_or("", |row| self.cell(row, index));
                heading(text(header).trim_start_matches(number::EXACT), text(units))
            })
            .collect();
        for row in sample {
            for (index, column) in columns.iter_mut().enumerate().take(self.width(row)) {
                column.numeric = column.numeric || is_value(self.cell(row, index));
            }
        }
        (columns, header.unwrap_or(first))
    }
}

/// Splits `x [km]`, `Q (m3/s)` or `z_ft` into a name and a unit.
pub(super) fn heading(text: &str, units_row: &str) -> Column {
    let (name, bracketed) = match text.rsplit_once(['[', '(', '（']) {
        Some((name, rest)) => (name.trim(), rest.split([']', ')', '）']).next().unwrap_or("")),
        None => (text, ""),
    };
    let stated = [units_row.trim_matches(['[', ']', '(', ')']), bracketed.trim()];
    if let Some(stated) = stated.into_iter().find(|text| !matches!(*text, "" | "-")) {
        let unit = Unit::in_heading(stated);
        return Column { name: name.into(), unit, unit_text: Some(stated.into()), numeric: false };
    }
    let suffix = name
        .match_indices(['_', ' ', '/', ',', '-'])
        .take(20)
        .find_map(|(at, _)| Some((name[..at].trim_end_matches([' ', ',']), Unit::named(&name[at + 1..])?)));
    // Alone, "h", "d" and "s" are a depth or a distance, not a unit.
    let whole = Unit::named(name).filter(|_| name.len() > 1 || name == "m");
    let (name, unit) = suffix.map_or((name, whole), |(name, unit)| (name, Some(unit)));
    Column { name: name.into(), unit, unit_text: None, numeric: false }
}
