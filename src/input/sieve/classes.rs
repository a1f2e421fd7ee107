//! From a sample's numbers to the shares between its sieves.

use super::curve::{Class, Curve};
use super::label::Label;
use super::measure::{Measure, SLACK};
use super::options::{Bound, Options};
use super::readings::{Entry, Readings};
use crate::InputError;
use crate::base::units::{digits, millimetres, percent};
use crate::input::table::add;

/// The finest and the coarsest class that a scenario takes, in metres.
const LIMITS: [f64; 2] = [1e-6, 2.0];

impl Readings {
    pub(super) fn curve(&self, options: &Options, notes: &mut Vec<String>) -> Result<Curve, InputError> {
        if self.entries.iter().all(|entry| entry.label == Label::Pan) {
            return Err(InputError::new(&self.place, "has no sieve with a value", "Choose another sample."));
        }
        // The pan's class starts at zero, and that above the top sieve has no end, until both are closed.
        let mut classes = match (self.measure, self.disorder.clone()) {
            (Measure::Passing | Measure::CumulativeRetained, disorder) => {
                self.differences(notes).map_err(|error| disorder.unwrap_or(error))?
            }
            (_, Some(disorder)) => return Err(disorder),
            (Measure::Retained | Measure::Mass, None) => self.portions(notes)?,
        };
        let sum: f64 = classes.iter().map(|class| class.share).sum();
        if !sum.is_normal() {
            return Err(InputError::new(&self.place, "holds no grains", "Choose another sample."));
        }
        classes.iter_mut().for_each(|class| class.share /= sum);
        let top_step = classes.iter().rev().map(|it| it.high / it.low).find(|step| step.is_finite());
        let holds = |class: &Class| class.share > 1e-12;
        classes.truncate(classes.iter().rposition(holds).map_or(0, |last| last + 1));
        classes.drain(..classes.iter().position(holds).unwrap_or(0));
        for class in &mut classes {
            self.close(class, top_step.unwrap_or(2.0).min(2.0), options, notes)?;
        }
        let mut curve = Curve(classes);
        self.keep_within_limits(&mut curve, notes)?;
        Ok(curve)
    }

    /// 1 for fractions and 100 for per cent.
    fn whole(largest: f64, notes: &mut Vec<String>) -> f64 {
        let is_fraction = largest <= 1.0 + SLACK;
        notes.extend(is_fraction.then(|| "The shares are fractions of 1, and not per cent.".into()));
        if is_fraction { 1.0 } else { 100.0 }
    }

    fn differences(&self, notes: &mut Vec<String>) -> Result<Vec<Class>, InputError> {
        let is_passing = self.measure == Measure::Passing;
        let largest = self.entries.iter().map(|entry| entry.value).fold(0.0, f64::max);
        let is_share = !self.is_weighed || (largest - 100.0).abs() < 1e-9 && self.total.is_none();
        let whole =
            if is_share { Self::whole(largest, notes) } else { largest.max(self.total.unwrap_or(0.0)) };
        let mut points: Vec<(f64, f64)> = Vec::new();
        for Entry { label, value, place } in &self.entries {
            let size = match (*label, is_passing) {
                (Label::Sieve(size) | Label::Below(size) | Label::Between(_, size), true) => size,
                (Label::Sieve(size) | Label::Above(size) | Label::Between(size, _), false) => size,
                _ => continue,
            };
            if value / whole > 1.0 + SLACK {
                return Err(InputError::new(
                    place,
                    format!("{value} is more than the whole"),
                    add("values=mass", "if these are masses"),
                ));
            }
            let finer = if is_passing { value / whole } else { 1.0 - value / whole }.clamp(0.0, 1.0);
            if let (Label::Between(low, _), true, None) = (*label, is_passing, points.last()) {
                points.push((low, 0.0));
            }
            points.pop_if(|last| last.0 == size);
            if let Some(&(before, _)) = points.last().filter(|last| last.1 > finer + 1e-9) {
                let cause =
                    format!("less passes {} than the finer {}", millimetres(size), millimetres(before));
                let remedy = "Correct it, or add \",values=retained\" or \",values=cumulative-retained\" if the numbers are those.";
                return Err(InputError::new(place, cause, remedy));
            }
            points.push((size, finer));
        }
        if let (Some(&Entry { label: Label::Between(_, high), .. }), false) =
            (self.entries.last(), is_passing)
        {
            points.push((high, 1.0));
        }
        let points: Vec<_> = [(0.0, 0.0)].into_iter().chain(points).chain([(f64::INFINITY, 1.0)]).collect();
        Ok(points
            .windows(2)
            .map(|pair| Class::between(pair[0].0, pair[1].0, (pair[1].1 - pair[0].1).max(0.0)))
            .collect())
    }

    fn portions(&self, notes: &mut Vec<String>) -> Result<Vec<Class>, InputError> {
        let edges: Vec<f64> = self.entries.iter().flat_map(|entry| entry.label.sizes()).collect();
        let above =
            |size: f64| edges.iter().copied().filter(|&edge| edge > size).fold(f64::INFINITY, f64::min);
        let below = |size: f64| edges.iter().copied().filter(|&edge| edge < size).fold(0.0, f64::max);
        let middles = Curve::of_sizes(&edges, &edges).0;
        let mut classes: Vec<Class> = Vec::new();
        for &Entry { label, value, ref place } in &self.entries {
            let (low, high) = match label {
                Label::Sieve(size) if self.bound == Bound::Middle => {
                    classes.extend(
                        middles.iter().find(|it| it.size == size).map(|it| Class { share: value, ..*it }),
                    );
                    continue;
                }
                Label::Sieve(size) if self.bound == Bound::Upper => (below(size), size),
                Label::Sieve(size) => (size, above(size)),
                Label::Between(low, high) => (low, high),
                Label::Below(size) => (below(size), size),
                Label::Above(size) => (size, above(size)),
                Label::Pan | Label::Total => (0.0, above(0.0)),
            };
            if low >= high || classes.last().is_some_and(|last| low < 0.95 * last.high) {
                return Err(InputError::new(
                    place,
                    "is for sizes that overlap those of another value",
                    "Give each range of sizes once.",
                ));
            }
            classes.push(Class::between(low, high, value));
        }
        let sum: f64 = classes.iter().map(|class| class.share).sum();
        let whole =
            if self.measure == Measure::Mass { self.total.unwrap_or(sum) } else { Self::whole(sum, notes) };
        let [sum_text, whole_text] = [sum, whole].map(|value| digits(value, 5));
        let (lack, finest) = (1.0 - sum / whole, classes[0].low);
        let may_lack = if self.measure == Measure::Mass {
            finest > 0.0 || self.is_total_given
        } else {
            finest > 0.0 && self.is_shared
        };
        if lack > SLACK && may_lack && (lack < 0.5 || self.is_total_given) {
            notes.push(format!(
                "The sieves hold {sum_text} of {whole_text}. The rest is taken to have passed them all."
            ));
            match finest > 0.0 {
                true => classes.insert(0, Class::between(0.0, finest, whole - sum)),
                false => classes[0].share += whole - sum,
            }
        } else if lack.abs() > SLACK {
            let remedy = match self.measure {
                Measure::Mass => {
                    "Correct the masses or the total. If the rest was washed out, give the total as \",total=MASS\" after the file name."
                }
                _ => {
                    "Correct them, or add \",values=cumulative-retained\" or \",values=mass\" if they are those."
                }
            };
            return Err(InputError::new(
                &self.place,
                format!("adds up to {sum_text}, and not to {whole_text}"),
                remedy,
            ));
        } else if lack.abs() > 1e-4 {
            notes.push(format!("The values add up to {sum_text}, and are scaled to {whole_text}."));
        }
        Ok(classes)
    }

    /// Gives an open class its other end. `step` is that from the last sieve but one to the last.
    fn close(
        &self,
        class: &mut Class,
        step: f64,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<(), InputError> {
        let (is_pan, share) = (class.low == 0.0, percent(class.share));
        let (low, high, option) = match () {
            _ if is_pan => (options.finest.unwrap_or(class.high / 2.0), class.high, "finest"),
            _ if class.high.is_infinite() => {
                (class.low, options.coarsest.unwrap_or(class.low * step), "coarsest")
            }
            _ => return Ok(()),
        };
        let [from, to] = [low, high].map(millimetres);
        if low >= high || high.is_infinite() {
            let remedy = "Give a size beyond the last sieve.";
            return Err(InputError::new(
                format!("{}, {option}", self.place),
                format!("leaves a class from {from} to {to}"),
                remedy,
            ));
        }
        notes.push(match is_pan {
            true => format!("The {share} that passes the finest sieve is taken to lie from {from} to {to} (finest= moves that)."),
            false => format!("The {share} on the top sieve is taken to lie from {from} to {to} (coarsest= moves that)."),
        });
        *class = Class::between(low, high, class.share);
        Ok(())
    }

    fn keep_within_limits(
        &self,
        Curve(classes): &mut Curve,
        notes: &mut Vec<String>,
    ) -> Result<(), InputError> {
        let clay = classes.partition_point(|class| class.size < LIMITS[0]);
        if clay == classes.len() || classes[classes.len() - 1].size > LIMITS[1] {
            let remedy = add("unit=UNIT", "if the sizes are in another unit");
            return Err(InputError::new(
                &self.place,
                "has sizes outside the range of 0.001 mm to 2 m",
                remedy,
            ));
        }
        if clay > 0 {
            let share: f64 = classes.drain(..clay).map(|class| class.share).sum();
            classes[0].share += share;
            notes.push(format!("The {} under 0.001 mm is counted with the next class.", percent(share)));
        }
        Ok(())
    }
}
