//! A run's history as NetCDF, in the classic format with 64-bit offsets and the CF conventions.
//!
//! Frames are appended one by one, and the count in the header follows each. So the file is whole
//! at every moment, which no pure-Rust NetCDF crate offers.

use crate::import::table::date_text;
use crate::{Frame, InputError, Scenario, files};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8; 4] = b"CDF\x02";
const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;
const TEXT: usize = 2;
const DOUBLE: usize = 6;
const TIME: usize = 0;
const PLACE: usize = 1;

/// A history file that is open for more frames.
pub(crate) struct History {
    path: PathBuf,
    file: File,
    extent: Extent,
}

/// How much of a history file has been written.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub frames: u32,
    bytes: u64,
}

impl History {
    /// Starts a file with no frames, for ones like `sample` from the scenario's first run.
    pub fn create(path: &Path, scenario: &Scenario, sample: &Frame) -> Result<Self, InputError> {
        let opening = opening(scenario, sample);
        files::write(path, &opening)?;
        Self::reopen(path, Extent { frames: 0, bytes: opening.len() as u64 })
    }

    /// Opens a file as it was at `extent`, and drops any later frames.
    pub fn reopen(path: &Path, extent: Extent) -> Result<Self, InputError> {
        let attempt = || {
            let mut file = File::options().read(true).write(true).open(path)?;
            let mut magic = [0; 4];
            file.read_exact(&mut magic)?;
            if magic != *MAGIC || file.metadata()?.len() < extent.bytes {
                return Err(io::Error::other("it is not as the run left it"));
            }
            let mut history = Self { path: path.into(), file, extent };
            history.write_count()?;
            history.file.set_len(extent.bytes)?;
            Ok(history)
        };
        attempt().map_err(|error: io::Error| {
            let remedy = "Put the file back, or start the run again.";
            InputError::new(path.display(), format!("cannot be continued ({error})"), remedy)
        })
    }

    pub fn append(&mut self, frame: &Frame) -> Result<(), InputError> {
        let record = record(frame);
        self.file
            .seek(SeekFrom::Start(self.extent.bytes))
            .and_then(|_| self.file.write_all(&record))
            .map_err(|error| self.unwritable(&error))?;
        self.extent =
            Extent { frames: self.extent.frames + 1, bytes: self.extent.bytes + record.len() as u64 };
        self.write_count().map_err(|error| self.unwritable(&error))
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Waits until the frames are on the disk.
    pub fn sync(&self) -> Result<(), InputError> {
        self.file.sync_data().map_err(|error| self.unwritable(&error))
    }

    fn write_count(&mut self) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(MAGIC.len() as u64))?;
        self.file.write_all(&self.extent.frames.to_be_bytes())
    }

    fn unwritable(&self, error: &io::Error) -> InputError {
        let remedy = "Make room on the disk, or keep fewer frames.";
        InputError::new(self.path.display(), format!("cannot be written ({error})"), remedy)
    }
}

struct Variable {
    name: &'static str,
    dimensions: &'static [usize],
    attributes: Vec<(&'static str, String)>,
}

impl Variable {
    fn new(name: &'static str, dimensions: &'static [usize], label: &str, unit: &str) -> Self {
        // CF spells units as UDUNITS does.
        let unit = if unit == "-" {
            "1".into()
        } else {
            unit.replace('²', "2").replace('³', "3").replace("/s", " s-1")
        };
        Self { name, dimensions, attributes: vec![("long_name", label.into()), ("units", unit)] }
    }

    fn with(mut self, attribute: &'static str, text: &str) -> Self {
        self.attributes.push((attribute, text.into()));
        self
    }
}

/// The variables in the order of their data: the coordinates, then a record as [`record`] writes it.
fn variables(scenario: &Scenario, sample: &Frame) -> Vec<Variable> {
    let time = match scenario.epoch() {
        Some(epoch) => {
            Variable::new("time", &[TIME], "Bed time", &format!("seconds since {}", date_text(epoch)))
                .with("standard_name", "time")
                .with("calendar", "proleptic_gregorian")
        }
        None => Variable::new("time", &[TIME], "Bed time", "s"),
    };
    let mut all = vec![
        Variable::new("x", &[PLACE], "Distance", "m").with("axis", "X"),
        time.with("axis", "T"),
        Variable::new("flow_time", &[TIME], "Flow time", "s"),
    ];
    if sample.y().is_some() {
        all.insert(1, Variable::new("y", &[PLACE], "Distance across", "m").with("axis", "Y"));
    }
    for (quantity, _) in sample.fields() {
        let field = Variable::new(quantity.name, &[TIME, PLACE], quantity.label, quantity.unit);
        all.push(if sample.grid.line().is_some() { field } else { field.with("coordinates", "x y") });
    }
    all
}

fn record(frame: &Frame) -> Vec<u8> {
    let fields = frame.fields().flat_map(|(_, values)| values.iter().copied());
    [frame.bed_time(), frame.flow_time()].into_iter().chain(fields).flat_map(f64::to_be_bytes).collect()
}

/// The header and the coordinates.
fn opening(scenario: &Scenario, sample: &Frame) -> Vec<u8> {
    let (cells, variables) = (sample.x().len(), variables(scenario, sample));
    let mut header = Header(MAGIC.to_vec());
    header.counts([0, DIMENSIONS, 2]);
    for (name, length) in [("time", 0), (if sample.grid.line().is_some() { "x" } else { "node" }, cells)] {
        header.text(name);
        header.counts([length]);
    }
    header.attributes(&[
        ("Conventions", "CF-1.8".into()),
        ("title", scenario.name.clone()),
        ("source", format!("Bedwave {}", env!("CARGO_PKG_VERSION"))),
        ("scenario", scenario.to_value().to_string()),
    ]);
    header.counts([VARIABLES, variables.len()]);
    let mut slots = Vec::new();
    for Variable { name, dimensions, attributes } in &variables {
        let size = size_of::<f64>() * if dimensions.contains(&PLACE) { cells } else { 1 };
        header.text(name);
        header.counts([dimensions.len()].into_iter().chain(dimensions.iter().copied()));
        header.attributes(attributes);
        header.counts([DOUBLE, size]);
        slots.push((header.0.len(), size));
        header.0.extend([0; 8]);
    }
    // Where the data begin is known only once the header is whole.
    let Header(mut bytes) = header;
    let mut begin = bytes.len();
    for (slot, size) in slots {
        bytes[slot..slot + 8].copy_from_slice(&(begin as u64).to_be_bytes());
        begin += size;
    }
    bytes.extend(
        sample.x().iter().chain(sample.y().unwrap_or_default()).flat_map(|place| place.to_be_bytes()),
    );
    bytes
}

struct Header(Vec<u8>);

impl Header {
    fn counts(&mut self, counts: impl IntoIterator<Item = usize>) {
        self.0.extend(counts.into_iter().flat_map(|count| (count as u32).to_be_bytes()));
    }

    fn text(&mut self, text: &str) {
        self.counts([text.len()]);
        self.0.extend(text.bytes());
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    fn attributes(&mut self, attributes: &[(&str, String)]) {
        self.counts([ATTRIBUTES, attributes.len()]);
        for (name, text) in attributes {
            self.text(name);
            self.counts([TEXT]);
            self.text(text);
        }
    }
}
