//! The views of a river of cross-sections: one section at a time, and the whole reach in 3D.

mod cursor;
mod handles;
mod point_table;
mod reach;
mod section;
mod survey;

pub(super) use cursor::{Cursor, Stops};
pub(crate) use reach::ReachView;
pub(crate) use section::SectionView;
