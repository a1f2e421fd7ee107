//! The order in which the water passes through the cells.

use super::Links;

pub(crate) struct Routes {
    /// Each cell comes after those that feed it, as far as rings allow.
    pub order: Vec<usize>,
    /// Whether some water goes round, in an eddy or a periodic channel.
    pub has_rings: bool,
    /// For each cell, the feeders that are not in the order yet.
    waiting: Vec<usize>,
}

const PLACED: usize = usize::MAX;

impl Routes {
    pub fn new(cells: usize) -> Self {
        Self { order: Vec::with_capacity(cells), has_rings: false, waiting: vec![0; cells] }
    }

    /// Kahn's topological sort, which breaks into a ring at its first cell.
    pub fn follow(&mut self, links: &impl Links, water: &[f64]) {
        let Self { order, has_rings, waiting } = self;
        let neighbours = |cell: usize, outward: f64| {
            let faces = links.faces_of(cell).filter(move |&(face, sign)| outward * sign * water[face] > 0.0);
            faces.filter_map(|face| links.beyond(face))
        };
        order.clear();
        for (cell, waiting) in waiting.iter_mut().enumerate() {
            *waiting = neighbours(cell, -1.0).count();
            if *waiting == 0 {
                *waiting = PLACED;
                order.push(cell);
            }
        }
        let mut unplaced = 0..waiting.len();
        *has_rings = false;
        for next in 0..waiting.len() {
            if next == order.len() {
                let Some(cell) = unplaced.find(|&cell| waiting[cell] != PLACED) else { break };
                (waiting[cell], *has_rings) = (PLACED, true);
                order.push(cell);
            }
            for fed in neighbours(order[next], 1.0) {
                match waiting[fed] {
                    PLACED => {}
                    1 => {
                        waiting[fed] = PLACED;
                        order.push(fed);
                    }
                    _ => waiting[fed] -= 1,
                }
            }
        }
    }
}
