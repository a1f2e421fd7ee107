//! A height along the channel: the bed, the bedrock or the water at the start.

use super::Points;
use super::formula::Expression;
use super::relief::{Mound, Soundings, Terrain, bump};
use crate::InputError;
use crate::base::schema::{distance, labelled, level, number, position, record, variants};
use crate::base::units::digits;
use crate::math::mesh::{Grid, Line};

variants! {
    Profile {
        /// One hump shaped as sin², on a level base.
        Dune(Dune) => "Dune",
        /// One bell-shaped hump on a level base.
        Hump(Hump) => "Gaussian hump",
        /// Level, or falling at a constant slope.
        Plane(Plane) => "Plane",
        /// Two levels with a sudden step between them.
        Step(Step) => "Step",
        /// A random height in each cell.
        Rough(Rough) => "Rough",
        /// A formula in x, and on a mesh also in y. Along a centre line, s is the distance down it and n that to its left.
        Formula(Formula) => "Formula",
        /// Surveyed or drawn points, joined by straight lines.
        Table(Survey) => "Points",
        /// A dune shaped as sin² along both x and y.
        Mound(Mound) => "Mound (2D)",
        /// Scattered points, joined by flat triangles. Needs a mesh.
        Scattered(Soundings) => "Scattered points (2D)",
        /// A regular grid of heights, as from an ESRI file. Needs a mesh.
        Raster(Terrain) => "Grid of heights (2D)",
    }
}

record! {
    Dune {
        /// The rise of the crest above the base. A negative height makes a trench.
        height: f64 = 1.0 => level("Height").slider(-3.0..=5.0),
        /// Where the crest starts.
        centre: f64 = 400.0 => position("Centre"),
        /// The distance from toe to toe.
        width: f64 = 200.0 => distance("Width"),
        /// The level away from the dune.
        base: f64 = 0.1 => level("Base level"),
    }
}

record! {
    Hump {
        /// The rise of the crest above the base. A negative height makes a trench.
        height: f64 = 1.0 => level("Height").slider(-3.0..=5.0),
        /// Where the crest starts.
        centre: f64 = 400.0 => position("Centre"),
        /// The distance from the crest at which the hump has fallen to 1/e of its height.
        radius: f64 = 60.0 => distance("Radius"),
        /// The level away from the hump.
        base: f64 = 0.0 => level("Base level"),
    }
}

record! {
    Plane {
        /// The level at the left end.
        level: f64 = 0.0 => level("Level"),
        /// The fall in each metre towards the right.
        slope: f64 = 0.0 => number("Slope", "", -1.0..=1.0),
    }
}

record! {
    Step {
        /// Where the step is.
        position: f64 = 500.0 => position("Position"),
        /// The level to its left.
        left: f64 = 1.0 => level("Left level"),
        /// The level to its right.
        right: f64 = 0.0 => level("Right level"),
    }
}

record! {
    Rough {
        /// The most that a cell rises above the base.
        height: f64 = 1.0 => number("Height", "m", 0.0..=1e3).slider(0.0..=5.0),
        /// The lowest level.
        base: f64 = 0.0 => level("Base level"),
        /// The same seed always gives the same bed.
        seed: u32 = 1 => number("Seed", "", 0.0..=1e9),
    }
}

record! {
    Formula {
        /// The height in metres, with x in metres: for example 0.1 + exp(-((x - 400)/60)^2).
        expression: String = "0.1 + exp(-((x - 400)/60)^2)".into() => labelled("Formula"),
    }
}

record! {
    Survey {
        /// Pairs of x and height, both in metres. The first and last height hold beyond them.
        points: Points = Points::new([[0.0, 0.0]]) => level("Points").against("x"),
    }
}

impl Profile {
    /// The height at the centre of each cell. `path` names this profile in an error.
    pub fn sample(&self, line: &Line, path: &str) -> Result<Vec<f64>, InputError> {
        self.sample_on(&Grid::Line(line.clone()), path)
    }

    /// [`Self::sample`] on any grid.
    pub fn sample_on(&self, grid: &Grid, path: &str) -> Result<Vec<f64>, InputError> {
        let along = |height: &dyn Fn(f64) -> f64| grid.along().iter().map(|&x| height(x)).collect();
        let stations = grid.mesh().and_then(|mesh| mesh.stations.as_ref());
        let origin = if stations.is_some() { 0.0 } else { grid.origin() };
        let heights: Vec<f64> = match *self {
            Self::Dune(Dune { height, centre, width, base }) => {
                along(&|x| base + height * bump((x - centre) / width))
            }
            Self::Hump(Hump { height, centre, radius, base }) => {
                along(&|x| base + height * (-((x - centre) / radius).powi(2).min(200.0)).exp())
            }
            Self::Plane(Plane { level, slope }) => along(&|x| level - slope * (x - origin)),
            Self::Step(Step { position, left, right }) => along(&|x| if x < position { left } else { right }),
            Self::Rough(Rough { height, base, seed }) => {
                (0..grid.cells()).map(|cell| base + height * noise(seed, cell)).collect()
            }
            Self::Formula(Formula { ref expression }) => {
                let names = &["x", "y", "s", "n"]
                    [..1 + usize::from(grid.mesh().is_some()) + 2 * usize::from(stations.is_some())];
                let formula = Expression::parse(expression, names).map_err(|mistake| {
                    InputError::new(format!("{path}.expression"), mistake.cause, mistake.remedy)
                })?;
                match grid.mesh() {
                    Some(mesh) => {
                        let across = |node: usize| stations.map_or(0.0, |it| it.across[node]);
                        let at = |node: usize| {
                            formula.value(&[mesh.x[node], mesh.y[node], grid.along()[node], across(node)])
                        };
                        (0..grid.cells()).map(at).collect()
                    }
                    None => along(&|x| formula.value(&[x])),
                }
            }
            Self::Table(Survey { ref points }) => along(&|x| points.at(x)),
            Self::Mound(ref mound) => mound.sample(grid),
            Self::Scattered(ref soundings) => soundings.sample(grid, path)?,
            Self::Raster(ref terrain) => terrain.sample(grid, path)?,
        };
        match heights.iter().position(|height| height.is_nan() || height.abs() > 1e4) {
            None => Ok(heights),
            Some(cell) => {
                let cause = format!("is {} at {}", digits(heights[cell], 4), grid.place(cell));
                Err(InputError::new(
                    path,
                    cause,
                    "Keep it a number from -10000 to 10000 m along the whole channel.",
                ))
            }
        }
    }
}

/// A number in [0, 1) from the SplitMix64 hash. A library's generator may change between versions,
/// and a saved bed must not.
fn noise(seed: u32, cell: usize) -> f64 {
    let mut bits = ((u64::from(seed) << 32) + cell as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}
