//! Choices that override what a sieve analysis says of itself, or settle what it leaves open.

use super::label::{Label, Written};
use super::measure::Measure;
use super::unit::SizeUnit;
use crate::InputError;
use crate::base::error::suggest;
use crate::input::table::{Decimal, quoted};
use crate::physics::grading::MOST_CLASSES;

/// Where a share lies that has only one size beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// Above it, as on a sieve.
    Lower,
    Upper,
    Middle,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options {
    /// Its name, a part of that, or `#` and its number from 1.
    pub sample: Option<String>,
    pub unit: Option<SizeUnit>,
    pub measure: Option<Measure>,
    pub bound: Option<Bound>,
    /// The most classes to keep.
    pub classes: Option<usize>,
    /// The sizes in metres at which the pan and the top sieve's grains end.
    pub finest: Option<f64>,
    pub coarsest: Option<f64>,
    /// The mass of the whole sample, in the unit of the masses on the sieves.
    pub total: Option<f64>,
    pub decimal: Option<Decimal>,
    pub sheet: Option<String>,
}

const KEYS: &str = "sample unit values sizes classes finest coarsest total decimal sheet";

impl Options {
    pub fn with<'a>(
        mut self,
        pairs: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, InputError> {
        pairs.into_iter().try_for_each(|(key, value)| self.set(key.trim(), value.trim()))?;
        Ok(self)
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), InputError> {
        let wrong =
            |remedy: &str| InputError::new(key, format!("{} is not valid here", quoted(value)), remedy);
        let choice = |names: &[&str]| {
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(value));
            index.ok_or_else(|| wrong(&suggest(value, names.iter().copied())))
        };
        let size = || {
            let Some(Label::Sieve(Written { value, unit: Some(unit) })) = Label::of(value) else {
                return None;
            };
            unit.metres(value).filter(|&size| size > 0.0)
        };
        let size = || size().ok_or_else(|| wrong("Give a size with its unit, such as 0.1mm."));
        match key {
            "sample" | "y" => self.sample = Some(value.into()),
            "unit" | "x-unit" => {
                let unit = SizeUnit::named(&value.to_lowercase());
                self.unit = Some(unit.ok_or_else(|| wrong("Give mm, um, cm, m, in, phi, psi or us-sieve."))?);
            }
            "values" => self.measure = Some(Measure::ALL[choice(&Measure::ALL.map(Measure::word))?]),
            "sizes" => {
                let index = choice(&["lower", "upper", "middle"])?;
                self.bound = Some([Bound::Lower, Bound::Upper, Bound::Middle][index]);
            }
            "classes" => {
                let count = value.parse().ok().filter(|count| (1..=MOST_CLASSES).contains(count));
                self.classes = Some(count.ok_or_else(|| wrong(&format!("Give 1 to {MOST_CLASSES}.")))?);
            }
            "finest" => self.finest = Some(size()?),
            "coarsest" => self.coarsest = Some(size()?),
            "total" => {
                let mass = value.parse().ok().filter(|mass: &f64| mass.is_finite() && *mass > 0.0);
                self.total = Some(mass.ok_or_else(|| wrong("Give a number, in the unit of the masses."))?);
            }
            "decimal" => self.decimal = Some([Decimal::Point, Decimal::Comma][choice(&["point", "comma"])?]),
            "sheet" => self.sheet = Some(value.into()),
            _ => {
                let remedy = suggest(key, KEYS.split(' '));
                return Err(InputError::new(key, "is not an option of a sieve curve", remedy));
            }
        }
        Ok(())
    }
}
