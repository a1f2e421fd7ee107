//! From chosen columns to points in SI units.

use super::column::Reader;
use super::guess::{DEPTH, Guess, LEVEL};
use super::selection::add;
use super::{Axis, Dimension, Purpose, Quantity, Selection, Table};
use crate::InputError;

/// Points in SI units, sorted by their first coordinate. Only measurements may repeat it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) axis: Axis,
    pub(crate) quantity: Quantity,
    /// The date at time zero, in seconds since 1970, if the times were dates.
    pub(crate) epoch: Option<f64>,
    /// The chainage at distance zero, if it was flipped.
    pub(crate) flipped_from: Option<f64>,
    /// Sentences on what was assumed or skipped, which the user should see.
    pub(crate) notes: Vec<String>,
}

impl Table {
    pub(crate) fn series(&self, purpose: Purpose, selection: &Selection) -> Result<Series, InputError> {
        let Guess { x, y, axis, quantity } = self.guess(purpose, selection)?;
        if x == y {
            let cause = format!("{} is chosen for both x and y", self.label(x));
            return Err(InputError::new(&self.name, cause, "Choose two different columns."));
        }
        let mut reader = Reader::new(self, selection, &[x, y])?;
        let along = if axis == Axis::Time { "time" } else { "distance" };
        reader.notes.push(format!(
            "Read {} as {along} and {} as {}.",
            self.label(x),
            self.label(y),
            quantity.name()
        ));
        let mut xs = match axis {
            Axis::Time => reader.times(x)?,
            Axis::Distance => {
                let unit = reader.unit("x", x, selection.x_unit, &[Dimension::Length])?;
                self.check_chainage(x, unit.size())?;
                reader.numbers(x, unit)?
            }
        };
        let ys = match quantity {
            Quantity::Discharge => self.discharges(&mut reader, y, selection)?,
            Quantity::Velocity => {
                let unit = reader.unit("y", y, selection.y_unit, &[Dimension::Velocity])?;
                reader.numbers(y, unit)?
            }
            _ => {
                let unit = reader.unit("y", y, selection.y_unit, &[Dimension::Length])?;
                self.levels(reader.numbers(y, unit)?, y, selection, purpose == Purpose::Bed)?
            }
        };
        let measured = purpose == Purpose::Observed;
        let mut kept = reader.complete(&[(x, &xs), (y, &ys)], measured || selection.skip_gaps)?;
        let largest = || kept.iter().map(|&index| xs[index]).fold(f64::MIN, f64::max);
        let flipped_from =
            (selection.flip && axis == Axis::Distance).then(|| selection.flip_from.unwrap_or_else(largest));
        if let Some(end) = flipped_from {
            reader.notes.push(format!("Distance is measured downstream from the chainage {end} m."));
            xs.iter_mut().for_each(|x| *x = end - *x);
        }
        if !kept.is_sorted_by(|&a, &b| xs[a] <= xs[b]) {
            kept.sort_by(|&a, &b| (xs[a] + 0.0).total_cmp(&(xs[b] + 0.0)));
            let hint = if axis == Axis::Distance && !selection.flip {
                " (flip=yes if chainage grows upstream)"
            } else {
                ""
            };
            reader.notes.push(format!("The rows were sorted by rising {along}{hint}."));
        }
        if !measured {
            kept.dedup_by(|a, b| xs[*a] == xs[*b] && ys[*a] == ys[*b]);
            if let Some(pair) = kept.windows(2).find(|pair| xs[pair[0]] == xs[pair[1]]) {
                return Err(InputError::new(
                    self.place(reader.rows[pair[1]], x),
                    format!(
                        "repeats the {along} of line {} with a different value",
                        self.line(reader.rows[pair[0]])
                    ),
                    format!(
                        "Remove one row, or move it slightly to make a step. {}",
                        add("only=COLUMN:TEXT", "if it holds several series")
                    ),
                ));
            }
        }
        if kept.len() < if measured { 1 } else { 2 } {
            return Err(InputError::new(
                &self.name,
                "has too few complete rows",
                "Give at least two points.",
            ));
        }
        let points = kept.into_iter().map(|index| [xs[index], ys[index]]).collect();
        Ok(Series { points, axis, quantity, epoch: reader.epoch, flipped_from, notes: reader.notes })
    }

    /// Scattered x, y and bed level in metres, with notes on what was assumed or skipped.
    pub(crate) fn scattered(
        &self,
        selection: &Selection,
    ) -> Result<(Vec<[f64; 3]>, Vec<String>), InputError> {
        let x =
            self.choose("x", &selection.x, &[], |_, column| column.mentions("x e east easting").into())?;
        let y =
            self.choose("y", &selection.y, &[x], |_, column| column.mentions("y n north northing").into())?;
        let z = self.choose("z", &selection.z, &[x, y], |_, column| {
            ["z zb bed", LEVEL, DEPTH].iter().any(|words| column.mentions(words)).into()
        })?;
        if self.columns.iter().any(|column| column.mentions("lat latitude"))
            && !self.columns[x].mentions("x e east easting")
        {
            let remedy = "Project the points to a grid in metres, such as UTM.";
            return Err(InputError::new(&self.name, "gives places in degrees", remedy));
        }
        let mut reader = Reader::new(self, selection, &[x, y, z])?;
        reader.notes.push(format!(
            "Read {} as x, {} as y and {} as bed.",
            self.label(x),
            self.label(y),
            self.label(z)
        ));
        let mut read = |key, column, given| {
            let unit = reader.unit(key, column, given, &[Dimension::Length])?;
            reader.numbers(column, unit)
        };
        let (xs, ys) = (read("x", x, selection.x_unit)?, read("y", y, selection.y_unit)?);
        let zs = self.levels(read("z", z, selection.z_unit)?, z, selection, true)?;
        let kept = reader.complete(&[(x, &xs), (y, &ys), (z, &zs)], true)?;
        Ok((kept.into_iter().map(|index| [xs[index], ys[index], zs[index]]).collect(), reader.notes))
    }

    /// Under a heading in km, `1+250` still means 1250 m.
    fn check_chainage(&self, column: usize, unit_size: f64) -> Result<(), InputError> {
        let is_chainage =
            |cell: &str| cell.find('+').is_some_and(|at| cell[..at].ends_with(char::is_numeric));
        match (0..self.rows()).find(|&row| unit_size > 1.0 && is_chainage(self.cell(row, column))) {
            Some(row) => Err(InputError::new(
                self.place(row, column),
                "a chainage such as 1+250 counts metres or feet, which is not this column's unit",
                add("x-unit=m", "if it means 1250 m"),
            )),
            None => Ok(()),
        }
    }

    fn levels(
        &self,
        values: Vec<f64>,
        column: usize,
        selection: &Selection,
        is_bed: bool,
    ) -> Result<Vec<f64>, InputError> {
        match selection.datum {
            Some(datum) => Ok(values.into_iter().map(|depth| datum - depth).collect()),
            None if is_bed
                && self.columns[column].mentions(DEPTH)
                && selection.quantity != Some(Quantity::Bed) =>
            {
                Err(InputError::new(
                    format!("{}, {}", self.name, self.label(column)),
                    "seems to hold depths, and a bed needs elevations",
                    add(
                        "datum=LEVEL",
                        "for depths below that level in metres, or \",quantity=bed\" for elevations",
                    ),
                ))
            }
            None => Ok(values),
        }
    }

    fn discharges(
        &self,
        reader: &mut Reader,
        column: usize,
        selection: &Selection,
    ) -> Result<Vec<f64>, InputError> {
        // By custom q is per metre of width, and Q or "discharge" is the total.
        let per_width = selection.width.is_none() && matches!(self.columns[column].name.as_str(), "" | "q");
        let mut allowed = [Dimension::Discharge, Dimension::UnitDischarge];
        allowed.rotate_left(per_width.into());
        let unit = reader.unit("y", column, selection.y_unit, &allowed)?;
        let values = reader.numbers(column, unit)?;
        match selection.width {
            _ if unit.dimension() == Dimension::UnitDischarge => Ok(values),
            Some(width) if width >= 1e-6 => Ok(values.into_iter().map(|total| total / width).collect()),
            _ => Err(InputError::new(
                format!("{}, {}", self.name, self.label(column)),
                "a total discharge needs the channel's width, above zero",
                add("width=METRES", "to give it, or \",y-unit=m2/s\" if the values are per metre of width"),
            )),
        }
    }
}
