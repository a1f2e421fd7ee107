//! Reading whole columns, with each doubt settled by the other rows or reported.

use super::selection::add;
use super::{DateOrder, Decimal, Dimension, Selection, Table, Unit, clock, guess, number, quoted};
use crate::InputError;

/// A spreadsheet's count of days on 1 January 1970.
const SERIAL_OF_1970: f64 = 25_569.0;

/// Reads the chosen rows of a table. Values are NaN where they are missing.
pub(super) struct Reader<'a> {
    table: &'a Table,
    selection: &'a Selection,
    decimal: Decimal,
    pub(super) rows: Vec<usize>,
    pub(super) notes: Vec<String>,
    /// The date that [`Self::times`] counted from, in seconds since 1970.
    pub(super) epoch: Option<f64>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        table: &'a Table,
        selection: &'a Selection,
        columns: &[usize],
    ) -> Result<Self, InputError> {
        let mut notes = table.notes.clone();
        let mut rows: Vec<usize> =
            (0..table.rows()).filter(|row| !table.grid.is_comment(table.first_row + row)).collect();
        let width = |row: usize| table.grid.width(table.first_row + row);
        while let Some(&last) = rows.last() {
            let first = table.cell(last, 0).to_lowercase();
            let is_summary = ["total", "totals", "sum", "mean", "average"]
                .iter()
                .any(|word| first.split([' ', ':']).next() == Some(word));
            let has_digit = |&column: &usize| table.cell(last, column).contains(char::is_numeric);
            if !is_summary && columns.iter().any(has_digit)
                || columns.iter().all(|&column| number::is_missing(table.cell(last, column)))
            {
                break;
            }
            notes.push(format!("Skipped line {} as a footer.", table.line(last)));
            rows.pop();
        }
        let expected = table.columns.len();
        let shifted = |row: usize| {
            width(row) > expected || (table.grid.spaced && expected > 2 && width(row) < expected)
        };
        let is_remark =
            |row: usize| width(row) > expected && !table.cell(row, expected).starts_with(char::is_numeric);
        if let Some(&row) = rows.iter().find(|&&row| shifted(row) && (table.grid.spaced || !is_remark(row))) {
            let cause = format!("has {} cells where the table has {expected} columns", width(row));
            let remedy = "Give each row a cell for each heading, and put quotes round numbers that hold the separator.";
            return Err(InputError::new(format!("{}, line {}", table.name, table.line(row)), cause, remedy));
        }
        if let Some((column, text)) = &selection.only {
            let column = table.find(column)?;
            rows.retain(|&row| table.cell(row, column) == text);
            if rows.is_empty() {
                let cause = format!("has no row with {} in {}", quoted(text), table.label(column));
                return Err(InputError::new(&table.name, cause, "Spell the text as the file does."));
            }
        }
        let mut reader = Self { table, selection, decimal: Decimal::Point, rows, notes, epoch: None };
        reader.decimal = selection.decimal.map_or_else(|| reader.detect_decimal(columns), Ok)?;
        Ok(reader)
    }

    /// The first number that can be read only one way decides for all.
    fn detect_decimal(&mut self, columns: &[usize]) -> Result<Decimal, InputError> {
        let table = self.table;
        let (mut doubt, mut grouped_by_point, mut decided) = (None, None, None);
        for (row, column) in
            self.rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)))
        {
            let cell = table.raw(row, column);
            if !cell.contains(['.', ',']) {
                continue;
            }
            match [Decimal::Point, Decimal::Comma].map(|decimal| number::parse(cell, decimal)) {
                [Some(_), None] => decided = decided.or(Some(Decimal::Point)),
                [None, Some(_)] => decided = decided.or(Some(Decimal::Comma)),
                [Some(a), Some(b)] if a != b && cell.contains(',') => doubt = doubt.or(Some((row, column))),
                [Some(a), Some(b)] if a != b => grouped_by_point = grouped_by_point.or(Some((row, column))),
                _ => {}
            }
        }
        let grouped = if decided == Some(Decimal::Comma) { grouped_by_point } else { doubt };
        match (decided, grouped.or(grouped_by_point.filter(|_| decided.is_none() && table.grid.semicolons))) {
            (None, Some((row, column))) => Err(InputError::new(
                table.place(row, column),
                format!(
                    "the mark in {} may be a decimal mark or may group thousands",
                    quoted(table.cell(row, column))
                ),
                add("decimal=point", "if the file writes a half as 0.5, or \",decimal=comma\" if as 0,5"),
            )),
            (Some(_), Some((row, column))) => {
                let cell = quoted(table.cell(row, column));
                self.notes.push(format!(
                    "The mark in {cell} on line {} was taken to group thousands.",
                    table.line(row)
                ));
                Ok(decided.unwrap_or(Decimal::Point))
            }
            (_, None) => Ok(decided.unwrap_or(Decimal::Point)),
        }
    }

    /// The unit given, or the heading's, or else the first of `allowed` in SI, with a note.
    pub(super) fn unit(
        &mut self,
        key: &str,
        index: usize,
        given: Option<Unit>,
        allowed: &[Dimension],
    ) -> Result<Unit, InputError> {
        let (column, label) = (&self.table.columns[index], self.table.label(index));
        let fits = |unit: &Unit| allowed.contains(&unit.dimension());
        let stated = given
            .map(Unit::symbol)
            .or(column.unit_text.as_deref())
            .or(column.unit.map(Unit::symbol).filter(|&unit| unit != "min"));
        if let Some(unit) = given.or(column.unit).filter(fits) {
            return Ok(unit);
        }
        let si = Unit::ALL.iter().copied().find(|unit| unit.dimension() == allowed[0]).unwrap_or(Unit::Metre);
        let Some(stated) = stated else {
            self.notes.push(format!(
                "No unit is given for {label}, so {} was assumed ({key}-unit changes this).",
                si.symbol()
            ));
            return Ok(si);
        };
        let symbols: Vec<&str> = Unit::ALL.iter().copied().filter(fits).map(Unit::symbol).collect();
        Err(InputError::new(
            format!("{}, {label}", self.table.name),
            format!("the unit {} is not one of {}", quoted(stated), symbols.join(", ")),
            add(
                &format!("{key}-unit=UNIT"),
                &format!("to state it, or \",{key}=COLUMN\" to choose another column"),
            ),
        ))
    }

    pub(super) fn numbers(&mut self, column: usize, unit: Unit) -> Result<Vec<f64>, InputError> {
        let table = self.table;
        let read = |&row: &usize| {
            let cell = table.raw(row, column);
            let fault = |cause: &str, remedy: String| {
                Err(InputError::new(
                    table.place(row, column),
                    format!("{} {cause}", quoted(table.cell(row, column))),
                    remedy,
                ))
            };
            match number::parse(cell, self.decimal) {
                Some(value) if Some(value) == self.selection.missing => Ok(f64::NAN),
                Some(value)
                    if self.selection.missing.is_none()
                        && [-999.0, -9999.0, -99999.0].contains(&value)
                        && self.stands_alone(row, column, value) =>
                {
                    fault(
                        "looks like a code for a missing value",
                        add(&format!("missing={value}"), "if it is, or \",missing=1e30\" if it is real"),
                    )
                }
                Some(value) if (value * unit.size()).abs() < 1e30 => Ok(value * unit.size()),
                Some(_) => fault(
                    "is too large to be a measurement",
                    add("missing=NUMBER", "if it stands for no value"),
                ),
                None if number::is_missing(cell) => Ok(f64::NAN),
                None if number::is_number(cell) => fault(
                    "has a different decimal mark from the rest",
                    "Use one decimal mark throughout.".into(),
                ),
                None => fault(
                    "is not a number",
                    format!(
                        "Leave only a plain number or a date with a four-digit year in the cell. {}",
                        add("header=LINE", "if the data start further down")
                    ),
                ),
            }
        };
        self.rows.iter().map(read).collect()
    }

    /// Whether a value is far from a neighbour, as a chainage that passes through it is not.
    fn stands_alone(&self, row: usize, column: usize, value: f64) -> bool {
        let neighbours = [row.wrapping_sub(1), row + 1].into_iter().filter(|&row| row < self.table.rows());
        neighbours
            .filter_map(|row| number::parse(self.table.raw(row, column), self.decimal))
            .any(|other| other > value / 2.0)
    }

    /// Seconds. Dates and clock times count from the earliest.
    pub(super) fn times(&mut self, column: usize) -> Result<Vec<f64>, InputError> {
        let table = self.table;
        let heading = &table.columns[column];
        let mut times = if table.holds_moments(column) {
            self.moments(column)?
        } else if heading.mentions(guess::DATE) && heading.unit.or(self.selection.x_unit).is_none() {
            self.serial_dates(column)?
        } else {
            let unit = self.unit("x", column, self.selection.x_unit, &[Dimension::Time])?;
            return self.numbers(column, unit);
        };
        let known = (0..times.len()).filter(|&index| !times[index].is_nan());
        if let Some(first) = known.min_by(|&a, &b| times[a].total_cmp(&times[b])) {
            let (origin, row) = (times[first], self.rows[first]);
            times.iter_mut().for_each(|time| *time -= origin);
            let is_bare_clock = clock::time_of_day(table.raw(row, column)) == Some(origin);
            self.epoch = (!is_bare_clock).then_some(origin);
            self.notes.push(format!(
                "Time is counted from {} on line {}.",
                table.cell(row, column),
                table.line(row)
            ));
        }
        Ok(times)
    }

    /// Dates written as numbers: 20240131, or a spreadsheet's count of days.
    fn serial_dates(&mut self, column: usize) -> Result<Vec<f64>, InputError> {
        let table = self.table;
        let numbers = self.numbers(column, Unit::Second)?;
        self.notes.push(format!("The numbers in {} were read as dates.", table.label(column)));
        let read = |(value, &row): (f64, &usize)| {
            if value.is_nan() || (3000.0..80_000.0).contains(&value) {
                return Ok(((value - SERIAL_OF_1970) * Unit::Day.size() * 1e3).round() / 1e3);
            }
            let digits = value as u64;
            let date = format!("{}-{}-{}", digits / 10_000, digits / 100 % 100, digits % 100);
            clock::parse(&date, DateOrder::DayFirst).filter(|_| value.fract() == 0.0).ok_or_else(|| {
                InputError::new(
                    table.place(row, column),
                    format!("{value} is not a date"),
                    add("x-unit=UNIT", "if it is a time"),
                )
            })
        };
        numbers.into_iter().zip(&self.rows).map(read).collect()
    }

    fn moments(&mut self, column: usize) -> Result<Vec<f64>, InputError> {
        let table = self.table;
        let order = self.selection.dates.map_or_else(|| self.detect_order(column), Ok)?;
        let is_clock = |column: usize| {
            (0..table.rows().min(20)).any(|row| clock::time_of_day(table.raw(row, column)).is_some())
        };
        let clock_only = is_clock(column);
        // The date and the time of day often have a column each.
        let partner = (0..table.columns.len()).find(|&other| {
            other.abs_diff(column) == 1 && table.holds_moments(other) && is_clock(other) != clock_only
        });
        let read = |row: usize, column: usize| match table.raw(row, column) {
            cell if number::is_missing(cell) => Ok(f64::NAN),
            cell => clock::parse(cell, order).ok_or_else(|| {
                let cause =
                    format!("{} is not a date or time like the others", quoted(table.cell(row, column)));
                InputError::new(
                    table.place(row, column),
                    cause,
                    "Write it as 2024-01-31 or 2024-01-31 14:30.",
                )
            }),
        };
        let both = |&row: &usize| Ok(read(row, column)? + partner.map_or(Ok(0.0), |other| read(row, other))?);
        let times = self.rows.iter().map(both).collect::<Result<Vec<f64>, InputError>>()?;
        let differs = |&(&row, time): &(&usize, &f64)| {
            !time.is_nan() && clock::time_of_day(table.raw(row, column)).is_some() != clock_only
        };
        if let Some((&row, _)) = self.rows.iter().zip(&times).find(differs) {
            let cause = "dates and bare clock times are mixed";
            return Err(InputError::new(table.place(row, column), cause, "Give the date on every row."));
        }
        if clock_only && partner.is_none() {
            if let Some(index) = times.windows(2).position(|pair| pair[1] < pair[0]) {
                let remedy = "Add the dates, or let the hours run past 24.";
                return Err(InputError::new(
                    table.place(self.rows[index + 1], column),
                    "the clock goes back",
                    remedy,
                ));
            }
            self.notes.push("Clock times were read as hours:minutes or hours:minutes:seconds.".into());
        }
        Ok(times)
    }

    fn detect_order(&self, column: usize) -> Result<DateOrder, InputError> {
        let mut doubt = None;
        for &row in &self.rows {
            let cell = self.table.raw(row, column);
            match [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| clock::parse(cell, order)) {
                [Some(_), None] => return Ok(DateOrder::DayFirst),
                [None, Some(_)] => return Ok(DateOrder::MonthFirst),
                [a, b] if a != b => doubt = doubt.or(Some(row)),
                _ => {}
            }
        }
        doubt.map_or(Ok(DateOrder::DayFirst), |row| {
            Err(InputError::new(
                self.table.place(row, column),
                format!("{} may have the day or the month first", quoted(self.table.cell(row, column))),
                add("dates=dmy", "if the day is first, or \",dates=mdy\" if the month is"),
            ))
        })
    }

    /// The positions in `rows` that have a value in every column.
    pub(super) fn complete(
        &mut self,
        columns: &[(usize, &[f64])],
        skip_gaps: bool,
    ) -> Result<Vec<usize>, InputError> {
        let gap = |index: usize| {
            columns.iter().find(|(_, values)| values[index].is_nan()).map(|&(column, _)| column)
        };
        let kept: Vec<usize> = (0..self.rows.len()).filter(|&index| gap(index).is_none()).collect();
        if let Some((row, column)) =
            (0..self.rows.len()).find_map(|index| Some((self.rows[index], gap(index)?)))
        {
            if !skip_gaps {
                let remedy = add("gaps=skip", "to leave out such rows, or fill the gap");
                return Err(InputError::new(self.table.place(row, column), "the value is missing", remedy));
            }
            let (count, line) = (self.rows.len() - kept.len(), self.table.line(row));
            self.notes.push(format!("Rows skipped for a missing value: {count}, the first on line {line}."));
        }
        Ok(kept)
    }
}
