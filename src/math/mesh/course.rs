//! A river's centre line, and the strip of triangles that follows it.

use super::triangles::{Triangles, distance, is_place};
use crate::InputError;
use crate::base::units::digits;

/// About how many straight pieces stand for the line.
const PIECES: usize = 4000;

#[derive(Clone, Copy)]
struct Mark {
    along: f64,
    place: [f64; 2],
    /// In radians anticlockwise from x. It does not wrap round.
    heading: f64,
}

pub(crate) struct Course {
    marks: Vec<Mark>,
}

/// Where a mesh's nodes lie on the river that it was made from.
#[derive(Debug)]
pub(crate) struct Stations {
    /// The distance down the centre line, and that to its left.
    pub along: Vec<f64>,
    pub across: Vec<f64>,
    pub headings: Vec<f64>,
}

impl Course {
    /// From the origin along x, by arcs that each have a length and a turn to the left in radians.
    pub fn of_arcs(arcs: &[[f64; 2]]) -> Result<Self, InputError> {
        let total: f64 = arcs.iter().map(|[length, _]| length).sum();
        if total <= 0.0 {
            return Err(InputError::new("reaches", "is empty", "Give at least one reach."));
        }
        let mut marks = vec![Mark { along: 0.0, place: [0.0; 2], heading: 0.0 }];
        for &[length, turn] in arcs {
            let count = (PIECES as f64 * length / total).ceil();
            let (step, half) = (length / count, 0.5 * turn / count);
            let chord = if half == 0.0 { step } else { step * half.sin() / half };
            for _ in 0..count as usize {
                let Mark { along, place: [x, y], heading } = marks[marks.len() - 1];
                let (sin, cos) = (heading + half).sin_cos();
                marks.push(Mark {
                    along: along + step,
                    place: [x + chord * cos, y + chord * sin],
                    heading: heading + 2.0 * half,
                });
            }
        }
        Ok(Self { marks })
    }

    /// The natural cubic spline through some points, whose curvature has no jumps.
    pub fn through(points: &[[f64; 2]]) -> Result<Self, InputError> {
        let mut points = points.to_vec();
        points.dedup();
        if points.len() < 2 || !points.iter().all(|&point| is_place(point)) {
            return Err(InputError::new(
                "points",
                "do not make a line",
                "Give two or more different places, from the inlet down.",
            ));
        }
        let chords: Vec<f64> = points.windows(2).map(|pair| distance(pair[0], pair[1])).collect();
        let (bends, total) =
            ([0, 1].map(|axis| second_derivatives(&points, &chords, axis)), chords.iter().sum::<f64>());
        let mut marks: Vec<Mark> = Vec::new();
        for (piece, &chord) in chords.iter().enumerate() {
            let count = (PIECES as f64 * chord / total).ceil() as usize;
            for share in (usize::from(piece > 0)..=count).map(|step| step as f64 / count as f64) {
                let [[x, dx], [y, dy]] = [0, 1].map(|axis| {
                    let (from, rise, rest) =
                        (points[piece][axis], points[piece + 1][axis] - points[piece][axis], 1.0 - share);
                    let [behind, ahead] =
                        [piece, piece + 1].map(|point| bends[axis][point] * chord * chord / 6.0);
                    [
                        from + rise * share
                            + behind * (rest.powi(3) - rest)
                            + ahead * (share.powi(3) - share),
                        rise - behind * (3.0 * rest * rest - 1.0) + ahead * (3.0 * share * share - 1.0),
                    ]
                });
                let mut mark = Mark { along: 0.0, place: [x, y], heading: dy.atan2(dx) };
                if let Some(last) = marks.last() {
                    mark.along = last.along + distance(last.place, mark.place);
                    mark.heading += ((last.heading - mark.heading) / std::f64::consts::TAU).round()
                        * std::f64::consts::TAU;
                }
                marks.push(mark);
            }
        }
        Ok(Self { marks })
    }

    pub fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1].along
    }

    fn at(&self, along: f64) -> Mark {
        let next = self.marks.partition_point(|mark| mark.along < along).clamp(1, self.marks.len() - 1);
        let (from, to) = (self.marks[next - 1], self.marks[next]);
        let between = |first: f64, second: f64| {
            first + (second - first) * (along - from.along) / (to.along - from.along)
        };
        Mark {
            along,
            place: [0, 1].map(|axis| between(from.place[axis], to.place[axis])),
            heading: between(from.heading, to.heading),
        }
    }

    /// The place so far down the line and so far to its left.
    pub fn place(&self, [along, across]: [f64; 2]) -> [f64; 2] {
        let Mark { place: [x, y], heading, .. } = self.at(along);
        [x - across * heading.sin(), y + across * heading.cos()]
    }

    /// Bends a straight `strip` that lies along x, `width` wide, to follow the line.
    pub fn bend(&self, strip: &Triangles, width: f64) -> Result<(Triangles, Stations), InputError> {
        let radius =
            |pair: &[Mark]| (pair[1].along - pair[0].along) / (pair[1].heading - pair[0].heading).abs();
        let radii = self.marks.windows(2).map(|pair| (radius(pair), pair[0].along));
        if let Some((radius, along)) =
            radii.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|&(radius, _)| radius < 0.55 * width)
        {
            let cause = format!(
                "folds the inner bank over itself {} m down the river, where the radius is {} m",
                digits(along, 3),
                digits(radius, 3)
            );
            return Err(InputError::new(
                "width",
                cause,
                format!("Ease that bend, or keep the width under {} m.", digits(1.8 * radius, 2)),
            ));
        }
        let mut data = strip.to_data();
        data.nodes.iter_mut().for_each(|node| *node = self.place(*node));
        let crossing = |_| {
            InputError::new(
                "width",
                "makes the river overlap itself",
                "Move its loops apart, narrow it, or ask for more nodes.",
            )
        };
        let [along, across] =
            [0, 1].map(|axis| strip.nodes().iter().map(|node| node[axis]).collect::<Vec<_>>());
        let headings = along.iter().map(|&along| self.at(along).heading).collect();
        Ok((Triangles::new(data).map_err(crossing)?, Stations { along, across, headings }))
    }
}

/// By Thomas's algorithm, with none at the ends.
fn second_derivatives(points: &[[f64; 2]], chords: &[f64], axis: usize) -> Vec<f64> {
    let slope = |piece: usize| (points[piece + 1][axis] - points[piece][axis]) / chords[piece];
    let (mut values, mut uppers) = (vec![0.0; points.len()], vec![0.0; points.len()]);
    for point in 1..chords.len() {
        let pivot = 2.0 * (chords[point - 1] + chords[point]) - chords[point - 1] * uppers[point - 1];
        uppers[point] = chords[point] / pivot;
        values[point] =
            (6.0 * (slope(point) - slope(point - 1)) - chords[point - 1] * values[point - 1]) / pivot;
    }
    (1..chords.len()).rev().for_each(|point| values[point] -= uppers[point] * values[point + 1]);
    values
}
