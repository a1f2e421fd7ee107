//! All that the window knows: the scenario, its runs and their errors, the clock and the settings.
//! It draws nothing, and uses nothing else in `app`. Panels see it through [`Showing`].

mod background;
pub(crate) mod clock;
pub(crate) mod difference;
pub(crate) mod document;
pub(crate) mod drawn_river;
pub(crate) mod home;
mod in_force;
pub(crate) mod job;
pub(crate) mod live;
pub(crate) mod map_choices;
pub(crate) mod notices;
pub(crate) mod partners;
pub(crate) mod plain_channel;
pub(crate) mod settings;
mod showing;
pub(crate) mod solver;
mod state;
mod without_mesh;

pub(crate) use in_force::InForce;
pub(crate) use settings::Settings;
pub(crate) use showing::Showing;
pub(crate) use state::Session;
