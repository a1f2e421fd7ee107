//! Keeps every class and every cargo within its bounds, without making or losing any.

use super::Carried;
use super::active::ByClass;
use crate::math::number::Real;
use crate::physics::FILM;
use crate::solver::space::{Links, Worst};

const MOST_SWEEPS: usize = 20;

impl Carried {
    pub(super) fn repair_all(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        // Where the bed displaces the water, the water's repair must come last.
        if self.layout.is_dense {
            self.repair_sediment(state, faces, span);
            (0..self.layout.cells).for_each(|cell| self.keep_afloat(state, faces, span, cell));
        }
        let overdraft = self.repair_host(state, faces, span);
        if !self.layout.is_dense {
            self.repair_sediment(state, faces, span);
        }
        overdraft
    }

    /// Takes back a deposit that displaced more water than the cell had at first, since no cut of an outflow could repay that.
    fn keep_afloat(&self, state: &mut [f64], faces: &[f64], span: f64, cell: usize) {
        let (layout, cargo) = (&self.layout, &self.layout.cargoes[0]);
        let outflow: f64 = self.network.faces_of(cell).map(|(face, sign)| sign * faces[face]).sum();
        let excess = -state[cell] - outflow * span * self.network.per_size(cell);
        if excess > 0.0 {
            let (fractions, _) = self.surface(state, cell);
            for (class, fraction) in fractions[..layout.classes].iter().enumerate() {
                state[layout.held(cargo, class, 0, cell)] += excess * fraction;
                layout.raise(state, class, cell, -excess * fraction);
            }
        }
    }

    /// The host holds the bed and the cargo together above the rock, and the classes share its cuts.
    fn repair_host(&self, state: &mut [f64], faces: &mut [f64], span: f64) -> Worst {
        let layout = &self.layout;
        let merge = |state: &mut [f64], sign: f64| {
            for cell in (0..layout.cells).filter(|_| self.has_rock && !layout.cargoes.is_empty()) {
                state[layout.bed(cell)] += sign * layout.afloat(state, cell);
            }
        };
        merge(state, 1.0);
        let overdraft = self.host.repair(&mut state[..layout.front], &mut faces[..2 * layout.faces], span);
        merge(state, -1.0);
        for &face in self.network.used.iter().filter(|_| self.has_rock && layout.is_graded) {
            let places = (0..layout.classes).map(|class| layout.crossing(class, face));
            let whole: f64 = places.clone().map(|place| faces[place]).sum();
            let share = faces[layout.faces + face] / whole - 1.0;
            for (class, place) in places.enumerate().filter(|_| (-1.0 - 1e-9..-1e-13).contains(&share)) {
                let more = share * faces[place];
                faces[place] += more;
                self.network.pass(face, more * span, |cell, gain| state[layout.loose(class, cell)] += gain);
            }
        }
        overdraft
    }

    fn repair_sediment(&self, state: &mut [f64], faces: &mut [f64], span: f64) {
        let cells = self.layout.cells;
        for sweep in (0..MOST_SWEEPS).filter(|_| self.layout.is_graded || self.has_rock) {
            let order = (0..cells).map(|k| if sweep % 2 == 0 { k } else { cells - 1 - k });
            if !order.fold(false, |any, cell| self.repay_classes(state, faces, span, cell) | any) {
                break;
            }
        }
        faces.chunks_mut(self.layout.faces).skip(1).for_each(|fluxes| self.network.copy_to_twin(fluxes));
        (0..cells)
            .filter(|_| !self.layout.cargoes.is_empty())
            .for_each(|cell| self.bound_cargoes(state, cell));
    }

    /// What a cell's bed has of each class within reach of this step.
    fn within_reach(&self, state: &[f64], cell: usize) -> ByClass {
        let mut stocks = self.loose(state, cell);
        let own = &mut stocks[..self.layout.classes];
        match &self.active {
            None => own[0] -= self.host.bed_floor(cell),
            Some(active) if own.iter().any(|&loose| loose < 0.0) => {
                let shortfall = active.targets[cell] - own.iter().sum::<f64>();
                active.store.peek(cell, shortfall.max(0.0), own);
            }
            Some(_) => {}
        }
        stocks
    }

    /// Cuts the outflow of each class that a cell gave more of than it had, and says whether there was any.
    /// The surface was then of the other classes, which leave in its place as far as they can move.
    fn repay_classes(&self, state: &mut [f64], faces: &mut [f64], span: f64, cell: usize) -> bool {
        let (layout, count) = (&self.layout, self.layout.classes);
        let mut stocks = self.within_reach(state, cell);
        for (class, stock) in stocks[..count].iter_mut().enumerate() {
            *stock += layout.holds(class, cell).map(|place| state[place]).sum::<f64>();
        }
        let (seen, mut has_cut) = (self.sight.of(cell, count), false);
        let noise = 1e-13 * self.active.as_ref().map_or(1.0, |active| active.targets[cell]);
        for class in 0..count {
            let debt = -stocks[class];
            let leaving = |faces: &[f64], (face, sign): (usize, f64)| {
                (sign * faces[layout.crossing(class, face)]).max(0.0)
            };
            let outflow = || self.network.faces_of(cell).map(|face| leaving(faces, face)).sum::<f64>();
            if debt <= noise || debt.is_nan() || outflow() <= 0.0 {
                continue;
            }
            let share = (debt / (outflow() * span * self.network.per_size(cell))).min(1.0);
            let left = stocks[..count].iter().map(|stock| stock.max(0.0)).sum::<f64>().max(debt);
            let mut weights: ByClass = [0.0; _];
            for other in 0..count {
                // A potential is negative where a step overshot the rock.
                let [its, own] = [other, class].map(|class| seen[class].potential.max(0.0));
                let mobility = if its < own { its / own } else { 1.0 };
                weights[other] = if other == class { -1.0 } else { stocks[other].max(0.0) / left * mobility };
                stocks[other] -= weights[other] * debt;
            }
            for (face, sign) in self.network.faces_of(cell) {
                let cut = sign * share * leaving(faces, (face, sign));
                for (other, weight) in weights[..count].iter().enumerate().filter(|_| cut != 0.0) {
                    faces[layout.faces + face] += weight * cut;
                    if layout.is_graded {
                        faces[layout.crossing(other, face)] += weight * cut;
                    }
                    self.network
                        .pass(face, weight * cut * span, |cell, gain| layout.raise(state, other, cell, gain));
                }
            }
            has_cut = true;
        }
        has_cut
    }

    /// A load stays between clear water and water that is all bed, and dry ground holds none. The bed makes up any difference at once.
    fn bound_cargoes(&self, state: &mut [f64], cell: usize) {
        let (layout, factor) = (&self.layout, self.host.physics().factors.bed);
        let is_wet = state[cell] > FILM * self.host.bed_breadth(cell);
        let (mut stocks, most) =
            (self.within_reach(state, cell), if is_wet { state[cell] * factor } else { 0.0 });
        let mut capacities = None;
        for cargo in &layout.cargoes {
            for (class, stock) in stocks[..layout.classes].iter_mut().enumerate() {
                for place in (0..cargo.layers).map(|layer| layout.held(cargo, class, layer, cell)) {
                    let (held, mut least) = (state[place], 0.0);
                    if held < 0.0 && is_wet && !cargo.is_whole {
                        // The laws are dear, and the capacity last seen shows that most loads are far from none.
                        least = -most * self.sight.classes[cell * layout.classes + class].burden();
                        if held < 0.5 * least {
                            least =
                                -most * capacities.get_or_insert_with(|| self.burdens(state, cell))[class];
                        }
                    }
                    let mut settled =
                        (held - held.max(least.min(0.0)).min(most)).max(-*stock).min(held.max(0.0));
                    if layout.is_dense {
                        settled = settled.min(state[cell].max(0.0));
                    }
                    if settled != 0.0 {
                        (state[place], *stock) = (held - settled, *stock + settled);
                        layout.raise(state, class, cell, settled);
                    }
                }
            }
        }
        if self.has_rock {
            state[layout.bed(cell)] = state[layout.bed(cell)].max(self.host.bed_floor(cell));
        }
    }

    fn burdens(&self, state: &[f64], cell: usize) -> ByClass {
        let stream = self.host.stream(&state[..self.layout.front], cell).map(Real::plain);
        let (fractions, _) = self.surface_within(cell, self.loose(state, cell));
        self.loads(&stream, &fractions).map(|load| load / stream.discharge)
    }
}
