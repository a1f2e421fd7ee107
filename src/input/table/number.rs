//! Numbers as people write them.

use super::unit::Unit;

/// Starts a cell that a workbook stored as a number, so that no decimal mark is in doubt.
pub(super) const EXACT: char = '\u{1}';

/// Stands for a formula whose result the workbook does not hold.
pub(super) const UNSTORED: &str = "\u{1}(formula)";

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

/// Whether a cell is one of the usual ways to say "no value".
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 20] = [
        "?", "na", "n/a", "n.a.", "<na>", "nan", "nat", "nd", "n.d.", "null", "none", "missing", "nodata",
        "no data", "gap", "lücke", "luecke", "lacune", "ice", "k.a.",
    ];
    cell.starts_with('#')
        || cell.chars().all(|letter| "-–—*".contains(letter))
        || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The number and the unit of a cell such as `12.4 m³/s`.
pub(super) fn with_unit(cell: &str) -> Option<(&str, &str)> {
    let (number, unit) = cell.split_at(cell.find(char::is_alphabetic)?);
    let number = number.trim_end();
    (!number.is_empty() && is_number(number) && Unit::in_heading(unit).is_some()).then_some((number, unit))
}

/// A finite number, with thousands in groups of three, or a chainage such as `1+250`.
pub(crate) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    if let Some(exact) = cell.strip_prefix(EXACT) {
        return finite(exact);
    }
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if !cell.contains(other)
        && let Some(value) = finite(cell)
    {
        return Some(value);
    }
    if !cell.contains(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    // In "1, 2" the comma parts two cells.
    if cell.starts_with(',') || cell.ends_with(',') {
        return None;
    }
    if decimal == Decimal::Comma
        && !cell.contains('.')
        && let Some(value) = finite(&cell.replace(',', "."))
    {
        return Some(value);
    }
    let unsigned = cell.strip_prefix(['-', '−', '–']);
    let sign = if unsigned.is_some() { "-" } else { "" };
    let body = unsigned.or(cell.strip_prefix('+')).unwrap_or(cell);
    let (mantissa, exponent) = body.split_once(['e', 'E', 'D']).unwrap_or((body, "0"));
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let groups: Vec<&str> =
        whole.split([other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’', '+']).collect();
    let well_grouped = match groups[..] {
        [_] => true,
        [large, small] if whole.contains('+') => !large.is_empty() && matches!(small.len(), 2 | 3),
        _ => {
            let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
            leads && !whole.contains('+') && groups[1..].iter().all(|group| group.len() == 3)
        }
    };
    let valid = well_grouped && is_digits(fraction) && groups.iter().all(|group| is_digits(group));
    valid.then(|| finite(&format!("{sign}{}.{fraction}e{}", groups.concat(), exponent.replace('−', "-"))))?
}
