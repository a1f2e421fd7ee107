//! How cells are joined, for the work that is the same in a channel and on a mesh.

/// A flux through a face is positive from its first side to its second.
pub(crate) trait Links {
    fn faces(&self) -> usize;

    /// A cell's faces, each with 1 if the cell is its first side and −1 if its second.
    fn faces_of(&self, cell: usize) -> impl Iterator<Item = (usize, f64)>;

    /// The cells on the two sides. `None` lies beyond the boundary.
    fn sides(&self, face: usize) -> [Option<usize>; 2];

    /// Twice the step from the centre of the first side to the face.
    fn span(&self, face: usize) -> [f64; 2];

    /// The length of a face of a mesh.
    fn face_length(&self, _face: usize) -> f64 {
        1.0
    }

    /// One over a cell's length or area.
    fn per_size(&self, cell: usize) -> f64;

    /// Gives a face that repeats another, and so is no cell's own, that one's value.
    fn copy_to_twin(&self, _values: &mut [f64]) {}

    /// The cell on the other side of one of [`Self::faces_of`].
    fn beyond(&self, (face, sign): (usize, f64)) -> Option<usize> {
        self.sides(face)[usize::from(sign > 0.0)]
    }
}
