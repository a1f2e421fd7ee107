//! The scenarios that are built into the program.

use super::Scenario;
use crate::InputError;
use crate::error::suggest;

macro_rules! presets {
    ($($group:literal: $($name:literal)*;)*) => {
        &[$($(Preset { group: $group, name: $name, json: include_str!(concat!("../../presets/", $name, ".json")) },)*)*]
    };
}

pub(crate) struct Preset {
    /// Its heading in a menu.
    pub group: &'static str,
    pub name: &'static str,
    pub json: &'static str,
}

pub(crate) const PRESETS: &[Preset] = presets! {
    "The dune": "dune-slow" "dune-medium" "dune-quick" "dune-fast" "dune-unstable" "dune-long-steps";
    "Acceleration": "dune-accelerated" "long-hump" "linear-hump";
    "Exact solutions": "still-water" "stoker" "ritter" "bump-subcritical" "bump-transcritical" "bump-jump" "thacker"
        "berthon" "movable-riemann";
    "Flumes": "soni" "bellal" "erodible-dam-break" "dike";
    "Rivers": "river-decade" "reservoir-delta" "below-a-dam";
    "More methods": "transcritical-hump" "centred-or-upwind" "cordier-hump" "split-failure" "sand-step"
        "imex-sand-wave" "slumping-block" "homogenized-dune" "backwater-wedge" "slow-flood";
    "Two dimensions": "dune-2d-slow" "dune-2d-fast" "widening-flume";
};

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
