//! The lists of time methods and schemes. A line here names the file that holds the method, and
//! puts it in the file format, the menus, the command line and the studies.

use crate::schema::choice;

/// Each file is in `time/`, and holds a `METHOD`.
macro_rules! time_methods {
    ($then:ident) => {
        $then! {
            /// Euler at first order, Runge-Kutta at second. Cheap steps, which the surface waves keep short.
            Explicit => "Explicit" in explicit,
            /// Linearised Euler at first order, BDF2 with defect correction at second. Dearer steps of any length.
            Implicit => "Implicit" in implicit,
        }
    };
}

/// A file among `fluxes` is in `space/face/`, and holds a `flux`. A scheme among `steppers` cannot
/// be split from its time step: its file is in `time/`, and holds a `METHOD`.
macro_rules! schemes {
    ($then:ident) => {
        $then! {
            fluxes {
                /// Upwinds each of the three waves in the flux.
                Roe => "Modified Roe" in roe,
                /// Upwinds the state between two cells, then takes that state's flux.
                Srnh => "SRNH" in srnh,
            }
            steppers {}
        }
    };
}

pub(crate) use {schemes, time_methods};

macro_rules! declare_time {
    ($($(#[$help:meta])* $name:ident => $label:literal in $file:ident,)*) => {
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
