//! A scenario is data: one problem, and one or more runs, each a way to solve it.
//! It may use `physics`, `math` and `base`.

mod change;
mod check;
pub(crate) mod end;
pub(crate) mod formula;
pub(crate) mod json;
mod live;
mod measured;
pub(crate) mod measurement;
mod meshing;
pub(crate) mod methods;
pub(crate) mod path;
pub(crate) mod picture;
pub(crate) mod plan;
mod plan_checks;
mod points;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) mod presets;
pub(crate) mod problem;
pub(crate) mod profile;
pub(crate) mod relief;
pub(crate) mod run;
pub(crate) mod section;
mod section_checks;
mod sediment_checks;
pub(crate) mod series;
#[cfg(test)]
mod tests;
mod uneven;
mod valley;

pub(crate) use change::Change;
pub(crate) use check::MOST_RUNS;
pub(crate) use end::End;
pub(crate) use measured::Measured;
pub(crate) use methods::{Scheme, Time};
pub(crate) use points::Points;
pub(crate) use problem::{Problem, Start};
pub(crate) use profile::Profile;
pub(crate) use run::{Advection, Factor, Limiter, Order, Run, Sorting};
pub(crate) use series::Series;

use crate::InputError;
use crate::base::error::suggest;
use crate::base::files;
use crate::base::schema::{Field, labelled, number};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;
use std::path::Path;
use std::sync::LazyLock;

/// The newest file format, which is the one written.
const VERSION: u32 = 1;
const LARGEST_FILE_MIB: u64 = 256;

/// One problem and the runs that solve it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    /// The version of the file format.
    #[schemars(transform = number("Format version", "", 1.0..=f64::from(VERSION)))]
    pub(crate) version: u32,
    /// The title.
    #[schemars(transform = labelled("Name"))]
    pub(crate) name: String,
    /// A sentence on what to look for.
    #[schemars(transform = labelled("Description"))]
    pub(crate) description: String,
    /// The plots that the window opens on, such as "dz, channel", "plan:h" or "waves". Empty leaves the user's own.
    #[schemars(transform = labelled("View"))]
    pub(crate) view: String,
    /// What is to be solved.
    #[schemars(transform = labelled("Problem"))]
    pub(crate) problem: Problem,
    /// Parts of the problem that change on the way.
    #[schemars(transform = labelled("Changes"))]
    pub(crate) changes: Vec<Change>,
    /// The ways to solve it.
    #[schemars(transform = labelled("Runs"))]
    pub(crate) runs: Vec<Run>,
    /// The date at time zero, such as 2024-01-31, against which dated measurements are set. It may be empty.
    #[schemars(transform = labelled("Start date"))]
    pub(crate) start_date: String,
    /// Places to follow over time.
    #[schemars(transform = labelled("Gauges"))]
    pub(crate) gauges: Vec<measurement::Gauge>,
    /// Measured values, to draw over the runs and to score them by.
    #[schemars(transform = labelled("Measurements"))]
    pub(crate) measurements: Vec<measurement::Measurement>,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            version: VERSION,
            name: "Untitled".into(),
            description: String::new(),
            view: String::new(),
            problem: Problem::default(),
            changes: Vec::new(),
            runs: vec![Run::default()],
            start_date: String::new(),
            gauges: Vec::new(),
            measurements: Vec::new(),
        }
    }
}

impl Scenario {
    /// Reads a JSON file, or a PNG picture that Bedwave saved.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Self::from_bytes(&files::read(path, LARGEST_FILE_MIB)?).map_err(|error| error.within(path.display()))
    }

    /// A preset by its name, or else a file.
    pub(crate) fn open(name_or_path: &Path) -> Result<Self, InputError> {
        let name = name_or_path.to_string_lossy();
        let is_bare_word = name_or_path.extension().is_none() && name_or_path.components().count() == 1;
        if Self::preset_names().any(|preset| preset == name) {
            Self::preset(&name)
        } else if is_bare_word && !name_or_path.exists() {
            Err(InputError::new(
                &name,
                "is neither a preset nor a file",
                suggest(&name, Self::preset_names()),
            ))
        } else {
            Self::load(name_or_path)
        }
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self, InputError> {
        if picture::is_png(bytes) {
            Self::from_json(&picture::scenario_text(bytes)?)
        } else {
            Self::from_json(&files::decode(bytes))
        }
    }

    /// Reads a scenario from JSON text. Fields that are left out take their defaults.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        let mut value = json::parse(text)?;
        value.as_object_mut().and_then(|fields| fields.shift_remove("$schema"));
        if let Some(version) = value["version"].as_f64().filter(|&version| version > f64::from(VERSION)) {
            let cause = format!("format {version} is newer than this Bedwave, which reads up to {VERSION}");
            return Err(InputError::new("version", cause, "Update Bedwave to open this file."));
        }
        Self::from_value(value)
    }

    /// The scenario as the text of a file, with every field spelt out.
    pub fn to_json(&self) -> String {
        json::format(&self.to_value())
    }

    /// Writes a JSON file. A failure leaves any older file as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), InputError> {
        files::write(path.as_ref(), self.to_json())
    }

    /// The title.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A sentence on what to look for.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The bed time at which the runs stop, in seconds.
    pub fn end_time(&self) -> f64 {
        self.problem.end_time
    }

    /// The names of the runs. There is at least one.
    pub fn run_names(&self) -> impl Iterator<Item = &str> {
        self.runs.iter().map(|run| run.name.as_str())
    }

    pub(crate) fn run_index(&self, name: &str) -> Result<usize, InputError> {
        self.run_names().position(|known| known == name).ok_or_else(|| {
            InputError::new(name, "is not a run of this scenario", suggest(name, self.run_names()))
        })
    }

    /// The same problem with one run alone.
    pub(crate) fn solved_by(&self, run: Run) -> Self {
        Self { runs: vec![run], ..self.clone() }
    }

    pub(crate) fn to_value(&self) -> Value {
        to_value(self)
    }

    /// Checks everything: each field, and the whole.
    pub(crate) fn from_value(value: Value) -> Result<Self, InputError> {
        let scenario = Self::from_fields(value)?;
        scenario.check()?;
        Ok(scenario)
    }

    /// Checks each field, but not yet the whole.
    pub(crate) fn from_fields(value: Value) -> Result<Self, InputError> {
        typed(Self::fields(), value)
    }

    /// The JSON Schema of the file format, as Bedwave writes it.
    fn schema() -> Value {
        let settings =
            schemars::generate::SchemaSettings::draft2020_12().with(|all| all.inline_subschemas = true);
        settings.into_generator().into_root_schema_for::<Self>().to_value()
    }

    /// The schema as a file for editors.
    pub(crate) fn schema_text() -> String {
        json::format(&crate::base::schema::with_shorthands(Self::schema()))
    }

    /// Every field, with its label, unit, range and help.
    pub(crate) fn fields() -> &'static Field {
        static FIELDS: LazyLock<Field> = LazyLock::new(|| Field::from_schema(&Scenario::schema()));
        &FIELDS
    }
}

/// Plain data with text for keys always converts.
fn to_value(data: &impl Serialize) -> Value {
    serde_json::to_value(data).unwrap_or_default()
}

fn typed<T: DeserializeOwned>(field: &Field, mut value: Value) -> Result<T, InputError> {
    field.conform(&mut value, "")?;
    serde_json::from_value(value)
        .map_err(|error| InputError::new("the scenario", error, "Compare it with a file that Bedwave saved."))
}
