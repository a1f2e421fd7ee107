//! Where each part of the sediment stands in a state and in an update.
//!
//! After the host's fields come each class's *loose* volume, if the bed is graded, and then what
//! each cargo holds, by class and within that by layer. The faces of an update hold the water, all
//! the sediment, and then each class's, if the bed is graded. All are volumes of bed, with its pores.

use super::cargo::Cargo;
use crate::physics::Sediment;

pub(super) struct Layout {
    pub cells: usize,
    pub faces: usize,
    pub classes: usize,
    pub is_graded: bool,
    /// Whether the water gives way to the bed, and takes in what the bed gives up.
    pub is_dense: bool,
    /// The length of the host's part of a state. Its last field is the bed.
    pub front: usize,
    pub fields: usize,
    /// The lag, then the suspension, as far as there are any.
    pub cargoes: Vec<Cargo>,
}

impl Layout {
    pub fn new(sediment: &Sediment, cells: usize, faces: usize, front: usize) -> Self {
        let (classes, is_graded) = (sediment.sizes().len(), sediment.grading.is_some());
        let first = front / cells + if is_graded { classes } else { 0 };
        let cargoes = Cargo::all(sediment, first);
        let fields = first + cargoes.iter().map(|cargo| classes * cargo.layers).sum::<usize>();
        Self { cells, faces, classes, is_graded, is_dense: sediment.dense, front, fields, cargoes }
    }

    #[inline(always)]
    pub fn bed(&self, cell: usize) -> usize {
        self.front - self.cells + cell
    }

    /// Of one size, the loose volume is the bed itself.
    #[inline(always)]
    pub fn loose(&self, class: usize, cell: usize) -> usize {
        if self.is_graded { self.front + class * self.cells + cell } else { self.bed(cell) }
    }

    #[inline(always)]
    pub fn held(&self, cargo: &Cargo, class: usize, layer: usize, cell: usize) -> usize {
        (cargo.first_field + class * cargo.layers + layer) * self.cells + cell
    }

    /// Every place where the water holds a class.
    #[inline(always)]
    pub fn holds(&self, class: usize, cell: usize) -> impl Iterator<Item = usize> {
        let layers =
            move |cargo| (0..Cargo::layers(cargo)).map(move |layer| self.held(cargo, class, layer, cell));
        self.cargoes.iter().flat_map(layers)
    }

    /// All that the water of a cell holds.
    pub fn afloat(&self, state: &[f64], cell: usize) -> f64 {
        let first = self.cargoes.first().map_or(self.fields, |cargo| cargo.first_field);
        (first..self.fields).map(|field| state[field * self.cells + cell]).sum()
    }

    /// A class's flux through a face. Of one size, it is all the sediment's.
    #[inline(always)]
    pub fn crossing(&self, class: usize, face: usize) -> usize {
        (if self.is_graded { 2 + class } else { 1 }) * self.faces + face
    }

    pub fn crossings(&self) -> usize {
        self.crossing(self.classes - 1, 0) + self.faces
    }

    #[inline(always)]
    pub fn lag(&self) -> Option<&Cargo> {
        self.cargoes.first().filter(|cargo| cargo.is_lag())
    }

    #[inline(always)]
    pub fn suspension(&self) -> Option<&Cargo> {
        self.cargoes.last().filter(|cargo| !cargo.is_lag())
    }

    /// The fluxes through one face: each class's bed load, then each class's suspended load by layer.
    pub fn lanes(&self) -> usize {
        self.classes * (1 + self.suspension().map_or(0, Cargo::layers))
    }

    /// Adds some of a class to the bed, in a state or in its rate.
    #[inline(always)]
    pub fn raise(&self, values: &mut [f64], class: usize, cell: usize, amount: f64) {
        values[self.bed(cell)] += amount;
        if self.is_graded {
            values[self.loose(class, cell)] += amount;
        }
        if self.is_dense {
            values[cell] -= amount;
        }
    }

    /// Adds the `lanes` of a face to the faces of an update.
    #[inline(always)]
    pub fn enter(&self, faces: &mut [f64], face: usize, lanes: &[f64]) {
        let (bed_load, suspended) = lanes.split_at(self.classes);
        let layers = suspended.len() / self.classes;
        for (class, flux) in bed_load.iter().enumerate() {
            let flux = flux + suspended[class * layers..][..layers].iter().sum::<f64>();
            faces[self.faces + face] += flux;
            if self.is_graded {
                faces[self.crossing(class, face)] += flux;
            }
        }
    }
}
