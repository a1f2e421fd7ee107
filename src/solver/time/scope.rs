//! The parts of a problem that not every method can take.

use crate::scenario::Problem;
use crate::scenario::end::{Feed, Flow, Inflow};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Mesh,
    Sections,
    /// Transport that feels the bed's slope.
    Slumping,
    Lag,
    Grading,
    Suspension,
    /// Sediment that acts on the flow.
    Dense,
    Bedrock,
    /// A supercritical inflow.
    Jet,
    FreeOutflow,
    Periodic,
    Friction,
    /// A sediment feed other than the equilibrium one.
    Feed,
}

impl Feature {
    /// What a `Space` brings with it, and so what a method takes that sees nothing else.
    pub const GENERAL: &[Self] = &[
        Self::Mesh,
        Self::Sections,
        Self::Lag,
        Self::Grading,
        Self::Suspension,
        Self::Dense,
        Self::Bedrock,
        Self::Jet,
        Self::FreeOutflow,
        Self::Periodic,
        Self::Friction,
        Self::Feed,
    ];

    /// Those that a problem has, each with its name in a sentence.
    pub fn of(problem: &Problem) -> Vec<(Self, &'static str)> {
        let ends = || [&problem.left, &problem.right].into_iter();
        let is_jet = ends().any(|end| matches!(end.flow, Flow::Inflow(Inflow { depth: Some(_), .. })));
        let is_fed = ends().any(|end| !end.is_closed() && end.feed != Feed::Equilibrium);
        // A mesh slumps by itself, after each step.
        let is_slumping = problem.plan.is_none() && problem.physics().repose_slope().is_some();
        let all = [
            (problem.plan.is_some(), Self::Mesh, "a mesh"),
            (problem.has_sections(), Self::Sections, "cross-sections"),
            (is_slumping, Self::Slumping, "transport that the bed's slope drives"),
            (problem.sediment.lag.is_some(), Self::Lag, "a lagging load"),
            (problem.sediment.grading.is_some(), Self::Grading, "mixed grain sizes"),
            (problem.sediment.suspension.is_some(), Self::Suspension, "a suspended load"),
            (problem.sediment.dense, Self::Dense, "sediment that acts on the flow"),
            (problem.bedrock.is_some(), Self::Bedrock, "bedrock"),
            (is_jet, Self::Jet, "a supercritical inflow"),
            (ends().any(|end| end.flow == Flow::Free), Self::FreeOutflow, "a free outflow"),
            (problem.left.flow == Flow::Periodic, Self::Periodic, "periodic ends"),
            (problem.has_friction(), Self::Friction, "friction"),
            (is_fed, Self::Feed, "a sediment feed other than the equilibrium one"),
        ];
        all.into_iter().filter_map(|(is_there, feature, name)| is_there.then_some((feature, name))).collect()
    }
}
