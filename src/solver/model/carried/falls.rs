//! Moves the classes with a bank that slumps.

use super::Carried;
use super::active::{ActiveLayer, ByClass};
use crate::solver::space::Fall;

impl Carried {
    /// What falls is dug from the top down, mixed, and laid on the bed below.
    pub(super) fn slump(&mut self, state: &mut [f64]) {
        let Self { host, layout, active, .. } = self;
        let (front, rest) = state.split_at_mut(layout.front);
        let Some(active) = active else { return host.slump(front, &mut |_| {}) };
        let (count, grid) = (layout.classes, host.grid());
        let mut change = |cell: usize, edit: &mut dyn FnMut(&mut ActiveLayer, &mut [f64])| {
            let mut loose: ByClass = [0.0; _];
            (0..count).for_each(|class| loose[class] = rest[class * layout.cells + cell]);
            edit(active, &mut loose[..count]);
            (0..count).for_each(|class| rest[class * layout.cells + cell] = loose[class]);
        };
        let area = |cell: usize| grid.mesh().map_or(1.0, |mesh| mesh.dual.areas[cell]);
        host.slump(front, &mut |fall: Fall| {
            let (mut fallen, mut volume): (ByClass, f64) = ([0.0; _], 0.0);
            for (cell, rise) in fall.into_iter().filter(|&(_, rise)| rise < 0.0) {
                volume -= rise * area(cell);
                change(cell, &mut |active, loose| {
                    active.strip(cell, loose, -rise, |class, amount| fallen[class] += amount * area(cell))
                });
            }
            for (cell, rise) in fall.into_iter().filter(|&(_, rise)| rise > 0.0) {
                change(cell, &mut |active, loose| {
                    loose.iter_mut().zip(fallen).for_each(|(loose, fallen)| *loose += rise * fallen / volume);
                    active.settle(cell, loose, 1.0);
                });
            }
        });
    }
}

impl ActiveLayer {
    /// Takes a `depth` off the top of a cell, and tells how much of each class that is.
    fn strip(&mut self, cell: usize, loose: &mut [f64], mut depth: f64, mut taken: impl FnMut(usize, f64)) {
        loop {
            let volume: f64 = loose.iter().sum();
            if depth <= 0.0 || volume <= 0.0 {
                return;
            }
            let share = (depth / volume).min(1.0);
            for (class, loose) in loose.iter_mut().enumerate() {
                taken(class, share * *loose);
                *loose -= share * *loose;
            }
            self.settle(cell, loose, 1.0);
            depth -= volume;
        }
    }
}
