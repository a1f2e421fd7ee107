//! Controls that are drawn from the tree of fields, so a new field or method appears in the window
//! by being declared. It uses `data`, `request`, `session` and `widgets`.

mod classes;
mod extras;
mod fields;
mod river;
pub(crate) mod rules;
mod safe_factor;

pub(crate) use extras::{LAW, mean_flow};
pub(crate) use fields::Form;
