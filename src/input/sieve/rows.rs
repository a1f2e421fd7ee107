//! Which rows under the headings are the analysis, and which are remarks and sums below it.

use super::label::Label;
use super::layout::{Layout, amount};
use super::measure::SLACK;
use super::words::{self, mentions};
use crate::InputError;
use crate::input::table::{Decimal, Row, quoted};

const MOST_SIEVES: usize = 1000;

fn is_sized(label: &Option<Label>) -> bool {
    label.is_some_and(|it| it.sizes().next().is_some())
}

fn has_pan(labelled: &[(&Row, Label)]) -> bool {
    labelled.iter().any(|(_, label)| label.is_open_below())
}

/// With no empty row between.
fn follows(row: &Row, above: &[(&Row, Label)]) -> bool {
    matches!(above, [.., (before, _), (last, _)] if row.line - last.line <= last.line - before.line)
}

impl Layout {
    fn label(&self, row: &Row, column: usize, decimal: Decimal) -> Option<Label> {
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
                // Further right, the same words may be a remark on a sieve.
                let reach = if row.cell(self.sizes).is_empty() { usize::MAX } else { self.sizes.max(column) };
                row.cells.iter().take(reach).find_map(|it| Label::named(it))
            }),
        }
    }

    /// The rows that name a size, the pan or the total.
    pub(super) fn labelled<'a>(
        &self,
        rows: &[&'a Row],
        column: usize,
        decimal: Decimal,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(&'a Row, Label)>, InputError> {
        let value = |row: &Row| amount(row.cell(column), decimal).filter(|_| !row.cell(0).starts_with("# "));
        let labels: Vec<Option<Label>> = rows.iter().map(|row| self.label(row, column, decimal)).collect();
        let is_sieved = |(label, row): (&Option<Label>, &&Row)| {
            label.is_some_and(|it| it != Label::Total) && value(row).is_some()
        };
        let end = labels.iter().zip(rows).rposition(is_sieved).map_or(0, |last| last + 1);
        if end > MOST_SIEVES {
            let cause = format!("has more than {MOST_SIEVES} sizes");
            return Err(InputError::new(
                &self.name,
                cause,
                "Give a row for each sieve, and not for each grain.",
            ));
        }
        let mut labelled: Vec<(&Row, Label)> = Vec::new();
        for (index, (&row, label)) in rows.iter().zip(labels).enumerate() {
            let (cell, last) = (row.cell(self.sizes), labelled.last().map(|(_, label)| *label));
            let is_closed = last == Some(Label::Total) || last == Some(Label::Pan) && labelled.len() > 1;
            let label = match (label, value(row)) {
                (label, Some(_)) if last == Some(Label::Total) && is_sized(&label) => {
                    let remedy = "Put the total last, and any other sample in a column of its own.";
                    return Err(InputError::new(
                        self.place(row, self.sizes),
                        "is a sieve below the total",
                        remedy,
                    ));
                }
                _ if last == Some(Label::Total) => continue,
                (None, None) => continue,
                (label, None) if index >= end && is_closed && is_sized(&label) => continue,
                (Some(Label::Sieve(size)), _) if label == last && mentions(cell, words::PASSING) => {
                    Label::Below(size)
                }
                (Some(label), _) => label,
                (None, Some(_)) if mentions(cell, words::WASHED) && !mentions(cell, words::STAGE) => {
                    Label::Pan
                }
                (None, Some(_)) if index < end || cell.starts_with(char::is_numeric) && !is_closed => {
                    return Err(self.no_size(row));
                }
                (None, Some(own)) => {
                    let sum: f64 = labelled.iter().filter_map(|(row, _)| value(row)).sum();
                    match self.last_row(row, &labelled, own / sum) {
                        Some(label) => {
                            let name = if label == Label::Pan { "pan" } else { "total" };
                            notes.push(format!("The {own} below the sieves is taken for the {name}."));
                            label
                        }
                        None if self.may_be_the_pan(row, &labelled, column) => return Err(self.no_size(row)),
                        None => {
                            notes.push(format!(
                                "Left out the rows from {} on, which name no size.",
                                quoted(cell)
                            ));
                            break;
                        }
                    }
                }
            };
            labelled.push((row, label));
        }
        Ok(labelled)
    }

    fn no_size(&self, row: &Row) -> InputError {
        let remedy =
            "Write a size such as 0.5, 63 µm, No. 200, 3/8\", 2-4 or <0.063, or else pan, or remove the row.";
        let cause = format!("{} is not a size", quoted(row.cell(self.sizes)));
        InputError::new(self.place(row, self.sizes), cause, remedy)
    }

    /// What a row below the sieves is that has no name, or names the fines. `share` is its value over their sum.
    fn last_row(&self, row: &Row, above: &[(&Row, Label)], share: f64) -> Option<Label> {
        let is_nameless = row.cells.iter().all(|cell| !cell.contains(char::is_alphabetic));
        let is_fines = mentions(row.cell(self.sizes), words::FINES) && follows(row, above);
        match () {
            _ if is_nameless && (has_pan(above) || (share - 1.0).abs() <= SLACK) => Some(Label::Total),
            _ if (is_nameless || is_fines) && !has_pan(above) => Some(Label::Pan),
            _ => None,
        }
    }

    /// A pan in an unknown language must not be left out of the masses.
    fn may_be_the_pan(&self, row: &Row, above: &[(&Row, Label)], column: usize) -> bool {
        words::is_weighed(&self.headings[column]) && follows(row, above) && !has_pan(above)
    }

    /// The first bare size that breaks the order of the others, as a slip or a change of unit does.
    pub(super) fn disorder(&self, labelled: &[(&Row, Label)]) -> Option<InputError> {
        let bare = |&(row, label): &(&Row, Label)| match label {
            Label::Sieve(size) if size.unit.is_none() && size.value != 0.0 => {
                Some((size.value, self.place(row, self.sizes)))
            }
            _ => None,
        };
        let sizes: Vec<_> = labelled.iter().filter_map(bare).collect();
        let turn = sizes.windows(3).find(|it| (it[1].0 - it[0].0) * (it[2].0 - it[1].0) < 0.0)?;
        Some(InputError::new(
            &turn[2].1,
            format!("the sizes {}, {} and {} are out of order", turn[0].0, turn[1].0, turn[2].0),
            "Correct or sort them. If their units differ, write each with its own, as in 2 mm and 850 µm.",
        ))
    }
}
