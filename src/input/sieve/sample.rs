//! One sample's sizes in metres, its numbers, and what those are.

use super::label::{Label, SizeUnit, Written};
use super::layout::{Layout, Sample, amount};
use super::measure::Measure;
use super::options::{Bound, Options};
use super::words::{self, mentions};
use crate::InputError;
use crate::input::table::{Decimal, Row, add, is_missing, quoted};

const MOST_SIEVES: usize = 1000;
/// In metres. A laser's finest bins are well above the one, and a boulder is below the other.
const SIZES: std::ops::RangeInclusive<f64> = 1e-9..=10.0;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub label: Label<f64>,
    pub value: f64,
    pub place: String,
}

pub(super) struct Readings {
    /// The file and the sample, for messages.
    pub place: String,
    /// By rising size, without the total.
    pub entries: Vec<Entry>,
    pub total: Option<f64>,
    pub measure: Measure,
    /// The numbers are masses, even if they are cumulative.
    pub is_weighed: bool,
    pub bound: Bound,
}

impl Entry {
    /// Its place along the sizes.
    fn rank(&self) -> f64 {
        match self.label {
            Label::Below(size) => size * (1.0 - 1e-9),
            Label::Above(size) => size * (1.0 + 1e-9),
            label => label.sizes().next().unwrap_or(0.0),
        }
    }
}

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
        let (mut entries, mut total) = (Vec::new(), None);
        for &(row, label) in &labelled {
            let (cell, place) = (row.cell(sample.column), self.place(row, sample.column));
            let refuse =
                |cause: &str, remedy| InputError::new(&place, format!("{} {cause}", quoted(cell)), remedy);
            let value = match amount(cell, decimal) {
                Some(value) if value < 0.0 => {
                    return Err(refuse("is below zero", "Correct it, or empty the cell."));
                }
                Some(value) => value,
                None if is_missing(cell) => f64::NAN,
                None => return Err(refuse("is not a number", "Correct it, or empty the cell.")),
            };
            match self.in_metres(row, label, unit)? {
                Label::Total => total = total.or(Some(value).filter(|value| value.is_finite())),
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
        let is_weighed = mentions(heading, words::MASS) && !mentions(heading, words::PERCENT);
        let named = [(words::MIDDLE, Bound::Middle), (words::UPPER, Bound::Upper)];
        let named = named.into_iter().find(|(list, _)| mentions(&self.headings[self.sizes], list));
        let bound = options.bound.or(named.map(|(_, bound)| bound)).unwrap_or(Bound::Lower);
        Ok(Readings { place, entries, total, measure, is_weighed, bound })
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
            point != comma && row.cell(column).contains(',')
        };
        match cells().find(is_doubtful) {
            Some((row, column)) if votes == [0, 0] => {
                let cause =
                    format!("the comma in {} may mark decimals or thousands", quoted(row.cell(column)));
                let remedy = "Add \",decimal=comma\" or \",decimal=point\" after the file name.";
                Err(InputError::new(self.place(row, column), cause, remedy))
            }
            _ => Ok(if votes[1] > votes[0] { Decimal::Comma } else { Decimal::Point }),
        }
    }

    /// The rows that name a size, the pan or the total.
    fn labelled<'a>(
        &self,
        rows: &[&'a Row],
        column: usize,
        decimal: Decimal,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(&'a Row, Label)>, InputError> {
        let label = |row: &Row| {
            let [own, other] =
                [Some(self.sizes), self.other_sizes].map(|at| Label::parse(row.cell(at?), decimal));
            let is_lower = mentions(&self.headings[self.sizes], words::LOWER);
            match (own, other) {
                (Some(Label::Sieve(own)), Some(Label::Sieve(other))) => Some(Label::Between(own, other)),
                (Some(Label::Sieve(size)), None) | (None, Some(Label::Sieve(size)))
                    if self.other_sizes.is_some() =>
                {
                    Some(if own.is_some() == is_lower { Label::Above(size) } else { Label::Below(size) })
                }
                _ => own.or_else(|| {
                    row.cells.iter().take(self.sizes.max(column)).find_map(|it| Label::named(it))
                }),
            }
        };
        let labels: Vec<Option<Label>> = rows.iter().map(|row| label(row)).collect();
        let end = labels
            .iter()
            .position(|label| *label == Some(Label::Total))
            .map_or(rows.len(), |total| total + 1);
        let last =
            labels[..end].iter().rposition(|label| label.is_some_and(|it| it != Label::Total)).unwrap_or(0);
        let mut labelled = Vec::new();
        for (index, (&row, label)) in rows.iter().zip(labels).take(end).enumerate() {
            let cell = row.cell(self.sizes);
            let is_remark = row.cell(0).starts_with("# ") || amount(row.cell(column), decimal).is_none();
            match label {
                Some(label) => labelled.push((row, label)),
                None if is_remark => {}
                None if index > last && !cell.starts_with(char::is_numeric) => {
                    notes.push(format!("Left out the row {}, which names no size.", quoted(cell)));
                }
                None => {
                    let remedy =
                        "Write a size such as 0.5, 63 µm, No. 200, 3/8\", 2-4 or <0.063, or else pan.";
                    return Err(InputError::new(
                        self.place(row, self.sizes),
                        format!("{} is not a size", quoted(cell)),
                        remedy,
                    ));
                }
            }
        }
        if let Some(row) = rows[end..].iter().find(|row| label(row).is_some_and(|it| it.sizes().count() > 0))
        {
            let remedy = "Put the total last, and any other sample in a column of its own.";
            return Err(InputError::new(self.place(row, self.sizes), "is a sieve below the total", remedy));
        }
        if labelled.len() > MOST_SIEVES {
            let cause = format!("has more than {MOST_SIEVES} sizes");
            return Err(InputError::new(
                &self.name,
                cause,
                "Give a row for each sieve, and not for each grain.",
            ));
        }
        Ok(labelled)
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
            let remedy =
                "Add \",unit=mm\" or \",unit=um\" or \",unit=m\" or \",unit=phi\" after the file name.";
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
        if let Some(measure) = by_signs.or(Measure::stated_in(heading)).or(by_title) {
            return Ok(measure);
        }
        let values: Vec<f64> =
            entries.iter().map(|entry| entry.value).filter(|value| value.is_finite()).collect();
        let measure = Measure::shown_by(&values).ok_or_else(|| {
            let all = Measure::ALL.map(|measure| format!("\",values={}\"", measure.word())).join(" or ");
            InputError::new(
                place,
                "does not say what its numbers are",
                format!("Add {all} after the file name."),
            )
        })?;
        let reason = if measure == Measure::Retained { "add up to" } else { "run steadily up to" };
        notes.push(format!(
            "The heading does not say what the numbers are. They {reason} the whole, so they are taken for {} \
             (values= says otherwise).",
            measure.label()
        ));
        Ok(measure)
    }
}
