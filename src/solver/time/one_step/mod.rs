//! Schemes that cannot be split from their explicit time step.

mod bed_first;
pub(super) mod flux_wave;
mod propagation;
pub(super) mod split;
pub(crate) mod stecca;
#[cfg(test)]
mod tests;
pub(super) mod wcar;
