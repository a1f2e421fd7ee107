//! The strata under each cell's active layer. Amounts are in the units of the bed's field.

use crate::physics::Grading;

/// When a cell has this many layers, two of them become one.
const MOST_LAYERS: usize = 32;

pub(super) struct Store {
    classes: usize,
    substrate: Vec<f64>,
    /// The thickness and the fractions of each layer at the start, from the top down.
    first: Vec<(f64, Vec<f64>)>,
    piles: Vec<Pile>,
    /// What each layer holds of each class. All cells' lowest layers come first, so unused room is never touched.
    layers: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Pile {
    count: usize,
    /// The substrate that has been dug up, and that which there was above the rock.
    dug: f64,
    deep: f64,
    /// Whether the last step took from it.
    is_eroding: bool,
}

/// Stands for a substrate without rock, in a number that a checkpoint can hold.
const BOTTOMLESS: f64 = 1e30;

impl Store {
    pub fn new(grading: &Grading, cells: usize) -> Self {
        let classes = grading.sizes.len();
        let first = grading.strata.iter().map(|one| (one.thickness, grading.or_surface(&one.fractions)));
        Self {
            classes,
            substrate: grading.or_surface(&grading.substrate),
            first: first.collect(),
            piles: vec![Pile::default(); cells],
            layers: vec![0.0; MOST_LAYERS * cells * classes],
        }
    }

    pub fn copy(&mut self, other: &Self) {
        self.piles.copy_from_slice(&other.piles);
        let levels = self.piles.iter().map(|pile| pile.count).max().unwrap_or(0);
        let used = self.place(0, levels).start;
        self.layers[..used].copy_from_slice(&other.layers[..used]);
    }

    pub fn substrate(&self) -> &[f64] {
        &self.substrate
    }

    fn place(&self, cell: usize, level: usize) -> std::ops::Range<usize> {
        let start = (level * self.piles.len() + cell) * self.classes;
        start..start + self.classes
    }

    /// What a cell's layers hold, from the top down.
    pub fn layers(&self, cell: usize) -> impl Iterator<Item = &[f64]> {
        (0..self.piles[cell].count).rev().map(move |level| &self.layers[self.place(cell, level)])
    }

    /// The amount and the fractions of each layer at the start, from the top down, where there is `room` above the rock.
    pub fn first_layers(&self, breadth: f64, mut room: f64) -> impl Iterator<Item = (f64, &[f64])> {
        let fitted = self.first.iter().map(move |(thickness, fractions)| {
            let amount = (thickness * breadth).min(room);
            room -= amount;
            (amount, &fractions[..])
        });
        fitted.filter(|(amount, _)| *amount > 0.0)
    }

    /// Makes a cell's pile that of the start.
    pub fn reset(&mut self, cell: usize, breadth: f64, room: f64) {
        let first: Vec<Vec<f64>> = (self.first_layers(breadth, room))
            .map(|(amount, fractions)| fractions.iter().map(|fraction| amount * fraction).collect())
            .collect();
        let deep = (room - first.iter().flatten().sum::<f64>()).clamp(0.0, BOTTOMLESS);
        self.piles[cell] = Pile { count: first.len(), deep, ..Pile::default() };
        for (level, layer) in first.iter().rev().enumerate() {
            let place = self.place(cell, level);
            self.layers[place].copy_from_slice(layer);
        }
    }

    /// Adds what the top `amount` of a pile holds to `contents`. Over rock there may be less.
    #[inline]
    pub fn peek(&self, cell: usize, mut amount: f64, contents: &mut [f64]) {
        for layer in self.layers(cell) {
            let whole: f64 = layer.iter().sum();
            let share = (amount / whole).min(1.0);
            contents.iter_mut().zip(layer).for_each(|(content, held)| *content += share * held);
            amount -= whole;
            if amount <= 0.0 {
                return;
            }
        }
        let amount = amount.min(self.piles[cell].deep - self.piles[cell].dug);
        contents.iter_mut().zip(&self.substrate).for_each(|(content, share)| *content += amount * share);
    }

    /// Takes away what [`Self::peek`] sees.
    pub fn dig(&mut self, cell: usize, mut amount: f64) {
        while let Some(top) = self.piles[cell].count.checked_sub(1) {
            let place = self.place(cell, top);
            let whole: f64 = self.layers[place.clone()].iter().sum();
            if amount < whole {
                return self.layers[place].iter_mut().for_each(|held| *held -= amount / whole * *held);
            }
            (amount, self.piles[cell].count) = (amount - whole, top);
        }
        let pile = &mut self.piles[cell];
        pile.dug = (pile.dug + amount).min(pile.deep);
    }

    /// Adds a deposit to the top layer, or begins a new one if that holds a `full` amount.
    pub fn bury(&mut self, cell: usize, deposit: &[f64], full: f64) {
        if deposit.iter().sum::<f64>() <= 0.0 {
            return;
        }
        if self.layers(cell).next().is_none_or(|top| top.iter().sum::<f64>() >= full) {
            if self.piles[cell].count == MOST_LAYERS {
                self.merge_two(cell, full);
            }
            let place = self.place(cell, self.piles[cell].count);
            self.layers[place].fill(0.0);
            self.piles[cell].count += 1;
        }
        let top = self.place(cell, self.piles[cell].count - 1);
        self.layers[top].iter_mut().zip(deposit).for_each(|(held, more)| *held += more);
    }

    /// Joins the two neighbours that are thinnest for their depth, since erosion reaches deep layers least often.
    fn merge_two(&mut self, cell: usize, full: f64) {
        let (mut depth, mut best) = (full, (f64::INFINITY, 1));
        let amount = |level: usize| self.layers[self.place(cell, level)].iter().sum::<f64>();
        for upper in (1..MOST_LAYERS).rev() {
            let cost = (amount(upper) + amount(upper - 1)) / depth.sqrt();
            best = if cost < best.0 { (cost, upper) } else { best };
            depth += amount(upper);
        }
        for (lower, upper) in self.place(cell, best.1 - 1).zip(self.place(cell, best.1)) {
            self.layers[lower] += self.layers[upper];
        }
        for level in best.1 + 1..MOST_LAYERS {
            let (from, to) = (self.place(cell, level), self.place(cell, level - 1));
            self.layers.copy_within(from, to.start);
        }
        self.piles[cell].count -= 1;
    }

    /// Fills the fractions that erosion would bring up next, and says whether there is anything to bring.
    pub fn top(&self, cell: usize, fractions: &mut [f64]) -> bool {
        let top = self.layers(cell).next().unwrap_or(&self.substrate);
        let per_whole = 1.0 / top.iter().sum::<f64>();
        fractions.iter_mut().zip(top).for_each(|(fraction, held)| *fraction = held * per_whole);
        self.has_stock(cell)
    }

    pub fn has_stock(&self, cell: usize) -> bool {
        self.piles[cell].count > 0 || self.piles[cell].dug < self.piles[cell].deep
    }

    pub fn is_eroding(&self, cell: usize) -> bool {
        self.piles[cell].is_eroding
    }

    pub fn set_eroding(&mut self, cell: usize, is_eroding: bool) {
        self.piles[cell].is_eroding = is_eroding;
    }

    /// What a pile holds of a class, counted from the first top of the substrate.
    pub fn content(&self, cell: usize, class: usize) -> f64 {
        self.layers(cell).map(|layer| layer[class]).sum::<f64>()
            - self.piles[cell].dug * self.substrate[class]
    }

    pub fn memory(&self) -> Vec<f64> {
        let mut memory = Vec::new();
        for (cell, pile) in self.piles.iter().enumerate() {
            memory.extend([pile.count as f64, pile.dug, pile.deep, f64::from(pile.is_eroding)]);
            self.layers(cell).for_each(|layer| memory.extend(layer));
        }
        memory
    }

    /// Takes back a [`Self::memory`] from the front of a longer one, and returns the rest if it fitted.
    pub fn recall<'a>(&mut self, mut memory: &'a [f64]) -> Option<&'a [f64]> {
        for cell in 0..self.piles.len() {
            let (&[count, dug, deep, eroding], rest) = memory.split_first_chunk()?;
            let count = (0..=MOST_LAYERS).find(|&whole| whole as f64 == count).filter(|_| dug <= deep)?;
            let (layers, rest) = rest.split_at_checked(count * self.classes)?;
            self.piles[cell] = Pile { count, dug, deep, is_eroding: eroding > 0.0 };
            for (level, layer) in layers.chunks(self.classes).rev().enumerate() {
                let place = self.place(cell, level);
                (layer.iter().all(|&held| held >= 0.0) && layer.iter().sum::<f64>() > 0.0).then_some(())?;
                self.layers[place].copy_from_slice(layer);
            }
            memory = rest;
        }
        Some(memory)
    }
}
