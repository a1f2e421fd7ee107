//! The modified Roe scheme (Bilanceri et al. 2010, §3.3): ½(F_L + F_R) − ½|A|ΔW.
//!
//! |A|ΔW is taken as sgn(A) times the jump in flux and bed slope. The two are equal for a Roe
//! matrix, and the second needs no Roe average of the transport law.

use super::{Face, Flux};
use crate::number::Real;
use crate::physics::Speeds;

#[inline(always)]
pub(super) fn flux<T: Real>(face: &Face<T>, speeds: &Speeds<T>) -> Flux<T> {
    let Face { left, right, waves, .. } = face;
    let factors = waves.factors;
    let (carried_left, carried_right) = (left.q * left.u, right.q * right.u);
    let pressure = waves.c2 * (right.level() - left.level());
    let [water, momentum, bed] = waves.sign(
        speeds,
        [
            (right.q - left.q) * factors.water,
            carried_right - carried_left + pressure + waves.c2 * face.friction_head,
            face.bed_flux_jump() * factors.bed,
        ],
    );
    let carried = carried_left + carried_right - momentum;
    Flux {
        water: (left.q + right.q - water * (1.0 / factors.water)) * 0.5,
        momentum_left: (carried + pressure) * 0.5,
        momentum_right: (carried - pressure) * 0.5,
        bed: (face.bed_fluxes[0] + face.bed_fluxes[1] - bed * (1.0 / factors.bed)) * 0.5,
    }
}
