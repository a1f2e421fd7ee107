//! What stands around the plots. A panel takes the state that it shows, and adds what the user asks
//! for to the frame's requests. It uses `form`, `saving`, `request`, `session` and `widgets`.

pub(crate) mod challenge;
mod column;
pub(crate) mod error_columns;
pub(crate) mod gallery;
mod hydrograph;
mod ill_posed;
pub(crate) mod lesson;
pub(crate) mod menu;
pub(crate) mod notices;
pub(crate) mod plot_menu;
pub(crate) mod sidebar;
pub(crate) mod table;
pub(crate) mod timeline;
