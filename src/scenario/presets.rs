//! The scenarios that are built into the program.

use super::Scenario;
use crate::InputError;
use crate::base::error::suggest;
use serde::Deserialize;
use std::sync::LazyLock;

macro_rules! presets {
    ($($group:literal: $($name:literal)*;)*) => {
        &[$($(Preset { group: $group, name: $name, json: include_str!(concat!("../../presets/", $name, ".json")) },)*)*]
    };
}

pub(crate) struct Preset {
    /// The question that it helps to answer, which is its heading in the gallery.
    pub group: &'static str,
    pub name: &'static str,
    pub json: &'static str,
}

pub(crate) const PRESETS: &[Preset] = presets! {
    "When does implicit stepping pay?": "dune-slow" "dune-medium" "dune-quick" "dune-fast";
    "How long may a step be?": "dune-unstable" "dune-long-steps";
    "How far can the bed be sped up?": "dune-accelerated" "long-hump" "linear-hump";
    "Does it match the exact solution?": "still-water" "stoker" "ritter" "bump-subcritical"
        "bump-transcritical" "bump-jump" "thacker" "berthon" "movable-riemann";
    "What happens in a flume?": "soni" "bellal" "erodible-dam-break" "dike";
    "How does a river change?": "river-decade" "reservoir-delta" "below-a-dam"
        "compound-reach" "bank-collapse";
    "What do mixed sizes do?": "armouring" "guenter-armour" "ribberink-flume" "downstream-fining" "sorting-waves";
    "What if the load is out of balance?": "lagging-load" "migrating-trench" "rouse-column" "taipei-dam-break";
    "Which scheme suits a fast bed?": "transcritical-hump" "centred-or-upwind" "cordier-hump"
        "split-failure" "sand-step";
    "When is a simpler method enough?": "imex-sand-wave" "slumping-block" "homogenized-dune"
        "backwater-wedge" "slow-flood";
    "What changes in two dimensions?": "dune-2d-slow" "dune-2d-fast" "widening-flume" "partial-dam-break" "thacker-bowl" "spur-dyke";
    "What shapes a river in plan?": "flume-bend" "alternate-bars" "suspended-3d";
};

/// What a preset says of itself.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Blurb {
    pub name: String,
    pub description: String,
}

/// Every preset with its title and its sentence, which are read without building its problem.
pub(crate) fn catalogue() -> &'static [(&'static Preset, Blurb)] {
    static ALL: LazyLock<Vec<(&Preset, Blurb)>> = LazyLock::new(|| {
        PRESETS.iter().map(|preset| (preset, serde_json::from_str(preset.json).unwrap_or_default())).collect()
    });
    &ALL
}

impl Scenario {
    /// The names of the built-in presets.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.name)
    }

    /// A built-in preset, such as `dune-slow`.
    pub fn preset(name: &str) -> Result<Self, InputError> {
        match PRESETS.iter().find(|preset| preset.name == name) {
            Some(preset) => Self::from_json(preset.json),
            None => Err(InputError::new(name, "is not a preset", suggest(name, Self::preset_names()))),
        }
    }
}
