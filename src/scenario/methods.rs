//! The lists of time methods and schemes. A line here names the file that holds the method, and
//! puts it in the file format, the menus, the command line and the studies.

use crate::base::schema::choice;

/// Each file is in `solver/time/`, and holds a `METHOD`.
macro_rules! time_methods {
    ($then:ident) => {
        $then! {
            /// Euler at first order, Runge-Kutta at second. Cheap steps, which the surface waves keep short.
            Explicit => "Explicit" in general::explicit,
            /// Linearised Euler at first order, BDF2 with defect correction at second. Dearer steps of any length.
            Implicit => "Implicit" in general::implicit,
            /// Only the surface waves are implicit, so the water's speed limits the step. For deep, slow flow whose waves still matter.
            Imex => "Semi-implicit IMEX" in subcritical::imex,
            /// Semi-implicit on a staggered grid, at first order. The cheapest step, for tides and for banks that slump.
            Theta => "Staggered Θ-method" in subcritical::theta,
            /// The staggered method at second order. For slumping beds whose shape must stay sharp.
            Ark2 => "Staggered ARK2" in subcritical::ark2,
            /// A backwater curve, then a step of the bed. For years of a subcritical river with slow floods and a slow bed.
            QuasiSteady => "Quasi-steady" in subcritical::quasi_steady,
            /// One wave equation for the bed, corrected for the flow that it displaces. For a smooth bed without friction.
            Homogenized => "Time-homogenised" in subcritical::homogenized,
            /// The implicit box scheme of river models. For flood waves in a subcritical river, in long steps.
            Preissmann => "Preissmann box" in subcritical::preissmann,
        }
    };
}

/// A file among `fluxes` is in `solver/space/face/`, and holds a `flux`. A scheme among `steppers` cannot
/// be split from its time step: its file is in `solver/time/one_step/`, and holds a `METHOD`.
/// Those among `sections` are for cross-sections only, and are in `solver/space/river/`.
macro_rules! schemes {
    ($then:ident) => {
        $then! {
            fluxes {
                /// Upwinds each of the three waves in the flux. On cross-sections it is the coupled Augmented Roe scheme.
                Roe => "Modified Roe" in roe,
                /// Upwinds the state between two cells, then takes that state's flux.
                Srnh => "SRNH" in srnh,
                /// Upwinds along the whole path between two cells. Dearer than Roe: a second opinion at strong jumps and near critical flow.
                Dot => "A-DOT" in dot,
                /// Centred, with no upwinding. Simple and smooth, but it misses the discharge of a steady flow.
                PriceC => "PRICE-C" in price_c,
            }
            steppers {
                /// Second order in one explicit step, with each wave limited on its own. Sharp and cheap at any coupling, in water that stays deep.
                FluxWave => "Coupled flux-wave" in flux_wave,
                /// Moves the bed, then the water, as many river codes do. For weak coupling only: it fails on a fast bed.
                Split => "Split flux-wave" in split,
                /// Moves the bed, then the water with a solver made for dry ground. For dam breaks over sand.
                Wcar => "WCAR" in wcar,
                /// Upwinds the sorting waves of a graded bed along with the water's and the bed's. Dear, for a wet channel only, and its budgets drift.
                Stecca => "Stecca's DOT" in stecca,
            }
            sections {
                /// Augmented Roe for the water alone, and the load from upstream. It can ripple the bed near critical flow.
                UncoupledRoe => "Uncoupled Augmented Roe" in face,
                /// Two-wave averages for the water and for the bed. Sturdy, but it smears the bed and misses an equilibrium slope.
                CoupledHll => "Coupled HLL" in face,
                /// A two-wave average for the water, and the load from upstream. Sturdy and diffusive.
                UncoupledHll => "Uncoupled HLL" in face,
            }
        }
    };
}

pub(crate) use {schemes, time_methods};

macro_rules! declare_time {
    ($($(#[$help:meta])* $name:ident => $label:literal in $($file:ident)::+,)*) => {
        choice! { Time { $($(#[$help])* $name => $label,)* } }
    };
}
time_methods!(declare_time);

macro_rules! declare_scheme {
    ($($section:ident { $($(#[$help:meta])* $name:ident => $label:literal in $file:ident,)* })*) => {
        choice! { Scheme { $($($(#[$help])* $name => $label,)*)* } }
    };
}
schemes!(declare_scheme);

macro_rules! declare_suits {
    (fluxes $fluxes:tt steppers $steppers:tt sections { $($(#[$help:meta])* $name:ident => $label:literal in $file:ident,)* }) => {
        impl Scheme {
            /// Whether it is made for a channel with cross-sections, or for one without.
            pub(crate) fn suits_sections(self, has_sections: bool) -> bool {
                self == Self::Roe || matches!(self, $(Self::$name)|*) == has_sections
            }
        }
    };
}
schemes!(declare_suits);
