//! Numbers that could be read as they stand, but are likelier to mean something else.

use super::layout::{Layout, amount};
use super::measure::{Measure, SLACK};
use super::readings::Readings;
use super::words::{self, mentions};
use crate::InputError;
use crate::base::units::digits;
use crate::input::table::{Decimal, add};

/// Fewer masses than this may well rise by chance.
const LONG_RISE: usize = 5;

impl Layout {
    /// The sample's dry mass, if the rows above the headings give one in the unit of the masses under `heading`.
    pub(super) fn mass_in_title(&self, heading: &str, decimal: Decimal) -> Option<f64> {
        let pairs = self.above.iter().flat_map(|row| row.cells.windows(2));
        let is_it = |name: &str| {
            let is_weighed = mentions(name, words::MASS) && mentions(name, words::WHOLE_SAMPLE);
            (is_weighed || mentions(name, "einwaage"))
                && !mentions(name, words::TARE)
                && !mentions(name, "wet moist")
                && mentions(name, "kg") == mentions(heading, "kg")
        };
        pairs.filter(|pair| is_it(&pair[0])).filter_map(|pair| amount(&pair[1], decimal)).reduce(f64::max)
    }
}

impl Readings {
    fn values(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.entries.iter().map(|entry| entry.value)
    }

    /// Masses that only grow down to the pan are running sums, unless a total bears them out.
    pub(super) fn doubt_the_masses(&self) -> Result<(), InputError> {
        let held: Vec<f64> = self.values().rev().filter(|&value| value > 0.0).collect();
        if self.measure == Measure::Mass
            && self.total.is_none()
            && held.len() >= LONG_RISE
            && held.is_sorted()
            && held[0] < held[held.len() - 1]
        {
            let remedy = "Add \",values=cumulative-retained\" after the file name if they are, and \",values=mass\" if not.";
            return Err(InputError::new(
                &self.place,
                "has masses that grow on every finer sieve, as if they were cumulative",
                remedy,
            ));
        }
        Ok(())
    }

    /// A washed sample loses its fines before it is sieved, so only its first weighing counts them.
    pub(super) fn doubt_the_whole(&self, weighed: f64) -> Result<(), InputError> {
        let sum = if self.measure == Measure::Mass {
            self.values().sum()
        } else {
            self.values().fold(0.0, f64::max)
        };
        let sum = sum.max(self.total.unwrap_or(0.0));
        if !self.is_weighed || sum >= (1.0 - SLACK) * weighed {
            return Ok(());
        }
        let [sum, weighed] = [sum, weighed].map(|mass| digits(mass, 6));
        let remedy = add(
            &format!("total={weighed}"),
            &format!("if the rest is finer than the sieves, or \",total={sum}\" if not"),
        );
        Err(InputError::new(&self.place, format!("holds {sum} of a sample of {weighed}"), remedy))
    }

    /// What masses with no total cannot tell.
    pub(super) fn open_end(&self) -> Option<String> {
        let has_pan = self.entries.iter().any(|entry| entry.label.is_open_below());
        let what = match self.measure {
            _ if !self.is_weighed || self.total.is_some() => return None,
            Measure::Passing => "all is taken to pass the top sieve",
            _ if has_pan => return None,
            _ => "nothing is taken to pass the finest sieve",
        };
        Some(format!("The sample's whole mass is not given, so {what} (total= gives it)."))
    }
}
