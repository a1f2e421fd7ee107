//! The nodes of a mesh, as they are joined.

use super::Plane;
use crate::solver::space::Links;

impl Links for Plane {
    fn faces(&self) -> usize {
        self.geometry.slots()
    }

    fn faces_of(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        self.geometry.slots_of(node)
    }

    fn sides(&self, slot: usize) -> [Option<usize>; 2] {
        let [first, second] = self.geometry.pair(slot);
        [Some(first), (slot < self.geometry.inner).then_some(second)]
    }

    /// A node on the boundary lies on its boundary faces.
    fn span(&self, slot: usize) -> [f64; 2] {
        self.geometry.span.each_ref().map(|part| if slot < self.geometry.inner { part[slot] } else { 0.0 })
    }

    fn face_length(&self, slot: usize) -> f64 {
        self.geometry.length[slot]
    }

    fn per_size(&self, node: usize) -> f64 {
        self.geometry.per_area[node]
    }
}
