//! Cutting text into cells, whatever parts them.

use super::grid::{Grid, SAMPLE_ROWS, is_value, may_be_value};
use crate::InputError;
use crate::base::dates::clock;
use std::borrow::Cow;

/// In order of preference when several fit: a comma may be a decimal mark, so it comes last.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ' ', ','];
const MAX_LINE_BYTES: usize = 1 << 20;

pub(super) fn split(text: &str, header: Option<usize>) -> Result<Grid, InputError> {
    let text = text.trim_start_matches('\u{feff}');
    let declared = text.lines().next().and_then(|line| line.trim_matches('"').strip_prefix("sep="));
    let declared = declared.and_then(|rest| rest.chars().next());
    let separator = declared.unwrap_or_else(|| detect(text));
    let mut grid = Grid::default();
    (grid.spaced, grid.semicolons) = (separator == ' ', separator == ';');
    grid.aligned = grid.spaced && is_aligned(text);
    let (mut rest, mut number, mut cells) = (text, 1, Vec::new());
    while !rest.is_empty() {
        let length = record_length(rest, separator);
        let (record, line) = (rest[..length].trim_end_matches(['\n', '\r']), number);
        number += rest[..length].matches('\n').count();
        rest = &rest[length..];
        if length > MAX_LINE_BYTES {
            let remedy = "Give a table with a line for each point.";
            return Err(InputError::new(format!("line {line}"), "is longer than the limit of 1 MiB", remedy));
        }
        let is_rule = record.len() > 2 && record.chars().all(|letter| "-=|:+ ".contains(letter));
        if is_rule || record.starts_with("```") || (line == 1 && declared.is_some()) {
            continue;
        }
        let comment = comment_text(record);
        match grid.aligned {
            true => cut_at_runs(comment.unwrap_or(record), &mut cells),
            false => cut(comment.unwrap_or(record), separator, &mut cells),
        }
        grid.push(line, &cells, comment.is_some() && header != Some(line))?;
    }
    Ok(grid)
}

fn comment_text(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let errors = ["#N/A", "#DIV/", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#NV", "#WERT!"];
    let text = ["#", "%", "//", "!"].iter().find_map(|mark| line.strip_prefix(mark));
    text.filter(|_| !errors.iter().any(|error| line.starts_with(error)))
}

fn plain_lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.lines().filter(|line| line.len() < MAX_LINE_BYTES && comment_text(line).is_none())
}

/// Whether the headings match the rows only if single spaces are left inside cells, as in `Min Ch El`.
fn is_aligned(text: &str) -> bool {
    let has_words = |line: &&str| line.contains(char::is_alphanumeric);
    let lines: Vec<&str> = plain_lines(text).filter(has_words).take(100).collect();
    let count = |line: &str| {
        let (mut wide, mut narrow) = (Vec::new(), Vec::new());
        cut_at_runs(line, &mut wide);
        cut(line, ' ', &mut narrow);
        (wide.len(), narrow.len(), wide.iter().filter(|cell| is_value(cell)).count() >= 2)
    };
    let counts: Vec<_> = lines.into_iter().map(count).collect();
    let Some(first) = counts.iter().position(|&(.., is_data)| is_data) else { return false };
    let (wide, narrow, _) = counts[first];
    let alike = counts[first..].iter().filter(|count| count.0 == wide).count();
    let heads = |count: &(usize, usize, bool)| count.0 == wide && (count.1 != narrow || narrow != wide);
    let is_finer = |count: &(usize, usize, bool)| count.2 && count.0 < wide && count.1 >= narrow;
    5 * alike >= 4 * (counts.len() - first)
        && counts[first.saturating_sub(2)..first].iter().any(heads)
        && !counts[first..].iter().any(is_finer)
}

pub(super) fn cut_at_runs<'a>(line: &'a str, cells: &mut Vec<Cow<'a, str>>) {
    cells.clear();
    let parts = line.split("  ").flat_map(|part| part.split('\t')).map(str::trim);
    cells.extend(parts.filter(|cell| !cell.is_empty()).map(Cow::from));
}

/// The separator that finds two values on the most lines.
fn detect(text: &str) -> char {
    // The last lines count too, since a record may begin with a long gap.
    let mut rest = plain_lines(text);
    let mut lines: Vec<&str> = rest.by_ref().take(SAMPLE_ROWS).collect();
    lines.extend(rest.rev().take(SAMPLE_ROWS / 10));
    let mut cells = Vec::new();
    let mut score = |separator: char| {
        let mut has_two = |line| {
            cut(line, separator, &mut cells);
            cells.iter().filter(|cell| may_be_value(cell.trim())).nth(1).is_some()
        };
        lines.iter().filter(|line| has_two(**line)).count()
    };
    let scores = SEPARATORS.map(&mut score);
    let best = scores.into_iter().max().unwrap_or(0);
    if best == 0 {
        return ['\t', ';', ','].into_iter().find(|&separator| text.contains(separator)).unwrap_or(' ');
    }
    // A row with a gap can favour spaces or commas by chance, so the other separators need only half.
    let fits = |index: &usize| if *index < 3 { 2 * scores[*index] > best } else { scores[*index] == best };
    SEPARATORS[(0..SEPARATORS.len()).find(fits).unwrap_or(0)]
}

/// The bytes up to the next line end that is not inside a quoted cell.
pub(super) fn record_length(text: &str, separator: char) -> usize {
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |at| from + at + 1);
    let first = line_end(0);
    let line = &text[..first];
    let opens_cell =
        |at: usize| line[..at].trim_end_matches(' ').chars().next_back().is_none_or(|c| c == separator);
    if line.matches('"').count().is_multiple_of(2) || !line.rfind('"').is_some_and(opens_cell) {
        return first;
    }
    // A stray quote must not swallow rows, so the cell has to close soon and hold no data.
    let mut end = first;
    for _ in 0..8 {
        let next = &text[end..line_end(end)];
        end += next.len();
        if next
            .split('"')
            .next()
            .is_some_and(|inside| inside.split(separator).filter(|cell| is_value(cell.trim())).count() > 1)
        {
            break;
        }
        if next.contains('"') {
            return end;
        }
    }
    first
}

pub(super) fn cut<'a>(line: &'a str, separator: char, cells: &mut Vec<Cow<'a, str>>) {
    cells.clear();
    let spaced = separator == ' ';
    let is_separator = |letter: char| letter == separator || (spaced && letter == '\t');
    let mut rest = Some(line);
    while let Some(text) = rest {
        let text = text.trim_start_matches(|letter| letter == ' ' || (spaced && letter == '\t'));
        let closing = text.strip_prefix('"').and_then(|inner| {
            let mut quotes = inner.match_indices('"').map(|(at, _)| at + 1).enumerate();
            quotes.find(|&(count, at)| count % 2 == 0 && !text[at + 1..].starts_with('"')).map(|(_, at)| at)
        });
        let from = closing.unwrap_or(0);
        let end = text[from..].find(is_separator).map(|at| from + at);
        rest = end.map(|end| &text[end + separator.len_utf8()..]);
        let cell = text[..end.unwrap_or(text.len())].trim_end();
        let cell = if closing == Some(cell.len().wrapping_sub(1)) { &cell[1..from] } else { cell };
        match cells.last_mut() {
            Some(last) if spaced && belongs_to(last, cell) => *last = format!("{last} {cell}").into(),
            _ if spaced && text.is_empty() => {}
            _ => cells.push(cell.into()),
        }
    }
}

/// Whether a space lies inside a cell: `x [m]`, `z (m AOD)` or `2024-03-01 12:00`.
fn belongs_to(last: &str, next: &str) -> bool {
    let is_open = || last.contains(['[', '(']) && !last.ends_with([']', ')']);
    let is_unit = || next.starts_with(['[', '(']) && !last.ends_with([']', ')']) && !is_value(last);
    let is_clock = || next.contains(':') && !last.contains(':') && clock::is_moment(last);
    let names_clock = || last.eq_ignore_ascii_case("date") && next.eq_ignore_ascii_case("time");
    last.len() < 80 && (is_open() || is_unit() || is_clock() || names_clock())
}
