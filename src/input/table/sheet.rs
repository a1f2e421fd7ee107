//! Workbooks: xlsx, xlsb, xls and ods.

use super::agency::Agency;
use super::grid::Grid;
use super::number::{EXACT, UNSTORED};
use super::parsed::Table;
use super::selection::Layout;
use super::wording::{add, quoted};
use crate::InputError;
use crate::base::error::suggest;
use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use std::fmt::Display;
use std::io::{self, Cursor, Read};

const UNPACKED_LIMIT_MIB: u64 = 256;
const MAX_COLUMNS: usize = 16_384;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(name: &str, error: impl Display) -> InputError {
    let cause = format!("cannot be read as a workbook ({error})");
    InputError::new(name, cause, "Save it again as CSV, or as xlsx with no password.")
}

/// Reads the chosen sheet, or else the first visible one that holds a table.
pub(super) fn read(name: &str, bytes: &[u8], layout: &Layout) -> Result<Table, InputError> {
    let mut workbook = open(name, bytes)?;
    let sheets = workbook.sheet_names();
    let candidates = candidates(name, &workbook, layout.sheet.as_deref())?;
    let mut first_error = None;
    for sheet in &candidates {
        let place = format!("{name}, sheet {}", quoted(sheet));
        let grid = cells(&mut workbook, sheet, &place)?;
        let agency = Agency::of(&grid);
        match Table::new(place, grid, agency, layout) {
            Ok(mut table) => {
                if layout.sheet.is_none() && sheets.len() > 1 {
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
    if layout.sheet.is_none() && candidates.len() < sheets.len() {
        let remedy =
            add("sheet=NAME", &format!("to read a hidden one. The sheets are {}", sheets.join(", ")));
        return Err(InputError::new(name, "has no table on a visible sheet", remedy));
    }
    Err(first_error.unwrap_or_else(|| damaged(name, "it has no sheets")))
}

/// The cells of the chosen sheet, or else of each visible one, with the name that messages give it.
pub(super) fn grids(
    name: &str,
    bytes: &[u8],
    wanted: Option<&str>,
) -> Result<Vec<(String, Grid)>, InputError> {
    let mut workbook = open(name, bytes)?;
    let sheets = candidates(name, &workbook, wanted)?;
    let grid = |sheet: &String| {
        let place = format!("{name}, sheet {}", quoted(sheet));
        cells(&mut workbook, sheet, &place).map(|grid| (place, grid))
    };
    sheets.iter().map(grid).collect()
}

fn candidates(name: &str, workbook: &Workbook, wanted: Option<&str>) -> Result<Vec<String>, InputError> {
    let sheets = workbook.sheet_names();
    Ok(match wanted {
        None => {
            let all = workbook.sheets_metadata().iter();
            let shown =
                all.filter(|it| it.visible == SheetVisible::Visible && it.typ == SheetType::WorkSheet);
            shown.map(|sheet| sheet.name.clone()).collect()
        }
        Some(wanted) => {
            let named = sheets.iter().find(|sheet| sheet.to_lowercase() == wanted.to_lowercase());
            let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            vec![named.or_else(numbered).cloned().ok_or_else(|| {
                let remedy = suggest(wanted, sheets.iter().map(String::as_str));
                InputError::new(name, format!("has no sheet {}", quoted(wanted)), remedy)
            })?]
        }
    })
}

fn open<'a>(name: &str, bytes: &'a [u8]) -> Result<Workbook<'a>, InputError> {
    let source = Cursor::new(bytes);
    if bytes.starts_with(COMPOUND_FILE) {
        return Xls::new(source).map(Sheets::Xls).map_err(|error| damaged(name, error));
    }
    let mut archive = zip::ZipArchive::new(source.clone()).map_err(|error| damaged(name, error))?;
    check_unpacked_size(name, &mut archive)?;
    let has = |part: &str| archive.index_for_name(part).is_some();
    if has("content.xml") {
        Ods::new(source).map(Sheets::Ods).map_err(|error| damaged(name, error))
    } else if has("xl/workbook.bin") {
        Xlsb::new(source).map(Sheets::Xlsb).map_err(|error| damaged(name, error))
    } else {
        Xlsx::new(source).map(Sheets::Xlsx).map_err(|error| match has("[Content_Types].xml") {
            true => damaged(name, error),
            false => InputError::new(
                name,
                "is an archive, and no workbook",
                "Unpack it, and give the table in it.",
            ),
        })
    }
}

/// An archive can misstate its sizes, so they are measured too.
fn check_unpacked_size(name: &str, archive: &mut zip::ZipArchive<Cursor<&[u8]>>) -> Result<(), InputError> {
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

/// Gathers cells, which come row by row, into a grid.
#[derive(Default)]
struct Rows {
    grid: Grid,
    line: usize,
    cells: Vec<String>,
}

impl Rows {
    fn put(&mut self, (row, column): (u32, u32), value: Data, is_formula: bool) -> Result<(), InputError> {
        if row as usize + 1 != self.line {
            self.finish()?;
            self.line = row as usize + 1;
        }
        let text = if is_formula && value == Data::Empty { UNSTORED.into() } else { spell(value) };
        let column = column as usize;
        if !text.is_empty() && column < MAX_COLUMNS {
            self.cells.resize(self.cells.len().max(column + 1), String::new());
            self.cells[column] = text;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), InputError> {
        let cells = std::mem::take(&mut self.cells);
        self.grid.push(self.line, &cells, cells.first().is_some_and(|cell| cell.starts_with("# ")))
    }
}

fn cells(workbook: &mut Workbook, sheet: &str, place: &str) -> Result<Grid, InputError> {
    let mut rows = Rows::default();
    let located = |error: InputError| error.within(place);
    rows.grid.from_1904 = match workbook {
        Sheets::Xlsx(workbook) => workbook.has_1904_epoch(),
        Sheets::Xlsb(workbook) => workbook.has_1904_epoch(),
        Sheets::Xls(workbook) => workbook.has_1904_epoch(),
        Sheets::Ods(_) => false,
    };
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = match workbook.worksheet_cells_reader(sheet) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(rows.grid),
            reader => reader.map_err(|error| damaged(place, error))?,
        };
        while let Some(cell) =
            reader.next_cell_with_formula_metadata().map_err(|error| damaged(place, error))?
        {
            rows.put(cell.pos, cell.value.into(), cell.formula.is_some()).map_err(located)?;
        }
    } else {
        let values = workbook.worksheet_range(sheet).map_err(|error| damaged(place, error))?;
        let formulas = workbook.worksheet_formula(sheet).unwrap_or_default();
        let at = |start: Option<(u32, u32)>, row: usize, column: usize| {
            start.map_or((0, 0), |start| (start.0 + row as u32, start.1 + column as u32))
        };
        let mut used: Vec<_> =
            values.used_cells().map(|(row, column, _)| at(values.start(), row, column)).collect();
        used.extend(formulas.used_cells().map(|(row, column, _)| at(formulas.start(), row, column)));
        used.sort_unstable();
        for position in used {
            // Only a formula puts an empty cell on this list.
            let value = values.get_value(position).cloned().unwrap_or_default();
            rows.put(position, value, true).map_err(located)?;
        }
    }
    rows.finish().map_err(located)?;
    Ok(rows.grid)
}

fn spell(value: Data) -> String {
    match value {
        Data::Int(number) => format!("{EXACT}{number}"),
        Data::Float(number) => format!("{EXACT}{number}"),
        Data::String(text) | Data::DateTimeIso(text) => text,
        // From PT14H30M00S.
        Data::DurationIso(text) => text.replace(['H', 'M'], ":").replace(['P', 'T', 'S'], ""),
        Data::Bool(truth) => truth.to_string(),
        Data::DateTime(moment) if moment.is_duration() || moment.as_f64() < 61.0 => {
            let millis = (moment.as_f64() * 86_400e3).round() as i64;
            format!(
                "{}:{:02}:{:06.3}",
                millis / 3_600_000,
                millis / 60_000 % 60,
                (millis % 60_000) as f64 / 1e3
            )
        }
        Data::DateTime(moment) => moment.as_datetime().map_or("#NUM!".into(), |moment| moment.to_string()),
        Data::Error(error) => error.to_string(),
        Data::Empty => String::new(),
    }
}
