//! One way to solve the problem.

use super::{Change, Scheme, Time};
use crate::base::schema::{choice, labelled, number, record, variants};
use crate::physics::Acceleration;
use serde::{Deserialize, Serialize};

record! {
    Run {
        /// Its name in legends, tables and on the command line.
        name: String = "run".into() => labelled("Name"),
        /// How the solution is carried from one time to the next.
        time: Time = Time::Explicit => labelled("Time method"),
        /// How many cells the fastest wave crosses in one step. Explicit steps are stable up to 1.
        cfl: f64 = 0.8 => number("CFL", "", 1e-3..=1e9).log_slider(0.1..=1e5),
        /// Choose implicit steps for this relative bed error, not from the CFL number. 0.01 is 1%.
        tolerance: Option<f64> = None => number("Tolerance", "", 1e-6..=0.5).log_slider(1e-4..=0.1),
        /// Linear solves in each second-order implicit step. More cost more and lessen the error.
        corrections: u8 = 1 => number("Corrections", "", 1.0..=5.0).slider(1.0..=5.0),
        /// How far each linear solve on a mesh brings its error down. A channel is solved exactly.
        linear_tolerance: f64 = 1e-3 => number("Linear tolerance", "", 1e-12..=0.1).log_slider(1e-8..=0.1),
        /// The weight of the new time in the Θ-method and the box scheme. Above 0.5 it damps waves; below, it is unstable.
        theta: f64 = 0.55 => number("θ", "", 0.1..=1.0).slider(0.4..=1.0),
        /// Let the homogenised bed feel the flow that its own motion displaces. The model's error then falls as A_g², not as A_g.
        flow_correction: bool = true => labelled("Flow correction"),
        /// How the flux between two cells is found.
        scheme: Scheme = Scheme::Roe => labelled("Scheme"),
        /// The order of accuracy in space and in time. First order smears; second keeps the shape.
        order: Order = Order::Second => number("Order", "", 1.0..=2.0).slider(1.0..=2.0),
        /// How second order keeps its slopes from making new peaks.
        limiter: Limiter = Limiter::Minmod => labelled("Limiter"),
        /// How a graded bed's fractions are carried from one time to the next.
        sorting: Sorting = Sorting::Coupled => labelled("Fractions"),
        /// How the suspended load is carried between cells.
        advection: Advection = Advection::Upwind => labelled("Advection"),
        /// Changes the equations so that the bed moves further in each step.
        acceleration: Acceleration = Acceleration::None => labelled("Acceleration"),
        /// How many times faster than the flow's clock the bed's clock runs.
        factor: Factor = Factor::Auto => number("Factor", "", 1.0..=Acceleration::LARGEST_FACTOR).log_slider(1.0..=1e6),
        /// The error in the bed wave's speed that an automatic factor accepts. 0.01 is 1%.
        acceleration_tolerance: f64 = 0.01 => number("Factor tolerance", "", 1e-6..=0.5).log_slider(1e-4..=0.1),
        /// Settings of this run that change part of the way through.
        changes: Vec<Change> = Vec::new() => labelled("Changes"),
    }
}

choice! {
    Limiter {
        /// The gentler of the two slopes. The most robust, and it flattens crests the most.
        Minmod => "minmod",
        /// Their harmonic mean. Smooth, and sharper than minmod.
        VanLeer => "van Leer",
        /// The central slope, up to twice the gentler one. The sharpest of the three.
        Mc => "MC",
        /// On a mesh, limits a node's whole gradient at once. In a channel it is the same as MC.
        BarthJespersen => "Barth-Jespersen",
    }
}

choice! {
    Sorting {
        /// Together with the flow and the bed, by the run's own time method and order.
        Coupled => "Coupled",
        /// The load takes the old fractions (Wu 2008). The sorting wave limits the step, even an implicit one.
        WuExplicit => "Wu, explicit",
        /// The load takes the new fractions and the old hiding, in one sweep downstream (Wu 2008). No limit on the step.
        WuImplicit => "Wu, implicit",
        /// Bed load takes the old fractions, and pick-up the new, by Newton's method in each cell (Spasojevic and Holly 1994).
        Newton => "Spasojevic-Holly",
    }
}

choice! {
    Advection {
        /// From upstream, with the run's order and limiter. It makes no new peaks.
        Upwind => "Upwind",
        /// Leonard's third-order scheme, with no limiter. It keeps peaks, and leaves small wiggles at a front.
        Quickest => "QUICKEST",
    }
}

variants! {
    Factor {
        /// A number of your choice.
        Fixed(FixedFactor) => "Typed",
        /// The largest within the tolerance at the start, kept for the whole run.
        Auto => "From the tolerance",
        /// The largest within the tolerance, renewed as the bed changes.
        Adaptive => "Adaptive",
    }
}

record! {
    FixedFactor {
        /// Bed time over flow time.
        value: f64 = 10.0 => labelled("Factor"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(try_from = "u8", into = "u8")]
pub(crate) enum Order {
    First = 1,
    Second = 2,
}

impl From<Order> for u8 {
    fn from(order: Order) -> u8 {
        order as u8
    }
}

impl TryFrom<u8> for Order {
    type Error = &'static str;

    fn try_from(order: u8) -> Result<Self, Self::Error> {
        [Self::First, Self::Second]
            .into_iter()
            .find(|known| *known as u8 == order)
            .ok_or("the order is 1 or 2")
    }
}
