//! Finds the cheapest method and settings that keep the step error within a tolerance.
//!
//! Each method's dial is turned from cheap to dear until a trial passes. A trial is dropped as soon
//! as it promises to cost more than the best so far, so all of them are short.

use super::contender::{Contender, NOTCHES};
use super::control::lock;
use super::findings::Placed;
use super::pace::Pace;
use super::reference::{Library, Need, Reference};
use super::table::Row;
use super::{Ending, Findings, Finished, Lab, Metric, Panel, Study, Trial};
use crate::chart::{Colour, Marker, Rule};
use crate::physics::Acceleration;
use crate::scenario::{Run, Time};
use crate::units::{digits, duration, percent};
use crate::{InputError, Scenario};
use std::sync::Mutex;

pub(crate) const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-5..=0.5;
const ADVISED: &str = "advised";
/// Trials cover only as much of the time span as a cheap method solves with this much work.
const TRIAL_WORK: f64 = 2e7;

#[derive(Clone, Debug)]
pub(crate) struct Advice {
    pub run: Run,
    /// Its trial, which may have covered only the first part of the time span.
    pub trial: Trial,
    /// What to use and why.
    pub sentence: String,
}

impl Advice {
    /// The scenario with the advised run added, in place of any earlier advice, and that run's index.
    pub fn applied_to(&self, scenario: &Scenario) -> Result<(Scenario, usize), InputError> {
        let mut scenario = scenario.clone();
        let index = scenario.run_index(ADVISED).unwrap_or(scenario.runs.len());
        scenario.runs.retain(|run| run.name != ADVISED);
        scenario.runs.insert(index, self.run.clone());
        scenario.check().map(|()| (scenario, index))
    }
}

pub(crate) struct Advisor {
    scenario: Scenario,
    tolerance: f64,
    contenders: Vec<Contender>,
    /// By contender and half notch.
    trials: Finished<(usize, usize), Trial>,
    verdict: Mutex<Option<Result<Advice, String>>>,
}

/// What every trial of one search shares.
struct Search<'a> {
    lab: &'a Lab,
    /// The scenario, cut short if it is dear.
    scenario: Scenario,
    reference: &'a Reference,
    allowed: f64,
}

impl Search<'_> {
    /// A bed that does not move has no error.
    fn passes(&self, trial: &Trial) -> bool {
        trial.is_finished() && trial.errors.step.is_none_or(|gap| gap.bound() <= self.allowed)
    }

    fn attempt(&self, run: Run, budget: f64) -> Option<Trial> {
        self.lab.control.plan(1);
        let (mut trial, frames) =
            self.lab.solve(&self.scenario.solved_by(run), &[self.scenario.end_time()], budget)?;
        trial.errors.step = frames.last().and_then(|last| self.reference.gap(last));
        Some(trial)
    }
}

impl Advisor {
    /// Every method is held to what the scheme of the scenario's first run gives with very short steps.
    pub fn new(
        scenario: &Scenario,
        tolerance: f64,
        mut contenders: Vec<Contender>,
    ) -> Result<Self, InputError> {
        check_tolerance(tolerance)?;
        let scheme = scenario.runs[0].scheme;
        if contenders.contains(&Contender::EXPLICIT) && scheme.own_method().is_none() {
            contenders.retain(|&one| one != Contender::Scheme(scheme));
        }
        let scenario = scenario.solved_by(Run { changes: Vec::new(), ..scenario.runs[0].clone() });
        Ok(Self { scenario, tolerance, contenders, trials: Finished::default(), verdict: Mutex::default() })
    }

    /// The advice, or a sentence on why there is none. `None` until the search has ended.
    pub fn verdict(&self) -> Option<Result<Advice, String>> {
        lock(&self.verdict).clone()
    }

    fn turn_dial(&self, search: &Search, index: usize, budget: f64) -> Option<()> {
        let Some(dial) = self.contenders[index].dial(&self.scenario) else { return Some(()) };
        for half_notch in (0..2 * NOTCHES).step_by(2) {
            let Some(run) = dial.at(0.5 * half_notch as f64) else { break };
            let is_accelerated = run.acceleration != Acceleration::None;
            let trial = search.attempt(run, budget)?;
            self.trials.put((index, half_notch), trial.clone());
            if search.passes(&trial) || trial.ending == Ending::OverBudget || trial.work > budget {
                // Half a notch back may still pass, or fit the budget.
                if let Some(between) = half_notch.checked_sub(1) {
                    let run = dial.at(0.5 * between as f64)?;
                    self.trials.put((index, between), search.attempt(run, budget)?);
                }
                break;
            }
            let is_hopeless = if is_accelerated { trial.factor < 1.05 } else { trial.steps == 0.0 };
            if is_hopeless {
                break;
            }
        }
        Some(())
    }

    fn search(&self, lab: &Lab) -> Option<Result<Advice, String>> {
        let pace = Pace::of_problem(&self.scenario);
        let is_slow = pace.favours_implicit(0.1);
        let cheap_work = if is_slow { pace.work * 80.0 / pace.natural_cfl } else { pace.work };
        let share = (TRIAL_WORK / cheap_work).min(1.0);
        let mut scenario = self.scenario.clone();
        scenario.problem.end_time *= share;
        let allowed = self.tolerance * share.sqrt();
        let reference = match Library::within(0.05 * allowed).get(lab, &Need::small_steps(&scenario, 0))? {
            Ok(reference) => reference,
            Err(reason) => return Some(Err(reason)),
        };
        let search = Search { lab, scenario, reference: &reference, allowed };
        let best = || {
            let passed = self.trials.all().into_iter().filter(|(_, trial)| search.passes(trial));
            passed.min_by(|a, b| a.1.work.total_cmp(&b.1.work))
        };
        let budget = || best().map_or(lab.budget, |(_, trial)| trial.work);

        // The likely winner goes first, to set a low bar. The rest all face that same bar, so the
        // advice does not depend on which thread is quicker.
        let favourite = if is_slow { Contender::Time(Time::Implicit, 2) } else { Contender::EXPLICIT };
        let likely = [favourite, Contender::Time(Time::Implicit, 1)];
        let first = likely.iter().filter_map(|one| self.contenders.iter().position(|other| other == one));
        let mut rest: Vec<usize> = (0..self.contenders.len()).collect();
        for index in first {
            self.turn_dial(&search, index, budget())?;
            rest.retain(|&other| other != index);
        }
        let bar = budget();
        lab.control.plan(rest.len());
        lab.control.share(&rest, |_, &index| {
            self.turn_dial(&search, index, bar);
            lab.control.skip(1);
        });
        if lab.control.is_cancelled() {
            return None;
        }
        let Some(((index, _), trial)) = best() else {
            let doubt = reference.at(search.scenario.end_time()).map_or(0.0, |(_, doubt)| doubt);
            return Some(Err(format!(
                "No method came within {} inside the work budget; the reference itself is good to about {}. \
                 Allow a larger error, or more work.",
                percent(self.tolerance),
                percent(doubt)
            )));
        };
        let sentence = self.explain(self.contenders[index], &trial, pace, share);
        Some(Ok(Advice { run: Run { name: ADVISED.into(), ..trial.run().clone() }, trial, sentence }))
    }

    fn explain(&self, winner: Contender, trial: &Trial, pace: Pace, share: f64) -> String {
        let trials = self.trials.all();
        let explicit = self.contenders.iter().position(|&one| one == Contender::EXPLICIT);
        let explicit = explicit.and_then(|index| trials.get(&(index, 0))).filter(|one| one.has_cost());
        let ratio = digits(pace.speed_ratio, 2);
        let waves = match pace.speed_ratio {
            f64::INFINITY => "the bed does not move at the start".into(),
            ..100.0 => format!("the bed wave is only {ratio} times slower than the surface waves"),
            _ => format!("the bed wave is {ratio} times slower than the surface waves"),
        };
        let gain = match explicit {
            _ if winner == Contender::EXPLICIT => {
                "nothing else that was tried is as accurate for less work".into()
            }
            Some(explicit) => format!(
                "this takes {} times less work than explicit steps",
                digits(explicit.work / trial.work, 2)
            ),
            None => "this is the cheapest that was tried".to_string(),
        };
        let error =
            trial.errors.step.map_or("nothing moves".into(), |gap| format!("its step error is {gap}"));
        let span = match share < 1.0 {
            true => format!(
                " over the first {}, from which the rest is extrapolated",
                duration(trial.scenario.end_time())
            ),
            false => String::new(),
        };
        let method = match winner {
            Contender::Time(time, _) => Contender::Time(time, 1).label(),
            Contender::Accelerated(_) => Contender::EXPLICIT.label(),
            Contender::Scheme(_) => {
                format!("{}, {}", winner.label(), crate::schema::Choice::word(trial.run().time))
            }
        };
        format!("{method}, {}: {waves}, and {gain}; {error}{span}.", trial.settings())
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<(), InputError> {
    let (least, most) = TOLERANCES.into_inner();
    let remedy = format!("Give a fraction from {least} to {most}: 0.01 is 1%.");
    let refusal = || InputError::new("the tolerance", format!("{tolerance} is out of range"), remedy);
    TOLERANCES.contains(&tolerance).then_some(()).ok_or_else(refusal)
}

impl Study for Advisor {
    fn run(&self, lab: &Lab) {
        let verdict = self.search(lab);
        *lock(&self.verdict) = verdict;
    }

    fn findings(&self, _: &[Metric]) -> Findings {
        let trials = self.trials.all();
        let of = |index: usize| trials.range((index, 0)..(index + 1, 0)).map(|(_, trial)| trial);
        let row = |(index, contender): (usize, &Contender)| {
            let is_within =
                |trial: &&Trial| trial.errors.step.is_some_and(|gap| gap.bound() <= self.tolerance);
            let trial =
                of(index).find(is_within).or(of(index).rfind(|one| one.is_finished())).or(of(index).next())?;
            let status = match trial.ending {
                Ending::Finished if is_within(&trial) || trial.errors.step.is_none() => "accurate",
                Ending::Finished => "too inaccurate",
                Ending::OverBudget => "dearer",
                _ => trial.ending.word(),
            };
            let row = Row::default().text("method", contender.word()).text("settings", trial.settings());
            Some(
                row.text("status", status)
                    .number("work", "cell updates", Metric::Work.of(trial))
                    .error("step_error", trial.errors.step),
            )
        };
        let curve = |(index, contender): (usize, &Contender)| {
            let points: Vec<Placed> =
                of(index).filter(|one| one.is_finished()).map(|one| (one.work, one)).collect();
            (!points.is_empty()).then(|| (contender.label(), points))
        };
        let curves: Vec<_> = self.contenders.iter().enumerate().filter_map(curve).collect();
        let mut panel = Panel::of_curves(Metric::Work.axis(), Metric::StepError, &curves);
        panel.chart.push(Rule::horizontal("tolerance", 100.0 * self.tolerance, Colour::Reference));
        let verdict = self.verdict();
        if let Some(Ok(Advice { trial, .. })) = &verdict {
            panel.mark(
                ADVISED,
                Marker::Diamond,
                Colour::Ink,
                &[([trial.work, Metric::StepError.of(trial)], trial)],
            );
        }
        Findings {
            tables: vec![("advice", self.contenders.iter().enumerate().filter_map(row).collect())],
            panels: vec![panel],
            notes: verdict
                .map(|verdict| verdict.map_or_else(|reason| reason, |advice| advice.sentence))
                .into_iter()
                .collect(),
        }
    }
}
