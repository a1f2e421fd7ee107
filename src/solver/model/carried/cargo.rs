//! Sediment that the water carries out of balance, and trades with the bed. For each class,
//!
//! ```text
//! m_t + ∇·Φ = −S        z_t = S        S = rate · m − lift · F
//! ```
//!
//! with m what the water holds and F the class's share of the surface. A state has m times the
//! acceleration factor, so that it adds up with the bed.
//!
//! **A lagging load** Q relaxes towards the capacity Q* over a length L: S = (Q − Q*) / L (Wu 2008, eqs.
//! 5.34 and 5.36). Unless it is stored whole, m is only the surplus (Q − Q*) / |u|. The rest is left out, as
//! Exner's equation leaves it out, so L → 0 gives that equation exactly and the waves keep their speeds.
//!
//! **A suspended load** settles at α w c and is picked up at w c_a.

use super::column::Column;
use crate::physics::mixture::{BedFlow, Mixture, Single, Texture};
use crate::physics::{Lag, Sediment, Suspension};
use crate::scenario::Order;
use crate::solver::space::Stream;

pub(super) struct Cargo {
    pub kind: Kind,
    pub first_field: usize,
    pub layers: usize,
    /// Whether the water holds the whole load, and not just its surplus.
    pub is_whole: bool,
    pub column: Column,
}

pub(super) enum Kind {
    Lag(Lag),
    Suspension(Suspension),
}

/// How one class of one cell trades with a cargo.
#[derive(Clone, Copy, Default)]
pub(super) struct Trade<T> {
    pub rate: T,
    pub lift: T,
    /// The adaptation length of a lag, or the Rouse number of a suspension.
    pub scale: f64,
}

/// One class under one cell's flow.
#[derive(Clone, Copy)]
pub(super) struct Exposure<'a, T> {
    pub class: usize,
    pub stream: &'a Stream<T>,
    pub hiding: T,
    pub texture: &'a Texture<T>,
    /// The bed load that a unit of discharge would carry over a surface of this class alone.
    pub potential: T,
    /// The share of the water's volume that grains take up.
    pub crowding: f64,
}

impl<T: Copy> Stream<T> {
    pub(super) fn over_bed(&self) -> BedFlow<T> {
        BedFlow { depth: self.depth, speed: self.speed, drag: self.drag }
    }
}

impl Cargo {
    pub fn all(sediment: &Sediment, mut first_field: usize) -> Vec<Self> {
        let lag = sediment
            .lag
            .iter()
            .map(|lag| (Kind::Lag(lag.clone()), Column::WHOLE, lag.stored || sediment.dense));
        let suspension =
            sediment.suspension.iter().map(|it| (Kind::Suspension(it.clone()), Column::of(it), true));
        let cargo = |(kind, column, is_whole): (Kind, Column, bool)| {
            let cargo = Self { kind, first_field, layers: column.layers, is_whole, column };
            first_field += sediment.sizes().len() * cargo.layers;
            cargo
        };
        lag.chain(suspension).map(cargo).collect()
    }

    pub fn is_lag(&self) -> bool {
        matches!(self.kind, Kind::Lag(_))
    }

    pub fn layers(&self) -> usize {
        self.layers
    }

    /// What slows the settling in a crowd of grains.
    pub fn hindrance(&self, crowding: f64) -> f64 {
        match &self.kind {
            Kind::Suspension(Suspension { hindered: true, .. }) => (1.0 - crowding).max(0.0).powi(4),
            _ => 1.0,
        }
    }

    /// `bulking` turns grains into bed.
    #[inline(always)]
    pub fn trade<T: Single>(
        &self,
        mixture: &Mixture,
        bulking: f64,
        order: Order,
        at: Exposure<T>,
    ) -> Trade<T> {
        let (stream, flow) = (at.stream, at.stream.over_bed());
        let suspension = match &self.kind {
            Kind::Suspension(suspension) => suspension,
            Kind::Lag(lag) => {
                let length = mixture.lag_length(at.class, lag, flow);
                let passing = stream.discharge / length;
                let lift = at.potential * passing * f64::from(self.is_whole);
                return Trade { rate: passing / stream.volume, lift, scale: length.plain() };
            }
        };
        let [ratio, near_bed] = mixture.near_bed(at.class, suspension, flow, at.hiding, at.texture);
        let sinking = stream.breadth * (mixture.settling(at.class) * self.hindrance(at.crowding));
        // Nothing near the bed is more crowded than the bed itself.
        let lift = sinking * (near_bed * bulking).at_most(1.0) * stream.available;
        if self.layers == 1 {
            let ratio = ratio.at_most(1.0 / (at.crowding * bulking).max(1e-12));
            return Trade { rate: sinking * ratio / stream.volume, lift, scale: 0.0 };
        }
        let rouse = mixture.rouse_number(at.class, flow) * self.hindrance(at.crowding);
        let rate = sinking / (stream.volume * self.column.thickness);
        Trade { rate, lift: lift * self.column.reaching(rouse, order), scale: rouse.plain() }
    }
}

/// A lagging load at a face is Q* + `held` · surplus + (1 − `capacity`) (Φ* − Q*), where Φ* is the
/// scheme's own flux at capacity and the rest is taken from the cell upstream.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub capacity: f64,
    pub held: f64,
}

impl Shares {
    pub const AT_CAPACITY: Self = Self { capacity: 0.0, held: 0.0 };

    /// Between cells that lie so many adaptation `lengths` apart along the flow. Exact for a steady
    /// flow whose capacity is uniform or has a uniform gradient, however long the cells.
    pub fn across(lengths: f64) -> Self {
        let lengths = lengths.max(1e-6);
        let held = lengths / lengths.exp_m1();
        Self { held, capacity: 2.0 * (1.0 - held) / lengths }
    }
}
