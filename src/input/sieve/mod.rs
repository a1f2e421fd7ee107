//! Sieve curves, as laboratories write them. `layout` finds the sizes and the samples among the cells,
//! `sample` reads one of those, and `classes` turns its numbers into a [`Curve`].

mod classes;
mod curve;
mod doubts;
mod headings;
mod label;
mod layout;
mod measure;
mod options;
mod readings;
mod rows;
mod sample;
mod source;
#[cfg(test)]
mod tests;
mod unit;
mod words;

pub(crate) use curve::{Class, Curve};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub(crate) use {measure::Measure, unit::SizeUnit};
pub(crate) use {options::Options, source::Analysis};
