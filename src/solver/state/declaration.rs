//! What a model says of itself. Frames, checkpoints, budgets, exports and plots follow from it.

use super::{Budget, Ledger, Quantity};
use crate::math::mesh::Grid;

/// Something that the equations conserve, and that a run keeps an account of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Total {
    /// As in `sediment_budget` in summary.json.
    pub name: &'static str,
    pub label: &'static str,
}

impl Total {
    pub const WATER: Self = Self { name: "water", label: "Water" };
    pub const SEDIMENT: Self = Self { name: "sediment", label: "Sediment" };
    /// Any one of a graded bed's.
    pub const CLASS: Self = Self { name: "size class", label: "Size class" };
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Declaration {
    /// For each field of a state, in order, the total that it counts towards.
    unknowns: Vec<Option<Total>>,
    /// Water, sediment, and any others. A [`Ledger`] numbers them in this order.
    totals: Vec<Total>,
    /// The rows of a frame.
    pub shown: &'static [Quantity],
}

impl Declaration {
    /// Shallow water over a bed, with this many parts to its discharge.
    pub fn water_and_bed(discharges: usize, shown: &'static [Quantity]) -> Self {
        let unknowns =
            [vec![Some(Total::WATER)], vec![None; discharges], vec![Some(Total::SEDIMENT)]].concat();
        Self { unknowns, totals: vec![Total::WATER, Total::SEDIMENT], shown }
    }

    /// Adds fields at the end of the state, up to `count` in all. The model keeps their accounts itself.
    pub fn with_unknowns(mut self, count: usize) -> Self {
        self.unknowns.resize(count, None);
        self
    }

    /// Adds rows at the end of a frame.
    pub fn showing(self, more: &[Quantity]) -> Self {
        Self { shown: Quantity::lasting(&[self.shown, more].concat()), ..self }
    }

    pub fn unknowns(&self) -> usize {
        self.unknowns.len()
    }

    /// The account of each total, between two states.
    pub fn budgets(&self, grid: &Grid, [first, now]: [&[f64]; 2], ledger: &Ledger) -> Vec<(Total, Budget)> {
        let account = |(index, &total): (usize, &Total)| {
            let sum = |state: &[f64]| {
                let fields = state.chunks(grid.cells()).zip(&self.unknowns);
                let mut sums = vec![0.0; grid.cells()];
                for (field, _) in fields.filter(|(_, counted)| **counted == Some(total)) {
                    sums.iter_mut().zip(field).for_each(|(sum, value)| *sum += value);
                }
                sums
            };
            (total, Budget::new(grid, &sum(first), &sum(now), ledger.passage(index)))
        };
        self.totals.iter().enumerate().map(account).collect()
    }
}

#[test]
fn each_total_sums_its_own_fields_against_its_own_passage() {
    let declared = Declaration::water_and_bed(1, &[]).with_unknowns(4);
    let grid = Grid::Line(crate::math::mesh::Line::new(0.0, 4.0, 2));
    let now = [1.0, 1.0, 9.0, 9.0, 2.0, 0.5, 0.0, 3.0];
    let mut ledger = Ledger::default();
    [(0, 4.0), (1, 10.0)].into_iter().for_each(|(total, inward)| ledger.enter(total, inward));
    let budgets = declared.budgets(&grid, [&[0.0; 8], &now], &ledger);
    let found: Vec<_> =
        budgets.iter().map(|(total, budget)| (total.name, budget.stored, budget.error)).collect();
    assert_eq!(found, [("water", 4.0, 0.0), ("sediment", 5.0, 0.5)]);
}
