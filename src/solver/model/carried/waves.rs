//! The waves of a graded bed: the surface waves, the bed's, and a sorting wave for each further class.

use super::Carried;
use super::active::ByClass;
use super::cargo::Kind;
use super::linear::Sloped;
use crate::math::linear::eigenvalues;
use crate::math::number::{Dual, TINY};
use crate::physics::mixture::Single;
use crate::physics::{FILM, Waves};
use crate::solver::space::{SortingWaves, Stream};
use num_complex::Complex64;

/// Beyond this many, neighbouring classes are taken to rise and fall together.
const MOST_GROUPS: usize = 7;
const MOST_WAVES: usize = MOST_GROUPS + 2;
/// A wave that is this much slower than the fastest of the bed's, or this near to real, does not count as ill-posed.
const NEGLIGIBLE: f64 = 1e-3;

impl Carried {
    /// The bed load of each class under a cell's flow, in the host's units.
    pub fn loads<T: Single>(&self, stream: &Stream<T>, fractions: &ByClass<T>) -> ByClass<T> {
        let (count, mut loads) = (self.layout.classes, [T::from_plain(0.0); _]);
        let texture = self.mixture.texture(&fractions[..count], stream.over_bed(), &mut loads[..count]);
        let scale = stream.breadth * stream.available * self.host.physics().bulking;
        for (class, load) in loads[..count].iter_mut().enumerate() {
            *load = self.mixture.load(class, stream.over_bed(), *load, &texture) * fractions[class] * scale;
        }
        loads
    }

    /// What the suspension would carry in balance with the bed.
    fn suspended_capacity(&self, stream: &Stream<Sloped>, fractions: &ByClass<Sloped>) -> Sloped {
        let Some(Kind::Suspension(suspension)) = self.layout.suspension().map(|cargo| &cargo.kind) else {
            return Sloped::fixed(0.0);
        };
        let (count, mut hiding) = (self.layout.classes, *fractions);
        let texture = self.mixture.texture(&fractions[..count], stream.over_bed(), &mut hiding[..count]);
        let mean = (0..count).fold(Sloped::fixed(0.0), |sum, class| {
            let [ratio, near_bed] =
                self.mixture.near_bed(class, suspension, stream.over_bed(), hiding[class], &texture);
            sum + near_bed / ratio * fractions[class]
        });
        mean * stream.discharge * self.host.physics().bulking
    }

    /// The slopes of a load by the depth and by the size of the discharge.
    fn by_flow(stream: &Stream<Sloped>, load: Sloped) -> [f64; 2] {
        [
            load.slopes[0],
            load.slopes[1] * stream.discharge.slopes[1] + load.slopes[2] * stream.discharge.slopes[2],
        ]
    }

    /// The host's three waves, with the load of the surface as it is.
    pub(super) fn bed_waves(&self, state: &[f64], cell: usize) -> Waves<f64> {
        let mut waves = self.host.waves(&state[..self.layout.front], cell);
        if !self.layout.is_graded && self.layout.suspension().is_none() {
            return waves;
        }
        let stream = Stream { available: Dual::fixed(1.0), ..self.sloped_stream(state, cell) };
        let fractions = self.surface(state, cell).0.map(Sloped::fixed);
        let own =
            self.loads(&stream, &fractions).into_iter().fold(Sloped::fixed(0.0), |sum, load| sum + load);
        let [[_, hosts], [own_h, own_q], [more_h, more_q]] =
            [self.hosts_load(cell, &stream), own, self.suspended_capacity(&stream, &fractions)]
                .map(|load| Self::by_flow(&stream, load));
        let [psi_h, psi_q] = match hosts > TINY {
            true => [waves.psi_h, waves.psi_q].map(|slope| slope * own_q / hosts),
            false => [own_h * waves.u.signum(), own_q],
        };
        (waves.psi_h, waves.psi_q) = (psi_h + more_h * waves.u.signum(), psi_q + more_q);
        waves
    }

    pub(super) fn sorting_waves(&self, state: &[f64], cell: usize) -> Option<SortingWaves> {
        let (active, count) = (self.active.as_ref()?, self.layout.classes);
        let (stream, (fractions, _)) = (self.sloped_stream(state, cell), self.surface(state, cell));
        let by_flow = self.loads(&stream, &fractions.map(Sloped::fixed));
        if count == 1 || stream.depth.value <= FILM || by_flow.iter().all(|load| load.value <= TINY) {
            return Some(SortingWaves::default());
        }
        let groups = count.min(MOST_GROUPS);
        let (group_of, last) = (|class: usize| class * groups / count, groups - 1);
        let mut weights = [0.0; MOST_GROUPS];
        (0..count).for_each(|class| weights[group_of(class)] += fractions[class] + 1e-12);
        // Each group but the last grows at the cost of the last.
        let shifted = std::array::from_fn(|class| {
            let group = group_of(class).min(last);
            let share = (fractions[class] + 1e-12) / weights[group];
            let slope = |other: usize| share * if group == last { -1.0 } else { f64::from(other == group) };
            Dual { value: fractions[class], slopes: std::array::from_fn(slope) }
        });
        let by_fractions = self.loads(&stream.map(|value| Sloped::fixed(value.value)), &shifted);
        let mut floor = fractions;
        active.to_traded(cell, &mut floor[..count], |class| by_flow[class].value);

        let Waves { u, c2, .. } = self.host.waves(&state[..self.layout.front], cell);
        let (size, per_volume) = (groups + 2, 1.0 / self.target(state, cell, &fractions));
        let mut rows = [[0.0; MOST_WAVES]; MOST_WAVES];
        rows[0][1] = 1.0;
        rows[1][..3].copy_from_slice(&[c2 - u * u, 2.0 * u.abs(), c2]);
        for class in 0..count {
            let [by_depth, by_discharge] = Self::by_flow(&stream, by_flow[class]);
            let slopes = [by_depth, by_discharge, 0.0].into_iter().chain(by_fractions[class].slopes);
            for (column, slope) in slopes.enumerate() {
                rows[2][column] += slope;
                if group_of(class) < last {
                    rows[3 + group_of(class)][column] += slope * per_volume;
                }
            }
        }
        let total = rows[2];
        for class in (0..count).filter(|&class| group_of(class) < last) {
            let row = rows[3 + group_of(class)].iter_mut().zip(total);
            row.for_each(|(entry, total)| *entry -= floor[class] * total * per_volume);
        }
        let (mut matrix, mut speeds) = ([0.0; MOST_WAVES * MOST_WAVES], [Complex64::ZERO; MOST_WAVES]);
        matrix
            .chunks_mut(size)
            .zip(&rows[..size])
            .for_each(|(packed, row)| packed.copy_from_slice(&row[..size]));
        if !eigenvalues(&mut matrix[..size * size], size, &mut speeds[..size]) {
            return Some(SortingWaves::default());
        }
        Some(slow_waves(&mut speeds[..size], floor != fractions))
    }
}

/// Leaves out the wave that runs furthest upstream and the one that runs furthest down.
fn slow_waves(speeds: &mut [Complex64], trades_unlike: bool) -> SortingWaves {
    speeds.sort_unstable_by(|a, b| a.re.total_cmp(&b.re));
    let slow = &speeds[1..speeds.len() - 1];
    let fastest = slow.iter().map(|speed| speed.norm()).fold(0.0, f64::max);
    let counted = slow.iter().filter(|speed| trades_unlike && speed.norm() > NEGLIGIBLE * fastest);
    let ill_posed = counted
        .map(|speed| speed.im.abs() / speed.norm())
        .filter(|&part| part > NEGLIGIBLE)
        .fold(0.0, f64::max);
    SortingWaves { fastest, ill_posed }
}
