//! The sediment that crosses each face.
//!
//! The host upwinds the bed load of one size, together with the water. The mixture's flux is its
//! burden times the water's flux, plus what the host's scheme adds to its own burden, scaled by how
//! much more the mixture answers to the flow. With classes of equal size that is the host's flux itself.

use super::Carried;
use super::cargo::{Cargo, Kind, Shares};
use super::sight::Sight;
use crate::physics::Factors;
use crate::scenario::end::{Feed, MakeUp};
use crate::scenario::{Advection, Order, Sorting};
use crate::solver::space::Opening;

/// Where the host's size is barely moving, its scheme is trusted no further than this.
const MOST_RATIO: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Source {
    /// The cell upstream.
    #[default]
    Cell,
    /// An inlet that brings what the cell inside could carry.
    Balanced,
    /// An inlet or a tributary whose supply is given.
    Given,
}

/// How the sediment passes one face.
#[derive(Clone, Copy, Default)]
pub(super) struct Passage {
    pub source: Source,
    /// The cell upstream or just inside, and which side it is.
    pub cell: usize,
    pub side: usize,
    /// The water's flux before acceleration, and the part of it that comes out of that cell.
    pub water: f64,
    pub leaving: f64,
    /// The weight of the host's flux of bed.
    pub ratio: f64,
    /// Between the two cells, along the flow.
    pub distance: f64,
    /// What multiplies the fall of a fraction across the face, and that of a concentration.
    pub mixing: f64,
    pub spreading: f64,
}

/// One state, as the faces see it.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    pub state: &'a [f64],
    pub sight: &'a Sight,
    pub time: f64,
    /// The length of a single Euler step, or zero for a rate that holds at an instant.
    pub step: f64,
}

impl Carried {
    /// From bed time back to flow time, for the host's flux of water.
    pub(super) fn water_scale(&self) -> f64 {
        let Factors { water, bed } = self.host.physics().factors;
        bed / water
    }

    pub(super) fn passage(&self, Scene { state, sight, .. }: Scene, face: usize) -> Passage {
        let (link, layout) = (&self.network.faces[face], &self.layout);
        let (water, bed) =
            (self.hosts.faces[face] * self.water_scale(), self.hosts.faces[layout.faces + face]);
        let upstream = usize::from(if water != 0.0 { water } else { bed } < 0.0);
        let side = if link.sides[upstream].is_some() { upstream } else { 1 - upstream };
        let cell = link.sides[side].unwrap_or_default();
        let mut passage = Passage { cell, side, water, leaving: water, ..Passage::default() };
        let (own, other) = (&sight.cells[cell], &sight.cells[link.sides[1 - side].unwrap_or(cell)]);
        passage.source = match link.sides[1 - side].map_or_else(|| self.host.opening(face), |_| None) {
            Some(Opening::Junction(_)) => Source::Given,
            Some(Opening::End(end)) if side != upstream => {
                if matches!(end.feed, Feed::Equilibrium | Feed::BedLevel(_)) {
                    Source::Balanced
                } else {
                    Source::Given
                }
            }
            _ => Source::Cell,
        };
        let growth = |which: usize| own.growths[which] + 1e-6 * other.growths[which];
        let is_scaled = growth(1) > 0.0 && passage.source != Source::Given;
        passage.ratio = if is_scaled { (growth(0) / growth(1)).clamp(0.0, MOST_RATIO) } else { 1.0 };
        if side != upstream {
            passage.leaving = 0.0;
        }
        if layout.lag().is_some() {
            let ([x, y], discharges) = (link.span, self.host.grid().discharges(state));
            let along = x * discharges[cell] + y * discharges.get(layout.cells + cell).unwrap_or(&0.0);
            // A face that lies along the flow must still fall back on the host where the load adapts at once.
            passage.distance = (along.abs() / own.stream.discharge).max(0.1 * x.hypot(y));
        }
        if let Some(length) = self.active.as_ref().and_then(|active| active.grading.regularisation) {
            let loads = [own, other].map(|seen| seen.burdens[0].max(0.0) * seen.stream.discharge);
            passage.mixing = length * link.conductance * loads[0].min(loads[1]);
        }
        if let Some(Cargo { kind: Kind::Suspension(suspension), .. }) = layout.suspension() {
            passage.spreading =
                suspension.diffusivity * link.conductance * own.stream.volume.min(other.stream.volume);
        }
        passage
    }

    /// What a field of a cargo holds for each unit of water, before acceleration.
    #[inline(always)]
    pub(super) fn per_water(
        &self,
        scene: Scene,
        cargo: &Cargo,
        [class, layer]: [usize; 2],
        cell: usize,
    ) -> f64 {
        scene.state[self.layout.held(cargo, class, layer, cell)]
            / (scene.sight.cells[cell].stream.volume * self.host.physics().factors.bed)
    }

    /// How a class's lag weighs the cell upstream, and its surplus there for each unit of water.
    #[inline(always)]
    pub(super) fn lagging(&self, scene: Scene, passage: &Passage, class: usize) -> (Shares, f64) {
        let Some(lag) = self.layout.lag().filter(|_| passage.leaving != 0.0) else {
            return (Shares::AT_CAPACITY, 0.0);
        };
        let index = passage.cell * self.layout.classes + class;
        let balanced = if lag.is_whole { scene.sight.classes[index].burden() } else { 0.0 };
        let surplus = self.per_water(scene, lag, [class, 0], passage.cell) - balanced;
        (Shares::across(passage.distance / scene.sight.trades[0][index].scale), surplus)
    }

    /// The limited rise of a field from one side to the face. It is zero at first order.
    #[inline(always)]
    fn rise(&self, face: usize, side: usize, value: impl Fn(usize) -> f64) -> f64 {
        let rises = (self.run.order == Order::Second).then(|| self.network.faces[face].rises(side, value));
        rises.flatten().map_or(0.0, |[behind, ahead]| 0.5 * self.run.limiter.slope(behind, ahead))
    }

    /// Fills the lanes of a face.
    pub(super) fn cross(&self, scene: Scene, face: usize, passage: &mut Passage, lanes: &mut [f64]) {
        let (bed_load, suspended) = lanes.split_at_mut(self.layout.classes);
        suspended.fill(0.0);
        match passage.source {
            Source::Given => self.supply(scene, face, passage, bed_load, suspended),
            _ => self.roll(scene, face, passage, bed_load),
        }
        if let Some(cargo) = self.layout.suspension() {
            for (class, layers) in suspended.chunks_mut(cargo.layers).enumerate() {
                self.drift(scene, face, passage, cargo, class, layers);
            }
        }
    }

    fn roll(&self, scene: Scene, face: usize, passage: &Passage, fluxes: &mut [f64]) {
        let (Scene { sight, .. }, count, sides) = (scene, fluxes.len(), self.network.faces[face].sides);
        let turned = self.host.turned(face);
        let mut total = passage.ratio * (self.hosts.faces[self.layout.faces + face] - turned);
        fluxes.fill(1.0);
        if self.layout.is_graded {
            let unlike =
                |cell: usize| sight.cells[cell].burdens[0] - passage.ratio * sight.cells[cell].burdens[1];
            // The methods that lag behind with their fractions take them from upstream, as their papers do.
            let sharpness = f64::from(self.run.sorting == Sorting::Coupled);
            total +=
                passage.water * (unlike(passage.cell) + sharpness * self.rise(face, passage.side, unlike));
            let side =
                Some(usize::from(total < 0.0)).filter(|&side| sides[side].is_some()).unwrap_or(passage.side);
            let giver = sides[side].unwrap_or_default();
            // What the scheme adds to the load from upstream stands for a change of the flow, and so is shared as
            // that would be. Shared as the load is, it would let a sawtooth grow under supercritical flow.
            let burden = |cell: usize| sight.cells[cell].burdens[0];
            let brought = passage.water * (burden(giver) + sharpness * self.rise(face, side, burden));
            let added = if brought * total > 0.0 { (1.0 - brought / total).max(-1.0) } else { 0.0 };
            for (class, (flux, own)) in fluxes.iter_mut().zip(sight.of(giver, count)).enumerate() {
                let rise =
                    sharpness * self.rise(face, side, |cell| sight.classes[cell * count + class].share);
                *flux = (own.share + rise + added * (own.keenness - own.share)).clamp(0.0, 2.0 * own.share);
            }
        }
        let per_share = total / fluxes.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (class, (flux, seen)) in fluxes.iter_mut().zip(sight.of(passage.cell, count)).enumerate() {
            let (shares, surplus) = self.lagging(scene, passage, class);
            *flux = (1.0 - shares.capacity) * *flux * per_share
                + passage.water * (shares.capacity * seen.burden() + shares.held * surplus);
            if let ([Some(first), Some(second)], true) = (sides, passage.mixing > 0.0) {
                let fraction = |cell: usize| sight.classes[cell * count + class].rolling;
                *flux += passage.mixing * (fraction(first) - fraction(second));
            }
        }
        if turned != 0.0 {
            // All classes turn alike, and come from the side that gives them.
            let giver = sides[usize::from(turned < 0.0)].unwrap_or(passage.cell);
            let [mixed, hosts] = [0, 1].map(|which| {
                sides.iter().flatten().map(|&cell| sight.cells[cell].burdens[which]).sum::<f64>()
            });
            let whole = if hosts > 0.0 { turned * (mixed / hosts).clamp(0.0, MOST_RATIO) } else { 0.0 };
            fluxes
                .iter_mut()
                .zip(sight.of(giver, count))
                .for_each(|(flux, seen)| *flux += whole * seen.share);
        }
    }

    /// Adds one class's suspended load to what may have been supplied.
    fn drift(
        &self,
        scene: Scene,
        face: usize,
        passage: &Passage,
        cargo: &Cargo,
        class: usize,
        fluxes: &mut [f64],
    ) {
        if passage.source == Source::Balanced {
            let held = self.balanced(scene.sight, self.layout.cargoes.len() - 1, [passage.cell, class]);
            for (layer, (flux, held)) in fluxes.iter_mut().zip(held).enumerate() {
                *flux = passage.water * cargo.column.pace(layer) * held;
            }
            return;
        }
        let link = &self.network.faces[face];
        for (layer, flux) in fluxes.iter_mut().enumerate() {
            let held = |cell: usize| self.per_water(scene, cargo, [class, layer], cell);
            let water = passage.leaving * cargo.column.pace(layer);
            *flux += water * held(passage.cell);
            if self.run.advection == Advection::Upwind {
                *flux += water * self.rise(face, passage.side, held);
            } else if let Some([behind, ahead]) = link.rises(passage.side, held) {
                let room = scene.sight.cells[passage.cell].stream.volume
                    * link.conductance
                    * self.host.physics().factors.bed;
                let courant = (water.abs() * scene.step
                    / (room * (link.span[0].powi(2) + link.span[1].powi(2))))
                .min(1.0);
                let bend = ahead - behind;
                *flux += water * (0.5 * (1.0 - courant) * ahead - (1.0 - courant * courant) * bend / 6.0)
                    + passage.spreading * courant.copysign(water) * bend * 0.5;
            }
            if let ([Some(first), Some(second)], true) = (link.sides, passage.spreading > 0.0) {
                *flux += passage.spreading * (held(first) - held(second));
            }
        }
    }

    fn supply(
        &self,
        scene: Scene,
        face: usize,
        passage: &mut Passage,
        bed_load: &mut [f64],
        suspended: &mut [f64],
    ) {
        let (bulking, inward) = (self.host.physics().bulking, if passage.side == 1 { 1.0 } else { -1.0 });
        bed_load.fill(0.0);
        let mut bring = |make_up: MakeUp, bed: f64, water: f64| {
            let mut shares: super::active::ByClass = [0.0; _];
            shares
                .iter_mut()
                .zip(make_up.fractions)
                .for_each(|(share, series)| *share = series.at(scene.time).max(0.0));
            let (sum, layers) = (shares.iter().sum::<f64>(), suspended.len() / bed_load.len());
            let afloat = water * make_up.concentration.at(scene.time).max(0.0) * bulking;
            for (class, seen) in scene.sight.of(passage.cell, bed_load.len()).iter().enumerate() {
                let given = if sum > 0.0 { shares[class] / sum } else { self.usual_feed(class) };
                // What is dug out is of the surface.
                bed_load[class] += bed * if bed * inward > 0.0 { given } else { seen.fraction };
                suspended[class * layers..][..layers]
                    .iter_mut()
                    .for_each(|flux| *flux += afloat * given / layers as f64);
            }
        };
        match self.host.opening(face) {
            Some(Opening::End(end)) => {
                if let Some(make_up) = end.feed.make_up() {
                    bring(make_up, self.hosts.faces[self.layout.faces + face], passage.water);
                }
            }
            Some(Opening::Junction(tributaries)) => {
                let mut withdrawn = passage.water;
                for one in tributaries {
                    let water = one.discharge.at(scene.time).max(0.0);
                    bring(one.make_up(), one.sediment.at(scene.time) * bulking, water);
                    withdrawn -= water;
                }
                passage.leaving = withdrawn.min(0.0);
            }
            None => {}
        }
    }

    fn usual_feed(&self, class: usize) -> f64 {
        self.active.as_ref().map_or(1.0, |active| active.store.substrate()[class])
    }
}
