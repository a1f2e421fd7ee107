//! The parts of a figure, and the words for them.

use crate::base::error::suggest;
use crate::base::units::digits;
use crate::output::plots::column::has_layers;
use crate::output::plots::plan::Map;
use crate::output::plots::reach::Tint;
use crate::output::plots::{profile_quantities, stem};
use crate::output::why::Topic;
use crate::{Frame, InputError, Quantity};

const CROSS_SECTION: &str = "cross-section";
const REACH: &str = "reach";
const GRADING: &str = "grading";
const COLUMN: &str = "column";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Plot {
    /// On a mesh, this and the fields are drawn along the section.
    Channel,
    Field(Quantity),
    Map(Map),
    /// At this x, or else in the middle of the reach.
    CrossSection(Option<f64>),
    /// The grading curves at this x, or else in the middle. On a mesh, x is the distance along the section.
    Grading(Option<f64>),
    /// The layers of suspended load, likewise.
    Column(Option<f64>),
    /// A river of cross-sections in 3D.
    Reach(Tint),
    Why(Topic),
}

impl Plot {
    /// The plots that `words` name, among those of a scenario whose frames are like `frame`.
    pub fn named<'a>(
        words: impl IntoIterator<Item = &'a str>,
        frame: &Frame,
    ) -> Result<Vec<Self>, InputError> {
        let mut all = vec![Self::Channel];
        all.extend(profile_quantities(frame).map(Self::Field));
        for is_3d in [false, true].into_iter().filter(|_| frame.grid.mesh().is_some()) {
            all.extend(Map::quantities(frame).map(|quantity| Self::Map(Map { quantity, is_3d })));
        }
        if frame.ground.is_some() {
            all.extend([Self::CrossSection(None)].into_iter().chain(Tint::ALL.map(Self::Reach)));
        }
        all.extend(frame.strata.is_some().then_some(Self::Grading(None)));
        all.extend(has_layers(frame).then_some(Self::Column(None)));
        all.extend(Topic::ALL.map(Self::Why));
        let known: Vec<String> = all.iter().map(|plot| plot.word()).collect();
        let mut plots = Vec::new();
        for word in words.into_iter().map(str::trim) {
            let lower = word.to_lowercase();
            let plain = lower.strip_suffix(":z").unwrap_or(&lower);
            // Only their case tells Q from q.
            let exact = known.iter().position(|known| known == word);
            let place = exact.or_else(|| known.iter().position(|known| known == plain));
            let refuse = |cause: &str, remedy: &str| InputError::new(format!("\"{word}\""), cause, remedy);
            let plot = match (place, plain.split_once(':').unwrap_or((plain, ""))) {
                (Some(place), _) => all[place],
                (_, (CROSS_SECTION | REACH, _)) if frame.ground.is_none() => {
                    let remedy = "Give --sections, or choose a scenario such as compound-reach.";
                    return Err(refuse("needs cross-sections", remedy));
                }
                (_, (GRADING | "strata" | "strata_dz" | "d50", _)) if frame.strata.is_none() => {
                    return Err(refuse(
                        "needs a graded bed",
                        "Give --sieve, or choose a scenario such as armouring.",
                    ));
                }
                (_, (COLUMN | "c_slice", _)) if !has_layers(frame) => {
                    let remedy =
                        "Set sediment.suspension.layers above 1, or choose a scenario such as rouse-column.";
                    return Err(refuse("needs a suspended load in layers", remedy));
                }
                (_, (kind @ (CROSS_SECTION | GRADING | COLUMN), x)) => {
                    let x = Some(
                        place_in(frame, kind, x)
                            .map_err(|remedy| refuse("names no place in the reach", &remedy))?,
                    );
                    match kind {
                        GRADING => Self::Grading(x),
                        COLUMN => Self::Column(x),
                        _ => Self::CrossSection(x),
                    }
                }
                (_, ("plan" | "3d", _)) if frame.ground.is_some() => {
                    return Err(refuse("needs a mesh", "On cross-sections, the 3D view is called reach."));
                }
                (_, ("plan" | "3d", _)) if frame.grid.mesh().is_none() => {
                    return Err(refuse("needs a mesh", "Choose a 2D scenario, such as dune-2d-slow."));
                }
                _ => {
                    let listed = all.iter().zip(&known).filter(|(plot, _)| !plot.is_of_a_later_number());
                    return Err(refuse(
                        "is not a plot",
                        &suggest(word, listed.map(|(_, word)| word.as_str())),
                    ));
                }
            };
            plots.extend(Some(plot).filter(|plot| !plots.contains(plot)));
        }
        Ok(plots)
    }

    /// Whether it is of a class or a layer, and not of the first.
    fn is_of_a_later_number(self) -> bool {
        let quantity = self.field().or(self.map().map(|map| map.quantity));
        quantity.is_some_and(|it| stem(it).is_some() && !it.name.ends_with("_1"))
    }

    /// The plots in a line of words, with commas or spaces between them.
    pub fn listed(words: &str, frame: &Frame) -> Result<Vec<Self>, InputError> {
        Self::named(words.split([',', ' ']).filter(|word| !word.is_empty()), frame)
    }

    pub fn word(self) -> String {
        let placed =
            |kind: &str, x: Option<f64>| x.map_or(kind.into(), |x| format!("{kind}:{}", digits(x, 10)));
        match self {
            Self::Channel => "channel".into(),
            Self::Field(quantity) => quantity.name.into(),
            Self::Map(Map { quantity, is_3d }) => {
                let view = if is_3d { "3d" } else { "plan" };
                if quantity == Quantity::BED { view.into() } else { format!("{view}:{}", quantity.name) }
            }
            Self::CrossSection(x) => placed(CROSS_SECTION, x),
            Self::Grading(x) => placed(GRADING, x),
            Self::Column(x) => placed(COLUMN, x),
            Self::Reach(Tint::Level) => REACH.into(),
            Self::Reach(tint) => format!("{REACH}:{}", tint.quantity().name),
            Self::Why(topic) => topic.word().into(),
        }
    }

    pub fn field(self) -> Option<Quantity> {
        if let Self::Field(quantity) = self { Some(quantity) } else { None }
    }

    pub fn map(self) -> Option<Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// The place of a cross-section, if it is one.
    pub fn cross_section(self) -> Option<Option<f64>> {
        if let Self::CrossSection(x) = self { Some(x) } else { None }
    }

    pub fn reach(self) -> Option<Tint> {
        if let Self::Reach(tint) = self { Some(tint) } else { None }
    }

    pub fn topic(self) -> Option<Topic> {
        if let Self::Why(topic) = self { Some(topic) } else { None }
    }

    /// The place of a grading curve or of a column of water, if it is one.
    pub fn spot(self) -> Option<Option<f64>> {
        if let Self::Grading(x) | Self::Column(x) = self { Some(x) } else { None }
    }

    pub fn is_along(self) -> bool {
        matches!(self, Self::Channel | Self::Field(_))
    }

    /// Whether it is drawn from the channel or the section, and can share a page with others that are.
    pub fn is_profile(self) -> bool {
        self.is_along() || self.spot().is_some()
    }
}

/// The x in `text`, or else what to give after the word `kind` instead.
fn place_in(frame: &Frame, kind: &str, text: &str) -> Result<f64, String> {
    let x = text.parse().ok().filter(|x: &f64| x.is_finite());
    let Some(line) = frame.grid.line() else {
        return x
            .filter(|&x| x >= 0.0)
            .ok_or_else(|| format!("Write {kind}:X, with X in metres along the section."));
    };
    x.filter(|&x| line.contains(x)).ok_or_else(|| {
        let [from, to] = [line.origin(), line.origin() + line.length()].map(|x| digits(x, 8));
        format!("Write {kind}:X, with X in metres from {from} to {to}.")
    })
}
