//! A run's history for ParaView: a `.pvd` list of times, and beside it a folder of `.vtu` frames.
//!
//! The list is written anew after each frame, so it names only whole files at every moment.

use super::strata;
use crate::base::files;
use crate::base::xml::escape;
use crate::{Frame, InputError, Quantity};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::path::{Path, PathBuf};

const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// VTK's numbers for kinds of cell.
const LINE: u8 = 3;
const TRIANGLE: u8 = 5;

/// A series that is open for more frames.
pub(super) struct Series {
    path: PathBuf,
    /// Of the frames that have been written.
    pub times: Vec<f64>,
}

impl Series {
    /// Goes on from the frames at `times`, and drops any later ones from the list.
    pub fn open(path: &Path, times: Vec<f64>) -> Result<Self, InputError> {
        let series = Self { path: path.into(), times };
        if let Some(lost) =
            (0..series.times.len()).map(|index| series.file(index)).find(|file| !file.exists())
        {
            return Err(InputError::new(
                lost.display(),
                "is missing",
                "Put it back, or start the run again.",
            ));
        }
        series.write_list().map(|()| series)
    }

    pub fn append(&mut self, frame: &Frame) -> Result<(), InputError> {
        files::write(&self.file(self.times.len()), grid(frame))?;
        self.times.push(frame.bed_time());
        self.write_list()
    }

    /// From the list's own folder.
    fn name(&self, index: usize) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        format!("{}-frames/{index:04}.vtu", stem.replace(char::is_control, " "))
    }

    fn file(&self, index: usize) -> PathBuf {
        self.path.with_file_name(self.name(index))
    }

    fn write_list(&self) -> Result<(), InputError> {
        let entry = |(index, time): (usize, &f64)| {
            format!("<DataSet timestep=\"{time}\" part=\"0\" file=\"{}\"/>\n", escape(&self.name(index)))
        };
        let entries: String = self.times.iter().enumerate().map(entry).collect();
        let list = format!("<Collection>\n{entries}</Collection>");
        files::write(
            &self.path,
            format!("{HEAD}<VTKFile type=\"Collection\" version=\"0.1\">\n{list}\n</VTKFile>\n"),
        )
    }
}

/// `bytes` are little-endian, and follow their count.
fn array(attributes: &str, bytes: Vec<u8>, unit: &str) -> String {
    let data = BASE64_STANDARD.encode([&(bytes.len() as u64).to_le_bytes()[..], &bytes].concat());
    let unit = match unit {
        "-" => String::new(),
        unit => {
            format!("<InformationKey name=\"UNITS_LABEL\" location=\"vtkDataArray\">{unit}</InformationKey>")
        }
    };
    format!("<DataArray {attributes} format=\"binary\">{data}\n{unit}</DataArray>\n")
}

fn floats(name: &str, unit: &str, components: usize, values: impl Iterator<Item = f64>) -> String {
    let bytes: Vec<u8> = values.flat_map(f64::to_le_bytes).collect();
    let tuples = bytes.len() / size_of::<f64>() / components;
    let shape = if components > 1 { format!(" NumberOfComponents=\"{components}\"") } else { String::new() };
    array(&format!("type=\"Float64\" Name=\"{name}\"{shape} NumberOfTuples=\"{tuples}\""), bytes, unit)
}

/// Vectors in the plane, with no y if it is empty.
fn vectors(name: &str, unit: &str, x: &[f64], y: &[f64]) -> String {
    floats(name, unit, 3, (0..x.len()).flat_map(|node| [x[node], y.get(node).copied().unwrap_or(0.0), 0.0]))
}

fn indices(name: &str, values: impl Iterator<Item = usize>) -> String {
    let bytes = values.flat_map(|index| (index as u32).to_le_bytes()).collect();
    array(&format!("type=\"Int32\" Name=\"{name}\""), bytes, "-")
}

/// A graded bed's arrays: those of the whole, and those with a component for each stored layer at each point.
fn grains(frame: &Frame) -> Option<[String; 2]> {
    let bed = frame.strata.as_ref()?;
    let whole = floats("grain_sizes", "m", 1, bed.sizes.iter().copied())
        + &floats("substrate_d50", "m", 1, [bed.substrate].into_iter());
    let layers = strata::ARRAYS.iter().zip(strata::padded(frame)).map(|((name, _), values)| {
        let attributes =
            format!("type=\"Float32\" Name=\"{name}\" NumberOfComponents=\"{}\"", strata::LAYERS);
        array(&attributes, values.into_iter().flat_map(f32::to_le_bytes).collect(), "m")
    });
    Some([whole, layers.collect()])
}

/// The triangles, or a channel as a line through its cells' centres, with every field at the points.
fn grid(frame: &Frame) -> String {
    let count = frame.x().len();
    let (kind, corners, nodes): (u8, usize, Vec<usize>) = match frame.grid.mesh() {
        Some(mesh) => (TRIANGLE, 3, mesh.triangles.triangles().as_flattened().into()),
        None => (LINE, 2, (1..count).flat_map(|cell| [cell - 1, cell]).collect()),
    };
    let cells = nodes.len() / corners;
    let times = [("TimeValue", frame.bed_time()), ("flow_time", frame.flow_time())];
    let times = times.map(|(name, time)| floats(name, "s", 1, [time].into_iter())).concat();
    let [sizes, layers] = grains(frame).unwrap_or_default();
    let points = vectors("Points", "m", frame.x(), frame.y().unwrap_or_default());
    let shapes = [
        indices("connectivity", nodes.into_iter()),
        indices("offsets", (1..=cells).map(|cell| cell * corners)),
        array("type=\"UInt8\" Name=\"types\"", vec![kind; cells], "-"),
    ]
    .concat();
    let fields: String =
        frame.fields().map(|(one, values)| floats(one.name, one.unit, 1, values.iter().copied())).collect();
    let velocity = vectors("velocity", "m/s", frame.of(Quantity::VELOCITY_X), frame.of(Quantity::VELOCITY_Y));
    format!(
        r#"{HEAD}<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<UnstructuredGrid>
<FieldData>
{times}{sizes}</FieldData>
<Piece NumberOfPoints="{count}" NumberOfCells="{cells}">
<Points>
{points}</Points>
<Cells>
{shapes}</Cells>
<PointData Scalars="z" Vectors="velocity">
{fields}{layers}{velocity}</PointData>
</Piece>
</UnstructuredGrid>
</VTKFile>
"#
    )
}
