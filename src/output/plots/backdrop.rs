//! What stays put while the runs play: the first bed, the bedrock and, on a mesh, the section line.

use super::Blend;
use super::bend::across_the_sharpest;
use super::outline::{OUTLINE_CELLS, lows_and_highs, needs_outline};
use crate::math::mesh::{Grid, Line, Mesh};
use crate::output::chart::{Values, between, distance};
use crate::output::why::spreading::{Mound, predicted_angle};
use crate::scenario::{Problem, Profile};
use crate::{Failure, Frame, InputError, Quantity};
use std::borrow::Cow;
use std::sync::Arc;

const SECTION_CELLS: usize = 500;

/// The start and the end of a section, which are never the same place.
pub(crate) type Ends = [[f64; 2]; 2];

/// A problem on a mesh, at time zero.
#[derive(Debug)]
pub(crate) struct Site {
    pub mesh: Arc<Mesh>,
    pub(super) bed: Values,
    rock: Option<Vec<f64>>,
    /// One whose spreading can be measured.
    pub mound: Option<Mound>,
    /// De Vriend's angle, if the transport law has one.
    pub(super) predicted: Option<f64>,
    /// Across the sharpest bend, or else through the middle along the first flow.
    first_section: Ends,
}

/// The channel, or the section through a mesh as if it were one.
#[derive(Clone, Debug)]
pub(crate) struct Backdrop {
    pub(super) line: Line,
    pub(super) x: Values,
    pub(super) bed: Values,
    pub(super) rock: Option<Values>,
    /// Where any layers of suspended load begin, as a share of the depth.
    pub(super) reference_height: f64,
    plan: Option<(Arc<Site>, Ends)>,
}

impl Backdrop {
    pub fn of(problem: &Problem) -> Result<Self, InputError> {
        let start = problem.start()?;
        let bed: Values = start.grid().bed(start.per_metre()).into();
        let reference_height = problem.sediment.suspension.as_ref().map_or(0.0, |it| it.reference_height);
        let (Some(mesh), Some(plan)) = (start.mesh, &problem.plan) else {
            let (x, rock) = (start.line.centres().into(), start.rock.map(Values::from));
            return Ok(Self { x, bed, rock, line: start.line, reference_height, plan: None });
        };
        // The highest ground of a survey is no mound on a plain.
        let is_shaped = matches!(problem.bed, Profile::Mound(_) | Profile::Formula(_));
        let flow = [1, 2].map(|field| &start.state[field * bed.len()..][..bed.len()]);
        let heading = mesh.stations.as_ref().map_or(0.0, |it| it.headings[0].to_degrees());
        let site = Site {
            mound: is_shaped.then(|| Mound::find(&mesh, &bed, flow)).flatten(),
            predicted: predicted_angle(&problem.sediment.law),
            first_section: across_the_sharpest(&mesh)
                .unwrap_or_else(|| centre_line(&mesh, plan.direction + heading)),
            rock: start.rock,
            mesh,
            bed,
        };
        let ends = site.first_section;
        Ok(Self::through(Arc::new(site), ends, reference_height))
    }

    fn through(site: Arc<Site>, ends: Ends, reference_height: f64) -> Self {
        let (line, places) = site.mesh.section(ends, SECTION_CELLS);
        let sample = |field: &[f64]| -> Values {
            places.iter().map(|place| place.map_or(f64::NAN, |place| place.interpolate(field))).collect()
        };
        let (bed, rock) = (sample(&site.bed), site.rock.as_deref().map(sample));
        Self { x: line.centres().into(), bed, rock, line, reference_height, plan: Some((site, ends)) }
    }

    /// With the section between other ends. `None` without a mesh, or if the line misses it or has no length.
    pub fn cut(&self, ends: Ends) -> Option<Self> {
        let site = &self.plan.as_ref().filter(|_| distance(ends[0], ends[1]).is_normal())?.0;
        Some(Self::through(site.clone(), ends, self.reference_height))
            .filter(|cut| cut.bed.iter().any(|z| z.is_finite()))
    }

    /// With the section of an `old` backdrop, if that was moved and is of the same area.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn keeping_section(self, old: Option<&Self>) -> Self {
        let bounds = self.site().map(|site| site.mesh.bounds);
        let old = old.and_then(|old| old.plan.as_ref());
        let old = old.filter(|(site, ends)| *ends != site.first_section && Some(site.mesh.bounds) == bounds);
        old.and_then(|(_, ends)| self.cut(*ends)).unwrap_or(self)
    }

    pub fn site(&self) -> Option<&Site> {
        self.plan.as_ref().map(|(site, _)| &**site)
    }

    pub fn section(&self) -> Option<Ends> {
        self.plan.as_ref().map(|(_, ends)| *ends)
    }

    /// Where the section lies, to follow a name. Empty for a channel.
    pub fn whereabouts(&self) -> String {
        let Some(ends) = self.section() else { return String::new() };
        let size = ends.as_flattened().iter().fold(0.0, |size, place| place.abs().max(size));
        let count = 4 + (size / self.line.length()).log10().clamp(0.0, 8.0) as usize;
        let [a, b] = ends.map(|end| end.map(|place| crate::base::units::digits(place, count)).join(", "));
        format!(" from A ({a}) to B ({b})")
    }

    /// The frame to draw against it: the frame itself, or its section. `None` if one of the two is
    /// on a mesh and the other is not.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn profile<'a>(&self, frame: &'a Frame) -> Option<Cow<'a, Frame>> {
        match self.section() {
            Some(_) => self.section_of(frame.into()).map(Cow::Owned),
            None => frame.grid.line().map(|_| Cow::Borrowed(frame)),
        }
    }

    /// `None` unless both are on a mesh.
    pub fn section_of(&self, Blend { ends, time }: Blend) -> Option<Frame> {
        let [before, after] = ends.map(|frame| frame.section(self.section()?, SECTION_CELLS));
        Some(before?.towards(&after?, time))
    }

    /// The x of a failure on a run's own `grid`, or the nearest place on the section, and a word or two on it.
    pub fn place_of(&self, failure: Option<&Failure>, grid: &Grid) -> Option<(f64, &'static str)> {
        let (cell, label) = (failure?.cell?, failure?.label);
        let Some(([from, to], mesh)) = self.section().zip(grid.mesh()) else {
            return Some((*grid.x().get(cell)?, label));
        };
        let (node, length) = (mesh.nodes().get(cell)?, self.line.length());
        let along: f64 = (0..2).map(|k| (node[k] - from[k]) * (to[k] - from[k]) / length).sum();
        Some((along.clamp(0.0, length), label))
    }

    /// The x of the two ends.
    pub fn span(&self) -> [f64; 2] {
        [self.line.origin(), self.line.origin() + self.line.length()]
    }

    /// The x that was `asked` for if it lies between the ends, or else the middle.
    pub fn place(&self, asked: Option<f64>) -> f64 {
        let [from, to] = self.span();
        asked.filter(|x| (from..=to).contains(x)).unwrap_or(from.midpoint(to))
    }

    /// How far a frame's bed has risen since the start.
    pub(super) fn rise(&self, frame: &Frame) -> Vec<f64> {
        let bed = frame.of(Quantity::BED);
        if bed.len() == OUTLINE_CELLS && needs_outline(self.bed.len()) {
            // An outline's points are not quite where they were taken, which would show on a slope.
            return bed.iter().zip(lows_and_highs(&self.bed)).map(|(now, first)| now - first).collect();
        }
        // A finer frame reaches beyond the first bed's outer centres, where a slope would pass for a change.
        let [from, to] = [self.x[0], self.x[self.x.len() - 1]];
        let (first, slack) = (|x| self.line.interpolate(&self.bed, x), 1e-6 * self.line.spacing());
        let rise = |(now, &x): (&f64, &f64)| {
            let edge = x.clamp(from, to);
            now - if (x - edge).abs() > slack { 2.0 * first(edge) - first(2.0 * edge - x) } else { first(x) }
        };
        bed.iter().zip(frame.x()).map(rise).collect()
    }

    /// The x of a frame's cells, without a copy if they are the backdrop's own.
    pub(super) fn x_of(&self, frame: &Frame) -> Values {
        let key = |x: &[f64]| (x.len(), x.first().copied(), x.last().copied());
        if key(frame.x()) == key(&self.x) { self.x.clone() } else { frame.x().into() }
    }
}

/// From side to side of the box round a mesh, at `direction` degrees from x.
fn centre_line(mesh: &Mesh, direction: f64) -> Ends {
    let ([low, high], (sin, cos)) = (mesh.bounds, direction.to_radians().sin_cos());
    let (middle, heading) = (between(low, high, 0.5), [cos, sin]);
    let reach = (0..2).map(|k| (high[k] - middle[k]) / heading[k].abs()).fold(f64::INFINITY, f64::min);
    [-reach, reach].map(|along| [0, 1].map(|k| middle[k] + along * heading[k]))
}
