//! What an explicit step treats implicitly within each cell.

use super::Carried;
use super::active::ByClass;
use super::fluxes::Scene;

const MOST_ITERATIONS: usize = 12;

impl Carried {
    /// Slows a cargo that would trade faster than the step can follow. What that keeps from it goes to the bed.
    pub(super) fn soften_trades(&self, Scene { sight, step, .. }: Scene, rates: &mut [f64]) {
        let (layout, grid) = (&self.layout, self.host.grid());
        let span = step / self.host.physics().factors.bed;
        for (cargo, trades) in layout.cargoes.iter().zip(&sight.trades) {
            for (index, trade) in trades.iter().enumerate() {
                let (cell, class) = (index / layout.classes, index % layout.classes);
                let stream = &sight.cells[cell].stream;
                let stiffness = span * (trade.rate + stream.discharge / (stream.volume * grid.width(cell)));
                if stiffness > 1.0 {
                    let place = layout.held(cargo, class, 0, cell);
                    let refused = rates[place] * (1.0 - 1.0 / stiffness);
                    rates[place] -= refused;
                    layout.raise(rates, class, cell, refused);
                }
            }
        }
    }

    /// Spasojevic and Holly's (1994) solve in each cell: the bed and the fractions at the end of the
    /// step, with the pick-up and the exchange across the active layer's floor taken from those.
    pub(super) fn solve_each_cell(&self, Scene { state, sight, step, .. }: Scene, rates: &mut [f64]) {
        let (layout, count) = (&self.layout, self.layout.classes);
        let (Some(active), Some(cargo), Some(trades)) =
            (&self.active, layout.suspension(), sight.trades.last())
        else {
            // Without pick-up the balance of the active layer is its own solution.
            return;
        };
        for cell in 0..layout.cells {
            let (seen, trades, first) =
                (sight.of(cell, count), &trades[cell * count..][..count], self.loose(state, cell));
            let (mut loose, mut spared, mut floor): (_, ByClass, ByClass) = (first, [0.0; _], [0.0; _]);
            for _ in 0..MOST_ITERATIONS {
                let (fractions, volume) = self.surface_within(cell, loose);
                let whole: f64 = loose[..count].iter().sum();
                if whole >= active.targets[cell] || !active.store.top(cell, &mut floor[..count]) {
                    floor = fractions;
                }
                // The Jacobian is a diagonal less one outer product, which Sherman and Morrison's formula inverts.
                let mut pairs: ByClass<[f64; 2]> = [[0.0; 2]; _];
                for class in 0..count {
                    let lift = trades[class].lift;
                    spared[class] = lift * (seen[class].lifting - fractions[class]);
                    let residual = first[class] + step * (rates[layout.loose(class, cell)] + spared[class])
                        - loose[class];
                    let stiffness = step * lift / volume.max(whole).max(1e-14);
                    pairs[class] = [residual, stiffness * floor[class]].map(|part| part / (1.0 + stiffness));
                }
                let [direct, echo] =
                    [0, 1].map(|part| pairs[..count].iter().map(|pair| pair[part]).sum::<f64>());
                let rise = direct / (1.0 - echo).max(1e-12);
                let changes = pairs[..count].iter().map(|[direct, echo]| direct + echo * rise);
                let largest = loose.iter_mut().zip(changes).fold(0.0, |largest, (loose, change)| {
                    *loose += change;
                    change.abs().max(largest)
                });
                if largest <= 1e-12 * active.targets[cell] {
                    break;
                }
            }
            for (class, &spared) in spared[..count].iter().enumerate() {
                rates[layout.held(cargo, class, 0, cell)] -= spared;
                layout.raise(rates, class, cell, spared);
            }
        }
    }
}
