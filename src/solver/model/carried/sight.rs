//! What the flow can carry and lift in each cell, at one state.

use super::Carried;
use super::active::ByClass;
use super::cargo::{Cargo, Exposure, Trade};
use super::column::Stirring;
use super::layout::Layout;
use crate::math::number::{Dual, Real, TINY};
use crate::physics::mixture::{Single, Texture};
use crate::scenario::Sorting;
use crate::solver::space::{Space, Stream};

#[derive(Default)]
pub(super) struct Sight {
    pub cells: Vec<CellSight>,
    /// These go by cell, and within that by class. Each cargo has its trades.
    pub classes: Vec<ClassSight>,
    pub trades: Vec<Vec<Trade<f64>>>,
}

/// A *burden* is a bed load over the discharge that carries it.
#[derive(Clone, Copy)]
pub(super) struct CellSight {
    pub stream: Stream<f64>,
    /// The active layer's volume.
    pub volume: f64,
    pub crowding: f64,
    /// The burden of the mixture and that of the host's one size, and how their loads grow with the speed.
    pub burdens: [f64; 2],
    pub growths: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct ClassSight {
    /// The share of the surface, and the shares that the bed load and the pick-up take it to have.
    pub fraction: f64,
    pub rolling: f64,
    pub lifting: f64,
    /// The burden over a surface of this class alone.
    pub potential: f64,
    /// Its share of the bed load, and of what a faster flow would add to that.
    pub share: f64,
    pub keenness: f64,
}

impl ClassSight {
    #[inline(always)]
    pub fn burden(&self) -> f64 {
        self.rolling * self.potential
    }

    /// A lag draws on the surface as bed load does.
    #[inline(always)]
    pub fn drawn_by(&self, cargo: &Cargo) -> f64 {
        if cargo.is_lag() { self.rolling } else { self.lifting }
    }
}

impl<T: Copy> Stream<T> {
    #[inline(always)]
    pub(super) fn map<U>(&self, change: impl Fn(T) -> U) -> Stream<U> {
        let Self { depth, speed, drag, breadth, discharge, volume, available } = *self;
        Stream {
            depth: change(depth),
            speed: change(speed),
            drag: change(drag),
            breadth: change(breadth),
            discharge: change(discharge),
            volume: change(volume),
            available: change(available),
        }
    }
}

impl<T: Copy> Texture<T> {
    #[inline(always)]
    pub(super) fn map<U>(&self, change: impl Fn(T) -> U) -> Texture<U> {
        Texture { gain: change(self.gain), skins: [change(self.skins[0]), change(self.skins[1])] }
    }
}

impl Sight {
    pub fn new(layout: &Layout, cells: usize) -> Self {
        let stream = Stream {
            depth: 1.0,
            speed: 0.0,
            drag: 0.0,
            breadth: 0.0,
            discharge: 1.0,
            volume: 1.0,
            available: 1.0,
        };
        let unseen = CellSight { stream, volume: 1.0, crowding: 0.0, burdens: [0.0; 2], growths: [0.0; 2] };
        let by_class = cells * layout.classes;
        Self {
            cells: vec![unseen; cells],
            classes: vec![ClassSight::default(); by_class],
            trades: vec![vec![Trade::default(); by_class]; layout.cargoes.len()],
        }
    }

    #[inline(always)]
    pub fn of(&self, cell: usize, classes: usize) -> &[ClassSight] {
        &self.classes[cell * classes..][..classes]
    }
}

impl Carried {
    /// A cell's loose volumes.
    #[inline]
    pub(super) fn loose(&self, state: &[f64], cell: usize) -> ByClass {
        let mut loose = [0.0; _];
        (0..self.layout.classes).for_each(|class| loose[class] = state[self.layout.loose(class, cell)]);
        loose
    }

    /// The fractions and the volume of the active layer, in a state between two steps.
    pub fn surface(&self, state: &[f64], cell: usize) -> (ByClass, f64) {
        let Some(active) = &self.active else { return ([1.0; _], 1.0) };
        let mut fractions = self.loose(state, cell);
        let volume = active.to_fractions(&mut fractions[..self.layout.classes]);
        (fractions, volume)
    }

    /// The same of any `loose` volumes within a step.
    #[inline]
    pub(super) fn surface_within(&self, cell: usize, mut loose: ByClass) -> (ByClass, f64) {
        let Some(active) = &self.active else { return ([1.0; _], 1.0) };
        active.refill(cell, &mut loose[..self.layout.classes]);
        let volume = active.to_fractions(&mut loose[..self.layout.classes]);
        (loose, volume)
    }

    /// The share of the water's volume that the grains of a whole load take up.
    pub(super) fn crowding(&self, state: &[f64], cell: usize, volume: f64) -> f64 {
        let (layout, physics) = (&self.layout, self.host.physics());
        let first = layout
            .cargoes
            .iter()
            .find(|cargo| cargo.is_whole)
            .map_or(layout.fields, |cargo| cargo.first_field);
        let held: f64 = (first..layout.fields).map(|field| state[field * layout.cells + cell]).sum();
        (held / (volume * physics.factors.bed)).clamp(0.0, 1.0) / physics.bulking
    }

    /// The host's own bed flux in a cell, before the rock withholds any.
    #[inline(always)]
    pub(super) fn hosts_load<T: Single>(&self, cell: usize, stream: &Stream<T>) -> T {
        let physics = self.host.physics();
        // Only a river's own load feels a change of roughness.
        let drag = match self.roughness.get(cell).filter(|_| (self as &dyn Space).river().is_none()) {
            Some(factor) => stream.drag * (1.0 / factor),
            None => stream.drag,
        };
        physics.load_under(stream.depth, stream.speed, drag) * stream.breadth * physics.bulking
    }

    /// The fractions by which a cell's grains hide.
    #[inline(always)]
    pub(super) fn hiding_surface<'a>(&'a self, cell: usize, fractions: &'a [f64]) -> &'a [f64] {
        self.active
            .as_ref()
            .filter(|_| self.run.sorting != Sorting::Coupled)
            .map_or(fractions, |active| active.old(cell))
    }

    /// Brings `sight` up to a state within a step.
    pub(super) fn see(&self, state: &[f64], sight: &mut Sight) {
        for cell in 0..self.layout.cells {
            let (fractions, volume) = self.surface_within(cell, self.loose(state, cell));
            let fractions = &fractions[..self.layout.classes];
            self.see_cell(
                state,
                cell,
                [fractions, self.hiding_surface(cell, fractions)],
                volume,
                (sight, cell),
            );
        }
    }

    /// The same of a state between two steps, for some of its cells.
    pub(super) fn look(&self, state: &[f64]) -> Sight {
        let mut sight = Sight::new(&self.layout, self.layout.cells);
        for cell in 0..self.layout.cells {
            let (fractions, volume) = self.surface(state, cell);
            self.see_cell(state, cell, [&fractions[..self.layout.classes]; 2], volume, (&mut sight, cell));
        }
        sight
    }

    /// `surfaces` are the present one and the one that a method lags behind with.
    pub(super) fn see_cell(
        &self,
        state: &[f64],
        cell: usize,
        [fractions, lagged]: [&[f64]; 2],
        volume: f64,
        (sight, slot): (&mut Sight, usize),
    ) {
        let (count, bulking) = (self.layout.classes, self.host.physics().bulking);
        let stream = self.host.stream(&state[..self.layout.front], cell).map(Real::plain);
        let quickening =
            Stream { speed: Dual::<f64, 1>::variable(stream.speed, 0), ..stream.map(Dual::fixed) };
        let mut hiding: ByClass = [1.0; _];
        let texture = self.mixture.texture(lagged, stream.over_bed(), &mut hiding[..count]);
        let (crowding, fixed_texture) = (self.crowding(state, cell, stream.volume), texture.map(Dual::fixed));
        let (to_burden, mut total) = (stream.available / stream.discharge, Dual::<f64, 1>::fixed(0.0));
        let [rolling, lifting] = [self.run.sorting.rolls_anew(), self.run.sorting.lifts_anew()]
            .map(|is_new| if is_new { fractions } else { lagged });
        let classes = &mut sight.classes[slot * count..][..count];
        for (class, seen) in classes.iter_mut().enumerate() {
            let load =
                self.mixture.load(class, quickening.over_bed(), Dual::fixed(hiding[class]), &fixed_texture)
                    * (stream.breadth * bulking);
            total = total + load * rolling[class];
            let potential = load.value * to_burden;
            *seen = ClassSight {
                fraction: fractions[class],
                rolling: rolling[class],
                lifting: lifting[class],
                potential,
                share: load.value * rolling[class],
                keenness: load.slopes[0] * rolling[class],
            };
            let at = Exposure {
                class,
                stream: &stream,
                hiding: hiding[class],
                texture: &texture,
                potential,
                crowding,
            };
            for (cargo, trades) in self.layout.cargoes.iter().zip(&mut sight.trades) {
                trades[slot * count + class] = cargo.trade(&self.mixture, bulking, self.run.order, at);
            }
        }
        let (per_total, per_growth) = (1.0 / total.value, 1.0 / total.slopes[0]);
        for seen in classes {
            seen.share = if total.value > TINY { seen.share * per_total } else { seen.rolling };
            seen.keenness = if total.slopes[0] > TINY { seen.keenness * per_growth } else { seen.share };
        }
        let loads = [total, if self.layout.is_graded { self.hosts_load(cell, &quickening) } else { total }];
        let (burdens, growths) = (loads.map(|load| load.value * to_burden), loads.map(|load| load.slopes[0]));
        sight.cells[slot] = CellSight { stream, volume, crowding, burdens, growths };
    }

    /// A class of the suspension in one cell's column.
    #[inline(always)]
    pub(super) fn stirring(
        &self,
        sight: &Sight,
        cargo: &Cargo,
        [cell, class]: [usize; 2],
        draining: f64,
    ) -> Stirring {
        let (seen, trade) =
            (&sight.cells[cell], &sight.trades[sight.trades.len() - 1][cell * self.layout.classes + class]);
        let settling = self.mixture.settling(class) * cargo.hindrance(seen.crowding);
        Stirring { rouse: trade.scale, settling, depth: seen.stream.depth, draining }
    }

    /// What each layer of a cargo would hold of a class, for each unit of water, if it were in balance with the bed.
    pub(super) fn balanced(
        &self,
        sight: &Sight,
        cargo: usize,
        [cell, class]: [usize; 2],
    ) -> impl Iterator<Item = f64> {
        let (index, volume) = (cell * self.layout.classes + class, sight.cells[cell].stream.volume);
        let (trade, cargo) = (sight.trades[cargo][index], &self.layout.cargoes[cargo]);
        let lowest = trade.lift * sight.classes[index].drawn_by(cargo) / (trade.rate * volume).max(TINY);
        let (stirring, order) = (self.stirring(sight, cargo, [cell, class], 0.0), self.run.order);
        (0..cargo.layers).scan(lowest.clamp(0.0, 1.0), move |held, layer| {
            if let Some(below) = layer.checked_sub(1) {
                let [up, down] = cargo.column.exchange(below, stirring, order);
                *held *= up / down.max(TINY);
            }
            Some(*held)
        })
    }
}

impl Sorting {
    /// Whether the bed load follows the fractions within a step.
    pub(super) fn rolls_anew(self) -> bool {
        matches!(self, Self::Coupled | Self::WuImplicit)
    }

    /// Whether the pick-up does.
    pub(super) fn lifts_anew(self) -> bool {
        self != Self::WuExplicit
    }
}
