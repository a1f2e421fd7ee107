//! The cell that names a sieve or a class: `0.5`, `63 µm`, `No. 200`, `3/8"`, `2-4`, `<0.063` or `pan`.

use super::unit::SizeUnit;
use super::words::{self, mentions};
use crate::input::table::{Decimal, parse_number};

/// A size as it is written, with the unit if its own cell gives one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Written {
    pub value: f64,
    pub unit: Option<SizeUnit>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Label<Size = Written> {
    Sieve(Size),
    Between(Size, Size),
    Below(Size),
    Above(Size),
    Pan,
    Total,
}

impl<Size: Copy> Label<Size> {
    /// Whether it may hold the finest grains of all.
    pub fn is_open_below(self) -> bool {
        matches!(self, Self::Pan | Self::Below(_) | Self::Between(..))
    }

    pub fn sizes(self) -> impl Iterator<Item = Size> {
        let sizes = match self {
            Self::Sieve(size) | Self::Below(size) | Self::Above(size) => [Some(size), None],
            Self::Between(one, other) => [Some(one), Some(other)],
            Self::Pan | Self::Total => [None, None],
        };
        sizes.into_iter().flatten()
    }
}

impl Label {
    pub fn parse(cell: &str, decimal: Decimal) -> Option<Self> {
        let text = cell.to_lowercase().replace(['−', '–', '—'], "-").replace('\u{a0}', " ");
        // In "No. 4 (4.75 mm)" or "Pan (<0.063)", either part will do.
        let parts = || text.split(['(', ')', '[', ']']);
        let whole = parts().collect::<Vec<_>>().join(" ");
        let sized = [&*whole].into_iter().chain(parts()).find_map(|part| Self::sized(part, decimal));
        // As in "Bed material, % finer than 2 mm".
        let ending =
            || Self::sized(["than ", "passing "].iter().find_map(|it| whole.rsplit_once(it))?.1, decimal);
        sized.or_else(ending).or_else(|| Self::named(cell))
    }

    /// With either decimal mark.
    pub fn of(cell: &str) -> Option<Self> {
        Self::parse(cell, Decimal::Point).or_else(|| Self::parse(cell, Decimal::Comma))
    }

    /// The pan or the total.
    pub fn named(cell: &str) -> Option<Self> {
        let named = [(words::TOTAL, Self::Total), (words::PAN, Self::Pan)];
        named.into_iter().find(|(list, _)| mentions(cell, list)).map(|(_, label)| label)
    }

    fn sized(text: &str, decimal: Decimal) -> Option<Self> {
        // A heading may say what it holds, as in "% passing 2 mm".
        let is_size = |word: &&str| !words::is_about_amounts(word) || word.contains(char::is_numeric);
        let text = text.split([' ', '_']).filter(is_size).collect::<Vec<_>>().join(" ");
        let text = text.trim();
        let after = |marks: &[&str]| single(marks.iter().find_map(|mark| text.strip_prefix(mark))?, decimal);
        let range = |mark: &str| {
            text.match_indices(mark).find_map(|(at, _)| {
                let (one, other) =
                    (single(&text[..at], decimal)?, single(&text[at + mark.len()..], decimal)?);
                Some(Self::Between(Written { unit: one.unit.or(other.unit), ..one }, other))
            })
        };
        (single(text, decimal).map(Self::Sieve))
            .or_else(|| after(&["<=", "<", "≤"]).map(Self::Below))
            .or_else(|| after(&[">=", ">", "≥"]).map(Self::Above))
            .or_else(|| ["-", "to", "bis", "à", "…", ".."].into_iter().find_map(range))
    }
}

fn single(text: &str, decimal: Decimal) -> Option<Written> {
    let text = text.trim();
    if let Some(number) = ["#", "no.", "no", "nº", "n°"].iter().find_map(|mark| text.strip_prefix(mark)) {
        let value = fraction(number.trim()).or_else(|| number.trim().parse().ok())?;
        return Some(Written { value, unit: Some(SizeUnit::UsSieve) });
    }
    let (number, unit) = text.split_at(text.trim_end_matches(|letter: char| !letter.is_numeric()).len());
    let unit = match unit.trim_matches([' ', '.', '-']) {
        "" => None,
        unit => Some(SizeUnit::named(unit)?),
    };
    match fraction(number) {
        // Only inches come in fractions, but for the odd 1/16 mm that says so.
        Some(value) => Some(Written { value, unit: unit.or(Some(SizeUnit::Inch)) }),
        None if number.contains(' ') && number.len() < 5 => None,
        None => Some(Written { value: parse_number(number, decimal)?, unit }),
    }
}

/// `3/8`, `1 1/2`, `1-1/2` or `1½`.
fn fraction(text: &str) -> Option<f64> {
    let spelt = [("½", " 1/2"), ("¼", " 1/4"), ("¾", " 3/4"), ("⅜", " 3/8"), ("⅝", " 5/8")];
    let text = spelt.iter().fold(text.to_owned(), |text, (sign, spelt)| text.replace(sign, spelt));
    let (above, below) = text.trim().split_once('/')?;
    let (whole, above) = above.split_once([' ', '-']).unwrap_or(("0", above));
    let [whole, above, below] = [whole, above, below].map(|part| part.trim().parse::<u8>().ok());
    let (above, below) =
        above.zip(below).filter(|&(above, below)| above < below && below.is_power_of_two())?;
    Some(f64::from(whole?) + f64::from(above) / f64::from(below))
}
