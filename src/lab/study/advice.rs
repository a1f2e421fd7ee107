//! What the advisor found: the best of each familiar method side by side, and the words for it.

use super::contender::Contender;
use super::reference::Gap;
use super::trial::Trial;
use crate::base::schema::{Choice, Kind};
use crate::base::units::{digits, duration, percent};
use crate::physics::Acceleration;
use crate::scenario::{Run, Time};
use crate::{InputError, Scenario};

/// The methods that are always shown, whichever wins.
pub(super) const FAMILIAR: [Contender; 4] = [
    Contender::EXPLICIT,
    Contender::Time(Time::Implicit, 1),
    Contender::Accelerated(Acceleration::Morfac),
    Contender::Accelerated(Acceleration::Masspeed),
];
pub(super) const ADVISED: &str = "advised";

/// The best that one method can do.
#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub method: Contender,
    /// Its trial, or why there is none. An unfinished one was too dear to try, so its error is unknown.
    pub trial: Result<Trial, String>,
    /// Its step error as the table of runs measures it: against its own scheme with very short steps.
    pub error: Option<Gap>,
    pub is_cheapest: bool,
}

impl Offer {
    pub fn title(&self) -> String {
        self.method.label()
    }

    /// What the method is, unless it is a familiar one.
    pub fn introduction(&self) -> Option<&'static str> {
        let (field, word) = match self.method {
            method if FAMILIAR.contains(&method) => return None,
            Contender::Time(time, _) => ("runs.0.time", time.word()),
            Contender::Accelerated(method) => ("runs.0.acceleration", method.word()),
            Contender::Scheme(scheme) => ("runs.0.scheme", scheme.word()),
            Contender::Sorting(way) => ("runs.0.sorting", way.word()),
            Contender::Quickest => ("runs.0.advection", self.method.word()),
        };
        let Kind::Choice(all) = &Scenario::default().resolve(field).ok()?.first()?.1.kind else {
            return None;
        };
        all.iter().find(|one| one.word == word).map(|one| one.help.as_str())
    }

    /// Such as `CFL 1000, 2 corrections`.
    pub fn settings(&self) -> Option<String> {
        let trial = self.trial.as_ref().ok()?;
        Some(match self.method {
            Contender::Scheme(_) | Contender::Sorting(_) | Contender::Quickest => {
                format!("{}, {}", trial.run().time.word(), trial.settings())
            }
            _ => trial.settings(),
        })
    }

    /// Its error, or why that is not known.
    pub fn accuracy(&self) -> String {
        match (&self.trial, self.error) {
            (Err(reason), _) => reason.clone(),
            (Ok(trial), _) if !trial.is_finished() => "error not measured".into(),
            (_, Some(error)) => format!("step error {error}"),
            (_, None) => "nothing moves".into(),
        }
    }

    /// The run to add to a scenario.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn run(&self) -> Option<Run> {
        let name = match self.method {
            Contender::Accelerated(method) => method.label().into(),
            method => method.word(),
        };
        Some(Run { name: format!("{ADVISED} {name}"), ..self.trial.as_ref().ok()?.run().clone() })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Advice {
    /// The cheapest of all.
    pub run: Run,
    /// Its trial, which may have covered only the first part of the time span.
    pub trial: Trial,
    /// Of each familiar method that was tried, and then of any other that beat them all.
    pub offers: Vec<Offer>,
    pub tolerance: f64,
    /// The share of the time span that the trials covered.
    pub share: f64,
    /// The speed of the surface waves over that of the bed wave.
    pub speed_ratio: f64,
    /// At the end of the trials, if it could be estimated.
    pub grid: Option<Gap>,
}

impl Advice {
    /// An offer's work beside that of the cheapest.
    pub fn cost(&self, offer: &Offer) -> Option<String> {
        let trial = offer.trial.as_ref().ok()?;
        let (times, about) =
            (digits(trial.work / self.trial.work, 2), if trial.is_finished() { "" } else { "about " });
        Some(match offer.is_cheapest {
            true if self.offers.iter().flat_map(|it| &it.trial).any(|it| it.work < self.trial.work) => {
                "the least work with no warning".into()
            }
            true => "the least work".into(),
            false if times == "1" => "about as much work".into(),
            false => format!("{about}{times} times the work"),
        })
    }

    /// What to use and why.
    pub fn sentence(&self) -> String {
        let ratio = digits(self.speed_ratio, 2);
        let waves = match self.speed_ratio {
            f64::INFINITY => "The bed does not move at the start".into(),
            ..1.5 => "The bed wave is about as fast as the surface waves".into(),
            ..100.0 => format!("The bed wave is only {ratio} times slower than the surface waves"),
            _ => format!("The bed wave is {ratio} times slower than the surface waves"),
        };
        let winner = self.offers.iter().find(|offer| offer.is_cheapest);
        let winner = winner.map(|it| format!("{} ({})", it.title(), it.settings().unwrap_or_default()));
        let span = match self.share < 1.0 {
            true => format!(
                " Only the first {} was tried, and the rest is extrapolated.",
                duration(self.trial.scenario.end_time())
            ),
            false => String::new(),
        };
        let tolerance = percent(self.tolerance);
        format!(
            "{waves}. The cheapest way to a step error within {tolerance} is {}.{span}",
            winner.unwrap_or_default()
        )
    }

    /// Whether the grid spoils more than the steps may.
    pub fn is_grid_worse(&self) -> bool {
        self.grid.is_some_and(|grid| grid.is_resolved() && grid.value > self.tolerance)
    }

    /// On the error that no choice of steps can lessen.
    pub fn grid_sentence(&self) -> String {
        let when = if self.share < 1.0 { " by then" } else { " by the end" };
        match self.grid {
            Some(grid) if self.is_grid_worse() => format!(
                "The grid adds an error of about {}{when}, which is more than this tolerance. Only more cells or a sharper limiter lessen it.",
                percent(grid.value)
            ),
            Some(grid) if grid.is_resolved() => {
                format!("The grid adds an error of about {}{when}.", percent(grid.value))
            }
            Some(grid) => format!("The grid adds an error of up to {}{when}.", percent(grid.bound())),
            None => "The grid adds an error of its own, which was not measured.".into(),
        }
    }

    /// All of it as text, a line for each offer.
    pub fn notes(&self) -> Vec<String> {
        let line = |offer: &Offer| {
            let parts = offer.settings().into_iter().chain([offer.accuracy()]).chain(self.cost(offer));
            let warnings = offer.trial.iter().flat_map(|trial| &trial.warnings).map(String::as_str);
            let more: String =
                offer.introduction().into_iter().chain(warnings).map(|more| format!(" {more}")).collect();
            format!(
                "  {}: {}.{more}",
                offer.title(),
                parts.collect::<Vec<_>>().join("; ").trim_end_matches('.')
            )
        };
        [self.sentence()]
            .into_iter()
            .chain(self.offers.iter().map(line))
            .chain([self.grid_sentence()])
            .collect()
    }
}

/// Adds an advised run in place of any earlier one of its name, and returns its index.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(crate) fn apply(run: Run, scenario: &mut Scenario) -> Result<usize, InputError> {
    let index = scenario.run_index(&run.name).unwrap_or(scenario.runs.len());
    scenario.runs.retain(|old| old.name != run.name);
    scenario.runs.insert(index, run);
    scenario.check().map(|()| index)
}
