//! Tables of users' data. A file is parsed to a [`Table`], which a window can preview, and a
//! [`Selection`] then turns two of its columns into a [`Series`] in SI units.

mod amount;
mod clock;
mod column;
mod grid;
mod guess;
mod number;
mod selection;
mod series;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod unit;

pub(crate) use amount::{amount, date, date_text};
pub(crate) use selection::{ColumnRef, Selection, Source, add};
pub(crate) use {clock::DateOrder, number::Decimal, series::Series, unit::Dimension, unit::Unit};
pub(crate) use {guess::Axis, guess::Guess, guess::Purpose, guess::Quantity};

use crate::{InputError, files};
use grid::Grid;
use std::path::Path;

const LIMIT_MIB: u64 = 128;

/// What must be known before a file can be parsed at all. The default suits nearly every file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    /// A workbook's sheet, by name or by number from 1.
    pub(crate) sheet: Option<String>,
    /// The line that holds the column names.
    pub(crate) header: Option<usize>,
}

/// A column's heading.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Column {
    /// The heading without its unit; empty if there is none.
    pub(crate) name: String,
    pub(crate) unit: Option<Unit>,
    /// What stood in brackets or on the units row, whether or not it is a known unit.
    pub(crate) unit_text: Option<String>,
    /// Whether the first rows hold numbers or dates.
    pub(crate) numeric: bool,
}

/// Rows of cells as the file spells them, under their headings.
#[derive(Debug)]
pub(crate) struct Table {
    /// The file and sheet, for messages.
    name: String,
    grid: Grid,
    first_row: usize,
    pub(crate) columns: Vec<Column>,
    /// All the sheets of a workbook; empty for text.
    pub(crate) sheets: Vec<String>,
    notes: Vec<String>,
}

impl Table {
    /// Reads a text file or a workbook, told apart by content.
    pub(crate) fn read(path: &Path, layout: &Layout) -> Result<Self, InputError> {
        let bytes = files::read(path, LIMIT_MIB)?;
        let name = path.display().to_string();
        if bytes.starts_with(b"PK\x03\x04") {
            return sheet::read(&name, &bytes, layout);
        }
        let text = files::decode(&bytes);
        drop(bytes);
        if text.contains('\0') {
            let remedy = "Save it as CSV, or as xlsx with no password.";
            return Err(InputError::new(name, "is neither text nor an xlsx workbook", remedy));
        }
        Self::parse(&name, &text, layout)
    }

    /// Parses text, such as cells pasted from a spreadsheet. Messages call it `name`.
    pub(crate) fn parse(name: &str, text: &str, layout: &Layout) -> Result<Self, InputError> {
        if text.len() as u64 > LIMIT_MIB << 20 {
            let cause = format!("is larger than the limit of {LIMIT_MIB} MiB");
            return Err(InputError::new(name, cause, "Thin the data."));
        }
        let grid = text::split(text, layout.header).map_err(|error| error.within(name))?;
        Self::from_grid(name.into(), grid, layout)
    }

    fn from_grid(name: String, grid: Grid, layout: &Layout) -> Result<Self, InputError> {
        let first_row = match layout.header {
            Some(line) => (0..grid.len())
                .find(|&row| grid.line(row) > line && !grid.is_units_row(row))
                .filter(|&row| row > 0),
            None => grid.first_data_row(),
        };
        let Some(first_row) = first_row else {
            if let Some((row, cell)) = grid.first_spoilt_number() {
                let cause = format!("{} is not a number, and no row has two numbers", quoted(cell));
                let remedy = "Give two columns of plain numbers, with any units in their headings.";
                return Err(InputError::new(format!("{name}, line {}", grid.line(row)), cause, remedy));
            }
            let remedy = "Give a table with a row for each point and a column for each quantity.";
            return Err(InputError::new(name, "has no rows with two numbers in them", remedy));
        };
        let (columns, titles) = grid.headings(first_row, layout.header.is_some());
        let notes = (0..titles).rfind(|&row| !grid.is_comment(row));
        let notes = notes.map(|row| format!("Skipped the text down to line {} as a title.", grid.line(row)));
        Ok(Self { name, grid, first_row, columns, sheets: Vec::new(), notes: notes.into_iter().collect() })
    }

    /// The number of rows of data.
    pub(crate) fn rows(&self) -> usize {
        self.grid.len() - self.first_row
    }

    /// The line of the file, or the row of the sheet, that a row came from.
    pub(crate) fn line(&self, row: usize) -> usize {
        self.grid.line(self.first_row + row)
    }

    /// A cell's text, empty beyond the end of its row.
    pub(crate) fn cell(&self, row: usize, column: usize) -> &str {
        self.raw(row, column).trim_start_matches(number::EXACT)
    }

    fn raw(&self, row: usize, column: usize) -> &str {
        self.grid.cell(self.first_row + row, column)
    }

    /// A column as messages and menus name it.
    pub(crate) fn label(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quoted(name)),
        }
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("{}, line {}, {}", self.name, self.line(row), self.label(column))
    }
}

/// A user's text in quotes, cut short and with control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(40).collect();
    format!("{short:?}")
}
