//! Shallow water and a bed on a grid: a rate of change for each unknown, and its linearisation.

pub(crate) mod channel;
pub(crate) mod face;
mod films;
mod host;
mod interface;
mod links;
mod plane;
mod repair;
pub(crate) mod river;
mod roughness;
pub(crate) mod routes;
#[cfg(test)]
mod tests;

pub(crate) use channel::Channel;
pub(crate) use host::{Fall, Host, Opening, Stream};
pub(crate) use interface::{Effort, Moment, Pace, Picture, SortingWaves, Space, Update, Worst};
pub(crate) use links::Links;
pub(crate) use plane::Plane;
pub(crate) use river::River;
