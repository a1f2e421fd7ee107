//! Workbooks in the xlsx format.

use super::{Grid, Layout, Table, number::EXACT, quoted};
use crate::{InputError, error::suggest};
use calamine::{DataRef, Reader, Xlsx};
use std::fmt::Display;
use std::io::{self, Cursor, Read};

const UNPACKED_LIMIT_MIB: u64 = 256;
const MAX_COLUMNS: usize = 16_384;

fn damaged(name: &str, error: impl Display) -> InputError {
    let cause = format!("cannot be read as an xlsx workbook ({error})");
    InputError::new(name, cause, "Save it again as xlsx or CSV.")
}

/// Reads the chosen sheet, or else the first that holds a table.
pub(super) fn read(name: &str, bytes: &[u8], layout: &Layout) -> Result<Table, InputError> {
    check_unpacked_size(name, bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
    let sheets = workbook.sheet_names();
    let candidates = match &layout.sheet {
        None => &sheets[..],
        Some(wanted) => {
            let named = sheets.iter().find(|sheet| sheet.to_lowercase() == wanted.to_lowercase());
            let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            std::slice::from_ref(named.or_else(numbered).ok_or_else(|| {
                let remedy = suggest(wanted, sheets.iter().map(String::as_str));
                InputError::new(name, format!("has no sheet {}", quoted(wanted)), remedy)
            })?)
        }
    };
    let mut first_error = None;
    for sheet in candidates {
        let place = format!("{name}, sheet {}", quoted(sheet));
        let grid = cells(&mut workbook, sheet, &place)?;
        match Table::from_grid(place, grid, layout) {
            Ok(mut table) => {
                if candidates.len() > 1 {
                    table
                        .notes
                        .push(format!("Read the sheet {} (sheet=NAME chooses another).", quoted(sheet)));
                }
                table.sheets = sheets.clone();
                return Ok(table);
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| damaged(name, "it has no sheets")))
}

/// An archive can misstate its sizes, so they are measured too.
fn check_unpacked_size(name: &str, bytes: &[u8]) -> Result<(), InputError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(name, error))?;
    let mut room = UNPACKED_LIMIT_MIB << 20;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged(name, error))?;
        let size = match part.size() {
            stated if stated > room => stated,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(|error| damaged(name, error))?,
        };
        room = room.checked_sub(size).ok_or_else(|| {
            let cause = format!("unpacks to more than the limit of {UNPACKED_LIMIT_MIB} MiB");
            InputError::new(name, cause, "Save the sheet that you need as CSV.")
        })?;
    }
    Ok(())
}

fn cells(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, place: &str) -> Result<Grid, InputError> {
    let mut grid = Grid::default();
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(grid),
        reader => reader.map_err(|error| damaged(place, error))?,
    };
    let (mut line, mut row) = (0, Vec::<String>::new());
    let mut finish = |line: usize, row: &mut Vec<String>| {
        let comment = row.first().is_some_and(|cell| cell.starts_with("# "));
        let pushed = grid.push(line, row, comment).map_err(|error| error.within(place));
        row.clear();
        pushed
    };
    while let Some(cell) = reader.next_cell().map_err(|error| damaged(place, error))? {
        let (text, position) = (spell(cell.get_value()), cell.get_position());
        let (cell_line, column) = (position.0 as usize + 1, position.1 as usize);
        if cell_line != line {
            finish(line, &mut row)?;
            line = cell_line;
        }
        if !text.is_empty() && column < MAX_COLUMNS {
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
        }
    }
    finish(line, &mut row)?;
    Ok(grid)
}

fn spell(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => format!("{EXACT}{number}"),
        DataRef::Float(number) => format!("{EXACT}{number}"),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) if moment.is_duration() || moment.as_f64() < 61.0 => {
            let millis = (moment.as_f64() * 86_400e3).round() as i64;
            format!(
                "{}:{:02}:{:06.3}",
                millis / 3_600_000,
                millis / 60_000 % 60,
                (millis % 60_000) as f64 / 1e3
            )
        }
        DataRef::DateTime(moment) => moment.as_datetime().map_or("#NUM!".into(), |moment| moment.to_string()),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
