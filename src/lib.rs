//! River-bed evolution: the shallow-water equations coupled to the Exner equation.

#[cfg(feature = "gui")]
mod app;
mod chart;
mod error;
mod export;
mod files;
mod import;
mod mesh;
mod units;

pub use error::InputError;
