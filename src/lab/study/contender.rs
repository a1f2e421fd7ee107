//! The methods that can be raced, each with one dial from cheap and rough to dear and accurate.

use super::pace::{Pace, round, tidy_cfl};
use crate::base::error::suggest;
use crate::base::schema::Choice;
use crate::physics::Acceleration;
use crate::scenario::{Advection, Factor, Order, Run, Scheme, Sorting, Time};
use crate::solver::time::{Family, Setting};
use crate::{InputError, Scenario};

/// Each notch of a dial halves the step, or the tolerance of a factor.
pub(super) const NOTCHES: usize = 12;
const CORRECTIONS: [u8; 3] = [1, 2, 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contender {
    /// A time method, with this many defect corrections if it makes any.
    Time(Time, u8),
    /// Explicit steps with an automatic factor.
    Accelerated(Acceleration),
    Scheme(Scheme),
    /// A way to carry the fractions that is not coupled to the rest.
    Sorting(Sorting),
    /// QUICKEST for the suspended load.
    Quickest,
}

impl Contender {
    pub const EXPLICIT: Self = Self::Time(Time::Explicit, 1);

    pub fn all() -> Vec<Self> {
        let with_corrections = |&time: &Time| {
            let count =
                if time.method().settings.contains(&Setting::Corrections) { CORRECTIONS.len() } else { 1 };
            CORRECTIONS[..count].iter().map(move |&corrections| Self::Time(time, corrections))
        };
        let accelerations = Acceleration::ALL.iter().filter(|&&method| method != Acceleration::None);
        (Time::ALL.iter().flat_map(with_corrections))
            .chain(accelerations.map(|&method| Self::Accelerated(method)))
            .chain(Scheme::ALL.iter().map(|&scheme| Self::Scheme(scheme)))
            .chain(Sorting::ALL.iter().filter(|&&way| way != Sorting::Coupled).map(|&way| Self::Sorting(way)))
            .chain([Self::Quickest])
            .collect()
    }

    /// Few enough to read in one plot.
    pub fn usual() -> Vec<Self> {
        vec![
            Self::EXPLICIT,
            Self::Time(Time::Implicit, 1),
            Self::Time(Time::Implicit, 3),
            Self::Accelerated(Acceleration::Morfac),
            Self::Accelerated(Acceleration::Masspeed),
        ]
    }

    /// Those that `words` name, of which `all` is one.
    pub fn named(words: &[String]) -> Result<Vec<Self>, InputError> {
        let all = Self::all();
        let known: Vec<String> = all.iter().map(|one| one.word()).chain(["all".into()]).collect();
        if let Some(unknown) = words.iter().find(|word| !known.contains(word)) {
            let remedy = suggest(unknown, known.iter().map(String::as_str));
            return Err(InputError::new("--methods", format!("\"{unknown}\" is not a method"), remedy));
        }
        Ok(all
            .into_iter()
            .filter(|one| words.iter().any(|word| word == "all" || *word == one.word()))
            .collect())
    }

    /// Its name on the command line.
    pub fn word(self) -> String {
        match self {
            Self::Time(time, 1) => time.word(),
            Self::Time(time, corrections) => format!("{}-dec{corrections}", time.word()),
            Self::Accelerated(method) => method.word(),
            Self::Scheme(scheme) => scheme.word(),
            Self::Sorting(way) => way.word(),
            Self::Quickest => Advection::Quickest.word(),
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::Time(time, 1) => time.label().into(),
            Self::Time(time, corrections) => format!("{}, {corrections} corrections", time.label()),
            Self::Accelerated(method) => method.label().into(),
            Self::Scheme(scheme) => format!("{} scheme", scheme.label()),
            Self::Sorting(way) => way.label().into(),
            Self::Quickest => Advection::Quickest.label().into(),
        }
    }

    /// False for a scheme that is made for the other kind of channel, and for a way to carry what is not there.
    pub fn suits(self, scenario: &Scenario) -> bool {
        match self {
            Self::Scheme(scheme) => scheme.suits(&scenario.problem),
            Self::Sorting(_) => scenario.problem.sediment.grading.is_some(),
            Self::Quickest => scenario.problem.sediment.suspension.is_some(),
            Self::Accelerated(_) => !scenario.problem.sediment.dense,
            Self::Time(..) => true,
        }
    }

    /// This method with the order, the limiter and, unless it is one, the scheme of the scenario's
    /// first run. `None` if that would only repeat another contender, or does not suit.
    pub(super) fn dial(self, scenario: &Scenario) -> Option<Dial> {
        if !self.suits(scenario) {
            return None;
        }
        let own = &scenario.runs[0];
        let plain = Run {
            name: self.label(),
            order: own.order,
            limiter: own.limiter,
            advection: own.advection,
            ..Run::default()
        };
        let cheaper = |run: Run| match Pace::of_problem(scenario).favours_implicit(0.1) {
            true => Run { time: Time::Implicit, corrections: 2, ..run },
            false => run,
        };
        let flux = if own.scheme.own_method().is_none() { own.scheme } else { plain.scheme };
        let run = match self {
            Self::Time(_, 2..) if own.order == Order::First => return None,
            Self::Time(time, corrections) => Run { time, corrections, scheme: flux, ..plain },
            Self::Accelerated(acceleration) => {
                Run { acceleration, factor: Factor::Auto, scheme: flux, ..plain }
            }
            Self::Scheme(scheme) if scheme.own_method().is_none() => cheaper(Run { scheme, ..plain }),
            Self::Scheme(scheme) => Run { scheme, ..plain },
            Self::Sorting(sorting) => cheaper(Run { sorting, scheme: flux, ..plain }),
            Self::Quickest => cheaper(Run { advection: Advection::Quickest, scheme: flux, ..plain }),
        };
        let longest = match run.method().cfl_limit {
            Some(limit) => 0.9 * limit,
            None if run.method().family == Family::SemiImplicit => run.usual_cfl(&scenario.problem),
            None => 2.0 * Pace::of(scenario, &run).natural_cfl,
        };
        Some(Dial { run, longest })
    }
}

pub(super) struct Dial {
    run: Run,
    /// The CFL number at the first notch.
    longest: f64,
}

impl Dial {
    /// The run at a notch, or between two. `None` past the dial's end.
    pub fn at(&self, notch: f64) -> Option<Run> {
        let (run, share) = (self.run.clone(), 0.5f64.powf(notch));
        if run.acceleration != Acceleration::None {
            return Some(Run { cfl: self.longest, acceleration_tolerance: round(0.2 * share, 2), ..run });
        }
        // Where the surface waves hold the step down, the first few notches tell all there is.
        let last = match run.method().cfl_limit {
            _ if !run.uses(Setting::Cfl) => 0.0,
            Some(_) => 4.0,
            None if run.method().family == Family::SemiImplicit => 4.0,
            None => f64::INFINITY,
        };
        (notch <= last && self.longest * share >= 0.05)
            .then(|| Run { cfl: tidy_cfl(self.longest * share), ..run })
    }
}
