//! The bare cells of a small table, for a reader that finds its own way among them.

use super::{sheet, text};
use crate::InputError;
use crate::base::files;
use std::path::Path;

const LIMIT_MIB: u64 = 4;
/// In order of preference. `None` is a run of spaces.
const SEPARATORS: [Option<char>; 6] = [Some('\t'), Some(';'), Some('|'), Some(','), None, Some(' ')];

/// A row that is not empty. A mark such as `#` stays in its first cell.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cells {
    /// The file and sheet, for messages.
    pub name: String,
    pub rows: Vec<Row>,
}

impl Row {
    /// Empty beyond the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Cells {
    /// Those of a text file, or of a workbook's chosen sheet, or else of each of its visible ones.
    pub fn read(
        path: &Path,
        sheet: Option<&str>,
        is_data: fn(&Row) -> bool,
    ) -> Result<Vec<Self>, InputError> {
        let (bytes, name) = (files::read(path, LIMIT_MIB)?, path.display().to_string());
        if !sheet::is_workbook(&bytes) {
            return Ok(vec![Self::parse(&name, &files::decode(&bytes), is_data)]);
        }
        let sheets = sheet::grids(&name, &bytes, sheet)?.into_iter().map(|(name, grid)| {
            let row = |row| {
                let cells = (0..grid.width(row)).map(|column| grid.cell(row, column).into());
                Row { line: grid.line(row), cells: cells.collect() }
            };
            Self { name, rows: (0..grid.len()).map(row).collect() }
        });
        Ok(sheets.collect())
    }

    /// Cut by the separator that makes the most rows pass for data.
    pub fn parse(name: &str, text: &str, is_data: fn(&Row) -> bool) -> Self {
        let cuts = SEPARATORS.map(|separator| rows(text.trim_start_matches('\u{feff}'), separator));
        let scores = cuts.each_ref().map(|rows| rows.iter().filter(|row| is_data(row)).count());
        let best = scores.into_iter().max().unwrap_or(0);
        // Commas and spaces also stand inside cells, so they can win a row by chance.
        let fits = |index: usize| if index < 3 { 2 * scores[index] > best } else { scores[index] == best };
        let rows = cuts.into_iter().enumerate().find(|(index, _)| fits(*index)).map(|(_, rows)| rows);
        Self { name: name.into(), rows: rows.unwrap_or_default() }
    }
}

fn rows(mut rest: &str, separator: Option<char>) -> Vec<Row> {
    let (mut rows, mut line, mut cells) = (Vec::new(), 1, Vec::new());
    while !rest.is_empty() {
        let (record, after) = rest.split_at(text::record_length(rest, separator.unwrap_or(' ')));
        match separator {
            Some(separator) => text::cut(record.trim_end_matches(['\n', '\r']), separator, &mut cells),
            None => text::cut_at_runs(record, &mut cells),
        }
        if record.contains(char::is_alphanumeric) {
            rows.push(Row {
                line,
                cells: cells.iter().map(|cell| cell.trim().replace("\"\"", "\"")).collect(),
            });
        }
        (line, rest) = (line + record.matches('\n').count(), after);
    }
    rows
}
