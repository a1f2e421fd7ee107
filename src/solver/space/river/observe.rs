//! What a frame shows of a river.

use super::River;
use super::balance::evenness;
use super::cell::Cell;
use super::sweep::Scratch;
use crate::scenario::Limiter;
use crate::solver::space::Worst;
use crate::solver::space::channel::{available, fields};
use crate::solver::space::films::THIN;
use crate::solver::state::{Ground, Quantity as Q};
use ndarray::{Array2, aview1};

pub(super) const SHOWN: [Q; 12] = [
    Q::DEPTH,
    Q::DISCHARGE,
    Q::VELOCITY,
    Q::BED,
    Q::SURFACE,
    Q::LOAD,
    Q::FROUDE,
    Q::TOTAL_DISCHARGE,
    Q::FLOW_AREA,
    Q::WIDTH,
    Q::TOTAL_LOAD,
    Q::BED_AREA,
];

/// A bore leaves a wiggle or two behind it. This many rises and falls in turn are a sawtooth.
const TEETH: usize = 5;

impl River {
    /// The fields of a state, and its sections.
    pub(super) fn picture_over(&self, cells: &[Cell], state: &[f64]) -> (Array2<f64>, Ground) {
        let ground = self.ground(cells, fields(state)[2]);
        let [areas, discharges, beds] = fields(state);
        let side = |cell: usize| cells[cell].side(&self.physics, [areas[cell], discharges[cell], beds[cell]]);
        let mut scratch = Scratch::new(&(0..cells.len()).map(side).collect::<Vec<_>>());
        self.reconstruct(&mut scratch);
        let mut values = Array2::zeros((SHOWN.len(), cells.len()));
        for (cell, mut column) in values.columns_mut().into_iter().enumerate() {
            let side = &scratch.sides[cell];
            let (discharge, width) = (self.passing_through(&scratch, cell), side.traits.width);
            let (area, load) = (side.area, side.load * available(side.cover) / self.physics.bulking);
            let wet = |value: f64| if area > 0.0 { value } else { 0.0 };
            let lowest = ground.levels(cell).iter().copied().fold(f64::INFINITY, f64::min);
            let depth = wet((side.level - lowest).max(0.0));
            column.assign(&aview1(&[
                depth,
                discharge / width,
                wet(discharge / area),
                lowest,
                if depth > 0.0 { side.level } else { lowest },
                load / width,
                side.froude_squared().sqrt(),
                discharge,
                area,
                wet(width),
                load,
                beds[cell] - self.first_bed_areas[cell],
            ]));
        }
        (values, ground)
    }

    /// A cell that holds a jump or a fall holds momentum that does not pass. Its discharge is then
    /// the mean of what crosses its faces.
    fn passing_through(&self, scratch: &Scratch, cell: usize) -> f64 {
        let own = scratch.sides[cell].discharge;
        let faces = [cell, cell + 1].into_iter().filter(|&face| self.is_plain(face));
        let is_abrupt = |face: usize| {
            let pair = [&scratch.sides[face - 1], &scratch.sides[face]];
            evenness(pair) < 1.0
                || scratch.balances[face].grip > 0.0
                || pair.iter().any(|side| side.froude_squared() > 0.5)
        };
        if own == 0.0 || !self.has_faces || !faces.clone().any(is_abrupt) {
            return own;
        }
        faces.clone().map(|face| self.reconstructed_flux(scratch, face).water).sum::<f64>()
            / faces.count() as f64
    }

    fn ground(&self, cells: &[Cell], beds: &[f64]) -> Ground {
        let first = &self.valley.outlines;
        let has_moved = beds != self.first_bed_areas
            || cells.iter().zip(&first[..]).any(|(cell, first)| cell.outline.levels != first.levels);
        let levels = cells.iter().zip(beds).map(|(cell, &bed)| cell.levels(bed, &self.bed_change));
        Ground::new(first.clone(), has_moved.then(|| levels.collect()))
    }

    /// The lowest levels at time zero.
    pub fn first_bed(&self) -> &[f64] {
        fields(&self.valley.per_metre)[2]
    }

    /// In the surface, or in the bed. A surveyed bed is rough to begin with, so there only a change
    /// counts, and only one that makes the wetted area rough.
    pub(super) fn tallest_sawtooth(&self, state: &[f64], floor: f64) -> Worst {
        let [areas, _, beds] = fields(state);
        let (mut worst, mut steps) = (Worst::default(), [[0.0; TEETH]; 2]);
        let change = |cell: usize| beds[cell] - self.first_bed_areas[cell];
        for (behind, pair) in self.sides.windows(2).enumerate() {
            let (cell, is_wet) = (behind + 1, pair[0].depth.value.min(pair[1].depth.value) > THIN);
            let bed = Limiter::Minmod.slope(change(cell) - change(behind), areas[behind] - areas[cell]);
            // The levels are those that were last evaluated, which is within a step of the state.
            let rises = [pair[1].level.value - pair[0].level.value, bed / self.width];
            for (steps, rise) in steps.iter_mut().zip(rises) {
                steps[cell % TEETH] = if is_wet { rise * [1.0, -1.0][cell % 2] } else { 0.0 };
                if rise.abs() > floor {
                    let (least, most) = steps
                        .iter()
                        .fold((f64::MAX, f64::MIN), |(least, most), &step| (step.min(least), step.max(most)));
                    let size = least.max(-most);
                    worst.consider(if size > floor { size } else { 0.0 }, cell.saturating_sub(TEETH / 2));
                }
            }
        }
        worst
    }
}
