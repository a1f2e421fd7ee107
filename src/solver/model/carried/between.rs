//! What the sediment does between steps: its start, the active layer's thickness, and the strata.

use super::Carried;
use super::active::{ActiveLayer, ByClass};
use super::cargo::Kind;
use crate::math::number::Real;

impl Carried {
    /// The volume that a cell's active layer is to have, by its rule.
    pub fn target(&self, state: &[f64], cell: usize, fractions: &ByClass) -> f64 {
        let Some(active) = &self.active else { return 1.0 };
        let flow = || self.host.stream(&state[..self.layout.front], cell).map(Real::plain).over_bed();
        let thickness =
            self.mixture.thickness(&active.grading.active_layer, &fractions[..self.layout.classes], flow);
        thickness * self.host.bed_breadth(cell)
    }

    /// Fills the fractions that erosion would bring up next in a cell.
    pub fn top_stratum(&self, cell: usize, fractions: &mut [f64]) {
        if let Some(active) = &self.active {
            active.store.top(cell, fractions);
        }
    }

    /// What lies between a cell's active layer and the rock.
    pub(super) fn room(&self, state: &[f64], cell: usize) -> f64 {
        (state[self.layout.bed(cell)]
            - self.host.bed_floor(cell)
            - self.loose(state, cell).iter().sum::<f64>())
        .max(0.0)
    }

    /// Fills all that comes after the host's fields, as it is at time zero.
    pub(super) fn fill_start(&mut self, state: &mut [f64]) {
        let (cells, count) = (self.layout.cells, self.layout.classes);
        state[self.layout.front..].fill(0.0);
        for cell in (0..cells).filter(|_| self.layout.is_graded) {
            let fractions = self.first_surface(cell);
            let stock = (state[self.layout.bed(cell)] - self.host.bed_floor(cell)).max(0.0);
            let volume = self.target(state, cell, &fractions).min(stock);
            (0..count).for_each(|class| state[self.layout.loose(class, cell)] = volume * fractions[class]);
            let (breadth, room) = (self.host.bed_breadth(cell), self.room(state, cell));
            self.active.iter_mut().for_each(|active| active.store.reset(cell, breadth, room));
        }
        self.begin(state);
        let (layout, sight, factor) = (&self.layout, self.look(state), self.host.physics().factors.bed);
        for (index, cargo) in layout.cargoes.iter().enumerate() {
            if matches!(&cargo.kind, Kind::Suspension(suspension) if suspension.starts_clear) {
                continue;
            }
            for place in (0..cells).flat_map(|cell| (0..count).map(move |class| [cell, class])) {
                for (layer, held) in self.balanced(&sight, index, place).enumerate() {
                    state[layout.held(cargo, place[1], layer, place[0])] = held * state[place[0]] * factor;
                }
            }
        }
    }

    fn first_surface(&self, cell: usize) -> ByClass {
        let mut fractions = [0.0; _];
        let plain = self.active.iter().flat_map(|active| active.grading.first_surface());
        fractions.iter_mut().zip(plain).for_each(|(fraction, plain)| *fraction = plain);
        for (cover, own) in &self.patches {
            let blend = |(fraction, own): (&mut f64, &f64)| {
                *fraction += cover[cell].clamp(0.0, 1.0) * (own - *fraction)
            };
            fractions.iter_mut().zip(own).for_each(blend);
        }
        fractions
    }

    /// Takes from the state before a step what holds throughout it.
    pub(super) fn begin(&mut self, state: &[f64]) {
        let count = self.layout.classes;
        self.evaluated_at = None;
        self.roughen(state);
        for cell in (0..self.layout.cells).filter(|_| self.layout.is_graded) {
            let (fractions, _) = self.surface(state, cell);
            let target = self.target(state, cell, &fractions);
            self.active.iter_mut().for_each(|active| active.begin(cell, &fractions[..count], target));
            if self.active.as_ref().is_some_and(ActiveLayer::follows_the_load) {
                let stream = self.host.stream(&state[..self.layout.front], cell).map(Real::plain);
                let loads = self.loads(&stream, &fractions);
                self.active.iter_mut().for_each(|active| active.note_loads(cell, &loads[..count]));
            }
        }
    }

    /// Strickler's n grows with the sixth root of the grains' size, and so the drag with its cube root.
    fn roughen(&mut self, state: &[f64]) {
        for cell in 0..self.roughness.len() {
            let d90 = self.mixture.percentile(&self.surface(state, cell).0[..self.layout.classes], 0.9);
            self.roughness[cell] = (d90 / self.first_d90).cbrt();
        }
        if !self.roughness.is_empty() {
            self.host.roughen(&self.roughness);
        }
    }

    /// Moves the floor of each active layer after a step, and the strata with it.
    pub(super) fn move_floors(&mut self, state: &mut [f64]) {
        self.evaluated_at = None;
        for cell in 0..self.layout.cells {
            let (mut loose, breadth) = (self.loose(state, cell), self.host.bed_breadth(cell));
            let (Some(active), loose) = (&mut self.active, &mut loose[..self.layout.classes]) else { return };
            active.settle(cell, loose, breadth);
            loose
                .iter()
                .enumerate()
                .for_each(|(class, &volume)| state[self.layout.loose(class, cell)] = volume);
        }
    }
}
