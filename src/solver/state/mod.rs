//! What a state holds, what can go wrong with it, and its accounts.

mod declaration;
mod fault;
mod ground;
mod ledger;
mod quantity;
mod strata;

pub(crate) use declaration::{Declaration, Total};
pub(crate) use fault::Fault;
pub(crate) use ground::Ground;
pub use ledger::Budget;
pub(crate) use ledger::{Ledger, Work};
pub use quantity::Quantity;
pub(crate) use strata::{Band, Strata};
