//! Numbers and times as people read them. Inside, everything is SI.

/// Units of time, longest first, each with its length in seconds.
pub(crate) const TIME_UNITS: [(&str, f64); 5] =
    [("yr", 365.25 * 86_400.0), ("d", 86_400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0)];

/// The longest unit of which `seconds` holds at least two, and its length in seconds.
pub(crate) fn time_unit(seconds: f64) -> (&'static str, f64) {
    TIME_UNITS.into_iter().find(|(_, length)| seconds.abs() >= 2.0 * length).unwrap_or(("s", 1.0))
}

/// A span of time to three digits, such as `5.79 d` or `12 ms`.
pub(crate) fn duration(seconds: f64) -> String {
    let (unit, length) =
        if seconds != 0.0 && seconds.abs() < 0.1 { ("ms", 1e-3) } else { time_unit(seconds) };
    format!("{} {unit}", digits(seconds / length, 3))
}

/// A number to `count` significant digits, with no trailing zeros, and an exponent only if it is
/// very large or very small.
pub(crate) fn digits(value: f64, count: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", count.saturating_sub(1)).parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-4..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A grain's size to three digits, such as `0.25 mm`.
pub(crate) fn millimetres(metres: f64) -> String {
    format!("{} mm", digits(1e3 * metres, 3))
}

/// Such as `61,232`.
pub(crate) fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A fraction as a percentage to two digits.
pub(crate) fn percent(fraction: f64) -> String {
    format!("{}%", digits(100.0 * fraction, 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_and_numbers_read_naturally() {
        assert_eq!(duration(500_000.0), "5.79 d");
        assert_eq!(duration(90.0), "90 s");
        assert_eq!(duration(0.012), "12 ms");
        assert_eq!(duration(0.0), "0 s");
        assert_eq!(digits(1_698_017.0, 3), "1.7e6");
        assert_eq!(digits(-0.001_234_5, 2), "-0.0012");
        assert_eq!(percent(0.006_64), "0.66%");
    }
}
