//! What crosses a face beyond what the Riemann solver sends: the load that a slope or a spiral turns aside,
//! the eddies' stress, and the friction of a wall.
//!
//! A gradient at a face is the mean of its nodes', corrected by the difference between the two. That
//! difference is what damps a sawtooth, and what the Jacobian follows.

use super::jacobian::Slopes;
use super::survey::{Survey, distances};
use super::{Plane, fields_mut};
use crate::math::number::{Dual, Real, Row};
use crate::physics::bends::{SecondaryFlow, Viscosity};
use crate::physics::deflection::Deflection;
use crate::physics::mixture::Single;
use crate::physics::{DRY, FILM, velocity};
use crate::scenario::Problem;
use crate::scenario::end::Flow;
use crate::solver::space::Update;
use crate::solver::space::channel::{available, over_rock};

pub(super) struct Sideways {
    deflection: Option<Deflection>,
    secondary_flow: Option<SecondaryFlow>,
    viscosity: Viscosity,
    /// g n² of the walls.
    wall_drag: f64,
    /// Empty unless the viscosity asks.
    to_walls: Vec<f64>,
    survey: Survey,
    /// The bed that was turned through each slot in the last rate.
    pub turned: Vec<f64>,
    /// Room to add up how fast each node mixes with its neighbours.
    mixing: Vec<f64>,
}

/// What leaves a slot's first node, and its diffusivity times its length, both in bed time.
type Crossing<T> = ([T; 4], f64);

impl Sideways {
    /// `None` if the problem has none of these terms.
    pub fn new(plane: &Plane, problem: &Problem) -> Option<Self> {
        let (plan, geometry) = (problem.plan.as_ref()?, &plane.geometry);
        let deflection =
            Deflection::new(&problem.sediment, problem.gravity).filter(|_| !plane.physics.bed_is_fixed());
        let walls = geometry
            .boundary()
            .filter(|&slot| plane.end_at(slot).flow == Flow::Wall)
            .map(|slot| geometry.pair(slot)[0]);
        (deflection.is_some() || plan.viscosity != Viscosity::None || plan.wall_roughness.is_some()).then(
            || Self {
                secondary_flow: problem.sediment.secondary_flow.clone().filter(|_| deflection.is_some()),
                viscosity: plan.viscosity.clone(),
                wall_drag: problem.gravity * plan.wall_roughness.unwrap_or(0.0).powi(2),
                to_walls: if matches!(plan.viscosity, Viscosity::MixingLength(_)) {
                    distances(&plane.mesh, walls)
                } else {
                    Vec::new()
                },
                survey: Survey::new(plane.values.len(), geometry.slots()),
                turned: vec![0.0; geometry.slots()],
                mixing: vec![0.0; plane.values.len()],
                deflection,
            },
        )
    }

    /// Surveys the state that the plane last loaded.
    pub fn load(&mut self, plane: &Plane) {
        self.survey.find_gradients(plane, &plane.values);
        if let Some(flow) = &self.secondary_flow {
            self.survey.find_spirals(plane, &plane.values, flow);
        }
        if self.viscosity != Viscosity::None {
            self.survey.find_viscosities(plane, &plane.values, &self.viscosity, &self.to_walls);
        }
    }

    /// Adds these terms to a rate, and returns the Courant number that they add to a second of bed time.
    pub fn add(&mut self, plane: &Plane, rate: &mut Update) -> f64 {
        let (geometry, mut rates) = (&plane.geometry, fields_mut(&mut rate.cells));
        self.mixing.fill(0.0);
        for slot in (0..geometry.faces).chain(geometry.boundary()) {
            let nodes = geometry.pair(slot);
            let (outflow, mixing) = self.cross(plane, slot, nodes.map(|node| plane.values[node]));
            for (node, sign) in
                nodes.into_iter().zip([-1.0, 1.0]).take(1 + usize::from(slot < geometry.inner))
            {
                (1..4)
                    .for_each(|field| rates[field][node] += sign * outflow[field] * geometry.per_area[node]);
                self.mixing[node] += mixing * geometry.per_area[node];
            }
            rate.faces[geometry.slots() + slot] += outflow[3];
            self.turned[slot] = outflow[3];
        }
        self.mixing.iter().copied().fold(0.0, f64::max)
    }

    pub fn differentiate(&self, plane: &Plane, slopes: &mut [Slopes]) {
        for slot in (0..plane.geometry.faces).chain(plane.geometry.boundary()) {
            let nodes = plane.geometry.pair(slot);
            let variable = |side: usize, field: usize| {
                Dual::<f64, 8>::variable(plane.values[nodes[side]][field], 4 * side + field)
            };
            let states = [0, 1]
                .map(|side| [variable(side, 0), variable(side, 1), variable(side, 2), variable(side, 3)]);
            let (outflow, _) = self.cross(plane, slot, states);
            for (seen_from, sign) in
                slopes[slot].iter_mut().zip([1.0, -1.0]).take(1 + usize::from(slot < plane.geometry.inner))
            {
                for (by, row) in seen_from.as_flattened_mut().iter_mut().enumerate() {
                    (1..4).for_each(|field| row[field] += sign * outflow[field].slopes[by]);
                }
            }
        }
    }

    #[inline(always)]
    fn cross<T: Single>(&self, plane: &Plane, slot: usize, [from, mut to]: [[T; 4]; 2]) -> Crossing<T> {
        let (Plane { geometry, physics, .. }, Survey { gradients, spirals, viscosities, .. }) =
            (plane, &self.survey);
        let (mut nodes, [nx, ny], length) =
            (geometry.pair(slot), geometry.normal_of(slot), geometry.length[slot]);
        let (mut outflow, mut diffusivity, mut per_gap) = ([T::from_plain(0.0); 4], 0.0_f64, 0.0);
        let (span, mut turns) = ([geometry.span[0][slot], geometry.span[1][slot]], true);
        if slot < geometry.inner {
            per_gap = 1.0 / (span[0] * nx + span[1] * ny);
        } else if plane.end_at(slot).is_closed() {
            return (self.rub(plane, slot, from), 0.0);
        } else {
            // An open end has its node's own gradients, and a feed that is given stays as given.
            (to, nodes[1]) = (from, nodes[0]);
            turns = from[1].plain() * nx + from[2].plain() * ny > 0.0
                || plane.rim(slot).boundary.feeds_at_capacity();
        }
        let shallower = from[0].min(to[0]);
        if shallower.plain() <= FILM {
            return (outflow, 0.0);
        }
        let gradient = |field: usize, rise: T| {
            let [x, y] = [0, 1].map(|axis| {
                gradients[nodes[0]][2 * field + axis].mean(gradients[nodes[1]][2 * field + axis])
            });
            let more = (rise - (x * span[0] + y * span[1])) * per_gap;
            [more * nx + x, more * ny + y]
        };
        let depth = from[0].mean(to[0]);
        // Beside a far shallower node the face is mostly bank.
        let passable = depth.min(shallower * 4.0);
        if self.viscosity != Viscosity::None {
            let ([ux, uy], [vx, vy]) = (
                gradient(0, to[1] / to[0] - from[1] / from[0]),
                gradient(1, to[2] / to[0] - from[2] / from[0]),
            );
            let viscosity = viscosities[nodes[0]].mean(viscosities[nodes[1]]) / physics.factors.bed;
            let (scale, shear) = (passable * (-viscosity * length), uy + vx);
            outflow[1] = (ux * (2.0 * nx) + shear * ny) * scale;
            outflow[2] = (vy * (2.0 * ny) + shear * nx) * scale;
            diffusivity = 1.5 * viscosity * passable.plain() / shallower.plain();
        }
        if let Some(deflection) = self.deflection.as_ref().filter(|_| turns) {
            let [u, v] = [from[1].mean(to[1]) / depth, from[2].mean(to[2]) / depth];
            let speed = (u * u + v * v).safe_sqrt();
            let load =
                physics.load_under(depth, speed, physics.drag.at(depth)) * physics.bulking * passable / depth;
            let spiral = spirals[nodes[0]].mean(spirals[nodes[1]]);
            let [x, y] = deflection.steer(physics, depth, [u, v], spiral, gradient(2, to[3] - from[3]));
            outflow[3] = load * (x * nx + y * ny - (u * nx + v * ny) / speed) * length;
            if let Some(rock) = &plane.rock {
                let covers = [rock.cover(nodes[0], from[3]), rock.cover(nodes[1], to[3])];
                outflow[3] = if slot < geometry.inner {
                    over_rock(outflow[3], covers)
                } else {
                    outflow[3] * available(covers[0])
                };
            }
            diffusivity = diffusivity
                .max(load.plain() * deflection.spreading(physics, depth.plain(), speed.plain().powi(2)));
        }
        (outflow, diffusivity * length * per_gap)
    }

    /// A wall as high as the water, with Manning's stress on it.
    #[inline(always)]
    fn rub<T: Single>(&self, plane: &Plane, slot: usize, [h, qx, qy, _]: [T; 4]) -> [T; 4] {
        let zero = T::from_plain(0.0);
        if self.wall_drag == 0.0 || h.plain() <= FILM || plane.end_at(slot).flow != Flow::Wall {
            return [zero; 4];
        }
        let scale = self.wall_drag * plane.geometry.length[slot] / plane.physics.factors.bed;
        let resistance = h.inverse_cbrt() * (qx * qx + qy * qy).safe_sqrt() / h * scale;
        [zero, resistance * qx, resistance * qy, zero]
    }

    /// At each node of any state, in degrees to the left of the flow: the bed stress, and the load.
    pub fn angles(&self, plane: &Plane, values: &[Row]) -> Vec<[f64; 2]> {
        let Some(deflection) = &self.deflection else { return Vec::new() };
        let mut survey = Survey::new(values.len(), plane.geometry.slots());
        survey.find_gradients(plane, values);
        self.secondary_flow.iter().for_each(|flow| survey.find_spirals(plane, values, flow));
        let angles = |(node, &[h, qx, qy, _]): (usize, &Row)| {
            let ([.., by_x, by_y], spiral, [u, v]) =
                (survey.gradients[node], survey.spirals[node], [qx, qy].map(|q| velocity(h, q)));
            let [x, y] = deflection.steer(&plane.physics, h.max(DRY), [u, v], spiral, [by_x, by_y]);
            let load = if h > FILM && u.hypot(v) > 1e-9 { (u * y - v * x).atan2(u * x + v * y) } else { 0.0 };
            [spiral.atan(), load].map(f64::to_degrees)
        };
        values.iter().enumerate().map(angles).collect()
    }
}
