//! Carrying a state from one time to the next. All times here are bed time.
//!
//! `choice.rs` finds a run's method among three families, each of which declares a `Method` and
//! implements a `Stepper`:
//!
//! - `general/`: explicit and implicit, for any model on any grid
//! - `subcritical/`: methods for a wet, subcritical channel
//! - `one_step/`: schemes that bring their own explicit step
//!
//! `river/` holds the forms that two of the subcritical methods take on cross-sections.

mod choice;
mod general;
mod method;
mod one_step;
mod outlook;
mod river;
mod scope;
mod step;
mod subcritical;

pub(crate) use choice::stepper;
pub(crate) use general::{BedScale, Calm, settle};
pub(crate) use method::{Family, Method, Setting};
pub(crate) use one_step::stecca::hirano;
pub(crate) use outlook::{Outlook, Survey};
pub(crate) use scope::Feature;
pub(crate) use step::{Diagnosis, Setup, Stage, Step, Stepper, Taken};
