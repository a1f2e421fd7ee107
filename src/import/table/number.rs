//! Numbers as people write them.

/// Starts a cell that a workbook stored as a number, so that no decimal mark is in doubt.
pub(super) const EXACT: char = '\u{1}';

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
pub(super) fn is_missing(cell: &str) -> bool {
    let words = ["", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "nan", "null", "none", "missing"];
    cell.starts_with('#') || words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// A finite number, with thousands in groups of three, or a chainage such as `1+250`.
pub(super) fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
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
    // In "1, 2" the comma parts two cells.
    if cell.starts_with(',') || cell.ends_with(',') {
        return None;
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
