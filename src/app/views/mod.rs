//! The views that take turns in the middle of the window. A new one is a file here with a
//! [`view::View`], and a line in [`Views::new`]. It uses `form`, `data`, `request`, `session` and `widgets`.

mod budgets;
mod drawing_board;
mod follower;
mod gauges;
mod grains;
mod laws;
mod plan;
mod plan_controls;
mod profiles;
mod references;
mod river;
mod section;
mod sketch;
mod studies;
mod summary;
mod tabs;
mod tracers;
mod tuning;
mod turning;
mod view;
mod why;

pub(crate) use grains::Grains;
pub(crate) use profiles::TITLE as PROFILES;
pub(crate) use river::{ReachView, SectionView};
pub(crate) use studies::Studies;
pub(crate) use tabs::Views;
pub(crate) use tuning::FitView;
pub(crate) use why::TITLE as WHY;
