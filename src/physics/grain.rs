//! What the laws of one size and those of a mixture share.

use crate::math::number::Real;

/// Of water, in m²/s.
pub(super) const VISCOSITY: f64 = 1e-6;
pub(super) const KARMAN: f64 = 0.4;
/// Grains under this size, in metres, are sand.
pub(super) const SAND: f64 = 2e-3;

/// The flow over the bed, as a law sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BedFlow<T> {
    /// Above zero.
    pub depth: T,
    pub speed: T,
    pub drag: T,
}

/// Wilcock and Crowe's reference Shields number of the mean size, for a surface with this share of sand.
pub(super) fn wilcock_threshold<T: Real>(sand: T) -> T {
    (sand * -20.0).exp() * 0.015 + 0.021
}
