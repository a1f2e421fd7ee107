//! A host's cells and faces, in one form for a channel, a river and a mesh.

use crate::solver::space::Links;

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub sides: [Option<usize>; 2],
    pub span: [f64; 2],
    /// Its length over the distance between its cells. Zero on the boundary.
    pub conductance: f64,
    /// For each side, two cells with the weights that tell from them what lies one span behind it.
    behind: [[(usize, f64); 2]; 2],
}

pub(super) struct Network {
    pub faces: Vec<Face>,
    /// The faces that belong to a cell. The others are padding, or repeat one of these.
    pub used: Vec<usize>,
    /// Pairs of a face that repeats another, and that one.
    twins: Vec<(usize, usize)>,
    around: Vec<(usize, f64)>,
    offsets: Vec<usize>,
    per_size: Vec<f64>,
}

impl Face {
    /// The rise of a field over the span behind one side, and over the span ahead of it. `None` at the boundary.
    #[inline(always)]
    pub fn rises(&self, side: usize, value: impl Fn(usize) -> f64) -> Option<[f64; 2]> {
        let [(first, most), (second, rest)] = self.behind[side];
        let (own, other) = self.sides[side].zip(self.sides[1 - side]).filter(|_| most > 0.0)?;
        let own = value(own);
        let aside = if rest > 0.0 { rest * (own - value(second)) } else { 0.0 };
        Some([most * (own - value(first)) + aside, value(other) - own])
    }
}

impl Network {
    pub fn new(links: &impl Links, cells: usize) -> Self {
        let (mut around, mut offsets) = (Vec::new(), vec![0]);
        for cell in 0..cells {
            around.extend(links.faces_of(cell));
            offsets.push(around.len());
        }
        let mut used: Vec<usize> = around.iter().map(|&(face, _)| face).collect();
        used.sort_unstable();
        used.dedup();
        let mut originals: Vec<f64> = (0..links.faces()).map(|face| face as f64).collect();
        links.copy_to_twin(&mut originals);
        let twins = originals.iter().map(|&original| original as usize).enumerate();
        let face = |face: usize| {
            let (sides, span) = (links.sides(face), links.span(face));
            let is_inner = sides.iter().all(Option::is_some) && used.binary_search(&face).is_ok();
            let behind = [(0, -1.0), (1, 1.0)].map(|(side, sign)| match sides[side].filter(|_| is_inner) {
                Some(cell) => bracket(links, cell, span.map(|part| sign * part)),
                None => [(0, 0.0); 2],
            });
            let conductance = if is_inner { links.face_length(face) / span[0].hypot(span[1]) } else { 0.0 };
            Face { sides, span, conductance, behind }
        };
        Self {
            faces: (0..links.faces()).map(face).collect(),
            twins: twins.filter(|(face, original)| face != original).collect(),
            per_size: (0..cells).map(|cell| links.per_size(cell)).collect(),
            used,
            around,
            offsets,
        }
    }

    /// Tells each side of a face what it gains when a `volume` crosses it.
    #[inline(always)]
    pub fn pass(&self, face: usize, volume: f64, mut gain: impl FnMut(usize, f64)) {
        for (cell, sign) in self.faces[face].sides.into_iter().zip([-1.0, 1.0]) {
            cell.into_iter().for_each(|cell| gain(cell, sign * volume * self.per_size[cell]));
        }
    }

    /// A cell's neighbours, each with the step to it.
    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
        neighbours(self, cell)
    }
}

fn neighbours(links: &impl Links, cell: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
    let step = |(face, sign): (usize, f64)| {
        Some((links.beyond((face, sign))?, links.span(face).map(|part| sign * part)))
    };
    links.faces_of(cell).filter_map(step)
}

/// The nearest neighbours on either hand of a `step` from a cell, with the weights that make up that step from theirs.
fn bracket(links: &impl Links, cell: usize, [x, y]: [f64; 2]) -> [(usize, f64); 2] {
    let turn = |[dx, dy]: [f64; 2]| (x * dy - y * dx).atan2(x * dx + y * dy);
    let nearest = |hand: f64| {
        let on_hand = neighbours(links, cell).filter(|&(_, step)| hand * turn(step) >= -1e-9);
        on_hand.min_by(|a, b| turn(a.1).abs().total_cmp(&turn(b.1).abs()))
    };
    match (nearest(1.0), nearest(-1.0)) {
        (Some((ahead, step)), _) if turn(step).abs() <= 1e-9 => {
            [(ahead, x.hypot(y) / step[0].hypot(step[1])), (0, 0.0)]
        }
        (Some((first, a)), Some((second, b))) if turn(a) - turn(b) < 2.8 => {
            let area = a[0] * b[1] - a[1] * b[0];
            [(first, (x * b[1] - y * b[0]) / area), (second, (a[0] * y - a[1] * x) / area)]
        }
        _ => [(0, 0.0); 2],
    }
}

impl Links for Network {
    fn faces(&self) -> usize {
        self.faces.len()
    }

    fn faces_of(&self, cell: usize) -> impl Iterator<Item = (usize, f64)> {
        self.around[self.offsets[cell]..self.offsets[cell + 1]].iter().copied()
    }

    fn sides(&self, face: usize) -> [Option<usize>; 2] {
        self.faces[face].sides
    }

    fn span(&self, face: usize) -> [f64; 2] {
        self.faces[face].span
    }

    fn per_size(&self, cell: usize) -> f64 {
        self.per_size[cell]
    }

    fn copy_to_twin(&self, values: &mut [f64]) {
        self.twins.iter().for_each(|&(face, original)| values[face] = values[original]);
    }
}
