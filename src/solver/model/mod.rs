//! The equations that a problem asks for. A model is a `Space` with its `Declaration`: shallow water
//! and a bed, with size classes and load out of balance wrapped round them.

mod carried;
#[cfg(test)]
mod tests;

use super::space::{Channel, Host, Links, Plane, River, Space};
use crate::physics::{Physics, Sediment};
use crate::scenario::end::Feed;
use crate::scenario::{Problem, Run, Series, Start};
pub(crate) use carried::Carried;

/// The problem's model on the grid of `start`.
pub(crate) fn discretise(problem: &Problem, run: &Run, start: &Start, physics: Physics) -> Box<dyn Space> {
    match (&start.valley, &start.mesh) {
        (Some(valley), _) => {
            with_parts(River::new(problem, run, start, valley, physics), problem, run, start)
        }
        (_, Some(mesh)) => with_parts(Plane::new(problem, run, start, mesh, physics), problem, run, start),
        _ => with_parts(Channel::new(problem, run, start, physics), problem, run, start),
    }
}

/// The water alone, over a bed that is held still. Its state is the front of the model's.
pub(crate) fn frozen(problem: &Problem, run: &Run, start: &Start) -> Box<dyn Space> {
    let mut plain = Problem { sediment: Sediment::default(), ..problem.clone() };
    if plain.has_sections() {
        (plain.left.feed, plain.right.feed) = (Feed::Equilibrium, Feed::Equilibrium);
        plain.tributaries.iter_mut().for_each(|tributary| tributary.sediment = Series::constant(0.0));
    }
    discretise(&plain, run, start, problem.physics().frozen())
}

fn with_parts(
    host: impl Host + Links + 'static,
    problem: &Problem,
    run: &Run,
    start: &Start,
) -> Box<dyn Space> {
    match problem.sediment.has_parts() {
        true => Box::new(Carried::new(host, problem, run, start)),
        false => Box::new(host),
    }
}
