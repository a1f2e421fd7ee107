//! The slopes of the first-order fluxes, and the linear system that they make.

use super::River;
use super::side::{Flux, Local, Paired};
use crate::math::linear::{Block, BlockTridiagonal};
use crate::math::number::Dual;
use crate::solver::space::Update;

/// The first-order terms at a face, by the states on its two sides.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub flux: Flux<Paired>,
    /// The water that joins.
    pub joining: Paired,
    /// What is out of balance in the momentum, unless this is an end or a weir.
    pub imbalance: Option<Paired>,
}

pub(super) struct Jacobian {
    /// For each face: water, the momentum that the left and the right cell feel, bed, and joining water.
    slopes: Vec<[[f64; 6]; 5]>,
    /// The fluxes of water and of bed that they are the slopes of.
    fluxes: [Vec<f64>; 2],
    /// What the slopes of the bed flux are to be multiplied by.
    weights: Vec<f64>,
    matrix: BlockTridiagonal,
    unknowns: Vec<[f64; 3]>,
}

impl River {
    /// At the state that was last evaluated.
    pub fn terms(&self, face: usize, time: f64) -> Terms {
        let cells = self.cells.len();
        if face == 0 || face == cells {
            let Flux { water, bed, momentum, speed, is_ill_posed } = self.end_flux(face / cells, time);
            let paired = |Dual { value, slopes }: Local| {
                let mut paired = Paired::fixed(value);
                paired.slopes[if face == 0 { 3..6 } else { 0..3 }].copy_from_slice(&slopes);
                paired
            };
            let flux = Flux {
                water: paired(water),
                bed: paired(bed),
                momentum: momentum.map(paired),
                speed,
                is_ill_posed,
            };
            return Terms { flux, joining: Paired::fixed(0.0), imbalance: None };
        }
        let sides = [&self.sides[face - 1].paired(0), &self.sides[face].paired(1)];
        let balance = self.balance(face, sides);
        Terms {
            flux: self.inner_flux(face, sides, &balance, None),
            joining: self.joining(face, sides)[0],
            imbalance: self.barrier_at(face).is_none().then_some(balance.jumps[1]),
        }
    }
}

/// What a term at `face` with these slopes gains, when each cell's state changes by its `unknowns`.
pub(crate) fn change_at(face: usize, slopes: &[f64; 6], unknowns: &[[f64; 3]]) -> f64 {
    let beside = [face.wrapping_sub(1), face].map(|cell| unknowns.get(cell).copied().unwrap_or_default());
    slopes.iter().zip(beside.as_flattened()).map(|(slope, change)| slope * change).sum()
}

impl Jacobian {
    pub fn new(cells: usize) -> Self {
        let matrix = BlockTridiagonal::new(cells, false);
        let fluxes = [vec![0.0; cells + 1], vec![0.0; cells + 1]];
        Self {
            fluxes,
            weights: vec![1.0; cells + 1],
            slopes: vec![[[0.0; 6]; 5]; cells + 1],
            matrix,
            unknowns: vec![[0.0; 3]; cells],
        }
    }

    pub fn factorise(&mut self, river: &River, time: f64, shift: f64, weights: &[f64]) {
        let [water, momentum, _] = river.time_scales();
        for (face, slopes) in self.slopes.iter_mut().enumerate() {
            let Terms { flux, joining, .. } = river.terms(face, time);
            let parts = [
                flux.water * water,
                flux.momentum[0] * momentum,
                flux.momentum[1] * momentum,
                flux.bed,
                joining * water,
            ];
            (self.fluxes[0][face], self.fluxes[1][face]) = (flux.water.value, flux.bed.value);
            *slopes = parts.map(|part| part.slopes);
            self.weights[face] = weights.get(face).copied().unwrap_or(1.0);
        }
        let (slopes, weights, per_length) = (&self.slopes, &self.weights, 1.0 / river.spacing);
        let mut held = [None; 2];
        held.iter_mut()
            .zip(river.held_inlets(&self.fluxes[0], &self.fluxes[1]))
            .for_each(|(held, inlet)| *held = Some(inlet.1));
        self.matrix.factorise(|cell| {
            let ([water, _, momentum, bed, joining], [onward, pushing, _, carried, _]) =
                (&slopes[cell], &slopes[cell + 1]);
            let (mut bed, mut carried) =
                (bed.map(|slope| slope * weights[cell]), carried.map(|slope| slope * weights[cell + 1]));
            if held.contains(&Some(cell)) {
                // The end repeats the inner face, so the bed moves only as far as their weights differ.
                let gain = weights[cell + 1] - weights[cell];
                (bed, carried) = match cell {
                    0 => ([0.0; 6], slopes[1][3].map(|slope| slope * gain)),
                    _ => (slopes[cell][3].map(|slope| slope * -gain), [0.0; 6]),
                };
            }
            let entering = [std::array::from_fn(|k| water[k] + joining[k]), *momentum, bed];
            let leaving = [onward, pushing, &carried];
            let mut row: [Block; 3] = [[[0.0; 3]; 3]; 3];
            for (equation, unknown) in
                (0..3).flat_map(|equation| (0..3).map(move |unknown| (equation, unknown)))
            {
                let own = (leaving[equation][unknown] - entering[equation][3 + unknown]) * per_length;
                row[0][equation][unknown] = -entering[equation][unknown] * per_length;
                row[1][equation][unknown] = own + if equation == unknown { shift } else { 0.0 };
                row[2][equation][unknown] = leaving[equation][3 + unknown] * per_length;
            }
            row
        });
    }

    pub fn solve(&mut self, river: &River, update: &mut Update) {
        let cells = self.unknowns.len();
        for (cell, unknowns) in self.unknowns.iter_mut().enumerate() {
            *unknowns = [0, 1, 2].map(|k| update.cells[k * cells + cell]);
        }
        self.matrix.solve(&mut self.unknowns);
        let (water, bed) = update.faces.split_at_mut(river.links());
        let unknowns = &self.unknowns;
        let change = |face: usize, part: usize| change_at(face, &self.slopes[face][part], unknowns);
        for face in 0..=cells {
            water[face] += change(face, 0);
            bed[face] += change(face, 3) * self.weights[face];
            if let Some(junction) = river.junction_at(face) {
                water[cells + 1 + junction] += change(face, 4);
            }
        }
        for ([face, inner], _) in river.held_inlets(&self.fluxes[0], &self.fluxes[1]) {
            bed[face] += (change(inner, 3) - change(face, 3)) * self.weights[face];
        }
        for (cell, unknowns) in unknowns.iter().enumerate() {
            (0..3).for_each(|k| update.cells[k * cells + cell] = unknowns[k]);
        }
    }
}
