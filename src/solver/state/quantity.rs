//! The names and units of fields.

use std::sync::{Mutex, PoisonError};

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Quantity {
    /// Its short name, as in the header of a CSV file.
    pub name: &'static str,
    /// Its name for people.
    pub label: &'static str,
    /// Its SI unit, or `-` if it has none.
    pub unit: &'static str,
}

impl Quantity {
    pub(crate) const DEPTH: Self = Self::new("h", "Depth", "m");
    pub(crate) const DISCHARGE: Self = Self::new("q", "Discharge", "m²/s");
    pub(crate) const VELOCITY: Self = Self::new("u", "Velocity", "m/s");
    pub(crate) const VELOCITY_X: Self = Self::new("u", "Velocity along x", "m/s");
    pub(crate) const VELOCITY_Y: Self = Self::new("v", "Velocity along y", "m/s");
    pub(crate) const SPEED: Self = Self::new("speed", "Speed", "m/s");
    pub(crate) const BED: Self = Self::new("z", "Bed level", "m");
    pub(crate) const SURFACE: Self = Self::new("eta", "Water level", "m");
    pub(crate) const LOAD: Self = Self::new("qs", "Bed load", "m²/s");
    pub(crate) const CAPACITY: Self = Self::new("qs_capacity", "Transport capacity", "m²/s");
    pub(crate) const TOTAL_DISCHARGE: Self = Self::new("Q", "Total discharge", "m³/s");
    pub(crate) const FLOW_AREA: Self = Self::new("flow_area", "Wetted area", "m²");
    pub(crate) const WIDTH: Self = Self::new("width", "Surface width", "m");
    pub(crate) const TOTAL_LOAD: Self = Self::new("Qs", "Total bed load", "m³/s");
    pub(crate) const BED_AREA: Self = Self::new("bed_area_change", "Change of bed area", "m²");
    pub(crate) const FROUDE: Self = Self::new("froude", "Froude number", "-");
    /// These two are anticlockwise from the mean flow.
    pub(crate) const STRESS_ANGLE: Self = Self::new("stress_angle", "Turn of the bed stress", "°");
    pub(crate) const LOAD_ANGLE: Self = Self::new("load_angle", "Turn of the load", "°");
    pub(crate) const D50: Self = Self::new("d50", "Median size of the surface", "m");
    pub(crate) const D90: Self = Self::new("d90", "d90 of the surface", "m");
    pub(crate) const ACTIVE_LAYER: Self = Self::new("active_layer", "Active layer", "m");
    pub(crate) const SORTING_SPEED: Self = Self::new("sorting_speed", "Fastest sorting wave", "m/s");
    /// The imaginary part of a wave speed over its size: zero where the model is well-posed.
    pub(crate) const ILL_POSED: Self = Self::new("ill_posed", "Ill-posedness", "-");
    /// The volume of grains in a volume of water, as a mean over the depth.
    pub(crate) const CONCENTRATION: Self = Self::new("c", "Concentration", "-");
    pub(crate) const SUSPENDED_LOAD: Self = Self::new("qs_suspended", "Suspended load", "m²/s");
    /// Those of each size class, and that of each layer of water from the bed up. See [`Self::numbered`].
    pub(crate) const FRACTION: Self = Self::new("f", "Fraction", "-");
    pub(crate) const LAYER_CONCENTRATION: Self = Self::new("c_layer", "Concentration in layer", "-");
    /// That which the layer would hold in Rouse's profile.
    pub(crate) const ROUSE_CONCENTRATION: Self = Self::new("c_rouse", "Rouse's concentration in layer", "-");

    /// The same for one class or layer, counted from zero: `f_1` for the first.
    pub(crate) fn numbered(self, index: usize) -> Self {
        static KEPT: Mutex<Vec<Quantity>> = Mutex::new(Vec::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        let name = format!("{}_{}", self.name, index + 1);
        kept.iter().copied().find(|known| known.name == name).unwrap_or_else(|| {
            let label = format!("{} {}", self.label, index + 1);
            kept.push(Self { name: name.leak(), label: label.leak(), ..self });
            kept[kept.len() - 1]
        })
    }

    /// Whether it is a flux, of which a mesh keeps the size and a line the part along it.
    pub(crate) fn goes_with_the_flow(self) -> bool {
        self.unit == Self::DISCHARGE.unit
    }

    /// A list that lives as long as the frames which name it. Each list is kept once.
    pub(crate) fn lasting(list: &[Self]) -> &'static [Self] {
        static KEPT: Mutex<Vec<&[Quantity]>> = Mutex::new(Vec::new());
        let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().copied().find(|&known| known == list).unwrap_or_else(|| {
            let lasting: &[Self] = list.to_vec().leak();
            kept.push(lasting);
            lasting
        })
    }

    pub(crate) const fn new(name: &'static str, label: &'static str, unit: &'static str) -> Self {
        Self { name, label, unit }
    }
}
