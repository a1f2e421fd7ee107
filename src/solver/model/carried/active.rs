//! Hirano's active layer.
//!
//! A step changes each class's loose volume only by what the water brings and takes, so that every
//! class is conserved. The layer's floor then moves to keep its thickness: a surplus is buried, and a
//! shortfall is dug out of the strata, through as many of them as it takes.

use super::store::Store;
use crate::physics::{Grading, MOST_CLASSES};
use crate::scenario::Sorting;

/// A value for each class, of which the first few are in use.
pub(crate) type ByClass<T = f64> = [T; MOST_CLASSES];

pub(super) struct ActiveLayer {
    pub grading: Grading,
    pub store: Store,
    /// That of a second solution, which checks the first.
    pub spare: Store,
    classes: usize,
    /// The share of a thin deposit that is of the old surface.
    buried_old: f64,
    /// Each cell's fractions at the start of the step, and the volume that its layer is to have.
    old: Vec<f64>,
    pub targets: Vec<f64>,
    /// Each class's share of the bed load then. Empty unless a deposit takes after the load.
    rolling: Vec<f64>,
}

impl ActiveLayer {
    pub fn new(grading: &Grading, sorting: Sorting, cells: usize) -> Self {
        let classes = grading.sizes.len();
        Self {
            grading: grading.clone(),
            store: Store::new(grading, cells),
            spare: Store::new(grading, cells),
            buried_old: if sorting == Sorting::WuExplicit { 1.0 } else { 0.5 },
            old: grading.first_surface().repeat(cells),
            targets: vec![1.0; cells],
            rolling: grading.first_surface().repeat(if grading.load_in_deposit > 0.0 { cells } else { 0 }),
            classes,
        }
    }

    pub fn old(&self, cell: usize) -> &[f64] {
        &self.old[cell * self.classes..][..self.classes]
    }

    pub fn begin(&mut self, cell: usize, fractions: &[f64], target: f64) {
        self.old[cell * self.classes..][..self.classes].copy_from_slice(fractions);
        self.targets[cell] = target;
    }

    pub fn follows_the_load(&self) -> bool {
        !self.rolling.is_empty()
    }

    /// Under a flow that moves nothing, a deposit is all of the surface.
    pub fn note_loads(&mut self, cell: usize, loads: &[f64]) {
        let (total, own) = (loads.iter().sum::<f64>(), cell * self.classes..(cell + 1) * self.classes);
        for ((share, load), old) in self.rolling[own.clone()].iter_mut().zip(loads).zip(&self.old[own]) {
            *share = if total > 1e-30 { load / total } else { *old };
        }
    }

    /// Turns the fractions of a surface into those that crossed its floor in the last step.
    pub fn to_traded(&self, cell: usize, fractions: &mut [f64], loads: impl Fn(usize) -> f64) {
        if self.store.is_eroding(cell) && self.store.has_stock(cell) {
            self.store.top(cell, fractions);
        } else if self.follows_the_load() {
            let total: f64 = (0..self.classes).map(&loads).sum();
            for (class, fraction) in fractions.iter_mut().enumerate().filter(|_| total > 1e-30) {
                *fraction += self.grading.load_in_deposit * (loads(class) / total - *fraction);
            }
        }
    }

    /// Turns what a layer holds into fractions, and returns its volume. Bare rock shows the substrate's.
    #[inline]
    pub fn to_fractions(&self, contents: &mut [f64]) -> f64 {
        let volume: f64 = contents.iter().map(|content| content.max(0.0)).sum();
        if volume > 1e-14 {
            let per_volume = 1.0 / volume;
            contents.iter_mut().for_each(|content| *content = (content.max(0.0) * per_volume).min(1.0));
        } else {
            contents.copy_from_slice(self.store.substrate());
        }
        volume
    }

    /// Turns loose volumes into what the layer holds once its floor has moved. Returns the floor's rise.
    #[inline]
    pub fn refill(&self, cell: usize, loose: &mut [f64]) -> f64 {
        let target = self.targets[cell];
        let surplus = loose.iter().sum::<f64>() - target;
        if surplus <= 0.0 {
            self.store.peek(cell, -surplus, loose);
            return surplus;
        }
        // A deposit is the mean of the old surface and the new. A thick one is nearly all new.
        let of_load = self.grading.load_in_deposit * surplus.min(target);
        let (of_old, mut left, mut mixed) = (self.buried_old * (surplus.min(target) - of_load), surplus, 0.0);
        for (class, (loose, old)) in loose.iter_mut().zip(self.old(cell)).enumerate() {
            let rolling = self.rolling.get(cell * self.classes + class).unwrap_or(&0.0);
            let buried = (of_old * old + of_load * rolling).min(loose.max(0.0));
            (*loose, left) = (*loose - buried, left - buried);
            mixed += loose.max(0.0);
        }
        let share = left.max(0.0) / mixed;
        loose.iter_mut().for_each(|loose| *loose -= share * loose.max(0.0));
        surplus
    }

    /// As [`Self::refill`], and the strata follow. `breadth` turns a thickness into a volume.
    pub fn settle(&mut self, cell: usize, loose: &mut [f64], breadth: f64) {
        let mut deposit: ByClass = [0.0; _];
        deposit[..loose.len()].copy_from_slice(loose);
        let rise = self.refill(cell, loose);
        self.store.set_eroding(cell, rise < -1e-11 * self.targets[cell]);
        if rise <= 0.0 {
            return self.store.dig(cell, -rise);
        }
        deposit.iter_mut().zip(&*loose).for_each(|(deposit, kept)| *deposit -= kept);
        let full = self.grading.stratum.map_or(0.25 * self.targets[cell], |thickness| thickness * breadth);
        self.store.bury(cell, &deposit[..loose.len()], full);
    }
}
