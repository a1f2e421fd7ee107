//! Dates and clock times.

use chrono::{DateTime, Month, NaiveDate};

/// Which comes first in a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

pub(super) fn is_moment(cell: &str) -> bool {
    [DateOrder::DayFirst, DateOrder::MonthFirst].into_iter().any(|order| parse(cell, order).is_some())
}

/// Seconds since 1970 for a date, with or without a time, or since midnight for a time alone.
pub(super) fn parse(cell: &str, order: DateOrder) -> Option<f64> {
    let Some(colon) = cell.find(':') else { return date(cell, order) };
    if let Ok(moment) =
        DateTime::parse_from_rfc3339(cell).or_else(|_| DateTime::parse_from_str(cell, "%Y-%m-%dT%H:%M%#z"))
    {
        return Some(moment.timestamp_millis() as f64 / 1e3);
    }
    match cell[..colon].rfind([' ', 'T']) {
        Some(gap) => Some(date(&cell[..gap], order)? + time_of_day(&cell[gap + 1..])?),
        None => time_of_day(cell),
    }
}

fn date(text: &str, order: DateOrder) -> Option<f64> {
    let mut parts = text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty());
    let (a, b, c) = (parts.next()?, parts.next()?, parts.next()?);
    // Two decimal numbers, such as "1.5 2000", are not a date.
    let is_named = |part: &str| part.starts_with(char::is_alphabetic);
    let marks = ['-', '/', '.'].into_iter().any(|mark| text.matches(mark).count() >= 2);
    if parts.next().is_some() || !(marks || is_named(a) || is_named(b)) {
        return None;
    }
    let (year, month, day) = match order {
        _ if a.len() == 4 && !is_named(a) => (a, b, c),
        _ if is_named(a) => (c, a, b),
        DateOrder::MonthFirst if !is_named(b) && !text.contains('.') => (c, a, b),
        _ => (c, b, a),
    };
    let month = month.parse().ok().or_else(|| Some(month.parse::<Month>().ok()?.number_from_month()))?;
    let year = year.parse().ok().filter(|_| year.len() == 4)?;
    let midnight = NaiveDate::from_ymd_opt(year, month, day.parse().ok()?)?.and_hms_opt(0, 0, 0)?;
    Some(midnight.and_utc().timestamp() as f64)
}

/// Hours may pass 24, as they do in elapsed times.
pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic() || letter == ' ');
    let mut parts = digits.splitn(3, ':');
    let (hours, minutes): (u32, u32) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    let seconds: f64 = parts.next().unwrap_or("0").parse().ok()?;
    let hours = match text[digits.len()..].trim().to_ascii_lowercase().as_str() {
        "" | "z" | "utc" | "gmt" => hours,
        "am" if hours <= 12 => hours % 12,
        "pm" if hours <= 12 => hours % 12 + 12,
        _ => return None,
    };
    let valid = minutes < 60 && (0.0..61.0).contains(&seconds);
    valid.then(|| 3600.0 * f64::from(hours) + 60.0 * f64::from(minutes) + seconds)
}
