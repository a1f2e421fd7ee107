//! A table of points, joined by straight lines and held level beyond its ends.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Never empty, and in rising order of the first column: the schema's check sees to both.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(transparent)]
pub(crate) struct Points(pub Arc<Vec<[f64; 2]>>);

impl Points {
    pub fn new(points: impl Into<Vec<[f64; 2]>>) -> Self {
        Self(Arc::new(points.into()))
    }

    /// The value and the slope at `x`.
    pub fn tangent(&self, x: f64) -> (f64, f64) {
        let after = self.0.partition_point(|point| point[0] <= x);
        match (after.checked_sub(1).map(|before| self.0[before]), self.0.get(after)) {
            (Some([x0, y0]), Some([x1, y1])) => {
                let slope = (y1 - y0) / (x1 - x0);
                (y0 + slope * (x - x0), slope)
            }
            (Some([_, y]), None) | (None, Some(&[_, y])) => (y, 0.0),
            (None, None) => (0.0, 0.0),
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.tangent(x).0
    }

    /// The first point beyond `x`.
    pub fn next_after(&self, x: f64) -> Option<f64> {
        self.0.get(self.0.partition_point(|point| point[0] <= x)).map(|point| point[0])
    }

    /// The first and last value of the first column.
    pub fn span(&self) -> (f64, f64) {
        let first_column = |point: Option<&[f64; 2]>| point.map_or(0.0, |point| point[0]);
        (first_column(self.0.first()), first_column(self.0.last()))
    }
}
