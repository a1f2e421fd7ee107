//! The user's data in the window: importing it, editing it and scoring the runs against it.
//! It uses `request`, `dialogs`, `session` and `widgets`.

mod area;
mod desk;
mod editor;
mod import;
mod importer;
mod names;
mod river;
mod rows;
pub(crate) mod scores;
mod sieve;

pub(crate) use desk::Desk;
pub(crate) use importer::Target;
pub(crate) use names::{BED, MESH};
