//! Why a run behaves as it does: its wave speeds, its characteristics and its stability, each as
//! charts and a sentence. Nothing here needs a window.

mod characteristics;
mod medium;
mod speeds;
pub(crate) mod spreading;
mod stability;
mod stencil;
#[cfg(test)]
mod tests;

use super::chart::{Chart, Colour, Figure};
use crate::math::mesh::Line;
use crate::physics::Factors;
use crate::scenario::Run;
use crate::{Frame, InputError, Report, Scenario};
use medium::Medium;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    Waves,
    Characteristics,
    Stability,
}

impl Topic {
    pub const ALL: [Self; 3] = [Self::Waves, Self::Characteristics, Self::Stability];

    /// Its name in lessons and on the command line.
    pub fn word(self) -> &'static str {
        match self {
            Self::Waves => "waves",
            Self::Characteristics => "xt",
            Self::Stability => "stability",
        }
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn label(self) -> &'static str {
        match self {
            Self::Waves => "Wave speeds",
            Self::Characteristics => "Characteristics",
            Self::Stability => "Stability",
        }
    }

    /// `history` holds frames of the same run, in order of time. Only the x–t picture reads it.
    pub fn explain(self, moment: &Moment, history: &[&Frame]) -> Result<Explanation, Unavailable> {
        if moment.scenario.problem.has_sections() {
            return Err(Unavailable::OnSections);
        }
        match self {
            Self::Waves => speeds::explain(moment),
            Self::Characteristics => characteristics::explain(moment, history),
            Self::Stability => stability::explain(moment),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Explanation {
    /// To be shown side by side.
    pub charts: Vec<Chart>,
    /// What they show, in a sentence or two.
    pub verdict: String,
    /// `Ink`, or `Warning` or `Danger` if the verdict is bad news.
    pub tone: Colour,
}

impl From<Explanation> for Figure {
    fn from(explanation: Explanation) -> Self {
        Self::default().row(1.0, explanation.charts).captioned(explanation.verdict)
    }
}

/// Why there is nothing to draw, as a clause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unavailable {
    #[error("this view follows the waves along a channel, and the scenario is two-dimensional")]
    NotALine,
    #[error("this view follows the waves of a wide channel, and the scenario has cross-sections")]
    OnSections,
    #[error("the channel holds no water that carries waves")]
    NoWaves,
    #[error("the run has not taken a step yet")]
    NoStep,
    #[error(
        "{0} has no such stability region, as it is not an upwind flux under one explicit or implicit rule"
    )]
    NoRegion(String),
    #[error("{}", .0.cause())]
    Settings(#[from] InputError),
}

/// One run at one time.
#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    pub scenario: &'a Scenario,
    /// The run's place in the scenario.
    pub index: usize,
    pub frame: &'a Frame,
    /// The acceleration factor in use, or 1.
    pub factor: f64,
    /// The Courant number of the last step, or 0 before the first.
    pub courant: f64,
}

impl<'a> Moment<'a> {
    pub fn new(scenario: &'a Scenario, index: usize, frame: &'a Frame, report: &Report) -> Self {
        Self { scenario, index, frame, factor: report.factor, courant: report.water_courant }
    }

    fn run(&self) -> Result<Run, Unavailable> {
        Ok(self.scenario.run_at(self.index, self.frame.bed_time())?)
    }

    /// The waves of the true equations, and those that the run solves.
    fn media(&self) -> Result<[Medium; 2], Unavailable> {
        self.media_at(self.frame.bed_time(), self.factor)
    }

    fn media_at(&self, time: f64, factor: f64) -> Result<[Medium; 2], Unavailable> {
        let problem = self.scenario.problem_at(time)?;
        let factors = self.scenario.run_at(self.index, time)?.acceleration.factors(factor);
        Ok([Factors::NONE, factors].map(|factors| Medium::new(&problem, factors)))
    }

    fn line(&self) -> Result<&Line, Unavailable> {
        self.frame.grid.line().ok_or(Unavailable::NotALine)
    }

    /// The greatest speed of each [`Wave`] in the equations that the run solves, on the bed's clock.
    pub fn greatest_speeds(&self) -> Result<[f64; 3], Unavailable> {
        let [_, solved] = self.media()?;
        greatest(&solved.along(self.frame))
    }

    /// The most that a ripple of any wave and length grows in one step.
    pub fn growth(&self) -> Result<f64, Unavailable> {
        Ok(stability::Spectrum::of(self)?.growth())
    }
}

const SORTING: Colour = Colour::Run(2);

/// The three families, in the order in which arrays hold them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wave {
    Forward,
    Backward,
    Bed,
}

impl Wave {
    const ALL: [Self; 3] = [Self::Forward, Self::Backward, Self::Bed];

    fn label(self) -> &'static str {
        match self {
            Self::Forward => "surface wave u + c",
            Self::Backward => "surface wave u − c",
            Self::Bed => "bed wave",
        }
    }

    fn colour(self) -> Colour {
        Colour::Run(match self {
            Self::Forward => 0,
            Self::Backward => 3,
            Self::Bed => 1,
        })
    }
}

/// The largest magnitude of each wave's speed.
fn greatest(speeds: &[[f64; 3]]) -> Result<[f64; 3], Unavailable> {
    let most = Wave::ALL.map(|wave| speeds.iter().map(|cell| cell[wave as usize].abs()).fold(0.0, f64::max));
    if fastest(most) > 0.0 { Ok(most) } else { Err(Unavailable::NoWaves) }
}

fn fastest([forward, backward, bed]: [f64; 3]) -> f64 {
    forward.abs().max(backward.abs()).max(bed.abs())
}

/// The powers of ten around some magnitudes, so that a log axis holds still as they waver. It spans
/// no more than `most` of them: a speed that passes through zero would otherwise take it all.
fn decades(values: impl IntoIterator<Item = f64>, most: f64) -> [f64; 2] {
    let logs = values.into_iter().map(|value| value.abs().log10()).filter(|log| log.is_finite());
    let (low, high) = logs.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), log| (a.min(log), b.max(log)));
    if low > high {
        return [1.0, 10.0];
    }
    let high = (high + 0.1).ceil();
    [(low - 0.1).floor().max(high - most), high].map(|log| 10f64.powf(log))
}
