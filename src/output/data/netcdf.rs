//! A run's history as NetCDF, in the classic format with 64-bit offsets and the CF conventions.
//! A mesh is described as UGRID has it, for QGIS and xugrid.
//!
//! Frames are appended one by one, and the count in the header follows each. So the file is whole
//! at every moment, which netcdf3 0.6 cannot do: it fixes the count first. The tests read ours with it.

use super::{sections, strata};
use crate::base::dates::date_text;
use crate::base::files;
use crate::{Frame, InputError, Quantity, Scenario};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

const MAGIC: &[u8; 4] = b"CDF\x02";
const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;
const TEXT: usize = 2;
const INTEGER: usize = 4;
const FLOAT: usize = 5;
const DOUBLE: usize = 6;
const TIME: usize = 0;
const PLACE: usize = 1;
const FACE: usize = 2;
const CORNER: usize = 3;
/// Cross-sections and triangles never share a file.
const POINT: usize = 2;
const PADDING: &str = "From left to right. A section with fewer points than the others ends in NaN.";
const STORED: &str = "From the floor of the active layer down, and then NaN. The substrate lies below.";

/// A history file that is open for more frames.
pub(crate) struct History {
    path: PathBuf,
    file: File,
    has_moving_ground: bool,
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
        Self::reopen(path, scenario, Extent { frames: 0, bytes: opening.len() as u64 })
    }

    /// Opens a file as it was at `extent`, and drops any later frames.
    pub fn reopen(path: &Path, scenario: &Scenario, extent: Extent) -> Result<Self, InputError> {
        let attempt = || {
            let mut file = File::options().read(true).write(true).open(path)?;
            let mut magic = [0; 4];
            file.read_exact(&mut magic)?;
            if magic != *MAGIC || file.metadata()?.len() < extent.bytes {
                return Err(io::Error::other("it is not as the run left it"));
            }
            let mut history =
                Self { path: path.into(), file, has_moving_ground: sections::can_move(scenario), extent };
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
        let record = record(frame, self.has_moving_ground);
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

enum Attribute {
    Text(String),
    Integer(usize),
    Number(f64),
}

struct Variable {
    name: &'static str,
    dimensions: &'static [usize],
    kind: usize,
    attributes: Vec<(&'static str, Attribute)>,
}

impl Variable {
    fn new(name: &'static str, dimensions: &'static [usize], label: &str, unit: &str) -> Self {
        // CF spells units as UDUNITS does.
        let unit = if unit == "-" {
            "1".into()
        } else {
            unit.replace('²', "2").replace('³', "3").replace("/s", " s-1")
        };
        Self { name, dimensions, kind: DOUBLE, attributes: Vec::new() }
            .with("long_name", label)
            .with("units", &unit)
    }

    /// A part of UGRID's description of a mesh.
    fn topology(
        name: &'static str,
        dimensions: &'static [usize],
        role: &str,
        count: (&'static str, usize),
    ) -> Self {
        let attributes = vec![(count.0, Attribute::Integer(count.1))];
        Self { name, dimensions, kind: INTEGER, attributes }.with("cf_role", role)
    }

    fn with(mut self, attribute: &'static str, text: &str) -> Self {
        self.attributes.push((attribute, Attribute::Text(text.into())));
        self
    }
}

/// The variables in the order of their data: the coordinates, then a record as [`record`] writes it.
fn variables(scenario: &Scenario, sample: &Frame) -> Vec<Variable> {
    // CF knows no time axis without a date.
    let since = format!("seconds since {}", date_text(scenario.epoch().unwrap_or(0.0)));
    let mut time = Variable::new("time", &[TIME], "Bed time", &since)
        .with("standard_name", "time")
        .with("calendar", "proleptic_gregorian")
        .with("axis", "T");
    if scenario.epoch().is_none() {
        time = time.with("comment", "The scenario has no start date. This one is nominal.");
    }
    let (x, is_mesh) =
        (Variable::new("x", &[PLACE], "Distance", "m").with("axis", "X"), sample.y().is_some());
    let mut all = match is_mesh {
        false => vec![x],
        true => vec![
            x.with("standard_name", "projection_x_coordinate"),
            Variable::new("y", &[PLACE], "Distance across", "m")
                .with("axis", "Y")
                .with("standard_name", "projection_y_coordinate"),
            Variable::topology("mesh", &[], "mesh_topology", ("topology_dimension", 2))
                .with("long_name", "Triangles")
                .with("node_coordinates", "x y")
                .with("face_node_connectivity", "face_nodes")
                .with("face_dimension", "face"),
            Variable::topology("face_nodes", &[FACE, CORNER], "face_node_connectivity", ("start_index", 0))
                .with("long_name", "The corners of each triangle, anticlockwise"),
        ],
    };
    let across =
        |name, dimensions, label| Variable::new(name, dimensions, label, "m").with("comment", PADDING);
    let level = |dimensions| across("level", dimensions, "Ground level").with("coordinates", "station");
    let moves = sections::can_move(scenario);
    if sample.ground.is_some() {
        all.push(across("station", &[PLACE, POINT], "Station"));
        all.extend((!moves).then(|| level(&[PLACE, POINT])));
    }
    all.extend([time, Variable::new("flow_time", &[TIME], "Flow time", "s")]);
    for (quantity, _) in sample.fields() {
        let mut field = Variable::new(quantity.name, &[TIME, PLACE], quantity.label, quantity.unit);
        field
            .attributes
            .extend(size_of_class(sample, quantity).map(|size| ("grain_size_m", Attribute::Number(size))));
        all.push(match is_mesh {
            true => field.with("coordinates", "x y").with("mesh", "mesh").with("location", "node"),
            false => field,
        });
    }
    all.extend(moves.then(|| level(&[TIME, PLACE, POINT])));
    all.extend(stored_layers(sample).into_iter().flatten());
    all
}

fn stored_layers(sample: &Frame) -> Option<[Variable; 2]> {
    let substrate = sample.strata.as_ref()?.substrate;
    // Theirs is the last dimension.
    let dimensions: &[usize] = match (sample.y(), &sample.ground) {
        (Some(_), _) => &[TIME, PLACE, CORNER + 1],
        (_, Some(_)) => &[TIME, PLACE, POINT + 1],
        _ => &[TIME, PLACE, PLACE + 1],
    };
    let [thickness, mut d50] = strata::ARRAYS.map(|(name, label)| Variable {
        kind: FLOAT,
        ..Variable::new(name, dimensions, label, "m").with("comment", STORED)
    });
    d50.attributes.push(("substrate_d50_m", Attribute::Number(substrate)));
    Some([thickness, d50])
}

/// `None` unless the field is that of one size class.
fn size_of_class(frame: &Frame, quantity: Quantity) -> Option<f64> {
    let by_class = [Quantity::FRACTION, Quantity::LOAD, Quantity::CONCENTRATION];
    let mut sizes = frame.strata.as_ref()?.sizes.iter().enumerate();
    sizes.find(|&(class, _)| by_class.iter().any(|it| it.numbered(class) == quantity)).map(|(_, &size)| size)
}

/// The size of each frame in the file.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn record_bytes(scenario: &Scenario, sample: &Frame) -> usize {
    record(sample, sections::can_move(scenario)).len()
}

fn record(frame: &Frame, has_moving_ground: bool) -> Vec<u8> {
    let levels = if has_moving_ground { sections::padded(frame, |_, levels| levels) } else { Vec::new() };
    let fields = frame.fields().flat_map(|(_, values)| values.iter().copied()).chain(levels);
    let doubles = [frame.bed_time(), frame.flow_time()].into_iter().chain(fields).flat_map(f64::to_be_bytes);
    doubles.chain(strata::padded(frame).into_iter().flatten().flat_map(f32::to_be_bytes)).collect()
}

/// The header and the coordinates.
fn opening(scenario: &Scenario, sample: &Frame) -> Vec<u8> {
    let (cells, variables) = (sample.x().len(), variables(scenario, sample));
    let triangles = sample.grid.mesh().map(|mesh| mesh.triangles.triangles());
    let (conventions, mut lengths) = match triangles {
        Some(all) => {
            ("CF-1.8 UGRID-1.0", vec![("time", 0), ("node", cells), ("face", all.len()), ("corner", 3)])
        }
        None => {
            let points = sections::most_points(sample).map(|count| ("point", count));
            ("CF-1.8", [("time", 0), ("x", cells)].into_iter().chain(points).collect())
        }
    };
    lengths.extend(sample.strata.is_some().then_some(("stratum", strata::LAYERS)));
    let mut header = Header(MAGIC.to_vec());
    header.counts([0, DIMENSIONS, lengths.len()]);
    for &(name, length) in &lengths {
        header.text(name);
        header.counts([length]);
    }
    let about = [
        ("Conventions", conventions.into()),
        ("title", scenario.name.clone()),
        ("source", format!("Bedwave {}", env!("CARGO_PKG_VERSION"))),
        ("scenario", scenario.to_value().to_string()),
    ];
    header.attributes(&about.map(|(name, text)| (name, Attribute::Text(text))));
    header.counts([VARIABLES, variables.len()]);
    let mut slots = Vec::new();
    for Variable { name, dimensions, kind, attributes } in &variables {
        let count: usize = dimensions.iter().map(|&dimension| lengths[dimension].1.max(1)).product();
        let size = count * if *kind == DOUBLE { size_of::<f64>() } else { size_of::<i32>() };
        header.text(name);
        header.counts([dimensions.len()].into_iter().chain(dimensions.iter().copied()));
        header.attributes(attributes);
        header.counts([*kind, size]);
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
    let mut across = sections::padded(sample, |stations, _| stations);
    if !sections::can_move(scenario) {
        across.extend(sections::padded(sample, |_, levels| levels));
    }
    bytes.extend(across.into_iter().flat_map(f64::to_be_bytes));
    if let Some(triangles) = triangles {
        // The variable "mesh" has a value, of no meaning, before the corners.
        bytes
            .extend([0].iter().chain(triangles.as_flattened()).flat_map(|&node| (node as i32).to_be_bytes()));
    }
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

    fn attributes(&mut self, attributes: &[(&str, Attribute)]) {
        self.counts([ATTRIBUTES, attributes.len()]);
        for (name, value) in attributes {
            self.text(name);
            match value {
                Attribute::Text(text) => {
                    self.counts([TEXT]);
                    self.text(text);
                }
                Attribute::Integer(number) => self.counts([INTEGER, 1, *number]),
                Attribute::Number(number) => {
                    self.counts([DOUBLE, 1]);
                    self.0.extend(number.to_be_bytes());
                }
            }
        }
    }
}
