//! What a heavy load does to the momentum of the flow (Wu 2008, eq. 9.63). With ρ the mixture's density and ρ_b the bed's,
//!
//! ```text
//! q_t + … = −(g h² / 2ρ) ∇ρ + ((ρ_b − ρ) / ρ) u z_t
//! ```

use super::Carried;
use super::fluxes::Scene;
use crate::physics::FILM;

impl Carried {
    /// `rates` holds that of the bed already.
    pub(super) fn push_the_flow(&self, Scene { state, sight, .. }: Scene, rates: &mut [f64]) {
        let (physics, cells) = (self.host.physics(), self.layout.cells);
        let density = |cell: usize| 1.0 + self.submerged_density * sight.cells[cell].crowding;
        let is_wet = |cell: usize| sight.cells[cell].stream.depth > 10.0 * FILM;
        for cell in (0..cells).filter(|&cell| is_wet(cell)) {
            let (stream, own) = (&sight.cells[cell].stream, density(cell));
            // Beside a shallower cell only the shared part of the depth feels a difference.
            let rise = |other: usize| {
                (density(other) - own) * (sight.cells[other].stream.depth / stream.depth).min(1.0)
            };
            let wet = self.network.neighbours(cell).filter(|&(other, _)| is_wet(other));
            let slopes = gradient(wet.map(|(other, step)| (step, rise(other))));
            let pressure = 0.5 * physics.gravity * stream.depth * stream.volume / own;
            let heavier = (1.0 + self.submerged_density / physics.bulking) / own - 1.0;
            let gain = heavier * rates[self.layout.bed(cell)] / stream.volume;
            for (place, slope) in (cells + cell..self.layout.bed(0)).step_by(cells).zip(slopes) {
                rates[place] += gain * state[place] - pressure * slope;
            }
        }
    }
}

/// By least squares, from the steps to a cell's neighbours and the rises along them.
fn gradient(rises: impl Iterator<Item = ([f64; 2], f64)>) -> [f64; 2] {
    let add = |[xx, xy, yy, bx, by]: [f64; 5], ([x, y], rise): ([f64; 2], f64)| {
        [xx + x * x, xy + x * y, yy + y * y, bx + x * rise, by + y * rise]
    };
    let [xx, xy, yy, bx, by] = rises.fold([0.0; 5], add);
    let (determinant, trace) = (xx * yy - xy * xy, (xx + yy).max(f64::MIN_POSITIVE));
    match determinant > 1e-6 * trace * trace {
        true => [(yy * bx - xy * by) / determinant, (xx * by - xy * bx) / determinant],
        false => [bx / trace, by / trace],
    }
}
