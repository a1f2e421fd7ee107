//! A problem on surveyed sections: a section for each cell, and the water in it.

use super::problem::{Sheet, Water};
use super::section::{Section, Valley};
use super::{Problem, Start};
use crate::InputError;
use crate::base::memory;
use crate::math::mesh::{Grid, Line};
use crate::physics::section::{Blend, Outline, Table};
use crate::physics::{DRY, Drag, Friction};
use std::sync::Arc;

/// What a run takes for each point of each cell, in bytes.
const BYTES_A_POINT: u64 = 260;

impl Problem {
    pub fn has_sections(&self) -> bool {
        !self.sections.is_empty()
    }

    /// Whether its water feels any drag.
    pub fn has_friction(&self) -> bool {
        self.friction != Friction::None || self.sections.iter().any(|section| !section.roughness.is_empty())
    }

    /// A surveyed section as the solver sees it.
    pub fn outline(&self, section: &Section) -> Outline {
        section.outline(Drag::new(&self.friction, self.gravity), self.roughness_factor, self.gravity)
    }

    fn cell_outlines(&self, line: &Line) -> Result<Vec<Outline>, InputError> {
        let points =
            self.sections.iter().map(|section| section.points.len()).sum::<usize>() / self.sections.len();
        let bytes = line.cells() as u64 * (4000 + BYTES_A_POINT * (2 * points as u64 + 30));
        memory::require(
            bytes,
            &format!("a reach of {} cells with a section each", line.cells()),
            "Use fewer cells.",
        )?;
        let surveyed: Vec<Outline> = self.sections.iter().map(|section| self.outline(section)).collect();
        let interval =
            |x: &f64| self.sections.partition_point(|section| section.x <= *x).clamp(1, surveyed.len() - 1);
        let mut outlines = Vec::with_capacity(line.cells());
        for centres in line.centres().chunk_by(|a, b| interval(a) == interval(b)) {
            let after = interval(&centres[0]);
            let (from, to) = (self.sections[after - 1].x, self.sections[after].x);
            let blend = Blend::new([&surveyed[after - 1], &surveyed[after]]);
            outlines.extend(centres.iter().map(|x| blend.at((x - from) / (to - from)).refined()));
        }
        Ok(outlines)
    }

    pub(super) fn start_on_sections(&self) -> Result<Start, InputError> {
        let line = self.line();
        let (grid, outlines) = (Grid::Line(line.clone()), self.cell_outlines(&line)?);
        let bed: Vec<f64> = outlines.iter().map(Outline::lowest).collect();
        // A steady start finds its own water from the inflow, whatever is given.
        let is_guess = self.steady_start && self.all_ends().any(|end| end.flow.inflow().is_some());
        let [depths, per_metre] = self.first_water(&grid, &bed).or_else(|error| match is_guess {
            true => Problem {
                water: Water::Depth(Sheet { depth: 1.0, discharge: 0.0 }),
                ..self.clone()
            }
            .first_water(&grid, &bed),
            false => {
                let remedy = "Switch on problem.steady_start, which finds the water from an inflow. Or give a higher level, or a discharge of 0.";
                Err(InputError::new(error.place(), error.cause(), remedy))
            }
        })?;
        let size =
            |(outline, &depth)| Table::new(outline, self.gravity, self.bed_change.spreading).size_at(depth);
        let (areas, widths): (Vec<f64>, Vec<f64>) =
            outlines.iter().zip(&depths).map(size).map(<(f64, f64)>::from).unzip();
        let wet_width =
            widths.iter().sum::<f64>() / depths.iter().filter(|&&depth| depth > DRY).count().max(1) as f64;
        let discharges = per_metre.iter().map(|discharge| discharge * wet_width).collect();
        let width = outlines.iter().map(Outline::channel_width).sum::<f64>() / outlines.len() as f64;
        // Only changes of the bed's area count. This start gives it the relief that the bed has.
        let datum = bed.iter().copied().fold(f64::INFINITY, f64::min);
        let bed_areas = bed.iter().map(|level| (level - datum) * width).collect();
        let end_levels =
            [0, self.sections.len() - 1].map(|index| self.outline(&self.sections[index]).lowest());
        let rock = self.rock(&grid, &bed)?;
        let valley = Valley {
            outlines: outlines.into(),
            per_metre: [depths, per_metre, bed].concat(),
            end_levels,
            width,
        };
        Ok(Start {
            patches: self.patch_covers(&grid)?,
            roughness: Vec::new(),
            line,
            mesh: None,
            state: [areas, discharges, bed_areas].concat(),
            rock,
            valley: Some(Arc::new(valley)),
        })
    }
}
