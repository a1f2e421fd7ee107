//! Reading one sample from the cells: the decimal mark, the unit, and the kind of its numbers.

use super::label::{Label, Written};
use super::layout::{Layout, Sample, amount};
use super::measure::Measure;
use super::options::{Bound, Options};
use super::readings::{Entry, Readings};
use super::unit::SizeUnit;
use super::words::{self, mentions};
use crate::InputError;
use crate::input::table::{Decimal, Row, add, is_missing, quoted};

/// In metres. A laser's finest bins are well above the one, and a boulder is below the other.
const SIZES: std::ops::RangeInclusive<f64> = 1e-9..=10.0;

impl Layout {
    pub(super) fn read(
        &self,
        sample: &Sample,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<Readings, InputError> {
        let is_own = |row: &&Row| sample.only.as_ref().is_none_or(|(column, mark)| row.cell(*column) == mark);
        let rows: Vec<&Row> = self.rows.iter().filter(is_own).collect();
        let decimal = options.decimal.map_or_else(|| self.decimal(&rows, sample.column), Ok)?;
        let labelled = self.labelled(&rows, sample.column, decimal, notes)?;
        let unit = self.unit(&labelled, options, notes)?;
        let is_washed = labelled.iter().any(|(row, _)| mentions(row.cell(self.sizes), words::WASHED));
        let (mut entries, mut total) = (Vec::new(), options.total);
        for &(row, label) in &labelled {
            let (cell, place) = (row.cell(sample.column), self.place(row, sample.column));
            let refuse =
                |cause: &str, remedy| InputError::new(&place, format!("{} {cause}", quoted(cell)), remedy);
            let tare = self.tare_for(sample.column).map(|tare| amount(row.cell(tare), decimal));
            let value = match amount(cell, decimal).map(|value| value - tare.flatten().unwrap_or(0.0)) {
                Some(_) if tare == Some(None) && label != Label::Total => {
                    return Err(refuse(
                        "has no mass of the empty sieve beside it",
                        "Give that, or empty the cell.",
                    ));
                }
                Some(value) if value < 0.0 && tare.is_some() => {
                    return Err(refuse("is less than the empty sieve", "Correct one of the two."));
                }
                Some(value) if value < 0.0 => {
                    return Err(refuse("is below zero", "Correct it, or empty the cell."));
                }
                Some(value) => value,
                None if is_missing(cell) => f64::NAN,
                None => return Err(refuse("is not a number", "Correct it, or empty the cell.")),
            };
            match self.in_metres(row, label, unit)? {
                Label::Total => total = total.or(Some(value).filter(|value| value.is_finite())),
                Label::Pan
                    if let Some(pan) = entries.iter_mut().find(|it: &&mut Entry| it.label == Label::Pan)
                        && is_washed =>
                {
                    pan.value = pan.value.max(0.0) + value.max(0.0)
                }
                label => entries.push(Entry { label, value, place }),
            }
        }
        entries.sort_by(|a, b| a.rank().total_cmp(&b.rank()));
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].label == pair[1].label) {
            let remedy =
                "Give each sieve once. Samples that follow each other need a column headed \"sample\".";
            return Err(InputError::new(&pair[1].place, "is for the same size as an earlier value", remedy));
        }
        let (heading, place) =
            (&self.headings[sample.column], format!("{}, {}", self.name, quoted(&sample.name)));
        let measure = options.measure.map_or_else(|| self.measure(heading, &entries, &place, notes), Ok)?;
        let gaps = entries.iter().filter(|entry| entry.value.is_nan() && entry.label != Label::Pan).count();
        if measure <= Measure::CumulativeRetained {
            entries.retain(|entry| entry.value.is_finite());
            notes.extend((gaps > 0).then(|| format!("Left out the sieves with no value: {gaps}.")));
        } else {
            entries.retain(|entry| entry.value.is_finite() || entry.label != Label::Pan);
            entries.iter_mut().for_each(|entry| entry.value = entry.value.max(0.0));
            notes.extend((gaps > 0).then(|| format!("Took the sieves with no value as empty: {gaps}.")));
        }
        let is_weighed = words::is_weighed(heading) || measure == Measure::Mass;
        let has_signs = rows.iter().any(|row| row.cell(sample.column).ends_with('%'));
        let says_shares =
            |text: &str| mentions(text, words::PERCENT) || mentions(text, "fraction* share* proportion*");
        let is_shared =
            options.measure.is_some() || has_signs || says_shares(heading) || says_shares(&self.title);
        let named = [(words::MIDDLE, Bound::Middle), (words::UPPER, Bound::Upper)];
        let named = named.into_iter().find(|(list, _)| mentions(&self.headings[self.sizes], list));
        let bound = options.bound.or(named.map(|(_, bound)| bound));
        let is_sieved = [heading, &self.title].iter().any(|text| mentions(text, words::RETAINED))
            || entries.iter().any(|entry| !matches!(entry.label, Label::Sieve(_)));
        if bound.is_none() && measure >= Measure::Retained && !is_sieved {
            notes.push(
                "Each share is taken to lie above its size, as on a sieve (sizes= says otherwise).".into(),
            );
        }
        let (bound, disorder) = (bound.unwrap_or(Bound::Lower), self.disorder(&labelled));
        let readings = Readings {
            place,
            entries,
            total,
            is_total_given: options.total.is_some(),
            measure,
            is_weighed,
            is_shared,
            bound,
            disorder,
        };
        if options.measure.is_none() {
            readings.doubt_the_masses()?;
        }
        if let (None, Some(weighed)) = (options.total, self.mass_in_title(heading, decimal)) {
            readings.doubt_the_whole(weighed)?;
        }
        notes.extend(readings.open_end());
        Ok(readings)
    }

    /// The mark that any number shows beyond doubt.
    fn decimal(&self, rows: &[&Row], column: usize) -> Result<Decimal, InputError> {
        let cells = || rows.iter().flat_map(|&row| [self.sizes, column].map(|column| (row, column)));
        let read = |(row, column): (&Row, usize)| {
            [Decimal::Point, Decimal::Comma].map(|mark| {
                let cell = row.cell(column);
                amount(cell, mark)
                    .or_else(|| Some(Label::parse(cell, mark)?.sizes().map(|it| it.value).sum()))
            })
        };
        let votes = [0, 1]
            .map(|mark| cells().map(read).filter(|it| it[mark].is_some() && it[1 - mark].is_none()).count());
        let is_doubtful = |&(row, column): &(&Row, usize)| {
            let [point, comma] = read((row, column));
            // Beside 850, a 2.000 may be two thousand.
            let is_large = |row: &&Row| row.cell(column).parse::<u16>().is_ok_and(|whole| whole > 100);
            point.zip(comma).is_some_and(|(a, b)| a != b)
                && (row.cell(column).contains(',') || rows.iter().any(is_large))
        };
        match cells().find(is_doubtful) {
            Some((row, column)) if votes == [0, 0] => {
                let cause =
                    format!("the mark in {} may stand for decimals or thousands", quoted(row.cell(column)));
                let remedy = "Add \",decimal=comma\" or \",decimal=point\" after the file name.";
                Err(InputError::new(self.place(row, column), cause, remedy))
            }
            _ => Ok(if votes[1] > votes[0] { Decimal::Comma } else { Decimal::Point }),
        }
    }

    /// That of the sizes which have none of their own.
    fn unit(
        &self,
        labelled: &[(&Row, Label)],
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<SizeUnit, InputError> {
        let sizes = || labelled.iter().flat_map(|(_, label)| label.sizes());
        let bare: Vec<f64> = sizes().filter(|size| size.unit.is_none()).map(|size| size.value).collect();
        let stated = options.unit.or(words::unit_in(&self.headings[self.sizes]));
        if stated.is_some() || bare.iter().all(|&value| value == 0.0) {
            return Ok(stated.unwrap_or(SizeUnit::Millimetre));
        }
        let least = bare.iter().copied().filter(|&value| value != 0.0).fold(f64::INFINITY, f64::min);
        let most = bare.iter().copied().fold(0.0, f64::max);
        // Steps of φ are even, and those of lengths grow.
        let mut steps = bare.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0);
        let first = steps.next().unwrap_or(1.0);
        let may_be_phi = most <= 14.0 && steps.all(|step| (0.45..2.2).contains(&(step / first)));
        let likely = match (least, most) {
            _ if least < 0.0 || bare.len() < sizes().count() => None,
            (_, ..=0.02) => Some(SizeUnit::Metre),
            (..1.0, 1.0..=512.0) if !may_be_phi => Some(SizeUnit::Millimetre),
            (30.0.., 700.0..) => Some(SizeUnit::Micrometre),
            _ => None,
        };
        let unit = likely.ok_or_else(|| {
            let are_numbers = bare.iter().all(|&value| SizeUnit::UsSieve.metres(value).is_some());
            let [first, last] = if are_numbers { ["us-sieve", "um"] } else { ["um", "phi"] };
            let remedy =
                format!("Add \",unit=mm\" or \",unit={first}\" or \",unit={last}\" after the file name.");
            InputError::new(&self.name, "does not give the unit of its sizes", remedy)
        })?;
        notes.push(format!(
            "The sizes have no unit. From {least} to {most}, they are taken for {} (unit= says otherwise).",
            unit.symbol()
        ));
        Ok(unit)
    }

    fn in_metres(&self, row: &Row, label: Label, usual: SizeUnit) -> Result<Label<f64>, InputError> {
        let metres = |Written { value, unit }: Written| {
            let unit = unit.unwrap_or(usual);
            let size = unit.metres(value).filter(|size| *size == 0.0 || SIZES.contains(size));
            size.ok_or_else(|| {
                let cause = match unit {
                    SizeUnit::UsSieve => format!("no US sieve has the number {value}"),
                    _ => format!("{value} {} is no size of a grain", unit.symbol()),
                };
                InputError::new(
                    self.place(row, self.sizes),
                    cause,
                    add("unit=UNIT", "if the unit is another"),
                )
            })
        };
        // More φ is less size.
        let is_reversed = |size: Written| size.unit.unwrap_or(usual) == SizeUnit::Phi;
        Ok(match label {
            Label::Sieve(size) => {
                Some(metres(size)?).filter(|&size| size > 0.0).map_or(Label::Pan, Label::Sieve)
            }
            Label::Below(size) if is_reversed(size) => Label::Above(metres(size)?),
            Label::Above(size) if is_reversed(size) => Label::Below(metres(size)?),
            Label::Below(size) => Label::Below(metres(size)?),
            Label::Above(size) => Label::Above(metres(size)?),
            Label::Between(one, other) => match [metres(one)?, metres(other)?] {
                [0.0, size] | [size, 0.0] => Label::Below(size),
                [one, other] => Label::Between(one.min(other), one.max(other)),
            },
            Label::Pan => Label::Pan,
            Label::Total => Label::Total,
        })
    }

    fn measure(
        &self,
        heading: &str,
        entries: &[Entry],
        place: &str,
        notes: &mut Vec<String>,
    ) -> Result<Measure, InputError> {
        let count =
            |is_it: fn(&Label<f64>) -> bool| entries.iter().filter(|entry| is_it(&entry.label)).count();
        let by_signs = match () {
            _ if count(|label| matches!(label, Label::Below(_))) > 1 => Some(Measure::Passing),
            _ if count(|label| matches!(label, Label::Above(_))) > 1 => Some(Measure::CumulativeRetained),
            _ => None,
        };
        // A title may speak of a mass, such as the sample's, without being about the columns.
        let by_title = Measure::stated_in(&self.title).filter(|_| !mentions(heading, words::CUMULATIVE));
        let by_title = by_title.filter(|&it| it != Measure::Mass || mentions(&self.title, words::RETAINED));
        // Sieved fractions are also written as ">2 mm", and counted stones as "<16".
        let portions = Measure::stated_in(heading).filter(|&it| it >= Measure::Retained);
        if self.headings.iter().any(|it| words::is_tare(it)) && words::is_gross(heading) {
            notes.push("The empty sieves are taken off the masses.".into());
            return Ok(Measure::Mass);
        }
        if let Some(measure) = portions.or(by_signs).or(Measure::stated_in(heading)).or(by_title) {
            return Ok(measure);
        }
        let values: Vec<f64> =
            entries.iter().map(|entry| entry.value).filter(|value| value.is_finite()).collect();
        let measure = Measure::shown_by(&values, mentions(heading, words::CUMULATIVE)).ok_or_else(|| {
            let all = Measure::ALL.map(|measure| format!("\",values={}\"", measure.word())).join(" or ");
            InputError::new(
                place,
                "does not say what its numbers are",
                format!("Add {all} after the file name."),
            )
        })?;
        let reason = match measure {
            Measure::Passing => "rise with the size",
            Measure::CumulativeRetained => "fall with the size",
            _ => "add up to the whole",
        };
        notes.push(format!(
            "The heading does not say what the numbers are. They {reason}, so they are taken for {} \
             (values= says otherwise).",
            measure.label()
        ));
        Ok(measure)
    }
}
