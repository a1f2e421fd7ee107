//! The budgets of the water, of all the sediment, and of each class.

use super::Carried;
use crate::solver::state::{Budget, Ledger, Total};

impl Carried {
    /// The ledger numbers the classes after the water and the sediment, as the faces of an update do.
    pub(super) fn count_classes(&self, faces: &[f64], span: f64, ledger: &mut Ledger) {
        for &face in self.network.used.iter().filter(|_| self.layout.is_graded) {
            let inward = match self.network.faces[face].sides {
                [None, _] => span,
                [_, None] => -span,
                _ => continue,
            };
            (0..self.layout.classes)
                .for_each(|class| ledger.enter(2 + class, inward * faces[self.layout.crossing(class, face)]));
        }
    }

    fn account(&self, [first, now]: [&dyn Fn(usize) -> f64; 2], ledger: &Ledger, total: usize) -> Budget {
        let [first, now] = [first, now].map(|stock| (0..self.layout.cells).map(stock).collect::<Vec<_>>());
        Budget::new(self.host.grid(), &first, &now, ledger.passage(total))
    }

    pub(super) fn total_budgets(&self, [first, now]: [&[f64]; 2], ledger: &Ledger) -> Vec<(Total, Budget)> {
        let layout = &self.layout;
        // Where the bed displaces the water, it is the two together that are conserved.
        let displaced =
            |cell: usize| f64::from(layout.is_dense) * (now[layout.bed(cell)] - first[layout.bed(cell)]);
        let sediment = |state: &[f64], cell: usize| state[layout.bed(cell)] + layout.afloat(state, cell);
        vec![
            (
                Total::WATER,
                self.account([&|cell| first[cell], &|cell| now[cell] + displaced(cell)], ledger, 0),
            ),
            (
                Total::SEDIMENT,
                self.account([&|cell| sediment(first, cell), &|cell| sediment(now, cell)], ledger, 1),
            ),
        ]
    }

    /// From what the strata really hold.
    pub(super) fn budgets_by_class(&self, [first, now]: [&[f64]; 2], ledger: &Ledger) -> Vec<Budget> {
        let (Some(active), layout) = (&self.active, &self.layout) else { return Vec::new() };
        let of_class = |class: usize| {
            let above = |state: &[f64], cell: usize| {
                state[layout.loose(class, cell)]
                    + layout.holds(class, cell).map(|place| state[place]).sum::<f64>()
            };
            let at_first = |cell: usize| {
                let layers = active.store.first_layers(self.host.bed_breadth(cell), self.room(first, cell));
                above(first, cell) + layers.map(|(amount, fractions)| amount * fractions[class]).sum::<f64>()
            };
            self.account(
                [&at_first, &|cell| above(now, cell) + active.store.content(cell, class)],
                ledger,
                2 + class,
            )
        };
        (0..layout.classes).map(of_class).collect()
    }
}
