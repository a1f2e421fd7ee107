//! Cutting long lines down to what can be seen.

use super::{Point, Rect, Viewport};

/// The indices worth drawing: the first, lowest, highest and last point of each stay in a column
/// `width` wide, so that a sawtooth keeps its envelope. The first point of each gap is kept too.
pub(super) fn thin(x: &[f64], y: &[f64], view: &Viewport, width: f64) -> Vec<usize> {
    let count = x.len().min(y.len());
    let (x, y) = (&x[..count], &y[..count]);
    let shown = |i: usize| view.x.scale.shows(x[i]) && view.y.scale.shows(y[i]);
    let [left, right] = [view.x.ends[0] - 8.0, view.x.ends[1] + 8.0];
    let least = view.y.scale.least();
    let mut kept = Vec::new();
    let mut next = 0;
    while next < count {
        let first = next;
        next += 1;
        if !shown(first) {
            kept.push(first);
            next = (next..count).find(|&i| shown(i)).unwrap_or(count);
            continue;
        }
        // All that lies off one side counts as a single column.
        let [from, to] = match view.x.place(x[first]) {
            place if place < left => [view.x.scale.least(), view.x.value_at(left)],
            place if place > right => [view.x.value_at(right), super::LARGEST],
            place => [0.0, 1.0].map(|side| view.x.value_at(((place / width).floor() + side) * width)),
        };
        let (mut lowest, mut highest, mut low, mut high) = (first, first, y[first], y[first]);
        for (&x, &value) in x[next..].iter().zip(&y[next..]) {
            if !(x >= from && x < to && value >= least && value <= super::LARGEST) {
                break;
            }
            if value > high {
                (highest, high) = (next, value);
            }
            if value < low {
                (lowest, low) = (next, value);
            }
            next += 1;
        }
        kept.extend([first, lowest.min(highest), lowest.max(highest), next - 1]);
    }
    kept.dedup();
    kept
}

/// The pieces of a line that lie inside `frame`, without steps too small to see. NaN breaks it.
pub(super) fn clip(points: &[Point], frame: Rect) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    let mut joined = false;
    for pair in points.windows(2) {
        let Some([from, to]) = clip_segment(pair[0], pair[1], frame) else {
            joined = false;
            continue;
        };
        match pieces.last_mut() {
            Some(piece) if joined => match &mut piece[..] {
                [.., before, last] if distance(*before, *last) < 0.3 && distance(*last, to) < 2.0 => {
                    *last = to
                }
                _ => piece.push(to),
            },
            _ => pieces.push(vec![from, to]),
        }
        joined = frame.contains(pair[1]);
    }
    pieces
}

fn clip_segment(from: Point, to: Point, frame: Rect) -> Option<[Point; 2]> {
    if frame.contains(from) && frame.contains(to) {
        return Some([from, to]);
    }
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (axis, low, high) in [(0, frame.left, frame.right), (1, frame.top, frame.bottom)] {
        let [a, b] = [low, high].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
        if a.is_nan() || b.is_nan() {
            return None;
        }
        (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
    }
    (enter < leave).then(|| [between(from, to, enter), between(from, to, leave)])
}

pub(crate) fn between<const N: usize>(from: [f64; N], to: [f64; N], fraction: f64) -> [f64; N] {
    std::array::from_fn(|i| from[i] + fraction * (to[i] - from[i]))
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}
