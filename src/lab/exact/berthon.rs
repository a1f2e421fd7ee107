//! Berthon et al. (2012): steady flow whose load grows linearly along x, so the bed sinks evenly.

use super::{Bernoulli, Fine, Found, close, extremes, inflow, steady};
use crate::scenario::Problem;
use crate::scenario::end::{Feed, FeedRate, Flow, Tailwater};

pub(super) fn find(problem: &Problem, fine: &Fine) -> Option<Found> {
    let discharge = inflow(&problem.left)?;
    let (Feed::Rate(FeedRate { rate, .. }), Flow::Depth(Tailwater { depth })) =
        (&problem.left.feed, &problem.right.flow)
    else {
        return None;
    };
    let (physics, flow) = (problem.physics(), Bernoulli { discharge, gravity: problem.gravity });
    let load = |h: f64| physics.load(h, discharge / h);
    let (feed, outlet_depth) = (steady(rate)?, steady(depth)?);
    let growth = (load(outlet_depth) - feed) / problem.length;

    let Fine { line, h, q, z } = fine;
    let head = |cell: usize| flow.energy(h[cell]) + z[cell];
    let fits = line.centres().iter().enumerate().all(|(cell, x)| {
        q[cell] == discharge
            && close(load(h[cell]), feed + growth * (x - line.origin()), 1e-7)
            && (head(cell) - head(0)).abs() < 1e-7 * h[0]
    });
    let is_subcritical = extremes(h).0 > flow.critical_depth();
    (fits && is_subcritical && problem.right.feed == Feed::Equilibrium).then(|| {
        let fine = fine.clone();
        Found {
            name: "Berthon's solution",
            note: "An exact solution of the coupled equations: the flow is steady and the whole bed sinks at one rate.",
            is_exact: true,
            valid_until: f64::INFINITY,
            field: Box::new(move |x, time| {
                [fine.line.interpolate(&fine.h, x), discharge, fine.bed_at(x) - physics.bulking * growth * time]
            }),
        }
    })
}
