//! Round numbers along an axis, and their labels.

use super::{Axis, Ruler, Scale};

#[derive(Debug, Default)]
pub(super) struct Ticks {
    /// Positions along the axis, with their labels.
    pub(super) major: Vec<(f64, String)>,
    pub(super) minor: Vec<f64>,
    /// What was subtracted from every label, such as ` − 10`.
    pub(super) offset: String,
    /// The power of ten that the labels count in.
    pub(super) power: i32,
}

impl Ticks {
    /// Ticks about `spacing` apart on the page, or further.
    pub(super) fn new(ruler: &Ruler, spacing: f64) -> Self {
        let most = (ruler.length() / spacing).clamp(2.5, 12.0);
        match ruler.scale {
            Scale::Linear => Self::linear(ruler.range, most),
            Scale::Log => Self::log(ruler.range.map(|end| end.clamp(-300.0, 300.0)), most),
        }
    }

    fn linear([low, high]: [f64; 2], most: f64) -> Self {
        let span = high - low;
        let mut ticks = Self::default();
        if !(span.is_finite() && span > 0.0) {
            return ticks;
        }
        // Labels that would differ only after many digits count from a round number nearby.
        let mut offset = 0.0;
        if span < 2e-4 * low.abs() {
            let decimals = (low.abs().log10().floor() - span.log10().ceil() - 1.0).max(0.0) as usize;
            offset = format!("{:.decimals$e}", low.midpoint(high)).parse().unwrap_or(low);
            let sign = if offset < 0.0 { '+' } else { '−' };
            ticks.offset = format!(" {sign} {}", crate::base::units::digits(offset.abs(), decimals + 1));
        }
        let [low, high] = [low - offset, high - offset];
        let (digit, exponent) = round_step(span / most);
        let step = digit * 10f64.powi(exponent);
        let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
        if exponent < -3 || magnitude > 4 {
            ticks.power = 3 * (magnitude + 1).div_euclid(3);
        }
        let decimals = (ticks.power - exponent).max(0) as usize;
        for count in (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64 {
            let shown = count as f64 * digit * 10f64.powi(exponent - ticks.power);
            let label = format!("{shown:.decimals$}").replace('-', "−");
            ticks.major.push((offset + count as f64 * step, label));
        }
        ticks
    }

    fn log([low, high]: [f64; 2], most: f64) -> Self {
        let multiples = |digits: &[u8]| -> Vec<(f64, u8, i32)> {
            (low.floor() as i32..=high.ceil() as i32)
                .flat_map(|power| digits.iter().map(move |&digit| (digit, power)))
                .map(|(digit, power)| (f64::from(power) + f64::from(digit).log10(), digit, power))
                .filter(|(position, ..)| (low - 1e-9..=high + 1e-9).contains(position))
                .collect()
        };
        let decades = multiples(&[1]);
        let stride = ((high - low) / (1.3 * most)).ceil().max(1.0) as i32;
        let minor = if stride == 1 { multiples(&[2, 3, 4, 5, 6, 7, 8, 9]) } else { decades.clone() };
        let minor = minor.into_iter().map(|(position, ..)| position).collect();
        let label = |digit: u8, power: i32| match (digit, power) {
            (_, -3..=3) => crate::base::units::digits(f64::from(digit) * 10f64.powi(power), 1),
            (1, _) => power_of_ten(power),
            _ => format!("{digit}×{}", power_of_ten(power)),
        };
        // Such as grain sizes, which nobody speaks of in powers of ten.
        let is_everyday = low > -2.0 && high < 3.0;
        let major: Vec<_> = if decades.len() < 2 || is_everyday && 3.0 * (high - low) <= 1.3 * most {
            multiples(&[1, 2, 5]).into_iter().map(|(at, digit, power)| (at, label(digit, power))).collect()
        } else {
            let kept = decades.into_iter().filter(|(.., power)| power % stride == 0);
            let label = |power| if is_everyday { label(1, power) } else { power_of_ten(power) };
            kept.map(|(position, _, power)| (position, label(power))).collect()
        };
        if major.len() >= 2 || high - low > 1.0 {
            return Self { major, minor, ..Self::default() };
        }
        let mut ticks = Self::linear([low, high].map(|end| 10f64.powf(end)), most);
        ticks.major.iter_mut().for_each(|(position, _)| *position = position.log10());
        ticks
    }

    /// The axis with any offset and power of ten in its title, as in `Bed level − 10 (10⁻¹² m)`.
    pub(super) fn relabel(&self, axis: &Axis) -> Axis {
        let unit = match (self.power, axis.unit.as_str()) {
            (0, unit) => unit.to_owned(),
            (power, "") => format!("×{}", power_of_ten(power)),
            (power, unit) => format!("{} {unit}", power_of_ten(power)),
        };
        Axis::new(format!("{}{}", axis.label, self.offset), unit)
    }
}

/// The step of 1, 2 or 5 times a power of ten that is about `least` or the next above it.
fn round_step(least: f64) -> (f64, i32) {
    let exponent = least.log10().floor() as i32;
    let mantissa = least / 10f64.powi(exponent);
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * 1.25 >= mantissa);
    digit.map_or((1.0, exponent + 1), |digit| (digit, exponent))
}

/// That step as one number.
pub(crate) fn round_number(least: f64) -> f64 {
    let (digit, exponent) = round_step(least);
    digit * 10f64.powi(exponent)
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(power.to_string().chars().map(raise)).collect()
}
