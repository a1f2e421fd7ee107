//! What lies under a graded bed at one time.

/// One stored layer. Single precision serves a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub thickness: f32,
    pub d50: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Strata {
    /// The size of each class.
    pub sizes: Vec<f64>,
    /// The d50 of the ground below all the layers.
    pub substrate: f64,
    bands: Vec<Band>,
    /// Where each cell's bands end.
    ends: Vec<usize>,
}

impl Strata {
    pub fn new(sizes: Vec<f64>, substrate: f64) -> Self {
        Self { sizes, substrate, ..Self::default() }
    }

    /// Adds the next cell.
    pub fn push(&mut self, bands: impl Iterator<Item = Band>) {
        self.bands.extend(bands);
        self.ends.push(self.bands.len());
    }

    /// A cell's layers, from the floor of the active layer down.
    pub fn under(&self, cell: usize) -> &[Band] {
        &self.bands[cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]]
    }

    /// Its size in memory.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.bands[..]) + size_of_val(&self.ends[..])
    }
}
