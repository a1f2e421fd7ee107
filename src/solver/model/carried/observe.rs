//! What a frame shows of the classes, the cargoes and the strata.

use super::Carried;
use super::fluxes::Scene;
use super::layout::Layout;
use crate::scenario::Order;
use crate::solver::space::{Moment, Picture};
use crate::solver::state::{Band, Quantity as Q, Strata};
use ndarray::{Array2, Axis, aview1};

/// The rows that come after the host's, in the order in which [`Carried::show`] fills them.
pub(super) fn shown(layout: &Layout) -> Vec<Q> {
    let numbered = |one: Q, count: usize| (0..count).map(move |index| one.numbered(index));
    let mut rows = Vec::from_iter(layout.lag().map(|_| Q::CAPACITY));
    if layout.is_graded {
        rows.extend([Q::D50, Q::D90, Q::ACTIVE_LAYER, Q::SORTING_SPEED, Q::ILL_POSED]);
        rows.extend([Q::FRACTION, Q::LOAD].into_iter().flat_map(|one| numbered(one, layout.classes)));
    }
    if let Some(cargo) = layout.suspension() {
        rows.extend([Q::CONCENTRATION, Q::SUSPENDED_LOAD]);
        rows.extend(numbered(Q::CONCENTRATION, layout.classes).filter(|_| layout.is_graded));
        let profiles =
            [Q::LAYER_CONCENTRATION, Q::ROUSE_CONCENTRATION].into_iter().filter(|_| cargo.layers > 1);
        rows.extend(profiles.flat_map(|one| numbered(one, cargo.layers)));
    }
    rows
}

impl Carried {
    pub(super) fn depict(&self, state: &[f64], moment: Moment) -> Picture {
        let hosts = self.host.picture(&state[..self.layout.front], moment);
        let (shown, own) = (self.declaration.shown, hosts.values.nrows());
        let mut values = Array2::zeros((shown.len(), self.layout.cells));
        values.view_mut().split_at(Axis(0), own).0.assign(&hosts.values);
        let row = |one: Q| shown.iter().position(|&known| known == one);
        let (loads, totals, widths) = (row(Q::LOAD), row(Q::TOTAL_LOAD), row(Q::WIDTH));
        let (sight, mut more) = (self.look(state), Vec::new());
        for (cell, mut column) in values.columns_mut().into_iter().enumerate() {
            let is_leftward = self.host.grid().line().is_some() && state[self.layout.cells + cell] < 0.0;
            let width = widths.map_or(1.0, |row| column[row]);
            let to_load = if is_leftward { -1.0 } else { 1.0 } / self.host.physics().bulking;
            let per_metre = if width > 0.0 { to_load / width } else { 0.0 };
            let load =
                self.show(Scene { state, sight: &sight, time: 0.0, step: 0.0 }, cell, per_metre, &mut more);
            loads.into_iter().for_each(|row| column[row] = load * per_metre);
            totals.into_iter().for_each(|row| column[row] = load * to_load);
            column.split_at(Axis(0), own).1.assign(&aview1(&more));
        }
        Picture { values, strata: self.strata(state, moment), ..hosts }
    }

    /// Fills a cell's further rows, and returns its bed load. `per_metre` turns that into a frame's.
    fn show(&self, scene: Scene, cell: usize, per_metre: f64, rows: &mut Vec<f64>) -> f64 {
        let (layout, seen) = (&self.layout, &scene.sight.cells[cell]);
        let (classes, discharge) = (scene.sight.of(cell, layout.classes), seen.stream.discharge);
        let load = |class: usize| {
            let capacity = classes[class].burden();
            let held = layout.lag().map(|lag| {
                self.per_water(scene, lag, [class, 0], cell) + capacity * f64::from(!lag.is_whole)
            });
            held.unwrap_or(capacity).max(0.0) * discharge
        };
        rows.clear();
        rows.extend(layout.lag().map(|_| seen.burdens[0] * discharge * per_metre));
        if let Some(waves) = self.sorting_waves(scene.state, cell) {
            let fractions = &self.surface(scene.state, cell).0[..layout.classes];
            rows.extend([0.5, 0.9].map(|share| self.mixture.percentile(fractions, share)));
            rows.extend([seen.volume / self.host.bed_breadth(cell), waves.fastest, waves.ill_posed]);
            rows.extend(fractions);
            rows.extend((0..layout.classes).map(|class| load(class) * per_metre));
        }
        self.show_suspension(scene, cell, per_metre, rows);
        (0..layout.classes).map(load).sum()
    }

    fn show_suspension(&self, scene: Scene, cell: usize, per_metre: f64, rows: &mut Vec<f64>) {
        let Some(cargo) = self.layout.suspension() else { return };
        let (classes, layers, column) = (0..self.layout.classes, 0..cargo.layers, &cargo.column);
        let to_grains = 1.0 / self.host.physics().bulking;
        let held = |class: usize, layer: usize| self.per_water(scene, cargo, [class, layer], cell).max(0.0);
        let of_layer = |layer: usize| classes.clone().map(|class| held(class, layer)).sum::<f64>();
        let carried: f64 = layers.clone().map(|layer| of_layer(layer) * column.pace(layer)).sum();
        rows.push(layers.clone().map(of_layer).sum::<f64>() * to_grains);
        rows.push(carried * scene.sight.cells[cell].stream.discharge * per_metre);
        let of_class = |class: usize| layers.clone().map(|layer| held(class, layer)).sum::<f64>() * to_grains;
        rows.extend(classes.clone().filter(|_| self.layout.is_graded).map(of_class));
        if cargo.layers == 1 {
            return;
        }
        let rouse = |class: usize, layer: usize| {
            let (index, volume) = (cell * self.layout.classes + class, scene.sight.cells[cell].stream.volume);
            let trade = scene.sight.trades[self.layout.cargoes.len() - 1][index];
            let reaching = if self.run.order == Order::Second {
                column.reaching(trade.scale, Order::Second)
            } else {
                1.0
            };
            let near_bed = trade.lift * scene.sight.classes[index].fraction
                / (trade.rate * volume * reaching).max(1e-300);
            near_bed * column.rouse_profile(layer, trade.scale)
        };
        let to_concentration = to_grains / column.thickness;
        rows.extend(layers.clone().map(|layer| of_layer(layer) * to_concentration));
        rows.extend(
            layers.map(|layer| {
                classes.clone().map(|class| rouse(class, layer)).sum::<f64>() * to_concentration
            }),
        );
    }

    fn strata(&self, state: &[f64], moment: Moment) -> Option<Strata> {
        let (active, count) = (self.active.as_ref()?, self.layout.classes);
        let d50 = |fractions: &[f64]| self.mixture.percentile(fractions, 0.5);
        let mut strata = Strata::new(active.grading.sizes.clone(), d50(active.store.substrate()));
        for cell in 0..self.layout.cells {
            let breadth = self.host.bed_breadth(cell);
            let band = |amount: f64, fractions: &[f64]| Band {
                thickness: (amount / breadth) as f32,
                d50: d50(fractions) as f32,
            };
            match moment {
                Moment::First => {
                    let layers = active.store.first_layers(breadth, self.room(state, cell));
                    strata.push(layers.map(|(amount, fractions)| band(amount, fractions)));
                }
                Moment::Now => strata.push(active.store.layers(cell).map(|layer| {
                    let mut fractions: super::active::ByClass = [0.0; _];
                    fractions[..count].copy_from_slice(layer);
                    band(active.to_fractions(&mut fractions[..count]), &fractions[..count])
                })),
            }
        }
        Some(strata)
    }
}
