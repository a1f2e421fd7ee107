//! The errors of the runs on show.

use super::clock::Clock;
use super::difference::{Differences, field_error};
use super::job::{Job, Jobs};
use super::settings::Shown;
use super::solver::{Moment, Track};
use crate::lab::exact::Solution;
use crate::lab::study::reference::{
    Errors, Library, Need, Reference, References, Sought, found, known_solution,
};
use crate::lab::study::{Lab, Throttle};
use crate::math::mesh::Line;
use crate::output::plots::{Backdrop, Ends};
use crate::{Frame, Quantity, Scenario};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

/// Nobody asked for these references, so they get less than a study does.
const BUDGET: f64 = 4e8;
/// On a larger grid, errors wait for a pause, so that playback stays smooth.
const MOST_CELLS_IN_PLAY: usize = 20_000;
const EXACT_POINTS: usize = 1000;

#[derive(Default)]
pub(crate) struct Run {
    pub references: References,
    pub errors: Errors,
    /// The step error of a graded bed's d50.
    pub size_error: Option<f64>,
    /// That of a suspended load's concentration.
    pub concentration_error: Option<f64>,
    pub differences: Option<Differences>,
    /// Of the frame on show, when it was last looked at.
    time: Option<f64>,
    /// When the step error and the grid error were measured. A draft may end before the time on show.
    pub measured_at: [f64; 2],
}

impl Run {
    fn measure(&mut self, now: &Moment, track: &Track) {
        let reaches =
            [found(&self.references.small_steps).map_or(0.0, Reference::reach), self.references.reach()];
        let within = |reach: f64| {
            if now.solved().bed_time() <= reach { Some(now.clone()) } else { track.last_by(reach) }
        };
        let [step, grid] = reaches.map(within);
        self.measured_at =
            [&step, &grid].map(|moment| moment.as_ref().map_or(0.0, |it| it.solved().bed_time()));
        [self.size_error, self.concentration_error] = [Quantity::D50, Quantity::CONCENTRATION]
            .map(|quantity| field_error(quantity, step.as_ref()?.solved(), &self.references));
        let errors =
            |moment: Option<Moment>| moment.map(|it| self.references.errors(it.solved())).unwrap_or_default();
        self.errors = errors(grid);
        if self.measured_at[0] != self.measured_at[1] {
            self.errors.step = errors(step).step;
        }
    }
}

/// Drafts of every reference, from the shortest to the longest, and then the references themselves.
fn seek(lab: &Lab, needs: &[Need], send: impl Fn(&Need, Sought)) -> Option<()> {
    let mut plans: Vec<Vec<f64>> = Vec::new();
    for round in 0.. {
        for (index, need) in needs.iter().enumerate() {
            if round == 0 {
                plans.push(need.drafts());
            }
            let Some(&share) = plans[index].get(round) else { continue };
            match lab.draft(need, share)? {
                Ok(draft) => send(need, Ok(draft)),
                Err(_) => plans[index].clear(),
            }
        }
        if plans.iter().all(|shares| shares.len() <= round + 1) {
            break;
        }
    }
    needs.iter().try_for_each(|need| lab.reference(need).map(|sought| send(need, sought)))
}

struct Search {
    job: Job,
    needs: Vec<Need>,
    found: Receiver<(Need, Sought)>,
}

pub(crate) struct Live {
    pub library: Library,
    followed: Option<(Arc<Scenario>, Shown)>,
    /// Of each run, and last that of the problem.
    needs: Vec<Need>,
    search: Option<Search>,
    /// The best that has come so far for each need, which may be a draft.
    received: Vec<(Need, Sought)>,
    /// Whether references are lacking, and no search for them has begun.
    is_lacking: bool,
    pub runs: Vec<Run>,
    known: Option<(Solution, f64)>,
    /// The exact and the refined solution at the time on show, as far as they are drawn.
    pub curves: Vec<(&'static str, Frame)>,
    curves_time: Option<f64>,
    /// Along which the curves and the differences were taken, on a mesh.
    section: Option<Ends>,
    /// The largest differences so far, of the steps and of the grid, so that their axes hold still.
    pub largest: [f64; 2],
}

impl Live {
    pub fn new() -> Self {
        Self {
            library: Library::for_all_times(),
            followed: None,
            needs: Vec::new(),
            search: None,
            received: Vec::new(),
            is_lacking: false,
            runs: Vec::new(),
            known: None,
            curves: Vec::new(),
            curves_time: None,
            section: None,
            largest: [0.0; 2],
        }
    }

    pub fn is_searching(&self) -> bool {
        self.search.is_some()
    }

    /// Keeps the references in step with the scenario.
    pub fn follow(&mut self, scenario: &Arc<Scenario>, shown: Shown, jobs: &Jobs, throttle: Throttle) {
        if !self.followed.as_ref().is_some_and(|(old, was)| Arc::ptr_eq(old, scenario) && *was == shown) {
            self.begin(scenario, shown);
        }
        if self.is_lacking && throttle != Throttle::Held {
            self.is_lacking = false;
            let ((sender, found), wake, mut needs) = (channel(), jobs.wake.clone(), Vec::new());
            for need in self.needs.iter().filter(|need| self.library.peek(need).is_none()) {
                needs.extend((!needs.contains(need)).then(|| need.clone()));
            }
            let job = jobs.start_urgent(Lab::sharing(&self.library, BUDGET), move |lab| {
                seek(lab, &needs, |need, sought| {
                    let _ = sender.send((need.clone(), sought));
                    wake();
                });
            });
            self.search = Some(Search { job, needs: self.needs.clone(), found });
        }
        let Some(search) = &self.search else { return };
        let has_ended = !search.job.is_running();
        search
            .found
            .try_iter()
            .collect::<Vec<_>>()
            .iter()
            .for_each(|(need, sought)| self.receive(need, sought));
        self.search.take_if(|_| has_ended);
    }

    fn begin(&mut self, scenario: &Arc<Scenario>, shown: Shown) {
        let old = self.followed.replace((scenario.clone(), shown));
        if old.is_none_or(|(old, _)| old.problem != scenario.problem || old.changes != scenario.changes) {
            self.known = known_solution(scenario);
        }
        let of_runs = (0..scenario.runs.len()).map(|run| Need::small_steps(scenario, run));
        self.needs = of_runs.chain([Need::truth(scenario)]).filter(|_| shown.needs_references()).collect();
        self.runs = scenario.runs.iter().map(|_| Run::default()).collect();
        (self.curves_time, self.largest) = (None, [0.0; 2]);
        self.search.take_if(|search| search.needs != self.needs);
        self.is_lacking = false;
        for (need, sought) in std::mem::take(&mut self.received) {
            if self.needs.contains(&need) {
                self.receive(&need, &sought);
            }
        }
        for need in self.needs.clone() {
            match self.library.peek(&need) {
                Some(sought) => self.receive(&need, &sought),
                None => self.is_lacking = self.search.is_none(),
            }
        }
    }

    fn receive(&mut self, need: &Need, sought: &Sought) {
        // A draft is better than the news that the reference itself is too dear.
        if sought.is_err() && self.received.iter().any(|(known, old)| known == need && old.is_ok()) {
            return;
        }
        self.received.retain(|(known, _)| known != need);
        self.received.push((need.clone(), sought.clone()));
        for (run, own) in self.runs.iter_mut().zip(&self.needs) {
            if own == need {
                run.references.small_steps = Some(sought.clone());
            } else if self.needs.last() == Some(need) {
                run.references.truth = Some(sought.clone());
            }
            run.time = None;
        }
        self.curves_time = None;
    }

    /// Measures the frames that the table describes. They are real steps, free of blending.
    pub fn look(&mut self, tracks: &[Track], clock: &Clock, shown: Shown, backdrop: &Backdrop) {
        if std::mem::replace(&mut self.section, backdrop.section()) != backdrop.section() {
            self.runs.iter_mut().for_each(|run| run.time = None);
            self.curves_time = None;
        }
        for (run, track) in self.runs.iter_mut().zip(tracks) {
            let frame = track.now.as_ref().map(|moment| moment.solved());
            let frame = frame.filter(|frame| frame.grid.cells() <= MOST_CELLS_IN_PLAY || !clock.is_playing());
            let time = frame.map(Frame::bed_time);
            if std::mem::replace(&mut run.time, time) != time || time.is_none() {
                match track.now.as_ref().filter(|_| frame.is_some()) {
                    Some(now) => run.measure(now, track),
                    None => (run.errors, run.size_error, run.concentration_error) = Default::default(),
                }
                let frame = frame.filter(|_| shown.differences);
                run.differences = frame.and_then(|frame| Differences::of(frame, &run.references, backdrop));
                run.differences.iter().for_each(|differences| differences.widen(&mut self.largest));
            }
        }
        if self.curves_time.replace(clock.time()) != Some(clock.time()) {
            self.curves = self.curves_at(clock.time(), shown, backdrop);
        }
    }

    fn curves_at(&self, time: f64, shown: Shown, backdrop: &Backdrop) -> Vec<(&'static str, Frame)> {
        let exact = || {
            let (solution, _) = self.known.as_ref().filter(|(_, until)| shown.exact && time <= *until)?;
            let [origin, length] = self.followed.as_ref()?.0.problem.extent();
            Some((solution.name(), solution.frame(time, &Line::new(origin, length, EXACT_POINTS))?))
        };
        let refined = || {
            let truth = found(&self.runs.first()?.references.truth)?;
            let (frame, _) = (shown.refined && !truth.is_exact_at(time)).then(|| truth.at(time))??;
            Some(("refined", backdrop.profile(&frame)?.into_owned()))
        };
        exact().into_iter().chain(refined()).collect()
    }
}
