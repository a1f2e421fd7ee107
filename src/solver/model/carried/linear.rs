//! The sediment's equations, linearised at first order.
//!
//! A class's load depends on the other classes only through the surface's two *modes*: the changes of
//! the fractions that alter its mean size and one more measure. With the bed's own change, that ties a
//! cell's classes together by three numbers, so the cost grows no faster than the classes.

use super::Carried;
use super::active::ByClass;
use super::cargo::{Exposure, Kind};
use super::fluxes::{Passage, Scene, Source};
use crate::math::number::Dual;
use crate::scenario::Sorting;
use crate::solver::space::routes::Routes;
use crate::solver::space::{Links, Stream};

/// With its slopes by a cell's h, q_x, q_y and z, and by its two modes.
pub(super) type Sloped = Dual<f64, 6>;
pub(super) const MODES: [usize; 2] = [4, 5];

pub(super) struct Linear {
    pub shift: f64,
    pub routes: Routes,
    pub passages: Vec<Passage>,
    /// Whether anything passes against the flow, so that one sweep downstream is not enough.
    pub is_two_way: bool,
    pub cells: Vec<CellSlopes>,
    pub classes: Vec<ClassSlopes>,
    pub cargoes: Vec<CargoSlopes>,
    /// By face and class.
    pub rolling: Vec<Rolling>,
    /// By face and lane of the suspension: the load that each further unit of water brings.
    pub drifting: Vec<f64>,
    /// Room for one cell's classes.
    modes: Vec<[f64; 2]>,
    tilted: Vec<Sloped>,
    hiding: Vec<Sloped>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct CellSlopes {
    /// Of the host's burden, and of the logarithm of the water's volume.
    pub reference: [f64; 4],
    pub volume: [f64; 4],
    /// Turns what a cargo holds into its share of the water.
    pub per_water: f64,
    /// The volume over which a change of the loose volumes is mixed.
    pub depth: f64,
    pub mixing: f64,
    /// Gives the bed's change and the modes' from their three sums.
    pub inverse: [[f64; 3]; 3],
}

#[derive(Clone, Copy, Default)]
pub(super) struct ClassSlopes {
    pub burden: [f64; 6],
    pub by_fraction: f64,
    /// What leaves the cell for each unit of burden.
    pub outflow: f64,
    /// Its weight in the bed's change and in each mode.
    pub weights: [f64; 3],
    /// Its share of what crosses the active layer's floor.
    pub floor: f64,
    /// What its fraction gains from a unit of its own residual, and loses to a unit of each of the three.
    pub pivot: f64,
    pub pulls: [f64; 3],
}

pub(super) struct CargoSlopes {
    pub trades: Vec<TradeSlopes>,
    /// By cell, class and layer.
    pub layers: Vec<LayerSlopes>,
}

/// The slopes of what settles.
#[derive(Clone, Copy, Default)]
pub(super) struct TradeSlopes {
    pub settling: [f64; 6],
    pub by_fraction: f64,
    pub by_held: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct LayerSlopes {
    pub per_water: f64,
    /// As [`super::column::Column::exchange`], in bed time.
    pub exchange: [f64; 2],
    pub per_pivot: f64,
    /// What it gains from a unit source in the lowest layer.
    pub response: f64,
}

/// The slopes of a class's bed load at a face.
#[derive(Clone, Copy, Default)]
pub(super) struct Rolling {
    pub by_water: f64,
    pub by_host: f64,
    pub by_burden: f64,
    pub by_held: f64,
}

/// Solves a column's tridiagonal system in place.
#[inline(always)]
pub(super) fn solve_column(layers: &[LayerSlopes], values: &mut [f64]) {
    values[0] *= layers[0].per_pivot;
    for layer in 1..values.len() {
        values[layer] =
            (values[layer] + layers[layer - 1].exchange[0] * values[layer - 1]) * layers[layer].per_pivot;
    }
    for layer in (1..values.len()).rev() {
        values[layer - 1] += layers[layer - 1].exchange[1] * layers[layer - 1].per_pivot * values[layer];
    }
}

impl Linear {
    pub fn new(carried: &Carried) -> Self {
        let layout = &carried.layout;
        let (cells, by_class) = (layout.cells, layout.cells * layout.classes);
        let cargo = |layers: usize| CargoSlopes {
            trades: vec![TradeSlopes::default(); by_class],
            layers: vec![LayerSlopes::default(); by_class * layers],
        };
        let spreads =
            layout.cargoes.iter().any(|it| matches!(&it.kind, Kind::Suspension(it) if it.diffusivity > 0.0));
        Self {
            shift: 0.0,
            routes: Routes::new(cells),
            passages: carried.passages.clone(),
            is_two_way: spreads
                || carried.active.as_ref().is_some_and(|it| it.grading.regularisation.is_some()),
            cells: vec![CellSlopes::default(); cells],
            classes: vec![ClassSlopes::default(); by_class],
            cargoes: layout.cargoes.iter().map(|it| cargo(it.layers)).collect(),
            rolling: vec![Rolling::default(); layout.faces * layout.classes],
            drifting: vec![0.0; layout.faces * (layout.lanes() - layout.classes)],
            modes: vec![[0.0; 2]; layout.classes],
            tilted: vec![Sloped::fixed(0.0); layout.classes],
            hiding: vec![Sloped::fixed(1.0); layout.classes],
        }
    }
}

impl Carried {
    /// At the state that was last evaluated. `lanes` is room for those of one face.
    pub(super) fn differentiate(&self, scene: Scene, shift: f64, lanes: &mut [f64], linear: &mut Linear) {
        linear.shift = shift;
        linear.passages.copy_from_slice(&self.passages);
        linear.routes.follow(&self.network, &self.hosts.faces[..self.layout.faces]);
        self.network.used.iter().for_each(|&face| self.differentiate_face(scene, face, lanes, linear));
        for cell in 0..self.layout.cells {
            self.differentiate_cell(scene, cell, linear);
            self.factorise_columns(scene, cell, lanes, linear);
            self.factorise_cell(scene, cell, linear);
        }
    }

    fn differentiate_face(&self, scene: Scene, face: usize, lanes: &mut [f64], linear: &mut Linear) {
        let (mut passage, count) = (self.passages[face], self.layout.classes);
        let (cell, water) = (passage.cell, passage.water);
        let reference = passage.ratio * scene.sight.cells[cell].burdens[1];
        // What an inlet brings must not outgrow what leaves its cell, as it seems to before the flow has answered a flood.
        let relief = match passage.source {
            Source::Balanced => {
                (self.outflows(&self.passages, cell)[0] / self.inflow(cell).max(1e-300)).min(1.0)
            }
            _ => 1.0,
        };
        let is_whole = self.layout.lag().is_some_and(|lag| lag.is_whole);
        for (class, (slopes, seen)) in
            linear.rolling[face * count..].iter_mut().zip(scene.sight.of(cell, count)).enumerate()
        {
            let (shares, surplus) = self.lagging(scene, &passage, class);
            let by_host = (1.0 - shares.capacity) * seen.keenness;
            *slopes = match passage.source {
                Source::Given => Rolling::default(),
                _ => Rolling {
                    by_water: seen.burden() + shares.held * surplus - by_host * reference,
                    by_host,
                    by_burden: water * relief * (1.0 - shares.held * f64::from(is_whole)),
                    by_held: water * shares.held,
                },
            };
        }
        let Some(cargo) = self.layout.suspension() else { return };
        let is_leaving = passage.leaving != 0.0 || water == 0.0;
        if !is_leaving {
            self.cross(scene, face, &mut passage, lanes);
        }
        for (lane, slope) in
            linear.drifting[face * count * cargo.layers..][..count * cargo.layers].iter_mut().enumerate()
        {
            *slope = match is_leaving {
                true => {
                    self.per_water(scene, cargo, [0, lane], cell) * cargo.column.pace(lane % cargo.layers)
                }
                false => lanes[count + lane] / water,
            };
        }
    }

    fn inflow(&self, cell: usize) -> f64 {
        let entering =
            self.network.faces_of(cell).map(|(face, sign)| (-sign * self.passages[face].water).max(0.0));
        entering.sum::<f64>() * self.network.per_size(cell)
    }

    /// Each class's weight in the two modes, which have no mean and unit size over the surface and nothing in common.
    fn find_modes(&self, fractions: &[f64], own: &mut [[f64; 2]]) {
        if self.run.sorting != Sorting::Coupled || fractions.len() == 1 {
            return;
        }
        own.iter_mut().enumerate().for_each(|(class, measures)| *measures = self.mixture.measures(class));
        for mode in 0..2 {
            let centre = mean(own, fractions, |it| it[mode]);
            let overlap = if mode == 1 { mean(own, fractions, |it| it[0] * it[1]) } else { 0.0 };
            own.iter_mut().for_each(|it| it[mode] -= centre + overlap * it[0]);
            let variance = mean(own, fractions, |it| it[mode] * it[mode]);
            let scale = if variance > 1e-12 { variance.sqrt().recip() } else { 0.0 };
            own.iter_mut().for_each(|it| it[mode] *= scale);
        }
    }

    /// A cell's flow, with room for two more slopes.
    pub(super) fn sloped_stream(&self, state: &[f64], cell: usize) -> Stream<Sloped> {
        let widen = |Dual { value, slopes: [h, x, y, z] }| Dual { value, slopes: [h, x, y, z, 0.0, 0.0] };
        self.host.stream(&state[..self.layout.front], cell).map(widen)
    }

    fn differentiate_cell(&self, scene: Scene, cell: usize, linear: &mut Linear) {
        let (count, physics, seen) = (self.layout.classes, self.host.physics(), &scene.sight.cells[cell]);
        let (classes, stream) = (scene.sight.of(cell, count), self.sloped_stream(scene.state, cell));
        let mut fractions: ByClass = [0.0; _];
        fractions.iter_mut().zip(classes).for_each(|(fraction, seen)| *fraction = seen.fraction);
        let surface = self.hiding_surface(cell, &fractions[..count]);
        let Linear { modes, tilted, hiding, .. } = linear;
        self.find_modes(surface, modes);
        for ((tilted, &value), [first, second]) in tilted.iter_mut().zip(surface).zip(&*modes) {
            *tilted = Dual { value, slopes: [0.0, 0.0, 0.0, 0.0, value * first, value * second] };
        }
        let texture = self.mixture.texture(tilted, stream.over_bed(), hiding);
        let to_burden = stream.available / stream.discharge;
        let (to_potential, per_factor) =
            (to_burden * stream.breadth * physics.bulking, 1.0 / physics.factors.bed);
        let mut total = Sloped::fixed(0.0);
        for (class, own) in classes.iter().enumerate() {
            let (index, hiding) = (cell * count + class, hiding[class]);
            let potential = self.mixture.load(class, stream.over_bed(), hiding, &texture) * to_potential;
            total = total + potential * own.rolling;
            linear.classes[index] = ClassSlopes {
                burden: (potential * own.rolling).slopes,
                by_fraction: potential.value.max(0.0) * f64::from(self.run.sorting.rolls_anew()),
                weights: [1.0, modes[class][0], modes[class][1]],
                ..ClassSlopes::default()
            };
            let at = Exposure {
                class,
                stream: &stream,
                hiding,
                texture: &texture,
                potential,
                crowding: seen.crowding,
            };
            for (cargo, slopes) in self.layout.cargoes.iter().zip(&mut linear.cargoes) {
                let trade = cargo.trade(&self.mixture, physics.bulking, self.run.order, at);
                let held = scene.state[self.layout.held(cargo, class, 0, cell)] * per_factor;
                let is_anew = if cargo.is_lag() {
                    self.run.sorting.rolls_anew()
                } else {
                    self.run.sorting.lifts_anew()
                };
                slopes.trades[index] = TradeSlopes {
                    settling: (trade.rate * held - trade.lift * own.drawn_by(cargo)).slopes,
                    by_fraction: -trade.lift.value.max(0.0) * f64::from(is_anew),
                    by_held: trade.rate.value * per_factor,
                };
            }
        }
        let reference =
            if self.layout.is_graded { self.hosts_load(cell, &stream) * to_burden } else { total };
        let by_flow = |Dual { slopes: [h, x, y, z, ..], .. }: Sloped| [h, x, y, z];
        linear.cells[cell] = CellSlopes {
            reference: by_flow(reference),
            volume: by_flow(stream.volume * stream.volume.value.recip()),
            per_water: per_factor / stream.volume.value,
            ..CellSlopes::default()
        };
    }

    fn factorise_columns(&self, scene: Scene, cell: usize, room: &mut [f64], linear: &mut Linear) {
        let Linear { shift, cells, cargoes, rolling, .. } = linear;
        let (count, per_factor) = (self.layout.classes, 1.0 / self.host.physics().factors.bed);
        let ([water, _, spreading], per_water) = (self.outflows(&self.passages, cell), cells[cell].per_water);
        for (cargo, slopes) in self.layout.cargoes.iter().zip(cargoes) {
            for class in 0..count {
                let index = cell * count + class;
                let layers = &mut slopes.layers[index * cargo.layers..][..cargo.layers];
                let mut from_below = slopes.trades[index].by_held;
                for (layer, own) in layers.iter_mut().enumerate() {
                    let leaving = match cargo.is_lag() {
                        true => self.sum_own_faces(cell, |face| rolling[face * count + class].by_held),
                        false => water * cargo.column.pace(layer) + spreading,
                    };
                    own.exchange = [0.0; 2];
                    if layer + 1 < cargo.layers {
                        let stirring =
                            self.stirring(scene.sight, cargo, [cell, class], self.draining(scene, cell));
                        own.exchange = cargo
                            .column
                            .exchange(layer, stirring, self.run.order)
                            .map(|rate| rate * per_factor);
                    }
                    own.per_pivot = 1.0 / (*shift + leaving * per_water + from_below + own.exchange[0]);
                    own.per_water = self.per_water(scene, cargo, [class, layer], cell);
                    from_below = own.exchange[1] * (1.0 - own.exchange[0] * own.per_pivot);
                }
                let response = &mut room[..cargo.layers];
                response.fill(0.0);
                response[0] = 1.0;
                solve_column(layers, response);
                layers.iter_mut().zip(response).for_each(|(layer, response)| layer.response = *response);
            }
        }
    }

    /// What leaves a cell by the faces that take their load from it, for each unit of its size.
    fn sum_own_faces(&self, cell: usize, flux: impl Fn(usize) -> f64) -> f64 {
        let own = self.network.faces_of(cell).filter(|&(face, _)| self.passages[face].cell == cell);
        own.map(|(face, sign)| sign * flux(face)).sum::<f64>() * self.network.per_size(cell)
    }

    fn factorise_cell(&self, scene: Scene, cell: usize, linear: &mut Linear) {
        let Linear { shift, cells, classes, cargoes, rolling, .. } = linear;
        let (count, own) = (self.layout.classes, &mut cells[cell]);
        let mut floor: ByClass = [0.0; _];
        let seen = scene.sight.of(cell, count);
        floor.iter_mut().zip(seen).for_each(|(floor, seen)| *floor = seen.fraction);
        if let Some(active) = &self.active {
            active.to_traded(cell, &mut floor[..count], |class| seen[class].burden());
        }
        own.depth = scene.sight.cells[cell]
            .volume
            .max(1e-6 * self.active.as_ref().map_or(0.0, |it| it.targets[cell]));
        own.mixing = self.outflows(&self.passages, cell)[1] * f64::from(self.run.sorting.rolls_anew());
        let mut sums = [[0.0; 3], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let classes = &mut classes[cell * count..][..count];
        for (class, slopes) in classes.iter_mut().enumerate() {
            slopes.outflow = self.sum_own_faces(cell, |face| rolling[face * count + class].by_burden);
            let (mut felt, mut loss, mut by_modes) = (1.0, 0.0, [0.0; 2]);
            for (cargo, of_cargo) in self.layout.cargoes.iter().zip(&*cargoes) {
                let (index, trade) = (cell * count + class, &of_cargo.trades[cell * count + class]);
                let returned = trade.by_held * of_cargo.layers[index * cargo.layers].response;
                felt = if cargo.is_lag() { returned } else { felt };
                loss -= (1.0 - returned) * trade.by_fraction;
                (0..2).for_each(|mode| by_modes[mode] -= (1.0 - returned) * trade.settling[MODES[mode]]);
            }
            loss += felt * (slopes.outflow * slopes.by_fraction + own.mixing);
            let [first, second] =
                [0, 1].map(|mode| by_modes[mode] + felt * slopes.outflow * slopes.burden[MODES[mode]]);
            (slopes.floor, slopes.pivot) = (floor[class], 1.0 / (*shift * own.depth + loss.max(0.0)));
            slopes.pulls = [*shift * floor[class], first, second].map(|pull| pull * slopes.pivot);
            for (row, weight) in sums.iter_mut().zip(slopes.weights) {
                row.iter_mut().zip(slopes.pulls).for_each(|(sum, pull)| *sum += weight * pull);
            }
        }
        // Hiding that makes a sorting wave run upstream is left to the corrections.
        own.inverse = inverted(sums).unwrap_or([[1.0 / sums[0][0], 0.0, 0.0], [0.0; 3], [0.0; 3]]);
    }
}

#[inline(always)]
fn mean(modes: &[[f64; 2]], fractions: &[f64], value: impl Fn(&[f64; 2]) -> f64) -> f64 {
    modes.iter().zip(fractions).map(|(modes, fraction)| value(modes) * fraction).sum()
}

/// `None` unless the modes leave the determinant well above zero.
fn inverted(rows: [[f64; 3]; 3]) -> Option<[[f64; 3]; 3]> {
    let cofactor = |row: usize, column: usize| {
        let ([a, b], [c, d]) = ([1, 2].map(|k| (row + k) % 3), [1, 2].map(|k| (column + k) % 3));
        rows[a][c] * rows[b][d] - rows[a][d] * rows[b][c]
    };
    let determinant: f64 = (0..3).map(|column| rows[0][column] * cofactor(0, column)).sum();
    (determinant > 0.02 * rows[0][0])
        .then(|| [0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row) / determinant)))
}
