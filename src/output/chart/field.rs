//! A field on triangles, as a layer of a chart.

use super::{Axis, Camera, ColourMap};
use crate::math::mesh::Mesh;
use std::sync::Arc;

/// Numbers that are cheap to share. A `Vec`, an array or a slice converts into it.
pub(crate) type Values = Arc<[f64]>;

/// Values at the nodes of a mesh, linear on each triangle. It must be a chart's first layer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Surface {
    pub(crate) mesh: Arc<Mesh>,
    /// NaN leaves the triangles round a node empty.
    pub(crate) values: Values,
    pub(crate) map: ColourMap,
    /// That of the colour bar.
    pub(crate) axis: Axis,
    pub(crate) ground: Ground,
    pub(crate) is_shaded: bool,
    pub(crate) has_contours: bool,
    pub(crate) has_edges: bool,
    /// A height of the ground whose contour is stressed.
    pub(crate) outline: Option<f64>,
    pub(crate) arrows: Option<Arrows>,
    /// `None` looks straight down, on the chart's own axes.
    pub(crate) camera: Option<Camera>,
}

/// The heights that a surface is draped over.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ground {
    pub(crate) heights: Values,
    pub(crate) label: &'static str,
    /// Of the upright axis of a 3D view.
    pub(crate) range: [f64; 2],
    /// How many times longer a height is drawn than a distance.
    pub(crate) exaggeration: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arrows {
    pub(crate) flow: Option<Vectors>,
    pub(crate) load: Option<Vectors>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Vectors {
    pub(crate) name: String,
    /// Along x and along y.
    pub(crate) parts: [Values; 2],
    /// The size that gets the longest arrow.
    pub(crate) greatest: f64,
}
