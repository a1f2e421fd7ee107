//! The options that bring the user's tables into a scenario.

use super::say;
use crate::input::adopt::Note;
use crate::input::adopt::grading::Part;
use crate::input::adopt::series::TAKEN_FOR_WATER;
use crate::input::adopt::survey::transect;
use crate::input::area::{AreaSource, Format};
use crate::input::sections::{self, SectionSource};
use crate::input::sieve;
use crate::input::table::{self, Axis, Dimension, Purpose, Series, Source};
use crate::scenario::path;
use crate::{InputError, Scenario};
use std::path::PathBuf;

const DATA: &str = "Your data (options such as ,x=chainage,x-unit=km follow the file's name)";

#[derive(clap::Args)]
pub(super) struct Imports {
    /// Bed level against distance, as CSV, columns or a workbook. The channel is fitted to it
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    bed: Option<String>,
    /// Surveyed cross-sections: a HEC-RAS geometry (,reach=NAME,units=ft), a MASCARET one (,n=0.04) or a table
    #[arg(long, value_name = "FILE", help_heading = DATA, conflicts_with_all = ["bed", "mesh", "bed_2d"])]
    sections: Option<String>,
    /// A HEC-RAS steady-flow file (,profile=NAME), for the inflow, the tributaries and the outlet of the sections
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    flow: Option<String>,
    /// A mesh to solve on, in two dimensions: Gmsh, or SMS 2dm or Selafin with their beds
    #[arg(long, value_name = "FILE", help_heading = DATA, conflicts_with = "bed")]
    mesh: Option<String>,
    /// Bed levels over an area, as a table of x, y and z, a GeoTIFF or an ESRI grid
    #[arg(long = "bed-2d", value_name = "FILE", help_heading = DATA, conflicts_with = "bed")]
    bed_2d: Option<String>,
    /// Inflow against time (in a channel, add ,width=METRES for m³/s), the outlet's level, or on sections
    /// the sediment feed; or one of each
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    hydrograph: Vec<String>,
    /// A sieve curve for the whole bed, which gives the size classes (,sample=NAME,classes=N)
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    sieve: Option<String>,
    /// A sieve curve for the first surface alone
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    surface_sieve: Option<String>,
    /// A sieve curve for the ground below the surface
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    substrate_sieve: Option<String>,
    /// A sieve curve for the sediment that is fed at the inlet
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    feed_sieve: Option<String>,
    /// Measurements to score: a profile at the end time or ,at=TIME, or a series ,at=X. On a mesh: x, y and z,
    /// a series ,at=X,Y or a profile ,at=X0,Y0,X1,Y1. May be repeated
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    observed: Vec<String>,
    /// A place to follow over time, in gauges.csv. May be repeated
    #[arg(long, value_name = "[NAME=]X[,Y]", help_heading = DATA, allow_hyphen_values = true)]
    gauge: Vec<String>,
}

/// What the imports did, to be told once the other options have had their say.
#[derive(Default)]
pub(super) struct Account {
    notes: Vec<(PathBuf, Note)>,
    adopted: serde_json::Value,
}

impl Imports {
    /// Leaves the scenario unchecked as a whole.
    pub fn apply(&self, scenario: &mut Scenario) -> Result<Account, InputError> {
        let mut account = Account::default();
        let mut flipped_from = None;
        if let Some(argument) = &self.bed {
            let source: Source = argument.parse()?;
            let bed = load(&source, Purpose::Bed)?;
            flipped_from = bed.flipped_from;
            account.enter(&source, scenario.adopt_bed(&name(&source), &bed.points))?;
        }
        if let Some(argument) = &self.mesh {
            let source: AreaSource = argument.parse()?;
            let mesh = source.read_mesh()?;
            tell_all(&source.table, &mesh.notes);
            account.enter(&source.table, scenario.adopt_mesh(&mesh, self.bed_2d.is_none()))?;
        }
        if let Some(argument) = &self.bed_2d {
            let source: AreaSource = argument.parse()?;
            let relief = source.read_bed()?;
            tell_all(&source.table, &relief.notes);
            account.enter(&source.table, scenario.adopt_relief(&relief))?;
        }
        let is_steady = |argument: &&String| sections::Format::of(table::split_options(argument).0).is_some();
        let (steady, records): (Vec<_>, Vec<_>) = self.hydrograph.iter().partition(is_steady);
        let flows: Vec<_> = self.flow.iter().chain(steady).collect();
        flipped_from = account.take_river(scenario, self.sections.as_deref(), &flows)?.or(flipped_from);
        let mut loaded = Vec::new();
        for argument in records {
            let mut source: Source = argument.parse()?;
            (source.selection.allows_total, source.selection.river) =
                (scenario.takes_total_inflow(), scenario.river());
            loaded.push((load(&source, Purpose::Hydrograph)?, source));
        }
        // The water sets the clock for the sediment.
        loaded.sort_by_key(|(record, _)| record.is_load);
        let mut driven = Vec::new();
        for (record, source) in loaded {
            let drives = (record.quantity == table::Quantity::Discharge, record.is_load);
            if driven.contains(&drives) {
                let remedy = "Give one discharge for the inlet, and one level or depth for the outlet.";
                return Err(InputError::new(
                    source.path.display(),
                    "drives the same end as an earlier record",
                    remedy,
                ));
            }
            account.notes.retain(|(_, note)| record.is_load || note.path != "problem.end_time");
            account.enter(&source, scenario.adopt_hydrograph(&name(&source), &record))?;
            driven.push(drives);
        }
        let sieves = [
            (&self.sieve, Part::Bed),
            (&self.surface_sieve, Part::Surface),
            (&self.substrate_sieve, Part::Substrate),
            (&self.feed_sieve, Part::Feed),
        ];
        for (argument, part) in sieves {
            argument.iter().try_for_each(|argument| account.take_sieve(scenario, argument, part))?;
        }
        for gauge in &self.gauge {
            let (name, place) =
                gauge.rsplit_once('=').map_or((None, &gauge[..]), |(name, place)| (Some(name), place));
            let pair = place.split_once(',').filter(|_| scenario.problem.plan.is_some());
            let (x, y) = pair.map_or((place, None), |(x, y)| (x, Some(y)));
            let length = |text| {
                table::amount(text, Dimension::Length).ok_or_else(|| {
                    InputError::new(
                        format!("--gauge {gauge}"),
                        "is not a place",
                        "Write it as 1500, 1.5km or bridge=1500; on a mesh, as bridge=1500,40.",
                    )
                })
            };
            scenario.add_gauge(name, length(x)?, y.map(length).transpose()?);
        }
        for argument in &self.observed {
            if scenario.problem.plan.is_some() && account.takes_survey(scenario, argument.parse()?)? {
                continue;
            }
            let mut source: Source = argument.parse()?;
            // Two surveys that end at different chainages must still be flipped about the same one.
            source.selection.flip_from = source.selection.flip_from.or(flipped_from);
            source.selection.river = scenario.river();
            if scenario.problem.has_sections() && scenario.looks_like_water(&source.load(Purpose::Observed)?)
            {
                source.selection.quantity = Some(table::Quantity::Surface);
                tell_all(&source, &[TAKEN_FOR_WATER.into()]);
            }
            let measured = load(&source, Purpose::Observed)?;
            if flipped_from.is_some() && measured.axis == Axis::Distance && !source.selection.flip {
                let advice = table::add("flip=yes", "if it has the same chainage");
                say(format!("warning: the bed was flipped and {} was not. {advice}", source.path.display()));
            }
            account.enter(
                &source,
                scenario.adopt_measurement(&name(&source), &measured, source.at.as_deref()),
            )?;
        }
        if !account.notes.is_empty() {
            account.adopted = scenario.to_value();
        }
        Ok(account)
    }
}

fn name(source: &Source) -> String {
    source.path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn tell_all(source: &Source, notes: &[String]) {
    notes.iter().for_each(|note| say(format!("{}: {note}", source.path.display())));
}

fn load(source: &Source, purpose: Purpose) -> Result<Series, InputError> {
    if source.at.is_some() && purpose != Purpose::Observed {
        return Err(InputError::new(source.path.display(), "at= is for measurements only", "Leave it out."));
    }
    let series = source.load(purpose)?;
    tell_all(source, &series.notes);
    Ok(series)
}

impl Account {
    /// Takes sections and the steady flow through them. Returns the chainage that they were flipped about.
    fn take_river(
        &mut self,
        scenario: &mut Scenario,
        geometry: Option<&str>,
        flows: &[&String],
    ) -> Result<Option<f64>, InputError> {
        let mut reach = None;
        if let Some(argument) = geometry {
            let source: SectionSource = argument.parse()?;
            let reach = reach.insert(source.read()?);
            let beside: Vec<_> =
                source.flows_beside().iter().map(|path| path.display().to_string()).collect();
            if flows.is_empty() && !beside.is_empty() {
                reach.notes.push(format!(
                    "Its steady flows are not read unless you add --flow {}.",
                    beside.join(" or ")
                ));
            }
            tell_all(&source.table, &reach.notes);
            self.enter(&source.table, scenario.adopt_sections(&name(&source.table), &reach.sections))?;
        }
        if let [_, second, ..] = flows {
            return Err(InputError::new(second, "is a second steady flow", "Give one."));
        }
        if let Some(argument) = flows.first() {
            let source: SectionSource = argument.parse()?;
            let flow = source.read_flow(&scenario.problem.sections, reach.as_ref())?;
            tell_all(&source.table, &flow.notes);
            self.enter(&source.table, scenario.adopt_flow(&flow))?;
        }
        Ok(reach.and_then(|reach| reach.flipped_from))
    }

    fn take_sieve(&mut self, scenario: &mut Scenario, argument: &str, part: Part) -> Result<(), InputError> {
        let (path, pairs) = table::split_options(argument);
        let options = sieve::Options::default().with(pairs).map_err(|error| error.within(path.display()))?;
        let (curve, notes) = sieve::Analysis::read(path, &options)?.curve(&options)?;
        let source = Source { path: path.into(), ..Source::default() };
        tell_all(&source, &notes);
        self.enter(&source, scenario.adopt_curve(&curve, part))
    }

    /// Takes measurements if they cover an area, and returns whether they do.
    fn takes_survey(&mut self, scenario: &mut Scenario, mut source: AreaSource) -> Result<bool, InputError> {
        let (at, quantity) = (source.table.at.take(), source.table.selection.quantity);
        let is_placed = at.as_deref().is_some_and(|at| transect(at).is_some());
        if Format::of(&source.table.path).is_none() && (is_placed || !source.holds_points()) {
            return Ok(false);
        }
        // The word only tells a table's reader that depths are meant as they stand.
        source.table.selection.quantity =
            quantity.filter(|_| Format::of(&source.table.path).is_none()).map(|_| table::Quantity::Bed);
        let (survey, quantity) = (source.read_bed()?, quantity.unwrap_or(table::Quantity::Bed));
        tell_all(&source.table, &survey.notes);
        self.enter(
            &source.table,
            scenario.adopt_survey(&name(&source.table), &survey, quantity, at.as_deref()),
        )?;
        Ok(true)
    }

    fn enter(&mut self, source: &Source, notes: Result<Vec<Note>, InputError>) -> Result<(), InputError> {
        let notes = notes.map_err(|error| error.within(source.path.display()))?;
        self.notes.retain(|(_, note)| !note.is_overtaken_by(&notes));
        self.notes.extend(notes.into_iter().map(|note| (source.path.clone(), note)));
        Ok(())
    }

    /// Says the notes whose fields no other option has changed since.
    pub fn tell(&self, scenario: &Scenario) {
        if self.notes.is_empty() {
            return;
        }
        let settled = scenario.to_value();
        for (file, Note { path, text }) in &self.notes {
            if path::get(&self.adopted, path) == path::get(&settled, path) {
                say(format!("{}: {text}", file.display()));
            }
        }
    }
}
