//! A-DOT (Carraro et al. 2018): the Osher-type solver of Dumbser and Toro (2011), whose viscosity
//! is the mean of |A| along the straight path between the two sides.
//!
//! The paper also integrates A itself by quadrature. Here that part is the exact jump in flux, so
//! that no sediment is lost.

use super::{Face, Flux, Side};
use crate::math::number::{Job, Real};
use crate::physics::{FILM, Physics, Speeds};

/// Three-point Gauss quadrature on [0, 1]: each place and its weight.
pub(crate) const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

#[inline(always)]
pub(super) fn flux<T: Real>(face: &Face<T>, _: &Speeds<T>) -> Flux<T> {
    let Face { physics, left, right, friction_head, across, .. } = *face;
    let span = [right.h - left.h, right.q - left.q, right.z - left.z + friction_head];
    face.centred(left.h.apart(Path { physics, from: left, span, across }))
}

struct Path<'a, T> {
    physics: &'a Physics,
    from: Side<T>,
    span: [T; 3],
    across: Option<[T; 2]>,
}

impl<T: Real> Job for Path<'_, T> {
    /// ∫ |M A| ds ΔW
    type Output = [T; 3];

    #[inline(always)]
    fn run(self) -> [T; 3] {
        let Self { physics, from, span, across } = self;
        let mut sum = [from.h.constant(0.0); 3];
        for (place, weight) in GAUSS {
            let depth = (from.h + span[0] * place).at_least(FILM);
            let u = (from.q + span[1] * place) / depth;
            let load = match across {
                None => physics.bed_flux(depth, u),
                Some([left, right]) => physics.oblique_bed_flux(depth, u, left + (right - left) * place),
            };
            let waves = physics.linearised(depth, u, load.by_depth, load.by_velocity);
            let absolute = waves.sign(&waves.speeds(), waves.times(span));
            for k in 0..3 {
                sum[k] = sum[k] + absolute[k] * weight;
            }
        }
        sum
    }
}
