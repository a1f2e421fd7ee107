//! The rate of change of the bed and of what the water holds, and how short an explicit step they ask for.

use super::Carried;
use super::fluxes::{Passage, Scene};
use crate::scenario::Sorting;
use crate::solver::space::{Links, Update};

/// Hiding and second order make a sorting wave act up to this much faster than its quickest class.
const SORTING_MARGIN: f64 = 1.5;

/// The Courant numbers of a step of one second of bed time.
#[derive(Clone, Copy, Default)]
pub(super) struct Haste {
    /// Of whatever an explicit step must follow.
    pub explicit: f64,
    /// Of what the run's way of sorting leaves explicit, even in an implicit step.
    pub lagged: f64,
}

impl Carried {
    /// Fills `rate` from the host's, which must be of the same state.
    pub(super) fn balance(
        &self,
        scene: Scene,
        passages: &mut [Passage],
        lanes: &mut [f64],
        rate: &mut Update,
    ) -> Haste {
        let (layout, water_end) = (&self.layout, self.layout.bed(0));
        rate.cells[..water_end].copy_from_slice(&self.hosts.cells[..water_end]);
        rate.cells[water_end..].fill(0.0);
        rate.faces[..layout.faces].copy_from_slice(&self.hosts.faces[..layout.faces]);
        rate.faces[layout.faces..].fill(0.0);
        for &face in &self.network.used {
            passages[face] = self.passage(scene, face);
            self.cross(scene, face, &mut passages[face], lanes);
            layout.enter(&mut rate.faces, face, lanes);
            self.network.pass(face, 1.0, |cell, scale| self.receive(&mut rate.cells, cell, lanes, scale));
        }
        rate.faces.chunks_mut(layout.faces).skip(1).for_each(|fluxes| self.network.copy_to_twin(fluxes));
        let mut haste = Haste::default();
        for cell in 0..layout.cells {
            let stirred = self.trade(scene, cell, &mut rate.cells);
            let own = self.haste(scene, passages, cell);
            haste = Haste {
                explicit: haste.explicit.max(own.explicit).max(stirred),
                lagged: haste.lagged.max(own.lagged),
            };
        }
        if layout.is_dense {
            self.push_the_flow(scene, &mut rate.cells);
        }
        haste
    }

    #[inline(always)]
    fn receive(&self, rates: &mut [f64], cell: usize, lanes: &[f64], scale: f64) {
        let (layout, (bed_load, suspended)) = (&self.layout, lanes.split_at(self.layout.classes));
        for (class, flux) in bed_load.iter().enumerate() {
            match layout.lag() {
                Some(lag) => rates[layout.held(lag, class, 0, cell)] += flux * scale,
                None => layout.raise(rates, class, cell, flux * scale),
            }
        }
        if let Some(cargo) = layout.suspension() {
            for (lane, flux) in suspended.iter().enumerate() {
                rates[layout.held(cargo, 0, lane, cell)] += flux * scale;
            }
        }
    }

    /// The share of a cell's water that the flow takes away in a second of flow time.
    pub(super) fn draining(&self, scene: Scene, cell: usize) -> f64 {
        -self.hosts.cells[cell] * self.water_scale() / scene.sight.cells[cell].stream.volume.max(1e-3)
    }

    /// Adds what a cell's cargoes trade with the bed and between layers. Returns the quickest such exchange between layers.
    fn trade(&self, scene: Scene, cell: usize, rates: &mut [f64]) -> f64 {
        let (layout, per_factor, mut quickest) =
            (&self.layout, 1.0 / self.host.physics().factors.bed, 0.0_f64);
        for (cargo, trades) in layout.cargoes.iter().zip(&scene.sight.trades) {
            for (class, seen) in scene.sight.of(cell, layout.classes).iter().enumerate() {
                let (trade, place) =
                    (trades[cell * layout.classes + class], |layer| layout.held(cargo, class, layer, cell));
                let settling =
                    trade.rate * scene.state[place(0)] * per_factor - trade.lift * seen.drawn_by(cargo);
                rates[place(0)] -= settling;
                layout.raise(rates, class, cell, settling);
                if cargo.layers == 1 {
                    continue;
                }
                let stirring = self.stirring(scene.sight, cargo, [cell, class], self.draining(scene, cell));
                let mut sinking = 0.0;
                for layer in 0..cargo.layers - 1 {
                    let [up, down] =
                        cargo.column.exchange(layer, stirring, self.run.order).map(|rate| rate * per_factor);
                    let rising = up * scene.state[place(layer)] - down * scene.state[place(layer + 1)];
                    rates[place(layer)] -= rising;
                    rates[place(layer + 1)] += rising;
                    (quickest, sinking) = (quickest.max(up + sinking).max(down), down);
                }
            }
        }
        quickest
    }

    /// What leaves a cell for each unit of its size: water, and the mixing and the spreading of a unit difference.
    #[inline(always)]
    pub(super) fn outflows(&self, passages: &[Passage], cell: usize) -> [f64; 3] {
        let add = |[water, mixing, spreading]: [f64; 3], (face, sign): (usize, f64)| {
            let passage = &passages[face];
            [
                water + (sign * passage.leaving).max(0.0),
                mixing + passage.mixing,
                spreading + passage.spreading,
            ]
        };
        self.network.faces_of(cell).fold([0.0; 3], add).map(|sum| sum * self.network.per_size(cell))
    }

    fn haste(&self, Scene { sight, .. }: Scene, passages: &[Passage], cell: usize) -> Haste {
        let ([water, mixing, spreading], count) = (self.outflows(passages, cell), self.layout.classes);
        let spread =
            SORTING_MARGIN * spreading / (sight.cells[cell].stream.volume * self.host.physics().factors.bed);
        let Some(active) = self.active.as_ref().filter(|_| count > 1) else {
            return Haste { explicit: spread, lagged: 0.0 };
        };
        let (mut rolling, mut lifting) = (0.0_f64, 0.0_f64);
        for (class, seen) in sight.of(cell, count).iter().enumerate() {
            rolling = rolling.max(seen.potential * water + mixing);
            lifting = lifting.max(sight.trades.iter().map(|trades| trades[cell * count + class].lift).sum());
        }
        let [rolling, lifting] = [rolling, lifting].map(|rate| SORTING_MARGIN * rate / active.targets[cell]);
        let [explicit, lagged] = match self.run.sorting {
            Sorting::Coupled => [rolling + lifting, 0.0],
            Sorting::WuExplicit => [rolling + lifting; 2],
            Sorting::WuImplicit => [0.0; 2],
            Sorting::Newton => [rolling; 2],
        };
        Haste { explicit: explicit.max(spread), lagged }
    }
}
