//! The change of the sediment that goes with a given change of the flow, by sweeps downstream.

use super::Carried;
use super::cargo::Cargo;
use super::fluxes::Source;
use super::layout::Layout;
use super::linear::{Linear, MODES, solve_column};
use super::network::Network;
use crate::solver::space::{Links, Update};
use crate::solver::state::Fault;

const MOST_SWEEPS: usize = 500;
/// What a sweep may leave out of balance, relative to the largest change.
const TOLERANCE: f64 = 1e-5;

/// What a sweep reads. The host is not in it, since that solves between sweeps.
#[derive(Clone, Copy)]
pub(super) struct System<'a> {
    pub layout: &'a Layout,
    pub network: &'a Network,
    pub linear: &'a Linear,
    pub water_scale: f64,
    /// Whether the bed load follows the fractions.
    pub rolls_anew: bool,
}

impl<'a> System<'a> {
    /// Sweeps that are compiled without cargoes are twice as quick.
    #[inline(always)]
    fn cargoes<const CARRIES: bool>(self) -> &'a [Cargo] {
        if CARRIES { &self.layout.cargoes } else { &[] }
    }
}

/// A solution in the making.
pub(super) struct Changes {
    pub host: Update,
    /// By cell: the bed's rise, and the changes of the host's burden and of the logarithm of the water's volume.
    pub rises: Vec<f64>,
    /// The rate at which the host has been told that a rising bed takes the place of each cell's water.
    pub displaced: Vec<f64>,
    flows: Vec<[f64; 2]>,
    classes: Vec<ClassChange>,
    cargoes: Vec<CargoChange>,
    lanes: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct ClassChange {
    loose: f64,
    fraction: f64,
    burden: f64,
    /// Of the suspension that an inlet in balance brings with each unit of water.
    balanced: f64,
}

struct CargoChange {
    settling: Vec<f64>,
    held: Vec<f64>,
    /// Room for one cell's layers.
    pending: Vec<f64>,
}

#[inline(always)]
fn dot(slopes: &[f64], changes: [f64; 4]) -> f64 {
    slopes[0] * changes[0] + slopes[1] * changes[1] + slopes[2] * changes[2] + slopes[3] * changes[3]
}

/// One instruction, where `max` takes several to mind NaN.
#[inline(always)]
fn larger(first: f64, second: f64) -> f64 {
    if first > second { first } else { second }
}

impl Changes {
    pub fn new(Carried { layout, host, .. }: &Carried) -> Self {
        let by_class = layout.cells * layout.classes;
        let cargo = |layers: usize| CargoChange {
            settling: vec![0.0; by_class],
            held: vec![0.0; by_class * layers],
            pending: vec![0.0; layout.classes * layers],
        };
        Self {
            host: host.no_update(),
            rises: vec![0.0; layout.cells],
            displaced: vec![0.0; if layout.is_dense { layout.cells } else { 0 }],
            flows: vec![[0.0; 2]; layout.cells],
            classes: vec![ClassChange::default(); by_class],
            cargoes: layout.cargoes.iter().map(|it| cargo(it.layers)).collect(),
            lanes: vec![0.0; layout.lanes()],
        }
    }

    /// Finds the changes that go with the host's. Without `rhs`, nothing else drives them.
    pub fn follow(&mut self, system: System, rhs: Option<&[f64]>) -> Result<(), Fault> {
        match system.layout.cargoes.is_empty() {
            true => self.sweep::<false>(system, rhs),
            false => self.sweep::<true>(system, rhs),
        }
    }

    fn sweep<const CARRIES: bool>(&mut self, system: System, rhs: Option<&[f64]>) -> Result<(), Fault> {
        (0..system.layout.cells).for_each(|cell| self.begin::<CARRIES>(system, cell));
        let mut lanes = std::mem::take(&mut self.lanes);
        let is_done = (0..MOST_SWEEPS).any(|_| {
            let sizes = system
                .linear
                .routes
                .order
                .iter()
                .map(|&cell| self.relax::<CARRIES>(system, rhs, cell, &mut lanes));
            let [left, largest] =
                sizes.fold([0.0_f64; 2], |most, own| [most[0].max(own[0]), most[1].max(own[1])]);
            !(system.linear.routes.has_rings || system.linear.is_two_way) || left <= TOLERANCE * largest
        });
        self.lanes = lanes;
        is_done.then_some(()).ok_or(Fault::NotConverged)
    }

    /// Takes the beds' rises as they stand, beyond the `rates` that the water's own already allow for.
    pub fn displace(&mut self, shift: f64, rates: &[f64]) {
        let beds = self.rises.iter().zip(rates);
        self.displaced.iter_mut().zip(beds).for_each(|(own, (rise, rate))| *own = shift * rise - rate);
    }

    /// What the flow alone changes in a cell.
    #[inline(always)]
    fn begin<const CARRIES: bool>(&mut self, system: System, cell: usize) {
        let System { layout, linear, .. } = system;
        let (cells, host, own) = (layout.cells, &self.host.cells, &linear.cells[cell]);
        let across = if layout.front > 3 * cells { host[2 * cells + cell] } else { 0.0 };
        let flow = [host[cell], host[cells + cell], across, host[layout.bed(cell)]];
        (self.flows[cell], self.rises[cell]) = ([dot(&own.reference, flow), dot(&own.volume, flow)], 0.0);
        for index in cell * layout.classes..(cell + 1) * layout.classes {
            self.classes[index] =
                ClassChange { burden: dot(&linear.classes[index].burden, flow), ..ClassChange::default() };
            for ((cargo, slopes), change) in
                system.cargoes::<CARRIES>().iter().zip(&linear.cargoes).zip(&mut self.cargoes)
            {
                let trade = &slopes.trades[index];
                change.settling[index] = dot(&trade.settling, flow);
                change.held[index * cargo.layers..][..cargo.layers].fill(0.0);
                if cargo.layers == 1 && trade.by_held > 0.0 {
                    self.classes[index].balanced = -change.settling[index] / trade.by_held * own.per_water;
                }
            }
        }
    }

    /// The change of what a field of a cargo holds for each unit of water. `lane` counts classes and layers.
    #[inline(always)]
    fn per_water(
        &self,
        System { layout, linear, .. }: System,
        cargo: usize,
        cell: usize,
        lane: usize,
    ) -> f64 {
        let index = cell * layout.classes * layout.cargoes[cargo].layers + lane;
        self.cargoes[cargo].held[index] * linear.cells[cell].per_water
            - linear.cargoes[cargo].layers[index].per_water * self.flows[cell][1]
    }

    /// Adds the change of a face's fluxes, times `scale`, to `lanes`.
    #[inline(always)]
    fn add_face<const CARRIES: bool>(&self, system: System, face: usize, scale: f64, lanes: &mut [f64]) {
        let System { layout, network, linear, .. } = system;
        let (passage, count, sides) = (&linear.passages[face], layout.classes, network.faces[face].sides);
        let (cell, water) = (passage.cell, self.host.faces[face] * system.water_scale);
        let hosts =
            self.host.faces[layout.faces + face] - passage.ratio * passage.water * self.flows[cell][0];
        let (bed_load, suspended) = lanes.split_at_mut(count);
        let classes = linear.rolling[face * count..].iter().zip(&self.classes[cell * count..]);
        for (flux, (slopes, change)) in bed_load.iter_mut().zip(classes) {
            *flux +=
                scale * (slopes.by_water * water + slopes.by_host * hosts + slopes.by_burden * change.burden);
        }
        for (class, flux) in bed_load.iter_mut().enumerate().filter(|_| CARRIES && layout.lag().is_some()) {
            *flux +=
                scale * linear.rolling[face * count + class].by_held * self.per_water(system, 0, cell, class);
        }
        if let ([Some(first), Some(second)], true) = (sides, passage.mixing > 0.0 && system.rolls_anew) {
            for (class, flux) in bed_load.iter_mut().enumerate() {
                let fraction = |cell: usize| self.classes[cell * count + class].fraction;
                *flux += scale * passage.mixing * (fraction(first) - fraction(second));
            }
        }
        let Some(cargo) = layout.suspension().filter(|_| CARRIES) else { return };
        let (last, by_water) = (layout.cargoes.len() - 1, &linear.drifting[face * suspended.len()..]);
        for (lane, flux) in suspended.iter_mut().enumerate() {
            let held = |cell: usize| self.per_water(system, last, cell, lane);
            let mut change = by_water[lane] * water
                + passage.leaving * cargo.column.pace(lane % cargo.layers) * held(cell);
            if passage.source == Source::Balanced && cargo.layers == 1 {
                let diluted = by_water[lane] * self.flows[cell][1];
                change += passage.water * (self.classes[cell * count + lane].balanced - diluted);
            }
            if let ([Some(first), Some(second)], true) = (sides, passage.spreading > 0.0) {
                change += passage.spreading * (held(first) - held(second));
            }
            *flux += scale * change;
        }
    }

    /// Balances one cell. Returns how far out it was, and the size of its changes.
    #[inline(always)]
    fn relax<const CARRIES: bool>(
        &mut self,
        system: System,
        rhs: Option<&[f64]>,
        cell: usize,
        lanes: &mut [f64],
    ) -> [f64; 2] {
        let System { layout, network, linear, .. } = system;
        let (count, shift, own, has_lag) =
            (layout.classes, linear.shift, &linear.cells[cell], CARRIES && layout.lag().is_some());
        let given = |place: usize| rhs.map_or(0.0, |rhs| rhs[place]);
        lanes.fill(0.0);
        for (face, sign) in network.faces_of(cell) {
            self.add_face::<CARRIES>(system, face, sign * network.per_size(cell), lanes);
        }
        let (mut sums, mut left) = ([0.0; 3], 0.0_f64);
        for class in 0..count {
            let index = cell * count + class;
            let mut residual = given(layout.loose(class, cell)) - shift * self.classes[index].loose;
            residual -= if has_lag { 0.0 } else { lanes[class] };
            for ((cargo, slopes), change) in
                system.cargoes::<CARRIES>().iter().zip(&linear.cargoes).zip(&mut self.cargoes)
            {
                let (size, first_lane) =
                    (cargo.layers, if cargo.is_lag() { class } else { count + class * cargo.layers });
                let (layers, held) =
                    (&slopes.layers[index * size..][..size], &change.held[index * size..][..size]);
                let (pending, mut from_below) =
                    (&mut change.pending[class * size..][..size], -change.settling[index]);
                for (layer, pending) in pending.iter_mut().enumerate() {
                    let [up, down] = layers[layer].exchange;
                    let rising = up * held[layer] - down * held.get(layer + 1).unwrap_or(&0.0);
                    *pending = given(layout.held(cargo, class, layer, cell))
                        - shift * held[layer]
                        - lanes[first_lane + layer]
                        + (from_below - rising);
                    (from_below, left) = (rising, larger(left, pending.abs()));
                }
                solve_column(layers, pending);
                residual += change.settling[index] + slopes.trades[index].by_held * pending[0];
            }
            let slopes = &linear.classes[index];
            // Its bed load's lane is spent, and keeps what the fraction would gain on its own.
            (lanes[class], left) = (residual * slopes.pivot, larger(left, residual.abs()));
            sums.iter_mut().zip(slopes.weights).for_each(|(sum, weight)| *sum += weight * lanes[class]);
        }
        let [rise, first, second] =
            own.inverse.map(|row| row[0] * sums[0] + row[1] * sums[1] + row[2] * sums[2]);
        let by_modes = |slopes: &[f64; 6]| slopes[MODES[0]] * first + slopes[MODES[1]] * second;
        let mut largest = 0.0_f64;
        self.rises[cell] += rise;
        for (class, direct) in lanes[..count].iter().enumerate() {
            let index = cell * count + class;
            let (slopes, change) = (&linear.classes[index], &mut self.classes[index]);
            let fraction =
                direct - slopes.pulls[0] * rise - slopes.pulls[1] * first - slopes.pulls[2] * second;
            let burden = slopes.by_fraction * fraction + by_modes(&slopes.burden);
            change.loose += own.depth * fraction + slopes.floor * rise;
            (change.fraction, change.burden) = (change.fraction + fraction, change.burden + burden);
            largest = larger(largest, change.loose.abs());
            for ((cargo, of_cargo), change) in
                system.cargoes::<CARRIES>().iter().zip(&linear.cargoes).zip(&mut self.cargoes)
            {
                let (size, trade) = (cargo.layers, &of_cargo.trades[index]);
                let settling = trade.by_fraction * fraction + by_modes(&trade.settling);
                let leaving =
                    if cargo.is_lag() { slopes.outflow * burden + own.mixing * fraction } else { 0.0 };
                for layer in 0..size {
                    let response = of_cargo.layers[index * size + layer].response;
                    let gain = change.pending[class * size + layer] - response * (settling + leaving);
                    change.held[index * size + layer] += gain;
                    change.settling[index] += if layer == 0 { settling + trade.by_held * gain } else { 0.0 };
                    largest = larger(largest, change.held[index * size + layer].abs());
                }
            }
        }
        [left / shift, largest]
    }

    /// Replaces the right-hand side in `update` by the solution, and adds the change of the fluxes. The
    /// bed is taken from those, so that each class is conserved whatever the solver has left undone.
    pub fn conclude(&mut self, system: System, update: &mut Update) {
        let System { layout, network, linear, .. } = system;
        let (per_shift, water_end, mut lanes) =
            (1.0 / linear.shift, layout.bed(0), std::mem::take(&mut self.lanes));
        let Update { cells, faces } = update;
        cells[..water_end].copy_from_slice(&self.host.cells[..water_end]);
        cells.iter_mut().zip(&self.displaced).for_each(|(depth, displaced)| *depth += displaced * per_shift);
        cells[water_end..].iter_mut().for_each(|value| *value *= per_shift);
        faces.iter_mut().zip(&self.host.faces[..layout.faces]).for_each(|(flux, change)| *flux += change);
        for (cargo, change) in layout.cargoes.iter().zip(&self.cargoes) {
            let size = layout.classes * cargo.layers;
            for (cell, held) in change.held.chunks(size).enumerate() {
                for (lane, held) in held.iter().enumerate() {
                    let given = std::mem::replace(&mut cells[layout.held(cargo, 0, lane, cell)], *held);
                    layout.raise(cells, lane / cargo.layers, cell, given - held);
                }
            }
        }
        let layers = layout.suspension().map_or(0, |cargo| cargo.layers);
        for &face in &network.used {
            lanes.fill(0.0);
            self.add_face::<true>(system, face, 1.0, &mut lanes);
            layout.enter(faces, face, &lanes);
            for class in 0..layout.classes {
                let flux =
                    lanes[class] + lanes[layout.classes + class * layers..][..layers].iter().sum::<f64>();
                network.pass(face, flux * per_shift, |cell, gain| layout.raise(cells, class, cell, gain));
            }
        }
        faces.chunks_mut(layout.faces).skip(1).for_each(|fluxes| network.copy_to_twin(fluxes));
        self.lanes = lanes;
    }
}
