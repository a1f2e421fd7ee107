//! A column of water in equal layers, from the reference height up to the surface (Spasojevic and Holly 1994).
//!
//! ```text
//! c_t − (w c)_z = (K c_z)_z        K = κ u* z (1 − z / h)
//! ```
//!
//! At first order the settling is upwind and the mixing centred, as they have it. At second order
//! the flux between two layers is the exact one for the K between them.

use crate::physics::Suspension;
use crate::physics::mixture::Single;
use crate::scenario::Order;

/// The velocity grows with this power of the height, as Manning's law implies.
const PROFILE: f64 = 1.0 / 6.0;
/// In metres. Shallower water is mixed no faster than this deep, or a shore would stop an explicit run.
const SHALLOW: f64 = 0.01;

pub(super) struct Column {
    pub layers: usize,
    /// These two are shares of the depth.
    pub bottom: f64,
    pub thickness: f64,
    /// The share of the discharge that passes under the floor of each layer, and under the surface.
    under: Vec<f64>,
}

/// One class in one column.
#[derive(Clone, Copy)]
pub(super) struct Stirring {
    pub rouse: f64,
    pub settling: f64,
    pub depth: f64,
    /// What the flow takes out of the column in a second, as a share of its water.
    pub draining: f64,
}

impl Column {
    pub const WHOLE: Self = Self { layers: 1, bottom: 0.0, thickness: 1.0, under: Vec::new() };

    pub fn of(&Suspension { layers, reference_height: bottom, .. }: &Suspension) -> Self {
        if layers == 1 {
            return Self::WHOLE;
        }
        let thickness = (1.0 - bottom) / layers as f64;
        let under = (0..=layers).map(|floor| (bottom + thickness * floor as f64).powf(1.0 + PROFILE));
        Self { layers, bottom, thickness, under: under.collect() }
    }

    /// The height of a place that is counted in layers.
    pub fn height(&self, place: f64) -> f64 {
        self.bottom + self.thickness * place
    }

    /// A layer's speed over the mean.
    #[inline(always)]
    pub fn pace(&self, layer: usize) -> f64 {
        self.under.get(layer + 1).map_or(1.0, |top| (top - self.under[layer]) / self.thickness)
    }

    /// The share of the concentration at the reference height that reaches the middle of the lowest layer.
    #[inline(always)]
    pub fn reaching<T: Single>(&self, rouse: T, order: Order) -> T {
        let height = self.height(0.25);
        let weight =
            if order == Order::Second { 0.5 * self.thickness / (height * (1.0 - height)) } else { 0.0 };
        (rouse * -weight).at_least(-600.0).exp()
    }

    /// The shares of what a layer holds that rise out of it in a second, and of what the next holds that sink into it.
    #[inline(always)]
    pub fn exchange(&self, layer: usize, flow: Stirring, order: Order) -> [f64; 2] {
        let height = self.height(layer as f64 + 1.0);
        let peclet = (flow.rouse * self.thickness / (height * (1.0 - height))).max(1e-12);
        let mixing = flow.settling / if order == Order::Second { peclet.exp_m1() } else { peclet };
        let per_length = 1.0 / (flow.depth.max(SHALLOW) * self.thickness);
        // The slow lower layers drain less than the depth falls, so water passes up out of them.
        let rising = (height - self.under[layer + 1]) * flow.draining / self.thickness;
        [mixing * per_length + rising.max(0.0), (mixing + flow.settling) * per_length + (-rising).max(0.0)]
    }

    /// Rouse's concentration in the middle of a layer, over that at the reference height.
    pub fn rouse_profile(&self, layer: usize, rouse: f64) -> f64 {
        let odds = |height: f64| height / (1.0 - height);
        (odds(self.bottom) / odds(self.height(layer as f64 + 0.5))).powf(rouse)
    }
}
