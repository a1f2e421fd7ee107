//! Taking a user's bed, hydrograph or measurements into a scenario, and fitting the rest to them.
//!
//! These leave the scenario unchecked as a whole, so that further settings can still mend it.

use super::{Note, Notes, SIDES};
use crate::InputError;
use crate::base::units::{digits, duration};
use crate::input::table::{self, Axis, Dimension, Quantity};
use crate::scenario::end::{Feed, Flow, Inflow, Stage, Tailwater, TotalFeed, TotalInflow};
use crate::scenario::measurement::{AlongChannel, Data, Measurement, OverTime, unused};
use crate::scenario::presets::PRESETS;
use crate::scenario::profile::Survey;
use crate::scenario::series::Timetable;
use crate::scenario::{Points, Profile, Scenario, Series};
use serde_json::Value;

pub(crate) const TAKEN_FOR_WATER: &str = "Its levels stand above the sections' lowest points, \
    so they were taken for the water's (quantity=bed changes this).";

impl Scenario {
    /// Makes the channel that of a surveyed bed. Levels that no longer suit it move with it.
    pub(crate) fn adopt_bed(&mut self, name: &str, points: &[[f64; 2]]) -> Result<Vec<Note>, InputError> {
        if self.problem.has_sections() {
            let remedy = "Give new sections (--sections), or start from a scenario that has none, such as river-decade.";
            return Err(InputError::new(
                "the bed",
                "is a long profile, and this scenario has cross-sections",
                remedy,
            ));
        }
        if self.problem.plan.is_some() {
            let remedy =
                "Start from a 1D scenario, such as river-decade, or give x, y and z as a 2D bed (--bed-2d).";
            return Err(InputError::new(
                "the bed",
                "is a long profile, and this scenario is two-dimensional",
                remedy,
            ));
        }
        let (old, mut notes) = (self.problem.start()?, Notes::default());
        let points = Points::new(points);
        let (from, to) = points.span();
        (self.problem.origin, self.problem.length) = (from, to - from);
        self.problem.bed = Profile::Table(Survey { points: points.clone() });
        self.leave_preset(name);
        Self::from_fields(self.to_value())?;

        let problem = &mut self.problem;
        let line = problem.line();
        let bed = problem.bed.sample(&line, "problem.bed")?;
        notes.add(
            "problem.length",
            format!("The channel runs from x = {} to {} m.", digits(from, 8), digits(to, 8)),
        );
        if points.0.len() > 2 * problem.cells {
            let (count, cells, size) = (points.0.len(), problem.cells, digits(line.spacing(), 3));
            let text =
                format!("{cells} cells of {size} m sample its {count} points. More cells keep more detail.");
            notes.add("problem.cells", text);
        }
        let shift = problem.fit_water(&old, &bed, &mut notes);
        problem.fit_ends(&old, &bed, shift, &mut notes)?;
        problem.fit_rock(&old, &bed, &points, &mut notes);
        let gauges = self.gauges.len();
        self.gauges.retain(|gauge| (from..=to).contains(&gauge.x));
        if self.gauges.len() < gauges {
            notes.add("problem.length", "Gauges beyond its ends were dropped.");
        }
        Ok(notes.into())
    }

    /// Whether it knows its own width, so that a record of discharge may stay in m³/s.
    pub(crate) fn takes_total_inflow(&self) -> bool {
        self.problem.plan.is_some() || self.problem.has_sections() || self.problem.channel_width().is_some()
    }

    /// What the reader of a hydrograph must know, if there are cross-sections.
    pub(crate) fn river(&self) -> Option<table::River> {
        self.problem.has_sections().then_some(table::River { grain_density: self.problem.sediment.density })
    }

    /// Makes a record of discharge the inflow, one of sediment the feed, or one of level or depth the outlet's.
    /// The run lasts as long.
    pub(crate) fn adopt_hydrograph(
        &mut self,
        name: &str,
        record: &table::Series,
    ) -> Result<Vec<Note>, InputError> {
        let (old, mut notes) = (self.problem.start()?, Notes::default());
        let (first, last) = Points::new(&record.points[..]).span();
        // Times such as the years 2010 to 2020 count from an origin that is not the run's.
        let mut origin = if first < 0.0 || first > last - first { first } else { 0.0 };
        if origin != 0.0 {
            notes.add("start_date", format!("Time is counted from the first row, at {}.", duration(first)));
        }
        let inlet = self.problem.inlet(&old);
        let side = if record.quantity == Quantity::Discharge { inlet } else { 1 - inlet };
        // Dated data that are here already keep their clock.
        if side == inlet && !record.is_load && self.forget_observed_profile() {
            notes.add(
                "start_date",
                "The levels observed at the steady flow were dropped, since this is another.",
            );
        }
        let is_table = |series: &Series| matches!(series, Series::Table(_));
        let own = self.problem.ends()[side].clone();
        let is_partner_dated = match (&own.feed, record.is_load) {
            (_, true) => own.flow.series().is_some_and(is_table),
            (Feed::TotalRate(feed), false) => is_table(&feed.rate),
            _ => false,
        };
        let is_clock_used = !self.measurements.is_empty()
            || is_partner_dated
            || self.problem.ends()[1 - side].series().any(is_table);
        match (record.epoch, self.epoch().filter(|_| is_clock_used)) {
            (Some(own), Some(run)) if own + last <= run => {
                let cause = format!("all come before the run's start, {}", self.start_date);
                return Err(InputError::new(
                    "the dates",
                    cause,
                    "Give records that overlap, or clear start_date.",
                ));
            }
            (Some(own), Some(run)) => {
                origin = run - own;
                notes.add(
                    "start_date",
                    format!("Its dates are set against the run's start, {}.", self.start_date),
                );
            }
            (Some(own), None) => self.start_date = crate::base::dates::date_text(own),
            (None, _) => {}
        }
        let points: Vec<_> = record.points.iter().map(|&[time, value]| [time - origin, value]).collect();
        let series = Series::Table(Timetable { points: Points::new(points) });
        if record.is_load {
            return self.adopt_feed(inlet, series, [first - origin, last - origin], notes);
        }
        let (problem, start) = (&mut self.problem, series.at(0.0));
        let wet_width = if record.is_total { problem.wet_width(inlet, &old) } else { 1.0 };
        let (flow, what) = match record.quantity {
            Quantity::Discharge if record.is_total => {
                let total = TotalInflow { discharge: series, width: problem.channel_width() };
                (Flow::TotalInflow(total), "total inflow")
            }
            Quantity::Discharge | Quantity::TotalDischarge => {
                (Flow::Inflow(Inflow { discharge: series, depth: None }), "inflow")
            }
            Quantity::Surface => (Flow::Level(Stage { level: series }), "water level"),
            Quantity::Depth => (Flow::Depth(Tailwater { depth: series }), "depth"),
            Quantity::Bed | Quantity::Velocity => {
                let cause = format!("a record of {} cannot drive the flow", record.quantity.name());
                return Err(InputError::new("the quantity", cause, "Give a discharge, a level or a depth."));
            }
        };
        problem.ends()[side].flow = flow;
        notes.add(
            format!("problem.{}.flow", SIDES[side]),
            format!("It is the {what} at the {} end.", SIDES[side]),
        );
        let (other, path) = (&mut problem.ends()[1 - side].flow, format!("problem.{}.flow", SIDES[1 - side]));
        if *other == Flow::Periodic {
            *other = Flow::NonReflecting;
            notes.add(path, "The other end is no longer periodic.");
        } else if *other == Flow::Wall && side == inlet {
            notes.add(path, "The other end is a wall, so the channel fills.");
        }
        if side == inlet && problem.has_sections() {
            problem.steady_start = true;
        } else if side == inlet {
            problem.start_with(start / wet_width, inlet, &old, &mut notes);
        } else if record.quantity == Quantity::Surface {
            problem.start_at_level(start, side, &old, &mut notes);
        }
        problem.end_time = last - origin;
        notes.add(
            "problem.end_time",
            format!("The run lasts as long as the record: {}.", duration(last - origin)),
        );
        self.leave_preset(name);
        Self::from_fields(self.to_value())?;
        Ok(notes.into())
    }

    /// The flow's record sets the length of the run, so this one only says what it leaves uncovered.
    fn adopt_feed(
        &mut self,
        side: usize,
        rate: Series,
        [first, last]: [f64; 2],
        mut notes: Notes,
    ) -> Result<Vec<Note>, InputError> {
        self.problem.ends()[side].feed = Feed::TotalRate(TotalFeed { rate, ..Default::default() });
        let mut text = format!("It is the sediment feed at the {} end.", SIDES[side]);
        if first > 0.0 || last < self.problem.end_time {
            let [first, last] = [first.max(0.0), last].map(duration);
            text += &format!(" It runs from {first} to {last}, and its first and last values hold beyond.");
        }
        notes.add(format!("problem.{}.feed", SIDES[side]), text);
        Self::from_fields(self.to_value())?;
        Ok(notes.into())
    }

    /// Levels along a river that are not said to be the bed's, and stand clear above it, are the water's.
    pub(crate) fn looks_like_water(&self, measured: &table::Series) -> bool {
        let bed: Vec<_> = self.problem.sections.iter().map(|it| [it.x, it.lowest_point()]).collect();
        let bed = Points::new(bed);
        let clear = measured.points.iter().filter(|&&[x, level]| level > bed.at(x) + 0.05).count();
        self.problem.has_sections()
            && measured.is_quantity_assumed
            && measured.axis == Axis::Distance
            && 4 * clear >= 3 * measured.points.len()
    }

    /// Adds measurements. `at` is the time of a profile or the place of a series, as the user typed it.
    pub(crate) fn adopt_measurement(
        &mut self,
        name: &str,
        measured: &table::Series,
        at: Option<&str>,
    ) -> Result<Vec<Note>, InputError> {
        let (mut notes, path) = (Notes::default(), format!("measurements.{}.data", self.measurements.len()));
        let delay = measured.epoch.zip(self.epoch()).map(|(own, run)| own - run);
        let mean = |same: &[[f64; 2]]| {
            [
                same[0][0] + delay.unwrap_or(0.0),
                same.iter().map(|point| point[1]).sum::<f64>() / same.len() as f64,
            ]
        };
        let points = Points::new(measured.points.chunk_by(|a, b| a[0] == b[0]).map(mean).collect::<Vec<_>>());
        if points.0.len() < measured.points.len() {
            notes.add(&path, "Values at the same place and time were averaged.");
        }
        let data = match measured.axis {
            Axis::Distance => {
                let (line, at) = self.line_of(at);
                let time = at.map(|text| self.time_of(text)).transpose()?;
                let when = time.map_or("the end time".into(), duration);
                notes.add(&path, format!("It is compared with the {} at {when}.", measured.quantity.name()));
                Data::Profile(AlongChannel { time, line, points })
            }
            Axis::Time => {
                let (x, y) = at.and_then(|text| self.place_of(text)).ok_or_else(|| {
                    let remedy =
                        table::add("at=PLACE", "to give it, such as at=1500 or at=1.5km; on a mesh, at=X,Y");
                    InputError::new("at", "a series over time needs the place where it was measured", remedy)
                })?;
                if delay.is_some() {
                    notes.add(
                        &path,
                        format!("Its dates are set against the run's start, {}.", self.start_date),
                    );
                }
                self.add_gauge(None, x, y);
                Data::Series(OverTime { x, y, points })
            }
        };
        let name = unused(name, self.measurements.iter().map(|other| &other.name));
        self.measurements.push(Measurement {
            name,
            quantity: if measured.is_total { Quantity::TotalDischarge } else { measured.quantity },
            credit: String::new(),
            data,
        });
        Self::from_fields(self.to_value())?;
        Ok(notes.into())
    }

    /// A preset's title and sentence no longer hold with the user's data in it. The user's own stay.
    pub(super) fn leave_preset(&mut self, name: &str) {
        for preset in PRESETS.iter().filter(|preset| preset.json.contains(&self.name)) {
            let preset: Value = serde_json::from_str(preset.json).unwrap_or_default();
            if preset["description"] == self.description {
                self.description.clear();
            }
            if preset["name"] == self.name {
                self.name = name.into();
                return;
            }
        }
    }

    pub(super) fn time_of(&self, text: &str) -> Result<f64, InputError> {
        match (table::amount(text, Dimension::Time), crate::base::dates::date(text), self.epoch()) {
            (Some(time), ..) => Ok(time),
            (_, Some(date), Some(epoch)) if date >= epoch => Ok(date - epoch),
            (_, Some(_), _) => Err(InputError::new(
                "at",
                "is a date, and the run has no start date before it",
                "Give a hydrograph with dates, or the time since the start, such as at=3yr.",
            )),
            _ => Err(InputError::new("at", "is not a time", "Write it as 3600, 12h, 2.5yr or 2024-01-31.")),
        }
    }
}
