//! Where the sizes and the samples stand among the cells.

use super::headings::{self, joined, text};
use super::label::Label;
use super::measure::Measure;
use super::unit::SizeUnit;
use super::words::{self, mentions};
use crate::input::table::{Cells, Decimal, Row, is_missing, parse_number};

/// The headings are looked for only so far down.
const MOST_TITLE_ROWS: usize = 200;
/// More columns than this are samples, and not the workings of one.
const MOST_COMPARED: usize = 24;

/// A sheet with its sizes down a column. One that has them along a row is turned first.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub name: String,
    /// The text above the headings.
    pub title: String,
    pub above: Vec<Row>,
    pub headings: Vec<String>,
    /// From the first sieve on.
    pub rows: Vec<Row>,
    pub sizes: usize,
    /// The other ends of the classes, if they have a column of their own.
    pub other_sizes: Option<usize>,
    pub samples: Vec<Sample>,
    /// If it was turned, the line that each column came from.
    lines: Option<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub name: String,
    pub column: usize,
    /// The column and the text that mark its rows, where samples follow each other.
    pub only: Option<(usize, String)>,
}

/// A number, with or without `%` or `g` after it.
pub(super) fn amount(cell: &str, decimal: Decimal) -> Option<f64> {
    parse_number(cell.trim_end_matches(['%', 'g', ' ', '\u{a0}']), decimal)
}

fn is_amount(cell: &str) -> bool {
    amount(cell, Decimal::Point).or_else(|| amount(cell, Decimal::Comma)).is_some()
}

fn is_size(cell: &str) -> bool {
    Label::of(cell).is_some_and(|label| label.sizes().next().is_some())
}

fn has_own_unit(cell: &str) -> bool {
    Label::of(cell).is_some_and(|label| label.sizes().any(|size| size.unit.is_some()))
}

/// Whether it has two values, and no cell that looks like two run together.
pub(super) fn is_data(row: &Row) -> bool {
    let is_value = |cell: &&String| is_amount(cell) || Label::of(cell).is_some();
    let is_garbled = |cell: &String| {
        cell.starts_with(char::is_numeric) && cell.contains([' ', ',', ';', '\t']) && !is_value(&cell)
    };
    let first = || row.cells.iter().take(64);
    first().filter(is_value).count() >= 2 && !first().any(is_garbled)
}

impl Layout {
    /// The ways in which the cells can be read, the likeliest first.
    pub fn all(Cells { name, rows }: &Cells) -> Vec<Self> {
        let down = Self::headed(name, rows);
        let unheaded = down.is_none().then(|| Self::unheaded(name, rows)).flatten();
        [down, Self::across(name, rows), unheaded].into_iter().flatten().collect()
    }

    /// Under a heading that speaks of sizes, or else where the cells have units.
    fn headed(name: &str, rows: &[Row]) -> Option<Self> {
        let by_heading = (1..rows.len().min(MOST_TITLE_ROWS)).find_map(|first| {
            let top = headings::top(rows, first);
            let sizes = Self::size_columns(rows, first)
                .map(|column| (column, joined(rows[top..first].iter().map(|row| row.cell(column)))));
            let sizes = sizes.filter(|(column, heading)| {
                words::heads_sizes(heading) && !is_size(rows[first - 1].cell(*column))
            });
            // A length is surer than a sieve's number.
            let rank = |(_, heading): &(usize, String)| words::unit_in(heading).unwrap_or(SizeUnit::Inch);
            Some((first, sizes.min_by_key(rank)?.0))
        });
        let by_cells = || {
            (0..rows.len().min(MOST_TITLE_ROWS)).find_map(|first| {
                let has_units = |&column: &usize| {
                    rows[first..].iter().take(40).filter(|row| has_own_unit(row.cell(column))).count() > 1
                };
                Some((first, Self::size_columns(rows, first).find(has_units)?))
            })
        };
        let (first, sizes) = by_heading.or_else(by_cells)?;
        Self::new(name, rows, [headings::top(rows, first), first], sizes)
    }

    /// Two columns of which only the second, if any, says what it is.
    fn unheaded(name: &str, rows: &[Row]) -> Option<Self> {
        let first = rows.iter().take(MOST_TITLE_ROWS).position(is_data)?;
        let sizes = Self::size_columns(rows, first).next()?;
        Self::new(name, rows, [headings::top(rows, first), first], sizes)
    }

    /// With the sizes along a row, and a sample on each row below.
    fn across(name: &str, rows: &[Row]) -> Option<Self> {
        let has_sizes = |row: &Row| row.cells.iter().filter(|cell| is_size(cell)).count() >= 3;
        let top = rows.iter().take(MOST_TITLE_ROWS).position(has_sizes)?;
        let (title, rows) = rows.split_at(top);
        let column =
            |at: usize| Row { line: at + 1, cells: rows.iter().map(|row| row.cell(at).into()).collect() };
        let turned: Vec<Row> = (0..rows[0].cells.len().min(1000)).map(column).collect();
        let first = turned.iter().position(|row| Label::of(row.cell(0)).is_some())?;
        if first == 0 && !has_own_unit(turned[0].cell(0)) {
            return None;
        }
        let mut layout = Self::new(name, &turned, [0, first.min(1)], 0)?;
        layout.rows.drain(..first.saturating_sub(1));
        layout.title = format!("{} {}", text(title), text(&rows[..1]));
        layout.lines = Some(rows.iter().map(|row| row.line).collect());
        Some(layout)
    }

    /// Those with a size in the row `first` and in one of the next two, beside a number.
    fn size_columns(rows: &[Row], first: usize) -> impl Iterator<Item = usize> {
        let row = &rows[first];
        (0..row.cells.len().min(64)).filter(move |&column| {
            let is_beside =
                |(other, cell): (usize, &String)| other != column && (is_amount(cell) || cell == "-");
            let starts = Label::of(row.cell(column)).is_some_and(|label| label != Label::Total);
            let is_filled = |row: &Row| row.cells.iter().enumerate().any(is_beside);
            // A slip in the first size must be refused, and not taken for the heading.
            let is_slip = first > 0
                && words::heads_sizes(rows[first - 1].cell(column))
                && !words::heads_sizes(row.cell(column))
                && is_filled(row);
            let reach = if starts { 2 } else { usize::from(is_slip) };
            rows[first + 1..].iter().take(reach).any(|row| is_size(row.cell(column)) && is_filled(row))
        })
    }

    fn new(name: &str, all: &[Row], [top, first]: [usize; 2], sizes: usize) -> Option<Self> {
        let rows = all[first..].to_vec();
        let width = rows.iter().map(|row| row.cells.len()).max()?;
        let headings: Vec<String> =
            (0..width).map(|column| headings::of(&all[top..first], column, sizes)).collect();
        let is_limit =
            |column: usize, list| mentions(&headings[column], list) && words::heads_sizes(&headings[column]);
        let partner =
            |own, other| (0..width).find(|&it| it != sizes && is_limit(sizes, own) && is_limit(it, other));
        let other_sizes = partner(words::LOWER, words::UPPER).or(partner(words::UPPER, words::LOWER));
        let (name, title, above) = (name.into(), text(&all[..top]), all[..top].to_vec());
        let mut layout =
            Self { name, title, above, headings, rows, sizes, other_sizes, samples: Vec::new(), lines: None };
        layout.samples = layout.find_samples();
        Some(layout).filter(|layout| !layout.samples.is_empty())
    }

    fn sieves(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| is_size(row.cell(self.sizes)))
    }

    fn find_samples(&self) -> Vec<Sample> {
        let columns = || (0..self.headings.len()).filter(|&column| column != self.sizes);
        let group =
            columns().filter(|&column| mentions(&self.headings[column], words::SAMPLE)).find(|&column| {
                let marks: Vec<&str> = self.sieves().take(3).map(|row| row.cell(column)).collect();
                let is_plain = !self.headings[column].contains(char::is_numeric) && !is_amount(marks[0]);
                marks.len() > 2
                    && !marks[0].is_empty()
                    && is_plain | (marks[0] == marks[2] && column < self.sizes)
            });
        let holds_amounts = |&column: &usize| {
            let heading = &self.headings[column];
            let cells = || self.sieves().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
            let is_aside =
                mentions(heading, words::ASIDE) || column < self.sizes && words::is_a_count(heading);
            let is_other = match words::is_gross(heading) {
                true => self.tare_for(column).is_none(),
                false => {
                    words::heads_sizes(heading)
                        || words::is_tare(heading)
                        || is_aside
                        || Some(column) == group
                }
            };
            !is_other && 2 * cells().filter(|cell| is_amount(cell)).count() > cells().count()
        };
        let mut columns: Vec<usize> = columns().filter(holds_amounts).collect();
        if !columns.iter().all(|&column| words::is_gross(&self.headings[column])) {
            columns.retain(|&column| !words::is_gross(&self.headings[column]));
        }
        let measure = |column: &usize| Measure::stated_in(&self.headings[*column]);
        // A sheet that works its way from masses to per cent passing holds one sample, not four.
        let owner = |column: usize| {
            let mut words = words::split(&self.headings[column]);
            words.retain(|word| !words::is_about_amounts(word) && !mentions(word, words::SIZE));
            words
        };
        let is_worse = |column: usize, other: usize| match (measure(&column), measure(&other)) {
            (Some(own), Some(better)) => {
                better < own && (owner(column) == owner(other) || owner(other).is_empty())
            }
            (None, Some(_)) => owner(column) == owner(other),
            _ => false,
        };
        if columns.len() <= MOST_COMPARED {
            let rivals = columns.clone();
            columns.retain(|&column| !rivals.iter().any(|&other| is_worse(column, other)));
        }
        let named = |column: usize| match &*self.headings[column] {
            "" => format!("column {}", column + 1),
            heading => heading.to_owned(),
        };
        let Some(group) = group else {
            return columns
                .iter()
                .map(|&column| Sample { name: named(column), column, only: None })
                .collect();
        };
        let mut marks: Vec<&str> = self.sieves().map(|row| row.cell(group)).collect();
        let mut seen = std::collections::HashSet::new();
        marks.retain(|mark| seen.insert(*mark));
        let sample = |mark: &str, column: usize| {
            let heading = if columns.len() > 1 { &*self.headings[column] } else { "" };
            Sample { name: joined([mark, heading].into_iter()), column, only: Some((group, mark.into())) }
        };
        marks.iter().flat_map(|mark| columns.iter().map(|&column| sample(mark, column))).collect()
    }

    /// The column of empty sieves, if this one holds their masses with the grains.
    pub fn tare_for(&self, column: usize) -> Option<usize> {
        let tares = (0..self.headings.len()).filter(|&it| words::is_tare(&self.headings[it]));
        tares.min_by_key(|it| it.abs_diff(column)).filter(|_| words::is_gross(&self.headings[column]))
    }

    /// Tables that stand side by side have each their own sizes.
    pub fn beside(&self, sample: &Sample) -> Self {
        let heading = &self.headings[self.sizes];
        let is_alike = |other: &String| {
            other == heading || words::heads_sizes(other) && words::unit_in(other) == words::unit_in(heading)
        };
        let has_own =
            |&it: &usize| self.other_sizes.is_none() && !heading.is_empty() && is_alike(&self.headings[it]);
        let first = self.samples[0].column;
        Self { sizes: (first..sample.column).rfind(has_own).unwrap_or(self.sizes), ..self.clone() }
    }

    /// A cell's place in the file.
    pub fn place(&self, row: &Row, column: usize) -> String {
        let (line, column) =
            self.lines.as_ref().map_or((row.line, column + 1), |lines| (lines[column], row.line));
        format!("{}, line {line}, column {column}", self.name)
    }

    /// Whether its words are those of a sieve analysis, and of no other table.
    pub fn speaks_of_grains(&self) -> bool {
        let heading = &self.headings[self.sizes];
        let is_sieved =
            |text: &str| [words::PASSING, words::RETAINED].iter().any(|list| mentions(text, list));
        let is_fine = |unit| unit <= SizeUnit::Micrometre || unit == SizeUnit::Phi;
        mentions(heading, words::SIZE)
            || self.samples.iter().any(|sample| is_sieved(&sample.name))
            || words::unit_in(heading).is_some_and(is_fine) && self.sizes == 0
            || self
                .sieves()
                .filter_map(|row| Label::of(row.cell(self.sizes))?.sizes().last()?.unit)
                .any(is_fine)
    }
}
