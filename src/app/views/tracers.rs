//! Specks that drift with the water over a map. They keep a pace that the eye can follow, not the
//! bed's clock, on which they would cross the map in one frame.

use crate::Quantity;
use crate::math::mesh::Mesh;
use crate::output::chart::{Values, Viewport};
use crate::output::plots::Blend;
use crate::physics::FILM;
use egui::{Color32, Painter, Pos2, Shape, pos2};
use std::sync::Arc;

/// One for so many square points of the map, wet or not.
const ROOM_EACH: f64 = 330.0;
const MOST: usize = 2500;
/// That of the fastest water, in points a second.
const PACE: f64 = 75.0;
/// In seconds. They then start afresh, or slow water would gather them all.
const LIFE: f64 = 3.0;
/// A tail shows the path of so many seconds, in so many pieces.
const TAIL: (f64, usize) = (0.22, 3);

type Place = [f64; 2];

/// The flow of one run at the time on show.
pub(super) struct Current {
    mesh: Arc<Mesh>,
    /// The depth, and the velocity along x and y.
    fields: [Values; 3],
    fastest: f64,
}

impl Current {
    pub fn of(run: Blend, fastest: f64) -> Option<Self> {
        let mesh = run.ends[1].grid.mesh()?.clone();
        let fields = [Quantity::DEPTH, Quantity::VELOCITY_X, Quantity::VELOCITY_Y].map(|it| run.of(it));
        Some(Self { mesh, fields, fastest: fastest.max(FILM) })
    }

    /// As a share of the fastest. `None` on dry ground and off the mesh.
    fn at(&self, place: Place) -> Option<[f64; 2]> {
        let location = self.mesh.locate(place)?;
        let [depth, u, v] = self.fields.each_ref().map(|field| location.interpolate(field));
        (depth > FILM && (u + v).is_finite()).then(|| [u, v].map(|part| part / self.fastest))
    }

    /// Where the water goes while the fastest covers `reach`. By the midpoint rule, since Euler's
    /// would throw it to the outside of a bend.
    fn carry(&self, from: Place, reach: f64) -> Option<Place> {
        let moved = |by: [f64; 2], reach: f64| [0, 1].map(|k| from[k] + reach * by[k]);
        Some(moved(self.at(moved(self.at(from)?, 0.5 * reach))?, reach))
    }
}

struct Speck {
    /// `None` once it has left the water.
    place: Option<Place>,
    /// The seconds that it has left.
    life: f64,
}

#[derive(Default)]
pub(super) struct Tracers {
    specks: Vec<Speck>,
    /// How many have been sown.
    sown: u32,
}

fn metres_in_a_point(view: &Viewport) -> f64 {
    (view.x.range[1] - view.x.range[0]) / view.x.length()
}

impl Tracers {
    /// Anywhere in the view, evenly but in no pattern (Roberts's sequence).
    fn sow(&mut self, view: &Viewport) -> Speck {
        self.sown = self.sown.wrapping_add(1);
        let [x, y, life] = [0.754_877_666_2, 0.569_840_291, 0.302_775_637_7]
            .map(|step: f64| (step * f64::from(self.sown)).fract());
        let within = |[low, high]: [f64; 2], share: f64| low + share * (high - low);
        Speck { place: Some([within(view.x.range, x), within(view.y.range, y)]), life: LIFE * (0.3 + life) }
    }

    /// Those that fall on land wait out their lives unseen, which keeps the rest as dense on any mesh.
    pub fn drift(&mut self, current: &Current, view: &Viewport, seconds: f64) {
        let reach = PACE * seconds * metres_in_a_point(view);
        self.specks.retain_mut(|speck| {
            speck.place = speck.place.and_then(|place| current.carry(place, reach));
            speck.life -= seconds;
            speck.life > 0.0
        });
        let count = ((view.x.length() * view.y.length() / ROOM_EACH).abs() as usize).min(MOST);
        self.specks.truncate(count);
        while self.specks.len() < count {
            let speck = self.sow(view);
            self.specks.push(speck);
        }
    }

    /// White on a dark edge, to show on any colour.
    pub fn paint(&self, painter: &Painter, current: &Current, view: &Viewport) {
        let back = -PACE * TAIL.0 / TAIL.1 as f64 * metres_in_a_point(view);
        let on_screen = |[x, y]: Place| {
            let [x, y] = view.place(x, y);
            pos2(x as f32, y as f32)
        };
        for speck in self.specks.iter().filter(|speck| speck.place.and_then(|it| current.at(it)).is_some()) {
            let path = std::iter::successors(speck.place, |&place| current.carry(place, back));
            let path: Vec<Pos2> = path.take(TAIL.1 + 1).map(on_screen).collect();
            let opacity = (speck.life / 0.3).min(1.0) as f32;
            let [dark, light] =
                [Color32::from_black_alpha(150), Color32::WHITE].map(|it| it.gamma_multiply(opacity));
            let head = path[0];
            painter.add(Shape::line(path.clone(), (2.4, dark.gamma_multiply(0.6))));
            painter.add(Shape::line(path, (1.0, light)));
            painter.circle(head, 1.7, light, (0.9, dark));
        }
    }
}
