//! Which columns a purpose needs, and what they hold, judged from their headings.

use super::selection::add;
use super::{Column, ColumnRef, Dimension, Selection, Table, Unit, clock, quoted};
use crate::schema::choice;
use crate::{InputError, error::suggest};

/// What a table is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Bed level against distance.
    Bed,
    /// Discharge or water level against time.
    Hydrograph,
    /// Any quantity against distance or time. Gaps and repeats are allowed.
    Observed,
}

/// What a series runs along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Distance,
    Time,
}

choice! {
    /// What a series holds.
    Quantity {
        /// The bed's height above the datum, in metres.
        Bed => "Bed level",
        /// The water's height above the datum, in metres.
        Surface => "Water level",
        /// In metres.
        Depth => "Depth",
        /// For each metre of width, in m²/s.
        Discharge => "Discharge",
        /// In m/s.
        Velocity => "Velocity",
    }
}

impl Quantity {
    pub(crate) const ALL: [Self; 5] =
        [Self::Bed, Self::Surface, Self::Depth, Self::Discharge, Self::Velocity];

    pub(crate) fn name(self) -> &'static str {
        ["bed", "surface", "depth", "discharge", "velocity"][self as usize]
    }

    fn words(self) -> &'static str {
        match self {
            Self::Bed => "z zb bed bottom thalweg sohle sohlhöhe fond lit bodem fondo",
            Self::Surface => "surface stage eta η wse wl ws tide waterlevel wasserstand pegel w",
            Self::Depth => DEPTH,
            Self::Discharge => {
                "q discharge flow inflow streamflow abfluss durchfluss débit debit debiet caudal portata"
            }
            Self::Velocity => "u v velocity speed vitesse",
        }
    }
}

pub(super) const DEPTH: &str = "h depth tiefe profondeur diepte profundidad";
pub(super) const LEVEL: &str = "level elevation elev height altitude höhe cote niveau cota quota";
pub(super) const DATE: &str = "date datetime timestamp datum fecha";
const TIME: &str = "t time zeit temps tijd tiempo day days hour hours year";
const DISTANCE: &str = "x chainage distance dist station stationing km rkm pk position abscisse";

impl Column {
    /// Whether the name has one of the space-separated `words` in it.
    pub(super) fn mentions(&self, words: &str) -> bool {
        let name = self.name.to_lowercase();
        name.split(|letter: char| !letter.is_alphabetic())
            .any(|part| words.split(' ').any(|word| word == part))
    }

    fn measures(&self, dimension: Dimension) -> bool {
        self.unit.is_some_and(|unit| unit.dimension() == dimension)
    }

    fn quantity(&self, unit: Option<Unit>) -> Option<Quantity> {
        let named =
            |among: &[Quantity]| among.iter().copied().find(|quantity| self.mentions(quantity.words()));
        let water = (self.mentions("water") && self.mentions(LEVEL)).then_some(Quantity::Surface);
        match unit.or(self.unit).map(Unit::dimension) {
            Some(Dimension::Discharge | Dimension::UnitDischarge) => Some(Quantity::Discharge),
            Some(Dimension::Velocity) => Some(Quantity::Velocity),
            Some(Dimension::Length) => water.or(named(&Quantity::ALL[..3])),
            _ => water.or(named(&Quantity::ALL)),
        }
    }
}

/// The columns to read and their meaning, as a preview shows them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Guess {
    pub(crate) x: usize,
    pub(crate) y: usize,
    pub(crate) axis: Axis,
    pub(crate) quantity: Quantity,
}

impl Table {
    /// Fills in what `selection` leaves open.
    pub(crate) fn guess(&self, purpose: Purpose, selection: &Selection) -> Result<Guess, InputError> {
        let is_time = |index: usize| {
            let column = &self.columns[index];
            let named = column.measures(Dimension::Time) || column.mentions(TIME) || column.mentions(DATE);
            self.holds_moments(index) || (named && !column.measures(Dimension::Length))
        };
        let given_y = selection.y.as_ref().map(|y| self.find(y)).transpose()?;
        let x = self.choose("x", &selection.x, given_y.as_slice(), |index, column| match purpose {
            Purpose::Hydrograph => u8::from(is_time(index)) + u8::from(self.holds_moments(index)),
            Purpose::Bed | Purpose::Observed if column.mentions(DISTANCE) => {
                3 + u8::from(column.unit.is_some())
            }
            Purpose::Bed => {
                u8::from(!is_time(index))
                    + u8::from(!is_time(index) && !column.mentions(LEVEL) && column.quantity(None).is_none())
            }
            Purpose::Observed => u8::from(is_time(index)),
        })?;
        let timed = selection.x_unit.map_or(is_time(x), |unit| unit.dimension() == Dimension::Time);
        let axis = match purpose {
            Purpose::Hydrograph => Axis::Time,
            Purpose::Observed if timed => Axis::Time,
            _ => Axis::Distance,
        };
        let usual = match (purpose, axis) {
            (Purpose::Hydrograph, _) => Quantity::Discharge,
            (_, Axis::Time) => Quantity::Surface,
            (_, Axis::Distance) => Quantity::Bed,
        };
        let y = self.choose("y", &selection.y, &[x], |index, column| match column.quantity(None) {
            Some(quantity) if quantity == selection.quantity.unwrap_or(usual) => 4,
            None if column.mentions(LEVEL) => 3,
            Some(_) => 2,
            None => u8::from(!is_time(index)),
        })?;
        let column = &self.columns[y];
        let is_length =
            selection.y_unit.or(column.unit).is_some_and(|unit| unit.dimension() == Dimension::Length);
        let quantity = match (purpose, selection.quantity.or(column.quantity(selection.y_unit))) {
            (Purpose::Bed, _) => Quantity::Bed,
            (Purpose::Hydrograph, Some(Quantity::Bed)) => Quantity::Surface,
            (Purpose::Observed, Some(Quantity::Depth)) if selection.datum.is_some() => Quantity::Bed,
            (_, Some(quantity)) => quantity,
            (Purpose::Hydrograph, None) if is_length || column.mentions(LEVEL) => Quantity::Surface,
            (_, None) => usual,
        };
        Ok(Guess { x, y, axis, quantity })
    }

    /// The first column whose heading says that it holds this quantity.
    pub(crate) fn column_of(&self, quantity: Quantity) -> Option<usize> {
        self.columns.iter().position(|column| column.quantity(None) == Some(quantity))
    }

    pub(super) fn holds_moments(&self, column: usize) -> bool {
        (0..self.rows().min(20)).any(|row| clock::is_moment(self.raw(row, column)))
    }

    /// The column given, or else the leftmost numeric one with the best score.
    pub(super) fn choose(
        &self,
        key: &str,
        given: &Option<ColumnRef>,
        taken: &[usize],
        score: impl Fn(usize, &Column) -> u8,
    ) -> Result<usize, InputError> {
        if let Some(given) = given {
            return self.find(given);
        }
        let free = self
            .columns
            .iter()
            .enumerate()
            .filter(|(index, column)| column.numeric && !taken.contains(index));
        free.rev().max_by_key(|&(index, column)| score(index, column)).map(|(index, _)| index).ok_or_else(
            || {
                let remedy = add(&format!("{key}=COLUMN"), "to choose one");
                InputError::new(&self.name, format!("has no column of numbers left for {key}"), remedy)
            },
        )
    }

    pub(super) fn find(&self, wanted: &ColumnRef) -> Result<usize, InputError> {
        let count = self.columns.len();
        let name = match wanted {
            ColumnRef::Index(index) if *index < count => return Ok(*index),
            ColumnRef::Index(index) => {
                let cause = format!("has no column {}", index + 1);
                return Err(InputError::new(&self.name, cause, format!("Choose from 1 to {count}.")));
            }
            ColumnRef::Name(name) => name,
        };
        let all =
            |fits: &dyn Fn(&Column) -> bool| (0..count).filter(|&index| fits(&self.columns[index])).collect();
        let mut found: Vec<usize> = all(&|column| column.name == *name);
        if found.is_empty() {
            let heading = super::grid::heading(name, "");
            let same_unit = |column: &Column| heading.unit.is_none() || heading.unit == column.unit;
            found =
                all(&|column| column.name.to_lowercase() == heading.name.to_lowercase() && same_unit(column));
        }
        let (cause, remedy) = match found[..] {
            [index] => return Ok(index),
            [] => ("no column", suggest(name, self.columns.iter().map(|column| column.name.as_str()))),
            _ => ("several columns", "Give the column's number, counted from 1.".into()),
        };
        Err(InputError::new(&self.name, format!("has {cause} named {}", quoted(name)), remedy))
    }
}
