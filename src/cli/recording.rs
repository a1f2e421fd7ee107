//! What `bedwave run` keeps on the way: gauges, scores and the history.

use crate::export::netcdf::{Extent, History};
use crate::simulation::watch::{GaugeLog, Score, Tally};
use crate::{Frame, InputError, Scenario, Simulation};
use serde::{Deserialize, Serialize};
use std::path::Path;

pub(super) const HISTORY: &str = "history.nc";
const MOST_GAUGE_ROWS: f64 = 2e6;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Kept {
    /// Keep this many frames, evenly from the start to the end, in history.nc
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000_000))]
    history: Option<u32>,
    /// The bed time between the rows of gauges.csv [default: a round one that gives 2000 or more]
    #[arg(long, value_name = "SECONDS", value_parser = super::run::seconds)]
    gauge_interval: Option<f64>,
}

/// The part of a recording that a checkpoint holds.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Records {
    gauges: GaugeLog,
    tallies: Vec<Tally>,
    /// The number of frames wanted, and how far their file has come.
    history: Option<(u32, Extent)>,
}

pub(super) struct Recording<'a> {
    scenario: &'a Scenario,
    first: Frame,
    pub gauges: GaugeLog,
    tallies: Vec<Tally>,
    history: Option<(u32, History)>,
}

impl Kept {
    pub fn check(&self, scenario: &Scenario) -> Result<(), InputError> {
        let refuse = |cause: String, remedy| Err(InputError::new("--gauge-interval", cause, remedy));
        match self.gauge_interval {
            Some(_) if scenario.gauges.is_empty() => {
                refuse("there are no gauges".into(), "Add one with --gauge X.")
            }
            Some(interval)
                if scenario.end_time() / interval * scenario.gauges.len() as f64 > MOST_GAUGE_ROWS =>
            {
                refuse(
                    format!("gives more than {MOST_GAUGE_ROWS} readings"),
                    "Lengthen it, or use fewer gauges.",
                )
            }
            _ => Ok(()),
        }
    }
}

impl<'a> Recording<'a> {
    pub fn start(
        scenario: &'a Scenario,
        run: &Simulation,
        kept: &Kept,
        folder: &Path,
    ) -> Result<Self, InputError> {
        let first = run.first_frame();
        let create = |wanted| Ok((wanted, History::create(&folder.join(HISTORY), scenario, &first)?));
        let interval = kept.gauge_interval.unwrap_or_else(|| GaugeLog::usual_interval(scenario.end_time()));
        Ok(Self {
            scenario,
            gauges: GaugeLog::new(interval),
            tallies: vec![Tally::default(); scenario.measurements.len()],
            history: kept.history.map(create).transpose()?,
            first,
        })
    }

    pub fn resume(
        scenario: &'a Scenario,
        run: &Simulation,
        saved: Records,
        folder: &Path,
    ) -> Result<Self, InputError> {
        let Records { gauges, tallies, history } = saved;
        let reopen = |(wanted, extent)| Ok((wanted, History::reopen(&folder.join(HISTORY), extent)?));
        Ok(Self {
            scenario,
            first: run.first_frame(),
            gauges,
            tallies,
            history: history.map(reopen).transpose()?,
        })
    }

    pub fn has_history(&self) -> bool {
        self.history.is_some()
    }

    /// Its state, with the history safely on the disk.
    pub fn records(&self) -> Result<Records, InputError> {
        let synced = |(wanted, file): &(u32, History)| file.sync().map(|()| (*wanted, file.extent()));
        let history = self.history.as_ref().map(synced).transpose()?;
        Ok(Records { gauges: self.gauges.clone(), tallies: self.tallies.clone(), history })
    }

    /// The next bed time at which it needs to see the run.
    pub fn due(&self) -> f64 {
        let measurements = self.tallies.iter().zip(&self.scenario.measurements);
        let readings = measurements.filter_map(|(tally, one)| tally.due(one, self.scenario.end_time()));
        readings.chain(self.gauges.due(self.scenario)).chain(self.frame_due()).fold(f64::INFINITY, f64::min)
    }

    fn frame_due(&self) -> Option<f64> {
        let (wanted, file) = self.history.as_ref()?;
        let (index, last, end) = (file.extent().frames, wanted.saturating_sub(1), self.scenario.end_time());
        (index <= last).then(|| if index == last { end } else { end * f64::from(index) / f64::from(last) })
    }

    /// Takes all that fell due in the run's last step.
    pub fn take(&mut self, run: &Simulation) -> Result<(), InputError> {
        if self.due() > run.bed_time() {
            return Ok(());
        }
        let [before, after] = &run.last_step();
        self.gauges.take(self.scenario, [before, after]);
        for (tally, measurement) in self.tallies.iter_mut().zip(&self.scenario.measurements) {
            tally.take(measurement, self.scenario.end_time(), &self.first, [before, after]);
        }
        while let Some(time) = self.frame_due().filter(|&time| time <= run.bed_time())
            && let Some((_, file)) = &mut self.history
        {
            file.append(&before.towards(after, time))?;
        }
        Ok(())
    }

    /// A score for each measurement, unless none of its points was reached.
    pub fn scores(&self) -> Vec<Option<Score>> {
        self.tallies.iter().zip(&self.scenario.measurements).map(|(tally, one)| tally.score(one)).collect()
    }
}
