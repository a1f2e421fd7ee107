//! The same problem solved over ranges of its parameters and with several transport laws.

use super::steps::{self, Steps};
use super::unknown::{Unknown, with_values};
use crate::base::schema::{Alternative, Kind};
use crate::lab::study::reference::{Need, Sought};
use crate::lab::study::{Finished, Lab};
use crate::physics::Law;
use crate::scenario::path;
use crate::{Frame, InputError, Quantity, Scenario, Simulation};
use serde_json::Value;
use std::sync::{Arc, OnceLock};

pub(crate) const USUAL_SAMPLES: usize = 24;
const LAW: &str = "problem.sediment.law";
/// The bases of Halton's sequence, one for each unknown after the first.
const PRIMES: [usize; 3] = [2, 3, 5];

/// What sets a run apart from the scenario's own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Nothing,
    Unknown(usize),
    Law,
    Several,
}

pub(super) struct Member {
    pub source: Source,
    /// Its number among the band's laws, of which the scenario's own is the first.
    pub law: usize,
    pub values: Vec<Option<f64>>,
}

/// Its findings can be read while it runs, and after it was stopped.
pub(crate) struct Band {
    pub(super) scenario: Scenario,
    pub(super) unknowns: Vec<Unknown>,
    /// Each with its label, and the scenario under it.
    pub(super) laws: Vec<(String, Scenario)>,
    steps: Steps,
    pub(super) first: Frame,
    /// The bed, or the water level over a fixed one.
    pub(super) quantity: Quantity,
    /// The first is the scenario as it is.
    pub(super) members: Vec<Member>,
    /// Each member's quantity at the end time, or why there is none.
    pub(super) ends: Finished<usize, Result<Arc<[f64]>, String>>,
    pub(super) truth: OnceLock<Sought>,
}

impl Band {
    /// `laws` are words such as `van-rijn`. `samples` runs fill the inside of the ranges.
    pub fn new(
        scenario: &Scenario,
        unknowns: Vec<Unknown>,
        laws: &[String],
        samples: usize,
        steps: Steps,
    ) -> Result<Self, InputError> {
        Unknown::check_together(&unknowns)?;
        let bare = scenario.solved_by(scenario.runs[0].clone()).bare();
        let mut under = vec![(law_label(&bare), bare.clone())];
        for word in laws {
            let other =
                bare.with(LAW, word.trim()).map_err(|error| error.within(format!("the law {word}")))?;
            if under.iter().all(|(_, known)| *known != other) {
                under.push((law_label(&other), other));
            }
        }
        if unknowns.is_empty() && under.len() == 1 {
            let remedy = "Give a parameter a range, or choose another transport law.";
            return Err(InputError::new("the band", "has nothing to vary", remedy));
        }
        let is_fixed = under.iter().all(|(_, scenario)| !scenario.problem.sediment.moves());
        Ok(Self {
            scenario: scenario.clone(),
            first: Simulation::start(&bare, 0)?.frame(),
            quantity: if is_fixed { Quantity::SURFACE } else { Quantity::BED },
            members: members(&unknowns, &under, samples),
            laws: under,
            unknowns,
            steps,
            ends: Finished::default(),
            truth: OnceLock::new(),
        })
    }

    pub(super) fn solve_all(&self, lab: &Lab) {
        lab.control.plan(self.members.len());
        // The reference is the longest job, so it starts as soon as there is something to show.
        let mut jobs: Vec<Option<usize>> = (0..self.members.len()).map(Some).collect();
        jobs.insert(if rayon::current_num_threads() > 1 { 1 } else { jobs.len() }, None);
        lab.control.share(&jobs, |_, job| match *job {
            Some(index) => self.solve(lab, &self.members[index]).map_or((), |end| self.ends.put(index, end)),
            None => lab.reference(&Need::truth(&self.scenario)).map_or((), |truth| _ = self.truth.set(truth)),
        });
    }

    /// `None` if cancelled.
    fn solve(&self, lab: &Lab, member: &Member) -> Option<Result<Arc<[f64]>, String>> {
        let values =
            self.unknowns.iter().zip(&member.values).filter_map(|(one, value)| Some((one, (*value)?)));
        let scenario = match with_values(&self.laws[member.law].1, values) {
            Ok(scenario) => scenario,
            Err(error) => {
                lab.control.skip(1);
                return Some(Err(error.to_string()));
            }
        };
        let solve = |scenario: &Scenario, budget| lab.solve(scenario, &[scenario.end_time()], budget);
        let (trial, frames) = self.steps.take(lab, &scenario, lab.budget, solve)?;
        Some(match frames.last() {
            Some(end) if end.grid == self.first.grid => Ok(end.of(self.quantity).into()),
            Some(_) => Err("Its cells lie elsewhere, so it cannot be compared.".into()),
            None => Err(steps::lack(&trial)),
        })
    }

    /// Every law that moves the bed, but for the scenario's own.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn other_laws(scenario: &Scenario) -> Vec<OtherLaw> {
        let left_out = [&scenario.problem.sediment.law, &Law::None].map(law_word);
        let other = |law: &Alternative| OtherLaw {
            word: law.word.clone(),
            label: law.label.clone(),
            refusal: scenario.with(LAW, law.word.as_str()).err(),
        };
        all_laws(scenario)
            .iter()
            .filter(|law| left_out.iter().all(|word| *word != *law.word))
            .map(other)
            .collect()
    }

    /// Whether the scenario's own run finished, and another beside it.
    pub fn has_spread(&self) -> bool {
        let ends = self.ends.all();
        ends.get(&0).is_some_and(Result::is_ok) && ends.values().flatten().count() > 1
    }
}

/// A transport law that is not the scenario's own.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) struct OtherLaw {
    pub word: String,
    pub label: String,
    /// Why the scenario cannot take it, if it cannot.
    pub refusal: Option<InputError>,
}

fn all_laws(scenario: &Scenario) -> &'static [Alternative] {
    match scenario.resolve(LAW).unwrap_or_default().first().map(|(_, field)| &field.kind) {
        Some(Kind::Variants(laws)) => laws,
        _ => &[],
    }
}

fn law_word(law: &Law) -> Value {
    serde_json::to_value(law).unwrap_or_default()["kind"].take()
}

fn law_label(scenario: &Scenario) -> String {
    let word = law_word(&scenario.problem.sediment.law);
    all_laws(scenario).iter().find(|law| word == *law.word).map_or_else(String::new, |law| law.label.clone())
}

/// The scenario itself; each law and each end of each range alone; then, under every law, the
/// corners of the ranges, and samples of their inside.
fn members(unknowns: &[Unknown], laws: &[(String, Scenario)], samples: usize) -> Vec<Member> {
    let (count, roots) = (unknowns.len(), laws.iter().map(|(_, one)| one.to_value()).collect::<Vec<_>>());
    let mut members: Vec<Member> = Vec::new();
    let mut add = |source: Source, law: usize, share: &dyn Fn(usize) -> Option<f64>| {
        // A law's own coefficient means nothing under another law.
        let applies = |one: &Unknown| law == 0 || !one.full_path.starts_with(LAW);
        let value = |(index, one): (usize, &Unknown)| {
            path::get(&roots[law], &one.full_path).filter(|_| applies(one))?;
            Some(one.across(share(index)?))
        };
        let values: Vec<_> = unknowns.iter().enumerate().map(value).collect();
        if members.iter().all(|known| (known.law, &known.values) != (law, &values)) {
            members.push(Member { source, law, values });
        }
    };
    add(Source::Nothing, 0, &|_| None);
    (1..laws.len()).for_each(|law| add(Source::Law, law, &|_| None));
    for (alone, end) in (0..count).flat_map(|index| [(index, 0.0), (index, 1.0)]) {
        add(Source::Unknown(alone), 0, &|index| (index == alone).then_some(end));
    }
    for (law, corner) in (0..laws.len()).flat_map(|law| (0..1 << count).map(move |corner| (law, corner))) {
        add(Source::Several, law, &|index| Some(f64::from(corner >> index & 1)));
    }
    for sample in 0..samples {
        let source =
            if count == 1 && sample % laws.len() == 0 { Source::Unknown(0) } else { Source::Several };
        let (law, number) = (sample % laws.len(), sample / laws.len() + 1);
        // Hammersley's points. A dune that travels slips through any wide gap in the first range.
        let even = number as f64 / ((samples - law).div_ceil(laws.len()) + 1) as f64;
        add(source, law, &|index| {
            Some(index.checked_sub(1).map_or(even, |rest| halton(number, PRIMES[rest])))
        });
    }
    members
}

/// The digits of `number` in `base`, mirrored about the point.
fn halton(number: usize, base: usize) -> f64 {
    if number == 0 { 0.0 } else { ((number % base) as f64 + halton(number / base, base)) / base as f64 }
}
