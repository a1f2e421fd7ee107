//! The frames that a run has passed through, within a cap on memory.

use crate::output::plots::{Blend, Extents, outline};
use crate::solver::simulation::Checkpoint;
use crate::solver::state::Ground;
use crate::{Frame, Quantity, Report, Simulation, Status};
use std::sync::{Arc, OnceLock};

/// More would not make playback smoother.
const MOST_SNAPSHOTS: usize = 900;

/// A frame, with what the window shows beside it.
pub(super) struct Still {
    frame: Frame,
    outline: Option<Frame>,
    report: Report,
}

impl Still {
    /// The run at `time`, which lies within its last step.
    pub fn of(simulation: &Simulation, time: f64) -> Arc<Self> {
        let frame = simulation.frame_at(time);
        Arc::new(Self { outline: outline(&frame), frame, report: simulation.report() })
    }
}

/// The end of a real step, from which the run can go on.
pub(super) struct Snapshot {
    still: Arc<Still>,
    extents: Extents,
    pub checkpoint: Arc<Checkpoint>,
}

impl Snapshot {
    pub fn of(simulation: &Simulation) -> Self {
        let still = Still::of(simulation, simulation.bed_time());
        let extents = Extents::of(still.outline.as_ref().unwrap_or(&still.frame))
            .with_change(simulation.first_bed(), still.frame.of(Quantity::BED));
        Self { still, extents, checkpoint: Arc::new(simulation.checkpoint()) }
    }

    pub fn time(&self) -> f64 {
        self.still.frame.bed_time()
    }

    pub fn report(&self) -> &Report {
        &self.still.report
    }

    pub fn moment(&self) -> Moment {
        Moment::at(self.still.clone())
    }

    pub fn bytes(&self) -> usize {
        let frames = [&self.still.frame].into_iter().chain(&self.still.outline);
        let ground = self.still.frame.ground.as_ref().map_or(0, Ground::bytes);
        self.checkpoint.bytes()
            + ground
            + frames.clone().filter_map(|frame| Some(frame.strata.as_ref()?.bytes())).sum::<usize>()
            + frames.map(|frame| frame.values.len() * size_of::<f64>()).sum::<usize>()
    }
}

/// A run at the time on show. Frames between two kept ones are worked out when first asked for.
#[derive(Clone)]
pub(crate) struct Moment {
    ends: [Arc<Still>; 2],
    time: f64,
    frame: Arc<OnceLock<Frame>>,
    outline: Arc<OnceLock<Frame>>,
    report: Report,
}

impl Moment {
    fn between(ends: [Arc<Still>; 2], time: f64) -> Self {
        let mut report = ends[1].report.clone();
        if time < report.bed_time {
            (report.status, report.failure) = (Status::Running, None);
        }
        Self { ends, time, frame: Arc::default(), outline: Arc::default(), report }
    }

    pub(super) fn at(still: Arc<Still>) -> Self {
        let time = still.frame.bed_time();
        Self::between([still.clone(), still], time)
    }

    /// The time on show, or less if the run lags or has failed.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Every cell. On a large grid this costs a copy, which [`Self::outline`] does not.
    pub fn frame(&self) -> &Frame {
        self.blend([&self.ends[0].frame, &self.ends[1].frame], &self.frame)
    }

    /// As much of the frame as a plot of the whole channel can show.
    pub fn outline(&self) -> &Frame {
        match (&self.ends[0].outline, &self.ends[1].outline) {
            (Some(before), Some(after)) => self.blend([before, after], &self.outline),
            _ => self.frame(),
        }
    }

    /// Every cell, a field at a time.
    pub fn fields(&self) -> Blend<'_> {
        Blend { ends: [&self.ends[0].frame, &self.ends[1].frame], time: self.time }
    }

    /// The solved frame that the report describes: this one, or the next that was kept.
    pub fn solved(&self) -> &Frame {
        &self.ends[1].frame
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    fn blend<'a>(&self, [before, after]: [&'a Frame; 2], cache: &'a OnceLock<Frame>) -> &'a Frame {
        if self.time >= after.bed_time() {
            after
        } else {
            cache.get_or_init(|| before.towards(after, self.time))
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.time == other.time && (0..2).all(|end| Arc::ptr_eq(&self.ends[end], &other.ends[end]))
    }
}

#[derive(Default)]
pub(super) struct History {
    /// In order of time.
    snapshots: Vec<Snapshot>,
    /// Of every frame that was ever added, thinned out or not.
    pub extents: Extents,
    /// Where the last steps before a failure begin. They are thinned last.
    pub onset: Option<f64>,
}

impl History {
    pub fn last(&self) -> Option<&Snapshot> {
        self.snapshots.last()
    }

    /// The latest snapshot that `suits`.
    pub fn latest(&self, suits: impl Fn(&Snapshot) -> bool) -> Option<&Snapshot> {
        self.snapshots.iter().rev().find(|snapshot| suits(snapshot))
    }

    pub fn stills(&self) -> impl Iterator<Item = (&Frame, &Report)> {
        self.snapshots.iter().map(|kept| (&kept.still.frame, &kept.still.report))
    }

    pub fn bytes(&self) -> usize {
        self.snapshots.iter().map(Snapshot::bytes).sum()
    }

    pub fn add(&mut self, snapshot: Snapshot, cap: usize) {
        self.extents.include(&snapshot.extents);
        let place = self.snapshots.partition_point(|old| old.time() < snapshot.time());
        match self.snapshots.get_mut(place) {
            Some(old) if old.time() == snapshot.time() => *old = snapshot,
            _ => self.snapshots.insert(place, snapshot),
        }
        self.thin(cap);
    }

    /// Drops, one at a time, the snapshot that leaves the smallest gap. The ends always stay.
    pub fn thin(&mut self, cap: usize) {
        let most = (cap / self.last().map_or(1, Snapshot::bytes).max(1)).clamp(3, MOST_SNAPSHOTS);
        while self.snapshots.len() > most {
            let is_precious = |snapshot: &Snapshot| self.onset.is_some_and(|onset| snapshot.time() >= onset);
            let loss = |three: &[Snapshot]| (is_precious(&three[1]), three[2].time() - three[0].time());
            let losses = self.snapshots.windows(3).map(loss).enumerate();
            let least = losses.reduce(|least, next| if next.1 < least.1 { next } else { least });
            self.snapshots.remove(least.map_or(0, |(index, _)| index + 1));
        }
    }

    /// Keeps what settings that differ from `time` on would have given too.
    pub fn cut_back(&mut self, time: f64) {
        self.snapshots.retain(|kept| {
            kept.checkpoint.precedes_change_at(time) && kept.report().status == Status::Running
        });
        (self.extents, self.onset) = (Extents::default(), None);
        self.snapshots.iter().for_each(|kept| self.extents.include(&kept.extents));
    }

    /// The run at `time`, or as far as it has got.
    pub fn moment(&self, time: f64) -> Option<Moment> {
        let after = self.snapshots.partition_point(|kept| kept.time() < time);
        let Some(later) = self.snapshots.get(after) else {
            return self.last().map(|last| Moment::at(last.still.clone()));
        };
        let earlier = &self.snapshots[after.saturating_sub(1)];
        Some(Moment::between([earlier.still.clone(), later.still.clone()], time))
    }

    #[cfg(test)]
    pub fn times(&self) -> Vec<f64> {
        self.snapshots.iter().map(Snapshot::time).collect()
    }
}
