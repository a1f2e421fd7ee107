//! Tables of users' data. A file is parsed to a [`Table`], which a window can preview, and a
//! selection then turns two of its columns into a [`Series`] in SI units.
//!
//! What is known of particular publishers' files is in `agency.rs`, and the words for each
//! quantity are in `vocabulary.rs`.

mod agency;
mod amount;
mod calendar;
mod cells;
mod codes;
mod gaps;
mod grid;
mod guess;
mod header;
mod heading;
mod load;
mod number;
mod open;
mod parsed;
mod preamble;
mod reader;
mod scattered;
mod section_columns;
mod section_rows;
mod selection;
mod series;
mod shape;
mod sheet;
mod source;
mod subject;
#[cfg(test)]
mod tests;
mod text;
mod times;
mod track;
mod unfold;
mod unit;
mod vocabulary;
mod wording;

pub(crate) use amount::amount;
pub(crate) use cells::{Cells, Row};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use guess::{Axis, Guess, Purpose};
pub(super) use number::{Decimal, is_missing, parse as parse_number};
pub(crate) use section_columns::SectionColumns;
pub(crate) use section_rows::{SectionRow, SectionRows};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use selection::{ColumnRef, River, Selection};
pub(crate) use source::split_options;
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use unit::{Dimension, Unit};
pub(crate) use wording::{add, listed, quoted};
pub(crate) use {parsed::Table, series::Series, source::Source, vocabulary::Quantity};
