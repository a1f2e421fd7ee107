//! A faint patch on a graded bed splits into the water's two waves, the bed's, and one for each size
//! but the last (Stecca et al. 2016, §4.2). Friction, which their test leaves out, lets each fade slowly.

use super::{Fine, Found, Layer, arrival, close, extremes, inflow, tailwater};
use crate::math::linear::{Projector, eigenvalues};
use crate::math::number::Dual;
use crate::physics::grading::{ActiveLayer, Thickness};
use crate::physics::{FILM, Physics};
use crate::scenario::Problem;
use crate::scenario::end::Feed;
use crate::solver::time::hirano::{BED, DEPTH, DISCHARGE, Exchange, FRACTIONS, Hirano};
use num_complex::Complex64;
use std::sync::Arc;

/// The densest cover whose own steepening is lost in the grid's error.
const DENSEST: f64 = 2e-3;
/// The farthest that a wave may go while it fades only as its first order says, in e-foldings.
const MOST_FADING: f64 = 0.2;

struct Wave {
    speed: f64,
    /// The rate at which it fades.
    fading: f64,
    /// Its h, q, z and all fractions but the last, for each unit of cover.
    heights: Vec<f64>,
}

pub(super) fn find(problem: &Problem) -> Option<(Found, Layer)> {
    let (sediment, [patch]) = (&problem.sediment, &problem.patches[..]) else { return None };
    let grading = sediment.grading.as_ref()?;
    let (ActiveLayer::Fixed(Thickness { value: thickness }), surface) =
        (&grading.active_layer, grading.first_surface())
    else {
        return None;
    };
    let is_plain = grading.strata.is_empty()
        && grading.or_surface(&grading.substrate) == surface
        && !(grading.roughens || grading.regularisation.is_some() || problem.bedrock.is_some())
        && !(sediment.lag.is_some() || sediment.suspension.is_some() || sediment.dense);
    let fine = Fine::of(problem).filter(|_| is_plain)?;
    let (physics, [depth, discharge]) = (problem.physics(), uniform_flow(problem, &fine)?);
    let cover = patch.cover.sample(&fine.line, "cover").ok()?;
    let (least, most) = extremes(&cover);
    if least < 0.0 || most > DENSEST || cover[0].max(cover[cover.len() - 1]) >= 1e-6 * most {
        return None;
    }

    let point = [&[depth, discharge, 0.0], &surface[..]].concat();
    let mut equations = Hirano::new(problem);
    let matrix = equations.matrix(&point, Exchange { fractions: &surface, thickness: *thickness });
    let mut bump = vec![0.0; FRACTIONS];
    bump.extend(grading.or_surface(&patch.fractions).iter().zip(&surface).map(|(own, usual)| own - usual));
    let waves = split(matrix, &bump[..bump.len() - 1], &physics, [depth, discharge])?;

    // The water's two waves leave at once, and carry next to nothing of the bed.
    let slow = &waves[1..waves.len() - 1];
    let centre = fine.line.centres()[cover.iter().position(|&share| share == most)?];
    let lasting = slow.iter().map(|wave| MOST_FADING / wave.fading.abs()).fold(f64::INFINITY, f64::min);
    let valid_until = arrival(&fine.line, centre, [slow[0].speed, slow[slow.len() - 1].speed]).min(lasting);
    let point_at = Arc::new(move |x: f64, time: f64| {
        let mut point = point.clone();
        point[BED] = fine.bed_at(x);
        for wave in &waves {
            let share = fine.line.interpolate(&cover, x - wave.speed * time) * (-wave.fading * time).exp();
            point.iter_mut().zip(&wave.heights).for_each(|(value, height)| *value += height * share);
        }
        let last = point.len() - 1;
        point[last] = 1.0 - point[FRACTIONS..last].iter().sum::<f64>();
        point
    });
    let (surface_at, thickness) = (point_at.clone(), *thickness);
    let found = Found {
        name: "Linear waves",
        note: "The equations linearised about the uniform flow, for a patch far shorter than a backwater.",
        is_exact: false,
        valid_until,
        field: Box::new(move |x, time| {
            let point = point_at(x, time);
            [point[DEPTH], point[DISCHARGE], point[BED]]
        }),
    };
    let layer =
        move |x, time| surface_at(x, time)[FRACTIONS..].iter().map(|share| share * thickness).collect();
    Some((found, Box::new(layer)))
}

/// The depth and the discharge, if the flow is subcritical and the slope and both ends keep it as it is.
fn uniform_flow(problem: &Problem, fine: &Fine) -> Option<[f64; 2]> {
    let (physics, depth, discharge) = (problem.physics(), fine.h[0], fine.q[0]);
    let fall = physics.friction_slope(depth, discharge / depth) * fine.line.spacing();
    let outlet = 1.5 * fine.z[Fine::CELLS - 1] - 0.5 * fine.z[Fine::CELLS - 2];
    let is_uniform = fine.h.iter().zip(&fine.q).all(|(&h, &q)| close(h, depth, 1e-9) && q == discharge)
        && fine.z.windows(2).all(|pair| close(pair[0] - pair[1], fall, 1e-5));
    let is_kept = inflow(&problem.left) == Some(discharge)
        && problem.left.feed == Feed::Equilibrium
        && tailwater(&problem.right, outlet).is_some_and(|held| close(held, depth, 1e-6));
    let is_subcritical =
        depth > FILM && discharge > 0.0 && discharge.powi(2) < physics.gravity * depth.powi(3);
    (is_uniform && is_kept && is_subcritical).then_some([depth, discharge])
}

/// The waves in a `bump`, from left to right, if all their speeds are real, apart and not zero.
fn split(matrix: &[f64], bump: &[f64], physics: &Physics, [h, q]: [f64; 2]) -> Option<Vec<Wave>> {
    let (size, mut speeds) = (bump.len(), vec![Complex64::ZERO; bump.len()]);
    eigenvalues(&mut matrix.to_vec(), size, &mut speeds).then_some(())?;
    speeds.sort_by(|a, b| a.re.total_cmp(&b.re));
    if speeds.iter().any(|speed| speed.norm() < 1e-9)
        || speeds.windows(2).any(|two| close(two[0].re, two[1].re, 1e-3))
    {
        return None;
    }
    let (h, q) = (Dual::<f64, 2>::variable(h, 0), Dual::variable(q, 1));
    // What friction takes beyond what the bed's slope gives.
    let stress = physics.stress(h, q / h);
    let [by_depth, by_discharge] = (stress - h * (stress.value / h.value)).slopes;
    let mut projector = Projector::<f64>::new(size);
    let wave = |speed: &Complex64| {
        let (part, mut rubbed) = (projector.part(matrix, speed.re, bump).to_vec(), vec![0.0; size]);
        rubbed[DISCHARGE] = by_depth * part[DEPTH] + by_discharge * part[DISCHARGE];
        let along = |other: &[f64]| part.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        let fading = along(projector.part(matrix, speed.re, &rubbed)) / along(&part).max(f64::MIN_POSITIVE);
        Wave { speed: speed.re, fading, heights: part }
    };
    Some(speeds.iter().map(wave).collect())
}
